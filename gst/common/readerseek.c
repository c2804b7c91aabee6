/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/readerseek.h"

#define GST_CAT_DEFAULT gst_cvbs_reader_debug

gboolean gst_cvbs_reader_is_pulling(GstCvbsReader *self)
{
    GST_OBJECT_LOCK(self->sinkpad);
    gboolean pulling = GST_PAD_MODE(self->sinkpad) == GST_PAD_MODE_PULL;
    GST_OBJECT_UNLOCK(self->sinkpad);
    return pulling;
}

GstClockTime gst_cvbs_reader_duration(GstCvbsReader *self)
{
    gint64 length;

    GST_OBJECT_LOCK(self);
    GstFormat format = self->upstream;
    GST_OBJECT_UNLOCK(self);
    if (format == GST_FORMAT_UNDEFINED)
        return GST_CLOCK_TIME_NONE;
    if (!gst_pad_peer_query_duration(self->sinkpad, format, &length) || length <= 0)
        length = -1;

    GST_OBJECT_LOCK(self);
    GstClockTime duration = self->upstream == format
                                ? GST_CVBS_READER_GET_CLASS(self)->measure(self, length)
                                : GST_CLOCK_TIME_NONE;
    GST_OBJECT_UNLOCK(self);
    return duration;
}

static gint64 locate(GstCvbsReader *self, GstClockTime time, GstFormat *format)
{
    GST_OBJECT_LOCK(self);
    *format = self->upstream;
    gint64 position =
        *format == GST_FORMAT_UNDEFINED ? -1 : GST_CVBS_READER_GET_CLASS(self)->locate(self, time);
    GST_OBJECT_UNLOCK(self);
    return position;
}

static GstClockTime resolve(GstSeekType type, gint64 value, GstClockTime old, GstClockTime duration)
{
    if (type == GST_SEEK_TYPE_SET)
        return value < 0 ? GST_CLOCK_TIME_NONE : MIN((GstClockTime)value, duration);
    if (type == GST_SEEK_TYPE_END && GST_CLOCK_TIME_IS_VALID(duration))
        return duration + CLAMP(value, -(gint64)duration, 0);
    return old;
}

/* The same seek with both ends set, or NULL if it is not forwards in time. One that leaves the
 * start alone goes on from the position of `segment`. */
