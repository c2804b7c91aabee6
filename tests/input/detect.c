/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Headerless captures: packing, polarity and rate from the signal alone. */
#include <cvbs/cvbs.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "input/reading.h"
#include "input/writers.h"
#include "support/files.h"
#include "support/measure.h"

static const CvbsCaptureOptions untold;

static Reading *read_signal(TestSignal spec)
{
    g_autoptr(GBytes) file = test_signal_generate(&spec);
    Reading *reading = read_capture(file, NULL, untold);

    g_assert_no_error(reading->error);
    return reading;
}

static int bits_of(CvbsPacking packing)
{
    const char *name = cvbs_packings[packing].name;
    return name[0] == 'm'                       ? 12
           : cvbs_packings[packing].samples > 2 ? 10
                                                : MIN(g_ascii_strtoll(name + 1, NULL, 10), 16);
}

static void assert_packed(const Reading *reading, GBytes *words, CvbsPacking packing)
{
    g_autoptr(GBytes) kept = keep_bits(words, bits_of(packing));

    g_assert_no_error(reading->error);
    g_assert_cmpstr(cvbs_packings[reading->info.packing].name, ==, cvbs_packings[packing].name);
    if (cvbs_packings[packing].unpack)
        assert_words(reading, kept);
    else
        assert_scaled(reading, kept, 6);
}

static void test_packings(void)
{
    static const CvbsPacking found[] = {
        CVBS_PACKING_U8,    CVBS_PACKING_S8,    CVBS_PACKING_U16LE,   CVBS_PACKING_S16LE,
        CVBS_PACKING_U16BE, CVBS_PACKING_S16BE, CVBS_PACKING_S12LE,   CVBS_PACKING_F32LE,
        CVBS_PACKING_F32BE, CVBS_PACKING_S32LE, CVBS_PACKING_MISRC16, CVBS_PACKING_LDS,
        CVBS_PACKING_R30,   CVBS_PACKING_S24LE, CVBS_PACKING_F64LE,
    };
    /* At four times the subcarrier, and without noise, wrong readings look their best. */
    static const TestSignal signals[] = {
        {CVBS_STANDARD_NTSC, .rate = TEST_RATE / 2, .frames = 1.2, .start = 0.3,
         .pattern = TEST_FLAT},
        {.rate = 10e6, .frames = 1.2, .start = 0.1, .snr = 50},
        {.rate = 20e6, .frames = 1.2, .start = 0.7, .snr = 22, .gain = 0.6, .inverted = true},
    };

    for (size_t s = 0; s < G_N_ELEMENTS(signals); s++) {
        g_autoptr(GBytes) words = make_words(signals[s]);
        for (size_t i = 0; i < G_N_ELEMENTS(found); i++) {
            g_autoptr(GBytes) file = write_packed(words, found[i]);
            g_autoptr(Reading) reading = read_capture(file, NULL, untold);
            g_test_message("signal %zu as %s", s, cvbs_packings[found[i]].name);
            assert_packed(reading, words, found[i]);
            g_assert_cmpfloat_with_epsilon(reading->info.rate, signals[s].rate, 0.01);
            g_assert_cmpint(reading->info.inverted, ==, signals[s].inverted);
        }
    }
}

static void test_stated_packings(void)
{
    g_autoptr(GBytes) words = make_words((TestSignal){.rate = 5e6, .frames = 1.2});

    for (int packing = CVBS_PACKING_U8; packing < CVBS_PACKING_MISRC32; packing++) {
        g_autoptr(GBytes) file = write_packed(words, packing);
        g_autoptr(Reading) reading =
            read_capture(file, NULL, (CvbsCaptureOptions){.hints.packing = packing});
        assert_packed(reading, words, packing);
    }
}

/* A louder picture may follow, so few bits are left where they lie, which loses nothing. */
static void test_bits_at_either_end(void)
{
    g_autoptr(GBytes) words = make_words((TestSignal){.rate = 13.5e6, .frames = 1.2, .snr = 45});
    size_t count = g_bytes_get_size(words) / 2;
    const int16_t *in = g_bytes_get_data(words, NULL);

    for (int way = 0; way < 8; way++) {
        int spare = way & 1 ? 6 : 4, offset = way & 2 ? 32768 : 0, low = way & 4;
        int16_t *out = g_new(int16_t, count);
        for (size_t i = 0; i < count; i++)
            out[i] = (int16_t)(((in[i] + offset) >> spare) * (low ? 1 : 1 << spare));
        g_autoptr(GBytes) file = g_bytes_new_take(out, 2 * count);
        g_autoptr(GBytes) kept = keep_bits(words, 16 - spare);
        g_autoptr(Reading) reading = read_capture(file, NULL, untold);
        assert_words(reading, low ? file : kept);
        g_assert_cmpfloat(reading->info.rate, ==, 13.5e6);
    }
}

