/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pushes a capture's samples from a reader's source pad, in timed blocks. */
#pragma once

#include "common/reader.h"
#include "input/opener.h"

typedef struct {
    CvbsCaptureOptions capture;
    GstClockTime start_time, stop_time;
} GstCvbsParseOptions;

/* For an element that pushes something else in place of the samples. */
typedef struct {
    /* Begins a segment. Returns the caps of the output, or posts an error and returns NULL. */
    GstCaps *(*begin)(GstCvbsReader *reader, const CvbsCaptureInfo *found, gboolean waits);
    /* Takes a block, and sets the reader's latency with `latency` for the wait for a block. */
    GstFlowReturn (*push)(GstCvbsReader *reader, GstBuffer *samples, GstClockTime latency);
    /* Pushes what it holds. `last` says that no stream follows in this segment. */
    GstFlowReturn (*drain)(GstCvbsReader *reader, gboolean last);
} GstCvbsConverter;

typedef struct {
    GstCvbsReader *reader;
    GstCvbsFeed *feed;
    const GstCvbsConverter *converter; /* or NULL */

    /* Under the object lock. Only the holder of the stream lock writes the layout. */
    const GstCvbsParseOptions *options;
    GstCvbsLayout layout;

    /* Under the stream lock. */
    GstCvbsAudio audio;
    GstCvbsOpener opener;
    guint64 next;          /* sample */
    GstClockTime shift;    /* the time of sample 0, which earlier streams and lost time move on */
    guint64 lost;          /* samples known to be missing, and not yet in `shift` */
    guint64 blank_bytes;   /* of earlier streams without video, likewise */
    GstClockTime position; /* the end of what has been pushed */
    gboolean joined;       /* the input is, or was, one of several streams */
    gboolean need_stream_start, has_caps, discont, exhausted, finished;
} GstCvbsPlayout;

/* All need the stream lock, and not the object lock. */

/* Forgets the capture, and returns to the segment that the properties give. */
void gst_cvbs_playout_reset(GstCvbsPlayout *playout);

/* After a seek: goes on with the segment, and when pushed, with the first sample at or after
 * `position` in upstream's terms. */
void gst_cvbs_playout_resume(GstCvbsPlayout *playout, guint64 position);

/* The task of an input that is pulled: pushes one block, or else pauses and ends the segment. */
void gst_cvbs_playout_step(GstCvbsPlayout *playout);

/* The rest are for an input that is pushed. */

/* Pushes all that has arrived, and ends the segment if the input has ended. */
GstFlowReturn gst_cvbs_playout_catch_up(GstCvbsPlayout *playout);

/* Pushes the rest of this stream. What comes next is found afresh, and runs on from it in time. */
void gst_cvbs_playout_end_stream(GstCvbsPlayout *playout);

/* A live stream's first sample was taken at this running time, not when the pipeline started. */
void gst_cvbs_playout_start_live(GstCvbsPlayout *playout, GstClockTime running_time);

/* Upstream's timestamps have jumped by `gap` before the next bytes. */
void gst_cvbs_playout_skip(GstCvbsPlayout *playout, GstClockTime gap, gboolean live);
