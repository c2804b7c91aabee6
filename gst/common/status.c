/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/status.h"

#include <math.h>

#include "common/enums.h"

static void set_measurement(GstStructure *fields, const char *name, double value)
{
    if (!isnan(value))
        gst_structure_set(fields, name, G_TYPE_DOUBLE, value, NULL);
}

static GstStructure *describe(const CvbsStatus *status)
{
    // clang-format off
    GstStructure *fields = gst_structure_new("cvbs-status",
        "locked", G_TYPE_BOOLEAN, status->locked,
        "standard", gst_cvbs_standard_get_type(), status->standard,
        "interlaced", G_TYPE_BOOLEAN, status->interlaced,
        "colour", G_TYPE_BOOLEAN, status->colour,
        "tape", G_TYPE_BOOLEAN, status->tape,
        "macrovision", gst_cvbs_macrovision_get_type(), status->macrovision,
        "clipping", G_TYPE_BOOLEAN, status->clipping, NULL);
    // clang-format on
    set_measurement(fields, "line-rate", status->line_rate);
    set_measurement(fields, "snr", status->snr);
    set_measurement(fields, "range", status->range);
    return fields;
}

gboolean gst_cvbs_status_changed(const CvbsStatus *posted, const CvbsStatus *now)
{
    return posted->locked != now->locked || posted->standard != now->standard ||
           posted->interlaced != now->interlaced || posted->colour != now->colour ||
           posted->tape != now->tape || posted->macrovision != now->macrovision ||
           posted->clipping != now->clipping || fabs(posted->line_rate - now->line_rate) > 80 ||
           fabs(posted->snr - now->snr) > 3 || fabs(posted->range - now->range) > 0.1;
}

void gst_cvbs_status_post(GstElement *element, const CvbsStatus *status, GstClockTime time)
{
    GstStructure *fields = describe(status);

    if (GST_CLOCK_TIME_IS_VALID(time))
        gst_structure_set(fields, "timestamp", G_TYPE_UINT64, time, NULL);
    gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
}
