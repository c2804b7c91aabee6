/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "comb/modem.h"

#include "comb/transpose.h"

/* Chroma halfway between sites, from those 1, 3 and 5 columns away; level to 1.8 MHz. */
#define MIDWAY_REACH 3
#define MIDWAY_ROOM 4 /* keeps twins aligned */
static const int16_t midway[MIDWAY_REACH] = {19755, -4193, 822};

#define HEADROOM 7 /* in Q15: twice the error of a sine, and rounding */

/* 65536 is a cycle. An odd polynomial gives sin(pi x / 2) to within 1e-4. */
CVBS_INLINE CvbsTwin cosine(CvbsTwin angle)
{
    CvbsTwin x = cvbs_twin_sub(cvbs_twin_splat(1 << 14), cvbs_twin_abs(angle));
    x = cvbs_twin_max(cvbs_twin_add_saturating(x, x), cvbs_twin_splat(-INT16_MAX));
    CvbsTwin square = cvbs_twin_mul(x, x), sum = cvbs_twin_scale(square, CVBS_Q15(0.0718548));
    sum = cvbs_twin_mul(square, cvbs_twin_add(sum, cvbs_twin_splat(CVBS_Q15(-0.6421131))));
    sum = cvbs_twin_mul(x, cvbs_twin_add(sum, cvbs_twin_splat(CVBS_Q15(0.5703200))));
    return cvbs_twin_max(cvbs_twin_add_saturating(x, sum), cvbs_twin_splat(-INT16_MAX));
}

/* The sines and cosines of phase + n step, for n below CVBS_LANES. */
CVBS_INLINE void oscillate(int16_t *sines, int16_t *cosines, uint32_t phase, uint32_t step)
{
    static const uint32_t numbers[CVBS_LANES] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                 8, 9, 10, 11, 12, 13, 14, 15};
    int16_t angles[CVBS_LANES];
    phase += 0x8000;
    CVBS_ROLLED
    for (int n = 0; n < CVBS_LANES; n++)
        angles[n] = (int16_t)((phase + numbers[n] * step) >> 16);
    CvbsVec angle = cvbs_vec_load(angles);
    CvbsTwin both = cosine(cvbs_twin_of(cvbs_vec_sub(angle, cvbs_vec_splat(1 << 14)), angle));
    cvbs_vec_store(sines, cvbs_twin_first(both));
    cvbs_vec_store(cosines, cvbs_twin_second(both));
}

/* U and V, or another such pair, at two sites. */
typedef struct {
    CvbsTwin u, v;
} Sites;

/* a sin(t) + b cos(t), and its derivative by t. */
CVBS_INLINE Sites mix(CvbsTwin a, CvbsTwin b, Sites carrier)
{
    return (Sites){cvbs_twin_add(cvbs_twin_mul(a, carrier.u), cvbs_twin_mul(b, carrier.v)),
                   cvbs_twin_sub(cvbs_twin_mul(a, carrier.v), cvbs_twin_mul(b, carrier.u))};
}

CVBS_INLINE Sites carrier_at(const CvbsModemLine *line, int site)
{
    return (Sites){cvbs_twin_load(line->sines + site), cvbs_twin_load(line->cosines + site)};
}

/* The samples that lie `offset` columns from a site, and from the next one. */
CVBS_INLINE CvbsTwin samples_at(const CvbsModemLine *line, int site, int offset)
{
    return cvbs_twin_load(line->columns[offset & 1] + (CVBS_WIDE_REACH + offset) / 2 + site);
}

CVBS_INLINE void make_carrier(CvbsModemLine *line, const CvbsCarrier *carrier, int sites)
{
    uint32_t step = carrier->step, phase = carrier->phase + (uint32_t)line->strips.x * step;
    if (carrier->v_sign < 0) {
        phase = (1u << 31) - phase;
        step = -step;
    }
    int16_t sines[2 * CVBS_LANES], cosines[2 * CVBS_LANES];
    oscillate(line->step_sines, line->step_cosines, 0, step);
    oscillate(sines, cosines, phase, 2 * sites * step);
    CvbsChroma first = {cvbs_vec_load(sines), cvbs_vec_load(cosines)};
    for (int n = 0; n < sites; n += CVBS_LANES)
        oscillate(sines + n, cosines + n, 2 * n * step, 2 * step);

    /* Rounding must not carry a sine past 1. */
    first = cvbs_chroma_scale(first, INT16_MAX - HEADROOM);
    Sites start = {cvbs_twin_of(first.u, first.u), cvbs_twin_of(first.v, first.v)};
    for (int n = 0; n < sites; n += 2) {
        Sites at = mix(cvbs_twin_splat_two(cosines + n), cvbs_twin_splat_two(sines + n), start);
        cvbs_twin_store(line->sines + n, at.u);
        cvbs_twin_store(line->cosines + n, at.v);
    }
}

/* Strips are visited out of order, so the CPU cannot foresee the next row. Each transpose asks for
 * as much of that as it moves itself. */
