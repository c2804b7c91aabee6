/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-bt656enc
 * @title: bt656enc
 *
 * Writes pictures and their VBI data as an ITU-R BT.656 byte stream, or in one of the dialects of
 * the Philips SAA711x. Each buffer holds one frame. After a virtual saa711xctl, and with no
 * dialect set, it writes the stream that the chip's registers ask for.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=25 ! bt656enc ! filesink location=bars.656
 * ]|
 *
 * Since: 1.0
 */
#include "bt656/bt656enc.h"

#include "bt656/dialect.h"
#include "bt656/formats.h"
#include "bt656/metas.h"
#include "bt656/port.h"
#include "common/error.h"
#include "common/members.h"
#include "common/vbigather.h"
#include "common/vbimeta.h"

GST_DEBUG_CATEGORY_STATIC(gst_bt656_enc_debug);
#define GST_CAT_DEFAULT gst_bt656_enc_debug

struct _GstBt656Enc {
    GstElement parent;
    GstPad *sinkpad, *srcpad;

    /* Under the object lock. */
    GstBt656EncSettings settings;

    /* The streaming thread's, as checked against the caps. */
    gboolean ready, follows_chip;
    CvbsBt656Dialect dialect;
    CvbsBt656Source source;
    GstVideoInfo info;
};

G_DEFINE_TYPE(GstBt656Enc, gst_bt656_enc, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(bt656enc, "bt656enc", GST_RANK_NONE, GST_TYPE_BT656_ENC);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS,
    GST_STATIC_CAPS("video/x-raw, format = (string) " GST_BT656_FORMATS
                    ", width = (int) [ 16, 4096 ], height = (int) [ 2, 2048 ], "
                    "framerate = " GST_VIDEO_FPS_RANGE
                    ", interlace-mode = (string) { interleaved, progressive, mixed }"));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_BT656_CAPS));

static CvbsBt656Dialect get_settings(GstBt656Enc *self)
{
    GST_OBJECT_LOCK(self);
    CvbsBt656Dialect settings = self->settings.dialect;
    settings.task = self->settings.task;
    GST_OBJECT_UNLOCK(self);
    return settings;
}

/* The first caps are those of 625 lines, so that a source that can make any picture makes that. */
static GstCaps *sink_caps(GstBt656Enc *self, const GstCaps *filter)
{
    static GstStaticCaps raster_caps =
        GST_STATIC_CAPS("video/x-raw, width = { 720, 768 }, height = 576, framerate = 25/1; "
                        "video/x-raw, width = { 720, 640 }, height = 480, framerate = 30000/1001; "
                        "video/x-raw, width = { 720, 768 }, height = { 576, 288 }; "
                        "video/x-raw, width = { 720, 640 }, height = { 480, 240 }");
    CvbsBt656Dialect settings = get_settings(self);
    g_autoptr(GstCaps) any = gst_pad_get_pad_template_caps(self->sinkpad);
    g_autoptr(GstCaps) rasters = gst_static_caps_get(&raster_caps);
    GstCaps *caps = gst_caps_intersect_full(rasters, any, GST_CAPS_INTERSECT_FIRST);
    GValue formats = G_VALUE_INIT;

    if (settings.layout == CVBS_BT656_LAYOUT_I_PORT || gst_bt656_caps_are_scaled(filter))
        return gst_caps_merge(caps, g_steal_pointer(&any));
    gst_bt656_list_formats(&formats, CVBS_BT656_SAMPLING_422,
                           cvbs_bt656_packings[settings.packing].word_size == 2);
    if (settings.packing == CVBS_BT656_PACKING_PINS)
        gst_bt656_list_formats(&formats, CVBS_BT656_SAMPLING_411, FALSE);
    gst_caps_set_value(caps, "format", &formats);
    g_value_unset(&formats);
    return caps;
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
        gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
        return TRUE;
    }
    if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS)
        return gst_pad_query_default(pad, parent, query);

    GstCaps *filter;
    gst_query_parse_caps(query, &filter);
    g_autoptr(GstCaps) caps = sink_caps(GST_BT656_ENC(parent), filter);
    g_autoptr(GstCaps) result =
        filter ? gst_caps_intersect_full(caps, filter, GST_CAPS_INTERSECT_FIRST)
               : gst_caps_ref(caps);
    gst_query_set_caps_result(query, result);
    return TRUE;
}

