/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* bt656parse and bt656enc in pipelines. */
#include <gst/base/gsttypefindhelper.h>
#include <gst/check/gstharness.h>
#include <gst/video/video.h>
#include <string.h>

#include "bt656/ports.h"
#include "support/files.h"
#include "support/pipeline.h"

#define PAL "width=720,height=576,framerate=25/1"
#define NTSC "width=720,height=480,framerate=30000/1001"

/* Frees the stream. */
static const char *save(const char *name, GByteArray *stream)
{
    g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(stream);

    return test_temp_file(name, bytes);
}

static GstCaps *caps_of(const TestRun *run)
{
    g_assert_no_error(run->error);
    g_assert_cmpuint(run->samples->len, >, 0);
    return gst_sample_get_caps(run->samples->pdata[0]);
}

static void assert_caps(const TestRun *run, const char *wanted)
{
    g_autofree char *text = g_strconcat("video/x-raw,", wanted, NULL);
    g_autoptr(GstCaps) caps = gst_caps_from_string(text);

    if (!gst_caps_is_subset(caps_of(run), caps))
        g_error("%s is not %s", gst_caps_to_string(caps_of(run)), wanted);
}

static void assert_same_bytes(const TestRun *a, const TestRun *b)
{
    g_assert_no_error(a->error);
    g_assert_no_error(b->error);
    g_autoptr(GBytes) first = test_run_bytes(a), second = test_run_bytes(b);
    g_assert_cmpuint(g_bytes_get_size(first), ==, g_bytes_get_size(second));
    g_assert_true(g_bytes_equal(first, second));
}

