/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "chips/output.h"

#include <string.h>

#include "common/measuremeta.h"
#include "common/metas.h"
#include "common/vbimeta.h"

#define FIRST_SCALER_REGISTER 0x80

const CvbsRaster *gst_saa711x_raster_of(const GstStructure *caps)
{
    int height;

    if (!gst_structure_has_name(caps, "video/x-raw") ||
        !gst_structure_get_int(caps, "height", &height))
        return NULL;
    return height % (cvbs_raster_525.height / 2) == 0 ? &cvbs_raster_525 : &cvbs_raster_625;
}

void gst_saa711x_output_set_caps(GstSaa711xOutput *output, GstCaps *in, GstCaps *out)
{
    output->port.raster = gst_saa711x_raster_of(gst_caps_get_structure(in, 0));
    if (output->port.raster && (!gst_video_info_from_caps(&output->scaler.in, in) ||
                                !gst_video_info_from_caps(&output->scaler.out, out)))
        output->port.raster = NULL;
    output->scaled = gst_bt656_caps_are_scaled(out);
    gst_saa711x_output_flush(output);
}

gboolean gst_saa711x_output_set_registers(GstSaa711xOutput *output, const CvbsChip *chip,
                                          const CvbsRegisters *regs)
{
    bool retasked =
        memcmp(output->port.regs.value + FIRST_SCALER_REGISTER, regs->value + FIRST_SCALER_REGISTER,
               CVBS_CHIP_REGISTERS - FIRST_SCALER_REGISTER) != 0;

    output->port.chip = chip;
    output->port.regs = *regs;
    if (retasked)
        gst_saa711x_output_flush(output);
    return retasked;
}

void gst_saa711x_output_flush(GstSaa711xOutput *output)
{
    g_queue_clear_full(&output->ready, (GDestroyNotify)gst_mini_object_unref);
    g_clear_pointer(&output->port.unsent, g_byte_array_unref);
    output->scaler.field = 0;
}

void gst_saa711x_output_clear(GstSaa711xOutput *output)
{
    gst_saa711x_output_flush(output);
    g_clear_pointer(&output->slicer, cvbs_vbi_slicer_free);
    g_clear_pointer(&output->port.records, g_array_unref);
    *output = (GstSaa711xOutput){0};
}

static void add_captions(const GstSaa711xOutput *output, GstBuffer *frame)
{
    GstCvbsCaption captions[2];
    guint count = MIN(output->port.records->len, G_N_ELEMENTS(captions));

    for (guint i = 0; i < count; i++)
        captions[i] =
            gst_cvbs_caption_of_record(&g_array_index(output->port.records, CvbsVbiRecord, i));
    if (!gst_buffer_get_video_caption_meta(frame))
        gst_cvbs_add_captions(frame, captions, count);
}

/* The SAA7111A gives caption metas, as on a bus; the other chips give records. */
static gboolean slice(GstSaa711xOutput *output, GstBuffer *frame, GError **error)
{
    const CvbsChip *chip = output->port.chip;
    CvbsVbiSettings settings;

    if (!output->slicer) {
        output->slicer = cvbs_vbi_slicer_new();
        output->port.records = g_array_new(FALSE, FALSE, sizeof(CvbsVbiRecord));
    }
    g_array_set_size(output->port.records, 0);
    if (!cvbs_chip_slicer_read(chip, &output->port.regs, output->port.raster, &settings))
        return TRUE;

    g_autoptr(CvbsVbiLines) lines = gst_cvbs_vbi_get_lines(frame);
    if (!lines || lines->raster != output->port.raster)
        return TRUE;
    if (!cvbs_vbi_slice(output->slicer, &settings, lines, output->port.records, error))
        return FALSE;
    if (!chip->slicer_on)
        add_captions(output, frame);
    else if (output->port.records->len)
        gst_cvbs_vbi_set_records(frame, (CvbsVbiRecord *)output->port.records->data,
                                 output->port.records->len);

    g_autoptr(CvbsVbiLines) raw =
        cvbs_chip_raw_lines(chip, &output->port.regs, &settings.plan, lines);
    if (raw)
        gst_cvbs_vbi_add_lines(frame, raw);
    return TRUE;
}

gboolean gst_saa711x_output_take(GstSaa711xOutput *output, GstBuffer *frame, GError **error)
{
    GstSaa711xPort *port = &output->port;
    int fields = GST_VIDEO_INFO_IS_INTERLACED(&output->scaler.in) ? 2 : 1;
    int clocks = cvbs_registers_get(port->chip, &port->regs, "ACPF");
    g_autoptr(GstBuffer) own = gst_buffer_make_writable(frame);

    /* The registers changed while the caps were being settled; the next frame settles them anew. */
    if (output->scaled != cvbs_tasks_scale(port->chip, &port->regs))
        return TRUE;
    if (clocks && !cvbs_registers_get(port->chip, &port->regs, "SLM3"))
        gst_cvbs_add_audio_clocks(own, fields * clocks);
    if (!slice(output, own, error))
        return FALSE;
    if (output->scaled)
        return gst_saa711x_scaler_run(&output->scaler, port, own, &output->ready, error);
    gst_saa711x_port_mark_frame(port, own, fields);
    g_queue_push_tail(&output->ready, g_steal_pointer(&own));
    return TRUE;
}
