/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes what was measured in each frame to a file, which is whole after every save. */
#pragma once

#include "measure/record.h"

typedef struct CvbsReport CvbsReport;

/* The extension of `path` chooses the form: .csv, .json or .html. `full_scale` is the volts across
 * the ADC's range, or 0. */
CvbsReport *cvbs_report_new(const char *path, double full_scale, GError **error);

/* Does not save. */
void cvbs_report_free(CvbsReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsReport, cvbs_report_free)

/* `path` is that of the capture, in any encoding. Fails if that is the report's own file, which is
 * unchanged until the first save. */
bool cvbs_report_set_source(CvbsReport *report, const char *path, GError **error);

/* Saves with the first frame, and then about once a second. */
bool cvbs_report_add(CvbsReport *report, const CvbsRecord *record, GError **error);

bool cvbs_report_save(CvbsReport *report, GError **error);
