/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Pictures to composite video, a line at a time:
 *
 *     CvbsLinePlan *plan = cvbs_encoder_plan(encoder);      // which the caller may change
 *     float *line = cvbs_encoder_draw(encoder, picture);    // to which it may add
 *     float *levels = cvbs_encoder_sample(encoder, &count);
 *     cvbs_encoder_pack(levels, count, CVBS_ENCODER_GAIN, CVBS_ENCODER_OFFSET, format, bytes);
 *
 * A level is 0 at blanking and 1 at white.
 */
#pragma once

#include "encoder/picture.h"
#include "encoder/plan.h"

/* 2 dB down at 1.3 MHz, as ITU-R BT.470 asks, and more than 20 dB at 4 MHz. */
#define CVBS_ENCODER_CHROMA_BANDWIDTH 1.5e6

/* Full scale spans levels from -0.5 to 1.4, which holds sync and the peaks of 100 % bars. */
#define CVBS_ENCODER_GAIN (2 / 1.9)
#define CVBS_ENCODER_OFFSET (0.5 * CVBS_ENCODER_GAIN - 1)

typedef struct {
    CvbsStandard standard;   /* not auto */
    double rate;             /* Hz, CVBS_MIN_RATE to CVBS_MAX_RATE */
    double start;            /* seconds from the first line's 0H to the first sample */
    double chroma_bandwidth; /* Hz at 3 dB down, 0.3e6 or more; INFINITY for no filter */
} CvbsEncoderConfig;

typedef struct CvbsEncoder CvbsEncoder;

CvbsEncoder *cvbs_encoder_new(const CvbsEncoderConfig *config);
void cvbs_encoder_free(CvbsEncoder *encoder);

/* Goes to line 1 of a frame, of which `scan.lines` lines follow. */
void cvbs_encoder_start_frame(CvbsEncoder *encoder, CvbsEncoderScan scan);

/* Plans the next line. Its subcarrier goes on from where the line before left it. */
CvbsLinePlan *cvbs_encoder_plan(CvbsEncoder *encoder);

/*
 * Draws the planned line, and returns its point 0 on the grid. The picture is 720 wide and as high
 * as the raster's, or half that if the scan is progressive.
 */
float *cvbs_encoder_draw(CvbsEncoder *encoder, const CvbsPicture *picture);

/*
 * Returns the next samples, which last until the next call. They stop short of the line's end by
 * the length of a filter; the rest come with the next line.
 */
float *cvbs_encoder_sample(CvbsEncoder *encoder, int *count);

/* Writes level * gain + offset, where full scale is -1 to 1. Integers are rounded and clipped. */
void cvbs_encoder_pack(const float *levels, int count, double gain, double offset,
                       CvbsSampleFormat format, void *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsEncoder, cvbs_encoder_free)
