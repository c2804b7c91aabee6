/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* cvbsdec as an application sees it: properties, presets, the colour balance and messages. */
#include <gst/controller/controller.h>

#include "picture/rig.h"
#include "support/pipeline.h"

static TestColour flat_with(const char *properties, TestSignal spec)
{
    g_autoptr(Rig) rig = rig_new(properties);

    spec.pattern = TEST_FLAT;
    rig_play(rig, spec);
    g_autoptr(CvbsPicture) picture = rig_picture(rig, 1);
    return test_mean_colour(picture, 200, 100, 300, 100);
}

static void test_properties(void)
{
    /* The generator's sync tip to white is 1 / 0.7 / 1.9 of full scale, or -2.48 dB. */
    static const struct {
        const char *properties;
        TestSignal spec;
        TestColour colour;
    } cases[] = {
        {"brightness=0.1 contrast=0.5 saturation=-1", {0}, {0.35, 0.15, -0.2}},
        {"hue=180", {.standard = CVBS_STANDARD_SECAM}, {0.5, 0.15, -0.2}},
        {"setup=20", {0}, {0.375, -0.1875, 0.25}},
        {"setup=0", {.standard = CVBS_STANDARD_NTSC}, {0.5375, -0.139, 0.185}},
        {"", {.gain = 0.5, .chroma_gain = 0.5}, {0.5, -0.15, 0.2}},
        {"auto-gain=false gain=2.48 auto-chroma-gain=false", {.gain = 0.5}, {0.25, -0.075, 0.1}},
        {"auto-gain=false gain=8.5 auto-chroma-gain=false", {.gain = 0.5}, {0.5, -0.15, 0.2}},
        {"auto-chroma-gain=false", {.chroma_gain = 0.5}, {0.5, -0.075, 0.1}},
        {"auto-chroma-gain=false chroma-gain=6.02", {.chroma_gain = 0.5}, {0.5, -0.15, 0.2}},
        {"colour-killer=on", {0}, {0.5, 0, 0}},
        {"colour-killer=on", {.standard = CVBS_STANDARD_SECAM}, {0.5, 0, 0}},
    };

    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        TestColour seen = flat_with(cases[i].properties, cases[i].spec);

        g_test_message("case %u: %s", i, cases[i].properties);
        g_assert_cmpfloat_with_epsilon(seen.y, cases[i].colour.y, 0.006);
        g_assert_cmpfloat_with_epsilon(seen.cb, cases[i].colour.cb, 0.006);
        g_assert_cmpfloat_with_epsilon(seen.cr, cases[i].colour.cr, 0.006);
    }
}

/* The controller counts stream time, which here is 10 s behind the timestamps. */
static void test_controller(void)
{
    g_autoptr(GstControlSource) ramp = gst_interpolation_control_source_new();
    g_autoptr(GBytes) samples = rig_signal((TestSignal){.pattern = TEST_FLAT, .frames = 4.3});
    g_autoptr(Rig) rig = rig_new("");
    GstSegment segment;

    g_object_set(ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp), RIG_LEAD, 0);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp),
                                       RIG_LEAD + 4 * RIG_FRAME, 0.4);
    gst_object_add_control_binding(
        GST_OBJECT(rig->element),
        gst_direct_control_binding_new_absolute(GST_OBJECT(rig->element), "brightness", ramp));
    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.start = 10 * GST_SECOND;
    gst_harness_push_event(rig->harness, gst_event_new_segment(&segment));
    rig_push(rig, samples, 0, 0, segment.start, 0);
    rig_end(rig);

    for (int i = 0; i < 4; i++) {
        g_autoptr(CvbsPicture) picture = rig_picture(rig, i);
        g_assert_cmpfloat_with_epsilon(test_mean_colour(picture, 200, 100, 300, 100).y,
                                       0.5 + 0.1 * i, 0.005);
    }
}

static void count_change(GstColorBalance *balance, GstColorBalanceChannel *channel, int value,
                         int *count)
{
    ++*count;
}

