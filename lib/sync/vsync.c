/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/vsync.h"

#include <math.h>
#include <stdlib.h>

/* A dropout of two lines may hide this many slots, or add them. */
#define DAMAGE 4
#define LONGEST_RUN (2 * CVBS_LONGEST_FIELD_SYNC + 2 * DAMAGE)
#define EQUALISING 7
#define NEIGHBOURS 16 /* lines */

/* Heights, from 0 at the sync tip to 1 at blanking. */
#define BROAD_HEIGHT 0.45F
#define SURE_HEIGHT 0.23F
#define LOWEST_BROAD (-0.8F)
#define LEVEL_LEEWAY                                                                               \
    0.12F /* within this a half line is at a level, and at thrice this it is not                   \
           */

/* Misfits. Blanking within a sync and a broad pulse beside it count 1; what a dropout is likely to
 * have made counts less; and few dropouts make a line pulse. */
#define STRAY_WITHIN 0.4F
#define STRAY_BESIDE 0.15F
#define LINE_PULSE_MISFIT 1.5F
#define SHORT_PULSE_MISFIT 0.4F

static const CvbsTrackedLine *line_of(const CvbsTracker *tracker, int64_t slot)
{
    static const CvbsTrackedLine unknown = {.height = {CVBS_NO_HEIGHT, CVBS_NO_HEIGHT}};
    return slot >= 0 && slot / 2 < tracker->count ? cvbs_tracked_line(tracker, slot / 2) : &unknown;
}

static float height_of(const CvbsTracker *tracker, int64_t slot)
{
    return line_of(tracker, slot)->height[slot & 1];
}

/* Field sync may be shallower than line sync, but where the porch is white, black is that low too.
 * So a doubtful slot must have neither a line pulse nor a deeper slot near it. */
static bool is_shallow_sync(const CvbsTracker *tracker, int64_t slot, float height)
{
    for (int64_t near = slot - EQUALISING; near <= slot + EQUALISING; near++)
        if (MAX(height_of(tracker, near), 0) < height - SURE_HEIGHT)
            return false;
    return !cvbs_pulse_is_whole(&line_of(tracker, slot)->pulse);
}

static inline bool is_broad(const CvbsTracker *tracker, int64_t slot)
{
    float height = height_of(tracker, slot);

    if (height > BROAD_HEIGHT)
        return false;
    return height < SURE_HEIGHT ? height > LOWEST_BROAD : is_shallow_sync(tracker, slot, height);
}

int cvbs_pulses_found(const CvbsTracker *tracker, int64_t first, int count)
{
    int found = 0;
    for (int64_t line = first; line < first + count; line++)
        found += line_of(tracker, 2 * line)->pulse.kind != CVBS_PULSE_NONE;
    return found;
}

static CvbsRun read_run(const CvbsTracker *tracker, int64_t slot)
{
    CvbsRun run = {.slot = slot};
    for (int i = 0; i <= run.length + DAMAGE && run.length <= LONGEST_RUN; i++) {
        if (is_broad(tracker, slot + i)) {
            run.length = i + 1;
            run.broad++;
        }
    }
    return run;
}

static bool is_beside_lock(const CvbsTracker *tracker, CvbsRun run)
{
    int64_t after = (run.slot + run.length) / 2;
    bool at_end = after + NEIGHBOURS > tracker->count ||
                  line_of(tracker, 2 * (after + NEIGHBOURS - 1))->pulse.start >=
                      tracker->finder.samples->count;
    return 3 * cvbs_pulses_found(tracker, at_end ? run.slot / 2 - NEIGHBOURS : after, NEIGHBOURS) >
           NEIGHBOURS;
}

int cvbs_vsync_find(const CvbsTracker *tracker, int64_t from, int64_t end,
                    CvbsRun runs[CVBS_MOST_RUNS])
{
    int count = 0, clear = 0;

    for (int64_t slot = from - DAMAGE - 1; slot < end && count < CVBS_MOST_RUNS; slot++) {
        bool broad = is_broad(tracker, slot);
        if (broad && clear > DAMAGE) {
            runs[count] = read_run(tracker, slot);
            count += runs[count].length <= LONGEST_RUN && is_beside_lock(tracker, runs[count]);
        }
        clear = broad ? 0 : clear + 1;
    }
    return count;
}

/* From 1 for a slot that is flat at that height, to 0. */
static float likeness(const CvbsTracker *tracker, int64_t slot, float height)
{
    float off = fabsf(height_of(tracker, slot) - height) / LEVEL_LEEWAY;
    return line_of(tracker, slot)->rough[slot & 1] ? 0 : CLAMP((3 - off) / 2, 0, 1);
}

static float misfit_within(const CvbsTracker *tracker, int64_t slot)
{
    const CvbsSyncPulse *pulse = &line_of(tracker, slot)->pulse;

    if (is_broad(tracker, slot))
        return (STRAY_WITHIN - STRAY_BESIDE) * (1 - likeness(tracker, slot, 0));

    float misfit = STRAY_WITHIN + (1 - STRAY_WITHIN) * likeness(tracker, slot, 1);
    if (slot % 2 == 1 || (pulse->kind == CVBS_PULSE_VERTICAL && misfit < 1))
        return misfit;
    /* A dropout that begins early in a broad pulse leaves what looks like a line pulse. */
    if (cvbs_pulse_is_whole(pulse) && !is_broad(tracker, slot + 1))
        return misfit + LINE_PULSE_MISFIT;
    return misfit + (cvbs_pulse_is_whole(pulse) || pulse->kind == CVBS_PULSE_VERTICAL
                         ? SHORT_PULSE_MISFIT
                         : 0);
}

static float misfit_beside(const CvbsTracker *tracker, int64_t slot)
{
    if (!is_broad(tracker, slot))
        return 0;
    return STRAY_BESIDE + (1 - STRAY_BESIDE) * likeness(tracker, slot, 0);
}

float cvbs_vsync_misfit(const CvbsTracker *tracker, int64_t slot, int length)
{
    float misfit = 0;

    for (int i = 0; i < length; i++)
        misfit += misfit_within(tracker, slot + i);
    for (int i = 0; i < DAMAGE; i++)
        misfit += misfit_beside(tracker, slot - 1 - i) + misfit_beside(tracker, slot + length + i);
    return misfit;
}

void cvbs_vsync_range(CvbsRun run, int length, int64_t *first, int64_t *last)
{
    int64_t from_end = run.slot + run.length - length;

    *first = MIN(run.slot, from_end) - DAMAGE / 2;
    *last = MAX(run.slot, from_end) + DAMAGE / 2;
}

int64_t cvbs_vsync_place(const CvbsTracker *tracker, CvbsRun run, int length, int64_t expected)
{
    int64_t first, last, best = run.slot;
    float least = INFINITY;

    cvbs_vsync_range(run, length, &first, &last);
    for (int64_t slot = first; slot <= last; slot++) {
        float misfit = cvbs_vsync_misfit(tracker, slot, length) + cvbs_vsync_doubt(slot - expected);
        if (misfit < least) {
            least = misfit;
            best = slot;
        }
    }
    return best;
}
