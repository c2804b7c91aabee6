/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-vbislicer
 * @title: vbislicer
 *
 * Finds and slices teletext, captions, time code, VPS and wide screen signalling in the blanking
 * lines of video from `cvbsdec` or `bt656parse`, in video that keeps those lines as rows, and in
 * the raw VBI dumps of capture cards, which arrive as bytes without caps. The video passes through
 * with the results as metas; request pads give them as streams.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! cvbsdec ! vbislicer name=v \
 *     v.src ! queue ! fakesink  v.teletext ! queue ! filesink location=capture.t42
 * ]|
 *
 * Since: 1.0
 */
#include "vbi/vbislicer.h"

#include "common/error.h"
#include "common/vbimeta.h"
#include "vbi/annotate.h"
#include "vbi/aspect.h"
#include "vbi/dumpframes.h"
#include "vbi/messages.h"
#include "vbi/outputs.h"
#include "vbi/properties.h"
#include "vbi/rows.h"
#include "vbi/streams.h"

GST_DEBUG_CATEGORY(gst_vbi_slicer_debug);
#define GST_CAT_DEFAULT gst_vbi_slicer_debug

struct _GstVbiSlicer {
    GstCvbsVbiProperties properties;
    GstCvbsVbiOutputs outputs;

    /* The streaming thread's. */
    CvbsVbiSlicer *slicer;
    CvbsVbiDump *dump; /* NULL unless the input is one */
    GstCvbsVbiAspect aspect;
    GstCvbsVbiMessages messages;
    gboolean had_input, found_data, warned;
};

G_DEFINE_TYPE(GstVbiSlicer, gst_vbi_slicer, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(vbislicer, "vbislicer", GST_RANK_NONE, GST_TYPE_VBI_SLICER);

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw"));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw"));

/* Gives `*lines` from the frame's rows, unless their lines are not known. */
static gboolean read_rows(GstVbiSlicer *self, GstBuffer *frame, const GstCvbsVbiOptions *options,
                          CvbsVbiLines **lines)
{
    CvbsVbiGeometry geometry = cvbs_vbi_video_geometry(
        self->aspect.video.width, self->aspect.video.height, &options->overrides);

    if (!geometry.raster) {
        if (!self->warned)
            GST_ELEMENT_WARNING(self, STREAM, FORMAT,
                                ("Video of %d rows has no known blanking lines: set first-line and "
                                 "second-line to the lines in its top two rows",
                                 self->aspect.video.height),
                                (NULL));
        self->warned = TRUE;
        return TRUE;
    }
    *lines = gst_cvbs_vbi_read_rows(frame, &self->aspect.video, &geometry, &options->slicing.plan);
    if (!*lines) {
        gst_cvbs_fail(self, CVBS_ERROR_INVALID, "A frame does not match its caps.");
        return FALSE;
    }
    gst_cvbs_vbi_add_lines(frame, *lines);
    return TRUE;
}

static GstFlowReturn slice_frame(GstVbiSlicer *self, GstBuffer *buffer)
{
    g_autoptr(GstBuffer) frame = gst_buffer_make_writable(buffer);
    g_autoptr(CvbsVbiLines) lines = gst_cvbs_vbi_get_lines(frame);
    g_autoptr(GArray) records = gst_cvbs_vbi_get_records(frame);
    g_autoptr(GError) error = NULL;
    gboolean has_meta = gst_buffer_get_custom_meta(frame, GST_CVBS_VBI_LINES_META) ||
                        gst_buffer_get_custom_meta(frame, GST_CVBS_VBI_SLICED_META);
    GstCvbsVbiOptions options;

    if (!gst_cvbs_vbi_properties_copy(&self->properties, &options) ||
        (!has_meta && !read_rows(self, frame, &options, &lines)))
        return GST_FLOW_ERROR;
    if (!cvbs_vbi_slice(self->slicer, &options.slicing, lines, records, &error))
        return gst_cvbs_post_error(self, error);

    CvbsVbiResults results = {(const CvbsVbiRecord *)records->data, records->len, lines,
                              &options.slicing.plan};
    GST_LOG_OBJECT(self, "%u records from %d lines of the frame's %s at %" GST_TIME_FORMAT,
                   results.count, lines ? lines->count : 0, has_meta ? "meta" : "rows",
                   GST_TIME_ARGS(GST_BUFFER_PTS(frame)));
    self->found_data |= results.count > 0;
    gst_cvbs_vbi_aspect_follow(&self->aspect, &results, options.set_aspect && !self->dump);
    gst_cvbs_vbi_set_records(frame, results.records, results.count);
    gst_cvbs_vbi_annotate(frame, &results, self->aspect.signalled, self->outputs.video);
    gst_cvbs_vbi_messages_post(&self->messages, GST_ELEMENT(self), &results, GST_BUFFER_PTS(frame));
    return gst_cvbs_vbi_outputs_push(&self->outputs, &results, g_steal_pointer(&frame),
                                     options.scc_field - 1);
}

