/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The demodulator's search takes lines of a range of lengths, so a ladder of trial rates covers
 * all. Of the likely packings, the one with the purest carrier is right. Then the probe of
 * composite video finds the true rate in what is demodulated.
 */
#include <cvbs/decoder.h>
#include <math.h>

#include "core/sync_limits.h"
#include "demod/demod.h"
#include "demod/search.h"
#include "detect/capture.h"
#include "detect/constellation.h"
#include "detect/rhythm.h"

#define LOWEST_TRIAL 2.2e6
#define HIGHEST_TRIAL 130e6
#define RUNG 1.2 /* less than the range of lines that the search takes */

#define TRIAL_SECONDS 4e-3
#define PROBED_SECONDS 0.07

/* A wrong width makes images of a carrier. Words must beat bytes by this much. */
#define PURER 1.15

#define HEAD_SIZE 65536 /* bytes */

/* Hz. Pixels read in pairs look like a carrier at the centre. */
#define CENTRED 1e3

/* Receivers run at whole multiples of these, in Hz, within this tolerance of a sender's crystal. */
static const double rate_steps[] = {100e3, 128e3, 120e3, 50e3};
#define CRYSTALS 150e-6

typedef struct {
    CvbsSource *source;
    uint64_t offset;
    GError **error;
    bool stalled; /* the source has failed, or said "not now" */
} Input;

typedef struct {
    CvbsPacking packing;
    double rate;
    CvbsChannel channel;
} Trial;

/* A copy is aligned. */
static GBytes *read_pairs(Input *input, CvbsPacking packing, double count)
{
    g_autoptr(GBytes) bytes =
        input->stalled ? NULL
                       : input->source->read(input->source, input->offset,
                                             (size_t)count * cvbs_iq_size(packing), input->error);

    input->stalled = !bytes;
    return bytes ? g_bytes_new(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes))
                 : g_bytes_new(NULL, 0);
}

static int count_pairs(GBytes *bytes, CvbsPacking packing)
{
    return (int)(g_bytes_get_size(bytes) / cvbs_iq_size(packing));
}

static bool search(Input *input, Trial *trial)
{
    g_autoptr(GBytes) bytes = read_pairs(input, trial->packing, TRIAL_SECONDS * trial->rate);
    CvbsStations stations;

    cvbs_search(trial->packing, trial->rate, g_bytes_get_data(bytes, NULL),
                count_pairs(bytes, trial->packing), &(CvbsTuning){.hasty = true}, &stations);
    if (stations.chosen >= 0)
        trial->channel = stations.channels[stations.chosen];
    return stations.chosen >= 0;
}

/* Leaves the rate at which lines have their usual length. */
static bool climb_ladder(Input *input, Trial *trial)
{
    g_autoptr(GBytes) bytes = read_pairs(input, trial->packing, CVBS_RHYTHM_PAIRS);
    g_autoptr(CvbsRhythm) rhythm = cvbs_rhythm_new(trial->packing, g_bytes_get_data(bytes, NULL),
                                                   count_pairs(bytes, trial->packing));

    for (int rung = 0; (trial->rate = LOWEST_TRIAL * pow(RUNG, rung)) < HIGHEST_TRIAL; rung++) {
        if (cvbs_rhythm_has(rhythm, CVBS_SHORTEST_LINE * trial->rate,
                            CVBS_LONGEST_LINE * trial->rate) &&
            search(input, trial)) {
            trial->rate =
                MAX(trial->rate * CVBS_MIDDLE_LINE_RATE / trial->channel.line_rate, CVBS_MIN_RATE);
            search(input, trial);
            return true;
        }
    }
    return false;
}

static Trial choose_packing(Input *input, const CvbsHints *hints, GBytes *head)
{
    CvbsPacking packings[2] = {hints->packing};
    int count = hints->packing ? 1
                               : cvbs_iq_likely_packings(g_bytes_get_data(head, NULL),
                                                         g_bytes_get_size(head), packings);
    Trial best = {0};

    for (int i = 0; i < count; i++) {
        Trial trial = {.packing = packings[i], .rate = hints->rate};
        bool found = hints->rate ? search(input, &trial) : climb_ladder(input, &trial);

        if (found)
            g_debug("I/Q probe: %s at about %.3f MS/s has video, whose carrier is %.0f %% pure",
                    cvbs_packings[trial.packing].name, trial.rate / 1e6,
                    100 * trial.channel.purity);
        if (found && trial.channel.purity > PURER * best.channel.purity)
            best = trial;
    }
    return best;
}

