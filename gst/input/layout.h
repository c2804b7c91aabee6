/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a capture's samples lie in the input, and in what blocks they are read. */
#pragma once

#include "common/caps.h"

typedef struct {
    GstCvbsInfo info;
    guint64 length; /* samples, or CVBS_UNKNOWN_SIZE */
    guint64 origin; /* the offset of sample 0 */
    guint64 pitch;  /* bytes in CVBS_CAPTURE_ALIGNMENT samples, or 0 if a container hides them */
    int audio_rate; /* by which audio/x-raw counts its time; 0 for an input that counts bytes */
} GstCvbsLayout;

/* The samples to read at a time. */
guint64 gst_cvbs_layout_block(const GstCvbsLayout *layout);

/* Likewise from sample `next`, when the bytes up to offset `end` have been pushed. Plain samples go
 * on as they come. */
guint64 gst_cvbs_layout_pushed_block(const GstCvbsLayout *layout, guint64 next, guint64 end);

/* The sample to begin with, for a segment that starts at `time`. */
guint64 gst_cvbs_layout_first_sample(const GstCvbsLayout *layout, GstClockTime time);

/* How long so many bytes last by upstream's clock, or none. */
GstClockTime gst_cvbs_layout_duration(const GstCvbsLayout *layout, gsize size);

/* As those of GstCvbsReaderClass. */
GstClockTime gst_cvbs_layout_measure(const GstCvbsLayout *layout, gint64 length);
gint64 gst_cvbs_layout_locate(const GstCvbsLayout *layout, GstClockTime time);
