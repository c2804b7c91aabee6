/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/balance.h"

#include <math.h>

#include "core/settings.h"

#define CHANNELS_KEY "cvbs-balance-channels"

/* As in videobalance, 0 is a property's default and ±LIMIT is as far from it as its maximum. */
#define LIMIT 1000

static const CvbsSetting settings[] = {CVBS_SETTING_BRIGHTNESS, CVBS_SETTING_CONTRAST,
                                       CVBS_SETTING_SATURATION, CVBS_SETTING_HUE};

static const CvbsSettingInfo *setting_of(const GstColorBalanceChannel *channel)
{
    for (guint i = 0; i < G_N_ELEMENTS(settings); i++)
        if (g_ascii_strcasecmp(channel->label, cvbs_setting_info[settings[i]].name) == 0)
            return &cvbs_setting_info[settings[i]];
    return NULL;
}

static int get_value(GstColorBalance *balance, GstColorBalanceChannel *channel)
{
    const CvbsSettingInfo *info = setting_of(channel);
    double setting;

    g_return_val_if_fail(info, 0);
    g_object_get(balance, info->name, &setting, NULL);
    return MAX((int)lrint((setting - info->initial) / (info->max - info->initial) * LIMIT), -LIMIT);
}

static void set_value(GstColorBalance *balance, GstColorBalanceChannel *channel, int value)
{
    const CvbsSettingInfo *info = setting_of(channel);

    g_return_if_fail(info);
    value = CLAMP(value, -LIMIT, LIMIT);
    if (value != get_value(balance, channel))
        g_object_set(balance, info->name,
                     info->initial + (info->max - info->initial) * value / LIMIT, NULL);
}

static void announce(GstColorBalance *balance, GParamSpec *spec, GstColorBalanceChannel *channel)
{
    gst_color_balance_value_changed(balance, channel, get_value(balance, channel));
}

static void free_channels(gpointer channels)
{
    g_list_free_full(channels, g_object_unref);
}

static const GList *list_channels(GstColorBalance *balance)
{
    GST_OBJECT_LOCK(balance);
    GList *channels = g_object_get_data(G_OBJECT(balance), CHANNELS_KEY);
    if (!channels) {
        for (guint i = 0; i < G_N_ELEMENTS(settings); i++) {
            GstColorBalanceChannel *channel = g_object_new(GST_TYPE_COLOR_BALANCE_CHANNEL, NULL);
            const char *name = cvbs_setting_info[settings[i]].name;
            g_autofree char *notice = g_strconcat("notify::", name, NULL);

            channel->label = g_ascii_strup(name, -1);
            channel->min_value = -LIMIT;
            channel->max_value = LIMIT;
            g_signal_connect(balance, notice, G_CALLBACK(announce), channel);
            channels = g_list_append(channels, channel);
        }
        g_object_set_data_full(G_OBJECT(balance), CHANNELS_KEY, channels, free_channels);
    }
    GST_OBJECT_UNLOCK(balance);
    return channels;
}

static GstColorBalanceType software(GstColorBalance *balance)
{
    return GST_COLOR_BALANCE_SOFTWARE;
}

static GstColorBalanceType hardware(GstColorBalance *balance)
{
    return GST_COLOR_BALANCE_HARDWARE;
}

void gst_cvbs_software_balance_init(GstColorBalanceInterface *interface)
{
    interface->list_channels = list_channels;
    interface->set_value = set_value;
    interface->get_value = get_value;
    interface->get_balance_type = software;
}

void gst_cvbs_hardware_balance_init(GstColorBalanceInterface *interface)
{
    gst_cvbs_software_balance_init(interface);
    interface->get_balance_type = hardware;
}
