/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Passes bytes on to the ring of samples: at once, or in batches that another thread converts. */
#pragma once

#include "sync/samples.h"

typedef struct {
    CvbsSamples *samples;
    GByteArray *gathered, *batch;
    size_t converted; /* of the batch */
    int64_t bytes;
    int64_t count; /* that the ring will have, once all is converted */
} CvbsIntake;

void cvbs_intake_init(CvbsIntake *intake, CvbsSamples *samples);
void cvbs_intake_clear(CvbsIntake *intake);

/* As cvbs_samples_write. Bytes that are not for `later` must not follow any that still wait. */
size_t cvbs_intake_write(CvbsIntake *intake, const uint8_t *data, size_t size, bool later);

/* Counts some of the samples that have been placed, and returns how many. */
int cvbs_intake_admit(CvbsIntake *intake, int count);

/* Whether as many bytes have gathered as should be held. */
bool cvbs_intake_is_full(const CvbsIntake *intake);

/* Makes those a batch, which must be converted before the next is made. Writes may go on beside. */
void cvbs_intake_close_batch(CvbsIntake *intake);

/* Converts up to a span of the batch. False if none of it is left. */
bool cvbs_intake_convert_some(CvbsIntake *intake);
