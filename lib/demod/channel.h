/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A transmission in the captured band, and the filter that makes composite video of it. */
#pragma once

#include <complex.h>
#include <cvbs/types.h>

#include "core/sync_limits.h"

/* The narrowest vestigial sideband of any system (ITU-R BT.470, table 3), in Hz. */
#define CVBS_VESTIGE 750e3

/* As a share of the rate: how far from the middle a carrier is followed. */
#define CVBS_FURTHEST_CARRIER 0.51

/* Digital sound in systems B, D, G, K and L (EN 300 163), in Hz above the vision carrier. */
#define CVBS_NICAM 5.85e6

/* A sound carrier higher than this, in Hz, lies clear of the widest video. */
#define CVBS_HIGHEST_TRAP 6e6

/* The deviation in Hz of the edges of an FM channel. */
#define CVBS_FM_EDGE 300e3

#define CVBS_MOST_STATIONS 48

typedef enum {
    CVBS_MODULATION_AUTO,
    CVBS_MODULATION_AM,
    CVBS_MODULATION_FM,
} CvbsModulation;

/* The curves of ITU-R F.405. */
typedef enum {
    CVBS_EMPHASIS_AUTO,
    CVBS_EMPHASIS_NONE,
    CVBS_EMPHASIS_625,
    CVBS_EMPHASIS_525,
} CvbsEmphasis;

/* As a detector gives them: amplitudes for AM, radians a sample from the carrier for FM. */
typedef struct {
    double tip, blanking;
} CvbsSyncLevels;

/* What the user asks for. Zero leaves each to the search. */
typedef struct {
    CvbsModulation modulation;
    CvbsEmphasis emphasis;
    bool has_offset;
    double offset;    /* Hz from the capture's centre */
    double bandwidth; /* as a channel's `width` */
    bool hasty;       /* the search ends at the first station, and tries few that fail */
} CvbsTuning;

/* Frequencies are in Hz. */
typedef struct {
    CvbsModulation modulation;
    double carrier;    /* from the capture's centre; for FM, the frequency of mid-grey */
    double width;      /* FM: of the channel. AM: the most video that is kept, or 0 */
    double complex dc; /* the receiver's offset */
    CvbsSyncLevels levels;
    double line_rate;      /* 0 if no station was found there */
    double sound;          /* from the vision carrier to the first sound carrier, or 0 */
    double folded;         /* where in the video a sound carrier has landed, or 0 */
    bool lower_sideband;   /* AM: the one that is used */
    CvbsEmphasis emphasis; /* FM */

    double level;            /* dB of the carrier's peak over full scale */
    double carrier_to_noise; /* dB, with the noise in the video's band, or for FM the channel's */
    double purity;           /* the carrier's share of all the power, during sync */
} CvbsChannel;

typedef struct {
    int count, chosen; /* that is -1 if none suits */
    CvbsChannel channels[CVBS_MOST_STATIONS];
} CvbsStations;

/* The Hz from the offset within which a carrier is taken. */
double cvbs_tuning_reach(const CvbsTuning *tuning, CvbsModulation modulation);

/* Whether it is nearer the line rate of that raster than of the other. */
static inline bool cvbs_is_625_line_rate(double hertz)
{
    return hertz < CVBS_MIDDLE_LINE_RATE;
}

/* Whether white is the greater amplitude or frequency. */
static inline bool cvbs_channel_is_positive(const CvbsChannel *channel)
{
    return channel->levels.tip < channel->levels.blanking;
}

/* Whether FM is filtered ahead of the discriminator, and if the capture's centre is let through. */
bool cvbs_channel_is_filtered(const CvbsChannel *channel, double rate);
bool cvbs_channel_passes_dc(const CvbsChannel *channel, double rate);

/* The Hz from the carrier to the edge of the capture, on the side of one sideband. */
double cvbs_channel_room(const CvbsChannel *channel, double rate, bool lower_sideband);

/* The Hz at which the video is 6 dB down. */
double cvbs_channel_bandwidth(const CvbsChannel *channel, double rate);

/* Composite video is the real part of the detector's output after a filter with this response. */
double complex cvbs_channel_response(const CvbsChannel *channel, double rate, double hertz);
