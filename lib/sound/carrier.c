/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sound/carrier.h"

#include <math.h>

#include "dsp/iq_kernels.h"
#include "dsp/tuner.h"
#include "sound/track.h"

#define EDGE 12e3 /* Hz: the deviation of the channel's edges */

/*
 * The squelch measures how much the power flutters, faster than any sound could make it. Noise
 * gives 1. These are carriers 8.5 dB and 3.5 dB above the noise in the channel.
 */
#define SQUELCH_SECONDS 1.5e-3
#define OPENS_BELOW 0.42
#define CLOSES_ABOVE 0.7

/* A carrier further out than this share of the channel is its neighbour's. */
#define MOST_DETUNING 0.6

#define AM_LEVEL_SECONDS 0.05

struct CvbsSoundCarrier {
    const CvbsIqKernels *kernels;
    CvbsTuner *tuner;
    CvbsTrack *track;
    double rate;
    bool am;
    GArray *detected;    /* float */
    int64_t count, kept; /* samples detected, and put in the track */
    double level;        /* of an AM carrier */

    int lag;          /* samples over which noise forgets itself */
    int64_t measured; /* where the squelch's sums began */
    double flutter, squares;
    double complex turn;
    double most_turn;   /* radians a sample that the carrier may be off tune */
    double clear_since; /* infinite while the squelch is closed */
};

CvbsSoundCarrier *cvbs_sound_carrier_new(double rate, double hertz,
                                         const CvbsSoundModulation *modulation)
{
    CvbsSoundCarrier *carrier = g_new0(CvbsSoundCarrier, 1);

    carrier->kernels = cvbs_iq_kernels(cvbs_cpu_level());
    carrier->tuner =
        cvbs_tuner_new(rate, 2 * (modulation->half_width + 3 * EDGE), CVBS_EDGE_REACH(EDGE));
    cvbs_tuner_pass(carrier->tuner, hertz, modulation->half_width, EDGE);
    carrier->rate = cvbs_tuner_rate(carrier->tuner);
    carrier->am = modulation->deviation == 0;
    carrier->track =
        cvbs_track_new(carrier->rate, (CvbsDeEmphasis){.pole = modulation->emphasis},
                       carrier->am ? 1 : carrier->rate / (2 * G_PI * modulation->deviation));
    carrier->detected = g_array_new(FALSE, FALSE, sizeof(float));
    carrier->lag = (int)ceil(carrier->rate / (2 * modulation->half_width));
    carrier->most_turn = 2 * G_PI * MOST_DETUNING * modulation->half_width / carrier->rate;
    carrier->clear_since = INFINITY;
    return carrier;
}

void cvbs_sound_carrier_free(CvbsSoundCarrier *carrier)
{
    cvbs_tuner_free(carrier->tuner);
    cvbs_track_free(carrier->track);
    g_array_unref(carrier->detected);
    g_free(carrier);
}

double cvbs_sound_carrier_rate(const CvbsSoundCarrier *carrier)
{
    return carrier->rate;
}

static double power_at(CvbsIq z, int index)
{
    return z.re[index] * z.re[index] + z.im[index] * z.im[index];
}

static void squelch(CvbsSoundCarrier *carrier, CvbsIq z, int count)
{
    double flutter = carrier->flutter, squares = carrier->squares;

    for (int i = 0; i < count; i += carrier->lag) {
        double now = power_at(z, i), before = power_at(z, i - carrier->lag);
        flutter += (now - before) * (now - before);
        squares += now * now;
        if (isinf(carrier->clear_since))
            carrier->turn += (z.re[i] + I * z.im[i]) * (z.re[i - 1] - I * z.im[i - 1]);
    }
    if ((double)(carrier->count - carrier->measured) >= SQUELCH_SECONDS * carrier->rate) {
        if (!(flutter < CLOSES_ABOVE * squares))
            carrier->clear_since = INFINITY;
        else if (flutter < OPENS_BELOW * squares && isinf(carrier->clear_since) &&
                 fabs(carg(carrier->turn)) < carrier->most_turn)
            carrier->clear_since = (double)carrier->count / carrier->rate;
        carrier->measured = carrier->count;
        carrier->turn = flutter = squares = 0;
    }
    carrier->flutter = flutter;
    carrier->squares = squares;
}

/* The envelope, as a share of its mean. At first that is of all since the squelch opened. */
static void detect_am(CvbsSoundCarrier *carrier, CvbsIq z, int count, float *out)
{
    double age = (double)carrier->count / carrier->rate - carrier->clear_since;
    double pace = 1 / (CLAMP(age, SQUELCH_SECONDS / 4, AM_LEVEL_SECONDS) * carrier->rate);

    for (int i = 0; i < count; i++) {
        double envelope = sqrt(power_at(z, i));
        carrier->level += pace * (envelope - carrier->level);
        out[i] = (float)(envelope / MAX(carrier->level, 1e-30) - 1);
    }
}

CvbsDetected cvbs_sound_carrier_detect(CvbsSoundCarrier *carrier, CvbsIq in, int count)
{
    CvbsDetected out;

    out.count = cvbs_tuner_run(carrier->tuner, in, count, &out.channel);
    out.samples = (float *)g_array_set_size(carrier->detected, out.count)->data;
    if (carrier->am)
        detect_am(carrier, out.channel, out.count, out.samples);
    else if (out.count > 0)
        carrier->kernels->discriminate(out.channel, out.samples, out.count, 0);
    carrier->count += out.count;
    squelch(carrier, out.channel, out.count);
    return out;
}

void cvbs_sound_carrier_keep(CvbsSoundCarrier *carrier, const float *samples, int count)
{
    if (count > 0)
        cvbs_track_write(carrier->track, carrier->kept, samples, count);
    carrier->kept += count;
}

bool cvbs_sound_carrier_is_clear(const CvbsSoundCarrier *carrier, double time)
{
    return time >= carrier->clear_since;
}

void cvbs_sound_carrier_read(CvbsSoundCarrier *carrier, double time, double pace,
                             float out[CVBS_AUDIO_BLOCK])
{
    cvbs_track_read(carrier->track, time * carrier->rate, pace * carrier->rate / CVBS_AUDIO_RATE,
                    out);
}
