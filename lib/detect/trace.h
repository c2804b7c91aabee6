/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sync separator for any rate. Behind a box filter about as wide as the narrowest line sync, sync
 * is the lowest point of its line whatever the picture, hum or noise. */
#pragma once

#include "core/packing.h"
#include "core/sync_limits.h"

/* In lines: under a tape's head switch, and over the effect of noise. */
#define CVBS_TRACE_TOLERANCE 0.02
#define CVBS_MOST_DECIMATION 512

typedef struct {
    int decimation; /* a power of two */
    int box;        /* in decimated samples */
    bool inverted;
} CvbsTraceFilter;

typedef struct {
    float *level; /* level[i] is the mean of a box that starts at decimated sample i */
    long count;
    int box;
} CvbsSyncTrace;

typedef struct {
    double end; /* the trailing edge, which unlike the leading one no picture can disturb */
    float width;
    float tip, depth; /* up to the lower of the two porches */
} CvbsTracePulse;

/* `count` sums of `factor` samples each. */
float *cvbs_decimate(const CvbsPacked *samples, int factor, size_t count);

CvbsSyncTrace cvbs_sync_trace_new(const CvbsTraceFilter *filter, const float *sums, size_t count);
void cvbs_sync_trace_clear(CvbsSyncTrace *trace);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CvbsSyncTrace, cvbs_sync_trace_clear)

/* Returns, each as a long, the places that are the lowest within `reach` on either side. */
GArray *cvbs_sync_trace_minima(const CvbsSyncTrace *trace, long reach);

/* A CvbsTracePulse for each minimum that is shaped as line sync, with another a line away. */
GArray *cvbs_sync_trace_pulses(const CvbsSyncTrace *trace, const GArray *minima, double period);
