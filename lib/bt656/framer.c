/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/framer.h"

#include <stdlib.h>
#include <string.h>

#include "bt656/ancillary.h"
#include "bt656/draft.h"
#include "bt656/sliced.h"

enum {
    FEWEST_LINES = 8,    /* of a field, and of the blanking before one */
    FLYWHEEL_LINES = 32, /* that a field may overrun before one is assumed to have begun */
    MOST_PACKETS = 640,  /* of each kind in a field */
    SHORTEST_BLANKING_LINE = 256,
};

/* A field's data other than its rows. */
typedef struct {
    GArray *records, *ancillary;
    GPtrArray *blanking; /* GBytes: lines sent outside the window */
} Extras;

struct CvbsBt656Framer {
    const CvbsBt656Format *format;
    const CvbsBt656Settings *settings;
    const CvbsBt656Kernels *kernels;
    CvbsBt656Counters *counters;
    CvbsBt656DeliverFunc *deliver;
    void *user;

    CvbsBt656Draft draft;
    bool has_field[2];
    bool closed, delivered; /* any frame so far */

    CvbsBt656Field *field; /* in the making, or NULL */
    Extras extras;
    uint64_t field_position, line_position;
    int f;         /* of the last field that was opened, or -1 */
    int last_slip; /* after the last line */
    int lead;
    int blank_run;

    int closed_f; /* of the last field that was kept, or -1 */
    uint64_t fingerprint;
    CvbsBt656Field carried; /* rows on their way to the next field */
};

static GPtrArray *new_blanking(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
}

CvbsBt656Framer *cvbs_bt656_framer_new(const CvbsBt656Format *format,
                                       const CvbsBt656Settings *settings,
                                       CvbsBt656Counters *counters, CvbsBt656DeliverFunc *deliver,
                                       void *user)
{
    CvbsBt656Framer *self = g_new0(CvbsBt656Framer, 1);

    self->format = format;
    self->settings = settings;
    self->kernels = cvbs_bt656_kernels(cvbs_cpu_level());
    self->counters = counters;
    self->deliver = deliver;
    self->user = user;
    self->f = self->closed_f = -1;
    self->extras = (Extras){g_array_new(FALSE, FALSE, sizeof(CvbsVbiRecord)),
                            g_array_new(FALSE, FALSE, sizeof(CvbsBt656Ancillary)), new_blanking()};
    cvbs_bt656_draft_init(&self->draft, format, settings);
    self->carried.stride = self->carried.row_size = format->line_size;
    self->carried.samples = g_malloc_n(CVBS_BT656_SPARE_ROWS, format->line_size);
    return self;
}

void cvbs_bt656_framer_free(CvbsBt656Framer *self)
{
    cvbs_bt656_draft_clear(&self->draft);
    g_array_unref(self->extras.records);
    g_array_unref(self->extras.ancillary);
    g_ptr_array_unref(self->extras.blanking);
    g_free(self->carried.samples);
    g_free(self);
}

/* A frame that the start or the end of the stream cuts is wanted only if most of it is there, or
 * if there is no other. */
static void close_frame(CvbsBt656Framer *self, bool last)
{
    int lost = cvbs_bt656_draft_lost_rows(&self->draft);
    bool begun = self->has_field[0] || self->has_field[1];
    bool must_be_most = last ? self->delivered : !self->closed;

    self->closed |= begun;
    if (begun && (!must_be_most || 2 * lost < self->format->height)) {
        self->counters->of[CVBS_BT656_CONCEALED_LINES] += lost;
        self->counters->of[CVBS_BT656_FRAMES]++;
        self->delivered = true;
        self->deliver(cvbs_bt656_draft_complete(&self->draft, lost), self->user);
    }
    cvbs_bt656_draft_clear(&self->draft);
    self->has_field[0] = self->has_field[1] = false;
}

static void open_field(CvbsBt656Framer *self, int f)
{
    int slot = self->format->fields == 2 ? f : 0;

    if (self->has_field[slot])
        close_frame(self, false);
    if (!self->draft.frame)
        cvbs_bt656_draft_open(&self->draft);
    self->field = &self->draft.fields[slot];
    self->field->first_slip = self->last_slip;
    self->field_position = self->line_position;
    self->f = f;
    self->lead = 0;
}

/* Raw lines start and end at times of their own, but leave the picture's lines where they were. */
static void count_slips(CvbsBt656Framer *self, int slot)
{
    CvbsBt656Field *field = self->field;
    int first = self->format->first_row[slot];
    bool made_good = field->count > first && field->rows[first].lead == 0;

    for (int i = 0; i < MIN(field->count, field->capacity); i++) {
        if (made_good && i < first)
            field->rows[i].slip = 0;
        self->counters->of[CVBS_BT656_SLIPS] += field->rows[i].slip != 0;
    }
}

