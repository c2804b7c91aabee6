/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A virtual chip's scaler, slicer and port, against the data sheets. */
#include <gst/check/gstharness.h>
#include <gst/video/video.h>
#include <string.h>

#include "chips/chips.h"
#include "chips/dump.h"
#include "support/files.h"
#include "support/generator.h"
#include "support/pipeline.h"
#include "vbi/modulator.h"

#define PICTURE(size)                                                                              \
    "video/x-raw,format=UYVY,interlace-mode=interleaved,field-order=top-field-first," size
#define PAL PICTURE("width=720,height=576,framerate=25/1,pixel-aspect-ratio=12/11")
#define CHIP "saa711xctl name=chip device=virtual "
#define WHOLE "x=2,y=19" /* from line 23 */

/* The luma of the test picture. */
static int ramp(int x, int row)
{
    return 20 + x / 8 + row / 8;
}

static GstBuffer *ramp_frame(int number)
{
    uint8_t *rows = g_malloc(1440 * 576);
    GstBuffer *buffer = gst_buffer_new_wrapped(rows, 1440 * 576);

    for (int at = 0; at < 720 * 576; at++) {
        rows[2 * at] = at % 2 ? 168 : 108;
        rows[2 * at + 1] = ramp(at % 720, at / 720);
    }
    GST_BUFFER_PTS(buffer) = number * 40 * GST_MSECOND;
    GST_BUFFER_DURATION(buffer) = 40 * GST_MSECOND;
    return buffer;
}

static GstHarness *scale_ramps(const char *rest, int frames)
{
    g_autofree char *launch = g_strconcat(CHIP "chip=saa7118 standard=pal ", rest, NULL);
    GstHarness *harness = gst_harness_new_parse(launch);

    g_test_message("%s", rest);
    gst_harness_set_src_caps_str(harness, PAL);
    for (int i = 0; i < frames; i++)
        g_assert_cmpint(gst_harness_push(harness, ramp_frame(i)), ==, GST_FLOW_OK);
    return harness;
}

static GstVideoInfo info_of(GstHarness *harness)
{
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(harness->sinkpad);
    GstVideoInfo info;

    g_assert_true(gst_video_info_from_caps(&info, caps));
    return info;
}

static int byte_at(GstBuffer *buffer, gsize offset)
{
    uint8_t byte = 0;

    g_assert_cmpuint(gst_buffer_extract(buffer, offset, &byte, 1), ==, 1);
    return byte;
}

/* A pixel of the output, against the place in the source that it must show. */
static void test_geometry(void)
{
    static const struct {
        const char *properties;
        int width, height, source_x, source_row; /* of pixel 40 in row 40 */
    } cases[] = {
        {"", 720, 576, 40, 40},
        {"task-a=task," WHOLE, 720, 576, 42, 40},
        {"task-a=task,x=200,y=119,width=320,height=100", 320, 200, 240, 240},
        {"task-a=task," WHOLE ",width=704,mirror=true", 704, 576, 665, 40},
        {"task-a=task," WHOLE ",width=704,output-width=176,output-height=144", 176, 288, 162, 80},
        {"task-a=task," WHOLE ",width=352,height=144,output-width=704,output-height=288", 704, 576,
         22, 20},
        /* Table 144's last example, whose CONT of 17 makes up for the sum of 3.6 lines. */
        {"task-a=task," WHOLE ",output-width=200,output-height=80,prescale=2", 200, 160, 146, 147},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GstHarness *harness = scale_ramps(cases[i].properties, 1);
        g_autoptr(GstBuffer) out = gst_harness_pull(harness);
        GstVideoInfo info = info_of(harness);
        double gain = cases[i].height == 160 ? 3.6 * 17 / 64 : 1;
        int at = 40 * info.stride[0] + 80;

        g_assert_cmpint(info.width, ==, cases[i].width);
        g_assert_cmpint(info.height, ==, cases[i].height);
        g_assert_cmpint(info.fps_n, ==, 25);
        g_assert_cmpfloat_with_epsilon(byte_at(out, at + 1) - 128,
                                       gain * (ramp(cases[i].source_x, cases[i].source_row) - 128),
                                       1.6);
        g_assert_cmpfloat_with_epsilon(byte_at(out, at + 2) - 128, gain * 40, 1);
        gst_harness_teardown(harness);
    }
}

