/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that grows by rows and ends in a tail, such as the close of a JSON array. It is whole
 * after each write, whether that succeeds or not. Failures leave their cause in errno. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <sys/types.h>

/* Zeroed, it has not been written to. */
typedef struct {
    off_t rows; /* bytes before the tail */
    char *tail;
} CvbsTailedFile;

void cvbs_tailed_file_clear(CvbsTailedFile *file);

/* Puts `text`, of which `rows` bytes are new rows and the rest the new tail, over the old tail.
 * Nothing else that the file held stays. */
bool cvbs_tailed_file_write(CvbsTailedFile *file, int descriptor, const GString *text, size_t rows);

bool cvbs_write_at(int descriptor, const void *data, size_t size, off_t offset);
