/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "comb/follow.h"

/* The error and the changes of a field that is missing. */
#define UNLIKE (CVBS_WHITE / 4)

#define AHEAD (6 * CVBS_LANES) /* sites that are prefetched */

typedef struct {
    CvbsProposedRow *rows;
    int n, pitch;
    const int16_t *own;
    const CvbsBlockTaps *taps;
} Task;

CVBS_INLINE CvbsVec own_at(const Task *task, int plane, int row)
{
    return cvbs_vec_load(task->own + (row * CVBS_KEPT_PLANES + plane) * task->pitch);
}

CVBS_INLINE CvbsChroma own_chroma(const Task *task, int plane, int row)
{
    return (CvbsChroma){own_at(task, plane, row), own_at(task, plane + 1, row)};
}

CVBS_INLINE void put(const Task *task, int plane, int row, CvbsVec value)
{
    task->rows[row][plane][task->n] = value;
}

CVBS_INLINE void put_luma_change(const Task *task, int plane, int row, CvbsTwin luma)
{
    put(task, plane, row,
        cvbs_vec_abs(cvbs_vec_sub(cvbs_twin_first(luma), own_at(task, CVBS_KEPT_LUMA, row))));
}

/*
 * Blocks are read down their rows, which a CPU does not foresee. Two of them share a cache line, so
 * each asks for half the rows of one further on; near the end of the row, that is in the next.
 */
CVBS_INLINE void prefetch(const Task *task, const int16_t *block, int planes, int rows)
{
    int stride = CVBS_KEPT_PLANES * task->pitch, width = task->pitch - 2 * CVBS_KEPT_PAD;

    block += AHEAD;
    if (task->n * CVBS_LANES + AHEAD >= width + 3 * CVBS_LANES)
        block += CVBS_BLOCK_ROWS * stride - width - 3 * CVBS_LANES;
    block += task->n % 2 * stride;
    CVBS_UNROLL
    for (int row = 0; row < rows; row += 2) {
        CVBS_UNROLL
        for (int plane = 0; plane < planes; plane++)
            __builtin_prefetch(block + row * stride + plane * task->pitch, 0, 2);
    }
}

/* Chroma's U and V, or luma twice. */
CVBS_INLINE void fetch(CvbsTwin *out, const Task *task, CvbsKeptBlock block, int plane, int rows)
{
    prefetch(task, block.row + plane * task->pitch + (block.x >> CVBS_FRACTION_BITS),
             plane == CVBS_KEPT_LUMA ? 1 : 2, rows);
    cvbs_block_shift_rows(out, block.row + plane * task->pitch + (block.x >> CVBS_FRACTION_BITS),
                          plane == CVBS_KEPT_LUMA ? 0 : task->pitch, CVBS_KEPT_PLANES * task->pitch,
                          rows, task->taps,
                          plane == CVBS_KEPT_MIXED ? CVBS_REACH_ALONG : CVBS_REACH_DOWN,
                          block.x & (CVBS_FRACTIONS - 1));
}

CVBS_INLINE CvbsChroma chroma_of(CvbsTwin twin)
{
    return (CvbsChroma){cvbs_twin_first(twin), cvbs_twin_second(twin)};
}

CVBS_INLINE CvbsVec dot(CvbsChroma a, const int16_t row[2])
{
    return cvbs_vec_add(cvbs_vec_scale(a.u, row[0]), cvbs_vec_scale(a.v, row[1]));
}

