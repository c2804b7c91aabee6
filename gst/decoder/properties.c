/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/properties.h"

#include <math.h>

#include "common/audiopad.h"
#include "common/enums.h"
#include "common/members.h"
#include "common/settings.h"

enum {
    VBI_LINES,
    QOS,
    LANGUAGE,
    FIRST_SETTING,
};

/* It follows `conceal`, since a preset sets them in this order. Both are views of one setting. */
#define AUTO_CONCEAL (FIRST_SETTING + CVBS_SETTING_COUNT)

G_STATIC_ASSERT(AUTO_CONCEAL + 1 == GST_CVBS_DEC_PROPERTY_COUNT);

static GType vbi_lines_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {GST_CVBS_VBI_LINES_BLANKING, "The blanking lines", "blanking"},
        {GST_CVBS_VBI_LINES_ALL, "All lines, for full-field data", "all"},
        {0},
    };
    return gst_cvbs_enum_type(&type, "GstCvbsVbiLines", values);
}

static gboolean comes_from_caps(CvbsSetting setting)
{
    return setting == CVBS_SETTING_INVERTED || setting == CVBS_SETTING_MEDIUM;
}

static GParamFlags flags_of(CvbsSetting setting)
{
    if (cvbs_setting_info[setting].mutability == CVBS_MUTABLE_START)
        return (GParamFlags)GST_PARAM_MUTABLE_READY;
    return (GParamFlags)(GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE);
}

void gst_cvbs_dec_properties_install(GObjectClass *object_class, guint first_id)
{
    const GParamFlags flags = GST_CVBS_PARAM_PLAYING;

    g_object_class_install_property(
        object_class, first_id + VBI_LINES,
        g_param_spec_enum("vbi-lines", "VBI lines", "Which lines go with each frame, for vbislicer",
                          vbi_lines_get_type(), GST_CVBS_VBI_LINES_BLANKING, flags));
    g_object_class_install_property(
        object_class, first_id + QOS,
        g_param_spec_boolean("qos", "Quality of service",
                             "Skip frames that would reach the sink too late", TRUE, flags));
    g_object_class_install_property(object_class, first_id + LANGUAGE, gst_cvbs_language_spec());
    for (CvbsSetting setting = 0; setting < CVBS_SETTING_COUNT; setting++)
        if (!comes_from_caps(setting))
            g_object_class_install_property(object_class, first_id + FIRST_SETTING + setting,
                                            gst_cvbs_setting_pspec(setting, flags_of(setting)));
    g_object_class_install_property(
        object_class, first_id + AUTO_CONCEAL,
        g_param_spec_boolean("auto-conceal", "Automatic concealment",
                             "In place of conceal, fill only the dropouts that RF or metadata "
                             "marks, from the lines beside them",
                             TRUE, flags));
}

void gst_cvbs_dec_properties_init(GstCvbsDecProperties *properties)
{
    *properties = (GstCvbsDecProperties){.qos = TRUE};
    cvbs_settings_init(&properties->settings);
}

void gst_cvbs_dec_properties_set(GstCvbsDecProperties *properties, guint index, const GValue *value)
{
    double *conceal = &properties->settings.value[CVBS_SETTING_CONCEAL];

    if (index == AUTO_CONCEAL)
        *conceal = g_value_get_boolean(value) ? -1 : MAX(*conceal, 0);
    else if (index == VBI_LINES)
        properties->vbi_lines = g_value_get_enum(value);
    else if (index == QOS)
        properties->qos = g_value_get_boolean(value);
    else if (index == LANGUAGE)
        properties->language = g_value_get_enum(value);
    else
        properties->settings.value[index - FIRST_SETTING] = gst_cvbs_setting_from_value(value);
    properties->changed = TRUE;
}

void gst_cvbs_dec_properties_get(const GstCvbsDecProperties *properties, guint index, GValue *value)
{
    if (index == AUTO_CONCEAL)
        g_value_set_boolean(value, properties->settings.value[CVBS_SETTING_CONCEAL] < 0);
    else if (index == VBI_LINES)
        g_value_set_enum(value, (int)properties->vbi_lines);
    else if (index == QOS)
        g_value_set_boolean(value, properties->qos);
    else if (index == LANGUAGE)
        g_value_set_enum(value, (int)properties->language);
    else
        gst_cvbs_setting_to_value(properties->settings.value[index - FIRST_SETTING], value);
}

void gst_cvbs_dec_properties_set_private(GstCvbsDecProperties *properties,
                                         const CvbsSettings *settings)
{
    for (int i = CVBS_SETTING_COUNT; i < CVBS_ALL_SETTINGS; i++) {
        double value =
            isnan(settings->value[i]) ? cvbs_setting_info[i].initial : settings->value[i];
        properties->changed |= value != properties->settings.value[i];
        properties->settings.value[i] = value;
    }
}

static void read_control(GstObject *object, const char *name, GstClockTime time, double *setting)
{
    g_autoptr(GstControlBinding) binding = gst_object_get_control_binding(object, name);
    g_autofree GValue *value = binding && !gst_control_binding_is_disabled(binding)
                                   ? gst_control_binding_get_value(binding, time)
                                   : NULL;

    if (value) {
        *setting = gst_cvbs_setting_from_value(value);
        g_value_unset(value);
    }
}

void gst_cvbs_dec_read_controls(GstElement *element, GstClockTime stream_time,
                                CvbsSettings *settings)
{
    for (CvbsSetting setting = 0; setting < CVBS_SETTING_COUNT; setting++)
        if (cvbs_setting_info[setting].mutability == CVBS_MUTABLE_FIELD)
            read_control(GST_OBJECT(element), cvbs_setting_info[setting].name, stream_time,
                         &settings->value[setting]);
}
