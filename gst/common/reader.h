/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The base of elements that give time to a stream which has none, or the wrong one. It owns the
 * pads and the segment, turns seeks into upstream's terms, and answers the source pad's queries.
 */
#pragma once

#include <gst/gst.h>

/* Samples go this far beyond each end of a segment, for a decoder to lock and to look ahead. */
#define GST_CVBS_MARGIN (200 * GST_MSECOND)

#define GST_TYPE_CVBS_READER (gst_cvbs_reader_get_type())
#define GST_CVBS_READER(object)                                                                    \
    G_TYPE_CHECK_INSTANCE_CAST(object, GST_TYPE_CVBS_READER, GstCvbsReader)
#define GST_CVBS_READER_GET_CLASS(object)                                                          \
    G_TYPE_INSTANCE_GET_CLASS(object, GST_TYPE_CVBS_READER, GstCvbsReaderClass)

typedef struct {
    GstElement parent;
    GstPad *sinkpad, *srcpad;

    /* Under the object lock. Only the holder of the stream lock writes the first four. */
    GstFormat upstream; /* what it counts in; undefined until that can be turned into time */
    gboolean proxy;     /* seeks and queries of time are upstream's to answer */
    GstSegment segment; /* in time */
    GstClockTime latency;
    gboolean real_time; /* the input is a pipe or a device that is waited for */
    GQueue seeks;       /* sent upstream, oldest first */
    guint32 last_seek;  /* the seqnum of the last that was done */

    /* Under the stream lock. */
    guint32 seqnum;
    gboolean need_segment;
    gboolean span; /* the segment comes from properties; see gst_cvbs_segment_is_span */
} GstCvbsReader;

typedef struct {
    GstElementClass parent;
    GstPadChainFunction chain;
    GstPadEventFunction sink_event;

    /* These two are called with the object lock, and only while `upstream` is defined. */

    /* How long a stream of `length` lasts, or none. The length is -1 if upstream will not say. */
    GstClockTime (*measure)(GstCvbsReader *reader, gint64 length);
    /* Where upstream must resume for a segment that starts at `time`, or -1 if it cannot. */
    gint64 (*locate)(GstCvbsReader *reader, GstClockTime time);

    /* For an element that pulls: goes on with the new segment. Called with the stream lock. */
    gboolean (*restart)(GstCvbsReader *reader);
} GstCvbsReaderClass;

GType gst_cvbs_reader_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstCvbsReader, gst_object_unref)

/* The rest need the stream lock, and not the object lock. */

/* Forgets the stream, and begins a segment from 0. */
void gst_cvbs_reader_reset(GstCvbsReader *reader);

/* Whether upstream's segment event answers a seek. If so, that seek's segment begins. */
gboolean gst_cvbs_reader_finish_seek(GstCvbsReader *reader, GstEvent *event);

/* Begins the segment that upstream's stands for, after a seek or not. Returns the offset of the
 * next byte, or 0 if upstream does not count in bytes. */
guint64 gst_cvbs_reader_follow_segment(GstCvbsReader *reader, GstEvent *event);

/* Pushes a segment that has begun, once. Caps must have gone before. */
void gst_cvbs_reader_push_segment(GstCvbsReader *reader);

/* Says how far the output has come. */
void gst_cvbs_reader_advance(GstCvbsReader *reader, GstClockTime position);

/* Pushes EOS or segment-done, as `type` says. */
gboolean gst_cvbs_reader_push_end(GstCvbsReader *reader, GstEventType type);

void gst_cvbs_reader_set_latency(GstCvbsReader *reader, GstClockTime latency);
