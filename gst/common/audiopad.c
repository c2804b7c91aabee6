/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/audiopad.h"

#include <gst/audio/audio.h>

#include "common/enums.h"
#include "common/members.h"

// clang-format off
#define CAPS \
    "audio/x-raw, format = (string) " GST_AUDIO_NE(S16) ", layout = (string) interleaved, " \
    "rate = (int) " G_STRINGIFY(CVBS_AUDIO_RATE) ", channels = (int) 2, channel-mask = (bitmask) 3"
// clang-format on
#define PAIR (2 * sizeof(int16_t))

/* Samples. A queue lets one buffer through whatever its length, so a leader's silence is one. */
#define LONGEST_BUFFER (10 * CVBS_AUDIO_RATE)

/* Samples. Beyond this the timestamps jump, so that a wild one cannot cost hours. */
#define LONGEST_SILENCE (3600 * CVBS_AUDIO_RATE)

#define NONE G_MAXUINT64

void gst_cvbs_audio_pad_install(GstElementClass *element_class, GstPadPresence presence)
{
    g_autoptr(GstCaps) caps = gst_caps_from_string(CAPS);

    GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_element_class_add_pad_template(element_class,
                                       gst_pad_template_new("audio", GST_PAD_SRC, presence, caps));
}

GParamSpec *gst_cvbs_language_spec(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {CVBS_LANGUAGE_FIRST, "The first", "first"},
        {CVBS_LANGUAGE_SECOND, "The second", "second"},
        {CVBS_LANGUAGE_BOTH, "The first on the left, and the second on the right", "both"},
        {0},
    };

    return g_param_spec_enum("language", "Language", "What the audio pad gives of two languages",
                             gst_cvbs_enum_type(&type, "GstCvbsLanguage", values),
                             CVBS_LANGUAGE_FIRST, GST_CVBS_PARAM_PLAYING);
}

static GstElement *element_of(const GstCvbsAudioPad *audio)
{
    return GST_PAD_PARENT(audio->main);
}

static GstPad *get_pad(GstCvbsAudioPad *audio)
{
    GST_OBJECT_LOCK(element_of(audio));
    GstPad *pad = audio->pad ? gst_object_ref(audio->pad) : NULL;
    GST_OBJECT_UNLOCK(element_of(audio));
    return pad;
}

static void start_stream(GstCvbsAudioPad *audio, GstPad *pad)
{
    g_autoptr(GstEvent) main = gst_pad_get_sticky_event(audio->main, GST_EVENT_STREAM_START, 0);
    g_autofree char *main_id = gst_pad_get_stream_id(audio->main);
    g_autofree char *id = g_strconcat(main_id ? main_id : "", "/audio", NULL);
    g_autofree char *old_id = gst_pad_get_stream_id(pad);
    guint group;

    if (g_strcmp0(id, old_id) != 0) {
        GstEvent *event = gst_event_new_stream_start(id);
        if (main && gst_event_parse_group_id(main, &group))
            gst_event_set_group_id(event, group);
        gst_pad_push_event(pad, event);
    }
    if (!gst_pad_has_current_caps(pad)) {
        g_autoptr(GstCaps) caps = gst_pad_get_pad_template_caps(pad);
        gst_pad_push_event(pad, gst_event_new_caps(caps));
    }
}

static guint64 sample_at(GstClockTime time)
{
    return GST_CLOCK_TIME_IS_VALID(time)
               ? gst_util_uint64_scale_round(time, CVBS_AUDIO_RATE, GST_SECOND)
               : NONE;
}

static GstClockTime time_of(guint64 sample)
{
    return gst_util_uint64_scale_round(sample, GST_SECOND, CVBS_AUDIO_RATE);
}

/* Brings the pad up to the latest segment. FALSE if there is none. */
static gboolean catch_up(GstCvbsAudioPad *audio, GstPad *pad)
{
    g_autoptr(GstEvent) current = gst_pad_get_sticky_event(audio->main, GST_EVENT_SEGMENT, 0);
    GstEvent *event = audio->pending ? audio->pending : current;
    g_autoptr(GstEvent) old = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
    GstSegment segment;

    if (!event || event == old)
        return event != NULL;
    gst_event_copy_segment(event, &segment);
    if (!old)
        audio->next = NONE;
    else if (!gst_segment_is_equal(&segment, &audio->segment))
        audio->next = sample_at(segment.start);
    audio->segment = segment;
    start_stream(audio, pad);
    gst_pad_push_event(pad, gst_event_ref(event));
    return TRUE;
}

