/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Segments, as the elements read and pass them on. */
#pragma once

#include <gst/gst.h>

/* FALSE unless the pad has a segment in time. */
gboolean gst_cvbs_segment_of_pad(GstPad *pad, GstSegment *segment);

/* A new event for the output, with `segment`: upstream's if that is `timed`, else one from 0. */
GstEvent *gst_cvbs_segment_in_time(GstEvent *event, GstSegment *segment, gboolean *timed);

/* What to return for data past a segment's stop. Upstream ends a segment seek by itself; and told
 * EOS, a queue of GStreamer 1.22 that already holds the next segment stalls. */
GstFlowReturn gst_cvbs_flow_past_stop(const GstSegment *segment);

/* Whether a segment event is one of several that may adjoin, and so must share no frame: it has a
 * stop, or was marked. Any other shows the frame that covers its start. */
gboolean gst_cvbs_segment_is_span(GstEvent *event);
void gst_cvbs_segment_mark_span(GstEvent *event);
