/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/resampler.h"

#include "core/standard.h"
#include "dsp/sinc.h"

/* Flat to 0.5 % up to 5.3 MHz and to 1.5 % up to 5.7 MHz, and 50 dB down from 8.7 MHz. What folds
 * over the grid's limit of 6.75 MHz is only noise, and a shorter filter is faster. */
#define CUTOFF 7.25e6
#define FILTER_SECONDS 1.1e-6
#define FILTERED_BANDWIDTH 6e6
#define KAISER_BETA 5.1
#define MOST_TAPS (2 * CVBS_TAP_BLOCK)
#define NO_RUN UINT16_MAX
#define FASTEST_RUNS 20.7e6 /* beyond it the kernel has no use for them */

/* `phase` is the fraction of a sample by which the pixel lies after the middle tap. */
static void design_filter(const CvbsResampler *resampler, double phase, float *ideal)
{
    cvbs_sinc_design(ideal, resampler->taps, resampler->taps / 2.0 - 1 + phase,
                     resampler->cutoff / resampler->samples->rate, KAISER_BETA);
}

/* Every phase must pass DC alike, or a faint signal's offset would turn into noise. */
static void round_filter(int16_t *filter, const float *ideal, int taps)
{
    double so_far = 0;
    long rounded = 0;

    for (int i = 0; i < taps; i++) {
        so_far += (double)ideal[i] * CVBS_TAP_UNIT;
        filter[i] = lrint(so_far) - rounded;
        rounded += filter[i];
    }
}

/* The line through a curve's two Gauss points fits it best. */
static void design_segment(CvbsResampler *resampler, int segment)
{
    const double apart = 1 / sqrt(3), segments = 1 << CVBS_SEGMENT_BITS;
    float early[MOST_TAPS], late[MOST_TAPS], ideal[2][MOST_TAPS] = {0};
    int16_t middle[MOST_TAPS] = {0}, slope[MOST_TAPS] = {0};

    design_filter(resampler, (segment + 0.5 - apart / 2) / segments, early);
    design_filter(resampler, (segment + 0.5 + apart / 2) / segments, late);
    for (int i = 0; i < resampler->taps; i++) {
        ideal[0][i] = (early[i] + late[i]) / 2;
        ideal[1][i] = (late[i] - early[i]) * (float)(CVBS_SLOPE_SCALE / apart);
    }
    round_filter(middle, ideal[0], resampler->taps);
    round_filter(slope, ideal[1], resampler->taps);
    for (int i = 0; i < resampler->taps; i++) {
        resampler->pairs[i / 2].middle[segment][i % 2] = middle[i];
        resampler->pairs[i / 2].slope[segment][i % 2] = slope[i];
    }
}

/* Adds the entries from `*count` on: a run from the middle of `bin`, for as long as it meets phases
 * that have none yet. False if there is no room. */
static bool design_run(const CvbsResampler *resampler, CvbsTapRuns *runs, int bin, int *count)
{
    const int to_bin = 32 - CVBS_RUN_PHASE_BITS;
    uint64_t position = (2ULL * bin + 1) << (to_bin - 1);

    for (int left = CVBS_RUN_BLOCK; left > 0; left--, position += runs->step, ++*count) {
        uint16_t *start = &runs->starts[(uint32_t)position >> to_bin];
        float ideal[MOST_TAPS] = {0};
        int16_t filter[MOST_TAPS] = {0};

        if (*count == CVBS_RUN_ENTRIES)
            return false;
        if (*start == NO_RUN) {
            *start = (uint16_t)*count;
            left = CVBS_RUN_BLOCK;
        }
        design_filter(resampler, (uint32_t)position * 0x1p-32, ideal);
        round_filter(filter, ideal, resampler->taps);
        for (int i = 0; i < resampler->taps; i++)
            runs->taps[i / 2 * CVBS_RUN_ENTRIES + *count][i % 2] = filter[i];
        runs->wholes[*count][0] = runs->wholes[*count][1] = (uint16_t)(position >> 32);
    }
    return true;
}

