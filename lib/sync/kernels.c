/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/kernels.h"

#include <math.h>
#include <string.h>

#include "dsp/simd_sums.h"
#include "dsp/simd_twin.h"

#define PREFETCH_AHEAD 512 /* samples */

static void CVBS_KERNEL(part)(int16_t *restrict even, int16_t *restrict odd, const void *pairs,
                              int size, int mask, int count)
{
    const uint16_t *words = pairs, both = (mask >> 8) * 0x0101, one = mask;

    if (size == 1) {
        for (int i = 0; i < count; i++) {
            uint16_t pair = words[i] ^ both;
            even[i] = (int16_t)((int16_t)(pair << 8) >> 1);
            odd[i] = (int16_t)((int16_t)(pair & 0xff00) >> 1);
        }
        return;
    }
    for (ptrdiff_t i = 0; i < count; i++) {
        even[i] = (int16_t)((int16_t)(words[2 * i] ^ one) >> 1);
        odd[i] = (int16_t)((int16_t)(words[2 * i + 1] ^ one) >> 1);
    }
}

/* In Q15, from the middle outwards. By Lawson's algorithm: flat to 0.11 % up to 0.165 of the input
 * rate and to 0.27 % up to 0.2025, and so 51 dB down from 0.2975. */
static const int16_t half_band_taps[CVBS_HALF_BAND_TAPS] = {20694, -6452, 3389, -1956,
                                                            1136,  -610,  300,  -117};

/* The words from `odd + n` on, for a constant `n` within ±8. A wide load that crosses a cache line
 * costs two, so most are shifted out of three loads that all taps share. */
#define SHIFTED(bits, low, high, n)                                                                \
    _mm##bits##_alignr_epi8((__m##bits##i)(high), (__m##bits##i)(low), 2 * ((n)&7))
#if defined(__AVX512BW__)
#define WORDS_AT(n)                                                                                \
    ((n) % 8 == 0 ? shared[1 + (n) / 8]                                                            \
     : (n) < -4   ? cvbs_twin_load(odd + (n))                                                      \
                  : (CvbsTwin)SHIFTED(512, shared[(n) > 0], shared[1 + ((n) > 0)], n))
#elif defined(__AVX2__)
#define WORDS_AT(n)                                                                                \
    cvbs_twin_of((CvbsVec){{(CvbsPart)SHIFTED(256, shared[(n) >= 0].first.part[0],                 \
                                              shared[1 + ((n) >= 0)].first.part[0], n)}},          \
                 cvbs_vec_load(odd + CVBS_LANES + (n)))
#else
#define WORDS_AT(n) cvbs_twin_load(odd + (n))
#endif

#define TAP(k, scale)                                                                              \
    cvbs_twin_scale(cvbs_twin_add(WORDS_AT(k), WORDS_AT(-1 - (k))), half_band_taps[k] * (scale))

#ifdef __AVX2__
/* A load that GCC would otherwise repeat for each use. */
CVBS_INLINE CvbsTwin load_once(const int16_t *from)
{
    CvbsTwin twin = cvbs_twin_load(from);
#ifdef __AVX512BW__
    __asm__("" : "+v"(twin));
#endif
    return twin;
}
#endif

CVBS_INLINE CvbsTwin half_band_block(const int16_t *even, const int16_t *odd)
{
    G_STATIC_ASSERT(CVBS_HALF_BAND_TAPS == 8);
#ifdef __AVX2__
    const CvbsTwin shared[] = {load_once(odd - 8), load_once(odd), load_once(odd + 8)};
#endif
    /* Small products are summed at a larger scale, or their rounding would show in faint signals.
     */
    CvbsTwin far =
        cvbs_twin_add(cvbs_twin_add(TAP(7, 4), TAP(6, 4)), cvbs_twin_add(TAP(5, 4), TAP(4, 4)));
    far =
        cvbs_twin_scale(cvbs_twin_add(far, cvbs_twin_add(TAP(3, 4), TAP(2, 4))), INT16_MAX / 4 + 1);

    /* Only the largest product can take the sum out of range. */
    return cvbs_twin_add_saturating(
        cvbs_twin_add(far, cvbs_twin_add(TAP(1, 1), cvbs_twin_load(even))), TAP(0, 1));
}

