/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* cvbsreport's three forms, and what cvbsdec tells of its measurements. */
#include <json-glib/json-glib.h>
#include <malloc.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "measure/diagnosis.h"
#include "measure/report.h"
#include "support/files.h"
#include "support/generator.h"
#include "support/pipeline.h"

#define FRAMES 5
#define LOST 20000
#define ODD_NAME "<b>%s%n&\"\xff.u8"

/* PAL with hum, which loses samples in its third frame. */
static const char *capture(const char *name)
{
    TestSignal spec = {.frames = FRAMES + 0.05, .hum = 0.1, .gain = 0.8, .snr = 45};
    size_t cut = (size_t)(2.2 * test_signal_frame_samples(&spec));
    g_autoptr(GBytes) whole = test_signal_generate(&spec);
    g_autoptr(GBytes) samples = test_splice(whole, cut, whole, cut + LOST);

    return test_temp_file(name, samples);
}

static GstElement *pipeline_for(const char *source, const char *report)
{
    GstElement *pipeline = test_pipeline_new("filesrc name=source ! cvbsparse ! cvbsdec name=dec ! "
                                             "cvbsreport name=report ! fakesink name=sink");
    gst_child_proxy_set(GST_CHILD_PROXY(pipeline), "source::location", source, "report::location",
                        report, NULL);
    return pipeline;
}

static TestRun *run_report(const char *source, const char *report)
{
    g_autoptr(GstElement) pipeline = pipeline_for(source, report);
    return test_pipeline_run(pipeline);
}

static char *report_text(const char *source, const char *name)
{
    g_autoptr(TestRun) run = run_report(source, test_temp_path(name));
    char *text = NULL;

    g_assert_no_error(run->error);
    g_assert_true(g_file_get_contents(test_temp_path(name), &text, NULL, NULL));
    return text;
}

static void test_csv(void)
{
    g_autofree char *text = report_text(capture("a.u8"), "a.CSV");
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", 0);
    g_auto(GStrv) heading = g_strsplit(lines[0], ",", 0);
    double lost = 0;

    g_assert_cmpuint(g_strv_length(lines), ==, 1 + FRAMES);
    for (int row = 1; row <= FRAMES; row++) {
        g_auto(GStrv) cells = g_strsplit(lines[row], ",", 0);
        g_assert_cmpuint(g_strv_length(cells), ==, g_strv_length(heading));
        g_assert_cmpfloat_with_epsilon(g_ascii_strtod(cells[1], NULL), (row - 1) * 0.04, 0.001);
        g_assert_cmpstr(cells[2], ==, "pal");
        for (int i = 0; heading[i]; i++)
            lost += g_str_equal(heading[i], "lost-samples") ? g_ascii_strtod(cells[i], NULL) : 0;
    }
    g_assert_cmpfloat_with_epsilon(lost, LOST, 3);
}

static JsonObject *parse(JsonParser *parser, const char *path)
{
    g_autoptr(GError) error = NULL;

    json_parser_load_from_file(parser, path, &error);
    g_assert_no_error(error);
    return json_node_get_object(json_parser_get_root(parser));
}

static JsonObject *item(JsonObject *root, const char *list, guint index)
{
    return json_array_get_object_element(json_object_get_array_member(root, list), index);
}

static guint length_of(JsonObject *root, const char *list)
{
    return json_array_get_length(json_object_get_array_member(root, list));
}

static void test_json(void)
{
    g_autoptr(JsonParser) parser = json_parser_new();

    g_free(report_text(capture(ODD_NAME), "a.json"));
    JsonObject *root = parse(parser, test_temp_path("a.json"));
    g_assert_true(g_str_has_prefix(json_object_get_string_member(root, "source"), "<b>%s%n&\""));
    g_assert_cmpuint(length_of(root, "frames"), ==, FRAMES);
    g_assert_cmpuint(length_of(root, "faults"), ==, 2);
    g_assert_cmpstr(json_object_get_string_member(item(root, "faults", 0), "name"), ==,
                    "lost-samples");
    g_assert_cmpstr(json_object_get_string_member(item(root, "faults", 1), "name"), ==, "hum");
    g_assert_cmpstr(json_object_get_string_member(item(root, "events", 1), "name"), ==,
                    "lost-samples");
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(item(root, "events", 1), "start"),
                                   0.08, 0.001);
}

static void test_html(void)
{
    g_autofree char *page = report_text(capture(ODD_NAME), "a.html");

    g_assert_true(g_utf8_validate(page, -1, NULL));
    g_assert_nonnull(strstr(page, "<h1>&lt;b&gt;%s%n&amp;&quot;"));
    g_assert_nonnull(strstr(page, "<b>Hum</b>"));
    g_assert_nonnull(strstr(page, "<td>0:00:00.08</td><td>0:00:00.12</td><td>Lost samples</td>"));
    g_assert_nonnull(strstr(page, "aria-label=\"Hum over time\""));
    g_assert_null(strstr(page, "RF level"));
    g_assert_null(strstr(page, "nan"));
}

