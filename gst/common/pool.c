/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/pool.h"

#include <gst/video/video.h>

static gboolean start_pool(GstBufferPool *pool, GstQuery *query, guint size, guint min, guint max)
{
    GstStructure *config = gst_buffer_pool_get_config(pool);
    g_autoptr(GstAllocator) allocator = NULL;
    GstAllocationParams params = {0};
    GstCaps *caps;

    gst_query_parse_allocation(query, &caps, NULL);
    if (gst_query_get_n_allocation_params(query) > 0)
        gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
    params.align |= 15; /* for the vector stores */
    gst_buffer_pool_config_set_params(config, caps, size, min, max);
    gst_buffer_pool_config_set_allocator(config, allocator, &params);
    if (gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL))
        gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);

    /* A pool that refuses leaves a configuration that it would take. */
    if (!gst_buffer_pool_set_config(pool, config)) {
        config = gst_buffer_pool_get_config(pool);
        if (!gst_buffer_pool_config_validate_params(config, caps, size, min, max)) {
            gst_structure_free(config);
            return FALSE;
        }
        if (!gst_buffer_pool_set_config(pool, config))
            return FALSE;
    }
    return gst_buffer_pool_set_active(pool, TRUE);
}

GstBufferPool *gst_cvbs_pool_new(GstPad *pad, GstCaps *caps, guint frame_size)
{
    g_autoptr(GstQuery) query = gst_query_new_allocation(caps, TRUE);
    g_autoptr(GstBufferPool) offered = NULL;
    guint size = 0, min = 0, max = 0;

    if (gst_pad_peer_query(pad, query) && gst_query_get_n_allocation_pools(query) > 0)
        gst_query_parse_nth_allocation_pool(query, 0, &offered, &size, &min, &max);
    if (offered && start_pool(offered, query, MAX(size, frame_size), min, max))
        return g_steal_pointer(&offered);

    g_autoptr(GstBufferPool) own = gst_video_buffer_pool_new();
    return start_pool(own, query, frame_size, min, 0) ? g_steal_pointer(&own) : NULL;
}

void gst_cvbs_pool_clear(GstBufferPool **pool)
{
    if (*pool)
        gst_buffer_pool_set_active(*pool, FALSE);
    gst_clear_object(pool);
}
