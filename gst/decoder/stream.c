/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/stream.h"

#include "common/dropoutmeta.h"
#include "common/error.h"
#include "common/segment.h"
#include "decoder/debug.h"
#include "decoder/private.h"

static void start_timeline(GstCvbsStream *stream, GstClockTime time)
{
    gst_cvbs_timeline_start(&stream->timeline, time);
    gst_cvbs_delivery_restart(&stream->delivery);
}

void gst_cvbs_stream_init(GstCvbsStream *stream, GstElement *element,
                          GstCvbsDecProperties *properties, GstCvbsOutput *output)
{
    *stream = (GstCvbsStream){
        .element = element,
        .output = output,
        .setup = {element, output, &stream->timeline, .properties = properties},
        .delivery = {element, output, &stream->timeline, .setup = &stream->setup},
    };
    start_timeline(stream, 0);
}

void gst_cvbs_stream_flush(GstCvbsStream *stream)
{
    if (stream->setup.decoder)
        cvbs_decoder_flush(stream->setup.decoder);
    start_timeline(stream, 0);
    gst_cvbs_output_flush(stream->output);
}

void gst_cvbs_stream_reset(GstCvbsStream *stream)
{
    g_clear_pointer(&stream->setup.decoder, cvbs_decoder_free);
    gst_cvbs_output_reset(stream->output);
    gst_cvbs_audio_pad_reset(&stream->output->audio);
    GST_OBJECT_LOCK(stream->element);
    gst_cvbs_stream_init(stream, stream->element, stream->setup.properties, stream->output);
    GST_OBJECT_UNLOCK(stream->element);
}

static GstFlowReturn send_bytes(void *user, const guint8 *data, gsize size)
{
    GstCvbsStream *stream = user;
    GstCvbsTimeline *timeline = &stream->timeline;
    GstCvbsOutput *output = stream->output;
    GstFlowReturn flow = GST_FLOW_OK;

    while (size > 0 && flow == GST_FLOW_OK &&
           (flow = gst_cvbs_setup_apply(&stream->setup, FALSE)) == GST_FLOW_OK) {
        GstClockTime now = gst_cvbs_timeline_now(timeline);
        gsize most = gst_cvbs_setup_lasts(&stream->setup);

        cvbs_decoder_want_sound(stream->setup.decoder, gst_cvbs_audio_pad_exists(&output->audio),
                                stream->setup.language);
        cvbs_decoder_hurry(stream->setup.decoder,
                           gst_cvbs_qos_lateness(&output->qos, &output->segment, now) > 0);
        gsize used = cvbs_decoder_send(stream->setup.decoder, data, MIN(size, most));

        gst_cvbs_delivery_draw_snow(&stream->delivery, data, used);
        data += used;
        size -= used;
        timeline->bytes += used;
        flow = gst_cvbs_delivery_take_frames(&stream->delivery);
    }
    return flow;
}

static GstFlowReturn send_filling(GstCvbsStream *stream, GstBuffer *next, guint64 size)
{
    gsize stride = gst_cvbs_info_stride(&stream->timeline.info);

    GST_INFO_OBJECT(stream->element,
                    "making up %" G_GUINT64_FORMAT " samples missing before %" GST_TIME_FORMAT,
                    size / stride, GST_TIME_ARGS(GST_BUFFER_PTS(next)));
    gst_cvbs_monitor_fill(&stream->delivery.monitor, size / stride,
                          gst_cvbs_timeline_now(&stream->timeline));
    return gst_cvbs_timeline_fill(&stream->timeline, next, size, send_bytes, stream);
}

