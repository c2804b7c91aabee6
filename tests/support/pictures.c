/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/pictures.h"

#include <math.h>
#include <string.h>

#include "core/standard.h"

#define WIDTH CVBS_PICTURE_WIDTH
#define BAR_WIDTH 90
#define BIT_WIDTH 36
#define FIRST_BIT 72
#define NUMBER_BITS 16

/* ITU-R BT.601 */
#define KR 0.299
#define KB 0.114
#define KG (1 - KR - KB)

const TestColour test_flat_colour = {0.5, -0.15, 0.2};

static TestColour from_rgb(double r, double g, double b)
{
    double y = KR * r + KG * g + KB * b;
    return (TestColour){y, (b - y) / (2 - 2 * KB), (r - y) / (2 - 2 * KR)};
}

void test_colour_to_rgb(TestColour colour, double rgb[3])
{
    rgb[0] = colour.y + colour.cr * (2 - 2 * KR);
    rgb[2] = colour.y + colour.cb * (2 - 2 * KB);
    rgb[1] = (colour.y - KR * rgb[0] - KB * rgb[2]) / KG;
}

TestColour test_bar_colour(int bar)
{
    double on = bar == 0 ? 1 : 0.75;
    return from_rgb(bar & 2 ? 0 : on, bar & 4 ? 0 : on, bar & 1 ? 0 : on);
}

static uint16_t code(double value)
{
    return (uint16_t)CLAMP(value + 0.5, 0, 1023);
}

void test_picture_set(CvbsPicture *picture, int x, int row, TestColour colour)
{
    int at = row * picture->width + x;

    picture->y[at] = code(CVBS_CODE_BLACK + CVBS_CODE_LUMA_RANGE * colour.y);
    if (x % 2 == 0) {
        picture->cb[at / 2] = code(CVBS_CODE_NEUTRAL + CVBS_CODE_CHROMA_RANGE * colour.cb);
        picture->cr[at / 2] = code(CVBS_CODE_NEUTRAL + CVBS_CODE_CHROMA_RANGE * colour.cr);
    }
}

TestColour test_picture_get(const CvbsPicture *picture, int x, int row)
{
    int at = row * picture->width + x;
    int y = picture->y[at] - CVBS_CODE_BLACK;
    int cb = picture->cb[at / 2] - CVBS_CODE_NEUTRAL, cr = picture->cr[at / 2] - CVBS_CODE_NEUTRAL;

    return (TestColour){(double)y / CVBS_CODE_LUMA_RANGE, (double)cb / CVBS_CODE_CHROMA_RANGE,
                        (double)cr / CVBS_CODE_CHROMA_RANGE};
}

/* From 0 to 1 as `distance` goes from -`reach` to `reach`. */
static double edge(double distance, double reach)
{
    if (fabs(distance) >= reach)
        return distance > 0;
    return 0.5 + 0.5 * sin(G_PI_2 * distance / reach);
}

static TestColour grey(double y)
{
    return (TestColour){y, 0, 0};
}

TestColour test_colour_mix(TestColour a, TestColour b, double share)
{
    return (TestColour){a.y + (b.y - a.y) * share, a.cb + (b.cb - a.cb) * share,
                        a.cr + (b.cr - a.cr) * share};
}

/* `count` patches side by side over the whole width. */
static TestColour patches(double x, int count, TestColour (*colour)(int))
{
    double width = (double)WIDTH / count;
    int right = (int)CLAMP(round(x / width), 1, count - 1);

    return test_colour_mix(colour(right - 1), colour(right), edge(x - right * width, 4));
}

/* Patterns take x in pixels, and y from 0 to 1 down the picture. */
static TestColour bars(double x, double y)
{
    return patches(x, 8, test_bar_colour);
}

static TestColour box(double x, double y)
{
    double inside = edge(x - TEST_BOX_LEFT, 4) - edge(x - TEST_BOX_RIGHT, 4);
    return grey(0.2 + (y >= 0.25 && y < 0.75 ? 0.6 * inside : 0));
}

static TestColour zone(double x, double y)
{
    double across = x - WIDTH / 2.0, down = (y - 0.5) * 528;
    double top = 5.5e6 / CVBS_PIXEL_RATE; /* cycles a pixel */

    return grey(0.5 + 0.35 * cos(2 * G_PI * top * (across * across + down * down) / WIDTH));
}

static TestColour grey_step(int step)
{
    return grey(step / 7.0);
}

static TestColour gratings(double x)
{
    static const double megahertz[] = {0.5, 1, 1.5, 2, 2.5, 3, 4, 5};
    int patch = (int)CLAMP(x / BAR_WIDTH, 0, 7);
    double within = x - patch * BAR_WIDTH;
    double swing = 0.35 * (edge(within - 6, 6) - edge(within - BAR_WIDTH + 6, 6));

    /* The disc shows them two thirds as wide. */
    return grey(0.5 +
                swing * sin(2 * G_PI * megahertz[patch] * 1e6 / CVBS_PIXEL_RATE * within / 1.5));
}

