/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "detect/detect.h"

#include <cvbs/decoder.h>
#include <math.h>

#include "core/sync_limits.h"
#include "detect/candidate.h"
#include "detect/rate.h"
#include "detect/rf.h"
#include "detect/words.h"

#define LOUD_TONE 0.25 /* of sync */
#define NOISELESS 0.005
#define STANDARD_ERRORS 3
#define NOISY_COST 6.5 /* bits a byte */
#define WOW_LINES 5000 /* average out the wow of a tape */

/* Interleaved channels read as one still show lines: those of their mean, under a tone, or those of
 * the one that passes for high bits. */
static int guess_channels(const CvbsProbeWindow *window, const CvbsCandidate *found)
{
    gsize size;
    const uint8_t *data = g_bytes_get_data(window->bytes, &size);
    double tone = cvbs_candidate_roughness(window, found, 1);

    for (int count = 2; tone > LOUD_TONE && count <= CVBS_MAX_CHANNELS; count++)
        if (cvbs_candidate_roughness(window, found, count) < tone / 3)
            return count;
    return !window->hints->packing && cvbs_reading_is_a_pair(&found->reading, data, size) ? 2 : 1;
}

static bool check_one_channel(const CvbsProbeWindow *window, const CvbsCandidate *found)
{
    int count =
        window->hints->channels || found->reading.channels > 1 ? 1 : guess_channels(window, found);

    if (count > 1)
        g_set_error(window->error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "The capture seems to hold %d interleaved channels. Set `channels` to their "
                    "count, and `input` on cvbsdec to what they carry; or set `channels` to 1. "
                    "For I/Q use cvbsdemod.",
                    count);
    return count == 1;
}

/* How far a signal with this blanking level stays from the ends of the range. */
static double headroom(const CvbsLineSync *lines, double blanking)
{
    double upright = lines->filter.inverted ? -blanking : blanking;
    return MIN(upright - lines->depth + 1, 1 - (upright + 2.5 * lines->depth));
}

/* A dark picture may never cross the middle of the range, and then both signs explain it. The one
 * that leaves room for white is right. */
static void settle_sign(const CvbsProbeWindow *window, CvbsCandidate *found)
{
    CvbsLineSync *lines = &found->lines;
    CvbsPacked samples = cvbs_candidate_samples(window, found), twin = samples;
    double blanking = lines->blanking + (lines->blanking < 0 ? 1 : -1);

    twin.packing = cvbs_packings[twin.packing].twin;
    if (!twin.packing || (window->hints->packing && !window->hints->doubt_sign))
        return;
    bool cramped = headroom(lines, lines->blanking) < (window->hints->packing ? -0.05 : 1);
    if (cramped && headroom(lines, blanking) > headroom(lines, lines->blanking) &&
        cvbs_words_step_energy(&twin) == cvbs_words_step_energy(&samples)) {
        found->reading.packing = twin.packing;
        lines->blanking = blanking;
    }
}

/* The other byte order, one byte on, pairs each high byte with its neighbour's low one. That costs
 * much the same, but is a little noisier. Headers of odd length are rare, and so need proof. */
static void settle_order(const CvbsProbeWindow *window, CvbsCandidate *found)
{
    static const CvbsPacking reversed[CVBS_PACKING_COUNT] = {
        [CVBS_PACKING_U16LE] = CVBS_PACKING_U16BE,
        [CVBS_PACKING_U16BE] = CVBS_PACKING_U16LE,
        [CVBS_PACKING_S16LE] = CVBS_PACKING_S16BE,
        [CVBS_PACKING_S16BE] = CVBS_PACKING_S16LE,
    };
    CvbsCandidate other = *found;

    other.reading.packing = reversed[found->reading.packing];
    other.reading.offset = !found->reading.offset;
    if (window->hints->packing || !other.reading.packing || found->reading.channels > 1)
        return;
    CvbsPacked a = cvbs_candidate_samples(window, found),
               b = cvbs_candidate_samples(window, &other);
    double lead = cvbs_words_lead(&a, &b);
    g_debug("%s from byte %d is more predictable by %.1f standard errors",
            cvbs_packings[other.reading.packing].name, other.reading.offset, lead);
    /* Words with no noise at all may not tell. They were generated, so the file ends with one. */
    uint64_t size = window->source->size;
    bool odd = size != CVBS_UNKNOWN_SIZE && size % 2 &&
               cvbs_candidate_roughness(window, found, 1) < NOISELESS;
    double proof = odd ? -STANDARD_ERRORS : STANDARD_ERRORS;
    if (lead > (other.reading.offset ? proof : -proof))
        found->reading = other.reading;
}

static CvbsSubcarrierCount find_burst(const CvbsProbeWindow *window, const CvbsCandidate *found,
                                      bool *separate)
{
    CvbsPacked samples = cvbs_candidate_samples(window, found);
    CvbsSubcarrierCount burst = cvbs_count_subcarrier(&found->lines, &samples);

    *separate = false;
    if (burst.system == CVBS_SYSTEM_MONO && ++samples.channel < samples.channels) {
        burst = cvbs_count_subcarrier(&found->lines, &samples);
        *separate = burst.system != CVBS_SYSTEM_MONO;
    }
    return burst;
}

/* A dark border or grid in a file of raw pictures can look like a home computer's sync. */
static bool could_be_a_bitmap(const CvbsCandidate *found, const CvbsSubcarrierCount *burst)
{
    double period = found->lines.period;
    bool coloured = burst->system != CVBS_SYSTEM_MONO && fabs(remainder(burst->cycles, 1)) > 0.01;

    return !found->fields.standard && !coloured &&
           (!found->fields.spacing || fabs(period - round(period)) < 0.002);
}

