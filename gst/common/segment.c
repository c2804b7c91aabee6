/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/segment.h"

#define SPAN_FIELD "cvbs-span"

gboolean gst_cvbs_segment_of_pad(GstPad *pad, GstSegment *segment)
{
    g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);

    if (event)
        gst_event_copy_segment(event, segment);
    return event && segment->format == GST_FORMAT_TIME;
}

GstEvent *gst_cvbs_segment_in_time(GstEvent *event, GstSegment *segment, gboolean *timed)
{
    gst_event_copy_segment(event, segment);
    *timed = segment->format == GST_FORMAT_TIME;
    if (!*timed)
        gst_segment_init(segment, GST_FORMAT_TIME);

    GstEvent *own = gst_event_new_segment(segment);
    gst_event_set_seqnum(own, gst_event_get_seqnum(event));
    return own;
}

GstFlowReturn gst_cvbs_flow_past_stop(const GstSegment *segment)
{
    return segment->flags & GST_SEGMENT_FLAG_SEGMENT && GST_CLOCK_TIME_IS_VALID(segment->stop)
               ? GST_FLOW_OK
               : GST_FLOW_EOS;
}

gboolean gst_cvbs_segment_is_span(GstEvent *event)
{
    const GstSegment *segment;

    gst_event_parse_segment(event, &segment);
    return GST_CLOCK_TIME_IS_VALID(segment->stop) ||
           gst_structure_has_field(gst_event_get_structure(event), SPAN_FIELD);
}

void gst_cvbs_segment_mark_span(GstEvent *event)
{
    gst_structure_set(gst_event_writable_structure(event), SPAN_FIELD, G_TYPE_BOOLEAN, TRUE, NULL);
}
