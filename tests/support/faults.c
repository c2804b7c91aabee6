/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/faults.h"

#include <math.h>

#include "support/sync.h"

static const CvbsRaster *raster_of(const TestSignal *spec)
{
    return cvbs_standards[spec->standard].raster;
}

static int field_count(const TestSignal *spec, int frame, int field)
{
    return spec->progressive ? frame : 2 * frame + field;
}

/* Half lines from the nearest vertical sync to the line's 0H, and whose field it is. */
static int halves_after_vsync(const TestSignal *spec, const CvbsLinePlan *plan, int frame,
                              int *field)
{
    int period = (spec->progressive ? 2 : 1) * test_signal_frame_lines(spec, frame);
    int halves = 2 * (plan->number - raster_of(spec)->broad_line);
    int nearest = (int)lround((double)halves / period);

    *field = field_count(spec, frame, 0) + nearest;
    return halves - nearest * period;
}

static bool is_last_line(int halves)
{
    return halves == -2 || halves == -3;
}

static void add_macrovision(const TestSignal *spec, CvbsLinePlan *plan, int halves)
{
    if (spec->macrovision & CVBS_MACROVISION_PSEUDO_SYNC && halves >= 16 && halves < 32) {
        for (int i = 0; i < 5; i++) {
            double start = 10e-6 + i * 8.5e-6;
            test_add_pulse(plan, start, start + 2.2e-6, -raster_of(spec)->sync_depth);
            test_add_pulse(plan, start + 2.6e-6, start + 5.6e-6, 1.15);
        }
    }
    if (spec->macrovision & CVBS_MACROVISION_PSEUDO_SYNC && halves >= -18 && halves < -6)
        test_add_pulse(plan, 5.1e-6, 8.6e-6, 0.9);

    /* In a stripe the first part of the burst is inverted: 2 lines in 17, or 4 in 21. */
    bool type_3 = spec->macrovision & CVBS_MACROVISION_TYPE_3;
    int row = spec->progressive ? plan->row : plan->row / 2;
    if ((type_3 || spec->macrovision & CVBS_MACROVISION_COLOUR_STRIPE) && plan->row >= 0 &&
        plan->burst_count == 1 && (type_3 ? row % 21 >= 17 : row % 17 >= 15)) {
        CvbsPulse burst = plan->bursts[0];
        plan->bursts[plan->burst_count++] = (CvbsPulse){
            burst.start, burst.start + 0.6 * (burst.end - burst.start), -2 * burst.level};
    }
}

static double gaussian(GRand *random)
{
    double radius = sqrt(-2 * log(1 - g_rand_double(random)));
    return radius * cos(2 * G_PI * g_rand_double(random));
}

static void change_timing(const TestSignal *spec, CvbsLinePlan *plan, double step, double time,
                          GRand *random)
{
    double speed = 1 + spec->line_rate_error + spec->wow * sin(2 * G_PI * 3 * time + spec->seed) +
                   spec->flutter * sin(2 * G_PI * 190 * time + 2 * spec->seed);

    plan->duration += spec->line_extra + step;
    plan->length = (int)lround(plan->duration * CVBS_GRID_RATE);
    double nominal = plan->duration;
    plan->duration = plan->duration / speed + spec->jitter * gaussian(random);
    plan->subcarrier += spec->subcarrier_error;
    if (spec->line_locked)
        plan->subcarrier *= nominal / plan->duration;
}

void test_spoil_plan(const TestSignal *spec, CvbsLinePlan *plan, int frame, double time,
                     GRand *random)
{
    int field, halves = halves_after_vsync(spec, plan, frame, &field);
    bool lost = field < 64 && spec->lost_vsyncs >> field & 1;

    test_plan_sync(spec, plan, halves, lost);
    add_macrovision(spec, plan, halves);
    for (int i = 0; i < plan->pulse_count; i++)
        if (plan->pulses[i].level < 0)
            plan->pulses[i].level *= spec->sync_gain;

    if (spec->no_burst)
        plan->burst_count = 0;
    plan->chroma_gain *= spec->chroma_gain;
    if (cvbs_standards[spec->standard].system != CVBS_SYSTEM_SECAM)
        for (int i = 0; i < plan->burst_count; i++)
            plan->bursts[i].level *= spec->chroma_gain;

    bool switching = halves == -14 || halves == -13;
    double step = switching ? spec->head_switch * (field % 2 ? 1 : -1) : 0;
    change_timing(spec, plan, step + (is_last_line(halves) ? spec->last_line_extra : 0), time,
                  random);
}

void test_draw_dropouts(const TestSignal *spec, const CvbsLinePlan *plan, int frame, float *line,
                        GRand *random)
{
    for (int i = 0; i < TEST_MAX_DROPOUTS; i++) {
        const TestDropout *dropout = &spec->dropouts[i];
        if (dropout->frame != frame)
            continue;
        double start = (dropout->start - plan->number) * plan->length;
        int end = (int)MIN(start + dropout->length * plan->length, plan->length - CVBS_GRID_LEAD);
        for (int x = (int)MAX(start, -CVBS_GRID_LEAD); x < end; x++)
            line[x] = dropout->level + dropout->noise * g_rand_double_range(random, -1, 1);
    }
}

static bool has_dropout(const TestSignal *spec, int frame, int number)
{
    const double lead = 0.03; /* lines: the front porch goes with the sync after it */

    for (int i = 0; i < TEST_MAX_DROPOUTS; i++) {
        const TestDropout *dropout = &spec->dropouts[i];
        if (dropout->length > 0 && dropout->frame == frame && dropout->start < number + 1 &&
            dropout->start + dropout->length > number - lead)
            return true;
    }
    return false;
}

TestRow test_signal_row(const TestSignal *spec, int frame, int row)
{
    TestSignal all = test_signal_complete(spec);
    CvbsEncoderScan scan = {!all.progressive, test_signal_frame_lines(&all, frame)};
    CvbsLinePlan plan = {.row = -1};

    for (int number = 1; number <= scan.lines && plan.row != row; number++)
        cvbs_line_plan(&plan, &cvbs_standards[all.standard], scan, number, 0);

    int field, halves = halves_after_vsync(&all, &plan, frame, &field);
    test_plan_sync(&all, &plan, halves, false);
    if (plan.row != row || plan.row_start > plan.duration / 2 || plan.row_end < plan.duration / 2 ||
        (is_last_line(halves) && all.last_line_extra < 0))
        return TEST_ROW_ABSENT;
    return has_dropout(&all, frame, plan.number) ? TEST_ROW_DROPOUT : TEST_ROW_SENT;
}
