/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "comb/partners.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CYCLE 4294967296.0
#define LEAST_TURN (1. / 8) /* with less, the comb would raise the noise */
#define GOOD_TURN (1. / 3)
#define MOST_WANDER (1. / 16) /* cycles */
#define STRAY_ROWS 16         /* that dropouts may spoil */

#define MOST_OFFSET 0.45f /* rows; half way between two, a field shows other detail */

#define ANGLE_BITS 12
#define ANGLES (1 << ANGLE_BITS)

/* How unlike a block another field is expected to be, as the square of an offset in rows. */
#define LEAST_MISMATCH 0.002f
#define DRIFT 0.002f   /* for each field that a moving block is followed */
#define OTHER_SIDE 2.f /* a check's is this many times more there, for a cut's sake */

/* In Q15. */
typedef struct {
    int16_t cosine, sine;
    int16_t cotangent; /* as in CvbsTurns */
} Angle;

/* A field in which a block can be seen. Lines are never interpolated, since luma near the carrier
 * changes from one to the next. */
typedef struct {
    const CvbsCombField *kept;
    const CvbsCarrier *carriers; /* by the block's rows */
    uint32_t lead;               /* of the carrier, over the way along */
    int side;
    int x, rows;   /* the way there, in fractions of a site and in whole rows */
    uint32_t turn; /* of the carrier against the picture */
    bool switched; /* otherwise than the block */
    float mismatch;
} Candidate;

typedef struct {
    const CvbsPartners *partners;
    const CvbsField *field;
    const CvbsCarrier *carriers;
    const Angle *angles;
    int site, top, centre;
    CvbsRows rows; /* those in the window */
    Candidate *candidates;
    int count;
    bool moves;
} Block;

static int16_t to_q15(double x)
{
    return (int16_t)lrint(CLAMP(x * 32768, -INT16_MAX, INT16_MAX));
}

static const Angle *all_angles(void)
{
    static Angle angles[ANGLES];
    static gsize ready;

    if (g_once_init_enter(&ready)) {
        for (int i = 0; i < ANGLES; i++) {
            double half = G_PI * i / ANGLES;
            angles[i] = (Angle){to_q15(cos(2 * half)), to_q15(sin(2 * half)),
                                to_q15(cos(half) / MAX(sin(half), 0.25) / 4)};
        }
        g_once_init_leave(&ready, 1);
    }
    return angles;
}

static const Angle *angle_of(const Block *block, uint32_t turn)
{
    return &block->angles[(turn + (1u << (31 - ANGLE_BITS))) >> (32 - ANGLE_BITS)];
}

static int32_t turn_at(const CvbsCarrier *from, const CvbsCarrier *to, int x)
{
    return (int32_t)(to->phase - from->phase + (uint32_t)x * (to->step - from->step));
}

static int centre(const CvbsField *field)
{
    return field->window.x + field->window.width / 2;
}

int cvbs_line_turn(const CvbsField *field, int row)
{
    const CvbsCarrier *own = &field->carrier[row];
    int64_t both =
        llabs(turn_at(own - 1, own, centre(field))) + llabs(turn_at(own, own + 1, centre(field)));
    return (int)((both + (1 << 29)) >> 30);
}

static int stray_rows(const CvbsField *field, const CvbsField *other, int pattern)
{
    const CvbsWindow *window = &field->window;
    uint32_t turn = turn_at(&field->carrier[pattern], &other->carrier[pattern], centre(field));
    int switching = field->carrier[pattern].v_sign * other->carrier[pattern].v_sign, strays = 0;

    for (int row = window->row; row < window->row + window->rows; row++) {
        const CvbsCarrier *from = &field->carrier[row], *to = &other->carrier[row];
        int32_t left = (int32_t)((uint32_t)turn_at(from, to, window->x) - turn);
        int32_t right = (int32_t)((uint32_t)turn_at(from, to, window->x + window->width) - turn);
        strays += from->v_sign * to->v_sign != switching ||
                  MAX(llabs(left), llabs(right)) > (int64_t)(MOST_WANDER * CYCLE);
    }
    return strays;
}

