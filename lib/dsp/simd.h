/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sixteen 16-bit lanes, for kernels that are written once and compiled at each level of
 * dsp/cpu.h. Every level gives the same bits.
 */
#pragma once

#include <glib.h>
#include <stdint.h>

#define CVBS_LANES 16

/*
 * A vector is CVBS_PARTS of the machine's own, and CVBS_PICK keeps this level's expression.
 * On x86 a part is not held as the intrinsics' type, which may alias anything and which GCC copies
 * between registers in loops.
 */
#if defined(__SSE2__) && !defined(CVBS_LEVEL_SCALAR)
#include <immintrin.h>
#ifdef __AVX2__
typedef __m256i CvbsRegister;
#define CVBS_MM(op) _mm256_##op
#define CVBS_SSE2_OR_AVX2(sse2, avx2) (avx2)
#else
typedef __m128i CvbsRegister;
#define CVBS_MM(op) _mm_##op
#define CVBS_SSE2_OR_AVX2(sse2, avx2) (sse2)
#endif
typedef int16_t CvbsPart __attribute__((vector_size(sizeof(CvbsRegister))));
#define CVBS_PICK(plain, x86, neon) (x86)
#elif defined(__aarch64__) && !defined(CVBS_LEVEL_SCALAR)
#include <arm_neon.h>
typedef int16x8_t CvbsPart, CvbsRegister;
#define CVBS_PICK(plain, x86, neon) (neon)
#define CVBS_UNSIGNED(op)                                                                          \
    vreinterpretq_s16_u16(op(vreinterpretq_u16_s16(a), vreinterpretq_u16_s16(b)))
#else
typedef int16_t CvbsPart, CvbsRegister;
#define CVBS_PICK(plain, x86, neon) (plain)
#define CVBS_PLAIN_LANES
#endif

#define CVBS_PARTS ((int)(CVBS_LANES * sizeof(int16_t) / sizeof(CvbsPart)))

/* Inlined and unrolled, the reference would take minutes to build. */
#ifdef CVBS_LEVEL_SCALAR
#define CVBS_INLINE static __attribute__((noinline, unused))
#define CVBS_UNROLL _Pragma("GCC unroll 1")
#else
#define CVBS_INLINE static inline __attribute__((always_inline))
#ifdef __clang__
/* Given a count, clang would unroll a loop before inlining has made its bound a constant. */
#define CVBS_UNROLL _Pragma("clang loop unroll(full)")
#else
#define CVBS_UNROLL _Pragma("GCC unroll 16")
#endif
#endif

/* A loop over an array of lanes that GCC has unrolled does not get vectorised. */
#if defined(__GNUC__) && !defined(__clang__)
#define CVBS_ROLLED _Pragma("GCC unroll 1")
#else
#define CVBS_ROLLED
#endif

/*
 * Code outside the kernels aligns vectors for any level, so in a struct that it shares with them
 * the vectors come first.
 */
#ifdef CVBS_LEVEL
#define CVBS_VEC_ALIGNMENT
#else
#define CVBS_VEC_ALIGNMENT _Alignas(32)
#endif

typedef struct {
    CVBS_VEC_ALIGNMENT CvbsPart part[CVBS_PARTS];
} CvbsVec;

/* Returns the vector whose part `i` is the expression. Compilers are far quicker with no loop. */
#ifdef CVBS_PLAIN_LANES
#define CVBS_RETURN_PARTS(expression)                                                              \
    CvbsVec result;                                                                                \
    for (int i = 0; i < CVBS_PARTS; i++)                                                           \
        result.part[i] = (CvbsPart)(expression);                                                   \
    return result
#else
#define CVBS_RETURN_PARTS(expression)                                                              \
    CvbsVec result;                                                                                \
    int i = 0;                                                                                     \
    result.part[i] = (CvbsPart)(expression);                                                       \
    i = CVBS_PARTS - 1;                                                                            \
    if (CVBS_PARTS > 1)                                                                            \
        result.part[i] = (CvbsPart)(expression);                                                   \
    return result
#endif

/* Loads and stores need no alignment. */
CVBS_INLINE CvbsVec cvbs_vec_load(const int16_t *from)
{
    CVBS_RETURN_PARTS(CVBS_PICK(
        from[i],
        CVBS_SSE2_OR_AVX2(_mm_loadu_si128, _mm256_loadu_si256)((const CvbsRegister *)from + i),
        vld1q_s16(from + 8 * i)));
}

CVBS_INLINE void cvbs_vec_store(int16_t *to, CvbsVec v)
{
    CVBS_UNROLL
    for (int i = 0; i < CVBS_PARTS; i++)
        CVBS_PICK(to[i] = v.part[i],
                  CVBS_SSE2_OR_AVX2(_mm_storeu_si128, _mm256_storeu_si256)((CvbsRegister *)to + i,
                                                                           (CvbsRegister)v.part[i]),
                  vst1q_s16(to + 8 * i, v.part[i]));
}

