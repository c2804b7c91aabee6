/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/chain.h"

#include "decoder/inlet.h"
#include "decoder/passes.h"

/* With no more threads, locking does not set the pace, and is cheapest on the caller's. */
#define MOST_THREADS_IN_STEP 2

/* Passes that wait for later fields are slow, so more threads pay; but each field costs memory. */
#define MOST_SLOW_FIELDS 10

static int setting(const CvbsChain *chain, CvbsSetting which)
{
    return cvbs_setting(&chain->options.settings, which);
}

static int lead(const CvbsChain *chain)
{
    int threads = cvbs_workers_count(chain->workers);
    bool slow = cvbs_passes_delay(&chain->options.settings) > 0;

    if (threads == 1 || cvbs_options_are_prompt(&chain->options))
        return 0;
    /* Each field under way takes up cache, and a spare one helps only where work comes unevenly. */
    return MIN(threads, slow ? MOST_SLOW_FIELDS : CVBS_FIELDS_AT_ONCE) +
           (slow || threads > MOST_THREADS_IN_STEP);
}

static int lag(const CvbsChain *chain)
{
    return cvbs_workers_count(chain->workers) > MOST_THREADS_IN_STEP ? CVBS_LOCKER_LAG : 0;
}

CvbsChain *cvbs_chain_new(CvbsSampleLayout layout, const CvbsOptions *options, CvbsStatus *status,
                          CvbsScan *steady)
{
    CvbsChain *chain = g_new0(CvbsChain, 1);

    chain->wanted = options;
    chain->options = *options;
    chain->status = status;
    chain->frames.steady = steady;
    chain->workers = cvbs_workers_new(setting(chain, CVBS_SETTING_THREADS));
    chain->locker =
        cvbs_inlet_open(layout, &options->settings, chain->workers, lag(chain), &chain->front);
    chain->schedule = cvbs_schedule_new(chain->locker, chain->workers);
    return chain;
}

void cvbs_chain_free(CvbsChain *chain)
{
    cvbs_workers_free(chain->workers);
    g_clear_pointer(&chain->front, cvbs_rf_front_free);
    cvbs_frames_clear(&chain->frames);
    cvbs_soundtrack_clear(&chain->sound);
    cvbs_schedule_free(chain->schedule);
    cvbs_locker_free(chain->locker);
    g_free(chain);
}

/* At the end of the capture: whether the field gives a frame more than half of a picture. */
static bool can_begin_frame(const CvbsChain *chain, const CvbsLockedField *field)
{
    const CvbsTiming *timing = &field->timing;
    int rows = timing->picture_end - timing->picture;
    bool interlaced = cvbs_scan_is_interlaced(&chain->options.settings, *chain->frames.steady,
                                              field->mark.interlaced);

    return timing->present_end - timing->picture > (interlaced ? rows * 15 / 16 : rows / 2);
}

static void decode_field(CvbsChain *chain, CvbsLockedField *field)
{
    const CvbsJob *partner = cvbs_frames_partner(&chain->frames, &field->mark);
    const CvbsOptions *options = partner ? &partner->options : &chain->options;

    if (!partner && !can_begin_frame(chain, field))
        return;
    field->status.colour &=
        cvbs_setting(&options->settings, CVBS_SETTING_COLOUR_KILLER) != CVBS_COLOUR_KILLER_ON;
    *chain->status = field->status;
    cvbs_frames_add(&chain->frames, cvbs_schedule_add(chain->schedule, field, options));
}

static CvbsLockedField *next_field(CvbsChain *chain, bool all)
{
    if (all || lag(chain) == 0 || cvbs_options_are_prompt(&chain->options))
        return cvbs_locker_next(chain->locker, &chain->options.settings);
    return cvbs_locker_next_late(chain->locker, &chain->options.settings, chain->workers);
}

