/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-saa711xctl
 * @title: saa711xctl
 *
 * Programs a Philips SAA711x video decoder over I2C on going to READY, and from then on writes
 * each property that changes and posts `cvbs-status` messages. Any stream passes through; none is
 * needed. With `device=virtual` the registers steer a cvbsdec in the same pipeline, and video
 * that passes through is sliced and scaled as they say.
 *
 * The action signal `read-field` gives a field by its data sheet name, or G_MININT after a
 * warning. `dump` gives all registers with their meaning, or NULL.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 v4l2src ! saa711xctl device=/dev/i2c-1 address=0x25 pin=AI12 ! autovideosink
 * ]|
 *
 * Since: 1.0
 */
#include "chips/saa711xctl.h"

#include <errno.h>
#include <stdio.h>

#include "chips/private.h"
#include "common/balance.h"

GST_DEBUG_CATEGORY_STATIC(gst_saa711x_ctl_debug);
#define GST_CAT_DEFAULT gst_saa711x_ctl_debug

static void balance_init(GstColorBalanceInterface *interface);

G_DEFINE_TYPE_WITH_CODE(GstSaa711xCtl, gst_saa711x_ctl, GST_TYPE_BASE_TRANSFORM,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_PRESET, gst_cvbs_preset_init);
                        G_IMPLEMENT_INTERFACE(GST_TYPE_COLOR_BALANCE, balance_init))
GST_ELEMENT_REGISTER_DEFINE(saa711xctl, "saa711xctl", GST_RANK_NONE, GST_TYPE_SAA711X_CTL)

static void refuse(GstSaa711xCtl *self, const GError *error)
{
    if (error->code == CVBS_ERROR_IO)
        GST_ELEMENT_ERROR(self, RESOURCE, FAILED, ("%s.", error->message), (NULL));
    else
        GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("%s.", error->message), (NULL));
}

static gboolean apply(GstSaa711xCtl *self, GError **error)
{
    if (!gst_saa711x_properties_read_tasks(&self->properties, error) ||
        !cvbs_chip_device_apply(self->device, &self->properties.request, error))
        return FALSE;
    gst_saa711x_steer(self);
    return TRUE;
}

/* Writes in place and not by a rename, since the location may be /dev/stdout. */
static gboolean save(GstSaa711xCtl *self, GError **error)
{
    const char *location = self->properties.save_location;
    if (!location)
        return TRUE;

    g_autofree char *text = cvbs_chip_device_dump(self->device, error);
    if (!text)
        return FALSE;
    FILE *file = fopen(location, "we");
    gboolean written = file && fputs(text, file) >= 0;
    if (file && fclose(file) == 0 && written)
        return TRUE;
    g_set_error(error, CVBS_ERROR, CVBS_ERROR_IO, "Cannot write %s: %s", location,
                g_strerror(errno));
    return FALSE;
}

static gboolean open_chip(GstSaa711xCtl *self, GError **error)
{
    LOCKED(self);
    gboolean is_virtual = g_strcmp0(self->properties.target.path, CVBS_CHIP_VIRTUAL) == 0;

    self->device = cvbs_chip_device_open(&self->properties.target, error);
    if (!self->device || !apply(self, error) || !save(self, error) ||
        (is_virtual && !gst_saa711x_start_virtual(self, error))) {
        g_clear_pointer(&self->device, cvbs_chip_device_close);
        return FALSE;
    }

    GST_INFO_OBJECT(self, "programmed the %s", cvbs_chip_device_chip(self->device)->name);
    gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self),
                                       is_virtual || !gst_saa711x_reads_captions(self));
    self->posted = FALSE;
    g_atomic_int_set(&self->is_virtual, is_virtual);
    if (!is_virtual)
        gst_saa711x_start_polling(self);
    return TRUE;
}

/* The chip is left as it is, so that it goes on working for others. */
static gboolean close_chip(GstSaa711xCtl *self, GError **error)
{
    gst_saa711x_stop_polling(self);

    LOCKED(self);
    gboolean saved = save(self, error);
    gst_saa711x_stop_virtual(self);
    g_clear_pointer(&self->device, cvbs_chip_device_close);
    return saved;
}