bool cvbs_fields_keep_step(const CvbsField *field, const CvbsField *other)
{
    /* Two rows are tried as the pattern for the rest, since one may be a stray itself. */
    for (int third = 1; third < 3; third++)
        if (stray_rows(field, other, field->window.row + field->window.rows * third / 3) <=
            STRAY_ROWS)
            return true;
    return false;
}

static inline uint32_t turn_in_row(const Block *block, const Candidate *candidate, int row)
{
    return (uint32_t)turn_at(&block->carriers[row], &candidate->carriers[row], block->centre) +
           candidate->lead;
}

static bool is_kept_along(const CvbsPartners *partners, int site, int x)
{
    int first = site + (x >> CVBS_FRACTION_BITS), pad = CVBS_KEPT_PAD - CVBS_REACH_ALONG;
    return first >= -pad && first + CVBS_LANES <= CVBS_LANES * partners->strips.sites + pad;
}

/* Whether the block, moved by `x` and by `up` to `down` rows, lies in what is kept. */
static bool is_kept(const Block *block, int x, int up, int down)
{
    CvbsRows window = cvbs_window_rows(&block->field->window);

    return is_kept_along(block->partners, block->site, x) &&
           block->rows.first + up >= window.first - 1 && block->rows.end + down <= window.end + 1;
}

static CvbsKeptBlock kept_block(const Block *block, const CvbsCombField *kept, int x, int rows)
{
    return (CvbsKeptBlock){kept->sites + cvbs_kept_row(block->partners->strips, block->top + rows),
                           block->site * CVBS_FRACTIONS + x};
}

static void add_candidate(Block *block, int field, CvbsVector way)
{
    int rows = (way.y + CVBS_FRACTIONS / 2) >> CVBS_FRACTION_BITS;
    int middle = (block->rows.first + block->rows.end) / 2;
    float offset = (float)way.y / CVBS_FRACTIONS - (float)rows;
    const CvbsCombField *kept = block->partners->fields[field];
    /* Between interlaced fields, what is still lies half a row off. */
    bool moves =
        way.x || ABS(way.y) != (field % 2 && block->field->interlaced) * CVBS_FRACTIONS / 2;

    block->moves |= moves;
    if (fabsf(offset) > MOST_OFFSET || !kept || !is_kept(block, way.x, rows, rows))
        return;

    Candidate *candidate = &block->candidates[block->count++];
    const CvbsCarrier *carriers = kept->field.carrier + rows;
    *candidate = (Candidate){
        .kept = kept,
        .carriers = carriers,
        .lead = (uint32_t)way.x * (carriers[middle].step >> (CVBS_FRACTION_BITS - 1)),
        .side = field > 0,
        .x = way.x,
        .rows = rows,
        .switched = carriers[middle].v_sign != block->carriers[middle].v_sign,
        .mismatch = offset * offset + LEAST_MISMATCH +
                    (moves ? DRIFT : LEAST_MISMATCH / 8) * (float)ABS(field),
    };
    candidate->turn = turn_in_row(block, candidate, middle);
}

static void set_adjacent(const Block *block, const CvbsCombField *kept, CvbsVector way,
                         CvbsAdjacent *adjacent)
{
    int rows = way.y >> CVBS_FRACTION_BITS, down = way.y & (CVBS_FRACTIONS - 1);

    if (kept && is_kept(block, way.x, rows, rows + (down > 0)))
        *adjacent = (CvbsAdjacent){kept_block(block, kept, way.x, rows), down};
}

static float turn_size(uint32_t turn)
{
    return fabsf((float)(int32_t)turn) * (float)(1 / CYCLE);
}

/* The square of half the chord of a turn: what a comb across it leaves of its errors' power. */
static float leverage(const Block *block, uint32_t turn)
{
    return 0.5f - (float)angle_of(block, turn)->cosine / 65536;
}

