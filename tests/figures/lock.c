/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How soon and how well the decoder locks when told nothing, and how late its pictures are. */
#include <cvbs/cvbs.h>
#include <math.h>

#include "core/standard.h"
#include "figures/tables.h"
#include "support/bench.h"

#define START 0.3 /* frames */
#define FRAMES 4
#define PERIOD 12  /* pixels */
#define MARGIN 16  /* rows */
#define PIECE 1000 /* bytes */

static const struct {
    const char *title;
    TestRecording recording;
} signals[] = {
    {"PAL", {.video = {CVBS_STANDARD_PAL, .format = CVBS_SAMPLE_S16LE}}},
    {"NTSC", {.video = {CVBS_STANDARD_NTSC, .format = CVBS_SAMPLE_S16LE}}},
    {"SECAM", {.video = {CVBS_STANDARD_SECAM, .format = CVBS_SAMPLE_S16LE}}},
    {"A console's 240p",
     {.video = {CVBS_STANDARD_NTSC, .progressive = true, .vsync = TEST_VSYNC_SERRATED}}},
    {"Noise at 30 dB", {.video = {.snr = 30}}},
    {"Noise at 20 dB", {.video = {.snr = 20, .gain = 0.7}}},
    {"Noise at 10 dB", {.video = {.snr = 10, .gain = 0.5}}},
    {"Hum of 20 % of white", {.video = {.snr = 45, .hum = 0.2, .gain = 0.8}}},
    {"Cable loss of 6 dB", {.video = {.snr = 45, .cable_loss = 6}}},
    {"Lines 2 % fast", {.video = {.snr = 45, .line_rate_error = 0.02}}},
    {"A tape's time base, noise at 40 dB", {.video = {.snr = 40, TAPE_TIME_BASE}}},
    {"VHS RF", VHS_RF},
    {"LaserDisc RF", DISC_RF},
};

static CvbsDecoder *decoder_for(GBytes *samples)
{
    g_autoptr(GError) error = NULL;
    TestSignal found = {0};
    CvbsMedium medium;

    cvbs_probe_medium(g_bytes_get_data(samples, NULL), g_bytes_get_size(samples), &found.format,
                      &found.rate, &found.inverted, &medium, &error);
    g_assert_no_error(error);
    return test_recording_decoder(&(TestRecording){.medium = medium, .video = found});
}

static void paint_grating(CvbsPicture *picture, int frame, void *data)
{
    for (int row = 0; frame == 0 && row < picture->height; row++)
        for (int x = 0; x < picture->width; x++)
            test_picture_set(picture, x, row,
                             (TestColour){.y = 0.5 + 0.3 * cos(2 * G_PI * x / PERIOD)});
}

/* Square seconds. A grating's phase over a whole row hardly feels the noise, as an edge would. */
static double variance_of_rows(const CvbsPicture *picture)
{
    double sum = 0, squares = 0;
    int rows = picture->height - 2 * MARGIN;

    for (int row = MARGIN; row < MARGIN + rows; row++) {
        double along = 0, across = 0;
        for (int x = 2 * PERIOD; x < picture->width - 2 * PERIOD; x++) {
            along += picture->y[row * picture->width + x] * cos(2 * G_PI * x / PERIOD);
            across += picture->y[row * picture->width + x] * sin(2 * G_PI * x / PERIOD);
        }
        double late = atan2(across, along) / (2 * G_PI) * PERIOD / CVBS_PIXEL_RATE;
        sum += late;
        squares += late * late;
    }
    return squares / rows - pow(sum / rows, 2);
}

static GPtrArray *play(TestRecording recording, bool grating)
{
    recording.video.paint = grating ? paint_grating : NULL;
    recording.video.start = START;
    recording.video.frames = (FRAMES + 1) - START + 0.1;
    g_autoptr(GBytes) samples = generate(&recording);
    g_autoptr(CvbsDecoder) decoder = decoder_for(samples);
    GPtrArray *frames = test_decode(decoder, samples, 0);

    /* Only whole frames count. */
    while (frames->len > 0 && TEST_FRAME(frames, 0)->frame.position < 0)
        g_ptr_array_remove_index(frames, 0);
    g_ptr_array_set_size(frames, (int)MIN(frames->len, FRAMES));
    return frames;
}

