/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An edge's shape is the sender's, so it is taken as it came. The strongest copy of the edges is
 * then found and taken out, again and again: a matching pursuit.
 */
#include "sync/echo_fit.h"

#include <float.h>
#include <string.h>

#include "dsp/lanczos.h"
#include "dsp/median.h"

#define DELAYS (CVBS_LATEST_ECHO - CVBS_EARLIEST_ECHO + 1)
#define LEAST_REACH 6 /* pixels on either side of an edge that count as its shape */
#define MOST_REACH 16
#define SHIFT_REACH 4
#define SHAPE (2 * (MOST_REACH + SHIFT_REACH) + 1)
#define ROUNDS 3

#define LEAST_SHARE 0.015f
#define RINGING 14 /* pixels in which an edge may ring by up to LEAST_NEAR_SHARE */
#define LEAST_NEAR_SHARE 0.05f
#define LEAST_DEVIATIONS 5 /* of the noise */
#define LEAST_AT_EDGE 0.3f /* of an echo, at all edges but one; overshoot differs between them */

typedef struct {
    float *rest; /* its sounding, less all that has been explained */
    float weight;
    int centre;
    float shape[2 * MOST_REACH + 1];
} Edge;

typedef struct {
    int length, reach, count;
    Edge edges[2 * CVBS_SOUNDINGS];
    float rests[CVBS_SOUNDINGS][CVBS_MOST_HALF_LINE];
    CvbsEchoes echoes;
} Fit;

/* An edge's shape at some delay. */
typedef struct {
    int first, count;
    float shape[SHAPE];
} Copy;

static float *rest_at(const Fit *fit, const Edge *edge, int x)
{
    return &edge->rest[x < 0 ? x + fit->length : x >= fit->length ? x - fit->length : x];
}

static Copy copy_of(const Fit *fit, const Edge *edge, float delay)
{
    int whole = (int)floorf(delay), size = 2 * fit->reach + 1;
    Copy copy = {edge->centre + whole - fit->reach - SHIFT_REACH + 1,
                 .count = size + 2 * SHIFT_REACH - 1};

    for (int k = 0; k < 2 * SHIFT_REACH; k++) {
        float tap =
            (float)cvbs_lanczos((float)(whole + k + 1 - SHIFT_REACH) - delay, 1, SHIFT_REACH);
        for (int i = 0; i < size; i++)
            copy.shape[i + k] += tap * edge->shape[i];
    }
    return copy;
}

static void put_back(Fit *fit, CvbsEcho echo, float sign)
{
    for (const Edge *edge = fit->edges; edge < fit->edges + fit->count; edge++) {
        Copy copy = copy_of(fit, edge, echo.delay);
        for (int i = 0; i < copy.count; i++)
            *rest_at(fit, edge, copy.first + i) += sign * echo.share * copy.shape[i];
    }
}

/* The share of an echo at this delay, by least squares. `by_edge` gets that of each edge alone. */
static float share_at(const Fit *fit, float delay, float *by_edge)
{
    float all = 0, energy = 0;

    for (const Edge *edge = fit->edges; edge < fit->edges + fit->count; edge++) {
        Copy copy = copy_of(fit, edge, delay);
        float own = 0, own_energy = FLT_MIN;
        for (int i = 0; i < copy.count; i++) {
            own += copy.shape[i] * *rest_at(fit, edge, copy.first + i);
            own_energy += copy.shape[i] * copy.shape[i];
        }
        *by_edge++ = own / own_energy;
        all += edge->weight * own;
        energy += edge->weight * own_energy;
    }
    return all / energy;
}

/* Climbs to the top of the nearest peak. Returns how many edges lack that echo. */
static int climb(const Fit *fit, CvbsEcho *echo)
{
    float by_edge[2 * CVBS_SOUNDINGS];
    int lacking = 0;

    for (int halvings = 1; halvings <= 2; halvings++) {
        float step = ldexpf(1, -halvings), before = share_at(fit, echo->delay - step, by_edge);
        float after = share_at(fit, echo->delay + step, by_edge);
        float bend = 2 * share_at(fit, echo->delay, by_edge) - before - after;
        if (bend != 0)
            echo->delay += step * CLAMP((after - before) / (2 * bend), -1, 1);
    }
    echo->share = share_at(fit, echo->delay, by_edge);
    for (int i = 0; i < fit->count; i++)
        lacking += by_edge[i] * echo->share < LEAST_AT_EDGE * echo->share * echo->share;
    return lacking;
}

