/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vbi/streams.h"

#include <math.h>
#include <string.h>

#include "common/segment.h"

#define T42_TYPE "application/x-t42"
#define DVB_TYPE "application/x-teletext"
#define V4L2_TYPE "application/x-v4l2-sliced-vbi"
#define SCC_TYPE "application/x-scc"

static const struct {
    const char *name, *caps;
} templates[] = {
    {"teletext", T42_TYPE "; " DVB_TYPE},
    {"sliced", V4L2_TYPE},
    {"timecode", "text/x-raw, format = utf8"},
    {"raw", "video/x-raw, format = GRAY16_LE"},
    {"scc", SCC_TYPE},
};

/* Those that need nothing but the frame at hand. */
static const struct {
    const char *type;
    void (*pack)(const CvbsVbiResults *results, GByteArray *out);
} packers[] = {
    {T42_TYPE, cvbs_vbi_pack_t42},      {DVB_TYPE, cvbs_vbi_pack_dvb},
    {V4L2_TYPE, cvbs_vbi_pack_v4l2},    {"text/x-raw", cvbs_vbi_pack_time_code},
    {"video/x-raw", cvbs_vbi_pack_raw},
};

void gst_cvbs_vbi_streams_add_templates(GstElementClass *element_class)
{
    for (size_t i = 0; i < G_N_ELEMENTS(templates); i++) {
        g_autoptr(GstCaps) caps = gst_caps_from_string(templates[i].caps);
        GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
        gst_element_class_add_pad_template(
            element_class,
            gst_pad_template_new(templates[i].name, GST_PAD_SRC, GST_PAD_REQUEST, caps));
    }
}

GstPad *gst_cvbs_vbi_stream_new(GstPadTemplate *templ)
{
    GstPad *pad = gst_pad_new_from_template(templ, templ->name_template);

    if (strcmp(templ->name_template, "scc") == 0)
        g_object_set_data_full(G_OBJECT(pad), SCC_TYPE, g_new0(CvbsVbiScc, 1), g_free);
    return pad;
}

/* NULL for any other pad than `scc`. */
static CvbsVbiScc *scc_of(GstPad *pad)
{
    return g_object_get_data(G_OBJECT(pad), SCC_TYPE);
}

static void begin_stream(GstPad *pad, GstPad *video)
{
    g_autoptr(GstEvent) source = gst_pad_get_sticky_event(video, GST_EVENT_STREAM_START, 0);
    g_autoptr(GstEvent) own = gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0);
    const char *source_id;
    guint group;

    if (!source || (own && gst_event_get_seqnum(own) == gst_event_get_seqnum(source)))
        return;
    gst_event_parse_stream_start(source, &source_id);
    g_autofree char *id = g_strdup_printf("%s/%s", source_id, GST_PAD_NAME(pad));
    GstEvent *event = gst_event_new_stream_start(id);
    gst_event_set_seqnum(event, gst_event_get_seqnum(source));
    if (gst_event_parse_group_id(source, &group))
        gst_event_set_group_id(event, group);
    gst_pad_push_event(pad, event);
}

/* Before there are lines to tell, one of BT.601's length stands in. */
static GstCaps *raw_caps(GstPad *pad, const CvbsVbiResults *results)
{
    g_autoptr(GstCaps) any = gst_pad_get_pad_template_caps(pad);
    GstCaps *caps = gst_caps_copy(any);
    int count = results ? cvbs_vbi_count_raw(results) : 0;
    const CvbsRaster *raster = count ? results->lines->raster : &cvbs_raster_625;

    gst_caps_set_simple(caps, "width", G_TYPE_INT,
                        count ? results->lines->width : raster->line_pixels, "height", G_TYPE_INT,
                        MAX(count, 1), "framerate", GST_TYPE_FRACTION, raster->fps_n, raster->fps_d,
                        NULL);
    return caps;
}

static GstCaps *preferred_caps(GstPad *pad)
{
    g_autoptr(GstCaps) offered = gst_pad_get_pad_template_caps(pad);
    g_autoptr(GstCaps) allowed = gst_pad_peer_query_caps(pad, offered);
    GstCaps *common = gst_caps_intersect_full(offered, allowed, GST_CAPS_INTERSECT_FIRST);

    if (gst_caps_is_empty(common))
        gst_caps_replace(&common, offered);
    return gst_caps_fixate(common);
}

