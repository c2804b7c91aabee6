/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What was measured in a frame, as a custom meta. docs/report.md lists its fields. */
#pragma once

#include <gst/gst.h>

#include "core/field.h"
#include "measure/report.h"

#define GST_CVBS_MEASUREMENTS_META "GstCvbsMeasurementsMeta"

/* The record's times are the buffer's own. Values that are NaN are left out. */
void gst_cvbs_add_measurements(GstBuffer *buffer, const CvbsRecord *record);

/* Adds to that meta what the chips send on RTCO. docs/chip-features.md lists these fields. */
void gst_cvbs_add_real_time(GstBuffer *buffer, const CvbsFrame *frame, CvbsCarrier carrier);

/* And the count of a chip's audio clock. Does nothing without the meta. */
void gst_cvbs_add_audio_clocks(GstBuffer *buffer, guint clocks);

/* False if the buffer has no such meta. */
gboolean gst_cvbs_read_measurements(GstBuffer *buffer, CvbsRecord *record);
