/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/tbc/record.h"

#include <math.h>

#include "vbi/content.h"

#define FIRST_DATA_ROW 5
#define DATA_ROWS 18
#define FIRST_DISC_LINE 16

static GArray *list_dropouts(const CvbsTbcRows *rows)
{
    const CvbsTbcSystem *system = rows->system;
    const CvbsLockedField *field = rows->field;
    double scale = (double)system->width / field->mark.raster->line_pixels;
    GArray *list = g_array_new(FALSE, FALSE, sizeof(CvbsTbcDropout));

    for (guint i = 0; i < field->dropouts->len; i++) {
        const CvbsDropout *span = &g_array_index(field->dropouts, CvbsDropout, i);
        CvbsTbcDropout dropout = {span->row + 1, MAX((int)(span->first * scale), 0),
                                  MIN((int)ceil(span->end * scale), system->width - 1)};

        if (span->row >= 0 && span->row < system->height && dropout.start < dropout.end)
            g_array_append_val(list, dropout);
    }
    /* The capture may end within the picture. */
    for (int i = field->timing.present_end; i < field->timing.picture_end; i++)
        g_array_append_vals(list, &(CvbsTbcDropout){i - CVBS_MARGIN_ROWS + 1, 0, system->width - 1},
                            1);
    return list;
}

static CvbsVbiLines *read_data_lines(const CvbsTbcRows *rows)
{
    const CvbsFieldMark *mark = &rows->field->mark;
    int width = mark->raster->line_pixels;
    int first = 1 + mark->parity * cvbs_vbi_field_offset(mark->raster);
    CvbsVbiLines *lines = cvbs_vbi_lines_new(mark->raster, CVBS_PIXEL_RATE, 0, width, DATA_ROWS);
    int16_t levels[CVBS_STRIDE];

    for (int row = FIRST_DATA_ROW; row < FIRST_DATA_ROW + DATA_ROWS; row++) {
        cvbs_locker_resample(rows->locker, rows->field, 0, row, (CvbsGrid){width, 0, width},
                             levels);
        memcpy(cvbs_vbi_lines_append(lines, first + row), levels, width * sizeof *levels);
    }
    return lines;
}

static void take_line(CvbsTbcData *data, const CvbsVbiRecord *record)
{
    const uint8_t *bytes = record->bytes;
    guint disc = cvbs_vbi_line_in_field(cvbs_vbi_services[record->service].raster, record->line) -
                 FIRST_DISC_LINE;

    switch (record->service) {
    case CVBS_VBI_DISC_625:
    case CVBS_VBI_DISC_525:
        if (disc < G_N_ELEMENTS(data->disc))
            data->disc[disc] = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        break;
    case CVBS_VBI_VITC_625:
    case CVBS_VBI_VITC_525:
        for (size_t i = 0; i < G_N_ELEMENTS(data->vitc); i++)
            data->vitc[i] = bytes[i];
        break;
    case CVBS_VBI_CAPTION_625:
    case CVBS_VBI_CAPTION_525:
        for (size_t i = 0; i < G_N_ELEMENTS(data->caption); i++)
            data->caption[i] = bytes[i] & 0x7f;
        break;
    case CVBS_VBI_WSS_525: /* ld-decode has the first of its fourteen bits highest */
        data->video_id = cvbs_vbi_reverse(bytes[0]) << 6 | cvbs_vbi_reverse(bytes[1]) >> 2;
        G_GNUC_FALLTHROUGH;
    case CVBS_VBI_WSS_625:
        data->aspect = cvbs_vbi_read_aspect(record)->anamorphic ? 1 : -1;
        break;
    default:
        break;
    }
}

static CvbsTbcData slice(const CvbsTbcRows *rows, CvbsVbiSlicer *slicer)
{
    g_autoptr(CvbsVbiLines) lines = read_data_lines(rows);
    g_autoptr(GArray) records = cvbs_vbi_slice_all(slicer, lines);
    CvbsTbcData data = CVBS_TBC_NO_DATA;

    for (guint i = 0; i < records->len; i++) {
        const CvbsVbiRecord *record = &g_array_index(records, CvbsVbiRecord, i);

        if (cvbs_vbi_record_is_trusted(record))
            take_line(&data, record);
    }
    return data;
}

void cvbs_tbc_describe(const CvbsTbcRows *rows, CvbsVbiSlicer *slicer, CvbsTbcRecord *record)
{
    const CvbsLockedField *field = rows->field;
    bool locked = field->timing.locked;

    record->sync_confidence = !locked ? 0 : field->timing.broken ? 50 : 100;
    record->burst = rows->phase ? 100 * field->colour.burst * field->mark.raster->burst : 0;
    record->snr = locked ? field->status.snr : 0;
    record->data = locked ? slice(rows, slicer) : CVBS_TBC_NO_DATA;
    record->dropouts = list_dropouts(rows);
}
