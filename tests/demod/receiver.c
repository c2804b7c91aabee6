/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/receiver.h"

void reception_clear(Reception *reception)
{
    g_array_unref(reception->video);
}

static void pull_all(CvbsDemod *demod, Reception *reception)
{
    GArray *video = reception->video;

    for (size_t room; (room = cvbs_demod_ready(demod)) > 0;) {
        guint have = video->len;
        g_array_set_size(video, have + room);
        g_array_set_size(video,
                         have + cvbs_demod_pull(demod, &g_array_index(video, int16_t, have)));
        if (cvbs_demod_stations(demod))
            reception->stations = *cvbs_demod_stations(demod);
    }
}

Reception receive_in_pieces(CvbsDemodSettings settings, const GByteArray *capture, guint piece)
{
    g_autoptr(CvbsDemod) demod = cvbs_demod_new(&settings, NULL);
    Reception reception = {.video = g_array_new(FALSE, FALSE, sizeof(int16_t)),
                           .rate = cvbs_demod_output_rate_for(settings.rate)};

    for (guint at = 0; at < capture->len; at += piece) {
        guint size = MIN(piece, capture->len - at);
        cvbs_demod_push(demod, capture->data + at, size);
        pull_all(demod, &reception);
        g_assert_cmpfloat((at + size) / (settings.rate * cvbs_iq_size(settings.format)), <=,
                          reception.video->len / reception.rate + cvbs_demod_latency(demod));
    }
    cvbs_demod_finish(demod);
    pull_all(demod, &reception);

    guint pairs = capture->len / cvbs_iq_size(settings.format);
    g_assert_cmpuint(reception.video->len, ==, (guint)(pairs * (reception.rate / settings.rate)));
    reception.found = cvbs_demod_channel(demod) != NULL;
    reception.locks = cvbs_demod_locks(demod);
    if (reception.found)
        reception.channel = *cvbs_demod_channel(demod);
    return reception;
}

Reception receive(const Station *station, const GByteArray *capture)
{
    return receive_in_pieces(station_settings(station), capture, 1 << 20);
}

StationFit fit(const Station *station, const Reception *reception, double from, double to)
{
    g_assert_true(reception->found);

    StationFit result = station_fit(station, reception->video, reception->rate, from, to,
                                    cvbs_channel_bandwidth(&reception->channel, station->rate));
    g_test_message("error %.2f %%, sync %.0f, blanking %.0f", result.error, result.sync,
                   result.blanking);
    return result;
}
