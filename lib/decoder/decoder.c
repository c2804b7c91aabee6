/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <cvbs/decoder.h>

#include "decoder/chain.h"
#include "decoder/inlet.h"
#include "decoder/passes.h"
#include "decoder/picture.h"
#include "decoder/private.h"
#include "decoder/sliced.h"
#include "decoder/snow.h"

/* Lines past a frame's end that are read before it is finished, at worst. */
#define LOOK_AHEAD_LINES 12

struct CvbsDecoder {
    CvbsSampleLayout layout;
    CvbsOptions options;
    CvbsStatus status;
    CvbsScan steady;
    CvbsOutput *output;
    CvbsChain *chain; /* NULL until samples are sent */
    CvbsPair *pair;   /* of the frame last received */
    CvbsPair *blank;  /* stands in for it, if set */
    CvbsSnow *snow;   /* for blank frames, or NULL */
    CvbsFrame frame;
    CvbsSliced sliced;
    CvbsMeasurements measurements;
};

static CvbsPair *shown(const CvbsDecoder *decoder)
{
    return decoder->blank ? decoder->blank : decoder->pair;
}

static void forget_frame(CvbsDecoder *decoder)
{
    cvbs_sliced_reset(&decoder->sliced);
    g_clear_pointer(&decoder->pair, cvbs_pair_free);
    g_clear_pointer(&decoder->blank, cvbs_pair_free);
}

CvbsDecoder *cvbs_decoder_new(CvbsSampleFormat format, double rate, int channels, GError **error)
{
    if ((unsigned)format > CVBS_SAMPLE_F32LE) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID, "%d is not a CvbsSampleFormat", format);
        return NULL;
    }
    if (!(rate >= CVBS_MIN_RATE && rate <= CVBS_MAX_RATE)) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "A rate of %g Hz cannot be decoded: give one from %g to %g Hz", rate,
                    CVBS_MIN_RATE, CVBS_MAX_RATE);
        return NULL;
    }
    if (channels < 1 || channels > CVBS_MAX_CHANNELS) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "%d channels cannot be decoded: give 1 to %d", channels, CVBS_MAX_CHANNELS);
        return NULL;
    }

    CvbsDecoder *decoder = g_new0(CvbsDecoder, 1);
    decoder->layout = (CvbsSampleLayout){.format = format, .rate = rate, .channels = channels};
    decoder->output = cvbs_output_new();
    cvbs_settings_init(&decoder->options.settings);
    return decoder;
}

void cvbs_decoder_free(CvbsDecoder *decoder)
{
    if (!decoder)
        return;
    cvbs_decoder_flush(decoder);
    cvbs_output_free(decoder->output);
    g_free(decoder);
}

bool cvbs_decoder_set(CvbsDecoder *decoder, CvbsSetting setting, double value, GError **error)
{
    if ((unsigned)setting >= CVBS_SETTING_COUNT) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "This release of libcvbs has no setting number %d", setting);
        return false;
    }
    const CvbsSettingInfo *info = &cvbs_setting_info[setting];
    if (!(value >= info->min && value <= info->max)) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_INVALID, "%s cannot be %g: give %g to %g",
                    info->name, value, info->min, info->max);
        return false;
    }

    CvbsSettings settings = decoder->options.settings;
    settings.value[setting] = value;
    if (!cvbs_inlet_check(decoder->layout, &settings, error))
        return false;
    decoder->options.settings = settings;
    return true;
}

static void expect_samples(CvbsDecoder *decoder)
{
    forget_frame(decoder);
    if (decoder->chain && decoder->chain->ended && !cvbs_chain_has_frame(decoder->chain))
        cvbs_decoder_flush(decoder);
    if (!decoder->chain)
        decoder->chain =
            cvbs_chain_new(decoder->layout, &decoder->options, &decoder->status, &decoder->steady);
}

void cvbs_decoder_mark_dropout(CvbsDecoder *decoder, double first, double end)
{
    expect_samples(decoder);
    if (!decoder->chain->front)
        cvbs_locker_mark(decoder->chain->locker, first, end);
}

