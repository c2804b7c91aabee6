/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each line of a raster holds, after ITU-R BT.470 and BT.1700. */
#pragma once

#include "core/standard.h"

/* Lines are drawn on a line-locked grid at twice the pixel rate. Point 0 is 0H. */
#define CVBS_GRID_RATE (2 * CVBS_PIXEL_RATE)
#define CVBS_GRID_LEAD 12 /* points before 0H that belong to the line, to hold its sync edge */
#define CVBS_GRID_MIN_LENGTH 864
#define CVBS_GRID_MAX_LENGTH 2592

#define CVBS_MAX_PULSES 20
#define CVBS_HALF_LINE_START 42.5e-6 /* of the picture on line 23 of 625 */

/* Times are nominal seconds after 0H, at half height. Levels are shares of white. */
typedef struct {
    double start, end;
    double level;
} CvbsPulse;

typedef struct {
    bool interlaced;
    int lines; /* in a frame: 625 or 525, or 312 or 262 if progressive; odd if interlaced */
} CvbsEncoderScan;

typedef struct {
    int number; /* in the frame, from 1 */
    int field;  /* 0 or 1 */

    int length;      /* in points of the grid; the end of the line is cut or padded */
    double duration; /* real seconds that those points take */

    int pulse_count;
    CvbsPulse pulses[CVBS_MAX_PULSES]; /* sync; one that overruns the line is cut off square */
    int burst_count;
    CvbsPulse bursts[2]; /* their envelopes add; for SECAM, the first starts the carrier */

    int row;                   /* of the picture, or -1 for none */
    double row_start, row_end; /* the times between which it shows */
    double black;              /* level of code 64 */
    double luma_gain;          /* level of code 940, less `black` */
    double chroma_gain;        /* likewise for chroma; a burst has its own level */

    double subcarrier; /* Hz, in real time */
    double phase;      /* of the U axis at 0H, in cycles */
    int alternation;   /* -1 on PAL's switched lines and SECAM's blue lines, else 1 */
} CvbsLinePlan;

CvbsEncoderScan cvbs_encoder_scan(const CvbsRaster *raster, bool interlaced);

/* Plans line `number` of a frame; `count` lines came before it. Leaves `phase` at 0. */
void cvbs_line_plan(CvbsLinePlan *plan, const CvbsStandardInfo *standard, CvbsEncoderScan scan,
                    int number, uint64_t count);
