/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The small network that turns a cell's features into a comb's gains.
 *
 * It treats a picture and its mirror image alike (above for below, or before for after), and that
 * halves its work: units come in pairs, which pass on their sum and their difference.
 */
#pragma once

#include "comb/strips.h"
#include "comb/weights.h"
#include "dsp/simd_pairs.h"

#define CVBS_GAIN_ONE (1 << 14)
#define CVBS_MAX_UNITS 14

/* One feature, unit or gain along a line. */
typedef CvbsVec CvbsCells[CVBS_MAX_CELLS];

/* Two of them, interleaved. */
typedef CvbsTwin CvbsTwinCells[CVBS_MAX_CELLS];

typedef struct {
    CvbsTwinCells even[CVBS_MAX_UNITS / 2], odd[CVBS_MAX_UNITS / 2];
} CvbsUnits;

/* What the network is shown: pairs of mirrored features, and single ones. */
typedef struct {
    const CvbsVec *one[CVBS_MAX_UNITS / 2], *other[CVBS_MAX_UNITS / 2];
    CvbsCells *singles;
} CvbsFeatures;

/*
 * Turns the summed sizes of `count` signals, cell after cell, into features: smoothed along the
 * line, and logarithmic, at every `every`th cell. `sizes` has room for one more cell on either
 * side.
 */
CVBS_INLINE void cvbs_network_features(CvbsCells *features, CvbsVec *sizes, int count, int cells,
                                       int every)
{
    const CvbsTwin floor = cvbs_twin_splat(8), middle = cvbs_twin_splat(8 << 10);
    cvbs_strips_extend(sizes, cells * count, count);
    for (int cell = 0; cell * every < cells; cell++, sizes += every * count) {
        for (int next = 0; next < count; next += 2) {
            int i = MIN(next, count - 2);
            CvbsTwin size = cvbs_twin_mean_unsigned(cvbs_twin_load(sizes + i - count),
                                                    cvbs_twin_load(sizes + i + count));
            size = cvbs_twin_mean_unsigned(size, cvbs_twin_load(sizes + i));
            size = cvbs_twin_log2(cvbs_twin_add_unsigned(size, floor));
            cvbs_twin_part(&features[i][cell], &features[i + 1][cell], cvbs_twin_sub(size, middle));
        }
    }
}

/* The sums of the pairs, and then the single features. */
CVBS_INLINE CvbsVec cvbs_network_even(const CvbsFeatures *features, int pairs, int i, int cell)
{
    return i < pairs ? cvbs_vec_add(features->one[i][cell], features->other[i][cell])
                     : features->singles[i - pairs][cell];
}

CVBS_INLINE CvbsVec cvbs_network_odd(const CvbsFeatures *features, int pairs, int i, int cell)
{
    return i < pairs ? cvbs_vec_sub(features->one[i][cell], features->other[i][cell])
                     : cvbs_vec_splat(0);
}

CVBS_INLINE void cvbs_network_inputs(CvbsUnits *units, CvbsNetworkShape shape,
                                     const CvbsFeatures *features, int cells)
{
    int pairs = shape.pairs, evens = pairs + shape.singles;

    for (int cell = 0; cell < cells; cell++) {
        CVBS_UNROLL
        for (int i = 0; i < evens; i += 2)
            units->even[i / 2][cell] =
                cvbs_pairs_of(cvbs_network_even(features, pairs, i, cell),
                              cvbs_network_even(features, pairs, i + 1, cell));
        CVBS_UNROLL
        for (int i = 0; i < pairs; i += 2)
            units->odd[i / 2][cell] = cvbs_pairs_of(cvbs_network_odd(features, pairs, i, cell),
                                                    cvbs_network_odd(features, pairs, i + 1, cell));
    }
}

/* Units are worked out two at a time, for as many cells as the registers hold. */
#ifdef __AVX512BW__
#define CVBS_CELLS_AT_ONCE 3
#define CVBS_UNROLL_IF_WIDE CVBS_UNROLL
#else
#define CVBS_CELLS_AT_ONCE 1
#define CVBS_UNROLL_IF_WIDE _Pragma("GCC unroll 1")
#endif

#define CVBS_SUM_SHIFT 13

/* What a sum starts from: the half that rounds it, and any bias. */
CVBS_INLINE CvbsTwinSums cvbs_network_start(bool biased, const int16_t *weights)
{
    return cvbs_twin_sums_splat((1 + 2 * (biased ? weights[0] : 0)) * (1 << (CVBS_SUM_SHIFT - 1)));
}

/* Inputs have 10 bits after the point, weights 12, and biases and results 9. A unit that is firmly
 * off can be out of that range, and saturates. The second unit's weights lie `next_unit` further
 * on. */
