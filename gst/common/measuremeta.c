/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/measuremeta.h"

#include <math.h>

#include "common/enums.h"

void gst_cvbs_add_measurements(GstBuffer *buffer, const CvbsRecord *record)
{
    GstStructure *fields = gst_custom_meta_get_structure(
        gst_buffer_add_custom_meta(buffer, GST_CVBS_MEASUREMENTS_META));

    gst_structure_set(fields, "standard", gst_cvbs_standard_get_type(), record->standard, NULL);
    for (const CvbsState *state = cvbs_states; state < cvbs_states + CVBS_STATE_COUNT; state++)
        gst_structure_set(fields, state->name, G_TYPE_BOOLEAN, cvbs_state_get(record, state), NULL);
    for (const CvbsQuantity *q = cvbs_quantities; q < cvbs_quantities + CVBS_QUANTITY_COUNT; q++) {
        double value = cvbs_quantity_get(&record->measured, q);
        if (!isnan(value))
            gst_structure_set(fields, q->name, G_TYPE_DOUBLE, value, NULL);
    }
}

/* The SAA7111A's figure 20. Its line PLL runs at half the pixel rate. */
void gst_cvbs_add_real_time(GstBuffer *buffer, const CvbsFrame *frame, CvbsCarrier carrier)
{
    const double crystal = 24.576e6;
    const CvbsRaster *raster = frame->lines == 625 ? &cvbs_raster_625 : &cvbs_raster_525;
    double line_pll = frame->status.line_rate * raster->line_pixels / 2;
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, GST_CVBS_MEASUREMENTS_META);

    // clang-format off
    gst_structure_set(gst_custom_meta_get_structure(meta),
        "line-increment", G_TYPE_UINT, (guint)lround(line_pll / crystal * (1 << 20)),
        "subcarrier-increment", G_TYPE_UINT, (carrier.step + 128) >> 8,
        "pal-switch", G_TYPE_BOOLEAN, carrier.v_sign < 0, NULL);
    // clang-format on
}

void gst_cvbs_add_audio_clocks(GstBuffer *buffer, guint clocks)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, GST_CVBS_MEASUREMENTS_META);

    if (meta)
        gst_structure_set(gst_custom_meta_get_structure(meta), "audio-clocks", G_TYPE_UINT, clocks,
                          NULL);
}

gboolean gst_cvbs_read_measurements(GstBuffer *buffer, CvbsRecord *record)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, GST_CVBS_MEASUREMENTS_META);
    int standard = CVBS_STANDARD_AUTO;

    if (!meta)
        return FALSE;

    const GstStructure *fields = gst_custom_meta_get_structure(meta);
    gst_structure_get_enum(fields, "standard", gst_cvbs_standard_get_type(), &standard);
    record->standard = standard;
    for (const CvbsState *state = cvbs_states; state < cvbs_states + CVBS_STATE_COUNT; state++) {
        gboolean value = FALSE;
        gst_structure_get_boolean(fields, state->name, &value);
        G_STRUCT_MEMBER(bool, record, state->offset) = value;
    }
    for (const CvbsQuantity *q = cvbs_quantities; q < cvbs_quantities + CVBS_QUANTITY_COUNT; q++) {
        double value = NAN;
        gst_structure_get_double(fields, q->name, &value);
        cvbs_quantity_set(&record->measured, q, value);
    }
    return TRUE;
}
