/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes a sound carrier out of the video band, where too low a rate has folded it. A notch would
 * ring, so it is told from the picture instead: the carrier has a steady amplitude, and the picture
 * is much as it was a few lines before.
 */
#pragma once

#include "demod/channel.h"

/* The longest that it holds a sample, in seconds. */
#define CVBS_CANCELLER_LATENCY 1.2e-3

typedef struct CvbsCanceller CvbsCanceller;

CvbsCanceller *cvbs_canceller_new(double rate);
void cvbs_canceller_free(CvbsCanceller *canceller);

/* With no folded carrier in the channel, it passes all samples at once. */
void cvbs_canceller_tune(CvbsCanceller *canceller, const CvbsChannel *channel);

/* Returns the count of samples at `*out`, which follow the last ones and stay until the next. */
int cvbs_canceller_run(CvbsCanceller *canceller, float *video, int count, const float **out);