/* The size of the share at each whole delay. */
static void scan(const Fit *fit, double sizes[DELAYS])
{
    float sums[DELAYS] = {0}, energy = FLT_MIN;

    for (const Edge *edge = fit->edges; edge < fit->edges + fit->count; edge++) {
        float rest[DELAYS + 2 * MOST_REACH];
        for (int i = 0; i < DELAYS + 2 * fit->reach; i++)
            rest[i] = *rest_at(fit, edge, edge->centre - fit->reach + CVBS_EARLIEST_ECHO + i);
        for (int k = 0; k <= 2 * fit->reach; k++) {
            energy += edge->weight * edge->shape[k] * edge->shape[k];
            for (int i = 0; i < DELAYS; i++)
                sums[i] += edge->weight * edge->shape[k] * rest[i + k];
        }
    }
    for (int i = 0; i < DELAYS; i++)
        sizes[i] = fabsf(sums[i]) / energy;
}

static bool add_echo(Fit *fit)
{
    double sizes[DELAYS], sorted[DELAYS];

    scan(fit, sizes);
    memcpy(sorted, sizes, sizeof sorted);
    /* Echoes are few, so the median size is that of the noise: 0.67 of its deviation. */
    double least = fmax(LEAST_SHARE, LEAST_DEVIATIONS * cvbs_median(sorted, DELAYS) / 0.67);
    CvbsEcho best = {0};

    for (int i = 1; i < DELAYS - 1; i++) {
        CvbsEcho echo = {(float)(CVBS_EARLIEST_ECHO + i), 0};
        if (fabsf(echo.delay) < RINGING && sizes[i] < LEAST_NEAR_SHARE)
            continue;
        if (sizes[i] > fmax(least, fabsf(best.share)) &&
            sizes[i] >= fmax(sizes[i - 1], sizes[i + 1]) &&
            ABS(CVBS_EARLIEST_ECHO + i) > fit->reach + 2 && climb(fit, &echo) <= (fit->count > 2))
            best = echo;
    }
    if (best.share == 0)
        return false;
    fit->echoes.echo[fit->echoes.count++] = best;
    put_back(fit, best, -1);
    return true;
}

/* What is unexplained about an edge goes into its shape, which changes its echoes too. */
static void reshape(Fit *fit)
{
    float changes[2 * CVBS_SOUNDINGS][2 * MOST_REACH + 1];

    for (int i = 0; i < fit->count; i++) {
        for (int k = 0; k <= 2 * fit->reach; k++) {
            float *rest = rest_at(fit, &fit->edges[i], fit->edges[i].centre - fit->reach + k);
            changes[i][k] = *rest;
            *rest = 0;
        }
    }
    for (int i = 0; i < fit->echoes.count; i++)
        put_back(fit, fit->echoes.echo[i], 1);
    for (int i = 0; i < fit->count; i++)
        for (int k = 0; k <= 2 * fit->reach; k++)
            fit->edges[i].shape[k] += changes[i][k];
    for (int i = 0; i < fit->echoes.count; i++)
        put_back(fit, fit->echoes.echo[i], -1);
}

static void add_edges(Fit *fit, const CvbsSounding *sounding, float *rest, float weight)
{
    memcpy(rest, sounding->slope, sizeof sounding->slope);
    for (int sign = -1; sign <= 1; sign += 2) {
        Edge *edge = &fit->edges[fit->count++];
        int width = 0;

        *edge = (Edge){.rest = rest, .weight = weight};
        for (int x = 0; x < fit->length; x++)
            if ((float)sign * (rest[x] - rest[edge->centre]) > 0)
                edge->centre = x;
        for (int x = edge->centre - LEAST_REACH; x <= edge->centre + LEAST_REACH; x++)
            width += (float)sign * (2 * *rest_at(fit, edge, x) - rest[edge->centre]) > 0;
        fit->reach = CLAMP(MAX(fit->reach, 3 * width / 2), LEAST_REACH, MOST_REACH);
    }
}

CvbsEchoes cvbs_echoes_fit(const CvbsEchoSounder *sounder)
{
    Fit fit = {.length = sounder->length};

    /* A field has twice as many equalising pulses as broad ones. */
    for (int kind = 0; kind < CVBS_SOUNDINGS; kind++)
        if (sounder->soundings[kind].fields > 0)
            add_edges(&fit, &sounder->soundings[kind], fit.rests[kind],
                      kind == CVBS_SOUNDING_EQUALISING ? 2 : 1);
    for (int round = 0; round < ROUNDS && fit.count > 0; round++) {
        reshape(&fit);
        for (CvbsEcho *echo = fit.echoes.echo; echo < fit.echoes.echo + fit.echoes.count; echo++) {
            put_back(&fit, *echo, 1);
            climb(&fit, echo);
            put_back(&fit, *echo, -1);
        }
        while (round < ROUNDS - 1 && fit.echoes.count < CVBS_MOST_ECHOES && add_echo(&fit))
            continue;
        if (fit.echoes.count == 0)
            break;
    }
    return fit.echoes;
}
