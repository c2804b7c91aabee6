/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vbi/content.h"

#include "vbi/codes.h"

/* SMPTE 12M: a digit in the low half of each byte, with flags above the tens. */
static int read_digits(const uint8_t *bytes, int tens_mask)
{
    return (bytes[0] & 15) > 9 ? G_MAXINT : (bytes[0] & 15) + 10 * (bytes[1] & tens_mask);
}

bool cvbs_vbi_read_time_code(const CvbsVbiRecord *vitc, CvbsVbiTimeCode *time)
{
    bool is_525 = vitc->service == CVBS_VBI_VITC_525;

    *time = (CvbsVbiTimeCode){
        .frames = read_digits(vitc->bytes, 3),
        .seconds = read_digits(vitc->bytes + 2, 7),
        .minutes = read_digits(vitc->bytes + 4, 7),
        .hours = read_digits(vitc->bytes + 6, 3),
        .drop_frame = is_525 && vitc->bytes[1] & 4,
    };
    for (int i = 0; i < 8; i++)
        time->user_bits |= (uint32_t)(vitc->bytes[i] >> 4) << 4 * i;
    return time->frames < (is_525 ? 30 : 25) && time->seconds < 60 && time->minutes < 60 &&
           time->hours < 24;
}

CvbsVbiRecord cvbs_vbi_write_time_code(const CvbsRaster *raster, int line,
                                       const CvbsVbiTimeCode *time)
{
    bool is_525 = raster->lines == 525;
    CvbsVbiRecord vitc =
        cvbs_vbi_record(is_525 ? CVBS_VBI_VITC_525 : CVBS_VBI_VITC_625, line, NULL);
    const int numbers[] = {time->frames, time->seconds, time->minutes, time->hours};

    for (int i = 0; i < 8; i++) {
        int digit = i % 2 ? numbers[i / 2] / 10 : numbers[i / 2] % 10;
        vitc.bytes[i] = (digit & 15) | (time->user_bits >> 4 * i & 15) << 4;
    }
    vitc.bytes[1] |= (is_525 && time->drop_frame) << 2;
    vitc.bytes[is_525 ? 3 : 7] |= vitc.field << 3;
    vitc.bytes[8] = cvbs_vbi_crc_8(vitc.bytes);
    return vitc;
}

/* By the first three bits of ETSI EN 300 294. */
static const CvbsVbiAspect aspects_625[] = {
    {"4:3", false, 8},
    {"14:9-letterbox", false, 11},
    {"14:9-letterbox-top", false, 3},
    {"16:9-letterbox", false, 10},
    {"16:9-letterbox-top", false, 2},
    {"wider-letterbox", false, 4},
    {"4:3-protect-14:9", false, 13},
    {"16:9", true, 8},
};

/* The same, by the first two bits of IEC 61880, whose fourth value is not defined. */
static const int aspects_525[] = {0, 7, 3, 0};

const CvbsVbiAspect *cvbs_vbi_read_aspect(const CvbsVbiRecord *wss)
{
    int bits = wss->bytes[0];

    return &aspects_625[wss->service == CVBS_VBI_WSS_525 ? aspects_525[bits & 3] : bits & 7];
}

CvbsVbiRecord cvbs_vbi_write_aspect(const CvbsRaster *raster, int line, int afd, bool anamorphic)
{
    /* 16:9 with a protected centre is a 16:9 letterbox all the same. */
    int plain_afd = afd >= 14 ? 10 : afd;
    unsigned bits = anamorphic ? 7 : 0;

    for (unsigned i = 0; !anamorphic && i < 7; i++) {
        if (aspects_625[i].afd == plain_afd)
            bits = i;
    }
    if (raster->lines == 625) {
        bits |= !__builtin_parity(bits) << 3;
        return cvbs_vbi_record(CVBS_VBI_WSS_625, line, (uint8_t[]){bits, 0});
    }
    /* Word 1 all ones says that word 2 holds no copy control. */
    bits = (anamorphic ? 1 : plain_afd == 10 ? 2 : 0) | 0xf << 2;
    bits |= cvbs_vbi_crc_6(bits) << 14;
    return cvbs_vbi_record(CVBS_VBI_WSS_525, line, (uint8_t[]){bits, bits >> 8, bits >> 16});
}

