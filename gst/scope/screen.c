/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scope/screen.h"

#include "common/error.h"
#include "common/pool.h"
#include "common/segment.h"

void gst_cvbs_screen_reset(GstCvbsScreen *screen)
{
    gst_cvbs_pool_clear(&screen->pool);
    gst_video_info_init(&screen->info);
    screen->info.fps_n = 25;
    gst_segment_init(&screen->segment, GST_FORMAT_TIME);
    gst_cvbs_screen_restart(screen, 0);
}

void gst_cvbs_screen_restart(GstCvbsScreen *screen, GstClockTime time)
{
    screen->start = time;
    screen->count = 0;
}

GstClockTime gst_cvbs_screen_time(const GstCvbsScreen *screen, int picture)
{
    return screen->start + gst_util_uint64_scale(screen->count + picture,
                                                 GST_SECOND * screen->info.fps_d,
                                                 screen->info.fps_n);
}

/* NULL if downstream takes nothing that the scope gives. */
static GstCaps *choose_caps(GstPad *pad)
{
    g_autoptr(GstCaps) own = gst_pad_get_pad_template_caps(pad);
    g_autoptr(GstCaps) caps = gst_pad_peer_query_caps(pad, own);
    int width;

    if (gst_caps_is_empty(caps))
        return NULL;
    caps = gst_caps_make_writable(gst_caps_truncate(caps));
    GstStructure *fields = gst_caps_get_structure(caps, 0);
    gst_structure_fixate_field_nearest_int(fields, "width", 960);
    gst_structure_get_int(fields, "width", &width);
    gst_structure_fixate_field_nearest_int(fields, "height", width * 9 / 32 * 2);
    gst_structure_fixate_field_nearest_fraction(fields, "framerate", 25, 1);
    return gst_caps_fixate(g_steal_pointer(&caps));
}

GstFlowReturn gst_cvbs_screen_negotiate(GstCvbsScreen *screen)
{
    if (!gst_pad_check_reconfigure(screen->pad) && screen->pool)
        return GST_FLOW_OK;

    g_autoptr(GstCaps) caps = choose_caps(screen->pad);
    GstVideoInfo info;
    if (!caps || !gst_video_info_from_caps(&info, caps) || !gst_pad_set_caps(screen->pad, caps)) {
        gst_pad_mark_reconfigure(screen->pad);
        return GST_PAD_IS_FLUSHING(screen->pad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    }
    if (!gst_video_info_is_equal(&info, &screen->info))
        gst_cvbs_screen_restart(screen, gst_cvbs_screen_time(screen, 0));
    screen->info = info;
    gst_cvbs_pool_clear(&screen->pool);
    screen->pool = gst_cvbs_pool_new(screen->pad, caps, info.size);
    return screen->pool ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
}

GstFlowReturn gst_cvbs_screen_show(GstCvbsScreen *screen, CvbsScope *scope, GstClockTime end)
{
    GstClockTime pts = gst_cvbs_screen_time(screen, 0);
    gboolean first = screen->count++ == 0;
    g_autoptr(GstBuffer) buffer = NULL;
    GstVideoFrame frame;

    if (!gst_segment_clip(&screen->segment, GST_FORMAT_TIME, pts, end, &pts, &end))
        return pts >= screen->segment.stop ? gst_cvbs_flow_past_stop(&screen->segment)
                                           : GST_FLOW_OK;

    GstFlowReturn flow = gst_buffer_pool_acquire_buffer(screen->pool, &buffer, NULL);
    if (flow != GST_FLOW_OK)
        return flow;
    if (!gst_video_frame_map(&frame, &screen->info, buffer, GST_MAP_WRITE))
        return gst_cvbs_fail_to_map(GST_PAD_PARENT(screen->pad), "output");
    cvbs_scope_paint(scope, frame.data[0], frame.info.stride[0]);
    gst_video_frame_unmap(&frame);
    GST_BUFFER_PTS(buffer) = pts;
    GST_BUFFER_DURATION(buffer) = end - pts;
    if (first)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    return gst_pad_push(screen->pad, g_steal_pointer(&buffer));
}
