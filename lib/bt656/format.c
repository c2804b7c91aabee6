/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/format.h"

#include <stdlib.h>
#include <string.h>

#include "bt656_orc.h"

/* The byte orders are those of the SAA7118's table 99. */
const CvbsBt656Packing cvbs_bt656_packings[CVBS_BT656_PACKING_COUNT] = {
    {"auto", "Automatic", 1, 0, 0},
    {"8", "8 bits", 1, 0, 0},
    {"8-1032", "8 bits, in the order Y0 Cb Y1 Cr", 1, 1, 0},
    {"8-2301", "8 bits, in the order Cr Y1 Cb Y0", 1, 2, 0},
    {"8-3210", "8 bits, in the order Y1 Cr Y0 Cb", 1, 3, 0},
    {"10le", "10 bits at the bottom of little-endian words", 2, 0, 0},
    {"10be", "10 bits at the bottom of big-endian words", 2, 1, 0},
    {"10le-high", "10 bits at the top of little-endian words", 2, 0, 6},
    {"pins", "A bus with its sync pins, and no timing codes", 1, 0, 0},
};

/* SAA7118, tables 16 and 116. */
const CvbsBt656Sampling cvbs_bt656_samplings[CVBS_BT656_SAMPLING_COUNT] = {
    {"auto", "Automatic", "1020", 4, 2, 1},     {"422", "4:2:2", "1020", 4, 2, 1},
    {"411", "4:1:1", "102010200000", 12, 8, 1}, {"420", "4:2:0", "1020", 4, 2, 2},
    {"410", "4:1:0", "102010200000", 12, 8, 4}, {"luma", "Luma only", "0000", 4, 4, 1},
};

bool cvbs_bt656_pins_check(const CvbsBt656Pins *pins, CvbsBt656SamplingId sampling, GError **error)
{
    const int bits[] = {pins->href, pins->vs, pins->odd, pins->cref};
    unsigned data = pins->bus == CVBS_BT656_BUS_YUV8      ? 0xff
                    : sampling == CVBS_BT656_SAMPLING_411 ? 0xfff0
                                                          : 0xffff;
    uint64_t taken = data | UINT64_MAX << 8 * pins->word_size;
    const char *fault = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(bits); i++) {
        if (bits[i] >= 0 && taken >> bits[i] & 1)
            fault = "Each sync pin needs a bit of its own, within word-size and beside the data. "
                    "Set href-bit, vs-bit, odd-bit and cref-bit, with -1 for a pin left out";
        taken |= bits[i] >= 0 ? UINT64_C(1) << bits[i] : 0;
    }
    if (pins->href < 0 || (pins->vs < 0 && pins->odd < 0))
        fault = "A bus needs HREF and either VS or ODD. Set href-bit and vs-bit or odd-bit";
    if (sampling > CVBS_BT656_SAMPLING_411)
        fault = "A 16-bit bus carries 4:2:2 or 4:1:1. Use one of those";
    if (pins->bus != CVBS_BT656_BUS_YUV16 && sampling == CVBS_BT656_SAMPLING_411)
        fault = "Only bus-format=yuv16 carries 4:1:1. Use that, or 4:2:2";
    if (pins->bus == CVBS_BT656_BUS_RGB888 && pins->cref < 0)
        fault =
            "bus-format=rgb888 sends a pixel in two cycles of LLC. Record both, and set cref-bit";
    if (fault)
        g_set_error_literal(error, CVBS_ERROR, CVBS_ERROR_INVALID, fault);
    return !fault;
}

int cvbs_bt656_correct(uint8_t word)
{
    for (int flags = 0; flags < 256; flags += 16) {
        unsigned wrong = cvbs_bt656_protect(flags) ^ word;
        if ((wrong & (wrong - 1)) == 0)
            return flags;
    }
    return -1;
}

const CvbsRaster *const cvbs_bt656_rasters[2] = {&cvbs_raster_625, &cvbs_raster_525};

/* BT.656 table 1. */
int cvbs_bt656_field_start(const CvbsRaster *raster, int field)
{
    return raster->broad_line + field * cvbs_bt656_field_lines(raster, 0);
}

/* The SAA7110's square pixels are clocked at 944 or 780 times the line rate. */
int cvbs_bt656_line_pixels(const CvbsRaster *raster, int width)
{
    if (width == raster->square_width)
        return raster->lines == 625 ? 944 : 780;
    return width > raster->square_width && width > CVBS_PICTURE_WIDTH
               ? width * raster->line_pixels / CVBS_PICTURE_WIDTH
               : raster->line_pixels;
}

/* A picture of square pixels has the same centre as that of BT.601. */
void cvbs_bt656_picture_span(const CvbsRaster *raster, int width, double *start, double *seconds)
{
    double pixel_rate = cvbs_raster_line_rate(raster) * cvbs_bt656_line_pixels(raster, width);

    *seconds = width / pixel_rate;
    *start = (raster->first_pixel + CVBS_PICTURE_WIDTH / 2.0) / CVBS_PIXEL_RATE - *seconds / 2;
}

void cvbs_bt656_swap(const CvbsBt656Packing *packing, uint8_t *to, const uint8_t *from, int size)
{
    static void (*const swappers[])(uint8_t *, int) = {
        NULL, cvbs_orc_bt656_swap_1032, cvbs_orc_bt656_swap_2301, cvbs_orc_bt656_swap_3210};

    memmove(to, from, size);
    if (packing->swap)
        swappers[packing->swap](to, size / 4);
}

CvbsBt656Packing cvbs_bt656_format_row_packing(const CvbsBt656Format *format)
{
    CvbsBt656Packing packing = cvbs_bt656_packings[format->packing];

    packing.swap = 0;
    return packing;
}

int cvbs_bt656_format_row_size(const CvbsBt656Format *format, int index)
{
    int period = cvbs_bt656_samplings[format->sampling].chroma_lines;

    if (period == 1 || index % period == format->chroma_phase)
        return format->line_size;
    return format->width * cvbs_bt656_packings[format->packing].word_size;
}

void cvbs_bt656_format_pixel_aspect(const CvbsBt656Format *format, int *n, int *d)
{
    const CvbsRaster *raster = format->raster;
    /* A few lines more or fewer, or the 704 pixels of the screen itself, are no scaling. */
    int height = abs(format->height - raster->height) <= 16 ? raster->height : format->height;
    int span = format->width % 176 == 0 ? 704 : CVBS_PICTURE_WIDTH;

    if (format->width == raster->square_width || format->width * 3 == height * 4)
        span = 704;
    *n = 4 * height * span;
    *d = 3 * format->width * 704;
}
