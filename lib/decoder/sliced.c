/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/sliced.h"

/* The slicer's numbers are the chips', among which are kinds of line that hold no data. */
static const CvbsVbiService services[] = {
    [CVBS_SERVICE_TELETEXT_625] = CVBS_VBI_TELETEXT_625,
    [CVBS_SERVICE_TELETEXT_525] = CVBS_VBI_TELETEXT_525,
    [CVBS_SERVICE_CAPTION_625] = CVBS_VBI_CAPTION_625,
    [CVBS_SERVICE_CAPTION_525] = CVBS_VBI_CAPTION_525,
    [CVBS_SERVICE_VITC_625] = CVBS_VBI_VITC_625,
    [CVBS_SERVICE_VITC_525] = CVBS_VBI_VITC_525,
    [CVBS_SERVICE_WSS_625] = CVBS_VBI_WSS_625,
    [CVBS_SERVICE_WSS_525] = CVBS_VBI_WSS_525,
    [CVBS_SERVICE_VPS] = CVBS_VBI_VPS,
    [CVBS_SERVICE_NABTS] = CVBS_VBI_NABTS,
    [CVBS_SERVICE_MOJI] = CVBS_VBI_MOJI,
    [CVBS_SERVICE_DISC_625] = CVBS_VBI_DISC_625,
    [CVBS_SERVICE_DISC_525] = CVBS_VBI_DISC_525,
};

static void append(GArray *lines, const CvbsVbiRecord *record)
{
    for (CvbsService service = 0; service < G_N_ELEMENTS(services); service++) {
        if (services[service] != record->service)
            continue;
        CvbsSlicedLine line = {
            .service = service,
            .line = record->line,
            .field = record->field,
            .bytes = record->bytes,
            .size = cvbs_vbi_size(record->service),
            .trusted = cvbs_vbi_record_is_trusted(record),
        };
        g_array_append_val(lines, line);
    }
}

void cvbs_sliced_fill(CvbsSliced *sliced, const CvbsVbiLines *lines)
{
    if (!sliced->slicer)
        sliced->slicer = cvbs_vbi_slicer_new();
    sliced->records = cvbs_vbi_slice_all(sliced->slicer, lines);
    sliced->lines = g_array_new(FALSE, FALSE, sizeof(CvbsSlicedLine));
    for (guint i = 0; i < sliced->records->len; i++)
        append(sliced->lines, &g_array_index(sliced->records, CvbsVbiRecord, i));
}

void cvbs_sliced_reset(CvbsSliced *sliced)
{
    g_clear_pointer(&sliced->lines, g_array_unref);
    g_clear_pointer(&sliced->records, g_array_unref);
}

void cvbs_sliced_clear(CvbsSliced *sliced)
{
    cvbs_sliced_reset(sliced);
    g_clear_pointer(&sliced->slicer, cvbs_vbi_slicer_free);
}