static void check_length(CvbsBt656Framer *self, int slot)
{
    const CvbsBt656Format *format = self->format;
    CvbsBt656Field *field = self->field;
    int excess = field->count - format->field_lines[slot];

    /* An interlaced stream whose F never changes reads as progressive, with fields that differ by a
     * line. That is no fault. */
    if (format->whole_raster && format->fields == 1 && abs(excess) == 1 && !self->lead)
        return;
    if (excess > 0 || (excess < 0 && self->closed_f >= 0)) {
        self->counters->of[excess < 0 ? CVBS_BT656_SHORT_FIELDS : CVBS_BT656_LONG_FIELDS]++;
        self->draft.frame->corrupt = true;
        self->draft.frame->fits &= abs(excess) <= (format->whole_raster ? FEWEST_LINES : 1);
    }
    cvbs_bt656_field_repair(field, format->field_lines[slot], format->line_period);
}

/* Two fields alike in F are one sent twice, or have lost the field between them. */
static void check_order(CvbsBt656Framer *self, int slot)
{
    uint64_t fingerprint = cvbs_bt656_draft_fingerprint(&self->draft, slot);

    if (self->format->fields == 1)
        self->draft.frame->fits &= self->closed_f < 0 || self->closed_f == self->f;
    else if (self->closed_f == self->f)
        self->counters->of[fingerprint == self->fingerprint ? CVBS_BT656_REPEATED_FIELDS
                                                            : CVBS_BT656_MISSING_FIELDS]++;
    self->closed_f = self->f;
    self->fingerprint = fingerprint;
}

static void hand_over(GArray *to, GArray *from)
{
    g_array_append_vals(to, from->data, from->len);
    g_array_set_size(from, 0);
}

static bool is_scrap(const CvbsBt656Framer *self, int slot)
{
    const CvbsBt656Format *format = self->format;
    int good = 0;

    for (int i = 0; i < MIN(self->field->count, self->field->capacity); i++)
        good += self->field->rows[i].state == CVBS_BT656_ROW_GOOD;
    return good <
               MIN(format->first_row[slot] + FEWEST_LINES, format->height / format->fields / 2) &&
           self->line_position - self->field_position <
               (uint64_t)format->field_lines[slot] * format->line_period / 4;
}

static void close_field(CvbsBt656Framer *self, bool last)
{
    const CvbsBt656Format *format = self->format;
    CvbsBt656Field *field = self->field;
    int slot = field - self->draft.fields;

    if (is_scrap(self, slot)) {
        cvbs_bt656_field_clear(field);
        self->field = NULL;
        return;
    }
    count_slips(self, slot);
    if (!last || field->count > format->field_lines[slot])
        check_length(self, slot);
    check_order(self, slot);
    if (slot == 0 || !self->has_field[0])
        self->draft.frame->position = self->line_position -
                                      (double)field->count * format->line_period -
                                      slot * format->frame_size / 2;
    hand_over(self->draft.frame->records, self->extras.records);
    hand_over(self->draft.frame->ancillary, self->extras.ancillary);
    self->draft.blanking[slot] = g_steal_pointer(&self->extras.blanking);
    self->extras.blanking = new_blanking();
    self->has_field[slot] = true;
    self->field = NULL;
    if (slot == format->fields - 1 && !last)
        close_frame(self, false);
}

/* For a field whose start F did not mark: the last `lines` move to a new one with flag `f`. */
static void split_field(CvbsBt656Framer *self, int lines, int f)
{
    CvbsBt656Field *field = self->field;
    int kept = MIN(MIN(lines, field->count), CVBS_BT656_SPARE_ROWS);

    if (field->count > field->capacity)
        kept = 0;
    for (int i = 0; i < kept; i++)
        cvbs_bt656_field_move(&self->carried, i, field, field->count - kept + i);
    field->count = MAX(field->count - lines, 0);
    close_field(self, false);
    open_field(self, f);
    self->field->count = lines;
    for (int i = 0; i < kept; i++)
        cvbs_bt656_field_move(self->field, lines - kept + i, &self->carried, i);
}

static void keep_record(CvbsBt656Framer *self, CvbsBt656Sliced sliced, const CvbsVbiRecord *record)
{
    self->counters->of[CVBS_BT656_BAD_PACKETS] += sliced == CVBS_BT656_SLICED_SUSPECT;
    if (sliced >= CVBS_BT656_SLICED_GOOD && self->extras.records->len < MOST_PACKETS)
        g_array_append_vals(self->extras.records, record, 1);
}

static bool take_nibbles(CvbsBt656Framer *self, const CvbsBt656Line *line)
{
    CvbsVbiRecord record;

    if (self->format->packing != CVBS_BT656_PACKING_8 || line->damaged)
        return false;
    CvbsBt656Sliced sliced = cvbs_bt656_read_nibbles(line->data, line->size, &record);
    keep_record(self, sliced, &record);
    return sliced != CVBS_BT656_SLICED_NONE;
}

