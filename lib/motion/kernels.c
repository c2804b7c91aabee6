/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/kernels.h"

#include "core/field.h"
#include "dsp/simd_sums.h"

#define SCALE_BITS 2
#define LARGEST 2047 /* of a factor in a block's sum of products */

G_STATIC_ASSERT(CVBS_MATCH_SCALE == 1 << SCALE_BITS);

/* A low-pass with its nulls at 2.8, 3.58, 4.43 and 5.8 MHz. */
CVBS_INLINE CvbsTwin without_carrier(const int16_t *at)
{
    static const int16_t taps[] = {6510, 5792, 4240, 2189, 907};
    CvbsTwin sum = cvbs_twin_scale(cvbs_twin_load(at), taps[0]);
    CVBS_UNROLL
    for (int k = 1; k < (int)G_N_ELEMENTS(taps); k++) {
        CvbsTwin pair = cvbs_twin_add(cvbs_twin_load(at - k), cvbs_twin_load(at + k));
        sum = cvbs_twin_add(sum, cvbs_twin_scale(pair, taps[k]));
    }
    return sum;
}

static void CVBS_KERNEL(coarsen)(int16_t *out, const int16_t *signal, int count)
{
    for (int x = 0; x < count; x += CVBS_LANES, signal += 2 * CVBS_LANES) {
        CvbsTwin smooth = without_carrier(signal);

        __builtin_prefetch(signal + 2 * CVBS_STRIDE);
        cvbs_vec_store(out + x, cvbs_vec_evens(cvbs_twin_first(smooth), cvbs_twin_second(smooth)));
    }
}

CVBS_INLINE CvbsVec quarter(const int16_t *at)
{
    return cvbs_vec_shift_down(cvbs_vec_load(at), 2);
}

CVBS_INLINE CvbsVec mean_of_four(const int16_t *at, int stride)
{
    return cvbs_vec_add(cvbs_vec_add(quarter(at), quarter(at + 1)),
                        cvbs_vec_add(quarter(at + stride), quarter(at + stride + 1)));
}

static void CVBS_KERNEL(halve)(int16_t *out, const int16_t *rows, int stride, int count)
{
    for (int x = 0; x < count; x += CVBS_LANES, rows += 2 * CVBS_LANES)
        cvbs_vec_store(out + x, cvbs_vec_evens(mean_of_four(rows, stride),
                                               mean_of_four(rows + CVBS_LANES, stride)));
}

CVBS_INLINE int scaled_total(CvbsVec sizes)
{
    CvbsVec halves = cvbs_vec_mean_unsigned(sizes, cvbs_vec_splat(0));
    return cvbs_vec_total(cvbs_vec_mean_unsigned(halves, cvbs_vec_splat(0)));
}

static int CVBS_KERNEL(distance)(const int16_t *block, const int16_t *other, int stride)
{
    CvbsVec total = cvbs_vec_splat(0);
    CVBS_UNROLL
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++, block += stride, other += stride)
        total = cvbs_vec_add_unsigned(
            total, cvbs_vec_abs(cvbs_vec_sub(cvbs_vec_load(block), cvbs_vec_load(other))));
    return scaled_total(total);
}

static void CVBS_KERNEL(distances_around)(int distances[4], const int16_t *block,
                                          const int16_t *other, int stride)
{
    CvbsTwin along = cvbs_twin_splat(0), down = along;

    CVBS_UNROLL
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++, block += stride, other += stride) {
        CvbsTwin own = cvbs_twin_of(cvbs_vec_load(block), cvbs_vec_load(block));
        along = cvbs_twin_add_unsigned(
            along, cvbs_twin_abs(cvbs_twin_sub(own, cvbs_block_load(other - 1, 2))));
        down = cvbs_twin_add_unsigned(
            down, cvbs_twin_abs(cvbs_twin_sub(own, cvbs_block_load(other - stride, 2 * stride))));
    }
    distances[0] = scaled_total(cvbs_twin_first(along));
    distances[1] = scaled_total(cvbs_twin_second(along));
    distances[2] = scaled_total(cvbs_twin_first(down));
    distances[3] = scaled_total(cvbs_twin_second(down));
}

