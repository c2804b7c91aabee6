/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/sources.h"

#include <math.h>

#include "core/sync_limits.h"
#include "support/machines.h"

#define NTSC .standard = CVBS_STANDARD_NTSC
#define PAL_288P(kind) .progressive = true, .vsync = TEST_VSYNC_##kind
#define NTSC_240P(kind) .standard = CVBS_STANDARD_NTSC_J, PAL_288P(kind)
#define TAPE .wow = 0.002, .flutter = 0.0005

// clang-format off
static const TestSource sources[] = {
    {"broadcast", "pal", {0}},
    {"broadcast", "ntsc", {NTSC}},
    {"broadcast", "secam", {.standard = CVBS_STANDARD_SECAM}},

    {"line", "narrow-sync", {NTSC_240P(SERRATED), .sync_width = CVBS_NARROWEST_SYNC * 1e-6}},
    {"line", "narrow-sync-interlaced", {.sync_width = CVBS_NARROWEST_SYNC * 1e-6}},
    {"line", "wide-sync", {PAL_288P(BLOCK), .sync_width = CVBS_WIDEST_SYNC * 1e-6}},
    {"line", "wide-sync-interlaced", {NTSC, .sync_width = CVBS_WIDEST_SYNC * 1e-6}},
    {"line", "fast", {NTSC_240P(SERRATED), .line_rate_error = 0.02}},
    {"line", "slow", {PAL_288P(SERRATED), .line_rate_error = -0.02}},
    {"line", "early-burst", {NTSC_240P(BLOCK), .sync_width = 3e-6, .burst_start = 3.1e-6}},
    {"line", "late-burst", {PAL_288P(BLOCK), .burst_start = 7.2e-6}},
    {"line", "no-burst", {NTSC_240P(SERRATED), .no_burst = true}},
    {"line", "no-back-porch", {.standard = CVBS_STANDARD_MONO_525, PAL_288P(BLOCK), .back_porch = 1}},
    {"line", "no-front-porch", {PAL_288P(SERRATED), .front_porch = 1}},

    {"field", "short-sync", {NTSC_240P(BLOCK), .vsync_lines = CVBS_SHORTEST_FIELD_SYNC}},
    {"field", "short-serrated-sync", {PAL_288P(SERRATED), .vsync_lines = CVBS_SHORTEST_FIELD_SYNC}},
    {"field", "long-sync", {PAL_288P(BLOCK), .vsync_lines = CVBS_LONGEST_FIELD_SYNC}},
    {"field", "long-inverted-sync", {PAL_288P(INVERTED), .vsync_lines = CVBS_LONGEST_FIELD_SYNC}},
    {"field", "equalised-block", {NTSC, .vsync = TEST_VSYNC_BLOCK, .equalising = true}},
    {"field", "no-equalising", {.vsync = TEST_VSYNC_BROAD, .vsync_lines = 2.5}},
    {"field", "shortest", {NTSC_240P(SERRATED), .lines = CVBS_SHORTEST_FIELD}},
    {"field", "270-lines", {NTSC_240P(BLOCK), .lines = 270, .vsync_lines = 2.5}},
    {"field", "longest", {PAL_288P(SERRATED), .lines = CVBS_LONGEST_FIELD}},
    {"field", "uneven", {NTSC_240P(INVERTED), .lines = 257, .extra_lines = {0, 2, 0, 2}}},
    {"field", "wandering", {PAL_288P(BLOCK), .extra_lines = {0, 9, -7, 1}}},
    {"field", "short-last-line", {NTSC_240P(SERRATED), .last_line_extra = -20e-6}},
    {"field", "long-last-line", {PAL_288P(BLOCK), .last_line_extra = 12e-6}},

    {"tape", "search-forward", {TAPE, .lines = 601, .head_switch = 3e-6}},
    {"tape", "search-back", {NTSC, TAPE, .lines = 545, .extra_lines = {0, 1, -1, 2}}},
};
// clang-format on

static TestSource source_at(int index)
{
    if (index < (int)G_N_ELEMENTS(sources))
        return sources[index];

    const TestMachine *machine = &test_machines[index - G_N_ELEMENTS(sources)];
    return (TestSource){"machine", machine->name, test_machine_signal(machine)};
}

void test_add_sources(const char *prefix, GTestDataFunc test)
{
    for (int i = 0; i < (int)G_N_ELEMENTS(sources) + test_machine_count; i++) {
        TestSource source = source_at(i);
        g_autofree char *path = g_strjoin("/", prefix, source.group, source.name, NULL);
        g_test_add_data_func_full(path, g_memdup2(&source, sizeof source), test, g_free);
    }
}

static bool one_in(GRand *random, int count)
{
    return g_rand_int_range(random, 0, count) == 0;
}

