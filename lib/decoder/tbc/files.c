/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/tbc/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/tailed.h"
#include "decoder/tbc/json.h"
#include "decoder/tbc/sql.h"

#define FIELDS_A_SAVE 20
#define BUSY_MILLISECONDS 5000 /* that a save waits for a reader of the database */

enum {
    MAIN,
    CHROMA,
    JSON,
    DATABASE,
    FILES
};

struct CvbsTbcFiles {
    const CvbsTbcCapture *capture;
    char *paths[FILES];
    int descriptors[DATABASE];
    sqlite3 *database;
    GArray *unsaved; /* CvbsTbcRecord */
    int64_t saved;   /* fields */
    CvbsTailedFile json;
};

static void clear_record(void *record)
{
    g_clear_pointer(&((CvbsTbcRecord *)record)->dropouts, g_array_unref);
}

CvbsTbcFiles *cvbs_tbc_files_new(const char *path, const CvbsTbcCapture *capture)
{
    CvbsTbcFiles *files = g_new(CvbsTbcFiles, 1);
    size_t length = strlen(path), suffix = strlen(".tbc");
    bool named = length >= suffix && !g_ascii_strcasecmp(path + length - suffix, ".tbc");
    g_autofree char *stem = g_strndup(path, named ? length - suffix : length);

    /* SQLite would read a relative name that starts with "file:" as a URI. */
    *files = (CvbsTbcFiles){
        .capture = capture,
        .paths = {g_strdup(path), g_strconcat(stem, "_chroma.tbc", NULL),
                  g_strconcat(path, ".json", NULL),
                  g_strconcat(g_path_is_absolute(path) ? "" : "./", path, ".db", NULL)},
        .descriptors = {-1, -1, -1},
        .unsaved = g_array_new(FALSE, FALSE, sizeof(CvbsTbcRecord)),
    };
    g_array_set_clear_func(files->unsaved, clear_record);
    return files;
}

void cvbs_tbc_files_free(CvbsTbcFiles *files)
{
    sqlite3_close(files->database);
    for (int i = 0; i < FILES; i++) {
        if (i < DATABASE && files->descriptors[i] >= 0)
            close(files->descriptors[i]);
        g_free(files->paths[i]);
    }
    g_array_unref(files->unsaved);
    cvbs_tailed_file_clear(&files->json);
    g_free(files);
}

static bool includes(const CvbsTbcFiles *files, const char *path)
{
    GStatBuf other, own;

    for (int i = 0; i < FILES; i++)
        if (g_stat(path, &other) == 0 && g_stat(files->paths[i], &own) == 0 &&
            own.st_dev == other.st_dev && own.st_ino == other.st_ino)
            return true;
    return false;
}

bool cvbs_tbc_files_include(const CvbsTbcFiles *files, const char *capture)
{
    static const char *const companions[] = {"_chroma.tbc", ".tbc.json", ".tbc.db"};
    const char *dot = strrchr(capture, '.');
    bool is_tbc = dot && (!g_ascii_strcasecmp(dot, ".tbc") || !g_ascii_strcasecmp(dot, ".tbcy"));

    for (size_t i = 0; is_tbc && i < G_N_ELEMENTS(companions); i++) {
        g_autofree char *path =
            g_strdup_printf("%.*s%s", (int)(dot - capture), capture, companions[i]);
        if (includes(files, path))
            return true;
    }
    return includes(files, capture);
}

/* `cause` is NULL for that of the number. */
static bool fail(const CvbsTbcFiles *files, int which, int number, const char *cause,
                 GError **error)
{
    g_autofree char *name = g_filename_display_name(files->paths[which]);
    bool full = number == ENOSPC || number == EDQUOT || number == EFBIG;

    g_set_error(error, G_FILE_ERROR, full ? G_FILE_ERROR_NOSPC : G_FILE_ERROR_FAILED,
                "%s cannot be written: %s. %s", name, cause ? cause : g_strerror(number),
                full ? "A TBC takes up to 4.3 GB a minute: free some space, or use another disk."
                     : "Set location to a plain file in a folder that may be written.");
    return false;
}

static bool open_once(CvbsTbcFiles *files, int which, GError **error)
{
    int *file = &files->descriptors[which];

    /* A pipe with no reader must not block. */
    if (*file < 0)
        *file = g_open(files->paths[which], O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK,
                       0666);
    return *file >= 0 || fail(files, which, errno, NULL, error);
}

