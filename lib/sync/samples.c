/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/samples.h"

#include <math.h>
#include <string.h>

#include "samples_orc.h"

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

G_STATIC_ASSERT(((long)CVBS_FASTEST_KEPT << CVBS_MOST_HALVINGS) >= (long)CVBS_MAX_RATE);

/* The samples written, over all channels, for each instant kept. */
static int group_length(const CvbsSamples *samples)
{
    return samples->layout.channels << samples->halvings;
}

/* So that writes stay aligned, if the pieces that they are given do. */
static int whole_cache_lines(double count)
{
    const int line = CVBS_CACHE_LINE / sizeof(int16_t);
    return ((int)count / line + 1) * line;
}

void cvbs_samples_init(CvbsSamples *samples, const CvbsSampleLayout *layout, double seconds)
{
    *samples = (CvbsSamples){
        .layout = *layout,
        .kernels = cvbs_sample_kernels(cvbs_cpu_level()),
        .rate = layout->rate,
    };
    for (; samples->rate > CVBS_FASTEST_KEPT; samples->rate /= 2)
        samples->halvings++;
    samples->span = whole_cache_lines(CVBS_SAMPLES_SPAN * samples->rate);
    samples->capacity = whole_cache_lines(seconds * samples->rate + layout->ahead) +
                        CVBS_SAMPLES_SPANS_AHEAD * samples->span;
    samples->per_capacity = 1.0 / samples->capacity;
    for (int i = 0; i < layout->kept; i++) {
        samples->ring[i] =
            g_aligned_alloc0(samples->capacity + samples->span, sizeof(int16_t), CVBS_CACHE_LINE);
        for (int k = 0; k < samples->halvings; k++)
            cvbs_halver_init(&samples->halvers[i][k], samples->kernels, samples->span << k);
    }

    size_t most = (size_t)samples->span * group_length(samples);
    samples->partial = g_malloc(most * cvbs_sample_size(layout->format));
    samples->interleaved = g_new(int16_t, most);
    samples->channel = g_new(int16_t, most / layout->channels);
}

void cvbs_samples_clear(CvbsSamples *samples)
{
    for (int i = 0; i < samples->layout.kept; i++) {
        g_aligned_free(samples->ring[i]);
        for (int k = 0; k < samples->halvings; k++)
            cvbs_halver_clear(&samples->halvers[i][k]);
    }
    g_free(samples->channel);
    g_free(samples->partial);
    g_free(samples->interleaved);
}

static int sign_mask(const CvbsSampleLayout *layout)
{
    bool is_unsigned = layout->format == CVBS_SAMPLE_U8 || layout->format == CVBS_SAMPLE_U16LE;
    return (is_unsigned ? 0x8000 : 0) ^ (layout->inverted ? 0xffff : 0);
}

static void convert(const CvbsSamples *samples, int16_t *out, const void *data, int count)
{
    const CvbsSampleLayout *layout = &samples->layout;

    if (layout->format == CVBS_SAMPLE_F32LE)
        samples->kernels->from_float(out, data, count, layout->inverted ? -32768 : 32768);
    else if (cvbs_sample_size(layout->format) == 2)
        cvbs_orc_samples_from_16(out, data, sign_mask(layout), count);
    else
        cvbs_orc_samples_from_8(out, data, sign_mask(layout) & 0xff00, count);
}

/* Writes `count` samples of a channel to the ring, from those at its full rate. */
static void halve(CvbsSamples *samples, int channel, int index, const void *data, int sample_size,
                  int mask, int count)
{
    for (int left = samples->halvings - 1; left >= 0; left--) {
        int16_t *out = left > 0 ? samples->channel : samples->ring[channel] + index;
        cvbs_halver_run(&samples->halvers[channel][left], out, data, sample_size, mask,
                        count << left);
        data = out, sample_size = sizeof *out, mask = 0;
    }
}

static void keep(CvbsSamples *samples, int index, const void *data, int count)
{
    const CvbsSampleLayout *layout = &samples->layout;
    int instants = count << samples->halvings;

    if (layout->channels == 1 && samples->halvings == 0) {
        convert(samples, samples->ring[0] + index, data, count);
    } else if (layout->channels == 1 && layout->format != CVBS_SAMPLE_F32LE) {
        halve(samples, 0, index, data, cvbs_sample_size(layout->format), sign_mask(layout), count);
    } else {
        convert(samples, samples->interleaved, data, instants * layout->channels);
        for (int channel = 0; channel < layout->kept; channel++) {
            int16_t *out =
                samples->halvings > 0 ? samples->channel : samples->ring[channel] + index;
            for (int i = 0; i < instants; i++)
                out[i] = samples->interleaved[i * layout->channels + layout->first_kept + channel];
            halve(samples, channel, index, out, sizeof *out, 0, count);
        }
    }
}

static void mirror(const CvbsSamples *samples, int16_t *ring, int index, int count)
{
    if (index < samples->span)
        memcpy(ring + samples->capacity + index, ring + index,
               MIN(count, samples->span - index) * sizeof *ring);
}

size_t cvbs_samples_write(CvbsSamples *samples, const uint8_t *data, size_t size)
{
    int sample_size = cvbs_sample_size(samples->layout.format);
    int alignment = sample_size << (samples->halvings > 0 && samples->layout.channels == 1);
    int index = samples->count % samples->capacity;
    size_t group_size = (size_t)group_length(samples) * sample_size;
    size_t room = MIN(samples->span, samples->capacity - index) * group_size;
    size_t taken = MIN(size - size % group_size, room), whole = taken;

    if (samples->partial_size > 0 || taken == 0 || (uintptr_t)data % alignment != 0) {
        taken = MIN(size, (samples->partial_size > 0 || taken == 0 ? group_size : taken) -
                              samples->partial_size);
        memcpy(samples->partial + samples->partial_size, data, taken);
        whole = samples->partial_size += taken;
        if (whole < group_size)
            return taken;
        data = samples->partial;
        samples->partial_size = 0;
    }

    int count = whole / group_size;
    keep(samples, index, data, count);
    for (int i = 0; i < samples->layout.kept; i++)
        mirror(samples, samples->ring[i], index, count);
    samples->count += count;
    return taken;
}

void cvbs_samples_place(const CvbsSamples *samples, int64_t position, int16_t *const planes[],
                        int count)
{
    g_assert(samples->halvings == 0);
    for (int done = 0, run; done < count; done += run) {
        int index = (int)((position + done) % samples->capacity);

        run = MIN(count - done, samples->capacity - index);
        for (int i = 0; i < samples->layout.kept; i++) {
            memcpy(samples->ring[i] + index, planes[i] + done, run * sizeof *planes[i]);
            mirror(samples, samples->ring[i], index, run);
        }
    }
}

void cvbs_samples_end(CvbsSamples *samples)
{
    for (int i = 0; i < samples->layout.kept; i++) {
        int16_t last = *cvbs_samples_at(samples, i, samples->count - 1);
        for (int k = 0; k < CVBS_SAMPLES_SPANS_AHEAD * samples->span; k++) {
            int index = (samples->count + k) % samples->capacity;
            samples->ring[i][index] = last;
            mirror(samples, samples->ring[i], index, 1);
        }
    }
    samples->ended = true;
}

double cvbs_samples_as_written(const CvbsSamples *samples, double position)
{
    for (int i = 0; i < samples->halvings; i++)
        position = 2 * (position - CVBS_HALVER_DELAY);
    return position;
}
