/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/resample_kernels.h"

#include <math.h>
#include <stdbool.h>

#include "core/field.h"
#include "dsp/simd_pairs.h"

#define LINE_PIXELS 864 /* near enough for both rasters */

#define INLINE static inline __attribute__((always_inline))

/* Fetches what the next row will need at this place: a cache line of pixels, and so many of
 * samples. */
INLINE void prefetch(int16_t *pixels, const int16_t *samples, const CvbsResampling *how, int lines)
{
    for (int i = 0; i < lines * CVBS_LINE_WORDS; i += CVBS_LINE_WORDS)
        __builtin_prefetch(samples + (how->step * LINE_PIXELS >> 32) + i);
    __builtin_prefetch(pixels + CVBS_STRIDE, 1);
}

#ifdef __AVX512VNNI__
#include <immintrin.h>

#define LANES 16
#define FRACTION_BITS 24 /* of a position within a block */
#define WITHIN_SEGMENT (1 << (FRACTION_BITS - CVBS_SEGMENT_BITS))

#define TAPS_PER_LOAD 8

/* Above this step, a block's samples do not fit in one register. */
#define LONGEST_NARROW_STEP (((31ULL - TAPS_PER_LOAD) << 32) / (LANES - 1))

/* The sums of one block would each wait for the last, so this many are made side by side. */
#define BLOCKS 2

/* So far may a step be from that of the runs: 1/1500 of a sample at either end of a block. */
#define RUN_LEEWAY ((1ULL << 32) / 1500 / (LANES / 2))

G_STATIC_ASSERT(LANES == CVBS_RUN_BLOCK);

/* Where a block's taps come from, and whether its samples take two registers. */
typedef struct {
    bool by_runs, wide;
} Way;

/* A pixel to a lane. */
typedef struct {
    const int16_t *samples;
    __m512i indices; /* of each pixel's first sample, in both words */
    __m512i near;
    __m512i sums[2]; /* of even and odd pairs of taps, or of the segments' middles and slopes */
    const int16_t (*taps)[2];    /* by runs */
    __m512i positions, segments; /* by segments */
} Block;

INLINE Block begin_run(const int16_t *samples, uint64_t position, const CvbsTapRuns *runs)
{
    size_t entry = runs->starts[(uint32_t)position >> (32 - CVBS_RUN_PHASE_BITS)];
    const int16_t(*taps)[2] = runs->taps + entry;

    __asm__("" : "+r"(taps)); /* or GCC keeps a pointer for each pair, and spills them */
    return (Block){
        .samples = samples + (position >> 32),
        .indices = _mm512_sub_epi16(_mm512_loadu_si512(runs->wholes + entry),
                                    _mm512_broadcastd_epi32(_mm_loadu_si32(runs->wholes + entry))),
        .taps = taps,
    };
}

INLINE Block begin_segments(const int16_t *samples, uint64_t position, __m512i steps)
{
    __m512i start = _mm512_set1_epi32((int)((uint32_t)position >> (32 - FRACTION_BITS)));
    __m512i positions = _mm512_add_epi32(start, steps);
    __m512i top_bytes =
        _mm512_set4_epi32((int)0x800f800f, (int)0x800b800b, (int)0x80078007, (int)0x80038003);

    return (Block){
        .samples = samples + (position >> 32),
        .indices = _mm512_shuffle_epi8(positions, top_bytes),
        .positions = positions,
        .segments = _mm512_srli_epi32(positions, FRACTION_BITS - CVBS_SEGMENT_BITS),
    };
}

INLINE void add_pair(Block *block, int pair, const CvbsResampling *how, Way way)
{
    int first = 2 * pair % TAPS_PER_LOAD;

    if (first == 0) {
        block->near = _mm512_loadu_si512(block->samples + 2 * pair);
        __asm__("" : "+v"(block->near)); /* or GCC loads them again for each pair */
    }
    __m512i indices =
        _mm512_add_epi16(block->indices, _mm512_set1_epi32(first | (first + 1) << 16));
    __m512i two =
        way.wide
            ? _mm512_permutex2var_epi16(block->near, indices,
                                        _mm512_loadu_si512(block->samples + 2 * pair - first + 32))
            : _mm512_permutexvar_epi16(indices, block->near);

    if (way.by_runs) {
        block->sums[pair % 2] = cvbs_dpwssd(
            block->sums[pair % 2], two, _mm512_loadu_si512(block->taps + pair * CVBS_RUN_ENTRIES));
        return;
    }
    block->sums[0] = cvbs_dpwssd(
        block->sums[0], two,
        _mm512_permutexvar_epi32(block->segments, _mm512_load_si512(how->pairs[pair].middle)));
    block->sums[1] = cvbs_dpwssd(
        block->sums[1], two,
        _mm512_permutexvar_epi32(block->segments, _mm512_load_si512(how->pairs[pair].slope)));
}

