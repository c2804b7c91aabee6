/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The virtual chip, with a real decoder behind it. */
#include <string.h>

#include "chips/controls.h"
#include "support/files.h"
#include "support/measure.h"
#include "support/pipeline.h"

#define SOURCE "filesrc location=%s ! cvbsparse format=u8 rate=28636363.636 ! "
#define SINK "video/x-raw,format=I422_10LE ! fakesink name=sink"

static const char *capture(CvbsStandard standard)
{
    static const char *paths[CVBS_STANDARD_COUNT];

    if (!paths[standard]) {
        g_autoptr(GBytes) samples =
            test_signal_generate(&(TestSignal){.standard = standard, .frames = 7, .start = 0.9});
        g_autofree char *name = g_strconcat(cvbs_standard_name(standard), ".u8", NULL);
        paths[standard] = test_temp_file(name, samples);
    }
    return paths[standard];
}

static TestRun *decode(CvbsStandard standard, const char *properties)
{
    TestRun *run =
        test_run(SOURCE "cvbsdec threads=1 ! saa711xctl name=chip device=virtual %s ! " SINK,
                 capture(standard), properties);

    g_assert_no_error(run->error);
    return run;
}

/* The middle of a bar of the last frame. */
static TestColour bar(const TestRun *run, int index)
{
    g_autoptr(CvbsPicture) picture = test_run_picture(run, run->samples->len - 1);

    return test_mean_colour(picture, 90 * index + 30, 100, 30, 100);
}

static CvbsStandard last_report(const TestRun *run)
{
    CvbsStandard standard = CVBS_STANDARD_AUTO;

    for (guint i = 0; i < run->messages->len; i++) {
        GstMessage *message = run->messages->pdata[i];
        if (g_str_equal(GST_MESSAGE_SRC_NAME(message), "chip"))
            standard = g_value_get_enum(
                gst_structure_get_value(gst_message_get_structure(message), "standard"));
    }
    return standard;
}

/* The equations beside figure 21 of the SAA7144HL's data sheet. */
static void test_levels(void)
{
    g_autoptr(TestRun) run =
        decode(CVBS_STANDARD_PAL, "chip=saa7144hl fields=BRIG=0x70,CONT=50,SATN=-32");

    for (int i = 0; i < 8; i++) {
        TestColour sent = test_bar_colour(i), got = bar(run, i);
        g_assert_cmpfloat_with_epsilon(16 + 219 * got.y,
                                       50 / 71.0 * (16 + 219 * sent.y - 128) + 0x70, 2);
        g_assert_cmpfloat_with_epsilon(224 * got.cb, -224 * sent.cb / 2, 2);
    }
}

/* The same properties give the same picture on the chip as on the decoder. */
static void test_same_meaning(void)
{
    static const char *const settings[] = {
        "brightness=0.1 contrast=0.7 saturation=0.5 hue=45",
        "contrast=-0.8",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        g_autofree char *properties = g_strconcat("chip=saa7118 ", settings[i], NULL);
        g_autoptr(TestRun) by_chip = decode(CVBS_STANDARD_PAL, properties);
        g_autoptr(TestRun) direct = test_run(SOURCE "cvbsdec threads=1 %s ! " SINK,
                                             capture(CVBS_STANDARD_PAL), settings[i]);

        for (int index = 0; index < 8; index++) {
            g_assert_cmpfloat_with_epsilon(bar(by_chip, index).y, bar(direct, index).y, 0.01);
            g_assert_cmpfloat_with_epsilon(bar(by_chip, index).cr, bar(direct, index).cr, 0.01);
        }
    }
}

