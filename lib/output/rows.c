/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gain and offset are applied while packing, so a row usually goes straight from its field to the
 * picture. Each other control adds a step before that, but only while it is in use.
 */
#include "output/rows.h"

#include <string.h>

#include "output_orc.h"

/* A step's result lasts until this many more steps have run: more than any row needs. */
#define SCRATCH_LINES 24

#define ROWS_AHEAD 2 /* that are fetched into the cache */

/* A thread's room for the steps of a row. */
typedef struct {
    const CvbsRowFilters *filters;
    unsigned next_line;
    int16_t lines[SCRATCH_LINES][CVBS_STRIDE + 2 * CVBS_FILTER_MARGIN];
} Scratch;

static int16_t *new_line(Scratch *scratch)
{
    return scratch->lines[scratch->next_line++ % SCRATCH_LINES] + CVBS_FILTER_MARGIN;
}

/* A copy whose end samples are repeated through the margins. It lasts until the next step. */
static const int16_t *padded(Scratch *scratch, const int16_t *in, int count)
{
    int16_t *line = scratch->lines[(scratch->next_line + 1) % SCRATCH_LINES] + CVBS_FILTER_MARGIN;
    int16_t first = in[0], last = in[count - 1];

    memcpy(line, in, count * sizeof *in);
    for (int x = 0; x < CVBS_FILTER_MARGIN; x++) {
        line[x - CVBS_FILTER_MARGIN] = first;
        line[count + x] = last;
    }
    return line;
}

static const int16_t *filtered(Scratch *scratch, const CvbsLineFilter *filter, const int16_t *in,
                               int in_count, int out_count)
{
    const int16_t *source = padded(scratch, in, in_count);
    int16_t *line = new_line(scratch);

    scratch->filters->kernels->run(filter, line, source, out_count);
    return line;
}

static const int16_t *mixed(Scratch *scratch, const CvbsLineMix *mix, const int16_t *const in[],
                            int count)
{
    int16_t *line = new_line(scratch);

    cvbs_line_mix(mix, line, in, count);
    return line;
}

static const int16_t *halved(Scratch *scratch, const int16_t *in, int count)
{
    const int16_t *source = padded(scratch, in, count);
    int16_t *line = new_line(scratch);

    cvbs_line_halve(line, source, (count + 1) / 2);
    return line;
}

static const int16_t *luma_row(Scratch *scratch, const CvbsFieldPlan *plan, int row)
{
    const int16_t *y = plan->y + row * plan->stride;

    if (plan->mix_luma)
        y = mixed(scratch, &plan->luma_mix, &y, plan->width_in);
    if (plan->sharpness) {
        const int16_t *smooth =
            filtered(scratch, &scratch->filters->detail, y, plan->width_in, plan->width_in);
        int16_t *sharp = new_line(scratch);

        cvbs_orc_sharpen(sharp, y, smooth, -plan->coring, plan->coring, plan->sharpness,
                         plan->width_in);
        y = sharp;
    }
    if (plan->move_luma)
        y = filtered(scratch, &scratch->filters->luma_position, y, plan->width_in, plan->width_out);
    return y;
}

static const int16_t *source_chroma(Scratch *scratch, const CvbsFieldPlan *plan, int c, int row)
{
    const int16_t *in = plan->uv[c] + row * plan->stride / 2;

    if (!plan->row_gains)
        return in;
    CvbsLineMix gain = cvbs_line_mix_of(1, (double[]){plan->row_gains[row]});
    return mixed(scratch, &gain, &in, plan->width_in / 2);
}

