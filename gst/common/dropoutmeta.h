/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The dropouts in a buffer of video/x-cvbs, as a custom meta. Its field `spans` is GBytes: pairs of
 * native gint64, the first sample of a dropout and the one after its last. They are in order, and
 * count as the buffer's offset does.
 */
#pragma once

#include <gst/gst.h>

#include "core/sample.h"

#define GST_CVBS_DROPOUT_META "GstCvbsDropoutMeta"

/* Adds nothing if `count` is 0. */
void gst_cvbs_dropouts_attach(GstBuffer *buffer, const CvbsSpan *spans, size_t count);

/* The buffer's own, or NULL. */
const CvbsSpan *gst_cvbs_dropouts_find(GstBuffer *buffer, size_t *count);
