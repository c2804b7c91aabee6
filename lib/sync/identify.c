/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/identify.h"

#include <math.h>

#include "core/lead_in.h"
#include "sync/burst_gate.h"
#include "sync/carrier.h"
#include "sync/secam.h"

#define LEAST_COHERENCE 0.35F /* noise alone reaches 0.2 */
#define ODD_LINE_RATE 5e-4
#define CRYSTAL_DRIFT 0.06F /* cycles a line, of two crystals that are 200 ppm apart */
#define SEARCH_INTERVAL 16  /* fields between tries of the other standards while one fits */
#define GREY_AFTER 6        /* fields without colour until the standard is monochrome */

const CvbsStandardInfo *cvbs_plain_standard(const CvbsRaster *raster, bool colour)
{
    if (raster == &cvbs_raster_625)
        return &cvbs_standards[colour ? CVBS_STANDARD_PAL : CVBS_STANDARD_MONO_625];
    return &cvbs_standards[colour ? CVBS_STANDARD_NTSC : CVBS_STANDARD_MONO_525];
}

void cvbs_identifier_configure(CvbsIdentifier *identifier, const CvbsSettings *settings)
{
    double secam = settings->value[CVBS_SETTING_SECAM_KILLER_DEPTH];

    identifier->least_burst = pow(10, -settings->value[CVBS_SETTING_KILLER_DEPTH] / 20);
    identifier->least_lead_in = secam > 0 ? pow(10, -secam / 20) : 0;
    identifier->preferred =
        &cvbs_standards[cvbs_setting(settings, CVBS_SETTING_PREFERRED_STANDARD)];
}

static bool has_burst(const CvbsStandardInfo *standard)
{
    return standard &&
           (standard->system == CVBS_SYSTEM_PAL || standard->system == CVBS_SYSTEM_NTSC);
}

static bool is_carried(const CvbsChromaSource *source, const CvbsStandardInfo *standard)
{
    return standard->raster == source->raster &&
           standard->subcarrier < 0.95 * source->resampler->bandwidth;
}

static void read_porches(CvbsIdentifier *identifier, const CvbsChromaSource *source, int first,
                         int end)
{
    const CvbsTiming *timing = source->timing;
    for (int i = timing->present; i < timing->present_end; i++)
        cvbs_resample_line(source->resampler, source->channel, timing->line[i], source->levels[i],
                           identifier->porches + i * CVBS_PORCH_STRIDE, first, end);
}

static bool is_secam(CvbsIdentifier *identifier, const CvbsChromaSource *source)
{
    const CvbsTiming *timing = source->timing;
    int first = MAX(timing->picture, timing->present),
        end = MIN(timing->picture_end, timing->present_end);

    if (!is_carried(source, &cvbs_standards[CVBS_STANDARD_SECAM]) || end - first < 16)
        return false;
    read_porches(identifier, source, CVBS_SECAM_FIRST_COLUMN, CVBS_PORCH_STRIDE);
    return cvbs_secam_likeness(identifier->porches + first * CVBS_PORCH_STRIDE, CVBS_PORCH_STRIDE,
                               end - first, identifier->least_lead_in) > 0.5F ||
           cvbs_secam_read_ident(source).found;
}

/* Reads the bursts by the model that suits them, and returns the evidence with this field's. */
static float read_bursts(const CvbsIdentifier *identifier, const CvbsChromaSource *source,
                         const CvbsStandardInfo *standard, CvbsBursts *bursts)
{
    double rate = source->resampler->samples->rate;
    CvbsBursts models[CVBS_CARRIER_MODELS];
    const CvbsBursts *steady = &models[CVBS_CARRIER_STEADY],
                     *locked = &models[CVBS_CARRIER_LINE_LOCKED];

    cvbs_bursts_read(models, identifier->porches, identifier->burst_first, source->timing, rate,
                     standard);

    /* The wrong model's bursts turn unevenly. Where neither's do, the one that drifts less is
     * right: phases alone cannot tell a drift from one that is a whole turn faster. */
    float evidence =
        (steady->strength - locked->strength) / MAX(MAX(steady->strength, locked->strength), 1) +
        0.05F * (fabsf(locked->drift) - fabsf(steady->drift));
    /* A crystal's lines that are far off their rate have a count of cycles of their own. */
    double speed = rate / source->timing->period / cvbs_raster_line_rate(source->raster);
    if (!source->timing->wanders && fabs(speed - 1) > ODD_LINE_RATE)
        evidence += 0.05F * CRYSTAL_DRIFT;
    if (standard == identifier->standard)
        evidence += 0.8F * identifier->steadiness;
    *bursts = evidence < 0 ? *locked : *steady;
    return evidence;
}

