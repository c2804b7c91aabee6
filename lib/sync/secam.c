/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/secam.h"

#include <math.h>

#include "core/lead_in.h"

/* ITU-R BT.470: on lines 7 to 15 and 320 to 328 the carrier moves 350 kHz outwards from its rest
 * frequency, and stays there from 28.5 µs on. Its size is then about 2.7 times a lead-in's. */
#define FIRST_IDENT_ROW 6
#define IDENT_ROWS 9
#define IDENT_COLUMN 448
#define IDENT_COLUMNS 256
#define IDENT_OFFSET (CVBS_SECAM_RED + 350e3 - CVBS_SECAM_CENTRE)
#define LEAD_IN (0.136F * CVBS_WHITE) /* the mean peak of red and blue */
#define IDENT_OVER_LEAD_IN 2.7F

#define WINDOW 16
#define LAG 4
#define RADIANS_PER_HZ (2 * G_PI * LAG / CVBS_PIXEL_RATE)

/* The share of the lead-ins' power that alternates between the two rest frequencies. It is summed
 * in runs, so that a slipped line spoils only one. */
static float alternating_share(const CvbsLeadIn *lead_ins, int rows)
{
    const int run = 32;
    float alternating = 0, total = 0;

    for (int start = 1; start < rows; start += run) {
        float sum = 0, squares = 0;

        for (int row = start; row < MIN(start + run, rows); row++) {
            float step = cimagf(lead_ins[row].turn * conjf(lead_ins[row - 1].turn));

            sum += row % 2 ? step : -step;
            squares += step * step;
            total += lead_ins[row].power * lead_ins[row - 1].power + powf(CVBS_LEAD_IN_FAINTEST, 4);
        }
        alternating += fmaxf(0, fabsf(sum) - sqrtf(squares)); /* less what chance gives */
    }
    return total > 0 ? sqrtf(alternating / total) : 0;
}

/* In heavy noise that share is small, but over long runs the turns still alternate far more than
 * chance allows, and by about as much as their mean, at a right angle to it. */
static bool alternates_in_noise(const CvbsLeadIn *lead_ins, int rows)
{
    const int runs = 3, length = rows / runs / 2 * 2;
    const float significant = 7; /* noise alone gives 1, and this once in five million fields */
    float significance = 0, across = 0, along = 0;

    for (int run = 0; run < runs; run++) {
        float complex alternating = 0, sum = 0;
        float squares = length * powf(CVBS_LEAD_IN_FAINTEST, 4) + 1;

        for (int row = run * length; row < (run + 1) * length; row++) {
            float complex turn = lead_ins[row].turn;
            alternating += row % 2 ? turn : -turn;
            sum += turn;
            squares += crealf(turn * conjf(turn));
        }
        significance += crealf(alternating * conjf(alternating)) / squares / runs;
        across += fabsf(cimagf(alternating * conjf(sum)));
        along += crealf(sum * conjf(sum));
    }
    return significance > significant && across > 0.5F * along && across < 2 * along;
}

float cvbs_secam_likeness(const int16_t *porches, int stride, int rows, float least)
{
    CvbsLeadIn lead_ins[CVBS_FIELD_ROWS];

    rows = MIN(rows, CVBS_FIELD_ROWS);
    if (sqrtf(cvbs_lead_ins_measure(porches, stride, rows, 0, lead_ins)) < least * LEAD_IN)
        return 0;
    float share = alternating_share(lead_ins, rows);
    return share <= 0.5F && alternates_in_noise(lead_ins, rows) ? 0.6F : share;
}

/* The mean turn from one window to the next, less that of the band's centre, and the mean power. */
static CvbsLeadIn measure_line(const int16_t *line, const float complex *tone)
{
    const int count = (IDENT_COLUMNS - WINDOW) / LAG;
    CvbsLeadIn sum = {0};
    float complex before = 0;

    for (int i = 0; i <= count; i++) {
        float complex now = 0;
        for (int x = 0; x < WINDOW; x++)
            now += tone[x] * (float)line[i * LAG + x];
        sum.turn += now * conjf(before) / count;
        sum.power += crealf(now * conjf(now)) / (count + 1);
        before = now;
    }
    sum.turn *= cexpf(-I * (float)(CVBS_SECAM_CENTRE * RADIANS_PER_HZ));
    return sum;
}

CvbsSecamIdent cvbs_secam_read_ident(const CvbsChromaSource *source)
{
    const CvbsTiming *timing = source->timing;
    const int first = CVBS_MARGIN_ROWS + FIRST_IDENT_ROW;
    float complex tone[WINDOW], even_less_odd = 0;
    int16_t line[IDENT_COLUMN + IDENT_COLUMNS + CVBS_MARGIN];
    float power = 0;

    if (timing->present > first || timing->present_end < first + IDENT_ROWS)
        return (CvbsSecamIdent){0};
    cvbs_windowed_tone(tone, WINDOW, CVBS_SECAM_CENTRE);

    /* Each line has one vote, so that a test line or teletext among them cannot decide. */
    for (int i = 0; i < IDENT_ROWS; i++) {
        cvbs_resample_line(source->resampler, source->channel, timing->line[first + i],
                           source->levels[first + i], line, IDENT_COLUMN,
                           IDENT_COLUMN + IDENT_COLUMNS);
        CvbsLeadIn mean = measure_line(line + IDENT_COLUMN, tone);
        float weight = (i == 0 || i == IDENT_ROWS - 1 ? 0.5F : 1) / (IDENT_ROWS - 1);

        even_less_odd += ((FIRST_IDENT_ROW + i) % 2 ? -weight : weight) * mean.turn /
                         (mean.power + powf(CVBS_LEAD_IN_FAINTEST, 2));
        power += weight * mean.power;
    }

    bool even_red = cimagf(even_less_odd) > 0;
    return (CvbsSecamIdent){
        .found = cabsf(even_less_odd) > 0.45F * sinf((float)(IDENT_OFFSET * RADIANS_PER_HZ)),
        .even_red = even_red,
        .shift = cargf(even_less_odd * (even_red ? -I : I)) / RADIANS_PER_HZ,
        .level = sqrtf(power) / IDENT_OVER_LEAD_IN,
    };
}
