/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-tbcsink
 * @title: tbcsink
 *
 * Writes composite video, Y/C, or the RF of a tape or a disc as an ld-decode TBC: time-base
 * corrected fields at four times the subcarrier, with their metadata in JSON and SQLite.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! tbcsink location=out.tbc
 * ]|
 *
 * Since: 1.1
 */
#include "tbc/tbcsink.h"

#include "common/dropoutmeta.h"
#include "common/error.h"
#include "common/locking.h"
#include "common/members.h"
#include "common/timeline.h"
#include "common/upstream.h"
#include "decoder/private.h"

GST_DEBUG_CATEGORY_STATIC(gst_tbc_sink_debug);
#define GST_CAT_DEFAULT gst_tbc_sink_debug

/* A wrong timestamp must not fill the disk with padding. */
#define LONGEST_PADDING (60 * GST_SECOND)

struct _GstTbcSink {
    GstBaseSink parent;
    char *location;
    GstCvbsLocking locking;

    CvbsTbcWriter *writer;
    GstCvbsTimeline timeline; /* has no rate before the caps */
    gboolean failed;
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_CAPS));

G_DEFINE_TYPE(GstTbcSink, gst_tbc_sink, GST_TYPE_BASE_SINK)
GST_ELEMENT_REGISTER_DEFINE(tbcsink, "tbcsink", GST_RANK_NONE, GST_TYPE_TBC_SINK);

/* Takes `error`, which may be NULL. Only the first is posted. */
static GstFlowReturn check(GstTbcSink *self, GError *error)
{
    if (error && !self->failed)
        gst_cvbs_post_error(self, error);
    self->failed |= error != NULL;
    g_clear_error(&error);
    return self->failed ? GST_FLOW_ERROR : GST_FLOW_OK;
}

static GstFlowReturn drain(GstTbcSink *self, GstClockTime gap)
{
    GError *error = NULL;

    cvbs_tbc_writer_drain(self->writer, (double)gap / GST_SECOND, &error);
    gst_cvbs_timeline_start(&self->timeline, 0);
    return check(self, error);
}

/* Caps that cannot be written are not refused here, since upstream would add a vaguer error. */
static gboolean set_caps(GstBaseSink *base, GstCaps *caps)
{
    GstTbcSink *self = GST_TBC_SINK(base);
    GstCvbsTimeline *timeline = &self->timeline;
    g_autofree char *source = gst_cvbs_upstream_path(base->sinkpad);
    GError *error = NULL;
    GstCvbsInfo info;

    if (!gst_cvbs_info_from_caps(&info, caps))
        return FALSE;
    CvbsSettings settings = gst_cvbs_locking_settings(self, &self->locking, &info);
    if (source && cvbs_tbc_writer_would_replace(self->writer, source))
        error = g_error_new_literal(
            G_FILE_ERROR, G_FILE_ERROR_EXIST,
            "The TBC would replace the file that is being read. Set another location.");
    else
        cvbs_tbc_writer_set_input(self->writer, gst_cvbs_info_layout(&info), &settings,
                                  info.widescreen, &error);
    check(self, error);
    gst_cvbs_timeline_start(timeline, timeline->bytes ? gst_cvbs_timeline_now(timeline) : 0);
    timeline->info = info;
    return TRUE;
}

static GstFlowReturn send_bytes(void *element, const guint8 *data, gsize size)
{
    GstTbcSink *self = element;
    GError *error = NULL;

    self->timeline.bytes += size;
    cvbs_tbc_writer_write(self->writer, data, size, &error);
    return check(self, error);
}

static void skip(GstTbcSink *self, GstClockTime gap)
{
    GST_INFO_OBJECT(self, "the samples have a gap of %" GST_TIME_FORMAT, GST_TIME_ARGS(gap));
    if (gap > LONGEST_PADDING)
        GST_ELEMENT_WARNING(self, STREAM, DECODE,
                            ("The samples have a gap of over a minute, which the TBC leaves out, "
                             "so sound recorded beside them will be out of step."),
                            (NULL));
    drain(self, gap > LONGEST_PADDING ? 0 : gap);
}

/* A short gap is filled with samples, so that the lock holds, and a long one with fields. */
static GstFlowReturn follow_time(GstTbcSink *self, GstBuffer *buffer)
{
    GstCvbsTimeline *timeline = &self->timeline;
    GstClockTime now = gst_cvbs_timeline_now(timeline), pts = GST_BUFFER_PTS(buffer);

    if (GST_BASE_SINK(self)->segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(pts))
        return GST_FLOW_OK;
    guint64 missing = gst_cvbs_timeline_follow(timeline, pts, GST_BUFFER_IS_DISCONT(buffer));
    if (timeline->bytes > 0 && gst_cvbs_timeline_now(timeline) > now) {
        skip(self, pts - now);
        gst_cvbs_timeline_start(timeline, pts);
    }
    return gst_cvbs_timeline_fill(timeline, buffer, missing, send_bytes, self);
}

