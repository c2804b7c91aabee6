/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every standard, and signals as they really are: each must give whole, true, straight frames. */
#include <math.h>

#include "decoder/noise.h"
#include "support/measure.h"

typedef struct {
    const char *name;
    TestSignal spec;
    double codes;  /* the most that a bar may be off; 1.5 if 0 */
    double jitter; /* r.m.s. nanoseconds; 2 if 0 */
    bool tape;
} Case;

#define NTSC .standard = CVBS_STANDARD_NTSC
#define TAPE .wow = 0.002, .flutter = 0.0005, .snr = 45
#define CONSOLE(count, kind) .progressive = true, .lines = (count), .vsync = TEST_VSYNC_##kind

/* Picture in place of the last microsecond of the line, as a smeared tape has it. */
static void crowd_sync(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    for (int i = plan->length - 60; plan->row >= 0 && i < plan->length - CVBS_GRID_LEAD - 12; i++)
        line[i] += plan->row / 2 % 2 ? 1 : 0;
}

static void shorten_one_line(CvbsLinePlan *plan, int frame, void *data)
{
    if (plan->number == 20 && frame % 2) {
        plan->duration *= (plan->length - 5.0) / plan->length;
        plan->length -= 5;
    }
}

static void drop_line_pulses(CvbsLinePlan *plan, int frame, void *data)
{
    if (plan->row >= 0 && plan->number % 37 < 3)
        plan->pulse_count = 0;
}

static void drop_first_broad_pulse(CvbsLinePlan *plan, int frame, void *data)
{
    if (plan->number == 1 && frame > 0)
        plan->pulses[0].end = 2.35e-6;
}

static void jump_subcarrier(CvbsLinePlan *plan, int frame, void *data)
{
    if (plan->number % 263 == 90)
        plan->phase += 0.3;
}

