/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/locker.h"

#include <string.h>

#include "sync/analysis.h"
#include "sync/dropouts.h"
#include "sync/intake.h"

/* The first lock looks back over more than three fields, of lines that may be slow. */
#define HELD_SECONDS 0.09
#define FIELD_SECONDS 0.02

/* Enough lines after the last sample to close any field, or to give up on a second sync. */
#define CLOSING_LINES 700

struct CvbsLocker {
    CvbsWiring wiring;
    CvbsSamples samples;
    CvbsResampler resampler;
    CvbsTracker tracker;
    CvbsFields fields;
    CvbsAnalyser analyser;
    CvbsDropoutMarks marks;
    GPtrArray *pool; /* every field made; one with no other reference is free */
    int lines_closed;

    /* On the workers, one task converts and tracks a batch of samples, while another analyses the
     * fields that it timed the time before. Of `samples`, others then read only the ring. */
    CvbsIntake intake;
    CvbsWorkers *workers; /* NULL unless they may be under way */
    CvbsTask tracking, analysis;
    CvbsSettings settings;
    CvbsSamples seen;
    int64_t shown;     /* the count that `seen` has, or will reach with the batch */
    GArray *new_marks; /* pairs of doubles */
    GQueue timed, analysed, ready;
};

CvbsLocker *cvbs_locker_new(CvbsSampleLayout layout, const CvbsWiring *wiring, int lag)
{
    CvbsLocker *locker = g_new0(CvbsLocker, 1);

    layout.kept = wiring->channels;
    locker->wiring = *wiring;
    locker->pool = g_ptr_array_new_with_free_func((GDestroyNotify)cvbs_locked_field_unref);
    cvbs_samples_init(&locker->samples, &layout, HELD_SECONDS + lag * FIELD_SECONDS);
    locker->seen = locker->samples;
    cvbs_intake_init(&locker->intake, &locker->samples);
    locker->new_marks = g_array_new(FALSE, FALSE, sizeof(double[2]));
    if (wiring->medium)
        cvbs_resampler_init_filtered(&locker->resampler, &locker->samples);
    else
        cvbs_resampler_init(&locker->resampler, &locker->samples);
    cvbs_tracker_init(&locker->tracker, &locker->seen, wiring->sync);
    cvbs_analyser_init(&locker->analyser, &locker->resampler, *wiring);
    cvbs_dropout_marks_init(&locker->marks, &locker->seen);
    return locker;
}

void cvbs_locker_free(CvbsLocker *locker)
{
    if (!locker)
        return;
    g_queue_clear_full(&locker->timed, (GDestroyNotify)cvbs_locked_field_unref);
    g_queue_clear_full(&locker->analysed, (GDestroyNotify)cvbs_locked_field_unref);
    g_queue_clear_full(&locker->ready, (GDestroyNotify)cvbs_locked_field_unref);
    g_array_unref(locker->new_marks);
    cvbs_intake_clear(&locker->intake);
    g_ptr_array_unref(locker->pool);
    cvbs_dropout_marks_clear(&locker->marks);
    cvbs_analyser_clear(&locker->analyser);
    cvbs_tracker_clear(&locker->tracker);
    cvbs_resampler_clear(&locker->resampler);
    cvbs_samples_clear(&locker->samples);
    g_free(locker);
}

size_t cvbs_locker_write(CvbsLocker *locker, const uint8_t *data, size_t size)
{
    return cvbs_intake_write(&locker->intake, data, size, locker->workers);
}

void cvbs_locker_place(const CvbsLocker *locker, int64_t position, int16_t *const planes[],
                       int count)
{
    cvbs_samples_place(&locker->samples, position, planes, count);
}

int cvbs_locker_admit(CvbsLocker *locker, int count)
{
    return cvbs_intake_admit(&locker->intake, count);
}

void cvbs_locker_mark(CvbsLocker *locker, double first, double end)
{
    g_array_append_vals(locker->new_marks, (double[]){first, end}, 1);
}

