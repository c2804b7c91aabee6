/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/carrier.h"

/* In cycles. */
#define LARGEST_JITTER 0.125
#define LEAST_STEP 0.04

#define NEIGHBOURS 8   /* lines on each side that a burst is compared with */
#define UNWRAP_EVERY 4 /* lines */

/* Where the burst points, in cycles from +U: BT.470's 180°, or ±135° for PAL. */
static double burst_angle(const CvbsBursts *bursts, int i)
{
    return 0.5 - (bursts->standard->system == CVBS_SYSTEM_PAL ? bursts->v_sign[i] / 8.0 : 0);
}

/* Whether the burst is within `tolerance` of one of its size that points as the others do. */
static bool resembles(float complex burst, float size, float complex others, float tolerance)
{
    float along = crealf(cvbs_times(burst, conjf(others)));
    return 2 * size * along > (2 * size * size - tolerance * tolerance) * sqrtf(cvbs_power(others));
}

/* Gives weight to each burst that is about as big as those around it. Returns their noise. */
static float read_sizes(const CvbsTiming *timing, const CvbsPhasors *carrier, CvbsSeries *sizes,
                        float *typical)
{
    sizes->count = timing->count;
    for (int i = 0; i < timing->count; i++) {
        sizes->value[i] = sqrtf(cvbs_power(cvbs_phasor_at(carrier, i)));
        sizes->weight[i] = cvbs_has_line_pulse(timing, i);
    }
    /* Noise scatters a burst's size as much as its angle; a wandering carrier does not. */
    float noise = cvbs_series_noise(sizes), size = *typical = fmax(cvbs_series_median(sizes), 1);
    for (int i = 0; i < timing->count && size > 8 * noise; i++)
        sizes->weight[i] *= sizes->value[i] > CVBS_FAINT_BURST * size;
    cvbs_series_drop_outliers(sizes, MAX(0.05F * size, 5 * noise));
    return noise;
}

/*
 * Fills in the carrier's phase against the model, in cycles, for each burst that is like those
 * before it or those after it. Returns the noise of those phases.
 */
static double read_phases(const CvbsIqKernels *kernels, const CvbsTiming *timing,
                          const CvbsPhasors *carrier, CvbsSeries *sizes, CvbsSeries *phases)
{
    float complex room[NEIGHBOURS + CVBS_ALL_ROWS + 1 + NEIGHBOURS] = {0},
                                                        *sums = room + NEIGHBOURS, sum = 0;
    float size, noise = read_sizes(timing, carrier, sizes, &size);
    /* A burst of the right size that has turned by up to a sixth has taken its chroma along. */
    float tolerance = MAX(size, 4.5F * noise), angles[CVBS_PHASOR_ROWS], trends[CVBS_PHASOR_ROWS];
    CvbsPhasors near = {0};
    double unwrapped = 0;

    for (int i = 0; i < timing->count + NEIGHBOURS; i++)
        sums[i + 1] = sum += i < timing->count ? sizes->weight[i] * cvbs_phasor_at(carrier, i) : 0;
    for (int i = 0; i < timing->count; i += UNWRAP_EVERY) {
        near.re[i] = crealf(sums[i + 1 + NEIGHBOURS] - sums[i - NEIGHBOURS]);
        near.im[i] = cimagf(sums[i + 1 + NEIGHBOURS] - sums[i - NEIGHBOURS]);
    }
    kernels->angles(cvbs_phasors_iq(carrier), angles, CVBS_PHASOR_ROWS);
    kernels->angles(cvbs_phasors_iq(&near), trends, CVBS_PHASOR_ROWS);

    phases->count = timing->count;
    for (int i = 0; i < timing->count; i++) {
        float complex own = cvbs_phasor_at(carrier, i);
        float own_size = (float)sizes->value[i];
        bool usable = sizes->weight[i] > 0 &&
                      (resembles(own, own_size, sums[i] - sums[i - NEIGHBOURS], tolerance) ||
                       resembles(own, own_size, sums[i + 1 + NEIGHBOURS] - sums[i + 1], tolerance));
        /* A single burst in noise may point anywhere, so whole turns are counted on the sum. */
        if (i % UNWRAP_EVERY == 0 && cvbs_phasor_at(&near, i) != 0)
            unwrapped += cvbs_within_half(trends[i] - unwrapped);
        phases->value[i] = unwrapped + (usable ? cvbs_within_half(angles[i] - unwrapped) : 0);
        phases->weight[i] = usable;
    }
    /* In heavy noise, angles scatter more than sizes show. */
    float share = noise / size;
    return MAX((1.15 + 3 * share * share) * share / (2 * G_PI), 2e-5);
}

/* The r.m.s. change from line to line. A source that jitters has so many jumps that none is a step.
 */
