/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The streaming side of bt656parse. */
#include "bt656/bt656parse.h"

#include "bt656/pictures.h"
#include "common/error.h"

#define GST_CAT_DEFAULT gst_bt656_parse_debug

/* A frame is known to be whole when the next has begun, or has run for some lines. */
#define LATENCY_FRAMES 2

GstStructure *gst_bt656_parse_stats(const CvbsBt656Counters *counters)
{
    static const char *const names[CVBS_BT656_COUNTER_COUNT] = {
        [CVBS_BT656_FRAMES] = "frames",
        [CVBS_BT656_CORRECTED_CODES] = "corrected-codes",
        [CVBS_BT656_BAD_CODES] = "bad-codes",
        [CVBS_BT656_MISSING_CODES] = "missing-codes",
        [CVBS_BT656_SLIPS] = "slips",
        [CVBS_BT656_CONCEALED_LINES] = "concealed-lines",
        [CVBS_BT656_SHORT_FIELDS] = "short-fields",
        [CVBS_BT656_LONG_FIELDS] = "long-fields",
        [CVBS_BT656_REPEATED_FIELDS] = "repeated-fields",
        [CVBS_BT656_MISSING_FIELDS] = "missing-fields",
        [CVBS_BT656_BAD_PACKETS] = "bad-packets",
    };
    GstStructure *stats = gst_structure_new_empty("bt656-stats");

    for (int i = 0; i < CVBS_BT656_COUNTER_COUNT; i++)
        gst_structure_set(stats, names[i], G_TYPE_UINT64, counters->of[i], NULL);
    return stats;
}

static void post(GstBt656Parse *self, GstMessage *message)
{
    gst_element_post_message(GST_ELEMENT(self), message);
}

/* Copies the counters and the clock under the object lock, and posts what has changed. */
static void publish(GstBt656Parse *self)
{
    const CvbsBt656Counters *counters = cvbs_bt656_parser_counters(self->parser);
    const CvbsBt656Clock *clock = cvbs_bt656_parser_clock(self->parser);
    guint64 faults = 0;

    GST_OBJECT_LOCK(self);
    gboolean retimed = clock->frame_size != self->clock.frame_size;
    self->counters = *counters;
    self->clock = *clock;
    self->reader.upstream = clock->fps_n ? GST_FORMAT_BYTES : GST_FORMAT_UNDEFINED;
    GST_OBJECT_UNLOCK(self);

    for (int i = CVBS_BT656_FRAMES + 1; i < CVBS_BT656_COUNTER_COUNT; i++)
        faults += counters->of[i];
    if (faults != self->reported)
        post(self, gst_message_new_element(GST_OBJECT(self), gst_bt656_parse_stats(counters)));
    self->reported = faults;
    if (retimed) {
        post(self, gst_message_new_duration_changed(GST_OBJECT(self)));
        gst_cvbs_reader_set_latency(
            &self->reader,
            gst_util_uint64_scale(LATENCY_FRAMES * GST_SECOND, clock->fps_d, clock->fps_n));
    }
}

/* Our order of formats wins, so that no bits are lost unless downstream insists. */
static GstFlowReturn negotiate(GstBt656Parse *self, const CvbsBt656Format *format)
{
    if (!gst_pad_check_reconfigure(self->reader.srcpad) &&
        gst_bt656_same_caps(format, &self->negotiated))
        return GST_FLOW_OK;

    g_autoptr(GstCaps) offered = gst_bt656_format_to_caps(format);
    g_autoptr(GstCaps) allowed = gst_pad_peer_query_caps(self->reader.srcpad, offered);
    g_autoptr(GstCaps) caps = gst_caps_intersect_full(offered, allowed, GST_CAPS_INTERSECT_FIRST);
    self->negotiated = (CvbsBt656Format){0};
    if (gst_caps_is_empty(caps)) {
        gst_cvbs_fail(self, CVBS_ERROR_UNSUPPORTED,
                      "The stream gives %s pictures of %dx%d, which the next element does "
                      "not take. Put %svideoconvert, videoscale or videorate before it.",
                      format->fields == 2 ? "interlaced" : "progressive", format->width,
                      format->height, format->fields == 2 ? "deinterlace, " : "");
        return GST_FLOW_NOT_NEGOTIATED;
    }
    caps = gst_caps_fixate(caps);
    GST_INFO_OBJECT(self, "packing %s, %d lines, %s: %" GST_PTR_FORMAT,
                    cvbs_bt656_packings[format->packing].name, format->raster->lines,
                    format->whole_raster ? "all sent" : "a window", caps);
    if (!gst_video_info_from_caps(&self->info, caps))
        return GST_FLOW_NOT_NEGOTIATED;
    if (!gst_pad_set_caps(self->reader.srcpad, caps))
        return GST_FLOW_FLUSHING; /* a refusal shows only when a buffer is pushed */
    self->negotiated = *format;
    return GST_FLOW_OK;
}

/* Frames keep their count. Upstream's times only set where it starts, and bridge a gap. */
static GstClockTime stamp(GstBt656Parse *self, const CvbsBt656Frame *frame)
{
    if (GST_CLOCK_TIME_IS_VALID(self->anchor)) {
        GstClockTimeDiff shift = GST_CLOCK_DIFF(frame->time, self->anchor);
        if (!self->shifted) {
            self->shift = shift;
        } else if (shift - self->shift > 2 * frame->duration) {
            self->shift = shift;
            self->discont = TRUE;
        }
    }
    self->anchor = GST_CLOCK_TIME_NONE;
    self->shifted = TRUE;
    return MAX(frame->time + self->shift, 0);
}

