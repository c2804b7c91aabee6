/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Moves eight sites of every strip between a plain row and vectors. */
#pragma once

#include "comb/strips.h"

#define CVBS_TRANSPOSED_SITES 8

#ifdef __AVX512BW__
/* Their even columns and their odd ones. */
CVBS_INLINE void cvbs_gather_columns(CvbsVec *even, CvbsVec *odd, const int16_t *row, int sites)
{
    CvbsTwin rows[8];

    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        rows[i] = cvbs_twin_of(cvbs_vec_load(row + 2 * sites * i),
                               cvbs_vec_load(row + 2 * sites * (i + 8)));
    cvbs_twins_transpose(rows);
    CVBS_UNROLL
    for (int i = 0; i < 4; i++) {
        int column = i / 2 * 4 + i % 2;
        __m512i first = CVBS_ZMM(rows[column]), second = CVBS_ZMM(rows[column + 2]);
        CvbsVec *to = (i % 2 ? odd : even) + column / 2;
        _mm512_storeu_si512(to, _mm512_shuffle_i64x2(first, second, 0x88));
        _mm512_storeu_si512(to + 4, _mm512_shuffle_i64x2(first, second, 0xdd));
    }
}

/* Here each twin is two sites. */
CVBS_INLINE void cvbs_scatter_columns(int16_t *row, int sites, const CvbsTwin even[4],
                                      const CvbsTwin odd[4])
{
    const __m512i firsts = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
    const __m512i seconds = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
    CvbsTwin rows[8];

    CVBS_UNROLL
    for (int column = 0; column < 8; column++) {
        const CvbsTwin *from = (column % 2 ? odd : even) + column / 4;
        rows[column] = (CvbsTwin)_mm512_permutex2var_epi64(
            CVBS_ZMM(from[0]), column & 2 ? seconds : firsts, CVBS_ZMM(from[2]));
    }
    cvbs_twins_transpose(rows);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++) {
        cvbs_vec_store(row + 2 * sites * i, cvbs_twin_first(rows[i]));
        cvbs_vec_store(row + 2 * sites * (i + 8), cvbs_twin_second(rows[i]));
    }
}

CVBS_INLINE void cvbs_scatter_chroma(int16_t *u, int16_t *v, int sites, const CvbsChroma *chroma)
{
    CvbsTwin rows[8];

    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        rows[i] = cvbs_twin_load(chroma + i);
    cvbs_twins_transpose(rows);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++, u += sites, v += sites) {
        __m512i row = CVBS_ZMM(rows[i]);
        _mm_storeu_si128((void *)u, _mm512_castsi512_si128(row));
        _mm_storeu_si128((void *)(u + 8 * sites), _mm512_extracti32x4_epi32(row, 1));
        _mm_storeu_si128((void *)v, _mm512_extracti32x4_epi32(row, 2));
        _mm_storeu_si128((void *)(v + 8 * sites), _mm512_extracti32x4_epi32(row, 3));
    }
}

CVBS_INLINE void cvbs_gather_chroma(CvbsChroma *chroma, const int16_t *u, const int16_t *v,
                                    int sites)
{
    CvbsTwin rows[8];

    CVBS_UNROLL
    for (int i = 0; i < 8; i++, u += sites, v += sites) {
        __m512i row = _mm512_castsi256_si512(
            _mm256_loadu2_m128i((const void *)(u + 8 * sites), (const void *)u));
        row = _mm512_inserti32x4(row, _mm_loadu_si128((const void *)v), 2);
        rows[i] =
            (CvbsTwin)_mm512_inserti32x4(row, _mm_loadu_si128((const void *)(v + 8 * sites)), 3);
    }
    cvbs_twins_transpose(rows);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        cvbs_twin_store(chroma + i, rows[i]);
}
#else
CVBS_INLINE void cvbs_gather_columns(CvbsVec *even, CvbsVec *odd, const int16_t *row, int sites)
{
    CVBS_UNROLL
    for (int n = 0; n < CVBS_TRANSPOSED_SITES; n += 4) {
        CvbsVec block[8];
        cvbs_vec_gather8(block, row + 2 * n, 2 * sites);
        CVBS_UNROLL
        for (int i = 0; i < 4; i++) {
            even[n + i] = block[2 * i];
            odd[n + i] = block[2 * i + 1];
        }
    }
}

CVBS_INLINE void cvbs_scatter_columns(int16_t *row, int sites, const CvbsTwin even[4],
                                      const CvbsTwin odd[4])
{
    CVBS_UNROLL
    for (int i = 0; i < 4; i += 2) {
        const CvbsVec block[] = {even[i].first,      odd[i].first,      even[i].second,
                                 odd[i].second,      even[i + 1].first, odd[i + 1].first,
                                 even[i + 1].second, odd[i + 1].second};
        cvbs_vec_scatter8(row + 4 * i, 2 * sites, block);
    }
}

CVBS_INLINE void cvbs_scatter_chroma(int16_t *u, int16_t *v, int sites, const CvbsChroma *chroma)
{
    CvbsVec block[8];

    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        block[i] = chroma[i].u;
    cvbs_vec_scatter8(u, sites, block);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        block[i] = chroma[i].v;
    cvbs_vec_scatter8(v, sites, block);
}

CVBS_INLINE void cvbs_gather_chroma(CvbsChroma *chroma, const int16_t *u, const int16_t *v,
                                    int sites)
{
    CvbsVec block[8];

    cvbs_vec_gather8(block, u, sites);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        chroma[i].u = block[i];
    cvbs_vec_gather8(block, v, sites);
    CVBS_UNROLL
    for (int i = 0; i < 8; i++)
        chroma[i].v = block[i];
}
#endif
