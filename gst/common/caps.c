/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/caps.h"

#include <math.h>

#include "core/sample.h"

static const char *const format_names[] = {
    [CVBS_SAMPLE_U8] = "u8",       [CVBS_SAMPLE_S8] = "s8",       [CVBS_SAMPLE_U16LE] = "u16le",
    [CVBS_SAMPLE_S16LE] = "s16le", [CVBS_SAMPLE_F32LE] = "f32le",
};

void gst_cvbs_info_set_rate(GstCvbsInfo *info, double hertz)
{
    /* gst_util_double_to_fraction gives up too early for numerators this large. */
    double least = INFINITY;
    hertz = CLAMP(hertz, CVBS_MIN_RATE, CVBS_MAX_RATE);
    for (int d = 1; hertz * d < G_MAXINT && least > 1e-6; d++) {
        double n = round(hertz * d), error = fabs(n / d - hertz);
        if (error < least) {
            least = error;
            info->rate_n = (int)n;
            info->rate_d = d;
        }
    }
}

double gst_cvbs_info_rate(const GstCvbsInfo *info)
{
    return (double)info->rate_n / info->rate_d;
}

int gst_cvbs_info_stride(const GstCvbsInfo *info)
{
    return cvbs_sample_size(info->format) * info->channels;
}

GstClockTime gst_cvbs_info_time(const GstCvbsInfo *info, guint64 samples)
{
    return gst_util_uint64_scale_round(samples, GST_SECOND * info->rate_d, info->rate_n);
}

guint64 gst_cvbs_info_samples(const GstCvbsInfo *info, GstClockTime time)
{
    return gst_util_uint64_scale_round(time, info->rate_n, GST_SECOND * info->rate_d);
}

void gst_cvbs_info_to_settings(const GstCvbsInfo *info, CvbsSettings *settings)
{
    settings->value[CVBS_SETTING_INVERTED] = info->inverted;
    settings->value[CVBS_SETTING_MEDIUM] = MAX(info->medium, CVBS_MEDIUM_BASEBAND);
    if (cvbs_setting(settings, CVBS_SETTING_STANDARD) == CVBS_STANDARD_AUTO)
        settings->value[CVBS_SETTING_STANDARD] = info->standard;
}

gboolean gst_cvbs_info_from_caps(GstCvbsInfo *info, const GstCaps *caps)
{
    const GstStructure *fields = gst_caps_get_structure(caps, 0);
    const char *format = gst_structure_get_string(fields, "format");
    const char *standard = gst_structure_get_string(fields, "standard");
    const char *medium = gst_structure_get_string(fields, "medium");
    int lines;

    *info = (GstCvbsInfo){.channels = 1, .interlaced = TRUE};
    gst_structure_get_int(fields, "channels", &info->channels);
    gst_structure_get_boolean(fields, "inverted", &info->inverted);
    gst_structure_get_boolean(fields, "widescreen", &info->widescreen);
    gst_structure_get_boolean(fields, "normalised", &info->normalised);
    gst_structure_get_boolean(fields, "snow", &info->snow);
    gst_structure_get_boolean(fields, "interlaced", &info->interlaced);
    if (gst_structure_get_int(fields, "raster", &lines))
        info->raster = lines == 625 ? &cvbs_raster_625 : &cvbs_raster_525;
    for (int i = 0; i < CVBS_STANDARD_COUNT; i++)
        if (g_strcmp0(standard, cvbs_standards[i].name) == 0)
            info->standard = i;
    if (medium && !(info->medium = cvbs_medium_from_name(medium)))
        return FALSE;
    if (!gst_structure_get_fraction(fields, "rate", &info->rate_n, &info->rate_d))
        return FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(format_names); i++) {
        if (g_strcmp0(format, format_names[i]) == 0) {
            info->format = i;
            return TRUE;
        }
    }
    return FALSE;
}

GstCaps *gst_cvbs_info_to_caps(const GstCvbsInfo *info)
{
    GstCaps *caps =
        gst_caps_new_simple("video/x-cvbs", "format", G_TYPE_STRING, format_names[info->format],
                            "rate", GST_TYPE_FRACTION, info->rate_n, info->rate_d, "channels",
                            G_TYPE_INT, info->channels, NULL);
    if (info->inverted)
        gst_caps_set_simple(caps, "inverted", G_TYPE_BOOLEAN, TRUE, NULL);
    if (cvbs_medium_is_rf(info->medium))
        gst_caps_set_simple(caps, "medium", G_TYPE_STRING, cvbs_media[info->medium].name, NULL);
    if (info->widescreen)
        gst_caps_set_simple(caps, "widescreen", G_TYPE_BOOLEAN, TRUE, NULL);
    if (info->normalised)
        gst_caps_set_simple(caps, "normalised", G_TYPE_BOOLEAN, TRUE, NULL);
    if (info->raster)
        gst_caps_set_simple(caps, "raster", G_TYPE_INT, info->raster->lines, "interlaced",
                            G_TYPE_BOOLEAN, info->interlaced, NULL);
    if (info->snow)
        gst_caps_set_simple(caps, "snow", G_TYPE_BOOLEAN, TRUE, NULL);
    if (info->standard != CVBS_STANDARD_AUTO)
        gst_caps_set_simple(caps, "standard", G_TYPE_STRING, cvbs_standard_name(info->standard),
                            NULL);
    return caps;
}
