/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells the colour standard from the back porches, and keeps the carrier in lock with it. */
#pragma once

#include "core/settings.h"
#include "sync/burst.h"

typedef struct {
    const CvbsStandardInfo *standard; /* NULL before the first field */
    float strength;                   /* of the bursts when all standards were last tried */
    int age;                          /* fields since then */
    int grey_fields;                  /* in a row */
    float steadiness; /* the evidence for a steady carrier, against a line-locked one */
    int burst_first;  /* the pixel from which bursts are read; 0 if there are none */

    float least_burst, least_lead_in; /* as shares of their nominal sizes */
    const CvbsStandardInfo *preferred;

    int16_t porches[CVBS_ALL_ROWS * CVBS_PORCH_STRIDE];
} CvbsIdentifier;

void cvbs_identifier_configure(CvbsIdentifier *identifier, const CvbsSettings *settings);

/* Writes a carrier for each line, and `sizes` as cvbs_carriers_lock does if there are bursts.
 * `forced` is the standard to assume, or NULL. */
CvbsColour cvbs_identify(CvbsIdentifier *identifier, const CvbsChromaSource *source,
                         const CvbsStandardInfo *forced, CvbsCarrier *carriers, CvbsSeries *sizes);

/* The first standard of the table with that raster, in monochrome or in colour. */
const CvbsStandardInfo *cvbs_plain_standard(const CvbsRaster *raster, bool colour);
