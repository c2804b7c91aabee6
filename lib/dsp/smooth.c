/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The curve is a Whittaker smoother: least squares, with a penalty on second differences.
 * Its stiffness is the one with the least expected error, by Mallows' Cp.
 */
#include "dsp/smooth.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define STIFFEST 0x1p32
#define LOOSEST 0x1p-8
#define GUESS_WEIGHT 1e-5 /* keeps a stretch without measurements solvable */

double cvbs_series_noise(const CvbsSeries *series)
{
    const double *value = series->value;
    const float *weight = series->weight;
    double bends[CVBS_SERIES_MAX];
    int count = 0;

    for (int i = 2; i < series->count; i++)
        if (weight[i] * weight[i - 1] * weight[i - 2] > 0)
            bends[count++] = value[i] - 2 * value[i - 1] + value[i - 2];
    return cvbs_robust_deviation(bends, count, 0) / sqrt(6);
}

/* Lists the values that have weight, and their places. */
static int gather(const CvbsSeries *series, double *values, int *places)
{
    int count = 0;

    for (int i = 0; i < series->count; i++) {
        values[count] = series->value[i];
        places[count] = i;
        count += series->weight[i] > 0;
    }
    return count;
}

double cvbs_series_mean(const CvbsSeries *series, int first, int end)
{
    double total = 0, weights = 0;

    for (int i = first; i < end; i++) {
        total += series->weight[i] * series->value[i];
        weights += series->weight[i];
    }
    return weights > 0 ? total / weights : 0;
}

double cvbs_series_median(const CvbsSeries *series)
{
    double values[CVBS_SERIES_MAX];
    int places[CVBS_SERIES_MAX];

    return cvbs_median(values, gather(series, values, places));
}

double cvbs_series_swing(const CvbsSeries *series, double centre)
{
    enum {
        RUN = 8
    };
    double values[CVBS_SERIES_MAX], sum = 0, furthest = 0;
    int places[CVBS_SERIES_MAX], count = gather(series, values, places);

    for (int k = 0; k < count; k++) {
        sum += values[k] - (k >= RUN ? values[k - RUN] : centre);
        furthest = MAX(furthest, fabs(sum));
    }
    return furthest / RUN;
}

void cvbs_series_drop_outliers(CvbsSeries *series, double limit)
{
    enum {
        SPAN = 7
    };
    double values[CVBS_SERIES_MAX];
    int places[CVBS_SERIES_MAX], count = gather(series, values, places);

    for (int k = 0; k < count && count >= SPAN; k++) {
        const double *around = values + CLAMP(k - SPAN / 2, 0, count - SPAN);
        int above = 0, below = 0;

        /* Three that agree with it leave too few to outvote it. */
        if (k > 1 && k + 1 < count && fabs(values[k - 2] - values[k]) <= limit &&
            fabs(values[k - 1] - values[k]) <= limit && fabs(values[k + 1] - values[k]) <= limit)
            continue;
        for (int i = 0; i < SPAN; i++) {
            above += around[i] > values[k] + limit;
            below += around[i] < values[k] - limit;
        }
        if (MAX(above, below) > SPAN / 2)
            series->weight[places[k]] = 0;
    }
}

bool cvbs_series_guess_gaps(CvbsSeries *series)
{
    int first = 0;

    while (first < series->count && series->weight[first] == 0)
        first++;
    for (int i = 0; i < series->count && first < series->count; i++)
        if (series->weight[i] == 0)
            series->value[i] = series->value[MAX(i - 1, first)];
    return first < series->count;
}

void cvbs_series_find_steps(CvbsSeries *series, double noise, double least)
{
    enum {
        AROUND = 3
    };
    double values[CVBS_SERIES_MAX] = {0}, slope[CVBS_SERIES_MAX], limit = MAX(least, 7 * noise);
    int at[CVBS_SERIES_MAX] = {0}, count = gather(series, values, at);

    memset(series->step, 0, sizeof series->step);
    for (int k = 1; k < count; k++)
        slope[k] = (values[k] - values[k - 1]) / (at[k] - at[k - 1]);

    double trend = 0;
    for (int k = 1; k < count; k++) {
        int gap = at[k] - at[k - 1];
        if (k > 1 && fabs(slope[k] - trend) * gap < limit / 2) {
            trend += (slope[k] - trend) / 4;
            continue;
        }
        int first = MAX(k - AROUND, 1), span = MIN(k + AROUND + 1, count) - first;
        trend = cvbs_median(slope + first, span);

        double jump = (slope[k] - trend) * gap;
        if (fabs(jump) < limit * sqrt(gap))
            continue;
        double back = k + 1 < count ? (slope[k + 1] - trend) * (at[k + 1] - at[k]) : 0;
        if (fabs(jump + back) < fabs(jump) / 2)
            series->weight[at[k++]] = 0;
        else
            series->step[at[k - 1] + 1] = true;
    }
}

