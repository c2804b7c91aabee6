/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fits a curve through one measurement for each line, as stiff as the measurements allow. */
#pragma once

#include <stdbool.h>

#include "dsp/median.h"

#define CVBS_SERIES_MAX 336

typedef struct {
    int count;
    double value[CVBS_SERIES_MAX]; /* a rough guess where the weight is 0 */
    float weight[CVBS_SERIES_MAX]; /* 1 for a full measurement */
    bool step[CVBS_SERIES_MAX];    /* the curve breaks between the value before and this one */
} CvbsSeries;

typedef enum {
    CVBS_FIT_ADAPTIVE,
    CVBS_FIT_STRAIGHT,
    CVBS_FIT_EXACT,
} CvbsFit;

/* Marks jumps above both the noise and `least` as steps. A lone spike loses its weight instead. */
void cvbs_series_find_steps(CvbsSeries *series, double noise, double least);

/* Replaces the values with the curve. `noise` is the r.m.s. error of a measurement. Returns how
 * far, r.m.s., the curve strays from straight lines between the steps. */
double cvbs_series_fit(CvbsSeries *series, double noise, CvbsFit fit);

/* The rise during each line: to the next value, or from the last where a step or the end lies
 * between. Values that jump to and fro do so between the lines, and then their trend counts. */
void cvbs_series_slopes(const CvbsSeries *series, double otherwise, double *slopes);

/* The r.m.s. noise of values that otherwise change slowly. */
double cvbs_series_noise(const CvbsSeries *series);

/* The weighted mean of values `first` to `end`, and the median of all with weight; 0 for none. */
double cvbs_series_mean(const CvbsSeries *series, int first, int end);
double cvbs_series_median(const CvbsSeries *series);

/* The furthest that the mean of a few values in a row strays from `centre`. */
double cvbs_series_swing(const CvbsSeries *series, double centre);

/* Takes the weight from values that are further than `limit` from the median of those around them.
 * Steps stay, and so does what lasts for more than three values. */
void cvbs_series_drop_outliers(CvbsSeries *series, double limit);

/* Guesses each value without weight from the one before. False if none has weight. */
bool cvbs_series_guess_gaps(CvbsSeries *series);
