/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decoder/monitor.h"

#include "common/enums.h"
#include "common/settings.h"
#include "common/status.h"
#include "core/sample.h"

/* Shares of the ADC's range below which it is badly underdriven. A black picture at a good level
 * still takes a quarter. */
#define LEAST_RANGE_8_BIT 0.1
#define LEAST_RANGE 0.02

#define MOST_LOSS_WARNINGS 10

enum {
    LOCKED,
    STANDARD,
    INTERLACED,
    COLOUR,
    TAPE,
    MACROVISION,
    LINE_RATE,
    SNR,
    RANGE,
    CLIPPING,
    STATS,
};

void gst_cvbs_monitor_install(GObjectClass *object_class, guint first_id)
{
    const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
    GParamSpec *specs[] = {
        [LOCKED] = g_param_spec_boolean("locked", "Locked", "Sync is being followed", FALSE, flags),
        [STANDARD] = g_param_spec_enum("detected-standard", "Detected standard",
                                       "The standard being decoded; auto before the first lock",
                                       gst_cvbs_standard_get_type(), CVBS_STANDARD_AUTO, flags),
        [INTERLACED] = g_param_spec_boolean("interlaced", "Interlaced", "The signal is interlaced",
                                            FALSE, flags),
        [COLOUR] =
            g_param_spec_boolean("colour", "Colour", "The signal carries colour", FALSE, flags),
        [TAPE] =
            g_param_spec_boolean("tape", "Tape", "The time base is not a crystal's", FALSE, flags),
        [MACROVISION] =
            g_param_spec_flags("macrovision", "Macrovision", "Copy protection seen in the signal",
                               gst_cvbs_macrovision_get_type(), 0, flags),
        [LINE_RATE] = g_param_spec_double("line-rate", "Line rate", "Measured lines a second", 0,
                                          G_MAXDOUBLE, 0, flags),
        [SNR] = g_param_spec_double("snr", "Signal-to-noise ratio",
                                    "dB of white over r.m.s. noise in 6 MHz", -G_MAXDOUBLE,
                                    G_MAXDOUBLE, 0, flags),
        [RANGE] = g_param_spec_double("range", "Range", "Share of the ADC's range in use", 0, 1, 0,
                                      flags),
        [CLIPPING] = g_param_spec_boolean(
            "clipping", "Clipping", "The signal reaches an end of the ADC's range", FALSE, flags),
        [STATS] =
            g_param_spec_boxed("stats", "Statistics", "Totals of frames and faults since the start",
                               GST_TYPE_STRUCTURE, flags),
    };

    for (guint i = 0; i < G_N_ELEMENTS(specs); i++)
        g_object_class_install_property(object_class, first_id + i, specs[i]);
}

static GstStructure *stats_of(const GstCvbsMonitor *monitor)
{
    // clang-format off
    return gst_structure_new("cvbs-stats",
        "frames", G_TYPE_UINT64, monitor->totals.frames,
        "unlocked-frames", G_TYPE_UINT64, monitor->totals.unlocked,
        "damaged-frames", G_TYPE_UINT64, monitor->totals.damaged,
        "made-up-fields", G_TYPE_UINT64, monitor->totals.made_up_fields,
        "dropouts", G_TYPE_UINT64, monitor->totals.dropouts,
        "lost-samples", G_TYPE_UINT64, monitor->totals.lost_samples, NULL);
    // clang-format on
}

void gst_cvbs_monitor_get(const GstCvbsMonitor *monitor, guint index, GValue *value)
{
    const CvbsStatus *status = &monitor->latest;
    const double values[] = {
        [LOCKED] = status->locked, [STANDARD] = status->standard, [INTERLACED] = status->interlaced,
        [COLOUR] = status->colour, [TAPE] = status->tape,         [LINE_RATE] = status->line_rate,
        [SNR] = status->snr,       [RANGE] = status->range,       [CLIPPING] = status->clipping,
    };

    if (index == STATS)
        g_value_take_boxed(value, stats_of(monitor));
    else if (index == MACROVISION)
        g_value_set_flags(value, status->macrovision);
    else
        gst_cvbs_setting_to_value(values[index], value);
}

