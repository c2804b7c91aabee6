/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Samples to pictures.
 *
 *     while (size > 0) {
 *         size_t used = cvbs_decoder_send(decoder, data, size);
 *         data += used, size -= used;
 *         while ((frame = cvbs_decoder_receive(decoder)))
 *             cvbs_decoder_render(decoder, CVBS_PIXEL_UYVY, planes, strides);
 *     }
 *     cvbs_decoder_drain(decoder);
 *     while ((frame = cvbs_decoder_receive(decoder)))
 *         ...
 *
 * Threading: one thread at a time may call a decoder; different decoders share nothing.
 * Ownership: the decoder keeps no pointer that it is given. Structs that it returns are its own,
 * and later releases may add fields at their end.
 * Errors: a bad signal is no error. Before the first lock there are no frames; after it, frames
 * keep coming and are marked as damaged.
 */
#pragma once

#include <cvbs/types.h>

G_BEGIN_DECLS

#define CVBS_MIN_RATE 2e6
#define CVBS_MAX_RATE 1e9
#define CVBS_MAX_CHANNELS 8

typedef struct CvbsDecoder CvbsDecoder;

/* What the channels carry, counting from CVBS_SETTING_CHANNEL. */
typedef enum {
    CVBS_INPUT_AUTO,      /* by the count of channels: 2 Y/C, 3 YPbPr, 4 RGB, 5 SCART */
    CVBS_INPUT_COMPOSITE, /* CVBS */
    CVBS_INPUT_YC,        /* Y, C */
    CVBS_INPUT_YPBPR,     /* Y, Pb, Pr; sync on a fourth channel if there is one, else on Y */
    CVBS_INPUT_RGB,       /* R, G, B; sync on a fourth channel if there is one, else on G */
    CVBS_INPUT_SCART,     /* CVBS, R, G, B, fast blanking */
} CvbsInput;

typedef enum {
    CVBS_COMB_NOTCH,
    CVBS_COMB_2D,
    CVBS_COMB_3D,
} CvbsComb;

typedef enum {
    CVBS_TIME_BASE_AUTO,
    CVBS_TIME_BASE_TV,  /* stiff, for a crystal source */
    CVBS_TIME_BASE_VTR, /* line by line */
} CvbsTimeBase;

typedef enum {
    CVBS_COLOUR_KILLER_AUTO, /* grey when there is no burst */
    CVBS_COLOUR_KILLER_ON,   /* always grey */
    CVBS_COLOUR_KILLER_OFF,  /* always demodulate */
} CvbsColourKiller;

typedef enum {
    CVBS_GEOMETRY_BT601,  /* 720 wide */
    CVBS_GEOMETRY_SQUARE, /* square pixels: 768 or 640 wide */
    CVBS_GEOMETRY_FULL,   /* whole lines and all of them, sync and blanking included */
    CVBS_GEOMETRY_VBI, /* 720x608 or 720x486, with the data lines; the latter bottom field first */
} CvbsGeometry;

/* With any but auto, the size of frames changes only with the raster and the geometry. */
typedef enum {
    CVBS_SCAN_AUTO,        /* as the signal has it */
    CVBS_SCAN_STEADY,      /* as the first frame had it; a flush does not forget that */
    CVBS_SCAN_INTERLACED,  /* always frames of two fields */
    CVBS_SCAN_PROGRESSIVE, /* a frame for each field, with low latency */
} CvbsScan;

/* Each comment gives the range or type, then the default. */
typedef enum {
    /* These take effect when samples are next sent after cvbs_decoder_new or _flush. */
    CVBS_SETTING_INPUT,    /* CvbsInput; auto */
    CVBS_SETTING_CHANNEL,  /* first channel in use, 0 to 7; 0 */
    CVBS_SETTING_INVERTED, /* boolean, sync is the highest level; 0 */
    CVBS_SETTING_THREADS,  /* 0 (one for each core) to 16; 0 */

    /* These apply to the fields that begin to be decoded next. */
    CVBS_SETTING_STANDARD,      /* CvbsStandard; auto */
    CVBS_SETTING_COMB,          /* CvbsComb; 2d */
    CVBS_SETTING_TIME_BASE,     /* CvbsTimeBase; auto */
    CVBS_SETTING_GEOMETRY,      /* CvbsGeometry; BT.601 */
    CVBS_SETTING_COLOUR_KILLER, /* CvbsColourKiller; auto */
    CVBS_SETTING_LOW_LATENCY,   /* boolean, finish each frame before taking more samples; 0 */

    /* These apply to the next cvbs_decoder_render. */
    CVBS_SETTING_BRIGHTNESS,       /* -1 to 1, as a share of black to white; 0 */
    CVBS_SETTING_CONTRAST,         /* -2 to 2, luma gain; 1 */
    CVBS_SETTING_SATURATION,       /* -2 to 2; 1 */
    CVBS_SETTING_HUE,              /* -180 to 180 degrees; 0 */
    CVBS_SETTING_SHARPNESS,        /* -1 (soft) to 1; 0 */
    CVBS_SETTING_CORING,           /* 0 to 10 IRE of detail that sharpness leaves alone; 0 */
    CVBS_SETTING_CHROMA_BANDWIDTH, /* 0 (all there is) to 3e6 Hz; 0 */
    CVBS_SETTING_LUMA_DELAY,       /* -8 to 8 pixels; 0 */
    CVBS_SETTING_SETUP,            /* black level, 0 to 20 IRE, or below 0 for the standard's; -1 */
    CVBS_SETTING_AUTO_GAIN,        /* boolean, scale by the height of sync; 1 */
    CVBS_SETTING_GAIN,             /* -12 to 48 dB without auto gain, where at 0 sync tip to white
                                    * is full scale; 0 */
    CVBS_SETTING_WHITE_PEAK,       /* boolean, lower auto gain when white would clip; 1 */
    CVBS_SETTING_AUTO_CHROMA_GAIN, /* boolean, scale chroma by the size of the burst; 1 */
    CVBS_SETTING_CHROMA_GAIN,      /* -24 to 24 dB over luma's, without auto chroma gain; 0 */

    /* These, too, apply to the fields that begin to be decoded next. */
    CVBS_SETTING_SCAN, /* CvbsScan; auto */

    /* This takes effect as the first ones do. RF is read from CVBS_SETTING_CHANNEL alone. */
    CVBS_SETTING_MEDIUM, /* CvbsMedium, but not auto; baseband */

    /* These apply to the fields that begin to be decoded next. */
    CVBS_SETTING_NOISE_REDUCTION, /* 0 to 2, where 1 suits the noise that is measured; 0 */
    CVBS_SETTING_CONCEAL, /* 1 to find and hide dropouts, 0 to leave them, or -1 to hide only those
                             that are marked; -1 */
    CVBS_SETTING_DEGHOST, /* boolean, cancel echoes; 0 */
} CvbsSetting;

