/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/tips.h"

#include <math.h>

#include "dsp/median.h"

/* The gate is as much of a sync as is clear of its edges, and has Blackman's window. */
#define GATE_SHARE 0.75
#define LONGEST_GATE 3.5e-6
#define BLACKMAN_MEAN 0.42
#define BLACKMAN_NOISE_BANDWIDTH 1.73 /* cycles in the gate */

#define MOST_MEASURED 64 /* syncs */

/* A carrier is a peak between these, in cycles in the gate, and well above a side so far out. */
#define BESIDE 0.5
#define CLEAR 3.15
#define FAINTEST 0.01 /* of the height of sync */

/* Nearer the vision carrier than this, in cycles in the gate, it leaks through the window. */
#define NEAREST 4

#define MOST_CARRIER_TO_NOISE 1e9

/* Systems M and N; B and G; NICAM below the sound of D, K and L; I; and the sound of D, K and L. */
static const double carriers[] = {4.5e6, 5.5e6, CVBS_NICAM, 6e6, 6.5e6};

typedef struct {
    double complex tone;
    double power; /* of everything */
} Gated;

static double gate_seconds(const CvbsTips *tips)
{
    return MIN(GATE_SHARE * tips->train->width, LONGEST_GATE);
}

static Gated gate(const CvbsTips *tips, double position, double seconds, double hertz)
{
    double length = seconds * tips->rate;
    double frequency = 2 * G_PI * (tips->carrier + hertz) / tips->rate, weights = 0;
    int first = (int)ceil(position - length / 2);
    double complex tone = cexp(-I * frequency * (first - position)), turn = cexp(-I * frequency);
    double complex taper = cexp(2 * G_PI * I * (first - position) / length);
    double complex taper_turn = cexp(2 * G_PI * I / length);
    Gated sum = {0};

    for (int i = first; i < position + length / 2; i++) {
        double blackman = 0.34 + creal(taper) * (0.5 + 0.16 * creal(taper));
        double re = tips->signal.re[i], im = tips->signal.im ? tips->signal.im[i] : 0;
        sum.tone += blackman * tone * (re + I * (double)im);
        sum.power += blackman * (re * re + im * im);
        weights += blackman;
        tone *= turn;
        taper *= taper_turn;
    }
    return (Gated){sum.tone / weights, sum.power / weights};
}

double complex cvbs_tips_edge_tone(const CvbsTips *tips, int sync, double hertz)
{
    return gate(tips, tips->train->centres[sync] + tips->train->clean_edge * tips->rate,
                LONGEST_GATE, hertz)
        .tone;
}

double cvbs_tips_step_tone(double hertz)
{
    return 1 / (2 * G_PI * hertz * BLACKMAN_MEAN * LONGEST_GATE);
}

static double power_at(const CvbsTips *tips, double hertz)
{
    int count = MIN(tips->train->count, MOST_MEASURED);
    double sum = 0;

    for (int i = 0; i < count; i++) {
        double centre = tips->train->centres[i * tips->train->count / count];
        double complex tone = gate(tips, centre, gate_seconds(tips), hertz).tone;
        sum += creal(tone) * creal(tone) + cimag(tone) * cimag(tone);
    }
    return sum / count;
}

static bool has_carrier(const CvbsTips *tips, double hertz)
{
    double faint = FAINTEST * (tips->train->levels.tip - tips->train->levels.blanking);
    double cycle = 1 / gate_seconds(tips), power = power_at(tips, hertz);

    return power > faint * faint && power > power_at(tips, hertz - BESIDE * cycle) &&
           power > power_at(tips, hertz + BESIDE * cycle) &&
           (power > 3 * power_at(tips, hertz - CLEAR * cycle) ||
            power > 3 * power_at(tips, hertz + CLEAR * cycle));
}

/* Sent on both sides, a higher carrier can wrap round to system N's, which is far rarer. */
static bool is_mirror_image(const CvbsTips *tips, int sign, double hertz)
{
    if (hertz != carriers[0] || !cvbs_is_625_line_rate(1 / tips->train->period))
        return false;
    for (guint i = 1; i < G_N_ELEMENTS(carriers); i++)
        if (fabs(tips->rate - carriers[i] - hertz) * gate_seconds(tips) < BESIDE &&
            has_carrier(tips, sign * carriers[i]))
            return true;
    return false;
}

double cvbs_tips_find_sound(const CvbsTips *tips, int sign, double limit)
{
    for (guint i = 0; carriers[i] <= CVBS_HIGHEST_TRAP && carriers[i] < limit; i++)
        if (has_carrier(tips, sign * carriers[i]) && !is_mirror_image(tips, sign, carriers[i]))
            return carriers[i];
    return 0;
}

void cvbs_tips_find_folded_sound(const CvbsTips *tips, int sign, CvbsChannel *channel)
{
    double strongest = 0;

    for (guint i = 0; i < G_N_ELEMENTS(carriers); i++) {
        double hertz = fabs(remainder(carriers[i], tips->rate));

        if (carriers[i] != CVBS_NICAM && hertz < carriers[i] &&
            hertz * gate_seconds(tips) > NEAREST &&
            hertz < cvbs_channel_bandwidth(channel, tips->rate) &&
            has_carrier(tips, sign * hertz) && power_at(tips, sign * hertz) > strongest) {
            strongest = power_at(tips, sign * hertz);
            channel->folded = hertz;
        }
    }
}

void cvbs_tips_measure_carrier(const CvbsTips *tips, double delay, double share, double full_scale,
                               CvbsChannel *channel)
{
    double amplitudes[CVBS_MOST_SYNCS], steps[CVBS_MOST_SYNCS], own = 0, all = 0;
    int count = tips->train->count;

    for (int i = 0; i < count; i++) {
        Gated gated =
            gate(tips, tips->train->centres[i] + delay * tips->rate, gate_seconds(tips), 0);
        amplitudes[i] = cabs(gated.tone);
        steps[i] = amplitudes[i] - amplitudes[MAX(i - 1, 0)];
        own += amplitudes[i] * amplitudes[i];
        all += gated.power;
    }

    /* An amplitude has half the noise, and a step between two has twice that. */
    double peak = pow(cvbs_median(amplitudes, count) / share, 2);
    double density = pow(cvbs_robust_deviation(steps + 1, count - 1, 0), 2) * gate_seconds(tips) /
                     BLACKMAN_NOISE_BANDWIDTH;
    double width = channel->modulation == CVBS_MODULATION_FM
                       ? channel->width
                       : cvbs_channel_bandwidth(channel, tips->rate);
    double noise = MAX(density * MIN(width, tips->rate), peak / MOST_CARRIER_TO_NOISE);

    channel->level = 10 * log10(peak / (full_scale * full_scale) + 1e-40);
    channel->carrier_to_noise = noise > 0 ? 10 * log10(peak / noise + 1e-3) : 0;
    channel->purity = all > 0 ? own / all : 0;
}
