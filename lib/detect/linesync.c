/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each width of box filter in turn is tried, until the minima behind it are evenly spaced. */
#include "detect/linesync.h"

#include <math.h>

#include "dsp/median.h"

#define LEAST_COVERAGE 0.4

/* In boxes. The reach of a minimum must be between half a line and a line. */
#define REACH 21
#define SHORTEST_PERIOD (1.15 * REACH)
#define LONGEST_PERIOD (1.8 * REACH)

enum {
    OPENING = 8192, /* decimated samples: 36 to 85 lines */
    FEWEST_LINES = 8,
    EDGES = 64,
    LONGEST_EDGE = 2048, /* samples */
    NARROW_BOX = 4,
    WIDE_BOX = 6,
};

G_STATIC_ASSERT(1 << (CVBS_PYRAMID_LEVELS - 1) == CVBS_MOST_DECIMATION);

static GArray *doubles_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(double));
}

static void doubles_add(GArray *values, double value)
{
    g_array_append_val(values, value);
}

/* Frees `values`. */
static double take_median(GArray *values)
{
    double median = cvbs_median((double *)values->data, (int)values->len);

    g_array_unref(values);
    return median;
}

static double median_spacing(const GArray *minima)
{
    GArray *spacings = doubles_new();
    for (guint i = 1; i < minima->len; i++)
        doubles_add(spacings, g_array_index(minima, long, i) - g_array_index(minima, long, i - 1));
    return take_median(spacings);
}

/* The slope of one straight line through each run of pulses, pooled over the runs. */
static double fit_period(const GArray *pulses, double period)
{
    const CvbsTracePulse *pulse = (const CvbsTracePulse *)pulses->data;
    double covariance = 0, variance = 0;

    for (guint i = 0; i < pulses->len;) {
        double n = 0, x = 0, y = 0, xx = 0, xy = 0, line = 0, origin = pulse[i].end;
        for (bool runs = true; runs;) {
            n++;
            x += line;
            y += pulse[i].end - origin;
            xx += line * line;
            xy += line * (pulse[i].end - origin);
            double step = ++i < pulses->len ? (pulse[i].end - pulse[i - 1].end) / period : INFINITY;
            runs = step < 5.5 && fabs(step - round(step)) < CVBS_TRACE_TOLERANCE;
            line += round(step);
        }
        covariance += xy - x * y / n;
        variance += xx - x * x / n;
    }
    return variance > 0 ? covariance / variance : period;
}

/* The spacing of minima is rough, since each may lie anywhere in its pulse. */
static double refine_period(const GArray *minima, double rough)
{
    GArray *spacings = doubles_new();

    for (guint i = 4; i < minima->len; i++) {
        double spacing =
            (g_array_index(minima, long, i) - g_array_index(minima, long, i - 4)) / 4.0;
        if (fabs(spacing / rough - 1) < 0.05)
            doubles_add(spacings, spacing);
    }
    return take_median(spacings);
}

static bool summarise(CvbsLineSync *sync, const CvbsSyncTrace *trace, const GArray *pulses,
                      double period)
{
    const CvbsTracePulse *pulse = (const CvbsTracePulse *)pulses->data;
    int decimation = sync->filter.decimation;

    if (pulses->len < FEWEST_LINES || pulses->len * period < LEAST_COVERAGE * trace->count)
        return false;

    GArray *blankings = doubles_new(), *depths = doubles_new(), *widths = doubles_new();
    period = fit_period(pulses, period);
    cvbs_line_sync_clear(sync);
    sync->ends = doubles_new();
    for (guint i = 0; i < pulses->len; i++) {
        doubles_add(sync->ends, pulse[i].end * decimation);
        doubles_add(blankings, pulse[i].tip + pulse[i].depth);
        doubles_add(depths, pulse[i].depth);
        doubles_add(widths, pulse[i].width);
    }
    sync->period = period * decimation;
    sync->width = take_median(widths) * decimation;
    sync->blanking = take_median(blankings) * (sync->filter.inverted ? -1 : 1);
    sync->depth = take_median(depths);
    sync->coverage = pulses->len * period / trace->count;
    return true;
}

