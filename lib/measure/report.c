/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/report.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/tailed.h"
#include "measure/forms.h"

#define SAVE_INTERVAL G_TIME_SPAN_SECOND
#define MOST_UNSAVED (256 << 10) /* bytes */

struct CvbsReport {
    const CvbsReportForm *form;
    char *name; /* to show */
    int descriptor;
    CvbsTailedFile file;
    GString *unsaved;
    int64_t next_save;
    CvbsFindings findings;
};

static const CvbsReportForm *form_of(const char *path)
{
    static const CvbsReportForm *const forms[] = {&cvbs_report_csv, &cvbs_report_json,
                                                  &cvbs_report_html};
    g_autofree char *lower = g_ascii_strdown(path, -1);

    for (guint i = 0; i < G_N_ELEMENTS(forms); i++)
        if (g_str_has_suffix(lower, forms[i]->extension))
            return forms[i];
    return NULL;
}

static bool fail(const char *name, GError **error)
{
    g_set_error(error, CVBS_ERROR, CVBS_ERROR_IO, "The report %s cannot be written: %s. %s", name,
                g_strerror(errno),
                errno == ENOSPC || errno == EDQUOT || errno == EFBIG
                    ? "Free some space, or write to another disk."
                    : "Give the name of a file that may be written.");
    return false;
}

CvbsReport *cvbs_report_new(const char *path, double full_scale, GError **error)
{
    const CvbsReportForm *form = form_of(path);
    g_autofree char *name = g_filename_display_name(path);

    if (!form) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                    "The name %s does not say what form the report takes. End it in .csv, .json or "
                    ".html.",
                    name);
        return NULL;
    }
    /* A pipe with no reader must not block. Nor is the file emptied yet: it may be the capture. */
    int descriptor = g_open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
    if (descriptor < 0) {
        fail(name, error);
        return NULL;
    }

    CvbsReport *report = g_new0(CvbsReport, 1);
    report->form = form;
    report->name = g_steal_pointer(&name);
    report->descriptor = descriptor;
    report->unsaved = g_string_new(NULL);
    report->findings.title = g_strdup("Capture");
    report->findings.diagnosis.baseline.full_scale = full_scale;
    if (form->head)
        form->head(report->unsaved, &report->findings);
    return report;
}

void cvbs_report_free(CvbsReport *report)
{
    if (!report)
        return;
    close(report->descriptor);
    cvbs_tailed_file_clear(&report->file);
    g_string_free(report->unsaved, TRUE);
    g_free(report->findings.title);
    g_free(report->name);
    g_free(report);
}

bool cvbs_report_set_source(CvbsReport *report, const char *path, GError **error)
{
    GStatBuf own, source;

    if (fstat(report->descriptor, &own) == 0 && g_stat(path, &source) == 0 &&
        own.st_dev == source.st_dev && own.st_ino == source.st_ino) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                    "The report would replace %s, which is being read. Set another location.",
                    report->name);
        return false;
    }
    g_free(report->findings.title);
    report->findings.title = g_filename_display_basename(path);
    return true;
}

bool cvbs_report_add(CvbsReport *report, const CvbsRecord *record, GError **error)
{
    CvbsFindings *findings = &report->findings;

    if (report->form->row)
        report->form->row(report->unsaved, findings->history.frames, record);
    cvbs_diagnosis_add(&findings->diagnosis, record);
    cvbs_history_add(&findings->history, record);
    if (g_get_monotonic_time() < report->next_save && report->unsaved->len < MOST_UNSAVED)
        return true;
    return cvbs_report_save(report, error);
}

bool cvbs_report_save(CvbsReport *report, GError **error)
{
    GString *text = report->unsaved;
    size_t rows = text->len;

    if (report->form->tail)
        report->form->tail(text, &report->findings);
    bool written = cvbs_tailed_file_write(&report->file, report->descriptor, text, rows) ||
                   fail(report->name, error);
    g_string_truncate(text, written ? 0 : rows);
    report->next_save = g_get_monotonic_time() + SAVE_INTERVAL;
    return written;
}