INLINE __m512 sums_of(const Block *block, Way way)
{
    if (way.by_runs)
        return _mm512_cvtepi32_ps(_mm512_add_epi32(block->sums[0], block->sums[1]));

    __m512 within = _mm512_cvtepi32_ps(
        _mm512_and_si512(block->positions, _mm512_set1_epi32(WITHIN_SEGMENT - 1)));
    __m512 reach = within * (1.0F / WITHIN_SEGMENT / CVBS_SLOPE_SCALE) - 0.5F / CVBS_SLOPE_SCALE;
    return _mm512_cvtepi32_ps(block->sums[0]) + _mm512_cvtepi32_ps(block->sums[1]) * reach;
}

#define LANE_NUMBERS _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)

/* Filters the next blocks, and moves the position on. */
INLINE void filter_blocks(__m512 *sums, const int16_t *samples, CvbsResampling *how, Way way)
{
    __m512i steps = _mm512_mullo_epi32(LANE_NUMBERS,
                                       _mm512_set1_epi32((int)(how->step >> (32 - FRACTION_BITS))));
    Block block[BLOCKS];

    CVBS_UNROLL
    for (int i = 0; i < BLOCKS; i++, how->position += LANES * how->step)
        block[i] = way.by_runs ? begin_run(samples, how->position, how->runs)
                               : begin_segments(samples, how->position, steps);
    CVBS_UNROLL
    for (int pair = 0; pair < how->taps / 2; pair++) {
        CVBS_UNROLL
        for (int i = 0; i < BLOCKS; i++)
            add_pair(&block[i], pair, how, way);
    }
    CVBS_UNROLL
    for (int i = 0; i < BLOCKS; i++)
        sums[i] = sums_of(&block[i], way);
}

/* The pixels of both blocks, in order. */
INLINE __m512i scale_blocks(const __m512 *sums, const CvbsResampling *how, __m512 *ramp)
{
    __m512i levels[BLOCKS];

    CVBS_UNROLL
    for (int i = 0; i < BLOCKS; i++) {
        levels[i] = _mm512_cvtps_epi32(sums[i] * (how->gain / CVBS_TAP_UNIT) + *ramp);
        *ramp -= LANES * how->gain * how->tilt;
    }
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                    _mm512_packs_epi32(levels[0], levels[1]));
}

/* Each round scales the sums of the last, which the CPU then need not wait for. */
INLINE void resample_line(int16_t *pixels, int count, const int16_t *samples, CvbsResampling how,
                          Way way)
{
    __m512 ramp = (_mm512_cvtepi32_ps(LANE_NUMBERS) * how.tilt + how.offset) * -how.gain;
    __m512 sums[BLOCKS];

    filter_blocks(sums, samples, &how, way);
    for (; count > BLOCKS * LANES; pixels += BLOCKS * LANES, count -= BLOCKS * LANES) {
        __m512 last[BLOCKS] = {sums[0], sums[1]};

        prefetch(pixels, samples + (how.position >> 32), &how, 2 + way.wide);
        filter_blocks(sums, samples, &how, way);
        _mm512_storeu_si512(pixels, scale_blocks(last, &how, &ramp));
    }
    int whole = (MAX(count, 0) + CVBS_PIXEL_BLOCK - 1) / CVBS_PIXEL_BLOCK * CVBS_PIXEL_BLOCK;
    _mm512_mask_storeu_epi16(pixels, _bzhi_u32(UINT32_MAX, whole), scale_blocks(sums, &how, &ramp));
}

INLINE void resample_with(int16_t *pixels, int count, const int16_t *samples,
                          const CvbsResampling *how, int taps)
{
    CvbsResampling fixed = *how;

    fixed.taps = taps;
    if (how->step > LONGEST_NARROW_STEP)
        resample_line(pixels, count, samples, fixed, (Way){.wide = true});
    else if (how->runs && how->step - how->runs->step + RUN_LEEWAY < 2 * RUN_LEEWAY)
        resample_line(pixels, count, samples, fixed, (Way){.by_runs = true});
    else
        resample_line(pixels, count, samples, fixed, (Way){0});
}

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
            prefetch(pixels + x, samples + (position >> 32), how, 1);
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
