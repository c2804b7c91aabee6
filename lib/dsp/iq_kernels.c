/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/iq_kernels.h"

#include <math.h>

#include "dsp/simd_float.h"

#define LANES CVBS_FLOAT_LANES
#define VECTORS (CVBS_IQ_GROUP / LANES)

static void CVBS_KERNEL(iq_multiply)(CvbsIq a, CvbsIq b, CvbsIq out, int count, bool add)
{
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        CvbsComplexes z = cvbs_complexes_mul(cvbs_complexes_load(a, i), cvbs_complexes_load(b, i));
        cvbs_complexes_store(out, i, add ? cvbs_complexes_add(z, cvbs_complexes_load(out, i)) : z);
    }
}

static double complex total(CvbsComplexes z)
{
    return cvbs_floats_sum(z.re) + I * cvbs_floats_sum(z.im);
}

static double complex CVBS_KERNEL(iq_mix)(CvbsIq in, CvbsIq out, int count, double phase,
                                          double frequency)
{
    double complex start = cexpf(-I * (float)remainder(phase, 2 * G_PI));
    double complex turn = cexp(-I * frequency), lanes[LANES] = {start};
    CvbsComplexes oscillators[VECTORS], sum = {0};

    /* Each sample of a group has its own oscillator. Doubling fills them. */
    for (int filled = 1; filled < LANES; filled *= 2, turn *= turn)
        for (int i = 0; i < filled; i++)
            lanes[filled + i] = lanes[i] * turn;
    for (int i = 0; i < LANES; i++) {
        oscillators[0].re[i] = creal(lanes[i]);
        oscillators[0].im[i] = cimag(lanes[i]);
    }
    for (int filled = 1; filled < VECTORS; filled *= 2, turn *= turn)
        for (int i = 0; i < filled; i++)
            oscillators[filled + i] =
                cvbs_complexes_mul(oscillators[i], cvbs_complexes_splat(creal(turn), cimag(turn)));

    CvbsComplexes step = cvbs_complexes_splat(creal(turn), cimag(turn));
    for (ptrdiff_t at = 0; at < count; at += CVBS_IQ_GROUP) {
        CvbsComplexes group = {0};
        for (ptrdiff_t i = 0; i < VECTORS; i++) {
            CvbsComplexes z =
                cvbs_complexes_mul(cvbs_complexes_load(in, at + i * LANES), oscillators[i]);
            cvbs_complexes_store(out, at + i * LANES, z);
            group = cvbs_complexes_add(group, z);
            oscillators[i] = cvbs_complexes_mul(oscillators[i], step);
        }
        sum = cvbs_complexes_add(sum, group);
    }
    return total(sum) / count;
}

/* Taylor's series for a quarter of the angle, squared twice. */
static void CVBS_KERNEL(iq_rotate)(CvbsIq in, const float *cycles, CvbsIq out, int count)
{
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        CvbsFloats x = cvbs_floats_load(cycles + i) * (float)G_PI_2, s = x * x;
        CvbsComplexes turn = {
            1 + s * (-1.0F / 2 + s * (1.0F / 24 + s * (-1.0F / 720 + s * (1.0F / 40320)))),
            x * (1 + s * (-1.0F / 6 + s * (1.0F / 120 + s * (-1.0F / 5040))))};

        turn = cvbs_complexes_mul(turn, turn);
        turn = cvbs_complexes_mul(turn, turn);
        cvbs_complexes_store(out, i, cvbs_complexes_mul_conj(cvbs_complexes_load(in, i), turn));
    }
}

static void CVBS_KERNEL(iq_angles)(CvbsIq in, float *out, int count)
{
    for (ptrdiff_t i = 0; i < count; i += LANES)
        cvbs_floats_store(out + i,
                          cvbs_complexes_arg(cvbs_complexes_load(in, i)) * (float)(0.5 / G_PI));
}

static void CVBS_KERNEL(iq_discriminate)(CvbsIq in, float *out, int count, double centre)
{
    CvbsComplexes turn = cvbs_complexes_splat(cosf(centre), -sinf(centre));

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        CvbsComplexes step =
            cvbs_complexes_mul_conj(cvbs_complexes_load(in, i), cvbs_complexes_load(in, i - 1));
        cvbs_floats_store(out + i, cvbs_complexes_arg(cvbs_complexes_mul(step, turn)));
    }
}

static CvbsMoments CVBS_KERNEL(iq_moments)(CvbsIq in, int count)
{
    CvbsComplexes sum = {0}, skew = {0};
    CvbsFloats powers = {0};

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        CvbsComplexes z = cvbs_complexes_load(in, i);
        CvbsFloats power = cvbs_complexes_power(z);
        sum = cvbs_complexes_add(sum, z);
        powers += power;
        skew = cvbs_complexes_add(skew, (CvbsComplexes){z.re * power, z.im * power});
    }
    return (CvbsMoments){total(sum) / count, (double)cvbs_floats_sum(powers) / count,
                         total(skew) / count};
}

const CvbsIqKernels CVBS_KERNELS(cvbs_iq_kernels) = {
    CVBS_KERNEL(iq_multiply), CVBS_KERNEL(iq_mix),          CVBS_KERNEL(iq_rotate),
    CVBS_KERNEL(iq_angles),   CVBS_KERNEL(iq_discriminate), CVBS_KERNEL(iq_moments),
};
