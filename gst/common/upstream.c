/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/upstream.h"

gboolean gst_cvbs_upstream_is_live(GstPad *sinkpad)
{
    g_autoptr(GstQuery) query = gst_query_new_latency();
    gboolean live = FALSE;

    if (gst_pad_peer_query(sinkpad, query))
        gst_query_parse_latency(query, &live, NULL, NULL);
    return live;
}

gboolean gst_cvbs_upstream_is_real_time(GstPad *sinkpad)
{
    g_autoptr(GstQuery) query =
        gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(GST_CVBS_REAL_TIME_QUERY));

    return gst_pad_peer_query(sinkpad, query);
}

char *gst_cvbs_upstream_path(GstPad *sinkpad)
{
    g_autoptr(GstQuery) query = gst_query_new_uri();
    g_autofree char *uri = NULL;

    if (gst_pad_peer_query(sinkpad, query))
        gst_query_parse_uri(query, &uri);
    return uri ? g_filename_from_uri(uri, NULL, NULL) : NULL;
}

gboolean gst_cvbs_query_latency(GstPad *sinkpad, GstQuery *query, GstClockTime own)
{
    GstClockTime least, most;
    gboolean live;

    if (!gst_pad_peer_query(sinkpad, query))
        return FALSE;
    gst_query_parse_latency(query, &live, &least, &most);
    gst_query_set_latency(query, live, least + own,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
    return TRUE;
}
