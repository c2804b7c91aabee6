/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The 3D comb's second pass. */
#include "comb/comb.h"
#include "comb/modem.h"
#include "comb/partners.h"
#include "comb/temporal.h"

#define RING 3

struct CvbsAcrossScratch {
    CvbsProposedRow proposed[2][CVBS_BLOCK_ROWS];
    CvbsVec doubts[2][CVBS_MAX_CELLS];
    CvbsTemporalLine ring[RING];
    const CvbsModemKernels *modem;
    const CvbsFollowKernels *follow;
    const CvbsTemporalKernels *temporal;
};

CvbsAcrossScratch *cvbs_across_scratch_new(void)
{
    CvbsAcrossScratch *scratch = g_aligned_alloc0(1, sizeof *scratch, CVBS_CACHE_LINE);
    CvbsCpuLevel level = cvbs_cpu_level();

    scratch->modem = cvbs_modem_kernels(level);
    scratch->follow = cvbs_follow_kernels(level);
    scratch->temporal = cvbs_temporal_kernels(level);
    return scratch;
}

void cvbs_across_scratch_free(CvbsAcrossScratch *scratch)
{
    g_aligned_free(scratch);
}

static int floor_of(int a, int b)
{
    return (a - (a < 0) * (b - 1)) / b;
}

static int first_column(const CvbsPartners *partners)
{
    return floor_of(-cvbs_partners_site(partners, 0), CVBS_LANES);
}

/* Of the cells whose middles lie in the block that begins at `site`. */
static void set_doubt(CvbsVec *doubts, CvbsStrips strips, int site, int16_t doubt)
{
    int cells = strips.sites / CVBS_CELL_SITES, first = floor_of(site + 1, CVBS_CELL_SITES);
    int end = MIN(first + CVBS_LANES / CVBS_CELL_SITES, cells * CVBS_LANES);

    first = MAX(first, 0);
    for (int strip = first / cells, cell = first % cells; first < end; first++, cell++) {
        if (cell == cells)
            strip++, cell = 0;
        ((int16_t *)&doubts[cell])[strip] = doubt;
    }
}

/* Fills the proposals for a row of blocks, and returns the weights that suit them. */
static const int16_t *propose(CvbsAcrossScratch *scratch, const CvbsPartners *partners, int row)
{
    const CvbsCombField *own = partners->fields[0];
    CvbsStrips strips = partners->strips;
    int top = partners->motions[0]->picture.row + row * CVBS_BLOCK_ROWS, balance = 0;
    const int16_t *first = own->sites + cvbs_kept_row(strips, top);
    const CvbsBlockTaps *taps = cvbs_block_taps();
    CvbsChoice choice = {0};

    for (int n = 0, column = first_column(partners); n <= strips.sites; n++, column++) {
        int site = cvbs_partners_site(partners, column);

        cvbs_partners_choose(partners, column, row, &choice);
        balance += choice.balance;
        for (int i = 0; i < 2; i++) {
            set_doubt(scratch->doubts[i], strips, site, choice.sides[i].solved.doubt);
            scratch->follow->propose(scratch->proposed[i], n, first + site, &choice.sides[i], taps,
                                     strips.sites);
        }
    }
    return cvbs_temporal_weights[own->field.standard->system == CVBS_SYSTEM_PAL][balance < 0];
}

static CvbsTemporalLine *ring_line(CvbsAcrossScratch *scratch, int row)
{
    return &scratch->ring[(row + RING) % RING];
}

static void recall(CvbsAcrossScratch *scratch, const CvbsPartners *partners, int row)
{
    scratch->temporal->recall(ring_line(scratch, row),
                              partners->fields[0]->sites + cvbs_kept_row(partners->strips, row),
                              cvbs_kept_pitch(partners->strips), partners->strips.sites);
}

static void store(const CvbsAcrossScratch *scratch, const CvbsField *field,
                  const CvbsChroma *chroma, int row, const CvbsPlanes *out)
{
    CvbsModemLine line;
    int at = row * CVBS_STRIDE;

    scratch->modem->load(&line, field, row);
    scratch->modem->store_luma(&line, chroma, out->y + at);
    scratch->modem->store_chroma(line.strips, chroma, out->u + at / 2, out->v + at / 2);
}

static void comb_rows(CvbsAcrossScratch *scratch, const CvbsPartners *partners, CvbsRows rows,
                      const CvbsPlanes *out)
{
    int lead = -cvbs_partners_site(partners, first_column(partners));
    const int16_t *weights = NULL;

    recall(scratch, partners, rows.first - 1);
    recall(scratch, partners, rows.first);
    for (int row = rows.first; row < rows.end; row++) {
        int y = row - partners->motions[0]->picture.row, block = floor_of(y, CVBS_BLOCK_ROWS);

        y -= block * CVBS_BLOCK_ROWS;
        if (!weights || y == 0)
            weights = propose(scratch, partners, block);
        recall(scratch, partners, row + 1);

        const CvbsTemporalLine *lines[] = {ring_line(scratch, row - 1), ring_line(scratch, row),
                                           ring_line(scratch, row + 1)};
        const CvbsTemporalSide sides[] = {
            {(const int16_t *)scratch->proposed[0][y] + lead, scratch->doubts[0]},
            {(const int16_t *)scratch->proposed[1][y] + lead, scratch->doubts[1]}};
        CvbsChroma chroma[CVBS_MAX_SITES];
        scratch->temporal->comb(chroma, lines + 1, sides, weights, partners->strips.sites);
        store(scratch, &partners->fields[0]->field, chroma, row, out);
    }
}

void cvbs_comb_across_fields(CvbsAcrossScratch *scratch, const CvbsCombField *const *around,
                             const CvbsMotion *const *motions, CvbsRows rows, const CvbsPlanes *out)
{
    const CvbsField *field = &around[0]->field;
    const CvbsCombField *in_step[2 * CVBS_COMB_REACH + 1];
    CvbsPartners partners = {in_step + CVBS_COMB_REACH, motions, cvbs_strips_over(&field->window)};
    int others = -1;

    for (int i = -CVBS_COMB_REACH; i <= CVBS_COMB_REACH; i++) {
        bool useful = i == 0 || (around[i] && cvbs_fields_keep_step(field, &around[i]->field));
        in_step[CVBS_COMB_REACH + i] = useful ? around[i] : NULL;
        others += useful;
    }
    /* It takes a partner and a check. */
    if (others >= 2) {
        comb_rows(scratch, &partners, rows, out);
        return;
    }
    for (int row = rows.first; row < rows.end; row++) {
        recall(scratch, &partners, row);
        store(scratch, field, ring_line(scratch, row)->chroma, row, out);
    }
}
