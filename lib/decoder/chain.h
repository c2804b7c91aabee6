/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stages that one unbroken signal goes through, from bytes to pairs of fields. */
#pragma once

#include "decoder/frames.h"
#include "decoder/schedule.h"
#include "decoder/soundtrack.h"
#include "rf/front.h"

typedef struct {
    const CvbsOptions *wanted; /* may change between calls */
    CvbsOptions options;       /* for the samples that were last written */
    CvbsStatus *status;        /* kept up to date */
    CvbsWorkers *workers;
    CvbsRfFront *front; /* NULL for baseband */
    CvbsLocker *locker;
    CvbsSchedule *schedule;
    CvbsFrames frames;
    CvbsSoundtrack sound;
    int lead; /* fields that the caller's thread may run ahead of a frame, to keep the others busy
               */
    bool ended;
} CvbsChain;

/* Of `layout`, the format, the rate and the count of channels are read. */
CvbsChain *cvbs_chain_new(CvbsSampleLayout layout, const CvbsOptions *options, CvbsStatus *status,
                          CvbsScan *steady);
void cvbs_chain_free(CvbsChain *chain);

/* Takes bytes until a frame is due, and returns how many. */
size_t cvbs_chain_write(CvbsChain *chain, const uint8_t *data, size_t size);
void cvbs_chain_end(CvbsChain *chain);

/* Whether a frame is due. This depends on the samples alone, not on how far threads have got. */
bool cvbs_chain_has_frame(const CvbsChain *chain);

/* Finishes the frame that is due, and hands it over. */
CvbsPair *cvbs_chain_take_frame(CvbsChain *chain);
