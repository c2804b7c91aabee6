/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Two CvbsVecs that are worked on alike: one register with AVX-512, and a plain pair elsewhere.
 * Every level gives the same bits. In memory a twin is its two vectors, best aligned to a cache
 * line.
 */
#pragma once

#include "dsp/simd.h"

#define CVBS_TWIN_LANES (2 * CVBS_LANES)
#define CVBS_TWIN_ALIGNED _Alignas(64)

#ifdef __AVX512BW__
typedef int16_t CvbsTwin __attribute__((vector_size(64)));
#define CVBS_TWIN_PICK(pair, avx512) return (CvbsTwin)(avx512)
#define CVBS_ZMM(twin) ((__m512i)(twin))
#define CVBS_YMM(vec) ((__m256i)(vec).part[0])

CVBS_INLINE CvbsVec cvbs_twin_first(CvbsTwin a)
{
    return (CvbsVec){{(CvbsPart)_mm512_castsi512_si256(CVBS_ZMM(a))}};
}

CVBS_INLINE CvbsVec cvbs_twin_second(CvbsTwin a)
{
    return (CvbsVec){{(CvbsPart)_mm512_extracti64x4_epi64(CVBS_ZMM(a), 1)}};
}

CVBS_INLINE CvbsTwin cvbs_twin_of(CvbsVec first, CvbsVec second)
{
    return (CvbsTwin)_mm512_inserti64x4(_mm512_castsi256_si512(CVBS_YMM(first)), CVBS_YMM(second),
                                        1);
}

CVBS_INLINE void cvbs_twin_store(void *to, CvbsTwin a)
{
    _mm512_storeu_si512(to, CVBS_ZMM(a));
}
#else
typedef struct {
    CvbsVec first, second;
} CvbsTwin;
#define CVBS_TWIN_PICK(pair, avx512) return pair

static inline CvbsVec cvbs_twin_first(CvbsTwin a)
{
    return a.first;
}

static inline CvbsVec cvbs_twin_second(CvbsTwin a)
{
    return a.second;
}

CVBS_INLINE CvbsTwin cvbs_twin_of(CvbsVec first, CvbsVec second)
{
    return (CvbsTwin){first, second};
}

CVBS_INLINE void cvbs_twin_store(void *to, CvbsTwin a)
{
    cvbs_vec_store(to, a.first);
    cvbs_vec_store((int16_t *)to + CVBS_LANES, a.second);
}
#endif

CVBS_INLINE CvbsTwin cvbs_twin_load(const void *from)
{
    CVBS_TWIN_PICK(
        cvbs_twin_of(cvbs_vec_load(from), cvbs_vec_load((const int16_t *)from + CVBS_LANES)),
        _mm512_loadu_si512(from));
}

/* The same vector twice. */
CVBS_INLINE CvbsTwin cvbs_twin_repeat(const CvbsVec *from)
{
    CVBS_TWIN_PICK(cvbs_twin_of(*from, *from), _mm512_broadcast_i64x4(CVBS_YMM(*from)));
}

CVBS_INLINE CvbsTwin cvbs_twin_splat(int16_t x)
{
    CVBS_TWIN_PICK(cvbs_twin_of(cvbs_vec_splat(x), cvbs_vec_splat(x)), _mm512_set1_epi16(x));
}

/* Splats `at[0]` and `at[1]`. */
CVBS_INLINE CvbsTwin cvbs_twin_splat_two(const int16_t *at)
{
    CVBS_TWIN_PICK(cvbs_twin_of(cvbs_vec_splat(at[0]), cvbs_vec_splat(at[1])),
                   _mm512_shuffle_epi8(
                       _mm512_broadcastd_epi32(_mm_loadu_si32(at)),
                       CVBS_ZMM(cvbs_twin_of(cvbs_vec_splat(0x0100), cvbs_vec_splat(0x0302)))));
}

/* The first vectors of both, the second vectors of both, and one twin's vectors exchanged. */
CVBS_INLINE CvbsTwin cvbs_twin_firsts(CvbsTwin a, CvbsTwin b)
{
    CVBS_TWIN_PICK(cvbs_twin_of(a.first, b.first),
                   _mm512_shuffle_i64x2(CVBS_ZMM(a), CVBS_ZMM(b), 0x44));
}

CVBS_INLINE CvbsTwin cvbs_twin_seconds(CvbsTwin a, CvbsTwin b)
{
    CVBS_TWIN_PICK(cvbs_twin_of(a.second, b.second),
                   _mm512_shuffle_i64x2(CVBS_ZMM(a), CVBS_ZMM(b), 0xee));
}

/* As a complex number, times -j: the second vector, then the first one negated. */
CVBS_INLINE CvbsTwin cvbs_twin_turn(CvbsTwin a)
{
    CVBS_TWIN_PICK(cvbs_twin_of(a.second, cvbs_vec_sub(cvbs_vec_splat(0), a.first)),
                   _mm512_shuffle_i64x2(CVBS_ZMM(a), CVBS_ZMM(-a), 0x4e));
}

