/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes, in the current folder, the captures that the manual's pipelines read. */
#include "support/files.h"
#include "support/generator.h"
#include "vbi/codes.h"
#include "vbi/content.h"
#include "vbi/modulator.h"

#define FRAMES 8
#define PACKET 42

/* Rows 0 to 2 of page 100; row 3 is the header of page 1FF, which ends it. */
static void teletext_packet(int row, uint8_t packet[PACKET])
{
    static const char text[] = "GST-CVBS  TEST PAGE ";
    bool header = row % 3 == 0;
    int address = 1 | (header ? 0 : row) << 3;

    for (int i = 0; i < PACKET; i++)
        packet[i] = cvbs_vbi_with_parity(text[(i + 10) % (sizeof text - 1)]);
    for (int i = 2; header && i < 10; i++)
        packet[i] = cvbs_vbi_hamming_8_4(row == 3 && i < 4 ? 15 : 0);
    packet[0] = cvbs_vbi_hamming_8_4(address & 15);
    packet[1] = cvbs_vbi_hamming_8_4(address >> 4);
}

static void put(CvbsVbiRecord record, const CvbsLinePlan *plan, float *line)
{
    if (record.line == plan->number)
        cvbs_vbi_modulate(&record, CVBS_GRID_RATE, 0, line, plan->length);
}

static void draw_625(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    static const uint8_t vps[13] = {[8] = 0xc3, [9] = 0x54, [10] = 0x03, [11] = 0x41, [12] = 0xff};
    const CvbsRaster *raster = &cvbs_raster_625;
    uint8_t packet[PACKET];

    if (plan->number >= 7 && plan->number <= 10) {
        teletext_packet(plan->number - 7, packet);
        put(cvbs_vbi_record(CVBS_VBI_TELETEXT_625, plan->number, packet), plan, line);
    }
    put(cvbs_vbi_record(CVBS_VBI_VPS, 16, vps), plan, line);
    put(cvbs_vbi_write_time_code(raster, 19, &(CvbsVbiTimeCode){.hours = 10, .frames = frame}),
        plan, line);
    put(cvbs_vbi_write_aspect(raster, 23, 8, false), plan, line);
}

/* A pop-on caption of CEA-608: load, "Hi", show, and so on. */
static void draw_525(const CvbsLinePlan *plan, float *line, int frame, void *data)
{
    static const uint8_t pairs[][2] = {{0x94, 0x20}, {0xc8, 0xe9}, {0x94, 0x2f}, {0x80, 0x80}};

    put(cvbs_vbi_record(CVBS_VBI_CAPTION_525, 21, pairs[frame % 4]), plan, line);
    put(cvbs_vbi_write_time_code(&cvbs_raster_525, 14,
                                 &(CvbsVbiTimeCode){.hours = 1, .frames = frame}),
        plan, line);
}

static const struct {
    const char *name;
    TestSignal spec;
    const char *channels[2]; /* files for those that are wanted alone too */
} files[] = {
    {.name = "capture.u8", .spec = {.draw = draw_625}},
    {.name = "capture.u16", .spec = {.draw = draw_625, .format = CVBS_SAMPLE_U16LE}},
    {.name = "capture.s16", .spec = {.draw = draw_625, .format = CVBS_SAMPLE_S16LE}},
    {.name = "capture.f32", .spec = {.draw = draw_625, .format = CVBS_SAMPLE_F32LE}},
    {.name = "card.u8", .spec = {.pattern = TEST_CARD}},
    {.name = "ntsc.u8", .spec = {.draw = draw_525, .standard = CVBS_STANDARD_NTSC}},
    {.name = "console.u8",
     .spec = {.standard = CVBS_STANDARD_NTSC_J, .progressive = true, .vsync = TEST_VSYNC_SERRATED}},
    {.name = "tape.u8", .spec = {.wow = 0.001, .flutter = 0.0003, .head_switch = 4e-6, .snr = 38}},
    {"yc.u8", {.wiring = TEST_WIRING_YC}, {"y.u8", "c.u8"}},
    {.name = "ypbpr.u8", .spec = {.wiring = TEST_WIRING_YPBPR}},
    {.name = "rgb.u8", .spec = {.wiring = TEST_WIRING_RGB}},
    {.name = "rgbs.u8", .spec = {.wiring = TEST_WIRING_RGBS}},
    {.name = "scart.u8", .spec = {.wiring = TEST_WIRING_SCART}},
};

/* An argument names the only one that is wanted. */
int main(int argc, char **argv)
{
    uint8_t packets[4][PACKET];

    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        if (argc > 1 && !g_str_equal(argv[1], files[i].name))
            continue;
        TestSignal spec = files[i].spec;
        spec.frames = FRAMES;
        GBytes *samples = test_signal_generate(&spec);
        for (int channel = 0; channel < (int)G_N_ELEMENTS(files[i].channels); channel++)
            if (files[i].channels[channel])
                test_write_file(files[i].channels[channel],
                                test_signal_channel(&spec, samples, channel));
        test_write_file(files[i].name, samples);
    }
    for (int row = 0; row < 4; row++)
        teletext_packet(row, packets[row]);
    test_write_file("pages.t42", g_bytes_new(packets, sizeof packets));
    return 0;
}
