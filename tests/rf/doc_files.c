/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes the files that the pipelines in docs/rf.md read. */
#include "input/writers.h"
#include "support/files.h"
#include "support/recorder.h"

static GBytes *record(CvbsMedium medium, double rate)
{
    return test_record(
        &(TestRecording){medium,
                         {CVBS_STANDARD_NTSC, CVBS_SAMPLE_S16LE, rate, .frames = 1.3, .start = 0.8},
                         .tones = {1000, 2500}});
}

int main(void)
{
    g_autoptr(GBytes) tape = record(CVBS_MEDIUM_VHS, 20e6),
                      disc = record(CVBS_MEDIUM_LASERDISC, 40e6);

    test_write_file("vhs.flac", write_flac(tape, (FlacSpec){20000, 1, 8, .block = 4096}));
    test_write_file("vhs.u8", write_packed(tape, CVBS_PACKING_U8));
    test_write_file("side1.lds", write_packed(disc, CVBS_PACKING_LDS));
    return 0;
}
