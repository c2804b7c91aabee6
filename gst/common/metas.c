/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/metas.h"

GstCvbsCaption gst_cvbs_caption(const CvbsRaster *raster, int field, int line, const uint8_t *pair)
{
    /* SMPTE 334-1, annex A, counts from lines 9 and 272, or 5 and 318. */
    int offset = line - (raster->lines == 525 ? 9 : 5);

    return (GstCvbsCaption){(field ? 0 : 0x80) | CLAMP(offset, 0, 31), {pair[0], pair[1]}};
}

GstCvbsCaption gst_cvbs_caption_of_record(const CvbsVbiRecord *record)
{
    const CvbsRaster *raster = cvbs_vbi_services[record->service].raster;

    return gst_cvbs_caption(raster, record->field, cvbs_vbi_line_in_field(raster, record->line),
                            record->bytes);
}

void gst_cvbs_add_captions(GstBuffer *buffer, const GstCvbsCaption *captions, gsize count)
{
    if (count > 0)
        gst_buffer_add_video_caption_meta(buffer, GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A,
                                          (const guint8 *)captions, count * sizeof *captions);
}

/* CEA-708, 4.4: five marker bits, the valid bit, and the field as the type. */
void gst_cvbs_add_cc_data(GstBuffer *buffer, const GstCvbsCaption *captions, gsize count)
{
    g_autofree GstCvbsCaption *triplets = g_memdup2(captions, count * sizeof *captions);

    for (gsize i = 0; i < count; i++)
        triplets[i].place = 0xfc | gst_cvbs_caption_field(&captions[i]);
    gst_buffer_add_video_caption_meta(buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      (const guint8 *)triplets, count * sizeof *triplets);
}

static void append_pair(GArray *captions, const CvbsRaster *raster, int field, const uint8_t *pair)
{
    CvbsVbiService service = raster->lines == 625 ? CVBS_VBI_CAPTION_625 : CVBS_VBI_CAPTION_525;
    GstCvbsCaption caption =
        gst_cvbs_caption(raster, field, cvbs_vbi_services[service].usual_line, pair);

    g_array_append_val(captions, caption);
}

/* CEA-708, 4.4: valid, and of type 0 or 1, which are the two fields of CEA-608. */
static void append_cc_data(GArray *captions, const CvbsRaster *raster, const uint8_t *data,
                           size_t size)
{
    for (size_t at = 0; at + 3 <= size; at += 3)
        if ((data[at] & 6) == 4)
            append_pair(captions, raster, data[at] & 1, data + at + 1);
}

/* SMPTE 334-2: a header, perhaps a time code, then the cc_data section. */
static void append_cdp(GArray *captions, const CvbsRaster *raster, const uint8_t *data, size_t size)
{
    size_t at = size > 7 && data[7] == 0x71 ? 12 : 7;

    if (at + 2 <= size && data[at] == 0x72)
        append_cc_data(captions, raster, data + at + 2,
                       MIN(3U * (data[at + 1] & 31), size - at - 2));
}

GArray *gst_cvbs_read_captions(const GstVideoCaptionMeta *meta, const CvbsRaster *raster)
{
    GArray *captions = g_array_new(FALSE, FALSE, sizeof(GstCvbsCaption));
    GstVideoCaptionType type = meta->caption_type;

    if (type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW && meta->size >= 2)
        append_pair(captions, raster, 0, meta->data);
    else if (type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A)
        g_array_append_vals(captions, meta->data, meta->size / sizeof(GstCvbsCaption));
    else if (type == GST_VIDEO_CAPTION_TYPE_CEA708_RAW)
        append_cc_data(captions, raster, meta->data, meta->size);
    else if (type == GST_VIDEO_CAPTION_TYPE_CEA708_CDP)
        append_cdp(captions, raster, meta->data, meta->size);
    return captions;
}

void gst_cvbs_add_time(GstBuffer *buffer, const CvbsRaster *raster, CvbsVbiTimeCode time)
{
    GstVideoTimeCode code;

    if (gst_buffer_get_video_time_code_meta(buffer))
        return;
    gst_video_time_code_init(&code, raster->fps_n, raster->fps_d, NULL,
                             time.drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0, time.hours,
                             time.minutes, time.seconds, time.frames, 0);
    if (gst_video_time_code_is_valid(&code))
        gst_buffer_add_video_time_code_meta(buffer, &code);
    gst_video_time_code_clear(&code);
}

void gst_cvbs_add_time_code(GstBuffer *buffer, const CvbsVbiRecord *vitc)
{
    CvbsVbiTimeCode time;

    if (cvbs_vbi_read_time_code(vitc, &time))
        gst_cvbs_add_time(buffer, cvbs_vbi_services[vitc->service].raster, time);
}

CvbsVbiRecord gst_cvbs_read_time_code(const GstVideoTimeCodeMeta *meta, const CvbsRaster *raster,
                                      int line)
{
    /* SMPTE 12M-1: above 30 frames a second, time code counts pairs of frames. */
    guint rate = meta->tc.config.fps_d ? meta->tc.config.fps_n / meta->tc.config.fps_d : 0;
    CvbsVbiTimeCode time = {
        .hours = meta->tc.hours,
        .minutes = meta->tc.minutes,
        .seconds = meta->tc.seconds,
        .frames = meta->tc.frames / MAX((rate + 29) / 30, 1),
        .drop_frame = meta->tc.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME,
    };

    return cvbs_vbi_write_time_code(raster, line, &time);
}

void gst_cvbs_register_meta(const char *name)
{
    static const char *no_tags[] = {NULL};

    if (!gst_meta_get_info(name))
        gst_meta_register_custom(name, no_tags, NULL, NULL, NULL);
}
