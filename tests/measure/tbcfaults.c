/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What tbcsink does when the signal, the disk or the user lets it down. */
#include <gst/check/gstharness.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "decoder/tbc/files.h"
#include "measure/written.h"
#include "support/measure.h"

#define RATE 12e6
#define FRAME 480000 /* samples */
#define FIELD_BYTES (1135 * 313 * 2)
#define CAPS "video/x-cvbs, format=u8, rate=12000000/1, channels=1"

static GBytes *numbered(double frames)
{
    return test_signal_generate(&(TestSignal){.rate = RATE, .frames = frames, .numbered = true});
}

static const char *capture_of(const char *name, TestSignal spec)
{
    spec.rate = RATE;
    g_autoptr(GBytes) samples = test_signal_generate(&spec);
    return test_temp_file(name, samples);
}

static void assert_refused(const char *capture, const char *path, const char *words)
{
    g_autoptr(TestRun) run = written_run(capture, path, "");

    g_assert_nonnull(run->error);
    if (!strstr(run->error->message, words))
        g_error("\"%s\" lacks \"%s\"", run->error->message, words);
}

/* The TBC's last frame is the capture's, in its place and with its fields in order. */
static void assert_in_step(const char *path, int frames)
{
    g_autoptr(Written) tbc = written_read(path);
    g_autoptr(TestRun) run =
        test_run("filesrc location=%s ! cvbsparse ! cvbsdec ! fakesink name=sink", path);

    g_assert_cmpint(tbc->count, ==, 2 * frames);
    g_assert_cmpuint(run->samples->len, ==, frames);
    g_autoptr(CvbsPicture) last = test_run_picture(run, frames - 1);
    g_assert_cmpint(test_picture_number(last, 0), ==, 2 * frames - 2);
    g_assert_cmpint(test_picture_number(last, 1), ==, 2 * frames - 1);
}

static void test_lost_signal(void)
{
    g_autoptr(GByteArray) samples = g_bytes_unref_to_array(numbered(12.02));
    const char *path = test_temp_path("lost.tbc");

    memset(samples->data, 70, (size_t)(2.6 * FRAME));
    memset(samples->data + (size_t)(6.3 * FRAME), 70, (size_t)(2.4 * FRAME));
    g_autoptr(GBytes) bytes = g_bytes_new_static(samples->data, samples->len);
    g_autoptr(Written) tbc = written_from(test_temp_file("lost.u8", bytes), path);

    g_assert_cmpint(written_ask(tbc, "SELECT sum(pad) FROM field_record"), ==, 6);
    g_assert_cmpint(written_number(tbc, 5, "pad"), ==, 1);
    g_assert_cmpint(written_number(tbc, 14, "syncConf"), ==, 0);
    g_assert_cmpint(written_number(tbc, 22, "syncConf"), ==, 100);
    assert_in_step(path, 12);
}

static GstHarness *harness_for(const char *path)
{
    g_autoptr(GstElement) sink = gst_object_ref_sink(gst_element_factory_make("tbcsink", NULL));

    g_object_set(sink, "location", path, NULL);
    GstHarness *harness = gst_harness_new_with_element(sink, "sink", NULL);
    gst_harness_set_src_caps_str(harness, CAPS);
    return harness;
}

static GstBuffer *part_of(GBytes *samples, double first, double end)
{
    gsize from = (gsize)(first * FRAME);
    g_autoptr(GBytes) part = g_bytes_new_from_bytes(samples, from, (gsize)(end * FRAME) - from);
    GstBuffer *buffer = gst_buffer_new_wrapped_bytes(part);

    GST_BUFFER_PTS(buffer) = gst_util_uint64_scale(from, GST_SECOND, (guint64)RATE);
    return buffer;
}

static GstFlowReturn push(GstHarness *harness, GBytes *samples, double first, double end)
{
    GstBuffer *buffer = part_of(samples, first, end);

    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    return gst_harness_push(harness, buffer);
}