static bool find_rate(CvbsProbeWindow *window, CvbsCandidate *found, CvbsSignal *signal)
{
    const CvbsLineSync *lines = &found->lines;
    CvbsSubcarrierCount burst = find_burst(window, found, &signal->separate_chroma);

    signal->could_be_a_bitmap = could_be_a_bitmap(found, &burst);
    signal->rate = window->hints->rate;
    if (signal->rate)
        return true;
    CvbsRateEstimate estimate = cvbs_estimate_rate(lines->period, &found->fields, &burst);
    signal->rate = cvbs_rate_from_header(window->hints->header_rate, lines->period, &estimate);
    if (signal->rate)
        return true;
    if (!estimate.known) {
        if (!cvbs_candidate_follow(window, found, WOW_LINES))
            return false;
        burst = find_burst(window, found, &signal->separate_chroma);
        estimate = cvbs_estimate_rate(lines->period, &found->fields, &burst);
    }
    signal->rate = estimate.rate;
    signal->rate_guessed = estimate.guessed;
    return true;
}

static const CvbsRaster *choose_raster(const CvbsCandidate *found, double rate)
{
    if (found->fields.raster)
        return found->fields.raster;
    return rate / found->lines.period > CVBS_MIDDLE_LINE_RATE ? &cvbs_raster_525 : &cvbs_raster_625;
}

static CvbsDetection detect(CvbsProbeWindow *window, CvbsCandidate *found, CvbsSignal *signal)
{
    CvbsDetection result = cvbs_candidate_find(window, found);

    if (result != CVBS_DETECT_FOUND)
        return result;

    if (!check_one_channel(window, found))
        return CVBS_DETECT_FAILED;
    settle_sign(window, found);
    settle_order(window, found);
    *signal = (CvbsSignal){
        .packing = found->reading.packing,
        .offset = found->reading.offset,
        .channels = found->reading.channels,
        .sync_channel = found->channel,
        .medium = CVBS_MEDIUM_BASEBAND,
        .inverted = found->lines.filter.inverted,
        .period = found->lines.period,
        .blanking = found->lines.blanking,
        .depth = found->lines.depth,
        .progressive = found->fields.progressive,
    };
    if (!find_rate(window, found, signal))
        return CVBS_DETECT_FAILED;
    signal->raster = choose_raster(found, signal->rate);
    g_debug("Found %s at %.0f samples a second%s", cvbs_packings[signal->packing].name,
            signal->rate, signal->rate_guessed ? ", by a guess" : "");
    return CVBS_DETECT_FOUND;
}

/* Sets `*bare` if there are lines with no carrier on them, whatever else is missing. */
static CvbsDetection detect_baseband(CvbsSource *source, uint64_t offset, const CvbsHints *hints,
                                     CvbsSignal *signal, bool *bare, GError **error)
{
    CvbsProbeWindow window = {source, offset, hints, error, NULL, 0};
    CvbsCandidate found = {0};
    CvbsDetection result = detect(&window, &found, signal);

    /* RF that is read as wider words loses samples, and its carrier can then fold down to 0 Hz. */
    *bare = result == CVBS_DETECT_FOUND
                ? found.reading.cost < NOISY_COST
                : result == CVBS_DETECT_LINES_ONLY && found.lines.coverage > 0.8 &&
                      cvbs_candidate_roughness(&window, &found, 1) < LOUD_TONE;
    cvbs_line_sync_clear(&found.lines);
    g_clear_pointer(&window.bytes, g_bytes_unref);
    return result;
}

CvbsDetection cvbs_detect(CvbsSource *source, uint64_t offset, const CvbsHints *hints,
                          CvbsSignal *signal, GError **error)
{
    CvbsDetection baseband = CVBS_DETECT_NOTHING, rf = CVBS_DETECT_NOTHING;
    bool bare = false;

    if (!cvbs_medium_is_rf(hints->medium))
        baseband = detect_baseband(source, offset, hints, signal, &bare, error);
    if (baseband <= CVBS_DETECT_FOUND && !bare && hints->medium != CVBS_MEDIUM_BASEBAND)
        rf = cvbs_detect_rf(source, offset, hints, signal, error);
    return MAX(baseband, rf);
}

void cvbs_detect_explain(const CvbsHints *hints, CvbsDetection best, GError **error)
{
    const char *carrier = cvbs_medium_is_rf(hints->medium) ? " on an FM carrier"
                          : hints->medium                  ? ""
                                                           : ", bare or on an FM carrier,";
    g_autofree char *rate = hints->rate ? g_strdup_printf("at %.0f samples a second", hints->rate)
                                        : g_strdup("at any rate up to 160 MS/s");

    if (best == CVBS_DETECT_LINES_ONLY)
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL,
                    "Found line sync, but no regular field sync. The capture "
                    "must hold a whole field. To decode it regardless, set `format`, `rate` and "
                    "`polarity`. For a BT.656 stream use bt656parse.");
    else
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL,
                    "No composite video found: looked for line and field sync%s in %s samples %s. "
                    "For I/Q use cvbsdemod. For interleaved channels set `channels`. To decode it "
                    "regardless, set `format`, `rate` and `polarity`, or for RF `medium`.",
                    carrier, hints->packing ? cvbs_packings[hints->packing].name : "8- to 64-bit",
                    rate);
}
