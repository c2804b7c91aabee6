/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a reader turns a seek in time into upstream's terms. Call these without the object lock. */
#pragma once

#include "common/reader.h"

GST_DEBUG_CATEGORY_EXTERN(gst_cvbs_reader_debug);

gboolean gst_cvbs_reader_is_pulling(GstCvbsReader *self);

/* None if it is not known. */
GstClockTime gst_cvbs_reader_duration(GstCvbsReader *self);

gboolean gst_cvbs_reader_can_seek(GstCvbsReader *self);
gboolean gst_cvbs_reader_seek(GstCvbsReader *self, GstEvent *event);