static void test_balance(void)
{
    static const struct {
        const char *label, *property;
        double at_500;
    } wanted[] = {{"BRIGHTNESS", "brightness", 0.5},
                  {"CONTRAST", "contrast", 1.5},
                  {"SATURATION", "saturation", 1.5},
                  {"HUE", "hue", 90}};
    g_autoptr(Rig) rig = rig_new("");
    GstColorBalance *balance = GST_COLOR_BALANCE(rig->element);
    const GList *link = gst_color_balance_list_channels(balance);
    int changes = 0;

    g_signal_connect(balance, "value-changed", G_CALLBACK(count_change), &changes);
    g_assert_cmpint(gst_color_balance_get_balance_type(balance), ==, GST_COLOR_BALANCE_SOFTWARE);
    for (guint i = 0; i < G_N_ELEMENTS(wanted); i++, link = link->next) {
        GstColorBalanceChannel *channel = link->data;
        double value;

        g_assert_cmpstr(channel->label, ==, wanted[i].label);
        g_assert_cmpint(gst_color_balance_get_value(balance, channel), ==, 0);
        gst_color_balance_set_value(balance, channel, 500);
        gst_color_balance_set_value(balance, channel, 500);
        g_object_get(balance, wanted[i].property, &value, NULL);
        g_assert_cmpfloat(value, ==, wanted[i].at_500);
        g_object_set(balance, wanted[i].property, i < 3 ? -1.0 : -180.0, NULL);
        g_assert_cmpint(gst_color_balance_get_value(balance, channel), ==, -1000);
    }
    g_assert_null(link);
    g_assert_cmpint(changes, ==, 8); /* for each channel, by its slider and by its property */
}

static void count_notice(GObject *object, GParamSpec *spec, int *count)
{
    ++*count;
}

static void test_conceal_notifies(void)
{
    g_autoptr(Rig) rig = rig_new("");
    int of_conceal = 0, of_auto = 0;
    gboolean conceal, automatic;

    g_signal_connect(rig->element, "notify::conceal", G_CALLBACK(count_notice), &of_conceal);
    g_signal_connect(rig->element, "notify::auto-conceal", G_CALLBACK(count_notice), &of_auto);
    g_object_set(rig->element, "conceal", TRUE, NULL);
    g_object_get(rig->element, "auto-conceal", &automatic, NULL);
    g_assert_false(automatic);
    g_assert_cmpint(of_auto, ==, 1);
    g_object_set(rig->element, "auto-conceal", TRUE, NULL);
    g_object_get(rig->element, "conceal", &conceal, NULL);
    g_assert_false(conceal);
    g_assert_cmpint(of_conceal, ==, 2);
}

static gboolean says_locked(GPtrArray *messages, guint index)
{
    const GstStructure *fields = gst_message_get_structure(messages->pdata[index]);
    gboolean locked;

    g_assert_true(gst_structure_has_name(fields, "cvbs-status"));
    g_assert_true(gst_structure_get_boolean(fields, "locked", &locked));
    return locked;
}

static void test_status(void)
{
    g_autoptr(Rig) rig = rig_new("");
    gboolean locked, interlaced, colour, tape, clipping;
    double line_rate, snr, range;
    guint macrovision;
    int standard;

    rig_play(rig, (TestSignal){.standard = CVBS_STANDARD_PAL_M,
                               .frames = 6.3,
                               .snr = 30,
                               .gain = 0.5,
                               .macrovision = CVBS_MACROVISION_PSEUDO_SYNC});
    // clang-format off
    g_object_get(rig->element, "locked", &locked, "detected-standard", &standard,
                 "interlaced", &interlaced, "colour", &colour, "tape", &tape,
                 "macrovision", &macrovision, "line-rate", &line_rate, "snr", &snr,
                 "range", &range, "clipping", &clipping, NULL);
    // clang-format on
    g_assert_true(locked && interlaced && colour && !tape && !clipping);
    g_assert_cmpint(standard, ==, CVBS_STANDARD_PAL_M);
    g_assert_cmpuint(macrovision, ==, CVBS_MACROVISION_PSEUDO_SYNC);
    g_assert_cmpfloat_with_epsilon(line_rate, 15734.27, 1);
    g_assert_cmpfloat_with_epsilon(snr, 30, 2);
    g_assert_cmpfloat_with_epsilon(range, 0.44, 0.1);

    g_autoptr(GPtrArray) messages = rig_messages(rig, GST_MESSAGE_ELEMENT | GST_MESSAGE_WARNING);
    g_assert_cmpuint(messages->len, >=, 1);
    g_assert_cmpuint(messages->len, <=, 2);
    g_assert_true(says_locked(messages, messages->len - 1));
}