static CvbsLockedField *take_field(CvbsLocker *locker)
{
    for (guint i = 0; i < locker->pool->len; i++) {
        CvbsLockedField *field = locker->pool->pdata[i];
        if (g_atomic_ref_count_compare(&field->references, 1))
            return cvbs_locked_field_ref(field);
    }
    CvbsLockedField *field = cvbs_locked_field_new(&locker->wiring);
    g_ptr_array_add(locker->pool, field);
    return cvbs_locked_field_ref(field);
}

/* NULL if the capture ends with hardly any of the field's picture. */
static CvbsLockedField *time_field(CvbsLocker *locker, const CvbsFieldMark *mark,
                                   const CvbsSettings *settings)
{
    g_autoptr(CvbsLockedField) field = take_field(locker);
    const CvbsTiming *timing = &field->timing;

    field->mark = *mark;
    cvbs_timing_fit(&field->timing, &locker->tracker, mark, &locker->marks,
                    cvbs_setting(settings, CVBS_SETTING_TIME_BASE));
    if (timing->present_end - timing->picture <= (timing->picture_end - timing->picture) / 16)
        return NULL;
    field->position =
        cvbs_samples_as_written(&locker->samples, timing->line[CVBS_MARGIN_ROWS].start);
    field->line_length = ldexp(timing->period, locker->samples.halvings);
    cvbs_dropout_marks_place(&locker->marks, field);
    return g_steal_pointer(&field);
}

static bool track_line(CvbsLocker *locker)
{
    if (locker->seen.ended && locker->lines_closed == CLOSING_LINES)
        return false;
    locker->lines_closed += locker->seen.ended;
    return cvbs_tracker_advance(&locker->tracker);
}

static CvbsLockedField *next_timed(CvbsLocker *locker, const CvbsSettings *settings)
{
    const CvbsRaster *raster = cvbs_standards[cvbs_setting(settings, CVBS_SETTING_STANDARD)].raster;
    CvbsLockedField *field = NULL;
    CvbsFieldMark mark;

    while (!field) {
        if (cvbs_fields_next(&locker->fields, &locker->tracker, raster, &mark))
            field = time_field(locker, &mark, settings);
        else if (!track_line(locker))
            break;
    }
    return field;
}

static void show_samples(CvbsLocker *locker)
{
    const double *marks = (const double *)locker->new_marks->data;

    for (guint i = 0; i < locker->new_marks->len; i++)
        cvbs_dropout_marks_add(&locker->marks, marks[2 * i], marks[2 * i + 1]);
    g_array_set_size(locker->new_marks, 0);
    locker->seen.count = locker->shown = locker->intake.count;
    locker->seen.ended = locker->samples.ended;
}

static void track(void *data, int part, int thread)
{
    CvbsLocker *locker = data;

    /* Lines are tracked as they are converted, while they are in the cache. */
    for (bool more = true; more;) {
        more = cvbs_intake_convert_some(&locker->intake);
        locker->seen.count = more ? locker->samples.count : locker->shown;
        for (CvbsLockedField *field; (field = next_timed(locker, &locker->settings));)
            g_queue_push_tail(&locker->timed, field);
    }
}

static void analyse(void *data, int part, int thread)
{
    CvbsLocker *locker = data;

    for (const GList *link = locker->analysed.head; link; link = link->next)
        cvbs_analyse(&locker->analyser, &locker->settings, link->data);
}

/* Waits for both tasks, and takes the fields that have been analysed. */
static void collect(CvbsLocker *locker)
{
    CvbsWorkers *workers = g_steal_pointer(&locker->workers);

    if (!workers)
        return;
    cvbs_workers_lock(workers);
    cvbs_workers_join(workers, &locker->tracking);
    cvbs_workers_join(workers, &locker->analysis);
    cvbs_workers_unlock(workers);
    while (locker->analysed.head)
        g_queue_push_tail_link(&locker->ready, g_queue_pop_head_link(&locker->analysed));
}

static void catch_up(CvbsLocker *locker)
{
    collect(locker);
    cvbs_intake_close_batch(&locker->intake);
    while (cvbs_intake_convert_some(&locker->intake))
        continue;
}

