/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The latest samples of one channel, at any rate. Read de-emphasised at the audio rate. */
#pragma once

#include <stdint.h>

#include "sound/audio.h"

/* The time constants in seconds, or 0, of the response (1 + s·zero) / (1 + s·pole). */
typedef struct {
    double pole, zero;
} CvbsDeEmphasis;

typedef struct CvbsTrack CvbsTrack;

/* `gain` is that at low frequencies. */
CvbsTrack *cvbs_track_new(double rate, CvbsDeEmphasis de_emphasis, double gain);
void cvbs_track_free(CvbsTrack *track);

/* Writes at most 10 ms from sample `index` on. Samples that were skipped are zero. */
void cvbs_track_write(CvbsTrack *track, int64_t index, const float *samples, int count);

/*
 * Reads a block from a position among the samples, `step` of them apart. It looks 1.3 ms either way
 * at most, and is silent unless all that lies within the last 30 ms that were written.
 */
void cvbs_track_read(CvbsTrack *track, double position, double step, float out[CVBS_AUDIO_BLOCK]);