static TestColour hues(double x)
{
    double angle = 2 * G_PI * x / WIDTH;
    return (TestColour){0.5, 0.22 * cos(angle), 0.22 * sin(angle)};
}

static TestColour card(double x, double y)
{
    const double radius = 240, cell = 48;
    double across = x - WIDTH / 2.0, down = (y - 0.5) * 528;
    double to_line =
        MIN(fabs(remainder(across - cell / 2, cell)), fabs(remainder(down - cell / 2, cell)));
    TestColour ground = grey(0.9 - 0.6 * edge(to_line - 1.5, 2));

    double inner = (across + radius) * WIDTH / (2 * radius);
    TestColour disc = down < -168  ? from_rgb(0.1, 0.25, 0.6)
                      : down < -72 ? bars(inner, y)
                      : down < -24 ? hues(inner)
                      : down < 72  ? gratings(inner)
                      : down < 168 ? patches(inner, 8, grey_step)
                                   : from_rgb(0.75, 0.45, 0.1);
    double outside = hypot(across, down) - radius;
    return test_colour_mix(test_colour_mix(disc, grey(0.9), edge(outside + 3, 2)), ground,
                           edge(outside - 1, 2));
}

static TestColour flat(double x, double y)
{
    return test_flat_colour;
}

static TestColour waves(double x, double y)
{
    return (TestColour){0.5 + 0.2 * sin(x / 9 + 5 * y) + 0.1 * sin(x / 2.5 - 3 * y),
                        0.15 * sin(x / 40 + 2 * y), 0.15 * cos(x / 55 - 3 * y)};
}

CvbsPicture *test_picture_new(TestPattern pattern, int height)
{
    static TestColour (*const patterns[])(double, double) = {
        [TEST_BARS] = bars, [TEST_BOX] = box,   [TEST_ZONE] = zone,
        [TEST_CARD] = card, [TEST_FLAT] = flat, [TEST_WAVES] = waves,
    };
    CvbsPicture *picture = cvbs_picture_new(WIDTH, height);
    bool rows_alike = pattern == TEST_BARS || pattern == TEST_FLAT;

    for (int row = 0; row < height; row++) {
        if (row > 0 && rows_alike) {
            memcpy(picture->y + row * WIDTH, picture->y, WIDTH * sizeof(uint16_t));
            memcpy(picture->cb + row * WIDTH / 2, picture->cb, WIDTH / 2 * sizeof(uint16_t));
            memcpy(picture->cr + row * WIDTH / 2, picture->cr, WIDTH / 2 * sizeof(uint16_t));
            continue;
        }
        for (int x = 0; x < WIDTH; x++)
            test_picture_set(picture, x, row, patterns[pattern](x, (row + 0.5) / height));
    }
    return picture;
}

void test_picture_set_number(CvbsPicture *picture, int field, unsigned number)
{
    TestColour blocks[WIDTH];

    for (int x = 0; x < WIDTH; x++) {
        blocks[x] = grey(0.1);
        for (int bit = 0; bit < NUMBER_BITS; bit++) {
            int within = x - FIRST_BIT - bit * BIT_WIDTH;
            if (number >> bit & 1)
                blocks[x].y += 0.7 * (edge(within, 3) - edge(within - BIT_WIDTH, 3));
        }
    }
    for (int row = picture->height / 16; row < picture->height / 8; row++)
        for (int x = 0; x < WIDTH && (field < 0 || row % 2 == field); x++)
            test_picture_set(picture, x, row, blocks[x]);
}

int test_picture_number(const CvbsPicture *picture, int field)
{
    int middle = (picture->height * 3 / 32 & ~1) + MAX(field, 0), number = 0;

    for (int bit = 0; bit < NUMBER_BITS; bit++) {
        double level = 0;
        for (int row = middle - 2; row <= middle + 2; row += 2)
            for (int x = 10; x < 26; x++)
                level += test_picture_get(picture, FIRST_BIT + bit * BIT_WIDTH + x, row).y / 48;
        if (fabs(level - 0.45) < 0.15)
            return -1;
        number |= (level > 0.45) << bit;
    }
    return number;
}

void test_picture_save(const CvbsPicture *picture, const char *path)
{
    g_autoptr(GString) file = g_string_new(NULL);
    g_autoptr(GError) error = NULL;

    g_string_printf(file, "P6 %d %d 255\n", picture->width, picture->height);
    for (int i = 0; i < picture->width * picture->height; i++) {
        double rgb[3];
        test_colour_to_rgb(test_picture_get(picture, i % picture->width, i / picture->width), rgb);
        for (int c = 0; c < 3; c++)
            g_string_append_c(file, (char)(uint8_t)CLAMP(rgb[c] * 255 + 0.5, 0, 255));
    }
    g_file_set_contents(path, file->str, (gssize)file->len, &error);
    g_assert_no_error(error);
}
