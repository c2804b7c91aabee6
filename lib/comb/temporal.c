/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "comb/temporal.h"

#include <string.h>

#include "comb/network.h"
#include "comb/transpose.h"

/* Measured on each side: the error in predicting the check, and then how far each of these is from
 * the line's own 2D chroma or coarse luma. */
enum {
    SIDE_CHECK_ERROR,
    SIDE_SOLVED_CHROMA,
    SIDE_PARTNER_CHROMA,
    SIDE_ADJACENT_CHROMA,
    SIDE_PARTNER_LUMA,
    SIDE_CHECK_LUMA,
    SIDE_ADJACENT_LUMA,
    SIDE_FEATURES,
};

enum {
    FEATURE_DETAIL = 2 * SIDE_FEATURES,
    FEATURE_CHROMA,
    FEATURE_SOLVED_CHROMA,
    FEATURE_BEND_IN_TIME,
    FEATURE_SLOPE_ALONG,
    FEATURE_SLOPE_DOWN,
    FEATURE_BEND_DOWN,
    FEATURES,
};

enum {
    GAIN_ADJACENT,
    GAIN_SOLVED,
    GAIN_ADJACENT_SIDE,
    GAIN_SOLVED_SIDE,
    GAINS,
};

/* The chroma that one side proposes. */
typedef struct {
    CVBS_TWIN_ALIGNED CvbsChroma solved[CVBS_MAX_SITES], adjacent[CVBS_MAX_SITES];
} Proposal;

/* A twin is U and V. Sizes are summed apart for each, and joined for each cell. */
CVBS_INLINE CvbsTwin twin_at(const CvbsChroma *chroma)
{
    return cvbs_twin_load(chroma);
}

CVBS_INLINE void tally(CvbsTwin *total, CvbsTwin chroma)
{
    *total = cvbs_twin_add_unsigned(*total, cvbs_twin_abs(chroma));
}

CVBS_INLINE CvbsVec joined(CvbsTwin total)
{
    return cvbs_vec_add_unsigned(cvbs_twin_first(total), cvbs_twin_second(total));
}

CVBS_INLINE CvbsTwin bend(const CvbsChroma *a, CvbsTwin b, const CvbsChroma *c)
{
    return cvbs_twin_add(cvbs_twin_sub(twin_at(a), b), cvbs_twin_sub(twin_at(c), b));
}

/* Here V's plane follows U's. */
CVBS_INLINE void scatter_chroma(int16_t *plane, int pitch, const CvbsChroma *chroma, int sites)
{
    cvbs_scatter_chroma(plane, plane + pitch, sites, chroma);
}

CVBS_INLINE void gather_chroma(CvbsChroma *chroma, const int16_t *plane, int pitch, int sites)
{
    cvbs_gather_chroma(chroma, plane, plane + pitch, sites);
}

static void CVBS_KERNEL(keep)(int16_t *kept, int pitch, const CvbsTemporalLine *line,
                              const CvbsVec *luma, int sites)
{
    for (int next = 0; next < sites; next += 8) {
        int n = MIN(next, sites - 8);
        for (int plane = 0; plane < CVBS_KEPT_PLANES; plane++)
            cvbs_prefetch_to_write(kept + (CVBS_KEPT_PLANES + plane) * pitch + CVBS_LANES * n,
                                   CVBS_LANES * 8 + CVBS_KEPT_PAD);
        scatter_chroma(kept + CVBS_KEPT_MIXED * pitch + n, pitch, line->mixed + n, sites);
        scatter_chroma(kept + CVBS_KEPT_CHROMA * pitch + n, pitch, line->chroma + n, sites);
        cvbs_vec_scatter8(kept + CVBS_KEPT_LUMA * pitch + n, sites, luma + n);
    }
    for (int plane = 0; plane < CVBS_KEPT_PLANES; plane++, kept += pitch) {
        memset(kept - CVBS_KEPT_PAD, 0, CVBS_KEPT_PAD * sizeof *kept);
        memset(kept + CVBS_LANES * sites, 0, CVBS_KEPT_PAD * sizeof *kept);
    }
}

static void CVBS_KERNEL(recall)(CvbsTemporalLine *line, const int16_t *kept, int pitch, int sites)
{
    for (int next = 0; next < sites; next += 8) {
        int n = MIN(next, sites - 8);
        gather_chroma(line->mixed + n, kept + CVBS_KEPT_MIXED * pitch + n, pitch, sites);
        gather_chroma(line->chroma + n, kept + CVBS_KEPT_CHROMA * pitch + n, pitch, sites);
    }
}

/* Two cells of a plane of sizes. */
CVBS_INLINE void gather_sizes(CvbsVec *sizes, const int16_t *plane, int sites)
{
    CvbsVec block[8];
    cvbs_vec_gather8(block, plane, sites);
    CVBS_UNROLL
    for (int i = 0; i < 8; i += CVBS_CELL_SITES, sizes += FEATURES)
        *sizes = cvbs_vec_add_unsigned(cvbs_vec_add_unsigned(block[i], block[i + 1]),
                                       cvbs_vec_add_unsigned(block[i + 2], block[i + 3]));
}