static void test_standards(void)
{
    static const struct {
        const char *properties;
        CvbsStandard sent, reported;
    } cases[] = {
        {"chip=saa7111a", CVBS_STANDARD_NTSC, CVBS_STANDARD_NTSC},
        {"chip=saa7111a", CVBS_STANDARD_SECAM, CVBS_STANDARD_MONO_625},
        {"chip=saa7111a fields=CSTD=3", CVBS_STANDARD_PAL, CVBS_STANDARD_MONO_625},
        {"preset=saa7113-secam", CVBS_STANDARD_SECAM, CVBS_STANDARD_SECAM},
        {"chip=saa7110", CVBS_STANDARD_SECAM, CVBS_STANDARD_SECAM},
        {"chip=saa7118", CVBS_STANDARD_SECAM, CVBS_STANDARD_SECAM},
        {"preset=saa7118-secam", CVBS_STANDARD_SECAM, CVBS_STANDARD_SECAM},
        {"chip=saa7110 standard=mono-625", CVBS_STANDARD_PAL, CVBS_STANDARD_MONO_625},
        {"chip=saa7110 fields=BYPS=1,AUFD=0 start-setup=pal", CVBS_STANDARD_PAL,
         CVBS_STANDARD_MONO_625},
        {"chip=saa7151b", CVBS_STANDARD_NTSC, CVBS_STANDARD_NTSC},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TestRun) run = decode(cases[i].sent, cases[i].properties);
        bool colour = cases[i].reported == cases[i].sent;

        g_test_message("%s", cases[i].properties);
        g_assert_cmpint(last_report(run), ==, cases[i].reported);
        g_assert_cmpfloat_with_epsilon(bar(run, 5).cr, colour ? test_bar_colour(5).cr : 0, 0.03);
    }
}

/* The chip's standards are not the signal's, so the decoder is forced; yet it must follow. */
static void test_field_rate_changes(void)
{
    g_autoptr(GBytes) ntsc =
        test_signal_generate(&(TestSignal){.standard = CVBS_STANDARD_NTSC, .frames = 7});
    g_autoptr(GBytes) pal = test_signal_generate(&(TestSignal){.frames = 16});
    g_autoptr(GBytes) both = test_splice(ntsc, g_bytes_get_size(ntsc), pal, 0);
    g_autoptr(TestRun) run = test_run(SOURCE "cvbsdec ! saa711xctl name=chip device=virtual "
                                             "chip=saa7111a fields=CSTD=3 ! " SINK,
                                      test_temp_file("both.u8", both));

    g_assert_no_error(run->error);
    g_assert_cmpint(last_report(run), ==, CVBS_STANDARD_MONO_625);
}

static void test_live_change(void)
{
    g_autoptr(GstElement) pipeline =
        test_pipeline_new("cvbsdec name=other  ( cvbsdec name=decoder )  "
                          "saa711xctl name=chip device=virtual chip=saa7118 decoder=decoder");
    g_autoptr(GstElement) chip = gst_bin_get_by_name(GST_BIN(pipeline), "chip");
    g_autoptr(GstElement) decoder = gst_bin_get_by_name(GST_BIN(pipeline), "decoder");
    g_autoptr(GstElement) other = gst_bin_get_by_name(GST_BIN(pipeline), "other");
    double hue;
    int standard, comb;

    g_assert_cmpint(gst_element_set_state(pipeline, GST_STATE_READY), ==, GST_STATE_CHANGE_SUCCESS);
    g_object_set(chip, "fields", "HUEC=64 AUTO=0 AUFD=0 FSEL=1 CSTD=3 YCOMB=0", NULL);
    g_object_get(decoder, "hue", &hue, "standard", &standard, "comb", &comb, NULL);
    g_assert_cmpfloat(hue, ==, 90);
    g_assert_cmpint(standard, ==, CVBS_STANDARD_PAL_M);
    g_assert_cmpint(comb, ==, CVBS_COMB_NOTCH);
    g_object_get(other, "hue", &hue, NULL);
    g_assert_cmpfloat(hue, ==, 0);
    gst_element_set_state(pipeline, GST_STATE_NULL);

    g_object_set(chip, "decoder", NULL, NULL);
    g_assert_cmpint(gst_element_set_state(pipeline, GST_STATE_READY), ==, GST_STATE_CHANGE_FAILURE);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}

static void test_replaced_decoder(void)
{
    g_autoptr(GstElement) pipeline =
        test_pipeline_new("cvbsdec name=old  saa711xctl device=virtual chip=saa7113 fields=SATN=0");
    g_autoptr(GstElement) old = gst_bin_get_by_name(GST_BIN(pipeline), "old");
    GstElement *new = gst_element_factory_make("cvbsdec", NULL);
    double saturation;

    gst_element_set_state(pipeline, GST_STATE_READY);
    gst_element_set_state(old, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(pipeline), old);
    gst_bin_add(GST_BIN(pipeline), new);
    g_object_get(new, "saturation", &saturation, NULL);
    g_assert_cmpfloat(saturation, ==, 0);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}

static void test_autoplugged(void)
{
    g_autoptr(TestRun) run = test_run(
        "filesrc location=%s ! decodebin ! saa711xctl name=chip device=virtual chip=saa7113 "
        "fields=SATN=0 ! videoconvert ! " SINK,
        capture(CVBS_STANDARD_PAL));

    g_assert_no_error(run->error);
    g_assert_cmpint(last_report(run), ==, CVBS_STANDARD_PAL);
    g_assert_cmpfloat_with_epsilon(bar(run, 5).cr, 0, 0.005);
}

