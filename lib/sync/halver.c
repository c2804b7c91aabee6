/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/halver.h"

#include <string.h>

#define HISTORY 32 /* a cache line, and more than the filter reads */

void cvbs_halver_init(CvbsHalver *halver, const CvbsSampleKernels *kernels, int most)
{
    halver->kernels = kernels;
    halver->even =
        g_aligned_alloc0(HISTORY + most + 3 * CVBS_TAP_BLOCK, sizeof(int16_t), CVBS_CACHE_LINE);
    halver->odd =
        g_aligned_alloc0(HISTORY + most + 3 * CVBS_TAP_BLOCK, sizeof(int16_t), CVBS_CACHE_LINE);
}

void cvbs_halver_clear(CvbsHalver *halver)
{
    g_aligned_free(halver->even);
    g_aligned_free(halver->odd);
}

void cvbs_halver_run(CvbsHalver *halver, int16_t *out, const void *pairs, int sample_size, int mask,
                     int count)
{
    int16_t *even = halver->even + HISTORY, *odd = halver->odd + HISTORY;

    halver->kernels->part(even, odd, pairs, sample_size, mask, count);
    halver->kernels->half_band(out, even - CVBS_HALVER_DELAY, odd - CVBS_HALVER_DELAY, count);
    memmove(halver->even, halver->even + count, HISTORY * sizeof *even);
    memmove(halver->odd, halver->odd + count, HISTORY * sizeof *odd);
}
