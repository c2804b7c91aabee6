/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Four bytes choose the settings, and the rest are I/Q, played several times over. */
#include "fuzz/fuzz.h"

#include "demod/station.h"

enum {
    FORMAT,
    RATE,
    MODE,
    REPEATS,
    HEADER
};

static const CvbsPacking formats[] = {CVBS_PACKING_S8,    CVBS_PACKING_U8,    CVBS_PACKING_S16LE,
                                      CVBS_PACKING_U16LE, CVBS_PACKING_F32LE, CVBS_PACKING_F64BE};

static double rate_of(uint8_t code)
{
    return 2e6 + code * code * 1e3;
}

static size_t pull_all(CvbsDemod *demod)
{
    size_t total = 0;

    for (size_t room; (room = cvbs_demod_ready(demod)) > 0;) {
        g_autofree int16_t *samples = g_new(int16_t, room);
        total += cvbs_demod_pull(demod, samples);
    }
    return total;
}

void fuzz_one(const uint8_t *data, size_t size)
{
    if (size <= HEADER)
        return;

    CvbsDemodSettings settings = {
        formats[data[FORMAT] % G_N_ELEMENTS(formats)], rate_of(data[RATE]),
        .tuning = {.modulation = data[MODE] % 3, .emphasis = data[MODE] / 3 % 4}};
    g_autoptr(CvbsDemod) demod = cvbs_demod_new(&settings, NULL);
    size_t repeats = 1 + MIN(data[REPEATS], (1 << 19) / size), total = 0;

    for (size_t i = 0; i < repeats; i++) {
        cvbs_demod_push(demod, data + HEADER, size - HEADER);
        total += pull_all(demod);
    }
    cvbs_demod_finish(demod);
    total += pull_all(demod);

    size_t pairs = repeats * (size - HEADER) / cvbs_iq_size(settings.format);
    g_assert_cmpuint(total, ==,
                     (size_t)(pairs * (cvbs_demod_output_rate_for(settings.rate) / settings.rate)));

    const CvbsChannel *channel = cvbs_demod_channel(demod);
    if (channel) {
        g_assert_cmpfloat(ABS(channel->carrier), <=, CVBS_FURTHEST_CARRIER * settings.rate);
        g_assert_cmpfloat(cvbs_channel_bandwidth(channel, settings.rate), >, 0);
    }
}

static void add_seed(GPtrArray *seeds, const uint8_t header[HEADER], Station station,
                     double seconds)
{
    station.format = formats[header[FORMAT]];
    station.rate = rate_of(header[RATE]);
    GByteArray *capture = station_capture(&station, 1, seconds);
    g_ptr_array_add(seeds,
                    g_byte_array_free_to_bytes(g_byte_array_prepend(capture, header, HEADER)));
}

void fuzz_seeds(GPtrArray *seeds)
{
    const Station fm = {.kind = STATION_FM, .swing = 1e6};

    add_seed(seeds, (uint8_t[]){1, 0, 0, 8}, (Station){.carrier = -250e3}, 0.016);
    add_seed(seeds, (uint8_t[]){2, 0, 0, 0}, (Station){.kind = STATION_POSITIVE}, 0.03);
    add_seed(seeds, (uint8_t[]){4, 20, 0, 0}, fm, 0.01);
    add_seed(seeds, (uint8_t[]){0, 110, 0, 0}, (Station){.carrier = -2e6, .sound = 5.5e6}, 0.005);
    add_seed(seeds, (uint8_t[]){0, 110, 2, 0}, fm, 0.005);
}
