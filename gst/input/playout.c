/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "input/playout.h"

#include "common/dropoutmeta.h"
#include "common/error.h"

#define GST_CAT_DEFAULT gst_cvbs_parse_debug

static GstClockTime block_latency(const GstCvbsPlayout *playout)
{
    const GstCvbsLayout *layout = &playout->layout;

    return gst_cvbs_info_time(&layout->info, playout->feed->backlog
                                                 ? gst_cvbs_layout_pushed_block(layout, 0, 0)
                                                 : gst_cvbs_layout_block(layout));
}

static guint64 next_block(const GstCvbsPlayout *playout)
{
    const CvbsBacklog *backlog = playout->feed->backlog;

    return backlog ? gst_cvbs_layout_pushed_block(&playout->layout, playout->next, backlog->end)
                   : gst_cvbs_layout_block(&playout->layout);
}

static void forget_position(GstCvbsPlayout *playout)
{
    playout->next = playout->shift = playout->lost = playout->blank_bytes = playout->position = 0;
    playout->exhausted = playout->finished = FALSE;
}

static void close_capture(GstCvbsPlayout *playout)
{
    gst_cvbs_opener_clear(&playout->opener);
    if (playout->feed->backlog)
        cvbs_backlog_restart(playout->feed->backlog, 0);
}

void gst_cvbs_playout_reset(GstCvbsPlayout *playout)
{
    GstCvbsReader *reader = playout->reader;
    GstSegment *segment = &reader->segment;

    gst_cvbs_reader_reset(reader);
    close_capture(playout);
    forget_position(playout);
    playout->joined = playout->has_caps = FALSE;
    reader->span = TRUE;

    GST_OBJECT_LOCK(reader);
    segment->start = segment->time = segment->position = playout->options->start_time;
    segment->stop = MAX(playout->options->stop_time, segment->start);
    GST_OBJECT_UNLOCK(reader);
}

void gst_cvbs_playout_resume(GstCvbsPlayout *playout, guint64 position)
{
    const GstCvbsAudio *audio = &playout->audio;
    const GstCvbsLayout *layout = &playout->layout;
    guint64 offset = position;

    forget_position(playout);
    if (!playout->feed->backlog)
        return;
    if (audio->rate)
        offset = gst_util_uint64_scale_round(position, audio->rate, GST_SECOND) *
                 cvbs_packings[audio->packing].bytes * audio->channels;
    cvbs_backlog_restart(playout->feed->backlog, offset);
    playout->next = (offset - MIN(offset, layout->origin) + layout->pitch - 1) / layout->pitch *
                    CVBS_CAPTURE_ALIGNMENT;
    playout->position = GST_CLOCK_TIME_NONE;
}

/* One stream of several may be blank; its length counts once a later one tells the format. */
static GstFlowReturn pass_over_stream(GstCvbsPlayout *playout, const GError *error)
{
    GST_ELEMENT_WARNING(playout->reader, STREAM, WRONG_TYPE,
                        ("One of the input's streams holds no video."), ("%s", error->message));
    playout->blank_bytes += playout->feed->backlog->end;
    return GST_FLOW_EOS;
}

static GstFlowReturn open_capture(GstCvbsPlayout *playout)
{
    GstCvbsReader *reader = playout->reader;
    g_autoptr(GError) error = NULL;
    GstCvbsLayout layout;

    GST_OBJECT_LOCK(reader);
    CvbsCaptureOptions options = playout->options->capture;
    GST_OBJECT_UNLOCK(reader);
    /* A part of a capture may hold no video, and a decoder must still know the raster. */
    options.survey = reader->segment.start > 0 || GST_CLOCK_TIME_IS_VALID(reader->segment.stop);

    const CvbsCaptureInfo *found = gst_cvbs_opener_open(&playout->opener, playout->feed, options,
                                                        &playout->audio, &layout, &error);
    if (!found)
        return playout->joined && g_error_matches(error, CVBS_ERROR, CVBS_ERROR_NO_SIGNAL) &&
                       playout->feed->backlog->ended
                   ? pass_over_stream(playout, error)
                   : gst_cvbs_feed_failure(playout->feed, error);

    GST_OBJECT_LOCK(reader);
    reader->upstream = playout->audio.rate ? GST_FORMAT_TIME : GST_FORMAT_BYTES;
    reader->real_time = playout->opener.waits && playout->feed->backlog;
    playout->layout = layout;
    GST_OBJECT_UNLOCK(reader);
    playout->next = found->first;
    if (layout.pitch)
        playout->lost += playout->blank_bytes / layout.pitch * CVBS_CAPTURE_ALIGNMENT;
    playout->blank_bytes = 0;
    gst_cvbs_opener_post_format(&playout->opener, GST_ELEMENT(reader));
    if (!playout->converter)
        gst_cvbs_reader_set_latency(reader, block_latency(playout));
    return GST_FLOW_OK;
}

