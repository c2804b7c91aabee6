/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "encoder/plan.h"

#define SYNC_WIDTH 4.7e-6 /* and that of the gap between broad pulses */
#define PROGRESSIVE_FIRST_LINE 22

/* BT.470, tables 1 and 2. PAL-M's lines are renumbered to NTSC's, which start three earlier. */
typedef struct {
    double equalising_width;
    double burst_start;
    int first_burst[2], last_burst[2]; /* line numbers in each field */
} Timing;

static const Timing timing_625 = {2.35e-6, 5.6e-6, {6, 319}, {310, 622}};
static const Timing timing_525 = {2.3e-6, 5.3e-6, {10, 273}, {263, 525}};
static const Timing timing_525_pal = {2.3e-6, 5.8e-6, {11, 273}, {262, 525}};

static const Timing *timing_of(const CvbsStandardInfo *standard)
{
    if (standard->raster->lines == 625)
        return &timing_625;
    return standard->system == CVBS_SYSTEM_PAL ? &timing_525_pal : &timing_525;
}

CvbsEncoderScan cvbs_encoder_scan(const CvbsRaster *raster, bool interlaced)
{
    return (CvbsEncoderScan){interlaced, interlaced ? raster->lines : raster->lines / 2};
}

static void plan_sync(CvbsLinePlan *plan, const CvbsStandardInfo *standard, CvbsEncoderScan scan)
{
    const CvbsRaster *raster = standard->raster;
    int field_halves = scan.interlaced ? scan.lines : 2 * scan.lines;
    double half_line = plan->duration / 2;

    for (int half = 0; half < 2; half++) {
        /* Half lines since the field's first equalising pulse, in runs of one kind of pulse. */
        int since = 2 * (plan->number - raster->broad_line) + half + raster->broad_pulses;
        int run = since % field_halves / raster->broad_pulses;
        if (run > 2 && half == 1)
            break;

        double width = run > 2    ? SYNC_WIDTH
                       : run == 1 ? half_line - SYNC_WIDTH
                                  : timing_of(standard)->equalising_width;
        double start = half * half_line;
        plan->pulses[plan->pulse_count++] = (CvbsPulse){start, start + width, -raster->sync_depth};
    }
}

/* `line` is the number that the line would have in a raster of standard height. */
static void plan_row(CvbsLinePlan *plan, const CvbsRaster *raster, CvbsEncoderScan scan, int line)
{
    int row = line - (scan.interlaced ? raster->first_line[plan->field] : PROGRESSIVE_FIRST_LINE);
    if (row < 0 || row >= raster->height / 2)
        return;

    /* The picture is shown whole, with its edges outside, as digital encoders do. */
    plan->row = scan.interlaced ? 2 * row + plan->field : row;
    plan->row_start = (raster->first_pixel - 2) / CVBS_PIXEL_RATE;
    plan->row_end = (raster->first_pixel + CVBS_PICTURE_WIDTH + 1) / CVBS_PIXEL_RATE;
    if (scan.interlaced && raster->lines == 625 && line == 23)
        plan->row_start = CVBS_HALF_LINE_START;
    if (plan->pulse_count > 1)
        plan->row_end = plan->duration / 2 - 1.5e-6;
}

static void plan_burst(CvbsLinePlan *plan, const CvbsStandardInfo *standard, int line)
{
    const Timing *timing = timing_of(standard);
    int first = timing->first_burst[plan->field], last = timing->last_burst[plan->field];

    /* Bruch's blanking: a field's first and last bursts are never switched ones. */
    if (standard->system == CVBS_SYSTEM_PAL && plan->alternation < 0)
        first++, last--;

    if (standard->system == CVBS_SYSTEM_SECAM) {
        if (plan->row >= 0)
            plan->bursts[plan->burst_count++] = (CvbsPulse){timing->burst_start, plan->row_end, 1};
    } else if (standard->system != CVBS_SYSTEM_MONO && line >= first && line <= last) {
        double width = (standard->subcarrier > 4e6 ? 10 : 9) / standard->subcarrier;
        plan->bursts[plan->burst_count++] =
            (CvbsPulse){timing->burst_start, timing->burst_start + width, standard->raster->burst};
    }
}

void cvbs_line_plan(CvbsLinePlan *plan, const CvbsStandardInfo *standard, CvbsEncoderScan scan,
                    int number, uint64_t count)
{
    const CvbsRaster *raster = standard->raster;
    bool alternates = standard->system == CVBS_SYSTEM_PAL || standard->system == CVBS_SYSTEM_SECAM;

    *plan = (CvbsLinePlan){
        .number = number,
        .field = scan.interlaced && number > (scan.lines + 1) / 2,
        .length = 2 * raster->line_pixels,
        .duration = 1 / cvbs_raster_line_rate(raster),
        .row = -1,
        .black = standard->setup,
        .luma_gain = 1 - standard->setup,
        .chroma_gain = standard->system == CVBS_SYSTEM_MONO ? 0 : 1 - standard->setup,
        .subcarrier = standard->subcarrier,
        .alternation = alternates && count % 2 ? -1 : 1,
    };
    int line = number - plan->field * (scan.lines - raster->lines) / 2;
    plan_sync(plan, standard, scan);
    plan_row(plan, raster, scan, line);
    plan_burst(plan, standard, line);
}
