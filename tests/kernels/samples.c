/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that read a capture's samples. */
#include "core/standard.h"
#include "kernels/check.h"
#include "sync/resampler.h"

#define LENGTH 4096
#define PIXELS 864

static const double rates[] = {2e6,        13.5e6, 15.8e6, 20.69e6, 28.6e6,
                               315e6 / 11, 40e6,   56.6e6, 125e6};

KERNEL_CHECK(resample, 8 * G_N_ELEMENTS(rates))
{
    int16_t input[LENGTH], line[PIXELS] = {0};
    CvbsSampleLayout layout = {CVBS_SAMPLE_S16LE, rates[round / 8], .channels = 1, .kept = 1};
    CvbsSamples samples;
    CvbsResampler resampler;

    kernel_fill(input, LENGTH, round);
    cvbs_samples_init(&samples, &layout, 1e-3);
    cvbs_resampler_init(&resampler, &samples);
    CvbsResampling how = {
        .filters = resampler.filters,
        .pairs = resampler.pairs,
        .taps = resampler.taps,
        .position = g_random_int(),
        .step = (uint64_t)(samples.rate / CVBS_PIXEL_RATE * 0x1p32),
        .gain = round / 2 % 2 ? 0.3F : 3,
        .offset = 1234.5F,
        .tilt = 0.7F,
        .runs = round / 4 % 2 ? resampler.runs : NULL,
    };
    cvbs_resample_kernels(level)->resample(line, PIXELS - 8, input, &how);

    /* A fused multiply-add rounds once less. AVX-512 does not round the phase, or for runs rounds
     * it otherwise; each is worth up to 0.6 % of a signal that swings fully from sample to sample.
     */
    double phase_error = (round / 4 % 2 ? 0.012 : 0.006) * INT16_MAX * how.gain;
    kernel_near_words(line, PIXELS, level < CVBS_CPU_AVX512 ? 1 : (int)phase_error);

    int32_t sum = cvbs_sample_kernels(level)->dot(input + 3, how.filters, how.taps);
    CvbsTwoSums sums = cvbs_sample_kernels(level)->dot_twice(input + 2, how.filters, how.taps);
    g_assert_cmpint(sums.second, ==, sum);
    kernel_same(&sums, sizeof sums);
    cvbs_resampler_clear(&resampler);
    cvbs_samples_clear(&samples);
}

KERNEL_CHECK(half_band, 8)
{
    int16_t input[LENGTH], out[PIXELS] = {0};
    CvbsHalver halver;

    kernel_fill(input, LENGTH, round);
    cvbs_halver_init(&halver, cvbs_sample_kernels(level), PIXELS);
    cvbs_halver_run(&halver, out, input, 1 + round / 2 % 2, round / 4 * 0x7fff, PIXELS - 5);
    cvbs_halver_clear(&halver);
    kernel_near_words(out, PIXELS, 0);
    g_assert_cmpint(out[PIXELS - 5], ==, 0);
}

KERNEL_CHECK(means, 2)
{
    int16_t input[LENGTH];
    CvbsStretch stretches[150];
    float means[G_N_ELEMENTS(stretches)];

    kernel_fill(input, LENGTH, round);
    for (guint i = 0; i < G_N_ELEMENTS(stretches); i++)
        stretches[i] = (CvbsStretch){(float)(3 * i) + 0.6F, (float)i - 0.4F};
    cvbs_sample_kernels(level)->means(means, input, 0.5F, stretches, G_N_ELEMENTS(stretches));
    for (int i = 0; i < (int)G_N_ELEMENTS(stretches); i++) {
        double total = 0;
        for (int k = 0; k < MAX(i, 1); k++)
            total += input[3 * i + 2 + k];
        g_assert_cmpfloat_with_epsilon(means[i], total / MAX(i, 1), 0.01);
    }
}

KERNEL_CHECK(extremes, 2)
{
    int16_t input[LENGTH];

    kernel_fill(input, LENGTH, round);
    for (int count = 0; count < LENGTH; count += 1 + count / 4) {
        CvbsExtremes extremes = {INT16_MAX, INT16_MIN, 0};
        cvbs_sample_kernels(level)->extremes(input + 1, count, &extremes);
        kernel_same(&extremes, sizeof extremes);
    }
}

KERNEL_CHECK(from_float, 1)
{
    static const float values[] = {0,      0.5F,     -0.25F,    1,   -1,    7,
                                   -1e30F, INFINITY, -INFINITY, NAN, 1e-40F};
    static const int16_t codes[] = {0,      16384, -8192,  32767, -32768, 32767,
                                    -32768, 32767, -32768, 0,     0};
    float floats[99];
    int16_t samples[G_N_ELEMENTS(floats)];

    for (guint i = 0; i < G_N_ELEMENTS(floats); i++)
        floats[i] = values[i % G_N_ELEMENTS(values)];
    cvbs_sample_kernels(level)->from_float(samples, floats, G_N_ELEMENTS(floats), 32768);
    for (guint i = 0; i < G_N_ELEMENTS(floats); i++)
        g_assert_cmpint(samples[i], ==, codes[i % G_N_ELEMENTS(codes)]);
}
