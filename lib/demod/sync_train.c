/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/sync_train.h"

#include <math.h>

#include "core/sync_limits.h"
#include "dsp/median.h"

/* Seconds by which one line may differ from the rest, off tape or in noise. */
#define LINE_TOLERANCE 1.6e-6

/* The next sync is sought in this span after the last, which never holds two. */
#define SPAN_START (0.7 * CVBS_SHORTEST_LINE)
#define SPAN_END (1.35 * CVBS_LONGEST_LINE)

/* Seconds, r.m.s. With less jitter than the first, no other width need be tried; and with more than
 * the second, none will help. */
#define STEADY 0.4e-6
#define HOPELESS 1.45e-6

#define LEAST_LINES 24
#define LEAST_SHARE 0.6

/* The mean sync is drawn on this grid, in seconds, so many steps either side of its centre. */
#define STEP 0.25e-6
#define REACH 52

/* In steps: how far from the centre the lowest point may lie, how far from that an edge, and where
 * the porches lie beyond the edges. */
#define FURTHEST_LOW 8
#define FURTHEST_EDGE 30
#define FRONT_PORCH 3
#define BACK_PORCH_START 5
#define BACK_PORCH_END 12

/* Seconds by which a trace can blur the width of sync. */
#define WIDTH_TOLERANCE 0.6e-6

/* A tone spends 0.3 of its time in the lowest fifth of its range, and video far less. */
#define MOST_TIME_IN_SYNC 0.23

static const char no_rhythm[] = "nothing comes once a line";

typedef struct {
    const CvbsDemodTrace *trace;
    int sign; /* levels here are multiplied by it, so that sync is low */
    int count;
    double centres[CVBS_MOST_SYNCS]; /* in the trace */
    double period, jitter;           /* seconds; the latter is r.m.s. */
    double grid[2 * REACH + 1];
    double leading, trailing; /* edges, in steps from the centre */
} Candidates;

CvbsDemodTrace cvbs_demod_trace_new(double rate, int count)
{
    int factor = 1;

    while (rate / (2 * factor) >= CVBS_TRACE_RATE)
        factor *= 2;
    return (CvbsDemodTrace){g_new(float, count / factor), 0, factor, rate / factor,
                            (factor - 1) / 2.0};
}

void cvbs_demod_trace_clear(CvbsDemodTrace *trace)
{
    g_free(trace->samples);
}

void cvbs_demod_trace_append(CvbsDemodTrace *trace, const float *samples, int count)
{
    for (int at = 0; at < count; at += trace->factor) {
        float sum = 0;
        for (int i = 0; i < trace->factor; i++)
            sum += samples[at + i];
        trace->samples[trace->count++] = sum / trace->factor;
    }
}

/* The centre of the lowest stretch of `width` samples, among those that start in a span. */
static double lowest_stretch(const CvbsDemodTrace *trace, int sign, int width, int from, int to)
{
    const float *x = trace->samples;
    double level = 0, least = 0;
    int best = from;

    for (int at = from + 1; at < to; at++) {
        level += sign * (x[at + width - 1] - x[at - 1]);
        if (level < least) {
            least = level;
            best = at;
        }
    }
    /* The sum over the stretch falls and rises in a V, whose point lies between samples. */
    double before = sign * (x[best - 1] - x[best + width - 1]);
    double after = sign * (x[best + width] - x[best]);
    double shift = before > 0 && after > 0 ? (before - after) / (2 * MAX(before, after)) : 0;
    return best + shift + (width - 1) / 2.0;
}

