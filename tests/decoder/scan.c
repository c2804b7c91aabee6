/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How fields become frames: the scan setting, fields that leave apart, and blank frames. */
#include <math.h>

#include "decoder/private.h"
#include "support/measure.h"

#define RATE 13.5e6
#define FIELDS 10 /* of each kind */

static const TestSignal interlaced = {
    .standard = CVBS_STANDARD_NTSC, .rate = RATE, .frames = FIELDS / 2.0, .numbered = true};
static const TestSignal progressive = {.standard = CVBS_STANDARD_NTSC,
                                       .rate = RATE,
                                       .frames = FIELDS,
                                       .numbered = true,
                                       .progressive = true};

static const TestSignal pal = {.standard = CVBS_STANDARD_PAL, .rate = RATE, .frames = FIELDS / 2.0};

static GPtrArray *decode(GBytes *samples, CvbsScan scan, bool apart)
{
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&interlaced);

    test_decoder_set(decoder, CVBS_SETTING_SCAN, scan);
    cvbs_decoder_part_fields(decoder, apart);
    return test_decode(decoder, samples, 0);
}

/* Each field's rows are the same, however it is framed. */
static void assert_same_fields(GPtrArray *frames, GPtrArray *fields)
{
    g_assert_cmpuint(fields->len, ==, FIELDS);
    g_assert_cmpuint(frames->len, ==, FIELDS / 2);
    for (guint i = 0; i < fields->len; i++) {
        const TestFrame *field = TEST_FRAME(fields, i), *frame = TEST_FRAME(frames, i / 2);

        g_assert_true(frame->frame.interlaced);
        g_assert_cmpint(frame->frame.height, ==, 480);
        g_assert_cmpint(field->frame.height, ==, 240);
        g_assert_false(field->frame.damaged || frame->frame.damaged);
        g_assert_cmpfloat_with_epsilon(field->frame.length, frame->frame.length / 2, 2);
        g_assert_cmpfloat_with_epsilon(field->frame.position,
                                       frame->frame.position + i % 2 * field->frame.length, 2);
        for (int row = 0; row < 240; row++)
            g_assert_cmpmem(field->picture->y + row * 720, 1440,
                            frame->picture->y + (2 * row + i % 2) * 720, 1440);
    }
}

static void test_same_fields(const void *spec)
{
    g_autoptr(GBytes) samples = test_signal_generate(spec);
    g_autoptr(GPtrArray) frames = decode(samples, CVBS_SCAN_INTERLACED, false);
    g_autoptr(GPtrArray) apart = decode(samples, CVBS_SCAN_INTERLACED, true);
    g_autoptr(GPtrArray) fields = decode(samples, CVBS_SCAN_PROGRESSIVE, false);

    assert_same_fields(frames, fields);
    assert_same_fields(frames, apart);
    g_assert_false(TEST_FRAME(fields, 0)->frame.interlaced);
    g_assert_true(TEST_FRAME(apart, 0)->frame.interlaced);
}

/* A console goes from one scan to the other. No time is lost or gained. */
static void test_switch(void)
{
    g_autoptr(GBytes) woven = test_signal_generate(&interlaced);
    g_autoptr(GBytes) plain = test_signal_generate(&progressive);

    for (int begins_woven = 0; begins_woven < 2; begins_woven++) {
        GBytes *a = begins_woven ? woven : plain, *b = begins_woven ? plain : woven;
        g_autoptr(GBytes) samples = test_splice(a, g_bytes_get_size(a), b, 0);

        for (CvbsScan scan = CVBS_SCAN_AUTO; scan <= CVBS_SCAN_PROGRESSIVE; scan++) {
            g_autoptr(GPtrArray) frames = decode(samples, scan, false);
            bool tall =
                scan == CVBS_SCAN_INTERLACED || (scan < CVBS_SCAN_INTERLACED && begins_woven);
            int changes = 0, fields = 0, height = tall ? 480 : 240;

            for (guint i = 0; i < frames->len; i++) {
                changes += TEST_FRAME(frames, i)->frame.height != height;
                height = TEST_FRAME(frames, i)->frame.height;
                fields += height / 240;
            }
            g_assert_cmpint(changes, ==, scan == CVBS_SCAN_AUTO);
            g_assert_cmpint(abs(fields - 2 * FIELDS), <=, scan != CVBS_SCAN_PROGRESSIVE ? 2 : 0);
        }
    }
}

static void test_steady_after_flush(void)
{
    g_autoptr(GBytes) woven = test_signal_generate(&interlaced);
    g_autoptr(GBytes) plain = test_signal_generate(&progressive);
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&interlaced);

    test_decoder_set(decoder, CVBS_SETTING_SCAN, CVBS_SCAN_STEADY);
    g_ptr_array_unref(test_decode(decoder, plain, 0));
    cvbs_decoder_flush(decoder);
    g_autoptr(GPtrArray) frames = test_decode(decoder, woven, 0);
    g_assert_cmpuint(frames->len, ==, FIELDS);
    g_assert_cmpint(TEST_FRAME(frames, 0)->frame.height, ==, 240);
}

