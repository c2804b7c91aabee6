/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds what cvbsparse's input holds, and says so on the bus. */
#pragma once

#include "common/feed.h"
#include "detect/capture.h"
#include "input/layout.h"

GST_DEBUG_CATEGORY_EXTERN(gst_cvbs_parse_debug);

/* What audio/x-raw caps claim; all 0 for bytes. */
typedef struct {
    CvbsPacking packing;
    int channels, rate;
} GstCvbsAudio;

typedef struct {
    CvbsCapture *capture;
    const CvbsCaptureInfo *found; /* NULL until it is open */
    gboolean waits;               /* for a signal, however long it takes */
    gboolean warned;              /* of having none yet */
} GstCvbsOpener;

/* Posts an error and returns FALSE for audio that cannot be read. */
gboolean gst_cvbs_audio_from_caps(GstCvbsAudio *audio, const GstCaps *caps, GstElement *element);

/* Searches on. Returns as cvbs_capture_open does; `layout` is filled once the capture is open. */
const CvbsCaptureInfo *gst_cvbs_opener_open(GstCvbsOpener *opener, GstCvbsFeed *feed,
                                            CvbsCaptureOptions options, const GstCvbsAudio *audio,
                                            GstCvbsLayout *layout, GError **error);
void gst_cvbs_opener_post_format(const GstCvbsOpener *opener, GstElement *element);
void gst_cvbs_opener_clear(GstCvbsOpener *opener);
