/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "detect/trace.h"

#include <math.h>
#include <string.h>

#include "dsp/median.h"

/* Noise and slow edges move a measured width by this much. */
#define WIDTH_MARGIN 1.2

static void halve(float *restrict out, const float *restrict in, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = in[2 * i] + in[2 * i + 1];
}

float *cvbs_decimate(const CvbsPacked *samples, int factor, size_t count)
{
    float chunks[2][4 * CVBS_MOST_DECIMATION], *sums = g_new0(float, count + 1);
    size_t step = G_N_ELEMENTS(chunks[0]) / factor;

    for (size_t done = 0; done < count; done += step) {
        size_t wanted = MIN(step, count - done), length = wanted * factor, side = 0;
        cvbs_packed_read(samples, done * factor, length, chunks[side]);
        for (; length > wanted; length /= 2, side ^= 1)
            halve(chunks[side ^ 1], chunks[side], length / 2);
        memcpy(sums + done, chunks[side], wanted * sizeof *sums);
    }
    return sums;
}

CvbsSyncTrace cvbs_sync_trace_new(const CvbsTraceFilter *filter, const float *sums, size_t count)
{
    CvbsSyncTrace trace = {g_new0(float, count + 1), (long)count - filter->box + 1, filter->box};
    float gain = (filter->inverted ? -1.0F : 1.0F) / (filter->decimation * filter->box);

    for (int j = 0; j < trace.box; j++)
        for (long i = 0; i < trace.count; i++)
            trace.level[i] += sums[i + j] * gain;
    return trace;
}

void cvbs_sync_trace_clear(CvbsSyncTrace *trace)
{
    g_clear_pointer(&trace->level, g_free);
}

static long lowest(const CvbsSyncTrace *trace, long first, long last)
{
    long best = MAX(first, 0);
    float least = trace->level[best];

    for (long i = best; i <= MIN(last, trace->count - 1); i++) {
        best = trace->level[i] < least ? i : best;
        least = MIN(trace->level[i], least);
    }
    return best;
}

static float highest_level(const CvbsSyncTrace *trace, long first, long last)
{
    float most = trace->level[first];

    for (long i = first; i <= last; i++)
        most = MAX(trace->level[i], most);
    return most;
}

GArray *cvbs_sync_trace_minima(const CvbsSyncTrace *trace, long reach)
{
    GArray *minima = g_array_new(FALSE, FALSE, sizeof(long));

    for (long at = 0; at < trace->count;) {
        long next = lowest(trace, at, at + reach);
        if (next == at && lowest(trace, at - reach, at) == at)
            g_array_append_val(minima, at);
        at = next == at ? at + reach : next;
    }
    return minima;
}

/* How far from `at`, in `direction`, the trace rises to `level`; `most` if no nearer. */
static double distance_to(const CvbsSyncTrace *trace, long at, int direction, float level,
                          long most)
{
    for (long i = 1; i <= most && level > trace->level[at]; i++) {
        float before = trace->level[at + direction * (i - 1)];
        float after = trace->level[at + direction * i];
        if (after >= level)
            return i - 1 + (level - before) / (after - before);
    }
    return most;
}

/* The level just beyond an edge whose half height is `distance` away. */
static float porch_level(const CvbsSyncTrace *trace, long at, int direction, double distance)
{
    return trace->level[at + direction * lround(distance + (trace->box + 1) / 2.0)];
}

/* Starts at `level`, and climbs to half way up the back porch. From above, it could settle on the
 * edge of the picture. */