/* Each does what its namesake in simd.h does. */
#define CVBS_TWIN_BINARY(name, avx512)                                                             \
    CVBS_INLINE CvbsTwin cvbs_twin_##name(CvbsTwin a, CvbsTwin b)                                  \
    {                                                                                              \
        CVBS_TWIN_PICK(                                                                            \
            cvbs_twin_of(cvbs_vec_##name(a.first, b.first), cvbs_vec_##name(a.second, b.second)),  \
            _mm512_##avx512(CVBS_ZMM(a), CVBS_ZMM(b)));                                            \
    }
#define CVBS_TWIN_SHIFT(name, avx512)                                                              \
    CVBS_INLINE CvbsTwin cvbs_twin_##name(CvbsTwin a, int bits)                                    \
    {                                                                                              \
        CVBS_TWIN_PICK(                                                                            \
            cvbs_twin_of(cvbs_vec_##name(a.first, bits), cvbs_vec_##name(a.second, bits)),         \
            _mm512_##avx512(CVBS_ZMM(a), bits));                                                   \
    }

CVBS_TWIN_BINARY(add, add_epi16)
CVBS_TWIN_BINARY(sub, sub_epi16)
CVBS_TWIN_BINARY(add_saturating, adds_epi16)
CVBS_TWIN_BINARY(sub_saturating, subs_epi16)
CVBS_TWIN_BINARY(min, min_epi16)
CVBS_TWIN_BINARY(max, max_epi16)
CVBS_TWIN_BINARY(mul, mulhrs_epi16)
CVBS_TWIN_BINARY(add_unsigned, adds_epu16)
CVBS_TWIN_BINARY(mean_unsigned, avg_epu16)
CVBS_TWIN_SHIFT(shift_down, srai_epi16)
CVBS_TWIN_SHIFT(shift_up, slli_epi16)

CVBS_INLINE CvbsTwin cvbs_twin_scale(CvbsTwin a, int16_t q15)
{
    return cvbs_twin_mul(a, cvbs_twin_splat(q15));
}

CVBS_INLINE CvbsTwin cvbs_twin_abs(CvbsTwin a)
{
    CVBS_TWIN_PICK(cvbs_twin_of(cvbs_vec_abs(a.first), cvbs_vec_abs(a.second)),
                   _mm512_abs_epi16(CVBS_ZMM(a)));
}

#define CVBS_LOG_AVX512(unpack)                                                                    \
    _mm512_sub_epi32(_mm512_srli_epi32((__m512i)_mm512_cvtepi32_ps(                                \
                                           _mm512_##unpack(CVBS_ZMM(a), _mm512_setzero_si512())),  \
                                       13),                                                        \
                     _mm512_set1_epi32(127 << 10))

CVBS_INLINE CvbsTwin cvbs_twin_log2(CvbsTwin a)
{
    CVBS_TWIN_PICK(
        cvbs_twin_of(cvbs_vec_log2(a.first), cvbs_vec_log2(a.second)),
        _mm512_packs_epi32(CVBS_LOG_AVX512(unpacklo_epi16), CVBS_LOG_AVX512(unpackhi_epi16)));
}

/* Transposes each of the four blocks of 8 by 8 that lie side by side in these. */
CVBS_INLINE void cvbs_twins_transpose(CvbsTwin rows[8])
{
#if defined(__AVX512BW__)
    CVBS_UNROLL
    for (int round = 0; round < 3; round++) {
        CvbsTwin old[8] = {rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7]};
        CVBS_UNROLL
        for (int i = 0; i < 4; i++) {
            rows[2 * i] = (CvbsTwin)_mm512_unpacklo_epi16(CVBS_ZMM(old[i]), CVBS_ZMM(old[i + 4]));
            rows[2 * i + 1] =
                (CvbsTwin)_mm512_unpackhi_epi16(CVBS_ZMM(old[i]), CVBS_ZMM(old[i + 4]));
        }
    }
#elif defined(CVBS_PLAIN_LANES)
    int16_t old[8][CVBS_TWIN_LANES];

    for (int i = 0; i < 8; i++)
        cvbs_twin_store(old[i], rows[i]);
    for (int i = 0; i < 8; i++) {
        for (int lane = 0; lane < CVBS_LANES; lane++) {
            rows[i].first.part[lane] = old[lane % 8][lane / 8 * 8 + i];
            rows[i].second.part[lane] = old[lane % 8][CVBS_LANES + lane / 8 * 8 + i];
        }
    }
#else
    CVBS_UNROLL
    for (int p = 0; p < 2 * CVBS_PARTS; p++) {
        CvbsRegister parts[8];
        CVBS_UNROLL
        for (int i = 0; i < 8; i++)
            parts[i] = (CvbsRegister)(p % 2 ? &rows[i].second : &rows[i].first)->part[p / 2];
        cvbs_registers_transpose(parts);
        CVBS_UNROLL
        for (int i = 0; i < 8; i++)
            (p % 2 ? &rows[i].second : &rows[i].first)->part[p / 2] = (CvbsPart)parts[i];
    }
#endif
}

/* Stores the two vectors apart. */
CVBS_INLINE void cvbs_twin_part(CvbsVec *first, CvbsVec *second, CvbsTwin a)
{
    *first = cvbs_twin_first(a);
    *second = cvbs_twin_second(a);
}