static void test_tape_without_setup(void)
{
    const char *path = test_capture_path("ntsc_svideo.tbc");
    g_autofree char *page = path ? report_text(path, "tape.html") : NULL;

    if (page) {
        g_assert_nonnull(strstr(page, "<b>Crushed blacks</b>"));
        g_assert_nonnull(strstr(page, "One fault was found"));
    }
}

static void read_stats(GstElement *sink, GstBuffer *buffer, GstPad *pad, void *stats)
{
    g_clear_pointer((GstStructure **)stats, gst_structure_free);
    gst_child_proxy_get(GST_CHILD_PROXY(GST_OBJECT_PARENT(sink)), "dec::stats", stats, NULL);
}

static void test_decoder_tells(void)
{
    g_autoptr(GstElement) pipeline = pipeline_for(capture("a.u8"), test_temp_path("b.csv"));
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    g_autoptr(GstStructure) stats = NULL;
    guint64 frames, lost, time = GST_CLOCK_TIME_NONE;
    int warnings = 0;
    double hum;

    g_signal_connect(sink, "handoff", G_CALLBACK(read_stats), (void *)&stats);
    g_autoptr(TestRun) run = test_pipeline_run(pipeline);
    g_assert_true(gst_structure_get_uint64(stats, "frames", &frames));
    g_assert_true(gst_structure_get_uint64(stats, "lost-samples", &lost));
    g_assert_cmpuint(frames, ==, FRAMES);
    g_assert_true(gst_structure_get_uint64(stats, "unlocked-frames", &frames));
    g_assert_cmpuint(frames, ==, 0);
    g_assert_true(gst_structure_get_uint64(stats, "damaged-frames", &frames));
    g_assert_cmpuint(frames, ==, 1);
    g_assert_cmpfloat_with_epsilon((double)lost, LOST, 3);

    GstCustomMeta *meta =
        gst_buffer_get_custom_meta(test_run_buffer(run, 1), "GstCvbsMeasurementsMeta");
    g_assert_true(gst_structure_get_double(gst_custom_meta_get_structure(meta), "hum", &hum));
    g_assert_cmpfloat_with_epsilon(hum, 19, 2);

    for (guint i = run->messages->len; i-- > 0;) {
        GstMessage *message = run->messages->pdata[i];
        warnings += GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING;
        if (gst_message_has_name(message, "cvbs-status"))
            g_assert_true(
                gst_structure_get_uint64(gst_message_get_structure(message), "timestamp", &time));
    }
    g_assert_cmpint(warnings, ==, 1);
    g_assert_cmpuint(time, ==, GST_BUFFER_PTS(test_run_buffer(run, 0)));
}

static void assert_refused(const char *report, const char *words)
{
    g_autoptr(TestRun) run = run_report(capture("a.u8"), report);

    g_assert_nonnull(run->error);
    g_assert_nonnull(strstr(run->error->message, words));
}

static void say_late(GstElement *sink, GstBuffer *buffer, GstPad *pad, gpointer unused)
{
    gst_pad_push_event(pad, gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, 0));
}

static void test_late_sink(void)
{
    const char *path = test_temp_path("late.csv");
    g_autoptr(GstElement) pipeline = pipeline_for(capture("a.u8"), path);
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    g_autofree char *text = NULL;

    g_signal_connect(sink, "handoff", G_CALLBACK(say_late), NULL);
    g_autoptr(TestRun) run = test_pipeline_run(pipeline);
    g_assert_no_error(run->error);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) rows = g_strsplit(g_strchomp(text), "\n", -1);
    g_assert_cmpuint(g_strv_length(rows), ==, 1 + FRAMES);
}

static void test_refusals(void)
{
    static const char *const full[] = {"full.csv", "full.json", "full.html"};

    assert_refused(NULL, "Set `location`");
    assert_refused(test_temp_path("report.txt"), ".csv, .json or .html");
    assert_refused(test_temp_path("no/such.csv"), "cannot be written");
    for (guint i = 0; i < G_N_ELEMENTS(full); i++) {
        g_assert_cmpint(symlink("/dev/full", test_temp_path(full[i])), ==, 0);
        assert_refused(test_temp_path(full[i]), "Free some space");
    }

    g_autoptr(TestRun) run = test_run(
        "videotestsrc num-buffers=1 ! cvbsreport location=%s ! fakesink", test_temp_path("c.csv"));
    g_assert_nonnull(strstr(run->error->message, "right after cvbsdec"));
}

/* A fault every three seconds makes more events than are kept. */
static void add_frames(CvbsReport *report, int first, int count)
{
    for (int i = first; i < first + count; i++) {
        CvbsRecord record = {
            .time = i / 25.0, .duration = 0.04, .locked = true, .measured = cvbs_no_measurements()};
        record.measured.lost_samples = i % 75 == 0;
        record.measured.luma_snr = 40 + i % 7;
        g_assert_true(cvbs_report_add(report, &record, NULL));
    }
}

