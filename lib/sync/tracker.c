/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/tracker.h"

#include <math.h>

#include "sync/acquire.h"

/* In lines. */
#define LOST_AFTER (CVBS_LONGEST_FIELD_SYNC + 12) /* with equalising pulses and a dropout */
#define MOST_RETRACED 128                         /* enough to reach those before the start */
#define LOOK_AHEAD 4
#define JUMP_WITNESSES 2

/* Shares of the model's depth. */
#define LEAST_JUMP_DEPTH 0.45F /* noise makes shallower pulses by the dozen */
#define LOW_HALF 0.5F
#define MOST_DROOP 0.2F

static CvbsTrackedLine *line_at(CvbsTracker *tracker, int64_t number)
{
    return &tracker->history[number & (CVBS_LINE_HISTORY - 1)];
}

static bool within_capture(const CvbsTracker *tracker, double start)
{
    return start >= 0 && start < tracker->finder.samples->count;
}

/* Plain field sync has no edges to show how a coupling capacitor lifts it, so `model` follows it.
 */
static void read_halves(const CvbsTracker *tracker, CvbsSyncModel *model, CvbsTrackedLine *line)
{
    const CvbsSyncPulse *pulse = &line->pulse;
    float levels[2];

    cvbs_pulse_half_lines(&tracker->finder, model->period, pulse->start, levels);
    for (int half = 0; half < 2; half++) {
        double start = pulse->start + half * model->period / 2;

        line->height[half] = CVBS_NO_HEIGHT;
        line->rough[half] = false;
        if (model->depth <= 0 || !within_capture(tracker, start + model->period / 8))
            continue;
        float rise = levels[half] - model->tip;
        line->height[half] = rise / model->depth;
        if (cvbs_pulse_is_whole(pulse) && line->height[half] > LOW_HALF)
            continue;
        line->rough[half] = cvbs_pulse_half_is_rough(&tracker->finder, model, start);
        if (!pulse->kind && !line->rough[half] && fabsf(line->height[half]) < MOST_DROOP)
            model->tip += rise / 2;
    }
}

/* Counts the next line, whose pulse is in place. */
static void complete_line(CvbsTracker *tracker)
{
    CvbsTrackedLine *line = line_at(tracker, tracker->count++);

    read_halves(tracker, &tracker->model, line);
    tracker->misses = line->pulse.kind ? 0 : MIN(tracker->misses + 1, MOST_RETRACED);
    tracker->doubts =
        cvbs_pulse_is_whole(&line->pulse) ? 0 : MIN(tracker->doubts + 1, MOST_RETRACED);
}

static void append(CvbsTracker *tracker, CvbsSyncPulse pulse)
{
    line_at(tracker, tracker->count)->pulse = pulse;
    complete_line(tracker);
}

void cvbs_tracker_init(CvbsTracker *tracker, const CvbsSamples *samples, int channel)
{
    *tracker =
        (CvbsTracker){.model = {.period = 64e-6 * samples->rate, .width = CVBS_NOMINAL_SYNC}};
    cvbs_pulse_finder_init(&tracker->finder, samples, channel);
    for (int i = CVBS_LINES_BEFORE_START; i > 0; i--)
        append(tracker, (CvbsSyncPulse){.start = -i * tracker->model.period});
}

void cvbs_tracker_clear(CvbsTracker *tracker)
{
    cvbs_pulse_finder_clear(&tracker->finder);
}

/* Behind a small coupling capacitor the tip moves by a quarter of the depth in a line. */
static void learn_shape(CvbsSyncModel *model, const CvbsSyncPulse *pulse)
{
    if (pulse->kind != CVBS_PULSE_NONE)
        model->tip += (pulse->tip - model->tip) / 2;
    if (!cvbs_pulse_is_whole(pulse))
        return;
    model->depth += (MIN(pulse->depth, 1.5F * model->depth) - model->depth) / 16;
    model->depth = MAX(model->depth, 1);
    model->roughness += (pulse->roughness - model->roughness) / 32;
    model->width += (pulse->width / CVBS_LINE_MICROS(model->period) - model->width) / 32;
    model->width = CLAMP(model->width, CVBS_NARROWEST_SYNC, CVBS_WIDEST_SYNC);
}

static void find_near(const CvbsTracker *tracker, const CvbsSyncModel *model, double guess,
                      CvbsSyncPulse *pulse)
{
    if (model->depth > 0 && within_capture(tracker, guess - model->period / 32))
        cvbs_pulse_near(&tracker->finder, model, guess, pulse);
    else
        *pulse = cvbs_no_pulse(model, guess);
}

/* Appends a pulse that was not where it was expected, and reads so many lines before it again in
 * step with it: a field sync among them must have the phase of the lines that follow. */