/* The two fields that are solved for chroma and luma, and the one that checks them. NULL is the
 * block's own. */
typedef struct {
    const Candidate *base, *partner, *check;
} Roles;

static uint32_t turn_between(const Candidate *from, const Candidate *to)
{
    return to->turn - (from ? from->turn : 0);
}

static inline void try_pair(const Block *block, Roles pair, float mismatch, Roles *best,
                            float *least)
{
    uint32_t turn = turn_between(pair.base, pair.partner);

    if (mismatch >= *least * leverage(block, turn) || turn_size(turn) < (float)LEAST_TURN)
        return;
    *least = mismatch / leverage(block, turn);
    *best = pair;
}

/* Only lines that PAL switches alike can be solved, so a partner that is switched otherwise than
 * the block needs a base that is too. */
static Roles choose_pair(const Block *block, int side)
{
    const Candidate *end = block->candidates + block->count;
    Roles best = {0};
    float least = INFINITY;

    for (const Candidate *c = block->candidates; c < end; c++) {
        if (c->side != side)
            continue;
        if (!c->switched)
            try_pair(block, (Roles){.partner = c}, c->mismatch, &best, &least);
        /* Their own mismatches count for more, since they also blur the check. */
        for (const Candidate *base = block->candidates; c->switched && base < end; base++)
            if (base->switched)
                try_pair(block, (Roles){.base = base, .partner = c},
                         2 * (c->mismatch + base->mismatch), &best, &least);
    }
    return best;
}

/* A check whose carrier turns as the partner's does would only repeat it, and one whose carrier
 * has not turned tells only whether the block has changed. */
static const Candidate *choose_check(const Block *block, const Candidate *partner)
{
    const Candidate *best = NULL;
    float least = INFINITY;

    for (const Candidate *c = block->candidates; c < block->candidates + block->count; c++) {
        float novelty = c->switched ? 1 : leverage(block, c->turn - partner->turn);
        if (block->moves && !c->switched)
            novelty *= 2 * leverage(block, c->turn);
        float cost = c->mismatch * (c->side == partner->side ? 1 : OTHER_SIDE) / (novelty + 0.2f);
        if (c != partner && cost < least) {
            least = cost;
            best = c;
        }
    }
    return best;
}

static void tune(const Block *restrict block, Roles roles, CvbsSolved *restrict side)
{
    const Candidate *third = roles.base ? roles.base : roles.check;
    const CvbsCarrier *base = roles.base ? roles.base->carriers : block->carriers;
    const CvbsCarrier *check = roles.base ? block->carriers : third->carriers;

    side->partner = kept_block(block, roles.partner->kept, roles.partner->x, roles.partner->rows);
    side->third = kept_block(block, third->kept, third->x, third->rows);
    side->third_is_base = roles.base;
    for (int row = block->rows.first; row < block->rows.end; row++) {
        /* U + jV sees a turn mirrored on a switched line. */
        int sign = base[row].v_sign;
        int mirror = sign * check[row].v_sign;
        uint32_t to_third = turn_in_row(block, third, row);
        uint32_t to_partner = turn_in_row(block, roles.partner, row) - (roles.base ? to_third : 0);
        const Angle *angle = angle_of(block, sign * (roles.base ? -to_third : to_third));

        side->turns[row - block->top] = (CvbsTurns){
            angle_of(block, sign * to_partner)->cotangent,
            {{angle->cosine, angle->sine},
             {(int16_t)(-mirror * angle->sine), (int16_t)(mirror * angle->cosine)}},
        };
    }
}

/*
 * The network was fitted on still blocks, whose partners it can tell by the check's error alone. A
 * moving block's check may be blind to the partner, or both may lie between its rows.
 */
