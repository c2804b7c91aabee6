/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <cvbs/file.h>
#include <math.h>

#include "core/sample.h"
#include "detect/capture.h"

#define LEAD_IN 0.2     /* seconds read before a seek's target, for the decoder to lock */
#define FURTHEST 0x1p54 /* samples: no file is as long, and its bytes stay clear of overflow */

enum {
    BLOCK = 8192 * CVBS_CAPTURE_ALIGNMENT,
    MOST_WARNINGS = 100,
};

struct CvbsFile {
    CvbsSource *source;
    CvbsCapture *capture;
    CvbsDecoder *decoder;
    CvbsFileInfo info;
    uint64_t origin, next; /* samples: the decoder's first, and the next to be read */
    double target;         /* frames that end by this sample are passed over */
    GBytes *block;
    size_t group_size; /* bytes in CVBS_CAPTURE_ALIGNMENT of its samples */
    size_t sent;       /* of the block */
    bool drained;
    GError *failure; /* waits until the frames before it are received */
    CvbsFrame frame;
    GQueue warnings;
    char *warning; /* the one last given */
};

static bool make_hints(CvbsHints *hints, const char *format, GError **error)
{
    hints->packing = format ? cvbs_packing_from_name(format) : CVBS_PACKING_AUTO;
    if (format && !hints->packing) {
        g_autofree char *name = g_utf8_make_valid(format, -1);
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID,
                    "There is no sample format '%s': give one such as u8 or s16le, or NULL.", name);
        return false;
    }
    if (hints->channels < 0 || hints->channels > CVBS_MAX_CHANNELS) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "%d channels cannot be read: give 1 to %d, or 0.", hints->channels,
                    CVBS_MAX_CHANNELS);
        return false;
    }
    if ((unsigned)hints->medium >= CVBS_MEDIUM_COUNT) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "This release of libcvbs has no medium number %d.", hints->medium);
        return false;
    }
    return true;
}

static bool start(CvbsFile *file, const CvbsCaptureInfo *found, GError **error)
{
    uint64_t length = cvbs_capture_length(file->capture);

    file->info = (CvbsFileInfo){
        .container = found->container,
        .format = cvbs_packings[found->packing].name,
        .rate = found->rate,
        .channels = found->channels,
        .medium = found->medium,
        .widescreen = found->widescreen,
        .duration = length == CVBS_UNKNOWN_SIZE ? -1 : length / found->rate,
    };
    file->group_size =
        (size_t)CVBS_CAPTURE_ALIGNMENT * found->channels * cvbs_sample_size(found->format);
    if (found->rate_guessed)
        g_queue_push_tail(&file->warnings,
                          g_strdup_printf("The rate of %.0f samples a second is a guess. Give the "
                                          "true one if colours or sound drift.",
                                          found->rate));
    file->decoder = cvbs_decoder_new(found->format, found->rate, found->channels, error);
    return file->decoder &&
           cvbs_decoder_set(file->decoder, CVBS_SETTING_INVERTED, found->inverted, error) &&
           cvbs_decoder_set(file->decoder, CVBS_SETTING_STANDARD, found->standard, error) &&
           cvbs_decoder_set(file->decoder, CVBS_SETTING_MEDIUM, found->medium, error);
}

static const CvbsCaptureInfo *open_capture(CvbsFile *file, const char *path,
                                           CvbsCaptureOptions options, GError **error)
{
    CvbsHints *hints = &options.hints;
    g_autoptr(GError) failure = NULL;

    file->capture = cvbs_capture_new(file->source, path, &options);
    const CvbsCaptureInfo *found = cvbs_capture_open(file->capture, &failure);
    if (found)
        return found;
    if (failure->code != CVBS_ERROR_NO_SIGNAL || !hints->packing || !hints->rate ||
        !hints->medium || hints->polarity) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return NULL;
    }
    /* The search was only for the polarity, and the decoder may lock where it did not. */
    cvbs_capture_free(file->capture);
    hints->polarity = CVBS_POLARITY_NORMAL;
    return open_capture(file, path, options, error);
}

