/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vbi/annotate.h"

#include "common/metas.h"
#include "vbi/consumers.h"

static gboolean has_cc_data(GstBuffer *buffer)
{
    gpointer state = NULL;
    GstMeta *meta;

    while (
        (meta = gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)))
        if (((GstVideoCaptionMeta *)meta)->caption_type == GST_VIDEO_CAPTION_TYPE_CEA708_RAW)
            return TRUE;
    return FALSE;
}

static void add_captions(GstBuffer *buffer, const CvbsVbiResults *results, GstPad *pad)
{
    GstCvbsCaption captions[2];
    gboolean annotated = gst_buffer_get_video_caption_meta(buffer) != NULL;
    gsize count = 0;

    for (int field = 0; field < 2; field++) {
        const CvbsVbiRecord *record = cvbs_vbi_find_caption(results, field);
        if (record)
            captions[count++] = gst_cvbs_caption_of_record(record);
    }
    /* It goes first, since deinterlace passes on only a frame's first caption meta. */
    if (count > 0 && !has_cc_data(buffer) && gst_cvbs_vbi_wants_cc_data(pad))
        gst_cvbs_add_cc_data(buffer, captions, count);
    if (!annotated)
        gst_cvbs_add_captions(buffer, captions, count);
}

void gst_cvbs_vbi_annotate(GstBuffer *buffer, const CvbsVbiResults *results,
                           const CvbsVbiAspect *aspect, GstPad *pad)
{
    CvbsVbiTimeCode time;
    CvbsDiscCodes disc;
    const CvbsVbiRecord *vitc = cvbs_vbi_find_time_code(results, &time);

    add_captions(buffer, results, pad);
    if (vitc)
        gst_cvbs_add_time_code(buffer, vitc);
    if (cvbs_vbi_find_disc_codes(results, &disc) && cvbs_disc_time_code(&disc, &time))
        gst_cvbs_add_time(buffer, disc.raster, time);
    if (aspect && !gst_buffer_get_video_afd_meta(buffer))
        gst_buffer_add_video_afd_meta(buffer, 0, GST_VIDEO_AFD_SPEC_DVB_ETSI, aspect->afd);
}