static GstEvent *resolve_seek(GstEvent *seek, const GstSegment *segment, GstClockTime duration)
{
    GstSeekType start_type, stop_type;
    GstSeekFlags flags;
    GstFormat format;
    gint64 start, stop;
    double rate;

    gst_event_parse_seek(seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
    GstClockTime from = resolve(start_type, start, segment->position, duration);
    GstClockTime to = resolve(stop_type, stop, segment->stop, duration);
    if (!GST_CLOCK_TIME_IS_VALID(from))
        from = 0;
    if (format != GST_FORMAT_TIME || rate <= 0 || flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE ||
        from > to)
        return NULL;

    GstEvent *resolved = gst_event_new_seek(rate, format, flags, GST_SEEK_TYPE_SET, (gint64)from,
                                            GST_SEEK_TYPE_SET, (gint64)to);
    gst_event_set_seqnum(resolved, gst_event_get_seqnum(seek));
    return resolved;
}

static GstEvent *plan_seek(GstCvbsReader *self, GstEvent *seek)
{
    GstClockTime duration = gst_cvbs_reader_duration(self);

    GST_OBJECT_LOCK(self);
    GstEvent *planned = resolve_seek(seek, &self->segment, duration);
    GST_OBJECT_UNLOCK(self);
    return planned;
}

static void apply_seek(GstCvbsReader *self, GstEvent *seek)
{
    GstSeekFlags flags;
    gint64 start, stop;
    double rate;

    gst_event_parse_seek(seek, &rate, NULL, &flags, NULL, &start, NULL, &stop);
    GST_OBJECT_LOCK(self);
    gst_segment_do_seek(&self->segment, rate, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET, start,
                        GST_SEEK_TYPE_SET, stop, NULL);
    GST_OBJECT_UNLOCK(self);
    self->seqnum = gst_event_get_seqnum(seek);
    self->need_segment = TRUE;
    self->span = FALSE;
}

/* Upstream too, where a pull may be waiting for data. */
static void push_flush(GstCvbsReader *self, GstEvent *flush, GstEvent *seek)
{
    gst_event_set_seqnum(flush, gst_event_get_seqnum(seek));
    gst_pad_push_event(self->srcpad, gst_event_ref(flush));
    gst_pad_push_event(self->sinkpad, flush);
}

static gboolean seek_by_pulling(GstCvbsReader *self, GstEvent *seek)
{
    GstSeekFlags flags;

    gst_event_parse_seek(seek, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
    if (flags & GST_SEEK_FLAG_FLUSH)
        push_flush(self, gst_event_new_flush_start(), seek);
    gst_pad_pause_task(self->sinkpad);

    GST_PAD_STREAM_LOCK(self->sinkpad);
    if (flags & GST_SEEK_FLAG_FLUSH)
        push_flush(self, gst_event_new_flush_stop(TRUE), seek);
    apply_seek(self, seek);
    if (flags & GST_SEEK_FLAG_SEGMENT) {
        GstMessage *message = gst_message_new_segment_start(GST_OBJECT(self), GST_FORMAT_TIME,
                                                            (gint64)self->segment.position);
        gst_message_set_seqnum(message, self->seqnum);
        gst_element_post_message(GST_ELEMENT(self), message);
    }
    gboolean restarted = GST_CVBS_READER_GET_CLASS(self)->restart(self);
    GST_PAD_STREAM_UNLOCK(self->sinkpad);
    return restarted;
}

/* The flow ends most segments, so upstream needs no stop. It must end that of a segment seek
 * itself, since after its EOS no pad would take the next one. */
static gboolean seek_upstream(GstCvbsReader *self, GstEvent *seek)
{
    GstSeekFlags flags;
    GstFormat format;
    gint64 start, stop;

    gst_event_parse_seek(seek, NULL, NULL, &flags, NULL, &start, NULL, &stop);
    GST_OBJECT_LOCK(self);
    /* Twice the margin, since `locate` gives a position one margin before the time it is given. */
    gint64 beyond = (gint64)(2 * GST_CVBS_MARGIN + self->latency);
    GST_OBJECT_UNLOCK(self);
    gboolean stops = flags & GST_SEEK_FLAG_SEGMENT && stop >= 0;
    stop = stops ? locate(self, MIN(stop, G_MAXINT64 - beyond) + beyond, &format) : -1;
    start = locate(self, start, &format);
    if (start < 0)
        return FALSE;
    flags = (flags & (GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT)) | GST_SEEK_FLAG_ACCURATE;
    GstEvent *event =
        gst_event_new_seek(1, format, flags, GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop);
    gst_event_set_seqnum(event, gst_event_get_seqnum(seek));

    GST_OBJECT_LOCK(self);
    g_queue_push_tail(&self->seeks, gst_event_ref(seek));
    GST_OBJECT_UNLOCK(self);
    if (gst_pad_push_event(self->sinkpad, event))
        return TRUE;
    GST_OBJECT_LOCK(self);
    if (g_queue_remove(&self->seeks, seek))
        gst_event_unref(seek);
    GST_OBJECT_UNLOCK(self);
    return FALSE;
}

/* Each sink of a pipeline sends the same seek. */
gboolean gst_cvbs_reader_seek(GstCvbsReader *self, GstEvent *event)
{
    guint32 seqnum = gst_event_get_seqnum(event);

    GST_OBJECT_LOCK(self);
    gboolean done = seqnum == self->last_seek;
    GST_OBJECT_UNLOCK(self);
    if (done)
        return TRUE;

    g_autoptr(GstEvent) seek = plan_seek(self, event);
    done = seek && (gst_cvbs_reader_is_pulling(self) ? seek_by_pulling(self, seek)
                                                     : seek_upstream(self, seek));
    GST_INFO_OBJECT(self, "%s: %" GST_PTR_FORMAT,
                    done   ? "done"
                    : seek ? "refused, as upstream or the container cannot seek"
                           : "refused, as it is not forwards in time",
                    (void *)event);
    GST_OBJECT_LOCK(self);
    self->last_seek = done ? seqnum : GST_SEQNUM_INVALID;
    GST_OBJECT_UNLOCK(self);
    return done;
}

gboolean gst_cvbs_reader_can_seek(GstCvbsReader *self)
{
    gboolean seekable = gst_cvbs_reader_is_pulling(self);
    GstFormat format;

    if (seekable || locate(self, 0, &format) < 0)
        return seekable;
    g_autoptr(GstQuery) query = gst_query_new_seeking(format);
    if (gst_pad_peer_query(self->sinkpad, query))
        gst_query_parse_seeking(query, NULL, &seekable, NULL, NULL);
    return seekable;
}

static int compare_seqnums(gconstpointer a, gconstpointer b)
{
    return gst_event_get_seqnum((GstEvent *)a) != gst_event_get_seqnum((GstEvent *)b);
}

/* One seek's segment may arrive after the next seek has gone upstream. The seek stays listed, since
 * upstream may send its segment more than once. */
gboolean gst_cvbs_reader_finish_seek(GstCvbsReader *reader, GstEvent *event)
{
    GST_OBJECT_LOCK(reader);
    GList *link = g_queue_find_custom(&reader->seeks, event, compare_seqnums);
    g_autoptr(GstEvent) seek = link ? gst_event_ref(link->data) : NULL;
    while (link && link->prev)
        gst_event_unref(g_queue_pop_head(&reader->seeks));
    GST_OBJECT_UNLOCK(reader);

    if (seek)
        apply_seek(reader, seek);
    return seek != NULL;
}
