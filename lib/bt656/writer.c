/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/writer.h"

#include <string.h>

#include "bt656/compose.h"
#include "bt656/rgb.h"
#include "bt656/sliced.h"
#include "bt656_orc.h"

enum {
    IDLE_SPACING = 7, /* out of step with the groups of any sampling */
    VS_LINES = 6,
};

static uint8_t *extend(CvbsBt656Writer *self, guint size)
{
    g_byte_array_set_size(self->out, self->out->len + size);
    return self->out->data + self->out->len - size;
}

static void put_words(CvbsBt656Writer *self, const uint16_t *words, int count)
{
    const CvbsBt656Packing *packing = self->packing;
    _Alignas(16) uint8_t bytes[2 * CVBS_BT656_MOST_WORDS];

    if (packing->word_size == 1)
        cvbs_orc_bt656_narrow(bytes, words, 2, count);
    for (int i = 0; packing->word_size == 2 && i < count; i++) {
        uint16_t word = GUINT16_TO_LE(words[i] << packing->shift);
        memcpy(bytes + 2 * i, &word, 2);
    }
    cvbs_bt656_swap(packing, bytes, bytes, count * packing->word_size);
    g_byte_array_append(self->out, bytes, count * packing->word_size);
}

static void put_code(CvbsBt656Writer *self, int flags)
{
    if (self->dialect->without_codes)
        return;
    flags |= self->dialect->task ? CVBS_BT656_TASK : 0;
    put_words(self, (uint16_t[]){0x3ff, 0, 0, cvbs_bt656_protect(flags) << 2}, 4);
}

static bool v_flag(const CvbsBt656Writer *self, int number, bool sliced)
{
    /* The first and last lines with V at 0: SAA7144HL, tables 9 and 10. */
    static const int active[2][3][4] = {
        {{23, 310, 336, 623}, {24, 309, 337, 622}, {23, 310, 336, 623}},
        {{20, 263, 283, 525}, {22, 261, 285, 524}, {21, 262, 284, 525}},
    };
    const CvbsBt656Dialect *dialect = self->dialect;
    int line = cvbs_vbi_line_in_field(self->raster, number);

    if (dialect->v_flag == CVBS_BT656_V_DATA_TYPE)
        return sliced || (line >= 2 && line < self->raster->first_line[0]);
    if (dialect->v_flag == CVBS_BT656_V_GATE)
        return line < dialect->gate_start || line > dialect->gate_stop;
    const int *span = active[self->raster->lines == 525][dialect->v_flag] + 2 * (line != number);
    return number < span[0] || number > span[1];
}

static int field_of(const CvbsBt656Writer *self, int number)
{
    return self->source->picture.fields == 2 && (number < cvbs_bt656_field_start(self->raster, 0) ||
                                                 number >= cvbs_bt656_field_start(self->raster, 1));
}

static void write_coded_line(CvbsBt656Writer *self, int number)
{
    int width = self->source->picture.width;
    int blank_count = 2 * (cvbs_bt656_line_pixels(self->raster, width) - width) - 8;
    bool sliced = cvbs_bt656_compose_line(self, number);
    int flags = field_of(self, number) * CVBS_BT656_F | v_flag(self, number, sliced) * CVBS_BT656_V;
    uint16_t blank[512];

    put_code(self, flags | CVBS_BT656_H);
    if (self->dialect->layout == CVBS_BT656_LAYOUT_STANDARD) {
        cvbs_bt656_fill_blank(blank, blank_count);
        put_words(self, blank, blank_count);
    }
    put_code(self, flags);
    put_words(self, self->words, 2 * width);
}

/* VS rises a sixteenth of a line after HREF at the start of the second field, and half a line
 * earlier than that for the first. `x` counts from the rise of HREF. */
static bool vs_pin(const CvbsBt656Writer *self, int number, int x, int period)
{
    int fields = self->source->picture.fields;
    int frame = period * (fields == 2 ? self->raster->lines : self->raster->lines / 2);
    int since = (number - cvbs_bt656_field_start(self->raster, 0)) * period + x + period * 7 / 16;

    return (since + frame) % (frame / fields) < VS_LINES * period;
}

