/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* cvbsdec in a stream: buffers, timestamps, segments, latency and QoS. */
#include "common/timeline.h"
#include "picture/rig.h"
#include "support/files.h"
#include "support/pipeline.h"

#define FRAMES 6
#define BYTE_TIME(bytes) gst_util_uint64_scale(bytes, GST_SECOND, RIG_RATE)

/* PAL frames 1 to FRAMES, numbered. */
static GBytes *film;

static void assert_time(GstClockTime seen, GstClockTime wanted)
{
    g_assert_cmpint(ABS(GST_CLOCK_DIFF(seen, wanted)), <, 100);
}

static void assert_frame(Rig *rig, guint index, int number, GstClockTime origin)
{
    g_autoptr(CvbsPicture) picture = rig_picture(rig, index);

    g_assert_cmpint(test_picture_number(picture, 0), ==, 2 * number);
    g_assert_cmpint(test_picture_number(picture, 1), ==, 2 * number + 1);
    assert_time(GST_BUFFER_PTS(rig_frame(rig, index)),
                origin + RIG_LEAD + (number - 1) * RIG_FRAME);
    assert_time(GST_BUFFER_DURATION(rig_frame(rig, index)), RIG_FRAME);
}

static void assert_frames(Rig *rig, int first, int last, GstClockTime origin)
{
    g_assert_cmpint(rig->frames->len, ==, last - first + 1);
    for (int number = first; number <= last; number++)
        assert_frame(rig, number - first, number, origin);
}

static gboolean has_flag(Rig *rig, guint index, GstBufferFlags flag)
{
    return GST_BUFFER_FLAG_IS_SET(rig_frame(rig, index), flag);
}

static void push_segment(Rig *rig, GstClockTime start, GstClockTime stop)
{
    GstSegment segment;

    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.start = segment.time = start;
    segment.stop = stop;
    g_assert_true(gst_harness_push_event(rig->harness, gst_event_new_segment(&segment)));
}

static void flush(Rig *rig)
{
    g_assert_true(gst_harness_push_event(rig->harness, gst_event_new_flush_start()));
    g_assert_true(gst_harness_push_event(rig->harness, gst_event_new_flush_stop(TRUE)));
    g_ptr_array_set_size(rig->frames, 0);
}

static void test_timestamps(void)
{
    const GstClockTime origin = GST_SECOND * 3600 * 100 + 1;
    g_autoptr(Rig) rig = rig_new("");

    rig_push(rig, film, 0, 0, origin, GST_BUFFER_FLAG_DISCONT);
    rig_end(rig);
    assert_frames(rig, 1, FRAMES, origin);
    for (guint i = 0; i < FRAMES; i++) {
        g_assert_cmpint(has_flag(rig, i, GST_BUFFER_FLAG_DISCONT), ==, i == 0);
        g_assert_false(has_flag(rig, i, GST_BUFFER_FLAG_CORRUPTED));
    }
}

/* A day into a capture at cxadc's rate, which is no whole number of hertz. */
static void test_long_count(void)
{
    const guint64 samples = 315000000ULL * 86405 / 11;
    GstCvbsTimeline timeline = {.info = {.rate_n = 315000000, .rate_d = 11, .channels = 1}};
    CvbsFrame frame = {.position = (double)samples + 0.5, .length = 955500};
    GstClockTime start, end;

    gst_cvbs_timeline_start(&timeline, 7);
    timeline.bytes = samples;
    g_assert_cmpuint(gst_cvbs_timeline_follow(&timeline, 86405 * GST_SECOND + 7, TRUE), ==, 0);
    gst_cvbs_timeline_place(&timeline, &frame, &start, &end);
    g_assert_cmpuint(start, ==, 86405 * GST_SECOND + 7 + 17);
    g_assert_cmpuint(end - start, ==, 33366667);
}

static void assert_same_frames(Rig *a, Rig *b)
{
    g_assert_cmpuint(a->frames->len, ==, b->frames->len);
    for (guint i = 0; i < a->frames->len; i++) {
        GstMapInfo map;

        g_assert_true(gst_buffer_map(rig_frame(a, i), &map, GST_MAP_READ));
        g_assert_cmpint(gst_buffer_memcmp(rig_frame(b, i), 0, map.data, map.size), ==, 0);
        gst_buffer_unmap(rig_frame(a, i), &map);
        g_assert_cmpuint(GST_BUFFER_PTS(rig_frame(a, i)), ==, GST_BUFFER_PTS(rig_frame(b, i)));
    }
}