/* Tables 117 and 127 to 129, and the gain of a prescaler's sum of 1 + 1 + 1 over 4. */
static void test_levels(void)
{
    static const struct {
        const char *properties;
        double gain, lift, cb;
    } cases[] = {
        {"task-a=task," WHOLE " fields=A.CONT=32,A.BRIG=140,A.SATN=96", 0.5, 12, -30},
        {"task-a=task," WHOLE " fields=A.XACL=2,A.XDCG=2", 0.75, 0, -15},
        {"task-a=task,x=3,y=19", 1, 0, 40},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GstHarness *harness = scale_ramps(cases[i].properties, 1);
        g_autoptr(GstBuffer) out = gst_harness_pull(harness);

        g_assert_cmpfloat_with_epsilon(byte_at(out, 40 * 1440 + 81) - 128,
                                       cases[i].gain * (ramp(42, 40) - 128) + cases[i].lift, 0.6);
        g_assert_cmpfloat_with_epsilon(byte_at(out, 40 * 1440 + 80) - 128, cases[i].cb, 0.6);
        gst_harness_teardown(harness);
    }
}

/* Table 10: the task of each field, in capitals where its TOGGLE flag is 1. */
static void test_task_handler(void)
{
    static const char *const cases[][2] = {
        {"0x90=0x40", "AaAaAa"},
        {"TEB=1 0x90=0x43 0xc0=0x42", "BAbaBA"},
        {"TEB=1 0x90=0x41 0xc0=0x45", "BbABba"},
        {"TEB=1 0x90=0x41 0xc0=0x49", "-BA-ba"},
        {"A.YO=23", "A-a-A-"}, /* table 119's note */
        {"TEB=1 B.YO=2 B.YS=12 A.YO=19", "BAbaBAbaBAba"},
    };
    const CvbsChip *chip = cvbs_chip_get(CVBS_CHIP_SAA7118);

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) seen = g_string_new(NULL);
        CvbsRegisters regs;

        g_assert_true(cvbs_dump_start_setup(chip, "pal", &regs, NULL));
        cvbs_registers_apply(chip, &regs, cases[i][0]);
        CvbsTaskHandler handler = cvbs_tasks_reset(chip, &regs);
        for (int field = 0; field < 6; field++) {
            if (handler.next.field > field)
                g_string_append_c(seen, '-');
            while (handler.next.field == field) {
                CvbsTaskRun run = cvbs_tasks_advance(&handler, chip, &regs, &cvbs_raster_625);
                g_string_append_c(seen, (run.toggle ? 'A' : 'a') + run.task);
            }
        }
        g_assert_cmpstr(seen->str, ==, cases[i][1]);
    }
}

static void test_skipping(void)
{
    GstHarness *harness = scale_ramps("task-a=task,output-width=360,skip=2", 3);
    GstVideoInfo info = info_of(harness);

    g_assert_cmpint(info.height, ==, 288);
    g_assert_false(GST_VIDEO_INFO_IS_INTERLACED(&info));
    g_assert_cmpint(3 * info.fps_n, ==, 50 * info.fps_d);
    g_assert_cmpint(11 * info.par_n, ==, 12 * info.par_d);
    g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 2);
    for (int i = 0; i < 2; i++) {
        g_autoptr(GstBuffer) out = gst_harness_pull(harness);
        g_assert_cmpuint(GST_BUFFER_PTS(out), ==, (40 + 60 * i) * GST_MSECOND);
    }

    g_autoptr(GstElement) chip = gst_harness_find_element(harness, "saa711xctl");
    g_object_set(chip, "task-a", NULL, NULL);
    g_autoptr(GstBuffer) plain = gst_harness_push_and_pull(harness, ramp_frame(3));
    g_assert_cmpint(info_of(harness).height, ==, 576);
    g_assert_cmpuint(gst_buffer_get_size(plain), ==, 1440 * 576);
    gst_harness_teardown(harness);
}

static const uint8_t payload[CVBS_VBI_MAX_BYTES] = {0xc8, 0x49, 0x12, 0x34};

static void draw_data(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    const CvbsVbiRecord *record = data;

    if (plan->number == record->line)
        cvbs_vbi_modulate(record, plan->length / plan->duration, 0, line, plan->length);
}

/* Bars, with VPS on line 16 or captions on line 21. */
static char *decoder_of(bool ntsc)
{
    static const char *paths[2];

    if (!paths[ntsc]) {
        CvbsVbiRecord record =
            cvbs_vbi_record(ntsc ? CVBS_VBI_CAPTION_525 : CVBS_VBI_VPS, ntsc ? 21 : 16, payload);
        g_autoptr(GBytes) samples = test_signal_generate(
            &(TestSignal){.standard = ntsc ? CVBS_STANDARD_NTSC : CVBS_STANDARD_PAL,
                          .frames = 4.3,
                          .start = 0.9,
                          .draw = draw_data,
                          .data = &record});
        paths[ntsc] = test_temp_file(ntsc ? "ntsc.u8" : "pal.u8", samples);
    }
    return g_strdup_printf(
        "filesrc location=%s ! cvbsparse format=u8 rate=28636363.636 ! cvbsdec threads=1",
        paths[ntsc]);
}