// clang-format off
static const Case cases[] = {
    {"standard/pal", .spec = {0}},
    {"standard/pal-m", .spec = {.standard = CVBS_STANDARD_PAL_M}},
    {"standard/pal-n", .spec = {.standard = CVBS_STANDARD_PAL_N}},
    {"standard/pal-60", .spec = {.standard = CVBS_STANDARD_PAL_60}},
    {"standard/ntsc", .spec = {NTSC}},
    {"standard/ntsc-443", .spec = {.standard = CVBS_STANDARD_NTSC_443}},
    {"standard/ntsc-443-50", .spec = {.standard = CVBS_STANDARD_NTSC_443_50}},
    {"standard/ntsc-n", .spec = {.standard = CVBS_STANDARD_NTSC_N}},
    {"standard/secam", .spec = {.standard = CVBS_STANDARD_SECAM}, .codes = 6, .jitter = 12},
    {"standard/mono-625", .spec = {.standard = CVBS_STANDARD_MONO_625}},
    {"standard/mono-525", .spec = {.standard = CVBS_STANDARD_MONO_525}},

    {"rate/10M", .spec = {.rate = 10e6, NTSC}},
    {"rate/13M5", .spec = {.rate = 13.5e6, .format = CVBS_SAMPLE_S8, .snr = 50}, .jitter = 4},
    {"rate/54M", .spec = {.rate = 54e6, .format = CVBS_SAMPLE_U16LE, .inverted = true}},
    {"rate/140M", .spec = {.rate = 140e6, NTSC, .format = CVBS_SAMPLE_S16LE}},
    {"rate/float", .spec = {.rate = 17e6, .format = CVBS_SAMPLE_F32LE, .inverted = true}},

    {"console/262", .spec = {NTSC, CONSOLE(262, SERRATED)}},
    {"console/263", .spec = {NTSC, CONSOLE(263, BLOCK)}},
    {"console/312", .spec = {CONSOLE(312, BLOCK)}},
    {"console/313", .spec = {CONSOLE(313, SERRATED)}},
    {"console/314", .spec = {CONSOLE(314, STANDARD)}},
    {"console/228-cycles", .spec = {NTSC, CONSOLE(262, SERRATED), .line_rate_error = -0.5 / 228}},
    {"console/short-line", .spec = {NTSC, CONSOLE(262, SERRATED), .plan = shorten_one_line}},

    /* Noise in the picture would hide the errors of the time base and the carrier, and clip. */
    {"noise/blanking-20dB", .spec = {.draw = add_blanking_noise, .data = &(double){20}, .gain = 0.7}, .codes = 2, .jitter = 5},
    {"noise/blanking-10dB", .spec = {NTSC, .draw = add_blanking_noise, .data = &(double){10}, .gain = 0.4}, .codes = 9, .jitter = 30},
    {"noise/everywhere-10dB", .spec = {.snr = 10, .gain = 0.4}, .codes = 25, .jitter = 260},
    {"level/faint", .spec = {.gain = 0.01, .offset = 0.6, .format = CVBS_SAMPLE_S16LE}},
    {"level/hum", .spec = {.hum = 0.3, .gain = 0.6}, .codes = 2},
    {"level/ac-coupled", .spec = {NTSC, .coupling = 4e-3, .gain = 0.7}, .codes = 2.5},
    {"level/cable", .spec = {.cable_loss = 10}, .codes = 2},
    {"level/clipped-sync", .spec = {.offset = -0.2}, .codes = 2, .jitter = 40},
    {"level/weak-sync", .spec = {NTSC, .sync_gain = 0.5}, .codes = 3},
    {"level/gain-steps", .spec = {.gain = 0.5, .gain_step = 0.8}},
    {"level/bright-beside-sync", .spec = {.draw = crowd_sync}},
    {"level/weak-chroma", .spec = {NTSC, .chroma_gain = 0.2}, .codes = 2},

    {"timing/fast", .spec = {NTSC, .line_rate_error = 0.067}, .codes = 2},
    {"timing/slow", .spec = {.line_rate_error = -0.067}, .codes = 2},
    {"timing/subcarrier-high", .spec = {NTSC, .subcarrier_error = 800}},
    {"timing/subcarrier-low", .spec = {.subcarrier_error = -800}},
    {"timing/subcarrier-jump", .spec = {NTSC, .plan = jump_subcarrier}},
    {"timing/disc", .spec = {.wow = 0.003, .line_locked = true}, .codes = 1.5, .jitter = 3},
    {"timing/missing-line-pulses", .spec = {.plan = drop_line_pulses}},

    {"tape/pal", .spec = {TAPE, .head_switch = 2e-6}, .codes = 2, .jitter = 6, .tape = true},
    {"tape/ntsc", .spec = {NTSC, TAPE, .head_switch = 16e-6}, .codes = 2, .jitter = 6, .tape = true},
    {"tape/pal-16us", .spec = {TAPE, .head_switch = -16e-6}, .codes = 2, .jitter = 6, .tape = true},
    {"tape/jitter", .spec = {TAPE, .jitter = 20e-9}, .codes = 2, .jitter = 20, .tape = true},
    {"tape/search-short", .spec = {TAPE, .lines = 615}, .codes = 2, .jitter = 6, .tape = true},
    {"tape/search-long", .spec = {NTSC, TAPE, .lines = 539}, .codes = 2, .jitter = 6, .tape = true},

    {"vsync/lost", .spec = {.lost_vsyncs = 0x38}},
    {"vsync/pulse-missing", .spec = {.plan = drop_first_broad_pulse}},

    {"macrovision/pseudo-sync", .spec = {.macrovision = CVBS_MACROVISION_PSEUDO_SYNC}},
    {"macrovision/type-2", .spec = {NTSC, .macrovision = CVBS_MACROVISION_PSEUDO_SYNC | CVBS_MACROVISION_COLOUR_STRIPE}},
    {"macrovision/type-3", .spec = {NTSC, .snr = 40, .macrovision = CVBS_MACROVISION_COLOUR_STRIPE | CVBS_MACROVISION_TYPE_3}, .codes = 2, .jitter = 9},
};
// clang-format on

static double grey_bar_error(const CvbsPicture *picture)
{
    double worst = 0;
    for (int bar = 0; bar < 8; bar++) {
        TestColour seen = test_mean_colour(picture, bar * 90 + 30, 100, 30, 100);
        worst = MAX(worst, 219 * fabs(seen.y - test_bar_colour(bar).y));
        worst = MAX(worst, 224 * hypot(seen.cb, seen.cr));
    }
    return worst;
}

