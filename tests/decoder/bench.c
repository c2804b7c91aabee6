/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The cycles of the kernels that halve and resample. tests/figures times whole pipelines. */
#include <stdio.h>

#include "support/bench.h"
#include "support/generator.h"
#include "sync/resampler.h"

#define PIXELS 784

typedef struct {
    const CvbsSampleKernels *kernels;
    const CvbsResampleKernels *resampler;
    CvbsResampling how;
    int16_t samples[16384], line[PIXELS];
} Line;

static void resample_line(void *data)
{
    Line *line = data;
    line->resampler->resample(line->line, PIXELS, line->samples, &line->how);
}

static void dot_line(void *data)
{
    Line *line = data;
    line->line[0] = line->kernels->dot(line->samples, line->how.filters, PIXELS);
}

static void halve_line(void *data)
{
    Line *line = data;
    line->kernels->half_band(line->line, line->samples, line->samples + PIXELS, PIXELS);
}

static void bench_kernels(double rate)
{
    CvbsSamples samples;
    CvbsResampler resampler;

    cvbs_samples_init(&samples, &(CvbsSampleLayout){.rate = rate, .channels = 1, .kept = 1}, 0);
    cvbs_resampler_init(&resampler, &samples);
    for (CvbsCpuLevel level = CVBS_CPU_SCALAR; level <= cvbs_cpu_level(); level++) {
        Line line = {cvbs_sample_kernels(level), cvbs_resample_kernels(level),
                     .how = {resampler.filters, resampler.pairs, resampler.taps,
                             .step = (uint64_t)(samples.rate / CVBS_PIXEL_RATE * 0x1p32), .gain = 1,
                             .runs = resampler.runs}};
        printf("%5.1f MS/s %-6s  cycles a sample: half band %5.2f, resample %5.2f, dot %4.2f\n",
               rate / 1e6, cvbs_cpu_level_name(level),
               bench_measure(halve_line, &line).cycles / PIXELS,
               bench_measure(resample_line, &line).cycles / PIXELS,
               bench_measure(dot_line, &line).cycles / PIXELS);
    }
    cvbs_resampler_clear(&resampler);
    cvbs_samples_clear(&samples);
}

int main(void)
{
    bench_kernels(TEST_RATE);
    bench_kernels(40e6);
    return 0;
}
