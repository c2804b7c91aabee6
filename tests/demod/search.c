/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which stations the search finds, which it takes, and what it makes of a narrow capture. */
#include <math.h>

#include "core/sync_limits.h"
#include "demod/receiver.h"
#include "detect/capture.h"
#include "support/sources.h"

#define SECONDS 0.024

/* Each modulation, with noise. The lock must then outlast two checks. */
static void assert_found(TestSignal spec)
{
    spec.format = CVBS_SAMPLE_F32LE;
    spec.rate = 3e6;
    spec.chroma_gain = 1e-3; /* which this rate would fold */
    spec.frames = spec.progressive ? 2 : 1;
    spec.start = 0.37;

    g_autoptr(GBytes) composite = test_signal_generate(&spec);
    for (StationKind kind = STATION_NEGATIVE; kind <= STATION_FM; kind++) {
        Station station = {spec.rate,     .kind = kind, .carrier = -0.21e6,
                           .noise = 0.01, .level = 0.7, .swing = kind == STATION_FM ? 1e6 : 0};
        g_autoptr(GBytes) pairs = station_modulate(&station, composite);
        g_autoptr(GByteArray) capture = g_byte_array_new();

        while (capture->len < 0.21 * spec.rate * 4)
            g_byte_array_append(capture, g_bytes_get_data(pairs, NULL), g_bytes_get_size(pairs));
        g_auto(Reception) reception = receive(&station, capture);
        g_test_message("modulation %d", kind);
        g_assert_true(reception.found);
        g_assert_cmpuint(reception.locks, ==, 1);
        g_assert_cmpint(reception.channel.modulation == CVBS_MODULATION_FM, ==, kind == STATION_FM);
        g_assert_cmpint(cvbs_channel_is_positive(&reception.channel), ==, kind != STATION_NEGATIVE);
        g_assert_cmpint(reception.channel.emphasis, ==, CVBS_EMPHASIS_NONE);
        g_assert_cmpfloat_with_epsilon(reception.channel.carrier, station.carrier,
                                       kind == STATION_FM ? 1.3 * station.swing : 100);
    }
}

static void test_source_is_found(gconstpointer data)
{
    assert_found(((const TestSource *)data)->spec);
}

static void test_limits(void)
{
    for (int i = 0; i < 4; i++) {
        double line = i % 2 ? CVBS_LONGEST_LINE : CVBS_SHORTEST_LINE;
        assert_found(
            (TestSignal){.line_rate_error = 64e-6 / line - 1,
                         .sync_width = 1e-6 * (i / 2 ? CVBS_WIDEST_SYNC : CVBS_NARROWEST_SYNC)});
    }
}

static void test_random_sources(void)
{
    for (unsigned seed = 1; seed <= (g_test_thorough() ? 400 : 10); seed++) {
        TestSignal spec = test_random_source(seed);
        g_autofree char *text = test_source_describe(&spec);

        g_test_message("seed %u: %s", seed, text);
        assert_found(spec);
    }
}

static void test_drift_over_the_edge(void)
{
    Station station = {8e6, .carrier = -4e6 + 1e3, .drift = -30e3, .noise = 0.002,
                       .vestige = 0.75e6};
    g_autoptr(GByteArray) capture = station_capture(&station, 1, 0.08);
    g_auto(Reception) reception = receive(&station, capture);

    g_assert_true(reception.found);
    g_assert_cmpfloat_with_epsilon(reception.channel.carrier, -4e6 - 1.4e3, 500);
    g_assert_cmpfloat(cvbs_channel_bandwidth(&reception.channel, station.rate), >, 5e6);
}

static Reception tune(const Station *station, const GByteArray *capture, double offset,
                      double bandwidth)
{
    CvbsDemodSettings settings = station_settings(station);

    settings.tuning = (CvbsTuning){.has_offset = true, .offset = offset, .bandwidth = bandwidth};
    return receive_in_pieces(settings, capture, 1 << 20);
}

static void assert_listed(const Reception *reception, const Station *stations, int count)
{
    g_assert_cmpint(reception->stations.count, ==, count);
    for (int i = 0; i < count; i++) {
        const CvbsChannel *channel = &reception->stations.channels[i];
        g_assert_cmpfloat_with_epsilon(channel->carrier, stations[i].carrier,
                                       stations[i].kind == STATION_FM ? 1e6 : 100);
        g_assert_cmpfloat_with_epsilon(channel->level, 20 * log10(stations[i].level), 1);
    }
}

