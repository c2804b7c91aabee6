/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The resampler's response, and the curve fit. */
#include <math.h>
#include <stdlib.h>

#include "core/standard.h"
#include "dsp/smooth.h"
#include "sync/resampler.h"

enum {
    LENGTH = 16384,
    PIXELS = 864
};

static void init_samples(CvbsSamples *samples, double rate)
{
    cvbs_samples_init(samples,
                      &(CvbsSampleLayout){CVBS_SAMPLE_S16LE, rate, .channels = 1, .kept = 1}, 1e-3);
}

/* The largest error in reading a tone, as a share of its amplitude. */
static double tone_error(double rate, double speed, double hertz, double gain)
{
    int16_t tone[LENGTH], line[PIXELS];
    CvbsSamples samples;
    CvbsResampler resampler;
    double worst = 0;

    init_samples(&samples, rate);
    cvbs_resampler_init(&resampler, &samples);
    for (int i = 0; i < LENGTH; i++)
        tone[i] = lrint(20000 * sin(2 * G_PI * hertz / rate * i));
    for (size_t taken = 0; taken < sizeof tone;)
        taken += cvbs_samples_write(&samples, (const uint8_t *)tone + taken, sizeof tone - taken);
    CvbsLineTiming timing = {200.37, samples.rate / CVBS_PIXEL_RATE / speed};
    cvbs_resample_line(&resampler, 0, timing, (CvbsLineLevels){.gain = 1}, line, 0, PIXELS);
    for (int x = 0; x < PIXELS; x++)
        worst = MAX(
            worst,
            fabs(line[x] / 20000.0 -
                 gain * sin(2 * G_PI * hertz / rate *
                            cvbs_samples_as_written(&samples, timing.start + x * timing.pitch))));
    cvbs_resampler_clear(&resampler);
    cvbs_samples_clear(&samples);
    return worst;
}

static void test_response(void)
{
    static const double rates[] = {13.6e6, 20e6, 28.6e6, 40e6, 100e6};

    /* A crystal's, one that is 50 ppm off, and a tape's. */
    static const double speeds[] = {1, 1.00005, 0.99};

    for (guint n = 0; n < G_N_ELEMENTS(rates) * G_N_ELEMENTS(speeds); n++) {
        double rate = rates[n / G_N_ELEMENTS(speeds)], speed = speeds[n % G_N_ELEMENTS(speeds)];

        for (int tenths = 1; tenths <= 57; tenths += 7)
            g_assert_cmpfloat(tone_error(rate, speed, tenths * 1e5, 1), <,
                              tenths < 55 ? 0.008 : 0.015);
        if (rate >= 20e6)
            g_assert_cmpfloat(tone_error(rate, speed, 9e6, 0), <, 0.003);
    }
}

static void test_median(void)
{
    double values[] = {5, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5}, same[] = {2, 2, 2, 2};
    g_assert_cmpfloat(cvbs_median(values, G_N_ELEMENTS(values)), ==, 5);
    g_assert_cmpfloat(cvbs_median((double[]){3, 1, 2}, 3), ==, 2);
    g_assert_cmpfloat(cvbs_median(same, 4), ==, 2);
    g_assert_cmpfloat(cvbs_median(same, 0), ==, 0);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Values that are close together, many alike, and of every size. */
static void test_median_of_many(void)
{
    for (int count = 1; count < 500; count++) {
        double values[500], sorted[500];
        for (int i = 0; i < count; i++) {
            double random = g_test_rand_double_range(-1, 1);
            sorted[i] = values[i] = count % 3 == 0 ? 1e9 + 1e-5 * random
                                    : count % 3 == 1
                                        ? rint(3 * random)
                                        : ldexp(random, g_test_rand_int_range(-200, 200));
        }
        qsort(sorted, count, sizeof *sorted, compare_doubles);
        g_assert_cmpfloat(cvbs_median(values, count), ==, sorted[count / 2]);
    }
}

/* A ramp with a step, a spike and a gap, and a wave of that size; returns the r.m.s. error. */
static double fit_error(double wave)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    CvbsSeries series = {.count = 300};
    double truth[300], squares = 0;

    for (int i = 0; i < series.count; i++) {
        truth[i] = 1832.7 * i + (i >= 200 ? 40 : 0) + wave * sin(i / 10.0);
        series.value[i] =
            truth[i] + sqrt(3) * g_rand_double_range(random, -1, 1) + (i == 50 ? 60 : 0);
        series.weight[i] = i < 120 || i > 125;
    }
    cvbs_series_find_steps(&series, 1, 0);
    cvbs_series_fit(&series, 1.1, CVBS_FIT_ADAPTIVE);
    for (int i = 0; i < series.count; i++) {
        g_assert_cmpint(series.step[i], ==, i == 200);
        squares += pow(series.value[i] - truth[i], 2);
    }
    return sqrt(squares / series.count);
}

static void test_fit(void)
{
    g_assert_cmpfloat(fit_error(0), <, 0.2);
    g_assert_cmpfloat(fit_error(30), <, 0.55);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/samples/response", test_response);
    g_test_add_func("/smooth/median", test_median);
    g_test_add_func("/smooth/median-of-many", test_median_of_many);
    g_test_add_func("/smooth/fit", test_fit);
    return g_test_run();
}
