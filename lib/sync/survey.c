/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/survey.h"

#include <math.h>

#include "dsp/median.h"

#define ROW_STEP 8 /* a sample of the rows tells enough */

/* In pixels: the flat part of the sync tip, which is shorter in a narrow pulse. */
#define TIP_FIRST 16
#define TIP_END 48
#define TIP_CLEARANCE 8

#define MOST_BLOCKS 55

#define BRIGHT_ROWS 4 /* that make a peak: fewer may be dropouts */

typedef struct {
    const CvbsResampler *resampler;
    int channel;
    const CvbsTiming *timing;
    const CvbsLineLevels *levels;
} Field;

/* Two tips share their ringing, so their difference is noise. */
static double tip_variance(const Field *field, int row)
{
    int16_t tips[2][TIP_END];
    int end = MIN((int)(field->timing->sync_width / field->timing->line[row].pitch) - TIP_CLEARANCE,
                  TIP_END);
    double sum = 0, squares = 0, count = MAX(end - TIP_FIRST, 2);

    for (int i = 0; i < 2; i++)
        cvbs_resample_line(field->resampler, field->channel, field->timing->line[row + i],
                           field->levels[row + i], tips[i], TIP_FIRST, TIP_END);
    for (int x = TIP_FIRST; x < end; x++) {
        double difference = tips[0][x] - tips[1][x];
        sum += difference;
        squares += difference * difference;
    }
    return (squares - sum * sum / count) / (count - 1) / 2;
}

/* The mean levels of `count` blocks of `length` pixels, from `x` on. */
static void read_blocks(const Field *field, int row, int x, int length, int count, float *means)
{
    const CvbsLineTiming *line = &field->timing->line[row];
    CvbsLineLevels levels = field->levels[row];
    CvbsStretch blocks[MOST_BLOCKS];
    float pitch = (float)line->pitch;

    for (int i = 0; i < count; i++)
        blocks[i] = (CvbsStretch){(float)(x + i * length) * pitch, (float)length * pitch};
    cvbs_samples_means(field->resampler->samples, field->channel, line->start, blocks, count,
                       means);
    for (int i = 0; i < count; i++)
        means[i] = levels.gain * (means[i] - levels.offset - (float)(x + i * length) * levels.tilt);
}

/* Keeps the few highest of all the values that it is given, in order. */
static void rank(float *highest, float value)
{
    for (int i = BRIGHT_ROWS; i-- > 0;)
        highest[i] = MAX(highest[i], i ? MIN(highest[i - 1], value) : value);
}

/* Ranks the row's brightest part, and how far its darkest lies below white. */
static void rank_row(const Field *field, int row, float *brightest, float *darkest)
{
    enum {
        BLOCK = 36, /* long enough to cancel the subcarrier */
        BLOCKS = 19
    };
    float peak = 0, floor = CVBS_WHITE, blocks[BLOCKS];

    read_blocks(field, row, 144, BLOCK, BLOCKS, blocks);
    for (int i = 0; i < BLOCKS; i++) {
        peak = MAX(peak, blocks[i]);
        floor = MIN(floor, blocks[i]);
    }
    rank(brightest, peak);
    rank(darkest, CVBS_WHITE - floor);
}

/* Macrovision's pulses fall to sync level several times in lines before the picture. */
static bool has_pseudo_sync(const Field *field, double sync_depth)
{
    enum {
        BLOCK = 13
    };
    int rows = 0;

    for (int row = MAX(field->timing->picture - 15, field->timing->present);
         row < field->timing->picture - 2; row += 2) {
        int pulses = 0;
        bool was_low = false;
        float blocks[MOST_BLOCKS];

        if (field->timing->pulse[row].kind != CVBS_PULSE_LINE)
            continue;
        read_blocks(field, row, 117, BLOCK, MOST_BLOCKS, blocks);
        for (int i = 0; i < MOST_BLOCKS; i++) {
            bool low = blocks[i] < -0.65 * sync_depth * CVBS_WHITE;
            pulses += low && !was_low;
            was_low = low;
        }
        rows += pulses >= 3;
    }
    return rows >= 2;
}

CvbsSurvey cvbs_survey(const CvbsResampler *resampler, int channel, const CvbsTiming *timing,
                       const CvbsLineLevels *levels, double sync_depth)
{
    const CvbsSamples *samples = resampler->samples;
    Field field = {resampler, channel, timing, levels};
    CvbsExtremes extremes = {INT16_MAX, INT16_MIN, 0};
    double variances[CVBS_ALL_ROWS];
    float highest[BRIGHT_ROWS] = {0}, lowest[BRIGHT_ROWS] = {0};
    int rows = 0, floored = 0;

    for (int row = MAX(timing->picture, timing->present);
         row + 1 < MIN(timing->picture_end, timing->present_end); row += ROW_STEP) {
        const int16_t *line = cvbs_samples_at(samples, channel, llrint(timing->line[row].start));
        samples->kernels->extremes(line, (int)timing->period, &extremes);
        floored += timing->pulse[row].tip < INT16_MIN + 64;
        variances[rows++] = tip_variance(&field, row);
        rank_row(&field, row, highest, lowest);
    }

    float noise = sqrt(fmax(cvbs_median(variances, rows), 0));
    float clipped = extremes.clipped / (MAX(rows, 1) * timing->period);
    return (CvbsSurvey){
        .noise = noise,
        .floor = CVBS_WHITE - lowest[BRIGHT_ROWS - 1] + 0.3F * noise,
        .peak = highest[BRIGHT_ROWS - 1] - 0.6F * noise, /* noise lifts it by about that much */
        .top = levels[timing->picture].gain * (extremes.most - levels[timing->picture].offset),
        .range = MAX(extremes.most - extremes.least, 0) / 65535.0F,
        .clipped = clipped,
        .clipping = clipped > 0.002F,
        .sync_clipped = 2 * floored > rows,
        .pseudo_sync = rows > 0 && has_pseudo_sync(&field, sync_depth),
    };
}
