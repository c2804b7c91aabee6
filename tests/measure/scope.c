/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* cvbsscope's trace lies where its graticule says, and its pictures keep time. */
#include <gst/check/gstharness.h>
#include <math.h>

#include "support/files.h"
#include "support/generator.h"
#include "support/pipeline.h"

#define RATE 16e6
#define CAPS "video/x-cvbs, format=u8, rate=16000000/1, channels=1"
#define WIDTH 960
#define HEIGHT 540

/* The plot in a picture of that size, and the vectorscope's dial. */
#define PLOT_X 62
#define PLOT_Y 44
#define PLOT_WIDTH 878
#define PLOT_HEIGHT 460
#define DIAL_X 480
#define DIAL_Y 292
#define DIAL_SCALE (248 / 0.72)

enum {
    BLUE,
    GREEN,
    RED
};

static GBytes *last_picture(const TestSignal *spec, const char *properties)
{
    g_autoptr(GBytes) samples = test_signal_generate(spec);
    g_autoptr(TestRun) run =
        test_run("filesrc location=%s ! video/x-cvbs, format=u8, rate=16000000/1, channels=%d ! "
                 "cvbsscope %s ! fakesink name=sink",
                 test_temp_file("a.u8", samples), test_signal_channels(spec), properties);
    gpointer pixels;
    gsize size;

    g_assert_no_error(run->error);
    gst_buffer_extract_dup(test_run_buffer(run, run->samples->len - 1), 0, G_MAXSIZE, &pixels,
                           &size);
    g_assert_cmpuint(size, ==, WIDTH * HEIGHT * 4);
    return g_bytes_new_take(pixels, size);
}

static const uint8_t *pixel(GBytes *picture, int x, int y)
{
    return (const uint8_t *)g_bytes_get_data(picture, NULL) + 4 * (y * WIDTH + x);
}

/* The trace is green, and the graticule has at least as much red. */
static bool is_lit(GBytes *picture, int x, int y)
{
    return pixel(picture, x, y)[GREEN] > 140 &&
           pixel(picture, x, y)[GREEN] > pixel(picture, x, y)[RED] + 12;
}

static bool is_rule(GBytes *picture, int x, int y)
{
    return pixel(picture, x, y)[RED] > pixel(picture, x, y)[BLUE] + 40;
}

static bool is_near(bool (*is)(GBytes *, int, int), GBytes *picture, double x, double y, int reach)
{
    for (int row = -reach; row <= reach; row++)
        for (int column = -reach; column <= reach; column++)
            if (is(picture, (int)x + column, (int)y + row))
                return true;
    return false;
}

static bool has_alarm(GBytes *picture)
{
    return is_near(is_rule, picture, 200, 22, 12);
}

static double column_at(double micros)
{
    return PLOT_X + PLOT_WIDTH * (micros + 3) / 68;
}

static double row_at(double level)
{
    return PLOT_Y + PLOT_HEIGHT * (1.45 - level) / 2.05;
}

static void test_waveform(void)
{
    g_autoptr(GBytes) pal = last_picture(&(TestSignal){.rate = RATE, .gain = 0.6}, "");
    g_autoptr(GBytes) ntsc =
        last_picture(&(TestSignal){CVBS_STANDARD_NTSC, .rate = RATE, .gain = 0.8}, "");

    g_assert_true(is_near(is_lit, pal, column_at(2), row_at(-3.0 / 7), 1));
    g_assert_true(is_near(is_lit, pal, column_at(13), row_at(1), 1));
    g_assert_false(is_near(is_lit, pal, column_at(13), row_at(0.9), 8));
    g_assert_true(is_near(is_rule, pal, column_at(2), row_at(1), 1));
    g_assert_true(is_near(is_lit, ntsc, column_at(2), row_at(-0.4), 1));
    g_assert_true(is_near(is_lit, ntsc, column_at(59), row_at(0.075), 1));
    g_assert_true(is_near(is_rule, ntsc, column_at(2), row_at(0.075), 1));
    g_assert_false(has_alarm(pal) || has_alarm(ntsc));
}

static void test_clipping(void)
{
    g_autoptr(GBytes) picture = last_picture(&(TestSignal){.rate = RATE, .offset = 0.5}, "");

    g_assert_true(has_alarm(picture));
}

static void draw_mark(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    for (int x = plan->length / 3; plan->number == 330 && x < plan->length / 2; x++)
        line[x] = 0.5F;
}

