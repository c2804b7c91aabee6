/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A capture of any kind, as samples that the decoder takes. */
#pragma once

#include "core/sample.h"
#include "detect/detect.h"

typedef struct CvbsCapture CvbsCapture;

/* A way to find a signal, as cvbs_detect and cvbs_detect_explain are. */
typedef struct {
    CvbsDetection (*detect)(CvbsSource *source, uint64_t offset, const CvbsHints *hints,
                            CvbsSignal *signal, GError **error);
    void (*explain)(const CvbsHints *hints, CvbsDetection best, GError **error);
} CvbsDetector;

/* Finds the packing and the rate of I/Q from the television in it. Only those who name it link the
 * demodulator. */
extern const CvbsDetector cvbs_iq_detector;

typedef struct {
    CvbsHints hints;
    bool raw;      /* the input is known to be bare samples, whose channels belong together */
    bool conceal;  /* mark the dropouts that metadata lists */
    bool wait;     /* for a signal, however long a stream goes without */
    bool survey;   /* search a file for its raster, though all else is stated */
    bool typefind; /* give up early, and pass over text and what claims to be ordinary audio */
    int threads;   /* that decode FLAC; 0 for one on each core */
    /* &cvbs_iq_detector for pairs of I and Q, which are read in their own packing. */
    const CvbsDetector *iq;
} CvbsCaptureOptions;

typedef struct {
    const char *container;
    CvbsPacking packing; /* in the file */
    int sync_channel;    /* in the file */
    double frequency;    /* Hz, to which the receiver of I/Q was tuned; or 0 */
    /* The rest describes what cvbs_capture_read gives. */
    CvbsSampleFormat format; /* but I/Q stays in `packing` */
    int channels;
    double rate;
    bool rate_guessed; /* nothing stated it, and the signal allows others */
    bool inverted;
    CvbsMedium medium; /* never auto */
    CvbsStandard standard;
    const CvbsRaster *raster; /* NULL if no video was seen, and metadata does not say */
    bool progressive;         /* the video that was seen has fields of whole lines */
    bool widescreen;          /* metadata says that the picture is 16:9 */
    uint64_t first;           /* the earliest sample that can still be read */
} CvbsCaptureInfo;

/* `input` must outlive the capture. `path`, which may be NULL, leads to the files beside it. */
CvbsCapture *cvbs_capture_new(CvbsSource *input, const char *path,
                              const CvbsCaptureOptions *options);
void cvbs_capture_free(CvbsCapture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsCapture, cvbs_capture_free)

/* Finds the signal. NULL without an error means that the input said "not now". */
const CvbsCaptureInfo *cvbs_capture_open(CvbsCapture *capture, GError **error);

/* Whether cvbs_capture_open has looked at bytes that held no signal. */
bool cvbs_capture_is_searching(const CvbsCapture *capture);

/* In samples of one channel, or CVBS_UNKNOWN_SIZE. */
uint64_t cvbs_capture_length(const CvbsCapture *capture);

/* Reads start, and have lengths, at multiples of this many samples: whole groups of any packing. */
#define CVBS_CAPTURE_ALIGNMENT 12

/* Where in the input a sample lies, or CVBS_UNKNOWN_SIZE if a container hides that. */
uint64_t cvbs_capture_locate(const CvbsCapture *capture, uint64_t sample);

/* Returns as a source does, and releases what precedes `first`. */
GBytes *cvbs_capture_read(CvbsCapture *capture, uint64_t first, size_t count, GError **error);

/* The dropouts that metadata lists among `samples` of the last read; valid until the next. */
const CvbsSpan *cvbs_capture_dropouts(const CvbsCapture *capture, CvbsSpan samples, size_t *count);

/* Says what the file has lost among the samples of the last read. Ask until this gives NULL. */
char *cvbs_capture_take_warning(CvbsCapture *capture);