#define MOVED_SITES (CVBS_LANES * CVBS_TRANSPOSED_SITES)

CVBS_INLINE void load_sites(CvbsModemLine *line, const CvbsField *field, int row, int sites)
{
    const int16_t *signal = field->signal + row * CVBS_STRIDE + line->strips.x;
    CvbsVec *even = line->columns[0] + CVBS_WIDE_REACH / 2;
    CvbsVec *odd = line->columns[1] + CVBS_WIDE_REACH / 2;

    CVBS_ROLLED
    for (int next = 0; next < sites; next += CVBS_TRANSPOSED_SITES) {
        int n = MIN(next, sites - CVBS_TRANSPOSED_SITES);
        cvbs_gather_columns(even + n, odd + n, signal + 2 * n, sites);
        cvbs_prefetch_to_read(signal + CVBS_STRIDE + 2 * CVBS_LANES * n, 2 * MOVED_SITES);
    }
    make_carrier(line, &field->carrier[row], sites);
    cvbs_strips_extend(even, sites, CVBS_WIDE_REACH / 2);
    cvbs_strips_extend(odd, sites, CVBS_WIDE_REACH / 2);
}

static void CVBS_KERNEL(load_line)(CvbsModemLine *line, const CvbsField *field, int row)
{
    line->strips = cvbs_strips_over(&field->window);
    CVBS_WITH_SITES(line->strips.sites, load_sites, line, field, row);
}

/* Moves the low-pass up to the carrier, so that only the sites need be filtered and mixed. */
CVBS_INLINE void demodulate_within(int reach, const CvbsModemLine *line, const int16_t *low_pass,
                                   CvbsChroma *mixed)
{
    int16_t even[CVBS_LANES], odd[CVBS_LANES];
    cvbs_vec_store(even, cvbs_vec_mul(cvbs_vec_load(low_pass), cvbs_vec_load(line->step_cosines)));
    cvbs_vec_store(odd, cvbs_vec_mul(cvbs_vec_load(low_pass), cvbs_vec_load(line->step_sines)));
    Sites taps[CVBS_WIDE_REACH + 1];
    int flat_gain = 0;
    for (int k = 1; k <= reach; k++) {
        taps[k] = (Sites){cvbs_twin_splat(even[k]), cvbs_twin_splat(odd[k])};
        flat_gain += 2 * even[k];
    }
    /* Grey must have no chroma at all, however the taps were rounded. */
    const CvbsTwin centre = cvbs_twin_splat(CLAMP(-flat_gain, -INT16_MAX, INT16_MAX));

    for (int n = 0, sites = line->strips.sites; n < sites; n += 2) {
        CvbsTwin in_phase = cvbs_twin_mul(samples_at(line, n, 0), centre);
        CvbsTwin quadrature = cvbs_twin_splat(0);
        CVBS_UNROLL
        for (int k = 1; k <= reach; k++) {
            CvbsTwin right = samples_at(line, n, k), left = samples_at(line, n, -k);
            CvbsTwin difference = cvbs_twin_mul(cvbs_twin_sub(right, left), taps[k].v);
            in_phase =
                cvbs_twin_add(in_phase, cvbs_twin_mul(cvbs_twin_add(right, left), taps[k].u));
            quadrature = k > 1 ? cvbs_twin_add(quadrature, difference) : difference;
        }
        Sites chroma = mix(in_phase, quadrature, carrier_at(line, n));
        cvbs_twin_store(mixed + n, cvbs_twin_firsts(chroma.u, chroma.v));
        cvbs_twin_store(mixed + n + 1, cvbs_twin_seconds(chroma.u, chroma.v));
    }
}

static void CVBS_KERNEL(demodulate)(const CvbsModemLine *line, CvbsLowPass low_pass,
                                    CvbsChroma *mixed)
{
    if (low_pass == CVBS_LOW_PASS_WIDE)
        demodulate_within(CVBS_WIDE_REACH, line, cvbs_low_passes[low_pass], mixed);
    else
        demodulate_within(CVBS_NARROW_REACH, line, cvbs_low_passes[low_pass], mixed);
}

/* Means of three and of four columns have nulls near 4.43 and 3.58 MHz. */
static void CVBS_KERNEL(coarse_luma)(const CvbsModemLine *line, CvbsVec *luma)
{
    static const int16_t taps[] = {CVBS_Q15(6. / 24), CVBS_Q15(5. / 24), CVBS_Q15(3. / 24),
                                   CVBS_Q15(1. / 24)};
    for (int n = 0, sites = line->strips.sites; n < sites; n += 2) {
        CvbsTwin sum = cvbs_twin_scale(samples_at(line, n, 0), taps[0]);
        CVBS_UNROLL
        for (int k = 1; k < (int)G_N_ELEMENTS(taps); k++) {
            CvbsTwin both = cvbs_twin_add(samples_at(line, n, k), samples_at(line, n, -k));
            sum = cvbs_twin_add(sum, cvbs_twin_scale(both, taps[k]));
        }
        cvbs_twin_store(luma + n, sum);
    }
}