static void add_row(CvbsBt656Framer *self, const CvbsBt656Line *line)
{
    const CvbsBt656Format *format = self->format;
    CvbsBt656Field *field = self->field;
    int index = field->count++;
    int size = format->whole_raster ? format->line_size : cvbs_bt656_format_row_size(format, index);
    CvbsBt656Row row = {.slip = line->slip, .lead = self->lead};

    if (format->whole_raster && take_nibbles(self, line)) {
        row.state = CVBS_BT656_ROW_SLICED;
    } else if (!line->damaged && line->size == size) {
        row.state = CVBS_BT656_ROW_GOOD;
    } else if (!format->steady && !row.slip) {
        /* A line that is too long may be two run together, so it counts as a slip of one line. */
        row.slip = line->size > size ? format->line_period : -1;
    }
    self->last_slip = line->damaged && !row.slip ? 1 : row.slip;
    self->lead -= line->slip;
    if (index >= field->capacity)
        return;
    if (row.state == CVBS_BT656_ROW_GOOD)
        self->kernels->copy(cvbs_bt656_field_samples(field, index), line->data, size,
                            field->stride);
    else if (row.state == CVBS_BT656_ROW_LOST && !line->damaged && line->flags >= 0 &&
             line->flags & CVBS_BT656_V && line->size < 2 * size)
        row.odd = g_bytes_new(line->data, line->size);
    field->rows[index] = row;
}

/* The start of a stream counts as a slip, so that the lines missing from its first field go there.
 * A stream that starts in blanking probably has the whole field, so that slip is the smallest. */
static void start_stream(CvbsBt656Framer *self, const CvbsBt656Line *line)
{
    if (self->f < 0)
        self->last_slip = line->flags & CVBS_BT656_V ? 1 : G_MAXINT;
}

static void add_to_raster(CvbsBt656Framer *self, const CvbsBt656Line *line)
{
    const CvbsBt656Format *format = self->format;
    bool known = line->flags >= 0, blank = known && line->flags & CVBS_BT656_V;
    int f = known ? !!(line->flags & CVBS_BT656_F) : self->f;

    if (f < 0)
        return;
    if (self->field && f != self->f && format->fields == 2)
        close_field(self, false);
    if (!self->field) {
        start_stream(self, line);
        open_field(self, f);
    }

    int slot = self->field - self->draft.fields, count = self->field->count;
    int v_falls = format->v_falls[slot], lines = format->field_lines[slot];
    if (known && !blank && self->blank_run >= FEWEST_LINES &&
        (format->fields == 1 || count >= v_falls + FLYWHEEL_LINES))
        split_field(self, v_falls, f);
    else if (count >= (known ? 2 * lines : lines + FLYWHEEL_LINES))
        split_field(self, known ? 0 : FLYWHEEL_LINES, known || format->fields == 1 ? f : !f);
    if (known)
        self->blank_run = blank ? MIN(self->blank_run + 1, FEWEST_LINES) : 0;
    add_row(self, line);
}

static void add_to_window(CvbsBt656Framer *self, const CvbsBt656Line *line)
{
    const CvbsBt656Format *format = self->format;
    bool known = line->flags >= 0;
    bool other_task = known && format->picture_task >= 0 &&
                      (line->flags & CVBS_BT656_TASK) != format->picture_task;
    int f = known ? !!(line->flags & CVBS_BT656_F) : self->field ? self->f : self->f == 0;

    if (other_task && !format->vbi_task && !(line->flags & CVBS_BT656_V))
        return;
    if (other_task || (known && line->flags & CVBS_BT656_V)) {
        if (self->field && f != self->f)
            close_field(self, false);
        if (!take_nibbles(self, line) && line->size >= SHORTEST_BLANKING_LINE &&
            self->extras.blanking->len < CVBS_BT656_LAST_DATA_LINE)
            g_ptr_array_add(self->extras.blanking, g_bytes_new(line->data, line->size));
        return;
    }
    if (!known && !self->field &&
        (line->size != cvbs_bt656_format_row_size(format, 0) || line->ends_window))
        return;
    if (self->field && (f != self->f || self->field->count == self->field->capacity))
        close_field(self, false);
    if (!self->field) {
        self->last_slip = self->f < 0 ? G_MAXINT : self->last_slip;
        open_field(self, f);
    }
    add_row(self, line);
    if (line->ends_window)
        close_field(self, false);
}

void cvbs_bt656_framer_add(CvbsBt656Framer *self, const CvbsBt656Line *line, uint64_t position)
{
    CvbsVbiRecord record;

    if (line->kind == CVBS_BT656_PACKET)
        keep_record(self, cvbs_bt656_read_packet(line->data, self->settings->recoded, &record),
                    &record);
    if (line->kind != CVBS_BT656_SAMPLES)
        return;

    self->line_position = position;
    (self->format->whole_raster ? add_to_raster : add_to_window)(self, line);
    if (line->blanking_size && !line->damaged && self->extras.ancillary->len < MOST_PACKETS)
        cvbs_bt656_read_ancillary(
            &cvbs_bt656_packings[self->format->packing], line->blanking, line->blanking_size,
            line->flags >= 0 && line->flags & CVBS_BT656_F, self->extras.ancillary, self->counters);
}

void cvbs_bt656_framer_finish(CvbsBt656Framer *self)
{
    if (self->field)
        close_field(self, true);
    if (self->draft.frame)
        close_frame(self, true);
}
