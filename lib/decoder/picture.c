/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/picture.h"

#include <math.h>
#include <string.h>

#include "core/quantities.h"
#include "decoder/datarows.h"
#include "restore/passes.h"

static bool is_damaged(const CvbsPair *pair)
{
    const CvbsLockedField *second = pair->fields[1]->locked;
    bool damaged = pair->made_up || (second->mark.parity == 1 && fabs(second->mark.slip) > 0.1);

    for (int i = 0; i < 2; i++) {
        const CvbsLockedField *field = pair->fields[i]->locked;
        damaged |= !field->timing.locked || field->timing.broken || !field->mark.regular;
    }
    return damaged;
}

static int field_count(const CvbsPair *pair)
{
    return pair->interlaced && pair->part == CVBS_FRAME_WHOLE ? 2 : 1;
}

/* Square pixels are made on output, from the same window as BT.601's. */
static int width_of(const CvbsPair *pair)
{
    return pair->geometry == CVBS_GEOMETRY_SQUARE ? pair->raster->square_width : pair->window.width;
}

static bool is_bottom_first(const CvbsPair *pair)
{
    return cvbs_is_bottom_first(pair->raster, pair->geometry);
}

static int field_height(const CvbsPair *pair)
{
    return pair->window.rows - is_bottom_first(pair);
}

static int whole_height(const CvbsPair *pair)
{
    int fields = pair->interlaced ? 2 : 1;
    return MIN(fields * field_height(pair), fields * pair->raster->lines / 2);
}

/* In lines after row 0 of the pair's first field. A second field's row 0 is half a line late. */
static double start_of(const CvbsPair *pair)
{
    const CvbsFieldMark *mark = &pair->fields[0]->locked->mark;
    double start = -mark->parity * ceil(mark->lines);
    bool is_second = pair->interlaced ? pair->part == CVBS_FRAME_BOTTOM_FIELD : mark->parity;

    if (is_second && !mark->interlaced && !pair->made_up)
        return 0;
    return start + is_second * mark->lines;
}

CvbsFrame cvbs_pair_describe(const CvbsPair *pair)
{
    CvbsFrame frame = {
        .width = width_of(pair),
        .height = pair->part == CVBS_FRAME_WHOLE ? whole_height(pair) : field_height(pair),
        .lines = pair->raster->lines,
        .interlaced = pair->interlaced,
        .damaged = true,
    };

    if (pair->fields[0]) {
        const CvbsLockedField *first = pair->fields[0]->locked;
        frame.position = fmax(first->position + start_of(pair) * first->line_length, 0);
        frame.length = field_count(pair) * first->mark.lines * first->line_length;
        frame.damaged = is_damaged(pair);
        frame.status = pair->fields[1]->locked->status;
    }
    return frame;
}

/* A span that goes on from the row above is no dropout of its own. */
static CvbsMeasurements measure_field(const CvbsJob *job)
{
    const CvbsFieldView *view = cvbs_job_picture(job);
    const GArray *spans = cvbs_view_dropouts(view);
    CvbsMeasurements all = job->locked->measured;
    int count = 0;

    for (guint i = 0; i < spans->len; i++) {
        const CvbsDropout *span = &g_array_index(spans, CvbsDropout, i);
        count += i == 0 || span[-1].row != span->row - 1 || span->first > view->field.window.x;
    }
    all.dropouts = MAX(all.dropouts, count);
    all.rf_level = job->locked->wiring.medium ? job->locked->rf_level : NAN;
    return all;
}

CvbsMeasurements cvbs_picture_measure(const CvbsPair *pair, const CvbsSettings *settings)
{
    CvbsMeasurements all = cvbs_no_measurements();

    if (!pair->fields[0]) {
        all.made_up_fields = field_count(pair);
        return all;
    }
    all = measure_field(pair->fields[0]);
    if (pair->fields[1] != pair->fields[0]) {
        CvbsMeasurements second = measure_field(pair->fields[1]);
        all = cvbs_measurements_merge(&all, &second);
    }
    all.setup = 100 * cvbs_setup_of(pair->fields[0]->locked, settings);
    all.made_up_fields = pair->made_up;
    return all;
}

CvbsFrameShape cvbs_pair_shape(const CvbsPair *pair)
{
    const CvbsRaster *raster = pair->raster;
    int frames_per_pair = pair->interlaced ? 1 : 2;
    int width = pair->geometry == CVBS_GEOMETRY_SQUARE ? raster->square_width : CVBS_CLEAN_WIDTH;
    CvbsFramePart part = pair->part; /* which calls the first field in time the top one */

    if (part != CVBS_FRAME_WHOLE && is_bottom_first(pair))
        part = part == CVBS_FRAME_TOP_FIELD ? CVBS_FRAME_BOTTOM_FIELD : CVBS_FRAME_TOP_FIELD;

    /* A progressive frame's rows are twice as far apart. */
    return (CvbsFrameShape){
        .fps_n = raster->fps_n * frames_per_pair,
        .fps_d = raster->fps_d,
        .par_n = raster->square_width,
        .par_d = width * frames_per_pair,
        .height = whole_height(pair),
        .part = part,
        .bottom_first = pair->interlaced && is_bottom_first(pair),
    };
}

