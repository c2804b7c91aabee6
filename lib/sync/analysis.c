/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/analysis.h"

#include <math.h>

#define NOISE_BANDWIDTH 6e6
#define PERSISTENCE 8 /* fields */

/* The top of the chips' ADC, whose blanking is at 60 and white at 199 of 255. */
#define ADC_TOP (CVBS_WHITE * 195.0F / 139)

#define SCART_GREEN 2 /* channels */
#define SCART_BLANKING 4

void cvbs_analyser_init(CvbsAnalyser *analyser, const CvbsResampler *resampler, CvbsWiring wiring)
{
    *analyser = (CvbsAnalyser){.deghoster = cvbs_deghoster_new(resampler), .wiring = wiring};
    cvbs_clamp_init(&analyser->clamp, resampler->samples);
}

void cvbs_analyser_clear(CvbsAnalyser *analyser)
{
    cvbs_clamp_clear(&analyser->clamp);
    cvbs_deghoster_free(analyser->deghoster);
}

/* Component video has 300 mV of sync to 700 mV of white on both rasters (EBU N10, SMPTE 253). */
static double nominal_sync_depth(const CvbsAnalyser *analyser, const CvbsRaster *raster)
{
    return (analyser->wiring.chroma < 0 ? &cvbs_raster_625 : raster)->sync_depth;
}

/* Gives all lines one gain. Returns the mean of `heights`. */
static double set_levels(CvbsAnalyser *analyser, bool held, CvbsLockedField *field,
                         CvbsSeries *heights)
{
    const CvbsWiring *wiring = &analyser->wiring;
    const CvbsTiming *timing = &field->timing;
    CvbsPorches porches[CVBS_MAX_CHANNELS];

    for (int channel = 0; channel < wiring->channels; channel++)
        cvbs_clamp_read(&analyser->clamp, timing, channel, &porches[channel]);
    double height = fmax(cvbs_clamp_heights(&porches[wiring->sync], timing, heights), 1);
    for (int channel = 0; channel < wiring->channels; channel++)
        cvbs_clamp_lines(&porches[channel], timing, heights, height, field->levels[channel]);
    field->gain = nominal_sync_depth(analyser, field->mark.raster) * CVBS_WHITE /
                  cvbs_gain_measure(&analyser->gain, analyser->resampler->samples, field, heights,
                                    height, analyser->noise);
    field->gain = held ? analyser->last_gain : field->gain * (1 - analyser->peak_cut);

    float lift = cvbs_gain_porch_lift(&analyser->gain);
    for (int i = 0; i < timing->count; i++) {
        field->levels[wiring->sync][i].offset -= lift;
        for (int channel = 0; channel < wiring->channels; channel++)
            field->levels[channel][i].gain = field->gain;
        /* Fast blanking may be high on the porch too. */
        if (wiring->input == CVBS_INPUT_SCART)
            field->levels[SCART_BLANKING][i] = field->levels[SCART_GREEN][i];
    }
    return height;
}

static CvbsColour find_colour(CvbsAnalyser *analyser, const CvbsStandardInfo *forced,
                              CvbsLockedField *field, CvbsSeries *bursts)
{
    int channel = analyser->wiring.chroma;
    const CvbsRaster *raster = field->mark.raster;

    bursts->count = 0;
    if (channel < 0) {
        const CvbsStandardInfo *standard = forced ? forced : cvbs_plain_standard(raster, false);
        return (CvbsColour){standard, standard, .present = true, .burst = 1};
    }
    if (analyser->wiring.medium && analyser->wiring.medium->under)
        return cvbs_under_lock(&analyser->under, analyser->resampler, forced, field);
    CvbsChromaSource source = {analyser->resampler, channel, raster, &field->timing,
                               field->levels[channel]};
    return cvbs_identify(&analyser->identifier, &source, forced, field->carriers, bursts);
}

static CvbsSurvey survey_field(const CvbsAnalyser *analyser, const CvbsLockedField *field)
{
    int channel = analyser->wiring.sync;
    return cvbs_survey(analyser->resampler, channel, &field->timing, field->levels[channel],
                       nominal_sync_depth(analyser, field->mark.raster));
}

/* Follows a gain that changes within the field, in the levels and in the bursts' sizes. */
static void follow_lines(CvbsLockedField *field, double height, CvbsSeries *heights,
                         CvbsSeries *bursts)
{
    if (!cvbs_gain_follow_lines(&field->timing, height, bursts->count ? bursts : NULL, heights))
        return;
    for (int i = 0; i < field->timing.count; i++) {
        for (int channel = 0; channel < field->wiring.channels; channel++)
            field->levels[channel][i].gain *= heights->value[i];
        if (bursts->count)
            bursts->value[i] *= heights->value[i];
    }
}

/* Turns on at once, and off only after a while. */
static bool persist(int *count, bool seen)
{
    *count = seen ? PERSISTENCE : MAX(*count - 1, 0);
    return *count > 0;
}

