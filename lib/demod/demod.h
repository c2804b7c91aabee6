/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * I/Q samples of an AM or FM transmission to composite video and sound.
 *
 * Output sample n belongs to the instant n / cvbs_demod_output_rate_for() of the input, and none is
 * left out: until video is first found they are zero, or snow. Blanking is near zero and sync below
 * it. The result does not depend on how the input is cut.
 */
#pragma once

#include "demod/channel.h"
#include "demod/pairs.h"
#include "sound/audio.h"

#define CVBS_DEMOD_MAX_RATE 250e6

/* The height of sync in the output, which leaves room for the signal to grow fourfold. */
#define CVBS_DEMOD_SYNC 2048

typedef struct {
    CvbsPacking format;
    double rate;
    CvbsTuning tuning;
    bool snow; /* gives what the detector makes of the band while it has no station */
} CvbsDemodSettings;

typedef struct CvbsDemod CvbsDemod;

/* Both fail for a rate out of range. The format must be known. */
bool cvbs_demod_check(const CvbsDemodSettings *settings, GError **error);
CvbsDemod *cvbs_demod_new(const CvbsDemodSettings *settings, GError **error);
void cvbs_demod_free(CvbsDemod *demod);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsDemod, cvbs_demod_free)

/* The input's rate times a power of 2. */
double cvbs_demod_output_rate_for(double rate);

/* The longest that a sample is held, in seconds. */
double cvbs_demod_latency(const CvbsDemod *demod);

/* Takes effect with the next pull, if it differs from the tuning so far. */
void cvbs_demod_tune(CvbsDemod *demod, const CvbsTuning *tuning);

/* Sound costs nothing until it is wanted. */
void cvbs_demod_want_sound(CvbsDemod *demod, bool wanted, CvbsLanguage language);

/* Copies any number of bytes. Pull all that is ready before pushing more. */
void cvbs_demod_push(CvbsDemod *demod, const uint8_t *data, size_t size);

/* Marks the end of the input, which makes the rest of it ready. */
void cvbs_demod_finish(CvbsDemod *demod);

/* The room in samples that the next pull needs, or 0 if it must wait for input. */
size_t cvbs_demod_ready(const CvbsDemod *demod);

/* Writes the next few milliseconds, and returns the count of samples. */
size_t cvbs_demod_pull(CvbsDemod *demod, int16_t *samples);

/* The transmission as of the last pull, or NULL while there is none. */
const CvbsChannel *cvbs_demod_channel(const CvbsDemod *demod);

/* How often a station has been found anew. */
unsigned cvbs_demod_locks(const CvbsDemod *demod);

/* What the last pull found in the band, or NULL if it did not search. */
const CvbsStations *cvbs_demod_stations(const CvbsDemod *demod);

/* The sound that the last pull gave. It stays until the next. */
CvbsAudio cvbs_demod_audio(const CvbsDemod *demod);