/* A leader that was let go, a short gap, a long one, and a run that is stopped with no EOS. */
static void test_gaps(void)
{
    g_autoptr(GBytes) samples = numbered(24.02);
    const char *path = test_temp_path("gaps.tbc");
    GstHarness *harness = harness_for(path);

    gst_harness_push_event(harness, gst_event_new_gap(0, 76 * GST_MSECOND));
    g_assert_cmpint(push(harness, samples, 1.9, 4.7), ==, GST_FLOW_OK);
    g_assert_cmpint(push(harness, samples, 5.4, 7.2), ==, GST_FLOW_OK);
    g_assert_cmpint(push(harness, samples, 20.3, 24.02), ==, GST_FLOW_OK);
    gst_harness_teardown(harness);
    assert_in_step(path, 24);
}

static void test_unflagged_jump(void)
{
    g_autoptr(GBytes) samples = numbered(14.02);
    const char *path = test_temp_path("jump.tbc");
    GstHarness *harness = harness_for(path);

    g_assert_cmpint(push(harness, samples, 0, 3.2), ==, GST_FLOW_OK);
    g_assert_cmpint(gst_harness_push(harness, part_of(samples, 10.3, 14.02)), ==, GST_FLOW_OK);
    gst_harness_teardown(harness);
    assert_in_step(path, 14);
}

/* cvbsparse's gap for a leader begins a margin before the segment. */
static void test_leader_before_segment(void)
{
    g_autoptr(GBytes) samples = numbered(10.02);
    const char *path = test_temp_path("part.tbc");
    GstHarness *harness = harness_for(path);
    GstSegment segment;

    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.start = segment.time = 200 * GST_MSECOND;
    gst_harness_push_event(harness, gst_event_new_segment(&segment));
    gst_harness_push_event(harness, gst_event_new_gap(0, 276 * GST_MSECOND));
    g_assert_cmpint(push(harness, samples, 6.9, 10.02), ==, GST_FLOW_OK);
    gst_harness_teardown(harness);

    g_autoptr(Written) tbc = written_read(path);
    g_assert_cmpint(tbc->count, ==, 10);
}

/* Samples go missing unannounced, so that two first fields meet. */
static void test_lost_field(void)
{
    g_autoptr(GBytes) whole = numbered(7.02);
    g_autoptr(GBytes) cut =
        test_splice(whole, 3 * FRAME + FRAME / 4, whole, 3 * FRAME + FRAME * 3 / 4);
    g_autoptr(Written) tbc = written_from(test_temp_file("cut.u8", cut), test_temp_path("cut.tbc"));

    g_assert_cmpint(written_ask(tbc, "SELECT sum(pad) FROM field_record"), ==, 1);
    assert_in_step(test_temp_path("cut.tbc"), 7);
}

/* The files as a killed program would leave them. */
static void test_interrupted(void)
{
    g_autoptr(GBytes) samples = numbered(12);
    const char *path = test_temp_path("cut-off.tbc");
    GstHarness *harness = harness_for(path);

    g_assert_cmpint(push(harness, samples, 0, 12), ==, GST_FLOW_OK);
    g_autoptr(Written) tbc = written_read(path);
    g_assert_cmpint(tbc->count, >=, 20);
    g_assert_false(g_file_test(test_temp_path("cut-off.tbc.db-journal"), G_FILE_TEST_EXISTS));
    gst_harness_teardown(harness);
}

static void test_full_disk(void)
{
    const char *capture = capture_of("full.u8", (TestSignal){.frames = 5});
    struct rlimit usual;

    g_assert_cmpint(symlink("/dev/full", test_temp_path("full.tbc")), ==, 0);
    assert_refused(capture, test_temp_path("full.tbc"), "free some space");

    g_assert_cmpint(getrlimit(RLIMIT_FSIZE, &usual), ==, 0);
    g_assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){FIELD_BYTES * 13 / 2, usual.rlim_max});
    g_autoptr(TestRun) run = written_run(capture, test_temp_path("filled.tbc"), "");
    setrlimit(RLIMIT_FSIZE, &usual);

    g_assert_error(run->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT);
    g_autoptr(Written) tbc = written_read(test_temp_path("filled.tbc"));
    g_assert_cmpint(tbc->count, ==, 5);
}

