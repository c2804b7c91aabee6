/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Types that all of libcvbs shares. Later releases add values only at the end of an enum. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#define CVBS_API __attribute__((visibility("default")))

/* The domain of every GError that libcvbs sets. Messages name the cause and the cure. */
#define CVBS_ERROR (cvbs_error_quark())
CVBS_API GQuark cvbs_error_quark(void);

typedef enum {
    CVBS_ERROR_INVALID,     /* a malformed file or argument */
    CVBS_ERROR_UNSUPPORTED, /* well formed, but past a limit or not implemented */
    CVBS_ERROR_NO_SIGNAL,   /* no video was found in the data */
    CVBS_ERROR_IO,          /* a file or a device failed */
} CvbsError;

/* Full scale is the whole range of an integer type, and -1 to 1 for floats. */
typedef enum {
    CVBS_SAMPLE_U8,
    CVBS_SAMPLE_S8,
    CVBS_SAMPLE_U16LE,
    CVBS_SAMPLE_S16LE,
    CVBS_SAMPLE_F32LE,
} CvbsSampleFormat;

typedef enum {
    CVBS_STANDARD_AUTO,
    CVBS_STANDARD_PAL,
    CVBS_STANDARD_PAL_M,
    CVBS_STANDARD_PAL_N,
    CVBS_STANDARD_PAL_60,
    CVBS_STANDARD_NTSC,
    CVBS_STANDARD_NTSC_J,
    CVBS_STANDARD_NTSC_443,
    CVBS_STANDARD_NTSC_443_50,
    CVBS_STANDARD_NTSC_N,
    CVBS_STANDARD_SECAM,
    CVBS_STANDARD_MONO_625,
    CVBS_STANDARD_MONO_525,
} CvbsStandard;

/* What the samples are: video itself, or the FM signal at a tape head or a disc pickup. */
typedef enum {
    CVBS_MEDIUM_AUTO, /* not known yet; no setting for a decoder */
    CVBS_MEDIUM_BASEBAND,
    CVBS_MEDIUM_LASERDISC,
    CVBS_MEDIUM_VHS, /* at standard play */
    CVBS_MEDIUM_VHS_LP,
    CVBS_MEDIUM_VHS_EP,
    CVBS_MEDIUM_S_VHS,
    CVBS_MEDIUM_S_VHS_EP,
    CVBS_MEDIUM_BETAMAX,
    CVBS_MEDIUM_VIDEO8,
    CVBS_MEDIUM_HI8,
    CVBS_MEDIUM_U_MATIC,
    CVBS_MEDIUM_U_MATIC_HIGH,
} CvbsMedium;

/* A static string such as "pal-m", or NULL for a value that is no standard. */
CVBS_API const char *cvbs_standard_name(CvbsStandard standard);

/* Likewise, such as "s-vhs". */
CVBS_API const char *cvbs_medium_name(CvbsMedium medium);

G_END_DECLS