/* A driver's writes, on a real capture. They differ from the nominal levels only by CONT=64. */
static void test_real_dump(void)
{
    const char *dump = test_capture_path("saa7113_writes.txt");
    const char *signal = test_capture_path("pal_composite.tbc");
    const char *saved = test_temp_path("saved.txt");
    if (!dump || !signal)
        return;

    g_autoptr(TestRun) plain =
        test_run("filesrc location=%s ! cvbsparse ! cvbsdec white-peak=0 ! " SINK, signal);
    g_autoptr(TestRun) run =
        test_run("filesrc location=%s ! cvbsparse ! cvbsdec ! saa711xctl name=chip device=virtual "
                 "chip=saa7113 load-location=%s save-location=%s ! " SINK,
                 signal, dump, saved);

    g_assert_no_error(run->error);
    g_assert_cmpint(last_report(run), ==, CVBS_STANDARD_PAL);
    g_assert_cmpfloat(bar(run, 1).cb, <, -0.2); /* yellow */
    for (int i = 1; i < 7; i++)
        g_assert_cmpfloat_with_epsilon(219 * bar(run, i).y - 112,
                                       64 / 71.0 * (219 * bar(plain, i).y - 112), 1.5);

    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(saved, &text, NULL, NULL));
    g_assert_nonnull(strstr(text, "all loops are locked: yes"));
}

/* Adds the fields that a row tells its value by. */
static void mark(const CvbsChip *chip, CvbsRegisters *marks, const char *list)
{
    g_auto(GStrv) words = g_strsplit(list, " ", -1);

    for (char **word = words; *word; word++) {
        (*word)[strcspn(*word, "=")] = '\0';
        if (**word)
            cvbs_registers_write(marks, cvbs_chip_field(chip, *word), 1);
    }
}

static char *effective_fields(const CvbsChip *chip)
{
    CvbsRegisters marks = {0};
    GString *names = g_string_new(NULL);

    for (const CvbsChipInput *row = chip->inputs; row->pin; row++)
        mark(chip, &marks, row->select);
    for (const CvbsChipScale *row = chip->scales; row->field; row++)
        mark(chip, &marks, row->field);
    for (const CvbsChipChoice *row = chip->choices; row->select; row++) {
        if (row->control < CVBS_ALL_SETTINGS)
            mark(chip, &marks, row->select);
    }
    for (const CvbsChipField *field = NULL; (field = cvbs_chip_next_field(chip, field));) {
        if (cvbs_registers_read(&marks, field))
            cvbs_chip_list_add(names, field->name);
    }
    return g_string_free(names, FALSE);
}

static void test_manual(void)
{
    static const CvbsChipModel models[] = {CVBS_CHIP_SAA7110, CVBS_CHIP_SAA7111A,
                                           CVBS_CHIP_SAA7144HL, CVBS_CHIP_SAA7118,
                                           CVBS_CHIP_SAA7151B};
    g_autofree char *path =
        g_build_filename(g_getenv("CVBS_SOURCE_DIR"), "docs/chip-features.md", NULL);
    g_autofree char *page = NULL;

    g_assert_true(g_file_get_contents(path, &page, NULL, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        const CvbsChip *chip = cvbs_chip_get(models[i]);
        g_autofree char *names = effective_fields(chip);
        g_autofree char *row = g_strdup_printf("| %s | %s |", chip->name, names);
        if (!strstr(page, row)) {
            g_test_message("docs/chip-features.md lacks %s", row);
            g_test_fail();
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(&argc, &argv);
    g_test_add_func("/chips/virtual/manual", test_manual);
    g_test_add_func("/chips/virtual/levels", test_levels);
    g_test_add_func("/chips/virtual/same-meaning", test_same_meaning);
    g_test_add_func("/chips/virtual/live-change", test_live_change);
    g_test_add_func("/chips/virtual/autoplugged", test_autoplugged);
    g_test_add_func("/chips/virtual/replaced-decoder", test_replaced_decoder);
    g_test_add_func("/chips/virtual/real-dump", test_real_dump);
    g_test_add_func("/chips/virtual/standards", test_standards);
    g_test_add_func("/chips/virtual/field-rate-changes", test_field_rate_changes);
    return g_test_run();
}
