/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How the combs hold a line: cut into sixteen strips, one to a lane. The next sample along is then
 * the next vector, so filters and changes of rate need no shuffles.
 *
 * A site is an even column, where chroma lies. A cell is the sites that share one set of gains.
 * Sums wrap, but not for any signal within twice the level of white.
 */
#pragma once

#include "core/field.h"
#include "dsp/simd_twin.h"

#define CVBS_CELL_SITES 4
#define CVBS_MAX_CELLS 7
#define CVBS_MAX_SITES (CVBS_MAX_CELLS * CVBS_CELL_SITES)

#define CVBS_Q15(x) ((int16_t)((x)*32768))

typedef struct {
    int x;     /* of the first strip */
    int sites; /* in each */
} CvbsStrips;

/* The strips overhang the window by 16 to 24 columns on either side. */
static inline CvbsStrips cvbs_strips_over(const CvbsWindow *window)
{
    int cells = window->width > CVBS_PICTURE_WIDTH ? CVBS_MAX_CELLS : CVBS_MAX_CELLS - 1;
    int sites = cells * CVBS_CELL_SITES;
    return (CvbsStrips){window->x - (CVBS_LANES * sites - window->width / 2) / 2 * 2, sites};
}

/* Calls an inline function with the count of sites last, as a constant: addresses then cost
 * nothing. */
#define CVBS_WITH_SITES(sites, function, ...)                                                      \
    ((sites) == CVBS_MAX_SITES ? function(__VA_ARGS__, CVBS_MAX_SITES)                             \
                               : function(__VA_ARGS__, CVBS_MAX_SITES - CVBS_CELL_SITES))

/* Tells compilers and analysers that a loop over the sites does run. */
static inline void cvbs_strips_assume(int sites)
{
    if (sites < CVBS_MAX_SITES - CVBS_CELL_SITES)
        __builtin_unreachable();
}

/* Fills `reach` vectors on either side of `count`, from the neighbouring strips. */
CVBS_INLINE void cvbs_strips_extend(void *vectors, int count, int reach)
{
    int16_t *first = vectors, *end = first + count * CVBS_LANES;
    int twins = reach / 2 * CVBS_TWIN_LANES;
    CVBS_UNROLL
    for (int i = 0; i < twins; i += CVBS_TWIN_LANES) {
        cvbs_twin_store(end + i, cvbs_twin_load(first + i + 1));
        cvbs_twin_store(first - CVBS_TWIN_LANES - i, cvbs_twin_load(end - CVBS_TWIN_LANES - i - 1));
    }
    for (int i = twins; i < reach * CVBS_LANES; i += CVBS_LANES) {
        cvbs_vec_store(end + i, cvbs_vec_load(first + i + 1));
        cvbs_vec_store(first - CVBS_LANES - i, cvbs_vec_load(end - CVBS_LANES - i - 1));
    }
}

CVBS_INLINE CvbsVec cvbs_vec_scale(CvbsVec v, int16_t q15)
{
    return cvbs_vec_mul(v, cvbs_vec_splat(q15));
}

/* U + jV. */
typedef struct {
    CVBS_TWIN_ALIGNED CvbsVec u;
    CvbsVec v;
} CvbsChroma;

CVBS_INLINE CvbsChroma cvbs_chroma_add(CvbsChroma a, CvbsChroma b)
{
    return (CvbsChroma){cvbs_vec_add(a.u, b.u), cvbs_vec_add(a.v, b.v)};
}

CVBS_INLINE CvbsChroma cvbs_chroma_sub(CvbsChroma a, CvbsChroma b)
{
    return (CvbsChroma){cvbs_vec_sub(a.u, b.u), cvbs_vec_sub(a.v, b.v)};
}

CVBS_INLINE CvbsChroma cvbs_chroma_mul(CvbsChroma a, CvbsVec q15)
{
    return (CvbsChroma){cvbs_vec_mul(a.u, q15), cvbs_vec_mul(a.v, q15)};
}

CVBS_INLINE CvbsChroma cvbs_chroma_scale(CvbsChroma a, int16_t q15)
{
    return cvbs_chroma_mul(a, cvbs_vec_splat(q15));
}

CVBS_INLINE CvbsChroma cvbs_chroma_shift_down(CvbsChroma a, int bits)
{
    return (CvbsChroma){cvbs_vec_shift_down(a.u, bits), cvbs_vec_shift_down(a.v, bits)};
}

/* a + j b */
CVBS_INLINE CvbsChroma cvbs_chroma_add_turned(CvbsChroma a, CvbsChroma b)
{
    return (CvbsChroma){cvbs_vec_sub(a.u, b.v), cvbs_vec_add(a.v, b.u)};
}

/* a - j b */
CVBS_INLINE CvbsChroma cvbs_chroma_sub_turned(CvbsChroma a, CvbsChroma b)
{
    return (CvbsChroma){cvbs_vec_add(a.u, b.v), cvbs_vec_sub(a.v, b.u)};
}

/* a - 2 b + c */
CVBS_INLINE CvbsChroma cvbs_chroma_bend(CvbsChroma a, CvbsChroma b, CvbsChroma c)
{
    return cvbs_chroma_add(cvbs_chroma_sub(a, b), cvbs_chroma_sub(c, b));
}

/* |U| + |V|, unsigned. */
CVBS_INLINE CvbsVec cvbs_chroma_size(CvbsChroma a)
{
    return cvbs_vec_add(cvbs_vec_abs(a.u), cvbs_vec_abs(a.v));
}
