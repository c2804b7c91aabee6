/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/burst.h"

#include <string.h>

#include "dsp/simd.h"

#define BASIS_UNIT 2048
#define BLOCKS 8      /* of the picture's rows */
#define NEIGHBOURS 16 /* lines on each side that tell the state of PAL's switch */

/* Two carriers whose frequencies are within this share of each other can do with one fit. */
#define SAME_FREQUENCY 1e-3

static void expect(CvbsBursts *bursts, double rate, CvbsCarrierModel model)
{
    const CvbsTiming *timing = bursts->timing;
    double per_sample = bursts->standard->subcarrier / rate, origin = timing->line[0].start;
    double per_pixel = bursts->standard->subcarrier / CVBS_PIXEL_RATE;
    double per_line = bursts->standard->raster->line_pixels * per_pixel;

    for (int i = 0; i < timing->count; i++) {
        const CvbsLineTiming *line = &timing->line[i];
        if (model == CVBS_CARRIER_STEADY) {
            bursts->advance[i] = per_sample * line->pitch;
            bursts->phase[i] = per_sample * (line->start - origin) +
                               (bursts->first + CVBS_BURST_MIDDLE) * bursts->advance[i];
        } else {
            bursts->advance[i] = per_pixel;
            bursts->phase[i] = i * per_line;
        }
    }
}

/* Fits a sin + b cos + c by least squares, as a + jb. About the middle, and with the cosine's mean
 * taken out, the three are orthogonal. */
static void measure(const CvbsTiming *timing, const int16_t *porches, double advance,
                    CvbsPhasors *fits)
{
    enum {
        READ = (CVBS_BURST_LENGTH + 7) / 8 * 8 /* in whole vectors */
    };
    int16_t sine[READ] = {0}, cosine[READ] = {0};
    float mean =
        (float)(sin(G_PI * advance * CVBS_BURST_LENGTH) / sin(G_PI * advance) / CVBS_BURST_LENGTH);
    float sines = 0, cosines = 0;

    for (int x = 0; x < CVBS_BURST_LENGTH; x++) {
        float angle = (float)(2 * G_PI * advance * (x - CVBS_BURST_MIDDLE));
        sine[x] = (int16_t)lrintf(BASIS_UNIT * sinf(angle));
        cosine[x] = (int16_t)lrintf(BASIS_UNIT * (cosf(angle) - mean));
        sines += (float)(sine[x] * sine[x]);
        cosines += (float)(cosine[x] * cosine[x]);
    }
    *fits = (CvbsPhasors){0};
    for (int i = 0; i < timing->count; i++, porches += CVBS_PORCH_STRIDE) {
        int32_t a = 0, b = 0;

        if (!cvbs_has_line_pulse(timing, i))
            continue;
        CVBS_ROLLED
        for (int x = 0; x < READ; x++) {
            a += porches[x] * sine[x];
            b += porches[x] * cosine[x];
        }
        fits->re[i] = (float)a * (BASIS_UNIT / sines);
        fits->im[i] = (float)b * (BASIS_UNIT / cosines);
    }
}

/* Adds up the turns from each burst to the next, less PAL's swing if even entries have V upright.
 */
static void sum_turns(const CvbsBursts *bursts, float complex *sums)
{
    const float *re = bursts->burst.re, *im = bursts->burst.im;
    bool pal = bursts->standard->system == CVBS_SYSTEM_PAL;
    int last = bursts->timing->count - 1;
    CvbsPhasors turns;
    float complex sum = sums[0] = 0;

    for (int i = 0; i < last; i++) {
        float along = re[i + 1] * re[i] + im[i + 1] * im[i],
              across = im[i + 1] * re[i] - re[i + 1] * im[i];
        float swing = (float)(1 - 2 * (i & 1));
        turns.re[i] = pal ? swing * across : along;
        turns.im[i] = pal ? -swing * along : across;
    }
    for (int i = 0; i < last; i++)
        sums[i + 1] = sum += cvbs_phasor_at(&turns, i);
}

