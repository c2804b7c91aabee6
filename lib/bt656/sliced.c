/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/sliced.h"

#include <string.h>

#include "bt656/format.h"
#include "vbi/codes.h"
#include "vbi/content.h"

enum {
    ID_SIZE = 2, /* IDI1 and IDI2 */
    MOST_DWORDS = 11,
    FILL = 0xa0,
    WSS_ONE = 0x38, /* the six symbols of a bit, as Linux reads them from the SAA7115 */
    WSS_ZERO = 0x07,
};

/* Six bits, their even parity, and its inverse. */
static uint8_t with_even_parity(int bits)
{
    return (bits & 0x3f) | (__builtin_parity(bits & 0x3f) ? 0x40 : 0x80);
}

/* Whether SDID, DC, IDI1 and IDI2 are sound. */
static bool is_header(const uint8_t *header)
{
    int dwords = header[1] & 0x3f;

    return header[0] == with_even_parity(header[0]) && header[1] == with_even_parity(dwords) &&
           dwords >= 1 && dwords <= MOST_DWORDS && __builtin_parity(header[2]) &&
           __builtin_parity(header[3]);
}

static int dwords_for(int size)
{
    return (ID_SIZE + size + 3) / 4;
}

static void write_header(const CvbsVbiRecord *record, int dwords, uint8_t *header)
{
    int line = cvbs_vbi_line_in_field(cvbs_vbi_services[record->service].raster, record->line);

    header[0] = with_even_parity(0);
    header[1] = with_even_parity(dwords);
    header[2] = cvbs_vbi_with_parity(record->field << 6 | line >> 3);
    header[3] = cvbs_vbi_with_parity((line & 7) << 4 | record->service);
}

/* An empty record for the header's line and service. False if there can be none. */
static bool start_record(const uint8_t *header, CvbsVbiRecord *record)
{
    CvbsVbiService service = header[3] & 15;
    const CvbsRaster *raster = cvbs_vbi_services[service].raster;
    int line = (header[2] & 0x3f) << 3 | (header[3] >> 4 & 7);

    if (!raster)
        return false;
    line += header[2] & 0x40 ? cvbs_vbi_field_offset(raster) : 0;
    if (line < 1 || line > raster->lines)
        return false;
    *record = cvbs_vbi_record(service, line, NULL);
    return true;
}

/* The chips leave VPS in its bi-phase code and VITC with its sync bits: they deliver the symbols
 * from the first data bit on, the earliest lowest. */
static bool comes_as_symbols(const CvbsVbiServiceInfo *info)
{
    return info->byte_lead || info == &cvbs_vbi_services[CVBS_VBI_VPS];
}

static void write_payload(const CvbsVbiRecord *record, uint8_t *payload)
{
    const CvbsVbiServiceInfo *info = &cvbs_vbi_services[record->service];

    memset(payload, 0, info->chip_size);
    if (record->service == CVBS_VBI_WSS_625) {
        for (int bit = 0; bit < info->bits; bit++)
            payload[bit] = record->bytes[bit / 8] >> bit % 8 & 1 ? WSS_ONE : WSS_ZERO;
    } else if (comes_as_symbols(info)) {
        uint8_t symbols[CVBS_VBI_MAX_SYMBOLS];
        int first = cvbs_vbi_bit_position(info, 0), end = cvbs_vbi_symbols(record, symbols);
        for (int i = 0; i < end - first; i++)
            payload[i / 8] |= symbols[first + i] << i % 8;
    } else {
        memcpy(payload, record->bytes, cvbs_vbi_size(record->service));
    }
}

/* False if the symbols break their code. */
static bool read_payload(const uint8_t *payload, CvbsVbiRecord *record)
{
    const CvbsVbiServiceInfo *info = &cvbs_vbi_services[record->service];
    uint8_t again[CVBS_VBI_MAX_BYTES];
    bool sound = true;

    memset(record->bytes, 0, sizeof record->bytes);
    if (record->service == CVBS_VBI_WSS_625) {
        for (int bit = 0; bit < info->bits; bit++) {
            bool one = __builtin_popcount(payload[bit] & WSS_ONE) > 1;
            sound &= one != (__builtin_popcount(payload[bit] & WSS_ZERO) > 1);
            record->bytes[bit / 8] |= one << bit % 8;
        }
    } else if (comes_as_symbols(info)) {
        for (int bit = 0; bit < info->bits; bit++) {
            int at = cvbs_vbi_bit_position(info, bit) - cvbs_vbi_bit_position(info, 0);
            if (payload[at / 8] >> at % 8 & 1)
                record->bytes[bit / 8] |= cvbs_vbi_bit_mask(info, bit);
        }
        write_payload(record, again);
        sound = memcmp(again, payload, info->chip_size) == 0;
    } else {
        memcpy(record->bytes, payload, cvbs_vbi_size(record->service));
    }
    return sound;
}

