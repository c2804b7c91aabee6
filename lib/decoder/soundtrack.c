/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/soundtrack.h"

#include <math.h>

#include "rf/kernels.h"
#include "vbi/disc.h"

#define PIECE 4096 /* samples of RF */

void cvbs_soundtrack_clear(CvbsSoundtrack *track)
{
    g_clear_pointer(&track->disc, cvbs_disc_sound_free);
    g_clear_pointer(&track->slicer, cvbs_vbi_slicer_free);
    g_clear_pointer(&track->pairs, g_array_unref);
    *track = (CvbsSoundtrack){0};
}

void cvbs_soundtrack_add_rf(CvbsSoundtrack *track, const CvbsRfPlan *plan, const CvbsRfVideo *video)
{
    const CvbsRaster *raster = video->block->tuning.recording->raster;
    const uint8_t *bytes = video->block->bytes + plan->rf.margin * cvbs_rf_instant_size(plan) +
                           (size_t)plan->channel * cvbs_sample_size(plan->format);
    int count = video->count * plan->decimation / CVBS_RF_GROUP * CVBS_RF_GROUP;
    float piece[PIECE];

    if (raster != track->raster) {
        cvbs_soundtrack_clear(track);
        track->raster = raster;
        track->disc = cvbs_disc_sound_new(raster, plan->rf.rate, video->first * plan->decimation);
        track->pairs = g_array_new(FALSE, FALSE, 2 * sizeof(int16_t));
        track->slicer = cvbs_vbi_slicer_new();
        track->programme.mode = CVBS_SOUND_STEREO;
    }
    for (int at = 0; at < count; at += PIECE) {
        cvbs_rf_kernels(cvbs_cpu_level())
            ->read(piece, bytes + at * cvbs_rf_instant_size(plan), plan->format, plan->channels,
                   MIN(count - at, PIECE));
        cvbs_disc_sound_push(track->disc, piece, MIN(count - at, PIECE));
    }
}

void cvbs_soundtrack_add_field(CvbsSoundtrack *track, const CvbsLockedField *field, double rate)
{
    const CvbsTiming *timing = &field->timing;
    const CvbsLineTiming *rows = timing->line + CVBS_MARGIN_ROWS;
    int end = MIN((int)ceil(field->mark.lines), timing->present_end - CVBS_MARGIN_ROWS);

    if (!track->disc || !timing->locked)
        return;
    for (int row = MAX(timing->present - CVBS_MARGIN_ROWS, 0); row < end; row++) {
        double lines = (rows[row].start - rows[0].start) / timing->period;
        cvbs_disc_sound_add_line(track->disc,
                                 (field->position + lines * field->line_length) / rate);
    }
}

void cvbs_soundtrack_read_codes(CvbsSoundtrack *track, const CvbsVbiLines *lines)
{
    g_autoptr(GArray) records = cvbs_vbi_slice_all(track->slicer, lines);
    CvbsVbiResults results = {.records = (const CvbsVbiRecord *)records->data,
                              .count = records->len};
    CvbsDiscCodes codes;

    if (cvbs_vbi_find_disc_codes(&results, &codes) && codes.cx != CVBS_DISC_ABSENT)
        track->programme =
            (CvbsDiscProgramme){codes.cx, codes.audio_mode == 1   ? CVBS_SOUND_MONO
                                          : codes.audio_mode == 3 ? CVBS_SOUND_DUAL
                                                                  : CVBS_SOUND_STEREO};
}

void cvbs_soundtrack_run(CvbsSoundtrack *track, CvbsLanguage language, bool end)
{
    if (!track->disc)
        return;
    g_array_remove_range(track->pairs, 0,
                         MAX(track->taken, (int)track->pairs->len - CVBS_AUDIO_RATE));
    track->taken = 0;
    track->status =
        cvbs_disc_sound_give(track->disc, track->programme, language, end, track->pairs);
}

CvbsAudio cvbs_soundtrack_take(CvbsSoundtrack *track)
{
    if (!track->disc || (int)track->pairs->len == track->taken)
        return (CvbsAudio){0};

    int count = (int)track->pairs->len - track->taken;
    CvbsAudio audio = {(const int16_t *)track->pairs->data + 2 * (ptrdiff_t)track->taken,
                       cvbs_disc_sound_position(track->disc) - count, count, track->status};
    track->taken += count;
    return audio;
}
