/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Input is worked in blocks of about 4 ms. Every 25th is a checkpoint: there we measure the sync in
 * our own output or, if it has gone, search the band again. So does every tenth checkpoint.
 */
#include "demod/demod.h"

#include <cvbs/decoder.h>
#include <math.h>
#include <string.h>

#include "demod/canceller.h"
#include "demod/detector.h"
#include "demod/filter.h"
#include "demod/lock.h"
#include "demod/search.h"
#include "demod/sound_tap.h"
#include "words_orc.h"

#define BLOCK_SECONDS 4e-3
#define SEARCH_BLOCKS 5 /* a field, so that vertical blanking is among them */
#define CHECK_BLOCKS 25
#define SURVEY_BLOCKS (10 * CHECK_BLOCKS)

struct CvbsDemod {
    CvbsDemodSettings settings;
    double output_rate;
    int runs; /* of the filter in a block */
    size_t run_bytes;

    GByteArray *input;
    size_t used; /* bytes of it */
    bool ended;
    uint64_t bytes, blocks, given; /* pushed, worked, and samples pulled */
    int early;                     /* samples to come that are from before the input began */

    CvbsLock lock;
    CvbsStations stations;
    bool retuned, searched;
    CvbsVisionDetector detector;
    CvbsChannelFilter filter;
    CvbsCanceller *canceller;
    CvbsDemodTrace trace;
    CvbsSoundTap sound;
};

/* Real samples need twice the rate that complex ones do, but no more than the video can use. */
double cvbs_demod_output_rate_for(double rate)
{
    if (rate < 12e6)
        return 2 * rate;
    while (rate >= 32e6)
        rate /= 2;
    return rate;
}

bool cvbs_demod_check(const CvbsDemodSettings *settings, GError **error)
{
    if (!(settings->rate >= CVBS_MIN_RATE && settings->rate <= CVBS_DEMOD_MAX_RATE)) {
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "An I/Q rate of %g Hz is outside %g to %g MS/s: set rate to the receiver's, in "
                    "Hz, or resample the capture",
                    settings->rate, CVBS_MIN_RATE / 1e6, CVBS_DEMOD_MAX_RATE / 1e6);
        return false;
    }
    return true;
}

CvbsDemod *cvbs_demod_new(const CvbsDemodSettings *settings, GError **error)
{
    if (!cvbs_demod_check(settings, error))
        return NULL;

    const CvbsIqKernels *kernels = cvbs_iq_kernels(cvbs_cpu_level());
    CvbsDemod *demod = g_new0(CvbsDemod, 1);
    CvbsChannelFilter *filter = &demod->filter;

    demod->settings = *settings;
    demod->output_rate = cvbs_demod_output_rate_for(settings->rate);
    cvbs_channel_filter_init(filter, settings->rate, demod->output_rate, kernels);
    cvbs_detector_init(&demod->detector, settings->format, settings->rate, filter->in_count,
                       kernels);
    demod->runs = (int)ceil(BLOCK_SECONDS * settings->rate / filter->in_count);
    demod->run_bytes = (size_t)filter->in_count * cvbs_iq_size(settings->format);
    demod->trace = cvbs_demod_trace_new(demod->output_rate, demod->runs * filter->out_count);
    demod->input = g_byte_array_new();
    demod->early = filter->delay + demod->detector.delay * filter->out_count / filter->in_count;
    demod->canceller = cvbs_canceller_new(demod->output_rate);
    cvbs_sound_tap_init(&demod->sound, settings->rate);
    return demod;
}

void cvbs_demod_free(CvbsDemod *demod)
{
    cvbs_channel_filter_clear(&demod->filter);
    cvbs_detector_clear(&demod->detector);
    cvbs_canceller_free(demod->canceller);
    cvbs_demod_trace_clear(&demod->trace);
    cvbs_sound_tap_clear(&demod->sound);
    g_byte_array_unref(demod->input);
    g_free(demod);
}

double cvbs_demod_latency(const CvbsDemod *demod)
{
    return (SEARCH_BLOCKS * demod->runs * demod->filter.out_count + 2 * demod->filter.delay) /
               demod->output_rate +
           (demod->sound.sound ? CVBS_SOUND_LATENCY : CVBS_CANCELLER_LATENCY);
}

