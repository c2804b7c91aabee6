/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-cvbsscope
 * @title: cvbsscope
 *
 * Shows samples as a waveform monitor, a vectorscope or a spectrum analyser would, for setting up a
 * capture. Pictures come at a steady rate, with or without lock.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! cvbsscope ! videoconvert ! autovideosink
 * ]|
 *
 * Since: 1.1
 */
#include "scope/cvbsscope.h"

#include "common/enums.h"
#include "common/error.h"
#include "common/locking.h"
#include "common/members.h"
#include "common/segment.h"
#include "common/timeline.h"
#include "common/upstream.h"
#include "scope/screen.h"

GST_DEBUG_CATEGORY_STATIC(gst_cvbs_scope_debug);
#define GST_CAT_DEFAULT gst_cvbs_scope_debug

#define DEFAULT_LINE 100

struct _GstCvbsScope {
    GstElement parent;
    GstPad *sinkpad;
    GstCvbsLocking locking;
    CvbsScopeControls controls; /* the period is that of the caps, for the latency */

    GstCvbsScreen screen;
    GstCvbsTimeline timeline; /* has no rate before the caps */
    gboolean timed;           /* upstream's timestamps mean something */
    CvbsScope *scope;         /* NULL until a signal's first samples */
    gboolean gathering;       /* the next picture has some */
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_SCREEN_CAPS));

G_DEFINE_TYPE(GstCvbsScope, gst_cvbs_scope, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(cvbsscope, "cvbsscope", GST_RANK_NONE, GST_TYPE_CVBS_SCOPE);

static GstFlowReturn negotiate(GstCvbsScope *self)
{
    GstFlowReturn flow = gst_cvbs_screen_negotiate(&self->screen);
    double period = (double)self->screen.info.fps_d / self->screen.info.fps_n;

    GST_OBJECT_LOCK(self);
    gboolean changed = period != self->controls.period;
    self->controls.period = period;
    self->controls.width = self->screen.info.width;
    self->controls.height = self->screen.info.height;
    GST_OBJECT_UNLOCK(self);
    if (changed)
        gst_element_post_message(GST_ELEMENT(self), gst_message_new_latency(GST_OBJECT(self)));
    return flow;
}

static GstFlowReturn begin_picture(GstCvbsScope *self)
{
    const GstCvbsInfo *info = &self->timeline.info;
    GstFlowReturn flow = negotiate(self);
    g_autoptr(GError) error = NULL;

    if (flow != GST_FLOW_OK)
        return flow;
    if (!self->scope) {
        CvbsSettings settings = gst_cvbs_locking_settings(self, &self->locking, info);

        self->scope = cvbs_scope_new(gst_cvbs_info_layout(info), &settings, &error);
        if (!self->scope)
            return gst_cvbs_post_error(self, error);
    }
    GST_OBJECT_LOCK(self);
    CvbsScopeControls controls = self->controls;
    GST_OBJECT_UNLOCK(self);
    cvbs_scope_set(self->scope, &controls);
    self->gathering = TRUE;
    return GST_FLOW_OK;
}

/* The bytes that the picture still lacks. */
static gsize room_left(const GstCvbsScope *self)
{
    const GstCvbsTimeline *timeline = &self->timeline;
    GstClockTime now = gst_cvbs_timeline_now(timeline),
                 end = gst_cvbs_screen_time(&self->screen, 1);

    return gst_cvbs_info_samples(&timeline->info, end - MIN(end, now)) *
           gst_cvbs_info_stride(&timeline->info);
}

static GstFlowReturn send_bytes(void *element, const guint8 *data, gsize size)
{
    GstCvbsScope *self = element;
    GstFlowReturn flow = GST_FLOW_OK;

    while (size > 0 && flow == GST_FLOW_OK) {
        if (!self->gathering && (flow = begin_picture(self)) != GST_FLOW_OK)
            break;
        gsize count = MIN(size, room_left(self));

        cvbs_scope_write(self->scope, data, count);
        self->timeline.bytes += count;
        data += count;
        size -= count;
        self->gathering = room_left(self) > 0;
        if (!self->gathering)
            flow = gst_cvbs_screen_show(&self->screen, self->scope,
                                        gst_cvbs_screen_time(&self->screen, 1));
    }
    return flow;
}

static GstFlowReturn follow_time(GstCvbsScope *self, GstBuffer *buffer)
{
    GstCvbsTimeline *timeline = &self->timeline;
    GstClockTime counted = gst_cvbs_timeline_now(timeline);
    guint64 missing =
        gst_cvbs_timeline_follow(timeline, GST_BUFFER_PTS(buffer), GST_BUFFER_IS_DISCONT(buffer));

    if (gst_cvbs_timeline_now(timeline) != counted)
        gst_cvbs_screen_restart(&self->screen, gst_cvbs_timeline_now(timeline));
    return gst_cvbs_timeline_fill(timeline, buffer, missing, send_bytes, self);
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *taken)
{
    GstCvbsScope *self = GST_CVBS_SCOPE(parent);
    g_autoptr(GstBuffer) buffer = taken;
    GstMapInfo map;

    if (!self->timeline.info.rate_n)
        return gst_cvbs_fail_without_sample_caps(self);
    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(self, "input");

    GstFlowReturn flow = self->timed ? follow_time(self, buffer) : GST_FLOW_OK;
    if (flow == GST_FLOW_OK)
        flow = send_bytes(self, map.data, map.size);
    gst_buffer_unmap(buffer, &map);
    return flow;
}

static void restart(GstCvbsScope *self, GstClockTime time)
{
    g_clear_pointer(&self->scope, cvbs_scope_free);
    self->gathering = FALSE;
    gst_cvbs_timeline_start(&self->timeline, time);
    gst_cvbs_screen_restart(&self->screen, time);
}

/* The last samples get a short picture. */
static void drain(GstCvbsScope *self)
{
    if (!self->scope)
        return;

    GstClockTime now = gst_cvbs_timeline_now(&self->timeline);
    if (self->gathering) {
        cvbs_scope_end(self->scope);
        gst_cvbs_post_flow_error(self, gst_cvbs_screen_show(&self->screen, self->scope, now));
    }
    restart(self, now);
}

static gboolean set_caps(GstCvbsScope *self, GstEvent *event)
{
    GstCvbsInfo info;
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);
    if (!gst_cvbs_info_from_caps(&info, caps))
        return FALSE;
    GST_INFO_OBJECT(self, "showing %" GST_PTR_FORMAT, (void *)caps);
    drain(self);
    self->timeline.info = info;
    negotiate(self); /* a failure comes again with the first samples */
    return TRUE;
}

