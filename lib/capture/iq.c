/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What only recordings of I/Q have: SDRangel's header, and the names that SDR programs give. */
#include <string.h>

#include "capture/container.h"
#include "capture/sidecar.h"

/* SDRangel's header: rate, frequency, time, bits of a sample, filler, and a CRC of those. */
enum {
    SDRIQ_FREQUENCY_AT = 4,
    SDRIQ_BITS_AT = 20,
    SDRIQ_CRC_AT = 28,
    SDRIQ_HEADER = 32,
};

/* That of IEEE 802.3. */
static uint32_t crc32(const uint8_t *data, size_t size)
{
    uint32_t crc = UINT32_MAX;

    for (size_t bit = 0; bit < 8 * size; bit++)
        crc = crc >> 1 ^ ((crc ^ data[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
    return ~crc;
}

bool cvbs_open_sdriq(CvbsContainer *container, const uint8_t *head, size_t size, GError **error)
{
    uint64_t bits = size >= SDRIQ_HEADER ? cvbs_read_le(head + SDRIQ_BITS_AT, 4) : 0;

    if ((bits != 16 && bits != 24) ||
        crc32(head, SDRIQ_CRC_AT) != cvbs_read_le(head + SDRIQ_CRC_AT, 4)) {
        if (container->hints.packing || !cvbs_has_suffix(container->path, ".sdriq"))
            return true;
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                    "The header of the .sdriq file is damaged, or older than its checksum. Give "
                    "cvbsdemod its `rate`, and a `format` of cs16.");
        return false;
    }
    if (!container->hints.rate)
        container->hints.rate = cvbs_read_le(head, 4);
    container->frequency = cvbs_read_le(head + SDRIQ_FREQUENCY_AT, 8);
    container->holds_iq = true;
    return cvbs_container_declare(
        container, "sdriq",
        cvbs_container_slice(container, (CvbsExtent){SDRIQ_HEADER, CVBS_UNKNOWN_SIZE}),
        bits == 16 ? CVBS_PACKING_S16LE : CVBS_PACKING_S32LE, 2, error);
}

static CvbsPacking packing_from_name(const char *name)
{
    static const char *const endings[][5] = {
        [CVBS_PACKING_S8] = {".cs8", ".sc8", ".c8"},
        [CVBS_PACKING_U8] = {".cu8", ".uc8"},
        [CVBS_PACKING_S16LE] = {".cs16", ".sc16", ".c16"},
        [CVBS_PACKING_U16LE] = {".cu16"},
        [CVBS_PACKING_F32LE] = {".cf32", ".fc32", ".cfile", "_fc.raw"},
    };

    for (guint packing = 0; packing < G_N_ELEMENTS(endings); packing++)
        for (const char *const *ending = endings[packing]; *ending; ending++)
            if (cvbs_has_suffix(name, *ending))
                return packing;
    return CVBS_PACKING_AUTO;
}

/* The number in the first group of `pattern`, times any prefix in the second; or 0. */
static double quantity(const char *name, const char *pattern)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(regex, name, 0, &match))
        return 0;
    g_autofree char *number = g_match_info_fetch(match, 1);
    g_autofree char *prefix = g_match_info_fetch(match, 2);
    int letter = prefix ? g_ascii_tolower(*prefix) : 0;
    return g_ascii_strtod(number, NULL) * (letter == 'k'   ? 1e3
                                           : letter == 'm' ? 1e6
                                           : letter == 'g' ? 1e9
                                                           : 1);
}

#define GQRX "gqrx_\\d{8}_\\d{6}_"
#define WITH_UNIT(unit) "(?<![\\d.,])(\\d+(?:\\.\\d+)?)([kMG]?)" unit "(?![a-z])"

/* gqrx writes gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw. SDR++ and SDR# write the frequency with its
 * unit, as in baseband_591250000Hz_TIME_DATE.wav, and others the rate too. */
static void read_name(CvbsContainer *container)
{
    g_autofree char *name = g_path_get_basename(container->path);
    CvbsHints *hints = &container->hints;
    double rate = quantity(name, GQRX "\\d+_(\\d+)_");
    double frequency = quantity(name, GQRX "(\\d+)_");

    if (!hints->packing)
        hints->packing = packing_from_name(name);
    if (!hints->rate && !hints->header_rate)
        hints->rate = rate ? rate : quantity(name, WITH_UNIT("sps"));
    if (!container->frequency)
        container->frequency = frequency ? frequency : quantity(name, WITH_UNIT("Hz"));
}

bool cvbs_container_settle_iq(CvbsContainer *container, CvbsPacking stated, GError **error)
{
    CvbsHints *hints = &container->hints;

    if (hints->channels && hints->channels != 2) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "I/Q is two channels, and the recording has %d. Use cvbsparse for real "
                    "samples, or extract the pair to be demodulated.",
                    hints->channels);
        return false;
    }
    hints->channels = 2;
    if (stated && !container->decoded)
        hints->packing = stated;
    if (container->path)
        read_name(container);
    /* FLAC's header has no room for millions. */
    if (!hints->rate)
        hints->rate =
            hints->header_rate * (container->decoded && hints->header_rate < 1e6 ? 1000 : 1);
    return true;
}
