/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * VHS and S-VHS are after SMPTE 32M and JVC's Video Technical Guide, and LaserDisc after IEC 60856
 * and 60857. The other figures are those of vhs-decode, which set some of them by eye.
 */
#include "core/medium.h"

#define SLOWEST_TAPE 15.9e6
#define SLOWEST_DISC 20e6

/* The same in MHz and µs. */
#define FM(lines, tip, white, slow, fast, bandwidth, floor)                                        \
    {                                                                                              \
        &cvbs_raster_##lines, (tip)*1e6, (white)*1e6, {(slow)*1e-6, (fast)*1e-6}, (bandwidth)*1e6, \
            (floor)*1e6                                                                            \
    }

#define VHS_FM                                                                                     \
    {                                                                                              \
        FM(625, 3.8, 4.8, 1.3, 0.26, 2.8, 1.15), FM(525, 3.4, 4.4, 1.3, 0.26, 2.8, 1.15)           \
    }
#define S_VHS_FM                                                                                   \
    {                                                                                              \
        FM(625, 5.4, 7.0, 1.3, 0.26, 4.6, 1.3), FM(525, 5.4, 7.0, 1.3, 0.26, 4.6, 1.3)             \
    }

typedef const CvbsColourUnder Unders[CVBS_MOST_COLOUR_UNDERS];

static Unders vhs = {
    {CVBS_STANDARD_PAL, {{40.125, 0}, {40.125, -0.25}}, 1},
    {CVBS_STANDARD_NTSC, {{40, 0.25}, {40, -0.25}}, 2},
    {CVBS_STANDARD_PAL_M, {{40.125, 0}, {40.125, -0.25}}, 1},
};
static Unders vhs_lp = {
    {CVBS_STANDARD_PAL, {{40.125, 0}, {40.125, -0.25}}, 1},
    {CVBS_STANDARD_NTSC, {{40, 0.25}, {40, -0.25}}, 1},
    {CVBS_STANDARD_PAL_M, {{40.125, 0}, {40.125, -0.25}}, 1},
};
static Unders betamax = {
    {CVBS_STANDARD_PAL, {{43.875, 0}, {44.125, 0}}, 1},
    {CVBS_STANDARD_NTSC, {{43.75, 0.5}, {43.75, 0}}, 2},
};
static Unders video8 = {
    {CVBS_STANDARD_PAL, {{46.875, 0}, {46.875, -0.25}}, 2},
    {CVBS_STANDARD_NTSC, {{47.25, 0}, {47.25, 0.5}}, 2},
};
static Unders u_matic = {
    {CVBS_STANDARD_PAL, {{43.875, 0}, {43.875, 0}}, 1},
    {CVBS_STANDARD_NTSC, {{43.75, 0}, {43.75, 0}}, 1},
};
static Unders u_matic_high = {{CVBS_STANDARD_PAL, {{59.125, 0}, {59.125, 0}}, 1}};

