/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A weighted mean of samples that the subcarrier hardly leaks into. */
#pragma once

#include "sync/samples.h"

typedef struct {
    const CvbsSamples *samples;
    int16_t *taps;
    int length, centre;
    double scale;
} CvbsHann;

void cvbs_hann_init(CvbsHann *hann, const CvbsSamples *samples, double seconds);
void cvbs_hann_clear(CvbsHann *hann);

static inline double cvbs_hann_mean(const CvbsHann *hann, int channel, int64_t centre)
{
    const int16_t *first = cvbs_samples_at(hann->samples, channel, centre - hann->centre);
    return hann->scale * hann->samples->kernels->dot(first, hann->taps, hann->length);
}

/* Those about `centre` and about the sample after it. */
static inline void cvbs_hann_two_means(const CvbsHann *hann, int channel, int64_t centre,
                                       float means[2])
{
    const int16_t *first = cvbs_samples_at(hann->samples, channel, centre - hann->centre);
    CvbsTwoSums sums = hann->samples->kernels->dot_twice(first, hann->taps, hann->length);

    means[0] = (float)hann->scale * (float)sums.first;
    means[1] = (float)hann->scale * (float)sums.second;
}