static void set_streaming(GstSaa711xCtl *self, gboolean streaming)
{
    GST_OBJECT_LOCK(self);
    self->streaming = streaming;
    gst_saa711x_captions_clear(&self->captions);
    GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(element);
    g_autoptr(GError) error = NULL;

    if (transition == GST_STATE_CHANGE_NULL_TO_READY && !gst_cvbs_preset_check(element))
        return GST_STATE_CHANGE_FAILURE;
    if (transition == GST_STATE_CHANGE_NULL_TO_READY && !open_chip(self, &error)) {
        refuse(self, error);
        return GST_STATE_CHANGE_FAILURE;
    }
    if (transition == GST_STATE_CHANGE_READY_TO_NULL && !close_chip(self, &error))
        GST_ELEMENT_WARNING(self, RESOURCE, WRITE, ("%s.", error->message), (NULL));
    set_streaming(self, GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
    return GST_ELEMENT_CLASS(gst_saa711x_ctl_parent_class)->change_state(element, transition);
}

/* A value that the open chip refuses is not kept. */
static gboolean change_property(GstSaa711xCtl *self, guint id, const GValue *value, GError **error)
{
    LOCKED(self);
    CvbsChipRequest *request = &self->properties.request;
    int control = (int)id - PROP_FIRST_CONTROL;
    double asked = control >= 0 ? request->value[control] : 0;
    bool clamped = control >= 0 && request->clamp[control];
    g_auto(GValue) before = G_VALUE_INIT;

    gst_saa711x_properties_get(&self->properties, NULL, id,
                               g_value_init(&before, G_VALUE_TYPE(value)));
    gst_saa711x_properties_set(&self->properties, id, value);
    if (control >= 0)
        request->clamp[control] = self->sliding;
    if (!self->device || id < PROP_PIN || apply(self, error))
        return TRUE;

    if (control >= 0) {
        request->value[control] = asked;
        request->clamp[control] = clamped;
    } else {
        gst_saa711x_properties_set(&self->properties, id, &before);
    }
    return FALSE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(object);
    g_autoptr(GError) error = NULL;

    if (id == GST_CVBS_PROP_PRESET)
        gst_cvbs_preset_set(object, value);
    else if (!change_property(self, id, value, &error))
        refuse(self, error);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(object);
    LOCKED(self);

    if (id == GST_CVBS_PROP_PRESET)
        gst_cvbs_preset_get(object, value);
    else
        gst_saa711x_properties_get(&self->properties, self->device, id, value);
}

/* A slider has one range for all chips, so past the end of a chip's it just stops. */
static void slide(GstColorBalance *balance, GstColorBalanceChannel *channel, int value)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(balance);
    GstColorBalanceInterface plain;
    LOCKED(self);

    gst_cvbs_hardware_balance_init(&plain);
    self->sliding = TRUE;
    plain.set_value(balance, channel, value);
    self->sliding = FALSE;
}

static void balance_init(GstColorBalanceInterface *interface)
{
    gst_cvbs_hardware_balance_init(interface);
    interface->set_value = slide;
}

static gboolean check_open(GstSaa711xCtl *self, GError **error)
{
    if (!self->device)
        g_set_error_literal(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                            "The chip can be read only from the READY state on");
    return self->device != NULL;
}

static int read_field(GstSaa711xCtl *self, const char *name)
{
    g_autoptr(GError) error = NULL;
    int value = G_MININT;

    g_rec_mutex_lock(&self->lock);
    if (check_open(self, &error))
        cvbs_chip_device_read_field(self->device, name ? name : "", &value, &error);
    g_rec_mutex_unlock(&self->lock);
    if (error)
        GST_ELEMENT_WARNING(self, RESOURCE, READ, ("%s.", error->message), (NULL));
    return value;
}

static char *dump(GstSaa711xCtl *self)
{
    g_autoptr(GError) error = NULL;

    g_rec_mutex_lock(&self->lock);
    char *text = check_open(self, &error) ? cvbs_chip_device_dump(self->device, &error) : NULL;
    g_rec_mutex_unlock(&self->lock);
    if (error)
        GST_ELEMENT_WARNING(self, RESOURCE, READ, ("%s.", error->message), (NULL));
    return text;
}

static void finalize(GObject *object)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(object);

    gst_saa711x_properties_clear(&self->properties);
    gst_saa711x_captions_clear(&self->captions);
    g_rec_mutex_clear(&self->lock);
    G_OBJECT_CLASS(gst_saa711x_ctl_parent_class)->finalize(object);
}

static void gst_saa711x_ctl_init(GstSaa711xCtl *self)
{
    g_rec_mutex_init(&self->lock);
    cvbs_chip_request_init(&self->properties.request);
    gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}

static void gst_saa711x_ctl_class_init(GstSaa711xCtlClass *klass)
{
    static GstStaticPadTemplate sink =
        GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
    static GstStaticPadTemplate source =
        GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_saa711x_ctl_debug, "saa711xctl", 0, "SAA711x control");
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->finalize = finalize;
    gst_saa711x_properties_install(object_class);
    g_signal_new_class_handler("read-field", GST_TYPE_SAA711X_CTL,
                               G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK(read_field), NULL,
                               NULL, NULL, G_TYPE_INT, 1, G_TYPE_STRING);
    g_signal_new_class_handler("dump", GST_TYPE_SAA711X_CTL, G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
                               G_CALLBACK(dump), NULL, NULL, NULL, G_TYPE_STRING, 0);

    element_class->change_state = change_state;
    gst_element_class_add_static_pad_template(element_class, &sink);
    gst_element_class_add_static_pad_template(element_class, &source);
    gst_element_class_set_static_metadata(
        element_class, "SAA711x control", "Generic/Hardware",
        "Programs a Philips SAA711x video decoder over I2C, and passes any stream through",
        "The gst-cvbs project");

    gst_saa711x_stream_class_init(GST_BASE_TRANSFORM_CLASS(klass));
}
