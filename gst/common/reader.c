/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/reader.h"

#include "common/preset.h"
#include "common/readerseek.h"
#include "common/segment.h"
#include "common/upstream.h"

GST_DEBUG_CATEGORY(gst_cvbs_reader_debug);

G_DEFINE_ABSTRACT_TYPE(GstCvbsReader, gst_cvbs_reader, GST_TYPE_ELEMENT)

static gboolean is_proxy(GstCvbsReader *self)
{
    GST_OBJECT_LOCK(self);
    gboolean proxy = self->proxy;
    GST_OBJECT_UNLOCK(self);
    return proxy;
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstCvbsReader *self = GST_CVBS_READER(parent);
    g_autoptr(GstEvent) event = taken;

    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK && !is_proxy(self))
        return gst_cvbs_reader_seek(self, event);
    return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstCvbsReader *self = GST_CVBS_READER(parent);
    GstClockTime duration;
    GstFormat format;

    GST_OBJECT_LOCK(self);
    GstSegment segment = self->segment;
    GstClockTime latency = self->latency;
    gboolean real_time = self->real_time;
    GST_OBJECT_UNLOCK(self);
    if (real_time && GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM && gst_query_get_structure(query) &&
        gst_structure_has_name(gst_query_get_structure(query), GST_CVBS_REAL_TIME_QUERY))
        return TRUE;
    if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY)
        return gst_cvbs_query_latency(self->sinkpad, query, latency);
    if (is_proxy(self))
        return gst_pad_query_default(pad, parent, query);

    switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_DURATION:
        gst_query_parse_duration(query, &format, NULL);
        duration = format == GST_FORMAT_TIME ? gst_cvbs_reader_duration(self) : GST_CLOCK_TIME_NONE;
        gst_query_set_duration(query, format, (gint64)duration);
        return GST_CLOCK_TIME_IS_VALID(duration);
    case GST_QUERY_POSITION:
        gst_query_parse_position(query, &format, NULL);
        if (format == GST_FORMAT_TIME)
            gst_query_set_position(
                query, format,
                (gint64)gst_segment_to_stream_time(&segment, format, segment.position));
        return format == GST_FORMAT_TIME;
    case GST_QUERY_SEEKING:
        gst_query_parse_seeking(query, &format, NULL, NULL, NULL);
        if (format == GST_FORMAT_TIME && gst_cvbs_reader_can_seek(self))
            gst_query_set_seeking(query, format, TRUE, 0, (gint64)gst_cvbs_reader_duration(self));
        else
            gst_query_set_seeking(query, format, FALSE, -1, -1);
        return TRUE;
    case GST_QUERY_SEGMENT:
        gst_query_set_segment(
            query, segment.rate, GST_FORMAT_TIME, (gint64)segment.time,
            (gint64)gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, segment.stop));
        return TRUE;
    case GST_QUERY_CONVERT:
        return FALSE; /* upstream's times and bytes are not these */
    default:
        return gst_pad_query_default(pad, parent, query);
    }
}

void gst_cvbs_reader_reset(GstCvbsReader *reader)
{
    GST_OBJECT_LOCK(reader);
    reader->upstream = GST_FORMAT_UNDEFINED;
    gst_segment_init(&reader->segment, GST_FORMAT_TIME);
    g_queue_clear_full(&reader->seeks, (GDestroyNotify)gst_event_unref);
    reader->last_seek = GST_SEQNUM_INVALID;
    GST_OBJECT_UNLOCK(reader);
    reader->seqnum = gst_util_seqnum_next();
    reader->span = FALSE;
    reader->need_segment = TRUE;
}

guint64 gst_cvbs_reader_follow_segment(GstCvbsReader *reader, GstEvent *event)
{
    GstSegment *own = &reader->segment;
    const GstSegment *given;

    gst_event_parse_segment(event, &given);
    guint64 offset = given->format == GST_FORMAT_BYTES ? given->start : 0;
    if (gst_cvbs_reader_finish_seek(reader, event))
        return offset;

    GST_OBJECT_LOCK(reader);
    gst_segment_init(own, GST_FORMAT_TIME);
    if (given->format == GST_FORMAT_TIME)
        *own = *given;
    else if (offset && reader->upstream == GST_FORMAT_BYTES)
        own->start = own->time = own->position =
            GST_CVBS_READER_GET_CLASS(reader)->measure(reader, (gint64)offset);
    GST_OBJECT_UNLOCK(reader);
    reader->seqnum = gst_event_get_seqnum(event);
    reader->need_segment = TRUE;
    return offset;
}