/* Cuts fall inside samples, timestamps jitter or are missing, and flags come with no gap. */
static void test_cuts(void)
{
    g_autoptr(GBytes) samples = rig_signal((TestSignal){.format = CVBS_SAMPLE_S16LE, .snr = 35});
    g_autoptr(Rig) whole = rig_new_full("", "format=s16le", FALSE);
    g_autoptr(Rig) cut = rig_new_full("", "format=s16le", FALSE);

    rig_push(whole, samples, 0, 0, 0, 0);
    rig_end(whole);
    for (gsize from = 0, to, i = 0; from < g_bytes_get_size(samples); from = to, i++) {
        GstClockTime times[] = {BYTE_TIME(from / 2), GST_CLOCK_TIME_NONE,
                                BYTE_TIME(from / 2) + 30 * GST_MSECOND};

        to = from + g_test_rand_int_range(1, i % 2 ? 4 : 50000);
        rig_push(cut, samples, from, to, times[i % 3], i % 3 < 2 ? GST_BUFFER_FLAG_DISCONT : 0);
    }
    rig_end(cut);
    g_assert_cmpuint(whole->frames->len, ==, 2);
    assert_same_frames(whole, cut);
}

static void test_several_memories(void)
{
    g_autoptr(Rig) rig = rig_new("");
    g_autoptr(GstBuffer) all = gst_buffer_new_wrapped_bytes(film);
    GstBuffer *start = gst_buffer_copy_region(all, GST_BUFFER_COPY_MEMORY, 0, 1000001);
    GstBuffer *rest = gst_buffer_copy_region(all, GST_BUFFER_COPY_MEMORY, 1000001, -1);

    g_assert_cmpint(gst_harness_push(rig->harness, gst_buffer_append(start, rest)), ==,
                    GST_FLOW_OK);
    rig_end(rig);
    assert_frames(rig, 1, FRAMES, 0);
}

/* From the middle of frame 2 to that of frame 4. */
static void test_missing_samples(void)
{
    const gsize from = RIG_FRAME_BYTES * 7 / 4, to = from + 2 * RIG_FRAME_BYTES - 12345;
    g_autoptr(Rig) rig = rig_new("");

    rig_push(rig, film, 0, from, 0, 0);
    rig_push(rig, film, to, 0, BYTE_TIME(to), GST_BUFFER_FLAG_DISCONT);
    rig_end(rig);
    g_assert_cmpuint(rig->frames->len, ==, FRAMES);
    for (int number = 1; number <= FRAMES; number++) {
        gboolean spoilt = number >= 2 && number <= 4;

        g_assert_cmpint(has_flag(rig, number - 1, GST_BUFFER_FLAG_CORRUPTED), ==, spoilt);
        if (!spoilt)
            assert_frame(rig, number - 1, number, 0);
    }
}

/* What was left unread while the pad had no peer counts as missing, so later times are right. */
static void test_relinking(void)
{
    const gsize at = RIG_FRAME_BYTES * 7 / 2;
    g_autoptr(Rig) rig = rig_new("");
    g_autoptr(GstPad) source = gst_element_get_static_pad(rig->element, "src");

    gst_pad_unlink(source, rig->harness->sinkpad);
    g_assert_cmpint(rig_push(rig, film, 0, at, 0, 0), ==, GST_FLOW_NOT_LINKED);
    gst_pad_link(source, rig->harness->sinkpad);
    g_assert_cmpint(rig_push(rig, film, at, 0, BYTE_TIME(at), 0), ==, GST_FLOW_OK);
    rig_end(rig);
    assert_frame(rig, rig->frames->len - 1, FRAMES, 0);
}

static void test_empty_segment(void)
{
    g_autoptr(Rig) rig = rig_new("");

    push_segment(rig, GST_SECOND, GST_CLOCK_TIME_NONE);
    rig_end(rig);
    g_autoptr(GPtrArray) errors = rig_messages(rig, GST_MESSAGE_ERROR);
    g_assert_cmpuint(errors->len, ==, 0);
    g_assert_true(GST_PAD_IS_EOS(rig->harness->sinkpad));
}

static void test_jumps(void)
{
    const gsize at = RIG_FRAME_BYTES * 3;
    const GstClockTime origin = 100 * GST_SECOND, jumped[] = {160 * GST_SECOND, 3 * GST_SECOND};

    for (guint i = 0; i < G_N_ELEMENTS(jumped); i++) {
        g_autoptr(Rig) rig = rig_new("");

        rig_push(rig, film, 0, at, origin, 0);
        rig_push(rig, film, at, 0, jumped[i] + BYTE_TIME(at), i ? 0 : GST_BUFFER_FLAG_DISCONT);
        rig_end(rig);
        g_assert_cmpuint(rig->frames->len, ==, FRAMES);
        for (int number = 1; number <= FRAMES; number++)
            assert_frame(rig, number - 1, number, number <= 3 ? origin : jumped[i]);
        g_assert_true(has_flag(rig, 3, GST_BUFFER_FLAG_DISCONT));
    }
}

