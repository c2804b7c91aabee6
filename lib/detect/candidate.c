/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "detect/candidate.h"

#include "detect/contest.h"
#include "detect/words.h"

#define NOMINAL_LINE 64e-6
#define SLOWEST_FOUND 2e6
#define FASTEST_FOUND 160e6

enum {
    FIRST_LINES = 48,
    ONE_FIELD = CVBS_LONGEST_FIELD + CVBS_LONGEST_FIELD_SYNC, /* lines that hold a field sync */
    TWO_FIELDS = ONE_FIELD + CVBS_LONGEST_FIELD,
    FIRST_BYTES = 1 << 20,
    MOST_BYTES = 32 << 20,
};

static bool extend(CvbsProbeWindow *window, double size)
{
    size_t wanted = (size_t)MIN(size, MOST_BYTES);

    if (wanted <= window->asked)
        return true;
    GBytes *bytes = window->source->read(window->source, window->offset, wanted, window->error);
    if (!bytes)
        return false;
    g_clear_pointer(&window->bytes, g_bytes_unref);
    window->bytes = bytes;
    window->asked = wanted;
    return true;
}

double cvbs_candidate_line_bytes(const CvbsCandidate *candidate)
{
    return candidate->lines.period * cvbs_reading_instant_bytes(&candidate->reading);
}

CvbsPacked cvbs_candidate_samples(const CvbsProbeWindow *window, const CvbsCandidate *candidate)
{
    const CvbsReading *reading = &candidate->reading;
    gsize size;
    const uint8_t *data = g_bytes_get_data(window->bytes, &size);
    size_t skip = MIN((size_t)reading->offset, size);
    CvbsPacked samples = cvbs_packed(data + skip, size - skip, reading->packing, reading->channels);

    samples.channel = candidate->channel;
    return samples;
}

double cvbs_candidate_roughness(const CvbsProbeWindow *window, const CvbsCandidate *candidate,
                                int lag)
{
    CvbsPacked samples = cvbs_candidate_samples(window, candidate);
    return cvbs_line_sync_roughness(&candidate->lines, &samples, lag, CVBS_ALL_LANES);
}

static GArray *list_readings(const CvbsProbeWindow *window)
{
    const CvbsHints *hints = window->hints;
    const CvbsPackingInfo *info = &cvbs_packings[hints->packing];
    gsize size;
    const uint8_t *data = g_bytes_get_data(window->bytes, &size);

    size = MIN(size, FIRST_BYTES / 4);
    if (!hints->packing)
        return cvbs_rank_readings(data, size, hints->channels);

    CvbsReading best = {hints->packing, 0,
                        MAX(info->channels ? info->channels : hints->channels, 1), 0};
    if (hints->doubt_sign && info->twin) {
        CvbsReading twin = {info->twin, 0, best.channels, 0};
        if (cvbs_reading_cost(&twin, data, size) < cvbs_reading_cost(&best, data, size))
            best = twin;
    }
    return g_array_append_val(g_array_new(FALSE, FALSE, sizeof best), best);
}

static CvbsDetection follow(CvbsProbeWindow *window, CvbsCandidate *candidate, int lines,
                            CvbsFieldSync *fields)
{
    if (!extend(window, lines * cvbs_candidate_line_bytes(candidate)))
        return CVBS_DETECT_FAILED;

    CvbsPacked samples = cvbs_candidate_samples(window, candidate);
    samples.count = MIN(samples.count, (size_t)(lines * candidate->lines.period));
    return cvbs_line_sync_follow(&candidate->lines, &samples, fields) ? CVBS_DETECT_LINES_ONLY
                                                                      : CVBS_DETECT_NOTHING;
}

bool cvbs_candidate_follow(CvbsProbeWindow *window, CvbsCandidate *candidate, int lines)
{
    return follow(window, candidate, lines, NULL) != CVBS_DETECT_FAILED;
}