static void test_three_hours(void)
{
    g_autoptr(CvbsReport) report = cvbs_report_new(test_temp_path("long.html"), 0, NULL);

    add_frames(report, 0, 90000);
    g_assert_true(cvbs_report_save(report, NULL));
    size_t held = mallinfo2().uordblks + mallinfo2().hblkhd;
    add_frames(report, 90000, 180000);
    g_assert_true(cvbs_report_save(report, NULL));
    g_assert_cmpuint(mallinfo2().uordblks + mallinfo2().hblkhd, <, held + 300000);

    g_autofree char *page = NULL;
    g_assert_true(g_file_get_contents(test_temp_path("long.html"), &page, NULL, NULL));
    g_assert_nonnull(strstr(page, "<span>3:00:00.00</span>"));
    g_assert_nonnull(strstr(page, "2601 later events"));
    g_assert_cmpuint(strlen(page), <, 300000);
}

/* What a killed process leaves is what the last save wrote. */
static void test_interrupted(void)
{
    g_autoptr(CvbsReport) report = cvbs_report_new(test_temp_path("cut.json"), 0, NULL);
    g_autoptr(JsonParser) parser = json_parser_new();

    add_frames(report, 0, 1);
    g_assert_cmpuint(length_of(parse(parser, test_temp_path("cut.json")), "frames"), ==, 1);
    add_frames(report, 1, 4000);
    g_assert_cmpuint(length_of(parse(parser, test_temp_path("cut.json")), "frames"), >, 2000);
}

static void test_full_disk(void)
{
    const char *path = test_temp_path("filled.json");
    g_autoptr(CvbsReport) report = cvbs_report_new(path, 0, NULL);
    g_autoptr(JsonParser) parser = json_parser_new();
    struct rlimit usual;

    add_frames(report, 0, 100);
    g_assert_true(cvbs_report_save(report, NULL));
    g_autoptr(GBytes) before = test_read_file(path);
    add_frames(report, 100, 100);
    g_autoptr(GBytes) saved = test_read_file(path);

    g_assert_cmpint(getrlimit(RLIMIT_FSIZE, &usual), ==, 0);
    g_assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){g_bytes_get_size(before) + 5000, usual.rlim_max});
    bool fits = cvbs_report_save(report, NULL);
    setrlimit(RLIMIT_FSIZE, &usual);

    g_autoptr(GBytes) after = test_read_file(path);
    g_assert_false(fits);
    g_assert_true(g_bytes_equal(after, saved));
    g_assert_cmpuint(length_of(parse(parser, path), "frames"), >=, 100);
}

/* An oscilloscope's capture ends in .csv too. The second holds no video. */
static void test_capture_is_kept(void)
{
    const char *paths[] = {capture("scope.csv"), test_temp_path("flat.csv")};

    g_assert_true(g_file_set_contents(paths[1], "1,2\n", -1, NULL));
    for (guint i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(GBytes) before = test_read_file(paths[i]);
        g_autoptr(TestRun) run = run_report(paths[i], paths[i]);
        g_autoptr(GBytes) after = test_read_file(paths[i]);

        g_assert_nonnull(strstr(run->error->message, i ? "No composite" : "is being read"));
        g_assert_true(g_bytes_equal(before, after));
    }
}

static void test_older_report_goes(void)
{
    g_autofree char *longer = g_strnfill(100000, 'x');
    const char *path = test_temp_path("again.json");
    g_autoptr(JsonParser) parser = json_parser_new();

    g_assert_true(g_file_set_contents(path, longer, -1, NULL));
    g_autoptr(CvbsReport) report = cvbs_report_new(path, 0, NULL);
    add_frames(report, 0, 1);
    g_assert_cmpuint(length_of(parse(parser, path), "frames"), ==, 1);
    g_autoptr(GBytes) text = test_read_file(path);
    g_assert_cmpuint(g_bytes_get_size(text), <, strlen(longer));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(&argc, &argv);
    g_test_add_func("/report/csv", test_csv);
    g_test_add_func("/report/json", test_json);
    g_test_add_func("/report/html", test_html);
    g_test_add_func("/report/tape-without-setup", test_tape_without_setup);
    g_test_add_func("/report/decoder-tells", test_decoder_tells);
    g_test_add_func("/report/late-sink", test_late_sink);
    g_test_add_func("/report/refusals", test_refusals);
    g_test_add_func("/report/three-hours", test_three_hours);
    g_test_add_func("/report/interrupted", test_interrupted);
    g_test_add_func("/report/full-disk", test_full_disk);
    g_test_add_func("/report/capture-is-kept", test_capture_is_kept);
    g_test_add_func("/report/older-report-goes", test_older_report_goes);
    return g_test_run();
}