static GstFlowReturn push_frame(GstBt656Parse *self, CvbsBt656Frame *frame)
{
    const GstSegment *segment = &self->reader.segment;
    GstClockTime time = stamp(self, frame), duration = frame->duration;
    GstFlowReturn flow = negotiate(self, &frame->format);

    if (flow == GST_FLOW_OK)
        gst_cvbs_reader_push_segment(&self->reader);
    if (flow == GST_FLOW_OK && segment->rate > 0 && time >= segment->stop)
        flow = GST_FLOW_EOS;
    if (flow != GST_FLOW_OK || time + duration <= segment->start) {
        cvbs_bt656_frame_free(frame);
        return flow;
    }

    GstBuffer *buffer = gst_bt656_frame_to_buffer(frame, &self->info);
    GST_BUFFER_PTS(buffer) = time;
    GST_BUFFER_DURATION(buffer) = duration;
    if (self->discont)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    self->discont = FALSE;
    gst_cvbs_reader_advance(&self->reader, time + duration);
    return gst_pad_push(self->reader.srcpad, buffer);
}

static void deliver(CvbsBt656Frame *frame, void *user)
{
    GstBt656Parse *self = user;

    publish(self);
    if (self->flow == GST_FLOW_OK || self->flow == GST_FLOW_NOT_LINKED)
        self->flow = push_frame(self, frame);
    else
        cvbs_bt656_frame_free(frame);
}

static void rewind_to(GstBt656Parse *self, guint64 position)
{
    cvbs_bt656_parser_seek(self->parser, position);
    self->flow = GST_FLOW_OK;
    self->discont = TRUE;
    self->anchor = GST_CLOCK_TIME_NONE;
    self->shift = 0;
    self->shifted = FALSE;
}

gboolean gst_bt656_parse_start(GstBt656Parse *self)
{
    g_autoptr(GError) error = NULL;

    gst_bt656_parse_stop(self);
    GST_OBJECT_LOCK(self);
    self->settings.raster = self->lines == 625   ? &cvbs_raster_625
                            : self->lines == 525 ? &cvbs_raster_525
                                                 : NULL;
    self->parser = cvbs_bt656_parser_new(&self->settings, deliver, self, &error);
    self->counters = (CvbsBt656Counters){0};
    self->clock = (CvbsBt656Clock){0};
    self->reader.proxy = FALSE;
    self->reader.latency = LATENCY_FRAMES * GST_SECOND / 25;
    GST_OBJECT_UNLOCK(self);

    if (!self->parser) {
        GST_ELEMENT_ERROR(self, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
        return FALSE;
    }
    self->reported = 0;
    rewind_to(self, 0);
    return TRUE;
}

void gst_bt656_parse_stop(GstBt656Parse *self)
{
    g_clear_pointer(&self->parser, cvbs_bt656_parser_free);
    self->negotiated = (CvbsBt656Format){0};
    gst_cvbs_reader_reset(&self->reader);
}

GstFlowReturn gst_bt656_parse_chain(GstPad *pad, GstObject *parent, GstBuffer *taken)
{
    GstBt656Parse *self = GST_BT656_PARSE(parent);
    g_autoptr(GstBuffer) buffer = taken;
    g_autoptr(GError) error = NULL;
    GstMapInfo map;

    if (self->reader.proxy && !GST_CLOCK_TIME_IS_VALID(self->anchor) &&
        (!self->shifted || GST_BUFFER_IS_DISCONT(buffer)))
        self->anchor =
            GST_BUFFER_PTS_IS_VALID(buffer) ? GST_BUFFER_PTS(buffer) : GST_BUFFER_DTS(buffer);
    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(self, "input");
    self->flow = GST_FLOW_OK;
    if (!cvbs_bt656_parser_push(self->parser, map.data, map.size, &error))
        self->flow = gst_cvbs_post_error(self, error);
    gst_buffer_unmap(buffer, &map);
    return self->flow;
}

/* Delivers what the parser holds. Only the end of a stream that gave no frame is an error. */
static void drain(GstBt656Parse *self, gboolean at_end)
{
    g_autoptr(GError) error = NULL;
    GstFlowReturn before = self->flow;

    if (!cvbs_bt656_parser_finish(self->parser, &error) && at_end && before == GST_FLOW_OK)
        self->flow = gst_cvbs_post_error(self, error);
    if (self->flow != before)
        gst_cvbs_post_flow_error(self, self->flow);
    publish(self);
}

static void take_segment(GstBt656Parse *self, GstEvent *event)
{
    const GstSegment *given;

    gst_event_parse_segment(event, &given);
    drain(self, FALSE);
    GST_OBJECT_LOCK(self);
    self->reader.proxy = given->format == GST_FORMAT_TIME;
    GST_OBJECT_UNLOCK(self);
    rewind_to(self, gst_cvbs_reader_follow_segment(&self->reader, event));
    if (gst_pad_has_current_caps(self->reader.srcpad))
        gst_cvbs_reader_push_segment(&self->reader);
}

gboolean gst_bt656_parse_sink_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstBt656Parse *self = GST_BT656_PARSE(parent);
    g_autoptr(GstEvent) event = taken;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        return TRUE;
    case GST_EVENT_SEGMENT:
        take_segment(self, event);
        return TRUE;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
        drain(self, TRUE);
        /* After an error, an EOS would only draw a vaguer one from downstream. */
        return self->flow < GST_FLOW_EOS ||
               gst_cvbs_reader_push_end(&self->reader, GST_EVENT_TYPE(event));
    case GST_EVENT_GAP:
        if (self->reader.need_segment)
            return TRUE;
        break;
    case GST_EVENT_STREAM_START:
        drain(self, FALSE);
        break;
    case GST_EVENT_FLUSH_STOP:
        rewind_to(self, 0);
        break;
    default:
        break;
    }
    return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}