/* Decodes a capture that begins late in frame 0 and ends with frame 2, or progressive frame 4. */
static GPtrArray *decode(const Case *c, TestPattern pattern)
{
    TestSignal spec = c->spec;
    int last = spec.progressive ? 4 : 2;
    const CvbsRaster *raster = cvbs_standards[test_signal_complete(&spec).standard].raster;
    double stretch = spec.lines ? (double)spec.lines / (raster->lines >> spec.progressive) : 1;

    /* Without noise to dither them, 8-bit plateaus are up to half a code off. */
    if (spec.format == CVBS_SAMPLE_U8 && spec.snr == 0)
        spec.format = CVBS_SAMPLE_S16LE;
    spec.pattern = pattern;
    spec.numbered = true;
    spec.start = 0.8 * stretch;
    spec.frames = (last + 0.21) * stretch;
    GPtrArray *frames = test_round_trip(&spec);

    g_assert_cmpuint(frames->len, ==, last);
    for (int i = 0; i < last; i++) {
        const TestFrame *frame = TEST_FRAME(frames, i);
        g_assert_cmpint(frame->frame.interlaced, ==, !spec.progressive);
        g_assert_cmpint(frame->frame.height, ==, raster->height >> spec.progressive);
        if (spec.progressive) {
            g_assert_cmpint(test_picture_number(frame->picture, -1), ==, i + 1);
        } else {
            g_assert_cmpint(test_picture_number(frame->picture, 0), ==, 2 * i + 2);
            g_assert_cmpint(test_picture_number(frame->picture, 1), ==, 2 * i + 3);
        }
    }
    return frames;
}

static void test_colours(const void *data)
{
    const Case *c = data;
    CvbsStandard standard = test_signal_complete(&c->spec).standard;
    bool grey = cvbs_standards[standard].system == CVBS_SYSTEM_MONO;
    g_autoptr(GPtrArray) frames = decode(c, TEST_BARS);

    for (guint i = 0; i < frames->len; i++) {
        const TestFrame *frame = TEST_FRAME(frames, i);
        const CvbsStatus *status = &frame->frame.status;
        g_assert_true(status->locked);
        g_assert_cmpstr(cvbs_standard_name(status->standard), ==, cvbs_standard_name(standard));
        g_assert_cmpint(status->colour, ==, !grey);
        g_assert_cmpint(status->tape, ==, c->tape);
        g_assert_cmpuint(status->macrovision, ==, c->spec.macrovision);
        g_assert_cmpfloat(grey ? grey_bar_error(frame->picture) : test_bar_error(frame->picture),
                          <=, c->codes ? c->codes : 1.5);
        /* A field cut short by a fast search has lost the end of its picture. */
        if (c->spec.progressive || c->spec.lines == 0)
            g_assert_false(frame->frame.damaged);
    }
}

static void test_edges(const void *data)
{
    const Case *c = data;
    g_autoptr(GPtrArray) frames = decode(c, TEST_BOX);

    for (guint i = 0; i < frames->len; i++) {
        for (int side = 0; side < 2; side++) {
            TestEdge edge = test_box_edge(TEST_FRAME(frames, i)->picture,
                                          side ? TEST_BOX_RIGHT : TEST_BOX_LEFT);
            g_assert_cmpfloat(edge.jitter, <=, c->jitter ? c->jitter : 2);
            g_assert_cmpfloat(fabs(edge.offset), <=, 20 + c->jitter / 2);
        }
    }
}

/* At these rates PAL's subcarrier folds over onto PAL-N's, or leaks into its band. */
static void test_too_slow_for_colour(void)
{
    for (int rate = 8000000; rate <= 9000000; rate += 1000000) {
        g_autoptr(GPtrArray) frames = test_round_trip(
            &(TestSignal){.rate = rate, .pattern = TEST_BARS, .frames = 3, .snr = 45});

        g_assert_cmpuint(frames->len, >=, 2);
        for (guint i = 0; i < frames->len; i++)
            g_assert_false(TEST_FRAME(frames, i)->frame.status.colour);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *colours = g_strdup_printf("/signals/%s/colours", cases[i].name);
        g_autofree char *edges = g_strdup_printf("/signals/%s/edges", cases[i].name);
        g_test_add_data_func(colours, &cases[i], test_colours);
        g_test_add_data_func(edges, &cases[i], test_edges);
    }
    g_test_add_func("/signals/rate/too-slow-for-colour", test_too_slow_for_colour);
    return g_test_run();
}
