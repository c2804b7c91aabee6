/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* video/x-cvbs: sampled analog video, with channels interleaved. */
#pragma once

#include <cvbs/decoder.h>
#include <gst/gst.h>

#include "core/medium.h"
#include "core/settings.h"

/*
 * Caps may also carry:
 *   inverted, widescreen
 *   standard            a name that the source vouches for
 *   medium              the samples are that tape's or disc's RF
 *   raster, interlaced  of video that the source has seen somewhere; they bind no decoder
 *   normalised          the levels are a program's, not an ADC's
 *   snow                frames before a first lock are to show the samples as they are
 */
#define GST_CVBS_CAPS                                                                              \
    "video/x-cvbs, format = (string) { s16le, u8, s8, u16le, f32le }, "                            \
    "rate = (fraction) [ 2000000/1, 1000000000/1 ], channels = (int) [ 1, 8 ]"

typedef struct {
    CvbsSampleFormat format;
    int rate_n, rate_d; /* Hz, as a fraction so that timestamps never drift */
    int channels;
    gboolean inverted, widescreen, normalised, snow;
    CvbsMedium medium;
    CvbsStandard standard;
    const CvbsRaster *raster; /* or NULL */
    gboolean interlaced;      /* with a raster */
} GstCvbsInfo;

/* Sets the fraction nearest to `hertz`. */
void gst_cvbs_info_set_rate(GstCvbsInfo *info, double hertz);
double gst_cvbs_info_rate(const GstCvbsInfo *info);

/* The bytes that one instant takes, over all channels. */
int gst_cvbs_info_stride(const GstCvbsInfo *info);

GstClockTime gst_cvbs_info_time(const GstCvbsInfo *info, guint64 samples);
guint64 gst_cvbs_info_samples(const GstCvbsInfo *info, GstClockTime time);

/* Sets the polarity and the medium, and the standard if that is auto. */
void gst_cvbs_info_to_settings(const GstCvbsInfo *info, CvbsSettings *settings);

gboolean gst_cvbs_info_from_caps(GstCvbsInfo *info, const GstCaps *caps);
GstCaps *gst_cvbs_info_to_caps(const GstCvbsInfo *info);
