/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/delivery.h"

#include <math.h>

#include "common/error.h"
#include "decoder/debug.h"
#include "decoder/private.h"

/* How long a signal is looked for before its absence is reported. A first lock looks back less far
 * than this, so older samples will give no frame. */
#define PATIENCE (GST_SECOND / 4)

/* It goes before its frame, at which a sink may wait for it. Only a disc has any but silence. */
static void deliver_sound(GstCvbsDelivery *delivery, GstClockTime pts, GstClockTime end)
{
    const GstCvbsTimeline *timeline = delivery->timeline;

    if (delivery->locked && timeline->info.medium == CVBS_MEDIUM_LASERDISC) {
        CvbsAudio sound = cvbs_decoder_take_sound(delivery->setup->decoder);
        gst_cvbs_audio_pad_push(
            &delivery->output->audio, &sound,
            GST_CLOCK_DIFF(gst_cvbs_info_time(&timeline->info, timeline->anchor.sample),
                           timeline->anchor.time));
    } else {
        gst_cvbs_audio_pad_fill(&delivery->output->audio, pts, end);
    }
}

static GstFlowReturn deliver(GstCvbsDelivery *delivery, const CvbsFrame *frame, GstClockTime pts,
                             GstClockTime end)
{
    GstCvbsOutput *output = delivery->output;
    GstFlowReturn flow;

    deliver_sound(delivery, pts, end);
    if (!gst_cvbs_output_offer(output, &pts, end, &flow))
        return flow;

    GstClockTime stream_time = gst_segment_to_stream_time(&output->segment, GST_FORMAT_TIME, pts);
    if (GST_CLOCK_TIME_IS_VALID(stream_time))
        gst_object_sync_values(GST_OBJECT(delivery->element), stream_time);
    flow = gst_cvbs_setup_apply(delivery->setup, FALSE);
    if (flow != GST_FLOW_OK)
        return flow;

    CvbsRecord record = gst_cvbs_monitor_count(&delivery->monitor, delivery->element,
                                               delivery->setup->decoder, frame, pts, end);
    if (delivery->timeline->info.normalised)
        record.measured.sync = record.measured.range = record.measured.clipped = NAN;
    flow = gst_cvbs_output_push(output, delivery->setup->decoder, frame, &record, pts, end);
    return gst_cvbs_audio_pad_combine(&output->audio, flow);
}

static GstFlowReturn deliver_blank(GstCvbsDelivery *delivery, const CvbsFrame *frame,
                                   GstClockTime pts, GstClockTime end)
{
    const GstClockTime times[] = {pts, pts + (end - pts) / 2, end};
    GstFlowReturn flow = GST_FLOW_OK;

    if (!frame->interlaced || !delivery->setup->fields_apart)
        return deliver(delivery, frame, pts, end);
    for (int i = 0; i < 2 && flow == GST_FLOW_OK; i++) {
        CvbsFrame field = cvbs_decoder_begin_blank(delivery->setup->decoder, frame->lines, true,
                                                   CVBS_FRAME_TOP_FIELD + i);
        flow = deliver(delivery, &field, times[i], times[i + 1]);
    }
    return flow;
}

static int leader_lines(const GstCvbsDelivery *delivery)
{
    const CvbsRaster *forced =
        cvbs_standards[cvbs_setting(&delivery->setup->settings, CVBS_SETTING_STANDARD)].raster;

    return forced ? forced->lines : delivery->leader.raster ? delivery->leader.raster->lines : 625;
}

/* Gives black frames for the leader up to `until`, all but its last `held`. */
static GstFlowReturn fill_leader(GstCvbsDelivery *delivery, GstClockTime until, GstClockTime held)
{
    GstCvbsLeader *leader = &delivery->leader;
    GstFlowReturn flow = GST_FLOW_OK;
    GstClockTime pts, end;

    if (!leader->raster || !GST_CLOCK_TIME_IS_VALID(leader->start))
        return flow;
    while (flow == GST_FLOW_OK) {
        CvbsFrame frame = cvbs_decoder_begin_blank(delivery->setup->decoder, leader_lines(delivery),
                                                   leader->interlaced, CVBS_FRAME_WHOLE);
        CvbsFrameShape shape = cvbs_decoder_shape(delivery->setup->decoder);

        if (!gst_cvbs_leader_next(leader, &shape, delivery->output->segment.start,
                                  until - MIN(until, held), &pts, &end))
            break;
        flow = deliver_blank(delivery, &frame, pts, MIN(end, until));
    }
    cvbs_decoder_end_blank(delivery->setup->decoder);
    return flow;
}

