/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes the capture for `./dev demo`: two seconds of PAL, with a spot circling the test card. */
#include <math.h>

#include "support/generator.h"

#define FRAMES 50
#define ORBIT 200 /* rows */
#define RADIUS 18 /* likewise */
#define ASPECT (12.0 / 11)

static void paint(CvbsPicture *picture, int frame, void *card)
{
    for (int row = 0; row < picture->height; row++) {
        /* It starts from rest, so that the first frame is a still. */
        double angle = G_PI * (1 - cos(G_PI * (frame + row % 2 / 2.0) / FRAMES));
        double across = ORBIT * sin(angle), down = row - picture->height / 2.0 + ORBIT * cos(angle);

        for (int x = 0; x < picture->width; x++) {
            TestColour under = test_picture_get(card, x, row), spot = test_flat_colour;
            double distance = hypot((x - picture->width / 2.0) * ASPECT - across, down);
            double share = CLAMP((RADIUS - distance) / 3, 0, 1);
            test_picture_set(picture, x, row, test_colour_mix(under, spot, share));
        }
    }
}

int main(int argc, char **argv)
{
    TestSignal spec = {.pattern = TEST_CARD, .frames = FRAMES, .paint = paint};
    g_autoptr(GError) error = NULL;

    if (argc != 2) {
        g_printerr("Usage: %s FILE.u8\n", argv[0]);
        return 2;
    }
    g_autoptr(CvbsPicture) card = test_signal_picture(&spec);
    spec.data = card;
    g_autoptr(GBytes) samples = test_signal_generate(&spec);
    if (!g_file_set_contents(argv[1], g_bytes_get_data(samples, NULL),
                             (gssize)g_bytes_get_size(samples), &error)) {
        g_printerr("%s\n", error->message);
        return 1;
    }
    return 0;
}
