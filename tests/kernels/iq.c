/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The FFT and the complex kernels, against the arithmetic that they stand for. */
#include <math.h>

#include "demod/pairs.h"
#include "dsp/fft.h"
#include "dsp/iq_kernels.h"
#include "kernels/check.h"

#define COUNT 2048

/* Ordinary values, the extremes that unpacking lets through, and silence. */
static const double scales[] = {1, 1e10, 1e-14, 0};

typedef struct {
    CvbsCpuLevel level;
    const CvbsIqKernels *kernels;
    double scale;
    CvbsIq a, b, out;
} Trial;

typedef void (*Check)(const Trial *trial);

static double complex at(CvbsIq planes, int index)
{
    return planes.re[index] + I * planes.im[index];
}

static CvbsIq random_planes(double scale)
{
    CvbsIq planes = cvbs_iq_new(COUNT + 1);

    /* Whole numbers in a small range land on the axes and on zero, too. */
    for (int i = 0; i <= COUNT; i++) {
        planes.re[i] = scale * g_random_int_range(-16, 17) / 16;
        planes.im[i] = scale * g_random_int_range(-16, 17) / 16;
    }
    return planes;
}

static void check_fft(const Trial *trial)
{
    for (int size = 4; size <= COUNT; size *= 2) {
        g_autoptr(CvbsFft) fft = cvbs_fft_new(size, trial->level);

        cvbs_fft_forward(fft, trial->a, trial->out);
        for (int bin = 0; bin < size; bin += 1 + size / 64 * 2) {
            double complex sum = 0;
            for (int i = 0; i < size; i++)
                sum += at(trial->a, i) * cexp(-2 * G_PI * I * bin * i / size);
            g_assert_cmpfloat(cabs(at(trial->out, bin) - sum), <=, 1e-4 * trial->scale);
        }
        cvbs_fft_inverse(fft, trial->out, trial->b);
        for (int i = 0; i < size; i++)
            g_assert_cmpfloat(cabs(at(trial->b, i) / size - at(trial->a, i)), <=,
                              1e-5 * trial->scale);
    }
}

static void check_multiply(const Trial *trial)
{
    for (int times = 1; times <= 2; times++) {
        trial->kernels->multiply(trial->a, trial->b, trial->out, COUNT, times > 1);
        for (int i = 0; i < COUNT; i++)
            g_assert_cmpfloat(cabs(at(trial->out, i) - times * at(trial->a, i) * at(trial->b, i)),
                              <=, 1e-6 * trial->scale);
    }
}

static void check_mix(const Trial *trial)
{
    double phase = g_random_double_range(-1e6, 1e6);
    double frequency = g_random_double_range(-G_PI, G_PI);
    double complex mean = trial->kernels->mix(trial->a, trial->out, COUNT, phase, frequency);

    for (int i = 0; i < COUNT; i++) {
        double complex mixed = at(trial->a, i) * cexp(-I * (phase + frequency * i));
        g_assert_cmpfloat(cabs(at(trial->out, i) - mixed), <=, 2e-5 * trial->scale);
        mean -= mixed / COUNT;
    }
    g_assert_cmpfloat(cabs(mean), <=, 2e-5 * trial->scale);
}

static void check_rotate(const Trial *trial)
{
    float cycles[COUNT];

    for (int i = 0; i < COUNT; i++)
        cycles[i] = (float)i / (COUNT - 1) - 0.5F;
    trial->kernels->rotate(trial->a, cycles, trial->out, COUNT);
    for (int i = 0; i < COUNT; i++)
        g_assert_cmpfloat(
            cabs(at(trial->out, i) - at(trial->a, i) * cexp(-2 * G_PI * I * cycles[i])), <=,
            1e-5 * trial->scale);
}