static GstFlowReturn take_frame(GstCvbsDelivery *delivery, const CvbsFrame *frame)
{
    GstFlowReturn flow = GST_FLOW_OK;
    GstClockTime pts, end;

    gst_cvbs_timeline_place(delivery->timeline, frame, &pts, &end);
    if (pts < delivery->snow_end) /* a first lock looks back */
        return flow;
    delivery->leader.raster = frame->lines == 625 ? &cvbs_raster_625 : &cvbs_raster_525;
    delivery->leader.interlaced = frame->interlaced;
    if (!delivery->locked) {
        GST_INFO_OBJECT(delivery->element, "locked at %" GST_TIME_FORMAT, GST_TIME_ARGS(pts));
        flow = fill_leader(delivery, pts, 0);
        gst_cvbs_leader_end(&delivery->leader);
    }
    delivery->locked = delivery->had_frame = TRUE;
    gst_cvbs_setup_update_latency(delivery->setup);
    gst_cvbs_monitor_update(&delivery->monitor, delivery->element, &frame->status,
                            &delivery->timeline->info, pts);
    return flow == GST_FLOW_OK ? deliver(delivery, frame, pts, end) : flow;
}

GstFlowReturn gst_cvbs_delivery_take_frames(GstCvbsDelivery *delivery)
{
    GstFlowReturn flow = GST_FLOW_OK;
    const CvbsFrame *frame;

    while (flow == GST_FLOW_OK && (frame = cvbs_decoder_receive(delivery->setup->decoder)))
        flow = take_frame(delivery, frame);
    return flow;
}

static gboolean shows_snow(const GstCvbsDelivery *delivery)
{
    const GstCvbsInfo *info = &delivery->timeline->info;

    return info->snow && !delivery->locked && info->format == CVBS_SAMPLE_S16LE &&
           info->channels == 1;
}

/* Snow is for tuning by eye, so none is held back. */
static GstFlowReturn deliver_snow(GstCvbsDelivery *delivery, GstClockTime now)
{
    if (!delivery->leader.raster) {
        delivery->leader.raster = &cvbs_raster_625;
        delivery->leader.interlaced = TRUE;
    }
    gst_cvbs_leader_begin(&delivery->leader, now);

    /* A frame is given once half of it has passed, but must not be cut short. */
    GstFlowReturn flow = fill_leader(delivery, now + PATIENCE, PATIENCE);
    delivery->snow_end = delivery->leader.next;
    return flow;
}

GstFlowReturn gst_cvbs_delivery_await_lock(GstCvbsDelivery *delivery)
{
    const CvbsStatus *status = cvbs_decoder_status(delivery->setup->decoder);
    GstClockTime now = gst_cvbs_timeline_now(delivery->timeline);

    if (now - delivery->timeline->anchor.time <= PATIENCE)
        return GST_FLOW_OK;
    gst_cvbs_monitor_update(&delivery->monitor, delivery->element, status,
                            &delivery->timeline->info, now);
    if (status->standard != CVBS_STANDARD_AUTO) /* the first frame is being decoded */
        return GST_FLOW_OK;

    GstFlowReturn flow =
        shows_snow(delivery) ? deliver_snow(delivery, now) : fill_leader(delivery, now, PATIENCE);
    gst_cvbs_output_advance(delivery->output, now - PATIENCE);
    return flow;
}

void gst_cvbs_delivery_report_no_video(GstCvbsDelivery *delivery, GstClockTime end)
{
    const GstSegment *segment = &delivery->output->segment;
    gboolean whole = segment->time == 0 && end <= segment->stop;

    if (!whole && end <= segment->start + GST_CVBS_SHORTEST_LEADER)
        GST_INFO_OBJECT(delivery->element, "the segment lies past the last frame");
    else if (!whole && delivery->leader.raster)
        GST_ELEMENT_WARNING(delivery->element, STREAM, DECODE,
                            ("There is no video in this segment, so its frames are black."),
                            (NULL));
    else
        gst_cvbs_fail(delivery->element, CVBS_ERROR_NO_SIGNAL,
                      "No video was found: the samples hold no whole field with line and "
                      "field sync. Check the format, rate and polarity on cvbsparse, and the "
                      "input and channel on cvbsdec.");
}

void gst_cvbs_delivery_draw_snow(GstCvbsDelivery *delivery, const guint8 *data, gsize size)
{
    if (shows_snow(delivery) && (gsize)data % sizeof(int16_t) == 0)
        cvbs_decoder_draw_snow(delivery->setup->decoder, leader_lines(delivery),
                               (const int16_t *)data, size / sizeof(int16_t));
}

GstFlowReturn gst_cvbs_delivery_drain(GstCvbsDelivery *delivery, GstClockTime now)
{
    GstFlowReturn flow = gst_cvbs_delivery_take_frames(delivery);
    if (flow == GST_FLOW_OK)
        flow = fill_leader(delivery, now, 0);
    if (flow == GST_FLOW_OK && delivery->locked)
        deliver_sound(delivery, now, now);
    return flow;
}

GstFlowReturn gst_cvbs_delivery_fill_gap(GstCvbsDelivery *delivery, GstClockTime start,
                                         GstClockTime end)
{
    gst_cvbs_leader_begin(&delivery->leader, start);
    return fill_leader(delivery, end, PATIENCE);
}

void gst_cvbs_delivery_restart(GstCvbsDelivery *delivery)
{
    gst_cvbs_leader_end(&delivery->leader);
    delivery->locked = FALSE;
    delivery->snow_end = 0;
}