static CvbsBt656Sliced judge(bool sound, CvbsVbiRecord *record)
{
    record->confidence = sound;
    return sound ? CVBS_BT656_SLICED_GOOD : CVBS_BT656_SLICED_SUSPECT;
}

static uint8_t nibble_word(int nibble)
{
    return with_even_parity((nibble & 15) << 2 | 3);
}

CvbsBt656Sliced cvbs_bt656_read_nibbles(const uint8_t *data, int size, CvbsVbiRecord *record)
{
    uint8_t words[CVBS_BT656_NIBBLES_SIZE], payload[CVBS_VBI_MAX_BYTES] = {0};
    int count = 0;

    /* A long line of nibbles is mostly idle bytes (00h), and a line of samples has none. */
    if (size > CVBS_BT656_NIBBLES_SIZE && data[0] && data[size / 2] && data[size - 1])
        return CVBS_BT656_SLICED_NONE;
    for (int at = 0; at < size; at++) {
        if (data[at] && count == CVBS_BT656_NIBBLES_SIZE)
            return CVBS_BT656_SLICED_NONE;
        if (data[at])
            words[count++] = data[at];
    }
    if (count < 4 || !is_header(words))
        return CVBS_BT656_SLICED_NONE;
    if (!start_record(words, record))
        return CVBS_BT656_SLICED_EMPTY;

    int payload_size = cvbs_vbi_services[record->service].chip_size;
    bool sound = true;
    if (count < 4 + 2 * payload_size)
        return CVBS_BT656_SLICED_EMPTY;
    for (int i = 0; i < payload_size; i++) {
        uint8_t low = words[4 + 2 * i], high = words[5 + 2 * i];
        payload[i] = (low >> 2 & 15) | (high >> 2 & 15) << 4;
        sound &= low == nibble_word(payload[i]) && high == nibble_word(payload[i] >> 4);
    }
    return judge(read_payload(payload, record) && sound, record);
}

int cvbs_bt656_write_nibbles(const CvbsVbiRecord *record, uint8_t out[CVBS_BT656_NIBBLES_SIZE])
{
    int size = cvbs_vbi_services[record->service].chip_size;
    uint8_t payload[CVBS_VBI_MAX_BYTES];

    if (size == 0)
        return 0;
    write_header(record, dwords_for(size), out);
    write_payload(record, payload);
    for (int i = 0; i < 2 * size; i++)
        out[4 + i] = nibble_word(payload[i / 2] >> i % 2 * 4);
    return 4 + 2 * size;
}

/* From the DID or SAV word: that, SDID, DC, the dwords, CS, BC. */
static int checksum_at(const uint8_t *data)
{
    return 3 + 4 * (data[2] & 0x3f);
}

static uint8_t checksum(const uint8_t *data)
{
    unsigned sum = 0;

    for (int i = 0; i < checksum_at(data); i++)
        sum += data[i];
    return (sum & 0x7f) | (~sum & 0x40) << 1;
}

int cvbs_bt656_packet_length(const uint8_t data[CVBS_BT656_PACKET_SIZE])
{
    const int eav = CVBS_BT656_PACKET_SIZE - 4;
    bool after_sav = data[0] == 0xff;

    /* Every picture line is tested too, and the missing EAV rules it out soonest. */
    if ((after_sav && memcmp(data + eav, "\xff\0\0", 3) != 0) || !is_header(data + 4))
        return 0;
    int length = 3 + checksum_at(data + 3) + 2;
    if (after_sav)
        return length == eav ? CVBS_BT656_PACKET_SIZE : 0;
    uint8_t count = data[length - 1];
    return data[3] == with_even_parity(data[3]) && count == cvbs_vbi_with_parity(count & 0x3f)
               ? length
               : 0;
}