CVBS_INLINE void cvbs_network_sum(CvbsTwin *result, CvbsTwinCells *in, int inputs, bool biased,
                                  const int16_t *weights, int next_unit, int cells)
{
    /* Else GCC loads all inputs before the loop over the units, and has to spill them. */
    __asm__ volatile("" : "+r"(in));
    CVBS_UNROLL_IF_WIDE
    for (int first = 0; first < cells; first += CVBS_CELLS_AT_ONCE) {
        int count = MIN(CVBS_CELLS_AT_ONCE, cells - first);
        CvbsTwinSums one[CVBS_CELLS_AT_ONCE], other[CVBS_CELLS_AT_ONCE];
        CVBS_UNROLL
        for (int k = 0; k < count; k++) {
            one[k] = cvbs_network_start(biased, weights);
            other[k] = cvbs_network_start(biased, weights + next_unit);
        }
        CVBS_UNROLL
        for (int i = 0; i < inputs; i += 2) {
            CVBS_UNROLL
            for (int k = 0; k < count; k++) {
                one[k] = cvbs_pairs_weigh(one[k], in[i / 2][first + k], weights + biased + i);
                other[k] = cvbs_pairs_weigh(other[k], in[i / 2][first + k],
                                            weights + next_unit + biased + i);
            }
        }
        CVBS_UNROLL
        for (int k = 0; k < count; k++)
            result[first + k] = cvbs_pairs_narrow(one[k], other[k], CVBS_SUM_SHIFT);
    }
}

CVBS_INLINE const int16_t *cvbs_network_layer(CvbsUnits *out, int units, CvbsUnits *in, int evens,
                                              int odds, const int16_t *weights, int cells)
{
    const CvbsTwin zero = cvbs_twin_splat(0);
    int each = 1 + evens + odds;
#pragma GCC unroll 1
    for (int i = 0; i < units / 2; i++, weights += 2 * each) {
        CvbsTwinCells common, lean;
        cvbs_network_sum(common, in->even, evens, true, weights, each, cells);
        cvbs_network_sum(lean, in->odd, odds, false, weights + 1 + evens, each, cells);
        CVBS_UNROLL
        for (int cell = 0; cell < cells; cell++) {
            CvbsTwin one = cvbs_twin_max(cvbs_twin_add_saturating(common[cell], lean[cell]), zero);
            CvbsTwin other =
                cvbs_twin_max(cvbs_twin_sub_saturating(common[cell], lean[cell]), zero);
            out->even[i][cell] = cvbs_twin_add_saturating(one, other);
            out->odd[i][cell] = cvbs_twin_sub(one, other);
        }
    }
    return weights;
}

CVBS_INLINE const int16_t *cvbs_network_outputs(CvbsCells *gains, int count, CvbsTwinCells *in,
                                                int inputs, bool biased, const int16_t *weights,
                                                int cells)
{
    const CvbsTwin most = cvbs_twin_splat(1 << 9), least = cvbs_twin_splat(-(1 << 9));
    int each = biased + inputs;
#pragma GCC unroll 1
    for (int next = 0; next < count; next += 2) {
        int i = MIN(next, count - 2);
        CvbsTwinCells sum;
        cvbs_network_sum(sum, in, inputs, biased, weights + i * each, each, cells);
        CVBS_UNROLL
        for (int cell = 0; cell < cells; cell++)
            cvbs_twin_part(&gains[i][cell], &gains[i + 1][cell],
                           cvbs_pairs_apart(cvbs_twin_shift_up(
                               cvbs_twin_max(cvbs_twin_min(sum[cell], most), least), 5)));
    }
    return weights + count * each;
}

/*
 * The even gains and then the odd ones, within ±CVBS_GAIN_ONE. A shape has an even count of
 * features and of hidden units. `cells` must be a constant, so that sums can stay in registers.
 */
CVBS_INLINE void cvbs_network_gains(CvbsCells *gains, CvbsNetworkShape shape,
                                    const int16_t *weights, const CvbsFeatures *features, int cells)
{
    CvbsUnits units, hidden;

    cvbs_network_inputs(&units, shape, features, cells);
    weights = cvbs_network_layer(&hidden, shape.hidden, &units, shape.pairs + shape.singles,
                                 shape.pairs, weights, cells);
    weights = cvbs_network_layer(&units, shape.hidden, &hidden, shape.hidden, shape.hidden, weights,
                                 cells);
    weights = cvbs_network_outputs(gains, shape.even_gains, units.even, shape.hidden, true, weights,
                                   cells);
    cvbs_network_outputs(gains + shape.even_gains, shape.odd_gains, units.odd, shape.hidden, false,
                         weights, cells);
}
