/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures the unmodulated carrier that opens each SECAM line. */
#pragma once

#include <complex.h>

#include "core/field.h"

/* Rest frequencies in Hz, of ITU-R BT.470. */
#define CVBS_SECAM_BLUE 4.25e6
#define CVBS_SECAM_RED 4.40625e6
#define CVBS_SECAM_CENTRE ((CVBS_SECAM_BLUE + CVBS_SECAM_RED) / 2)

/* The column from which SECAM's carrier is read. */
#define CVBS_SECAM_FIRST_COLUMN 64

#define CVBS_LEAD_IN_LAG 22 /* columns from one window to the next */
#define CVBS_LEAD_IN_RADIANS_PER_HZ (2 * G_PI * CVBS_LEAD_IN_LAG / CVBS_PIXEL_RATE)
#define CVBS_LEAD_IN_FAINTEST (0.003F * CVBS_WHITE) /* a fortieth of the nominal carrier */

typedef struct {
    float complex turn; /* from one window to the next, less that of the band's centre */
    float power;        /* the square of the peak level */
} CvbsLeadIn;

/* Weights under a Hann window, whose sum over pixels is the peak level and phase at `hertz`. */
void cvbs_windowed_tone(float complex *tone, int length, double hertz);

/* Measures with the band's centre moved by `shift` Hz. Returns the mean size of the turns. */
float cvbs_lead_ins_measure(const int16_t *signal, int stride, int rows, float shift,
                            CvbsLeadIn *lead_ins);
