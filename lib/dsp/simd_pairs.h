/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Weighted sums in 32 bits, over signals that come two to a twin. On x86 the two are interleaved,
 * since one instruction multiplies neighbours and adds them; so only operations that work lane by
 * lane suit such pairs. Every level gives the same bits. Sums must not overflow.
 */
#pragma once

#include <string.h>

#include "dsp/simd_twin.h"

#ifdef __AVX512VNNI__
typedef int32_t CvbsTwinSums __attribute__((vector_size(64)));

/* With the intrinsic, GCC 12 copies each sum to another register and back. */
CVBS_INLINE __m512i cvbs_dpwssd(__m512i sums, __m512i a, __m512i b)
{
    __asm__("vpdpwssd %2, %1, %0" : "+v"(sums) : "v"(a), "vm"(b));
    return sums;
}

CVBS_INLINE CvbsTwin cvbs_pairs_of(CvbsVec a, CvbsVec b)
{
    const CvbsTwin order = {0, 32, 1, 33, 2,  34, 3,  35, 4,  36, 5,  37, 6,  38, 7,  39,
                            8, 40, 9, 41, 10, 42, 11, 43, 12, 44, 13, 45, 14, 46, 15, 47};
    return (CvbsTwin)_mm512_permutex2var_epi16(_mm512_castsi256_si512(CVBS_YMM(a)), CVBS_ZMM(order),
                                               _mm512_castsi256_si512(CVBS_YMM(b)));
}

/* The plain twin: the first of each pair, then the second. */
CVBS_INLINE CvbsTwin cvbs_pairs_apart(CvbsTwin pairs)
{
    const CvbsTwin order = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30,
                            1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31};
    return (CvbsTwin)_mm512_permutexvar_epi16(CVBS_ZMM(order), CVBS_ZMM(pairs));
}

CVBS_INLINE CvbsTwinSums cvbs_twin_sums_splat(int32_t x)
{
    return (CvbsTwinSums)_mm512_set1_epi32(x);
}

/* Adds each pair's products with `weights[0]` and `weights[1]` to its sum. */
CVBS_INLINE CvbsTwinSums cvbs_pairs_weigh(CvbsTwinSums sums, CvbsTwin pairs, const int16_t *weights)
{
    return (CvbsTwinSums)cvbs_dpwssd((__m512i)sums, CVBS_ZMM(pairs),
                                     _mm512_broadcastd_epi32(_mm_loadu_si32(weights)));
}

/* The pairs of these, shifted down and saturated. */
CVBS_INLINE CvbsTwin cvbs_pairs_narrow(CvbsTwinSums a, CvbsTwinSums b, int bits)
{
    __m512i order = _mm512_set4_epi32(0x0f0e0706, 0x0d0c0504, 0x0b0a0302, 0x09080100);
    return (CvbsTwin)_mm512_shuffle_epi8(
        _mm512_packs_epi32((__m512i)(a >> bits), (__m512i)(b >> bits)), order);
}

#elif defined(__SSE2__) && !defined(CVBS_LEVEL_SCALAR)
#include "dsp/simd_sums.h"

typedef struct {
    CvbsSums first, second;
} CvbsTwinSums;

CVBS_BINARY(unpack_low, , CVBS_MM(unpacklo_epi16)(a, b), )
CVBS_BINARY(unpack_high, , CVBS_MM(unpackhi_epi16)(a, b), )
CVBS_BINARY(pack_evens, , CVBS_EVENS_X86(a, b), )
CVBS_BINARY(pack_odds, ,
            CVBS_MM(packs_epi32)(CVBS_MM(srai_epi32)(a, 16), CVBS_MM(srai_epi32)(b, 16)), )

CVBS_INLINE CvbsTwin cvbs_pairs_of(CvbsVec a, CvbsVec b)
{
    return cvbs_twin_of(cvbs_vec_unpack_low(a, b), cvbs_vec_unpack_high(a, b));
}