static void warn_of_level(GstCvbsMonitor *monitor, GstElement *element, const CvbsStatus *status,
                          CvbsSampleFormat format)
{
    double least = cvbs_sample_size(format) == 1 ? LEAST_RANGE_8_BIT : LEAST_RANGE;

    if (status->clipping && !monitor->warned_of_clipping) {
        monitor->warned_of_clipping = TRUE;
        GST_ELEMENT_WARNING(element, STREAM, DECODE,
                            ("The ADC clips the signal. Lower its gain, or centre the signal."),
                            (NULL));
    }
    if (status->range < least && !monitor->warned_of_range) {
        monitor->warned_of_range = TRUE;
        GST_ELEMENT_WARNING(element, STREAM, DECODE,
                            ("The signal uses only %.1f %% of the ADC's range. Raise its gain for "
                             "a cleaner picture.",
                             100 * status->range),
                            (NULL));
    }
}

void gst_cvbs_monitor_update(GstCvbsMonitor *monitor, GstElement *element, const CvbsStatus *status,
                             const GstCvbsInfo *info, GstClockTime time)
{
    GST_OBJECT_LOCK(element);
    monitor->latest = *status;
    GST_OBJECT_UNLOCK(element);

    if (!monitor->has_posted || gst_cvbs_status_changed(&monitor->posted, status)) {
        monitor->posted = *status;
        monitor->has_posted = TRUE;
        gst_cvbs_status_post(element, status, time);
    }
    if (status->locked && !info->normalised)
        warn_of_level(monitor, element, status, info->format);
}

void gst_cvbs_monitor_fill(GstCvbsMonitor *monitor, guint64 samples, GstClockTime time)
{
    if (monitor->filled == 0)
        monitor->filled_at = time;
    monitor->filled += samples;
}

static void warn_of_loss(GstCvbsMonitor *monitor, GstElement *element, double samples,
                         GstClockTime time)
{
    if (samples == 0 || monitor->losses == MOST_LOSS_WARNINGS)
        return;
    monitor->losses++;
    GST_ELEMENT_WARNING(element, STREAM, DECODE,
                        ("About %.0f samples are missing near %" GST_TIME_FORMAT ", unless the "
                         "source jumped there. Capture to a faster disk, with larger buffers.%s",
                         samples, GST_TIME_ARGS(time),
                         monitor->losses == MOST_LOSS_WARNINGS
                             ? " Further losses are only counted; cvbsreport lists them."
                             : ""),
                        (NULL));
}

CvbsRecord gst_cvbs_monitor_count(GstCvbsMonitor *monitor, GstElement *element,
                                  CvbsDecoder *decoder, const CvbsFrame *frame, GstClockTime pts,
                                  GstClockTime end)
{
    CvbsRecord record = cvbs_record_of(frame, cvbs_decoder_measurements(decoder));
    CvbsMeasurements *measured = &record.measured;

    /* Whoever said that samples were missing has warned of those. */
    warn_of_loss(monitor, element, measured->lost_samples, pts);
    if (monitor->filled_at < end) {
        measured->lost_samples += (double)monitor->filled;
        monitor->filled = 0;
    }
    GST_OBJECT_LOCK(element);
    monitor->totals.frames++;
    monitor->totals.unlocked += !record.locked;
    monitor->totals.damaged += record.damaged;
    monitor->totals.made_up_fields += (guint64)measured->made_up_fields;
    monitor->totals.dropouts += (guint64)measured->dropouts;
    monitor->totals.lost_samples += (guint64)measured->lost_samples;
    GST_OBJECT_UNLOCK(element);
    return record;
}
