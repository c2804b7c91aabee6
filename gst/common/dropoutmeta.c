/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/dropoutmeta.h"

void gst_cvbs_dropouts_attach(GstBuffer *buffer, const CvbsSpan *spans, size_t count)
{
    if (count == 0)
        return;

    g_autoptr(GBytes) bytes = g_bytes_new(spans, count * sizeof *spans);
    GstCustomMeta *meta = gst_buffer_add_custom_meta(buffer, GST_CVBS_DROPOUT_META);
    gst_structure_set(gst_custom_meta_get_structure(meta), "spans", G_TYPE_BYTES, bytes, NULL);
}

const CvbsSpan *gst_cvbs_dropouts_find(GstBuffer *buffer, size_t *count)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, GST_CVBS_DROPOUT_META);
    const GValue *value =
        meta ? gst_structure_get_value(gst_custom_meta_get_structure(meta), "spans") : NULL;
    GBytes *bytes = value && G_VALUE_HOLDS(value, G_TYPE_BYTES) ? g_value_get_boxed(value) : NULL;

    /* A piece that was cut from a buffer has its metas, but no offset. */
    if (!bytes || !GST_BUFFER_OFFSET_IS_VALID(buffer)) {
        *count = 0;
        return NULL;
    }
    *count = g_bytes_get_size(bytes) / sizeof(CvbsSpan);
    return g_bytes_get_data(bytes, NULL);
}