static void try_polarity(CvbsProbeWindow *window, CvbsCandidate *candidate, CvbsPyramid *pyramid,
                         const CvbsCandidate *rival)
{
    double rate = window->hints->rate;
    double shortest = (rate ? rate : SLOWEST_FOUND) * CVBS_SHORTEST_LINE;
    double longest = (rate ? rate : FASTEST_FOUND) * CVBS_LONGEST_LINE;
    const CvbsFieldSync *fields = &candidate->fields;

    /* No reading has more bytes in a line than another, and such lines are slow to follow. */
    if (rival->result == CVBS_DETECT_FOUND)
        longest = MIN(longest, 1.03 * cvbs_candidate_line_bytes(rival) /
                                   cvbs_reading_instant_bytes(&candidate->reading));
    while (candidate->result == CVBS_DETECT_NOTHING &&
           cvbs_line_sync_find(&candidate->lines, pyramid, shortest, longest))
        candidate->result = follow(window, candidate, TWO_FIELDS, &candidate->fields);
    if (candidate->result == CVBS_DETECT_LINES_ONLY &&
        (fields->spacing || fields->lone || (rate && fields->count)))
        candidate->result = CVBS_DETECT_FOUND;
}

/* A white stripe looks like inverted line sync, and a white dropout like its field sync. Two of
 * those a field apart settle it; if not, or if both have them, true sync is on more lines. */
static double merit(const CvbsCandidate *candidate)
{
    const CvbsFieldSync *fields = &candidate->fields;

    if (candidate->result == CVBS_DETECT_NOTHING)
        return 0;
    if (fields->spacing)
        return candidate->lines.coverage + fields->length / fields->spacing +
               (fields->standard ? 1 : 0.3);
    return candidate->lines.coverage + (candidate->result == CVBS_DETECT_FOUND ? 0.03 : 0);
}

static void keep_one(CvbsCandidate *kept, CvbsCandidate *other, bool replace)
{
    cvbs_line_sync_clear(replace ? &kept->lines : &other->lines);
    if (replace)
        *kept = *other;
}

static void log_candidate(const CvbsCandidate *c, const char *verdict)
{
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%s from byte %d, channel %d, %.2f bits a byte: ",
                    cvbs_packings[c->reading.packing].name, c->reading.offset, c->channel,
                    c->reading.cost);
    if (c->result != CVBS_DETECT_NOTHING)
        g_string_append_printf(text,
                               "%s sync every %.2f samples on %.0f %% of lines, %d field syncs of "
                               "%.2f lines, %.2f apart: ",
                               c->lines.filter.inverted ? "inverted" : "normal", c->lines.period,
                               100 * c->lines.coverage, c->fields.count, c->fields.length,
                               c->fields.spacing);
    g_debug("%s%s", text->str, verdict);
}

static CvbsCandidate try_channel(CvbsProbeWindow *window, const CvbsReading *reading, int channel,
                                 const CvbsCandidate *rival)
{
    CvbsCandidate best = {.reading = *reading, .channel = channel};
    /* The pyramid must outlast any extension. */
    G_GNUC_UNUSED g_autoptr(GBytes) held = g_bytes_ref(window->bytes);
    g_auto(CvbsPyramid) pyramid = {cvbs_candidate_samples(window, &best), {0}};

    for (int inverted = 0; inverted < 2 && best.result != CVBS_DETECT_FAILED; inverted++) {
        CvbsCandidate candidate = {*reading, channel, .lines.filter.inverted = inverted};
        if (window->hints->polarity == (inverted ? CVBS_POLARITY_NORMAL : CVBS_POLARITY_INVERTED) ||
            (best.fields.standard && best.fields.spacing))
            continue;
        try_polarity(window, &candidate, &pyramid, rival);
        bool better = candidate.result == CVBS_DETECT_FAILED || merit(&candidate) > merit(&best);
        if (candidate.result != CVBS_DETECT_NOTHING && candidate.result != CVBS_DETECT_FAILED &&
            best.result != CVBS_DETECT_NOTHING)
            log_candidate(better ? &best : &candidate, "the other polarity is more like sync");
        keep_one(&best, &candidate, better);
    }
    return best;
}

