/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "demod/reception.h"

#include "common/error.h"

/* How much of a stream may pass without video: before a warning if we wait, else an error. */
#define WARNING_AFTER GST_SECOND
#define ERROR_AFTER (5 * GST_SECOND)

GstCaps *gst_cvbs_reception_begin(GstCvbsReception *reception, const CvbsCaptureInfo *found,
                                  gboolean waits)
{
    g_autoptr(GError) error = NULL;

    g_clear_pointer(&reception->demod, cvbs_demod_free);
    reception->settings = (CvbsDemodSettings){found->packing, found->rate, .snow = waits};
    reception->frequency = found->frequency;
    reception->given = 0;
    reception->failed = !cvbs_demod_check(&reception->settings, &error);
    if (reception->failed) {
        gst_cvbs_post_error(reception->reader, error);
        return NULL;
    }
    reception->output = (GstCvbsInfo){.format = CVBS_SAMPLE_S16LE, .channels = 1, .snow = waits};
    gst_cvbs_info_set_rate(&reception->output, cvbs_demod_output_rate_for(found->rate));
    return gst_cvbs_info_to_caps(&reception->output);
}

static GstFlowReturn refuse_absence(GstCvbsReception *reception, const char *advice)
{
    reception->failed = TRUE;
    return gst_cvbs_demod_refuse_absence(
        &reception->report, GST_ELEMENT(reception->reader), &reception->settings,
        gst_cvbs_info_time(&reception->output, reception->given), advice);
}

static GstFlowReturn report(GstCvbsReception *reception)
{
    GstClockTime waited = gst_cvbs_info_time(&reception->output, reception->given);
    GstElement *element = GST_ELEMENT(reception->reader);

    gst_cvbs_demod_report(&reception->report, element, reception->demod, reception->settings.rate,
                          reception->frequency);
    if (reception->report.ever_found)
        return GST_FLOW_OK;
    if (reception->settings.snow && waited >= WARNING_AFTER)
        gst_cvbs_demod_warn_absence(&reception->report, element, &reception->settings, waited);
    return reception->settings.snow || waited < ERROR_AFTER
               ? GST_FLOW_OK
               : refuse_absence(reception, " Set wait to wait longer.");
}

static GstBuffer *pull_video(GstCvbsReception *reception, size_t room)
{
    int16_t *samples = g_new(int16_t, room);
    size_t count = cvbs_demod_pull(reception->demod, samples);
    GstBuffer *buffer = gst_buffer_new_wrapped_full(0, samples, room * sizeof *samples, 0,
                                                    count * sizeof *samples, samples, g_free);
    GstClockTime start = gst_cvbs_info_time(&reception->output, reception->given);

    if (reception->given == 0)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    reception->given += count;
    GST_BUFFER_PTS(buffer) = reception->origin + start;
    GST_BUFFER_DURATION(buffer) = gst_cvbs_info_time(&reception->output, reception->given) - start;
    return buffer;
}

static GstFlowReturn push_ready(GstCvbsReception *reception)
{
    GstFlowReturn flow = GST_FLOW_OK;
    size_t room;

    while (flow == GST_FLOW_OK && (room = cvbs_demod_ready(reception->demod)) > 0) {
        g_autoptr(GstBuffer) video = pull_video(reception, room);
        CvbsAudio audio = cvbs_demod_audio(reception->demod);

        flow = report(reception);
        if (flow != GST_FLOW_OK)
            break;

        /* Silence would fill the sound's queue while the picture's sink still waits for a frame. */
        if (reception->report.ever_found || reception->settings.snow)
            gst_cvbs_audio_pad_push(reception->audio, &audio, (GstClockTimeDiff)reception->origin);
        flow = gst_cvbs_audio_pad_combine(
            reception->audio, gst_pad_push(reception->reader->srcpad, g_steal_pointer(&video)));
    }
    return flow;
}

GstFlowReturn gst_cvbs_reception_drain(GstCvbsReception *reception, gboolean last)
{
    GstFlowReturn flow = reception->failed ? GST_FLOW_ERROR : GST_FLOW_OK;

    if (reception->demod && flow == GST_FLOW_OK) {
        cvbs_demod_finish(reception->demod);
        flow = push_ready(reception);
    }
    g_clear_pointer(&reception->demod, cvbs_demod_free);

    /* A segment that starts later may simply lie past the last sample. */
    if (last && flow != GST_FLOW_FLUSHING && !reception->failed && !reception->report.ever_found &&
        reception->reader->segment.time == 0)
        return refuse_absence(reception, "");
    return flow;
}

GstFlowReturn gst_cvbs_reception_push(GstCvbsReception *reception, GstBuffer *taken,
                                      const CvbsTuning *tuning, CvbsLanguage language,
                                      GstClockTime latency)
{
    g_autoptr(GstBuffer) buffer = taken;
    GstFlowReturn flow = reception->failed ? GST_FLOW_ERROR : GST_FLOW_OK;
    GstMapInfo map;

    if (GST_BUFFER_IS_DISCONT(buffer))
        flow = gst_cvbs_reception_drain(reception, FALSE);
    if (flow != GST_FLOW_OK)
        return flow;
    reception->settings.tuning = *tuning;
    if (!reception->demod) {
        reception->demod = cvbs_demod_new(&reception->settings, NULL);
        reception->origin = GST_BUFFER_PTS(buffer);
        reception->given = reception->report.locks = 0;
    }
    cvbs_demod_tune(reception->demod, tuning);
    cvbs_demod_want_sound(reception->demod, gst_cvbs_audio_pad_exists(reception->audio), language);
    gst_cvbs_reader_set_latency(
        reception->reader,
        latency + (GstClockTime)(cvbs_demod_latency(reception->demod) * GST_SECOND));

    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return gst_cvbs_fail_to_map(reception->reader, "input");
    cvbs_demod_push(reception->demod, map.data, map.size);
    gst_buffer_unmap(buffer, &map);
    return push_ready(reception);
}

void gst_cvbs_reception_reset(GstCvbsReception *reception)
{
    g_clear_pointer(&reception->demod, cvbs_demod_free);
    gst_cvbs_audio_pad_reset(reception->audio);
    *reception = (GstCvbsReception){.reader = reception->reader, .audio = reception->audio};
}
