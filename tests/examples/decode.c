/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcvbs alone: a capture of any format in, YUV4MPEG2 out.
 *
 *     decode capture.flac [SECONDS TO SKIP] > video.y4m
 */
#include <cvbs/cvbs.h>
#include <stdio.h>

static void write_header(const CvbsFrame *frame)
{
    printf("YUV4MPEG2 W%d H%d F%d:%d I%c C422\n", frame->width, frame->height,
           (frame->lines == 625 ? 25 : 30000) * (frame->interlaced ? 1 : 2),
           frame->lines == 625 ? 1 : 1001, frame->interlaced ? 't' : 'p');
    fprintf(stderr, "Found %s\n", cvbs_standard_name(frame->status.standard));
}

static void write_picture(CvbsDecoder *decoder, const CvbsFrame *frame)
{
    size_t luma = (size_t)frame->width * frame->height;
    g_autofree uint8_t *pixels = g_malloc(2 * luma);
    uint8_t *planes[] = {pixels, pixels + luma, pixels + luma + luma / 2};
    int strides[] = {frame->width, frame->width / 2, frame->width / 2};

    cvbs_decoder_render(decoder, CVBS_PIXEL_Y42B, planes, strides);
    puts("FRAME");
    fwrite(pixels, 2, luma, stdout);
}

static bool write_video(CvbsFile *file, GError **error)
{
    CvbsDecoder *decoder = cvbs_file_decoder(file);
    const CvbsFrame *frame;
    int height = 0;

    /* YUV4MPEG2 has one size throughout. */
    cvbs_decoder_set(decoder, CVBS_SETTING_SCAN, CVBS_SCAN_STEADY, NULL);
    while (!ferror(stdout) && (frame = cvbs_file_receive(file, error))) {
        if (height == 0) {
            write_header(frame);
            height = frame->height;
        }
        if (frame->height != height) {
            g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                        "The count of lines changes at %.3f s. Skip to there for the rest.",
                        frame->position / cvbs_file_info(file)->rate);
            break;
        }
        write_picture(decoder, frame);
    }
    for (const char *warning; (warning = cvbs_file_next_warning(file));)
        fprintf(stderr, "%s\n", warning);
    return !*error;
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3) {
        fputs("Usage: decode CAPTURE [SECONDS TO SKIP] > video.y4m\n", stderr);
        return 2;
    }

    /* GLib would log into the video. */
    g_log_writer_default_set_use_stderr(true);

    g_autoptr(GError) error = NULL;
    g_autoptr(CvbsFile) file = cvbs_file_open(argv[1], NULL, 0, 0, CVBS_MEDIUM_AUTO, &error);
    if (file) {
        const CvbsFileInfo *info = cvbs_file_info(file);
        fprintf(stderr, "%s, %s at %.0f Hz, %.2f s\n", info->container, info->format, info->rate,
                info->duration);
        cvbs_file_seek(file, argc > 2 ? g_ascii_strtod(argv[2], NULL) : 0);
    }
    if (!file || !write_video(file, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("decode");
        return 1;
    }
    return 0;
}