static void negotiate(GstPad *pad, const CvbsVbiResults *results)
{
    g_autoptr(GstCaps) current = gst_pad_get_current_caps(pad);
    bool raw = strcmp(GST_PAD_NAME(pad), "raw") == 0;

    if (!current && scc_of(pad)) /* a new file */
        *scc_of(pad) = (CvbsVbiScc){0};
    if (current &&
        (raw ? !results || cvbs_vbi_count_raw(results) == 0 : !gst_pad_check_reconfigure(pad)))
        return;
    g_autoptr(GstCaps) caps = raw ? raw_caps(pad, results) : preferred_caps(pad);
    if (!current || !gst_caps_is_equal(current, caps))
        gst_pad_push_event(pad, gst_event_new_caps(caps));
}

/* Brings a pad's stream, caps and segment up to date with the video's. `results` may be NULL. */
static void follow_video(GstPad *pad, GstPad *video, const CvbsVbiResults *results)
{
    g_autoptr(GstEvent) segment = gst_pad_get_sticky_event(video, GST_EVENT_SEGMENT, 0);

    begin_stream(pad, video);
    negotiate(pad, results);
    g_autoptr(GstEvent) own = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
    if (segment && segment != own)
        gst_pad_push_event(pad, g_steal_pointer(&segment));
}

static void pack_scc(GstPad *pad, const CvbsVbiRecord *caption, GstBuffer *frame, GByteArray *out)
{
    GstClockTime time = GST_BUFFER_PTS(frame);
    GstSegment segment;

    if (gst_cvbs_segment_of_pad(pad, &segment))
        time = gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, time);
    cvbs_vbi_scc_write(scc_of(pad), GST_CLOCK_TIME_IS_VALID(time) ? (double)time / GST_SECOND : NAN,
                       caption ? caption->bytes : NULL, out);
}

/* Takes `data`. */
static GstBuffer *wrap(GByteArray *data)
{
    g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(data);

    return g_bytes_get_size(bytes) > 0 ? gst_buffer_new_wrapped_bytes(bytes) : NULL;
}

GstFlowReturn gst_cvbs_vbi_stream_push(GstPad *pad, GstPad *video, const CvbsVbiResults *results,
                                       GstBuffer *frame, int scc_field)
{
    follow_video(pad, video, results);
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    if (!caps)
        return GST_FLOW_FLUSHING;

    GByteArray *data = g_byte_array_new();
    if (scc_of(pad))
        pack_scc(pad, cvbs_vbi_find_caption(results, scc_field), frame, data);
    for (size_t i = 0; i < G_N_ELEMENTS(packers); i++)
        if (gst_structure_has_name(gst_caps_get_structure(caps, 0), packers[i].type))
            packers[i].pack(results, data);

    GstBuffer *buffer = wrap(data);
    if (buffer) {
        gst_buffer_copy_into(buffer, frame, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
        return gst_pad_push(pad, buffer);
    }
    if (GST_BUFFER_PTS_IS_VALID(frame))
        gst_pad_push_event(pad,
                           gst_event_new_gap(GST_BUFFER_PTS(frame), GST_BUFFER_DURATION(frame)));
    return gst_pad_is_linked(pad) ? GST_FLOW_OK : GST_FLOW_NOT_LINKED;
}

static void end_scc(GstPad *pad)
{
    GByteArray *data = g_byte_array_new();

    cvbs_vbi_scc_end(scc_of(pad), data);
    GstBuffer *buffer = wrap(data);
    if (buffer)
        gst_pad_push(pad, buffer);
}

gboolean gst_cvbs_vbi_stream_push_event(GstPad *pad, GstPad *video, GstEvent *event)
{
    GstEventType type = GST_EVENT_TYPE(event);

    if (type != GST_EVENT_FLUSH_START && type != GST_EVENT_FLUSH_STOP)
        follow_video(pad, video, NULL);
    if (type == GST_EVENT_EOS && scc_of(pad))
        end_scc(pad);
    return gst_pad_push_event(pad, event);
}