static void start_stream(GstCvbsPlayout *playout)
{
    GstPad *pad = playout->reader->srcpad;
    g_autofree char *id = gst_pad_create_stream_id(pad, GST_ELEMENT(playout->reader),
                                                   playout->converter ? "video" : NULL);
    GstEvent *event = gst_event_new_stream_start(id);

    gst_event_set_group_id(event, gst_util_group_id_next());
    gst_pad_push_event(pad, event);
    playout->need_stream_start = FALSE;
}

static GstClockTime time_of(const GstCvbsPlayout *playout, guint64 sample)
{
    return playout->shift + gst_cvbs_info_time(&playout->layout.info, sample);
}

static GstFlowReturn start_segment(GstCvbsPlayout *playout)
{
    GstCvbsReader *reader = playout->reader;
    g_autoptr(GstCaps) caps =
        playout->converter
            ? playout->converter->begin(reader, playout->opener.found, playout->opener.waits)
            : gst_cvbs_info_to_caps(&playout->layout.info);
    GstClockTime start = reader->segment.start;
    guint64 first =
        gst_cvbs_layout_first_sample(&playout->layout, start - MIN(start, playout->shift));
    GstClockTime from = MAX(playout->position, start - MIN(start, GST_CVBS_MARGIN));

    if (!caps)
        return GST_FLOW_ERROR;
    playout->next = MAX(playout->next, first);
    playout->discont = playout->has_caps = TRUE;
    gst_pad_push_event(reader->srcpad, gst_event_new_caps(caps));
    gst_cvbs_reader_push_segment(reader);

    /* A stream's leader was let go during the search. One that was waited out is best forgotten. */
    GstClockTime to = time_of(playout, playout->next);
    if (to > from && !playout->opener.waits)
        gst_pad_push_event(reader->srcpad, gst_event_new_gap(from, to - from));
    return GST_FLOW_OK;
}

static void post_warnings(GstCvbsPlayout *playout)
{
    for (char *text; (text = cvbs_capture_take_warning(playout->opener.capture)); g_free(text))
        GST_ELEMENT_WARNING(playout->reader, STREAM, DECODE, ("%s", text), (NULL));
}

static GstFlowReturn push_samples(GstCvbsPlayout *playout, GBytes *samples, guint64 count)
{
    GstBuffer *buffer = gst_buffer_new_wrapped_bytes(samples);
    CvbsSpan span = {(int64_t)playout->next, (int64_t)(playout->next + count)};
    size_t marks;
    const CvbsSpan *dropouts = cvbs_capture_dropouts(playout->opener.capture, span, &marks);

    gst_cvbs_dropouts_attach(buffer, dropouts, marks);
    playout->position = time_of(playout, playout->next + count);
    GST_BUFFER_PTS(buffer) = time_of(playout, playout->next);
    GST_BUFFER_DURATION(buffer) = playout->position - GST_BUFFER_PTS(buffer);
    GST_BUFFER_OFFSET(buffer) = playout->next;
    GST_BUFFER_OFFSET_END(buffer) = playout->next += count;
    if (playout->discont)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    playout->discont = FALSE;

    gst_cvbs_reader_advance(playout->reader, playout->position);
    if (playout->converter)
        return playout->converter->push(playout->reader, buffer, block_latency(playout));
    return gst_pad_push(playout->reader->srcpad, buffer);
}

static GstFlowReturn push_block(GstCvbsPlayout *playout)
{
    const GstCvbsInfo *info = &playout->layout.info;
    GstClockTime stop = playout->reader->segment.stop;
    g_autoptr(GError) error = NULL;

    if (playout->need_stream_start)
        start_stream(playout);
    GstFlowReturn flow = playout->opener.found ? GST_FLOW_OK : open_capture(playout);
    const CvbsCaptureInfo *found = playout->opener.found;
    if (!found)
        return flow;
    playout->shift += gst_cvbs_info_time(info, playout->lost);
    playout->lost = 0;
    if (playout->reader->need_segment && start_segment(playout) != GST_FLOW_OK)
        return GST_FLOW_ERROR;
    if (playout->exhausted ||
        (stop < G_MAXINT64 && time_of(playout, playout->next) >= stop + GST_CVBS_MARGIN))
        return GST_FLOW_EOS;

    guint64 block = next_block(playout);
    g_autoptr(GBytes) samples =
        cvbs_capture_read(playout->opener.capture, playout->next, block, &error);
    post_warnings(playout);
    if (!samples)
        return gst_cvbs_feed_failure(playout->feed, error);

    guint64 count = g_bytes_get_size(samples) /
                    (playout->converter ? found->channels * cvbs_packings[found->packing].bytes
                                        : gst_cvbs_info_stride(info));
    playout->exhausted = count < block;
    return count ? push_samples(playout, samples, count) : GST_FLOW_EOS;
}

