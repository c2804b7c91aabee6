/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halves the rate of a stream of samples. The resampler then needs half the taps. */
#pragma once

#include "sync/kernels.h"

/* By how many of its own samples the output is late. */
#define CVBS_HALVER_DELAY CVBS_HALF_BAND_TAPS

typedef struct {
    const CvbsSampleKernels *kernels;
    int16_t *even, *odd; /* each after the samples kept from the last call */
} CvbsHalver;

void cvbs_halver_init(CvbsHalver *halver, const CvbsSampleKernels *kernels, int most);
void cvbs_halver_clear(CvbsHalver *halver);

/*
 * Turns `count` aligned pairs of samples, of 1 or 2 bytes each, into as many samples. `mask` is
 * XORed with each, at the top of a 16-bit word. `out` may be `pairs`.
 */
void cvbs_halver_run(CvbsHalver *halver, int16_t *out, const void *pairs, int sample_size, int mask,
                     int count);