static void append_and_retrace(CvbsTracker *tracker, CvbsSyncPulse pulse, int lines)
{
    CvbsSyncModel model = tracker->model;

    append(tracker, pulse);
    for (int back = 1; back <= lines; back++) {
        CvbsTrackedLine *line = line_at(tracker, tracker->count - 1 - back);

        find_near(tracker, &model, pulse.start - model.period, &pulse);
        learn_shape(&model, &pulse);
        line->pulse = pulse;
        read_halves(tracker, &model, line);
    }
}

static bool acquire(CvbsTracker *tracker, double expected)
{
    const CvbsSyncModel *model = &tracker->model;
    double rate = tracker->finder.samples->rate;
    CvbsSyncPulse pulse = cvbs_acquire(&tracker->finder, MAX(expected, 0), &tracker->model);

    tracker->next_attempt = expected + CVBS_ACQUIRE_LINES * model->period / 2;
    if (pulse.kind == CVBS_PULSE_NONE)
        return false;
    g_debug("%.4f s: found lines of %.3f us, with sync %.2f us wide and %.0f codes of 65536 deep",
            pulse.start / rate, 1e6 * model->period / rate,
            1e6 * CVBS_LINE_MICROS(model->width) * model->period / rate, model->depth);
    for (int i = 0; expected + (i + 0.5) * model->period < pulse.start; i++)
        append(tracker, (CvbsSyncPulse){.start = expected + i * model->period});
    append_and_retrace(tracker, pulse, tracker->doubts);
    return true;
}

/* Follows a step in time or in level, if the next lines bear it out. */
static bool follow_jump(CvbsTracker *tracker, double expected)
{
    CvbsSyncModel model = tracker->model;
    CvbsSyncPulse pulse, next;

    find_near(tracker, &model, expected + model.period, &pulse);
    /* After a dropout the old sync goes on, though a dark object may look like a new one. */
    if (cvbs_pulse_is_whole(&pulse) && fabsf(pulse.tip - model.tip) < model.depth / 4 &&
        fabs(pulse.start - expected - model.period) < model.period / 128)
        return false;
    next = pulse = cvbs_pulse_search(&tracker->finder, &model, expected);
    for (int i = 0; i <= JUMP_WITNESSES; i++) {
        if (i > 0)
            find_near(tracker, &model, next.start + model.period, &next);
        if (!cvbs_pulse_is_whole(&next) || next.depth < LEAST_JUMP_DEPTH * model.depth)
            return false;
        model.tip = next.tip;
    }
    tracker->model.tip = pulse.tip;
    append_and_retrace(tracker, pulse, tracker->misses);
    return true;
}

static void learn_period(CvbsSyncModel *model, double lateness, double rate)
{
    /* The limit keeps small steps from pulling the period. */
    double limit = model->period / 256 * (1 + 8 * model->roughness / model->depth);
    model->period += CLAMP(lateness, -limit, limit) / 32;
    model->period = CLAMP(model->period, CVBS_SHORTEST_LINE * rate, CVBS_LONGEST_LINE * rate);
}

bool cvbs_tracker_advance(CvbsTracker *tracker)
{
    const CvbsSamples *samples = tracker->finder.samples;
    CvbsSyncModel *model = &tracker->model;
    double expected = cvbs_tracked_line(tracker, tracker->count - 1)->pulse.start + model->period;
    double lines_ahead = (samples->count - expected) / (CVBS_LONGEST_LINE * samples->rate);
    bool lost = tracker->doubts >= LOST_AFTER, attempt = lost && expected >= tracker->next_attempt;

    if (lines_ahead < (attempt ? CVBS_ACQUIRE_LINES + 2 : LOOK_AHEAD) && !samples->ended)
        return false;
    if (attempt && lines_ahead >= CVBS_ACQUIRE_LINES + 2 && acquire(tracker, expected))
        return true;

    /* Once lost, only a whole train of pulses is believed: noise is full of single ones. */
    CvbsSyncPulse *pulse = &line_at(tracker, tracker->count)->pulse;
    if (lost)
        *pulse = cvbs_no_pulse(model, expected);
    else
        find_near(tracker, model, expected, pulse);
    if (pulse->kind == CVBS_PULSE_NONE && !lost && lines_ahead > 0 &&
        follow_jump(tracker, expected))
        return true;
    if (cvbs_pulse_is_whole(pulse) && tracker->doubts == 0)
        learn_period(model, pulse->start - expected, samples->rate);
    learn_shape(model, pulse);
    complete_line(tracker);
    if (tracker->doubts == LOST_AFTER && lines_ahead > 0)
        g_debug("%.4f s: lost line sync, after %d lines without a whole pulse",
                expected / samples->rate, LOST_AFTER);
    return true;
}