CVBS_INLINE void take_side_sites(Proposal *restrict proposal, CvbsVec *restrict sizes,
                                 const CvbsTemporalLine *line, const int16_t *proposed, int sites)
{
    static const int features[] = {SIDE_CHECK_ERROR, SIDE_PARTNER_CHROMA, SIDE_PARTNER_LUMA,
                                   SIDE_CHECK_LUMA, SIDE_ADJACENT_LUMA};
    const int pitch = CVBS_MOST_COMB_BLOCKS * CVBS_LANES;

    CVBS_ROLLED
    for (int next = 0; next < sites; next += 8) {
        int n = MIN(next, sites - 8);
        const int16_t *at = proposed + n;
        gather_chroma(proposal->solved + n, at + CVBS_PROPOSED_CHROMA * pitch, pitch, sites);
        gather_chroma(proposal->adjacent + n, at + CVBS_PROPOSED_ADJACENT * pitch, pitch, sites);
        CVBS_ROLLED
        for (int i = 0; i < (int)G_N_ELEMENTS(features); i++)
            gather_sizes(sizes + n / CVBS_CELL_SITES * FEATURES + features[i],
                         at + (CVBS_PROPOSED_CHECK_ERROR + i) * pitch, sites);
    }
    CVBS_ROLLED
    for (int first = 0; first < sites; first += CVBS_CELL_SITES, sizes += FEATURES) {
        CvbsTwin solved = cvbs_twin_splat(0), adjacent = solved;
        CVBS_UNROLL
        for (int i = 0; i < CVBS_CELL_SITES; i++) {
            CvbsTwin own = twin_at(line->chroma + first + i);
            tally(&solved, cvbs_twin_sub(twin_at(proposal->solved + first + i), own));
            tally(&adjacent, cvbs_twin_sub(twin_at(proposal->adjacent + first + i), own));
        }
        sizes[SIDE_SOLVED_CHROMA] = joined(solved);
        sizes[SIDE_ADJACENT_CHROMA] = joined(adjacent);
    }
}

static void take_side(Proposal *proposal, CvbsVec *sizes, const CvbsTemporalLine *line,
                      const int16_t *proposed, int sites)
{
    CVBS_WITH_SITES(sites, take_side_sites, proposal, sizes, line, proposed);
}

static void measure(CvbsVec *restrict sizes, const CvbsTemporalLine *const *around,
                    const Proposal proposals[2], int sites)
{
    const CvbsTemporalLine *above = around[-1], *line = around[0], *below = around[1];
    CVBS_TWIN_ALIGNED CvbsChroma room[1 + CVBS_MAX_SITES + 1], *mixed = room + 1;
    for (int n = 0; n < sites; n++)
        mixed[n] = line->mixed[n];
    cvbs_strips_extend(mixed, 2 * sites, 2);
    for (int first = 0; first < sites; first += CVBS_CELL_SITES, sizes += FEATURES) {
        CvbsTwin size[FEATURES] = {0};
        CVBS_ROLLED
        for (int n = first; n < first + CVBS_CELL_SITES; n++) {
            CvbsTwin chroma = twin_at(line->chroma + n);
            tally(&size[FEATURE_DETAIL], cvbs_twin_sub(twin_at(mixed + n), chroma));
            tally(&size[FEATURE_CHROMA], chroma);
            tally(&size[FEATURE_SOLVED_CHROMA], cvbs_twin_add(twin_at(proposals[0].solved + n),
                                                              twin_at(proposals[1].solved + n)));
            tally(&size[FEATURE_BEND_IN_TIME],
                  bend(proposals[0].adjacent + n, chroma, proposals[1].adjacent + n));
            tally(&size[FEATURE_SLOPE_ALONG],
                  cvbs_twin_sub(twin_at(mixed + n + 1), twin_at(mixed + n - 1)));
            tally(&size[FEATURE_SLOPE_DOWN],
                  cvbs_twin_sub(twin_at(below->mixed + n), twin_at(above->mixed + n)));
            tally(&size[FEATURE_BEND_DOWN], bend(above->chroma + n, chroma, below->chroma + n));
        }
        CVBS_UNROLL
        for (int i = FEATURE_DETAIL; i < FEATURES; i++)
            sizes[i] = joined(size[i]);
    }
}

/* From a gain of -1 to one of 1: the share of the second of two things, in Q15. */
CVBS_INLINE CvbsTwin share_of(CvbsVec gain)
{
    CvbsVec share = cvbs_vec_add_saturating(gain, cvbs_vec_splat(CVBS_GAIN_ONE));
    return cvbs_twin_of(share, share);
}

CVBS_INLINE CvbsTwin fade(CvbsTwin a, CvbsTwin b, CvbsTwin share)
{
    return cvbs_twin_add(a, cvbs_twin_mul(cvbs_twin_sub(b, a), share));
}