/* Segments that meet right at a frame's start share no frame and lose none. */
static void test_segments(void)
{
    const GstClockTime edge = RIG_LEAD + 3 * RIG_FRAME;
    g_autoptr(Rig) rig = rig_new("");

    push_segment(rig, RIG_LEAD + RIG_FRAME / 2, edge);
    g_assert_cmpint(rig_push(rig, film, 0, 0, 0, 0), ==, GST_FLOW_EOS);
    rig_end(rig);
    assert_frames(rig, 2, 3, 0);

    flush(rig);
    push_segment(rig, edge, GST_CLOCK_TIME_NONE);
    rig_push(rig, film, RIG_FRAME_BYTES, 0, RIG_FRAME, 0);
    rig_end(rig);
    assert_frames(rig, 4, FRAMES, 0);
    g_assert_cmpuint(GST_BUFFER_PTS(rig_frame(rig, 0)), >=, edge);
}

static void test_flush_and_drain(void)
{
    const gsize two_frames = RIG_FRAME_BYTES * 9 / 4;
    g_autoptr(Rig) rig = rig_new("comb=3d");

    rig_push(rig, film, 0, two_frames, 0, 0);
    flush(rig);
    push_segment(rig, 0, GST_CLOCK_TIME_NONE);
    rig_push(rig, film, 0, two_frames, GST_SECOND, 0);
    g_assert_cmpuint(rig->frames->len, <, 2);

    push_segment(rig, 5 * GST_SECOND, GST_CLOCK_TIME_NONE);
    rig_push(rig, film, 0, two_frames, GST_CLOCK_TIME_NONE, 0);
    rig_end(rig);
    g_assert_cmpuint(rig->frames->len, ==, 4);
    for (int i = 0; i < 4; i++)
        assert_frame(rig, i, 1 + i % 2, i < 2 ? GST_SECOND : 5 * GST_SECOND);
}

static void test_new_rate(void)
{
    g_autoptr(GBytes) faster = rig_signal((TestSignal){.rate = 20e6, .numbered = true});
    g_autoptr(Rig) rig = rig_new("");

    rig_push(rig, film, 0, RIG_FRAME_BYTES * 9 / 4, 0, 0);
    gst_harness_set_src_caps_str(rig->harness,
                                 "video/x-cvbs, format=u8, rate=20000000/1, channels=1");
    rig_push(rig, faster, 0, 0, GST_CLOCK_TIME_NONE, 0);
    rig_end(rig);
    g_assert_cmpuint(rig->frames->len, ==, 4);
    for (int i = 0; i < 4; i++)
        assert_frame(rig, i, 1 + i % 2, i < 2 ? 0 : RIG_FRAME * 9 / 4);
}

/* Each frame leaves within the latency that the element claims, which is not far too long. */
static void test_latency(gconstpointer properties)
{
    const gsize piece = RIG_RATE / 2000;
    g_autoptr(Rig) rig = rig_new_full(properties, "", TRUE);
    GstClockTime worst = 0;

    for (gsize from = 0; from < g_bytes_get_size(film); from += piece) {
        guint before = rig->frames->len;

        rig_push(rig, film, from, from + piece, BYTE_TIME(from), 0);
        if (rig->frames->len > before && before > 0)
            worst = MAX(worst, BYTE_TIME(from) - GST_BUFFER_PTS(rig_frame(rig, before)));
    }
    GstClockTime latency = gst_harness_query_latency(rig->harness);
    g_assert_cmpuint(worst, <=, latency);
    g_assert_cmpuint(worst + 10 * GST_MSECOND, >, latency);

    g_autoptr(GPtrArray) messages = rig_messages(rig, GST_MESSAGE_LATENCY);
    g_assert_cmpuint(messages->len, >, 0);
    gst_harness_set_upstream_latency(rig->harness, GST_SECOND);
    g_assert_cmpuint(gst_harness_query_latency(rig->harness), ==, latency + GST_SECOND);
}

/* A machine that is too slow both skips frames and loses samples. */
static void test_loss_while_late(void)
{
    const gsize cut = RIG_FRAME_BYTES * 5 / 2, lost = 20000;
    g_autoptr(GBytes) samples = test_splice(film, cut, film, cut + lost);
    g_autoptr(Rig) rig = rig_new("");
    g_autoptr(GstStructure) stats = NULL;
    guint64 frames, counted;

    gst_harness_push_upstream_event(rig->harness,
                                    gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, 0));
    rig_push(rig, samples, 0, 0, 0, 0);
    rig_end(rig);
    g_assert_cmpuint(rig->frames->len, ==, 0);
    g_object_get(rig->element, "stats", &stats, NULL);
    g_assert_true(gst_structure_get(stats, "frames", G_TYPE_UINT64, &frames, "lost-samples",
                                    G_TYPE_UINT64, &counted, NULL));
    g_assert_cmpuint(frames, ==, FRAMES);
    g_assert_cmpfloat_with_epsilon((double)counted, lost, 3);

    g_autoptr(GPtrArray) warnings = rig_messages(rig, GST_MESSAGE_WARNING);
    g_assert_cmpuint(warnings->len, ==, 1);
}