static GstFlowReturn slice_dump(GstVbiSlicer *self, GstBuffer *buffer)
{
    GstFlowReturn flow = GST_FLOW_OK;
    GstMapInfo map;

    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(self, "input");

    const uint8_t *data = map.data, *frame;
    size_t size = map.size;
    /* After a failure the rest is still read, since frames are found by counting bytes. */
    while ((frame = cvbs_vbi_dump_read(self->dump, &data, &size)))
        if (flow == GST_FLOW_OK)
            flow = slice_frame(self, gst_cvbs_vbi_dump_buffer(self->dump, frame));
    gst_buffer_unmap(buffer, &map);
    return flow;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *taken)
{
    GstVbiSlicer *self = GST_VBI_SLICER(parent);
    g_autoptr(GstBuffer) buffer = taken;

    if (!self->aspect.caps)
        return gst_cvbs_fail_without_video_caps(self);
    return self->dump ? slice_dump(self, buffer) : slice_frame(self, g_steal_pointer(&buffer));
}

/* A segment of bytes that no caps went before opens a dump. */
static GstEvent *translate_segment(GstVbiSlicer *self, GstPad *sinkpad, GstEvent *event)
{
    const GstCvbsVbiOptions *options = &self->properties.options;
    const GstSegment *given;

    gst_event_parse_segment(event, &given);
    if (given->format != GST_FORMAT_BYTES || gst_pad_has_current_caps(sinkpad))
        return gst_event_ref(event);

    GST_OBJECT_LOCK(self);
    CvbsVbiGeometry geometry = cvbs_vbi_card_geometry(options->card, &options->overrides);
    GST_OBJECT_UNLOCK(self);
    g_clear_pointer(&self->dump, cvbs_vbi_dump_free);
    self->dump = cvbs_vbi_dump_new(&geometry, given->start);

    g_autoptr(GstCaps) caps = gst_cvbs_vbi_dump_caps(self->dump);
    GST_INFO_OBJECT(self, "bytes without caps are read as a raw VBI dump: %" GST_PTR_FORMAT,
                    (void *)caps);
    gst_cvbs_vbi_aspect_set_caps(&self->aspect, caps);
    return gst_cvbs_vbi_dump_segment(self->dump, gst_event_get_seqnum(event));
}