CVBS_INLINE void solve(const Task *task, const CvbsSolved *side)
{
    CvbsTwin mixed[2][CVBS_BLOCK_ROWS], lumas[2][CVBS_BLOCK_ROWS], in_2d[CVBS_BLOCK_ROWS];

    fetch(mixed[0], task, side->partner, CVBS_KEPT_MIXED, CVBS_BLOCK_ROWS);
    fetch(in_2d, task, side->partner, CVBS_KEPT_CHROMA, CVBS_BLOCK_ROWS);
    fetch(lumas[0], task, side->partner, CVBS_KEPT_LUMA, CVBS_BLOCK_ROWS);
    fetch(mixed[1], task, side->third, CVBS_KEPT_MIXED, CVBS_BLOCK_ROWS);
    fetch(lumas[1], task, side->third, CVBS_KEPT_LUMA, CVBS_BLOCK_ROWS);
    CVBS_ROLLED
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++) {
        const CvbsTurns *turns = &side->turns[row];
        CvbsChroma own = own_chroma(task, CVBS_KEPT_MIXED, row), third = chroma_of(mixed[1][row]);
        CvbsChroma base = side->third_is_base ? third : own;
        CvbsChroma check = side->third_is_base ? own : third;
        /* The luma is the change over 1 - exp(-jp). */
        CvbsChroma change = cvbs_chroma_sub(base, chroma_of(mixed[0][row]));
        CvbsChroma skew = cvbs_chroma_scale(change, turns->cotangent);
        CvbsChroma luma =
            cvbs_chroma_sub_turned(cvbs_chroma_shift_down(change, 1), cvbs_chroma_add(skew, skew));
        CvbsChroma chroma = cvbs_chroma_sub(base, luma);
        CvbsChroma predicted = cvbs_chroma_add(
            chroma, (CvbsChroma){dot(luma, turns->to_check[0]), dot(luma, turns->to_check[1])});

        put(task, CVBS_PROPOSED_CHROMA, row, chroma.u);
        put(task, CVBS_PROPOSED_CHROMA + 1, row, chroma.v);
        put(task, CVBS_PROPOSED_CHECK_ERROR, row,
            cvbs_chroma_size(cvbs_chroma_sub(predicted, check)));
        put(task, CVBS_PROPOSED_PARTNER_CHROMA_CHANGE, row,
            cvbs_chroma_size(
                cvbs_chroma_sub(chroma_of(in_2d[row]), own_chroma(task, CVBS_KEPT_CHROMA, row))));
        put_luma_change(task, CVBS_PROPOSED_PARTNER_LUMA_CHANGE, row, lumas[0][row]);
        put_luma_change(task, CVBS_PROPOSED_CHECK_LUMA_CHANGE, row, lumas[1][row]);
    }
}

CVBS_INLINE CvbsTwin between(const CvbsTwin *upper, int16_t down)
{
    return cvbs_twin_add(upper[0], cvbs_twin_scale(cvbs_twin_sub(upper[1], upper[0]), down));
}

CVBS_INLINE void borrow(const Task *task, const CvbsAdjacent *side)
{
    CvbsTwin chromas[CVBS_BLOCK_ROWS + 1], lumas[CVBS_BLOCK_ROWS + 1];
    int16_t down = (int16_t)(side->down << (15 - CVBS_FRACTION_BITS));

    fetch(chromas, task, side->upper, CVBS_KEPT_CHROMA, CVBS_BLOCK_ROWS + 1);
    fetch(lumas, task, side->upper, CVBS_KEPT_LUMA, CVBS_BLOCK_ROWS + 1);
    CVBS_ROLLED
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++) {
        CvbsChroma chroma = chroma_of(between(chromas + row, down));
        put(task, CVBS_PROPOSED_ADJACENT, row, chroma.u);
        put(task, CVBS_PROPOSED_ADJACENT + 1, row, chroma.v);
        put_luma_change(task, CVBS_PROPOSED_ADJACENT_LUMA_CHANGE, row, between(lumas + row, down));
    }
}

/* A missing field proposes the 2D chroma, with the sizes from `first` up to `end` against it. */
CVBS_INLINE void abstain(const Task *task, int chroma, int first, int end)
{
    for (int row = 0; row < CVBS_BLOCK_ROWS; row++) {
        put(task, chroma, row, own_at(task, CVBS_KEPT_CHROMA, row));
        put(task, chroma + 1, row, own_at(task, CVBS_KEPT_CHROMA + 1, row));
        for (int plane = first; plane < end; plane++)
            put(task, plane, row, cvbs_vec_splat(UNLIKE));
    }
}

CVBS_INLINE void propose_sites(CvbsProposedRow *rows, int n, const int16_t *own,
                               const CvbsSide *side, const CvbsBlockTaps *taps, int sites)
{
    const Task task = {rows, n, cvbs_kept_pitch((CvbsStrips){.sites = sites}), own, taps};

    prefetch(&task, own, CVBS_KEPT_PLANES, CVBS_BLOCK_ROWS);
    if (side->solved.partner.row)
        solve(&task, &side->solved);
    else
        abstain(&task, CVBS_PROPOSED_CHROMA, CVBS_PROPOSED_CHECK_ERROR,
                CVBS_PROPOSED_ADJACENT_LUMA_CHANGE);
    if (side->adjacent.upper.row)
        borrow(&task, &side->adjacent);
    else
        abstain(&task, CVBS_PROPOSED_ADJACENT, CVBS_PROPOSED_ADJACENT_LUMA_CHANGE,
                CVBS_PROPOSED_PLANES);
}

static void CVBS_KERNEL(propose)(CvbsProposedRow *rows, int n, const int16_t *own,
                                 const CvbsSide *side, const CvbsBlockTaps *taps, int sites)
{
    CVBS_WITH_SITES(sites, propose_sites, rows, n, own, side, taps);
}

const CvbsFollowKernels CVBS_KERNELS(cvbs_follow_kernels) = {CVBS_KERNEL(propose)};
