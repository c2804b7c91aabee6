/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-cvbsdec
 * @title: cvbsdec
 *
 * Decodes sampled analog video to pictures: PAL, NTSC, SECAM and their variants, interlaced or
 * not, from composite, Y/C, component or SCART inputs. It finds the standard by itself, and posts
 * what it sees in the element message `cvbs-status`. The request pad `audio` gives the sound in a
 * LaserDisc's RF.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! cvbsdec ! videoconvert ! autovideosink
 * ]|
 *
 * Since: 1.0
 */
#include "decoder/cvbsdec.h"

#include "common/balance.h"
#include "common/members.h"
#include "common/preset.h"
#include "common/upstream.h"
#include "decoder/debug.h"
#include "decoder/stream.h"

GST_DEBUG_CATEGORY(gst_cvbs_dec_debug);

struct _GstCvbsDec {
    GstElement parent;
    GstPad *sinkpad;
    GstCvbsDecProperties properties;
    GstCvbsStream stream;
    GstCvbsOutput output;
};

enum {
    PROP_FIRST_WRITABLE = GST_CVBS_PROP_PRESET + 1,
    PROP_FIRST_STATUS = PROP_FIRST_WRITABLE + GST_CVBS_DEC_PROPERTY_COUNT,
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_PICTURE_CAPS));

/* Not a GstVideoDecoder, which makes each frame of the input buffers that a subclass assigns to it,
 * and takes its times and events from them. Here a frame's bounds are known only once it is
 * decoded, its time comes from the count of samples, and a leader's frames have no input at all. */
G_DEFINE_TYPE_WITH_CODE(GstCvbsDec, gst_cvbs_dec, GST_TYPE_ELEMENT,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_PRESET, gst_cvbs_preset_init)
                            G_IMPLEMENT_INTERFACE(GST_TYPE_COLOR_BALANCE,
                                                  gst_cvbs_software_balance_init))
GST_ELEMENT_REGISTER_DEFINE(cvbsdec, "cvbsdec", GST_RANK_PRIMARY, GST_TYPE_CVBS_DEC);

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *taken)
{
    g_autoptr(GstBuffer) buffer = taken;

    return gst_cvbs_stream_send(&GST_CVBS_DEC(parent)->stream, buffer);
}

/* Caps that cannot be decoded are not refused here, since upstream would add a vaguer error. */
static gboolean set_caps(GstCvbsDec *self, GstEvent *event)
{
    GstCvbsInfo info;
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);
    if (!gst_cvbs_info_from_caps(&info, caps))
        return FALSE;

    gboolean live = gst_cvbs_upstream_is_live(self->sinkpad);
    GST_INFO_OBJECT(self, "decoding %s%" GST_PTR_FORMAT, live ? "live " : "", (void *)caps);
    self->stream.setup.real_time = live || gst_cvbs_upstream_is_real_time(self->sinkpad);
    gst_cvbs_stream_set_format(&self->stream, &info, live);
    return TRUE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstCvbsDec *self = GST_CVBS_DEC(parent);
    GstCvbsStream *stream = &self->stream;
    g_autoptr(GstEvent) event = taken;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        return set_caps(self, event);
    case GST_EVENT_SEGMENT:
        gst_cvbs_stream_add_event(stream, gst_cvbs_stream_set_segment(stream, event));
        return TRUE;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_SEGMENT_DONE:
        gst_cvbs_stream_drain(stream);
        break;
    case GST_EVENT_EOS:
        gst_cvbs_stream_finish(stream);
        break;
    case GST_EVENT_FLUSH_STOP:
        gst_cvbs_stream_flush(stream);
        break;
    default:
        if (!GST_EVENT_IS_SERIALIZED(event))
            break;
        if (GST_EVENT_TYPE(event) != GST_EVENT_GAP || !gst_cvbs_stream_bridge_gap(stream, event))
            gst_cvbs_stream_add_event(stream, g_steal_pointer(&event));
        return TRUE;
    }
    return gst_pad_push_event(self->output.pad, g_steal_pointer(&event));
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    double rate = 1;

    if (GST_EVENT_TYPE(event) == GST_EVENT_QOS)
        gst_cvbs_qos_follow(&GST_CVBS_DEC(parent)->output.qos, event);
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
        gst_event_parse_seek(event, &rate, NULL, NULL, NULL, NULL, NULL, NULL);
    if (rate < 0) {
        GST_WARNING_OBJECT(parent, "A signal cannot be decoded backwards");
        gst_event_unref(event);
        return FALSE;
    }
    return gst_pad_event_default(pad, parent, event);
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstCvbsDec *self = GST_CVBS_DEC(parent);

    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
        return gst_pad_query_default(pad, parent, query);
    GST_OBJECT_LOCK(self);
    GstClockTime latency = self->stream.setup.latency;
    GST_OBJECT_UNLOCK(self);
    return gst_cvbs_query_latency(self->sinkpad, query, latency);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstCvbsDec *self = GST_CVBS_DEC(object);

    if (id == GST_CVBS_PROP_PRESET) {
        gst_cvbs_preset_set(object, value);
        return;
    }
    GST_OBJECT_LOCK(self);
    gst_cvbs_dec_properties_set(&self->properties, id - PROP_FIRST_WRITABLE, value);
    GST_OBJECT_UNLOCK(self);

    /* These two are views of one setting. */
    if (g_str_equal(spec->name, "conceal"))
        g_object_notify(object, "auto-conceal");
    else if (g_str_equal(spec->name, "auto-conceal"))
        g_object_notify(object, "conceal");
}

