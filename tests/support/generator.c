/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/generator.h"

#include <math.h>

#include "core/sample.h"
#include "support/cable.h"
#include "support/faults.h"

typedef enum {
    NONE,
    COMPOSITE,
    LUMA,
    CHROMA,
    Y,
    PB,
    PR,
    RED,
    GREEN,
    BLUE,
    GREEN_SYNC,
    KEY
} Carries;

#define MAX_WIRES 5

static const Carries wirings[][MAX_WIRES] = {
    [TEST_WIRING_COMPOSITE] = {COMPOSITE},
    [TEST_WIRING_YC] = {LUMA, CHROMA},
    [TEST_WIRING_YPBPR] = {Y, PB, PR},
    [TEST_WIRING_RGB] = {RED, GREEN_SYNC, BLUE},
    [TEST_WIRING_RGBS] = {RED, GREEN, BLUE, COMPOSITE},
    [TEST_WIRING_SCART] = {COMPOSITE, RED, GREEN, BLUE, KEY},
};

static double or_else(double value, double fallback)
{
    return value != 0 ? value : fallback;
}

TestSignal test_signal_complete(const TestSignal *spec)
{
    TestSignal all = *spec;

    if (all.standard == CVBS_STANDARD_AUTO)
        all.standard = CVBS_STANDARD_PAL;
    if (all.lines == 0)
        all.lines = cvbs_encoder_scan(cvbs_standards[all.standard].raster, !all.progressive).lines;
    all.rate = or_else(all.rate, TEST_RATE);
    all.sync_width = or_else(all.sync_width, TEST_SYNC_WIDTH);
    all.vsync_lines =
        or_else(all.vsync_lines, all.vsync == TEST_VSYNC_STANDARD
                                     ? cvbs_standards[all.standard].raster->broad_pulses / 2.0
                                     : 3);
    all.frames = or_else(all.frames, 4);
    all.chroma_bandwidth = or_else(all.chroma_bandwidth, CVBS_ENCODER_CHROMA_BANDWIDTH);
    all.sync_gain = or_else(all.sync_gain, 1);
    all.chroma_gain = or_else(all.chroma_gain, 1);
    all.gain = or_else(all.gain, 1);
    return all;
}

int test_signal_channels(const TestSignal *spec)
{
    int count = 1;

    while (count < MAX_WIRES && wirings[spec->wiring][count] != NONE)
        count++;
    return count;
}

double test_signal_frame_samples(const TestSignal *spec)
{
    TestSignal all = test_signal_complete(spec);
    double line = 1 / cvbs_raster_line_rate(cvbs_standards[all.standard].raster) + all.line_extra;

    return all.lines * line / (1 + all.line_rate_error) * all.rate;
}

int test_signal_frame_lines(const TestSignal *spec, int frame)
{
    int lines = spec->lines ? spec->lines : test_signal_complete(spec).lines;
    return lines + (spec->progressive ? 1 : 2) * spec->extra_lines[frame % TEST_FIELD_CYCLE];
}

CvbsPicture *test_signal_picture(const TestSignal *spec)
{
    int height = cvbs_standards[test_signal_complete(spec).standard].raster->height;
    return test_picture_new(spec->pattern, spec->progressive ? height / 2 : height);
}

static double component_at(const CvbsPicture *picture, int x, int row, Carries carries)
{
    TestColour colour = test_picture_get(picture, x, row);
    TestColour next = test_picture_get(picture, MIN(x + 1, picture->width - 1), row);
    double rgb[3];

    colour.cb = (colour.cb + next.cb) / 2;
    colour.cr = (colour.cr + next.cr) / 2;
    if (carries == PB || carries == PR)
        return 0.5 + (carries == PB ? colour.cb : colour.cr);
    if (carries == KEY)
        return (colour.y - 0.2) / 0.6;
    test_colour_to_rgb(colour, rgb);
    return rgb[carries == GREEN_SYNC ? 1 : carries - RED];
}

/* A grey picture of what one wire carries. */
static CvbsPicture *component_picture(const CvbsPicture *picture, Carries carries)
{
    CvbsPicture *component = cvbs_picture_new(picture->width, picture->height);

    for (int row = 0; row < picture->height; row++)
        for (int x = 0; x < picture->width; x++)
            test_picture_set(component, x, row,
                             (TestColour){.y = component_at(picture, x, row, carries)});
    return component;
}

/* Takes out of a composite line what the wire does not carry. */
static void strip_plan(CvbsLinePlan *plan, Carries carries)
{
    if (carries == COMPOSITE)
        return;
    if (carries == CHROMA)
        plan->black = plan->luma_gain = 0;
    else
        plan->chroma_gain = plan->burst_count = 0;
    if (carries != LUMA && carries != Y && carries != GREEN_SYNC)
        plan->pulse_count = 0;
    if (carries >= Y) {
        plan->black = carries == PB || carries == PR ? -0.5 : 0;
        plan->luma_gain = 1;
    }
}

typedef struct {
    const TestSignal *spec;
    Carries carries;
    bool first;
    CvbsEncoder *encoder;
    TestCable cable;
    GRand *random;
    double time;
    GByteArray *samples;
} Wire;

