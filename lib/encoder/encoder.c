/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "encoder/encoder.h"

#include <math.h>

#include "encoder/painter.h"
#include "encoder/sampler.h"
#include "encoder_orc.h"

struct CvbsEncoder {
    const CvbsStandardInfo *standard;
    CvbsPainter *painter;
    CvbsSampler *sampler;
    CvbsEncoderScan scan;
    CvbsLinePlan plan;
    uint64_t frames, lines; /* begun so far */
    int number;             /* of the last line planned */
    double phase;           /* at the next 0H */
};

CvbsEncoder *cvbs_encoder_new(const CvbsEncoderConfig *config)
{
    CvbsEncoder *encoder = g_new0(CvbsEncoder, 1);

    encoder->standard = &cvbs_standards[config->standard];
    encoder->painter = cvbs_painter_new(encoder->standard, config->chroma_bandwidth);
    encoder->sampler = cvbs_sampler_new(config->rate, config->start);
    return encoder;
}

void cvbs_encoder_free(CvbsEncoder *encoder)
{
    cvbs_painter_free(encoder->painter);
    cvbs_sampler_free(encoder->sampler);
    g_free(encoder);
}

void cvbs_encoder_start_frame(CvbsEncoder *encoder, CvbsEncoderScan scan)
{
    encoder->scan = scan;
    encoder->number = 0;
    encoder->frames++;
}

CvbsLinePlan *cvbs_encoder_plan(CvbsEncoder *encoder)
{
    cvbs_line_plan(&encoder->plan, encoder->standard, encoder->scan, ++encoder->number,
                   encoder->lines++);
    encoder->plan.phase = encoder->phase;
    return &encoder->plan;
}

float *cvbs_encoder_draw(CvbsEncoder *encoder, const CvbsPicture *picture)
{
    float *line = cvbs_sampler_line(encoder->sampler);

    g_assert(encoder->plan.row < 0 ||
             (encoder->plan.row < picture->height && picture->width == CVBS_PICTURE_WIDTH));
    cvbs_painter_draw(encoder->painter, &encoder->plan, encoder->frames - 1, picture, line);
    return line;
}

float *cvbs_encoder_sample(CvbsEncoder *encoder, int *count)
{
    const CvbsLinePlan *plan = &encoder->plan;

    g_assert(plan->length >= CVBS_GRID_MIN_LENGTH && plan->length <= CVBS_GRID_MAX_LENGTH);
    encoder->phase = fmod(plan->phase + plan->subcarrier * plan->duration, 1);
    return cvbs_sampler_push(encoder->sampler, plan->length, plan->duration, count);
}

void cvbs_encoder_pack(const float *levels, int count, double gain, double offset,
                       CvbsSampleFormat format, void *samples)
{
    switch (format) {
    case CVBS_SAMPLE_U8:
    case CVBS_SAMPLE_S8:
        cvbs_orc_encoder_pack_8(samples, levels, gain * 128, offset * 128,
                                format == CVBS_SAMPLE_U8 ? 0x80 : 0, count);
        break;
    case CVBS_SAMPLE_U16LE:
    case CVBS_SAMPLE_S16LE:
        cvbs_orc_encoder_pack_16(samples, levels, gain * 32768, offset * 32768,
                                 format == CVBS_SAMPLE_U16LE ? 0x8000 : 0, count);
        break;
    case CVBS_SAMPLE_F32LE:
        cvbs_orc_encoder_pack_float(samples, levels, gain, offset, count);
        break;
    }
}