/* The odd columns after two sites, less the chroma that `waves` and `slopes` there foretell. */
CVBS_INLINE CvbsTwin less_midway(CvbsTwin odd, const CvbsVec *waves, const CvbsVec *slopes,
                                 const Sites *taps)
{
    CVBS_UNROLL
    for (int k = 0; k < MIDWAY_REACH; k++) {
        CvbsTwin sum = cvbs_twin_add(cvbs_twin_load(waves - k), cvbs_twin_load(waves + k + 1));
        CvbsTwin bend = cvbs_twin_sub(cvbs_twin_load(slopes - k), cvbs_twin_load(slopes + k + 1));
        odd = cvbs_twin_sub(odd, cvbs_twin_mul(sum, taps[k].u));
        odd = cvbs_twin_sub(odd, cvbs_twin_mul(bend, taps[k].v));
    }
    return odd;
}

CVBS_INLINE void store_luma_sites(const CvbsModemLine *line, const CvbsChroma *chroma, int16_t *y,
                                  int sites)
{
    CVBS_TWIN_ALIGNED CvbsVec room[2][CVBS_MAX_SITES + 2 * MIDWAY_ROOM];
    CvbsVec *waves = room[0] + MIDWAY_ROOM, *slopes = room[1] + MIDWAY_ROOM;
    CVBS_ROLLED
    for (int n = 0; n < sites; n += 2) {
        CvbsTwin one = cvbs_twin_load(chroma + n), next = cvbs_twin_load(chroma + n + 1);
        Sites wave =
            mix(cvbs_twin_firsts(one, next), cvbs_twin_seconds(one, next), carrier_at(line, n));
        cvbs_twin_store(waves + n, wave.u);
        cvbs_twin_store(slopes + n, wave.v);
    }

    Sites taps[MIDWAY_REACH];
    for (int k = 0; k < MIDWAY_REACH; k++)
        taps[k] =
            (Sites){cvbs_twin_scale(cvbs_twin_splat(line->step_cosines[2 * k + 1]), midway[k]),
                    cvbs_twin_scale(cvbs_twin_splat(line->step_sines[2 * k + 1]), midway[k])};
    cvbs_strips_extend(waves, sites, MIDWAY_ROOM);
    cvbs_strips_extend(slopes, sites, MIDWAY_ROOM);

    y += line->strips.x;
    CVBS_ROLLED
    for (int next = 0; next < sites; next += CVBS_TRANSPOSED_SITES) {
        int first = MIN(next, sites - CVBS_TRANSPOSED_SITES);
        CvbsTwin even[CVBS_TRANSPOSED_SITES / 2], odd[CVBS_TRANSPOSED_SITES / 2];

        cvbs_prefetch_to_write(y + CVBS_STRIDE + 2 * CVBS_LANES * first, 2 * MOVED_SITES);
        CVBS_UNROLL
        for (int i = 0; i < CVBS_TRANSPOSED_SITES / 2; i++) {
            int n = first + 2 * i;
            even[i] = cvbs_twin_sub(samples_at(line, n, 0), cvbs_twin_load(waves + n));
            odd[i] = less_midway(samples_at(line, n, 1), waves + n, slopes + n, taps);
        }
        cvbs_scatter_columns(y + 2 * first, sites, even, odd);
    }
}

static void CVBS_KERNEL(store_luma)(const CvbsModemLine *line, const CvbsChroma *chroma, int16_t *y)
{
    CVBS_WITH_SITES(line->strips.sites, store_luma_sites, line, chroma, y);
}

CVBS_INLINE void store_chroma_sites(const CvbsChroma *chroma, int16_t *u, int16_t *v, int sites)
{
    CVBS_ROLLED
    for (int next = 0; next < sites; next += CVBS_TRANSPOSED_SITES) {
        int n = MIN(next, sites - CVBS_TRANSPOSED_SITES);
        cvbs_prefetch_to_write(u + CVBS_STRIDE / 2 + CVBS_LANES * n, MOVED_SITES);
        cvbs_prefetch_to_write(v + CVBS_STRIDE / 2 + CVBS_LANES * n, MOVED_SITES);
        cvbs_scatter_chroma(u + n, v + n, sites, chroma + n);
    }
}

static void CVBS_KERNEL(store_chroma)(CvbsStrips strips, const CvbsChroma *chroma, int16_t *u,
                                      int16_t *v)
{
    CVBS_WITH_SITES(strips.sites, store_chroma_sites, chroma, u + strips.x / 2, v + strips.x / 2);
}

const CvbsModemKernels CVBS_KERNELS(cvbs_modem_kernels) = {
    CVBS_KERNEL(load_line),  CVBS_KERNEL(demodulate),   CVBS_KERNEL(coarse_luma),
    CVBS_KERNEL(store_luma), CVBS_KERNEL(store_chroma),
};