static bool slice_pulse(const CvbsSyncTrace *trace, long at, float level, long reach, double period,
                        CvbsTracePulse *pulse)
{
    double before = distance_to(trace, at, -1, level, reach);
    double after = distance_to(trace, at, 1, level, reach);
    float tip = trace->level[at + lround((after - before) / 2)], back = tip;

    for (int pass = 0; pass < 3; pass++) {
        back = porch_level(trace, at, 1, after);
        after = distance_to(trace, at, 1, (tip + back) / 2, reach);
    }
    float front = trace->level[at - lround(before) - trace->box];
    float porch = MIN(front, back);
    *pulse = (CvbsTracePulse){
        .end = at + after + trace->box / 2.0,
        .width = after + distance_to(trace, at, -1, (tip + porch) / 2, reach),
        .tip = tip,
        .depth = porch - tip,
    };
    /* White in front moves the edge, which the narrowest sync cannot spare. */
    double most = after + distance_to(trace, at, -1, (tip + front) / 2, reach);
    return porch > tip && most > CVBS_LINE_MICROS(CVBS_NARROWEST_SYNC / WIDTH_MARGIN) * period &&
           pulse->width < CVBS_LINE_MICROS(CVBS_WIDEST_SYNC * WIDTH_MARGIN) * period;
}

/* Blanking lies somewhere between the tip and the picture beside it. The lowest slice is safe from
 * the picture, and higher ones from noise. */
static bool measure_pulse(const CvbsSyncTrace *trace, long at, double period, CvbsTracePulse *pulse)
{
    long reach = lround(CVBS_LINE_MICROS(CVBS_WIDEST_SYNC * WIDTH_MARGIN) * period);
    long margin = reach + trace->box + 1;

    if (at < margin || at + margin >= trace->count)
        return false;
    float tip = trace->level[at];
    float height =
        MIN(highest_level(trace, at - reach, at), highest_level(trace, at, at + reach)) - tip;
    for (int share = 8; share >= 2; share /= 2)
        if (slice_pulse(trace, at, tip + height / share, reach, period, pulse))
            return true;
    return false;
}

/* Every second or third line would pass for sync of a longer period, but for the syncs between. */
static bool are_adjacent(const CvbsSyncTrace *trace, const CvbsTracePulse *a,
                         const CvbsTracePulse *b, double period)
{
    return fabs((b->end - a->end) / period - 1) < CVBS_TRACE_TOLERANCE &&
           fabsf(a->tip - b->tip) < MIN(a->depth, b->depth) / 2 &&
           trace->level[lowest(trace, lround(a->end), lround(b->end - b->width) - 2 * trace->box)] >
               a->tip + a->depth / 5;
}

/* Equalising pulses and dropouts go. */
static void keep_usual_widths(GArray *pulses)
{
    CvbsTracePulse *pulse = (CvbsTracePulse *)pulses->data;
    g_autofree double *widths = g_new(double, pulses->len);
    guint kept = 0;

    for (guint i = 0; i < pulses->len; i++)
        widths[i] = pulse[i].width;
    double usual = cvbs_median(widths, (int)pulses->len);
    for (guint i = 0; i < pulses->len; i++)
        if (fabs(pulse[i].width / usual - 1) < 0.35)
            pulse[kept++] = pulse[i];
    g_array_set_size(pulses, kept);
}

GArray *cvbs_sync_trace_pulses(const CvbsSyncTrace *trace, const GArray *minima, double period)
{
    g_autoptr(GArray) shaped = g_array_new(FALSE, FALSE, sizeof(CvbsTracePulse));
    GArray *regular = g_array_new(FALSE, FALSE, sizeof(CvbsTracePulse));
    CvbsTracePulse pulse;

    for (guint i = 0; i < minima->len; i++)
        if (measure_pulse(trace, g_array_index(minima, long, i), period, &pulse))
            g_array_append_val(shaped, pulse);
    keep_usual_widths(shaped);

    bool follows = false;
    for (guint i = 0; i < shaped->len; i++) {
        const CvbsTracePulse *here = &g_array_index(shaped, CvbsTracePulse, i);
        bool leads = i + 1 < shaped->len && are_adjacent(trace, here, here + 1, period);
        if (follows || leads)
            g_array_append_vals(regular, here, 1);
        follows = leads;
    }
    return regular;
}
