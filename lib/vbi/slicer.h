/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds and slices the services on a frame's lines. */
#pragma once

#include "vbi/plan.h"

#define CVBS_VBI_USUAL_FRAMING (-1)

typedef struct {
    CvbsVbiPlan plan;
    int framing; /* of the services in which it is programmable */
} CvbsVbiSettings;

typedef struct CvbsVbiSlicer CvbsVbiSlicer;

CvbsVbiSlicer *cvbs_vbi_slicer_new(void);
void cvbs_vbi_slicer_free(CvbsVbiSlicer *slicer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsVbiSlicer, cvbs_vbi_slicer_free)

/* `records` enters with any CvbsVbiRecord that a chip has sliced. Those are checked, those of the
 * other `lines` (which may be NULL) are added, and all are put in the order of their lines. */
bool cvbs_vbi_slice(CvbsVbiSlicer *slicer, const CvbsVbiSettings *settings,
                    const CvbsVbiLines *lines, GArray *records, GError **error);

/* A new array of all that is found on a decoder's lines, with no plan. */
GArray *cvbs_vbi_slice_all(CvbsVbiSlicer *slicer, const CvbsVbiLines *lines);
