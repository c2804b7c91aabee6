/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Times in this file are microseconds of a 64 µs line, so they stretch with the signal. */
#include "sync/pulse.h"

#include <math.h>

#define EDGE_REACH 1.0 /* how far from its place an edge is still found */
#define EDGE_CLEARANCE 0.6F
#define TIP_CLEARANCE 0.7F
#define SEARCH_STEP 0.5

/* The flat part of the shortest front porch, before 0H. */
#define FRONT_FROM (-1.4F)
#define FRONT_TO (-0.3F)

/* The back porch is read for this long, but not into the earliest picture. */
#define BACK_LENGTH 3.6F
#define BACK_END 9.2F

/* Where broad pulses of every kind are at sync level, in each half line. */
#define BROAD_FROM 11.0F
#define BROAD_TO 23.0F

/* Shares of the model's depth. */
#define LEAST_EDGE 0.27F
#define MOST_UNEVENNESS 0.6F /* within a tip or a porch, or from one tip to the next */
#define HIGHEST_PORCH 1.25F  /* Macrovision raises some */
#define HEAVY_NOISE 0.12F

void cvbs_pulse_finder_init(CvbsPulseFinder *finder, const CvbsSamples *samples, int channel)
{
    finder->samples = samples;
    finder->channel = channel;
    /* The sharp filter is the shortest that stops the burst. In heavy noise only the soft one
     * crosses half height just once. */
    cvbs_hann_init(&finder->sharp, samples, 0.6e-6);
    cvbs_hann_init(&finder->soft, samples, 2e-6);
}

void cvbs_pulse_finder_clear(CvbsPulseFinder *finder)
{
    cvbs_hann_clear(&finder->sharp);
    cvbs_hann_clear(&finder->soft);
}

float cvbs_pulse_level(const CvbsPulseFinder *finder, double period, double start, double from,
                       double to)
{
    return cvbs_samples_mean(finder->samples, finder->channel,
                             start + CVBS_LINE_MICROS(from) * period,
                             CVBS_LINE_MICROS(to - from) * period);
}

static inline CvbsPulseOutline outline(const CvbsPulseFinder *finder, double period, double start,
                                       double width)
{
    float micro = (float)CVBS_LINE_MICROS(period), sync = (float)width,
          back = sync + EDGE_CLEARANCE;
    /* An equalising pulse ends between the two halves of a nominal tip. */
    float half = MAX(sync / 2 - 1.05F, 0.65F), levels[4];
    CvbsStretch stretches[] = {
        {0, (FRONT_TO - FRONT_FROM) * micro},
        {(TIP_CLEARANCE - FRONT_FROM) * micro, half * micro},
        {(sync - TIP_CLEARANCE - half - FRONT_FROM) * micro, half * micro},
        {(back - FRONT_FROM) * micro, MIN(BACK_LENGTH, BACK_END - back) * micro},
    };

    cvbs_samples_means(finder->samples, finder->channel, start + FRONT_FROM * micro, stretches,
                       G_N_ELEMENTS(stretches), levels);
    return (CvbsPulseOutline){levels[0], levels[1], levels[2], levels[3]};
}

CvbsPulseOutline cvbs_pulse_outline(const CvbsPulseFinder *finder, double period, double start,
                                    double width)
{
    return outline(finder, period, start, width);
}

/* Moves `*at` to the nearest crossing of `threshold`, rising if `slope` is 1, falling if -1. */
static inline bool find_edge(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                             float threshold, float slope, double *at)
{
    const CvbsHann *filter =
        model->roughness > HEAVY_NOISE * model->depth ? &finder->soft : &finder->sharp;
    int64_t left = llrint(*at - 0.5), nearest = llrint(*at);
    int reach = (int)(CVBS_LINE_MICROS(EDGE_REACH) * model->period) + 1, direction = 0;

    /* The guess is mostly so good that the samples on either side of it do. */
    while (left >= nearest - reach && left < nearest + reach) {
        float means[2];
        cvbs_hann_two_means(filter, finder->channel, left, means);
        float before = slope * (means[0] - threshold), after = slope * (means[1] - threshold);

        if (before < 0 && after >= 0) {
            *at = (double)left + before / (before - after);
            return true;
        }
        if (direction == 0)
            direction = (left == nearest ? before : after) < 0 ? 1 : -1;
        left += direction;
    }
    return false;
}

