/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/files.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

static char *folder;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *test_temp_path(const char *name)
{
    if (!folder) {
        g_autoptr(GError) error = NULL;
        folder = g_dir_make_tmp("cvbs-test-XXXXXX", &error);
        g_assert_no_error(error);
        atexit(remove_folder);
    }
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

static void write_copies(const char *path, GBytes *contents, int copies)
{
    size_t size;
    const char *data = g_bytes_get_data(contents, &size);

    /* Replacing a file would wait for the disk. */
    remove(path);
    FILE *file = fopen(path, "wb");
    g_assert_nonnull(file);
    for (int i = 0; size > 0 && i < copies; i++)
        g_assert_cmpuint(fwrite(data, size, 1, file), ==, 1);
    g_assert_cmpint(fclose(file), ==, 0);
}

void test_write_file(const char *path, GBytes *contents)
{
    write_copies(path, contents, 1);
    g_bytes_unref(contents);
}

const char *test_temp_copies(const char *name, GBytes *contents, int copies)
{
    const char *path = test_temp_path(name);

    write_copies(path, contents, copies);
    return path;
}

const char *test_temp_file(const char *name, GBytes *contents)
{
    return test_temp_copies(name, contents, 1);
}

GBytes *test_read_file(const char *path)
{
    g_autoptr(GError) error = NULL;
    char *data = NULL;
    size_t size = 0;

    g_file_get_contents(path, &data, &size, &error);
    g_assert_no_error(error);
    return g_bytes_new_take(data, size);
}

const char *test_capture_path(const char *name)
{
    const char *source = g_getenv("CVBS_SOURCE_DIR");
    g_autofree char *path =
        g_build_filename(source ? source : ".", "..", "shared", "captures", name, NULL);

    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return g_intern_string(path);
    g_test_skip_printf("%s is not here", path);
    return NULL;
}
