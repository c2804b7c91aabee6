/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * White noise leaves a known spectrum in each plane. A tape's noise is crowded into fewer
 * frequencies, and its chroma has noise of its own, so the picture's calm places may raise that.
 */
#include "restore/spectrum.h"

#include <math.h>

#include "dsp/median.h"

#define BANDS CVBS_NOISE_BANDS
#define COLUMNS 8 /* of the places that are looked at, each with two tiles */
#define ROWS 10

/* The median of the smaller of two sizes is 0.376 deviations. Detail adds some, even there. */
#define SMALLER_SIZE 0.47f

static const CvbsNoiseSpectrum of_white[] = {
    {0.9f, {1, 1, 1, 1, 0.9f, 0.9f, 0.9f, 0.7f}},
    {0.5f, {0.7f, 0.7f, 0.6f, 0.5f, 0.4f, 0.3f, 0.3f, 0.3f}},
};

/* Over the noise of sync, so that a clean picture's texture is never taken for noise. */
static const float densest[] = {2.5f, 6};

/* The cosine transform of a row's bend against those `step` away, scaled to keep noise as it is. */
static void transform_bend(float sizes[BANDS], const int16_t *at, int step,
                           float basis[BANDS][BANDS])
{
    float sums[BANDS] = {0};

    for (int x = 0; x < BANDS; x++)
        for (int u = 0; u < BANDS; u++)
            sums[u] += basis[x][u] * (float)(at[x - step] - 2 * at[x] + at[x + step]);
    for (int u = 0; u < BANDS; u++)
        sizes[u] = fabsf(sums[u]) / sqrtf(6);
}

static void measure(float density[BANDS], const CvbsPlanes *planes, const CvbsWindow *picture,
                    bool chroma)
{
    /* A recorder's comb makes the chroma noise of neighbouring lines alike. */
    int stride = CVBS_STRIDE >> chroma, step = chroma ? 3 * stride : stride;
    double sizes[BANDS][COLUMNS * ROWS];
    float basis[BANDS][BANDS];

    for (int x = 0; x < BANDS; x++)
        for (int u = 0; u < BANDS; u++)
            basis[x][u] = cosf((float)G_PI * (float)((2 * x + 1) * u) / (2 * BANDS)) /
                          sqrtf(u ? BANDS / 2.f : BANDS);
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        int row = picture->row + picture->rows * (i + COLUMNS) / (COLUMNS * (ROWS + 2));
        int x = picture->x + picture->width * (2 * (i % COLUMNS) + 1) / (4 * COLUMNS);
        const int16_t *at = (!chroma ? planes->y : i % 2 ? planes->u : planes->v) + row * stride;
        float left[BANDS], right[BANDS];

        transform_bend(left, at + (x >> chroma), step, basis);
        transform_bend(right, at + ((x + picture->width / 2) >> chroma), step, basis);
        for (int u = 0; u < BANDS; u++)
            sizes[u][i] = MIN(left[u], right[u]);
    }
    for (int u = 0; u < BANDS; u++)
        density[u] = (float)cvbs_median(sizes[u], COLUMNS * ROWS) / SMALLER_SIZE;
}

CvbsNoiseSpectrum cvbs_noise_spectrum(const CvbsPlanes *planes, const CvbsWindow *picture,
                                      bool chroma, CvbsNoise noise)
{
    const CvbsNoiseSpectrum *white = &of_white[chroma];
    CvbsNoiseSpectrum spectrum = {0};
    float power = 0;

    if (noise.of_tape)
        measure(spectrum.density, planes, picture, chroma);
    for (int u = 0; u < BANDS; u++) {
        float seen = MIN(spectrum.density[u], densest[chroma] * noise.rms);
        spectrum.density[u] = MAX(seen, white->density[u] * noise.rms);
        power += seen * seen / BANDS;
    }
    spectrum.rms = MAX(sqrtf(power), white->rms * noise.rms);
    return spectrum;
}
