/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Test pictures. All are 720 wide; `height` is 576, 480, 288 or 240. */
#pragma once

#include "encoder/picture.h"

typedef enum {
    TEST_BARS,  /* eight bars of 90 pixels, 100/0/75/0, with soft edges */
    TEST_BOX,   /* light grey between TEST_BOX_LEFT and _RIGHT and in the middle half of the rows */
    TEST_ZONE,  /* a luma zone plate that reaches 5.5 MHz at the sides */
    TEST_CARD,  /* grid, circle, bars, grey steps and gratings */
    TEST_FLAT,  /* one colour, test_flat_colour */
    TEST_WAVES, /* slow waves of luma and chroma, which a good round trip keeps to 55 dB */
} TestPattern;

#define TEST_BOX_LEFT 200 /* pixels at which the edges are half way */
#define TEST_BOX_RIGHT 520

/* Y is 0 to 1; Cb and Cr are -0.5 to 0.5. */
typedef struct {
    double y, cb, cr;
} TestColour;

extern const TestColour test_flat_colour;

void test_colour_to_rgb(TestColour colour, double rgb[3]);
TestColour test_bar_colour(int bar);
TestColour test_colour_mix(TestColour a, TestColour b, double share /* of b */);

/* Chroma is set at even `x` only. */
void test_picture_set(CvbsPicture *picture, int x, int row, TestColour colour);
TestColour test_picture_get(const CvbsPicture *picture, int x, int row);

CvbsPicture *test_picture_new(TestPattern pattern, int height);

/*
 * Writes `number` in black and white blocks, between a sixteenth and an eighth of the way down, on
 * the rows of `field`: 0 for even rows, 1 for odd rows, -1 for all.
 */
void test_picture_set_number(CvbsPicture *picture, int field, unsigned number);

/* Returns -1 if there is no clear number. */
int test_picture_number(const CvbsPicture *picture, int field);

/* Writes a PPM file, to look at. */
void test_picture_save(const CvbsPicture *picture, const char *path);
