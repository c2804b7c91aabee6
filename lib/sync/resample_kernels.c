/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/resample_kernels.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

#ifdef __AVX512VNNI__
#include "sync/resample_avx512.h"
#else
/*
 * Each other level gives `Sums`, partial sums of a filter's products; `products`, which makes them;
 * and `finish`, which turns a block of them into pixels.
 */
#if defined(__AVX2__) && !defined(CVBS_LEVEL_SCALAR)
#include <immintrin.h>

typedef __m256i Sums;

INLINE Sums products(const int16_t *samples, const int16_t *filter, int taps)
{
    Sums sums = _mm256_setzero_si256();
    for (int i = 0; i < taps; i += 16)
        sums = _mm256_add_epi32(sums,
                                _mm256_madd_epi16(_mm256_loadu_si256((const void *)(samples + i)),
                                                  _mm256_load_si256((const void *)(filter + i))));
    return sums;
}

/* Blends are cheaper than the shuffles that a horizontal add is made of. */
INLINE Sums fold_pairs(Sums a, Sums b)
{
    return _mm256_add_epi32(_mm256_blend_epi32(a, b, 0xaa),
                            _mm256_shuffle_epi32(_mm256_blend_epi32(b, a, 0xaa), 0xb1));
}

INLINE Sums fold_quads(Sums a, Sums b)
{
    return _mm256_add_epi32(_mm256_blend_epi32(a, b, 0xcc), _mm256_alignr_epi8(b, a, 8));
}

INLINE void finish(int16_t *pixels, const Sums *sums, float gain, float bias, float tilt)
{
    Sums low = fold_quads(fold_pairs(sums[0], sums[1]), fold_pairs(sums[2], sums[3]));
    Sums high = fold_quads(fold_pairs(sums[4], sums[5]), fold_pairs(sums[6], sums[7]));
    Sums totals = _mm256_add_epi32(_mm256_blend_epi32(low, high, 0xf0),
                                   _mm256_permute2x128_si256(low, high, 0x21));
    __m256 ramp = _mm256_setr_ps(0, 1, 2, 3, 4, 5, 6, 7) * tilt + bias;
    __m256i levels = _mm256_cvtps_epi32(_mm256_cvtepi32_ps(totals) * gain + ramp);
    _mm_storeu_si128((void *)pixels, _mm_packs_epi32(_mm256_castsi256_si128(levels),
                                                     _mm256_extracti128_si256(levels, 1)));
}

#elif defined(__SSE2__) && !defined(CVBS_LEVEL_SCALAR)
#include <emmintrin.h>

typedef __m128i Sums;

INLINE Sums products(const int16_t *samples, const int16_t *filter, int taps)
{
    Sums sums = _mm_setzero_si128();
    for (int i = 0; i < taps; i += 8)
        sums = _mm_add_epi32(sums, _mm_madd_epi16(_mm_loadu_si128((const void *)(samples + i)),
                                                  _mm_load_si128((const void *)(filter + i))));
    return sums;
}

INLINE __m128i four_levels(const Sums *sums, float gain, float bias, float tilt)
{
    Sums ab =
        _mm_add_epi32(_mm_unpacklo_epi32(sums[0], sums[1]), _mm_unpackhi_epi32(sums[0], sums[1]));
    Sums cd =
        _mm_add_epi32(_mm_unpacklo_epi32(sums[2], sums[3]), _mm_unpackhi_epi32(sums[2], sums[3]));
    Sums totals = _mm_add_epi32(_mm_unpacklo_epi64(ab, cd), _mm_unpackhi_epi64(ab, cd));
    return _mm_cvtps_epi32(_mm_cvtepi32_ps(totals) * gain +
                           (_mm_setr_ps(0, 1, 2, 3) * tilt + bias));
}

INLINE void finish(int16_t *pixels, const Sums *sums, float gain, float bias, float tilt)
{
    _mm_storeu_si128((void *)pixels,
                     _mm_packs_epi32(four_levels(sums, gain, bias, tilt),
                                     four_levels(sums + 4, gain, bias + 4 * tilt, tilt)));
}