static void measure(const CvbsPulseFinder *finder, const CvbsSyncModel *model, double guess,
                    CvbsSyncPulse *pulse)
{
    CvbsPulseOutline at = outline(finder, model->period, guess, model->width);
    float tip = (at.early + at.late) / 2, front = at.front - tip, back = at.back - tip;
    float least = LEAST_EDGE * model->depth, uneven = MOST_UNEVENNESS * model->depth;

    *pulse = cvbs_no_pulse(model, guess);
    if (front > least && back > least && fabsf(at.late - at.early) < uneven) {
        /* A level that is off moves both edges, but not their middle. It must stay under the front
         * porch, which may be black where the back porch is white. */
        float half = tip + MIN(MIN(back, HIGHEST_PORCH * model->depth) / 2, 0.8F * front);
        double end = guess + CVBS_LINE_MICROS(model->width) * model->period;
        if (!find_edge(finder, model, half, -1, &pulse->start))
            return;
        pulse->kind = CVBS_PULSE_LINE;
        pulse->width = find_edge(finder, model, half, 1, &end) ? (float)(end - pulse->start) : 0;
        pulse->tip = tip;
        pulse->front = front;
        pulse->depth = back;
        pulse->roughness = fabsf(at.late - at.early);
        return;
    }

    front = at.front - at.early;
    bool narrow = at.late - at.early > least && fabsf(at.back - at.late) < uneven;
    bool broad = MAX(at.late, at.back) - at.early < model->depth / 2;
    float half = at.early + MIN(model->depth / 2, 0.8F * front);
    if (front <= least || !(narrow || broad) || !find_edge(finder, model, half, -1, &pulse->start))
        return;
    pulse->kind = CVBS_PULSE_VERTICAL;
    pulse->tip = at.early;
}

CvbsSyncPulse cvbs_pulse_measure(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                                 double guess)
{
    CvbsSyncPulse pulse;

    measure(finder, model, guess, &pulse);
    return pulse;
}

void cvbs_pulse_near(const CvbsPulseFinder *finder, const CvbsSyncModel *model, double guess,
                     CvbsSyncPulse *pulse)
{
    measure(finder, model, guess, pulse);
    if (fabsf(pulse->tip - model->tip) >= MOST_UNEVENNESS * model->depth)
        *pulse = cvbs_no_pulse(model, guess);
}

double cvbs_pulse_lowest(const CvbsPulseFinder *finder, double period, double width, double from,
                         double length)
{
    int step = MAX((int)(CVBS_LINE_MICROS(SEARCH_STEP / 2) * period), 1);
    int window = (int)lrint(CVBS_LINE_MICROS(width) * period / step) * step, best = 0;
    int64_t origin = llrint(from);
    const int16_t *samples = cvbs_samples_at(finder->samples, finder->channel, origin);
    int32_t sum = 0, least = 0;

    for (int i = 0; i < length; i += step) {
        for (int k = i; k < i + step; k++)
            sum += samples[k + window] - samples[k];
        if (sum < least) {
            least = sum;
            best = i + step;
        }
    }
    return origin + best + (window - CVBS_LINE_MICROS(width) * period) / 2 - 0.5;
}

CvbsSyncPulse cvbs_pulse_search(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                                double guess)
{
    double start = cvbs_pulse_lowest(finder, model->period, model->width, guess - model->period / 2,
                                     model->period);
    CvbsSyncPulse pulse = cvbs_pulse_measure(finder, model, start);
    return pulse.kind == CVBS_PULSE_LINE ? cvbs_pulse_measure(finder, model, pulse.start) : pulse;
}

void cvbs_pulse_half_lines(const CvbsPulseFinder *finder, double period, double start,
                           float levels[2])
{
    float micro = (float)CVBS_LINE_MICROS(period), length = (BROAD_TO - BROAD_FROM) * micro;
    CvbsStretch stretches[] = {{BROAD_FROM * micro, length},
                               {BROAD_FROM * micro + (float)period / 2, length}};

    cvbs_samples_means(finder->samples, finder->channel, start, stretches, 2, levels);
}

bool cvbs_pulse_half_is_rough(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                              double start)
{
    const CvbsSamples *samples = finder->samples;
    double micro = CVBS_LINE_MICROS(model->period);
    CvbsExtremes extremes = {INT16_MAX, INT16_MIN, 0};
    /* Roughness is about the r.m.s. noise of a mean over a microsecond. */
    double noise = model->roughness * sqrt(micro);

    samples->kernels->extremes(
        cvbs_samples_at(samples, finder->channel, llrint(start + BROAD_FROM * micro)),
        (int)((BROAD_TO - BROAD_FROM + 1) * micro), &extremes);
    return extremes.most - extremes.least > 0.4 * model->depth + 9 * noise;
}