static void finish(GstCvbsPlayout *playout, GstFlowReturn flow)
{
    GstCvbsReader *reader = playout->reader;
    gboolean loops = flow == GST_FLOW_EOS && reader->segment.flags & GST_SEGMENT_FLAG_SEGMENT;

    if (flow == GST_FLOW_FLUSHING || playout->finished)
        return;
    playout->finished = TRUE;
    GST_DEBUG_OBJECT(reader, "ending the segment: %s", gst_flow_get_name(flow));
    gst_cvbs_post_flow_error(reader, flow);
    if (playout->converter && playout->has_caps) {
        flow = playout->converter->drain(reader, flow == GST_FLOW_EOS && !loops);
        if (flow == GST_FLOW_FLUSHING || flow == GST_FLOW_ERROR)
            return;
    }
    /* Without caps there is nothing to drain, and an EOS would only draw a vaguer error. */
    if (playout->has_caps)
        gst_cvbs_reader_push_end(reader, loops ? GST_EVENT_SEGMENT_DONE : GST_EVENT_EOS);
    else if (flow == GST_FLOW_EOS)
        gst_cvbs_fail(reader, CVBS_ERROR_NO_SIGNAL,
                      "None of the input's streams holds video. Set `format` and `rate`.");
}

void gst_cvbs_playout_step(GstCvbsPlayout *playout)
{
    GstFlowReturn flow = push_block(playout);

    if (flow != GST_FLOW_OK) {
        gst_pad_pause_task(playout->reader->sinkpad);
        finish(playout, flow);
    }
}

static GstFlowReturn push_blocks(GstCvbsPlayout *playout)
{
    GstFlowReturn flow = GST_FLOW_OK;

    while (flow == GST_FLOW_OK && gst_cvbs_feed_is_ready(playout->feed))
        flow = push_block(playout);
    return flow;
}

GstFlowReturn gst_cvbs_playout_catch_up(GstCvbsPlayout *playout)
{
    GstFlowReturn flow = push_blocks(playout);

    if (flow == GST_FLOW_EOS || (playout->feed->backlog->ended && flow != GST_FLOW_OK))
        finish(playout, flow);
    return flow == GST_FLOW_CUSTOM_SUCCESS ? GST_FLOW_OK : flow;
}

/* Of a stream that has ended. If that was before the segment's start, `next` lies past its end. */
static guint64 stream_length(const GstCvbsPlayout *playout)
{
    const GstCvbsLayout *layout = &playout->layout;
    guint64 end = MAX(playout->feed->backlog->end, layout->origin);

    if (!layout->pitch)
        return MIN(playout->next, cvbs_capture_length(playout->opener.capture));
    return MIN(playout->next, (end - layout->origin) * CVBS_CAPTURE_ALIGNMENT / layout->pitch);
}

void gst_cvbs_playout_end_stream(GstCvbsPlayout *playout)
{
    GstCvbsReader *reader = playout->reader;

    if (!playout->opener.capture)
        return;
    GST_INFO_OBJECT(reader, "another stream follows, whose format is found afresh");
    playout->joined = playout->feed->backlog->ended = true;
    if (!playout->finished)
        gst_cvbs_post_flow_error(reader, push_blocks(playout));
    if (playout->converter)
        gst_cvbs_post_flow_error(reader, playout->converter->drain(reader, FALSE));
    if (playout->opener.found)
        playout->shift = playout->position = time_of(playout, stream_length(playout));
    close_capture(playout);
    playout->exhausted = playout->finished = FALSE;
    reader->need_segment = TRUE;
    GST_OBJECT_LOCK(reader);
    reader->upstream = GST_FORMAT_UNDEFINED;
    GST_OBJECT_UNLOCK(reader);
}

void gst_cvbs_playout_start_live(GstCvbsPlayout *playout, GstClockTime running_time)
{
    GstSegment *segment = &playout->reader->segment;

    /* cvbsdemod stamps its output as upstream does its input. */
    if (playout->joined || playout->converter) {
        playout->shift = MAX(playout->shift + segment->base, running_time) - segment->base;
        playout->blank_bytes = 0;
        return;
    }
    GST_OBJECT_LOCK(playout->reader);
    segment->base = running_time;
    GST_OBJECT_UNLOCK(playout->reader);
}

void gst_cvbs_playout_skip(GstCvbsPlayout *playout, GstClockTime gap, gboolean live)
{
    /* A file's timestamps go by the rate in its header, which is seldom the true one. */
    guint64 samples = live ? 0 : gst_util_uint64_scale_round(gap, playout->audio.rate, GST_SECOND);

    playout->lost += samples;
    playout->shift += live ? gap : 0;
    playout->discont = TRUE;
    if (!playout->opener.found)
        return;
    if (!live)
        gap = gst_cvbs_info_time(&playout->layout.info, samples);
    GST_ELEMENT_WARNING(
        playout->reader, STREAM, DECODE,
        ("%.1f ms of samples were lost at %.3f s. Later frames keep their true time.",
         (double)gap / GST_MSECOND, (double)playout->position / GST_SECOND),
        ("Upstream's timestamps jump. A queue after the source may prevent it."));
}