void gst_cvbs_audio_pad_expect(GstCvbsAudioPad *audio, GstEvent *segment)
{
    gst_event_replace(&audio->pending, segment);
}

static GstPadProbeReturn follow_main(GstPad *main, GstPadProbeInfo *info, gpointer data)
{
    GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
    g_autoptr(GstPad) pad = get_pad(data);
    GstEventType type = GST_EVENT_TYPE(event);
    gboolean ends = type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE;

    if (type == GST_EVENT_FLUSH_STOP)
        gst_cvbs_audio_pad_expect(data, NULL);
    if (pad && ends)
        catch_up(data, pad);
    if (pad && (ends || type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP))
        gst_pad_push_event(pad, gst_event_ref(event));
    return GST_PAD_PROBE_OK;
}

static GstIterator *link_to_main(GstPad *sinkpad, GstObject *parent)
{
    g_auto(GValue) value = G_VALUE_INIT;

    g_value_set_object(g_value_init(&value, GST_TYPE_PAD), sinkpad->iterintlinkdata);
    return gst_iterator_new_single(GST_TYPE_PAD, &value);
}

void gst_cvbs_audio_pad_init(GstCvbsAudioPad *audio, GstPad *sinkpad, GstPad *main)
{
    *audio = (GstCvbsAudioPad){.main = main};
    gst_cvbs_audio_pad_reset(audio);
    gst_pad_set_iterate_internal_links_function_full(sinkpad, link_to_main, main, NULL);
    gst_pad_add_probe(main, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                      follow_main, audio, NULL);
}

/* How late the sound is says nothing of which frames to drop. */
static gboolean pad_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstPad *main = gst_pad_get_element_private(pad);

    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
        return GST_PAD_EVENTFUNC(main)(main, parent, event);
    gst_event_unref(event);
    return TRUE;
}

static gboolean pad_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    GstPad *main = gst_pad_get_element_private(pad);

    if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS || GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS)
        return gst_pad_query_default(pad, parent, query);
    return GST_QUERY_TYPE(query) != GST_QUERY_CONVERT &&
           GST_PAD_QUERYFUNC(main)(main, parent, query);
}

GstPad *gst_cvbs_audio_pad_add(GstCvbsAudioPad *audio, GstPadTemplate *template)
{
    g_autoptr(GstPad) pad = gst_object_ref_sink(gst_pad_new_from_template(template, "audio"));

    if (gst_cvbs_audio_pad_exists(audio))
        return NULL;
    gst_pad_set_element_private(pad, audio->main);
    gst_pad_set_event_function(pad, pad_event);
    gst_pad_set_query_function(pad, pad_query);
    gst_pad_use_fixed_caps(pad);
    g_atomic_int_set(&audio->late, gst_pad_has_current_caps(audio->main));

    g_autofree char *running = gst_pad_get_stream_id(audio->main);
    if (running && gst_pad_set_active(pad, TRUE))
        start_stream(audio, pad);
    if (!gst_element_add_pad(element_of(audio), pad))
        return NULL;
    GST_OBJECT_LOCK(element_of(audio));
    audio->pad = pad;
    GST_OBJECT_UNLOCK(element_of(audio));
    return pad; /* the element holds it */
}

void gst_cvbs_audio_pad_remove(GstCvbsAudioPad *audio, GstPad *pad)
{
    GstElement *element = GST_PAD_PARENT(pad);

    GST_OBJECT_LOCK(element);
    audio->pad = NULL;
    GST_OBJECT_UNLOCK(element);
    gst_pad_set_active(pad, FALSE);
    gst_element_remove_pad(element, pad);
}

gboolean gst_cvbs_audio_pad_exists(GstCvbsAudioPad *audio)
{
    g_autoptr(GstPad) pad = get_pad(audio);

    return pad != NULL;
}