static TestRun *run_chip(bool ntsc, const char *properties, const char *rest)
{
    g_autofree char *decoder = decoder_of(ntsc);
    TestRun *run = test_run("%s ! " CHIP "%s ! %s fakesink name=sink", decoder, properties, rest);

    g_test_message("%s", properties);
    g_assert_no_error(run->error);
    g_assert_cmpuint(run->samples->len, >=, 3);
    return run;
}

/* Through bt656enc and back: what the stream holds is what the registers say. */
static void test_streams(void)
{
    static const struct {
        bool ntsc;
        const char *chip, *parser, *caps;
    } cases[] = {
        {false, "chip=saa7113", "", "width=720,height=576"},
        {false, "chip=saa7110 output-format=yuv411", "packing=pins sampling=411",
         "format=Y41B,width=768"},
        {true, "chip=saa7111a output-format=rgb888", "packing=pins bus-format=rgb888 cref-bit=19",
         "height=480"},
        {true, "chip=saa7151b fields=CHSB=0", "packing=pins signed-chroma=true", "height=480"},
        {false, "chip=saa7118 fields=OFTS=2", "packing=pins bus-format=yuv8", "height=576"},
        {true, "chip=saa7118 task-a=task,y=16,output-width=320 output-format=yuv420 fields=ISWP=1",
         "packing=8-1032", "format=I420,width=320,height=480"},
        {false,
         "chip=saa7118 task-a=task," WHOLE ",output-width=176,output-height=144 task-b=task," WHOLE
         " fields=A.CONLH=1",
         "task=0", "width=176,height=144,interlace-mode=progressive"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *rest = g_strdup_printf(
            "bt656enc ! bt656parse %s ! video/x-raw,%s ! videoconvert ! video/x-raw,format=UYVY !",
            cases[i].parser, cases[i].caps);
        g_autoptr(TestRun) run = run_chip(cases[i].ntsc, cases[i].chip, rest);
        GstVideoInfo info;

        g_assert_true(gst_video_info_from_caps(&info, gst_sample_get_caps(run->samples->pdata[1])));
        int red = info.height / 2 * info.stride[0] + info.width * 67 / 200 * 4;
        g_assert_cmpfloat_with_epsilon(byte_at(test_run_buffer(run, 1), red), 100, 3);
        g_assert_cmpfloat_with_epsilon(byte_at(test_run_buffer(run, 1), red + 2), 212, 3);
    }
}

static guint count_records(const TestRun *run)
{
    GstCustomMeta *meta =
        gst_buffer_get_custom_meta(test_run_buffer(run, 1), "GstCvbsVbiSlicedMeta");

    return meta ? gst_value_array_get_size(
                      gst_structure_get_value(gst_custom_meta_get_structure(meta), "records"))
                : 0;
}

static void test_slicer(void)
{
    static const struct {
        const char *chip;
        guint records;
    } cases[] = {
        {"chip=saa7113 services=16=vps", 1},
        {"chip=saa7113 services=17=vps", 0},
        {"chip=saa7113 services=17=vps fields=VOFF=8", 1},
        {"chip=saa7113 services=16=vps fields=FOFF=0", 0},
        {"chip=saa7118 services=16=vps", 1},
        {"chip=saa7118 services=16=vps task-a=task,output-width=360 fields=DID=0", 1},
        {"chip=saa7118 services=16=raw", 0},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TestRun) run = run_chip(false, cases[i].chip, "bt656enc ! bt656parse !");
        g_assert_cmpuint(count_records(run), ==, cases[i].records);
    }
}

/* Figure 20: blanking is 60, and then RAWG / 64 * (60 - 128) + RAWO. */
static void test_raw_levels(void)
{
    g_autoptr(TestRun) nominal = run_chip(false, "chip=saa7118 services=12=raw", "bt656enc !");
    g_autoptr(TestRun) changed =
        run_chip(false, "chip=saa7118 services=12=raw fields=RAWG=32,RAWO=140", "bt656enc !");

    g_assert_cmpfloat_with_epsilon(byte_at(test_run_buffer(nominal, 1), 11 * 1728 + 1001), 60, 1.5);
    g_assert_cmpfloat_with_epsilon(byte_at(test_run_buffer(changed, 1), 11 * 1728 + 1001), 106,
                                   1.5);
    g_assert_cmpfloat_with_epsilon(byte_at(test_run_buffer(changed, 1), 12 * 1728 + 1001), 16, 1.5);
}