static GBytes *silence(double seconds)
{
    gsize size = (gsize)(seconds * RIG_RATE);
    return g_bytes_new_take(memset(g_malloc(size), 100, size), size);
}

static void test_live_signal_comes_and_goes(void)
{
    g_autoptr(GBytes) nothing = silence(0.3);
    g_autoptr(GBytes) samples = rig_signal((TestSignal){.frames = 4});
    GBytes *parts[] = {nothing, samples, nothing};
    g_autoptr(Rig) rig = rig_new_full("", "", TRUE);

    for (guint i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_assert_cmpint(rig_push(rig, parts[i], 0, 0, GST_CLOCK_TIME_NONE, 0), ==, GST_FLOW_OK);
        g_autoptr(GPtrArray) messages = rig_messages(rig, GST_MESSAGE_ELEMENT);
        g_assert_cmpuint(messages->len, >, 0);
        g_assert_cmpint(says_locked(messages, messages->len - 1), ==, parts[i] == samples);
    }
}

/* There is one message of `type`, which holds `words`; or none, if those are NULL. */
static void assert_complaint(Rig *rig, GstMessageType type, const char *words)
{
    g_autoptr(GPtrArray) messages = rig_messages(rig, type);
    g_autoptr(GError) error = NULL;

    g_assert_cmpuint(messages->len, ==, words ? 1 : 0);
    if (words) {
        gst_structure_get(gst_message_get_structure(messages->pdata[0]), "gerror", G_TYPE_ERROR,
                          &error, NULL);
        g_assert_nonnull(strstr(error->message, words));
    }
}

static void test_warnings(void)
{
    const double gains[] = {1.4, 0.8, 0.08};
    const char *words[] = {"clips", NULL, "Raise its gain"};

    for (guint i = 0; i < G_N_ELEMENTS(gains); i++) {
        g_autoptr(Rig) rig = rig_new("");

        rig_play(rig, (TestSignal){.gain = gains[i], .frames = 4});
        assert_complaint(rig, GST_MESSAGE_WARNING, words[i]);
    }
}

static void test_no_video(void)
{
    g_autoptr(GBytes) nothing = silence(0.1);

    for (int live = 0; live < 2; live++) {
        g_autoptr(Rig) rig = rig_new_full("", "", live);

        rig_push(rig, nothing, 0, 0, 0, 0);
        rig_end(rig);
        assert_complaint(rig, GST_MESSAGE_ERROR, live ? NULL : "No video was found");
    }
}

static void assert_refused(const char *elements, const char *words)
{
    g_autoptr(TestRun) run =
        test_run("fakesrc sizetype=fixed filltype=zero num-buffers=3 ! %s ! fakesink", elements);

    g_assert_nonnull(run->error);
    g_assert_nonnull(strstr(run->error->message, words));
}

static void test_mistakes(void)
{
    assert_refused("cvbsdec", "Put cvbsparse before");
    assert_refused("video/x-cvbs,format=u8,rate=16000000/1,channels=1 ! cvbsdec input=rgb",
                   "needs 3 channels");
    assert_refused("video/x-cvbs,format=u8,rate=16000000/1,channels=1 ! cvbsdec preset=betamax",
                   "laserdisc");
}