static GBytes *demodulate(const Trial *trial, GBytes *pairs)
{
    g_autoptr(CvbsDemod) demod =
        cvbs_demod_new(&(CvbsDemodSettings){.format = trial->packing, .rate = trial->rate}, NULL);
    GByteArray *video = g_byte_array_new();

    cvbs_demod_push(demod, g_bytes_get_data(pairs, NULL), g_bytes_get_size(pairs));
    cvbs_demod_finish(demod);
    for (size_t room; (room = cvbs_demod_ready(demod)) > 0;) {
        guint have = video->len;
        g_byte_array_set_size(video, have + room * sizeof(int16_t));
        size_t count = cvbs_demod_pull(demod, (int16_t *)(video->data + have));
        g_byte_array_set_size(video, have + count * sizeof(int16_t));
    }
    return g_byte_array_free_to_bytes(video);
}

static void round_rate(CvbsSignal *signal)
{
    for (guint i = 0; i < G_N_ELEMENTS(rate_steps); i++) {
        double nearest = round(signal->rate / rate_steps[i]) * rate_steps[i];

        if (fabs(nearest / signal->rate - 1) < CRYSTALS) {
            signal->rate = nearest;
            return;
        }
    }
}

static CvbsDetection probe_video(Input *input, const Trial *trial, CvbsSignal *signal)
{
    const CvbsHints hints = {CVBS_PACKING_S16LE, .channels = 1, .polarity = CVBS_POLARITY_NORMAL};
    g_autoptr(GBytes) pairs = read_pairs(input, trial->packing, PROBED_SECONDS * trial->rate);

    if (input->stalled)
        return CVBS_DETECT_FAILED;

    g_autoptr(CvbsSource) video = cvbs_source_new_bytes(demodulate(trial, pairs));
    if (cvbs_detect(video, 0, &hints, signal, NULL) != CVBS_DETECT_FOUND)
        return CVBS_DETECT_LINES_ONLY;
    signal->rate *= trial->rate / cvbs_demod_output_rate_for(trial->rate);
    round_rate(signal);
    return CVBS_DETECT_FOUND;
}

/* Sets only the signal's packing, channels and rate. */
static CvbsDetection detect_iq(CvbsSource *source, uint64_t offset, const CvbsHints *hints,
                               CvbsSignal *signal, GError **error)
{
    Input input = {source, offset, error, false};
    g_autoptr(GBytes) head = read_pairs(&input, CVBS_PACKING_S8, HEAD_SIZE / 2.0);
    CvbsSignal video = {.rate = hints->rate};

    if (g_bytes_get_size(head) == 0)
        return input.stalled ? CVBS_DETECT_FAILED : CVBS_DETECT_END;

    Trial best = choose_packing(&input, hints, head);
    if (input.stalled || !best.packing)
        return input.stalled ? CVBS_DETECT_FAILED : CVBS_DETECT_NOTHING;

    CvbsDetection result = hints->rate ? CVBS_DETECT_FOUND : probe_video(&input, &best, &video);
    *signal = (CvbsSignal){.packing = best.packing,
                           .channels = 2,
                           .rate = video.rate,
                           .rate_guessed = video.rate_guessed,
                           .could_be_a_bitmap =
                               video.could_be_a_bitmap && fabs(best.channel.carrier) < CENTRED};
    return result;
}

static void explain(const CvbsHints *hints, CvbsDetection best, GError **error)
{
    g_set_error(error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL,
                "Neither the recording nor its name tells its %s, and its samples have %s. Check "
                "the receiver's tuning and gain, or set %s.",
                hints->packing ? "sample rate"
                : hints->rate  ? "sample format"
                               : "sample format or rate",
                best == CVBS_DETECT_LINES_ONLY ? "lines of video but no whole field"
                                               : "no AM or FM video to tell by",
                hints->packing ? "rate, in Hz"
                : hints->rate  ? "format"
                               : "format, and set rate in Hz");
}

const CvbsDetector cvbs_iq_detector = {detect_iq, explain};
