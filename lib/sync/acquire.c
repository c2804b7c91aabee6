/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sync is the lowest part of a line. In anything else the lowest parts come at random. */
#include "sync/acquire.h"

#include <math.h>

#include "dsp/median.h"

#define LINES (CVBS_ACQUIRE_LINES - 3)

/* The lowest stretch of the narrowest width may lie anywhere within the widest pulse; seconds. */
#define LEEWAY ((CVBS_WIDEST_SYNC - CVBS_NARROWEST_SYNC) * 1e-6)
#define MOST_JITTER 1.2e-6

/* Sync shallower than this, in 16-bit codes, is no signal. It also bounds the gain. */
#define LEAST_DEPTH 4.0F

/* Sync of half its size under a white picture is this share of the line's mean height. */
#define LEAST_SHARE 0.15F

static double lowest(const CvbsPulseFinder *finder, double from, double to)
{
    return cvbs_pulse_lowest(finder, 64e-6 * finder->samples->rate, CVBS_NARROWEST_SYNC, from,
                             to - from);
}

/* Finds the lowest place of each line. Returns their period, or 0 if they have none. */
static double find_lows(const CvbsPulseFinder *finder, double from, double *lows)
{
    double rate = finder->samples->rate, gaps[LINES];
    double shortest = (CVBS_SHORTEST_LINE - LEEWAY) * rate;
    double longest = (CVBS_LONGEST_LINE + LEEWAY) * rate;
    int regular = 0;

    lows[0] = lowest(finder, from, from + CVBS_LONGEST_LINE * rate);
    for (int i = 0; i < LINES; i++) {
        lows[i + 1] = lowest(finder, lows[i] + shortest, lows[i] + longest);
        /* A chain that fell into the picture would stay there. */
        if (i % 8 == 7 || (i > 0 && fabs(lows[i + 1] - lows[i] - gaps[i - 1]) > LEEWAY * rate))
            lows[i + 1] =
                lowest(finder, lows[i] + CVBS_WIDEST_SYNC * 1e-6 * rate, lows[i] + longest);
        gaps[i] = lows[i + 1] - lows[i];
    }
    double period = cvbs_median(gaps, LINES);
    for (int i = 0; i < LINES; i++)
        regular += fabs(gaps[i] - period) < LEEWAY * rate;
    return 3 * regular > 2 * LINES ? period : 0;
}

/* Tries each width about the lowest place of a line. Too narrow a one has no edges. */
static CvbsSyncPulse pulse_around(const CvbsPulseFinder *finder, double period, double low)
{
    double micro = CVBS_LINE_MICROS(period);
    float mean = cvbs_pulse_level(finder, period, low, 0, 64);

    for (int step = 0; CVBS_NARROWEST_SYNC + step <= CVBS_WIDEST_SYNC; step++) {
        double width = CVBS_NARROWEST_SYNC + step + 0.25;
        double start =
            cvbs_pulse_lowest(finder, period, width, low - (step + 1) * micro, (step + 2) * micro);
        CvbsPulseOutline at = cvbs_pulse_outline(finder, period, start, width);
        float tip = (at.early + at.late) / 2, roughness = fabsf(at.late - at.early);
        CvbsSyncModel trial = {period, width, tip, MIN(at.front, at.back) - tip, roughness};
        if (trial.depth < LEAST_SHARE * (mean - tip) || trial.depth < LEAST_DEPTH)
            continue;
        trial.depth = MIN(at.back - tip, 2 * trial.depth);
        CvbsSyncPulse pulse = cvbs_pulse_measure(finder, &trial, start);
        if (cvbs_pulse_is_whole(&pulse))
            return pulse;
    }
    return (CvbsSyncPulse){0};
}

/* The model of the pulses that follow another by a line. Returns how many do. */
static int describe(const CvbsSyncPulse *pulses, double rate, CvbsSyncModel *model,
                    const CvbsSyncPulse **regular)
{
    double gaps[LINES], widths[LINES], depths[LINES], roughnesses[LINES], total = 0;
    int count = 0;

    for (int i = 0; i < LINES; i++)
        if (pulses[i].kind && pulses[i + 1].kind)
            gaps[count++] = pulses[i + 1].start - pulses[i].start;
    double typical = cvbs_median(gaps, count);

    count = 0;
    for (const CvbsSyncPulse *pulse = pulses + 1; pulse <= pulses + LINES; pulse++) {
        double gap = pulse->start - pulse[-1].start;
        if (!pulse->kind || !pulse[-1].kind || fabs(gap - typical) > MOST_JITTER * rate)
            continue;
        total += gap;
        widths[count] = pulse->width;
        depths[count] = pulse->depth;
        roughnesses[count] = pulse->roughness;
        regular[count++] = pulse;
    }
    if (count == 0)
        return 0;
    *model = (CvbsSyncModel){
        .period = total / count,
        .width = cvbs_median(widths, count) / CVBS_LINE_MICROS(total / count),
        .depth = cvbs_median(depths, count),
        .roughness = 1.2 * cvbs_median(roughnesses, count), /* their mean, but for dropouts */
    };
    return count;
}

CvbsSyncPulse cvbs_acquire(const CvbsPulseFinder *finder, double from, CvbsSyncModel *model)
{
    double rate = finder->samples->rate, lows[LINES + 1], period = find_lows(finder, from, lows);
    const CvbsSyncPulse *regular[LINES];
    CvbsSyncPulse pulses[LINES + 1];
    CvbsSyncModel found;

    if (period == 0)
        return (CvbsSyncPulse){0};
    for (int i = 0; i <= LINES; i++)
        pulses[i] = pulse_around(finder, period, lows[i]);

    int count = describe(pulses, rate, &found, regular);
    if (3 * count < LINES || found.period < CVBS_SHORTEST_LINE * rate ||
        found.period > CVBS_LONGEST_LINE * rate || found.depth < 1.5F * found.roughness)
        return (CvbsSyncPulse){0};
    for (int i = count / 2; i < count; i++) {
        CvbsSyncPulse pulse = cvbs_pulse_measure(finder, &found, regular[i]->start);
        if (cvbs_pulse_is_whole(&pulse)) {
            *model = found;
            model->tip = pulse.tip;
            return pulse;
        }
    }
    return (CvbsSyncPulse){0};
}