static void CVBS_KERNEL(half_band)(int16_t *out, const int16_t *even, const int16_t *odd, int count)
{
    int16_t last[CVBS_TWIN_LANES];
    int whole = count - count % CVBS_TWIN_LANES;

    for (ptrdiff_t i = 0; i < whole; i += CVBS_TWIN_LANES) {
        __builtin_prefetch(out + i + PREFETCH_AHEAD, 1);
        cvbs_twin_store(out + i, half_band_block(even + i, odd + i));
    }
    cvbs_twin_store(last, half_band_block(even + whole, odd + whole));
    memcpy(out + whole, last, (count - whole) * sizeof *out);
}

static int32_t CVBS_KERNEL(dot)(const int16_t *samples, const int16_t *filter, int taps)
{
    CvbsSums sums = cvbs_sums_splat(0);

    /* Most are a block or two long, for which a compiler's own loop is all prologue. */
    for (int i = 0; i + CVBS_TAP_BLOCK <= taps; i += CVBS_TAP_BLOCK)
        sums = cvbs_sums_add_products(sums, cvbs_vec_load(samples + i), cvbs_vec_load(filter + i));
    return cvbs_sums_total(sums);
}

static CvbsTwoSums CVBS_KERNEL(dot_twice)(const int16_t *samples, const int16_t *filter, int taps)
{
    CvbsSums first = cvbs_sums_splat(0), second = first;
    int i = 0;

    do {
        first =
            cvbs_sums_add_products(first, cvbs_vec_load(samples + i), cvbs_vec_load(filter + i));
        second = cvbs_sums_add_products(second, cvbs_vec_load(samples + i + 1),
                                        cvbs_vec_load(filter + i));
    } while ((i += CVBS_TAP_BLOCK) < taps);
    return (CvbsTwoSums){cvbs_sums_total(first), cvbs_sums_total(second)};
}

static void CVBS_KERNEL(means)(float *means, const int16_t *samples, float origin,
                               const CvbsStretch *stretches, int count)
{
    static const int16_t ones[2 * CVBS_LANES] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

    for (int i = 0; i < count; i++) {
        const int16_t *at = samples + (int)(origin + stretches[i].from) + 1;
        int length = MAX((int)(stretches[i].length + 0.5F), 1), left = length;
        CvbsSums sums = cvbs_sums_splat(0);

        CVBS_ROLLED
        for (; left > 4 * CVBS_LANES; left -= 4 * CVBS_LANES) {
            CVBS_UNROLL
            for (int k = 0; k < 4; k++, at += CVBS_LANES)
                sums = cvbs_sums_add_products(sums, cvbs_vec_load(at), cvbs_vec_splat(1));
        }
        for (; left > CVBS_LANES; left -= CVBS_LANES, at += CVBS_LANES)
            sums = cvbs_sums_add_products(sums, cvbs_vec_load(at), cvbs_vec_splat(1));
        sums = cvbs_sums_add_products(sums, cvbs_vec_load(at),
                                      cvbs_vec_load(ones + CVBS_LANES - left));
        means[i] = (float)cvbs_sums_total(sums) / (float)length;
    }
}

static void CVBS_KERNEL(extremes)(const int16_t *samples, int count, CvbsExtremes *so_far)
{
    enum {
        CLIPPED = INT16_MAX - 255
    };
    int16_t least = so_far->least, most = so_far->most;
    uint16_t clipped = 0;

    for (int i = 0; i < count; i++) {
        least = MIN(least, samples[i]);
        most = MAX(most, samples[i]);
        clipped += (samples[i] >= CLIPPED) | (samples[i] < -CLIPPED);
    }
    *so_far = (CvbsExtremes){least, most, so_far->clipped + clipped};
}

static void CVBS_KERNEL(from_float)(int16_t *samples, const float *values, int count, float scale)
{
    for (int i = 0; i < count; i++) {
        float value = values[i] * scale;
        value = isnan(value) ? 0 : value;
        value = value < INT16_MAX ? value : INT16_MAX;
        value = value > INT16_MIN ? value : INT16_MIN;
        samples[i] = (int16_t)(int32_t)(value + copysignf(0.49F, value));
    }
}

const CvbsSampleKernels CVBS_KERNELS(cvbs_sample_kernels) = {
    CVBS_KERNEL(part),  CVBS_KERNEL(half_band), CVBS_KERNEL(dot),        CVBS_KERNEL(dot_twice),
    CVBS_KERNEL(means), CVBS_KERNEL(extremes),  CVBS_KERNEL(from_float),
};
