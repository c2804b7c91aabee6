/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What leaves cvbsdec's source pad: the frames of a segment, with events in their places. All is
 * the streaming thread's, but for what `qos` says. */
#pragma once

#include "common/audiopad.h"
#include "common/measuremeta.h"
#include "decoder/events.h"
#include "decoder/pictures.h"
#include "decoder/qos.h"

typedef struct {
    GstElement *element;
    GstPad *pad;
    GstSegment segment; /* always in time */
    gboolean span;      /* it may adjoin another, and so leaves out a frame that starts before it */
    gboolean refused;   /* downstream answered the last frame with EOS, and wants no more */
    GstCvbsPictures pictures;
    GstCvbsEvents events;
    GstCvbsQos qos;
    GstClockTime frame_end; /* of the frame last offered, or 0 */
    gboolean discont;
    GstCvbsAudioPad audio;
} GstCvbsOutput;

void gst_cvbs_output_init(GstCvbsOutput *output, GstElement *element, GstPad *pad);
void gst_cvbs_output_flush(GstCvbsOutput *output);
void gst_cvbs_output_reset(GstCvbsOutput *output);

/* Takes a serialized event, which goes after the frames that start before `time`. */
void gst_cvbs_output_add_event(GstCvbsOutput *output, GstEvent *event, GstClockTime time);

/* Says that no frame will start before `time` any more; none for no more frames at all. */
void gst_cvbs_output_advance(GstCvbsOutput *output, GstClockTime time);

/* Offers a frame. Returns whether it is in the segment, with `*pts` moved there; if not, `*flow`
 * says whether more are wanted. */
gboolean gst_cvbs_output_offer(GstCvbsOutput *output, GstClockTime *pts, GstClockTime end,
                               GstFlowReturn *flow);

/* Pushes the frame that `decoder` last gave, unless it is too late. */
GstFlowReturn gst_cvbs_output_push(GstCvbsOutput *output, CvbsDecoder *decoder,
                                   const CvbsFrame *frame, const CvbsRecord *record,
                                   GstClockTime pts, GstClockTime end);
