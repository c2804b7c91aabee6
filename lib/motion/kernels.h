/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The motion search's hot loops. Blocks that are compared share one stride. */
#pragma once

#include "dsp/cpu.h"
#include "motion/block.h"

/* The kernels' sums are of levels over this, so that they fit. */
#define CVBS_MATCH_SCALE 4

/* Sums over a block of the slopes along (x) and down (y), and of the mismatch (e). A slope is the
 * step over two samples. */
typedef struct {
    int32_t x, y, e;
    int32_t xx, xy, yy, xe, ye, ee;
} CvbsMatchSums;

/* Likewise, of the block's levels (v) too. */
typedef struct {
    int32_t v, e;
    int32_t vv, ve, ee;
} CvbsFadeSums;

typedef struct {
    /* Both write `count` samples, rounded up to whole vectors. */
    void (*coarsen)(int16_t *out, const int16_t *signal, int count);
    void (*halve)(int16_t *out, const int16_t *rows, int stride, int count);
    /* The sum of absolute differences, on the same scale. */
    int (*distance)(const int16_t *block, const int16_t *other, int stride);
    /* Those to the blocks one sample left of `other`, right of it, above and below. */
    void (*distances_around)(int distances[4], const int16_t *block, const int16_t *other,
                             int stride);
    /* Against the block that lies (x, y) fractions from `other`. */
    void (*match)(CvbsMatchSums *sums, const int16_t *block, const int16_t *other, int stride,
                  int x, int y, const CvbsBlockTaps *taps);
    void (*fade)(CvbsFadeSums *sums, const int16_t *block, const int16_t *other, int stride);
} CvbsMotionKernels;

CVBS_DECLARE_KERNELS(CvbsMotionKernels, cvbs_motion_kernels)
