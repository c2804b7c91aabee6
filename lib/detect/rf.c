/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A carrier is demodulated, and the result is searched for sync like any capture. The lines then
 * give the true rate, and the frequency of sync the medium. */
#include "detect/rf.h"

#include <math.h>

#include "core/sync_limits.h"
#include "detect/candidate.h"
#include "detect/fmvideo.h"
#include "detect/rate.h"

#define CARRIERS_TRIED 3
#define SPEED_TOLERANCE 0.003 /* of a tape or a disc over two fields */

/* How far recordings stray from their rows of the table (SMPTE 32M 3.9.1.1.4), and how many such
 * tolerances make a signal none of theirs. */
#define BLANKING_TOLERANCE 0.1e6
#define SWING_TOLERANCE 0.12
#define MOST_MISFIT 6

/* The rarer media must fit clearly better. */
static const struct {
    CvbsMedium medium;
    double handicap;
} candidates[] = {
    {CVBS_MEDIUM_LASERDISC, 0}, {CVBS_MEDIUM_VHS, 0},          {CVBS_MEDIUM_S_VHS, 0},
    {CVBS_MEDIUM_VIDEO8, 0.5},  {CVBS_MEDIUM_HI8, 0.5},        {CVBS_MEDIUM_BETAMAX, 1},
    {CVBS_MEDIUM_U_MATIC, 1.2}, {CVBS_MEDIUM_U_MATIC_HIGH, 1},
};

/* With no steady subcarrier to go by, only the rates of RF capture devices are believed: those of
 * cxadc cards, and whole megahertz. */
static void find_rate(const CvbsHints *hints, CvbsSignal *signal)
{
    double subcarrier = cvbs_standards[CVBS_STANDARD_NTSC].subcarrier;
    double measured = signal->period * cvbs_raster_line_rate(signal->raster);
    double known[] = {5 * subcarrier, 8 * subcarrier, 10 * subcarrier, round(measured / 1e6) * 1e6};
    CvbsRateEstimate estimate = {.rate = measured, .raster = signal->raster};

    signal->rate = hints->rate
                       ? hints->rate
                       : cvbs_rate_from_header(hints->header_rate, signal->period, &estimate);
    for (size_t i = 0; i < G_N_ELEMENTS(known) && !signal->rate; i++)
        if (fabs(known[i] / measured - 1) < SPEED_TOLERANCE)
            signal->rate = known[i];
    signal->rate_guessed = !signal->rate;
    if (!signal->rate)
        signal->rate = round(measured);
}

/* `blanking` is a frequency, and `depth` the distance to that of sync. */
static CvbsMedium find_medium(const CvbsRaster *raster, double blanking, double depth)
{
    CvbsMedium best = CVBS_MEDIUM_AUTO;
    double least = MOST_MISFIT;

    for (size_t i = 0; i < 2 * G_N_ELEMENTS(candidates); i++) {
        const CvbsRecording *fm = &cvbs_media[candidates[i / 2].medium].recordings[i % 2];
        if (fm->raster != raster)
            continue;
        double own_depth = cvbs_recording_blanking(fm) * (fm->white - fm->tip);
        double misfit = candidates[i / 2].handicap +
                        hypot((blanking - fm->tip - own_depth) / BLANKING_TOLERANCE,
                              log(depth / own_depth) / SWING_TOLERANCE);
        if (misfit < least)
            least = misfit, best = candidates[i / 2].medium;
    }
    return best;
}

/* LP and EP have a half shift (SMPTE 32M 4.3.1.2), and LP is the rarer. On 625 lines, standard play
 * may have it too. */
static CvbsMedium find_speed(CvbsMedium medium, const CvbsFmVideo *video,
                             const CvbsCandidate *found)
{
    bool vhs = medium == CVBS_MEDIUM_VHS || medium == CVBS_MEDIUM_S_VHS;

    if (!vhs || found->fields.raster != &cvbs_raster_525 ||
        !cvbs_fm_video_has_half_shift(video, &found->lines))
        return medium;
    return medium == CVBS_MEDIUM_VHS ? CVBS_MEDIUM_VHS_EP : CVBS_MEDIUM_S_VHS_EP;
}