static void paint_black(CvbsPicture *picture, int frame, void *data)
{
    for (int row = 0; row < 576; row++)
        for (int x = 0; x < 720; x++)
            test_picture_set(picture, x, row, (TestColour){0});
}

static void test_sign_of_a_dark_picture(void)
{
    for (int way = 0; way < 8; way++) {
        TestSignal spec = {.format = way % 4,
                           .rate = 10e6,
                           .frames = 1.2,
                           .gain = 0.7,
                           .snr = 50,
                           .inverted = way >= 4,
                           .paint = paint_black};
        g_autoptr(Reading) reading = read_signal(spec);
        g_assert_cmpint(reading->info.format, ==, spec.format);
        g_assert_cmpint(reading->info.inverted, ==, spec.inverted);
    }
}

/* It has the width of line sync. */
static void paint_stripe(CvbsPicture *picture, int frame, void *data)
{
    for (int row = 0; row < 576; row++)
        for (int x = 0; x < 720; x++)
            test_picture_set(picture, x, row, (TestColour){x >= 300 && x < 364, 0, 0});
}

static void test_rates(void)
{
    static const struct {
        TestSignal spec;
        double tolerance; /* 0 if it must snap */
    } cases[] = {
        {{.rate = 2e6}, 0},
        {{.rate = 125e6}, 0},
        {{.rate = 11.1111e6}, 10e-6},
        {{.rate = 20e6 * 1.0002}, 10e-6},
        {{CVBS_STANDARD_NTSC, .rate = 46.7e6}, 10e-6},
        {{CVBS_STANDARD_PAL_M, .rate = 909 * 4.5e6 / 286}, 0},
        {{CVBS_STANDARD_SECAM, .rate = 16e6}, 0},
        {{CVBS_STANDARD_MONO_525, .rate = 13.5e6}, 0},
        {{.snr = 10, .gain = 0.4}, 0},
        {{CVBS_STANDARD_NTSC, .rate = TEST_RATE / 2, .snr = 16, .gain = 0.7}, 0},
        {{.hum = 0.3, .gain = 0.6}, 0},
        {{.coupling = 5e-3, .gain = 0.6}, 0},
        {{.sync_gain = 0.4}, 0},
        {{CVBS_STANDARD_NTSC, .macrovision = CVBS_MACROVISION_PSEUDO_SYNC}, 0},
        {{.inverted = true, .paint = paint_stripe}, 0},
        {{.paint = paint_stripe}, 0},
        {{.wow = 0.002, .head_switch = 3e-6, .jitter = 20e-9, .snr = 35}, 0},
        {{CVBS_STANDARD_NTSC, .line_rate_error = 0.002}, 0},
        {{.rate = 15.321e6, .frames = 9, .wow = 0.002, .flutter = 0.001}, 300e-6},
        {{.progressive = true, .frames = 2.4, .vsync = TEST_VSYNC_BLOCK}, 0},
        {{CVBS_STANDARD_NTSC, .progressive = true, .frames = 2.4, .line_extra = 0.5 / 3579545}, 0},
        {{CVBS_STANDARD_NTSC, .rate = 15.321e6, .progressive = true, .frames = 2.4,
          .line_extra = 0.5 / 3579545, .vsync = TEST_VSYNC_SERRATED},
         10e-6},
        /* A single field, with little around it. */
        {{.frames = 0.505, .start = 0.495}, 0},
        {{CVBS_STANDARD_NTSC, .frames = 0.5}, 0},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        TestSignal spec = cases[i].spec;
        if (!spec.frames) {
            spec.frames = 1.2;
            spec.start = 0.2;
        }
        g_test_message("case %zu", i);
        g_autoptr(Reading) reading = read_signal(spec);
        g_assert_cmpint(reading->info.packing, ==, CVBS_PACKING_U8);
        g_assert_cmpint(reading->info.inverted, ==, spec.inverted);
        g_assert_cmpfloat(fabs(reading->info.rate / test_signal_complete(&spec).rate - 1), <=,
                          cases[i].tolerance + 1e-12);
    }
}

