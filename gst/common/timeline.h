/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Times of the samples sent to a decoder. They come from the count of samples; upstream's
 * timestamps say only where the count starts, and where it has gaps or jumps. */
#pragma once

#include "common/caps.h"

/* A flagged gap up to this long is lost samples. Filling it keeps the count of frames. */
#define GST_CVBS_LONGEST_GAP (GST_SECOND / 2)

typedef struct {
    guint64 sample;
    GstClockTime time;
} GstCvbsAnchor;

typedef struct {
    GstCvbsInfo info;
    guint64 bytes;               /* sent so far; the caller counts them */
    GstCvbsAnchor anchor, older; /* frames still in the decoder may lie before the last jump */
} GstCvbsTimeline;

/* Starts a new count, at `time` unless the first buffer has a timestamp. */
void gst_cvbs_timeline_start(GstCvbsTimeline *timeline, GstClockTime time);

/* Follows the timestamp of the buffer that is sent next. Returns how many bytes are missing before
 * it, which the caller is to make up. */
guint64 gst_cvbs_timeline_follow(GstCvbsTimeline *timeline, GstClockTime pts, gboolean discont);

/* Makes up `size` bytes by repeating the first sample of `next`. `send` is to count them. */
typedef GstFlowReturn (*GstCvbsSendFunc)(void *user, const guint8 *data, gsize size);
GstFlowReturn gst_cvbs_timeline_fill(const GstCvbsTimeline *timeline, GstBuffer *next, guint64 size,
                                     GstCvbsSendFunc send, void *user);

/* When a frame starts and ends. One that began before the first sample starts with it. */
void gst_cvbs_timeline_place(const GstCvbsTimeline *timeline, const CvbsFrame *frame,
                             GstClockTime *start, GstClockTime *end);

/* The number and the time of the sample that is sent next. */
guint64 gst_cvbs_timeline_sample(const GstCvbsTimeline *timeline);
GstClockTime gst_cvbs_timeline_now(const GstCvbsTimeline *timeline);

/* Of a clock that ticks once a `period` of samples: its last tick, and the bytes to its next. */
GstClockTime gst_cvbs_timeline_last_tick(const GstCvbsTimeline *timeline, GstClockTime period);
gsize gst_cvbs_timeline_to_tick(const GstCvbsTimeline *timeline, GstClockTime period);
