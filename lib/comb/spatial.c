/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "comb/spatial.h"

#include "comb/network.h"

#define CHANGES (CVBS_BANDS + 1)

/* The network runs at the even cells; an odd cell takes the mean of its neighbours' gains. */
#define EVERY 2

/* Features and gains that go by band are for the middle, the upper and the lower sideband. */
enum {
    FEATURE_OWN,
    FEATURE_ACROSS = FEATURE_OWN + CVBS_BANDS, /* the line above, less the line below */
    FEATURE_FAR = FEATURE_ACROSS + CVBS_BANDS, /* the middle band's bend over five lines */
    FEATURE_LUMA_SLOPE,
    FEATURES,
};

enum {
    GAIN_OWN = -1, /* the middle band has none: flat colour passes whatever the gains */
    GAIN_NEAR = GAIN_OWN + CVBS_BANDS,
    GAIN_FAR = GAIN_NEAR + CVBS_BANDS,
    GAIN_UPWARD = GAIN_FAR + CVBS_BANDS,
    GAINS = GAIN_UPWARD + CVBS_BANDS,
};

/* A CvbsChroma is worked on as a twin of U and V. */
CVBS_INLINE CvbsTwin chroma_sum(const CvbsChroma *a, const CvbsChroma *b)
{
    return cvbs_twin_add(cvbs_twin_load(a), cvbs_twin_load(b));
}

CVBS_INLINE CvbsTwin chroma_difference(const CvbsChroma *a, const CvbsChroma *b)
{
    return cvbs_twin_sub(cvbs_twin_load(a), cvbs_twin_load(b));
}

CVBS_INLINE CvbsTwin chroma_bend(const CvbsChroma *a, const CvbsChroma *b, const CvbsChroma *c)
{
    return cvbs_twin_add(chroma_difference(a, b), chroma_difference(c, b));
}

/* The bands are narrow, so every second site is enough to measure a cell by. A size is in two
 * parts, until it is stored. */
CVBS_INLINE CvbsTwin cell_size(CvbsTwin first, CvbsTwin third)
{
    return cvbs_twin_add(cvbs_twin_abs(first), cvbs_twin_abs(third));
}

CVBS_INLINE CvbsTwin cell_distance(const CvbsChroma *a, const CvbsChroma *b)
{
    return cell_size(chroma_difference(a, b), chroma_difference(a + 2, b + 2));
}

CVBS_INLINE CvbsTwin luma_distance(const CvbsVec *a, const CvbsVec *b)
{
    return cvbs_twin_abs(cvbs_twin_of(cvbs_vec_sub(a[0], b[0]), cvbs_vec_sub(a[2], b[2])));
}

CVBS_INLINE void store_sizes(CvbsVec *to, const CvbsTwin *sizes, int count)
{
    CVBS_UNROLL
    for (int i = 0; i < count; i += 2)
        cvbs_twin_store(to + i, cvbs_twin_add(cvbs_twin_firsts(sizes[i], sizes[i + 1]),
                                              cvbs_twin_seconds(sizes[i], sizes[i + 1])));
}

/* Writes a site's middle band, and returns half of the rest. */
CVBS_INLINE CvbsTwin split_middle(CvbsChroma *middle, const CvbsChroma *mixed)
{
    CvbsTwin own = cvbs_twin_load(mixed);
    CvbsTwin inner = cvbs_twin_add(chroma_sum(mixed - 1, mixed + 1), own);
    CvbsTwin outer = cvbs_twin_shift_down(chroma_sum(mixed - 2, mixed + 2), 1);
    CvbsTwin mean = cvbs_twin_scale(cvbs_twin_add(inner, outer), CVBS_Q15(0.25));

    cvbs_twin_store(middle, mean);
    return cvbs_twin_shift_down(cvbs_twin_sub(own, mean), 1);
}