static void test_caps(void)
{
    static const struct {
        Raster raster;
        const char *packing, *caps;
    } cases[] = {
        {{.frames = 2},
         "8",
         PAL ",format=UYVY,pixel-aspect-ratio=12/11,interlace-mode=interleaved,"
             "field-order=top-field-first,colorimetry=(string)2:4:16:3"},
        {{.frames = 2, .lines = 525},
         "10le",
         NTSC ",format=I422_10LE,pixel-aspect-ratio=10/11,colorimetry=bt601"},
        {{.frames = 2, .width = 768}, "8", "width=768,pixel-aspect-ratio=1/1"},
        {{.frames = 2, .lines = 525, .width = 640}, "8", "width=640,pixel-aspect-ratio=1/1"},
        {{.frames = 4, .progressive = true},
         "8",
         "height=288,framerate=15625/312,pixel-aspect-ratio=6/11,interlace-mode=progressive"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *path =
            save((char[]){'a' + i, 0}, repack(raster_new(cases[i].raster), cases[i].packing));
        g_autoptr(TestRun) run =
            test_run("filesrc location=%s ! bt656parse ! fakesink name=sink", path);
        g_test_message("%s", cases[i].caps);
        assert_caps(run, cases[i].caps);
        g_assert_cmpuint(run->samples->len, ==, cases[i].raster.frames);
        g_assert_cmpuint(run->messages->len, ==, 0);
        GstBuffer *first = test_run_buffer(run, 0), *second = test_run_buffer(run, 1);
        g_assert_cmpuint(GST_BUFFER_PTS(second), ==, GST_BUFFER_DURATION(first));
        g_assert_cmpint(GST_BUFFER_FLAG_IS_SET(second, GST_VIDEO_BUFFER_FLAG_TFF), ==,
                        !cases[i].raster.progressive);
    }
}

/* GStreamer's own unpacking is the judge of each format. */
static void test_ten_bits(void)
{
    Raster raster = {.frames = 1, .lines = 525, .width = 640};
    GByteArray *stream = repack(raster_new(raster), "10le");
    uint8_t *first_row = stream->data + 2 * (raster_offset(raster, 0, 24) - 1280);
    uint16_t words[1280], pixels[640][4];

    for (int i = 0; i < 1280; i++) {
        words[i] = 4 + i * 7 % 1016;
        GST_WRITE_UINT16_LE(first_row + 2 * i, words[i]);
    }
    const char *path = save("ten", stream);
    g_autoptr(TestRun) source =
        test_run("filesrc location=%s blocksize=999999 ! fakesink name=sink", path);

    for (int i = 0; i < 2; i++) {
        const char *format = i ? "v210" : "I422_10LE";
        g_autoptr(TestRun) run = test_run(
            "filesrc location=%s ! bt656parse ! video/x-raw,format=%s ! fakesink name=sink", path,
            format);
        GstVideoFrame frame;
        GstVideoInfo info;
        g_assert_true(gst_video_info_from_caps(&info, caps_of(run)));
        g_assert_true(gst_video_frame_map(&frame, &info, test_run_buffer(run, 0), GST_MAP_READ));
        info.finfo->unpack_func(info.finfo, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, pixels, frame.data,
                                info.stride, 0, 0, 640);
        gst_video_frame_unmap(&frame);
        for (int x = 0; x < 640; x++) {
            g_assert_cmpint(pixels[x][1] >> 6, ==, words[2 * x + 1]);
            g_assert_cmpint(pixels[x][2] >> 6, ==, words[x / 2 * 4]);
            g_assert_cmpint(pixels[x][3] >> 6, ==, words[x / 2 * 4 + 2]);
        }

        g_autoptr(TestRun) back =
            test_run("filesrc location=%s ! bt656parse ! video/x-raw,format=%s ! bt656enc "
                     "packing=10le vbi=none ! fakesink name=sink",
                     path, format);
        assert_same_bytes(back, source);
    }
}

/* The encoder, given the noise, must write the very stream that was made from the tables. */
static void check_encoder(const char *properties, const char *caps, GByteArray *wanted)
{
    g_autofree char *launch = g_strconcat("bt656enc ", properties, NULL);
    g_autofree char *text = g_strconcat("video/x-raw,format=UYVY,", caps, NULL);
    g_autoptr(GstCaps) in_caps = gst_caps_from_string(text);
    GstHarness *harness = gst_harness_new_parse(launch);
    GstVideoInfo info;

    g_test_message("%s", launch);
    g_assert_true(gst_video_info_from_caps(&info, in_caps));
    uint8_t *pixels = g_malloc(info.size);
    for (int row = 0; row < info.height; row++)
        noise_row(0, row, pixels + row * info.stride[0], info.stride[0]);
    gst_harness_set_src_caps(harness, gst_caps_ref(in_caps));
    g_autoptr(GstBuffer) out =
        gst_harness_push_and_pull(harness, gst_buffer_new_wrapped(pixels, info.size));
    g_assert_cmpuint(gst_buffer_get_size(out), ==, wanted->len);
    g_assert_cmpint(gst_buffer_memcmp(out, 0, wanted->data, wanted->len), ==, 0);
    gst_harness_teardown(harness);
    g_byte_array_unref(wanted);
}

static void test_encoder_tables(void)
{
    static const struct {
        const char *properties, *caps;
        Raster raster;
    } cases[] = {
        {"", PAL, {0}},
        {"", NTSC, {.lines = 525}},
        {"", "width=768,height=576", {.width = 768}},
        {"layout=stripped", "width=640,height=480", {.lines = 525, .width = 640, .stripped = true}},
        {"", "width=720,height=288", {.progressive = true}},
        {"v-flag=vref-short", PAL, {.active = {24, 309, 337, 622}}},
        {"v-flag=vref-short", NTSC, {.lines = 525, .active = {22, 261, 285, 524}}},
        {"v-flag=vref-long", NTSC, {.lines = 525, .active = {21, 262, 284, 525}}},
        {"v-flag=gate gate-start=40 gate-stop=300", PAL, {.active = {40, 300, 353, 613}}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Raster raster = cases[i].raster;
        raster.frames = 1;
        check_encoder(cases[i].properties, cases[i].caps, raster_new(raster));
    }
    for (int id = CVBS_BT656_PACKING_8; id < CVBS_BT656_PACKING_PINS; id++) {
        g_autofree char *property = g_strconcat("packing=", cvbs_bt656_packings[id].name, NULL);
        check_encoder(property, PAL,
                      repack(raster_new((Raster){.frames = 1}), cvbs_bt656_packings[id].name));
    }
    check_encoder("layout=i-port", "width=200,height=160,interlace-mode=interleaved",
                  port_new(1, 200, 160, NULL));

    GByteArray *single = g_byte_array_new(),
               *bus = bus_new((Raster){.frames = 1, .width = 768}, false);
    port_append_field(single, 0, 0, 0, 352, 288, 1, NULL);
    check_encoder("layout=i-port task=0", "width=352,height=288", single);
    for (guint at = 2; at < bus->len; at += 4)
        bus->data[at] &= ~2;
    check_encoder("packing=pins vs-bit=-1", "width=768,height=576", bus);
}

static void test_reserved_values(void)
{
    for (int i = 0; i < 4; i++) {
        bool narrow = i / 2;
        GstHarness *harness =
            gst_harness_new_parse(narrow ? "bt656enc narrow-range=true" : "bt656enc packing=10le");
        gst_harness_set_src_caps_str(harness, "video/x-raw,format=I422_10LE," PAL);
        GstBuffer *in = gst_buffer_new_allocate(NULL, 720 * 576 * 4, NULL);
        gst_buffer_memset(in, 0, i % 2 ? 0xff : 0, 720 * 576 * 4);
        g_autoptr(GstBuffer) out = gst_harness_push_and_pull(harness, in);
        uint8_t sample[2] = {0};
        gst_buffer_extract(out, (100 * 1728 + 1000) * (2 - narrow), sample, 2 - narrow);
        g_assert_cmpint(GST_READ_UINT16_LE(sample), ==, ((int[]){4, 1019, 8, 247})[i]);
        gst_harness_teardown(harness);
    }
}

static void test_round_trips(void)
{
    static const char *const cases[][3] = {
        {"format=Y41B,width=352,height=288,framerate=25/1", "layout=i-port packing=8-1032", ""},
        {"format=I420,width=320,height=240,framerate=30000/1001,interlace-mode=interleaved",
         "layout=i-port idle=true", ""},
        {"format=YUV9,width=176,height=144,framerate=50/1",
         "layout=i-port idle=true packing=8-3210", ""},
        {"format=GRAY8,width=200,height=80,framerate=25/1", "layout=i-port", "sampling=luma"},
        {"format=UYVY,width=400,height=300,framerate=30000/1001", "layout=i-port", "lines=525"},
        {"format=UYVY,width=64,height=48,framerate=25/3", "layout=i-port", "framerate=25/3"},
        {"format=UYVY," PAL, "v-flag=data-type", ""},
        {"format=UYVY," NTSC, "packing=pins word-size=3 cref-bit=23",
         "packing=pins word-size=3 cref-bit=23 odd-bit=-1"},
        {"format=UYVY," PAL,
         "packing=pins bus-format=yuv8 word-size=2 href-bit=8 vs-bit=-1 odd-bit=9",
         "packing=pins bus-format=yuv8 word-size=2 href-bit=8 vs-bit=-1 odd-bit=9"},
        {"format=Y41B," NTSC,
         "packing=pins word-size=2 href-bit=0 vs-bit=1 odd-bit=-1 signed-chroma=true",
         "packing=pins word-size=2 href-bit=0 vs-bit=1 odd-bit=-1 signed-chroma=true sampling=411"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *source =
            g_strdup_printf("videotestsrc num-buffers=3 pattern=smpte75 horizontal-speed=8 ! "
                            "video/x-raw,%s,colorimetry=bt601",
                            cases[i][0]);
        g_autoptr(TestRun) sent = test_run("%s ! fakesink name=sink", source);
        g_autoptr(TestRun) got = test_run("%s ! bt656enc %s ! bt656parse %s ! fakesink name=sink",
                                          source, cases[i][1], cases[i][2]);
        g_test_message("%s", cases[i][1]);
        assert_caps(got, cases[i][0]);
        assert_same_bytes(got, sent);
    }
}

static void check_field_order(const char *caps, guint flags, bool bottom_first)
{
    g_autofree char *text = g_strconcat("video/x-raw,format=UYVY," NTSC ",", caps, NULL);
    GstHarness *harness = gst_harness_new("bt656enc");
    uint8_t *pixels = g_malloc(1440 * 480), row[1440];
    GstBuffer *in = gst_buffer_new_wrapped(pixels, 1440 * 480);

    for (int y = 0; y < 480; y++)
        noise_row(0, y, pixels + y * 1440, 1440);
    GST_BUFFER_FLAG_SET(in, flags);
    gst_harness_set_src_caps_str(harness, text);
    g_autoptr(GstBuffer) out = gst_harness_push_and_pull(harness, in);
    for (int y = 0; y < 480; y++) {
        int line = bottom_first ? (y % 2 ? 23 : 285) : (y % 2 ? 286 : 23);
        noise_row(0, y, row, 1440);
        g_assert_cmpint(gst_buffer_memcmp(out, (line + y / 2) * 1716 - 1440, row, 1440), ==, 0);
    }
    gst_harness_teardown(harness);
}

static void test_bottom_field_first(void)
{
    const guint interlaced = GST_VIDEO_BUFFER_FLAG_INTERLACED, top = GST_VIDEO_BUFFER_FLAG_TFF;

    check_field_order("interlace-mode=interleaved,field-order=bottom-field-first", 0, true);
    check_field_order("interlace-mode=interleaved", 0, true);
    check_field_order("interlace-mode=interleaved", top, false);
    check_field_order("interlace-mode=mixed", interlaced, true);
    check_field_order("interlace-mode=mixed", interlaced | top, false);
    check_field_order("interlace-mode=mixed", 0, false);
}

/* Some bytes of the stream of one frame. */
static void encode_colour(const char *source, const char *properties, gsize offset, uint8_t *bytes,
                          gsize size)
{
    g_autoptr(TestRun) run = test_run(
        "videotestsrc num-buffers=1 %s ! bt656enc %s ! fakesink name=sink", source, properties);

    g_assert_no_error(run->error);
    g_assert_cmpuint(gst_buffer_extract(test_run_buffer(run, 0), offset, bytes, size), ==, size);
}

static void test_colorimetry(void)
{
    static const char *const sources[] = {"bt709", "1:4:0:0", "2:4:5:3"};

    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        g_autofree char *source =
            g_strdup_printf("pattern=green ! video/x-raw,format=RGB," PAL
                            " ! videoconvert ! video/x-raw,format=UYVY,colorimetry=(string)%s",
                            sources[i]);
        uint8_t got[3];

        encode_colour(source, "", 100 * 1728 + 800, got, 3);
        for (int at = 0; at < 3; at++)
            g_assert_cmpfloat_with_epsilon(got[at], ((int[]){54, 145, 34})[at], 2.5);
    }
}

/* SAA7111A, section 8.5 and table 6. Red is Y 81, Cb 90 and Cr 240, and so R 235, G 16 and B 15. */
static void test_rgb_bus(void)
{
    static const char red[] = "pattern=red ! video/x-raw,format=UYVY," PAL;
    static const char *const buses[] = {"packing=pins bus-format=rgb888 cref-bit=19",
                                        "packing=pins bus-format=rgb565"};
    uint8_t got[8];

    encode_colour(red, buses[0], (100 * 864 + 500) * 8, got, 8);
    g_assert_cmpmem(got, 8, "\x81\xe8\x05\x00\x67\xe8\x0d\x00", 8);
    encode_colour(red, buses[1], (100 * 864 + 10) * 4, got, 4);
    g_assert_cmpmem(got, 4, "\x82\x10\x04\x00", 4); /* 16, 16, 16 without HREF */

    for (int i = 0; i < 2; i++) {
        g_autoptr(TestRun) run = test_run(
            "videotestsrc num-buffers=3 %s ! bt656enc %s ! bt656parse %s ! fakesink name=sink", red,
            buses[i], buses[i]);
        assert_caps(run, "format=UYVY," PAL);
        g_assert_cmpuint(run->samples->len, ==, 3);
        gst_buffer_extract(test_run_buffer(run, 1), 100 * 1440 + 400, got, 3);
        for (int at = 0; at < 3; at++)
            g_assert_cmpfloat_with_epsilon(got[at], ((int[]){90, 81, 240})[at], i ? 4.5 : 1.5);
    }
}

/* Table 28's note 1: OFTS = 010 puts blanking in the place of the codes. XRH and XRV go beside. */
static void test_bus_without_codes(void)
{
    g_autoptr(GByteArray) coded = raster_new((Raster){.frames = 3});
    GByteArray *bus = g_byte_array_new();

    for (guint at = 0; at < coded->len; at++) {
        bool href = at % 1728 >= 288, second = coded->data[at - at % 1728 + 3] & 0x40;
        uint8_t data = href ? coded->data[at] : at % 2 ? 0x10 : 0x80;
        g_byte_array_append(bus, (uint8_t[]){data, href | !second << 1}, 2);
    }
    g_byte_array_remove_range(bus, 0, 1001);

    g_autoptr(TestRun) got =
        test_run("filesrc location=%s ! bt656parse packing=pins bus-format=yuv8 "
                 "word-size=2 href-bit=8 odd-bit=9 vs-bit=-1 ! fakesink name=sink",
                 save("bus", bus));
    g_autoptr(TestRun) wanted = test_run("filesrc location=%s ! bt656parse ! fakesink name=sink",
                                         save("coded", g_steal_pointer(&coded)));
    assert_same_bytes(got, wanted);
}

static void test_errors(void)
{
    static const char *const cases[][2] = {
        {"videotestsrc num-buffers=1 ! bt656enc vbi=anc", "layout=i-port"},
        {"videotestsrc num-buffers=1 ! bt656enc packing=pins href-bit=3", "href-bit"},
        {"videotestsrc num-buffers=1 ! video/x-raw,format=Y41B,width=100 ! bt656enc layout=i-port",
         "multiple of 8"},
        {"fakesrc num-buffers=10 sizetype=fixed filltype=random ! bt656parse", "timing codes"},
        {"fakesrc num-buffers=0 ! bt656parse", "timing codes"},
        {"fakesrc ! bt656parse packing=pins vs-bit=-1 odd-bit=-1", "VS or ODD"},
        {"fakesrc ! bt656parse packing=pins bus-format=rgb888", "cref-bit"},
        {"fakesrc ! bt656parse framerate=1/2000000000", "framerate"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TestRun) run = test_run("%s ! fakesink", cases[i][0]);
        g_assert_nonnull(run->error);
        g_assert_nonnull(strstr(run->error->message, cases[i][1]));
    }
    /* So short a stream is refused downstream only at its end. */
    g_autoptr(TestRun) refused = test_run(
        "videotestsrc num-buffers=1 ! bt656enc ! bt656parse ! video/x-raw,format=I420 ! fakesink");
    g_assert_nonnull(refused->error);
}

static void test_stats(void)
{
    Raster raster = {0};
    const char *path =
        save("slip",
             g_byte_array_remove_range(raster_new(raster), raster_offset(raster, 2, 99) + 900, 5));
    g_autoptr(TestRun) run =
        test_run("filesrc location=%s ! bt656parse ! fakesink name=sink", path);
    guint64 concealed = 0, slips = 0;

    g_assert_cmpuint(run->messages->len, ==, 1);
    const GstStructure *stats = gst_message_get_structure(run->messages->pdata[0]);
    g_assert_cmpstr(gst_structure_get_name(stats), ==, "bt656-stats");
    gst_structure_get(stats, "concealed-lines", G_TYPE_UINT64, &concealed, "slips", G_TYPE_UINT64,
                      &slips, NULL);
    g_assert_cmpuint(concealed, ==, 1);
    g_assert_cmpuint(slips, ==, 1);
    for (guint i = 0; i < 4; i++)
        g_assert_cmpint(GST_BUFFER_FLAG_IS_SET(test_run_buffer(run, i), GST_BUFFER_FLAG_CORRUPTED),
                        ==, i == 2);
}

static void test_second_stream(void)
{
    g_autoptr(GBytes) stream = g_byte_array_free_to_bytes(raster_new((Raster){0}));
    GstHarness *harness = gst_harness_new("bt656parse");

    gst_harness_set_src_caps_str(harness, "video/x-bt656");
    gst_harness_push(harness, gst_buffer_new_wrapped_bytes(stream));
    g_assert_cmpuint(gst_harness_buffers_received(harness), ==, 3);
    gst_harness_push_event(harness, gst_event_new_stream_start("second"));
    g_assert_cmpuint(gst_harness_buffers_received(harness), ==, 4);
    gst_harness_push(harness, gst_buffer_new_wrapped_bytes(stream));
    gst_harness_push_event(harness, gst_event_new_eos());
    g_assert_cmpuint(gst_harness_buffers_received(harness), ==, 8);
    gst_harness_teardown(harness);
}

static void test_upstream_times(void)
{
    g_autoptr(TestRun) run = test_run("videotestsrc num-buffers=4 timestamp-offset=5000000000 ! "
                                      "bt656enc ! bt656parse ! fakesink name=sink");

    g_assert_cmpuint(run->samples->len, ==, 4);
    for (guint i = 0; i < 4; i++)
        g_assert_cmpuint(GST_BUFFER_PTS(test_run_buffer(run, i)), ==,
                         (5000 + 40 * i) * GST_MSECOND);
}

static void settle(GstElement *pipeline)
{
    g_assert_cmpint(gst_element_get_state(pipeline, NULL, NULL, 60 * GST_SECOND), ==,
                    GST_STATE_CHANGE_SUCCESS);
}

static void assert_shows(GstElement *sink, int frame, int number, int size)
{
    g_autoptr(GstSample) sample = NULL;
    uint8_t row[1440];

    g_object_get(sink, "last-sample", &sample, NULL);
    noise_row(number, 0, row, size);
    g_assert_cmpuint(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), ==, frame * 40 * GST_MSECOND);
    g_assert_cmpint(gst_buffer_memcmp(gst_sample_get_buffer(sample), 0, row, size), ==, 0);
    g_assert_false(
        GST_BUFFER_FLAG_IS_SET(gst_sample_get_buffer(sample), GST_BUFFER_FLAG_CORRUPTED));
}

/* Nine frames, numbered from `first`. */
static void check_seeks(const char *launch, const char *path, int first, int row_size)
{
    static const int times[] = {200, 0, 359, 41, 120, 119};
    g_autoptr(GstElement) pipeline =
        test_pipeline_new("filesrc location=%s ! %s ! fakesink name=sink", path, launch);
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    gint64 duration;

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    settle(pipeline);
    g_assert_true(gst_element_query_duration(pipeline, GST_FORMAT_TIME, &duration));
    g_assert_cmpint(duration, ==, 360 * GST_MSECOND);
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        g_assert_true(gst_element_seek_simple(pipeline, GST_FORMAT_TIME,
                                              GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
                                              times[i] * GST_MSECOND));
        settle(pipeline);
        assert_shows(sink, times[i] / 40, first + times[i] / 40, row_size);
    }

    g_assert_true(gst_element_seek(pipeline, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                   GST_SEEK_TYPE_SET, 80 * GST_MSECOND, GST_SEEK_TYPE_SET,
                                   200 * GST_MSECOND));
    settle(pipeline);
    g_autoptr(TestRun) run = test_pipeline_run(pipeline);
    g_assert_no_error(run->error);
    g_assert_cmpuint(run->samples->len, ==, 3);
    g_assert_cmpuint(GST_BUFFER_PTS(test_run_buffer(run, 2)), ==, 160 * GST_MSECOND);
}