static void post_status(GstCvbsAudioPad *audio, CvbsSoundStatus status)
{
    static const char *const sources[] = {"none", "fm", "am", "nicam"};
    static const char *const modes[] = {"mono", "stereo", "dual"};
    GstElement *element = element_of(audio);

    if (status.system == audio->status.system && status.source == audio->status.source &&
        status.mode == audio->status.mode)
        return;
    audio->status = status;

    GstStructure *fields =
        gst_structure_new("cvbs-sound", "source", G_TYPE_STRING, sources[status.source], NULL);
    if (status.system)
        gst_structure_set(fields, "system", G_TYPE_STRING, status.system, "mode", G_TYPE_STRING,
                          modes[status.mode], NULL);
    gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
}

/* From `next` up to `end`. Without `pairs` they are silent. */
static void push_samples(GstCvbsAudioPad *audio, GstPad *pad, const int16_t *pairs, guint64 end,
                         gboolean discont)
{
    gsize size = (end - audio->next) * PAIR;
    GstBuffer *buffer =
        gst_buffer_new_wrapped(pairs ? g_memdup2(pairs, size) : g_malloc0(size), size);

    GST_BUFFER_PTS(buffer) = time_of(audio->next);
    GST_BUFFER_DURATION(buffer) = time_of(end) - time_of(audio->next);
    GST_BUFFER_OFFSET(buffer) = audio->next;
    GST_BUFFER_OFFSET_END(buffer) = audio->next = end;
    if (discont)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    audio->flow = gst_pad_push(pad, buffer);
}

/* `first` and `origin` count from time 0. */
static void push(GstCvbsAudioPad *audio, const int16_t *pairs, guint64 first, guint64 count,
                 guint64 origin)
{
    g_autoptr(GstPad) pad = get_pad(audio);

    audio->flow = pad && gst_pad_is_linked(pad) ? GST_FLOW_OK : GST_FLOW_NOT_LINKED;
    if (!pad || !catch_up(audio, pad))
        return;

    guint64 start = sample_at(audio->segment.start);
    guint64 end = MIN(first + count, sample_at(audio->segment.stop)), silent = MIN(first, end);
    gboolean discont = audio->next == NONE || audio->next == start;

    /* A pad that was requested in mid-stream begins there, and any other with the input. */
    if (audio->next == NONE)
        audio->next = MAX(start, g_atomic_int_exchange(&audio->late, FALSE) ? first : origin);
    if (silent > audio->next + LONGEST_SILENCE) {
        audio->next = silent;
        discont = TRUE;
    }
    for (; audio->next < silent && audio->flow == GST_FLOW_OK; discont = FALSE)
        push_samples(audio, pad, NULL, MIN(silent, audio->next + LONGEST_BUFFER), discont);
    audio->next = MAX(audio->next, silent);
    if (audio->next < end)
        push_samples(audio, pad, pairs + 2 * (audio->next - first), end, discont);
}

void gst_cvbs_audio_pad_push(GstCvbsAudioPad *audio, const CvbsAudio *sound,
                             GstClockTimeDiff origin)
{
    guint64 from = sample_at(ABS(origin));
    guint64 first = origin < 0 ? sound->first - MIN(sound->first, from) : sound->first + from;

    if (sound->count == 0)
        return;
    post_status(audio, sound->status);
    push(audio, sound->pairs, first, sound->count, origin < 0 ? 0 : from);
}

void gst_cvbs_audio_pad_fill(GstCvbsAudioPad *audio, GstClockTime from, GstClockTime to)
{
    push(audio, NULL, sample_at(to), 0, sample_at(from));
}

GstFlowReturn gst_cvbs_audio_pad_combine(GstCvbsAudioPad *audio, GstFlowReturn flow)
{
    if (audio->flow <= GST_FLOW_NOT_NEGOTIATED && flow != GST_FLOW_FLUSHING)
        return audio->flow;
    if (flow == GST_FLOW_NOT_LINKED && gst_cvbs_audio_pad_exists(audio))
        return audio->flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : audio->flow;
    return flow;
}

void gst_cvbs_audio_pad_reset(GstCvbsAudioPad *audio)
{
    gst_clear_event(&audio->pending);
    audio->flow = GST_FLOW_OK;
    audio->status = (CvbsSoundStatus){0};
}
