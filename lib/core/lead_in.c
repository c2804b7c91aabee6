/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "core/lead_in.h"

#include <math.h>

/* Two windows between the carrier's start, at 5.6 µs, and that of a digital picture, at 9.8 µs. */
#define FIRST_COLUMN 80
#define WINDOW 28

void cvbs_windowed_tone(float complex *tone, int length, double hertz)
{
    for (int x = 0; x < length; x++) {
        float hann = 1 - cosf(2 * (float)G_PI * (x + 0.5F) / length);
        tone[x] = hann * 2 / length * cexpf(-I * (float)(2 * G_PI * hertz / CVBS_PIXEL_RATE * x));
    }
}

float cvbs_lead_ins_measure(const int16_t *signal, int stride, int rows, float shift,
                            CvbsLeadIn *lead_ins)
{
    double centre = CVBS_SECAM_CENTRE + shift;
    float size = 0;
    float complex tone[WINDOW];
    float complex unturn = cexpf(-I * (float)(centre * CVBS_LEAD_IN_RADIANS_PER_HZ));

    cvbs_windowed_tone(tone, WINDOW, centre);
    for (int row = 0; row < rows; row++) {
        const int16_t *in = signal + row * stride + FIRST_COLUMN;
        float complex early = 0, late = 0;

        for (int x = 0; x < WINDOW; x++) {
            early += tone[x] * (float)in[x];
            late += tone[x] * (float)in[x + CVBS_LEAD_IN_LAG];
        }
        lead_ins[row].turn = late * conjf(early) * unturn;
        lead_ins[row].power = crealf(early * conjf(early) + late * conjf(late)) / 2;
        size += cabsf(lead_ins[row].turn) / (float)rows;
    }
    return size;
}
