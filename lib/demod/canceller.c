/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/canceller.h"

#include <math.h>

#include "dsp/tuner.h"

/* Hz: the band about the carrier, for all but peaks of deviation. More lets colour in. */
#define LEAST_RATE 500e3
#define HALF_WIDTH 50e3
#define EDGE 16e3

#define REMEMBERED 512 /* samples of the band: more than four of the longest lines */
#define MOST_FACTOR 64

/* Seconds in which the carrier's amplitude is learnt, and the likeness of lines. */
#define AMPLITUDE_SECONDS 3e-3
#define LIKENESS_SECONDS 30e-3

struct CvbsCanceller {
    CvbsTuner *tuner;
    double hertz;
    GArray *video; /* float: from the first sample that was given last time */
    guint given;

    double lag; /* samples of the band after which the picture repeats */
    float complex picture[REMEMBERED];
    guint64 count;           /* of samples of the band */
    double complex likeness; /* the mean of the picture times its past self's conjugate, */
    double power;            /* and that of the latter's power */
    double amplitude;

    double complex last;         /* the carrier at the sample before */
    float ramps[4][MOST_FACTOR]; /* falling and rising, at the carrier's frequency: re and im */
    double rate;
};

CvbsCanceller *cvbs_canceller_new(double rate)
{
    CvbsCanceller *canceller = g_new0(CvbsCanceller, 1);

    canceller->rate = rate;
    canceller->video = g_array_new(FALSE, FALSE, sizeof(float));
    return canceller;
}

void cvbs_canceller_free(CvbsCanceller *canceller)
{
    g_clear_pointer(&canceller->tuner, cvbs_tuner_free);
    g_array_unref(canceller->video);
    g_free(canceller);
}

static void make_ramps(CvbsCanceller *canceller)
{
    int factor = cvbs_tuner_factor(canceller->tuner);

    for (int k = 0; k < factor; k++) {
        double complex tone = 2 * cexp(2 * G_PI * I * canceller->hertz / canceller->rate * k);
        double share = (double)k / factor;

        canceller->ramps[0][k] = (1 - share) * creal(tone);
        canceller->ramps[1][k] = (1 - share) * cimag(tone);
        canceller->ramps[2][k] = share * creal(tone);
        canceller->ramps[3][k] = share * cimag(tone);
    }
}

void cvbs_canceller_tune(CvbsCanceller *canceller, const CvbsChannel *channel)
{
    CvbsIq none;

    g_clear_pointer(&canceller->tuner, cvbs_tuner_free);
    *canceller =
        (CvbsCanceller){.hertz = channel->folded,
                        .video = g_array_remove_range(canceller->video, 0, canceller->given),
                        .rate = canceller->rate};
    if (channel->folded == 0)
        return;

    /* Colour comes back to its phase in two lines of NTSC, and in four of PAL. */
    double seconds = (cvbs_is_625_line_rate(channel->line_rate) ? 4 : 2) / channel->line_rate;
    canceller->tuner = cvbs_tuner_new(canceller->rate, LEAST_RATE, CVBS_EDGE_REACH(EDGE));
    cvbs_tuner_pass(canceller->tuner, channel->folded, HALF_WIDTH, EDGE);
    canceller->lag = seconds * cvbs_tuner_rate(canceller->tuner);
    canceller->power = pow(channel->levels.tip - channel->levels.blanking, 2) / 100;
    canceller->likeness = canceller->power * cexp(-2 * G_PI * I * channel->folded * seconds);
    make_ramps(canceller);
    cvbs_tuner_run(canceller->tuner, (CvbsIq){.re = (float *)canceller->video->data},
                   (int)canceller->video->len, &none);
}

/* What is left of the band without the picture's past self has the carrier's phase. */
static double complex estimate(CvbsCanceller *canceller, double complex band)
{
    double rate = cvbs_tuner_rate(canceller->tuner), share = canceller->lag - floor(canceller->lag);
    guint64 then = canceller->count - (guint64)canceller->lag;
    double complex past = (1 - share) * canceller->picture[then % REMEMBERED] +
                          share * canceller->picture[(then - 1) % REMEMBERED];
    double complex rest = band - canceller->likeness / canceller->power * past;
    double complex unit = rest / sqrt(creal(rest * conj(rest)) + 1e-60);
    double complex carrier = canceller->amplitude * unit, picture = band - carrier;
    double pace = 1 / (LIKENESS_SECONDS * rate);

    canceller->amplitude += creal(picture * conj(unit)) / (AMPLITUDE_SECONDS * rate);
    canceller->likeness += pace * (picture * conj(past) - canceller->likeness);
    canceller->power += pace * (creal(past * conj(past)) - canceller->power) + 1e-60;
    canceller->picture[canceller->count++ % REMEMBERED] = picture;
    return carrier;
}

/* From the samples that lead up to the latest of the band. */
static void subtract(CvbsCanceller *canceller, double complex carrier, float *restrict video)
{
    int factor = cvbs_tuner_factor(canceller->tuner);
    double cycles =
        (double)((canceller->count - 2) * factor) * (canceller->hertz / canceller->rate);
    double complex phase = cexp(2 * G_PI * I * (cycles - floor(cycles)));
    float complex from = canceller->last * phase, to = carrier * phase;

    for (int k = 0; k < factor; k++)
        video[k] -= crealf(from) * canceller->ramps[0][k] - cimagf(from) * canceller->ramps[1][k] +
                    crealf(to) * canceller->ramps[2][k] - cimagf(to) * canceller->ramps[3][k];
}

int cvbs_canceller_run(CvbsCanceller *canceller, float *video, int count, const float **out)
{
    GArray *held = g_array_remove_range(canceller->video, 0, canceller->given);
    CvbsIq band;

    canceller->given = 0;
    *out = video;
    if (!canceller->tuner && held->len == 0)
        return count;

    float *samples = (float *)g_array_append_vals(held, video, count)->data;
    *out = samples;
    if (!canceller->tuner)
        return (int)(canceller->given = held->len);
    count = cvbs_tuner_run(canceller->tuner, (CvbsIq){.re = video}, count, &band);
    for (int i = 0; i < count; i++) {
        double complex carrier = estimate(canceller, band.re[i] + I * (double)band.im[i]);

        if (canceller->count > 1) {
            subtract(canceller, carrier, samples + canceller->given);
            canceller->given += cvbs_tuner_factor(canceller->tuner);
        }
        canceller->last = carrier;
    }
    return (int)canceller->given;
}
