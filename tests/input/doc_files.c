/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes the files that the pipelines in docs/formats.md read. */
#include "input/writers.h"
#include "support/files.h"

int main(void)
{
    TbcSpec tbc = {.system = CVBS_STANDARD_NTSC};
    g_autoptr(GBytes) locked =
        make_words((TestSignal){tbc.system, .rate = tbc_rate(tbc), .frames = 2.001});
    g_autoptr(GBytes) words = make_words((TestSignal){.rate = 40e6, .frames = 1.3, .start = 0.8});
    g_autoptr(GBytes) pair = make_words(
        (TestSignal){.rate = 40e6, .frames = 1.3, .start = 0.8, .wiring = TEST_WIRING_YC});
    g_autoptr(GBytes) slow = make_words((TestSignal){.rate = 5e6, .frames = 1.3, .start = 0.8});

    test_write_file("capture.lds", write_packed(words, CVBS_PACKING_LDS));
    test_write_file("capture.r30", write_packed(words, CVBS_PACKING_R30));
    test_write_file("misrc.raw", write_packed(pair, CVBS_PACKING_MISRC32));
    test_write_file("hsdaoh.raw", write_packed(words, CVBS_PACKING_U12LE));
    test_write_file("video.sigmf-data", g_bytes_ref(words));
    test_write_file("video.sigmf-meta",
                    write_sigmf_meta("ri16_le", "\"core:sample_rate\": 40e6,", ""));
    g_autofree char *shape = g_strdup_printf("%zu,", g_bytes_get_size(slow) / 2);
    test_write_file("scope.npy", write_npy(slow, "<i2", shape, false));
    test_write_file("scope.csv", write_csv(slow, 5e6, CSV_RIGOL));
    test_write_file("disc.tbc", write_tbc(locked, tbc));
    test_write_file("disc.tbc.json", write_tbc_json(4, tbc));
    test_write_file("capture.composite", write_packed(locked, CVBS_PACKING_U10LE));
    return 0;
}
