/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "encoder/stream.h"

#include "core/sample.h"
#include "vbi/modulator.h"

/*
 * A frame's last samples depend on the next frame's first sync. That line has no picture, so it is
 * drawn ahead, and the samples that belong to the next frame are held over.
 */
struct CvbsEncoderStream {
    const CvbsStandardInfo *standard;
    CvbsEncoder *encoder;
    CvbsEncoderScan scan;
    CvbsSampleFormat format;
    int64_t frame_length, sample_length; /* in a unit that makes both whole */
    int64_t lateness;                    /* of the next frame's first sample, in that unit */
    const float *held;
    int held_count;
};

static void draw_first_line(CvbsEncoderStream *stream)
{
    cvbs_encoder_start_frame(stream->encoder, stream->scan);
    cvbs_encoder_plan(stream->encoder);
    cvbs_encoder_draw(stream->encoder, NULL);
    stream->held = cvbs_encoder_sample(stream->encoder, &stream->held_count);
}

CvbsEncoderStream *cvbs_encoder_stream_new(CvbsStandard standard, CvbsEncoderScan scan,
                                           CvbsSampleFormat format, int rate_n, int rate_d)
{
    CvbsEncoderStream *stream = g_new(CvbsEncoderStream, 1);
    CvbsEncoderConfig config = {standard, (double)rate_n / rate_d, 0,
                                CVBS_ENCODER_CHROMA_BANDWIDTH};

    *stream = (CvbsEncoderStream){
        .standard = &cvbs_standards[standard],
        .encoder = cvbs_encoder_new(&config),
        .scan = scan,
        .format = format,
        .frame_length = (int64_t)scan.lines * cvbs_standards[standard].raster->line_pixels * rate_n,
        .sample_length = (int64_t)CVBS_PIXEL_RATE * rate_d,
    };
    draw_first_line(stream);
    return stream;
}

void cvbs_encoder_stream_free(CvbsEncoderStream *stream)
{
    cvbs_encoder_free(stream->encoder);
    g_free(stream);
}

size_t cvbs_encoder_stream_count(const CvbsEncoderStream *stream)
{
    return (stream->frame_length - stream->lateness + stream->sample_length - 1) /
           stream->sample_length;
}

/* WSS leaves the half line of picture that follows it; other data takes the whole line. */
static void make_room(const CvbsEncoderStream *stream, CvbsLinePlan *plan,
                      const CvbsVbiRecord *record)
{
    if (record->service == CVBS_VBI_WSS_625)
        plan->row_start = CVBS_HALF_LINE_START;
    else
        plan->row = -1;
    if (stream->standard->system == CVBS_SYSTEM_SECAM) {
        plan->bursts[0].start = plan->row_start;
        plan->burst_count = plan->row >= 0;
    }
}

static void draw_line(CvbsEncoderStream *stream, const CvbsPicture *picture, bool bottom_first,
                      const GArray *records)
{
    CvbsLinePlan *plan = cvbs_encoder_plan(stream->encoder);
    bool vertical_sync = plan->pulse_count > 1;
    const CvbsVbiRecord *record = vertical_sync ? NULL : cvbs_vbi_record_on(records, plan->number);

    if (bottom_first && plan->row >= 0)
        plan->row += plan->row + 1 < picture->height ? 1 : -1;
    if (record)
        make_room(stream, plan, record);
    float *line = cvbs_encoder_draw(stream->encoder, picture);
    if (record)
        cvbs_vbi_modulate(record, CVBS_GRID_RATE, 0, line, plan->length);
    stream->held = cvbs_encoder_sample(stream->encoder, &stream->held_count);
}

/* Writes as many held samples as fit before `end`, and returns where it stopped. */
static uint8_t *release(CvbsEncoderStream *stream, uint8_t *samples, const uint8_t *end)
{
    int size = cvbs_sample_size(stream->format);
    int count = (int)MIN(stream->held_count, (end - samples) / size);

    cvbs_encoder_pack(stream->held, count, CVBS_ENCODER_GAIN, CVBS_ENCODER_OFFSET, stream->format,
                      samples);
    stream->held += count;
    stream->held_count -= count;
    return samples + count * size;
}

void cvbs_encoder_stream_write(CvbsEncoderStream *stream, const CvbsPicture *picture,
                               bool bottom_first, const GArray *records, uint8_t *samples)
{
    size_t count = cvbs_encoder_stream_count(stream);
    const uint8_t *end = samples + count * cvbs_sample_size(stream->format);

    samples = release(stream, samples, end);
    for (int line = 2; line <= stream->scan.lines; line++) {
        draw_line(stream, picture, bottom_first, records);
        samples = release(stream, samples, end);
    }
    draw_first_line(stream);
    release(stream, samples, end);
    stream->lateness += (int64_t)count * stream->sample_length - stream->frame_length;
}
