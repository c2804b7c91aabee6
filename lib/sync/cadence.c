/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/cadence.h"

#include <math.h>

#define MOST_IN_TRAIN 3
#define CLEAR_MISFIT 0.1F

/* Misfits for what is less usual than a broadcast's field sync. */
#define MIXED_SCAN 3.0F
#define UNEVEN 1.1F
#define PROGRESSIVE 0.25F
#define MID_LINE 0.6F   /* a progressive source's sync starts there */
#define ODD_RASTER 0.8F /* an interlaced source has another count of lines */
#define ODD_LENGTH 0.7F /* or has the usual count but another sync; for each one seen */
#define MOST_STARTS (2 * CVBS_LONGEST_FIELD_SYNC + 16)

/* Tape search shortens 625 lines to about 590, and home computers stretch 525 to about 560. */
#define LONGEST_525 560
#define SHORTEST_625 590

const CvbsRaster *cvbs_raster_of_spacing(int spacing, const CvbsRaster *otherwise)
{
    if (spacing > LONGEST_525 && spacing < SHORTEST_625)
        return otherwise;
    return spacing <= LONGEST_525 ? &cvbs_raster_525 : &cvbs_raster_625;
}

static const CvbsRaster *raster_of_line_rate(const CvbsTracker *tracker)
{
    double line_rate = tracker->finder.samples->rate / tracker->model.period;

    return line_rate < CVBS_MIDDLE_LINE_RATE ? &cvbs_raster_625 : &cvbs_raster_525;
}

static CvbsCadence make_cadence(const CvbsTracker *tracker, int64_t slot, int spacing, int length)
{
    return (CvbsCadence){cvbs_raster_of_spacing(spacing, raster_of_line_rate(tracker)),
                         spacing % 2 == 1, slot, spacing, length};
}

CvbsCadence cvbs_cadence_of_pair(const CvbsTracker *tracker, CvbsRun first)
{
    CvbsRun runs[CVBS_MOST_RUNS];
    int count = cvbs_vsync_find(tracker, first.slot + 2 * CVBS_SHORTEST_FIELD - 1,
                                first.slot + 2 * CVBS_LONGEST_FIELD + 2, runs);

    for (int i = 0; i < count && first.length >= CVBS_CLEAR_VSYNC; i++)
        if (cvbs_vsync_misfit(tracker, first.slot, first.length) +
                    cvbs_vsync_misfit(tracker, runs[i].slot, first.length) <
                CLEAR_MISFIT &&
            runs[i].length == first.length)
            return make_cadence(tracker, first.slot, (int)(runs[i].slot - first.slot),
                                first.length);
    return (CvbsCadence){0};
}

typedef struct {
    CvbsRun runs[MOST_IN_TRAIN];
    int count, length;
    float worth;
} Train;

/* What a run adds to the belief in a train of syncs of that length; below 0 for a poor likeness. */
static float worth_of(const CvbsTracker *tracker, CvbsRun run, int length)
{
    int64_t slot = cvbs_vsync_place(tracker, run, length, run.slot);
    return 1 + (float)length -
           MAX(cvbs_vsync_misfit(tracker, slot, length) * 0.6F,
               1.5F * (float)(length - run.length));
}

/* The train of runs, each a field after the one before, that is most like syncs of that length. */
static Train best_train(const CvbsTracker *tracker, const CvbsRun *runs, int count, int length)
{
    Train ending[CVBS_MOST_RUNS], best = {0};

    for (int i = 0; i < count; i++) {
        Train train = {.length = length};
        for (int k = 0; k < i; k++) {
            int64_t gap = runs[i].slot - runs[k].slot;
            int64_t gap_of_ends = gap + runs[i].length - runs[k].length;
            if ((cvbs_is_field_length(gap) || cvbs_is_field_length(gap_of_ends)) &&
                ending[k].worth > train.worth && ending[k].count < MOST_IN_TRAIN)
                train = ending[k];
        }
        train.runs[train.count++] = runs[i];
        train.worth += worth_of(tracker, runs[i], length);
        ending[i] = train;
        if (train.worth > best.worth)
            best = train;
    }
    return best;
}

