/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

/* Of an even count, the upper of the middle two; 0 for none. `values` stay as they are. */
double cvbs_median(double *values, int count);

/* The r.m.s. scatter about `centre` that outliers do not sway. It overwrites `values`. */
double cvbs_robust_deviation(double *values, int count, double centre);
