/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes frames of fields, so that their count keeps in step with the capture's clock. */
#pragma once

#include "decoder/job.h"
#include "decoder/private.h"

/* What leaves the decoder at once. It holds its jobs; one that is alone stands in both places. */
typedef struct {
    CvbsJob *fields[2]; /* NULL in a blank frame */
    const CvbsRaster *raster;
    CvbsGeometry geometry;
    CvbsWindow window;
    bool interlaced;
    CvbsFramePart part;
    bool made_up; /* a field is shown twice, or one before was dropped */
} CvbsPair;

typedef struct {
    CvbsScan *steady; /* that of the last frame, which CVBS_SCAN_STEADY keeps; at first, auto */
    GQueue pairs;
    CvbsJob *pending; /* a first field, or the second one that the capture began with */
    int pending_parity;
    double behind; /* fields by which the count of frames lags the clock */
    bool any, dropped;
} CvbsFrames;

/* Whether frames are of two fields, for a signal that is `interlaced` or not. */
bool cvbs_scan_is_interlaced(const CvbsSettings *settings, CvbsScan steady, bool interlaced);

/* Takes over the caller's hold on `job`. */
void cvbs_frames_add(CvbsFrames *frames, CvbsJob *job);

/* The first field of the frame that `mark` would complete, or NULL. */
const CvbsJob *cvbs_frames_partner(const CvbsFrames *frames, const CvbsFieldMark *mark);

/* A field left over is a frame only if there was no other. */
void cvbs_frames_end(CvbsFrames *frames);
void cvbs_frames_clear(CvbsFrames *frames);

CvbsPair *cvbs_pair_new_blank(const CvbsRaster *raster, CvbsGeometry geometry, bool interlaced);
void cvbs_pair_free(CvbsPair *pair);
