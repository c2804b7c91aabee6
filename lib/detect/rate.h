/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sample rate that the lines and their colour bursts imply. */
#pragma once

#include "detect/subcarrier.h"

typedef struct {
    double rate;
    bool known;   /* it is a well-known rate */
    bool guessed; /* the signal allows others */
    const CvbsRaster *raster;
} CvbsRateEstimate;

/* `period` is in samples. */
CvbsRateEstimate cvbs_estimate_rate(double period, const CvbsFieldSync *fields,
                                    const CvbsSubcarrierCount *burst);

/* The rate meant by a header that holds `stated`, or a thousandth of it, rounded or cut; 0 if the
 * signal contradicts that. */
double cvbs_rate_from_header(double stated, double period, const CvbsRateEstimate *estimate);