CvbsFile *cvbs_file_open(const char *path, const char *format, double rate, int channels,
                         CvbsMedium medium, GError **error)
{
    g_return_val_if_fail(path, NULL);

    CvbsCaptureOptions options = {{.rate = rate, .channels = channels, .medium = medium},
                                  .conceal = true};
    CvbsSource *source =
        make_hints(&options.hints, format, error) ? cvbs_source_new_file(path, error) : NULL;

    if (!source)
        return NULL;
    CvbsFile *file = g_new0(CvbsFile, 1);
    file->source = source;
    const CvbsCaptureInfo *found = open_capture(file, path, options, error);
    if (found && start(file, found, error))
        return file;
    cvbs_file_free(file);
    return NULL;
}

void cvbs_file_free(CvbsFile *file)
{
    if (!file)
        return;
    cvbs_decoder_free(file->decoder);
    g_clear_pointer(&file->block, g_bytes_unref);
    cvbs_capture_free(file->capture);
    cvbs_source_free(file->source);
    g_clear_error(&file->failure);
    g_queue_clear_full(&file->warnings, g_free);
    g_free(file->warning);
    g_free(file);
}

const CvbsFileInfo *cvbs_file_info(const CvbsFile *file)
{
    return &file->info;
}

CvbsDecoder *cvbs_file_decoder(CvbsFile *file)
{
    return file->decoder;
}

/* Leaves no block at the end of the file, or if it fails. */
static void read_block(CvbsFile *file)
{
    g_autoptr(GBytes) bytes = cvbs_capture_read(file->capture, file->next, BLOCK, &file->failure);
    /* A short read need not be the last, if the file is still being written. */
    size_t groups = bytes ? g_bytes_get_size(bytes) / file->group_size : 0;
    CvbsSpan span = {(int64_t)file->next, (int64_t)(file->next + groups * CVBS_CAPTURE_ALIGNMENT)};

    g_clear_pointer(&file->block, g_bytes_unref);
    file->block = groups ? g_bytes_new_from_bytes(bytes, 0, groups * file->group_size) : NULL;
    file->next = span.end;
    file->sent = 0;
    size_t count;
    const CvbsSpan *dropouts = cvbs_capture_dropouts(file->capture, span, &count);
    for (size_t i = 0; i < count; i++)
        cvbs_decoder_mark_dropout(file->decoder, (double)dropouts[i].first - (double)file->origin,
                                  (double)dropouts[i].end - (double)file->origin);

    for (char *text; (text = cvbs_capture_take_warning(file->capture));)
        g_queue_push_tail(&file->warnings, text);
    while (file->warnings.length > MOST_WARNINGS)
        g_free(g_queue_pop_head(&file->warnings));
}

static void feed(CvbsFile *file)
{
    if (!file->block || file->sent == g_bytes_get_size(file->block))
        read_block(file);
    if (file->block) {
        gsize size;
        const uint8_t *data = g_bytes_get_data(file->block, &size);
        file->sent += cvbs_decoder_send(file->decoder, data + file->sent, size - file->sent);
    } else {
        cvbs_decoder_drain(file->decoder);
        file->drained = true;
    }
}

const CvbsFrame *cvbs_file_receive(CvbsFile *file, GError **error)
{
    for (;;) {
        const CvbsFrame *frame = cvbs_decoder_receive(file->decoder);
        if (frame) {
            file->frame = *frame;
            file->frame.position += file->origin;
            if (file->frame.position + frame->length > file->target)
                return &file->frame;
        } else if (!file->drained) {
            feed(file);
        } else {
            if (file->failure)
                g_propagate_error(error, g_error_copy(file->failure));
            return NULL;
        }
    }
}

void cvbs_file_seek(CvbsFile *file, double seconds)
{
    uint64_t sample = (uint64_t)fmin(fmax(seconds - LEAD_IN, 0) * file->info.rate, FURTHEST);

    cvbs_decoder_flush(file->decoder);
    g_clear_pointer(&file->block, g_bytes_unref);
    g_clear_error(&file->failure);
    file->origin = file->next = sample / CVBS_CAPTURE_ALIGNMENT * CVBS_CAPTURE_ALIGNMENT;
    file->target = fmax(seconds, 0) * file->info.rate;
    file->drained = false;
}

const char *cvbs_file_next_warning(CvbsFile *file)
{
    g_free(file->warning);
    file->warning = g_queue_pop_head(&file->warnings);
    return file->warning;
}