/* Keeps the lowest stretches that come one usual period after another. */
static void gather(Candidates *found, double width)
{
    const CvbsDemodTrace *trace = found->trace;
    double all[CVBS_MOST_SYNCS + 1] = {0}, periods[CVBS_MOST_SYNCS], sum = 0, squares = 0;
    int count = 0, legal = 0;

    for (;
         all[count] + 2 * CVBS_LONGEST_LINE * trace->rate < trace->count && count < CVBS_MOST_SYNCS;
         count++) {
        all[count + 1] = lowest_stretch(trace, found->sign, (int)lround(width * trace->rate),
                                        (int)(all[count] + SPAN_START * trace->rate),
                                        (int)(all[count] + SPAN_END * trace->rate));
        periods[legal] = (all[count + 1] - all[count]) / trace->rate;
        legal += periods[legal] > CVBS_SHORTEST_LINE - LINE_TOLERANCE &&
                 periods[legal] < CVBS_LONGEST_LINE + LINE_TOLERANCE;
    }

    double usual = cvbs_median(periods, legal);
    found->count = 0;
    for (int i = 1; i < count; i++) {
        double period = (all[i + 1] - all[i]) / trace->rate;
        if (fabs(period - usual) < LINE_TOLERANCE) {
            found->centres[found->count++] = all[i + 1];
            sum += period;
        }
        squares += pow(MIN(fabs(period - usual), LINE_TOLERANCE), 2);
    }
    found->period = sum / MAX(found->count, 1);
    found->jitter = sqrt(squares / MAX(count, 1));
}

/* The mean level of one candidate, from one step of the grid to another. */
static double level_of(const Candidates *found, int index, int first, int last)
{
    double sum = 0;

    for (int step = first; step <= last; step++) {
        double position = found->centres[index] + step * STEP * found->trace->rate;
        const float *x = found->trace->samples + (int)position;
        sum += x[0] + (position - (int)position) * (x[1] - x[0]);
    }
    return found->sign * sum / (last - first + 1);
}

/* The first steep rise from the centre, in steps; a steeper one may lead on to white. 0 if none. */
static double find_edge(const double *shape, ptrdiff_t way)
{
    double slopes[FURTHEST_EDGE + 2], steepest = 0;

    for (int i = 1; i < FURTHEST_EDGE + 2; i++) {
        slopes[i] = shape[way * (i + 1)] - shape[way * (i - 1)];
        steepest = MAX(steepest, slopes[i]);
    }
    for (int i = 2; i <= FURTHEST_EDGE; i++) {
        double before = slopes[i] - slopes[i - 1], after = slopes[i] - slopes[i + 1];
        if (slopes[i] > steepest / 5 && before >= 0 && after > 0)
            return (double)way * (i + (before - after) / (2 * (before + after)));
    }
    return 0;
}

/* A stretch of the wrong width can lie anywhere on a sync, so the right one comes most steadily. */
static void gather_steadiest(Candidates *found)
{
    const double others[] = {CVBS_NARROWEST_SYNC, CVBS_WIDEST_SYNC};
    Candidates other = *found;

    gather(found, CVBS_NOMINAL_SYNC * 1e-6);
    for (guint i = 0; i < G_N_ELEMENTS(others); i++) {
        if (found->jitter > STEADY && found->jitter < HOPELESS) {
            gather(&other, others[i] * 1e-6);
            if (other.jitter < found->jitter)
                *found = other;
        }
    }
}

static const char *find_shape(Candidates *found)
{
    double *shape = found->grid + REACH;
    int low = 0;

    gather_steadiest(found);
    if (found->count < LEAST_LINES ||
        found->count * found->period < LEAST_SHARE * found->trace->count / found->trace->rate)
        return no_rhythm;
    for (int step = -REACH; step <= REACH; step++)
        for (int i = 0; i < found->count; i++)
            shape[step] += level_of(found, i, step, step) / found->count;
    for (int step = -FURTHEST_LOW; step <= FURTHEST_LOW; step++)
        if (shape[step - 2] + shape[step] + shape[step + 2] <
            shape[low - 2] + shape[low] + shape[low + 2])
            low = step;

    double before = find_edge(shape + low, -1), after = find_edge(shape + low, 1);
    found->leading = low + before;
    found->trailing = low + after;
    return before != 0 && after != 0 ? NULL : "what comes each line has no edges";
}

static double width_of(const Candidates *found)
{
    return (found->trailing - found->leading) * STEP;
}