/* For 4:2:0, the chroma of `row` and of the row below it become one. */
static void chroma_rows(Scratch *scratch, const CvbsFieldPlan *plan, int row, const int16_t *uv[2])
{
    const CvbsRowFilters *filters = scratch->filters;
    int count_in = plan->width_in / 2, count = plan->width_out / 2;
    const int16_t *in[3] = {[2] = filters->constant};

    for (int c = 0; c < 2; c++) {
        in[c] = source_chroma(scratch, plan, c, row);
        if (plan->packer.format == CVBS_PIXEL_I420) {
            const int16_t *below = source_chroma(scratch, plan, c, MIN(row + 1, plan->rows - 1));
            in[c] = mixed(scratch, &plan->merge, (const int16_t *[]){in[c], below}, count_in);
        }
    }
    for (int c = 0; c < 2; c++) {
        uv[c] = plan->mix_chroma ? mixed(scratch, &plan->chroma_mix[c], in, count_in) : in[c];
        if (plan->smooth_chroma)
            uv[c] = filtered(scratch, &filters->chroma_smoothing, uv[c], count_in, count_in);
        if (count != count_in)
            uv[c] = filtered(scratch, &filters->chroma_position, uv[c], count_in, count);
        if (plan->packer.format == CVBS_PIXEL_Y41B)
            uv[c] = halved(scratch, uv[c], count);
    }
}

static void write_rgb(Scratch *scratch, const CvbsFieldPlan *plan, int row, uint8_t *pixels)
{
    const CvbsRowFilters *filters = scratch->filters;
    int count = plan->width_out / 2;
    const int16_t *uv[2];

    chroma_rows(scratch, plan, row, uv);
    CvbsChromaRow chroma = {.u[0] = uv[0], .v[0] = uv[1]};
    chroma.u[1] = filtered(scratch, &filters->half_step, uv[0], count, count);
    chroma.v[1] = filtered(scratch, &filters->half_step, uv[1], count, count);
    filters->kernels->to_rgb(pixels, plan->packer.format == CVBS_PIXEL_RGB ? 3 : 4,
                             luma_row(scratch, plan, row), &chroma, &plan->matrix, plan->width_out);
}

static bool is_planar(CvbsPixelFormat format)
{
    return format == CVBS_PIXEL_I422_10LE || format == CVBS_PIXEL_Y42B ||
           format == CVBS_PIXEL_I420 || format == CVBS_PIXEL_Y41B;
}

static void write_row(Scratch *scratch, const CvbsPicturePlan *picture, int field, int row)
{
    const CvbsFieldPlan *plan = &picture->plans[field];
    CvbsPixelFormat format = picture->format;
    int fields = picture->frame->field_count, rows_per_chroma = format == CVBS_PIXEL_I420 ? 2 : 1;
    ptrdiff_t luma_at = row * fields + field, chroma_at = row / rows_per_chroma * fields + field;
    uint8_t *rows[3] = {picture->planes[0] + luma_at * picture->strides[0]};
    const int16_t *uv[2] = {NULL, NULL};

    if (cvbs_is_rgb(format)) {
        write_rgb(scratch, plan, row, rows[0]);
        return;
    }
    if (format != CVBS_PIXEL_GRAY8 && row % rows_per_chroma == 0 &&
        chroma_at * rows_per_chroma < picture->frame->height) {
        chroma_rows(scratch, plan, row, uv);
        for (int c = 1; c < 3 && is_planar(format); c++)
            rows[c] = picture->planes[c] + chroma_at * picture->strides[c];
    }
    cvbs_pack_row(&plan->packer, rows, luma_row(scratch, plan, row), uv[0], uv[1], plan->width_out);
}

void cvbs_output_band(void *data, int band, int thread)
{
    const CvbsPicturePlan *picture = data;
    int fields = picture->frame->field_count;
    CvbsRows rows = cvbs_rows_part((CvbsRows){0, picture->frame->height}, band, picture->bands);
    Scratch scratch;

    scratch.filters = picture->filters;
    scratch.next_line = 0;
    for (int row = rows.first; row < rows.end; row++) {
        const CvbsFieldPlan *plan = &picture->plans[row % fields];
        int ahead = (row / fields + ROWS_AHEAD) * plan->stride;

        /* The planes have left the cache, and the gaps between their rows put the CPU off. */
        cvbs_prefetch_to_read(plan->y + ahead, CVBS_PICTURE_WIDTH);
        for (int c = 0; c < 2; c++)
            cvbs_prefetch_to_read(plan->uv[c] + ahead / 2, CVBS_PICTURE_WIDTH / 2);
        write_row(&scratch, picture, row % fields, row / fields);
    }
}
