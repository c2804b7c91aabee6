/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Off a tape or a console the line is long or short, but the subcarrier is a crystal's. The count
 * of its cycles in a line is known but for a few whole ones, so each count gives a rate; the least
 * surprising wins. Costs are roughly twice the log of the odds against. */
#include "detect/rate.h"

#include <math.h>

#define CRYSTAL_TOLERANCE 100e-6 /* the source's and the ADC's together */
#define COLOUR_CRYSTAL_TOLERANCE 150e-6
#define BURST_ERROR 5e-3 /* of the frequency within a burst, in a narrow band or under an echo */
#define HEADER_TOLERANCE 0.015
#define CONSOLE_TOLERANCE 0.028 /* 2 % from either raster's line rate */
#define FURTHEST_LINE_RATE 0.08 /* beyond this, 3.58 and 4.43 MHz could be confused */

/* Subcarrier cycles in a line; 0.1 is 1.6 kHz, which the decoder absorbs. */
#define CYCLES_LOCKED 0.01
#define CYCLES_ABSORBED 0.1

/* ITU-R BT.470 */
#define NTSC_FSC (315e6 / 88)
#define PAL_FSC 4433618.75
#define PAL_M_FSC (227.25 * 4.5e6 / 286)
#define PAL_N_FSC 3582056.25

/* cxadc cards, MISRC, hacktv, BT.601, SDRs and oscilloscopes. */
static const double device_rates[] = {
    4 * NTSC_FSC, 5 * NTSC_FSC, 8 * NTSC_FSC, 10 * NTSC_FSC, 10e6, 12.5e6, 13.5e6, 16e6,  20e6,
    25e6,         27e6,         31.25e6,      40e6,          50e6, 54e6,   62.5e6, 100e6, 125e6,
};

/* TBCs, and square pixels. */
static const double studio_rates[] = {
    3 * NTSC_FSC,  16 * NTSC_FSC, 3 * PAL_FSC, 4 * PAL_FSC, 8 * PAL_FSC,
    4 * PAL_M_FSC, 4 * PAL_N_FSC, 135e6 / 11,  14.75e6,
};

static double nearest_of(const double *rates, size_t count, double rate)
{
    double best = rates[0];

    for (size_t i = 1; i < count; i++)
        if (fabs(rates[i] - rate) < fabs(best - rate))
            best = rates[i];
    return best;
}

static double nearest_device_rate(double rate)
{
    return nearest_of(device_rates, G_N_ELEMENTS(device_rates), rate);
}

static double nearest_named_rate(double rate)
{
    double rates[] = {nearest_device_rate(rate),
                      nearest_of(studio_rates, G_N_ELEMENTS(studio_rates), rate)};
    return nearest_of(rates, G_N_ELEMENTS(rates), rate);
}

/* Among those of devices, the multiples of subcarriers, and whole megahertz. */
static double nearest_known_rate(double rate)
{
    double rates[] = {nearest_named_rate(rate), round(rate / 1e6) * 1e6};
    return nearest_of(rates, G_N_ELEMENTS(rates), rate);
}

static bool is_near(double a, double b, double tolerance)
{
    return fabs(a / b - 1) < tolerance;
}

/* The cost of an error that is mostly within `usual`, but now and then far larger. */
static double surprise(double error, double usual)
{
    return log1p(pow(error / usual, 2));
}

typedef struct {
    CvbsRateEstimate estimate;
    double cost;
    const CvbsStandardInfo *standard;
    double cycles;
} Hypothesis;

/* Sets the rate, and returns the cost of its being that one. */
static double choose_rate(Hypothesis *h, double period, bool standard_fields)
{
    double line_rate = cvbs_raster_line_rate(h->standard->raster);
    double excess = fabs(h->cycles - h->standard->subcarrier / line_rate);
    double by_lines = period * line_rate, by_burst = period * h->standard->subcarrier / h->cycles;
    CvbsRateEstimate *estimate = &h->estimate;

    *estimate = (CvbsRateEstimate){nearest_known_rate(by_lines), true, false, h->standard->raster};
    if (excess < CYCLES_ABSORBED && is_near(estimate->rate, by_lines, CRYSTAL_TOLERANCE))
        return 0;
    estimate->rate = nearest_known_rate(by_burst);
    if (excess > CYCLES_LOCKED && is_near(estimate->rate, by_burst, COLOUR_CRYSTAL_TOLERANCE))
        return estimate->rate == nearest_named_rate(by_burst) ? 1.5 : 5;
    estimate->rate = round(excess < CYCLES_ABSORBED ? by_lines : by_burst);
    estimate->known = false;
    estimate->guessed = excess > CYCLES_LOCKED;
    return !estimate->guessed ? 1 : standard_fields ? 11 : 8;
}