static GstFlowReturn render(GstBaseSink *base, GstBuffer *buffer)
{
    GstTbcSink *self = GST_TBC_SINK(base);
    GstMapInfo map;
    size_t count;

    if (!self->timeline.info.rate_n) {
        self->failed = TRUE;
        return gst_cvbs_fail_without_sample_caps(self);
    }
    if (self->failed || follow_time(self, buffer) != GST_FLOW_OK || self->failed)
        return GST_FLOW_ERROR;
    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(self, "input");

    const CvbsSpan *dropouts = gst_cvbs_dropouts_find(buffer, &count);
    cvbs_tbc_writer_mark(self->writer, dropouts, count, (int64_t)GST_BUFFER_OFFSET(buffer));
    GstFlowReturn flow = send_bytes(self, map.data, map.size);
    gst_buffer_unmap(buffer, &map);
    return flow;
}

/* cvbsparse lets go of a stream's leader while it looks for video. Later gaps show in buffers. */
static void skip_leader(GstTbcSink *self, GstEvent *gap)
{
    const GstSegment *segment = &GST_BASE_SINK(self)->segment;
    GstClockTime start, duration, end;

    gst_event_parse_gap(gap, &start, &duration);
    if (self->timeline.bytes == 0 && GST_CLOCK_TIME_IS_VALID(duration) &&
        segment->format == GST_FORMAT_TIME &&
        gst_segment_clip(segment, GST_FORMAT_TIME, start, start + duration, &start, &end))
        skip(self, end - start);
}

static void report_no_video(GstTbcSink *self)
{
    const GstSegment *segment = &GST_BASE_SINK(self)->segment;

    if (segment->format == GST_FORMAT_TIME && segment->time > 0)
        GST_ELEMENT_WARNING(self, STREAM, DECODE,
                            ("There is no video in this segment, so no TBC was written."), (NULL));
    else
        check(self, g_error_new_literal(CVBS_ERROR, CVBS_ERROR_NO_SIGNAL,
                                        "No video was found, so no TBC was written. Check the "
                                        "format, rate and polarity on cvbsparse, and the input and "
                                        "channel on tbcsink."));
}

/* The files are whole before the application hears of the end. */
static gboolean sink_event(GstBaseSink *base, GstEvent *event)
{
    GstTbcSink *self = GST_TBC_SINK(base);
    GstEventType type = GST_EVENT_TYPE(event);

    if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_SEGMENT_DONE ||
        type == GST_EVENT_STREAM_START)
        drain(self, 0);
    if (type == GST_EVENT_GAP)
        skip_leader(self, event);
    if (type == GST_EVENT_EOS && cvbs_tbc_writer_fields(self->writer) == 0)
        report_no_video(self);
    return GST_BASE_SINK_CLASS(gst_tbc_sink_parent_class)->event(base, event);
}

static gboolean open_writer(GstTbcSink *self)
{
    GST_OBJECT_LOCK(self);
    if (self->location && *self->location)
        self->writer = cvbs_tbc_writer_new(self->location);
    GST_OBJECT_UNLOCK(self);
    self->timeline = (GstCvbsTimeline){0};
    self->failed = FALSE;
    if (!self->writer)
        GST_ELEMENT_ERROR(self, RESOURCE, NOT_FOUND,
                          ("The TBC has no file. Set location to a name that ends in .tbc."),
                          (NULL));
    return self->writer != NULL;
}

/* The base class starts and stops in the NULL state, but each run is to have its own TBC. */
static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    GstTbcSink *self = GST_TBC_SINK(element);

    if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !self->writer && !open_writer(self))
        return GST_STATE_CHANGE_FAILURE;

    GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_tbc_sink_parent_class)->change_state(element, transition);

    if (GST_STATE_TRANSITION_NEXT(transition) <= GST_STATE_READY && self->writer) {
        if (cvbs_tbc_writer_fields(self->writer) > 0)
            drain(self, 0);
        g_clear_pointer(&self->writer, cvbs_tbc_writer_free);
    }
    return result;
}

static void finalize(GObject *object)
{
    g_free(GST_TBC_SINK(object)->location);
    G_OBJECT_CLASS(gst_tbc_sink_parent_class)->finalize(object);
}

static void gst_tbc_sink_class_init(GstTbcSinkClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
    GstBaseSinkClass *base_class = GST_BASE_SINK_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_tbc_sink_debug, "tbcsink", 0, "TBC writer");
    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    object_class->finalize = finalize;
    element_class->change_state = change_state;
    base_class->set_caps = set_caps;
    base_class->render = render;
    base_class->event = sink_event;

    GST_CVBS_INSTALL_MEMBER(
        object_class, GstTbcSink, location,
        g_param_spec_string("location", "Location",
                            "The .tbc file to write; its metadata and any chroma go beside it",
                            NULL, GST_CVBS_PARAM_READY));
    gst_cvbs_locking_install(object_class, offsetof(GstTbcSink, locking));

    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_set_static_metadata(element_class, "TBC writer", "Sink/File/Video",
                                          "Writes samples as an ld-decode TBC with its metadata",
                                          "The gst-cvbs project");
}

static void gst_tbc_sink_init(GstTbcSink *self)
{
    gst_base_sink_set_sync(GST_BASE_SINK(self), FALSE);
}