/* The planes from the window's first pixel on. */
static CvbsPlanes planes_of(const CvbsJob *job)
{
    const CvbsFieldView *view = cvbs_job_picture(job);
    int at = view->field.window.row * CVBS_STRIDE + view->field.window.x;

    return (CvbsPlanes){view->planes.y + at, view->planes.u + at / 2, view->planes.v + at / 2};
}

void cvbs_pair_conceal(const CvbsPair *pair)
{
    const CvbsJob *first = pair->fields[0], *second = pair->fields[1];
    const CvbsWindow *window = &cvbs_job_picture(second)->field.window;
    CvbsPlanes from = planes_of(first), to = planes_of(second);
    int present = second->locked->timing.present_end - CVBS_MARGIN_ROWS - window->row;

    for (int row = MAX(present, 0); row < window->rows && first != second; row++) {
        int at = row * CVBS_STRIDE;
        memcpy(to.y + at, from.y + at, window->width * sizeof *to.y);
        memcpy(to.u + at / 2, from.u + at / 2, window->width / 2 * sizeof *to.u);
        memcpy(to.v + at / 2, from.v + at / 2, window->width / 2 * sizeof *to.v);
    }
}

static double from_decibels(double decibels)
{
    return pow(10, decibels / 20);
}

static CvbsOutputField with_gains(const CvbsJob *job, const double *setting)
{
    const CvbsLockedField *field = job->locked;
    double luma = setting[CVBS_SETTING_WHITE_PEAK] ? field->white_gain : 1;

    if (!setting[CVBS_SETTING_AUTO_GAIN]) {
        double full_scale = (1 + field->mark.raster->sync_depth) * CVBS_WHITE / 65536;
        luma = from_decibels(setting[CVBS_SETTING_GAIN]) * full_scale / field->gain;
    }
    /* Without a subcarrier, colour goes with luma. SECAM's comes at its nominal size. */
    bool modulated = field->wiring.chroma >= 0,
         secam = field->colour.carried->system == CVBS_SYSTEM_SECAM;
    double chroma = modulated && (field->colour.present || secam) ? 1 / field->colour.burst : luma;
    if (!setting[CVBS_SETTING_AUTO_CHROMA_GAIN])
        chroma = (modulated && secam ? 1 : luma) * from_decibels(setting[CVBS_SETTING_CHROMA_GAIN]);
    if (cvbs_setting(&job->options.settings, CVBS_SETTING_COLOUR_KILLER) == CVBS_COLOUR_KILLER_ON)
        chroma = 0;
    bool by_row = field->colour.uneven && setting[CVBS_SETTING_AUTO_CHROMA_GAIN];
    int first = CVBS_MARGIN_ROWS + cvbs_job_picture(job)->field.window.row;
    return (CvbsOutputField){planes_of(job), luma, chroma,
                             by_row ? field->chroma_gains + first : NULL};
}

/* Leaves out the first field's spare row, and puts the second field above it. */
static void put_bottom_first(const CvbsPair *pair, CvbsOutputField fields[2])
{
    CvbsOutputField first = fields[0];

    if (pair->part == CVBS_FRAME_BOTTOM_FIELD)
        return;
    if (first.row_gains)
        first.row_gains++;
    first.planes.y += CVBS_STRIDE;
    first.planes.u += CVBS_STRIDE / 2;
    first.planes.v += CVBS_STRIDE / 2;
    fields[0] = fields[1];
    fields[field_count(pair) - 1] = first;
}

CvbsOutputFrame cvbs_pair_for_output(const CvbsPair *pair, const CvbsSettings *settings)
{
    CvbsFrame frame = cvbs_pair_describe(pair);
    CvbsOutputFrame output = {
        .raster = pair->raster,
        .geometry = pair->geometry,
        .width_in = pair->window.width,
        .width = frame.width,
        .height = frame.height,
        .field_count = field_count(pair),
    };

    if (pair->fields[0]) {
        output.setup = cvbs_setup_of(pair->fields[0]->locked, settings);
        for (int i = 0; i < 2; i++)
            output.fields[i] = with_gains(pair->fields[i], settings->value);
        if (is_bottom_first(pair))
            put_bottom_first(pair, output.fields);
    }
    return output;
}

static int data_row_count(const CvbsJob *job)
{
    if (!job || job->options.hurried)
        return 0;
    return cvbs_job_picture(job)->data_rows.end - cvbs_job_picture(job)->data_rows.first;
}

static void append_data_lines(CvbsVbiLines *lines, const CvbsJob *job, int parity)
{
    const CvbsFieldView *view = cvbs_job_picture(job);
    int first = 1 + parity * cvbs_vbi_field_offset(lines->raster) + view->data_rows.first;

    for (int i = 0; i < data_row_count(job); i++)
        memcpy(cvbs_vbi_lines_append(lines, first + i), view->data + i * CVBS_STRIDE,
               lines->raster->line_pixels * sizeof *view->data);
}

CvbsVbiLines *cvbs_pair_data_lines(const CvbsPair *pair)
{
    const CvbsJob *first = pair->fields[0], *second = pair->fields[1];
    const CvbsRaster *raster = pair->raster;
    CvbsVbiLines *lines = cvbs_vbi_lines_new(raster, CVBS_PIXEL_RATE, 0, raster->line_pixels,
                                             data_row_count(first) + data_row_count(second));

    if (first)
        append_data_lines(lines, first, first->locked->mark.parity);
    if (second != first)
        append_data_lines(lines, second, 1);
    return lines;
}
