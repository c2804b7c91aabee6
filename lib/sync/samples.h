/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The latest stretch of the capture, as signed 16-bit samples with sync lowest. */
#pragma once

#include <cvbs/decoder.h>
#include <math.h>

#include "core/sample.h"
#include "sync/halver.h"

/* This much can be read in a row from any sample. */
#define CVBS_SAMPLES_SPAN 200e-6

/* The rate is halved while it is above this, which leaves room for 5.7 MHz. */
#define CVBS_FASTEST_KEPT 28.3e6
#define CVBS_MOST_HALVINGS 6

typedef struct {
    CvbsSampleLayout layout;
    const CvbsSampleKernels *kernels;
    int halvings;
    double rate;   /* of those kept, which all positions count */
    int64_t count; /* kept so far */
    bool ended;

    int16_t *ring[CVBS_MAX_CHANNELS]; /* each followed by a copy of its first `span` samples */
    int capacity, span;
    double per_capacity;
    uint8_t *partial; /* bytes that wait for the rest of their instant, or to be aligned */
    size_t partial_size;
    int16_t *interleaved, *channel;
    CvbsHalver halvers[CVBS_MAX_CHANNELS][CVBS_MOST_HALVINGS];
} CvbsSamples;

/* Neither cvbs_samples_write nor _end goes more than this many spans past `count`. */
#define CVBS_SAMPLES_SPANS_AHEAD 3

/* Holds at least the last `seconds`. */
void cvbs_samples_init(CvbsSamples *samples, const CvbsSampleLayout *layout, double seconds);
void cvbs_samples_clear(CvbsSamples *samples);

/* Returns how many bytes it took, which is at least one. */
size_t cvbs_samples_write(CvbsSamples *samples, const uint8_t *data, size_t size);

/* Puts a plane for each kept channel in the ring, and leaves `count` as it is. Any thread may. The
 * rate must be no more than CVBS_FASTEST_KEPT. */
void cvbs_samples_place(const CvbsSamples *samples, int64_t position, int16_t *const planes[],
                        int count);

/* Repeats the last sample for some lines, without counting it. */
void cvbs_samples_end(CvbsSamples *samples);

/* A position, counted in the samples that were written. */
double cvbs_samples_as_written(const CvbsSamples *samples, double position);

/* Any position may be read; outside what is held, the values mean nothing. */
static inline const int16_t *cvbs_samples_at(const CvbsSamples *samples, int channel,
                                             int64_t position)
{
    /* A division would cost more than most readers do. The product may be a lap off. */
    int64_t index = position - (int64_t)(position * samples->per_capacity) * samples->capacity;
    index += index < 0 ? samples->capacity : index >= samples->capacity ? -samples->capacity : 0;
    return samples->ring[channel] + index;
}

/* The means of `count` stretches, which are counted from `position` and lie within a span after it.
 */
static inline void cvbs_samples_means(const CvbsSamples *samples, int channel, double position,
                                      const CvbsStretch *stretches, int count, float *means)
{
    int64_t origin = llrint(position - 1);

    samples->kernels->means(means, cvbs_samples_at(samples, channel, origin),
                            (float)(position - (double)origin), stretches, count);
}

/* The mean of about `length` samples from `position` on. */
static inline float cvbs_samples_mean(const CvbsSamples *samples, int channel, double position,
                                      double length)
{
    float mean;

    cvbs_samples_means(samples, channel, position, &(CvbsStretch){0, (float)length}, 1, &mean);
    return mean;
}
