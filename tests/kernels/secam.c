/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The SECAM decoder's kernels. Each starts from whole levels, so that rounding does not build up.
 */
#include <math.h>

#include "colour/secam_filters.h"
#include "kernels/check.h"

#define COUNT 333
#define PAD 96
#define SIZE (COUNT + 2 * PAD)
#define ROUNDS 20

static void fill_floats(CvbsCpuLevel level, float *line, int round)
{
    int16_t words[SIZE];

    kernel_fill(words, SIZE, round);
    cvbs_secam_kernels(level)->widen(line, words, SIZE);
    kernel_near_floats(line, SIZE, 0);
}

KERNEL_CHECK(secam_convert, ROUNDS)
{
    int16_t words[SIZE];
    float line[SIZE], halves[2][SIZE / 2];

    kernel_fill(words, SIZE, round);
    cvbs_secam_kernels(level)->split(halves[0], halves[1], words, SIZE / 2);
    kernel_same(halves, sizeof halves);
    fill_floats(level, line, round);
    cvbs_secam_kernels(level)->narrow(words, line, 1.37F, COUNT);
    kernel_near_words(words, SIZE, 1);

    /* A carrier that is all but gone gives such gains. */
    cvbs_secam_kernels(level)->narrow(words, line, 1e9F, COUNT);
    for (int x = 0; x < COUNT; x++)
        g_assert_cmpint(words[x], ==, line[x] > 0 ? INT16_MAX : line[x] < 0 ? INT16_MIN : 0);
}

KERNEL_CHECK(secam_filter, ROUNDS)
{
    float line[SIZE], out[SIZE] = {0};
    CvbsSecamFilters filters;

    cvbs_secam_filters_design(&filters, 0, 0);
    fill_floats(level, line, round);
    cvbs_secam_kernels(level)->filter(out, line + PAD, &filters.trap, COUNT);
    kernel_near_floats(out, SIZE, 0.05);
    cvbs_secam_kernels(level)->decay(line + PAD, filters.de_emphasis_feedback, COUNT);
    kernel_near_floats(line, SIZE, 0.05);
}

KERNEL_CHECK(secam_demodulate, ROUNDS)
{
    CvbsSecamTuning tuning = {cosf(4), sinf(4), 1e7F, 0.7F, 1e-9F, 1e6F};
    float re[SIZE], im[SIZE], turn[SIZE] = {0}, growth[SIZE] = {0};

    fill_floats(level, re, round);
    fill_floats(level, im, round);
    cvbs_secam_kernels(level)->discriminate(turn, growth, re + PAD, im + PAD, &tuning, COUNT);
    kernel_near_floats(turn, SIZE, 1e-3);
    kernel_near_floats(growth, SIZE, 1e-5);
    cvbs_secam_kernels(level)->resonate(re + PAD, im + PAD, 0.3F, -0.2F, COUNT);
    kernel_near_floats(re, SIZE, 0.05);
    kernel_near_floats(im, SIZE, 0.05);
}

KERNEL_CHECK(secam_mend, ROUNDS)
{
    int16_t in[4][SIZE], out[SIZE] = {0};

    for (int i = 0; i < 4; i++)
        kernel_fill(in[i], SIZE, round);
    cvbs_secam_kernels(level)->mend(out, in[0], in[1], in[2], in[3] + PAD, COUNT);
    kernel_near_words(out, SIZE, 0);
}
