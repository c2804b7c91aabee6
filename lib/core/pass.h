/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A step from locked fields towards a picture. The decoder runs the passes of its table in order,
 * each in bands of rows on many threads. A result must not depend on how the bands are cut.
 */
#pragma once

#include "core/locked.h"
#include "core/settings.h"

#define CVBS_MOST_PASSES 24
#define CVBS_MOST_REACH 6 /* fields */

/* As a pass's overlap: it is given all rows at once. */
#define CVBS_WHOLE_FIELD CVBS_FIELD_ROWS

typedef struct CvbsPass CvbsPass;

/* What passes have kept with a field; NULL for those that did not run. */
typedef struct {
    const CvbsPass *pass[CVBS_MOST_PASSES];
    void *result[CVBS_MOST_PASSES];
} CvbsPassResults;

/* A field as it stands between two passes. */
typedef struct {
    const CvbsLockedField *locked;
    const CvbsSettings *settings; /* the same for both fields of a frame */
    CvbsColourSystem system;      /* to decode: monochrome where there is no subcarrier to read */
    CvbsField field;              /* its signal is the one that carries chroma, else the first */
    int16_t *signals[CVBS_MOST_SIGNALS];
    CvbsPlanes planes;

    /* Whole lines of the channel with sync, as locked: at least those of the vertical interval
     * after its pulses. Column x of row r is data[(r - data_rows.first) * CVBS_STRIDE + x]. */
    int16_t *data;
    CvbsRows data_rows;

    const CvbsPassResults *results;
} CvbsFieldView;

typedef struct {
    /* `around[i]` is the field i later, as the passes before have left it. Within the pass's reach
     * it is NULL unless that field exists, is in sequence, and has the same standard, system and
     * window size. `around[0]` is never NULL. */
    const CvbsFieldView *const *around;
    const CvbsFieldView *out; /* the field as this pass leaves it */
    CvbsRows rows;            /* of the window, to be written */
    void *scratch, *result;
} CvbsBand;

/* What a pass writes afresh, in place of what it was given. Without a flag it writes in place,
 * which is safe only until some pass reads the same of its neighbours. */
enum {
    CVBS_RENEWS_PLANES = 1 << 0,
};

struct CvbsPass {
    /* It runs on a field if both of these hold; either may be NULL. Latency is that of all the
     * passes that are enabled. `suits` may look at anything but samples and results. */
    bool (*enabled)(const CvbsSettings *settings);
    bool (*suits)(const CvbsFieldView *view);

    int before, after; /* its reach, in fields */
    int overlap;       /* rows beside a band that it works through again; more makes bands taller */
    unsigned renews;

    /* Optional. Scratch belongs to a thread, and a result to a field; both are used again, and
     * still hold what was last left in them. */
    void *(*new_scratch)(void);
    GDestroyNotify free_scratch;
    void *(*new_result)(void);
    GDestroyNotify free_result;

    void (*run)(const CvbsBand *band);
};

/* What an earlier pass kept with the field; NULL if it did not run there, or if `view` is NULL. */
static inline void *cvbs_view_result(const CvbsFieldView *view, const CvbsPass *pass)
{
    for (int i = 0; view && i < CVBS_MOST_PASSES; i++)
        if (view->results->pass[i] == pass)
            return view->results->result[i];
    return NULL;
}

/* The part of the window that a band covers. */
static inline CvbsWindow cvbs_band_window(const CvbsBand *band)
{
    const CvbsWindow *window = &band->out->field.window;
    return (CvbsWindow){window->x, window->width, band->rows.first,
                        band->rows.end - band->rows.first};
}

/* The black level to remove, as a share of white. */
static inline double cvbs_setup_of(const CvbsLockedField *field, const CvbsSettings *settings)
{
    double ire = settings->value[CVBS_SETTING_SETUP];
    return ire < 0 ? field->colour.standard->setup : ire / 100;
}
