/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The meta by which a virtual chip tells bt656enc what its port would carry. It is private. */
#pragma once

#include <gst/gst.h>

#include "bt656/bt656.h"

/* A field in the caps of a picture that a chip has scaled, and which is therefore no raster. */
#define GST_BT656_SCALED_FIELD "chip-scaled"

static inline bool gst_bt656_caps_are_scaled(const GstCaps *caps)
{
    return caps && gst_caps_get_size(caps) > 0 &&
           gst_structure_has_field(gst_caps_get_structure(caps, 0), GST_BT656_SCALED_FIELD);
}

typedef struct {
    GstMeta meta;
    CvbsBt656Dialect dialect;
    const char *fault; /* why no stream can be written, or NULL */

    /* Of an I-port. */
    bool without_picture;
    int first_field;
    GBytes *before[2]; /* as in CvbsBt656Source; the meta owns them */
} GstBt656PortMeta;

GstBt656PortMeta *gst_bt656_port_meta_add(GstBuffer *buffer);

/* NULL if there is none. */
const GstBt656PortMeta *gst_bt656_port_meta_get(GstBuffer *buffer);
