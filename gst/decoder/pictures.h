/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decoded frames as video/x-raw: caps, the buffer pool, and rendering into its buffers. */
#pragma once

#include <cvbs/decoder.h>
#include <gst/video/video.h>

/* Best first. */
#define GST_CVBS_PICTURE_FIELDS                                                                    \
    "format = (string) { I422_10LE, UYVY, YUY2, Y42B, I420, Y41B, BGRx, RGB, GRAY8 }, "            \
    "width = (int) [ 640, 864 ], height = (int) [ 240, 625 ], "                                    \
    "framerate = (fraction) [ 25/1, 60/1 ], "
#define GST_CVBS_PICTURE_CAPS                                                                      \
    "video/x-raw, " GST_CVBS_PICTURE_FIELDS                                                        \
    "interlace-mode = (string) { interleaved, progressive }; "                                     \
    "video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED "), " GST_CVBS_PICTURE_FIELDS                \
    "interlace-mode = (string) alternate"

typedef struct {
    GstVideoInfo info;
    CvbsPixelFormat format;
    gboolean widescreen; /* as the sink caps say */
    GstBufferPool *pool; /* NULL until caps are agreed */
    int decoded_width;
    gboolean square; /* since downstream takes no other pixels */
} GstCvbsPictures;

void gst_cvbs_pictures_set_widescreen(GstCvbsPictures *pictures, GstPad *pad, gboolean widescreen);

/* Whether interlaced frames should leave field by field: if downstream lists that before whole
 * frames. To take it is not enough: deinterlace 1.22 does, and gives each picture twice. */
gboolean gst_cvbs_pictures_want_fields(GstPad *pad);

/* Pushes new caps on `pad` if `frame` or downstream needs them. Sets `error` if none fit. */
GstFlowReturn gst_cvbs_pictures_negotiate(GstCvbsPictures *pictures, GstPad *pad,
                                          CvbsDecoder *decoder, const CvbsFrame *frame,
                                          GError **error);

/* Renders the frame last received into a new buffer. Sets `error` if that cannot be mapped. */
GstFlowReturn gst_cvbs_pictures_render(GstCvbsPictures *pictures, CvbsDecoder *decoder,
                                       GstBuffer **buffer, GError **error);
