/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The files of a TBC. Metadata is saved every few fields and is whole between saves, so whatever
 * ends a run, it lists only fields that are there. Errors are in the domain G_FILE_ERROR.
 */
#pragma once

#include "decoder/tbc/format.h"

typedef struct CvbsTbcFiles CvbsTbcFiles;

/* Touches no file until a field is added. `capture` must stay valid, and is read at each save. */
CvbsTbcFiles *cvbs_tbc_files_new(const char *path, const CvbsTbcCapture *capture);
void cvbs_tbc_files_free(CvbsTbcFiles *files);

/* Whether that file is among those that will be replaced; or, if it is a TBC, its chroma or its
 * metadata. */
bool cvbs_tbc_files_include(const CvbsTbcFiles *files, const char *capture);

/* Takes the record's dropouts. `planes` has chroma second, if that is separate. After a failure,
 * all that there was room for has been saved. */
bool cvbs_tbc_files_add(CvbsTbcFiles *files, const CvbsTbcRecord *record, uint16_t *const planes[],
                        GError **error);
bool cvbs_tbc_files_save(CvbsTbcFiles *files, GError **error);