static void test_qos(void)
{
    for (int qos = 0; qos < 2; qos++) {
        g_autoptr(Rig) rig = rig_new(qos ? "" : "qos=false");

        gst_harness_push_upstream_event(
            rig->harness, gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, RIG_FRAME, RIG_FRAME));
        for (gsize from = 0; from < g_bytes_get_size(film); from += 65536)
            rig_push(rig, film, from, from + 65536, BYTE_TIME(from), 0);
        rig_end(rig);
        assert_frames(rig, qos ? 4 : 1, FRAMES, 0);

        g_autoptr(GPtrArray) messages = rig_messages(rig, GST_MESSAGE_QOS);
        g_assert_cmpuint(messages->len, ==, qos ? 3 : 0);
    }
}

static void test_bytes_with_caps(void)
{
    g_autoptr(TestRun) run =
        test_run("filesrc location=%s ! video/x-cvbs,format=u8,rate=%d/1,channels=1 ! cvbsdec ! "
                 "fakesink name=sink",
                 test_temp_file("film.u8", film), RIG_RATE);

    g_assert_no_error(run->error);
    g_assert_cmpuint(run->samples->len, ==, FRAMES);
    assert_time(GST_BUFFER_PTS(test_run_buffer(run, 1)), RIG_LEAD + RIG_FRAME);
}

static void test_decodebin(void)
{
    g_autoptr(TestRun) run = test_run("filesrc location=%s ! cvbsparse ! decodebin ! video/x-raw ! "
                                      "fakesink name=sink",
                                      test_temp_file("film.u8", film));

    g_assert_no_error(run->error);
    g_assert_cmpuint(run->samples->len, ==, FRAMES);
}

static void test_seek(void)
{
    g_autoptr(GstElement) pipeline =
        test_pipeline_new("filesrc location=%s ! cvbsparse rate=%d ! cvbsdec ! fakesink name=sink",
                          test_temp_file("film.u8", film), RIG_RATE);

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_assert_cmpint(gst_element_get_state(pipeline, NULL, NULL, -1), ==, GST_STATE_CHANGE_SUCCESS);
    g_assert_false(gst_element_seek(pipeline, -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                    GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, RIG_FRAME));
    g_assert_true(gst_element_seek(pipeline, 1, GST_FORMAT_TIME,
                                   GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
                                   2 * RIG_FRAME, GST_SEEK_TYPE_SET, 4 * RIG_FRAME));

    g_autoptr(TestRun) run = test_pipeline_run(pipeline);
    g_autoptr(CvbsPicture) picture = test_run_picture(run, 0);
    g_assert_cmpuint(run->samples->len, ==, 2);
    g_assert_cmpint(test_picture_number(picture, 0), ==, 6);

    /* The element is as new after it has stopped. */
    g_autoptr(TestRun) again = test_pipeline_run(pipeline);
    g_assert_no_error(again->error);
    g_assert_cmpuint(again->samples->len, ==, FRAMES);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(NULL, NULL);
    g_test_add_func("/cvbsdec/timestamps", test_timestamps);
    g_test_add_func("/cvbsdec/cuts", test_cuts);
    g_test_add_func("/cvbsdec/several-memories", test_several_memories);
    g_test_add_func("/cvbsdec/missing-samples", test_missing_samples);
    g_test_add_func("/cvbsdec/long-count", test_long_count);
    g_test_add_func("/cvbsdec/relinking", test_relinking);
    g_test_add_func("/cvbsdec/empty-segment", test_empty_segment);
    g_test_add_func("/cvbsdec/jumps", test_jumps);
    g_test_add_func("/cvbsdec/segments", test_segments);
    g_test_add_func("/cvbsdec/flush-and-drain", test_flush_and_drain);
    g_test_add_func("/cvbsdec/new-rate", test_new_rate);
    g_test_add_data_func("/cvbsdec/latency/2d", "comb=2d threads=2", test_latency);
    g_test_add_data_func("/cvbsdec/latency/3d", "comb=3d threads=2", test_latency);
    g_test_add_func("/cvbsdec/qos", test_qos);
    g_test_add_func("/cvbsdec/loss-while-late", test_loss_while_late);
    g_test_add_func("/cvbsdec/bytes-with-caps", test_bytes_with_caps);
    g_test_add_func("/cvbsdec/decodebin", test_decodebin);
    g_test_add_func("/cvbsdec/seek", test_seek);

    film = rig_signal((TestSignal){.frames = FRAMES + 0.3, .numbered = true});
    int result = g_test_run();
    g_bytes_unref(film);
    return result;
}
