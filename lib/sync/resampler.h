/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a line of the capture at the pixels of the line-locked grid. */
#pragma once

#include "core/locked.h"
#include "sync/resample_kernels.h"
#include "sync/samples.h"

typedef struct {
    const CvbsSamples *samples;
    const CvbsResampleKernels *kernels;
    int16_t *filters;
    CvbsTapPair *pairs;
    CvbsTapRuns *runs;
    int taps;
    double cutoff, bandwidth; /* Hz, of the filter and of what comes through it */
} CvbsResampler;

void cvbs_resampler_init(CvbsResampler *resampler, const CvbsSamples *samples);
/* For a front end's samples, at 14 MS/s or more and with nothing above 6.2 MHz: a short filter will
 * do. */
void cvbs_resampler_init_filtered(CvbsResampler *resampler, const CvbsSamples *samples);
void cvbs_resampler_clear(CvbsResampler *resampler);

/* Writes line[x] for x from `first` up to `end`, which is rounded up to a whole block. */
void cvbs_resample_line(const CvbsResampler *resampler, int channel, CvbsLineTiming timing,
                        CvbsLineLevels levels, int16_t *line, int first, int end);