/* Adjacent channels, of which the middle one is 20 dB below its neighbour. */
static void test_am_band(void)
{
    const Station stations[] = {
        {30e6, .carrier = -11.02e6, .vestige = 0.75e6, .sound = 5.5e6, .level = 0.4},
        {30e6, .carrier = -3.01e6, .vestige = 0.75e6, .sound = 5.5e6, .level = 0.04,
         .lines_525 = true},
        {30e6, .kind = STATION_POSITIVE, .carrier = 4.98e6, .vestige = 0.75e6, .sound = 6.5e6,
         .level = 0.1, .white_edge = true},
    };
    g_autoptr(GByteArray) capture = station_capture(stations, 3, 0.01);
    g_auto(Reception) strongest = receive(stations, capture);

    assert_listed(&strongest, stations, 3);
    g_assert_cmpint(strongest.stations.chosen, ==, 0);
    for (int i = 0; i < 3; i++) {
        /* By the middle of the channel. */
        g_auto(Reception) one = tune(stations, capture, stations[i].carrier + 2.75e6, 0);
        g_assert_cmpfloat(fit(stations + i, &one, 0.002, 0.009).error, <, 1);
    }

    g_auto(Reception) soft = tune(stations, capture, -11e6, 2e6);
    g_assert_cmpfloat(cvbs_channel_bandwidth(&soft.channel, 30e6), ==, 2e6);
    g_assert_cmpfloat(fit(stations, &soft, 0.002, 0.009).error, <, 0.5);

    g_auto(Reception) none = tune(stations, capture, 12e6, 0);
    g_assert_false(none.found);
    assert_listed(&none, stations, 3);
}

static void test_fm_band(void)
{
    for (int weaker = 0; weaker <= 12; weaker += 12) {
        const Station stations[] = {
            {50e6, .kind = STATION_FM, .carrier = -11e6, .swing = 6e6, .sound = 6.5e6,
             .level = 0.4},
            {50e6, .kind = STATION_FM, .carrier = 9e6, .swing = -5e6, .lines_525 = true,
             .level = 0.4 * pow(10, -weaker / 20.0)},
        };
        g_autoptr(GByteArray) capture = station_capture(stations, 2, 0.008);

        for (int i = 0; i < 2; i++) {
            g_auto(Reception) one = tune(stations, capture, stations[i].carrier, i ? 0 : 18e6);
            assert_listed(&one, stations, 2);
            g_assert_cmpfloat(fit(stations + i, &one, 0.002, 0.007).error, <, 0.7);
        }
        g_auto(Reception) either = receive(stations, capture);
        g_assert_cmpfloat(fit(stations + either.stations.chosen, &either, 0.002, 0.007).error, <,
                          0.7);
        g_assert_true(weaker == 0 || either.stations.chosen == 0);
    }
}

static void test_carrier_to_noise(void)
{
    for (StationKind kind = STATION_NEGATIVE; kind <= STATION_FM; kind++) {
        Station station = {16e6,         .kind = kind,  .carrier = -2e6,
                           .swing = 3e6, .level = 0.25, .noise = 0.04};
        g_autoptr(GByteArray) capture = station_capture(&station, 1, SECONDS);
        g_auto(Reception) reception = receive(&station, capture);
        double band = kind == STATION_FM ? 16e6 : cvbs_channel_bandwidth(&reception.channel, 16e6);

        assert_listed(&reception, &station, 1);
        g_assert_cmpfloat_with_epsilon(reception.channel.carrier_to_noise,
                                       -10 * log10(2 * 0.04 * 0.04 * band / 16e6), 1.5);
    }
}