static uint32_t pin(int bit, bool high)
{
    return bit >= 0 && high ? 1U << bit : 0;
}

/* The data bits in the two cycles of LLC that pixel `x` lasts. In blanking `x` is below 0. */
static void bus_words(const CvbsBt656Writer *self, int x, uint16_t words[2])
{
    static const uint16_t blank[8] = {512, 64, 512, 64, 512, 64, 512, 64};
    const CvbsBt656Pins *pins = &self->dialect->pins;
    const CvbsBt656Picture *picture = &self->source->picture;
    const uint16_t *group = x < 0 ? blank : self->words + x / 4 * 8;
    int phase = x & 3;
    unsigned sign = pins->signed_chroma ? 0x80 : 0;
    unsigned chroma = group[2 * phase] >> 2 ^ sign, luma = group[2 * phase + 1] >> 2;

    if (pins->bus >= CVBS_BT656_BUS_RGB565) {
        const uint16_t *pair = group + phase / 2 * 4;
        const uint16_t *next = x > 0 && x % 2 && x + 1 < picture->width ? pair + 4 : pair;
        cvbs_bt656_rgb_from_ycbcr(luma, (pair[0] + next[0]) / 8, (pair[2] + next[2]) / 8, words);
        words[1] = words[pins->bus == CVBS_BT656_BUS_RGB888];
    } else if (pins->bus == CVBS_BT656_BUS_YUV8) {
        words[0] = chroma;
        words[1] = luma;
    } else {
        if (cvbs_bt656_sent_sampling(self->dialect, picture) == CVBS_BT656_SAMPLING_411)
            chroma = ((group[0] >> 2 ^ sign) << 2 * phase & 0xc0) |
                     ((group[2] >> 2 ^ sign) << 2 * phase & 0xc0) >> 2;
        words[0] = words[1] = luma << 8 | chroma;
    }
}

/* With CREF, or with 8 bits, there is a word for each cycle of LLC, so two for a pixel. */
static void write_bus_line(CvbsBt656Writer *self, int number)
{
    const CvbsBt656Pins *pins = &self->dialect->pins;
    int width = self->source->picture.width, period = cvbs_bt656_line_pixels(self->raster, width);
    int clocks = pins->cref >= 0 || pins->bus == CVBS_BT656_BUS_YUV8 ? 2 : 1;
    uint8_t *bytes = extend(self, period * clocks * pins->word_size);
    uint16_t words[2];

    cvbs_bt656_compose_line(self, number);
    for (int x = width - period; x < width; x++) {
        uint32_t sync = pin(pins->href, x >= 0) | pin(pins->odd, !field_of(self, number)) |
                        pin(pins->vs, vs_pin(self, number, x, period));
        bus_words(self, x, words);
        for (int clock = 0; clock < clocks; clock++, bytes += pins->word_size) {
            uint32_t stored = GUINT32_TO_LE(words[clock] | sync | pin(pins->cref, clock));
            memcpy(bytes, &stored, pins->word_size);
        }
    }
}

static void idle_until(CvbsBt656Writer *self, guint size)
{
    if (self->dialect->idle && self->out->len < size) {
        size -= self->out->len;
        memset(extend(self, size), 0, size);
    }
}

static void write_port_line(CvbsBt656Writer *self, int count, int start_flags, int end_flags)
{
    guint start = self->out->len;

    cvbs_bt656_limit(self, count);
    put_code(self, start_flags);
    put_words(self, self->words, count);
    if (self->dialect->idle) {
        int idles = count / IDLE_SPACING;
        uint8_t *samples = extend(self, idles) - count;
        for (int i = count - 1, at = count + idles; i >= 0; i--) {
            if (i % IDLE_SPACING == IDLE_SPACING - 1)
                samples[--at] = 0;
            samples[--at] = samples[i];
        }
    }
    put_code(self, end_flags | CVBS_BT656_H);
    idle_until(self, start + 2 * self->raster->line_pixels);
}

