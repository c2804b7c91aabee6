/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/settings.h"

#include "common/enums.h"
#include "core/settings.h"

static const struct {
    GType type;
    GType (*enum_type)(void);
    const char *nick, *blurb;
} properties[CVBS_SETTING_COUNT] = {
    [CVBS_SETTING_INPUT] = {G_TYPE_ENUM, gst_cvbs_input_get_type, "Input",
                            "What the channels carry"},
    [CVBS_SETTING_CHANNEL] = {G_TYPE_UINT, NULL, "Channel",
                              "The first channel in use, counting from 0"},
    [CVBS_SETTING_THREADS] = {G_TYPE_UINT, NULL, "Threads",
                              "How many threads decode (0 = one for each core)"},
    [CVBS_SETTING_STANDARD] = {G_TYPE_ENUM, gst_cvbs_standard_get_type, "Standard",
                               "The raster and colour standard"},
    [CVBS_SETTING_COMB] = {G_TYPE_ENUM, gst_cvbs_comb_get_type, "Comb",
                           "How luma and chroma of PAL and NTSC are separated"},
    [CVBS_SETTING_TIME_BASE] = {G_TYPE_ENUM, gst_cvbs_time_base_get_type, "Time base",
                                "How closely lines follow their own sync pulses"},
    [CVBS_SETTING_GEOMETRY] = {G_TYPE_ENUM, gst_cvbs_geometry_get_type, "Geometry",
                               "Which part of the raster is given, and the shape of its pixels"},
    [CVBS_SETTING_COLOUR_KILLER] = {G_TYPE_ENUM, gst_cvbs_colour_killer_get_type, "Colour killer",
                                    "When the picture is made grey"},
    [CVBS_SETTING_LOW_LATENCY] =
        {G_TYPE_BOOLEAN, NULL, "Low latency",
         "Finish each frame before taking more samples, as is always done for a live source"},
    [CVBS_SETTING_BRIGHTNESS] = {G_TYPE_DOUBLE, NULL, "Brightness",
                                 "Added to luma, as a share of black to white"},
    [CVBS_SETTING_CONTRAST] = {G_TYPE_DOUBLE, NULL, "Contrast",
                               "Gain of luma; below 0 the picture is a negative"},
    [CVBS_SETTING_SATURATION] = {G_TYPE_DOUBLE, NULL, "Saturation",
                                 "Gain of chroma; below 0 colours become their complements"},
    [CVBS_SETTING_HUE] = {G_TYPE_DOUBLE, NULL, "Hue",
                          "Degrees by which colours turn, anticlockwise on a vectorscope"},
    [CVBS_SETTING_SHARPNESS] =
        {G_TYPE_DOUBLE, NULL, "Sharpness",
         "Share of fine luma detail that is added (1 doubles it, -1 removes it)"},
    [CVBS_SETTING_CORING] =
        {G_TYPE_DOUBLE, NULL, "Coring",
         "IRE of detail that sharpness leaves alone, so that noise is not sharpened"},
    [CVBS_SETTING_CHROMA_BANDWIDTH] =
        {G_TYPE_DOUBLE, NULL, "Chroma bandwidth",
         "Hz at which a further chroma filter is 3 dB down, at least 100000 (0 = no filter)"},
    [CVBS_SETTING_LUMA_DELAY] =
        {G_TYPE_DOUBLE, NULL, "Luma delay",
         "Pixels of 74 ns, fractions included, by which luma moves right against chroma"},
    [CVBS_SETTING_SETUP] =
        {G_TYPE_DOUBLE, NULL, "Setup",
         "IRE by which black lies above blanking (below 0 = as the standard says)"},
    [CVBS_SETTING_AUTO_GAIN] = {G_TYPE_BOOLEAN, NULL, "Automatic gain",
                                "Scale the signal by the height of its sync"},
    [CVBS_SETTING_GAIN] = {G_TYPE_DOUBLE, NULL, "Gain",
                           "dB without auto-gain; at 0, sync tip to white is the ADC's full scale"},
    [CVBS_SETTING_WHITE_PEAK] = {G_TYPE_BOOLEAN, NULL, "White peak",
                                 "Lower the automatic gain when white would clip"},
    [CVBS_SETTING_AUTO_CHROMA_GAIN] = {G_TYPE_BOOLEAN, NULL, "Automatic chroma gain",
                                       "Scale chroma by the size of the burst"},
    [CVBS_SETTING_CHROMA_GAIN] = {G_TYPE_DOUBLE, NULL, "Chroma gain",
                                  "dB above the gain of luma, without auto-chroma-gain"},
    [CVBS_SETTING_SCAN] = {G_TYPE_ENUM, gst_cvbs_scan_get_type, "Scan",
                           "Whether a frame is two fields or one"},
    [CVBS_SETTING_NOISE_REDUCTION] = {G_TYPE_DOUBLE, NULL, "Noise reduction",
                                      "How strongly noise is removed, along the motion (0 = not at "
                                      "all, 1 = as suits the noise that is measured)"},
    [CVBS_SETTING_CONCEAL] =
        {G_TYPE_BOOLEAN, NULL, "Conceal",
         "Find dropouts, and fill them along the motion; setting this turns auto-conceal off"},
    [CVBS_SETTING_DEGHOST] = {G_TYPE_BOOLEAN, NULL, "Deghost",
                              "Cancel echoes from 2 us before the signal to 20 us after it"},
};

GParamSpec *gst_cvbs_setting_pspec(CvbsSetting setting, GParamFlags flags)
{
    const CvbsSettingInfo *info = &cvbs_setting_info[setting];
    const char *nick = properties[setting].nick, *blurb = properties[setting].blurb;

    flags |= G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
    switch (properties[setting].type) {
    case G_TYPE_ENUM:
        return g_param_spec_enum(info->name, nick, blurb, properties[setting].enum_type(),
                                 (int)info->initial, flags);
    case G_TYPE_UINT:
        return g_param_spec_uint(info->name, nick, blurb, (guint)info->min, (guint)info->max,
                                 (guint)info->initial, flags);
    case G_TYPE_BOOLEAN:
        return g_param_spec_boolean(info->name, nick, blurb, info->initial > 0, flags);
    default:
        return g_param_spec_double(info->name, nick, blurb, info->min, info->max, info->initial,
                                   flags);
    }
}

double gst_cvbs_setting_from_value(const GValue *value)
{
    if (G_VALUE_HOLDS_ENUM(value))
        return g_value_get_enum(value);
    if (G_VALUE_HOLDS_UINT(value))
        return g_value_get_uint(value);
    if (G_VALUE_HOLDS_BOOLEAN(value))
        return g_value_get_boolean(value);
    return g_value_get_double(value);
}

void gst_cvbs_setting_to_value(double setting, GValue *value)
{
    if (G_VALUE_HOLDS_ENUM(value))
        g_value_set_enum(value, (int)setting);
    else if (G_VALUE_HOLDS_UINT(value))
        g_value_set_uint(value, (guint)setting);
    else if (G_VALUE_HOLDS_BOOLEAN(value))
        g_value_set_boolean(value, setting > 0);
    else
        g_value_set_double(value, setting);
}