/* For lines of the standard's length. NULL if those meet so few phases that the runs are many. */
static CvbsTapRuns *design_runs(const CvbsResampler *resampler)
{
    CvbsTapRuns *runs = g_new(CvbsTapRuns, 1);
    int count = 0;

    runs->step = (uint64_t)(resampler->samples->rate / CVBS_PIXEL_RATE * 0x1p32);
    for (size_t bin = 0; bin < G_N_ELEMENTS(runs->starts); bin++)
        runs->starts[bin] = NO_RUN;
    for (int bin = 0; runs && bin < (int)G_N_ELEMENTS(runs->starts); bin++)
        if (runs->starts[bin] == NO_RUN && !design_run(resampler, runs, bin, &count))
            g_clear_pointer(&runs, g_free);
    return runs;
}

static void init(CvbsResampler *resampler, const CvbsSamples *samples, int taps, double cutoff)
{
    int phases = 1 << CVBS_PHASE_BITS;

    *resampler = (CvbsResampler){
        .samples = samples,
        .filters = g_aligned_alloc(phases * taps, sizeof(int16_t), CVBS_CACHE_LINE),
        .pairs = g_aligned_alloc(taps / 2, sizeof(CvbsTapPair), CVBS_CACHE_LINE),
        .kernels = cvbs_resample_kernels(cvbs_cpu_level()),
        .taps = taps,
        .cutoff = MIN(cutoff, samples->rate / 2),
    };
    for (int phase = 0; phase < phases; phase++) {
        float ideal[MOST_TAPS] = {0};
        design_filter(resampler, (phase + 0.5) / phases, ideal);
        round_filter(resampler->filters + phase * taps, ideal, taps);
    }
    for (int segment = 0; segment < 1 << CVBS_SEGMENT_BITS; segment++)
        design_segment(resampler, segment);
    if (cvbs_cpu_level() == CVBS_CPU_AVX512 && samples->rate < FASTEST_RUNS)
        resampler->runs = design_runs(resampler);
}

void cvbs_resampler_init(CvbsResampler *resampler, const CvbsSamples *samples)
{
    /* Two blocks are long enough at the fastest rate that is kept, and slow rates need a steep
     * edge. */
    bool short_will_do = samples->rate > 14e6 && FILTER_SECONDS * samples->rate <= CVBS_TAP_BLOCK;

    init(resampler, samples, short_will_do ? CVBS_TAP_BLOCK : MOST_TAPS, CUTOFF);
    resampler->bandwidth = resampler->cutoff;
}

void cvbs_resampler_init_filtered(CvbsResampler *resampler, const CvbsSamples *samples)
{
    init(resampler, samples, CVBS_TAP_BLOCK, INFINITY);
    resampler->bandwidth = FILTERED_BANDWIDTH;
}

void cvbs_resampler_clear(CvbsResampler *resampler)
{
    g_aligned_free(resampler->filters);
    g_aligned_free(resampler->pairs);
    g_free(resampler->runs);
}

void cvbs_resample_line(const CvbsResampler *resampler, int channel, CvbsLineTiming timing,
                        CvbsLineLevels levels, int16_t *line, int first, int end)
{
    double position = timing.start + first * timing.pitch - (resampler->taps / 2.0 - 1);
    int64_t whole = llrint(position - 0.5);
    CvbsResampling how = {
        .filters = resampler->filters,
        .pairs = resampler->pairs,
        .runs = resampler->runs,
        .taps = resampler->taps,
        .position = (int64_t)((position - (double)whole) * 0x1p32),
        .step = (int64_t)(timing.pitch * 0x1p32),
        .gain = levels.gain,
        .offset = levels.offset + first * levels.tilt,
        .tilt = levels.tilt,
    };
    resampler->kernels->resample(line + first, end - first,
                                 cvbs_samples_at(resampler->samples, channel, whole), &how);
}
