/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/output.h"

#include "common/error.h"
#include "common/pool.h"
#include "common/segment.h"
#include "common/vbimeta.h"
#include "decoder/private.h"

/* A frame's measured start varies by nanoseconds from run to run. Judged this much later, one
 * that starts right at a segment's edge always falls on the same side. */
#define EDGE_GUARD (7 * GST_USECOND)

void gst_cvbs_output_init(GstCvbsOutput *output, GstElement *element, GstPad *pad)
{
    *output = (GstCvbsOutput){.element = element, .pad = pad, .qos.element = element};
    gst_cvbs_output_flush(output);
}

void gst_cvbs_output_flush(GstCvbsOutput *output)
{
    gst_segment_init(&output->segment, GST_FORMAT_TIME);
    gst_cvbs_events_flush(&output->events);
    gst_cvbs_qos_flush(&output->qos);
    output->frame_end = 0;
    output->discont = TRUE;
}

void gst_cvbs_output_reset(GstCvbsOutput *output)
{
    gst_cvbs_output_flush(output);
    gst_cvbs_events_clear(&output->events);
    gst_cvbs_pool_clear(&output->pictures.pool);
    output->qos.processed = output->qos.dropped = 0;
}

void gst_cvbs_output_add_event(GstCvbsOutput *output, GstEvent *event, GstClockTime time)
{
    gst_cvbs_events_add(&output->events, event, time);
    gst_cvbs_events_release(&output->events, output->pad, 0);
}

void gst_cvbs_output_advance(GstCvbsOutput *output, GstClockTime time)
{
    gst_cvbs_events_release(&output->events, output->pad, time);
}

static gboolean precedes_segment(const GstCvbsOutput *output, GstClockTime pts, GstClockTime end)
{
    return output->span ? pts + EDGE_GUARD < output->segment.start
                        : end <= output->segment.start + EDGE_GUARD;
}

gboolean gst_cvbs_output_offer(GstCvbsOutput *output, GstClockTime *pts, GstClockTime end,
                               GstFlowReturn *flow)
{
    const GstSegment *segment = &output->segment;
    GstClockTime later = MAX(*pts, output->frame_end); /* timestamps may have jumped back */

    gst_cvbs_output_advance(output, later + EDGE_GUARD);
    output->discont |= later - MIN(*pts, output->frame_end) > (end - *pts) / 2;
    output->frame_end = end;

    if (*pts + EDGE_GUARD >= segment->stop) {
        *flow = gst_cvbs_flow_past_stop(segment);
        return FALSE;
    }
    *flow = GST_FLOW_OK;
    if (precedes_segment(output, *pts, end)) {
        output->discont = TRUE;
        return FALSE;
    }
    *pts = MAX(*pts, segment->start);
    return TRUE;
}

GstFlowReturn gst_cvbs_output_push(GstCvbsOutput *output, CvbsDecoder *decoder,
                                   const CvbsFrame *frame, const CvbsRecord *record,
                                   GstClockTime pts, GstClockTime end)
{
    g_autoptr(GError) error = NULL;
    GstBuffer *buffer = NULL;

    if (cvbs_decoder_frame_skipped(decoder) ||
        gst_cvbs_qos_lateness(&output->qos, &output->segment, pts) > 0) {
        gst_cvbs_qos_post_drop(&output->qos, &output->segment, pts, MAX(end, pts) - pts);
        output->discont = TRUE;
        return GST_FLOW_OK;
    }

    GstFlowReturn flow =
        gst_cvbs_pictures_negotiate(&output->pictures, output->pad, decoder, frame, &error);

    if (flow == GST_FLOW_OK)
        flow = gst_cvbs_pictures_render(&output->pictures, decoder, &buffer, &error);
    if (error)
        gst_cvbs_post_error(output->element, error);
    if (flow != GST_FLOW_OK)
        return flow;

    g_autoptr(CvbsVbiLines) lines = cvbs_decoder_vbi_lines(decoder);
    if (lines)
        gst_cvbs_vbi_add_lines(buffer, lines);
    gst_cvbs_add_measurements(buffer, record);
    gst_cvbs_add_real_time(buffer, frame, cvbs_decoder_carrier(decoder));
    GST_BUFFER_PTS(buffer) = pts;
    GST_BUFFER_DURATION(buffer) = MAX(end, pts) - pts;
    if (frame->damaged)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_CORRUPTED);
    if (output->discont)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    output->discont = FALSE;
    output->qos.processed++;

    gst_cvbs_output_advance(output, 0); /* for the events that waited for caps */
    flow = gst_pad_push(output->pad, buffer);
    output->refused = flow == GST_FLOW_EOS;
    return flow;
}