static gboolean set_segment(GstCvbsScope *self, GstEvent *event)
{
    GstSegment segment;
    GstEvent *own = gst_cvbs_segment_in_time(event, &segment, &self->timed);

    if (!gst_segment_is_equal(&segment, &self->screen.segment)) {
        drain(self);
        self->screen.segment = segment;
        restart(self, segment.start);
    }
    return gst_pad_push_event(self->screen.pad, own);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstCvbsScope *self = GST_CVBS_SCOPE(parent);
    g_autoptr(GstEvent) event = taken;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        return set_caps(self, event);
    case GST_EVENT_SEGMENT:
        return set_segment(self, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
        drain(self);
        break;
    case GST_EVENT_FLUSH_STOP:
        gst_segment_init(&self->screen.segment, GST_FORMAT_TIME);
        restart(self, 0);
        break;
    default:
        break;
    }
    return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstCvbsScope *self = GST_CVBS_SCOPE(parent);

    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
        return gst_pad_query_default(pad, parent, query);
    GST_OBJECT_LOCK(self);
    GstClockTime latency = (GstClockTime)(self->controls.period * GST_SECOND + 0.5);
    GST_OBJECT_UNLOCK(self);
    return gst_cvbs_query_latency(self->sinkpad, query, latency);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    GstCvbsScope *self = GST_CVBS_SCOPE(element);
    GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_cvbs_scope_parent_class)->change_state(element, transition);

    if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
        restart(self, 0);
        gst_cvbs_screen_reset(&self->screen);
        self->timeline = (GstCvbsTimeline){0};
    }
    return result;
}

static GType view_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {CVBS_SCOPE_WAVEFORM, "All lines, one over another", "waveform"},
        {CVBS_SCOPE_LINE, "The chosen line", "line"},
        {CVBS_SCOPE_VECTORSCOPE, "V against U, with the targets of colour bars", "vectorscope"},
        {CVBS_SCOPE_SPECTRUM, "The spectrum of the samples; needs no lock", "spectrum"},
        {0},
    };
    return gst_cvbs_enum_type(&type, "GstCvbsScopeView", values);
}

static GType units_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {CVBS_SCOPE_UNITS_AUTO, "IRE for 525 lines, and millivolts for 625", "auto"},
        {CVBS_SCOPE_UNITS_IRE, "IRE", "ire"},
        {CVBS_SCOPE_UNITS_MV, "Millivolts, with sync at its nominal height", "mv"},
        {0},
    };
    return gst_cvbs_enum_type(&type, "GstCvbsScopeUnits", values);
}

static void gst_cvbs_scope_class_init(GstCvbsScopeClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_cvbs_scope_debug, "cvbsscope", 0, "Analog video scope");
    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    element_class->change_state = change_state;

    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsScope, controls.view,
                            g_param_spec_enum("view", "View", "What is shown", view_get_type(),
                                              CVBS_SCOPE_WAVEFORM, GST_CVBS_PARAM_PLAYING));
    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsScope, controls.line,
                            g_param_spec_uint("line", "Line",
                                              "The line of the frame that view=line shows", 1, 625,
                                              DEFAULT_LINE, GST_CVBS_PARAM_PLAYING));
    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsScope, controls.units,
                            g_param_spec_enum("units", "Units", "The scale of a waveform",
                                              units_get_type(), CVBS_SCOPE_UNITS_AUTO,
                                              GST_CVBS_PARAM_PLAYING));
    gst_cvbs_locking_install(object_class, offsetof(GstCvbsScope, locking));

    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_element_class_set_static_metadata(
        element_class, "Analog video scope", "Filter/Analyzer/Video",
        "Shows a waveform, a vectorscope or a spectrum of samples", "The gst-cvbs project");
}

static void gst_cvbs_scope_init(GstCvbsScope *self)
{
    self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
    gst_pad_set_chain_function(self->sinkpad, chain);
    gst_pad_set_event_function(self->sinkpad, sink_event);
    gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
    self->screen.pad = gst_pad_new_from_static_template(&src_template, "src");
    gst_pad_set_query_function(self->screen.pad, src_query);
    gst_element_add_pad(GST_ELEMENT(self), self->screen.pad);

    gst_cvbs_screen_reset(&self->screen);
    self->controls.line = DEFAULT_LINE;
    self->controls.period = 1.0 / self->screen.info.fps_n;
}