void cvbs_locker_end(CvbsLocker *locker)
{
    catch_up(locker);
    cvbs_samples_end(&locker->samples);
}

CvbsLockedField *cvbs_locker_next(CvbsLocker *locker, const CvbsSettings *settings)
{
    catch_up(locker);
    if (locker->ready.head)
        return g_queue_pop_head(&locker->ready);

    show_samples(locker);
    CvbsLockedField *field =
        locker->timed.head ? g_queue_pop_head(&locker->timed) : next_timed(locker, settings);
    if (field)
        cvbs_analyse(&locker->analyser, settings, field);
    return field;
}

CvbsLockedField *cvbs_locker_next_late(CvbsLocker *locker, const CvbsSettings *settings,
                                       CvbsWorkers *workers)
{
    const CvbsSamples *samples = &locker->samples;

    if (locker->intake.count + samples->span - locker->shown > FIELD_SECONDS * samples->rate ||
        cvbs_intake_is_full(&locker->intake)) {
        collect(locker);
        cvbs_intake_close_batch(&locker->intake);
        show_samples(locker);
        locker->analysed = locker->timed;
        g_queue_init(&locker->timed);
        locker->settings = *settings;
        locker->workers = workers;
        locker->tracking = (CvbsTask){.run = track, .data = locker, .parts = 1};
        locker->analysis = (CvbsTask){.run = analyse, .data = locker, .parts = 1};
        cvbs_workers_lock(workers);
        cvbs_workers_submit(workers, &locker->tracking);
        cvbs_workers_submit(workers, &locker->analysis);
        cvbs_workers_unlock(workers);
    }
    return g_queue_pop_head(&locker->ready);
}

bool cvbs_locker_will_overwrite(const CvbsLocker *locker, const CvbsLockedField *field)
{
    const CvbsSamples *samples = &locker->samples;
    int64_t oldest = locker->intake.count + samples->layout.ahead +
                     CVBS_SAMPLES_SPANS_AHEAD * samples->span - samples->capacity;

    return field->timing.line[0].start - 2 * field->timing.period < oldest;
}

static const CvbsResampler *source_of(const CvbsLocker *locker, const CvbsLockedField *field)
{
    return cvbs_deghoster_source(locker->analyser.deghoster, field);
}

static bool is_present(const CvbsTiming *timing, int row)
{
    return CVBS_MARGIN_ROWS + row >= timing->present &&
           CVBS_MARGIN_ROWS + row < timing->present_end;
}

void cvbs_locker_draw(const CvbsLocker *locker, CvbsLockedField *field, CvbsWindow area)
{
    for (int channel = 0; channel < field->wiring.signals; channel++) {
        for (int row = area.row; row < area.row + area.rows; row++) {
            int16_t *line = field->signals[channel] + row * CVBS_STRIDE;
            int i = CVBS_MARGIN_ROWS + row;

            if (is_present(&field->timing, row))
                cvbs_resample_line(source_of(locker, field), channel, field->timing.line[i],
                                   field->levels[channel][i], line, area.x, area.x + area.width);
            else
                memset(line + area.x, 0, area.width * sizeof *line);
        }
    }
}

void cvbs_locker_resample(const CvbsLocker *locker, const CvbsLockedField *field, int channel,
                          int row, CvbsGrid grid, int16_t *out)
{
    if (!is_present(&field->timing, row)) {
        memset(out, 0, grid.count * sizeof *out);
        return;
    }
    CvbsLineTiming line = field->timing.line[CVBS_MARGIN_ROWS + row];
    CvbsLineLevels levels = field->levels[channel][CVBS_MARGIN_ROWS + row];
    double pixels_per_sample = field->mark.raster->line_pixels / grid.per_line;

    line.pitch *= pixels_per_sample;
    line.start += grid.first * line.pitch;
    levels.tilt *= (float)pixels_per_sample;
    levels.offset += (float)grid.first * levels.tilt;
    cvbs_resample_line(source_of(locker, field), channel, line, levels, out, 0, grid.count);
}
