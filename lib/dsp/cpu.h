/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Run-time choice of vector code.
 *
 * A kernel source is compiled once for each level, and defines a table of functions named
 * CVBS_KERNELS(name). At the scalar level, the reference, CVBS_LEVEL_SCALAR is defined and the
 * compiler does not vectorise.
 */
#pragma once

#include <glib.h>
#include <stdint.h>

#define CVBS_CACHE_LINE 64 /* bytes */

/* These ask for every cache line that `count` words from `at` on may lie in. GCC takes a function
 * that only prefetches for one without effect, and drops its calls unless it is inlined first. */
#define CVBS_LINE_WORDS (CVBS_CACHE_LINE / (int)sizeof(int16_t))

G_ALWAYS_INLINE static inline void cvbs_prefetch_to_read(const int16_t *at, int count)
{
    const int end = count + CVBS_LINE_WORDS - 1;

#pragma GCC unroll 32
    for (int i = 0; i < end; i += CVBS_LINE_WORDS)
        __builtin_prefetch(at + i);
}

G_ALWAYS_INLINE static inline void cvbs_prefetch_to_write(int16_t *at, int count)
{
    const int end = count + CVBS_LINE_WORDS - 1;

#pragma GCC unroll 32
    for (int i = 0; i < end; i += CVBS_LINE_WORDS)
        __builtin_prefetch(at + i, 1);
}

typedef enum {
    CVBS_CPU_SCALAR,
    CVBS_CPU_BASE,   /* what every CPU of the family has: SSE2 or NEON */
    CVBS_CPU_AVX2,   /* with FMA and BMI2 */
    CVBS_CPU_AVX512, /* as Ice Lake and Zen 4 have it, which run it at their full clock */
} CvbsCpuLevel;

/* The best level of this CPU, or a lower one that the environment variable CVBS_CPU names. */
CvbsCpuLevel cvbs_cpu_level(void);
const char *cvbs_cpu_level_name(CvbsCpuLevel level);

#define CVBS_KERNELS(name) G_PASTE(name##_, CVBS_LEVEL)

/* The name of a function in such a table, so that a profile shows its level. */
#define CVBS_KERNEL(name) G_PASTE(name##_, CVBS_LEVEL)

#ifdef __x86_64__
#define CVBS_ALL_KERNELS(name) &name##_scalar, &name##_base, &name##_avx2, &name##_avx512
#else
#define CVBS_ALL_KERNELS(name) &name##_scalar, &name##_base
#endif

/* Declares the tables, and `const Type *name(CvbsCpuLevel)` to choose among them. */
#define CVBS_DECLARE_KERNELS(Type, name)                                                           \
    extern const Type name##_scalar, name##_base, name##_avx2, name##_avx512;                      \
    static inline const Type *name(CvbsCpuLevel level)                                             \
    {                                                                                              \
        static const Type *const tables[] = {CVBS_ALL_KERNELS(name)};                              \
        return tables[level];                                                                      \
    }
