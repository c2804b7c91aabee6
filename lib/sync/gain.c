/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/gain.h"

#include <float.h>
#include <string.h>

#include "core/sync_limits.h"
#include "sync/burst.h"

#define HIGHEST_WHITE 1.08 /* just under code 254 */
#define PEAK_DECAY 0.998   /* each field */

/* Shares of the height of sync. */
#define OTHER_SOURCE 0.1
#define LEAST_SHORTFALL 0.01 /* of line sync against field sync */
#define MOST_SHORTFALL 0.25
#define LEAST_STEP 0.04
#define LEAST_SWING 0.025
#define HIGHEST_DARK_FRONT 0.7 /* a front porch below this shows that the back porch is lit */

#define LEAST_BURST 0.05 /* of its nominal size; it bounds the chroma gain */
#define BARE_ROWS 12     /* more than Macrovision or field sync takes the burst from */
#define NEAR_ROWS 12
#define INK_ROWS 5 /* more than a dropout, and fewer than a letter */

/* The mean level in the half line that begins `rows` after row 0, where a broad pulse would be. */
static double half_line(const CvbsSamples *samples, const CvbsLockedField *field, double rows)
{
    const CvbsTiming *timing = &field->timing;
    int row = (int)floor(rows);
    double start = timing->line[CVBS_MARGIN_ROWS + row].start +
                   (rows - row + CVBS_LINE_MICROS(8)) * timing->period;
    return cvbs_samples_mean(samples, field->wiring.sync, start,
                             CVBS_LINE_MICROS(16) * timing->period);
}

/* The steps between the equalising and the broad pulses, over the height of the line syncs near
 * them; 0 if there are none. Of the two it is the lesser, since droop and most dropouts can then
 * only lessen it. */
static double measure_broad(const CvbsSamples *samples, const CvbsLockedField *field,
                            const CvbsSeries *heights)
{
    const CvbsTiming *timing = &field->timing;
    double first = field->mark.sync_row, end = first + field->mark.sync_lines;
    int before = CVBS_MARGIN_ROWS + (int)floor(first) - 1,
        after = CVBS_MARGIN_ROWS + (int)ceil(end);
    double above = cvbs_series_mean(heights, 0, before);
    double below = cvbs_series_mean(heights, after, after + NEAR_ROWS);

    if (before < timing->present || timing->pulse[before].kind != CVBS_PULSE_VERTICAL ||
        timing->pulse[after].kind != CVBS_PULSE_VERTICAL || below <= 0)
        return 0;
    return fmin(half_line(samples, field, first - 0.5) - half_line(samples, field, first),
                half_line(samples, field, end) - half_line(samples, field, end - 0.5)) /
           fmax(above, below);
}

/* Line sync off a tape ends before it reaches its level, and that of a PAL disc is lifted by what
 * is left of a clipped pilot. Broad pulses have neither fault. Returns by how much they are higher.
 */
static double broad_ratio(CvbsGain *gain, double ratio, double doubt)
{
    if (fabs(ratio - 1) < MOST_SHORTFALL) {
        memmove(gain->broad_ratios + 1, gain->broad_ratios, (CVBS_BROAD_FIELDS - 1) * sizeof ratio);
        gain->broad_ratios[0] = ratio;
        gain->broad_count = MIN(gain->broad_count + 1, CVBS_BROAD_FIELDS);
    }

    double excess = cvbs_median(gain->broad_ratios, gain->broad_count) - 1;
    return 1 + excess * CLAMP(excess / doubt - 1, 0, 1);
}

static double front_share(const CvbsTiming *timing)
{
    double shares[CVBS_ALL_ROWS];
    int count = 0;

    for (int i = timing->picture; i < timing->picture_end; i += 4)
        if (cvbs_pulse_is_whole(&timing->pulse[i]))
            shares[count++] = timing->pulse[i].front / timing->pulse[i].depth;
    return count > 0 ? cvbs_median(shares, count) : 1;
}

