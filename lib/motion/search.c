/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/search.h"

#include "motion/kernels.h"

/* Of the full search at the coarsest level: 64 columns and 16 rows. Descent can go further. */
#define RANGE_ALONG 8
#define RANGE_DOWN 4
#define MOST_STEPS 6

/*
 * Noise makes some wrong vector match a flat block best. So each sample by which a vector strays
 * from the expected one adds a sixteenth to its cost, up to this many.
 */
#define MOST_STRAY 4

/* The search for one block. Vectors are in whole samples of its level. */
typedef struct {
    const CvbsMotionKernels *kernels;
    const CvbsCoarsePlane *own, *other;
    int column, row;
    CvbsVector expected, best;
    int cost;
} Search;

static inline CvbsVector confined(const Search *search, int x, int y)
{
    return cvbs_search_confine(search->own, search->column, search->row, x, y, 1);
}

static inline const int16_t *block_at(const Search *search, const CvbsCoarsePlane *plane,
                                      CvbsVector vector)
{
    return cvbs_coarse_at(plane, search->column * CVBS_LANES + vector.x,
                          search->row * CVBS_BLOCK_ROWS + vector.y);
}

static inline void weigh(Search *search, CvbsVector vector, int distance)
{
    int stray = ABS(vector.x - search->expected.x) + ABS(vector.y - search->expected.y);
    int cost = (distance + 1) * (16 + MIN(stray, MOST_STRAY));

    if (cost < search->cost) {
        search->cost = cost;
        search->best = vector;
    }
}

static inline void try_vector(Search *search, int x, int y)
{
    CvbsVector vector = confined(search, x, y);

    if (search->cost < INT_MAX && vector.x == search->best.x && vector.y == search->best.y)
        return;
    weigh(search, vector,
          search->kernels->distance(block_at(search, search->own, (CvbsVector){0}),
                                    block_at(search, search->other, vector), search->own->stride));
}

static void descend(Search *search)
{
    static const CvbsVector steps[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

    for (int step = 0, before = INT_MAX; step < MOST_STEPS && search->cost < before; step++) {
        CvbsVector from = search->best;
        int distances[G_N_ELEMENTS(steps)];

        before = search->cost;
        search->kernels->distances_around(distances, block_at(search, search->own, (CvbsVector){0}),
                                          block_at(search, search->other, from),
                                          search->own->stride);
        for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
            int x = from.x + steps[i].x, y = from.y + steps[i].y;
            /* No stray makes a vector cheaper. */
            if ((distances[i] + 1) * 16 >= search->cost)
                continue;
            CvbsVector vector = confined(search, x, y);
            if (vector.x == x && vector.y == y)
                weigh(search, vector, distances[i]);
        }
    }
}

/* Every second vector, as on a chessboard: descent finds those between. */
static void try_all(Search *search)
{
    for (int y = -RANGE_DOWN; y <= RANGE_DOWN; y++)
        for (int x = -RANGE_ALONG + (y & 1); x <= RANGE_ALONG; x += 2)
            try_vector(search, x, y);
}

/* The block that holds this one at the coarser level, and the three that are nearest to it. */
static void try_parents(Search *search, const CvbsVector *parents)
{
    const CvbsCoarsePlane *coarser = search->own + 1;

    for (int i = 0; i < 4; i++) {
        int column = search->column / 2 + (i & 1) * (search->column % 2 ? 1 : -1);
        int row = search->row / 2 + (i >> 1) * (search->row % 2 ? 1 : -1);
        CvbsVector parent = parents[CLAMP(row, 0, coarser->rows - 1) * coarser->columns +
                                    CLAMP(column, 0, coarser->columns - 1)];
        if (i == 0)
            search->expected = (CvbsVector){(int16_t)(2 * parent.x), (int16_t)(2 * parent.y)};
        try_vector(search, 2 * parent.x, 2 * parent.y);
    }
    try_vector(search, 0, 0);
}

static void search_level(CvbsVector *vectors, const CvbsCoarsePlane *own,
                         const CvbsCoarsePlane *other, const CvbsVector *parents)
{
    const CvbsMotionKernels *kernels = cvbs_motion_kernels(cvbs_cpu_level());

    for (int row = 0; row < own->rows; row++) {
        for (int column = 0; column < own->columns; column++, vectors++) {
            Search search = {kernels, own, other, column, row, .cost = INT_MAX};
            cvbs_block_prefetch(cvbs_coarse_at(other, 0, (row + 2) * CVBS_BLOCK_ROWS),
                                CVBS_BLOCK_ROWS * other->stride, column, own->columns);
            if (parents)
                try_parents(&search, parents);
            else
                try_all(&search);
            if (column > 0)
                try_vector(&search, vectors[-1].x, vectors[-1].y);
            if (row > 0)
                try_vector(&search, vectors[-own->columns].x, vectors[-own->columns].y);
            descend(&search);
            *vectors = search.best;
        }
    }
}

void cvbs_search_whole_samples(CvbsVector *vectors, const CvbsCoarse *own, const CvbsCoarse *other)
{
    CvbsVector coarser[CVBS_COARSE_LEVELS][CVBS_MOST_BLOCKS / 3] = {0};

    for (int level = CVBS_COARSE_LEVELS - 1; level >= 0; level--)
        search_level(level > 0 ? coarser[level - 1] : vectors, &own->level[level],
                     &other->level[level], level < CVBS_COARSE_LEVELS - 1 ? coarser[level] : NULL);
    for (int i = 0; i < own->level[0].columns * own->level[0].rows; i++)
        vectors[i] = (CvbsVector){(int16_t)(vectors[i].x * CVBS_FRACTIONS),
                                  (int16_t)(vectors[i].y * CVBS_FRACTIONS)};
}