/* How unlikely a reading of VITC is: by its CRC, its digits, then its user bits. */
static int strangeness(const uint8_t *payload, CvbsVbiRecord *vitc)
{
    CvbsVbiTimeCode time;

    if (!read_payload(payload, vitc) || vitc->bytes[8] != cvbs_vbi_crc_8(vitc->bytes) ||
        !cvbs_vbi_read_time_code(vitc, &time))
        return G_MAXINT;
    return __builtin_popcount(time.user_bits);
}

/* 03h and FCh may be recoded or true. Recoded is likelier, but VITC has both in most frames. */
static bool read_recoded(const uint8_t *payload, CvbsVbiRecord *record)
{
    const CvbsVbiServiceInfo *info = &cvbs_vbi_services[record->service];
    uint8_t plain[CVBS_VBI_MAX_BYTES] = {0};
    int doubtful[CVBS_VBI_MAX_BYTES], count = 0, least = G_MAXINT;

    for (int i = 0; i < info->chip_size; i++) {
        bool recoded = payload[i] == 0x03 || payload[i] == 0xfc;
        plain[i] = payload[i] ^ (recoded ? 3 : 0);
        if (recoded)
            doubtful[count++] = i;
    }
    bool sound = read_payload(plain, record);
    for (unsigned choice = 0; info->check == CVBS_VBI_CHECK_CRC_8 && choice < 1U << count;
         choice++) {
        CvbsVbiRecord reading = *record;
        if (choice)
            plain[doubtful[__builtin_ctz(choice)]] ^= 3; /* a Gray code visits every choice */
        int score = strangeness(plain, &reading);
        if (score < least)
            *record = reading;
        if (score <= least)
            sound = score < least;
        least = MIN(least, score);
    }
    return sound;
}

CvbsBt656Sliced cvbs_bt656_read_packet(const uint8_t *data, bool recoded, CvbsVbiRecord *record)
{
    const uint8_t *payload = data + 3 + ID_SIZE, *tail = data + checksum_at(data);

    if (!start_record(data + 1, record))
        return CVBS_BT656_SLICED_EMPTY;
    int size = cvbs_vbi_services[record->service].chip_size;
    if ((tail[1] & 0x3f) < ID_SIZE + size || payload + size > tail)
        return CVBS_BT656_SLICED_EMPTY;

    bool sound = recoded ? read_recoded(payload, record) : read_payload(payload, record);
    /* The datasheet leaves the checksum's top bit in doubt. */
    return judge(sound && ((tail[0] ^ checksum(data)) & 0x7f) == 0, record);
}

int cvbs_bt656_write_packet(const CvbsVbiRecord *record, int flags, bool recode,
                            uint8_t out[CVBS_BT656_PACKET_SIZE])
{
    const CvbsVbiServiceInfo *info = &cvbs_vbi_services[record->service];
    uint8_t *data = out + 3, *payload = data + 3 + ID_SIZE;

    if (info->chip_size == 0)
        return 0;
    if (flags < 0) {
        int region = cvbs_vbi_line_in_field(info->raster, record->line) <= 23 ? 1 : 3;
        memcpy(out, (uint8_t[]){0, 0xff, 0xff}, 3);
        data[0] = with_even_parity(0x10 | record->field << 2 | region);
    } else {
        memcpy(out, (uint8_t[]){0xff, 0, 0, cvbs_bt656_protect(flags)}, 4);
    }
    write_header(record, flags < 0 ? dwords_for(info->chip_size) : MOST_DWORDS, data + 1);

    uint8_t *tail = data + checksum_at(data);
    memset(payload, FILL, tail - payload);
    write_payload(record, payload);
    for (int i = 0; recode && i < info->chip_size; i++)
        payload[i] ^= payload[i] == 0 || payload[i] == 0xff ? 3 : 0;
    tail[0] = checksum(data);
    tail[1] = cvbs_vbi_with_parity(ID_SIZE + info->chip_size);
    if (flags < 0)
        return tail + 2 - out;
    memcpy(tail + 2, (uint8_t[]){0xff, 0, 0, cvbs_bt656_protect(flags | CVBS_BT656_H)}, 4);
    return CVBS_BT656_PACKET_SIZE;
}