static void write_port_vbi(CvbsBt656Writer *self, int field)
{
    const CvbsBt656Dialect *dialect = self->dialect;
    const CvbsBt656Source *source = self->source;
    int flags = field * CVBS_BT656_F | CVBS_BT656_V, offset = cvbs_vbi_field_offset(self->raster);
    bool waveforms = dialect->vbi == CVBS_BT656_VBI_LUMA || dialect->vbi == CVBS_BT656_VBI_RAW;
    bool has_data = source->lines || (source->records && source->records->len);

    for (int number = field * offset + 1; has_data && number <= (field + 1) * offset; number++) {
        const CvbsVbiRecord *record = cvbs_vbi_record_on(source->records, number);
        _Alignas(16) uint8_t packet[CVBS_BT656_PACKET_SIZE];
        if (record && dialect->vbi >= CVBS_BT656_VBI_ANC) {
            int size = cvbs_bt656_write_packet(
                record,
                dialect->vbi == CVBS_BT656_VBI_SAV ? flags | dialect->task * CVBS_BT656_TASK : -1,
                dialect->recode, packet);
            cvbs_bt656_swap(self->packing, packet, packet, size);
            g_byte_array_append(self->out, packet, size);
        } else if (waveforms && cvbs_bt656_is_data_line(self, number)) {
            cvbs_bt656_fill_blank(self->words, 2 * self->vbi_width);
            cvbs_bt656_draw_waveform(self, number, false);
            write_port_line(self, 2 * self->vbi_width, flags, flags);
        }
    }
}

/* SAA7118, table 19: the EAV of the last line has V set. */
static void write_port(CvbsBt656Writer *self)
{
    const CvbsBt656Picture *picture = &self->source->picture;
    int line_size = 2 * self->raster->line_pixels;
    int frame_size = line_size * self->raster->lines / (self->source->field_rate ? 2 : 1);

    for (int i = 0; i < picture->fields; i++) {
        const CvbsBt656Source *source = self->source;
        int field = picture->fields == 2 ? i ^ source->bottom_first : source->first_field;
        int flags = field * CVBS_BT656_F, start = self->out->len;
        if (source->before[i])
            g_byte_array_append(self->out, g_bytes_get_data(source->before[i], NULL),
                                g_bytes_get_size(source->before[i]));
        write_port_vbi(self, field);
        idle_until(self, start + 20 * line_size);
        for (int row = field % picture->fields; row < picture->height; row += picture->fields) {
            bool last = row + picture->fields >= picture->height;
            write_port_line(self, cvbs_bt656_compose_port_row(self, row), flags,
                            flags | last * CVBS_BT656_V);
        }
        idle_until(self, frame_size * (i + 1) / picture->fields);
    }
}

GBytes *cvbs_bt656_write(const CvbsBt656Dialect *dialect, const CvbsBt656Source *source)
{
    const CvbsRaster *raster = source->raster;
    bool port = dialect->layout == CVBS_BT656_LAYOUT_I_PORT;
    int width = port ? CVBS_PICTURE_WIDTH : source->picture.width;
    g_autoptr(CvbsBt656Painter) luma = cvbs_bt656_painter_new(raster, width, width, source->lines);
    g_autoptr(CvbsBt656Painter) raw =
        cvbs_bt656_painter_new(raster, width, 2 * width, source->lines);
    const CvbsBt656Packing *packing = &cvbs_bt656_packings[dialect->packing];
    CvbsBt656Writer self = {
        .dialect = dialect,
        .source = source,
        .packing = packing,
        .raster = raster,
        .luma_painter = luma,
        .raw_painter = raw,
        .vbi_width = width,
        .out = g_byte_array_sized_new(2 * raster->line_pixels * raster->lines * packing->word_size),
    };
    int lines = source->picture.fields == 2 ? raster->lines : raster->lines / 2;

    if (port)
        write_port(&self);
    for (int number = 1; !port && number <= lines; number++)
        (dialect->packing == CVBS_BT656_PACKING_PINS ? write_bus_line : write_coded_line)(&self,
                                                                                          number);
    return g_byte_array_free_to_bytes(self.out);
}