/* What is left of the sound in the last field, as a share of what was sent. */
static double folded_residue(Station station)
{
    g_autoptr(GByteArray) with = g_bytes_unref_to_array(station_bars(&station, 2));
    g_auto(Reception) got = receive(&station, with);
    double sound = station.sound, residue = 0;

    station.sound = 0;
    g_autoptr(GByteArray) without = g_bytes_unref_to_array(station_bars(&station, 2));
    g_auto(Reception) clean = receive(&station, without);
    g_assert_cmpfloat(clean.channel.folded, ==, 0);
    g_assert_cmpfloat(got.channel.folded, ==, station.rate - sound);

    /* The two differ a little in level, and near the edge of the band; so only this band counts. */
    guint count = (guint)(0.016 * got.rate), first = got.video->len - count - 2000, span = 256;
    for (guint at = first; at < first + count; at += span) {
        double complex sum = 0;
        for (guint i = at; i < at + span; i++)
            sum += (g_array_index(got.video, int16_t, i) - g_array_index(clean.video, int16_t, i)) *
                   pow(sin(G_PI * (i - at) / span), 2) *
                   cexp(2 * G_PI * I * got.channel.folded / got.rate * i);
        residue += pow(4 * cabs(sum) / span, 2) * span / count;
    }
    return sqrt(residue) / (0.06 / 0.3 * CVBS_DEMOD_SYNC);
}

/* At full deviation, where a notch would have to be wide. */
static void test_folded_sound(void)
{
    const Station stations[] = {
        {8e6, .lines_525 = true, .carrier = 900, .sound = 4.5e6, .tone = 700},
        {10e6, .carrier = -13e3, .sound = 5.5e6, .tone = 3100},
        {10e6, .kind = STATION_FM, .swing = 3e6, .lines_525 = true, .sound = 6.5e6},
    };

    for (guint i = 0; i < G_N_ELEMENTS(stations); i++) {
        double residue = folded_residue(stations[i]);
        g_test_message("%.2f of the sound is left", residue);
        g_assert_cmpfloat(residue, <, 0.33);
    }
}

static void test_format_and_rate(gconstpointer data)
{
    const Station *station = data;
    g_autoptr(CvbsSource) source = cvbs_source_new_bytes(station_bars(station, 2));
    CvbsSignal signal;

    g_assert_cmpint(cvbs_iq_detector.detect(source, 0, &(CvbsHints){0}, &signal, NULL), ==,
                    CVBS_DETECT_FOUND);
    g_assert_cmpstr(cvbs_packings[signal.packing].name, ==, cvbs_packings[station->format].name);
    g_assert_cmpfloat(signal.rate, ==, station->rate);
}

int main(int argc, char **argv)
{
    static const Station receivers[] = {
        {2.4e6, CVBS_PACKING_U8, .carrier = -0.4e6, .noise = 0.02, .dc = 0.03},
        {2.048e6, CVBS_PACKING_U8, .lines_525 = true, .carrier = 9e3, .level = 0.3, .noise = 0.02},
        {8e6, CVBS_PACKING_S8, .carrier = -2e6, .sound = 5.5e6, .level = 0.1, .noise = 0.03},
        {10e6, CVBS_PACKING_S8, .lines_525 = true},
        {6e6, CVBS_PACKING_S16LE, .carrier = -1.5e6, .level = 0.003, .noise = 0.02},
        {12.5e6, CVBS_PACKING_S16LE, STATION_POSITIVE, .carrier = -3.1e6, .noise = 0.01},
        {7.68e6, CVBS_PACKING_U16LE, .carrier = -1.9e6, .noise = 0.01},
        {5e6, CVBS_PACKING_F32LE, .carrier = -1.1e6, .level = 1e-3, .noise = 0.02},
        {10e6, CVBS_PACKING_S8, STATION_FM, .swing = 3e6, .level = 0.99},
        {10e6, CVBS_PACKING_U8, STATION_FM, .carrier = 1e6, .swing = -3e6, .level = 0.3,
         .noise = 0.1},
        {25e6, CVBS_PACKING_S16LE, STATION_FM, .lines_525 = true, .swing = 8e6, .noise = 0.03},
    };

    g_test_init(&argc, &argv, NULL);
    test_add_sources("/search", test_source_is_found);
    g_test_add_func("/search/limits", test_limits);
    g_test_add_func("/search/drift-over-the-edge", test_drift_over_the_edge);
    g_test_add_func("/search/random", test_random_sources);
    g_test_add_func("/search/am-band", test_am_band);
    g_test_add_func("/search/fm-band", test_fm_band);
    g_test_add_func("/search/carrier-to-noise", test_carrier_to_noise);
    g_test_add_func("/search/folded-sound", test_folded_sound);
    for (guint i = 0; i < G_N_ELEMENTS(receivers); i++) {
        g_autofree char *path = g_strdup_printf("/search/format-and-rate/%u", i);
        g_test_add_data_func(path, receivers + i, test_format_and_rate);
    }
    return g_test_run();
}
