/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the decoder measured in a frame. */
#pragma once

#include <cvbs/decoder.h>

G_BEGIN_DECLS

/* A value is NaN where it has no meaning or could not be measured. In IRE, blanking is 0 and white
 * is 100. Later releases add members at the end. */
typedef struct {
    double luma_snr;        /* dB, white over r.m.s. noise in 6 MHz */
    double chroma_snr;      /* dB, likewise in 2.6 MHz about the subcarrier, after chroma gain */
    double sync;            /* its height, as a share of the ADC's range */
    double burst;           /* its size against that of sync; 1 is nominal */
    double black, white;    /* IRE, of the darkest and the brightest parts of the picture */
    double setup;           /* IRE, the level that was decoded as black */
    double range;           /* share of the ADC's range in use */
    double clipped;         /* share of the samples that lie at an end of that range */
    double hum;             /* IRE, peak to peak, by which blanking moves within a field */
    double echo;            /* the strongest from 1 to 24 µs late, as a share of the signal */
    double time_base_error; /* ns r.m.s., by which lines stray from a steady pace within a field */
    double dropouts;        /* a count */
    double lost_samples;    /* a count, of those missing in or just before the frame */
    double made_up_fields;  /* a count, of those that stand in for missing ones */
    double rf_level;        /* the amplitude of a tape's or a disc's carrier; full scale is 1 */
} CvbsMeasurements;

/* Those of the frame last received, which must still be valid. They last as long as it does. */
CVBS_API const CvbsMeasurements *cvbs_decoder_measurements(CvbsDecoder *decoder);

G_END_DECLS
