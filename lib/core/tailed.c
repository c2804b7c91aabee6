/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "core/tailed.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool cvbs_write_at(int descriptor, const void *data, size_t size, off_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pwrite(descriptor, (const char *)data + done, size - done, offset + (off_t)done);
        if (count < 0 && errno != EINTR)
            return false;
        done += MAX(count, 0);
    }
    return true;
}

void cvbs_tailed_file_clear(CvbsTailedFile *file)
{
    g_clear_pointer(&file->tail, g_free);
}

static bool end_with(int descriptor, const char *text, size_t size, off_t offset)
{
    off_t end = offset + (off_t)size;

    return cvbs_write_at(descriptor, text, size, offset) &&
           (lseek(descriptor, 0, SEEK_END) <= end || ftruncate(descriptor, end) == 0);
}

bool cvbs_tailed_file_write(CvbsTailedFile *file, int descriptor, const GString *text, size_t rows)
{
    if (end_with(descriptor, text->str, text->len, file->rows)) {
        file->rows += (off_t)rows;
        g_free(file->tail);
        file->tail = g_strdup(text->str + rows);
        return true;
    }

    /* The old tail needs no new room. */
    const char *tail = file->tail ? file->tail : "";
    int cause = errno;
    if (!end_with(descriptor, tail, strlen(tail), file->rows))
        g_debug("The end of a file could not be restored: %s", g_strerror(errno));
    errno = cause;
    return false;
}
