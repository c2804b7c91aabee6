/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the past or the future has to say of a block, followed along its motion.
 *
 * The *partner* is a field whose carrier has turned against that of the *base*, which is mostly the
 * block's own field. If both show the same picture, they give chroma and luma exactly. Those must
 * then predict another field, the *check*, and the error of that prediction tells whether to
 * believe them. The *adjacent* field is the next one along, and only lends its 2D chroma.
 */
#pragma once

#include "comb/kept.h"
#include "dsp/cpu.h"

/* Chroma planes are U, then V. Errors and changes are sizes. */
typedef enum {
    CVBS_PROPOSED_CHROMA,
    CVBS_PROPOSED_ADJACENT = CVBS_PROPOSED_CHROMA + 2,
    CVBS_PROPOSED_CHECK_ERROR = CVBS_PROPOSED_ADJACENT + 2,
    CVBS_PROPOSED_PARTNER_CHROMA_CHANGE,
    CVBS_PROPOSED_PARTNER_LUMA_CHANGE,
    CVBS_PROPOSED_CHECK_LUMA_CHANGE,
    CVBS_PROPOSED_ADJACENT_LUMA_CHANGE,
    CVBS_PROPOSED_PLANES,
} CvbsProposedPlane;

/* A row of blocks, which may begin up to a block before the strips. */
#define CVBS_MOST_COMB_BLOCKS (CVBS_MAX_SITES + 1)
typedef CvbsVec CvbsProposedRow[CVBS_PROPOSED_PLANES][CVBS_MOST_COMB_BLOCKS];

/* Where a block lies among a field's kept sites. */
typedef struct {
    const int16_t *row; /* site 0 of the first plane in its first row; NULL if there is none */
    int x;              /* in fractions of a site */
} CvbsKeptBlock;

/* For one row, in Q15. */
typedef struct {
    int16_t cotangent;      /* luma in the partner is turned by -p: this is cot(p / 2) / 4 */
    int16_t to_check[2][2]; /* the matrix that takes the base's luma to the check's */
} CvbsTurns;

/* In 1024ths of an octave: how much larger a solution's error may be than the signs of it. */
#define CVBS_NO_DOUBT (-16 * 1024)

typedef struct {
    CvbsKeptBlock partner, third;
    bool third_is_base; /* and the block is the check; else it is the other way round */
    int16_t doubt;
    CvbsTurns turns[CVBS_BLOCK_ROWS];
} CvbsSolved;

typedef struct {
    CvbsKeptBlock upper;
    int down; /* from there, in fractions of a row */
} CvbsAdjacent;

typedef struct {
    CvbsSolved solved;
    CvbsAdjacent adjacent;
} CvbsSide;

typedef struct {
    /* Writes block `n` of CVBS_BLOCK_ROWS rows. `own` is the block itself. */
    void (*propose)(CvbsProposedRow *rows, int n, const int16_t *own, const CvbsSide *side,
                    const CvbsBlockTaps *taps, int sites);
} CvbsFollowKernels;

CVBS_DECLARE_KERNELS(CvbsFollowKernels, cvbs_follow_kernels)
