/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The buffers for an element's pictures, which it is to map with gst_video_frame_map. */
#pragma once

#include <gst/gst.h>

/* An active pool: that of the source pad's peer if it works, else a new one, or else NULL. */
GstBufferPool *gst_cvbs_pool_new(GstPad *pad, GstCaps *caps, guint frame_size);
void gst_cvbs_pool_clear(GstBufferPool **pool);
