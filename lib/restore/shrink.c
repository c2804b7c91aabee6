/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "restore/shrink.h"

#include <string.h>

#define SIZE CVBS_DCT_SIZE
#define GROUP (CVBS_LANES * SIZE) /* columns of the tiles that fill a vector */
#define MOST_GROUPS ((CVBS_PICTURE_WIDTH + SIZE + GROUP - 1) / GROUP)

/* A row for each frequency down the picture, laid out as in a slab. */
#define TWINS (CVBS_SLAB_VECTORS / 2)
typedef CvbsTwin Spectra[SIZE][TWINS];

G_STATIC_ASSERT(2 + MOST_GROUPS * SIZE <= CVBS_SLAB_VECTORS);

CVBS_INLINE void transform_down(Spectra out, int n, CvbsTwin rows[SIZE])
{
    CVBS_UNROLL
    for (int y = 0; y < SIZE; y++)
        rows[y] = cvbs_twin_shift_down(rows[y], 1);
    cvbs_dct_forward(rows, 1);
    CVBS_UNROLL
    for (int y = 0; y < SIZE; y++)
        out[y][n] = rows[y];
}

CVBS_INLINE int16_t *column_of(const void *row, int x)
{
    return (int16_t *)row + CVBS_TWIN_LANES + x;
}

/* The columns of a group's tiles, and as their twins, those of the tiles half a tile before. The
 * even tiles come first. */
CVBS_INLINE void gather_tiles(CvbsTwin columns[SIZE], const int16_t *from)
{
    CVBS_UNROLL
    for (int i = 0; i < SIZE; i++, from += CVBS_LANES)
        columns[i] = cvbs_twin_of(cvbs_vec_load(from), cvbs_vec_load(from - SIZE / 2));
    cvbs_twins_transpose(columns);
}

/* This uses up `columns`. */
CVBS_INLINE void scatter_tiles(Spectra noise[2], int v, int x, CvbsTwin columns[SIZE])
{
    cvbs_twins_transpose(columns);
    CVBS_UNROLL
    for (int i = 0; i < SIZE; i++, x += CVBS_LANES) {
        cvbs_vec_store(column_of(noise[0][v], x), cvbs_twin_first(columns[i]));
        cvbs_vec_store(column_of(noise[1][v], x - SIZE / 2), cvbs_twin_second(columns[i]));
    }
}

/* The root of how many fields the tiles' mean has, over four, to within 10 %. */
CVBS_INLINE CvbsTwin depth_of(const CvbsShrink *task, int x)
{
    CvbsTwin sum = cvbs_twin_splat(0);
    for (int half = 0; half < 2; half++) {
        CvbsTwin shares[SIZE];
        gather_tiles(shares, column_of(task->slabs[half]->share, x));
        sum = cvbs_twin_add(sum, cvbs_twin_add(cvbs_twin_shift_down(shares[2], 2),
                                               cvbs_twin_shift_down(shares[5], 2)));
    }
    CvbsTwin rest = cvbs_twin_sub(cvbs_twin_splat(INT16_MAX), sum),
             power = cvbs_twin_mul(rest, rest);
    power = cvbs_twin_mul(cvbs_twin_mul(power, power), cvbs_twin_mul(power, power));
    return cvbs_twin_add(
        cvbs_twin_add(cvbs_twin_splat(8192), cvbs_twin_mul(rest, cvbs_twin_splat(6500))),
        cvbs_twin_mul(power, cvbs_twin_splat(24000)));
}

/* All of a small coefficient, and nothing of one whose size has come to 1. */
CVBS_INLINE CvbsTwin noise_in(CvbsTwin coefficient, CvbsTwin size)
{
    CvbsTwin share = cvbs_twin_sub(cvbs_twin_splat(INT16_MAX), cvbs_twin_mul(size, size));
    return cvbs_twin_mul(coefficient, cvbs_twin_mul(share, share));
}

/*
 * Detail comes in clusters of frequencies, so each size is mixed with those beside it, and with
 * `above`, which is then replaced. The first is passed over if it is the tile's level.
 */
CVBS_INLINE void measure(CvbsTwin sizes[SIZE], const CvbsTwin coefficients[SIZE],
                         CvbsTwin above[SIZE], bool has_level)
{
    CvbsTwin alone[SIZE];

    CVBS_UNROLL
    for (int u = 0; u < SIZE; u++)
        alone[u] = cvbs_twin_abs(coefficients[u]);
    if (has_level)
        alone[0] = alone[1];
    CVBS_UNROLL
    for (int u = 0; u < SIZE; u++) {
        CvbsTwin beside =
            cvbs_twin_mean_unsigned(alone[u > 0 ? u - 1 : 1], alone[u < SIZE - 1 ? u + 1 : u - 1]);
        sizes[u] = cvbs_twin_mean_unsigned(alone[u], cvbs_twin_mean_unsigned(beside, above[u]));
        above[u] = cvbs_twin_mean_unsigned(alone[u], beside);
    }
}

