/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the codes on lines 16 to 18 of a LaserDisc mean (IEC 60856 and 60857, 10.1). */
#pragma once

#include "vbi/results.h"

#define CVBS_DISC_ABSENT (-1)

/* Any number may be CVBS_DISC_ABSENT. */
typedef struct {
    const CvbsRaster *raster;
    bool lead_in, lead_out;
    bool stop; /* a player should stand still on this picture */
    bool clv;  /* the disc turns at constant linear velocity, and has times for picture numbers */
    int picture, chapter;
    int hours, minutes, seconds, frames;

    /* From the programme status, and so absent together. */
    int cx;         /* 1 if the analogue sound is compressed */
    int side;       /* 1 or 2 */
    int inches;     /* 8 or 12 */
    int audio_mode; /* 0 stereo, 1 mono, 3 two languages; appendix C has the rest, up to 15 */
} CvbsDiscCodes;

/* Whether three bytes have the form of any code. */
bool cvbs_disc_is_code(const uint8_t *bytes);

/* Reads a frame's trusted records. False if none of them is a disc's. */
bool cvbs_vbi_find_disc_codes(const CvbsVbiResults *results, CvbsDiscCodes *codes);

/* The running time, or the picture number as a count of frames from 0. False with neither. */
bool cvbs_disc_time_code(const CvbsDiscCodes *codes, CvbsVbiTimeCode *time);