CVBS_INLINE void split_sites(CvbsSpatialLine *line, const CvbsSpatialLine *above,
                             CvbsChroma *restrict mixed, int sites)
{
    CVBS_TWIN_ALIGNED CvbsVec sizes[(CVBS_MAX_CELLS + 2) * CHANGES];
    CvbsChroma outside;

    cvbs_strips_extend(mixed, 2 * sites, 2 * CVBS_SPLIT_REACH);
    cvbs_strips_extend(line->luma + 1, sites, 1);
    CvbsTwin before = split_middle(&outside, mixed - 1);
    CvbsTwin own = split_middle(line->bands[CVBS_BAND_MIDDLE], mixed);
    CVBS_ROLLED
    for (int first = 0; first < sites; first += CVBS_CELL_SITES) {
        CVBS_UNROLL
        for (int i = 0; i < CVBS_CELL_SITES; i++) {
            int n = first + i;
            CvbsTwin after = split_middle(line->bands[CVBS_BAND_MIDDLE] + n + 1, mixed + n + 1);
            CvbsTwin slope =
                cvbs_twin_turn(cvbs_twin_scale(cvbs_twin_sub(after, before), CVBS_Q15(0.6)));
            cvbs_twin_store(line->bands[CVBS_BAND_POSITIVE] + n, cvbs_twin_add(own, slope));
            cvbs_twin_store(line->bands[CVBS_BAND_NEGATIVE] + n, cvbs_twin_sub(own, slope));
            before = own, own = after;
        }
        CvbsTwin size[CHANGES];
        CVBS_UNROLL
        for (int band = 0; band < CVBS_BANDS; band++)
            size[band] = cell_distance(line->bands[band] + first, above->bands[band] + first);
        size[CVBS_BANDS] = luma_distance(line->luma + 1 + first, above->luma + 1 + first);
        store_sizes(sizes + (first / CVBS_CELL_SITES + 1) * CHANGES, size, CHANGES);
    }
    cvbs_network_features(line->change, sizes + CHANGES, CHANGES, sites / CVBS_CELL_SITES, EVERY);
}

static void CVBS_KERNEL(split)(CvbsSpatialLine *line, const CvbsSpatialLine *above,
                               CvbsChroma *mixed, int sites)
{
    CVBS_WITH_SITES(sites, split_sites, line, above, mixed);
}

CVBS_INLINE void measure(CvbsCells *restrict features, const CvbsSpatialLine *const *around,
                         const int *order, int sites)
{
    CVBS_TWIN_ALIGNED CvbsVec sizes[(CVBS_MAX_CELLS + 2) * FEATURES];
    CVBS_ROLLED
    for (int n = 0, at = FEATURES; n < sites; n += CVBS_CELL_SITES, at += FEATURES) {
        CvbsTwin size[FEATURES];
        CVBS_UNROLL
        for (int i = 0; i < CVBS_BANDS; i++) {
            const CvbsChroma *own = around[0]->bands[order[i]] + n;
            size[FEATURE_OWN + i] = cell_size(cvbs_twin_load(own), cvbs_twin_load(own + 2));
            size[FEATURE_ACROSS + i] =
                cell_distance(around[-1]->bands[order[i]] + n, around[1]->bands[order[i]] + n);
        }
        const CvbsChroma *above = around[-2]->bands[CVBS_BAND_MIDDLE] + n;
        const CvbsChroma *own = around[0]->bands[CVBS_BAND_MIDDLE] + n;
        const CvbsChroma *below = around[2]->bands[CVBS_BAND_MIDDLE] + n;
        size[FEATURE_FAR] =
            cell_size(chroma_bend(above, own, below), chroma_bend(above + 2, own + 2, below + 2));
        size[FEATURE_LUMA_SLOPE] = luma_distance(around[0]->luma + n + 2, around[0]->luma + n);
        store_sizes(sizes + at, size, FEATURES);
    }
    cvbs_network_features(features, sizes + FEATURES, FEATURES, sites / CVBS_CELL_SITES, EVERY);
}

/* Half of the gain in a cell. */
CVBS_INLINE CvbsTwin half_gain(const CvbsCells gain, int cell)
{
    CvbsTwin left = cvbs_twin_repeat(&gain[cell / EVERY]);

    if (cell % EVERY == 0)
        return cvbs_twin_shift_down(left, 1);
    return cvbs_twin_add(cvbs_twin_shift_down(left, 2),
                         cvbs_twin_shift_down(cvbs_twin_repeat(&gain[cell / EVERY + 1]), 2));
}