static GstFlowReturn send_memory(GstCvbsStream *stream, GstMemory *memory)
{
    GstMapInfo map;

    if (!gst_memory_map(memory, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(stream->element, "input");

    GstFlowReturn flow = send_bytes(stream, map.data, map.size);
    gst_memory_unmap(memory, &map);
    return flow;
}

static GstFlowReturn mark_dropouts(GstCvbsStream *stream, GstBuffer *buffer)
{
    size_t count;
    const CvbsSpan *spans = gst_cvbs_dropouts_find(buffer, &count);
    /* The first mark may start the decoder, which must have its settings by then. */
    GstFlowReturn flow = count > 0 ? gst_cvbs_setup_apply(&stream->setup, FALSE) : GST_FLOW_OK;
    double shift =
        (double)gst_cvbs_timeline_sample(&stream->timeline) - (double)GST_BUFFER_OFFSET(buffer);

    for (size_t i = 0; i < count && flow == GST_FLOW_OK; i++)
        cvbs_decoder_mark_dropout(stream->setup.decoder, (double)spans[i].first + shift,
                                  (double)spans[i].end + shift);
    return flow;
}

GstFlowReturn gst_cvbs_stream_send(GstCvbsStream *stream, GstBuffer *buffer)
{
    GstCvbsTimeline *timeline = &stream->timeline;

    if (stream->failed)
        return GST_FLOW_ERROR;
    if (!stream->setup.decoder) {
        stream->failed = TRUE;
        return gst_cvbs_fail_without_sample_caps(stream->element);
    }

    gst_cvbs_setup_follow_downstream(&stream->setup);

    stream->output->refused = FALSE;
    gboolean discont = GST_BUFFER_IS_DISCONT(buffer) || stream->cut_short;
    guint64 missing =
        stream->timed ? gst_cvbs_timeline_follow(timeline, GST_BUFFER_PTS(buffer), discont) : 0;

    /* Frames for a device's leader would come too late. One that time jumps in starts anew. */
    if (timeline->bytes > 0 && timeline->anchor.sample == gst_cvbs_timeline_sample(timeline))
        gst_cvbs_leader_end(&stream->delivery.leader);
    if (!stream->delivery.locked && !stream->setup.real_time)
        gst_cvbs_leader_begin(&stream->delivery.leader, gst_cvbs_timeline_now(timeline));

    GstFlowReturn flow = missing ? send_filling(stream, buffer, missing) : GST_FLOW_OK;
    if (flow == GST_FLOW_OK)
        flow = mark_dropouts(stream, buffer);
    for (guint i = 0; i < gst_buffer_n_memory(buffer) && flow == GST_FLOW_OK; i++)
        flow = send_memory(stream, gst_buffer_peek_memory(buffer, i));
    stream->cut_short = flow != GST_FLOW_OK;
    return flow == GST_FLOW_OK && !stream->delivery.locked
               ? gst_cvbs_delivery_await_lock(&stream->delivery)
               : flow;
}

void gst_cvbs_stream_drain(GstCvbsStream *stream)
{
    if (stream->setup.decoder && !stream->failed) {
        GstClockTime now = gst_cvbs_timeline_now(&stream->timeline);

        cvbs_decoder_drain(stream->setup.decoder);
        if (!stream->output->refused)
            gst_cvbs_post_flow_error(stream->element,
                                     gst_cvbs_delivery_drain(&stream->delivery, now));
        cvbs_decoder_flush(stream->setup.decoder);
        start_timeline(stream, now);
    }
    gst_cvbs_output_advance(stream->output, GST_CLOCK_TIME_NONE);
}

void gst_cvbs_stream_set_format(GstCvbsStream *stream, const GstCvbsInfo *info, gboolean live)
{
    const GstCvbsInfo *old = &stream->timeline.info;
    g_autoptr(GError) error = NULL;

    if (!stream->setup.decoder || info->format != old->format || info->channels != old->channels ||
        info->inverted != old->inverted || info->medium != old->medium ||
        gst_cvbs_info_rate(info) != gst_cvbs_info_rate(old)) {
        gst_cvbs_stream_drain(stream);
        g_autoptr(CvbsDecoder) previous = stream->setup.decoder;
        stream->setup.decoder =
            cvbs_decoder_new(info->format, gst_cvbs_info_rate(info), info->channels, &error);
        if (previous && stream->setup.decoder)
            cvbs_decoder_succeed(stream->setup.decoder, previous);
    }
    if (error) {
        gst_cvbs_post_error(stream->element, error);
        stream->failed = TRUE;
        return;
    }
    if (info->raster && (info->raster != old->raster || info->interlaced != old->interlaced)) {
        stream->delivery.leader.raster = info->raster;
        stream->delivery.leader.interlaced = info->interlaced;
    }
    stream->timeline.info = *info;
    stream->setup.live = stream->output->qos.live = live;
    gst_cvbs_pictures_set_widescreen(&stream->output->pictures, stream->output->pad,
                                     info->widescreen);
    stream->failed = gst_cvbs_setup_apply(&stream->setup, TRUE) != GST_FLOW_OK;
}

GstEvent *gst_cvbs_stream_set_segment(GstCvbsStream *stream, GstEvent *event)
{
    GstCvbsOutput *output = stream->output;
    GstSegment segment;
    GstEvent *own = gst_cvbs_segment_in_time(event, &segment, &stream->timed);

    if (!gst_segment_is_equal(&segment, &output->segment)) {
        gst_cvbs_stream_drain(stream);
        output->segment = segment;
        start_timeline(stream, segment.start);
    }
    output->span = gst_cvbs_segment_is_span(event);
    gst_cvbs_audio_pad_expect(&output->audio, own);
    return own;
}

gboolean gst_cvbs_stream_bridge_gap(GstCvbsStream *stream, GstEvent *gap)
{
    GstCvbsTimeline *timeline = &stream->timeline;
    GstClockTime start, duration;

    gst_event_parse_gap(gap, &start, &duration);
    if (!stream->setup.decoder || stream->failed)
        return FALSE;

    GstClockTime end = GST_CLOCK_TIME_IS_VALID(duration) ? start + duration : start;
    if (timeline->bytes > 0 && end <= gst_cvbs_timeline_now(timeline) + GST_CVBS_LONGEST_GAP)
        return TRUE;
    if (timeline->bytes > 0)
        gst_cvbs_stream_drain(stream);
    if (stream->setup.live || !stream->delivery.leader.raster)
        return FALSE;
    gst_cvbs_timeline_start(timeline, end);
    gst_cvbs_post_flow_error(stream->element,
                             gst_cvbs_delivery_fill_gap(&stream->delivery, start, end));
    return TRUE;
}

void gst_cvbs_stream_add_event(GstCvbsStream *stream, GstEvent *event)
{
    gst_cvbs_output_add_event(stream->output, event,
                              stream->timeline.bytes > 0 ? gst_cvbs_timeline_now(&stream->timeline)
                                                         : 0);
}

void gst_cvbs_stream_finish(GstCvbsStream *stream)
{
    gst_cvbs_stream_drain(stream);
    if (!stream->delivery.had_frame && !stream->failed && !stream->setup.live)
        gst_cvbs_delivery_report_no_video(&stream->delivery, stream->timeline.anchor.time);
    gst_cvbs_events_release_segment(&stream->output->events, stream->output->pad);
}