/* A whole raster is known by its height, and the I-port's by its rate. */
static CvbsBt656Source describe_source(const GstVideoInfo *info, bool port, bool scaled)
{
    gboolean sixty = port ? info->fps_d && info->fps_n % (25 * (gint64)info->fps_d) != 0
                          : info->height % 240 == 0;
    gboolean two_fields =
        (info->height > 312 && !scaled) || (port && GST_VIDEO_INFO_IS_INTERLACED(info));

    return (CvbsBt656Source){
        .raster = sixty ? &cvbs_raster_525 : &cvbs_raster_625,
        .picture = gst_bt656_picture_from_info(info, two_fields ? 2 : 1),
        .field_rate = !two_fields && info->fps_n > 40 * (gint64)info->fps_d,
    };
}

static gboolean set_caps(GstBt656Enc *self, GstCaps *caps)
{
    g_autoptr(GstCaps) out = gst_pad_get_pad_template_caps(self->srcpad);
    g_autoptr(GError) error = NULL;

    self->ready = FALSE;
    if (!gst_video_info_from_caps(&self->info, caps))
        return FALSE;
    self->dialect = get_settings(self);
    self->follows_chip = gst_bt656_dialect_is_default(&self->dialect);
    if (self->follows_chip && gst_bt656_caps_are_scaled(caps))
        self->dialect.layout = CVBS_BT656_LAYOUT_I_PORT;
    self->source = describe_source(&self->info, self->dialect.layout == CVBS_BT656_LAYOUT_I_PORT,
                                   gst_bt656_caps_are_scaled(caps));
    if (!cvbs_bt656_check_dialect(&self->dialect, &self->source, &error)) {
        gst_cvbs_post_error(self, error);
        return FALSE;
    }
    GST_INFO_OBJECT(self, "%d lines, %d fields", self->source.raster->lines,
                    self->source.picture.fields);
    self->ready = TRUE;
    gst_pad_set_caps(self->srcpad, out); /* if it fails, so does the next buffer */
    return TRUE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstCaps *caps;

    if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
        return gst_pad_event_default(pad, parent, event);
    gst_event_parse_caps(event, &caps);
    gboolean accepted = set_caps(GST_BT656_ENC(parent), caps);
    gst_event_unref(event);
    return accepted;
}

/* Without a flag or an order in the caps, GStreamer takes the bottom field for the first. That
 * would make an I-port's reader pair fields of two frames, so there it has to be said. */
static bool is_bottom_first(const GstVideoFrame *frame, const CvbsBt656Dialect *dialect)
{
    bool stated = GST_VIDEO_INFO_FIELD_ORDER(&frame->info) != GST_VIDEO_FIELD_ORDER_UNKNOWN ||
                  GST_BUFFER_FLAG_IS_SET(frame->buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);

    return GST_VIDEO_FRAME_IS_INTERLACED(frame) && !GST_VIDEO_FRAME_IS_TFF(frame) &&
           (stated || dialect->layout != CVBS_BT656_LAYOUT_I_PORT);
}

static bool follow_chip(const GstBt656PortMeta *port, CvbsBt656Dialect *dialect,
                        CvbsBt656Source *source, GError **error)
{
    if (port->fault) {
        g_set_error_literal(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED, port->fault);
        return false;
    }
    *dialect = gst_bt656_dialect_follow(dialect, &port->dialect);
    /* Only a slicer's output has records; other lines keep the waveform that came in. */
    if (dialect->vbi != CVBS_BT656_VBI_NIBBLES)
        source->records = NULL;
    if (port->without_picture)
        source->picture.height = 0;
    source->first_field = port->first_field;
    memcpy(source->before, port->before, sizeof source->before);
    return cvbs_bt656_check_dialect(dialect, source, error);
}

