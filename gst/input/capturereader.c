/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "input/capturereader.h"

#include "common/segment.h"
#include "common/upstream.h"

GST_DEBUG_CATEGORY(gst_cvbs_parse_debug);

/* By how much a timestamp may be late, with and without DISCONT, before samples have been lost. */
#define FLAGGED_JITTER (2 * GST_MSECOND)
#define JITTER (100 * GST_MSECOND)

G_DEFINE_ABSTRACT_TYPE(GstCvbsCaptureReader, gst_cvbs_capture_reader, GST_TYPE_CVBS_READER)

static GstClockTime measure(GstCvbsReader *reader, gint64 length)
{
    return gst_cvbs_layout_measure(&GST_CVBS_CAPTURE_READER(reader)->playout.layout, length);
}

static gint64 locate(GstCvbsReader *reader, GstClockTime time)
{
    return gst_cvbs_layout_locate(&GST_CVBS_CAPTURE_READER(reader)->playout.layout, time);
}

static void loop(void *playout)
{
    gst_cvbs_playout_step(playout);
}

static gboolean restart(GstCvbsReader *reader)
{
    GstCvbsCaptureReader *self = GST_CVBS_CAPTURE_READER(reader);

    gst_cvbs_playout_resume(&self->playout, 0);
    return self->feed.source && gst_pad_start_task(reader->sinkpad, loop, &self->playout, NULL);
}

static GstClockTime running_time_of(GstPad *pad, const GstBuffer *buffer)
{
    GstClockTime time = GST_BUFFER_PTS(buffer);
    GstSegment segment;

    if (gst_cvbs_segment_of_pad(pad, &segment))
        time = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, time);
    return GST_CLOCK_TIME_IS_VALID(time) ? time : 0;
}

/* A buffer with no duration may be stamped as it arrives, late or not, so only its flag counts. */
static void follow_timestamps(GstCvbsCaptureReader *self, GstBuffer *buffer)
{
    GstClockTime pts = GST_BUFFER_PTS(buffer), duration = GST_BUFFER_DURATION(buffer);
    GstClockTime jitter = GST_BUFFER_IS_DISCONT(buffer)       ? self->flagged_jitter
                          : GST_CLOCK_TIME_IS_VALID(duration) ? JITTER
                                                              : GST_CLOCK_TIME_NONE;

    if (GST_CLOCK_TIME_IS_VALID(pts) && pts > self->expected && pts - self->expected > jitter)
        gst_cvbs_playout_skip(&self->playout, pts - self->expected, self->live);
    if (!GST_CLOCK_TIME_IS_VALID(duration) && self->playout.opener.found)
        duration = gst_cvbs_layout_duration(&self->playout.layout, gst_buffer_get_size(buffer));
    if (!GST_CLOCK_TIME_IS_VALID(pts))
        pts = self->expected;
    self->expected = GST_CLOCK_TIME_IS_VALID(pts) && GST_CLOCK_TIME_IS_VALID(duration)
                         ? pts + duration
                         : GST_CLOCK_TIME_NONE;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    GstCvbsCaptureReader *self = GST_CVBS_CAPTURE_READER(parent);
    GstCvbsPlayout *playout = &self->playout;

    if (playout->finished) {
        gst_buffer_unref(buffer);
        return GST_FLOW_EOS;
    }
    /* A decoder of audio may resume earlier than its segment says. */
    if (self->need_offset && playout->opener.found && GST_BUFFER_PTS_IS_VALID(buffer))
        gst_cvbs_playout_resume(playout, GST_BUFFER_PTS(buffer));
    self->need_offset = FALSE;
    if (!playout->opener.capture) {
        self->expected = GST_CLOCK_TIME_NONE;
        self->live = gst_cvbs_upstream_is_live(pad);
        if (self->live)
            gst_cvbs_playout_start_live(playout, running_time_of(pad, buffer));
    }
    if (self->live || playout->audio.rate)
        follow_timestamps(self, buffer);

    GstFlowReturn flow = gst_cvbs_feed_append(&self->feed, buffer);
    return flow == GST_FLOW_OK ? gst_cvbs_playout_catch_up(playout) : flow;
}

static gboolean take_caps(GstCvbsCaptureReader *self, GstEvent *event)
{
    const GstCvbsAudio *old = &self->playout.audio;
    GstCvbsAudio audio;
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);
    if (!gst_cvbs_audio_from_caps(&audio, caps, GST_ELEMENT(self)))
        return FALSE;
    if (audio.packing != old->packing || audio.channels != old->channels ||
        audio.rate != old->rate) {
        gst_cvbs_playout_end_stream(&self->playout);
        self->playout.audio = audio;
    }
    return TRUE;
}