static Hypothesis weigh(const CvbsStandardInfo *standard, double cycles, double period,
                        const CvbsFieldSync *fields, const CvbsSubcarrierCount *burst)
{
    Hypothesis h = {.standard = standard, .cycles = cycles};
    double speed = standard->subcarrier / cycles / cvbs_raster_line_rate(standard->raster) - 1;
    double miss = cycles / burst->rough_cycles - 1;

    h.cost = choose_rate(&h, period, fields->standard) +
             2 * surprise(speed, fields->standard ? 1e-3 : 1e-2) + surprise(miss, 4e-4) +
             pow(miss / BURST_ERROR, 2);
    bool other_raster = fields->raster && fields->raster != standard->raster;
    if (other_raster)
        h.cost += fields->standard && fields->spacing ? 20 : 2;
    /* NTSC-N is rare, and 0.07 % from a console that sends NTSC at 50 Hz. */
    if (standard->id == CVBS_STANDARD_NTSC_N && !fields->standard)
        h.cost += 3;

    bool confirmed = fabs(cycles - burst->rough_cycles) < burst->modulus / 2 ||
                     (fields->standard && h.estimate.known && fabs(miss) < 2 * BURST_ERROR &&
                      fabs(speed) < 1e-3);
    h.estimate.guessed |= !confirmed || (other_raster && fields->spacing);
    return h;
}

static bool estimate_from_burst(double period, const CvbsFieldSync *fields,
                                const CvbsSubcarrierCount *burst, CvbsRateEstimate *estimate)
{
    Hypothesis best = {.cost = INFINITY}, second = best;
    int reach = (int)(0.02 * burst->cycles / burst->modulus);

    for (const CvbsStandardInfo *standard = cvbs_standards + 1;
         standard < cvbs_standards + CVBS_STANDARD_COUNT; standard++) {
        double nominal = standard->subcarrier / cvbs_raster_line_rate(standard->raster);
        if (standard->system != burst->system ||
            !is_near(burst->cycles, nominal, FURTHEST_LINE_RATE))
            continue;
        for (int k = -reach; k <= reach; k++) {
            Hypothesis h =
                weigh(standard, burst->cycles + k * burst->modulus, period, fields, burst);
            bool same = is_near(h.estimate.rate, best.estimate.rate, CRYSTAL_TOLERANCE);
            if (!same && h.cost < second.cost)
                second = h.cost < best.cost ? best : h;
            if (h.cost < best.cost)
                best = h;
        }
    }
    if (!best.standard)
        return false;
    g_debug("Bursts have %.3f cycles a line, give or take %g, and %.2f by their frequency",
            burst->cycles, burst->modulus, burst->rough_cycles);
    for (int i = 0; i < 2; i++) {
        const Hypothesis *h = i ? &second : &best;
        if (h->standard)
            g_debug("%s rate: %.0f, as %s with %.3f cycles a line, at a cost of %.1f",
                    i ? "Next" : "Best", h->estimate.rate, h->standard->name, h->cycles, h->cost);
    }
    *estimate = best.estimate;
    return true;
}

/* Only a standard field vouches for a standard line rate. */
static CvbsRateEstimate estimate_from_lines(double period, const CvbsFieldSync *fields)
{
    const CvbsRaster *likely = fields->raster ? fields->raster : &cvbs_raster_625;
    const CvbsRaster *rasters[] = {likely, likely == &cvbs_raster_625 ? &cvbs_raster_525
                                                                      : &cvbs_raster_625};

    for (int i = 0; i < (fields->standard && fields->spacing ? 1 : 2); i++) {
        double by_lines = period * cvbs_raster_line_rate(rasters[i]);
        double known = nearest_known_rate(by_lines);
        if (is_near(known, by_lines, CRYSTAL_TOLERANCE))
            return (CvbsRateEstimate){known, true, i > 0 || !fields->standard, rasters[i]};
        g_debug("With no burst, %d lines give a rate of %.0f, which is no known one",
                rasters[i]->lines, by_lines);
    }
    double by_lines = period * cvbs_raster_line_rate(likely),
           device = nearest_device_rate(by_lines);
    bool snaps = !fields->standard && is_near(device, by_lines, CONSOLE_TOLERANCE);
    return (CvbsRateEstimate){snaps ? device : round(by_lines), snaps, true, likely};
}

CvbsRateEstimate cvbs_estimate_rate(double period, const CvbsFieldSync *fields,
                                    const CvbsSubcarrierCount *burst)
{
    CvbsRateEstimate by_lines = estimate_from_lines(period, fields), by_burst;

    if (burst->system == CVBS_SYSTEM_MONO || !estimate_from_burst(period, fields, burst, &by_burst))
        return by_lines;

    /* SECAM's lead-in can pass for a burst, which then implies lines far from the standard's. */
    bool doubtful =
        by_burst.guessed && !is_near(by_burst.rate, by_lines.rate, HEADER_TOLERANCE / 2);
    return doubtful && fields->standard && by_lines.known && !by_lines.guessed ? by_lines
                                                                               : by_burst;
}

double cvbs_rate_from_header(double stated, double period, const CvbsRateEstimate *estimate)
{
    double by_lines = period * cvbs_raster_line_rate(estimate->raster);

    for (int scale = 1; scale <= 1000; scale *= 1000) {
        double rate = stated * scale, known = nearest_known_rate(rate);
        if (is_near(rate, estimate->rate, HEADER_TOLERANCE) ||
            (estimate->guessed && is_near(rate, by_lines, CONSOLE_TOLERANCE)))
            return fabs(known - rate) < scale ? known : rate;
    }
    if (stated)
        g_debug("The header's rate of %g is far from the signal's", stated);
    return 0;
}
