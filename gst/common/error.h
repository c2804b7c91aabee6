/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Errors from a streaming thread. A state change that fails uses GST_ELEMENT_ERROR instead. */
#pragma once

#include <cvbs/types.h>
#include <gst/gst.h>

/* These return GST_FLOW_ERROR. Call them without the object lock. */
GstFlowReturn gst_cvbs_post_error(gpointer element, const GError *error);
GstFlowReturn gst_cvbs_fail(gpointer element, CvbsError code, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* `which` is "input" or "output". */
GstFlowReturn gst_cvbs_fail_to_map(gpointer element, const char *which);

/* For a buffer that came before any caps. */
GstFlowReturn gst_cvbs_fail_without_sample_caps(gpointer element);
GstFlowReturn gst_cvbs_fail_without_video_caps(gpointer element);

/* For a result that upstream will never hear of. Only a fatal one is posted, and not
 * GST_FLOW_ERROR, whose cause is on the bus already. */
void gst_cvbs_post_flow_error(gpointer element, GstFlowReturn flow);
