/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "input/opener.h"

#include <math.h>

#include "common/error.h"
#include "common/status.h"
#include "common/upstream.h"

#define GST_CAT_DEFAULT gst_cvbs_parse_debug

gboolean gst_cvbs_audio_from_caps(GstCvbsAudio *audio, const GstCaps *caps, GstElement *element)
{
    const GstStructure *fields = gst_caps_get_structure(caps, 0);
    const char *format = gst_structure_get_string(fields, "format");

    *audio = (GstCvbsAudio){0};
    if (!gst_structure_has_name(fields, "audio/x-raw"))
        return TRUE;

    /* These have their sign extended through the word. */
    if (g_strcmp0(format, "S24_32LE") == 0)
        format = "S32LE";
    audio->packing = format ? cvbs_packing_from_name(format) : CVBS_PACKING_AUTO;
    gst_structure_get_int(fields, "channels", &audio->channels);
    gst_structure_get_int(fields, "rate", &audio->rate);
    if (audio->packing && audio->rate > 0 && audio->channels >= 1 &&
        audio->channels <= CVBS_MAX_CHANNELS &&
        g_strcmp0(gst_structure_get_string(fields, "layout"), "non-interleaved") != 0)
        return TRUE;
    gst_cvbs_fail(element, CVBS_ERROR_UNSUPPORTED,
                  "Cannot read this kind of audio/x-raw. Convert it to at most 8 interleaved "
                  "channels of S16LE with audioconvert.");
    return FALSE;
}

static void create_capture(GstCvbsOpener *opener, GstCvbsFeed *feed, CvbsCaptureOptions options,
                           const GstCvbsAudio *audio)
{
    g_autofree char *path = gst_cvbs_upstream_path(feed->pad);
    gint64 size;

    feed->source->size = CVBS_UNKNOWN_SIZE;
    if (audio->rate) {
        options.raw = true;
        options.hints.packing = audio->packing;
        options.hints.doubt_sign = true;
        options.hints.channels = audio->channels;
        options.hints.header_rate = audio->rate;
    } else if (gst_pad_peer_query_duration(feed->pad, GST_FORMAT_BYTES, &size) && size > 0) {
        feed->source->size = size;
    }
    options.wait |= gst_cvbs_upstream_is_live(feed->pad);
    GST_INFO_OBJECT(feed->pad, "opening %s, which is %s", path ? path : "a stream",
                    feed->backlog ? "pushed, and so read once in order" : "pulled");
    opener->waits = options.wait;
    opener->capture = cvbs_capture_new(feed->source, path, &options);
}

static void report_no_signal(GstElement *element)
{
    GST_ELEMENT_WARNING(element, STREAM, WRONG_TYPE, ("No video signal yet; waiting for one."),
                        (NULL));
    gst_cvbs_status_post(element, &(CvbsStatus){.line_rate = NAN, .snr = NAN, .range = NAN},
                         GST_CLOCK_TIME_NONE);
}

static GstCvbsLayout describe(const GstCvbsOpener *opener, const GstCvbsAudio *audio)
{
    const CvbsCaptureInfo *found = opener->found;
    GstCvbsLayout layout = {
        .info.format = found->format,
        .info.channels = found->channels,
        .info.inverted = found->inverted,
        .info.medium = found->medium,
        .info.standard = found->standard,
        .info.widescreen = found->widescreen,
        .info.raster = found->raster,
        .info.interlaced = !found->progressive,
        .info.normalised = g_str_equal(found->container, "tbc"),
        .length = cvbs_capture_length(opener->capture),
        .origin = cvbs_capture_locate(opener->capture, 0),
        .audio_rate = audio->rate,
    };

    layout.pitch = cvbs_capture_locate(opener->capture, CVBS_CAPTURE_ALIGNMENT) - layout.origin;
    gst_cvbs_info_set_rate(&layout.info, found->rate);
    return layout;
}

const CvbsCaptureInfo *gst_cvbs_opener_open(GstCvbsOpener *opener, GstCvbsFeed *feed,
                                            CvbsCaptureOptions options, const GstCvbsAudio *audio,
                                            GstCvbsLayout *layout, GError **error)
{
    if (!opener->capture)
        create_capture(opener, feed, options, audio);
    opener->found = cvbs_capture_open(opener->capture, error);
    if (opener->found) {
        *layout = describe(opener, audio);
    } else if (!*error && opener->waits && !opener->warned &&
               cvbs_capture_is_searching(opener->capture)) {
        report_no_signal(GST_PAD_PARENT(feed->pad));
        opener->warned = TRUE;
    }
    return opener->found;
}

void gst_cvbs_opener_post_format(const GstCvbsOpener *opener, GstElement *element)
{
    const CvbsCaptureInfo *found = opener->found;
    GstStructure *fields = gst_structure_new(
        "cvbs-format", "container", G_TYPE_STRING, found->container, "format", G_TYPE_STRING,
        cvbs_packings[found->packing].name, "rate", G_TYPE_DOUBLE, found->rate, "inverted",
        G_TYPE_BOOLEAN, (gboolean)found->inverted, "channels", G_TYPE_INT, found->channels,
        "sync-channel", G_TYPE_INT, found->sync_channel, "medium", G_TYPE_STRING,
        cvbs_media[found->medium].name, "rate-guessed", G_TYPE_BOOLEAN,
        (gboolean)found->rate_guessed, NULL);

    GST_INFO_OBJECT(element, "%" GST_PTR_FORMAT, fields);
    if (found->rate_guessed)
        GST_ELEMENT_WARNING(
            element, STREAM, FORMAT,
            ("The rate of %.0f samples a second is a guess, since this source's lines "
             "may be long or short. If it is wrong, so are colours and timing: set "
             "`rate`.",
             found->rate),
            (NULL));
    gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
    gst_element_post_message(element, gst_message_new_duration_changed(GST_OBJECT(element)));
}

void gst_cvbs_opener_clear(GstCvbsOpener *opener)
{
    g_clear_pointer(&opener->capture, cvbs_capture_free);
    *opener = (GstCvbsOpener){0};
}