#elif defined(__aarch64__) && !defined(CVBS_LEVEL_SCALAR)
#include <arm_neon.h>

typedef int32x4_t Sums;

INLINE Sums products(const int16_t *samples, const int16_t *filter, int taps)
{
    Sums sums = vdupq_n_s32(0);
    for (int i = 0; i < taps; i += 8) {
        int16x8_t a = vld1q_s16(samples + i), b = vld1q_s16(filter + i);
        sums = vmlal_high_s16(vmlal_s16(sums, vget_low_s16(a), vget_low_s16(b)), a, b);
    }
    return sums;
}

INLINE void finish(int16_t *pixels, const Sums *sums, float gain, float bias, float tilt)
{
    for (int i = 0; i < CVBS_PIXEL_BLOCK; i += 4) {
        Sums totals =
            vpaddq_s32(vpaddq_s32(sums[i], sums[i + 1]), vpaddq_s32(sums[i + 2], sums[i + 3]));
        float32x4_t ramp = (float32x4_t){i, i + 1, i + 2, i + 3} * tilt + bias;
        vst1_s16(pixels + i, vqmovn_s32(vcvtnq_s32_f32(vcvtq_f32_s32(totals) * gain + ramp)));
    }
}

#else
typedef int32_t Sums;

INLINE Sums products(const int16_t *samples, const int16_t *filter, int taps)
{
    Sums sum = 0;
    for (int i = 0; i < taps; i++)
        sum += samples[i] * filter[i];
    return sum;
}

INLINE void finish(int16_t *pixels, const Sums *sums, float gain, float bias, float tilt)
{
    for (int i = 0; i < CVBS_PIXEL_BLOCK; i++) {
        long level = lrintf(sums[i] * gain + (i * tilt + bias));
        pixels[i] = CLAMP(level, INT16_MIN, INT16_MAX);
    }
}
#endif

INLINE void resample_with(int16_t *pixels, int count, const int16_t *samples,
                          const CvbsResampling *how, int taps)
{
    const int16_t *filters = how->filters;
    uint64_t position = how->position, step = how->step;
    float gain = how->gain / CVBS_TAP_UNIT, bias = -how->gain * how->offset,
          tilt = -how->gain * how->tilt;

    /* Addresses set the pace, and on x86 only a shift by a variable needs no copy first. */
    int to_sample = 32, to_filter = 32 - CVBS_PHASE_BITS - __builtin_ctz(taps);
    __asm__("" : "+r"(to_sample), "+r"(to_filter));

    for (int x = 0; x < count; x += CVBS_PIXEL_BLOCK) {
        Sums sums[CVBS_PIXEL_BLOCK];
        if (x % CVBS_LINE_WORDS == 0)
            cvbs_resample_prefetch(pixels + x, samples + (position >> 32), how, 1);
#pragma GCC unroll 8
        for (int i = 0; i < CVBS_PIXEL_BLOCK; i++, position += step) {
            size_t filter = position >> to_filter & ((1 << CVBS_PHASE_BITS) - 1) * taps;
            sums[i] = products(samples + (position >> to_sample), filters + filter, taps);
        }
        finish(pixels + x, sums, gain, bias + x * tilt, tilt);
    }
}
#endif

static void CVBS_KERNEL(resample)(int16_t *pixels, int count, const int16_t *samples,
                                  const CvbsResampling *how)
{
    /* Constants let the compiler unroll. */
    if (how->taps == CVBS_TAP_BLOCK)
        resample_with(pixels, count, samples, how, CVBS_TAP_BLOCK);
    else
        resample_with(pixels, count, samples, how, 2 * CVBS_TAP_BLOCK);
}

const CvbsResampleKernels CVBS_KERNELS(cvbs_resample_kernels) = {CVBS_KERNEL(resample)};
