/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The loops that read a capture's samples. */
#pragma once

#include <stdint.h>

#include "dsp/cpu.h"

#define CVBS_TAP_BLOCK 16 /* a filter's length is a multiple of this */
#define CVBS_TAP_UNIT 16384

#define CVBS_HALF_BAND_TAPS 8 /* on either side, zeros left out */

typedef struct {
    int least, most;
    int clipped; /* how many samples lie within an 8-bit code of either end of the range */
} CvbsExtremes;

typedef struct {
    int32_t first, second;
} CvbsTwoSums;

/* About `length` samples in a row, from the first one after `from`, which is not negative. */
typedef struct {
    float from, length;
} CvbsStretch;

typedef struct {
    /* Parts `count` pairs of samples of `size` bytes into words of 15 bits. `mask` is XORed with
     * each sample, at the top of a word. */
    void (*part)(int16_t *even, int16_t *odd, const void *pairs, int size, int mask, int count);
    /* out[i] = even[i] + the sum of tap k times (odd[i + k] + odd[i - 1 - k]), saturated. The
     * inputs have 15 bits, and are read a block before and three beyond. */
    void (*half_band)(int16_t *out, const int16_t *even, const int16_t *odd, int count);
    /* `taps` is rounded down to whole blocks. */
    int32_t (*dot)(const int16_t *samples, const int16_t *filter, int taps);
    /* The same for `samples` and for `samples + 1`, for a filter of one block or more. */
    CvbsTwoSums (*dot_twice)(const int16_t *samples, const int16_t *filter, int taps);
    /* Stretches are counted from `origin`. May read a block beyond each. */
    void (*means)(float *means, const int16_t *samples, float origin, const CvbsStretch *stretches,
                  int count);
    void (*extremes)(const int16_t *samples, int count, CvbsExtremes *so_far);
    /* Full scale is ±1. Beyond it values saturate, and NaN is 0. */
    void (*from_float)(int16_t *samples, const float *values, int count, float scale);
} CvbsSampleKernels;

CVBS_DECLARE_KERNELS(CvbsSampleKernels, cvbs_sample_kernels)