CVBS_INLINE CvbsVec cvbs_vec_splat(int16_t x)
{
    CVBS_RETURN_PARTS(CVBS_PICK(x, CVBS_MM(set1_epi16)(x), vdupq_n_s16(x)));
}

/* These define cvbs_vec_NAME from expressions in `a`, and `b` or `bits`. */
#define CVBS_UNARY(name, plain, x86, neon)                                                         \
    static inline CvbsRegister cvbs_register_##name(CvbsRegister a)                                \
    {                                                                                              \
        return CVBS_PICK(plain, x86, neon);                                                        \
    }                                                                                              \
    CVBS_INLINE CvbsVec cvbs_vec_##name(CvbsVec a)                                                 \
    {                                                                                              \
        CVBS_RETURN_PARTS(cvbs_register_##name((CvbsRegister)a.part[i]));                          \
    }
#define CVBS_BINARY(name, plain, x86, neon)                                                        \
    static inline CvbsRegister cvbs_register_##name(CvbsRegister a, CvbsRegister b)                \
    {                                                                                              \
        return CVBS_PICK(plain, x86, neon);                                                        \
    }                                                                                              \
    CVBS_INLINE CvbsVec cvbs_vec_##name(CvbsVec a, CvbsVec b)                                      \
    {                                                                                              \
        CVBS_RETURN_PARTS(cvbs_register_##name((CvbsRegister)a.part[i], (CvbsRegister)b.part[i])); \
    }
#define CVBS_SHIFT(name, plain, x86, neon)                                                         \
    static inline CvbsRegister cvbs_register_##name(CvbsRegister a, int bits)                      \
    {                                                                                              \
        return CVBS_PICK(plain, x86, neon);                                                        \
    }                                                                                              \
    CVBS_INLINE CvbsVec cvbs_vec_##name(CvbsVec a, int bits)                                       \
    {                                                                                              \
        CVBS_RETURN_PARTS(cvbs_register_##name((CvbsRegister)a.part[i], bits));                    \
    }

/* These wrap, and more of a core's units can run them than those that saturate. */
CVBS_BINARY(add, a + b, CVBS_MM(add_epi16)(a, b), vaddq_s16(a, b))
CVBS_BINARY(sub, a - b, CVBS_MM(sub_epi16)(a, b), vsubq_s16(a, b))

CVBS_BINARY(add_saturating, CLAMP(a + b, INT16_MIN, INT16_MAX), CVBS_MM(adds_epi16)(a, b),
            vqaddq_s16(a, b))
CVBS_BINARY(sub_saturating, CLAMP(a - b, INT16_MIN, INT16_MAX), CVBS_MM(subs_epi16)(a, b),
            vqsubq_s16(a, b))
CVBS_BINARY(min, MIN(a, b), CVBS_MM(min_epi16)(a, b), vminq_s16(a, b))
CVBS_BINARY(max, MAX(a, b), CVBS_MM(max_epi16)(a, b), vmaxq_s16(a, b))

/* a b / 32768, rounded. The levels differ if both are -32768, so keep one of them above that. */
#define CVBS_MUL_SSE2                                                                              \
    _mm_add_epi16(_mm_slli_epi16(_mm_mulhi_epi16(a, b), 1),                                        \
                  _mm_avg_epu16(_mm_srli_epi16(_mm_mullo_epi16(a, b), 14), _mm_setzero_si128()))
CVBS_BINARY(mul, (a * b + 0x4000) >> 15,
            CVBS_SSE2_OR_AVX2(CVBS_MUL_SSE2, _mm256_mulhrs_epi16(a, b)), vqrdmulhq_s16(a, b))

/* Shifting down keeps the sign, and rounds down. */
CVBS_SHIFT(shift_down, a >> bits, CVBS_MM(srai_epi16)(a, bits), vshlq_s16(a, vdupq_n_s16(-bits)))
CVBS_SHIFT(shift_up, (a * (1 << bits)), CVBS_MM(slli_epi16)(a, bits),
           vshlq_s16(a, vdupq_n_s16(bits)))

/* Unsigned lanes: `abs` makes them, the sum saturates, and the mean rounds up. */
CVBS_UNARY(abs, ABS(a),
           CVBS_SSE2_OR_AVX2(_mm_max_epi16(a, _mm_sub_epi16(_mm_setzero_si128(), a)),
                             _mm256_abs_epi16(a)),
           vabsq_s16(a))
CVBS_BINARY(add_unsigned, (int16_t)MIN((uint16_t)a + (uint16_t)b, UINT16_MAX),
            CVBS_MM(adds_epu16)(a, b), CVBS_UNSIGNED(vqaddq_u16))
CVBS_BINARY(mean_unsigned, ((uint16_t)a + (uint16_t)b + 1) >> 1, CVBS_MM(avg_epu16)(a, b),
            CVBS_UNSIGNED(vrhaddq_u16))

/*
 * 1024 log2(a) for unsigned lanes above 0, in straight lines between the powers of two: that is
 * the exponent and the top of the mantissa of `a` as a float. In 16 bits, the exponent's bias is
 * -1 << 10.
 */
#define CVBS_LOG_PLAIN(x) (((x) << 10 >> (31 - __builtin_clz(x))) + (30 - __builtin_clz(x)) * 1024)
#define CVBS_LOG_X86(unpack)                                                                       \
    CVBS_MM(sub_epi32)                                                                             \
    (CVBS_MM(srli_epi32)(                                                                          \
         (CvbsRegister)CVBS_MM(cvtepi32_ps)(CVBS_MM(unpack)(a, CVBS_MM(set1_epi16)(0))), 13),      \
     CVBS_MM(set1_epi32)(127 << 10))
#define CVBS_LOG_NEON(half)                                                                        \
    vshrn_n_s32(vreinterpretq_s32_f32(vcvtq_f32_u32(vmovl_u16(half(vreinterpretq_u16_s16(a))))), 13)
CVBS_UNARY(log2, CVBS_LOG_PLAIN((uint16_t)a),
           CVBS_MM(packs_epi32)(CVBS_LOG_X86(unpacklo_epi16), CVBS_LOG_X86(unpackhi_epi16)),
           vaddq_s16(vcombine_s16(CVBS_LOG_NEON(vget_low_u16), CVBS_LOG_NEON(vget_high_u16)),
                     vdupq_n_s16(1 << 10)))

/* Transposes: lane l of vectors[i] is memory[l * stride + i], for i below 8. */
#ifdef CVBS_PLAIN_LANES
CVBS_INLINE void cvbs_vec_gather8(CvbsVec *vectors, const int16_t *memory, int stride)
{
    for (int lane = 0; lane < CVBS_LANES; lane++)
        for (int i = 0; i < 8; i++)
            vectors[i].part[lane] = memory[lane * stride + i];
}

CVBS_INLINE void cvbs_vec_scatter8(int16_t *memory, int stride, const CvbsVec vectors[8])
{
    for (int lane = 0; lane < CVBS_LANES; lane++)
        for (int i = 0; i < 8; i++)
            memory[lane * stride + i] = vectors[i].part[lane];
}
#else
/* Three rounds of interleaving transpose each 8 by 8 block. */
CVBS_INLINE void cvbs_registers_transpose(CvbsRegister rows[8])
{
    CVBS_UNROLL
    for (int round = 0; round < 3; round++) {
        CvbsRegister old[8] = {rows[0], rows[1], rows[2], rows[3],
                               rows[4], rows[5], rows[6], rows[7]};
        CVBS_UNROLL
        for (int i = 0; i < 4; i++) {
            CvbsRegister a = old[i], b = old[i + 4];
            rows[2 * i] = CVBS_PICK(, CVBS_MM(unpacklo_epi16)(a, b), vzip1q_s16(a, b));
            rows[2 * i + 1] = CVBS_PICK(, CVBS_MM(unpackhi_epi16)(a, b), vzip2q_s16(a, b));
        }
    }
}

CVBS_INLINE void cvbs_vec_gather8(CvbsVec *vectors, const int16_t *memory, int stride)
{
    CVBS_UNROLL
    for (int p = 0; p < CVBS_PARTS; p++) {
        CvbsRegister rows[8];
        CVBS_UNROLL
        for (int i = 0; i < 8; i++, memory += stride)
            rows[i] =
                CVBS_PICK(,
                          CVBS_SSE2_OR_AVX2(_mm_loadu_si128((const void *)memory),
                                            _mm256_loadu2_m128i((const void *)(memory + 8 * stride),
                                                                (const void *)memory)),
                          vld1q_s16(memory));
        cvbs_registers_transpose(rows);
        CVBS_UNROLL
        for (int i = 0; i < 8; i++)
            vectors[i].part[p] = (CvbsPart)rows[i];
    }
}

CVBS_INLINE void cvbs_vec_scatter8(int16_t *memory, int stride, const CvbsVec vectors[8])
{
    CVBS_UNROLL
    for (int p = 0; p < CVBS_PARTS; p++) {
        CvbsRegister rows[8];
        CVBS_UNROLL
        for (int i = 0; i < 8; i++)
            rows[i] = (CvbsRegister)vectors[i].part[p];
        cvbs_registers_transpose(rows);
        CVBS_UNROLL
        for (int i = 0; i < 8; i++, memory += stride)
            CVBS_PICK(,
                      CVBS_SSE2_OR_AVX2(_mm_storeu_si128((void *)memory, rows[i]),
                                        _mm256_storeu2_m128i((void *)(memory + 8 * stride),
                                                             (void *)memory, rows[i])),
                      vst1q_s16(memory, rows[i]));
    }
}
#endif