double cvbs_gain_measure(CvbsGain *gain, const CvbsSamples *samples, const CvbsLockedField *field,
                         const CvbsSeries *heights, double height, double noise)
{
    const CvbsTiming *timing = &field->timing;
    double depth = field->mark.raster->sync_depth, ratio = 0;

    if (timing->locked || gain->height.fields == 0) {
        /* What was learnt at another height would outlast a mere disturbance. */
        if (fabs(height - gain->height.value) > (OTHER_SOURCE + noise) * height)
            *gain = (CvbsGain){0};
        cvbs_settle(&gain->height, height, height * (0.01 + 0.15 * noise));

        double front = front_share(timing);
        gain->blanking = gain->inked ? depth / (1 + depth) : front < HIGHEST_DARK_FRONT ? front : 1;
        ratio = measure_broad(samples, field, heights);
    }
    /* The line pulses are many, so they are believed as far as noise can explain the difference;
     * but a tape's RF is known to have clipped them. */
    bool clipped = field->wiring.medium && field->wiring.medium->under;
    double doubt = clipped ? DBL_MIN : LEAST_SHORTFALL + noise;
    return gain->height.value * gain->blanking * broad_ratio(gain, ratio, doubt);
}

double cvbs_gain_porch_lift(const CvbsGain *gain)
{
    return gain->height.value * (1 - gain->blanking);
}

/* Whether rows in a row dip from the porch's level to where black is if the porch is white. */
static bool has_ink(const CvbsGain *gain, const CvbsSamples *samples, const CvbsLockedField *field)
{
    const CvbsTiming *timing = &field->timing;
    double height = gain->height.value, least = 0.3 * height + 4 * field->noise / field->gain;
    int rows = 0;

    for (int i = MAX(timing->picture, timing->present);
         i < MIN(timing->picture_end, timing->present_end) && rows < INK_ROWS; i++) {
        CvbsExtremes extremes = {INT16_MAX, INT16_MIN, 0};
        int64_t first = llrint(timing->line[i].start + CVBS_LINE_MICROS(12) * timing->period);
        samples->kernels->extremes(cvbs_samples_at(samples, field->wiring.sync, first),
                                   (int)(CVBS_LINE_MICROS(46) * timing->period), &extremes);
        double dip = field->levels[field->wiring.sync][i].offset - extremes.least;
        bool ink = cvbs_pulse_is_whole(&timing->pulse[i]) && dip > least && dip < 0.9 * height;
        rows = ink ? rows + 1 : 0;
    }
    return rows == INK_ROWS;
}

/* Some home computers send white in place of both porches. Then nothing in the picture is brighter
 * than the porch, and something is much darker. */
bool cvbs_gain_judge_porch(CvbsGain *gain, const CvbsSamples *samples, const CvbsLockedField *field,
                           const CvbsSurvey *survey)
{
    double porch = cvbs_gain_porch_lift(gain) * field->gain;
    double margin = 0.15 * gain->height.value * field->gain;
    bool possible = !field->colour.present && survey->peak < porch + margin;
    bool was = gain->inked;

    if (!field->timing.locked || field->timing.broken)
        return false;
    gain->inked = possible && (was || has_ink(gain, samples, field));
    if (gain->inked != was)
        g_debug("The back porch is at %s", was ? "blanking" : "white: the picture is all darker");
    return gain->inked != was;
}

/* Whether the bursts grow and shrink as sync does. */
static bool bursts_agree(const CvbsTiming *timing, const CvbsSeries *bursts,
                         const CvbsSeries *heights, double height)
{
    double size = cvbs_series_median(bursts), squares = 0, products = 0;

    for (int i = timing->picture; i < timing->picture_end; i++) {
        double swing = bursts->weight[i] * (heights->value[i] / height - 1);
        squares += swing * swing;
        products += swing * (bursts->value[i] / size - 1);
    }
    return products > 0.7 * squares && products < 1.4 * squares;
}

/* The picture can change the height of sync too, so a change needs a second witness: the bursts,
 * or else a step so sudden that no capacitor can have made it. */