/* A gain from a feature that runs from an octave below 0 to an octave above. */
CVBS_INLINE CvbsVec gain_over_two_octaves(CvbsVec ratio)
{
    const CvbsVec most = cvbs_vec_splat(1 << 10), least = cvbs_vec_splat(-(1 << 10));
    return cvbs_vec_shift_up(cvbs_vec_max(cvbs_vec_min(ratio, most), least), 4);
}

/* Whatever the network says, a side's solution counts only if it differs from the 2D chroma by more
 * than it may be wrong. */
CVBS_INLINE CvbsVec trust(CvbsCells *side, const CvbsVec *doubts, int cell)
{
    CvbsVec signs = cvbs_vec_max(side[SIDE_CHECK_ERROR][cell], side[SIDE_PARTNER_LUMA][cell]);
    return gain_over_two_octaves(
        cvbs_vec_sub(cvbs_vec_sub(side[SIDE_SOLVED_CHROMA][cell], signs), doubts[cell]));
}

/*
 * Where the check is predicted well, a difference from the adjacent fields is vertical detail.
 * Whatever the network says, they are faded out as it grows from 4 to 16 times the check's error.
 */
CVBS_INLINE CvbsVec most_adjacent_gain(CvbsCells *features, int cell)
{
    CvbsCells *past = features, *future = features + SIDE_FEATURES;
    CvbsVec ratio = cvbs_vec_sub(
        cvbs_vec_min(past[SIDE_CHECK_ERROR][cell], future[SIDE_CHECK_ERROR][cell]),
        cvbs_vec_max(past[SIDE_ADJACENT_CHROMA][cell], future[SIDE_ADJACENT_CHROMA][cell]));
    return gain_over_two_octaves(cvbs_vec_add(ratio, cvbs_vec_splat(3 << 10)));
}

static void CVBS_KERNEL(comb)(CvbsChroma *chroma, const CvbsTemporalLine *const *around,
                              const CvbsTemporalSide sides[2], const int16_t *weights, int sites)
{
    cvbs_strips_assume(sites);
    const CvbsTemporalLine *line = around[0];
    Proposal proposals[2];
    CvbsVec room[(CVBS_MAX_CELLS + 2) * FEATURES], *sizes = room + FEATURES;
    for (int i = 0; i < 2; i++)
        take_side(&proposals[i], sizes + i * SIDE_FEATURES, line, sides[i].proposed, sites);
    measure(sizes, around, proposals, sites);

    int cells = sites / CVBS_CELL_SITES;
    CvbsCells features[FEATURES], gains[GAINS];
    CvbsFeatures shown = {.singles = features + FEATURE_DETAIL};
    cvbs_network_features(features, sizes, FEATURES, cells, 1);
    for (int i = 0; i < SIDE_FEATURES; i++) {
        shown.one[i] = features[i];
        shown.other[i] = features[SIDE_FEATURES + i];
    }
    const CvbsNetworkShape shape = {CVBS_TEMPORAL_SHAPE};
    if (cells == CVBS_MAX_CELLS)
        cvbs_network_gains(gains, shape, weights, &shown, CVBS_MAX_CELLS);
    else
        cvbs_network_gains(gains, shape, weights, &shown, CVBS_MAX_CELLS - 1);
    for (int cell = 0; cell < cells; cell++) {
        CvbsTwin use_adjacent =
            share_of(cvbs_vec_min(gains[GAIN_ADJACENT][cell], most_adjacent_gain(features, cell)));
        CvbsTwin use_solved = share_of(gains[GAIN_SOLVED][cell]);
        CvbsTwin adjacent_side = share_of(gains[GAIN_ADJACENT_SIDE][cell]);
        CvbsTwin solved_side = share_of(gains[GAIN_SOLVED_SIDE][cell]);
        CvbsTwin past = share_of(trust(features, sides[0].doubts, cell));
        CvbsTwin future = share_of(trust(features + SIDE_FEATURES, sides[1].doubts, cell));

        for (int n = cell * CVBS_CELL_SITES; n < (cell + 1) * CVBS_CELL_SITES; n++) {
            CvbsTwin own = twin_at(line->chroma + n);
            CvbsTwin adjacent = fade(twin_at(proposals[1].adjacent + n),
                                     twin_at(proposals[0].adjacent + n), adjacent_side);
            CvbsTwin solved = fade(fade(own, twin_at(proposals[1].solved + n), future),
                                   fade(own, twin_at(proposals[0].solved + n), past), solved_side);
            cvbs_twin_store(chroma + n,
                            fade(fade(own, adjacent, use_adjacent), solved, use_solved));
        }
    }
}

const CvbsTemporalKernels CVBS_KERNELS(cvbs_temporal_kernels) = {
    CVBS_KERNEL(keep), CVBS_KERNEL(recall), CVBS_KERNEL(comb)};
