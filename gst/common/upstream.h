/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dealings with the peer of a sink pad. */
#pragma once

#include <gst/gst.h>

gboolean gst_cvbs_upstream_is_live(GstPad *sinkpad);

/* A custom query, which succeeds if samples come from a device as they are taken. filesrc and fdsrc
 * cannot know that, and never say that they are live. */
#define GST_CVBS_REAL_TIME_QUERY "GstCvbsRealTime"
gboolean gst_cvbs_upstream_is_real_time(GstPad *sinkpad);

/* The file that it reads, or NULL. */
char *gst_cvbs_upstream_path(GstPad *sinkpad);

/* Answers a latency query with upstream's and the element's `own`. */
gboolean gst_cvbs_query_latency(GstPad *sinkpad, GstQuery *query, GstClockTime own);
