/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of resample_kernels.c for AVX-512, whose permutes can give each lane its own pixel. */
#pragma once

#include <stdbool.h>

#include "dsp/simd_pairs.h"
#include "sync/resample_kernels.h"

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

CVBS_INLINE Block begin_run(const int16_t *samples, uint64_t position, const CvbsTapRuns *runs)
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

CVBS_INLINE Block begin_segments(const int16_t *samples, uint64_t position, __m512i steps)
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

CVBS_INLINE void add_pair(Block *block, int pair, const CvbsResampling *how, Way way)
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

CVBS_INLINE __m512 sums_of(const Block *block, Way way)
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
CVBS_INLINE void filter_blocks(__m512 *sums, const int16_t *samples, CvbsResampling *how, Way way)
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
CVBS_INLINE __m512i scale_blocks(const __m512 *sums, const CvbsResampling *how, __m512 *ramp)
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
CVBS_INLINE void resample_line(int16_t *pixels, int count, const int16_t *samples,
                               CvbsResampling how, Way way)
{
    __m512 ramp = (_mm512_cvtepi32_ps(LANE_NUMBERS) * how.tilt + how.offset) * -how.gain;
    __m512 sums[BLOCKS];

    filter_blocks(sums, samples, &how, way);
    for (; count > BLOCKS * LANES; pixels += BLOCKS * LANES, count -= BLOCKS * LANES) {
        __m512 last[BLOCKS] = {sums[0], sums[1]};

        cvbs_resample_prefetch(pixels, samples + (how.position >> 32), &how, 2 + way.wide);
        filter_blocks(sums, samples, &how, way);
        _mm512_storeu_si512(pixels, scale_blocks(last, &how, &ramp));
    }
    int whole = (MAX(count, 0) + CVBS_PIXEL_BLOCK - 1) / CVBS_PIXEL_BLOCK * CVBS_PIXEL_BLOCK;
    _mm512_mask_storeu_epi16(pixels, _bzhi_u32(UINT32_MAX, whole), scale_blocks(sums, &how, &ramp));
}

CVBS_INLINE void resample_with(int16_t *pixels, int count, const int16_t *samples,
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
