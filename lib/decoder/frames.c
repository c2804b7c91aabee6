/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/frames.h"

CvbsPair *cvbs_pair_new_blank(const CvbsRaster *raster, CvbsGeometry geometry, bool interlaced)
{
    CvbsPair pair = {
        .raster = raster,
        .geometry = geometry,
        .window = cvbs_window_of(&(CvbsFieldMark){.raster = raster}, geometry),
        .interlaced = interlaced,
        .made_up = true,
    };
    return g_memdup2(&pair, sizeof pair);
}

void cvbs_pair_free(CvbsPair *pair)
{
    for (int i = 0; i < 2 && pair->fields[i]; i++)
        cvbs_job_release(pair->fields[i]);
    g_free(pair);
}

bool cvbs_scan_is_interlaced(const CvbsSettings *settings, CvbsScan steady, bool interlaced)
{
    CvbsScan scan = cvbs_setting(settings, CVBS_SETTING_SCAN);

    if (scan == CVBS_SCAN_STEADY)
        scan = steady;
    return scan == CVBS_SCAN_AUTO ? interlaced : scan == CVBS_SCAN_INTERLACED;
}

static CvbsPair *emit(CvbsFrames *frames, CvbsJob *first, CvbsJob *second, bool interlaced)
{
    CvbsPair *pair = g_new(CvbsPair, 1);

    *pair = (CvbsPair){
        .fields = {first, second},
        .raster = first->locked->mark.raster,
        .geometry = cvbs_setting(&first->options.settings, CVBS_SETTING_GEOMETRY),
        .window = cvbs_job_picture(first)->field.window,
        .interlaced = interlaced,
        .made_up = frames->dropped,
    };
    cvbs_job_hold(first);
    cvbs_job_hold(second);
    g_queue_push_tail(&frames->pairs, pair);
    frames->any = true;
    frames->dropped = false;
    return pair;
}

static CvbsPair *emit_field(CvbsFrames *frames, CvbsJob *job, CvbsFramePart part)
{
    CvbsPair *pair = emit(frames, job, job, true);

    pair->part = part;
    return pair;
}

/* Completes a frame. If its fields leave apart, the first has gone already. */
static CvbsPair *emit_frame(CvbsFrames *frames, CvbsJob *first, CvbsJob *second)
{
    if (first->options.fields_apart)
        return emit_field(frames, second, CVBS_FRAME_BOTTOM_FIELD);
    return emit(frames, first, second, true);
}

/* A field without its fellow is half a frame: too much if shown, too little if dropped. */
static void settle_lone_field(CvbsFrames *frames, CvbsJob *job, int parity)
{
    bool half_gone = job->options.fields_apart && parity == 0;

    if (half_gone || (frames->any && frames->behind > -0.5)) {
        frames->behind -= 1;
        if (job->options.fields_apart && !half_gone)
            emit_field(frames, job, CVBS_FRAME_TOP_FIELD)->made_up = true;
        emit_frame(frames, job, job)->made_up = true;
    } else {
        frames->behind += frames->any;
        frames->dropped = frames->any;
    }
    cvbs_job_release(job);
}

const CvbsJob *cvbs_frames_partner(const CvbsFrames *frames, const CvbsFieldMark *mark)
{
    const CvbsJob *first = frames->pending;

    if (!first || frames->pending_parity == 1 || first->locked->mark.raster != mark->raster)
        return NULL;
    if (mark->interlaced)
        return mark->parity == 1 ? first : NULL;
    return cvbs_scan_is_interlaced(&first->options.settings, *frames->steady, false) ? first : NULL;
}

static void complete_frame(CvbsFrames *frames, CvbsJob *second)
{
    CvbsJob *first = g_steal_pointer(&frames->pending);

    emit_frame(frames, first, second);
    cvbs_job_release(first);
    cvbs_job_release(second);
}

static void begin_frame(CvbsFrames *frames, CvbsJob *job)
{
    const CvbsFieldMark *mark = &job->locked->mark;
    bool interlaced =
        cvbs_scan_is_interlaced(&job->options.settings, *frames->steady, mark->interlaced);

    *frames->steady = interlaced ? CVBS_SCAN_INTERLACED : CVBS_SCAN_PROGRESSIVE;
    if (!interlaced) {
        emit(frames, job, job, false);
        cvbs_job_release(job);
    } else if (mark->parity == 0 || !frames->any) {
        frames->pending = job;
        frames->pending_parity = mark->parity;
        if (job->options.fields_apart && mark->parity == 0)
            emit_field(frames, job, CVBS_FRAME_TOP_FIELD);
    } else {
        settle_lone_field(frames, job, 1);
    }
}

void cvbs_frames_add(CvbsFrames *frames, CvbsJob *job)
{
    const CvbsFieldMark *mark = &job->locked->mark;

    frames->behind = CLAMP(frames->behind + mark->slip, -1.5, 1.5);
    if (cvbs_frames_partner(frames, mark)) {
        complete_frame(frames, job);
        return;
    }
    if (frames->pending)
        settle_lone_field(frames, g_steal_pointer(&frames->pending), frames->pending_parity);
    begin_frame(frames, job);
}

void cvbs_frames_end(CvbsFrames *frames)
{
    CvbsJob *job = g_steal_pointer(&frames->pending);

    if (!job)
        return;
    if (!frames->any && job->options.fields_apart)
        emit_field(frames, job, CVBS_FRAME_BOTTOM_FIELD);
    else if (!frames->any)
        emit(frames, job, job, true)->made_up = true;
    cvbs_job_release(job);
}

void cvbs_frames_clear(CvbsFrames *frames)
{
    g_queue_clear_full(&frames->pairs, (GDestroyNotify)cvbs_pair_free);
}
