/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/median.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#define DEVIATIONS_PER_MAD 1.4826

/* Counts of values for which a coarse search pays, and for which there is room on the stack. */
#define FEW 48
#define MOST_ON_STACK 384

#define KEY_BITS 12
#define KEY_BLOCK 32

static double median_of_three(double a, double b, double c)
{
    return MAX(MIN(a, b), MIN(MAX(a, b), c));
}

/* Quickselect, between two rooms of `count`. Each value goes to both ends of the other room, and
 * stays at the one where it belongs, so that there is no branch to mispredict. */
static double select_rank(const double *values, int count, int rank, double *room, double *other)
{
    while (count > 0) {
        /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): the last round wrote `count` values
         */
        double pivot = median_of_three(values[0], values[count / 2], values[count - 1]);
        int below = 0, above = count - 1;

        for (int i = 0; i < count; i++) {
            double value = values[i];
            room[below] = room[above] = value;
            below += value < pivot;
            above -= value > pivot;
        }
        if (rank >= below && rank <= above)
            return pivot;
        values = rank < below ? room : room + above + 1;
        count = rank < below ? below : count - 1 - above;
        rank -= rank < below ? 0 : above + 1;

        double *used = room;
        room = other, other = used;
    }
    return 0;
}

/* The sign, the exponent and the top of the mantissa, in the order of the values. */
static int16_t key_of(float value)
{
    int32_t bits;

    memcpy(&bits, &value, sizeof bits);
    return (int16_t)((bits ^ (bits >> 31 & INT32_MAX)) >> (32 - KEY_BITS));
}

static int count_below(const int16_t *keys, int count, int16_t limit)
{
    int16_t below = 0;

    for (int i = 0; i < count; i++)
        below = (int16_t)(below + (keys[i] < limit));
    return below;
}

/* Copies to `near` the few values that are about as far from a typical one as that of `*rank`, and
 * returns how many. Short keys make vector code of the search. */
static int narrow_down(const double *values, int count, int *rank, double *near)
{
    double typical = median_of_three(values[count / 4], values[count / 2], values[3 * count / 4]);
    int16_t keys[MOST_ON_STACK];
    int padded = (count + KEY_BLOCK - 1) / KEY_BLOCK * KEY_BLOCK;
    int key = -(1 << (KEY_BITS - 1)), passed = 0, found = 0;

    memset(keys, INT8_MAX, sizeof keys); /* above any key */
    for (int i = 0; i < count; i++)
        keys[i] = key_of((float)(values[i] - typical));
    for (int step = 1 << (KEY_BITS - 1); step > 0; step /= 2) {
        int below = count_below(keys, padded, (int16_t)(key + step));
        key += below <= *rank ? step : 0;
        passed = below <= *rank ? below : passed;
    }
    for (int i = 0; i < count; i++) {
        near[found] = values[i];
        found += keys[i] == key;
    }
    *rank -= passed;
    return found;
}

double cvbs_median(double *values, int count)
{
    double small[2 * MOST_ON_STACK];
    g_autofree double *large = count > MOST_ON_STACK ? g_new(double, 2 * (size_t)count) : NULL;
    double *room = large ? large : small, *other = room + count;
    int rank = count / 2;

    if (count > FEW && !large) {
        count = narrow_down(values, count, &rank, other);
        values = other;
    }
    return select_rank(values, count, rank, room, other);
}

double cvbs_robust_deviation(double *values, int count, double centre)
{
    for (int i = 0; i < count; i++)
        values[i] = fabs(values[i] - centre);
    return DEVIATIONS_PER_MAD * cvbs_median(values, count);
}