/* With `all`, every field that the samples complete. */
static void decode_fields(CvbsChain *chain, bool all)
{
    CvbsLockedField *field;

    while ((field = next_field(chain, all))) {
        if (chain->front) {
            cvbs_inlet_refer_to_rf(chain->front, field);
            cvbs_soundtrack_add_field(&chain->sound, field,
                                      cvbs_rf_front_plan(chain->front)->rf.rate);
        }
        decode_field(chain, field);
        cvbs_locked_field_unref(field);
    }
}

static void decode_video(CvbsChain *chain, const CvbsRfVideo *video)
{
    for (int done = 0; done < video->count;) {
        cvbs_schedule_make_room(chain->schedule);
        done = cvbs_inlet_pass(chain->locker, video, done);
        decode_fields(chain, false);
    }
}

static void decode_rf(CvbsChain *chain, bool all)
{
    const CvbsRfPlan *plan = cvbs_rf_front_plan(chain->front);

    for (CvbsRfVideo video; cvbs_rf_front_next(chain->front, all, &video);) {
        if (chain->options.sound && plan->medium == &cvbs_media[CVBS_MEDIUM_LASERDISC])
            cvbs_soundtrack_add_rf(&chain->sound, plan, &video);
        else
            cvbs_soundtrack_clear(&chain->sound);
        decode_video(chain, &video);
        cvbs_soundtrack_run(&chain->sound, chain->options.language, false);
    }
}

static bool act_alike_on_fields(const CvbsOptions *a, const CvbsOptions *b)
{
    for (int i = 0; i < CVBS_ALL_SETTINGS; i++)
        if (a->settings.value[i] != b->settings.value[i] &&
            cvbs_setting_info[i].mutability != CVBS_MUTABLE_RENDER)
            return false;
    return a->all_lines == b->all_lines && a->hurried == b->hurried &&
           a->fields_apart == b->fields_apart;
}

/* A change reaches the same fields however late the locker is. */
static void take_options(CvbsChain *chain)
{
    if (!act_alike_on_fields(&chain->options, chain->wanted))
        decode_fields(chain, true);
    chain->options = *chain->wanted;
    chain->lead = lead(chain);
}

static size_t write_some(CvbsChain *chain, const uint8_t *data, size_t size)
{
    if (chain->front) {
        size = cvbs_rf_front_write(chain->front, data, size);
        decode_rf(chain, cvbs_options_are_prompt(&chain->options));
        return size;
    }
    cvbs_schedule_make_room(chain->schedule);
    size_t taken = cvbs_locker_write(chain->locker, data, size);
    decode_fields(chain, false);
    return taken;
}

size_t cvbs_chain_write(CvbsChain *chain, const uint8_t *data, size_t size)
{
    size_t taken = 0;

    if (size > 0 && !cvbs_chain_has_frame(chain))
        take_options(chain);
    while (taken < size && !cvbs_chain_has_frame(chain))
        taken += write_some(chain, data + taken, size - taken);
    return taken;
}

void cvbs_chain_end(CvbsChain *chain)
{
    take_options(chain);
    if (chain->front) {
        cvbs_rf_front_end(chain->front);
        decode_rf(chain, true);
    }
    cvbs_schedule_make_room(chain->schedule);
    cvbs_locker_end(chain->locker);
    decode_fields(chain, true);
    cvbs_soundtrack_run(&chain->sound, chain->options.language, true);
    cvbs_schedule_end(chain->schedule);
    cvbs_frames_end(&chain->frames);
    chain->ended = true;
}

bool cvbs_chain_has_frame(const CvbsChain *chain)
{
    if (!chain->frames.pairs.head)
        return false;

    const CvbsPair *pair = chain->frames.pairs.head->data;
    return cvbs_schedule_is_due(chain->schedule, pair->fields[0], chain->lead) &&
           cvbs_schedule_is_due(chain->schedule, pair->fields[1], chain->lead);
}

CvbsPair *cvbs_chain_take_frame(CvbsChain *chain)
{
    CvbsPair *pair = g_queue_pop_head(&chain->frames.pairs);

    for (int i = 0; i < 2; i++)
        cvbs_schedule_finish(chain->schedule, pair->fields[i]);
    return pair;
}