static bool is_present(const CvbsIdentifier *identifier, const CvbsChromaSource *source,
                       const CvbsBursts *bursts)
{
    return bursts->first > 0 && is_carried(source, bursts->standard) &&
           bursts->coherence > LEAST_COHERENCE &&
           MIN(bursts->strength, bursts->picture) >
               identifier->least_burst * source->raster->burst * CVBS_WHITE &&
           bursts->picture > 0.5F * bursts->strength;
}

/* The standard that fits best, or NULL for none. Of two with the same burst, the first wins, unless
 * the other is preferred. */
static const CvbsStandardInfo *search(CvbsIdentifier *identifier, const CvbsChromaSource *source)
{
    const CvbsStandardInfo *best = NULL, *usual = cvbs_plain_standard(source->raster, true);
    CvbsBursts bursts;

    identifier->age = 0;
    identifier->strength = 0;
    if (is_secam(identifier, source))
        return &cvbs_standards[CVBS_STANDARD_SECAM];
    for (const CvbsStandardInfo *standard = cvbs_standards;
         standard < cvbs_standards + CVBS_STANDARD_COUNT; standard++) {
        /* Sampled too slowly, the usual subcarrier folds over and may pass for a lower one. */
        if (!has_burst(standard) || !is_carried(source, standard) ||
            (!is_carried(source, usual) && standard != identifier->preferred))
            continue;
        read_bursts(identifier, source, standard, &bursts);
        float margin = standard == identifier->preferred ? 0.999F : 1.001F;
        if (is_present(identifier, source, &bursts) &&
            bursts.strength > margin * identifier->strength) {
            identifier->strength = bursts.strength;
            best = standard;
        }
    }
    return best;
}

/* Tries `standard`, or the raster's usual one in place of monochrome. */
static CvbsColour try_standard(CvbsIdentifier *identifier, const CvbsChromaSource *source,
                               const CvbsStandardInfo *standard, CvbsBursts *bursts,
                               float *evidence)
{
    bool grey = standard->system == CVBS_SYSTEM_MONO;
    CvbsColour colour = {standard, grey ? cvbs_plain_standard(source->raster, true) : standard,
                         .burst = 1};

    if (has_burst(colour.carried)) {
        *evidence = read_bursts(identifier, source, colour.carried, bursts);
        colour.present = !grey && is_present(identifier, source, bursts);
    } else {
        colour.present = is_secam(identifier, source);
        colour.ident = cvbs_secam_read_ident(source);
    }
    return colour;
}

CvbsColour cvbs_identify(CvbsIdentifier *identifier, const CvbsChromaSource *source,
                         const CvbsStandardInfo *forced, CvbsCarrier *carriers, CvbsSeries *sizes)
{
    const CvbsStandardInfo *grey = cvbs_plain_standard(source->raster, false);
    const CvbsStandardInfo *standard = forced ? forced : identifier->standard;
    CvbsBursts bursts = {0};
    float evidence = 0;

    if (!standard || standard->raster != source->raster)
        standard = grey;
    identifier->burst_first = cvbs_burst_locate(source, identifier->burst_first);
    read_porches(identifier, source, identifier->burst_first,
                 identifier->burst_first + CVBS_BURST_LENGTH);
    CvbsColour colour = try_standard(identifier, source, standard, &bursts, &evidence);

    /* A burst of the other subcarrier leaks in looking just as regular, but much weaker. */
    bool settled =
        colour.present && (!has_burst(standard) || (bursts.strength > 0.7F * identifier->strength &&
                                                    ++identifier->age < SEARCH_INTERVAL));
    if (!forced && !settled && source->timing->locked) {
        const CvbsStandardInfo *found = search(identifier, source);
        identifier->grey_fields = found ? 0 : MIN(identifier->grey_fields + 1, GREY_AFTER);
        if (identifier->grey_fields == GREY_AFTER)
            found = grey;
        /* A torn field is no ground for a change, unless there is nothing to lose. */
        if (found && found != standard && (!source->timing->broken || standard == grey))
            colour = try_standard(identifier, source, found, &bursts, &evidence);
    }
    identifier->standard = colour.standard;
    identifier->steadiness = evidence;
    colour.line_locked = evidence < 0;

    if (has_burst(colour.carried) && colour.present) {
        colour.macrovision = cvbs_carriers_lock(&bursts, carriers, sizes);
    } else if (has_burst(colour.carried)) {
        cvbs_carriers_free_run(&bursts, carriers);
    }
    return colour;
}