void gst_cvbs_reader_push_segment(GstCvbsReader *reader)
{
    if (!reader->need_segment)
        return;

    GstEvent *event = gst_event_new_segment(&reader->segment);
    gst_event_set_seqnum(event, reader->seqnum);
    if (reader->span)
        gst_cvbs_segment_mark_span(event);
    /* Only a flush fails this, and a flush is followed by a new segment. */
    gst_pad_push_event(reader->srcpad, event);
    reader->need_segment = FALSE;
}

void gst_cvbs_reader_advance(GstCvbsReader *reader, GstClockTime position)
{
    GST_OBJECT_LOCK(reader);
    reader->segment.position = CLAMP(position, reader->segment.start, reader->segment.stop);
    GST_OBJECT_UNLOCK(reader);
}

gboolean gst_cvbs_reader_push_end(GstCvbsReader *reader, GstEventType type)
{
    gint64 position = (gint64)reader->segment.position;
    GstEvent *end = type == GST_EVENT_EOS ? gst_event_new_eos()
                                          : gst_event_new_segment_done(GST_FORMAT_TIME, position);

    /* An upstream that pushes posts the start and the end of its segment itself. */
    if (type != GST_EVENT_EOS && gst_cvbs_reader_is_pulling(reader)) {
        GstMessage *message =
            gst_message_new_segment_done(GST_OBJECT(reader), GST_FORMAT_TIME, position);
        gst_message_set_seqnum(message, reader->seqnum);
        gst_element_post_message(GST_ELEMENT(reader), message);
    }
    gst_event_set_seqnum(end, reader->seqnum);
    return gst_pad_push_event(reader->srcpad, end);
}

void gst_cvbs_reader_set_latency(GstCvbsReader *reader, GstClockTime latency)
{
    GST_OBJECT_LOCK(reader);
    gboolean changed = latency != reader->latency;
    reader->latency = latency;
    GST_OBJECT_UNLOCK(reader);
    if (changed)
        gst_element_post_message(GST_ELEMENT(reader), gst_message_new_latency(GST_OBJECT(reader)));
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !gst_cvbs_preset_check(element))
        return GST_STATE_CHANGE_FAILURE;
    return GST_ELEMENT_CLASS(gst_cvbs_reader_parent_class)->change_state(element, transition);
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    GstCvbsReader *self = GST_CVBS_READER(parent);
    GstFlowReturn flow = GST_CVBS_READER_GET_CLASS(self)->chain(pad, parent, buffer);

    return flow == GST_FLOW_EOS ? gst_cvbs_flow_past_stop(&self->segment) : flow;
}

static GstPad *new_pad(GstCvbsReader *self, const char *name)
{
    return gst_pad_new_from_template(gst_element_get_pad_template(GST_ELEMENT(self), name), name);
}

/* Only now is the class, with its templates and functions, that of the last subclass. */
static void constructed(GObject *object)
{
    GstCvbsReader *self = GST_CVBS_READER(object);

    G_OBJECT_CLASS(gst_cvbs_reader_parent_class)->constructed(object);
    self->sinkpad = new_pad(self, "sink");
    gst_pad_set_chain_function(self->sinkpad, chain);
    gst_pad_set_event_function(self->sinkpad, GST_CVBS_READER_GET_CLASS(self)->sink_event);
    gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);

    self->srcpad = new_pad(self, "src");
    gst_pad_set_event_function(self->srcpad, src_event);
    gst_pad_set_query_function(self->srcpad, src_query);
    gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}

static void finalize(GObject *object)
{
    gst_cvbs_reader_reset(GST_CVBS_READER(object));
    G_OBJECT_CLASS(gst_cvbs_reader_parent_class)->finalize(object);
}

static void gst_cvbs_reader_class_init(GstCvbsReaderClass *klass)
{
    GST_DEBUG_CATEGORY_INIT(gst_cvbs_reader_debug, "cvbsreader", 0, "Seeks in captures");
    G_OBJECT_CLASS(klass)->constructed = constructed;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    GST_ELEMENT_CLASS(klass)->change_state = change_state;
    gst_type_mark_as_plugin_api(GST_TYPE_CVBS_READER, 0);
}

static void gst_cvbs_reader_init(GstCvbsReader *self)
{
    gst_cvbs_reader_reset(self);
}
