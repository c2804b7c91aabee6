/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* cvbsdec's decoder, set up as the properties, their controls, the caps and downstream ask. No
 * function is called with the element's lock. */
#pragma once

#include "common/timeline.h"
#include "decoder/output.h"
#include "decoder/properties.h"

typedef struct {
    GstElement *element;
    GstCvbsOutput *output;
    const GstCvbsTimeline *timeline;

    /* Under the element's lock. */
    GstCvbsDecProperties *properties;
    GstClockTime latency; /* that the element adds */

    CvbsDecoder *decoder;
    CvbsSettings settings; /* as the decoder has them */
    CvbsLanguage language;
    gboolean live;
    gboolean real_time; /* live, or a device behind a source that does not say so */
    gboolean fields_apart;
    guint64 framing_tick; /* when downstream was last asked about that */
} GstCvbsSetup;

/* Gives the decoder the properties, if they or the caps have changed. Posts any error. */
GstFlowReturn gst_cvbs_setup_apply(GstCvbsSetup *setup, gboolean new_caps);

/* How many bytes may be sent before that is due again. */
gsize gst_cvbs_setup_lasts(GstCvbsSetup *setup);

/* Sees whether downstream has come to want fields apart, or whole frames. */
void gst_cvbs_setup_follow_downstream(GstCvbsSetup *setup);
void gst_cvbs_setup_update_latency(GstCvbsSetup *setup);