CVBS_INLINE CvbsTwin cvbs_pairs_apart(CvbsTwin pairs)
{
    return cvbs_twin_of(cvbs_vec_pack_evens(pairs.first, pairs.second),
                        cvbs_vec_pack_odds(pairs.first, pairs.second));
}

CVBS_INLINE CvbsTwinSums cvbs_twin_sums_splat(int32_t x)
{
    return (CvbsTwinSums){cvbs_sums_splat(x), cvbs_sums_splat(x)};
}

CVBS_INLINE CvbsVec cvbs_vec_splat_pair(const int16_t *pair)
{
    int32_t both;

    memcpy(&both, pair, sizeof both);
    CVBS_RETURN_PARTS(CVBS_MM(set1_epi32)(both));
}

CVBS_INLINE CvbsTwinSums cvbs_pairs_weigh(CvbsTwinSums sums, CvbsTwin pairs, const int16_t *weights)
{
    return (CvbsTwinSums){
        cvbs_sums_add_products(sums.first, pairs.first, cvbs_vec_splat_pair(weights)),
        cvbs_sums_add_products(sums.second, pairs.second, cvbs_vec_splat_pair(weights))};
}

CVBS_INLINE CvbsTwin cvbs_pairs_narrow(CvbsTwinSums a, CvbsTwinSums b, int bits)
{
    return cvbs_twin_of(cvbs_sums_narrow(a.first, b.first, bits),
                        cvbs_sums_narrow(a.second, b.second, bits));
}

#else
#ifdef CVBS_PLAIN_LANES
typedef int32_t CvbsWidePart;
#else
typedef int32x4_t CvbsWidePart;
#endif

typedef struct {
    CvbsWidePart part[CVBS_LANES * sizeof(int32_t) / sizeof(CvbsWidePart)];
} CvbsTwinSums;

CVBS_INLINE CvbsTwin cvbs_pairs_of(CvbsVec a, CvbsVec b)
{
    return cvbs_twin_of(a, b);
}

CVBS_INLINE CvbsTwin cvbs_pairs_apart(CvbsTwin pairs)
{
    return pairs;
}

CVBS_INLINE CvbsTwinSums cvbs_twin_sums_splat(int32_t x)
{
    CvbsTwinSums sums;

    CVBS_UNROLL
    for (size_t i = 0; i < G_N_ELEMENTS(sums.part); i++)
        sums.part[i] = CVBS_PICK(x, , vdupq_n_s32(x));
    return sums;
}

CVBS_INLINE CvbsTwinSums cvbs_twin_sums_add(CvbsTwinSums sums, CvbsVec a, int16_t weight)
{
    CVBS_UNROLL
    for (size_t i = 0; i < G_N_ELEMENTS(sums.part); i++)
        sums.part[i] =
            CVBS_PICK(sums.part[i] + a.part[i] * weight, ,
                      i % 2 ? vmlal_high_n_s16(sums.part[i], a.part[i / 2], weight)
                            : vmlal_n_s16(sums.part[i], vget_low_s16(a.part[i / 2]), weight));
    return sums;
}

CVBS_INLINE CvbsTwinSums cvbs_pairs_weigh(CvbsTwinSums sums, CvbsTwin pairs, const int16_t *weights)
{
    return cvbs_twin_sums_add(cvbs_twin_sums_add(sums, pairs.first, weights[0]), pairs.second,
                              weights[1]);
}

CVBS_INLINE CvbsVec cvbs_twin_sums_narrow(CvbsTwinSums sums, int bits)
{
    CVBS_RETURN_PARTS(CVBS_PICK(
        CLAMP(sums.part[i] >> bits, INT16_MIN, INT16_MAX), ,
        vqmovn_high_s32(vqmovn_s32(sums.part[2 * i] >> bits), sums.part[2 * i + 1] >> bits)));
}

CVBS_INLINE CvbsTwin cvbs_pairs_narrow(CvbsTwinSums a, CvbsTwinSums b, int bits)
{
    return cvbs_twin_of(cvbs_twin_sums_narrow(a, bits), cvbs_twin_sums_narrow(b, bits));
}
#endif