bool cvbs_gain_follow_lines(const CvbsTiming *timing, double height, const CvbsSeries *bursts,
                            CvbsSeries *heights)
{
    double noise = fmax(cvbs_series_noise(heights), 1e-3 * height);
    bool steps = false;

    for (int i = 0; i < timing->count; i++)
        heights->weight[i] *= !cvbs_pulse_is_crowded(&timing->pulse[i], noise);
    if (!timing->locked || cvbs_series_swing(heights, height) < LEAST_SWING * height + 1.5 * noise)
        return false;

    cvbs_series_guess_gaps(heights);
    cvbs_series_find_steps(heights, noise, LEAST_STEP * height);
    cvbs_series_fit(heights, 1.2 * noise, CVBS_FIT_ADAPTIVE);
    for (int i = timing->picture + 1; i < timing->picture_end; i++)
        steps |= heights->step[i];
    if (bursts ? !bursts_agree(timing, bursts, heights, height) : !steps)
        return false;
    for (int i = 0; i < timing->count; i++)
        heights->value[i] = height / CLAMP(heights->value[i], height / 4, 4 * height);
    return true;
}

/* Gives no chroma to long runs of lines that have a porch but no burst. */
static bool kill_without_burst(const CvbsTiming *timing, const CvbsSeries *bursts, double size,
                               float *gains)
{
    bool any = false;

    for (int first = timing->picture, i = first, bare = 0; i <= timing->picture_end; i++) {
        if (i < timing->picture_end && bursts->weight[i] == 0) {
            bare += cvbs_pulse_is_whole(&timing->pulse[i]) &&
                    fabs(bursts->value[i]) < CVBS_FAINT_BURST * size;
            continue;
        }
        for (int k = first; k < i && bare >= BARE_ROWS; k++) {
            gains[k] = 0;
            any = true;
        }
        first = i + 1;
        bare = 0;
    }
    return any;
}

bool cvbs_chroma_gains(const CvbsTiming *timing, CvbsSeries *bursts, float *size, float *gains)
{
    if (bursts->count == 0)
        return false;

    double mean = fmax(cvbs_series_mean(bursts, 0, bursts->count), LEAST_BURST);
    double noise = fmax(cvbs_series_noise(bursts), 1e-3 * mean);
    bool swings = cvbs_series_swing(bursts, mean) > LEAST_SWING * mean + 1.5 * noise;
    CvbsSeries curve = *bursts;

    *size = mean;
    if (swings) {
        cvbs_series_guess_gaps(&curve);
        cvbs_series_find_steps(&curve, noise, 2 * LEAST_STEP * mean);
        cvbs_series_fit(&curve, 1.2 * noise, CVBS_FIT_ADAPTIVE);
    }
    for (int i = 0; i < timing->count; i++)
        gains[i] = swings ? mean / CLAMP(curve.value[i], mean / 2, 4 * mean) : 1;
    return kill_without_burst(timing, bursts, mean, gains) || swings;
}

/* Crushed sync makes both white and the burst seem too big. Where they agree, they set the gain;
 * otherwise white is just kept from clipping. */
double cvbs_gain_limit_white(CvbsGain *gain, const CvbsLockedField *field, const CvbsSurvey *survey)
{
    double burst = field->colour.burst;

    if (field->timing.locked && !field->timing.broken) {
        double peak = survey->peak / CVBS_WHITE;
        /* A lasting excess is let go slowly, so that the gain does not pump; a brief one at once.
         */
        bool lasting = gain->bright_fields == CVBS_SETTLING_FIELDS;
        gain->held_peak = MAX(lasting ? gain->held_peak * PEAK_DECAY : 0, peak);
        gain->bright_fields = gain->held_peak > HIGHEST_WHITE ? gain->bright_fields + !lasting : 0;
    }
    double peak = gain->held_peak, excess = MAX(peak / HIGHEST_WHITE, 1);
    if (survey->sync_clipped)
        excess = MAX(excess, burst);
    else if (peak > HIGHEST_WHITE && burst > HIGHEST_WHITE)
        excess = MAX(excess, MIN(burst, peak));
    return 1 / excess;
}
