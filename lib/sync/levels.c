/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/levels.h"

#include <math.h>
#include <string.h>

#include "core/sync_limits.h"

/* In microseconds. */
#define FULL_PORCH 3.6
#define BRIEF_PORCH 1.7
#define FULL_GAP 0.7 /* from the end of sync, and the least that will do */
#define LEAST_GAP 0.3
#define PORCH_END 9.0 /* the first pixel of a 525-line picture, after ITU-R BT.601 */

/* Shares of the height of sync. */
#define HIGHEST_PORCH 1.5 /* Macrovision puts pulses on some */
#define LEAST_OUTLIER 0.02
#define LEAST_STEP 0.1
#define LEAST_NOISE 1e-4

void cvbs_clamp_init(CvbsClamp *clamp, const CvbsSamples *samples)
{
    cvbs_hann_init(&clamp->full, samples, FULL_PORCH * 1e-6);
    cvbs_hann_init(&clamp->brief, samples, BRIEF_PORCH * 1e-6);
}

void cvbs_clamp_clear(CvbsClamp *clamp)
{
    cvbs_hann_clear(&clamp->full);
    cvbs_hann_clear(&clamp->brief);
}

void cvbs_clamp_read(const CvbsClamp *clamp, const CvbsTiming *timing, int channel,
                     CvbsPorches *porches)
{
    double sync = timing->sync_width / CVBS_LINE_MICROS(timing->period);
    bool full = sync + LEAST_GAP + FULL_PORCH < PORCH_END;
    double length = full ? FULL_PORCH : BRIEF_PORCH;
    double middle = CVBS_LINE_MICROS(fmin(sync + FULL_GAP + length, PORCH_END) - length / 2);

    for (int i = 0; i < timing->count; i++) {
        int64_t at = llrint(timing->line[i].start + middle * timing->period);
        bool present = i >= timing->present && i < timing->present_end;
        porches->level[i] =
            present ? cvbs_hann_mean(full ? &clamp->full : &clamp->brief, channel, at) : 0;
    }
    porches->middle = middle;
}

double cvbs_clamp_heights(const CvbsPorches *porches, const CvbsTiming *timing, CvbsSeries *heights)
{
    heights->count = timing->count;
    for (int i = 0; i < timing->count; i++) {
        heights->value[i] = porches->level[i] - timing->pulse[i].tip;
        heights->weight[i] = cvbs_pulse_is_whole(&timing->pulse[i]) && i >= timing->present &&
                             i < timing->present_end;
    }
    double typical = cvbs_series_median(heights);
    for (int i = 0; i < timing->count; i++)
        heights->weight[i] *= heights->value[i] < HIGHEST_PORCH * typical;
    /* Hum and a coupling capacitor move tip and porch alike, so what changes a height is damage. */
    cvbs_series_drop_outliers(heights,
                              fmax(5 * cvbs_series_noise(heights), LEAST_OUTLIER * typical));
    return cvbs_series_mean(heights, timing->picture, timing->picture_end);
}

void cvbs_clamp_lines(const CvbsPorches *porches, const CvbsTiming *timing,
                      const CvbsSeries *heights, double typical_height, CvbsLineLevels *levels)
{
    CvbsSeries black = *heights;
    double rises[CVBS_ALL_ROWS];

    memcpy(black.value, porches->level, timing->count * sizeof *black.value);
    bool any = cvbs_series_guess_gaps(&black);
    double noise = fmax(cvbs_series_noise(&black), LEAST_NOISE * typical_height);

    cvbs_series_find_steps(&black, noise, LEAST_STEP * typical_height);
    cvbs_series_fit(&black, 1.1 * noise, any ? CVBS_FIT_ADAPTIVE : CVBS_FIT_STRAIGHT);
    cvbs_series_slopes(&black, 0, rises);
    for (int i = 0; i < timing->count; i++) {
        /* Hum tilts a line as much as it moves the next one. */
        levels[i].tilt = rises[i] * timing->line[i].pitch / timing->period;
        levels[i].offset = black.value[i] - porches->middle * rises[i];
    }
}