static void test_unknown_header_and_cut_sample(void)
{
    static const CvbsPacking packings[] = {CVBS_PACKING_S16LE, CVBS_PACKING_U16BE,
                                           CVBS_PACKING_F32LE, CVBS_PACKING_LDS, CVBS_PACKING_R30};
    g_autoptr(GBytes) words = make_words((TestSignal){.rate = 13.5e6, .frames = 1.2, .snr = 55});

    for (size_t i = 0; i < G_N_ELEMENTS(packings); i++) {
        const CvbsPackingInfo *info = &cvbs_packings[packings[i]];
        g_autoptr(GBytes) file =
            join(join(make_noise(1003), write_packed(words, packings[i])), make_noise(1));
        g_autoptr(Reading) reading = read_capture(file, NULL, untold);
        g_autoptr(GBytes) all = reading->words;
        size_t skip = 1003 / info->bytes * info->samples;
        g_assert_no_error(reading->error);
        reading->words = g_bytes_new_from_bytes(all, 2 * skip, g_bytes_get_size(all) - 2 * skip);
        reading->length -= skip;
        assert_packed(reading, words, packings[i]);
    }
}

/* One byte of each word is empty, so a reading that is a byte out shows sync too. */
static void test_header_before_coarse_words(void)
{
    g_autoptr(GBytes) fine = make_words((TestSignal){.rate = 10e6, .frames = 1.2, .snr = 50});
    g_autoptr(GBytes) words = keep_bits(fine, 8);

    for (size_t size = 13; size < 50000; size = 5 * size + 1) {
        g_autoptr(GBytes) file = join(make_noise(size), g_bytes_ref(words));
        g_autoptr(Reading) reading = read_capture(file, NULL, untold);
        g_assert_no_error(reading->error);
        const uint8_t *samples = g_bytes_get_data(reading->words, NULL);
        g_assert_nonnull(memmem(samples + size - 2, 20004, g_bytes_get_data(words, NULL), 20000));
    }
}

/* With few bits, and those at the bottom, a wrong pairing of the bytes makes large spikes. */
static void test_byte_order_after_a_header(void)
{
    g_autoptr(GBytes) words = make_words(
        (TestSignal){CVBS_STANDARD_NTSC, .rate = TEST_RATE / 2, .frames = 1.2, .snr = 40});
    size_t count = g_bytes_get_size(words) / 2;
    const int16_t *in = g_bytes_get_data(words, NULL);

    for (int way = 0; way < 6; way++) {
        bool big_endian = way & 1;
        uint16_t *out = g_new(uint16_t, count);
        for (size_t i = 0; i < count; i++) {
            uint16_t word = in[i] >> (way & 4 ? 4 : 6);
            out[i] = big_endian ? GUINT16_TO_BE(word) : word;
        }
        g_autoptr(GBytes) file =
            join(make_noise(way & 2 ? 513 : 128), g_bytes_new_take(out, 2 * count));
        g_autoptr(Reading) reading = read_capture(file, NULL, untold);
        g_assert_no_error(reading->error);
        g_assert_cmpint(reading->info.packing, ==,
                        big_endian ? CVBS_PACKING_S16BE : CVBS_PACKING_S16LE);
    }
}

static void test_compressed(void)
{
    g_autoptr(Reading) reading =
        read_named("x.gz", join(make_text("\x1f\x8b\x08"), make_noise(999)));

    assert_refused(reading, "Cannot read gzip files");
}

static void test_leader(void)
{
    size_t leader = 9000001;
    TestSignal spec = {.rate = 10e6, .frames = 8};

    for (int noisy = 0; noisy < 2; noisy++) {
        g_autoptr(GBytes) file =
            join(noisy ? make_noise(leader) : g_bytes_new_take(g_malloc0(leader), leader),
                 test_signal_generate(&spec));
        g_autoptr(Reading) whole = read_capture(file, NULL, untold);
        g_autoptr(Reading) piped = read_stream(file);
        g_assert_no_error(whole->error);
        g_assert_no_error(piped->error);
        g_assert_cmpfloat(whole->info.rate, ==, spec.rate);
        g_assert_cmpuint(whole->info.first, ==, 0);
        g_assert_cmpuint(piped->info.first, <=, leader);
        g_assert_cmpuint(piped->info.first + g_bytes_get_size(piped->words) / 2, ==,
                         g_bytes_get_size(file));
    }
}

