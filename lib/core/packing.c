/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "core/packing.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

#include "packing_orc.h"
#include "words_orc.h"

enum {
    SIGN = 0x8000,
    CHUNK = 1536, /* samples: whole groups of every packing */
};

/* Leaves room to add up many. */
#define LARGEST 1e24F

static uint32_t read_le32(const uint8_t *in)
{
    return in[0] | in[1] << 8 | in[2] << 16 | (uint32_t)in[3] << 24;
}

static void unpack8(const CvbsPackingInfo *info, int16_t *out, const uint8_t *in, size_t groups)
{
    cvbs_orc_unpack8(out, in, info->flip, groups);
}

static void unpack16(const CvbsPackingInfo *info, int16_t *out, const uint8_t *in, size_t groups)
{
    /* ORC wants aligned words, and a header can have any length. */
    const void *words = (uintptr_t)in % 2 ? memcpy(out, in, 2 * groups) : in;

    if (info->big_endian)
        cvbs_orc_unpack16_swapped(out, words, info->flip, groups);
    else
        cvbs_orc_unpack16(out, words, info->shift, info->flip, groups);
}

static void unpack_lds(const CvbsPackingInfo *info, int16_t *out, const uint8_t *in, size_t groups)
{
    for (size_t g = 0; g < groups; g++, in += 5) {
        uint64_t bits = (uint64_t)GUINT32_SWAP_LE_BE(read_le32(in)) << 14 | in[4] << 6;
        for (int i = 0; i < 4; i++)
            *out++ = (int16_t)((bits >> (30 - 10 * i) & 0xffc0) ^ SIGN);
    }
}

static void unpack_r30(const CvbsPackingInfo *info, int16_t *out, const uint8_t *in, size_t groups)
{
    for (size_t g = 0; g < groups; g++)
        for (int i = 0; i < 3; i++)
            *out++ = (int16_t)(read_le32(in + 4 * g) >> 10 * i << 6 ^ SIGN);
}

static void unpack_misrc(const CvbsPackingInfo *info, int16_t *out, const uint8_t *in,
                         size_t groups)
{
    for (size_t g = 0; g < groups; g++)
        for (int i = 0; i < 2; i++)
            *out++ = (int16_t)(read_le32(in + 4 * g) >> 20 * i << 4 ^ info->flip);
}

/* MISRC's sample is 2047 less its 12-bit code. */
#define MISRC_FLIP 0x7ff0
#define ROW(id, ...) [CVBS_PACKING_##id] = {__VA_ARGS__}
#define TWIN(id) .twin = CVBS_PACKING_##id

const CvbsPackingInfo cvbs_packings[CVBS_PACKING_COUNT] = {
    ROW(AUTO, .name = "auto", .description = "Found from the signal"),
    ROW(U8, "u8", "Unsigned 8-bit", 1, 1, unpack8, .flip = SIGN, TWIN(S8)),
    ROW(S8, "s8", "Signed 8-bit", 1, 1, unpack8, TWIN(U8)),
    ROW(U16LE, "u16le", "Unsigned 16-bit", 2, 1, unpack16, .flip = SIGN, TWIN(S16LE)),
    ROW(S16LE, "s16le", "Signed 16-bit", 2, 1, unpack16, TWIN(U16LE)),
    ROW(U16BE, "u16be", "Unsigned 16-bit, big-endian", 2, 1, unpack16, .flip = SIGN,
        .big_endian = true, TWIN(S16BE)),
    ROW(S16BE, "s16be", "Signed 16-bit, big-endian", 2, 1, unpack16, .big_endian = true,
        TWIN(U16BE)),
    ROW(U10LE, "u10le", "Unsigned, in the low 10 of 16 bits", 2, 1, unpack16, .shift = 6,
        .flip = SIGN, .spare = 0xfc00),
    ROW(U12LE, "u12le", "Unsigned, in the low 12 of 16 bits", 2, 1, unpack16, .shift = 4,
        .flip = SIGN, .spare = 0xf000),
    ROW(S12LE, "s12le", "Signed, in the low 12 of 16 bits", 2, 1, unpack16, .shift = 4,
        .spare = 0xf000),
    ROW(S24LE, "s24le", "Signed 24-bit", 3, 1, .unpack = NULL),
    ROW(F32LE, "f32le", "32-bit float", 4, 1, .floating = true),
    ROW(F32BE, "f32be", "32-bit float, big-endian", 4, 1, .floating = true, .big_endian = true),
    ROW(S32LE, "s32le", "Signed 32-bit", 4, 1, .unpack = NULL),
    ROW(S32BE, "s32be", "Signed 32-bit, big-endian", 4, 1, .big_endian = true),
    ROW(U32LE, "u32le", "Unsigned 32-bit", 4, 1, .flip = SIGN),
    ROW(U32BE, "u32be", "Unsigned 32-bit, big-endian", 4, 1, .flip = SIGN, .big_endian = true),
    ROW(F64LE, "f64le", "64-bit float", 8, 1, .floating = true),
    ROW(F64BE, "f64be", "64-bit float, big-endian", 8, 1, .floating = true, .big_endian = true),
    ROW(LDS, "lds", "Four 10-bit samples in five bytes", 5, 4, .unpack = unpack_lds),
    ROW(R30, "r30", "Three 10-bit samples in 32 bits", 4, 3, unpack_r30, .spare = 0xc0000000),
    ROW(MISRC16, "misrc16", "MISRC raw words, one ADC", 2, 1, unpack16, .shift = 4,
        .flip = MISRC_FLIP, .spare = 0xf000),
    ROW(MISRC32, "misrc32", "MISRC raw words, two ADCs", 4, 2, unpack_misrc, .flip = MISRC_FLIP,
        .spare = 0x000ff000, .channels = 2),
};

