/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vbi/slicer.h"

#include "vbi/packets.h"
#include "vbi/protect.h"
#include "vbi/pulses.h"

enum {
    PATIENCE = 8, /* frames for which a service is still expected on a line that has lost it */
};

typedef struct {
    CvbsVbiService service;
    int patience;
} Habit;

struct CvbsVbiSlicer {
    CvbsVbiWave *wave;
    CvbsVbiPacketReader *readers[CVBS_VBI_SERVICE_COUNT];
    Habit habits[CVBS_VBI_LAST_LINE + 1];
};

CvbsVbiSlicer *cvbs_vbi_slicer_new(void)
{
    CvbsVbiSlicer *slicer = g_new0(CvbsVbiSlicer, 1);

    slicer->wave = cvbs_vbi_wave_new();
    for (int i = 0; i < CVBS_VBI_SERVICE_COUNT; i++) {
        if (cvbs_vbi_services[i].framing)
            slicer->readers[i] = cvbs_vbi_packet_reader_new();
    }
    return slicer;
}

void cvbs_vbi_slicer_free(CvbsVbiSlicer *slicer)
{
    for (int i = 0; i < CVBS_VBI_SERVICE_COUNT; i++)
        cvbs_vbi_packet_reader_free(slicer->readers[i]);
    cvbs_vbi_wave_free(slicer->wave);
    g_free(slicer);
}

static bool check_geometry(double rate, double start, int width, GError **error)
{
    if (rate >= CVBS_VBI_MIN_RATE && rate <= CVBS_VBI_MAX_RATE && start >= -64e-6 &&
        start <= 64e-6 && width >= 1 && width <= CVBS_VBI_MAX_WIDTH)
        return true;
    g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                "Lines of %d samples at %g MS/s from %g us cannot be sliced: use up to %d samples "
                "at %g to %g MS/s that start within a line of 0H",
                width, rate / 1e6, start * 1e6, CVBS_VBI_MAX_WIDTH, CVBS_VBI_MIN_RATE / 1e6,
                CVBS_VBI_MAX_RATE / 1e6);
    return false;
}

static bool is_searched(CvbsVbiService service, const CvbsRaster *raster, int line)
{
    const CvbsVbiServiceInfo *info = &cvbs_vbi_services[service];
    int in_field = cvbs_vbi_line_in_field(raster, line);

    return info->raster == raster && in_field >= info->lines[0] && in_field <= info->lines[1] &&
           !(info->first_field_only && in_field != line);
}

static bool read_service(CvbsVbiSlicer *slicer, const CvbsVbiSettings *settings,
                         CvbsVbiService service, int line, CvbsVbiRecord *record)
{
    const Habit *habit = &slicer->habits[line];

    *record = cvbs_vbi_record(service, line, NULL);
    if (cvbs_vbi_services[service].programmable && settings->framing != CVBS_VBI_USUAL_FRAMING)
        record->framing = settings->framing;
    if (slicer->readers[service])
        return cvbs_vbi_read_packet(slicer->readers[service], slicer->wave, record);
    return cvbs_vbi_read_pulses(slicer->wave, habit->service == service && habit->patience > 0,
                                record);
}

static bool read_line(CvbsVbiSlicer *slicer, const CvbsVbiSettings *settings,
                      const CvbsRaster *raster, int line, CvbsVbiRecord *record)
{
    CvbsVbiService planned = settings->plan.services[line];
    CvbsVbiService last = slicer->habits[line].service;

    if (planned != CVBS_VBI_AUTO)
        return cvbs_vbi_services[planned].raster == raster &&
               read_service(slicer, settings, planned, line, record);
    if (is_searched(last, raster, line) && read_service(slicer, settings, last, line, record))
        return true;
    for (CvbsVbiService service = 0; service < CVBS_VBI_SERVICE_COUNT; service++) {
        if (service != last && is_searched(service, raster, line) &&
            read_service(slicer, settings, service, line, record))
            return true;
    }
    return false;
}

static void read_lines(CvbsVbiSlicer *slicer, const CvbsVbiSettings *settings,
                       const CvbsVbiLines *lines, const bool *taken, GArray *records)
{
    for (int i = 0; i < lines->count; i++) {
        int line = lines->numbers[i];
        CvbsVbiRecord record;
        if (line < 1 || line > lines->raster->lines || taken[line])
            continue;
        if (cvbs_vbi_wave_load(slicer->wave, lines, i) &&
            read_line(slicer, settings, lines->raster, line, &record))
            g_array_append_val(records, record);
    }
}

static bool readers_improved(CvbsVbiSlicer *slicer)
{
    bool improved = false;

    for (int i = 0; i < CVBS_VBI_SERVICE_COUNT; i++)
        improved |= slicer->readers[i] && cvbs_vbi_packet_reader_improved(slicer->readers[i]);
    return improved;
}

static void form_habits(CvbsVbiSlicer *slicer, const GArray *records)
{
    for (int line = 0; line <= CVBS_VBI_LAST_LINE; line++)
        slicer->habits[line].patience -= slicer->habits[line].patience > 0;
    for (guint i = 0; i < records->len; i++) {
        const CvbsVbiRecord *record = &g_array_index(records, CvbsVbiRecord, i);
        if (cvbs_vbi_record_is_trusted(record))
            slicer->habits[record->line] = (Habit){record->service, PATIENCE};
    }
}

/* Keeps the given records that the plan allows, one to a line. */
static void check_given(const CvbsVbiSettings *settings, GArray *records, bool *taken)
{
    guint kept = 0;

    for (guint i = 0; i < records->len; i++) {
        CvbsVbiRecord record = g_array_index(records, CvbsVbiRecord, i);
        CvbsVbiService planned = settings->plan.services[record.line];
        if (taken[record.line] || (planned != CVBS_VBI_AUTO && planned != record.service))
            continue;
        taken[record.line] = true;
        cvbs_vbi_protect_hard(&record);
        g_array_index(records, CvbsVbiRecord, kept++) = record;
    }
    g_array_set_size(records, kept);
}

bool cvbs_vbi_slice(CvbsVbiSlicer *slicer, const CvbsVbiSettings *settings,
                    const CvbsVbiLines *lines, GArray *records, GError **error)
{
    bool taken[CVBS_VBI_LAST_LINE + 1] = {false};

    if (lines && !check_geometry(lines->rate, lines->start, lines->width, error))
        return false;
    check_given(settings, records, taken);
    if (lines) {
        guint given = records->len;
        read_lines(slicer, settings, lines, taken, records);
        /* So the first lines of a capture gain from what the later ones taught. */
        if (readers_improved(slicer)) {
            g_array_set_size(records, given);
            read_lines(slicer, settings, lines, taken, records);
            readers_improved(slicer);
        }
    }
    form_habits(slicer, records);
    g_array_sort(records, cvbs_vbi_record_compare);
    return true;
}

GArray *cvbs_vbi_slice_all(CvbsVbiSlicer *slicer, const CvbsVbiLines *lines)
{
    CvbsVbiSettings settings = {.framing = CVBS_VBI_USUAL_FRAMING};
    GArray *records = g_array_new(FALSE, FALSE, sizeof(CvbsVbiRecord));

    cvbs_vbi_plan_parse(&settings.plan, NULL, NULL);
    cvbs_vbi_slice(slicer, &settings, lines, records, NULL);
    return records;
}
