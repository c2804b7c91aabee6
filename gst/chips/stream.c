/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stream through saa711xctl. Only a virtual chip's video is more than passed on. */
#include "chips/private.h"
#include "common/error.h"

static GstBaseTransformClass *base_class(void)
{
    return g_type_class_peek(GST_TYPE_BASE_TRANSFORM);
}

/* A virtual chip and its registers, which may depend on the raster; or NULL. */
static const CvbsChip *get_virtual(GstSaa711xCtl *self, const CvbsRaster *raster,
                                   CvbsRegisters *regs)
{
    if (!g_atomic_int_get(&self->is_virtual))
        return NULL;

    LOCKED(self);
    if (!self->device)
        return NULL;
    cvbs_chip_device_registers_for(self->device, raster, regs);
    return cvbs_chip_device_chip(self->device);
}

static GstCaps *transform_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
                               GstCaps *filter)
{
    g_autoptr(GstCaps) other = gst_caps_is_any(caps) ? gst_caps_new_any() : gst_caps_new_empty();
    CvbsRegisters regs;

    for (guint i = 0; i < gst_caps_get_size(caps); i++) {
        const GstStructure *one = gst_caps_get_structure(caps, i);
        const CvbsRaster *raster = direction == GST_PAD_SINK ? gst_saa711x_raster_of(one) : NULL;
        const CvbsChip *chip = gst_structure_has_name(one, "video/x-raw")
                                   ? get_virtual(GST_SAA711X_CTL(base), raster, &regs)
                                   : NULL;
        if (chip && cvbs_tasks_scale(chip, &regs))
            other = gst_caps_merge_structure(
                other, gst_saa711x_scale_caps(one, direction, chip, &regs, raster));
        else
            other = gst_caps_merge(other, gst_caps_copy_nth(caps, i));
    }
    return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                  : g_steal_pointer(&other);
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, GstCaps *out)
{
    if (g_atomic_int_get(&GST_SAA711X_CTL(base)->is_virtual) && gst_bt656_caps_are_scaled(in)) {
        gst_cvbs_fail(base, CVBS_ERROR_INVALID,
                      "A virtual chip takes whole frames, and another chip has scaled these. Put "
                      "it before that one, or behind a decoder of its own");
        return FALSE;
    }
    gst_saa711x_output_set_caps(&GST_SAA711X_CTL(base)->output, in, out);
    return TRUE;
}

/* A pool for scaled pictures is of no use upstream. */
static gboolean propose_allocation(GstBaseTransform *base, GstQuery *decided, GstQuery *query)
{
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(base->srcpad);

    return gst_bt656_caps_are_scaled(caps) ||
           base_class()->propose_allocation(base, decided, query);
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *base, gboolean discont,
                                         GstBuffer *buffer)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(base);
    GstSaa711xOutput *output = &self->output;
    g_autoptr(GError) error = NULL;
    CvbsRegisters regs;
    const CvbsChip *chip =
        output->port.raster ? get_virtual(self, output->port.raster, &regs) : NULL;

    if (chip && gst_saa711x_output_set_registers(output, chip, &regs))
        gst_pad_mark_reconfigure(base->srcpad);
    GstFlowReturn flow = base_class()->submit_input_buffer(base, discont, buffer);
    if (!chip || !base->queued_buf)
        return flow;
    if (!gst_saa711x_output_take(output, g_steal_pointer(&base->queued_buf), &error))
        return gst_cvbs_post_error(self, error);

    LOCKED(self);
    if (self->device)
        cvbs_virtual_chip_see_records(cvbs_chip_device_virtual(self->device), chip,
                                      output->port.records);
    return flow;
}

static GstFlowReturn generate_output(GstBaseTransform *base, GstBuffer **buffer)
{
    *buffer = g_queue_pop_head(&GST_SAA711X_CTL(base)->output.ready);
    return *buffer ? GST_FLOW_OK : base_class()->generate_output(base, buffer);
}

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer)
{
    GstSaa711xCtl *self = GST_SAA711X_CTL(base);

    GST_OBJECT_LOCK(self);
    gst_saa711x_captions_attach(&self->captions, buffer);
    GST_OBJECT_UNLOCK(self);
    return GST_FLOW_OK;
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event)
{
    if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
        gst_saa711x_output_flush(&GST_SAA711X_CTL(base)->output);
    return base_class()->sink_event(base, event);
}

static gboolean stop(GstBaseTransform *base)
{
    gst_saa711x_output_clear(&GST_SAA711X_CTL(base)->output);
    return TRUE;
}

void gst_saa711x_stream_class_init(GstBaseTransformClass *klass)
{
    klass->transform_caps = transform_caps;
    klass->set_caps = set_caps;
    klass->propose_allocation = propose_allocation;
    klass->submit_input_buffer = submit_input_buffer;
    klass->generate_output = generate_output;
    klass->transform_ip = transform_ip;
    klass->transform_ip_on_passthrough = FALSE;
    klass->sink_event = sink_event;
    klass->stop = stop;
}
