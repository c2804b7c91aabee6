/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/secam_kernels.h"

#include <math.h>
#include <stdlib.h>

#include "dsp/simd_float.h"

static void CVBS_KERNEL(widen)(float *restrict out, const int16_t *restrict in, int count)
{
    for (int x = 0; x < count; x++)
        out[x] = in[x];
}

static void CVBS_KERNEL(split)(float *restrict even, float *restrict odd,
                               const int16_t *restrict in, int pairs)
{
    for (int x = 0; x < pairs; x++) {
        even[x] = in[2 * x];
        odd[x] = in[2 * x + 1];
    }
}

static void CVBS_KERNEL(narrow)(int16_t *restrict out, const float *restrict in, float gain,
                                int count)
{
    for (int x = 0; x < count; x++) {
        float level = in[x] * gain;
        level = level < INT16_MAX ? level : INT16_MAX;
        level = level > INT16_MIN ? level : INT16_MIN;
        out[x] = (int16_t)(int32_t)(level + copysignf(0.49F, level));
    }
}

/* Left to vectorise `filter` by itself, GCC keeps its sums in memory and is ten times slower. */
static void CVBS_KERNEL(filter)(float *restrict out, const float *restrict in,
                                const CvbsSecamFilter *restrict design, int count)
{
    for (int x = 0; x < count; x += CVBS_SECAM_BLOCK) {
        CvbsFloats sum[CVBS_SECAM_BLOCK / CVBS_FLOAT_LANES] = {0};

        for (int t = 0; t < design->taps; t++) {
            const float *from = in + x + design->offset[t];
            for (size_t i = 0; i < G_N_ELEMENTS(sum); i++)
                sum[i] += design->weight[t] * cvbs_floats_load(from + i * CVBS_FLOAT_LANES);
        }
        for (size_t i = 0; i < G_N_ELEMENTS(sum); i++)
            cvbs_floats_store(out + x + i * CVBS_FLOAT_LANES, sum[i]);
    }
}

static void CVBS_KERNEL(decay)(float *line, float feedback, int count)
{
    for (int x = 0; x < count; x++)
        line[x] += feedback * line[x - CVBS_SECAM_LAG];
}

static void CVBS_KERNEL(resonate)(float *restrict re, float *restrict im, float feedback_re,
                                  float feedback_im, int count)
{
    for (int x = 0; x < count; x++) {
        float old_re = re[x - CVBS_SECAM_LAG], old_im = im[x - CVBS_SECAM_LAG];

        re[x] += feedback_re * old_re - feedback_im * old_im;
        im[x] += feedback_re * old_im + feedback_im * old_re;
    }
}

/* Compilers vectorise neither fmaxf nor a choice between floats that feeds more arithmetic. */
static float at_least(float value, float least)
{
    return (value - least + fabsf(value - least)) / 2 + least;
}

/* Limited to 0.61 radians, or 655 kHz: past any deviation, so that noise is cut without bias. */
static float angle_of(float tangent)
{
    float t = -at_least(-at_least(tangent, -0.7F), -0.7F);

    return t * (1 - t * t * (0.3304F - t * t * 0.1535F));
}

static void CVBS_KERNEL(discriminate)(float *restrict turn, float *restrict growth,
                                      const float *restrict re, const float *restrict im,
                                      const CvbsSecamTuning *restrict tuning, int count)
{
    for (int x = 0; x < count; x++) {
        float dot = re[x] * re[x - 1] + im[x] * im[x - 1];
        float cross = im[x] * re[x - 1] - re[x] * im[x - 1];
        float now = re[x] * re[x] + im[x] * im[x];
        float before = re[x - 1] * re[x - 1] + im[x - 1] * im[x - 1];
        float along = dot * tuning->rest_cos + cross * tuning->rest_sin;
        float across = cross * tuning->rest_cos - dot * tuning->rest_sin;

        turn[x] = tuning->angle_gain * angle_of(across / at_least(along, tuning->least_power)) +
                  tuning->product_gain * (across - tuning->noise_product);
        growth[x] = (now - before) / (now + before + tuning->least_power);
    }
}

static void CVBS_KERNEL(mend)(int16_t *restrict out, const int16_t *restrict own,
                              const int16_t *restrict above, const int16_t *restrict below,
                              const int16_t *restrict doubt, int count)
{
    for (int x = 0; x < count; x++) {
        int step = (above[x] + below[x] - 2 * own[x]) / 3;
        int most =
            (abs(doubt[x - 3]) + abs(doubt[x - 1]) + abs(doubt[x + 1]) + abs(doubt[x + 3])) * 3 / 8;

        out[x] = (int16_t)(own[x] + MAX(-most, MIN(step, most)));
    }
}

const CvbsSecamKernels CVBS_KERNELS(cvbs_secam_kernels) = {
    CVBS_KERNEL(widen), CVBS_KERNEL(split),    CVBS_KERNEL(narrow),       CVBS_KERNEL(filter),
    CVBS_KERNEL(decay), CVBS_KERNEL(resonate), CVBS_KERNEL(discriminate), CVBS_KERNEL(mend),
};
