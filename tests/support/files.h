/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files for tests. */
#pragma once

#include <glib.h>

/* A path in the program's own temporary folder, which goes at exit. The string lasts until then. */
const char *test_temp_path(const char *name);

/* Writes a file there, and returns its path. */
const char *test_temp_file(const char *name, GBytes *contents);

/* The same, with the contents over and over. */
const char *test_temp_copies(const char *name, GBytes *contents, int copies);

/* Takes `contents`, and asserts that they can be written. */
void test_write_file(const char *path, GBytes *contents);

/* Asserts that the file can be read. */
GBytes *test_read_file(const char *path);

/* The path of a real capture; or NULL, having marked the test as skipped, where there is none. */
const char *test_capture_path(const char *name);
