/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/schedule.h"

#include "decoder/passes.h"

/* A band has at least this many rows, and as many again for each row of overlap. */
#define LEAST_BAND 24

/* Two counts of the passes that a field has behind it. */
typedef enum {
    DONE,
    POSSIBLE, /* were all threads infinitely fast */
} Progress;

typedef struct {
    CvbsJob job;
    CvbsSchedule *schedule;
    int64_t number;
    int64_t due; /* how many fields had been added when all its passes became possible */
    int passed[2];
    bool running;
    CvbsTask task;
    const CvbsFieldView *around[2 * CVBS_MOST_REACH + 1];
} Entry;

/* What workers touch is guarded by their lock. */
struct CvbsSchedule {
    const CvbsLocker *locker;
    CvbsWorkers *workers;
    GPtrArray *entries; /* all of them */
    GPtrArray *recent;  /* those that a pass may still read or write, oldest first */
    int64_t added;
    bool ended;
    void *scratch[CVBS_MOST_THREADS][CVBS_MOST_PASSES];
};

static void free_entry(void *data)
{
    Entry *entry = data;

    cvbs_job_clear(&entry->job);
    g_free(entry);
}

CvbsSchedule *cvbs_schedule_new(const CvbsLocker *locker, CvbsWorkers *workers)
{
    CvbsSchedule *schedule = g_new0(CvbsSchedule, 1);

    schedule->locker = locker;
    schedule->workers = workers;
    schedule->entries = g_ptr_array_new_with_free_func(free_entry);
    schedule->recent = g_ptr_array_new();
    return schedule;
}

void cvbs_schedule_free(CvbsSchedule *schedule)
{
    for (int thread = 0; thread < CVBS_MOST_THREADS; thread++)
        for (int i = 0; i < cvbs_pass_count; i++)
            if (schedule->scratch[thread][i])
                cvbs_passes[i]->free_scratch(schedule->scratch[thread][i]);
    g_ptr_array_unref(schedule->recent);
    g_ptr_array_unref(schedule->entries);
    g_free(schedule);
}

static Entry *recent_entry(const CvbsSchedule *schedule, int64_t number)
{
    int64_t index = number - (schedule->added - schedule->recent->len);
    return index >= 0 && index < schedule->recent->len ? schedule->recent->pdata[index] : NULL;
}

/* Only a field whose own settings enable a pass is sure to be kept for it. */
static const Entry *neighbour(const Entry *entry, const CvbsPass *pass, int distance)
{
    const Entry *other = recent_entry(entry->schedule, entry->number + distance);

    return other && cvbs_pass_is_enabled(pass, &other->job.options.settings) &&
                   cvbs_job_is_neighbour(&entry->job, &other->job, distance)
               ? other
               : NULL;
}

static bool has_inputs(const Entry *entry, Progress progress)
{
    int index = entry->passed[progress];
    const CvbsPass *pass = cvbs_passes[index];

    if (entry->number + pass->after >= entry->schedule->added && !entry->schedule->ended)
        return false;
    for (int distance = -pass->before; distance <= pass->after; distance++) {
        const Entry *other = neighbour(entry, pass, distance);
        if (other && other->passed[progress] < index)
            return false;
    }
    return true;
}

static void run_band(void *data, int part, int thread)
{
    Entry *entry = data;
    int index = entry->passed[DONE];
    const CvbsPass *pass = cvbs_passes[index];
    const CvbsFieldView *out = &entry->job.views[index + 1];
    void **scratch = &entry->schedule->scratch[thread][index];

    if (!*scratch && pass->new_scratch)
        *scratch = pass->new_scratch();
    pass->run(&(CvbsBand){
        .around = entry->around + CVBS_MOST_REACH,
        .out = out,
        .rows = cvbs_rows_part(cvbs_window_rows(&out->field.window), part, entry->task.parts),
        .scratch = *scratch,
        .result = entry->job.results.result[index],
    });
}

static void advance(CvbsSchedule *schedule, Progress progress);

static void end_pass(void *data)
{
    Entry *entry = data;

    entry->running = false;
    entry->passed[DONE]++;
    advance(entry->schedule, DONE);
}

/* Each band costs a wake-up, and other fields keep threads busy unless this one is waited for. Only
 * the passes that read neighbours are slow enough to need bands even so. */
static int threads_for(const Entry *entry, const CvbsPass *pass)
{
    int threads = cvbs_workers_count(entry->schedule->workers);

    if (cvbs_options_are_prompt(&entry->job.options))
        return threads;
    if (pass->before + pass->after == 0)
        return 1;
    return (threads + CVBS_FIELDS_AT_ONCE - 1) / CVBS_FIELDS_AT_ONCE;
}

