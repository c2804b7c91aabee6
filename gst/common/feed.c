/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/feed.h"

#include "common/error.h"

/* A file may have grown since its size was asked, but not to an offset that cannot be sought. */
#define MOST_GROWTH (1ULL << 40)

typedef struct {
    GstBuffer *buffer;
    GstMapInfo map;
} Mapping;

static void unmap(void *data)
{
    Mapping *mapping = data;

    gst_buffer_unmap(mapping->buffer, &mapping->map);
    gst_buffer_unref(mapping->buffer);
    g_free(mapping);
}

/* Takes the buffer. Posts an error and returns NULL if it cannot be read. */
static GBytes *take_bytes(const GstCvbsFeed *feed, GstBuffer *buffer)
{
    Mapping mapping = {buffer, GST_MAP_INFO_INIT};

    if (gst_buffer_map(buffer, &mapping.map, GST_MAP_READ))
        return g_bytes_new_with_free_func(mapping.map.data, mapping.map.size, unmap,
                                          g_memdup2(&mapping, sizeof mapping));
    gst_buffer_unref(buffer);
    gst_cvbs_fail_to_map(GST_PAD_PARENT(feed->pad), "input");
    return NULL;
}

typedef struct {
    CvbsSource source;
    GstCvbsFeed *feed;
} Puller;

static GBytes *pull(CvbsSource *source, uint64_t offset, size_t size, GError **error)
{
    GstCvbsFeed *feed = ((Puller *)source)->feed;
    GstBuffer *buffer = NULL;

    if (size == 0 || (offset > source->size && offset - source->size > MOST_GROWTH))
        return g_bytes_new(NULL, 0);
    feed->pulled = gst_pad_pull_range(feed->pad, offset, size, &buffer);
    if (feed->pulled != GST_FLOW_OK)
        return feed->pulled == GST_FLOW_EOS ? g_bytes_new(NULL, 0) : NULL;
    feed->pulled = GST_FLOW_ERROR;
    return take_bytes(feed, buffer);
}

gboolean gst_cvbs_feed_activate(GstPad *pad, GstObject *parent)
{
    g_autoptr(GstQuery) query = gst_query_new_scheduling();
    g_autoptr(GstCaps) caps = gst_pad_peer_query_caps(pad, NULL);
    /* Audio needs its caps, which come only with pushed data. */
    gboolean audio = gst_caps_get_size(caps) > 0 &&
                     gst_structure_has_name(gst_caps_get_structure(caps, 0), "audio/x-raw");
    gboolean can_pull = !audio && gst_pad_peer_query(pad, query) &&
                        gst_query_has_scheduling_mode_with_flags(query, GST_PAD_MODE_PULL,
                                                                 GST_SCHEDULING_FLAG_SEEKABLE);

    return (can_pull && gst_pad_activate_mode(pad, GST_PAD_MODE_PULL, TRUE)) ||
           gst_pad_activate_mode(pad, GST_PAD_MODE_PUSH, TRUE);
}

void gst_cvbs_feed_open(GstCvbsFeed *feed, GstPad *pad, GstPadMode mode)
{
    *feed = (GstCvbsFeed){.pad = pad};
    if (mode == GST_PAD_MODE_PUSH) {
        feed->backlog = cvbs_backlog_new();
        feed->source = &feed->backlog->source;
    } else {
        Puller *puller = g_new(Puller, 1);
        *puller = (Puller){{.read = pull, .size = CVBS_UNKNOWN_SIZE, .seekable = true}, feed};
        feed->source = &puller->source;
    }
}

void gst_cvbs_feed_close(GstCvbsFeed *feed)
{
    g_clear_pointer(&feed->source, cvbs_source_free);
    feed->backlog = NULL;
}

GstFlowReturn gst_cvbs_feed_append(GstCvbsFeed *feed, GstBuffer *buffer)
{
    GBytes *bytes = take_bytes(feed, buffer);

    if (!bytes)
        return GST_FLOW_ERROR;
    cvbs_backlog_append(feed->backlog, bytes);
    return GST_FLOW_OK;
}

gboolean gst_cvbs_feed_is_ready(const GstCvbsFeed *feed)
{
    return feed->backlog->ended || feed->backlog->end >= feed->backlog->wanted;
}

GstFlowReturn gst_cvbs_feed_failure(const GstCvbsFeed *feed, const GError *error)
{
    if (error)
        return gst_cvbs_post_error(GST_PAD_PARENT(feed->pad), error);
    return feed->backlog ? GST_FLOW_CUSTOM_SUCCESS : feed->pulled;
}
