/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What counts as sync, for the decoder, the probe and the I/Q search alike: all that a television
 * locks to. */
#pragma once

/* A duration as a share of a line, so that it stretches with the signal. */
#define CVBS_LINE_MICROS(micros) ((micros) / 64.0)

/* The line period, in seconds. */
#define CVBS_SHORTEST_LINE 56e-6
#define CVBS_LONGEST_LINE 72e-6

/* Hz, between the line rates of the two rasters. */
#define CVBS_MIDDLE_LINE_RATE 15680.0

/* The width of line sync, in microseconds of a 64 µs line. */
#define CVBS_NARROWEST_SYNC 2.5
#define CVBS_NOMINAL_SYNC 4.7 /* ITU-R BT.470 */
#define CVBS_WIDEST_SYNC 7.0

/* The length of field sync, in lines. It may be serrated, plain, or line sync inverted. */
#define CVBS_SHORTEST_FIELD_SYNC 1
#define CVBS_LONGEST_FIELD_SYNC 20

/* Lines in a field. Tape search and home computers change the count from one to the next. */
#define CVBS_SHORTEST_FIELD 235
#define CVBS_LONGEST_FIELD 345