static void start_pass(Entry *entry)
{
    CvbsWorkers *workers = entry->schedule->workers;
    int index = entry->passed[DONE];
    const CvbsPass *pass = cvbs_passes[index];
    int bands = entry->job.views[0].field.window.rows / (LEAST_BAND * (1 + pass->overlap));

    g_assert(MAX(pass->before, pass->after) <= CVBS_MOST_REACH);
    for (int distance = -pass->before; distance <= pass->after; distance++) {
        const Entry *other = neighbour(entry, pass, distance);
        entry->around[CVBS_MOST_REACH + distance] = other ? &other->job.views[index] : NULL;
    }
    entry->running = true;
    entry->task = (CvbsTask){.run = run_band,
                             .then = end_pass,
                             .data = entry,
                             .parts = CLAMP(bands, 1, threads_for(entry, pass))};
    cvbs_workers_submit(workers, &entry->task);
}

/* A pass waits only for earlier passes, so one sweep in this order is enough. */
static void advance(CvbsSchedule *schedule, Progress progress)
{
    for (int index = 0; index < cvbs_pass_count; index++) {
        for (guint i = 0; i < schedule->recent->len; i++) {
            Entry *entry = schedule->recent->pdata[i];
            bool wanted = entry->job.results.pass[index];

            if (entry->passed[progress] != index || (progress == DONE && entry->running) ||
                (wanted && !has_inputs(entry, progress)))
                continue;
            if (wanted && progress == DONE)
                start_pass(entry);
            else if (++entry->passed[progress] == cvbs_pass_count && progress == POSSIBLE)
                entry->due = schedule->added;
        }
    }
}

static void help_until(const Entry *entry, int passes)
{
    while (entry->passed[DONE] < passes)
        cvbs_workers_help(entry->schedule->workers);
}

static void start_what_is_possible(CvbsSchedule *schedule)
{
    advance(schedule, POSSIBLE);
    advance(schedule, DONE);

    /* Alone, the best time is now, while the field is in the cache. */
    for (guint i = 0; i < schedule->recent->len && cvbs_workers_count(schedule->workers) == 1;
         i++) {
        const Entry *entry = schedule->recent->pdata[i];
        help_until(entry, entry->passed[POSSIBLE]);
    }
}

static bool oldest_is_needed(const CvbsSchedule *schedule)
{
    const Entry *oldest = schedule->recent->pdata[0];
    int readers = cvbs_passes_memory(&oldest->job.options.settings);

    for (int distance = 0; distance <= readers; distance++) {
        const Entry *entry = recent_entry(schedule, oldest->number + distance);
        if (!entry || entry->passed[DONE] < cvbs_pass_count)
            return true;
    }
    return false;
}

static void retire(CvbsSchedule *schedule)
{
    while (schedule->recent->len > 0 && !oldest_is_needed(schedule))
        cvbs_job_release(g_ptr_array_remove_index(schedule->recent, 0));
}

static Entry *idle_entry(CvbsSchedule *schedule)
{
    for (guint i = 0; i < schedule->entries->len; i++) {
        Entry *entry = schedule->entries->pdata[i];
        if (!entry->job.locked)
            return entry;
    }
    Entry *entry = g_new0(Entry, 1);
    entry->schedule = schedule;
    g_ptr_array_add(schedule->entries, entry);
    return entry;
}

CvbsJob *cvbs_schedule_add(CvbsSchedule *schedule, CvbsLockedField *field,
                           const CvbsOptions *options)
{
    Entry *entry = idle_entry(schedule);

    cvbs_job_begin(&entry->job, schedule->locker, field, options);
    cvbs_job_hold(&entry->job);
    entry->passed[DONE] = entry->passed[POSSIBLE] = 0;

    cvbs_workers_lock(schedule->workers);
    entry->number = schedule->added++;
    g_ptr_array_add(schedule->recent, entry);
    start_what_is_possible(schedule);
    retire(schedule);
    cvbs_workers_unlock(schedule->workers);
    return &entry->job;
}

void cvbs_schedule_end(CvbsSchedule *schedule)
{
    cvbs_workers_lock(schedule->workers);
    schedule->ended = true;
    start_what_is_possible(schedule);
    cvbs_workers_unlock(schedule->workers);
}

bool cvbs_schedule_is_due(const CvbsSchedule *schedule, const CvbsJob *job, int lead)
{
    const Entry *entry = (const Entry *)job;

    return schedule->ended ||
           (entry->passed[POSSIBLE] == cvbs_pass_count && schedule->added >= entry->due + lead);
}

void cvbs_schedule_finish(CvbsSchedule *schedule, const CvbsJob *job)
{
    cvbs_workers_lock(schedule->workers);
    help_until((const Entry *)job, cvbs_pass_count);
    retire(schedule);
    cvbs_workers_unlock(schedule->workers);
}

void cvbs_schedule_make_room(CvbsSchedule *schedule)
{
    for (guint i = 0; i < schedule->recent->len; i++) {
        const Entry *entry = schedule->recent->pdata[i];

        if (!cvbs_locker_will_overwrite(schedule->locker, entry->job.locked))
            break;
        cvbs_workers_lock(schedule->workers);
        help_until(entry, 1);
        cvbs_workers_unlock(schedule->workers);
    }
}
