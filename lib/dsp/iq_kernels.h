/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Loops over complex samples. Inputs and outputs never overlap. */
#pragma once

#include <complex.h>
#include <stdbool.h>

#include "dsp/cpu.h"
#include "dsp/iq.h"

/* Every count of samples is a multiple of this. */
#define CVBS_IQ_GROUP 32

/* Means of z, |z|² and z|z|². */
typedef struct {
    double complex mean;
    double power;
    double complex skew;
} CvbsMoments;

typedef struct {
    /* out = a·b, or out += a·b. */
    void (*multiply)(CvbsIq a, CvbsIq b, CvbsIq out, int count, bool add);

    /* out[n] = in[n]·e^-j(phase + frequency·n). Returns the mean of the output. */
    double complex (*mix)(CvbsIq in, CvbsIq out, int count, double phase, double frequency);

    /* out[n] = in[n]·e^-2πj·cycles[n], within 1e-5. `cycles` lie within ±0.5. */
    void (*rotate)(CvbsIq in, const float *cycles, CvbsIq out, int count);

    /* out[n] = arg(in[n]) / 2π */
    void (*angles)(CvbsIq in, float *out, int count);

    /* out[n] = arg(in[n] / in[n - 1]) - centre, within ±π. Reads in[-1]. */
    void (*discriminate)(CvbsIq in, float *out, int count, double centre);

    CvbsMoments (*moments)(CvbsIq in, int count);
} CvbsIqKernels;

CVBS_DECLARE_KERNELS(CvbsIqKernels, cvbs_iq_kernels)