static bool try_filter(CvbsLineSync *sync, CvbsPyramid *pyramid, double shortest, double longest)
{
    const CvbsTraceFilter *filter = &sync->filter;

    shortest = MAX(shortest / filter->decimation, SHORTEST_PERIOD * filter->box);
    longest = MIN(longest / filter->decimation, LONGEST_PERIOD * filter->box);
    if (shortest > longest)
        return false;

    size_t count = MIN(pyramid->samples.count / filter->decimation, OPENING);
    float **sums = &pyramid->sums[g_bit_nth_lsf(filter->decimation, -1)];
    if (!*sums)
        *sums = cvbs_decimate(&pyramid->samples, filter->decimation, count);

    g_auto(CvbsSyncTrace) trace = cvbs_sync_trace_new(filter, *sums, count);
    g_autoptr(GArray) minima = cvbs_sync_trace_minima(&trace, (long)REACH * filter->box);
    double period = refine_period(minima, median_spacing(minima));
    if (period < shortest - 1 || period > longest + 1)
        return false;
    g_autoptr(GArray) pulses = cvbs_sync_trace_pulses(&trace, minima, period);
    return summarise(sync, &trace, pulses, period);
}

void cvbs_pyramid_clear(CvbsPyramid *pyramid)
{
    for (int i = 0; i < CVBS_PYRAMID_LEVELS; i++)
        g_free(pyramid->sums[i]);
}

static bool next_filter(CvbsTraceFilter *filter)
{
    if (filter->box != NARROW_BOX)
        filter->decimation = MAX(2 * filter->decimation, 1);
    filter->box = filter->box == NARROW_BOX ? WIDE_BOX : NARROW_BOX;
    return filter->decimation <= CVBS_MOST_DECIMATION;
}

bool cvbs_line_sync_find(CvbsLineSync *sync, CvbsPyramid *pyramid, double shortest, double longest)
{
    while (next_filter(&sync->filter))
        if (try_filter(sync, pyramid, shortest, longest))
            return true;
    return false;
}

bool cvbs_line_sync_follow(CvbsLineSync *sync, const CvbsPacked *samples, CvbsFieldSync *fields)
{
    size_t count = samples->count / sync->filter.decimation;
    double period = sync->period / sync->filter.decimation;
    g_autofree float *sums = cvbs_decimate(samples, sync->filter.decimation, count);
    g_auto(CvbsSyncTrace) trace = cvbs_sync_trace_new(&sync->filter, sums, count);
    g_autoptr(GArray) minima = cvbs_sync_trace_minima(&trace, lround(0.6 * period));
    g_autoptr(GArray) pulses = cvbs_sync_trace_pulses(&trace, minima, period);

    if (!summarise(sync, &trace, pulses, period))
        return false;
    if (fields)
        *fields = cvbs_field_sync_find(&trace, pulses, sync->period / sync->filter.decimation,
                                       (float)sync->depth);
    return true;
}

/* From a line's front porch into its sync tip, a true signal has no chroma and only falls. */
double cvbs_line_sync_roughness(const CvbsLineSync *sync, const CvbsPacked *samples, int lag,
                                int lane)
{
    double porch = CVBS_LINE_MICROS(0.8) * sync->period;
    int length = (int)MIN(porch + 0.7 * sync->width, LONGEST_EDGE);
    float level[LONGEST_EDGE];
    GArray *means = doubles_new();

    for (guint i = 0; i < sync->ends->len; i += sync->ends->len / EDGES + 1) {
        double first = floor(g_array_index(sync->ends, double, i) - sync->width - porch);
        double moves[2] = {0};
        int count = 0;
        if (first < 0 || first + length > samples->count)
            continue;
        cvbs_packed_read(samples, (size_t)first, length, level);
        for (int j = lag; j < length; j++) {
            if (lane == CVBS_ALL_LANES || (int)(((size_t)first + j) % lag) == lane) {
                moves[level[j] > level[j - lag]] += fabsf(level[j] - level[j - lag]);
                count++;
            }
        }
        doubles_add(means, 2 * MIN(moves[0], moves[1]) / MAX(count, 1));
    }
    return take_median(means) / sync->depth;
}

void cvbs_line_sync_clear(CvbsLineSync *sync)
{
    g_clear_pointer(&sync->ends, g_array_unref);
}
