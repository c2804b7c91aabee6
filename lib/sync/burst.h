/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a field's colour bursts. */
#pragma once

#include "sync/phasors.h"
#include "sync/timebase.h"

#include "dsp/smooth.h"

/* A burst is read over this many pixels. In every standard it is at full height from this one. */
#define CVBS_BURST_LENGTH 20
#define CVBS_STANDARD_BURST 81
#define CVBS_BURST_MIDDLE ((CVBS_BURST_LENGTH - 1) / 2.0)

/* Below this share of the others in its field, a burst counts as none. */
#define CVBS_FAINT_BURST 0.3F

#define CVBS_PORCH_STRIDE 144

/* A field of the channel that carries chroma. */
typedef struct {
    const CvbsResampler *resampler;
    int channel;
    const CvbsRaster *raster;
    const CvbsTiming *timing;
    const CvbsLineLevels *levels;
} CvbsChromaSource;

/* What the subcarrier keeps step with when the line rate wanders. */
typedef enum {
    CVBS_CARRIER_STEADY,      /* the sample clock, as off a tape */
    CVBS_CARRIER_LINE_LOCKED, /* the lines, as off a disc */
    CVBS_CARRIER_MODELS,
} CvbsCarrierModel;

/* The bursts as one standard and one model would have them. */
typedef struct {
    const CvbsStandardInfo *standard;
    const CvbsTiming *timing;
    int first;                     /* the pixel from which they are read */
    double phase[CVBS_ALL_ROWS];   /* that the model expects at the burst's middle, in cycles */
    double advance[CVBS_ALL_ROWS]; /* and in cycles a pixel */
    CvbsPhasors burst;             /* in levels, against that phase */
    int8_t v_sign[CVBS_ALL_ROWS];
    float drift;     /* cycles a line by which the bursts outrun the model */
    float strength;  /* the amplitude that fits the standard, in levels */
    float coherence; /* the share of the power that does */
    float picture;   /* the strength in most of the picture's rows */
} CvbsBursts;

/* Reads them by each model. `porches` has a row for each line of `timing`; `rate` is that of the
 * samples. */
void cvbs_bursts_read(CvbsBursts models[CVBS_CARRIER_MODELS], const int16_t *porches, int first,
                      const CvbsTiming *timing, double rate, const CvbsStandardInfo *standard);
