/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/pictures.h"

#include "common/pool.h"
#include "decoder/debug.h"
#include "decoder/private.h"

static const struct {
    GstVideoFormat video;
    CvbsPixelFormat pixel;
} formats[] = {
    {GST_VIDEO_FORMAT_I422_10LE, CVBS_PIXEL_I422_10LE}, {GST_VIDEO_FORMAT_UYVY, CVBS_PIXEL_UYVY},
    {GST_VIDEO_FORMAT_YUY2, CVBS_PIXEL_YUY2},           {GST_VIDEO_FORMAT_Y42B, CVBS_PIXEL_Y42B},
    {GST_VIDEO_FORMAT_I420, CVBS_PIXEL_I420},           {GST_VIDEO_FORMAT_Y41B, CVBS_PIXEL_Y41B},
    {GST_VIDEO_FORMAT_BGRx, CVBS_PIXEL_BGRX},           {GST_VIDEO_FORMAT_RGB, CVBS_PIXEL_RGB},
    {GST_VIDEO_FORMAT_GRAY8, CVBS_PIXEL_GRAY8},
};

void gst_cvbs_pictures_set_widescreen(GstCvbsPictures *pictures, GstPad *pad, gboolean widescreen)
{
    if (pictures->widescreen != widescreen)
        gst_pad_mark_reconfigure(pad);
    pictures->widescreen = widescreen;
}

static gboolean allows_mode(GstCaps *caps, const char *mode)
{
    g_autoptr(GstCaps) own = gst_caps_from_string(GST_CVBS_PICTURE_CAPS);
    g_autoptr(GstCaps) common = gst_caps_intersect(caps, own);
    g_autoptr(GstCaps) wanted =
        gst_caps_new_simple("video/x-raw", "interlace-mode", G_TYPE_STRING, mode, NULL);

    gst_caps_set_features_simple(wanted, gst_caps_features_new_any());
    return gst_caps_can_intersect(common, wanted);
}

gboolean gst_cvbs_pictures_want_fields(GstPad *pad)
{
    g_autoptr(GstCaps) allowed = gst_pad_peer_query_caps(pad, NULL);

    for (guint i = 0; i < gst_caps_get_size(allowed); i++) {
        g_autoptr(GstCaps) one = gst_caps_copy_nth(allowed, i);

        if (allows_mode(one, "interleaved"))
            return FALSE;
        if (allows_mode(one, "alternate"))
            return TRUE;
    }
    return FALSE;
}

static GstVideoInterlaceMode mode_of(const CvbsFrame *frame, const CvbsFrameShape *shape)
{
    if (shape->part != CVBS_FRAME_WHOLE)
        return GST_VIDEO_INTERLACE_MODE_ALTERNATE;
    return frame->interlaced ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                             : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
}

static void describe(GstVideoInfo *info, GstVideoFormat format, const CvbsFrame *frame,
                     const CvbsFrameShape *shape)
{
    gst_video_info_set_interlaced_format(info, format, mode_of(frame, shape), frame->width,
                                         shape->height);
    if (frame->interlaced)
        GST_VIDEO_INFO_FIELD_ORDER(info) = shape->bottom_first
                                               ? GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
                                               : GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
    info->fps_n = shape->fps_n;
    info->fps_d = shape->fps_d;
    info->par_n = shape->par_n;
    info->par_d = shape->par_d;

    gboolean rgb = GST_VIDEO_INFO_IS_RGB(info);
    info->colorimetry = (GstVideoColorimetry){
        .range = rgb ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235,
        .matrix = rgb ? GST_VIDEO_COLOR_MATRIX_RGB : GST_VIDEO_COLOR_MATRIX_BT601,
        .transfer = GST_VIDEO_TRANSFER_BT601,
        .primaries = frame->lines == 625 ? GST_VIDEO_COLOR_PRIMARIES_BT470BG
                                         : GST_VIDEO_COLOR_PRIMARIES_SMPTE170M,
    };
    if (GST_VIDEO_INFO_IS_YUV(info))
        info->chroma_site = GST_VIDEO_CHROMA_SITE_H_COSITED;
}

/* Caps in the best format that `allowed` has, or NULL. */
static GstCaps *choose_format(GstCvbsPictures *pictures, const GstCaps *allowed,
                              const CvbsFrame *frame, const CvbsFrameShape *shape)
{
    for (guint i = 0; i < G_N_ELEMENTS(formats); i++) {
        describe(&pictures->info, formats[i].video, frame, shape);
        pictures->format = formats[i].pixel;
        if (pictures->widescreen)
            gst_util_fraction_multiply(pictures->info.par_n, pictures->info.par_d, 4, 3,
                                       &pictures->info.par_n, &pictures->info.par_d);

        g_autoptr(GstCaps) caps = gst_video_info_to_caps(&pictures->info);
        if (gst_caps_can_intersect(caps, allowed))
            return g_steal_pointer(&caps);
    }
    return NULL;
}

