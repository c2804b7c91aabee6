/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/blanking.h"

#include <math.h>

#include "bt656/kernels.h"
#include "bt656_orc.h"

enum {
    FEWEST_SAMPLES = 256, /* below this no service can be sliced */
    MOST_WORDS = 2 * CVBS_BT656_MAX_WIDTH,
    LUMA_GAIN = CVBS_WHITE / (CVBS_BT656_WHITE - CVBS_BT656_BLACK),
    RAW_GAIN = CVBS_WHITE / (CVBS_BT656_RAW_WHITE - CVBS_BT656_RAW_BLACK),
};

/* A line as 8-bit samples. */
static const uint8_t *narrow(const CvbsBt656Format *format, const CvbsBt656BlankingLine *line,
                             uint8_t *room, int *count)
{
    CvbsBt656Packing packing = cvbs_bt656_format_row_packing(format);

    *count = MIN(line->size / packing.word_size, MOST_WORDS);
    if (packing.word_size == 2) {
        cvbs_orc_bt656_narrow(room, (const uint16_t *)line->data, packing.shift + 2, *count);
        return room;
    }
    if (format->whole_raster && format->sampling == CVBS_BT656_SAMPLING_411) {
        static const int luma[] = {1, 3, 5, 7, 8, 9, 10, 11};
        *count = MIN(*count / 12 * 16, MOST_WORDS);
        for (int x = 0; x < *count / 2; x++) {
            room[2 * x] = CVBS_BT656_GREY;
            room[2 * x + 1] = line->data[x / 8 * 12 + luma[x % 8]];
        }
        return room;
    }
    return line->data;
}

/* Raw samples are as high in the chroma slots as in the luma slots. A raw line that is mid-grey on
 * average passes for luma, which costs it only every other sample. */
static bool is_raw(const CvbsBt656Kernels *kernels, const uint8_t *samples, int count)
{
    uint32_t sums[2];

    kernels->sum_slots(sums, samples, count / 2);
    double chroma = sums[0] / (count / 2.0), luma = sums[1] / (count / 2.0);
    return fabs(chroma - luma) < 3 && fabs(chroma - CVBS_BT656_GREY) > 6;
}

/* Spreads `count` levels over twice as many places. */
static void double_rate(int16_t *levels, int count)
{
    for (int x = count - 1; x >= 0; x--) {
        int next = levels[x + 1 < count ? 2 * x + 2 : x];
        levels[2 * x + 1] = (levels[x] + next) / 2;
        levels[2 * x] = levels[x];
    }
}

CvbsVbiLines *cvbs_bt656_read_blanking(const CvbsBt656Format *format,
                                       const CvbsBt656BlankingLine *lines, int count)
{
    const CvbsBt656Kernels *kernels = cvbs_bt656_kernels(cvbs_cpu_level());
    int word_size = cvbs_bt656_packings[format->packing].word_size;
    int picture_width = format->whole_raster ? format->width : CVBS_PICTURE_WIDTH;
    _Alignas(16) uint8_t room[MOST_WORDS];
    bool raw[2 * CVBS_BT656_LAST_DATA_LINE], any_raw = false;
    int words = 2 * picture_width, lead = 0, size;

    g_assert(count <= (int)G_N_ELEMENTS(raw));
    /* All lines of the result share a rate and a width: those of any raw lines. */
    for (int i = 0; i < count; i++) {
        const uint8_t *samples = narrow(format, &lines[i], room, &size);
        raw[i] = size >= FEWEST_SAMPLES && is_raw(kernels, samples, size);
        if (!any_raw && (raw[i] || (i == 0 && !format->whole_raster))) {
            words = size;
            lead = lines[i].lead / word_size;
        }
        any_raw |= raw[i];
    }
    if (count == 0 || words < FEWEST_SAMPLES)
        return NULL;

    double start, seconds;
    cvbs_bt656_picture_span(format->raster, picture_width, &start, &seconds);
    double word_rate = (format->whole_raster ? 2 * picture_width : words) / seconds;
    CvbsVbiLines *set =
        cvbs_vbi_lines_new(format->raster, any_raw ? word_rate : word_rate / 2,
                           start - lead / word_rate, any_raw ? words : words / 2, count);

    for (int i = 0; i < count; i++) {
        const uint8_t *samples = narrow(format, &lines[i], room, &size);
        int offset = raw[i] || !format->whole_raster ? 0 : lead;
        if (size != (raw[i] || !format->whole_raster ? words : 2 * picture_width))
            continue;
        int16_t *levels = cvbs_vbi_lines_append(set, lines[i].number);
        if (raw[i]) {
            cvbs_orc_bt656_levels(levels, samples, CVBS_BT656_RAW_BLACK, RAW_GAIN, size);
            continue;
        }
        int skipped = MAX(-offset, 0) / 2, first = MAX(offset, 0);
        int pixels = MIN(size / 2 - skipped, (words - first) / 2);
        if (pixels <= 0)
            continue;
        cvbs_orc_bt656_luma_levels(levels + first, samples + 2 * skipped, CVBS_BT656_BLACK,
                                   LUMA_GAIN, pixels);
        if (any_raw)
            double_rate(levels + first, pixels);
    }
    return set;
}
