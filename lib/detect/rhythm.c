/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "detect/rhythm.h"

#include <math.h>

#include "demod/demod.h"
#include "dsp/fft.h"
#include "dsp/iq_kernels.h"
#include "dsp/median.h"

#define FACTOR 8   /* samples that are summed */
#define PIECE 1024 /* that are unpacked at once */

/* Of a spectral line's power over the median about it. Noise gives that once in 2^this bins. */
#define PROMINENCE 25

/* A picture can cancel one harmonic of sync, but hardly two. */
#define HARMONICS 3
#define LEAST_HARMONICS 2

struct CvbsRhythm {
    int size;
    double *spectra[2]; /* of the amplitude and of the frequency; `size` / 2 bins each */
};

/* The amplitude goes to the real plane, and the frequency to the other. */
static void summarise(CvbsPacking packing, const uint8_t *pairs, int size, CvbsIq sums)
{
    const CvbsIqKernels *kernels = cvbs_iq_kernels(cvbs_cpu_level());
    CvbsIq padded = cvbs_iq_new(CVBS_IQ_GROUP + PIECE), z = cvbs_iq_at(padded, CVBS_IQ_GROUP);
    float steps[PIECE];

    cvbs_iq_unpack(packing, pairs, PIECE, 0, z);
    double complex dc = kernels->moments(z, PIECE).mean;
    for (int at = 0; at < size * FACTOR; at += PIECE) {
        cvbs_iq_copy(padded, cvbs_iq_at(padded, PIECE), CVBS_IQ_GROUP);
        cvbs_iq_unpack(packing, pairs + (size_t)at * cvbs_iq_size(packing), PIECE, dc, z);
        kernels->discriminate(z, steps, PIECE, 0);
        for (int i = 0; i < PIECE; i++) {
            sums.re[(at + i) / FACTOR] += sqrtf(z.re[i] * z.re[i] + z.im[i] * z.im[i]);
            sums.im[(at + i) / FACTOR] += steps[i];
        }
    }
    cvbs_iq_free(padded);
}

static double *power_spectrum(CvbsFft *fft, const float *values, int size)
{
    CvbsIq in = cvbs_iq_new(size), out = cvbs_iq_new(size);
    double *power = g_new(double, size / 2), mean = 0;

    for (int i = 0; i < size; i++)
        mean += (double)values[i] / size;
    for (int i = 0; i < size; i++)
        in.re[i] = (values[i] - mean) * i * (size - i) / size / size;
    cvbs_fft_forward(fft, in, out);
    for (int i = 0; i < size / 2; i++)
        power[i] = (double)out.re[i] * out.re[i] + (double)out.im[i] * out.im[i];
    cvbs_iq_free(in);
    cvbs_iq_free(out);
    return power;
}

CvbsRhythm *cvbs_rhythm_new(CvbsPacking packing, const void *pairs, int count)
{
    CvbsRhythm *rhythm = g_new0(CvbsRhythm, 1);

    if (count < PIECE)
        return rhythm;
    rhythm->size = cvbs_power_of_2_from(MIN(count, CVBS_RHYTHM_PAIRS) + 1) / 2 / FACTOR;

    g_autoptr(CvbsFft) fft = cvbs_fft_new(rhythm->size, cvbs_cpu_level());
    CvbsIq sums = cvbs_iq_new(rhythm->size);
    summarise(packing, pairs, rhythm->size, sums);
    rhythm->spectra[0] = power_spectrum(fft, sums.re, rhythm->size);
    rhythm->spectra[1] = power_spectrum(fft, sums.im, rhythm->size);
    cvbs_iq_free(sums);
    return rhythm;
}

void cvbs_rhythm_free(CvbsRhythm *rhythm)
{
    g_free(rhythm->spectra[0]);
    g_free(rhythm->spectra[1]);
    g_free(rhythm);
}

static bool has_line(const double *power, int first, int last)
{
    int margin = (last - first) / 2 + 4, count = last - first + 2 * margin;
    g_autofree double *about = g_memdup2(power + first - margin, count * sizeof *power);
    double least = PROMINENCE * cvbs_median(about, count);

    for (int bin = first; bin <= last; bin++)
        if (power[bin] > least)
            return true;
    return false;
}

bool cvbs_rhythm_has(const CvbsRhythm *rhythm, double shortest, double longest)
{
    int found = 0;

    for (int harmonic = 1; harmonic <= HARMONICS; harmonic++) {
        int first = (int)(harmonic * FACTOR * rhythm->size / longest);
        int last = (int)ceil(harmonic * FACTOR * rhythm->size / shortest), room = last - first + 8;

        found += first > room && last + room < rhythm->size / 2 &&
                 (has_line(rhythm->spectra[0], first, last) ||
                  has_line(rhythm->spectra[1], first, last));
    }
    return found >= LEAST_HARMONICS;
}