size_t cvbs_decoder_send(CvbsDecoder *decoder, const void *data, size_t size)
{
    expect_samples(decoder);
    return cvbs_chain_write(decoder->chain, data, size);
}

const CvbsFrame *cvbs_decoder_receive(CvbsDecoder *decoder)
{
    forget_frame(decoder);
    if (!decoder->chain || !cvbs_chain_has_frame(decoder->chain))
        return NULL;
    g_clear_pointer(&decoder->snow, cvbs_snow_free);
    decoder->pair = cvbs_chain_take_frame(decoder->chain);
    cvbs_pair_conceal(decoder->pair);
    decoder->frame = cvbs_pair_describe(decoder->pair);
    if (decoder->chain->sound.disc) {
        g_autoptr(CvbsVbiLines) lines = cvbs_pair_data_lines(decoder->pair);
        cvbs_soundtrack_read_codes(&decoder->chain->sound, lines);
    }
    return &decoder->frame;
}

void cvbs_decoder_render(CvbsDecoder *decoder, CvbsPixelFormat format, uint8_t *const planes[],
                         const int strides[])
{
    g_return_if_fail(shown(decoder));
    g_return_if_fail((unsigned)format <= CVBS_PIXEL_BGRX);

    CvbsOutputFrame frame = cvbs_pair_for_output(shown(decoder), &decoder->options.settings);
    if (decoder->blank && decoder->snow)
        cvbs_snow_show(decoder->snow, &frame);
    frame.workers = decoder->chain ? decoder->chain->workers : NULL;
    cvbs_output_write(decoder->output, &frame, &decoder->options.settings, format, planes, strides);
}

void cvbs_decoder_drain(CvbsDecoder *decoder)
{
    forget_frame(decoder);
    if (decoder->chain && !decoder->chain->ended)
        cvbs_chain_end(decoder->chain);
}

void cvbs_decoder_flush(CvbsDecoder *decoder)
{
    forget_frame(decoder);
    g_clear_pointer(&decoder->chain, cvbs_chain_free);
    g_clear_pointer(&decoder->snow, cvbs_snow_free);
    cvbs_sliced_clear(&decoder->sliced);
    decoder->status = (CvbsStatus){0};
}

const CvbsMeasurements *cvbs_decoder_measurements(CvbsDecoder *decoder)
{
    g_return_val_if_fail(shown(decoder), NULL);
    decoder->measurements = cvbs_picture_measure(shown(decoder), &decoder->options.settings);
    return &decoder->measurements;
}

const CvbsStatus *cvbs_decoder_status(const CvbsDecoder *decoder)
{
    return &decoder->status;
}

void cvbs_decoder_set_private(CvbsDecoder *decoder, const CvbsSettings *settings)
{
    for (int i = CVBS_SETTING_COUNT; i < CVBS_ALL_SETTINGS; i++)
        decoder->options.settings.value[i] = settings->value[i];
}

CvbsCarrier cvbs_decoder_carrier(CvbsDecoder *decoder)
{
    const CvbsJob *job = shown(decoder)->fields[0];
    const CvbsLockedField *field = job ? job->locked : NULL;

    if (!field || !field->colour.present || field->wiring.chroma < 0 ||
        field->colour.carried->system == CVBS_SYSTEM_SECAM)
        return (CvbsCarrier){0};
    return field->carriers[field->timing.picture];
}

CvbsVbiLines *cvbs_decoder_vbi_lines(CvbsDecoder *decoder)
{
    return cvbs_pair_data_lines(shown(decoder));
}

const CvbsSlicedLine *cvbs_decoder_sliced(CvbsDecoder *decoder, int index)
{
    g_return_val_if_fail(shown(decoder), NULL);

    if (!decoder->sliced.lines) {
        g_autoptr(CvbsVbiLines) lines = cvbs_decoder_vbi_lines(decoder);
        cvbs_sliced_fill(&decoder->sliced, lines);
    }
    const GArray *lines = decoder->sliced.lines;
    return (guint)index < lines->len ? &g_array_index(lines, CvbsSlicedLine, index) : NULL;
}