static bool describe(const CvbsFmVideo *video, const CvbsCandidate *found, const CvbsHints *hints,
                     CvbsSignal *signal, GError **error)
{
    const CvbsFmCarrier *carrier = video->carrier;
    const CvbsLineSync *lines = &found->lines;

    *signal = (CvbsSignal){
        .packing = carrier->packing,
        .offset = carrier->offset,
        .channels = carrier->channels,
        .sync_channel = carrier->channel,
        .period = lines->period * video->plan.decimation,
        .blanking = carrier->mean,
        .depth = carrier->amplitude / 2,
        .raster = found->fields.raster,
        .progressive = found->fields.progressive,
    };
    if (!signal->raster)
        signal->raster = hints->rate / signal->period > CVBS_MIDDLE_LINE_RATE ? &cvbs_raster_525
                                                                              : &cvbs_raster_625;
    find_rate(hints, signal);

    /* A wrong rate that is stated must not make it another medium. */
    double rate = signal->period * cvbs_raster_line_rate(signal->raster);
    double blanking = rate * cvbs_fm_video_frequency(video, lines->blanking);
    double depth = blanking - rate * cvbs_fm_video_frequency(video, lines->blanking - lines->depth);

    g_debug("FM with blanking at %.3f MHz, and sync %.3f below", blanking / 1e6, depth / 1e6);
    signal->medium = hints->medium
                         ? hints->medium
                         : find_speed(find_medium(signal->raster, blanking, depth), video, found);
    if (!signal->medium)
        g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                    "Found video on an FM carrier, with sync at %.2f MHz, which fits no tape or "
                    "disc that is known. To decode it as one of them, set `medium`.",
                    (blanking - depth) / 1e6);
    return signal->medium && cvbs_medium_check_rate(signal->medium, signal->rate, error);
}

static CvbsDetection try_carrier(CvbsSource *source, uint64_t offset, const CvbsFmCarrier *carrier,
                                 const CvbsHints *hints, CvbsSignal *signal, GError **error)
{
    CvbsFmVideo video;
    cvbs_fm_video_init(&video, source, offset, carrier);

    CvbsHints video_hints = {.packing = CVBS_PACKING_S16LE,
                             .channels = 1,
                             .polarity = CVBS_POLARITY_NORMAL,
                             .rate = hints->rate / video.plan.decimation};
    CvbsProbeWindow window = {.source = &video.source, .hints = &video_hints, .error = error};
    CvbsCandidate found = {0};
    CvbsDetection result = cvbs_candidate_find(&window, &found);

    if ((result == CVBS_DETECT_FOUND || result == CVBS_DETECT_LINES_ONLY) &&
        cvbs_fm_video_is_gated(&video, &found.lines))
        result = CVBS_DETECT_NOTHING;
    if (result == CVBS_DETECT_FOUND && !describe(&video, &found, hints, signal, error))
        result = CVBS_DETECT_FAILED;
    cvbs_line_sync_clear(&found.lines);
    g_clear_pointer(&window.bytes, g_bytes_unref);
    cvbs_fm_video_clear(&video);
    return result == CVBS_DETECT_END ? CVBS_DETECT_NOTHING : result;
}

CvbsDetection cvbs_detect_rf(CvbsSource *source, uint64_t offset, const CvbsHints *hints,
                             CvbsSignal *signal, GError **error)
{
    g_autoptr(GBytes) bytes = source->read(source, offset, cvbs_carrier_bytes(hints), error);
    CvbsDetection result = CVBS_DETECT_NOTHING;

    if (!bytes)
        return CVBS_DETECT_FAILED;
    if (g_bytes_get_size(bytes) == 0)
        return CVBS_DETECT_END;

    g_autoptr(GArray) carriers =
        cvbs_find_carriers(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), hints);
    /* Once lines have shown, a worse reading is only the same signal with samples left out. */
    for (guint i = 0; i < MIN(carriers->len, CARRIERS_TRIED) && result == CVBS_DETECT_NOTHING; i++)
        result = try_carrier(source, offset, &g_array_index(carriers, CvbsFmCarrier, i), hints,
                             signal, error);
    return result;
}