/* Downstream lists first what it works best with: deinterlace, what it does not pass untouched. */
static GstCaps *choose_caps(GstCvbsPictures *pictures, GstPad *pad, const CvbsDecoder *decoder,
                            const CvbsFrame *frame)
{
    CvbsFrameShape shape = cvbs_decoder_shape(decoder);
    g_autoptr(GstCaps) allowed = gst_pad_peer_query_caps(pad, NULL);
    GstCaps *caps =
        gst_caps_is_any(allowed) ? choose_format(pictures, allowed, frame, &shape) : NULL;

    for (guint i = 0; !caps && i < gst_caps_get_size(allowed); i++) {
        g_autoptr(GstCaps) one = gst_caps_copy_nth(allowed, i);
        caps = choose_format(pictures, one, frame, &shape);
    }
    GST_INFO_OBJECT(pad, "for pictures of %dx%d, chose %" GST_PTR_FORMAT " from %" GST_PTR_FORMAT,
                    frame->width, frame->height, (void *)caps, (void *)allowed);
    return caps;
}

GstFlowReturn gst_cvbs_pictures_negotiate(GstCvbsPictures *pictures, GstPad *pad,
                                          CvbsDecoder *decoder, const CvbsFrame *frame,
                                          GError **error)
{
    CvbsFrameShape shape = cvbs_decoder_shape(decoder);

    /* The size tells the raster and the geometry. */
    if (!gst_pad_check_reconfigure(pad) && pictures->pool &&
        pictures->decoded_width == frame->width && pictures->info.height == shape.height &&
        pictures->info.interlace_mode == mode_of(frame, &shape))
        return GST_FLOW_OK;

    gst_cvbs_pool_clear(&pictures->pool);
    g_autoptr(GstCaps) caps = choose_caps(pictures, pad, decoder, frame);
    pictures->decoded_width = frame->width;
    pictures->square = !caps;
    if (pictures->square) {
        CvbsFrame square = cvbs_decoder_make_square(decoder);
        caps = choose_caps(pictures, pad, decoder, &square);
    }
    if (caps && !gst_pad_set_caps(pad, caps))
        return GST_FLOW_FLUSHING; /* a refusal shows only when a buffer is pushed */
    if (caps)
        pictures->pool = gst_cvbs_pool_new(pad, caps, pictures->info.size);
    if (pictures->pool)
        return GST_FLOW_OK;

    g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                "The signal gives %s pictures of %dx%d, which the next element does not "
                "take. Put %svideoconvert, videoscale or videorate before it.",
                frame->interlaced ? "interlaced" : "progressive", frame->width, frame->height,
                frame->interlaced ? "deinterlace, " : "");
    return GST_FLOW_NOT_NEGOTIATED;
}

static void paint(const GstCvbsPictures *pictures, CvbsDecoder *decoder, GstVideoFrame *frame)
{
    uint8_t *planes[GST_VIDEO_MAX_PLANES];

    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(frame); i++)
        planes[i] = GST_VIDEO_FRAME_PLANE_DATA(frame, i);
    if (pictures->square)
        cvbs_decoder_make_square(decoder);
    cvbs_decoder_render(decoder, pictures->format, planes, frame->info.stride);
}

GstFlowReturn gst_cvbs_pictures_render(GstCvbsPictures *pictures, CvbsDecoder *decoder,
                                       GstBuffer **buffer, GError **error)
{
    GstFlowReturn flow = gst_buffer_pool_acquire_buffer(pictures->pool, buffer, NULL);
    GstVideoFrame mapped;

    if (flow != GST_FLOW_OK)
        return flow;
    if (!gst_video_frame_map(&mapped, &pictures->info, *buffer, GST_MAP_WRITE)) {
        gst_clear_buffer(buffer);
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_IO, "An output buffer cannot be mapped.");
        return GST_FLOW_ERROR;
    }
    paint(pictures, decoder, &mapped);
    gst_video_frame_unmap(&mapped);

    if (GST_VIDEO_INFO_IS_INTERLACED(&pictures->info))
        GST_BUFFER_FLAG_SET(*buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    CvbsFramePart part = cvbs_decoder_shape(decoder).part;
    if (part != CVBS_FRAME_WHOLE)
        GST_BUFFER_FLAG_SET(*buffer, part == CVBS_FRAME_TOP_FIELD
                                         ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD
                                         : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
    else if (GST_VIDEO_INFO_FIELD_ORDER(&pictures->info) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
        GST_BUFFER_FLAG_SET(*buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    return GST_FLOW_OK;
}
