/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The 2D comb: finds a line's chroma from five demodulated lines of one field. */
#pragma once

#include "comb/strips.h"
#include "dsp/cpu.h"

#define CVBS_SPATIAL_REACH 2 /* lines */
#define CVBS_SPLIT_REACH 3   /* sites */

/* Of U + jV. The positive band is the upper sideband, but the lower on PAL's switched lines. */
enum {
    CVBS_BAND_MIDDLE,
    CVBS_BAND_POSITIVE,
    CVBS_BAND_NEGATIVE,
    CVBS_BANDS,
};

typedef struct {
    CvbsChroma bands[CVBS_BANDS][CVBS_MAX_SITES + 1]; /* the last site is spare */
    CvbsVec luma[1 + CVBS_MAX_SITES + 1];             /* coarse, from site -1 */
    /* Features: how each band, and then the luma, differs from the line above. */
    CvbsVec change[CVBS_BANDS + 1][CVBS_MAX_CELLS];
} CvbsSpatialLine;

typedef struct {
    /* Completes a line that has its luma. `mixed` has room for CVBS_SPLIT_REACH on either side. */
    void (*split)(CvbsSpatialLine *line, const CvbsSpatialLine *above, CvbsChroma *mixed,
                  int sites);
    /* For the line `around[0]`, whose V is switched or not. */
    void (*comb)(CvbsChroma *chroma, const CvbsSpatialLine *const *around, bool switched,
                 const int16_t *weights, int sites);
} CvbsSpatialKernels;

CVBS_DECLARE_KERNELS(CvbsSpatialKernels, cvbs_spatial_kernels)
