/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The level of each line's back porch, and the height of its sync. */
#pragma once

#include "core/locked.h"
#include "dsp/smooth.h"
#include "sync/hann.h"

/* Means over the back porch. A wide sync leaves room for the brief one only. */
typedef struct {
    CvbsHann full, brief;
} CvbsClamp;

typedef struct {
    double level[CVBS_ALL_ROWS];
    double middle; /* where they were read, as a share of a line */
} CvbsPorches;

void cvbs_clamp_init(CvbsClamp *clamp, const CvbsSamples *samples);
void cvbs_clamp_clear(CvbsClamp *clamp);

void cvbs_clamp_read(const CvbsClamp *clamp, const CvbsTiming *timing, int channel,
                     CvbsPorches *porches);

/* Gives each line's porch over its tip, with no weight where a dropout or Macrovision has touched
 * either. Returns their mean within the picture, or 0 if there are none. */
double cvbs_clamp_heights(const CvbsPorches *porches, const CvbsTiming *timing,
                          CvbsSeries *heights);

/* Sets the offset and the tilt of each line, from the porches of those that have a height. */
void cvbs_clamp_lines(const CvbsPorches *porches, const CvbsTiming *timing,
                      const CvbsSeries *heights, double typical_height, CvbsLineLevels *levels);
