/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The public API from a file's name to frames and their data. */
#include <cvbs/cvbs.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "input/writers.h"
#include "support/files.h"
#include "vbi/modulator.h"

#define RATE 8e6
#define FRAME_TIME (1001 / 30000.0)

enum {
    FRAMES = 14
};

static GBytes *words;

/* Each frame's caption is its number. */
static void draw_caption(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    uint8_t bytes[] = {frame | !__builtin_parity(frame) << 7, 0x80};
    CvbsVbiRecord record = cvbs_vbi_record(CVBS_VBI_CAPTION_525, 21, bytes);

    if (plan->number == 21)
        cvbs_vbi_modulate(&record, CVBS_GRID_RATE, 0, line, 62e-6 * CVBS_GRID_RATE);
}

/* Takes `contents`. */
static CvbsFile *open_file(const char *name, GBytes *contents)
{
    g_autoptr(GError) error = NULL;
    CvbsFile *file =
        cvbs_file_open(test_temp_file(name, contents), NULL, 0, 0, CVBS_MEDIUM_AUTO, &error);

    g_assert_no_error(error);
    g_bytes_unref(contents);
    return file;
}

/* The frame's number by its caption, which must agree with its time; -1 if it has none. */
static int number_of(CvbsFile *file, const CvbsFrame *frame)
{
    const CvbsSlicedLine *line = cvbs_decoder_sliced(cvbs_file_decoder(file), 0);

    if (!line)
        return -1;
    g_assert_true(line->service == CVBS_SERVICE_CAPTION_525 && line->trusted);
    g_assert_true(line->line == 21 && line->field == 0 && line->size == 2);
    g_assert_null(cvbs_decoder_sliced(cvbs_file_decoder(file), 1));
    int number = line->bytes[0] & 0x7f;
    g_assert_cmpfloat_with_epsilon(frame->position / RATE, number * FRAME_TIME, 1e-3);
    return number;
}

static int last_number(CvbsFile *file, GError **error)
{
    int number = -1;

    for (const CvbsFrame *frame; (frame = cvbs_file_receive(file, error));)
        number = number_of(file, frame);
    return number;
}

static void test_playing_and_seeking(void)
{
    static const double targets[] = {9.5, 1.1, 12.9, 7.2};
    g_autoptr(CvbsFile) file =
        open_file("a.flac", write_flac(words, (FlacSpec){8000, 1, .bits = 8}));
    const CvbsFileInfo *info = cvbs_file_info(file);

    g_assert_cmpstr(info->container, ==, "flac");
    g_assert_true(info->rate == RATE && info->channels == 1 &&
                  info->medium == CVBS_MEDIUM_BASEBAND);
    g_assert_cmpfloat(info->duration, ==, g_bytes_get_size(words) / 2.0 / RATE);
    g_assert_cmpint(last_number(file, NULL), ==, FRAMES - 1);
    g_assert_null(cvbs_file_receive(file, NULL));
    g_assert_null(cvbs_file_next_warning(file));
    g_assert_cmpfloat_with_epsilon(cvbs_decoder_latency(cvbs_file_decoder(file)), FRAME_TIME, 0.01);

    cvbs_file_seek(file, INFINITY);
    g_assert_null(cvbs_file_receive(file, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        cvbs_file_seek(file, targets[i] * FRAME_TIME);
        g_assert_cmpint(number_of(file, cvbs_file_receive(file, NULL)), ==, (int)targets[i]);
    }
}

static void test_frames_come_before_an_error(void)
{
    g_autoptr(GBytes) flac = write_flac(words, (FlacSpec){8000, 1, .bits = 8});
    size_t size = g_bytes_get_size(flac);
    g_autoptr(CvbsFile) file =
        open_file("b.flac", join(test_splice(flac, size * 60 / 100, flac, size * 61 / 100),
                                 write_flac(words, (FlacSpec){8000, 2, .bits = 8})));
    g_autoptr(GError) error = NULL;

    g_assert_cmpint(last_number(file, &error), >=, FRAMES - 2);
    g_assert_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED);
    g_assert_nonnull(strstr(cvbs_file_next_warning(file), "are lost"));
}