static double time_below(const Candidates *found, double level)
{
    int line = (int)(found->period * found->trace->rate), below = 0;

    for (int i = 0; i < found->count; i++) {
        const float *x = found->trace->samples + (int)found->centres[i] - line;
        for (int k = 0; k < line; k++)
            below += (float)found->sign * x[k] < level;
    }
    return (double)below / line / found->count;
}

/* Where the picture follows sync at once, blanking shows before it, or in the lines with none. */
static double find_blanking(const Candidates *found, double tip, double front, double noise)
{
    int edge = (int)lround(found->trailing), dark = 0;
    double porches[CVBS_MOST_SYNCS], darkest = 0;

    for (int i = 0; i < found->count; i++)
        porches[i] = level_of(found, i, edge + BACK_PORCH_START, edge + BACK_PORCH_END);

    double back = cvbs_median(porches, found->count), height = back - tip;
    for (int i = 0; i < found->count; i++) {
        if (porches[i] < back - MAX(height / 3, 5 * noise) && porches[i] > tip + height / 5) {
            darkest += porches[i];
            dark++;
        }
    }
    if (dark > found->count / 32 + 2)
        return darkest / dark;
    return front > tip + height / 5 && front < tip + height / 2 ? front : back;
}

static const char *describe(CvbsSyncTrain *train, const Candidates *found)
{
    double middle = (found->leading + found->trailing) / 2, tips[CVBS_MOST_SYNCS];
    int centre = (int)lround(middle), half = (int)(width_of(found) / STEP / 4);

    for (int i = 0; i < found->count; i++)
        tips[i] = level_of(found, i, centre - half, centre + half);

    double tip = cvbs_median(tips, found->count);
    double noise = cvbs_robust_deviation(tips, found->count, tip);
    double front = found->grid[REACH + lround(found->leading) - FRONT_PORCH];
    double blanking = find_blanking(found, tip, front, noise), height = blanking - tip;
    if (!(height > 0) || time_below(found, tip + height / 5) > MOST_TIME_IN_SYNC)
        return "too much of each line is as low as its sync";

    bool no_front_porch = front - blanking > height / 2;
    *train = (CvbsSyncTrain){
        .period = found->period,
        .width = width_of(found),
        .clean_edge = (no_front_porch ? 0.5 : -0.5) * width_of(found),
        .levels = {found->sign * tip, found->sign * blanking},
    };
    for (int i = 0; i < found->count; i++)
        if (fabs(level_of(found, i, centre - half, centre + half) - tip) <
            MAX(height / 3, 4 * noise))
            train->centres[train->count++] =
                (found->centres[i] + middle * STEP * found->trace->rate) * found->trace->factor +
                found->trace->origin;
    train->likeness = train->count - fabs(train->width * 1e6 - CVBS_NOMINAL_SYNC) -
                      2 * MIN(fabs(front - blanking) / height, 2);
    return train->count < LEAST_LINES ? "the syncs have no common level" : NULL;
}

static const char *find_with_sign(CvbsSyncTrain *train, const CvbsDemodTrace *trace, int sign)
{
    Candidates found = {.trace = trace, .sign = sign};
    const char *reason = find_shape(&found);

    if (reason)
        return reason;

    double micros = 1 / CVBS_LINE_MICROS(1) / found.period; /* of a nominal line, in a second */
    if ((width_of(&found) + WIDTH_TOLERANCE) * micros < CVBS_NARROWEST_SYNC ||
        (width_of(&found) - WIDTH_TOLERANCE) * micros > CVBS_WIDEST_SYNC)
        return "what comes each line is too narrow or too wide for sync";
    return describe(train, &found);
}

const char *cvbs_sync_train_find(CvbsSyncTrain *train, const CvbsDemodTrace *trace, int sign)
{
    const char *reason = find_with_sign(train, trace, sign ? sign : 1);
    CvbsSyncTrain inverted;

    if (sign)
        return reason;

    /* A white bar can look like sync, but it is absent from more lines of vertical blanking. */
    const char *other = find_with_sign(&inverted, trace, -1);
    if (other && reason == no_rhythm)
        return other;
    if (other || (!reason && inverted.likeness <= train->likeness))
        return reason;
    *train = inverted;
    return NULL;
}