const CvbsChannel *cvbs_demod_channel(const CvbsDemod *demod)
{
    return demod->lock.held ? &demod->lock.channel : NULL;
}

unsigned cvbs_demod_locks(const CvbsDemod *demod)
{
    return demod->lock.count;
}

const CvbsStations *cvbs_demod_stations(const CvbsDemod *demod)
{
    return demod->searched ? &demod->stations : NULL;
}

CvbsAudio cvbs_demod_audio(const CvbsDemod *demod)
{
    return demod->sound.audio;
}

void cvbs_demod_tune(CvbsDemod *demod, const CvbsTuning *tuning)
{
    CvbsTuning *old = &demod->settings.tuning;

    demod->retuned |= tuning->modulation != old->modulation || tuning->emphasis != old->emphasis ||
                      tuning->has_offset != old->has_offset || tuning->offset != old->offset ||
                      tuning->bandwidth != old->bandwidth;
    *old = *tuning;
}

static uint64_t pairs_worked(const CvbsDemod *demod)
{
    return demod->blocks * demod->runs * demod->filter.in_count;
}

void cvbs_demod_want_sound(CvbsDemod *demod, bool wanted, CvbsLanguage language)
{
    if (cvbs_sound_tap_want(&demod->sound, wanted, language, pairs_worked(demod)))
        cvbs_sound_tap_tune(&demod->sound, cvbs_demod_channel(demod));
}

void cvbs_demod_push(CvbsDemod *demod, const uint8_t *data, size_t size)
{
    if (demod->used > 0)
        g_byte_array_remove_range(demod->input, 0, demod->used);
    demod->used = 0;
    g_byte_array_append(demod->input, data, size);
    demod->bytes += size;
}

void cvbs_demod_finish(CvbsDemod *demod)
{
    demod->ended = true;
}

/* The output samples that the input so far is worth, less those given. */
static uint64_t samples_owed(const CvbsDemod *demod)
{
    uint64_t pairs = demod->bytes / cvbs_iq_size(demod->settings.format);

    return (uint64_t)((double)pairs * (demod->output_rate / demod->settings.rate)) - demod->given;
}

static bool search_is_due(const CvbsDemod *demod)
{
    return demod->retuned || demod->blocks % (demod->lock.held ? SURVEY_BLOCKS : CHECK_BLOCKS) == 0;
}

size_t cvbs_demod_ready(const CvbsDemod *demod)
{
    size_t wanted = (search_is_due(demod) ? SEARCH_BLOCKS : 1) * demod->runs * demod->run_bytes;
    bool ready = demod->ended ? samples_owed(demod) > 0 : demod->input->len - demod->used >= wanted;
    size_t held = (size_t)(CVBS_CANCELLER_LATENCY * demod->output_rate);

    return ready ? (size_t)demod->runs * demod->filter.out_count + held : 0;
}

static void tune_filters(CvbsDemod *demod)
{
    cvbs_detector_tune(&demod->detector, &demod->lock.channel);
    cvbs_channel_filter_tune(&demod->filter, &demod->lock.channel);
    cvbs_canceller_tune(demod->canceller, &demod->lock.channel);
    cvbs_sound_tap_tune(&demod->sound, cvbs_demod_channel(demod));
}

static void show_snow(CvbsDemod *demod, const uint8_t *pairs, int count)
{
    g_auto(CvbsExcerpt) excerpt =
        cvbs_excerpt_new(demod->settings.format, demod->settings.rate, pairs, count);

    cvbs_lock_show_snow(&demod->lock, &demod->settings.tuning,
                        sqrt(cvbs_excerpt_moments(&excerpt, excerpt.samples, count).power));
    demod->lock.channel.dc = excerpt.mean;
    tune_filters(demod);
}

static void search(CvbsDemod *demod)
{
    const uint8_t *pairs = demod->input->data + demod->used;
    size_t runs = MIN((demod->input->len - demod->used) / demod->run_bytes,
                      (size_t)SEARCH_BLOCKS * demod->runs);
    int count = (int)runs * demod->filter.in_count;

    /* What is left at the end may be too little to show the stations that are there. */
    if (demod->lock.held && runs < (size_t)SEARCH_BLOCKS * demod->runs)
        return;
    if (demod->retuned) {
        demod->lock = (CvbsLock){.count = demod->lock.count};
        cvbs_sound_tap_tune(&demod->sound, NULL);
    }
    cvbs_search(demod->settings.format, demod->settings.rate, pairs, count, &demod->settings.tuning,
                &demod->stations);
    demod->retuned = false;
    demod->searched = true;
    if (cvbs_lock_take(&demod->lock, &demod->stations) != CVBS_LOCK_SAME)
        tune_filters(demod);
    else if (demod->lock.channel.line_rate == 0 && demod->settings.snow && runs > 0)
        show_snow(demod, pairs, demod->filter.in_count);
}