static CvbsStatus summarise(CvbsAnalyser *analyser, const CvbsLockedField *field,
                            const CvbsSurvey *survey)
{
    const CvbsTiming *timing = &field->timing;
    const CvbsColour *colour = &field->colour;
    bool whole = timing->locked && !timing->broken;

    double in_band = survey->noise * sqrt(MIN(NOISE_BANDWIDTH / analyser->resampler->bandwidth, 1));
    double snr = 20 * log10(CVBS_WHITE / MAX(in_band * field->white_gain, 0.5));
    if (whole && colour->macrovision)
        analyser->stripe_flags = colour->macrovision;

    /* A disc wanders too, but takes its subcarrier along. */
    bool tape = whole && timing->wanders && !(colour->present && colour->line_locked);
    bool stripes = persist(&analyser->stripes, whole && colour->macrovision);
    bool pseudo_sync = persist(&analyser->pseudo_sync, whole && survey->pseudo_sync);
    return (CvbsStatus){
        .locked = timing->locked,
        .standard = colour->standard->id,
        .interlaced = field->mark.interlaced,
        .colour = colour->present,
        .tape = persist(&analyser->tape, tape),
        .macrovision = (stripes ? analyser->stripe_flags : 0) |
                       (pseudo_sync ? CVBS_MACROVISION_PSEUDO_SYNC : 0),
        .line_rate = analyser->resampler->samples->rate / timing->period,
        .snr = cvbs_settle(&analyser->snr, snr, 3),
        .range = survey->range,
        .clipping = persist(&analyser->clipping, timing->locked && survey->clipping),
    };
}

static void log_changes(const CvbsAnalyser *analyser, const CvbsLockedField *field)
{
    const CvbsStatus *was = &analyser->status, *is = &field->status;

    if (is->locked != was->locked || is->standard != was->standard || is->colour != was->colour)
        g_debug("%.4f s: %s; %s with %s, at %.0f dB",
                field->timing.line[CVBS_MARGIN_ROWS].start / analyser->resampler->samples->rate,
                is->locked ? "locked" : "not locked, since most lines have no sync",
                cvbs_standard_name(is->standard), is->colour ? "colour" : "no colour", is->snr);
}

static bool is_held(const CvbsAnalyser *analyser, const CvbsSettings *settings)
{
    return cvbs_setting(settings, CVBS_SETTING_HOLD_GAIN) && analyser->last_gain > 0;
}

/* Colour peak control acts on the next field, as a chip's loop does. */
static void limit_gain(CvbsAnalyser *analyser, const CvbsSettings *settings,
                       const CvbsSurvey *survey, CvbsLockedField *field)
{
    field->white_gain = cvbs_gain_limit_white(&analyser->gain, field, survey);
    if (is_held(analyser, settings)) {
        field->white_gain = analyser->last_white_gain;
    } else if (field->timing.locked) {
        float uncut = fmaxf(survey->top / (1 - analyser->peak_cut), ADC_TOP);
        analyser->peak_cut =
            cvbs_setting(settings, CVBS_SETTING_COLOUR_PEAK) ? fminf(1 - ADC_TOP / uncut, 0.5F) : 0;
        analyser->last_gain = field->gain;
        analyser->last_white_gain = field->white_gain;
    }
}

/* Sets the levels and the colour, and the sizes of any bursts. */
static CvbsSurvey scale_field(CvbsAnalyser *analyser, const CvbsSettings *settings,
                              CvbsLockedField *field, CvbsSeries *bursts)
{
    const CvbsStandardInfo *standard =
        &cvbs_standards[cvbs_setting(settings, CVBS_SETTING_STANDARD)];
    CvbsSeries heights;
    double height = set_levels(analyser, is_held(analyser, settings), field, &heights);

    cvbs_identifier_configure(&analyser->identifier, settings);
    field->colour = find_colour(analyser, standard->raster ? standard : NULL, field, bursts);
    if (cvbs_setting(settings, CVBS_SETTING_AUTO_GAIN) && !is_held(analyser, settings))
        follow_lines(field, height, &heights, bursts);

    CvbsSurvey survey = survey_field(analyser, field);
    field->noise = survey.noise;
    return survey;
}

void cvbs_analyse(CvbsAnalyser *analyser, const CvbsSettings *settings, CvbsLockedField *field)
{
    CvbsColour *colour = &field->colour;
    CvbsSeries bursts;

    cvbs_deghost(analyser->deghoster, settings, field);
    analyser->resampler = cvbs_deghoster_source(analyser->deghoster, field);
    analyser->clamp.full.samples = analyser->clamp.brief.samples = analyser->resampler->samples;

    CvbsSurvey survey = scale_field(analyser, settings, field, &bursts);
    if (cvbs_gain_judge_porch(&analyser->gain, analyser->resampler->samples, field, &survey))
        survey = scale_field(analyser, settings, field, &bursts);
    analyser->noise = survey.noise / CVBS_WHITE;

    colour->uneven =
        cvbs_chroma_gains(&field->timing, &bursts, &colour->burst, field->chroma_gains);
    if (colour->present)
        colour->burst =
            cvbs_settle(&analyser->burst, colour->burst,
                        colour->uneven ? 0 : 0.01 * colour->burst + 0.35 * analyser->noise);
    limit_gain(analyser, settings, &survey, field);
    field->status = summarise(analyser, field, &survey);
    field->measured = cvbs_meter_read(&analyser->meter, &analyser->clamp, field, &survey,
                                      bursts.count ? cvbs_series_noise(&bursts) + 1e-9 : 0);
    log_changes(analyser, field);
    analyser->status = field->status;
}