static void test_line(void)
{
    TestSignal spec = {.rate = RATE, .draw = draw_mark};
    g_autoptr(GBytes) marked = last_picture(&spec, "view=line line=330");
    g_autoptr(GBytes) fellow = last_picture(&spec, "view=line line=17");
    g_autoptr(GBytes) absent =
        last_picture(&(TestSignal){CVBS_STANDARD_NTSC, .rate = RATE}, "view=line line=526");

    g_assert_true(is_near(is_lit, marked, column_at(27), row_at(0.5), 1));
    g_assert_false(is_near(is_lit, marked, column_at(27), row_at(0), 4));
    g_assert_false(is_near(is_lit, fellow, column_at(27), row_at(0.5), 4));
    g_assert_true(has_alarm(absent));
}

/* The U and V of 75 % bars, from ITU-R BT.470's matrix. */
static void test_vectors(gconstpointer spec)
{
    static const double bars[][2] = {{-0.327, 0.075}, {0.110, -0.461}, {-0.217, -0.386},
                                     {0.217, 0.386},  {-0.110, 0.461}, {0.327, -0.075}};
    double scale = DIAL_SCALE * (((const TestSignal *)spec)->standard ? 0.925 : 1);
    g_autoptr(GBytes) picture =
        last_picture(spec, ((const TestSignal *)spec)->wiring ? "view=vectorscope input=rgb"
                                                              : "view=vectorscope");

    for (size_t i = 0; i < G_N_ELEMENTS(bars); i++) {
        double u = scale * bars[i][0], v = scale * bars[i][1];

        g_assert_true(is_near(is_lit, picture, DIAL_X + u, DIAL_Y - v, 1));
        g_assert_false(is_near(is_lit, picture, DIAL_X + u, DIAL_Y + v, 3));
        g_assert_true(is_near(is_rule, picture, DIAL_X + 1.1 * u, DIAL_Y - 1.1 * v, 1));
    }
}

/* A tone of 3 MHz, 20 dB below full scale. */
static GstBuffer *tone(gsize count, GstClockTime pts)
{
    uint8_t *samples = g_malloc(count);

    for (gsize i = 0; i < count; i++)
        samples[i] = (uint8_t)lrint(128 + 12.8 * sin(2 * G_PI * 3 / 16 * (double)(i % 16)));
    GstBuffer *buffer = gst_buffer_new_wrapped(samples, count);
    GST_BUFFER_PTS(buffer) = pts;
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    return buffer;
}

static GBytes *pull_picture(GstHarness *harness)
{
    g_autoptr(GstBuffer) buffer = gst_harness_pull(harness);
    gpointer pixels;
    gsize size;

    gst_buffer_extract_dup(buffer, 0, G_MAXSIZE, &pixels, &size);
    return g_bytes_new_take(pixels, size);
}

static void test_no_lock(void)
{
    GstHarness *harness = gst_harness_new("cvbsscope");
    double column = PLOT_X + PLOT_WIDTH * 3.0 / 8, middle = PLOT_Y + PLOT_HEIGHT / 2.0;

    gst_harness_set_src_caps_str(harness, CAPS);
    gst_harness_push(harness, tone(640000, 0));
    g_autoptr(GBytes) waveform = pull_picture(harness);
    g_assert_true(has_alarm(waveform));
    g_assert_true(is_near(is_lit, waveform, column, middle - 18, 3));
    g_assert_false(is_near(is_lit, waveform, column, middle - 30, 3));

    gst_util_set_object_arg(G_OBJECT(harness->element), "view", "spectrum");
    gst_harness_push(harness, tone(640000, 40 * GST_MSECOND));
    g_autoptr(GBytes) spectrum = pull_picture(harness);
    g_assert_true(is_near(is_lit, spectrum, column, PLOT_Y + PLOT_HEIGHT * 20 / 120.0, 2));
    g_assert_false(is_near(is_lit, spectrum, column, PLOT_Y + PLOT_HEIGHT * 18 / 120.0, 3));
    g_assert_false(is_near(is_lit, spectrum, column + 30, PLOT_Y + PLOT_HEIGHT * 0.4, 20));
    gst_harness_teardown(harness);
}

static void assert_times(GstHarness *harness, double start, double length)
{
    g_autoptr(GstBuffer) buffer = gst_harness_try_pull(harness);

    g_assert_cmpuint(gst_buffer_get_size(buffer), ==, 320 * 180 * 4);
    g_assert_cmpfloat_with_epsilon((double)GST_BUFFER_PTS(buffer) / GST_SECOND, start, 1e-7);
    g_assert_cmpfloat_with_epsilon((double)GST_BUFFER_DURATION(buffer) / GST_SECOND, length, 1e-7);
}