/* Layouts are those of GStreamer's formats of the same names. */
typedef enum {
    CVBS_PIXEL_I422_10LE,
    CVBS_PIXEL_UYVY,
    CVBS_PIXEL_YUY2,
    CVBS_PIXEL_Y42B,
    CVBS_PIXEL_I420,
    CVBS_PIXEL_Y41B,
    CVBS_PIXEL_GRAY8,
    CVBS_PIXEL_RGB,
    CVBS_PIXEL_BGRX,
} CvbsPixelFormat;

/* Flags, as the SAA7118 reports them. */
typedef enum {
    CVBS_MACROVISION_PSEUDO_SYNC = 1 << 0,
    CVBS_MACROVISION_COLOUR_STRIPE = 1 << 1,
    CVBS_MACROVISION_TYPE_3 = 1 << 2, /* the stripes are four lines high, not two */
} CvbsMacrovision;

typedef struct {
    bool locked;
    CvbsStandard standard; /* auto before the first lock */
    bool interlaced;
    bool colour;
    bool tape;            /* the time base is not a crystal's */
    unsigned macrovision; /* CvbsMacrovision */
    double line_rate;     /* Hz */
    double snr;           /* dB, white over r.m.s. noise in 6 MHz */
    double range;         /* share of the ADC's range in use, 0 to 1 */
    bool clipping;
} CvbsStatus;

typedef struct {
    int width, height;
    int lines;       /* of the raster: 625 or 525 */
    bool interlaced; /* the top field comes first in time, but see CVBS_GEOMETRY_VBI */
    double position; /* where the frame starts, in samples since cvbs_decoder_new or _flush */
    double length;   /* in samples */
    bool damaged;    /* sync was lost, samples were missing or a field was made up */
    CvbsStatus status;
} CvbsFrame;

/* `rate` is in Hz and counts the samples of one channel; channels are interleaved. Returns NULL
 * and sets `error` if an argument is out of range. */
CVBS_API CvbsDecoder *cvbs_decoder_new(CvbsSampleFormat format, double rate, int channels,
                                       GError **error);
CVBS_API void cvbs_decoder_free(CvbsDecoder *decoder);

/* Returns false, sets `error` and changes nothing if the value is out of range, or asks for more
 * channels than there are. */
CVBS_API bool cvbs_decoder_set(CvbsDecoder *decoder, CvbsSetting setting, double value,
                               GError **error);

/* Takes bytes, cut anywhere, and returns how many. It takes fewer than `size` only when a frame
 * is waiting to be received. */
CVBS_API size_t cvbs_decoder_send(CvbsDecoder *decoder, const void *data, size_t size);

/* Marks the samples from `first` up to `end`, counted as a frame's position is, as a dropout to
 * conceal. Marks come in order, and before their samples are sent. RF shows its own dropouts, and
 * marks on it are ignored. */
CVBS_API void cvbs_decoder_mark_dropout(CvbsDecoder *decoder, double first, double end);

/* The next frame, or NULL when more samples are needed. It is valid until the next call of
 * cvbs_decoder_send, _mark_dropout, _receive, _drain, _flush or _free. */
CVBS_API const CvbsFrame *cvbs_decoder_receive(CvbsDecoder *decoder);

/* Writes the frame last received. `planes` and `strides` (in bytes) have an entry for each plane
 * of `format`; each row must be aligned to 4 bytes. */
CVBS_API void cvbs_decoder_render(CvbsDecoder *decoder, CvbsPixelFormat format,
                                  uint8_t *const planes[], const int strides[]);

/* Says that the signal has ended, so that cvbs_decoder_receive gives the frames still held.
 * Samples sent after those are received start a new signal, as after cvbs_decoder_flush. */
CVBS_API void cvbs_decoder_drain(CvbsDecoder *decoder);

/* Forgets all samples and frames. Settings stay. */
CVBS_API void cvbs_decoder_flush(CvbsDecoder *decoder);

/* What the decoder sees in the latest samples, frames or no frames. Valid as long as `decoder`. */
CVBS_API const CvbsStatus *cvbs_decoder_status(const CvbsDecoder *decoder);

/* With CVBS_SETTING_LOW_LATENCY: the most seconds of signal from a frame's start until it can be
 * received. It changes with the settings and the signal. */
CVBS_API double cvbs_decoder_latency(const CvbsDecoder *decoder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CvbsDecoder, cvbs_decoder_free)

G_END_DECLS