/* Returns the sum of the turns, with the sign that PAL's switch gives each stretch of lines. */
static float complex follow_switch(CvbsBursts *bursts, const float complex *sums)
{
    int last = bursts->timing->count - 1;
    float complex squares = 0, total = 0;

    if (bursts->standard->system != CVBS_SYSTEM_PAL) {
        memset(bursts->v_sign, 1, sizeof bursts->v_sign);
        return sums[last];
    }
    /* A lost line flips the sign of all turns after it; squares do not mind. */
    for (int i = 0; i < last; i += NEIGHBOURS) {
        float complex block = sums[MIN(i + NEIGHBOURS, last)] - sums[i];
        squares += cvbs_times(block, block);
    }
    float complex direction = squares != 0 ? conjf(csqrtf(squares)) : 1;
    float along[NEIGHBOURS + CVBS_ALL_ROWS + NEIGHBOURS] = {0};
    int sign = 0;

    for (int i = 0; i <= last; i++)
        along[NEIGHBOURS + i] = crealf(cvbs_times(sums[i], direction));
    for (int i = 1; i <= NEIGHBOURS; i++)
        along[NEIGHBOURS + last + i] = along[NEIGHBOURS + last];
    for (int i = 0; i <= last; i++) {
        int next = along[i + 2 * NEIGHBOURS] < along[i] ? -1 : 1;
        if (next != sign)
            total += (float)(sign - next) * sums[i];
        sign = next;
        bursts->v_sign[i] = (int8_t)(i % 2 ? -sign : sign);
    }
    return total + (float)sign * sums[last];
}

/* The size of the bursts that keep their phase, in the median block of the picture's rows. `pairs`
 * counts the turns between two lines that have a pulse. */
static float size_in_picture(const CvbsTiming *timing, const float complex *sums, const int *pairs)
{
    int first = MAX(timing->picture, timing->present);
    int rows = (MIN(timing->picture_end, timing->present_end) - first) / BLOCKS, count = 0;
    double powers[BLOCKS];

    for (int block = 0; block < BLOCKS && rows > 0; block++, first += rows) {
        int lines = pairs[first + rows] - pairs[first];
        if (2 * lines > rows)
            powers[count++] = cabsf(sums[first + rows] - sums[first]) / (float)lines;
    }
    return (float)sqrt(cvbs_median(powers, count));
}

/* Returns the count of lines that have a pulse, and sums those whose next one has too. */
static int count_lines(const CvbsTiming *timing, int *pairs)
{
    int lines = 0, sum = 0;
    bool last = false;

    for (int i = 0; i < timing->count; i++) {
        bool has = cvbs_has_line_pulse(timing, i);
        pairs[i] = sum += last & has;
        lines += last = has;
    }
    return lines;
}

void cvbs_bursts_read(CvbsBursts models[CVBS_CARRIER_MODELS], const int16_t *porches, int first,
                      const CvbsTiming *timing, double rate, const CvbsStandardInfo *standard)
{
    const CvbsIqKernels *kernels = cvbs_iq_kernels(cvbs_cpu_level());
    int pairs[CVBS_ALL_ROWS], lines = 1 + count_lines(timing, pairs);
    float complex sums[CVBS_ALL_ROWS];
    double fitted = 0, all_power = 0;
    CvbsPhasors fits;

    for (CvbsCarrierModel model = 0; model < CVBS_CARRIER_MODELS; model++) {
        CvbsBursts *bursts = &models[model];

        bursts->standard = standard;
        bursts->timing = timing;
        bursts->first = first;
        expect(bursts, rate, model);

        double advance = bursts->advance[timing->count / 2];
        if (fabs(advance - fitted) > SAME_FREQUENCY * advance) {
            measure(timing, porches + first, fitted = advance, &fits);
            all_power = 1 + kernels->moments(cvbs_phasors_iq(&fits), CVBS_PHASOR_ROWS).power *
                                CVBS_PHASOR_ROWS;
        }
        cvbs_phasors_unwind(kernels, &fits, bursts->phase, timing->count, &bursts->burst);
        sum_turns(bursts, sums);

        float complex turns = follow_switch(bursts, sums);
        bursts->drift = cargf(turns) / (2 * (float)G_PI);
        bursts->strength = sqrtf(cabsf(turns) / (float)lines);
        bursts->coherence = (float)(cabsf(turns) / all_power);
        bursts->picture = size_in_picture(timing, sums, pairs);
    }
}
