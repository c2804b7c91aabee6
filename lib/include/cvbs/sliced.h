/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The data in a frame's vertical blanking interval. */
#pragma once

#include <cvbs/decoder.h>

G_BEGIN_DECLS

/* Each comment gives the size in bytes. The first bit sent is the lowest of the first byte, except
 * in VPS and a disc's codes. Later releases may find services that are not listed here. */
typedef enum {
    CVBS_SERVICE_TELETEXT_625, /* 42, as in a .t42 file; ETSI EN 300 706 */
    CVBS_SERVICE_TELETEXT_525, /* 34; ITU-R BT.653 system B */
    CVBS_SERVICE_CAPTION_625,  /* 2 */
    CVBS_SERVICE_CAPTION_525,  /* 2; CEA-608 */
    CVBS_SERVICE_VITC_625,     /* 9; SMPTE 12M */
    CVBS_SERVICE_VITC_525,     /* 9 */
    CVBS_SERVICE_WSS_625,      /* 2, which hold 14 bits; ETSI EN 300 294 */
    CVBS_SERVICE_WSS_525,      /* 3, which hold 20 bits; IEC 61880, with CGMS-A */
    CVBS_SERVICE_VPS,          /* 13; ETSI EN 300 231 */
    CVBS_SERVICE_NABTS,        /* 33; ITU-R BT.653 system C */
    CVBS_SERVICE_MOJI,         /* 34; ITU-R BT.653 system D */
    CVBS_SERVICE_DISC_625,     /* 3; a LaserDisc's code, IEC 60856 */
    CVBS_SERVICE_DISC_525,     /* 3; IEC 60857 */
} CvbsService;

typedef struct {
    CvbsService service;
    int line;  /* in the frame, from 1 */
    int field; /* 0 or 1 */
    /* With their parity, Hamming and CRC bits, but no run-in, framing or bi-phase code. */
    const uint8_t *bytes;
    int size;
    bool trusted; /* no byte fails its check, and the whole is very likely right */
} CvbsSlicedLine;

/* One of the lines with data in the frame last received, which must still be valid. They count
 * from 0 in their order, and past the last this gives NULL. They last as long as the frame does.
 * Ask for every frame: the slicer learns the channel as it goes. */
CVBS_API const CvbsSlicedLine *cvbs_decoder_sliced(CvbsDecoder *decoder, int index);

G_END_DECLS