static void test_channels(void)
{
    static const struct {
        TestWiring wiring;
        int sync_channel;
    } cases[] = {{TEST_WIRING_YC, 0},
                 {TEST_WIRING_YPBPR, 0},
                 {TEST_WIRING_RGB, 1},
                 {TEST_WIRING_RGBS, 3},
                 {TEST_WIRING_SCART, 0}};

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        TestSignal spec = {.format = CVBS_SAMPLE_S16LE,
                           .rate = 13.5e6,
                           .frames = 1.2,
                           .snr = 50,
                           .wiring = cases[i].wiring};
        g_autoptr(GBytes) file = test_signal_generate(&spec);
        g_autoptr(Reading) reading = read_capture(
            file, NULL, (CvbsCaptureOptions){.hints.channels = test_signal_channels(&spec)});
        assert_words(reading, file);
        g_assert_cmpint(reading->info.sync_channel, ==, cases[i].sync_channel);

        g_autoptr(Reading) unasked = read_capture(file, NULL, untold);
        g_test_message("wiring %d", spec.wiring);
        assert_refused(unasked, "`channels`");
        g_assert_cmpfloat(reading->info.rate, ==, spec.rate);
    }
}

static void test_misrc_channels(void)
{
    g_autoptr(GBytes) pair =
        make_words((TestSignal){.rate = 20e6, .frames = 1.2, .snr = 50, .wiring = TEST_WIRING_YC});
    g_autoptr(GBytes) pair_file = write_packed(pair, CVBS_PACKING_MISRC32);
    g_autoptr(Reading) both = read_capture(pair_file, NULL, untold);
    assert_packed(both, pair, CVBS_PACKING_MISRC32);

    /* One ADC has the video. The other has RF, or rests. */
    g_autoptr(GBytes) video = make_words((TestSignal){.rate = 20e6, .frames = 1.2, .snr = 50});
    size_t count = g_bytes_get_size(video) / 2;
    for (int way = 0; way < 4; way++) {
        int16_t *mixed = g_new(int16_t, 2 * count), side = way % 2;
        for (size_t i = 0; i < count; i++) {
            mixed[2 * i + !side] = (int16_t)(way < 2 ? 20000 * sin(1.3 * i) : 0);
            mixed[2 * i + side] = ((const int16_t *)g_bytes_get_data(video, NULL))[i];
        }
        g_autoptr(GBytes) words = g_bytes_new_take(mixed, 4 * count);
        g_autoptr(GBytes) file = write_packed(words, CVBS_PACKING_MISRC32);
        g_autoptr(Reading) one = read_capture(file, NULL, untold);
        assert_packed(one, video, CVBS_PACKING_MISRC32);
        g_assert_cmpint(one->info.sync_channel, ==, side);
    }
}

static void test_floats_of_any_scale(void)
{
    static const float scales[] = {1e-6F, 1, 1e9F};
    g_autoptr(GBytes) words = make_words((TestSignal){.rate = 10e6, .frames = 1.2, .snr = 50});
    size_t count = g_bytes_get_size(words) / 2;

    for (size_t s = 0; s < G_N_ELEMENTS(scales); s++) {
        float *levels = g_new(float, count);
        for (size_t i = 0; i < count; i++)
            levels[i] = ((const int16_t *)g_bytes_get_data(words, NULL))[i] / 32768.0F * scales[s];
        g_autoptr(GBytes) file = g_bytes_new_take(levels, 4 * count);
        g_autoptr(Reading) clean = read_capture(file, NULL, untold);
        assert_scaled(clean, words, 6);

        levels[9000] = NAN;
        levels[9001] = 0;
        levels[19000] = INFINITY;
        levels[29000] = -INFINITY;
        g_autoptr(Reading) reading = read_capture(file, NULL, untold);
        g_assert_no_error(reading->error);
        const int16_t *got = g_bytes_get_data(reading->words, NULL);
        g_assert_cmpint(got[9000], ==, got[9001]);
        g_assert_cmpint(got[19000], ==, INT16_MAX);
        g_assert_cmpint(got[29000], ==, INT16_MIN);
    }
}

static void test_bad_input(void)
{
    GBytes *files[] = {g_bytes_new(NULL, 0), make_text("Not a capture.\n"), make_noise(3000000),
                       g_bytes_new_take(g_malloc0(1000000), 1000000)};

    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GBytes) file = files[i];
        g_autoptr(Reading) whole = read_capture(file, NULL, untold);
        g_assert_error(whole->error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL);
        assert_refused(whole, "`rate`");
    }
}

