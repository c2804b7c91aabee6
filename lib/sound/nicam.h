/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* NICAM symbols to two channels of sound, on the receiver's clock. Times are seconds. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "sound/audio.h"

typedef struct CvbsNicam CvbsNicam;

CvbsNicam *cvbs_nicam_new(void);
void cvbs_nicam_free(CvbsNicam *nicam);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsNicam, cvbs_nicam_free)

/* Removes the symbols that it has finished with. `end` is the time that follows the last. */
void cvbs_nicam_take(CvbsNicam *nicam, GByteArray *symbols, double end);

/* Whether it has had sound with few errors ever since `time`. */
bool cvbs_nicam_is_clear(const CvbsNicam *nicam, double time);

CvbsSoundMode cvbs_nicam_mode(const CvbsNicam *nicam);

/* The level matches that of the analog carrier. Successive blocks follow the sender's clock. */
void cvbs_nicam_read(CvbsNicam *nicam, double time, float out[2][CVBS_AUDIO_BLOCK]);