/* The starts that a run may have for one length of sync, and the misfit of each. */
typedef struct {
    int64_t first;
    int count;
    float misfits[MOST_STARTS];
} Starts;

static Starts starts_of(const CvbsTracker *tracker, CvbsRun run, int length)
{
    Starts starts;
    int64_t last;

    cvbs_vsync_range(run, length, &starts.first, &last);
    starts.count = (int)MIN(last + 1 - starts.first, MOST_STARTS);
    for (int i = 0; i < starts.count; i++)
        starts.misfits[i] = cvbs_vsync_misfit(tracker, starts.first + i, length);
    return starts;
}

static float oddness(const CvbsCadence *cadence, int syncs)
{
    if (!cadence->interlaced)
        return PROGRESSIVE + (cadence->slot % 2 ? MID_LINE : 0);
    if (cadence->spacing != cadence->raster->lines)
        return ODD_RASTER;
    return cadence->length == cadence->raster->broad_pulses ? 0 : ODD_LENGTH * (float)syncs;
}

/* The least misfit of a third sync, after one at `slot` that came by `spacing` after the first. */
static float third_misfit(const Starts *third, int64_t slot, int spacing)
{
    float least = INFINITY;

    for (int i = 0; i < third->count; i++) {
        int64_t change = third->first + i - slot - spacing;
        least = MIN(least, third->misfits[i] + (change % 2 ? MIXED_SCAN : change ? UNEVEN : 0));
    }
    return least;
}

/* Of all lengths and starts, those that explain the train with the least damage and oddness. */
static CvbsCadence cadence_of(const CvbsTracker *tracker, const Train *train)
{
    CvbsCadence best = {0};
    float least = INFINITY;

    for (int length = MAX(train->length - 4, 2); length <= train->length + 4; length++) {
        Starts starts[MOST_IN_TRAIN] = {0};

        for (int i = 0; i < train->count; i++)
            starts[i] = starts_of(tracker, train->runs[i], length);
        for (int pair = 0; pair < starts[0].count * starts[1].count; pair++) {
            int a = pair / starts[1].count, b = pair % starts[1].count;
            int64_t slot = starts[0].first + a, next = starts[1].first + b;
            CvbsCadence cadence = make_cadence(tracker, slot, (int)(next - slot), length);
            float misfit = starts[0].misfits[a] + starts[1].misfits[b] +
                           oddness(&cadence, train->count) +
                           (train->count > 2 ? third_misfit(&starts[2], next, cadence.spacing) : 0);
            if (misfit < least) {
                least = misfit;
                best = cadence;
            }
        }
    }
    return best;
}

/* With one sync only, the raster shows in its length or else in the line rate. */
static CvbsCadence cadence_of_one(const CvbsTracker *tracker, CvbsRun run)
{
    const CvbsRaster *raster = run.length == cvbs_raster_625.broad_pulses
                                   ? &cvbs_raster_625
                                   : raster_of_line_rate(tracker);

    if (run.broad < 3 || cvbs_pulses_found(tracker, run.slot / 2 - 100, 200) < 75)
        return (CvbsCadence){0};
    return make_cadence(tracker, run.slot, raster->lines, run.length);
}

CvbsCadence cvbs_cadence_of_train(const CvbsTracker *tracker, int64_t from)
{
    CvbsRun runs[CVBS_MOST_RUNS];
    int count =
        cvbs_vsync_find(tracker, from, from + CVBS_CADENCE_REACH - CVBS_VSYNC_CONTEXT, runs);
    Train best = {0};
    uint64_t tried = 1 << 1; /* a single slot is no field sync */

    for (int i = 0; i < count; i++) {
        if (tried >> runs[i].length & 1)
            continue;
        tried |= UINT64_C(1) << runs[i].length;
        Train train = best_train(tracker, runs, count, runs[i].length);
        if (train.worth > best.worth)
            best = train;
    }
    if (best.count == 0)
        return (CvbsCadence){0};
    return best.count == 1 ? cadence_of_one(tracker, best.runs[0]) : cadence_of(tracker, &best);
}