static void test_names(void)
{
    const char *capture = capture_of("names.u8", (TestSignal){.frames = 2});
    const char *odd = test_temp_path("file:%s%n'\"?mode=ro\xff.tbc");
    g_autoptr(Written) tbc = written_from(capture, odd);

    g_assert_cmpint(tbc->count, ==, 4);
    assert_refused(capture, NULL, "Set location");
    assert_refused(capture, test_temp_path("%n/no.tbc"), "%n/no.tbc cannot be written");
    assert_refused(odd, odd, "is being read");
    written_free(written_read(odd));

    /* x.tbcy has its metadata in x.tbc.json and x.tbc.db. */
    const char *plain = test_temp_path("halves.tbc"), *luma = test_temp_path("halves.tbcy");
    written_free(written_from(capture, plain));
    g_assert_cmpint(rename(plain, luma), ==, 0);
    assert_refused(luma, plain, "is being read");
}

static void test_standards(void)
{
    const char *path = test_temp_path("refused.tbc");
    const char *secam = capture_of("secam.u8", (TestSignal){CVBS_STANDARD_SECAM, .frames = 2});

    assert_refused(capture_of("a.rgb", (TestSignal){.frames = 2, .wiring = TEST_WIRING_RGB}), path,
                   "only composite and Y/C");
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
    assert_refused(capture_of("n.u8", (TestSignal){CVBS_STANDARD_PAL_N, .frames = 7}), path,
                   "is pal-n");
    assert_refused(secam, path, "standard=mono-625");
    g_autoptr(TestRun) run = written_run(secam, path, "standard=mono-625");
    g_assert_no_error(run->error);
}

static void test_no_video(void)
{
    g_autoptr(TestRun) run =
        test_run("fakesrc num-buffers=4 sizetype=fixed sizemax=100000 filltype=zero ! " CAPS
                 " ! tbcsink location=%s",
                 test_temp_path("none.tbc"));

    g_assert_nonnull(strstr(run->error->message, "No video"));
    g_assert_false(g_file_test(test_temp_path("none.tbc"), G_FILE_TEST_EXISTS));
}

static void test_raster_change(void)
{
    g_autoptr(GBytes) pal = numbered(4);
    g_autoptr(GBytes) ntsc =
        test_signal_generate(&(TestSignal){CVBS_STANDARD_NTSC, .rate = RATE, .frames = 5});
    g_autoptr(GBytes) both = test_splice(pal, g_bytes_get_size(pal), ntsc, 0);
    g_autoptr(TestRun) run = test_run("filesrc location=%s ! " CAPS " ! tbcsink location=%s",
                                      test_temp_file("both.u8", both), test_temp_path("both.tbc"));

    g_assert_nonnull(strstr(run->error->message, "from 625 to 525 lines"));
    g_autoptr(Written) tbc = written_read(test_temp_path("both.tbc"));
    g_assert_cmpint(tbc->count, >=, 8);
}

/* Ten minutes of metadata, for fields of one sample. */
static void test_memory(void)
{
    CvbsTbcSystem tiny = *cvbs_tbc_system_for(&cvbs_standards[CVBS_STANDARD_PAL]);
    CvbsTbcFiles *files =
        cvbs_tbc_files_new(test_temp_path("long.tbc"), &(CvbsTbcCapture){.system = &tiny});
    size_t early = 0;

    tiny.width = tiny.height = 1;
    for (int i = 0; i < 30000; i++) {
        CvbsTbcRecord record = {.index = i, .data = CVBS_TBC_NO_DATA};

        g_assert_true(cvbs_tbc_files_add(files, &record, (uint16_t *[]){&(uint16_t){0}}, NULL));
        if (i == 1000)
            early = mallinfo2().uordblks;
    }
    g_assert_cmpuint(mallinfo2().uordblks, <=, early + 300000);
    cvbs_tbc_files_free(files);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(NULL, NULL);
    g_test_add_func("/tbcsink/lost-signal", test_lost_signal);
    g_test_add_func("/tbcsink/gaps", test_gaps);
    g_test_add_func("/tbcsink/unflagged-jump", test_unflagged_jump);
    g_test_add_func("/tbcsink/leader-before-segment", test_leader_before_segment);
    g_test_add_func("/tbcsink/lost-field", test_lost_field);
    g_test_add_func("/tbcsink/interrupted", test_interrupted);
    g_test_add_func("/tbcsink/full-disk", test_full_disk);
    g_test_add_func("/tbcsink/names", test_names);
    g_test_add_func("/tbcsink/standards", test_standards);
    g_test_add_func("/tbcsink/no-video", test_no_video);
    g_test_add_func("/tbcsink/raster-change", test_raster_change);
    g_test_add_func("/tbcsink/memory", test_memory);
    return g_test_run();
}
