/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The resampler's loop: a filter for each pixel, chosen by where it falls between two samples. */
#pragma once

#include "core/field.h"
#include "sync/kernels.h"

#define CVBS_PIXEL_BLOCK 8 /* a count of pixels is rounded up to a multiple of this */

#define CVBS_PHASE_BITS 9
#define CVBS_SEGMENT_BITS 4
#define CVBS_SLOPE_SCALE 4

/* Two neighbouring taps, as a straight line through each segment of the phases: the value at its
 * middle, and CVBS_SLOPE_SCALE times the rise over it. So few fit in registers. */
typedef struct {
    int16_t middle[1 << CVBS_SEGMENT_BITS][2], slope[1 << CVBS_SEGMENT_BITS][2];
} CvbsTapPair;

#define CVBS_RUN_PHASE_BITS 10
#define CVBS_RUN_BLOCK 16     /* pixels */
#define CVBS_RUN_ENTRIES 3024 /* not a multiple of a page, which would crowd the cache */

/*
 * The filters of pixel after pixel, at one step. For any phase, `starts` gives an entry where a run
 * of a block of them begins, so that a vector's taps need only be loaded.
 */
typedef struct {
    uint64_t step;
    uint16_t starts[1 << CVBS_RUN_PHASE_BITS];
    uint16_t wholes[CVBS_RUN_ENTRIES][2]; /* whole samples that the run has advanced by, twice */
    int16_t taps[CVBS_TAP_BLOCK * CVBS_RUN_ENTRIES][2]; /* a row of entries for each pair */
} CvbsTapRuns;

/* Pixel i is gain * (filtered - offset - i * tilt), read at position + i * step. */
typedef struct {
    const int16_t *filters;   /* one for each phase, aligned to 32 bytes */
    const CvbsTapPair *pairs; /* the same, for AVX-512; aligned to 64 bytes */
    int taps;                 /* one block or two */
    uint64_t position, step;  /* of the first tap, in samples with 32 bits of fraction */
    float gain, offset, tilt;
    const CvbsTapRuns *runs; /* quicker than `pairs` at very nearly their step; may be NULL */
} CvbsResampling;

/* Fetches what the next row will need at this place: a cache line of pixels, and so many of
 * samples. */
G_ALWAYS_INLINE static inline void cvbs_resample_prefetch(int16_t *pixels, const int16_t *samples,
                                                          const CvbsResampling *how, int lines)
{
    const int line_pixels = 864; /* near enough for both rasters */

    for (int i = 0; i < lines * CVBS_LINE_WORDS; i += CVBS_LINE_WORDS)
        __builtin_prefetch(samples + (how->step * line_pixels >> 32) + i);
    __builtin_prefetch(pixels + CVBS_STRIDE, 1);
}

typedef struct {
    /* May read 128 samples beyond the last tap. */
    void (*resample)(int16_t *pixels, int count, const int16_t *samples, const CvbsResampling *how);
} CvbsResampleKernels;

CVBS_DECLARE_KERNELS(CvbsResampleKernels, cvbs_resample_kernels)
