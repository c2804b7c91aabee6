/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "figures/shot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/standard.h"
#include "dsp/lanczos.h"
#include "support/pipeline.h"

/* Of Debian's plasma-workspace-wallpapers. No weights may ever be fitted on these. */
#define PHOTOGRAPH "/usr/share/wallpapers/%s/contents/images/2560x1600.jpg"

/* A photograph is reduced until it holds no more than a camera would send. One of its luma samples
 * spans 1.25 pixels, so luma ends at 5.4 MHz; chroma ends at a quarter of that. */
#define WIDTH 832
#define HEIGHT 520
#define CHROMA_WIDTH (WIDTH / 4)
#define LUMA_STEP 0.8
#define MAX_FIELD (CVBS_PICTURE_WIDTH * 288)
#define LOBES 3 /* of the Lanczos filter that reads between samples */

typedef struct {
    int width;
    uint8_t samples[WIDTH * HEIGHT];
} Plane;

typedef struct {
    Plane y, cb, cr;
} Photograph;

/* The photograph's point at the middle of the screen, and its samples for each pixel. */
typedef struct {
    double x, y, step;
} View;

typedef struct {
    int at[2 * LOBES];
    double weights[2 * LOBES];
} Taps;

static void load_plane(Plane *plane, const char *path, int index, int width)
{
    g_autoptr(TestRun) run = test_run(
        "filesrc location=%s ! jpegdec ! videoconvert ! video/x-raw,format=Y444,colorimetry=bt601 "
        "! videoscale method=lanczos add-borders=false ! video/x-raw,width=%d,height=%d "
        "! fakesink name=sink",
        path, width, HEIGHT);
    size_t size = (size_t)width * HEIGHT;

    g_assert_no_error(run->error);
    plane->width = width;
    g_assert_cmpuint(
        gst_buffer_extract(test_run_buffer(run, 0), index * size, plane->samples, size), ==, size);
}

static void load(Photograph *photograph, const char *name)
{
    g_autofree char *path = g_strdup_printf(PHOTOGRAPH, name);

    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_printerr("%s is missing. `./dev needs figures` installs it.\n", path);
        exit(77);
    }
    load_plane(&photograph->y, path, 0, WIDTH);
    load_plane(&photograph->cb, path, 1, CHROMA_WIDTH);
    load_plane(&photograph->cr, path, 2, CHROMA_WIDTH);
}

static Taps taps_at(double place, int size)
{
    Taps taps;
    double sum = 0;

    for (int i = 0; i < 2 * LOBES; i++) {
        int at = (int)floor(place) - LOBES + 1 + i;
        taps.at[i] = CLAMP(at, 0, size - 1);
        sum += taps.weights[i] = cvbs_lanczos(at - place, 1, LOBES);
    }
    for (int i = 0; i < 2 * LOBES; i++)
        taps.weights[i] /= sum;
    return taps;
}

/* `rows` are of the plane's one field, each CVBS_PICTURE_WIDTH long, in 8-bit codes. */
static void view_plane(const Plane *plane, View view, int height, int field, double *rows)
{
    Taps across[CVBS_PICTURE_WIDTH];

    for (int x = 0; x < CVBS_PICTURE_WIDTH; x++) {
        double place = view.x + (x - CVBS_PICTURE_WIDTH / 2.0) * view.step;
        across[x] = taps_at(place * plane->width / WIDTH - 0.5, plane->width);
    }
    for (int row = field; row < height; row += 2) {
        Taps down = taps_at(view.y + ((double)row / height - 0.5) * 540 * view.step, HEIGHT);
        double line[WIDTH] = {0};

        for (int i = 0; i < 2 * LOBES; i++)
            for (int x = 0; x < plane->width; x++)
                line[x] += down.weights[i] * plane->samples[down.at[i] * plane->width + x];
        for (int x = 0; x < CVBS_PICTURE_WIDTH; x++, rows++) {
            *rows = 0;
            for (int i = 0; i < 2 * LOBES; i++)
                *rows += across[x].weights[i] * line[across[x].at[i]];
        }
    }
}

static void view_field(const Photograph *photograph, View view, int height, int field,
                       TestColour *colours)
{
    static double y[MAX_FIELD], cb[MAX_FIELD], cr[MAX_FIELD];

    view_plane(&photograph->y, view, height, field, y);
    view_plane(&photograph->cb, view, height, field, cb);
    view_plane(&photograph->cr, view, height, field, cr);
    for (int i = 0; i < CVBS_PICTURE_WIDTH * height / 2; i++)
        colours[i] = (TestColour){(y[i] - 16) / 219, (cb[i] - 128) / 224, (cr[i] - 128) / 224};
}

/* `time` is in fields. No speed is a whole count of pixels or rows. */
static void paint_field(CvbsPicture *picture, int field, double time)
{
    static Photograph scene, object;
    static TestColour behind[MAX_FIELD], front[MAX_FIELD];
    int height = picture->height;
    double oval = 560 - 4.3 * time; /* the pixel of its middle */

    if (scene.y.width == 0) {
        load(&scene, "EveningGlow");
        load(&object, "ColorfulCups");
    }
    view_field(&scene, (View){330 + 1.9 * time, 270 + 0.45 * time, LUMA_STEP * (1 - 0.0015 * time)},
               height, field, behind);
    view_field(&object, (View){400 + (360 - oval) * LUMA_STEP, 260, LUMA_STEP}, height, field,
               front);

    for (int row = field; row < height; row += 2) {
        for (int x = 0, at = row / 2 * picture->width; x < picture->width; x++, at++) {
            double reach = hypot((x - oval) / 110, ((double)row / height - 0.45) / 0.25);
            double share = (1 + sin(G_PI * CLAMP((1 - reach) * 12, -0.5, 0.5))) / 2;
            test_picture_set(picture, x, row, test_colour_mix(behind[at], front[at], share));
        }
    }
}

const CvbsPicture *shot_picture(Shot shot, int height, int frame)
{
    static CvbsPicture *pictures[2][SHOT_FRAMES + 1];
    bool still = shot == SHOT_STILL;
    int index = still ? SHOT_FRAMES : MIN(frame, SHOT_FRAMES - 1);
    CvbsPicture **picture = &pictures[height == cvbs_raster_625.height][index];

    if (!*picture) {
        *picture = cvbs_picture_new(CVBS_PICTURE_WIDTH, height);
        for (int field = 0; field < 2; field++)
            paint_field(*picture, field, still ? SHOT_FRAMES : 2 * index + field);
    }
    return *picture;
}

static void paint(CvbsPicture *picture, int frame, Shot shot)
{
    const CvbsPicture *source = shot_picture(shot, picture->height, frame);
    size_t size = sizeof *picture->y * picture->width * picture->height;

    memcpy(picture->y, source->y, size);
    memcpy(picture->cb, source->cb, size / 2);
    memcpy(picture->cr, source->cr, size / 2);
}

/* The recorder keeps the hooks' data for itself. */
static void paint_moving(CvbsPicture *picture, int frame, void *unused)
{
    paint(picture, frame, SHOT_MOVING);
}

static void paint_still(CvbsPicture *picture, int frame, void *unused)
{
    paint(picture, frame, SHOT_STILL);
}

void shot_film(TestSignal *spec, Shot shot)
{
    spec->paint = shot == SHOT_STILL ? paint_still : paint_moving;
    spec->chroma_bandwidth = INFINITY;
}