static void test_overrides_and_refusals(void)
{
    const char *path = test_temp_file("c.raw", words);
    const struct {
        const char *path, *format;
        double rate;
        int channels, medium;
        CvbsError code;
    } cases[] = {
        {test_temp_path("absent"), .code = CVBS_ERROR_IO},
        {path, "wide", .code = CVBS_ERROR_INVALID},
        {path, .rate = NAN, .code = CVBS_ERROR_UNSUPPORTED},
        {path, .channels = 9, .code = CVBS_ERROR_UNSUPPORTED},
        {path, .medium = 99, .code = CVBS_ERROR_UNSUPPORTED},
    };
    g_autoptr(CvbsFile) file = cvbs_file_open(path, "s16le", 8.01e6, 1, CVBS_MEDIUM_BASEBAND, NULL);

    g_assert_cmpfloat(cvbs_file_info(file)->rate, ==, 8.01e6);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(cvbs_file_open(cases[i].path, cases[i].format, cases[i].rate,
                                     cases[i].channels, cases[i].medium, &error));
        g_assert_error(error, CVBS_ERROR, (int)cases[i].code);
    }
}

/* It stays only just ahead of the frames, so each of those takes a read that meets its end. */
static void test_growing(void)
{
    const size_t step = 2 * (size_t)(FRAME_TIME * RATE);
    size_t size = 3 * step + 50001;
    g_autoptr(CvbsFile) file = open_file("e.raw", g_bytes_new_from_bytes(words, 0, size));
    FILE *stream = fopen(test_temp_path("e.raw"), "abe");
    int last = -1;

    g_assert_nonnull(stream);
    cvbs_decoder_set(cvbs_file_decoder(file), CVBS_SETTING_LOW_LATENCY, 1, NULL);
    for (const CvbsFrame *frame; (frame = cvbs_file_receive(file, NULL));) {
        size_t more = MIN(step, g_bytes_get_size(words) - size);

        last = number_of(file, frame);
        g_assert_false(frame->damaged);
        if (last >= 2)
            size += fwrite((const char *)g_bytes_get_data(words, NULL) + size, 1, more, stream);
        g_assert_cmpint(fflush(stream), ==, 0);
    }
    g_assert_cmpint(last, ==, FRAMES - 1);
    g_assert_cmpint(fclose(stream), ==, 0);
}

static void test_callers_arithmetic(void)
{
    volatile float least = FLT_MIN;

    fesetenv(FE_DFL_ENV);
    g_autoptr(CvbsFile) file = open_file("f.raw", write_packed(words, CVBS_PACKING_F32LE));
    g_assert_nonnull(cvbs_file_receive(file, NULL));
    volatile float half = least / 2;
    g_assert_cmpfloat(half, >, 0);
}

static void test_all_stated(void)
{
    g_autoptr(GBytes) noise = make_noise(300000);
    const char *path = test_temp_file("d.raw", noise);
    g_autoptr(GError) error = NULL;
    g_autoptr(CvbsFile) file = cvbs_file_open(path, "u8", RATE, 0, CVBS_MEDIUM_BASEBAND, &error);

    g_assert_no_error(error);
    g_assert_cmpstr(cvbs_medium_name(cvbs_file_info(file)->medium), ==, "baseband");
    g_assert_null(cvbs_medium_name(99));
    g_assert_null(cvbs_file_receive(file, &error));
    g_assert_no_error(error);
    g_assert_null(cvbs_file_open(path, "u8", RATE, 0, CVBS_MEDIUM_AUTO, &error));
    g_assert_error(error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    words = make_words((TestSignal){CVBS_STANDARD_MONO_525, .rate = RATE, .frames = FRAMES + 0.1,
                                    .snr = 45, .draw = draw_caption});

    g_test_add_func("/file/playing-and-seeking", test_playing_and_seeking);
    g_test_add_func("/file/frames-come-before-an-error", test_frames_come_before_an_error);
    g_test_add_func("/file/overrides-and-refusals", test_overrides_and_refusals);
    g_test_add_func("/file/all-stated", test_all_stated);
    g_test_add_func("/file/growing", test_growing);
    g_test_add_func("/file/callers-arithmetic", test_callers_arithmetic);
    int status = g_test_run();
    g_bytes_unref(words);
    return status;
}
