/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "input/layout.h"

#include "common/reader.h"
#include "detect/capture.h"

#define BLOCK_TIME (5 * GST_MSECOND)
#define SHORTEST_BLOCK_TIME (250 * GST_USECOND)
#define LONGEST_BLOCK (1 << 18)                   /* samples */
#define ROUND_BLOCK (64 * CVBS_CAPTURE_ALIGNMENT) /* keeps copies and conversions aligned */

/* No file is as long as this, and offsets in bytes stay clear of overflow. */
#define LAST_SAMPLE (1ULL << 54)

static guint64 align(guint64 samples)
{
    return samples / CVBS_CAPTURE_ALIGNMENT * CVBS_CAPTURE_ALIGNMENT;
}

guint64 gst_cvbs_layout_block(const GstCvbsLayout *layout)
{
    guint64 samples = MIN(gst_cvbs_info_samples(&layout->info, BLOCK_TIME), LONGEST_BLOCK);

    return samples < ROUND_BLOCK ? align(samples) : samples / ROUND_BLOCK * ROUND_BLOCK;
}

guint64 gst_cvbs_layout_pushed_block(const GstCvbsLayout *layout, guint64 next, guint64 end)
{
    guint64 least =
        align(gst_cvbs_info_samples(&layout->info, SHORTEST_BLOCK_TIME)) + CVBS_CAPTURE_ALIGNMENT;
    guint64 most = gst_cvbs_layout_block(layout);

    if (!layout->pitch || least >= most)
        return most;
    guint64 arrived = (end - MIN(end, layout->origin)) / layout->pitch * CVBS_CAPTURE_ALIGNMENT;
    return CLAMP(arrived - MIN(arrived, next), least, most);
}

guint64 gst_cvbs_layout_first_sample(const GstCvbsLayout *layout, GstClockTime time)
{
    guint64 sample = gst_cvbs_info_samples(&layout->info, time - MIN(time, GST_CVBS_MARGIN));

    return align(MIN(sample, LAST_SAMPLE));
}

GstClockTime gst_cvbs_layout_duration(const GstCvbsLayout *layout, gsize size)
{
    if (!layout->pitch)
        return GST_CLOCK_TIME_NONE;

    guint64 samples = size * CVBS_CAPTURE_ALIGNMENT / layout->pitch;
    return layout->audio_rate ? gst_util_uint64_scale(samples, GST_SECOND, layout->audio_rate)
                              : gst_cvbs_info_time(&layout->info, samples);
}

GstClockTime gst_cvbs_layout_measure(const GstCvbsLayout *layout, gint64 length)
{
    guint64 samples = layout->audio_rate && length >= 0
                          ? gst_util_uint64_scale_round(length, layout->audio_rate, GST_SECOND)
                          : layout->length;

    return samples == CVBS_UNKNOWN_SIZE ? GST_CLOCK_TIME_NONE
                                        : gst_cvbs_info_time(&layout->info, samples);
}

gint64 gst_cvbs_layout_locate(const GstCvbsLayout *layout, GstClockTime time)
{
    guint64 sample = gst_cvbs_layout_first_sample(layout, time);

    if (!layout->pitch)
        return -1;
    return layout->audio_rate
               ? MIN(gst_util_uint64_scale(sample, GST_SECOND, layout->audio_rate), G_MAXINT64)
               : layout->origin + sample / CVBS_CAPTURE_ALIGNMENT * layout->pitch;
}
