/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds and measures single sync pulses. Widths are in microseconds of a 64 µs line, and other
 * times in samples. */
#pragma once

#include "core/sync_limits.h"
#include "core/timing.h"
#include "sync/hann.h"

/* What the signal has been like lately. */
typedef struct {
    double period, width;
    float tip, depth, roughness;
} CvbsSyncModel;

typedef struct {
    const CvbsSamples *samples;
    int channel;
    CvbsHann sharp, soft;
} CvbsPulseFinder;

/* The levels of the two porches, and of the two halves of the tip. */
typedef struct {
    float front, early, late, back;
} CvbsPulseOutline;

void cvbs_pulse_finder_init(CvbsPulseFinder *finder, const CvbsSamples *samples, int channel);
void cvbs_pulse_finder_clear(CvbsPulseFinder *finder);

static inline CvbsSyncPulse cvbs_no_pulse(const CvbsSyncModel *model, double guess)
{
    return (CvbsSyncPulse){.start = guess, .tip = model->tip};
}

/* The mean level between two times after `start`, in microseconds of a 64 µs line. */
float cvbs_pulse_level(const CvbsPulseFinder *finder, double period, double start, double from,
                       double to);

/* The level of each half of the line from `start`, where a broad pulse would be. */
void cvbs_pulse_half_lines(const CvbsPulseFinder *finder, double period, double start,
                           float levels[2]);

/* Whether that of the half line from `start` varies by more than noise explains. */
bool cvbs_pulse_half_is_rough(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                              double start);

CvbsPulseOutline cvbs_pulse_outline(const CvbsPulseFinder *finder, double period, double start,
                                    double width);

/* The start of the lowest stretch of that width, within `length` after `from`. */
double cvbs_pulse_lowest(const CvbsPulseFinder *finder, double period, double width, double from,
                         double length);

/* The pulse within a microsecond of `guess`, at whatever level. If none, its start is `guess`. */
CvbsSyncPulse cvbs_pulse_measure(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                                 double guess);

/* Likewise, but only at about the model's level. It runs for every line, where a copy of the result
 * would stall the CPU. */
void cvbs_pulse_near(const CvbsPulseFinder *finder, const CvbsSyncModel *model, double guess,
                     CvbsSyncPulse *pulse);

/* The lowest pulse within half a line of `guess`, at whatever level. */
CvbsSyncPulse cvbs_pulse_search(const CvbsPulseFinder *finder, const CvbsSyncModel *model,
                                double guess);