/* Every line of the file reaches its property, since GstPreset only logs those that do not. */
static void test_preset_values(void)
{
    g_autofree char *path = g_build_filename(g_getenv("GST_PRESET_PATH"), "GstCvbsDec.prs", NULL);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(Rig) rig = rig_new("");

    g_assert_true(g_key_file_load_from_file(file, path, G_KEY_FILE_NONE, NULL));
    g_auto(GStrv) names = g_key_file_get_groups(file, NULL);
    g_assert_cmpuint(g_strv_length(names), ==, 8);
    for (char **name = names + 1; *name; name++) {
        g_auto(GStrv) keys = g_key_file_get_keys(file, *name, NULL, NULL);
        g_autofree char *loaded = NULL;

        g_object_set(rig->element, "preset", *name, NULL);
        g_object_get(rig->element, "preset", &loaded, NULL);
        g_assert_cmpstr(loaded, ==, *name);
        for (char **key = keys + 1; *key; key++) {
            g_autofree char *text = g_key_file_get_value(file, *name, *key, NULL);
            g_auto(GValue) seen = G_VALUE_INIT;
            g_auto(GValue) wanted = G_VALUE_INIT;

            g_object_get_property(G_OBJECT(rig->element), *key, &seen);
            g_assert_true(gst_value_deserialize(g_value_init(&wanted, G_VALUE_TYPE(&seen)), text));
            g_assert_cmpint(gst_value_compare(&seen, &wanted), ==, GST_VALUE_EQUAL);
        }
    }
}

static void test_preset_pictures(void)
{
    static const struct {
        const char *properties;
        TestSignal spec;
    } cases[] = {
        {"preset=archive", {.frames = 3.3}},
        {"preset=live", {0}},
        {"preset=vhs", {.wow = 0.001, .flutter = 0.0005, .head_switch = 3e-6, .snr = 40}},
        {"preset=laserdisc",
         {.standard = CVBS_STANDARD_NTSC, .wow = 0.0002, .line_locked = true, .frames = 3.3}},
        {"preset=console",
         {.standard = CVBS_STANDARD_NTSC,
          .progressive = true,
          .vsync = TEST_VSYNC_SERRATED,
          .frames = 5}},
        {"preset=noisy-reception", {.snr = 24, .gain = 0.7}},
    };

    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Rig) rig = rig_new(cases[i].properties);

        g_test_message("%s", cases[i].properties);
        rig_play(rig, cases[i].spec);
        g_autoptr(CvbsPicture) picture = rig_picture(rig, 1);
        g_assert_cmpfloat(test_bar_error(picture), <, 2.5);
    }
}

static void test_preset_order(void)
{
    g_autoptr(Rig) rig = rig_new("sharpness=1 preset=vhs coring=5 hue=3");
    g_auto(GStrv) held = gst_preset_get_property_names(GST_PRESET(rig->element));
    double sharpness, coring;

    g_object_get(rig->element, "sharpness", &sharpness, "coring", &coring, NULL);
    g_assert_cmpfloat(sharpness, ==, 0.25);
    g_assert_cmpfloat(coring, ==, 5);
    g_assert_true(g_strv_contains((const char *const *)held, "hue"));
    g_assert_false(g_strv_contains((const char *const *)held, "preset"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(NULL, NULL);
    g_test_add_func("/cvbsdec/properties", test_properties);
    g_test_add_func("/cvbsdec/controller", test_controller);
    g_test_add_func("/cvbsdec/balance", test_balance);
    g_test_add_func("/cvbsdec/conceal-notifies", test_conceal_notifies);
    g_test_add_func("/cvbsdec/status", test_status);
    g_test_add_func("/cvbsdec/live-signal-comes-and-goes", test_live_signal_comes_and_goes);
    g_test_add_func("/cvbsdec/warnings", test_warnings);
    g_test_add_func("/cvbsdec/no-video", test_no_video);
    g_test_add_func("/cvbsdec/mistakes", test_mistakes);
    g_test_add_func("/cvbsdec/preset/values", test_preset_values);
    g_test_add_func("/cvbsdec/preset/pictures", test_preset_pictures);
    g_test_add_func("/cvbsdec/preset/order", test_preset_order);
    return g_test_run();
}