static void test_overrides(void)
{
    g_autoptr(GBytes) slow =
        test_signal_generate(&(TestSignal){.rate = 10e6, .frames = 1.2, .line_rate_error = -0.067});
    g_autoptr(Reading) stated = read_capture(slow, NULL, (CvbsCaptureOptions){.hints.rate = 10e6});
    g_assert_no_error(stated->error);
    g_assert_cmpfloat(stated->info.rate, ==, 10e6);

    g_autoptr(Reading) wrong = read_capture(slow, NULL, (CvbsCaptureOptions){.hints.rate = 40e6});
    assert_refused(wrong, "at 40000000 samples a second");
    g_autoptr(Reading) absurd = read_capture(slow, NULL, (CvbsCaptureOptions){.hints.rate = 28636});
    assert_refused(absurd, "outside 2 MS/s to 1 GS/s");

    g_autoptr(GBytes) noise = make_noise(12000);
    CvbsHints all = {CVBS_PACKING_S16LE, .polarity = CVBS_POLARITY_INVERTED, .rate = 1e9};
    g_autoptr(Reading) forced = read_capture(noise, NULL, (CvbsCaptureOptions){.hints = all});
    assert_words(forced, noise);
    g_assert_true(forced->info.inverted);
}

static void test_public_probe(void)
{
    TestSignal spec = {.format = CVBS_SAMPLE_F32LE, .rate = 16e6, .frames = 1.2, .inverted = true};
    g_autoptr(GBytes) floats = test_signal_generate(&spec);
    g_autoptr(GBytes) words = make_words(spec);
    g_autoptr(GBytes) packed = write_packed(words, CVBS_PACKING_LDS);
    g_autoptr(GError) error = NULL;
    CvbsSampleFormat format;
    double rate;
    bool inverted;

    g_assert_true(cvbs_probe(g_bytes_get_data(floats, NULL), g_bytes_get_size(floats), &format,
                             &rate, &inverted, NULL));
    g_assert_cmpint(format, ==, spec.format);
    g_assert_cmpfloat(rate, ==, spec.rate);
    g_assert_true(inverted);
    g_assert_false(cvbs_probe(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed), &format,
                              &rate, &inverted, &error));
    g_assert_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED);
}

static void assert_subnormals_live(void)
{
    volatile float least = FLT_MIN, half = least / 2;

    g_assert_cmpfloat(half, >, 0);
}

/* ORC 0.4.33's float programs leave flush-to-zero set on x86, and the public API must not. */
static void test_callers_arithmetic(void)
{
    TestSignal spec = {.format = CVBS_SAMPLE_F32LE, .rate = 16e6, .frames = 2.2};
    g_autoptr(GBytes) floats = test_signal_generate(&spec);
    CvbsSampleFormat format;
    double rate;
    bool inverted;

    fesetenv(FE_DFL_ENV);
    g_assert_true(cvbs_probe(g_bytes_get_data(floats, NULL), g_bytes_get_size(floats), &format,
                             &rate, &inverted, NULL));
    assert_subnormals_live();
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&spec);
    g_autoptr(GPtrArray) frames = test_decode(decoder, floats, 0);
    g_assert_cmpuint(frames->len, >, 0);
    assert_subnormals_live();
}

static void test_real_disc(const void *name)
{
    const char *path = test_capture_path(name);

    if (!path)
        return;
    g_autoptr(GBytes) file = test_read_file(path);
    g_autoptr(Reading) reading = read_capture(file, path, untold);
    g_assert_no_error(reading->error);
    g_assert_cmpint(reading->info.packing, ==, CVBS_PACKING_U16LE);
    g_assert_cmpfloat_with_epsilon(reading->info.rate / TEST_RATE, 1, 200e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/detect/packings", test_packings);
    g_test_add_func("/detect/stated-packings", test_stated_packings);
    g_test_add_func("/detect/bits-at-either-end", test_bits_at_either_end);
    g_test_add_func("/detect/sign-of-a-dark-picture", test_sign_of_a_dark_picture);
    g_test_add_func("/detect/rates", test_rates);
    g_test_add_func("/detect/unknown-header-and-cut-sample", test_unknown_header_and_cut_sample);
    g_test_add_func("/detect/header-before-coarse-words", test_header_before_coarse_words);
    g_test_add_func("/detect/byte-order-after-a-header", test_byte_order_after_a_header);
    g_test_add_func("/detect/compressed", test_compressed);
    g_test_add_func("/detect/leader", test_leader);
    g_test_add_func("/detect/channels", test_channels);
    g_test_add_func("/detect/misrc-channels", test_misrc_channels);
    g_test_add_func("/detect/floats-of-any-scale", test_floats_of_any_scale);
    g_test_add_func("/detect/bad-input", test_bad_input);
    g_test_add_func("/detect/overrides", test_overrides);
    g_test_add_func("/detect/public-probe", test_public_probe);
    g_test_add_func("/detect/callers-arithmetic", test_callers_arithmetic);
    g_test_add_data_func("/detect/real/bars", "ld_bars_8fsc.u16", test_real_disc);
    g_test_add_data_func("/detect/real/chart", "ld_chart_8fsc.u16", test_real_disc);
    return g_test_run();
}