static void close_dump(GstVbiSlicer *self)
{
    size_t size = cvbs_vbi_dump_frame_size(&self->dump->geometry);
    size_t left = self->dump->filled;

    if (self->dump->number == 0)
        gst_cvbs_fail(self, CVBS_ERROR_NO_SIGNAL,
                      "The input has no caps, so it is read as a raw VBI dump, but its %zu bytes "
                      "are less than a frame of %zu: check the file and the card property.",
                      left, size);
    else if (!self->found_data || left > 0)
        GST_ELEMENT_WARNING(self, STREAM, FORMAT,
                            ("The raw VBI dump %s: check the card property; a capture of whole "
                             "video needs cvbsparse ! cvbsdec first",
                             self->found_data ? "ends within a frame" : "held no data"),
                            (NULL));
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstVbiSlicer *self = GST_VBI_SLICER(parent);
    g_autoptr(GstEvent) event = taken;
    GstCaps *caps;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        self->had_input = TRUE;
        g_clear_pointer(&self->dump, cvbs_vbi_dump_free);
        gst_event_parse_caps(event, &caps);
        return gst_cvbs_vbi_aspect_set_caps(&self->aspect, caps);
    case GST_EVENT_SEGMENT:
        self->had_input = TRUE;
        return gst_pad_push_event(self->outputs.video, translate_segment(self, pad, event));
    case GST_EVENT_EOS:
        if (self->dump)
            close_dump(self);
        else if (!self->had_input)
            gst_cvbs_fail(self, CVBS_ERROR_NO_SIGNAL, "The input is empty.");
        G_GNUC_FALLTHROUGH;
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
        return gst_cvbs_vbi_outputs_broadcast(&self->outputs, g_steal_pointer(&event));
    default:
        return gst_pad_push_event(self->outputs.video, g_steal_pointer(&event));
    }
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstVbiSlicer *self = GST_VBI_SLICER(parent);
    GstCaps *filter;

    switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_CAPS: {
        gst_query_parse_caps(query, &filter);
        g_autoptr(GstCaps) caps = gst_cvbs_vbi_aspect_query_caps(self->outputs.video, filter);
        gst_query_set_caps_result(query, caps);
        return TRUE;
    }
    case GST_QUERY_ALLOCATION:
        return gst_pad_peer_query(self->outputs.video, query);
    default:
        return gst_pad_query_default(pad, parent, query);
    }
}

static GstPad *request_new_pad(GstElement *element, GstPadTemplate *templ, const char *name,
                               const GstCaps *caps)
{
    return gst_cvbs_vbi_outputs_request(&GST_VBI_SLICER(element)->outputs, templ);
}

static void release_pad(GstElement *element, GstPad *pad)
{
    gst_cvbs_vbi_outputs_release(&GST_VBI_SLICER(element)->outputs, pad);
}

static void forget_stream(GstVbiSlicer *self)
{
    g_clear_pointer(&self->slicer, cvbs_vbi_slicer_free);
    g_clear_pointer(&self->dump, cvbs_vbi_dump_free);
    gst_cvbs_vbi_aspect_reset(&self->aspect);
    gst_cvbs_vbi_messages_clear(&self->messages);
    gst_cvbs_vbi_outputs_reset(&self->outputs);
    self->had_input = self->found_data = self->warned = FALSE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    GstVbiSlicer *self = GST_VBI_SLICER(element);

    if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !self->slicer)
        self->slicer = cvbs_vbi_slicer_new();
    GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_vbi_slicer_parent_class)->change_state(element, transition);
    if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
        forget_stream(self);
    return result;
}

static void finalize(GObject *object)
{
    GstVbiSlicer *self = GST_VBI_SLICER(object);

    forget_stream(self);
    gst_cvbs_vbi_outputs_clear(&self->outputs);
    gst_cvbs_vbi_properties_clear(&self->properties);
    G_OBJECT_CLASS(gst_vbi_slicer_parent_class)->finalize(object);
}

static void gst_vbi_slicer_init(GstVbiSlicer *self)
{
    GstPad *sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");

    gst_cvbs_vbi_properties_init(&self->properties);
    gst_pad_set_chain_function(sinkpad, chain);
    gst_pad_set_event_function(sinkpad, sink_event);
    gst_pad_set_query_function(sinkpad, sink_query);
    gst_element_add_pad(GST_ELEMENT(self), sinkpad);
    gst_cvbs_vbi_outputs_init(&self->outputs, GST_ELEMENT(self));
    self->aspect.pad = self->outputs.video;
}

static void gst_vbi_slicer_class_init(GstVbiSlicerClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_vbi_slicer_debug, "vbislicer", 0, "VBI slicer");
    object_class->finalize = finalize;
    gst_cvbs_vbi_properties_install(object_class);

    element_class->change_state = change_state;
    element_class->request_new_pad = request_new_pad;
    element_class->release_pad = release_pad;
    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_cvbs_vbi_streams_add_templates(element_class);
    gst_element_class_set_static_metadata(
        element_class, "VBI slicer", "Filter/Analyzer/Video",
        "Recovers teletext, captions, time code, VPS and WSS from blanking lines",
        "The gst-cvbs project");
}