static void emit_line(Wire *wire, const CvbsPicture *picture, int frame)
{
    const TestSignal *spec = wire->spec;
    CvbsLinePlan *plan = cvbs_encoder_plan(wire->encoder);
    int count;

    test_spoil_plan(spec, plan, frame, wire->time, wire->random);
    if (spec->plan)
        spec->plan(plan, frame, spec->data);
    strip_plan(plan, wire->carries);
    wire->time += plan->duration;

    float *line = cvbs_encoder_draw(wire->encoder, picture);
    if (spec->draw && wire->first)
        spec->draw(plan, line, frame, spec->data);
    if (wire->first)
        test_draw_dropouts(spec, plan, frame, line, wire->random);
    if (spec->gain_step != 0 && (spec->progressive ? frame % 2 : plan->field))
        for (int x = -CVBS_GRID_LEAD; x < plan->length; x++)
            line[x] *= 1 + spec->gain_step;

    float *levels = cvbs_encoder_sample(wire->encoder, &count);
    if (count == 0)
        return;
    test_cable_carry(&wire->cable, levels, count);

    /* A signal with no DC sits about mid-scale. */
    bool centred =
        spec->coupling > 0 || wire->carries == CHROMA || wire->carries == PB || wire->carries == PR;
    double gain = spec->inverted ? -spec->gain : spec->gain;
    guint done = wire->samples->len;
    g_byte_array_set_size(wire->samples, done + count * cvbs_sample_size(spec->format));
    cvbs_encoder_pack(levels, count, gain * CVBS_ENCODER_GAIN,
                      spec->offset + (centred ? 0 : gain * CVBS_ENCODER_OFFSET), spec->format,
                      wire->samples->data + done);
}

static void emit_frames(Wire *wire, size_t size)
{
    TestSignal spec = *wire->spec;
    if (spec.wiring == TEST_WIRING_SCART && !wire->first) {
        spec.pattern = wire->carries == KEY ? TEST_BOX : TEST_FLAT;
        spec.numbered = false;
        spec.paint = NULL;
    }
    g_autoptr(CvbsPicture) picture = test_signal_picture(&spec);
    g_autoptr(CvbsPicture) component = NULL;

    for (int frame = 0; wire->samples->len < size; frame++) {
        if (spec.paint)
            spec.paint(picture, frame, spec.data);
        if (spec.numbered && spec.progressive)
            test_picture_set_number(picture, -1, frame);
        for (int field = 0; spec.numbered && !spec.progressive && field < 2; field++)
            test_picture_set_number(picture, field, 2 * frame + field);
        if (wire->carries > Y && (frame == 0 || spec.paint || spec.numbered)) {
            g_clear_pointer(&component, cvbs_picture_free);
            component = component_picture(picture, wire->carries);
        }

        int lines = test_signal_frame_lines(&spec, frame);
        cvbs_encoder_start_frame(wire->encoder, (CvbsEncoderScan){!spec.progressive, lines});
        for (int line = 0; line < lines && wire->samples->len < size; line++)
            emit_line(wire, component ? component : picture, frame);
    }
}

static GBytes *generate_channel(const TestSignal *spec, int channel)
{
    double frame = test_signal_frame_samples(spec);
    size_t size = (size_t)llround(spec->frames * frame) * cvbs_sample_size(spec->format);
    g_autoptr(GRand) random = g_rand_new_with_seed(spec->seed);
    g_autoptr(CvbsEncoder) encoder = cvbs_encoder_new(&(CvbsEncoderConfig){
        spec->standard, spec->rate, spec->start * frame / spec->rate, spec->chroma_bandwidth});
    Wire wire = {
        .spec = spec,
        .carries = wirings[spec->wiring][channel],
        .first = channel == 0,
        .encoder = encoder,
        .random = random,
        .samples = g_byte_array_sized_new(size),
    };

    test_cable_init(&wire.cable, spec, channel);
    emit_frames(&wire, size);
    return g_byte_array_free_to_bytes(g_byte_array_set_size(wire.samples, size));
}

static void copy_samples(uint8_t *to, int to_step, const uint8_t *from, int from_step, size_t count,
                         int size)
{
    for (int byte = 0; byte < size; byte++)
        for (size_t i = 0; i < count; i++)
            to[i * to_step * size + byte] = from[i * from_step * size + byte];
}

GBytes *test_signal_generate(const TestSignal *spec)
{
    TestSignal all = test_signal_complete(spec);
    int channels = test_signal_channels(spec), size = cvbs_sample_size(spec->format);
    GByteArray *samples;

    if (channels == 1)
        return generate_channel(&all, 0);
    samples = g_byte_array_new();
    for (int channel = 0; channel < channels; channel++) {
        g_autoptr(GBytes) one = generate_channel(&all, channel);
        g_byte_array_set_size(samples, g_bytes_get_size(one) * channels);
        copy_samples(samples->data + channel * size, channels, g_bytes_get_data(one, NULL), 1,
                     g_bytes_get_size(one) / size, size);
    }
    return g_byte_array_free_to_bytes(samples);
}

GBytes *test_signal_channel(const TestSignal *spec, GBytes *samples, int channel)
{
    int channels = test_signal_channels(spec), size = cvbs_sample_size(spec->format);
    size_t count = g_bytes_get_size(samples) / channels / size;
    const uint8_t *all = g_bytes_get_data(samples, NULL);
    uint8_t *one = g_malloc(count * size);

    copy_samples(one, 1, all + channel * size, channels, count, size);
    return g_bytes_new_take(one, count * size);
}

GBytes *test_splice(GBytes *a, size_t a_end, GBytes *b, size_t b_start)
{
    GByteArray *joined = g_byte_array_new();

    g_assert_cmpuint(a_end, <=, g_bytes_get_size(a));
    g_assert_cmpuint(b_start, <=, g_bytes_get_size(b));
    g_byte_array_append(joined, g_bytes_get_data(a, NULL), a_end);
    g_byte_array_append(joined, (const uint8_t *)g_bytes_get_data(b, NULL) + b_start,
                        g_bytes_get_size(b) - b_start);
    return g_byte_array_free_to_bytes(joined);
}