void cvbs_decoder_keep_all_lines(CvbsDecoder *decoder, bool all)
{
    decoder->options.all_lines = all;
}

void cvbs_decoder_hurry(CvbsDecoder *decoder, bool hurry)
{
    decoder->options.hurried = hurry;
}

bool cvbs_decoder_frame_skipped(const CvbsDecoder *decoder)
{
    return shown(decoder)->fields[0] && shown(decoder)->fields[0]->options.hurried;
}

CvbsFrame cvbs_decoder_make_square(CvbsDecoder *decoder)
{
    if (shown(decoder)->geometry == CVBS_GEOMETRY_BT601)
        shown(decoder)->geometry = CVBS_GEOMETRY_SQUARE;
    return cvbs_pair_describe(shown(decoder));
}

CvbsFrameShape cvbs_decoder_shape(const CvbsDecoder *decoder)
{
    return cvbs_pair_shape(shown(decoder));
}

void cvbs_decoder_part_fields(CvbsDecoder *decoder, bool apart)
{
    decoder->options.fields_apart = apart;
}

CvbsFrame cvbs_decoder_begin_blank(CvbsDecoder *decoder, int lines, bool interlaced,
                                   CvbsFramePart part)
{
    const CvbsSettings *settings = &decoder->options.settings;

    interlaced = cvbs_scan_is_interlaced(settings, decoder->steady, interlaced);
    decoder->steady = interlaced ? CVBS_SCAN_INTERLACED : CVBS_SCAN_PROGRESSIVE;
    cvbs_decoder_end_blank(decoder);
    decoder->blank = cvbs_pair_new_blank(lines == 625 ? &cvbs_raster_625 : &cvbs_raster_525,
                                         cvbs_setting(settings, CVBS_SETTING_GEOMETRY), interlaced);
    decoder->blank->part = interlaced ? part : CVBS_FRAME_WHOLE;
    return cvbs_pair_describe(decoder->blank);
}

void cvbs_decoder_end_blank(CvbsDecoder *decoder)
{
    g_clear_pointer(&decoder->blank, cvbs_pair_free);
}

void cvbs_decoder_draw_snow(CvbsDecoder *decoder, int lines, const int16_t *samples, size_t count)
{
    if (!decoder->snow)
        decoder->snow = cvbs_snow_new(decoder->layout.rate);
    cvbs_snow_draw(decoder->snow, lines == 625 ? &cvbs_raster_625 : &cvbs_raster_525, samples,
                   count);
}

void cvbs_decoder_want_sound(CvbsDecoder *decoder, bool wanted, CvbsLanguage language)
{
    decoder->options.sound = wanted;
    decoder->options.language = language;
}

CvbsAudio cvbs_decoder_take_sound(CvbsDecoder *decoder)
{
    return decoder->chain ? cvbs_soundtrack_take(&decoder->chain->sound) : (CvbsAudio){0};
}

void cvbs_decoder_succeed(CvbsDecoder *decoder, const CvbsDecoder *previous)
{
    decoder->steady = previous->steady;
}

static double front_end_latency(const CvbsDecoder *decoder)
{
    if (!decoder->chain || !decoder->chain->front)
        return 0;
    const CvbsRfPlan *plan = cvbs_rf_front_plan(decoder->chain->front);
    return plan->video.block / plan->video.rate + plan->rf.margin / decoder->layout.rate;
}

double cvbs_decoder_latency(const CvbsDecoder *decoder)
{
    const CvbsStatus *status = &decoder->status;
    const CvbsRaster *raster = cvbs_standards[status->standard].raster;
    bool interlaced = cvbs_scan_is_interlaced(&decoder->options.settings, decoder->steady,
                                              !raster || status->interlaced);
    int fields = interlaced && !decoder->options.fields_apart ? 2 : 1;

    fields += cvbs_passes_delay(&decoder->options.settings);
    if (!raster)
        raster = &cvbs_raster_625;
    return (fields * raster->lines / 2.0 + LOOK_AHEAD_LINES) / cvbs_raster_line_rate(raster) +
           front_end_latency(decoder);
}