static void test_seeks(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const char *path =
        save("seek", g_byte_array_remove_range(raster_new((Raster){.frames = 10}), 0, 654321));

    check_seeks("bt656parse", path, 1, 1440);
    check_seeks("decodebin", path, 1, 1440);
    check_seeks("bt656parse", save("port", port_new(9, 352, 288, random)), 0, 704);
}

static void test_playbin(void)
{
    g_autofree char *uri = gst_filename_to_uri(save("play.656", raster_new((Raster){0})), NULL);

    for (int i = 0; i < 2; i++) {
        g_autoptr(GstElement) player =
            gst_object_ref_sink(gst_element_factory_make(i ? "playbin3" : "playbin", NULL));
        g_autoptr(GstBus) bus = gst_element_get_bus(player);
        GstElement *sink = gst_element_factory_make("fakesink", NULL);
        g_object_set(player, "uri", uri, "video-sink", sink, NULL);
        gst_util_set_object_arg(G_OBJECT(player), "flags", "video+native-video");
        gst_element_set_state(player, GST_STATE_PLAYING);
        g_autoptr(GstMessage) end =
            gst_bus_timed_pop_filtered(bus, 60 * GST_SECOND, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
        g_assert_cmpint(GST_MESSAGE_TYPE(end), ==, GST_MESSAGE_EOS);
        assert_shows(sink, 3, 3, 1440);
        gst_element_set_state(player, GST_STATE_NULL);
    }
}

static bool typed_as_bt656(const uint8_t *data, gsize size)
{
    g_autoptr(GstCaps) caps = gst_type_find_helper_for_data(NULL, data, size, NULL);

    g_test_message("%s",
                   caps ? gst_structure_get_name(gst_caps_get_structure(caps, 0)) : "no type");
    return caps && gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-bt656");
}

static void test_type_of_streams(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    static const char *const dialects[] = {"packing=8", "packing=10le",
                                           "packing=10be layout=stripped", "packing=8-2301 vbi=raw",
                                           "layout=i-port idle=true"};

    for (size_t i = 0; i < G_N_ELEMENTS(dialects); i++) {
        g_autoptr(TestRun) run =
            test_run("videotestsrc num-buffers=2 ! bt656enc %s ! fakesink name=sink", dialects[i]);
        g_autoptr(GBytes) bytes = test_run_bytes(run);
        const uint8_t *data = g_bytes_get_data(bytes, NULL);
        for (int round = 0, at = 0; round < 4; round++, at = g_rand_int_range(random, 0, 1000000)) {
            g_test_message("%s from %d", dialects[i], at);
            g_assert_true(typed_as_bt656(data + at, 300000));
        }
    }
}

static void test_type_of_other_files(void)
{
    static const char *const makers[] = {
        "audiotestsrc num-buffers=100 wave=silence",
        "audiotestsrc num-buffers=100 freq=440 volume=0.125",
        "audiotestsrc num-buffers=100 freq=1000 volume=0.125",
        "audiotestsrc num-buffers=100 freq=100 volume=0.01",
        "audiotestsrc num-buffers=100 wave=square volume=0.004",
        "audiotestsrc num-buffers=100 wave=white-noise ! audio/x-raw,format=U8",
        "videotestsrc num-buffers=1 ! video/x-raw,format=RGB",
        "videotestsrc num-buffers=1 pattern=checkers-8 ! video/x-raw,format=BGRA",
        "videotestsrc num-buffers=1 pattern=ball background-color=0 ! video/x-raw,format=ARGB",
        "videotestsrc num-buffers=1 ! video/x-raw,format=I422_10LE",
        "videotestsrc num-buffers=1 ! video/x-raw,format=UYVY",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(makers); i++) {
        g_autoptr(TestRun) run = test_run("%s ! fakesink name=sink", makers[i]);
        g_autoptr(GBytes) bytes = test_run_bytes(run);
        g_assert_false(typed_as_bt656(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)));
    }

    /* Red before grey is SAV or EAV, on every row of raw RGB. */
    for (int way = 0; way < 4; way++) {
        g_autofree uint8_t *rgb = g_malloc(240 * 960);
        for (int i = 0; i < 240 * 960; i++) {
            int x = i / 3 % 320;
            bool red = x == 40 || (way % 2 && x == 300);
            rgb[i] = red ? (i % 3 ? 0 : 255) : x > 300 ? 0x9d : way < 2 ? 0x80 : 0xc7;
        }
        g_assert_false(typed_as_bt656(rgb, 240 * 960));
    }

    /* A container keeps its type even when it holds such a stream. */
    g_autoptr(GByteArray) wave = raster_new((Raster){.frames = 1});
    insert(wave, 0, (const uint8_t *)"RIFF\0\0\x10\0WAVEfmt ", 16);
    g_assert_false(typed_as_bt656(wave->data, wave->len));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gst_init(NULL, NULL);
    g_test_add_func("/parse/caps", test_caps);
    g_test_add_func("/parse/ten-bits", test_ten_bits);
    g_test_add_func("/parse/stats", test_stats);
    g_test_add_func("/parse/upstream-times", test_upstream_times);
    g_test_add_func("/parse/second-stream", test_second_stream);
    g_test_add_func("/parse/seeks", test_seeks);
    g_test_add_func("/parse/playbin", test_playbin);
    g_test_add_func("/enc/tables", test_encoder_tables);
    g_test_add_func("/enc/reserved-values", test_reserved_values);
    g_test_add_func("/enc/bottom-field-first", test_bottom_field_first);
    g_test_add_func("/both/round-trips", test_round_trips);
    g_test_add_func("/both/colorimetry", test_colorimetry);
    g_test_add_func("/both/rgb-bus", test_rgb_bus);
    g_test_add_func("/both/bus-without-codes", test_bus_without_codes);
    g_test_add_func("/both/errors", test_errors);
    g_test_add_func("/type/streams", test_type_of_streams);
    g_test_add_func("/type/other-files", test_type_of_other_files);
    return g_test_run();
}