static void check_angles(const Trial *trial)
{
    trial->kernels->angles(trial->a, trial->out.re, COUNT);
    for (int i = 0; i < COUNT; i++)
        if (at(trial->a, i) != 0)
            g_assert_cmpfloat(
                fabs(remainder(trial->out.re[i] - carg(at(trial->a, i)) / (2 * G_PI), 1)), <, 3e-6);
}

static void check_discriminate(const Trial *trial)
{
    double centre = g_random_double_range(-G_PI, G_PI);

    trial->kernels->discriminate(cvbs_iq_at(trial->a, 1), trial->out.re, COUNT, centre);
    for (int i = 0; i < COUNT; i++) {
        double complex turn = at(trial->a, i + 1) * conj(at(trial->a, i));
        g_assert_cmpfloat(fabsf(trial->out.re[i]), <=, G_PI + 2e-5);
        if (turn != 0)
            g_assert_cmpfloat(fabs(remainder(trial->out.re[i] - carg(turn) + centre, 2 * G_PI)), <,
                              2e-5);
    }
}

static void check_moments(const Trial *trial)
{
    CvbsMoments moments = trial->kernels->moments(trial->a, COUNT);

    for (int i = 0; i < COUNT; i++) {
        double complex z = at(trial->a, i);
        moments.mean -= z / COUNT;
        moments.power -= creal(z * conj(z)) / COUNT;
        moments.skew -= z * z * conj(z) / COUNT;
    }
    g_assert_cmpfloat(cabs(moments.mean), <=, 1e-5 * trial->scale);
    g_assert_cmpfloat(fabs(moments.power), <=, 1e-5 * pow(trial->scale, 2));
    g_assert_cmpfloat(cabs(moments.skew), <=, 1e-5 * pow(trial->scale, 3) + 1e-44);
}

static void try_at(Check check, CvbsCpuLevel level, double scale)
{
    Trial trial = {
        level,           cvbs_iq_kernels(level), scale, random_planes(scale), random_planes(1),
        random_planes(1)};

    check(&trial);
    cvbs_iq_free(trial.a);
    cvbs_iq_free(trial.b);
    cvbs_iq_free(trial.out);
}

#define AT_EACH_SCALE(name)                                                                        \
    KERNEL_CHECK(iq_##name, G_N_ELEMENTS(scales))                                                  \
    {                                                                                              \
        try_at(check_##name, level, scales[round]);                                                \
    }

AT_EACH_SCALE(fft)
AT_EACH_SCALE(multiply)
AT_EACH_SCALE(mix)
AT_EACH_SCALE(rotate)
AT_EACH_SCALE(angles)
AT_EACH_SCALE(discriminate)
AT_EACH_SCALE(moments)

/* Every code of every format that ORC unpacks. */
KERNEL_CHECK(iq_unpack, 1)
{
    const CvbsPacking formats[] = {CVBS_PACKING_S8, CVBS_PACKING_U8, CVBS_PACKING_S16LE,
                                   CVBS_PACKING_U16LE};
    const int count = 65536;
    g_autofree uint16_t *words = g_new(uint16_t, 2 * count);
    CvbsIq out = cvbs_iq_new(count);

    for (int i = 0; i < 2 * count; i++)
        words[i] = GUINT16_TO_LE(i * 77 + i / count);
    for (guint n = 0; n < G_N_ELEMENTS(formats); n++) {
        bool narrow = n < 2, is_unsigned = n % 2;
        double zero = !is_unsigned ? 0 : narrow ? 127.5 : 32767.5;

        cvbs_iq_unpack(formats[n], words, count, 3 - 2 * I, out);
        for (int i = 0; i < 2 * count; i++) {
            int code = narrow ? ((uint8_t *)words)[i] : words[i], top = narrow ? 128 : 32768;
            double value = is_unsigned || code < top ? code - zero : code - 2 * top;
            g_assert_cmpfloat(i % 2 ? out.im[i / 2] - 2 : out.re[i / 2] + 3, ==, value);
        }
    }
    cvbs_iq_free(out);
}
