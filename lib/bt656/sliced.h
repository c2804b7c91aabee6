/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lines that a chip has sliced: the SAA7144HL's nibbles and the SAA7118's packets.
 *
 * The data sheets leave parts of the layout open. A packet is taken to be 00 FF FF DID, or
 * FF 00 00 SAV with V set; SDID, DC, IDI1, IDI2; the data, filled with A0h to DC 32-bit words from
 * IDI1; CS, BC; and after a SAV, an EAV. Lines count within the field. CS is the 7-bit sum from DID
 * or SAV to the last fill byte, and its bit 7 inverts bit 6. NABTS and MOJI end in a spare byte.
 */
#pragma once

#include "vbi/service.h"

/* The longest packet, from its SAV to the end of its EAV. */
#define CVBS_BT656_PACKET_SIZE 56

/* The longest line of nibbles, without idle bytes. */
#define CVBS_BT656_NIBBLES_SIZE 88

typedef enum {
    CVBS_BT656_SLICED_NONE,    /* these bytes are something else */
    CVBS_BT656_SLICED_EMPTY,   /* the chip found no data */
    CVBS_BT656_SLICED_GOOD,    /* the record is set */
    CVBS_BT656_SLICED_SUSPECT, /* the record is set, but a check has failed */
} CvbsBt656Sliced;

/* Reads the bytes between SAV and EAV (SAA7144HL, tables 20 and 21). */
CvbsBt656Sliced cvbs_bt656_read_nibbles(const uint8_t *data, int size, CvbsVbiRecord *record);

/* Returns how many bytes it wrote; 0 if the chips cannot slice the service. */
int cvbs_bt656_write_nibbles(const CvbsVbiRecord *record, uint8_t out[CVBS_BT656_NIBBLES_SIZE]);

/* The length of the packet that starts with these bytes, flag and codes included, or 0. */
int cvbs_bt656_packet_length(const uint8_t data[CVBS_BT656_PACKET_SIZE]);

/* Reads a packet that has a length, from its fourth byte on (SAA7118, tables 20 and 21). */
CvbsBt656Sliced cvbs_bt656_read_packet(const uint8_t *data, bool recoded, CvbsVbiRecord *record);

/* Frames the packet with SAV and EAV of these flags, or with an ANC header if they are -1. Returns
 * how many bytes it wrote; 0 if the chips cannot slice the service. */
int cvbs_bt656_write_packet(const CvbsVbiRecord *record, int flags, bool recode,
                            uint8_t out[CVBS_BT656_PACKET_SIZE]);
