/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Encodes whole frames, with data in their blanking lines. */
#pragma once

#include "encoder/encoder.h"
#include "encoder/t42.h"
#include "vbi/service.h"

typedef struct CvbsEncoderStream CvbsEncoderStream;

/* The rate is a fraction, in Hz, so that the count of samples never drifts. */
CvbsEncoderStream *cvbs_encoder_stream_new(CvbsStandard standard, CvbsEncoderScan scan,
                                           CvbsSampleFormat format, int rate_n, int rate_d);
void cvbs_encoder_stream_free(CvbsEncoderStream *stream);

/* The samples of the next frame: those from 0H of its line 1 to that of the frame after. */
size_t cvbs_encoder_stream_count(const CvbsEncoderStream *stream);

/*
 * Writes them. A picture whose bottom field comes first is moved up by a row. `records` holds
 * CvbsVbiRecords, which take the place of any picture on their lines.
 */
void cvbs_encoder_stream_write(CvbsEncoderStream *stream, const CvbsPicture *picture,
                               bool bottom_first, const GArray *records, uint8_t *samples);
