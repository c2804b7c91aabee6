/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A capture file of any format to pictures.
 *
 *     CvbsFile *file = cvbs_file_open("tape.flac", NULL, 0, 0, CVBS_MEDIUM_AUTO, &error);
 *     while ((frame = cvbs_file_receive(file, &error)))
 *         cvbs_decoder_render(cvbs_file_decoder(file), CVBS_PIXEL_UYVY, planes, strides);
 *
 * Threading and ownership are a decoder's. A file and its decoder count as one.
 */
#pragma once

#include <cvbs/decoder.h>

G_BEGIN_DECLS

typedef struct CvbsFile CvbsFile;

/* Later releases add members at the end. */
typedef struct {
    const char *container; /* such as "flac", "tbc" or "raw" */
    const char *format;    /* of its samples, such as "u8" or "lds" */
    double rate;           /* Hz */
    int channels;          /* that are decoded */
    CvbsMedium medium;
    bool widescreen; /* metadata says that the picture is 16:9 */
    double duration; /* seconds, or below 0 if the file does not tell without being read */
} CvbsFileInfo;

/* Opens a regular file, with any metadata beside it, and finds the video in it. `format` (a name as
 * in CvbsFileInfo), `rate`, `channels` and `medium` override what is found, unless they are NULL, 0
 * or auto. Returns NULL and sets `error` if the file cannot be read or holds no video. But with
 * `format`, `rate` and `medium` all given, it opens though no video is found; the polarity is then
 * CVBS_SETTING_INVERTED's to tell. */
CVBS_API CvbsFile *cvbs_file_open(const char *path, const char *format, double rate, int channels,
                                  CvbsMedium medium, GError **error);
CVBS_API void cvbs_file_free(CvbsFile *file);

/* Valid as long as `file`. */
CVBS_API const CvbsFileInfo *cvbs_file_info(const CvbsFile *file);

/* The file's own decoder, set up for it. Change its settings, and render and examine its frames;
 * but leave sending, receiving, draining, flushing and freeing to the file. */
CVBS_API CvbsDecoder *cvbs_file_decoder(CvbsFile *file);

/* The next frame, valid until the next call of cvbs_file_receive, _seek or _free. Its position
 * counts from the start of the file, so its time is that over the rate. Returns NULL at the end,
 * and then sets `error` if the rest could not be read. */
CVBS_API const CvbsFrame *cvbs_file_receive(CvbsFile *file, GError **error);

/* The next frame is the one that covers this time, or else the first after it. A file with no
 * index, such as a CSV, is read from its start to get there. */
CVBS_API void cvbs_file_seek(CvbsFile *file, double seconds);

/* Takes the oldest message on what has been read, such as a gap or a guess at the rate; NULL if
 * there is none. It is valid until the next call. Only the last hundred are kept. */
CVBS_API const char *cvbs_file_next_warning(CvbsFile *file);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsFile, cvbs_file_free)

G_END_DECLS
