/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a field and its lines lie in the capture. Samples are those that the locker keeps. */
#pragma once

#include "core/field.h"

/* A field's place in the run of lines. */
typedef struct {
    const CvbsRaster *raster;
    int64_t first_line; /* that of row 0 */
    int parity;
    bool interlaced;
    double lines;                /* until the next field is expected */
    double sync_row, sync_lines; /* where its field sync begins, and how long that lasts */
    double slip;                 /* by how many fields this one came late */
    bool regular;                /* no other field sync lies in its picture before that is due */
} CvbsFieldMark;

typedef enum {
    CVBS_PULSE_NONE,
    CVBS_PULSE_LINE,
    CVBS_PULSE_VERTICAL, /* equalising or broad */
} CvbsPulseKind;

/* Times are in samples, and levels are the capture's. */
typedef struct {
    CvbsPulseKind kind;
    double start; /* 0H */
    float tip;
    /* The rest are of line pulses only. */
    float width;        /* 0 if the trailing edge is not in its place */
    float front, depth; /* the heights of the front and the back porch over the tip */
    float roughness;    /* the difference between the two halves of the tip */
} CvbsSyncPulse;

/* A line pulse with both of its edges. */
static inline bool cvbs_pulse_is_whole(const CvbsSyncPulse *pulse)
{
    return pulse->width > 0;
}

/* Whether the picture reaches into its front porch, and so may delay its leading edge and lift its
 * tip. `noise` is that of a level, r.m.s. */
static inline bool cvbs_pulse_is_crowded(const CvbsSyncPulse *pulse, double noise)
{
    return pulse->front > 1.15 * pulse->depth + 5 * noise;
}

/* Where a line lies in the capture, in samples. */
typedef struct {
    double start; /* 0H */
    double pitch; /* from one pixel to the next */
} CvbsLineTiming;

/* A recorder switches heads within so many rows at the bottom of the picture. */
#define CVBS_HEAD_SWITCH_ROWS 16

/* Arrays for the rows of a field begin CVBS_MARGIN_ROWS before row 0. */
#define CVBS_ALL_ROWS (CVBS_FIELD_ROWS + 2 * CVBS_MARGIN_ROWS)

typedef struct {
    int count;
    CvbsSyncPulse pulse[CVBS_ALL_ROWS];
    CvbsLineTiming line[CVBS_ALL_ROWS];
    int picture, picture_end; /* the entries that hold the picture */
    int present, present_end; /* and those that lie within the capture */
    int scanned, scanned_end; /* and those of both that no field sync reaches into */
    double period;            /* of a typical line, in samples */
    double sync_width;        /* and of its sync pulse */
    double wander;            /* seconds r.m.s., from a steady pace */
    bool locked;
    bool broken;  /* lines of the picture are missing or torn */
    bool wanders; /* more than a crystal would */
} CvbsTiming;

static inline bool cvbs_has_line_pulse(const CvbsTiming *timing, int i)
{
    return timing->pulse[i].kind == CVBS_PULSE_LINE && i >= timing->present &&
           i < timing->present_end;
}

/* The rows that the stages read, margins included: from -CVBS_MARGIN_ROWS up to this. */
static inline int cvbs_field_end_row(const CvbsRaster *raster)
{
    return raster->lines / 2 + 1 + CVBS_MARGIN_ROWS;
}

static inline CvbsWindow cvbs_picture_window(const CvbsFieldMark *mark)
{
    const CvbsRaster *raster = mark->raster;
    int row = raster->first_line[0] - (mark->interlaced ? 1 : 2);
    return (CvbsWindow){raster->first_pixel, CVBS_PICTURE_WIDTH, row, raster->height / 2};
}