/* Solves (W + stiffness D'D) curve = W values by an LDL' factorisation of its five diagonals. */
static void solve(const CvbsSeries *series, const double *values, double stiffness, double *curve)
{
    int count = series->count;
    /* Entry i + 2 is for the second difference that starts at value i. */
    double penalty[CVBS_SERIES_MAX + 2] = {0}, next[CVBS_SERIES_MAX], after[CVBS_SERIES_MAX];
    for (int i = 0; i + 2 < count; i++)
        penalty[i + 2] = series->step[i + 1] || series->step[i + 2] ? 0 : stiffness;

    double pivot1 = 0, pivot2 = 0, next1 = 0, after1 = 0, after2 = 0, sum1 = 0, sum2 = 0;
    for (int i = 0; i < count; i++) {
        double weight = series->weight[i] + GUESS_WEIGHT;
        double pivot = weight + penalty[i] + 4 * penalty[i + 1] + penalty[i + 2] -
                       next1 * next1 * pivot1 - after2 * after2 * pivot2;
        pivot = MAX(pivot, GUESS_WEIGHT);
        double inverse = 1 / pivot, sum = weight * values[i] - next1 * sum1 - after2 * sum2;
        next[i] = (-2 * (penalty[i + 1] + penalty[i + 2]) - next1 * after1 * pivot1) * inverse;
        after[i] = penalty[i + 2] * inverse;
        curve[i] = sum * inverse;
        pivot2 = pivot1, pivot1 = pivot;
        sum2 = sum1, sum1 = sum;
        after2 = after1, after1 = after[i];
        next1 = next[i];
    }
    double curve1 = 0, curve2 = 0;
    for (int i = count; i-- > 0;) {
        curve[i] -= next[i] * curve1 + after[i] * curve2;
        curve2 = curve1, curve1 = curve[i];
    }
}

/* The least-squares line through values `first` to `end`. */
static void fit_line(const CvbsSeries *series, int first, int end, double *line)
{
    double w = 0, x = 0, xx = 0, y = 0, xy = 0;

    for (int i = first; i < end; i++) {
        double weight = series->weight[i] + GUESS_WEIGHT * GUESS_WEIGHT;
        double value = series->value[i] - series->value[first], index = i - first;
        w += weight, x += weight * index, xx += weight * index * index;
        y += weight * value, xy += weight * index * value;
    }
    double spread = xx - x * x / w, slope = spread > 1e-12 ? (xy - x * y / w) / spread : 0;
    for (int i = first; i < end; i++)
        line[i] = series->value[first] + y / w + slope * (i - first - x / w);
}

static double weighted_squares(const CvbsSeries *series, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < series->count; i++)
        sum += series->weight[i] * (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

/* The share of the noise that a curve of this stiffness follows. */
static double freedom(double stiffness)
{
    double root = sqrt(1 + 16 * stiffness);
    return sqrt((1 + root) / 2) / root;
}

double cvbs_series_fit(CvbsSeries *series, double noise, CvbsFit fit)
{
    double line[CVBS_SERIES_MAX] = {0}, rest[CVBS_SERIES_MAX] = {0}, best[CVBS_SERIES_MAX] = {0};
    double measured = GUESS_WEIGHT;
    int count = series->count;

    for (int first = 0, end = 1; first < count; end++) {
        if (end == count || series->step[end]) {
            fit_line(series, first, end, line);
            first = end;
        }
    }
    for (int i = 0; i < count; i++) {
        rest[i] = series->value[i] - line[i];
        measured += series->weight[i];
    }

    double all_noise = measured * noise * noise, least_risk = weighted_squares(series, rest, best);
    if (fit == CVBS_FIT_EXACT) {
        solve(series, rest, LOOSEST, best);
    } else if (fit == CVBS_FIT_ADAPTIVE && least_risk > all_noise) {
        for (int level = 0; ldexp(STIFFEST, -level) >= LOOSEST; level += 4) {
            double curve[CVBS_SERIES_MAX], stiffness = ldexp(STIFFEST, -level);
            if (measured * freedom(stiffness) < 1 && level > 0)
                continue;
            solve(series, rest, stiffness, curve);
            double squares = weighted_squares(series, rest, curve);
            double risk = squares + 2 * all_noise * freedom(stiffness);
            if (risk < least_risk) {
                least_risk = risk;
                memcpy(best, curve, count * sizeof *best);
            }
            if (squares < all_noise * (1 - 2 * freedom(stiffness)) || risk > 1.2 * least_risk)
                break;
        }
    }
    for (int i = 0; i < count; i++)
        series->value[i] = line[i] + best[i];
    return sqrt(weighted_squares(series, series->value, line) / measured);
}

static double slope_at(const CvbsSeries *series, int i, double otherwise)
{
    if (i + 1 < series->count && !series->step[i + 1])
        return series->value[i + 1] - series->value[i];
    if (i > 0 && !series->step[i])
        return series->value[i] - series->value[i - 1];
    return otherwise;
}

void cvbs_series_slopes(const CvbsSeries *series, double otherwise, double *slopes)
{
    enum {
        AROUND = 4
    };
    double sums[CVBS_SERIES_MAX + 1] = {0}, excess[CVBS_SERIES_MAX], squares = 0, products = 0;
    int count = series->count;

    for (int i = 0; i < count; i++) {
        slopes[i] = slope_at(series, i, otherwise);
        sums[i + 1] = sums[i] + slopes[i];
    }
    for (int i = 0; i < count; i++) {
        int first = MAX(i - AROUND, 0), end = MIN(i + AROUND + 1, count);
        excess[i] = slopes[i] - (sums[end] - sums[first]) / (end - first);
        squares += excess[i] * excess[i];
        products += i > 0 ? excess[i] * excess[i - 1] : 0;
    }
    /* Successive rises of a random walk are unrelated; those of jumps have a correlation of -0.5.
     */
    double jumps = squares > 0 ? CLAMP((-products / squares - 0.2) / 0.25, 0, 1) : 0;
    for (int i = 0; i < count; i++)
        slopes[i] -= jumps * excess[i];
}