static double scatter_of(const CvbsSeries *phases)
{
    double squares = 0, count = 1;

    for (int i = 1; i < phases->count; i++) {
        double weight = phases->weight[i] * phases->weight[i - 1];
        double change = MIN(fabs(phases->value[i] - phases->value[i - 1]), LARGEST_JITTER);
        squares += weight * change * change;
        count += weight;
    }
    return sqrt(squares / count / 2);
}

/* A swing that is not quite 90°, or a porch that leaks, would stripe the picture's hue. Amid
 * jitter that is greater still, it cannot be told. */
static void remove_alternation(CvbsSeries *phases, double noise)
{
    double bends[CVBS_ALL_ROWS];
    int count = 0;

    for (int i = 1; i + 1 < phases->count; i++)
        if (phases->weight[i - 1] * phases->weight[i] * phases->weight[i + 1] > 0)
            bends[count++] = (i % 2 ? -1 : 1) *
                             (2 * phases->value[i] - phases->value[i - 1] - phases->value[i + 1]);
    double bend = cvbs_median(bends, count), alternation = bend / 4;
    if (cvbs_robust_deviation(bends, count, bend) > fmax(fabs(bend), 5 * noise))
        return;
    for (int i = 0; i < phases->count; i++)
        phases->value[i] -= (i % 2 ? -1 : 1) * alternation;
}

/* Macrovision spoils the bursts of two or four lines in about every twenty. */
static unsigned find_stripes(const CvbsTiming *timing, const CvbsSeries *phases)
{
    int stripes = 0, striped = 0, spoilt = 0, run = 0;

    for (int i = timing->picture; i < timing->picture_end; i++) {
        if (phases->weight[i] == 0 && cvbs_has_line_pulse(timing, i)) {
            run++, spoilt++;
            continue;
        }
        if (run >= 2 && run <= 5)
            stripes++, striped += run;
        run = 0;
    }
    if (stripes < 7 || 4 * striped < 3 * spoilt)
        return 0;
    return CVBS_MACROVISION_COLOUR_STRIPE | (striped > 3 * stripes ? CVBS_MACROVISION_TYPE_3 : 0);
}

/* `offset` and `drift` are what the bursts add to the model, in cycles and cycles a line. */
static CvbsCarrier make_carrier(const CvbsBursts *bursts, int i, double offset, double drift)
{
    double advance = bursts->advance[i] + drift / bursts->standard->raster->line_pixels;
    double phase = bursts->phase[i] + offset - (bursts->first + CVBS_BURST_MIDDLE) * advance;
    return (CvbsCarrier){(uint32_t)llrint(phase * 0x1p32), (uint32_t)llrint(advance * 0x1p32),
                         bursts->v_sign[i]};
}

unsigned cvbs_carriers_lock(const CvbsBursts *bursts, CvbsCarrier *carriers, CvbsSeries *sizes)
{
    const CvbsTiming *timing = bursts->timing;
    double nominal = bursts->standard->raster->burst * CVBS_WHITE;
    const CvbsIqKernels *kernels = cvbs_iq_kernels(cvbs_cpu_level());
    double expected[CVBS_ALL_ROWS], slopes[CVBS_ALL_ROWS];
    CvbsPhasors carrier, aligned;
    CvbsSeries phases;

    for (int i = 0; i < timing->count; i++)
        expected[i] = (double)bursts->drift * i + burst_angle(bursts, i);
    cvbs_phasors_unwind(kernels, &bursts->burst, expected, timing->count, &carrier);
    double noise = read_phases(kernels, timing, &carrier, sizes, &phases);
    unsigned stripes = find_stripes(timing, &phases);

    remove_alternation(&phases, noise);
    cvbs_series_find_steps(&phases, fmax(noise, scatter_of(&phases)), LEAST_STEP);
    cvbs_series_fit(&phases, noise, CVBS_FIT_ADAPTIVE);
    cvbs_series_slopes(&phases, 0, slopes);
    cvbs_phasors_unwind(kernels, &carrier, phases.value, timing->count, &aligned);
    for (int i = 0; i < timing->count; i++) {
        double offset = (double)bursts->drift * i + phases.value[i];
        carriers[i] = make_carrier(bursts, i, offset, bursts->drift + slopes[i]);
        /* Noise adds to a burst's size, but not to its part in phase with the carrier. */
        sizes->value[i] = aligned.re[i] / nominal;
        sizes->weight[i] = phases.weight[i];
    }
    return stripes;
}

void cvbs_carriers_free_run(const CvbsBursts *bursts, CvbsCarrier *carriers)
{
    for (int i = 0; i < bursts->timing->count; i++)
        carriers[i] = make_carrier(bursts, i, 0, 0);
}
