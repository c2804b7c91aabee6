/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/echo_sounder.h"

#include "dsp/median.h"

#define ROWS 16       /* from the first of the margin, they hold all of field sync */
#define MEMORY 12     /* fields */
#define HEIGHT 4096.f /* of sync, as it is read */

/* In variances. A half line that is further from the rest has a dropout, and a field that is
 * further from those before has come over another channel. */
#define OUTLIER 3
#define CHANGE 2.5f

typedef struct {
    float slopes[2 * ROWS][CVBS_MOST_HALF_LINE];
    int count;
} Halves;

/* Of the microsecond from `micros` on. */
static bool is_low(const int16_t *half, double micros)
{
    int first = (int)(micros * CVBS_PIXEL_RATE / 1e6), count = (int)(CVBS_PIXEL_RATE / 1e6),
        sum = 0;

    for (int x = first; x < first + count; x++)
        sum += half[x];
    return (float)sum < HEIGHT / 2 * (float)count;
}

/* CVBS_SOUNDINGS for any other. The times are those of ITU-R BT.470, with room to spare. */
static CvbsSoundingKind kind_of(const int16_t *half)
{
    int lows = is_low(half, 3.2) + is_low(half, 12) + is_low(half, 24);

    if (!is_low(half, 0.6) || is_low(half, 29) || lows % 3 != 0)
        return CVBS_SOUNDINGS;
    return lows ? CVBS_SOUNDING_BROAD : CVBS_SOUNDING_EQUALISING;
}

static double typical_depth(const CvbsTiming *timing, float *tip)
{
    double depths[CVBS_ALL_ROWS], tips[CVBS_ALL_ROWS];
    int count = 0, near = 0;

    for (int i = 0; i < timing->count; i++) {
        if (timing->pulse[i].kind == CVBS_PULSE_LINE && i % 4 == 0)
            depths[count++] = timing->pulse[i].depth;
        if (timing->pulse[i].kind != CVBS_PULSE_NONE && i < ROWS)
            tips[near++] = timing->pulse[i].tip;
    }
    *tip = near ? (float)cvbs_median(tips, near) : 0;
    return count && near ? cvbs_median(depths, count) : 0;
}

/* With a null at 3.75 MHz, where a PAL disc has a pilot on its sync tips (IEC 60856). */
static float slope_at(const int16_t *at)
{
    const float middle = 0.347f;
    return ((float)(at[2] - at[-2]) + middle * (float)(at[1] - at[-1])) / ((2 + middle) * HEIGHT);
}

/* A half line serves if the one before was like it, and a pulse follows. */
static void collect(Halves all[CVBS_SOUNDINGS], const int16_t *pixels, int rows, int length)
{
    for (int i = 1; i < 2 * rows - 1; i++) {
        const int16_t *half = pixels + i * length;
        CvbsSoundingKind kind = kind_of(half);

        if (kind == CVBS_SOUNDINGS || kind_of(half - length) != kind || !is_low(half + length, 0.6))
            continue;
        float *slope = all[kind].slopes[all[kind].count++];
        for (int x = 0; x < length; x++)
            slope[x] = slope_at(half + x);
    }
}

static float distance(const float *a, const float *b, int length)
{
    float sum = 0;

    for (int x = 0; x < length; x++)
        sum += (a[x] - b[x]) * (a[x] - b[x]);
    return sum;
}

static void scale_and_add(float *sum, float keep, const float *slope, int length)
{
    for (int x = 0; x < length; x++)
        sum[x] = keep * sum[x] + (1 - keep) * slope[x];
}

static void add_field(CvbsSounding *sounding, const Halves *halves, int length)
{
    double nearest[2 * ROWS], sorted[2 * ROWS];
    float mean[CVBS_MOST_HALF_LINE] = {0};
    int count = halves->count, used = 0;

    for (int i = 0; i < count; i++)
        sorted[i] = nearest[i] =
            fminf(distance(halves->slopes[i], halves->slopes[(i + 1) % count], length),
                  distance(halves->slopes[i], halves->slopes[(i + count - 1) % count], length));
    double variance = cvbs_median(sorted, count) / 2;
    for (int i = 0; i < count; i++) {
        if (nearest[i] > 2 * OUTLIER * variance)
            continue;
        used++;
        scale_and_add(mean, 1 - 1.f / (float)used, halves->slopes[i], length);
    }
    bool changed =
        sounding->fields == 0 || distance(mean, sounding->slope, length) >
                                     CHANGE * variance / used * (1 + 1. / sounding->fields);
    sounding->fields = changed ? 1 : MIN(sounding->fields + 1, MEMORY);
    scale_and_add(sounding->slope, 1 - 1.f / (float)sounding->fields, mean, length);
}

void cvbs_echo_sounder_listen(CvbsEchoSounder *sounder, const CvbsResampler *resampler,
                              const CvbsLockedField *field)
{
    const CvbsTiming *timing = &field->timing;
    int width = field->mark.raster->line_pixels,
        rows = MIN(timing->present_end, ROWS) - timing->present;
    int16_t pixels[ROWS * 2 * CVBS_MOST_HALF_LINE + CVBS_MARGIN] = {0};
    CvbsLineLevels levels = {0};
    double depth = typical_depth(timing, &levels.offset);

    if (sounder->length != width / 2)
        *sounder = (CvbsEchoSounder){.length = width / 2};
    if (!timing->locked || !field->mark.regular || depth < 1)
        return;
    levels.gain = (float)(HEIGHT / depth);
    for (int i = 0; i < rows; i++)
        cvbs_resample_line(resampler, field->wiring.sync, timing->line[timing->present + i], levels,
                           pixels + i * width, 0, width);

    Halves *all = g_new(Halves, CVBS_SOUNDINGS);
    for (int kind = 0; kind < CVBS_SOUNDINGS; kind++)
        all[kind].count = 0;
    collect(all, pixels, rows, sounder->length);
    for (int kind = 0; kind < CVBS_SOUNDINGS; kind++)
        if (all[kind].count >= 3)
            add_field(&sounder->soundings[kind], &all[kind], sounder->length);
    g_free(all);
}