void gst_cvbs_dec_set_private(GstCvbsDec *self, const CvbsSettings *settings)
{
    GST_OBJECT_LOCK(self);
    gst_cvbs_dec_properties_set_private(&self->properties, settings);
    GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstCvbsDec *self = GST_CVBS_DEC(object);

    GST_OBJECT_LOCK(self);
    if (id == GST_CVBS_PROP_PRESET)
        gst_cvbs_preset_get(object, value);
    else if (id < PROP_FIRST_STATUS)
        gst_cvbs_dec_properties_get(&self->properties, id - PROP_FIRST_WRITABLE, value);
    else
        gst_cvbs_monitor_get(&self->stream.delivery.monitor, id - PROP_FIRST_STATUS, value);
    GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !gst_cvbs_preset_check(element))
        return GST_STATE_CHANGE_FAILURE;

    GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_cvbs_dec_parent_class)->change_state(element, transition);

    if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
        gst_cvbs_stream_reset(&GST_CVBS_DEC(element)->stream);
    return result;
}

static GstPad *request_new_pad(GstElement *element, GstPadTemplate *template, const char *name,
                               const GstCaps *caps)
{
    return gst_cvbs_audio_pad_add(&GST_CVBS_DEC(element)->output.audio, template);
}

static void release_pad(GstElement *element, GstPad *pad)
{
    gst_cvbs_audio_pad_remove(&GST_CVBS_DEC(element)->output.audio, pad);
}

static void gst_cvbs_dec_class_init(GstCvbsDecClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_cvbs_dec_debug, "cvbsdec", 0, "Analog video decoder");
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    element_class->change_state = change_state;
    element_class->request_new_pad = request_new_pad;
    element_class->release_pad = release_pad;

    gst_cvbs_preset_install(object_class, GST_CVBS_PARAM_READY);
    gst_cvbs_dec_properties_install(object_class, PROP_FIRST_WRITABLE);
    gst_cvbs_monitor_install(object_class, PROP_FIRST_STATUS);

    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_cvbs_audio_pad_install(element_class, GST_PAD_REQUEST);
    gst_element_class_set_static_metadata(
        element_class, "Analog video decoder", "Codec/Decoder/Video",
        "Decodes sampled PAL, NTSC, SECAM and component video", "The gst-cvbs project");
}

static void gst_cvbs_dec_init(GstCvbsDec *self)
{
    GstElement *element = GST_ELEMENT(self);
    GstPad *srcpad = gst_pad_new_from_static_template(&src_template, "src");

    self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
    gst_pad_set_chain_function(self->sinkpad, chain);
    gst_pad_set_event_function(self->sinkpad, sink_event);
    gst_element_add_pad(element, self->sinkpad);
    gst_pad_set_event_function(srcpad, src_event);
    gst_pad_set_query_function(srcpad, src_query);
    gst_element_add_pad(element, srcpad);

    gst_cvbs_dec_properties_init(&self->properties);
    gst_cvbs_output_init(&self->output, element, srcpad);
    gst_cvbs_audio_pad_init(&self->output.audio, self->sinkpad, srcpad);
    gst_cvbs_stream_init(&self->stream, element, &self->properties, &self->output);
}