static bool put(CvbsTbcFiles *files, int which, const void *data, size_t size, off_t offset,
                GError **error)
{
    if (!open_once(files, which, error))
        return false;
    if (!cvbs_write_at(files->descriptors[which], data, size, offset))
        return fail(files, which, errno, NULL, error);
    return offset > 0 || g_file_test(files->paths[which], G_FILE_TEST_IS_REGULAR) ||
           fail(files, which, 0, "it is a device", error);
}

/* A reader would take an older TBC's chroma or metadata for this one's. */
static bool remove_older(const CvbsTbcFiles *files, GError **error)
{
    for (int i = CHROMA; i < FILES; i++)
        if (g_file_test(files->paths[i], G_FILE_TEST_IS_REGULAR) && g_unlink(files->paths[i]) != 0)
            return fail(files, i, errno, NULL, error);
    return true;
}

static bool save_database(CvbsTbcFiles *files, GError **error)
{
    int result =
        files->database ? SQLITE_OK : sqlite3_open(files->paths[DATABASE], &files->database);

    if (result == SQLITE_OK) {
        sqlite3_busy_timeout(files->database, BUSY_MILLISECONDS);
        result = cvbs_tbc_sql_add(files->database, files->capture,
                                  (const CvbsTbcRecord *)files->unsaved->data, files->unsaved->len);
    }
    return result == SQLITE_OK ||
           fail(files, DATABASE, result == SQLITE_FULL ? ENOSPC : 0, sqlite3_errstr(result), error);
}

static bool save_json(CvbsTbcFiles *files, GError **error)
{
    g_autoptr(GString) text = g_string_new(files->json.rows ? "" : CVBS_TBC_JSON_HEAD);

    for (guint i = 0; i < files->unsaved->len; i++)
        cvbs_tbc_json_row(text, &g_array_index(files->unsaved, CvbsTbcRecord, i));
    size_t rows = text->len;
    cvbs_tbc_json_tail(text, files->capture, files->saved);
    return open_once(files, JSON, error) &&
           (cvbs_tailed_file_write(&files->json, files->descriptors[JSON], text, rows) ||
            fail(files, JSON, errno, NULL, error));
}

static void cut_samples(const CvbsTbcFiles *files, int64_t fields)
{
    off_t size = fields * (off_t)cvbs_tbc_field_size(files->capture->system);

    for (int i = MAIN; i <= CHROMA; i++)
        if (files->descriptors[i] >= 0 && ftruncate(files->descriptors[i], size) != 0)
            g_debug("The TBC could not be cut to its whole fields: %s", g_strerror(errno));
}

bool cvbs_tbc_files_save(CvbsTbcFiles *files, GError **error)
{
    if (files->unsaved->len == 0)
        return true;

    bool saved = save_database(files, error);
    if (saved) {
        files->saved += files->unsaved->len;
        saved = save_json(files, error);
    }
    g_array_set_size(files->unsaved, 0);
    if (!saved)
        cut_samples(files, files->saved);
    return saved;
}

/* On a full disk, the last whole field gives up its room to the metadata of the others. */
static void salvage(CvbsTbcFiles *files)
{
    if (files->unsaved->len > 0)
        g_array_set_size(files->unsaved, files->unsaved->len - 1);
    cut_samples(files, files->saved + files->unsaved->len);
    cvbs_tbc_files_save(files, NULL);
}

bool cvbs_tbc_files_add(CvbsTbcFiles *files, const CvbsTbcRecord *record, uint16_t *const planes[],
                        GError **error)
{
    size_t size = cvbs_tbc_field_size(files->capture->system);
    off_t offset = record->index * (off_t)size;
    bool first = record->index == 0;

    if (!put(files, MAIN, planes[0], size, offset, error) ||
        (first && !remove_older(files, error)) ||
        (files->capture->separate && !put(files, CHROMA, planes[1], size, offset, error))) {
        if (record->dropouts)
            g_array_unref(record->dropouts);
        salvage(files);
        return false;
    }
    g_array_append_vals(files->unsaved, record, 1);
    return (!first && files->unsaved->len < FIELDS_A_SAVE) || cvbs_tbc_files_save(files, error);
}