static void take_segment(GstCvbsCaptureReader *self, GstEvent *event)
{
    const GstSegment *given;

    gst_event_parse_segment(event, &given);
    if (self->playout.opener.found && gst_cvbs_reader_finish_seek(&self->reader, event)) {
        gst_cvbs_playout_resume(&self->playout, given->start);
        self->need_offset = self->playout.audio.rate > 0;
    } else if (self->flushed) {
        gst_cvbs_playout_reset(&self->playout);
    }
    self->flushed = FALSE;
    self->expected = GST_CLOCK_TIME_NONE;
    if (self->reader.need_segment)
        self->reader.seqnum = gst_event_get_seqnum(event);
}

/* The same event may come again, after a flush or a new link. */
static void take_stream_start(GstCvbsCaptureReader *self, GstEvent *event)
{
    if (self->feed.backlog && gst_event_get_seqnum(event) != self->stream_seqnum)
        gst_cvbs_playout_end_stream(&self->playout);
    self->stream_seqnum = gst_event_get_seqnum(event);
    self->playout.need_stream_start = FALSE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *taken)
{
    GstCvbsCaptureReader *self = GST_CVBS_CAPTURE_READER(parent);
    CvbsBacklog *backlog = GST_EVENT_IS_SERIALIZED(taken) ? self->feed.backlog : NULL;
    g_autoptr(GstEvent) event = taken;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        return !backlog || take_caps(self, event);
    case GST_EVENT_SEGMENT:
        if (backlog)
            take_segment(self, event);
        return TRUE;
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
        if (backlog && !self->playout.finished) {
            backlog->ended = true;
            gst_cvbs_playout_catch_up(&self->playout);
        }
        return TRUE;
    case GST_EVENT_GAP:
        return TRUE; /* its times are not the capture's */
    case GST_EVENT_STREAM_START:
        take_stream_start(self, event);
        break;
    case GST_EVENT_FLUSH_STOP:
        self->flushed = TRUE;
        break;
    default:
        break;
    }
    return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

static gboolean activate_mode(GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
    GstCvbsCaptureReader *self = GST_CVBS_CAPTURE_READER(parent);

    if (!active)
        gst_pad_stop_task(pad);
    GST_PAD_STREAM_LOCK(pad);
    gst_cvbs_playout_reset(&self->playout);
    gst_cvbs_feed_close(&self->feed);
    self->playout.audio = (GstCvbsAudio){0};
    self->playout.need_stream_start = TRUE;
    self->flushed = self->need_offset = FALSE;
    if (active)
        gst_cvbs_feed_open(&self->feed, pad, mode);
    if (active && mode == GST_PAD_MODE_PULL)
        restart(&self->reader);
    GST_PAD_STREAM_UNLOCK(pad);
    return TRUE;
}

static void constructed(GObject *object)
{
    GstCvbsReader *reader = GST_CVBS_READER(object);

    G_OBJECT_CLASS(gst_cvbs_capture_reader_parent_class)->constructed(object);
    gst_pad_set_activate_function(reader->sinkpad, gst_cvbs_feed_activate);
    gst_pad_set_activatemode_function(reader->sinkpad, activate_mode);
    gst_pad_use_fixed_caps(reader->srcpad);
}

static void gst_cvbs_capture_reader_class_init(GstCvbsCaptureReaderClass *klass)
{
    GST_DEBUG_CATEGORY_INIT(gst_cvbs_parse_debug, "cvbsparse", 0, "Capture parser");
    G_OBJECT_CLASS(klass)->constructed = constructed;
    klass->parent.chain = chain;
    klass->parent.sink_event = sink_event;
    klass->parent.measure = measure;
    klass->parent.locate = locate;
    klass->parent.restart = restart;
    gst_type_mark_as_plugin_api(GST_TYPE_CVBS_CAPTURE_READER, 0);
}

static void gst_cvbs_capture_reader_init(GstCvbsCaptureReader *self)
{
    self->options.stop_time = GST_CLOCK_TIME_NONE;
    self->flagged_jitter = FLAGGED_JITTER;
    self->playout =
        (GstCvbsPlayout){.reader = &self->reader, .feed = &self->feed, .options = &self->options};
}