/* `count` bits from `first` on, where the first bit of a byte is its highest. */
static int field(const uint8_t *bytes, int first, int count)
{
    int value = 0;

    for (int bit = first; bit < first + count; bit++)
        value = value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

/* VPS and PDC share this run of 40 bits, which holds all of the CNI but its first four bits. */
static CvbsVbiLabel read_label(const uint8_t *bytes, int first)
{
    return (CvbsVbiLabel){
        .network = field(bytes, first + 22, 4) << 8 | field(bytes, first, 2) << 6 |
                   field(bytes, first + 26, 6),
        .day = field(bytes, first + 2, 5),
        .month = field(bytes, first + 7, 4),
        .hour = field(bytes, first + 11, 5),
        .minute = field(bytes, first + 16, 6),
        .type = field(bytes, first + 32, 8),
    };
}

CvbsVbiLabel cvbs_vbi_read_vps(const CvbsVbiRecord *vps)
{
    CvbsVbiLabel label = read_label(vps->bytes, 64);

    label.audio = field(vps->bytes, 16, 2);
    return label;
}

/* Decimal digits, each sent as one more than itself; -1 if they are none. */
static int read_decimal(const uint8_t *bytes, int first, int digits)
{
    int value = 0;

    for (int i = first; i < first + digits; i++) {
        int digit = field(bytes, 4 * i, 4) - 1;
        if (digit < 0 || digit > 9)
            return -1;
        value = 10 * value + digit;
    }
    return value;
}

static void read_format_1(const uint8_t *bytes, CvbsVbiServiceData *data)
{
    const int unix_epoch = 40587; /* as a modified Julian date */
    int date = read_decimal(bytes + 12, 1, 5), clock = read_decimal(bytes + 15, 0, 6);
    int hours = clock / 10000, minutes = clock / 100 % 100, seconds = clock % 100;
    bool valid = date >= unix_epoch && clock >= 0 && hours < 24 && minutes < 60 && seconds <= 60;

    data->network = cvbs_vbi_reverse(bytes[9]) << 8 | cvbs_vbi_reverse(bytes[10]);
    data->utc_offset = (bytes[11] >> 1 & 31) * (bytes[11] & 0x40 ? -30 : 30);
    data->time =
        valid ? ((int64_t)(date - unix_epoch) * 24 + hours) * 3600 + minutes * 60 + seconds : -1;
}

static void read_format_2(const int *nibbles, CvbsVbiServiceData *data)
{
    uint8_t bytes[7] = {0};

    for (int i = 0; i < 13; i++)
        bytes[i / 2] |= cvbs_vbi_reverse(nibbles[9 + i]) >> i % 2 * 4;
    data->channel = field(bytes, 0, 2);
    data->label = read_label(bytes, 12);
    data->label.audio = field(bytes, 4, 2);
    data->label.network |= field(bytes, 8, 4) << 12;
}

bool cvbs_vbi_read_service_data(const CvbsVbiRecord *packet, CvbsVbiServiceData *data)
{
    const uint8_t *bytes = packet->bytes;
    int nibbles[22];

    if (packet->service != CVBS_VBI_TELETEXT_625 || cvbs_vbi_nibble(bytes[0]) != 0 ||
        cvbs_vbi_nibble(bytes[1]) != 15)
        return false;
    for (int i = 2; i < 22; i++) {
        nibbles[i] = cvbs_vbi_nibble(bytes[i]);
        if (nibbles[i] < 0 && (i < 9 || nibbles[2] >= 2))
            return false;
    }
    if (nibbles[2] > 3)
        return false;

    int magazine = nibbles[6] >> 3 | (nibbles[8] >> 2) << 1;
    *data = (CvbsVbiServiceData){
        .format = 1 + nibbles[2] / 2,
        .initial_page = (magazine ? magazine : 8) << 8 | nibbles[4] << 4 | nibbles[3],
    };
    for (int i = 0; i < 20; i++)
        data->status[i] = g_ascii_isprint(bytes[22 + i] & 0x7f) ? bytes[22 + i] & 0x7f : ' ';
    g_strstrip(data->status);
    if (data->format == 1)
        read_format_1(bytes, data);
    else
        read_format_2(nibbles, data);
    return true;
}