/* Returns the count of samples written. */
static int give(CvbsDemod *demod, float *video, int count, int16_t *samples)
{
    const CvbsSyncLevels *levels = &demod->lock.channel.levels;
    const float *clean;

    count = cvbs_canceller_run(demod->canceller, video, count, &clean);

    int skipped = MIN(demod->early, count);
    demod->early -= skipped;
    if (demod->lock.channel.modulation == CVBS_MODULATION_AUTO)
        memset(samples, 0, (count - skipped) * sizeof *samples);
    else
        cvbs_orc_quantise(samples, clean + skipped, levels->blanking,
                          CVBS_DEMOD_SYNC / (levels->blanking - levels->tip), count - skipped);
    return count - skipped;
}

/* Padding would look to the sound like the loss of its carriers. */
static int unpadded_pairs(const CvbsDemod *demod, int run)
{
    uint64_t pairs = demod->bytes / cvbs_iq_size(demod->settings.format);
    uint64_t before = pairs_worked(demod) + (uint64_t)run * demod->filter.in_count;

    return (int)MIN(pairs - MIN(before, pairs), (uint64_t)demod->filter.in_count);
}

static int run(CvbsDemod *demod, int index, bool checked, int16_t *samples)
{
    const uint8_t *pairs = demod->input->data + demod->used + index * demod->run_bytes;
    CvbsChannel *channel = &demod->lock.channel;
    int half = demod->filter.out_count / 2, given = 0;
    float *halves[2] = {demod->filter.input.re, demod->filter.input.re}; /* of no account */

    if (channel->modulation != CVBS_MODULATION_AUTO)
        cvbs_detector_run(&demod->detector, channel, pairs, demod->filter.input);
    cvbs_sound_tap_run(&demod->sound, channel, cvbs_detector_input(&demod->detector),
                       demod->filter.input.re, unpadded_pairs(demod, index));
    if (channel->modulation != CVBS_MODULATION_AUTO)
        cvbs_channel_filter_run(&demod->filter, halves);
    cvbs_lock_follow(&demod->lock, demod->filter.out_count / demod->output_rate);
    for (int i = 0; i < 2; i++) {
        if (checked)
            cvbs_demod_trace_append(&demod->trace, halves[i], half);
        given += give(demod, halves[i], half, samples + given);
    }
    return given;
}

static void check(CvbsDemod *demod)
{
    cvbs_lock_check(&demod->lock, &demod->trace);
    demod->trace.count = 0;
}

/* Fills up the last block. */
static void pad(CvbsDemod *demod, size_t size)
{
    size_t have = demod->input->len;

    g_byte_array_set_size(demod->input, size);
    memset(demod->input->data + have, 0, size - have);
}

size_t cvbs_demod_pull(CvbsDemod *demod, int16_t *samples)
{
    size_t count = 0, block_bytes = demod->runs * demod->run_bytes;
    bool whole = demod->input->len - demod->used >= block_bytes;
    bool checked =
        whole && demod->blocks % CHECK_BLOCKS == 0 && demod->lock.held && !demod->retuned;

    demod->searched = false;
    cvbs_sound_tap_begin(&demod->sound);
    if (!cvbs_demod_ready(demod))
        return 0;
    if (search_is_due(demod))
        search(demod);
    if (!whole)
        pad(demod, demod->used + block_bytes);
    for (int i = 0; i < demod->runs; i++)
        count += run(demod, i, checked, samples + count);
    if (checked)
        check(demod);
    demod->used += block_bytes;
    demod->blocks++;

    count = MIN(count, samples_owed(demod));
    demod->given += count;
    if (demod->ended && samples_owed(demod) == 0)
        cvbs_sound_tap_finish(&demod->sound, (double)demod->given / demod->output_rate);
    return count;
}