CvbsPacking cvbs_packing_from_name(const char *name)
{
    for (int i = 0; i < CVBS_PACKING_COUNT; i++)
        if (g_ascii_strcasecmp(name, cvbs_packings[i].name) == 0)
            return i;
    return CVBS_PACKING_AUTO;
}

static const CvbsPacking natives[] = {
    [CVBS_SAMPLE_U8] = CVBS_PACKING_U8,       [CVBS_SAMPLE_S8] = CVBS_PACKING_S8,
    [CVBS_SAMPLE_U16LE] = CVBS_PACKING_U16LE, [CVBS_SAMPLE_S16LE] = CVBS_PACKING_S16LE,
    [CVBS_SAMPLE_F32LE] = CVBS_PACKING_F32LE,
};

CvbsPacking cvbs_packing_of(CvbsSampleFormat format)
{
    return natives[format];
}

bool cvbs_packing_is_native(CvbsPacking packing, CvbsSampleFormat *format)
{
    for (size_t i = 0; i < G_N_ELEMENTS(natives); i++) {
        if (natives[i] == packing) {
            *format = i;
            return true;
        }
    }
    return false;
}

double cvbs_packing_wide_value(const CvbsPackingInfo *info, const uint8_t *in)
{
    union {
        uint64_t bits;
        double number;
    } eight = {0};
    union {
        uint32_t bits;
        float number;
    } four;

    for (int i = 0; i < info->bytes; i++)
        eight.bits |= (uint64_t)in[info->big_endian ? i : info->bytes - 1 - i] << (56 - 8 * i);
    four.bits = eight.bits >> 32;
    if (!info->floating)
        return (int32_t)(four.bits ^ (uint32_t)info->flip << 16);
    return info->bytes == 4 ? four.number : eight.number;
}

static void unpack_floats(CvbsPacking packing, float *out, const uint8_t *in, size_t groups)
{
    const CvbsPackingInfo *info = &cvbs_packings[packing];

    if (info->unpack) {
        int16_t words[CHUNK];
        info->unpack(info, words, in, groups);
        for (size_t i = 0; i < groups * info->samples; i++)
            out[i] = words[i] * 0x1p-15F;
        return;
    }
    if (packing == CVBS_PACKING_F32LE)
        memcpy(out, in, groups * sizeof *out);
    for (size_t i = 0; packing != CVBS_PACKING_F32LE && i < groups; i++) {
        double value = cvbs_packing_wide_value(info, in + i * info->bytes);
        out[i] = (float)(info->floating ? CLAMP(value, -LARGEST, LARGEST) : value * 0x1p-31);
    }
    for (size_t i = 0; i < groups; i++) {
        float level = isnan(out[i]) ? 0 : out[i];
        out[i] = fabsf(level) < LARGEST ? level : copysignf(LARGEST, level);
    }
}

CvbsPacked cvbs_packed(const void *data, size_t size, CvbsPacking packing, int channels)
{
    const CvbsPackingInfo *info = &cvbs_packings[packing];
    return (CvbsPacked){data, size / info->bytes * info->samples / channels, packing, channels, 0};
}

void cvbs_packed_read(const CvbsPacked *samples, size_t first, size_t count, float *out)
{
    const CvbsPackingInfo *info = &cvbs_packings[samples->packing];
    size_t step = samples->channels, at = first * step + samples->channel;
    size_t end = (first + count) * step;
    float chunk[CHUNK];

    while (at < end) {
        size_t group = at / info->samples, start = group * info->samples;
        size_t length = MIN(end - start, CHUNK);
        unpack_floats(samples->packing, chunk, samples->data + group * info->bytes,
                      (length + info->samples - 1) / info->samples);
        size_t taken = (start + length - at + step - 1) / step;
        if (step == 1)
            memcpy(out, chunk + (at - start), taken * sizeof *out);
        else
            for (size_t i = 0; i < taken; i++)
                out[i] = chunk[at - start + i * step];
        out += taken;
        at += taken * step;
    }
}

void cvbs_packed_convert(const CvbsPacked *samples, float zero, float gain, int16_t *out)
{
    const CvbsPackingInfo *info = &cvbs_packings[samples->packing];
    size_t groups = (samples->count * samples->channels + info->samples - 1) / info->samples;
    float chunk[CHUNK];
    fenv_t callers;

    if (info->unpack) {
        info->unpack(info, out, samples->data, groups);
        return;
    }
    /* ORC 0.4.33 leaves flush-to-zero set after a program on floats. */
    fegetenv(&callers);
    for (size_t done = 0; done < groups; done += CHUNK) {
        size_t length = MIN(groups - done, CHUNK);
        unpack_floats(samples->packing, chunk, samples->data + done * info->bytes, length);
        cvbs_orc_quantise(out + done, chunk, zero, gain, length);
    }
    fesetenv(&callers);
}