static int read_field(GstElement *chip, const char *name)
{
    int value;

    g_signal_emit_by_name(chip, "read-field", name, &value);
    return value;
}

/* SAA7111A, section 8.13. */
static void test_caption_registers(void)
{
    g_autofree char *decoder = decoder_of(true);
    g_autoptr(GstElement) pipeline =
        test_pipeline_new("%s ! " CHIP "chip=saa7111a ! fakesink name=sink", decoder);
    g_autoptr(GstElement) chip = gst_bin_get_by_name(GST_BIN(pipeline), "chip");
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    g_autoptr(GstSample) first = NULL;

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_assert_cmpint(gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE), ==,
                    GST_STATE_CHANGE_SUCCESS);
    g_assert_true(read_field(chip, "F1VAL") && read_field(chip, "F1RDY"));
    g_assert_false(read_field(chip, "F2VAL") || read_field(chip, "P1"));
    g_assert_cmpint(read_field(chip, "BYTE1"), ==, 'H');
    g_assert_cmpint(read_field(chip, "BYTE2"), ==, 'I');
    g_assert_false(read_field(chip, "F1RDY"));
    g_object_get(sink, "last-sample", &first, NULL);
    g_assert_nonnull(gst_buffer_get_video_caption_meta(gst_sample_get_buffer(first)));
    gst_element_set_state(pipeline, GST_STATE_NULL);
}

/* No values of the tasks' registers stop the stream. */
static void test_any_registers(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7118);

    for (int round = 0; round < 12; round++) {
        g_autoptr(GString) launch = g_string_new(CHIP "chip=saa7118 fields=TEB=1");
        for (int i = 0; i < 24; i++) {
            static const char *const names[] = {"XO", "XS",   "YO",   "YS",   "XD",
                                                "YD", "XSCY", "XSCC", "YSCY", "YSCC"};
            g_string_append_printf(
                launch, ",%c.%s=%d,0x%x=%d", 'A' + i % 2, names[g_rand_int_range(random, 0, 10)],
                g_rand_int_range(random, 0, 1 << g_rand_int_range(random, 1, 10)),
                0x90 + i % 2 * 0x30 + (int[]){0, 1, 3, 0x10, 0x11, 0x12, 0x24}[i % 7],
                g_rand_int_range(random, 0, 256));
        }
        GstHarness *harness = gst_harness_new_parse(launch->str);
        gst_harness_set_src_caps_str(harness, PAL);
        for (int i = 0; i < 2; i++)
            g_assert_cmpint(gst_harness_push(harness, ramp_frame(i)), ==, GST_FLOW_OK);
        gst_harness_teardown(harness);
    }
}

/* A second chip may come before the one that scales, but not after it. */
static void test_two_chips(void)
{
#define PLAIN "saa711xctl device=virtual chip=saa7118 standard=pal"
#define SCALING PLAIN " task-a=task," WHOLE ",output-width=352"
    static const char *const chips[] = {PLAIN " ! " SCALING, SCALING " ! " PLAIN,
                                        SCALING " ! " SCALING};

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(TestRun) run =
            test_run("videotestsrc num-buffers=2 ! " PAL " ! %s ! fakesink name=sink", chips[i]);

        g_assert_cmpuint(run->samples->len, ==, i == 0 ? 2 : 0);
        if (i == 0) {
            g_assert_no_error(run->error);
        } else {
            g_assert_error(run->error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT);
            g_assert_nonnull(strstr(run->error->message, "another chip has scaled"));
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(&argc, &argv);
    g_test_add_func("/chips/scaler/geometry", test_geometry);
    g_test_add_func("/chips/scaler/levels", test_levels);
    g_test_add_func("/chips/scaler/task-handler", test_task_handler);
    g_test_add_func("/chips/scaler/skipping", test_skipping);
    g_test_add_func("/chips/scaler/any-registers", test_any_registers);
    g_test_add_func("/chips/scaler/two-chips", test_two_chips);
    g_test_add_func("/chips/slicer/lines", test_slicer);
    g_test_add_func("/chips/slicer/raw-levels", test_raw_levels);
    g_test_add_func("/chips/slicer/caption-registers", test_caption_registers);
    g_test_add_func("/chips/port/streams", test_streams);
    return g_test_run();
}