/*
 * Adds a band, through the filter of five lines that its gains make, to the chroma at half scale.
 * The last band brings that to full scale.
 */
CVBS_INLINE void filter(CvbsChroma *restrict chroma, const CvbsSpatialLine *const *around, int band,
                        int i, CvbsCells *gains, int cells)
{
    const CvbsChroma *far_above = around[-2]->bands[band], *above = around[-1]->bands[band];
    const CvbsChroma *far_below = around[2]->bands[band], *below = around[1]->bands[band];
    const CvbsChroma *own = around[0]->bands[band];
    for (int cell = 0; cell < cells; cell++) {
        CvbsTwin near_tap = half_gain(gains[GAIN_NEAR + i], cell);
        CvbsTwin far_tap = half_gain(gains[GAIN_FAR + i], cell);
        CvbsTwin upward = half_gain(gains[GAIN_UPWARD + i], cell);
        CvbsTwin whole =
            i > 0 ? half_gain(gains[GAIN_OWN + i], cell) : cvbs_twin_splat(CVBS_GAIN_ONE / 2);
        CvbsTwin own_tap = cvbs_twin_sub(whole, cvbs_twin_add(near_tap, far_tap));
        own_tap =
            cvbs_twin_max(cvbs_twin_add_saturating(own_tap, own_tap), cvbs_twin_splat(-INT16_MAX));
        CvbsTwin above_tap = cvbs_twin_add(near_tap, upward);
        CvbsTwin below_tap = cvbs_twin_sub(near_tap, upward);
        CVBS_UNROLL
        for (int site = 0; site < CVBS_CELL_SITES; site++) {
            int n = cell * CVBS_CELL_SITES + site;
            CvbsTwin near = cvbs_twin_add(cvbs_twin_mul(cvbs_twin_load(above + n), above_tap),
                                          cvbs_twin_mul(cvbs_twin_load(below + n), below_tap));
            CvbsTwin rest =
                cvbs_twin_add(cvbs_twin_mul(chroma_sum(far_above + n, far_below + n), far_tap),
                              cvbs_twin_mul(cvbs_twin_load(own + n), own_tap));
            CvbsTwin sum = cvbs_twin_add(near, rest);
            sum = i > 0 ? cvbs_twin_add(cvbs_twin_load(chroma + n), sum) : sum;
            cvbs_twin_store(chroma + n, i < CVBS_BANDS - 1 ? sum : cvbs_twin_add(sum, sum));
        }
    }
}

CVBS_INLINE void comb_sites(CvbsChroma *chroma, const CvbsSpatialLine *const *around, bool switched,
                            const int16_t *weights, int sites)
{
    const int order[CHANGES] = {CVBS_BAND_MIDDLE, CVBS_BAND_POSITIVE + switched,
                                CVBS_BAND_NEGATIVE - switched, CVBS_BANDS};
    int cells = sites / CVBS_CELL_SITES, nodes = (cells + 1) / EVERY;
    CvbsCells singles[FEATURES], gains[GAINS];
    CvbsFeatures features = {.singles = singles};
    for (int i = 0; i < CHANGES; i++) {
        features.one[i] = around[0]->change[order[i]];
        features.other[i] = around[1]->change[order[i]];
    }
    measure(singles, around, order, sites);
    const CvbsNetworkShape shape = {CVBS_SPATIAL_SHAPE};
    cvbs_network_gains(gains, shape, weights, &features, nodes);
    /* A strip's last cell may need the first gains of the next strip. */
    for (int i = 0; i < GAINS; i++)
        gains[i][nodes] = cvbs_vec_load((const int16_t *)gains[i] + 1);
    CVBS_UNROLL
    for (int i = 0; i < CVBS_BANDS; i++)
        filter(chroma, around, order[i], i, gains, cells);
}

static void CVBS_KERNEL(comb_2d)(CvbsChroma *chroma, const CvbsSpatialLine *const *around,
                                 bool switched, const int16_t *weights, int sites)
{
    CVBS_WITH_SITES(sites, comb_sites, chroma, around, switched, weights);
}

const CvbsSpatialKernels CVBS_KERNELS(cvbs_spatial_kernels) = {
    CVBS_KERNEL(split),
    CVBS_KERNEL(comb_2d),
};