/* Sub-emphasis is fitted to tables of gain by frequency and level, for VHS 32M's tables 4 and 7. */
const CvbsMediumInfo cvbs_media[CVBS_MEDIUM_COUNT] = {
    [CVBS_MEDIUM_AUTO] = {.name = "auto", .description = "Found from the signal"},
    [CVBS_MEDIUM_BASEBAND] = {.name = "baseband", .description = "Video itself"},
    [CVBS_MEDIUM_LASERDISC] = {"laserdisc", "LaserDisc",
                               .recordings = {FM(625, 6.757, 7.9, 0.4, 0.1, 5.0, 1.75),
                                              FM(525, 7.614, 9.314, 0.32, 0.12, 4.2, 3.05)},
                               .slip = 2e6},
    [CVBS_MEDIUM_VHS] = {"vhs", "VHS at standard play", VHS_FM, .under = vhs},
    [CVBS_MEDIUM_VHS_LP] = {"vhs-lp", "VHS at long play", VHS_FM, vhs_lp,
                            .sub_emphasis = {0.228e-6, 0.95, 0.085, {0, 0}}},
    [CVBS_MEDIUM_VHS_EP] = {"vhs-ep", "VHS at extended play", VHS_FM, vhs,
                            .sub_emphasis = {0.707e-6, 0.678, 0.102, {0, 0}}},
    [CVBS_MEDIUM_S_VHS] = {"s-vhs", "S-VHS at standard play", S_VHS_FM, vhs,
                           .sub_emphasis = {0.376e-6, 0.773, 0.065, {1.5e-6, 1.88e-6}}},
    [CVBS_MEDIUM_S_VHS_EP] = {"s-vhs-ep", "S-VHS at extended play", S_VHS_FM, vhs,
                              .sub_emphasis = {0.415e-6, 0.78, 0.142, {1.5e-6, 1.86e-6}}},
    [CVBS_MEDIUM_BETAMAX] = {"betamax",
                             "Betamax",
                             {FM(625, 3.8, 5.2, 1.0, 0.23, 3.0, 1.2),
                              FM(525, 3.6, 4.8, 2.5, 1.0, 3.0, 1.2)},
                             .under = betamax},
    [CVBS_MEDIUM_VIDEO8] =
        {"video8",
         "Video8",
         {FM(625, 4.2, 5.4, 1.3, 0.342, 3.0, 1.8), FM(525, 4.2, 5.4, 1.3, 0.342, 3.0, 1.8)},
         video8,
         .sub_emphasis = {0.703e-6, 0.845, 0.229, {0, 0}}},
    [CVBS_MEDIUM_HI8] = {"hi8",
                         "Hi8",
                         {FM(625, 5.7, 7.7, 0.47, 0.124, 4.8, 1.8),
                          FM(525, 5.7, 7.7, 0.47, 0.124, 4.8, 1.8)},
                         video8,
                         .sub_emphasis = {0.703e-6, 0.845, 0.229, {0, 0}}},
    [CVBS_MEDIUM_U_MATIC] = {"u-matic",
                             "U-matic low band",
                             {FM(625, 3.8, 5.4, 0.6, 0.173, 3.0, 1.2),
                              FM(525, 3.8, 5.4, 0.6, 0.173, 3.0, 1.2)},
                             .under = u_matic},
    [CVBS_MEDIUM_U_MATIC_HIGH] = {"u-matic-high",
                                  "U-matic high band",
                                  {FM(625, 4.8, 6.4, 0.8, 0.231, 3.4, 1.55)},
                                  .under = u_matic_high},
};

const char *cvbs_medium_name(CvbsMedium medium)
{
    return (unsigned)medium < CVBS_MEDIUM_COUNT ? cvbs_media[medium].name : NULL;
}

CvbsMedium cvbs_medium_from_name(const char *name)
{
    for (int i = 0; i < CVBS_MEDIUM_COUNT; i++)
        if (g_strcmp0(name, cvbs_media[i].name) == 0)
            return i;
    return CVBS_MEDIUM_AUTO;
}

bool cvbs_medium_check_rate(CvbsMedium medium, double rate, GError **error)
{
    double slowest = cvbs_media[medium].under ? SLOWEST_TAPE : SLOWEST_DISC;

    if (!cvbs_medium_is_rf(medium) || (rate >= slowest && rate <= CVBS_FASTEST_RF))
        return true;
    g_set_error(error, CVBS_ERROR, CVBS_ERROR_UNSUPPORTED,
                "RF off %s needs %.0f to %.0f MS/s, and this capture has %.3f. Capture it at such "
                "a rate, or correct `rate` or `medium`.",
                cvbs_media[medium].description, slowest / 1e6, CVBS_FASTEST_RF / 1e6, rate / 1e6);
    return false;
}

const CvbsColourUnder *cvbs_medium_under(const CvbsMediumInfo *medium,
                                         const CvbsStandardInfo *standard)
{
    for (int i = 0; medium && medium->under && i < CVBS_MOST_COLOUR_UNDERS; i++) {
        const CvbsStandardInfo *own = &cvbs_standards[medium->under[i].standard];
        if (own->raster && own->raster == standard->raster && own->system == standard->system)
            return &medium->under[i];
    }
    return NULL;
}