static void choose_line(TestSignal *spec, GRand *random)
{
    bool grey = cvbs_standards[spec->standard].system == CVBS_SYSTEM_MONO;

    spec->line_rate_error = g_rand_double_range(random, -0.02, 0.02);
    spec->sync_width = g_rand_double_range(random, CVBS_NARROWEST_SYNC, CVBS_WIDEST_SYNC) * 1e-6;
    spec->burst_width = g_rand_double_range(random, 2e-6, 3e-6);
    spec->burst_start = g_rand_double_range(random, spec->sync_width, 10.2e-6 - spec->burst_width);
    spec->back_porch = grey && one_in(random, 2);
    spec->front_porch = one_in(random, 6);
}

/* Lengths keep clear of the middle between the rasters, so that the picture's height is known. */
static void choose_field(TestSignal *spec, GRand *random)
{
    const int change = 4;
    bool tall = cvbs_standards[spec->standard].raster->lines == 625;
    int lines = g_rand_int_range(random, (tall ? 295 : CVBS_SHORTEST_FIELD) + change,
                                 (tall ? CVBS_LONGEST_FIELD : 280) - change);

    spec->progressive = !one_in(random, 4);
    spec->lines = spec->progressive ? lines : 2 * lines + 1;
    spec->vsync = g_rand_int_range(random, TEST_VSYNC_STANDARD, TEST_VSYNC_BROAD + 1);
    spec->vsync_lines = g_rand_int_range(random, CVBS_SHORTEST_FIELD_SYNC,
                                         one_in(random, 3) ? CVBS_LONGEST_FIELD_SYNC + 1 : 5);
    spec->equalising = one_in(random, 3);
    for (int i = one_in(random, 3) ? 0 : TEST_FIELD_CYCLE; i < TEST_FIELD_CYCLE; i++)
        spec->extra_lines[i] = g_rand_int_range(random, -change, change + 1);
    if (spec->progressive && one_in(random, 4))
        spec->last_line_extra = g_rand_double_range(random, -12e-6, 12e-6);
}

TestSignal test_random_source(unsigned seed)
{
    static const CvbsStandard standards[] = {
        CVBS_STANDARD_PAL,    CVBS_STANDARD_PAL,      CVBS_STANDARD_NTSC_J,   CVBS_STANDARD_NTSC_J,
        CVBS_STANDARD_PAL_60, CVBS_STANDARD_MONO_625, CVBS_STANDARD_MONO_525,
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    TestSignal spec = {
        .standard = standards[g_rand_int_range(random, 0, G_N_ELEMENTS(standards))],
        .seed = seed,
    };

    choose_line(&spec, random);
    choose_field(&spec, random);
    return spec;
}

void test_add_random_dropouts(TestSignal *spec, int count, int first, int last)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(~spec->seed);
    int broad_line = cvbs_standards[test_signal_complete(spec).standard].raster->broad_line;

    g_assert_cmpint(count, <=, TEST_MAX_DROPOUTS);
    for (int i = 0; i < count; i++) {
        TestDropout *dropout = &spec->dropouts[i];
        int aim = g_rand_int_range(random, 0, 3);

        dropout->frame = g_rand_int_range(random, first, last + 1);
        dropout->start =
            g_rand_double_range(random, 2, test_signal_frame_lines(spec, dropout->frame));
        if (aim == 1)
            dropout->start = floor(dropout->start) + g_rand_double_range(random, -0.03, 0.12);
        if (aim == 2)
            dropout->start = g_rand_double_range(random, 1, broad_line + 4);
        dropout->length = 2 * pow(100, -g_rand_double(random));
        dropout->level = g_rand_double_range(random, -0.5, 1.2);
        dropout->noise = one_in(random, 2) ? 0.5 : 0;
    }
}

char *test_source_describe(const TestSignal *spec)
{
    static const char *const kinds[] = {"standard", "serrated", "block", "inverted", "broad"};
    TestSignal all = test_signal_complete(spec);
    GString *text = g_string_new(NULL);

    g_string_printf(text, "seed %u: %s, %s, lines", all.seed, cvbs_standard_name(all.standard),
                    all.progressive ? "progressive" : "interlaced");
    for (int frame = 0; frame < TEST_FIELD_CYCLE; frame++)
        g_string_append_printf(text, " %d", test_signal_frame_lines(&all, frame));
    g_string_append_printf(text,
                           ", line rate %+.2f %%, sync %.2f us, burst %.2f+%.2f us, porches %g %g, "
                           "%s field sync of %g%s, last line %+.1f us",
                           100 * all.line_rate_error, all.sync_width * 1e6, all.burst_start * 1e6,
                           all.burst_width * 1e6, all.front_porch, all.back_porch, kinds[all.vsync],
                           all.vsync_lines, all.equalising ? " equalised" : "",
                           all.last_line_extra * 1e6);
    for (const TestDropout *d = all.dropouts; d < all.dropouts + TEST_MAX_DROPOUTS; d++)
        if (d->length > 0)
            g_string_append_printf(text, "; dropout in frame %d at %.2f+%.2f, level %.2f+-%g",
                                   d->frame, d->start, d->length, d->level, d->noise);
    return g_string_free(text, FALSE);
}
