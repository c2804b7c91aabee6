/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A complex number for each line of a field, in planes that the vector kernels take. */
#pragma once

#include <math.h>

#include "core/timing.h"
#include "dsp/iq_kernels.h"

#define CVBS_PHASOR_ROWS ((CVBS_ALL_ROWS + CVBS_IQ_GROUP - 1) & -CVBS_IQ_GROUP)

/* glibc leaves this out for clang. */
#ifndef CMPLXF
#define CMPLXF(re, im) __builtin_complex((float)(re), (float)(im))
#endif

typedef struct {
    float re[CVBS_PHASOR_ROWS], im[CVBS_PHASOR_ROWS];
} CvbsPhasors;

static inline CvbsIq cvbs_phasors_iq(const CvbsPhasors *phasors)
{
    return (CvbsIq){(float *)phasors->re, (float *)phasors->im};
}

static inline float complex cvbs_phasor_at(const CvbsPhasors *phasors, int i)
{
    return CMPLXF(phasors->re[i], phasors->im[i]);
}

/* C's own product checks for infinities, in a call. */
static inline float complex cvbs_times(float complex a, float complex b)
{
    return CMPLXF(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                  crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

static inline float cvbs_power(float complex z)
{
    return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}

/* Less the nearest whole number, which adding so large a one leaves. Unlike a call, it vectorises.
 */
static inline double cvbs_within_half(double cycles)
{
    return cycles - (cycles + 0x1.8p52 - 0x1.8p52);
}

/* Turns the first `count` back by so many cycles each. The rest are copied. */
static inline void cvbs_phasors_unwind(const CvbsIqKernels *kernels, const CvbsPhasors *in,
                                       const double *cycles, int count, CvbsPhasors *out)
{
    float fractions[CVBS_PHASOR_ROWS];

    for (int i = 0; i < count; i++)
        fractions[i] = (float)cvbs_within_half(cycles[i]);
    for (int i = count; i < CVBS_PHASOR_ROWS; i++)
        fractions[i] = 0;
    kernels->rotate(cvbs_phasors_iq(in), fractions, cvbs_phasors_iq(out), CVBS_PHASOR_ROWS);
}