CVBS_INLINE CvbsVec small_difference(CvbsVec a, CvbsVec b)
{
    CvbsVec difference = cvbs_vec_shift_down(cvbs_vec_sub(a, b), SCALE_BITS);
    return cvbs_vec_max(cvbs_vec_min(difference, cvbs_vec_splat(LARGEST)),
                        cvbs_vec_splat(-LARGEST));
}

static void CVBS_KERNEL(match)(CvbsMatchSums *sums, const int16_t *block, const int16_t *other,
                               int stride, int x, int y, const CvbsBlockTaps *taps)
{
    const CvbsVec zero = cvbs_vec_splat(0);
    CvbsVec all_x = zero, all_y = zero, all_e = zero;
    CvbsSums xx = cvbs_sums_splat(0), xy = xx, yy = xx, xe = xx, ye = xx, ee = xx;
    CvbsTwin moved[CVBS_BLOCK_ROWS];

    cvbs_block_fetch(moved, other, 0, stride, x, y, taps, CVBS_REACH_ALONG);
    CVBS_ROLLED
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++, block += stride) {
        CvbsVec along = small_difference(cvbs_vec_load(block + 1), cvbs_vec_load(block - 1));
        CvbsVec down =
            small_difference(cvbs_vec_load(block + stride), cvbs_vec_load(block - stride));
        CvbsVec error = small_difference(cvbs_vec_load(block), cvbs_twin_first(moved[row]));
        all_x = cvbs_vec_add(all_x, along);
        all_y = cvbs_vec_add(all_y, down);
        all_e = cvbs_vec_add(all_e, error);
        xx = cvbs_sums_add_products(xx, along, along);
        xy = cvbs_sums_add_products(xy, along, down);
        yy = cvbs_sums_add_products(yy, down, down);
        xe = cvbs_sums_add_products(xe, along, error);
        ye = cvbs_sums_add_products(ye, down, error);
        ee = cvbs_sums_add_products(ee, error, error);
    }
    *sums = (CvbsMatchSums){cvbs_vec_total(all_x), cvbs_vec_total(all_y), cvbs_vec_total(all_e),
                            cvbs_sums_total(xx),   cvbs_sums_total(xy),   cvbs_sums_total(yy),
                            cvbs_sums_total(xe),   cvbs_sums_total(ye),   cvbs_sums_total(ee)};
}

static void CVBS_KERNEL(fade)(CvbsFadeSums *sums, const int16_t *block, const int16_t *other,
                              int stride)
{
    const CvbsVec zero = cvbs_vec_splat(0);
    CvbsVec all_v = zero, all_e = zero;
    CvbsSums vv = cvbs_sums_splat(0), ve = vv, ee = vv;

    CVBS_UNROLL
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++) {
        CvbsVec own = cvbs_vec_load(block + row * stride);
        CvbsVec level = small_difference(own, cvbs_vec_splat(block[0]));
        CvbsVec error = small_difference(own, cvbs_vec_load(other + row * stride));
        all_v = cvbs_vec_add(all_v, level);
        all_e = cvbs_vec_add(all_e, error);
        vv = cvbs_sums_add_products(vv, level, level);
        ve = cvbs_sums_add_products(ve, level, error);
        ee = cvbs_sums_add_products(ee, error, error);
    }
    *sums = (CvbsFadeSums){cvbs_vec_total(all_v), cvbs_vec_total(all_e), cvbs_sums_total(vv),
                           cvbs_sums_total(ve), cvbs_sums_total(ee)};
}

const CvbsMotionKernels CVBS_KERNELS(cvbs_motion_kernels) = {
    CVBS_KERNEL(coarsen),          CVBS_KERNEL(halve), CVBS_KERNEL(distance),
    CVBS_KERNEL(distances_around), CVBS_KERNEL(match), CVBS_KERNEL(fade)};