/* Top and bottom take turns even where a field is lost. */
static void test_parts_alternate(void)
{
    g_autoptr(GBytes) whole = test_signal_generate(&interlaced);
    size_t field = test_signal_frame_samples(&interlaced) / 2, size;
    g_autoptr(GBytes) once = test_splice(whole, 3 * field + 90000, whole, 4 * field + 90000);
    g_autoptr(GBytes) samples = test_splice(once, 6 * field + 90000, whole, 6 * field + 90000);
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&interlaced);
    const uint8_t *data = g_bytes_get_data(samples, &size);
    int parts = 0;

    cvbs_decoder_part_fields(decoder, true);
    for (size_t sent = 0; sent < size;) {
        sent += cvbs_decoder_send(decoder, data + sent, size - sent);
        for (; cvbs_decoder_receive(decoder); parts++) {
            CvbsFrameShape shape = cvbs_decoder_shape(decoder);
            g_assert_cmpint(shape.part, ==, CVBS_FRAME_TOP_FIELD + parts % 2);
            g_assert_cmpint(shape.height, ==, 480);
        }
    }
    g_assert_cmpint(parts, >=, FIELDS - 2);
}

/* How long after the end of its last line of picture each field leaves, once locked. */
static void test_prompt(const void *data)
{
    TestSignal spec = *(const TestSignal *)data;
    g_autoptr(GBytes) samples = test_signal_generate(&spec);
    const CvbsRaster *raster = cvbs_standards[spec.standard].raster;
    double line = RATE / cvbs_raster_line_rate(raster);
    size_t size;
    const uint8_t *bytes = g_bytes_get_data(samples, &size);

    for (int apart = 0; apart < 2; apart++) {
        g_autoptr(CvbsDecoder) decoder = test_decoder_new(&spec);
        int fields = 0;

        test_decoder_set(decoder, CVBS_SETTING_THREADS, 4);
        test_decoder_set(decoder, CVBS_SETTING_SCAN,
                         apart ? CVBS_SCAN_AUTO : CVBS_SCAN_PROGRESSIVE);
        cvbs_decoder_part_fields(decoder, apart);
        for (size_t sent = 0; sent < size;) {
            sent += cvbs_decoder_send(decoder, bytes + sent, MIN(size - sent, 200));
            for (const CvbsFrame *frame; (frame = cvbs_decoder_receive(decoder));) {
                double age = (double)sent - frame->position;
                double picture_end = (raster->first_line[0] - 2 + frame->height) * line;

                if (fields++ < 2)
                    continue;
                g_assert_cmpfloat((age - picture_end) / RATE, <, 1.2e-3);
                g_assert_cmpfloat(age / RATE, <=, cvbs_decoder_latency(decoder));
                g_assert_cmpfloat(age / RATE, >, cvbs_decoder_latency(decoder) - 0.5e-3);
            }
        }
        g_assert_cmpint(fields, >=, FIELDS - 1);
    }
}

static void test_blank(void)
{
    g_autoptr(CvbsDecoder) decoder = test_decoder_new(&interlaced);
    g_autofree uint8_t *pixels = g_malloc0(2 * 768 * 288);

    test_decoder_set(decoder, CVBS_SETTING_SCAN, CVBS_SCAN_PROGRESSIVE);
    g_assert_true(cvbs_decoder_begin_blank(decoder, 625, true, CVBS_FRAME_WHOLE).damaged);
    CvbsFrame frame = cvbs_decoder_make_square(decoder);
    CvbsFrameShape shape = cvbs_decoder_shape(decoder);
    g_assert_cmpint(frame.width, ==, 768);
    g_assert_cmpint(frame.height, ==, 288);
    g_assert_cmpint(shape.fps_n, ==, 50 * shape.fps_d);
    g_assert_cmpint(shape.par_d, ==, 2 * shape.par_n);

    cvbs_decoder_render(decoder, CVBS_PIXEL_UYVY, &pixels, (int[]){2 * 768});
    for (int i = 0; i < 2 * 768 * 288; i++)
        g_assert_cmpint(pixels[i], ==, i % 2 ? 16 : 128);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/scan/same-fields/480i", &interlaced, test_same_fields);
    g_test_add_data_func("/scan/same-fields/240p", &progressive, test_same_fields);
    g_test_add_func("/scan/switch", test_switch);
    g_test_add_func("/scan/steady-after-flush", test_steady_after_flush);
    g_test_add_func("/scan/parts-alternate", test_parts_alternate);
    g_test_add_data_func("/scan/prompt/480i", &interlaced, test_prompt);
    g_test_add_data_func("/scan/prompt/240p", &progressive, test_prompt);
    g_test_add_data_func("/scan/prompt/576i", &pal, test_prompt);
    g_test_add_func("/scan/blank", test_blank);
    return g_test_run();
}
