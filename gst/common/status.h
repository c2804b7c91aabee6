/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element message `cvbs-status`, which cvbsdec and saa711xctl both post. */
#pragma once

#include <cvbs/decoder.h>
#include <gst/gst.h>

/* Whether a state differs, or a measurement has moved by more than it jitters. */
gboolean gst_cvbs_status_changed(const CvbsStatus *posted, const CvbsStatus *now);

/* Leaves out measurements that are NaN. `time` is a buffer's, or none. Call without the object
 * lock. */
void gst_cvbs_status_post(GstElement *element, const CvbsStatus *status, GstClockTime time);
