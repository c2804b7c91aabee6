/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/detector.h"

#include <math.h>

#include "demod/filter.h"

/* The carrier loop is corrected this often in a run, which is every 26 to 52 µs. */
#define CORRECTIONS 7
#define PHASE_GAIN 0.7
#define FREQUENCY_GAIN 0.15

/* Seconds. The notch at the centre is then too narrow to take anything from the picture. */
#define DC_TIME_CONSTANT 0.1

/* With the same reach its blocks are those of the video filter, so that each run gives a run. */
CvbsTuner *cvbs_detector_new_filter(double rate)
{
    return cvbs_tuner_new(rate, rate, CVBS_CHANNEL_REACH);
}

void cvbs_detector_tune_filter(CvbsTuner *filter, const CvbsChannel *channel)
{
    cvbs_tuner_restart(filter);
    cvbs_tuner_pass(filter, channel->carrier, channel->width / 2, CVBS_FM_EDGE);
    cvbs_tuner_follow(filter, 0);
}

void cvbs_detector_init(CvbsVisionDetector *detector, CvbsPacking format, double rate, int count,
                        const CvbsIqKernels *kernels)
{
    CvbsTuner *filter = cvbs_detector_new_filter(rate);

    *detector = (CvbsVisionDetector){
        .kernels = kernels,
        .format = format,
        .rate = rate,
        .count = count,
        .delay = cvbs_tuner_lookahead(filter),
        .samples = cvbs_iq_new(CVBS_IQ_GROUP + cvbs_tuner_lookahead(filter) + count),
        .filter = filter,
    };
}

void cvbs_detector_clear(CvbsVisionDetector *detector)
{
    cvbs_iq_free(detector->samples);
    cvbs_tuner_free(detector->filter);
}

CvbsIq cvbs_detector_input(const CvbsVisionDetector *detector)
{
    return cvbs_iq_at(detector->samples, CVBS_IQ_GROUP + detector->delay);
}

void cvbs_detector_tune(CvbsVisionDetector *detector, const CvbsChannel *channel)
{
    CvbsIq latest = cvbs_iq_at(cvbs_detector_input(detector), detector->count - detector->delay);
    CvbsIq none;

    if (cvbs_channel_is_filtered(channel, detector->rate)) {
        cvbs_detector_tune_filter(detector->filter, channel);
        cvbs_tuner_run(detector->filter, latest, detector->delay, &none);
    }
}

double complex cvbs_circle_offset(CvbsMoments moments)
{
    return moments.power > 0 ? moments.skew / moments.power - moments.mean : 0;
}

/*
 * Near the carrier both sidebands are sent, so whatever the picture, the mean of a few dozen
 * microseconds has the carrier's phase.
 */
static void follow_carrier(CvbsVisionDetector *detector, CvbsChannel *channel, CvbsIq in,
                           CvbsIq out)
{
    int count = detector->count / CORRECTIONS;
    double frequency = 2 * G_PI * channel->carrier / detector->rate;
    double weak = channel->levels.blanking / 2;

    for (int at = 0; at < detector->count; at += count) {
        double complex mean = detector->kernels->mix(cvbs_iq_at(in, at), cvbs_iq_at(out, at), count,
                                                     detector->phase, frequency);

        /* The loop coasts through fades, and through sync where that turns the carrier off. */
        double strength = (creal(mean) * creal(mean) + cimag(mean) * cimag(mean)) / (weak * weak);
        double error = cargf(mean) * MIN(strength, 1);
        detector->phase += frequency * count + PHASE_GAIN * error;
        frequency += FREQUENCY_GAIN * error / count;
    }
    detector->phase = remainder(detector->phase, 2 * G_PI);
    /* Were it to wrap, a carrier that drifts over the capture's edge would lose its sideband. */
    channel->carrier =
        CLAMP(frequency / (2 * G_PI), -CVBS_FURTHEST_CARRIER, CVBS_FURTHEST_CARRIER) *
        detector->rate;
}

void cvbs_detector_run(CvbsVisionDetector *detector, CvbsChannel *channel, const void *pairs,
                       CvbsIq out)
{
    CvbsIq in = cvbs_iq_at(detector->samples, CVBS_IQ_GROUP);
    double pace = detector->count / detector->rate / DC_TIME_CONSTANT;

    cvbs_iq_copy(detector->samples, cvbs_iq_at(detector->samples, detector->count),
                 CVBS_IQ_GROUP + detector->delay);
    cvbs_iq_unpack(detector->format, pairs, detector->count, channel->dc,
                   cvbs_detector_input(detector));
    if (cvbs_channel_is_filtered(channel, detector->rate))
        cvbs_tuner_run(detector->filter, cvbs_detector_input(detector), detector->count, &in);

    CvbsMoments moments = detector->kernels->moments(in, detector->count);
    if (channel->modulation == CVBS_MODULATION_FM) {
        detector->kernels->discriminate(in, out.re, detector->count,
                                        2 * G_PI * channel->carrier / detector->rate);
        if (cvbs_channel_passes_dc(channel, detector->rate))
            channel->dc += pace * cvbs_circle_offset(moments);
    } else {
        follow_carrier(detector, channel, in, out);
        if (fabs(channel->carrier) > CVBS_NEAR_DC)
            channel->dc += pace * moments.mean;
    }
}