void print_lock(void)
{
    g_print("| Signal | Undamaged frames of %d | Bars, codes | Jitter, ns |\n|---|---|---|---|\n",
            FRAMES);
    for (size_t row = 0; row < G_N_ELEMENTS(signals); row++) {
        g_autoptr(GPtrArray) bars = play(signals[row].recording, false);
        g_autoptr(GPtrArray) gratings = play(signals[row].recording, true);
        double error = 0, variance = 0;
        int whole = 0;

        for (guint i = 0; i < bars->len; i++) {
            whole += !TEST_FRAME(bars, i)->frame.damaged;
            error = fmax(error, test_bar_error(TEST_FRAME(bars, i)->picture));
        }
        for (guint i = 0; i < gratings->len; i++)
            variance += variance_of_rows(TEST_FRAME(gratings, i)->picture);
        g_print("| %s | %d | %.1f | %.1f |\n", signals[row].title, whole, error,
                1e9 * sqrt(variance / gratings->len));
    }
}

typedef struct {
    double age;  /* the most seconds of signal from a picture's start until it is given */
    double late; /* likewise from its end */
    double work; /* the least CPU seconds that it then takes */
} Latency;

typedef struct {
    const char *title;
    CvbsScan scan;
    CvbsComb comb;
    bool restored;
} Mode;

static const Mode modes[] = {
    {"A field, `scan=progressive`", CVBS_SCAN_PROGRESSIVE, CVBS_COMB_2D, false},
    {"A frame", CVBS_SCAN_AUTO, CVBS_COMB_2D, false},
    {"A frame, `comb=3d`", CVBS_SCAN_AUTO, CVBS_COMB_3D, false},
    {"A frame, `noise-reduction=1 conceal=true`", CVBS_SCAN_AUTO, CVBS_COMB_2D, true},
};

static Latency measure_latency(CvbsStandard standard, const Mode *mode)
{
    TestSignal spec = {.standard = standard, .frames = 12, .snr = 40};
    g_autoptr(GBytes) samples = test_signal_generate(&spec);
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&spec);
    static _Alignas(4) uint8_t pixels[576 * 2 * 720];
    Latency latency = {.work = INFINITY};
    size_t size;
    const uint8_t *data = g_bytes_get_data(samples, &size);

    test_decoder_set(decoder, CVBS_SETTING_LOW_LATENCY, true);
    test_decoder_set(decoder, CVBS_SETTING_SCAN, mode->scan);
    test_decoder_set(decoder, CVBS_SETTING_COMB, mode->comb);
    test_decoder_set(decoder, CVBS_SETTING_NOISE_REDUCTION, mode->restored);
    test_decoder_set(decoder, CVBS_SETTING_CONCEAL, mode->restored);
    for (size_t sent = 0; sent < size;) {
        double start = bench_cpu_seconds();

        sent += cvbs_decoder_send(decoder, data + sent, MIN(size - sent, PIECE));
        for (const CvbsFrame *frame; (frame = cvbs_decoder_receive(decoder));) {
            double age = (double)sent - frame->position;

            cvbs_decoder_render(decoder, CVBS_PIXEL_UYVY, (uint8_t *[]){pixels}, (int[]){2 * 720});
            if (frame->position < (double)size / 3)
                continue;
            latency.age = fmax(latency.age, age / TEST_RATE);
            latency.late = fmax(latency.late, (age - frame->length) / TEST_RATE);
            latency.work = fmin(latency.work, bench_cpu_seconds() - start);
        }
    }
    return latency;
}

void print_latency(void)
{
    g_print("| Milliseconds, PAL / NTSC | After its start | After its end | Then of CPU |\n"
            "|---|---|---|---|\n");
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        Latency pal = measure_latency(CVBS_STANDARD_PAL, &modes[i]);
        Latency ntsc = measure_latency(CVBS_STANDARD_NTSC, &modes[i]);

        g_print("| %s | %.1f / %.1f | %.1f / %.1f | %.1f / %.1f |\n", modes[i].title, 1e3 * pal.age,
                1e3 * ntsc.age, 1e3 * pal.late, 1e3 * ntsc.late, 1e3 * pal.work, 1e3 * ntsc.work);
    }
}