/* From a late start, over lost samples and a jump, to the end. */
static void test_times(void)
{
    GstHarness *harness = gst_harness_new("cvbsscope");
    const double period = 1001 / 30000.0;

    gst_harness_set_caps_str(harness, CAPS,
                             "video/x-raw, format=BGRx, width=320, framerate=30000/1001");
    g_assert_cmpuint(gst_harness_query_latency(harness), ==, 33366667);
    gst_harness_push(harness, tone(800000, GST_SECOND));
    g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 1);
    gst_harness_push(harness, tone(800000, GST_SECOND + 90 * GST_MSECOND));
    gst_harness_push(harness, tone(800000, 9 * GST_SECOND));
    gst_harness_push_event(harness, gst_event_new_eos());
    for (int i = 0; i < 4; i++)
        assert_times(harness, 1 + i * period, period);
    assert_times(harness, 9, period);
    assert_times(harness, 9 + period, 0.05 - period);
    g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 0);
    gst_harness_teardown(harness);
}

static void test_lock_is_lost(void)
{
    g_autoptr(GBytes) samples = test_signal_generate(&(TestSignal){.rate = RATE, .gain = 0.8});
    GstHarness *harness = gst_harness_new("cvbsscope");

    gst_harness_set_src_caps_str(harness, CAPS);
    gst_harness_push(harness, gst_buffer_new_wrapped_bytes(samples));
    gst_harness_push(harness, tone((gsize)3 * 640000, GST_CLOCK_TIME_NONE));
    g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 7);
    for (int i = 0; i < 7; i++) {
        g_autoptr(GBytes) picture = pull_picture(harness);
        g_assert_true(i != 3 || !has_alarm(picture));
        g_assert_true(i != 6 || has_alarm(picture));
    }
    gst_harness_teardown(harness);
}

static GstPadProbeReturn offer_pool(GstPad *pad, GstPadProbeInfo *info, gpointer pool)
{
    GstQuery *query = GST_PAD_PROBE_INFO_QUERY(info);

    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
        return GST_PAD_PROBE_OK;
    gst_query_add_allocation_pool(query, pool, 0, 0, 0);
    return GST_PAD_PROBE_HANDLED;
}

static void test_pool(void)
{
    g_autoptr(GstBufferPool) pool = gst_buffer_pool_new();
    GstHarness *harness = gst_harness_new("cvbsscope");

    gst_pad_add_probe(harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_pool, pool,
                      NULL);
    gst_harness_set_src_caps_str(harness, CAPS);
    gst_harness_push(harness, tone(640000, 0));
    g_autoptr(GstBuffer) picture = gst_harness_pull(harness);
    g_assert_true(picture->pool == pool);
    gst_harness_teardown(harness);
}

static void test_refusals(void)
{
    g_autoptr(TestRun) bare = test_run("fakesrc num-buffers=1 ! cvbsscope ! fakesink");
    g_autoptr(TestRun) channel = test_run("fakesrc num-buffers=1 sizetype=fixed ! " CAPS
                                          " ! cvbsscope channel=1 ! fakesink");

    g_assert_nonnull(strstr(bare->error->message, "Put cvbsparse before"));
    g_assert_nonnull(strstr(channel->error->message, "another input or channel"));
}

int main(int argc, char **argv)
{
    static const TestSignal pal = {.rate = RATE}, ntsc = {CVBS_STANDARD_NTSC, .rate = RATE};
    static const TestSignal rgb = {.rate = RATE, .wiring = TEST_WIRING_RGB};

    g_test_init(&argc, &argv, NULL);
    gst_init(NULL, NULL);
    g_test_add_func("/scope/waveform", test_waveform);
    g_test_add_func("/scope/clipping", test_clipping);
    g_test_add_func("/scope/line", test_line);
    g_test_add_data_func("/scope/vectors/pal", &pal, test_vectors);
    g_test_add_data_func("/scope/vectors/ntsc", &ntsc, test_vectors);
    g_test_add_data_func("/scope/vectors/rgb", &rgb, test_vectors);
    g_test_add_func("/scope/no-lock", test_no_lock);
    g_test_add_func("/scope/times", test_times);
    g_test_add_func("/scope/lock-is-lost", test_lock_is_lost);
    g_test_add_func("/scope/pool", test_pool);
    g_test_add_func("/scope/refusals", test_refusals);
    return g_test_run();
}