/* BT.656 has the matrix and range of BT.601. Returns a new reference, or NULL. */
static GstBuffer *to_bt601(GstBuffer *buffer, GstVideoInfo *info)
{
    GstVideoInfo from = *info;

    info->colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_BT601;
    info->colorimetry.range = GST_VIDEO_COLOR_RANGE_16_235;
    if (!GST_VIDEO_INFO_IS_YUV(info) ||
        gst_video_colorimetry_is_equal(&from.colorimetry, &info->colorimetry))
        return gst_buffer_ref(buffer);
    /* GStreamer converts a range only along with a matrix. The FCC's is BT.601's to two places. */
    if (from.colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT601)
        from.colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_FCC;
    return gst_bt656_convert(buffer, &from, info);
}

static GBytes *encode(GstBt656Enc *self, GstBuffer *buffer, GError **error)
{
    const GstBt656PortMeta *port = self->follows_chip ? gst_bt656_port_meta_get(buffer) : NULL;
    CvbsBt656Dialect dialect = self->dialect;
    CvbsBt656Source source = self->source;
    GstVideoInfo info = self->info;
    g_autoptr(CvbsVbiLines) lines = gst_cvbs_vbi_get_lines(buffer);
    g_autoptr(GArray) records = gst_cvbs_vbi_gather(buffer, source.raster, &info);
    g_autoptr(GArray) packets = gst_bt656_packets_from_metas(buffer, source.raster, &info);
    g_autoptr(GstBuffer) picture = to_bt601(buffer, &info);
    GstVideoFrame frame;

    source.lines = lines;
    source.records = records;
    source.ancillary = packets;
    if (port && !follow_chip(port, &dialect, &source, error))
        return NULL;
    if (!picture || !gst_video_frame_map(&frame, &info, picture, GST_MAP_READ)) {
        g_set_error_literal(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                            "A frame does not match its caps");
        return NULL;
    }
    gst_bt656_picture_set_planes(&source.picture, &frame);
    source.bottom_first = is_bottom_first(&frame, &dialect);

    GBytes *bytes = cvbs_bt656_write(&dialect, &source);
    gst_video_frame_unmap(&frame);
    return bytes;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    GstBt656Enc *self = GST_BT656_ENC(parent);
    g_autoptr(GstBuffer) in = buffer;
    g_autoptr(GError) error = NULL;

    if (!gst_pad_has_current_caps(pad))
        return gst_cvbs_fail_without_video_caps(self);
    if (!self->ready)
        return GST_FLOW_NOT_NEGOTIATED;

    g_autoptr(GBytes) bytes = encode(self, in, &error);
    if (!bytes)
        return gst_cvbs_post_error(self, error);
    GstBuffer *out =
        g_bytes_get_size(bytes) ? gst_buffer_new_wrapped_bytes(bytes) : gst_buffer_new();
    GST_BUFFER_PTS(out) = GST_BUFFER_PTS(in);
    GST_BUFFER_DURATION(out) = GST_BUFFER_DURATION(in);
    GST_BUFFER_FLAG_SET(out, GST_BUFFER_FLAGS(in) & GST_BUFFER_FLAG_DISCONT);
    return gst_pad_push(self->srcpad, out);
}

static void gst_bt656_enc_class_init(GstBt656EncClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_bt656_enc_debug, "bt656enc", 0, "BT.656 encoder");
    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    gst_bt656_enc_install_properties(object_class, offsetof(GstBt656Enc, settings));
    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_element_class_set_static_metadata(element_class, "BT.656 encoder", "Codec/Encoder/Video",
                                          "Writes pictures and VBI data as an ITU-R BT.656 stream",
                                          "The gst-cvbs project");
}

static void gst_bt656_enc_init(GstBt656Enc *self)
{
    self->settings.dialect = cvbs_bt656_default_dialect();
    self->settings.task = self->settings.dialect.task;

    self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
    gst_pad_set_chain_function(self->sinkpad, chain);
    gst_pad_set_event_function(self->sinkpad, sink_event);
    gst_pad_set_query_function(self->sinkpad, sink_query);
    /* So that set_caps can say what is wrong with a picture. */
    GST_PAD_SET_ACCEPT_TEMPLATE(self->sinkpad);
    GST_PAD_SET_ACCEPT_INTERSECT(self->sinkpad);
    gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);

    self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
    gst_pad_use_fixed_caps(self->srcpad);
    gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