static int16_t doubt_of(const Block *block, Roles roles)
{
    const Candidate *third = roles.base ? roles.base : roles.check;
    float mismatch = roles.partner->mismatch;
    float sight = third->switched ? 0.5f : leverage(block, third->turn);

    return (int16_t)(1024 * (32 * mismatch * mismatch - log2f(sight + 0.02f) / 2 - 1));
}

/* The network knows a side that has nothing to say as a copy of the other. */
static void fill_in(CvbsSide *side, const CvbsSide *other)
{
    if (!side->solved.partner.row)
        side->solved = other->solved;
    if (!side->adjacent.upper.row)
        side->adjacent = other->adjacent;
}

static void gather_candidates(Block *block, const int counts[2], CvbsChoice *choice)
{
    for (int i = 0, direction = -1; i < 2; i++, direction = 1) {
        CvbsSide *side = &choice->sides[i];

        side->solved.partner = side->solved.third = side->adjacent.upper = (CvbsKeptBlock){0};
        side->solved.doubt = 0;
        for (int k = 0; k < counts[i]; k++)
            add_candidate(block, direction * (k + 1), choice->ways[i][k]);
        if (counts[i] > 0)
            set_adjacent(block, block->partners->fields[direction], choice->ways[i][0],
                         &side->adjacent);
    }
}

static void choose(const CvbsPartners *partners, int site, int row, const int counts[2],
                   CvbsChoice *choice)
{
    const CvbsField *field = &partners->fields[0]->field;
    CvbsRows window = cvbs_window_rows(&field->window);
    int top = partners->motions[0]->picture.row + row * CVBS_BLOCK_ROWS;
    Candidate candidates[2 * CVBS_COMB_REACH];
    Block block = {.partners = partners,
                   .field = field,
                   .carriers = field->carrier,
                   .angles = all_angles(),
                   .site = site,
                   .top = top,
                   .centre = centre(field),
                   .rows = {MAX(top, window.first), MIN(top + CVBS_BLOCK_ROWS, window.end)},
                   .candidates = candidates};

    choice->balance = 0;
    gather_candidates(&block, counts, choice);
    for (int side = 0; side < 2; side++) {
        CvbsSolved *solved = &choice->sides[side].solved;
        Roles roles = choose_pair(&block, side);

        if (!roles.partner)
            continue;
        if (!roles.base)
            roles.check = choose_check(&block, roles.partner);
        if (!roles.base && !roles.check)
            continue;
        tune(&block, roles, solved);
        solved->doubt = block.moves ? doubt_of(&block, roles) : CVBS_NO_DOUBT;
        choice->balance +=
            turn_size(turn_between(roles.base, roles.partner)) < (float)GOOD_TURN ? -1 : 1;
    }
    fill_in(choice->sides, choice->sides + 1);
    fill_in(choice->sides + 1, choice->sides);
}

void cvbs_partners_choose(const CvbsPartners *partners, int column, int row, CvbsChoice *choice)
{
    CvbsVector ways[2][CVBS_COMB_REACH] = {0};
    int counts[2], site = cvbs_partners_site(partners, column);
    bool inside = true;

    for (int i = 0; i < 2; i++) {
        counts[i] = cvbs_motion_follow(partners->motions, column, row,
                                       (2 * i - 1) * CVBS_COMB_REACH, ways[i]);
        for (int k = 0; k < CVBS_COMB_REACH; k++)
            inside &= is_kept_along(partners, site, ways[i][k].x);
    }
    /* A block that moves as the one before it has the same partners. */
    if (choice->known && inside && memcmp(ways, choice->ways, sizeof ways) == 0) {
        for (CvbsSide *side = choice->sides; side < choice->sides + 2; side++) {
            side->solved.partner.x += CVBS_LANES * CVBS_FRACTIONS;
            side->solved.third.x += CVBS_LANES * CVBS_FRACTIONS;
            side->adjacent.upper.x += CVBS_LANES * CVBS_FRACTIONS;
        }
        return;
    }
    choice->known = inside;
    memcpy(choice->ways, ways, sizeof ways);
    choose(partners, site, row, counts, choice);
}