/* For frequency `v` down the picture: first the noise in the excess, then that left in the mean. */
CVBS_INLINE void find_noise(CvbsTwin found[SIZE], const int16_t *own, const int16_t *excess,
                            CvbsTwin depth, int v, CvbsTwin above[2][SIZE], const CvbsShrink *task)
{
    const CvbsTwin eighth = cvbs_twin_splat(4095);
    CvbsTwin picture[SIZE], sizes[SIZE];

    gather_tiles(found, excess);
    cvbs_dct_forward(found, 0);
    measure(sizes, found, above[0], false);
    CVBS_UNROLL
    for (int u = 0; u < SIZE; u++) {
        CvbsTwin size = cvbs_ramp_half(task->limits->excess[v][u], sizes[u]);
        found[u] = noise_in(found[u], cvbs_twin_add(size, size));
    }

    gather_tiles(picture, own);
    cvbs_dct_forward(picture, 0);
    CVBS_UNROLL
    for (int u = 0; u < SIZE; u++)
        picture[u] = cvbs_twin_sub(picture[u], found[u]);
    measure(sizes, picture, above[1], v == 0);
    CVBS_UNROLL
    for (int u = 0; u < SIZE; u++) {
        CvbsTwin size = cvbs_twin_min(
            cvbs_twin_mul(cvbs_ramp_half(task->limits->mean[v][u], sizes[u]), depth), eighth);
        if (u > 0 || v > 0)
            found[u] = cvbs_twin_add(found[u], noise_in(picture[u], cvbs_twin_shift_up(size, 3)));
    }
    cvbs_dct_inverse(found);
}

CVBS_INLINE void take_out(const CvbsShrink *task, Spectra noise[2], int n)
{
    CvbsTwin rows[SIZE];
    int x = (n - 1) * CVBS_TWIN_LANES;

    CVBS_UNROLL
    for (int y = 0; y < SIZE; y++)
        rows[y] = cvbs_twin_add(noise[0][y][n], noise[1][y][n]);
    cvbs_dct_inverse(rows);
    CVBS_UNROLL
    for (int y = 0; y < CVBS_SLAB_ROWS; y++) {
        CvbsVec *above = &task->noise[y][2 * n];
        if (task->out[0])
            cvbs_twin_store(task->out[y] + x,
                            cvbs_twin_sub(cvbs_twin_load(task->own[y] + x),
                                          cvbs_twin_add(cvbs_twin_load(above), rows[y])));
        cvbs_twin_store(above, rows[CVBS_SLAB_ROWS + y]);
    }
}

static void CVBS_KERNEL(shrink)(const CvbsShrink *task)
{
    int groups = (task->width + SIZE + GROUP - 1) / GROUP;
    int twins = (task->width + CVBS_TWIN_LANES - 1) / CVBS_TWIN_LANES;
    Spectra own, excess, noise[2];

    for (int n = 0; n <= groups * GROUP / CVBS_TWIN_LANES; n++) {
        CvbsTwin rows[SIZE];
        CVBS_UNROLL
        for (int y = 0; y < SIZE; y++)
            rows[y] = cvbs_twin_load(task->own[y] + (n - 1) * CVBS_TWIN_LANES);
        transform_down(own, n, rows);
        CVBS_UNROLL
        for (int y = 0; y < SIZE; y++)
            rows[y] =
                cvbs_twin_load(&task->slabs[y / CVBS_SLAB_ROWS]->excess[y % CVBS_SLAB_ROWS][2 * n]);
        transform_down(excess, n, rows);
    }
    for (int y = 0; y < SIZE; y++)
        memset(column_of(noise[1][y], groups * GROUP - SIZE / 2), 0, SIZE / 2 * sizeof(int16_t));
    for (int x = 0; x < groups * GROUP; x += GROUP) {
        CvbsTwin depth = depth_of(task, x), above[2][SIZE] = {0}, found[SIZE];
        CVBS_ROLLED
        for (int v = 0; v < SIZE; v++) {
            for (int i = 0; i < GROUP && task->out[0] && v < CVBS_SLAB_ROWS; i += CVBS_TWIN_LANES)
                __builtin_prefetch(task->out[v] + x + i, 1);
            find_noise(found, column_of(own[v], x), column_of(excess[v], x), depth, v, above, task);
            scatter_tiles(noise, v, x, found);
        }
    }
    for (int n = 1; n <= twins; n++)
        take_out(task, noise, n);
}

const CvbsShrinkKernels CVBS_KERNELS(cvbs_shrink_kernels) = {CVBS_KERNEL(shrink)};