static CvbsPacking other_sign(CvbsPacking packing)
{
    return packing == CVBS_PACKING_S12LE     ? CVBS_PACKING_MISRC16
           : packing == CVBS_PACKING_MISRC16 ? CVBS_PACKING_S12LE
                                             : cvbs_packings[packing].twin;
}

/* The few bytes that ranked the readings may never have crossed the middle of the range. */
static void try_other_signs(CvbsProbeWindow *window, CvbsCandidate *best)
{
    CvbsPacked samples = cvbs_candidate_samples(window, best);
    CvbsReading reading = best->reading;
    bool words = reading.packing == CVBS_PACKING_U16LE || reading.packing == CVBS_PACKING_S16LE;
    CvbsPacking others[] = {other_sign(reading.packing),
                            words && !window->hints->packing && cvbs_words_fit_12_bits(&samples)
                                ? CVBS_PACKING_S12LE
                                : CVBS_PACKING_AUTO};
    double least = others[0] ? 0.9 * cvbs_words_step_energy(&samples) : 0;

    for (size_t i = 0; i < G_N_ELEMENTS(others) && others[i]; i++) {
        samples.packing = others[i];
        double energy = cvbs_words_step_energy(&samples);
        reading.packing = energy < least ? others[i] : reading.packing;
        least = MIN(energy, least);
    }
    if (reading.packing == best->reading.packing)
        return;
    CvbsCandidate candidate = try_channel(window, &reading, best->channel, best);
    bool better = candidate.result != CVBS_DETECT_NOTHING;
    log_candidate(&candidate, better ? "the best, since the other sign leaps" : "no line sync");
    keep_one(best, &candidate, better);
}

static void search_readings(CvbsProbeWindow *window, CvbsCandidate *best)
{
    g_autoptr(GArray) readings = list_readings(window);

    g_debug("Searching at byte %" G_GUINT64_FORMAT ", where %u readings are better than noise",
            window->offset, readings->len);
    for (guint i = 0; i < readings->len; i++) {
        const CvbsReading *reading = &g_array_index(readings, CvbsReading, i);
        for (int channel = 0; channel < reading->channels; channel++) {
            if (!cvbs_contest_admits(window, reading, best)) {
                log_candidate(&(CvbsCandidate){.reading = *reading, channel},
                              "not tried, since a likelier one has sync");
                break;
            }
            CvbsCandidate candidate = try_channel(window, reading, channel, best);
            if (candidate.result == CVBS_DETECT_FAILED) {
                keep_one(best, &candidate, true);
                return;
            }
            const char *fault = cvbs_contest_judge(window, &candidate, best);
            log_candidate(&candidate, fault ? fault : "the best so far");
            keep_one(best, &candidate, !fault);
            if (!fault && (!window->hints->packing || window->hints->doubt_sign))
                try_other_signs(window, best);
            if (best->result == CVBS_DETECT_FAILED)
                return;
        }
    }
}

CvbsDetection cvbs_candidate_find(CvbsProbeWindow *window, CvbsCandidate *found)
{
    const CvbsHints *hints = window->hints;
    double widest =
        hints->packing ? cvbs_reading_instant_bytes(&(CvbsReading){hints->packing, 0, 1, 0}) : 4;
    double first_bytes =
        MAX(hints->channels, 1) *
        (hints->rate ? FIRST_LINES * widest * hints->rate * NOMINAL_LINE : FIRST_BYTES);

    if (!extend(window, first_bytes))
        return CVBS_DETECT_FAILED;
    if (g_bytes_get_size(window->bytes) == 0)
        return CVBS_DETECT_END;

    search_readings(window, found);
    /* With the rate stated, lines will do if the capture is too short or too fast to hold more. */
    if (found->result == CVBS_DETECT_LINES_ONLY && hints->rate &&
        g_bytes_get_size(window->bytes) < CVBS_LONGEST_FIELD * cvbs_candidate_line_bytes(found))
        return CVBS_DETECT_FOUND;
    return found->result;
}
