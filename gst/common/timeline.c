/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/timeline.h"

#include <math.h>

/* How far timestamps may stray from the count, with and without a flag, before they have jumped. */
#define FLAGGED_JITTER (10 * GST_MSECOND)
#define JITTER (200 * GST_MSECOND)

void gst_cvbs_timeline_start(GstCvbsTimeline *timeline, GstClockTime time)
{
    timeline->bytes = 0;
    timeline->anchor = timeline->older = (GstCvbsAnchor){0, time};
}

guint64 gst_cvbs_timeline_sample(const GstCvbsTimeline *timeline)
{
    return timeline->bytes / gst_cvbs_info_stride(&timeline->info);
}

static guint64 since_anchor(const GstCvbsTimeline *timeline)
{
    return gst_cvbs_timeline_sample(timeline) - timeline->anchor.sample;
}

GstClockTime gst_cvbs_timeline_now(const GstCvbsTimeline *timeline)
{
    return timeline->anchor.time + gst_cvbs_info_time(&timeline->info, since_anchor(timeline));
}

GstClockTime gst_cvbs_timeline_last_tick(const GstCvbsTimeline *timeline, GstClockTime period)
{
    guint64 step = gst_cvbs_info_samples(&timeline->info, period);

    return timeline->anchor.time +
           gst_cvbs_info_time(&timeline->info, since_anchor(timeline) / step * step);
}

gsize gst_cvbs_timeline_to_tick(const GstCvbsTimeline *timeline, GstClockTime period)
{
    guint64 step = gst_cvbs_info_samples(&timeline->info, period);
    guint64 stride = gst_cvbs_info_stride(&timeline->info);

    return (step - since_anchor(timeline) % step) * stride - timeline->bytes % stride;
}

guint64 gst_cvbs_timeline_follow(GstCvbsTimeline *timeline, GstClockTime pts, gboolean discont)
{
    if (!GST_CLOCK_TIME_IS_VALID(pts))
        return 0;
    if (timeline->bytes == 0) {
        gst_cvbs_timeline_start(timeline, pts);
        return 0;
    }

    guint64 stride = gst_cvbs_info_stride(&timeline->info);
    GstClockTime now = gst_cvbs_timeline_now(timeline), apart = MAX(pts, now) - MIN(pts, now);

    if (discont && pts > now && apart <= GST_CVBS_LONGEST_GAP) {
        guint64 missing = gst_cvbs_info_samples(&timeline->info, apart);
        return missing ? missing * stride - timeline->bytes % stride : 0;
    }
    if (apart > (discont ? FLAGGED_JITTER : JITTER)) {
        timeline->older = timeline->anchor;
        timeline->anchor = (GstCvbsAnchor){timeline->bytes / stride, pts};
    }
    return 0;
}

GstFlowReturn gst_cvbs_timeline_fill(const GstCvbsTimeline *timeline, GstBuffer *next, guint64 size,
                                     GstCvbsSendFunc send, void *user)
{
    gsize stride = gst_cvbs_info_stride(&timeline->info);
    guint8 filling[4096] = {0};
    gsize whole = sizeof filling / stride * stride;
    GstFlowReturn flow = GST_FLOW_OK;

    gst_buffer_extract(next, 0, filling, stride);
    for (gsize i = stride; i < MIN(whole, size + stride); i++)
        filling[i] = filling[i - stride];
    while (size > 0 && flow == GST_FLOW_OK) {
        gsize start = timeline->bytes % stride, count = MIN(size, whole - start);

        flow = send(user, filling + start, count);
        size -= count;
    }
    return flow;
}

static GstClockTime time_at(const GstCvbsInfo *info, const GstCvbsAnchor *anchor, double position)
{
    double whole, fraction = modf(fmax(position - (double)anchor->sample, 0), &whole);

    return anchor->time + gst_cvbs_info_time(info, (guint64)whole) +
           lrint(fraction * GST_SECOND / gst_cvbs_info_rate(info));
}

void gst_cvbs_timeline_place(const GstCvbsTimeline *timeline, const CvbsFrame *frame,
                             GstClockTime *start, GstClockTime *end)
{
    const GstCvbsAnchor *anchor =
        frame->position >= (double)timeline->anchor.sample ? &timeline->anchor : &timeline->older;

    *start = time_at(&timeline->info, anchor, frame->position);
    *end = time_at(&timeline->info, anchor, frame->position + frame->length);
}
