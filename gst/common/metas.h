/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GStreamer's caption and time code metas, to and from the library's terms. */
#pragma once

#include <gst/video/video.h>

#include "vbi/vbi.h"

/* Two bytes of CEA-608 in the form of SMPTE 334-1, annex A: after a byte for the field and line. */
typedef struct {
    uint8_t place, pair[2];
} GstCvbsCaption;

/* `line` counts within the field. */
GstCvbsCaption gst_cvbs_caption(const CvbsRaster *raster, int field, int line, const uint8_t *pair);
GstCvbsCaption gst_cvbs_caption_of_record(const CvbsVbiRecord *record);

static inline int gst_cvbs_caption_field(const GstCvbsCaption *caption)
{
    return !(caption->place & 0x80);
}

/* Adds no meta for a count of 0. */
void gst_cvbs_add_captions(GstBuffer *buffer, const GstCvbsCaption *captions, gsize count);

/* The same in the form that video encoders embed. The count is above 0. */
void gst_cvbs_add_cc_data(GstBuffer *buffer, const GstCvbsCaption *captions, gsize count);

/* A new array of the GstCvbsCaption in a meta of any type; on their usual line, unless it says. */
GArray *gst_cvbs_read_captions(const GstVideoCaptionMeta *meta, const CvbsRaster *raster);

/* These do nothing if the buffer has a time code, or if the one given is not valid. */
void gst_cvbs_add_time(GstBuffer *buffer, const CvbsRaster *raster, CvbsVbiTimeCode time);
void gst_cvbs_add_time_code(GstBuffer *buffer, const CvbsVbiRecord *vitc);
CvbsVbiRecord gst_cvbs_read_time_code(const GstVideoTimeCodeMeta *meta, const CvbsRaster *raster,
                                      int line);

/* Whether a frame is nearer 16:9 than 4:3. */
static inline bool gst_cvbs_is_wide(const GstVideoInfo *video)
{
    return 9.0 * video->width * video->par_n > 14.0 * video->height * video->par_d;
}

/* Registers a custom meta with no tags, unless that has been done. */
void gst_cvbs_register_meta(const char *name);
