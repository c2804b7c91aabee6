/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/bench.h"

#include "encoder/kernels.h"
#include "encoder/stream.h"
#include "support/generator.h"

#define COUNT 1728

typedef struct {
    CvbsEncoderStream *stream;
    CvbsPicture *picture;
    GArray *records;
    uint8_t *samples;
} Frame;

static void encode_frame(void *data)
{
    Frame *frame = data;
    cvbs_encoder_stream_write(frame->stream, frame->picture, false, frame->records, frame->samples);
}

static void bench_standard(CvbsStandard standard)
{
    const CvbsRaster *raster = cvbs_standards[standard].raster;
    g_autoptr(CvbsPicture) picture = test_picture_new(TEST_CARD, raster->height);
    g_autoptr(GArray) records = g_array_new(FALSE, FALSE, sizeof(CvbsVbiRecord));
    CvbsEncoderStream *stream = cvbs_encoder_stream_new(standard, cvbs_encoder_scan(raster, true),
                                                        CVBS_SAMPLE_U8, 315000000, 11);
    g_autofree uint8_t *samples = g_malloc(cvbs_encoder_stream_count(stream));
    BenchCost cost = bench_measure(encode_frame, &(Frame){stream, picture, records, samples});

    g_print("encode %s to u8 at 28.6 MS/s: %.0f frames per CPU second\n",
            cvbs_standard_name(standard), 1 / cost.seconds);
    cvbs_encoder_stream_free(stream);
}

static float in[16 << CVBS_ENCODER_PHASE_BITS], out[COUNT];
static const CvbsEncoderKernels *kernels;

static void filter(void *data)
{
    kernels->filter(out, in, COUNT, in, 20, 39);
}

static void modulate(void *data)
{
    kernels->modulate(out, in, in, COUNT, 0, 1);
}

static void resample(void *data)
{
    kernels->resample(out, in, COUNT, 0, 0xf15f15f1, in, 16);
}

int main(void)
{
    bench_standard(CVBS_STANDARD_PAL);
    bench_standard(CVBS_STANDARD_NTSC);
    bench_standard(CVBS_STANDARD_SECAM);
    for (CvbsCpuLevel level = CVBS_CPU_SCALAR; level <= cvbs_cpu_level(); level++) {
        kernels = cvbs_encoder_kernels(level);
        g_print("%s, cycles per sample: filter %.1f, modulate %.1f, resample %.1f\n",
                cvbs_cpu_level_name(level), bench_measure(filter, NULL).cycles / COUNT,
                bench_measure(modulate, NULL).cycles / COUNT,
                bench_measure(resample, NULL).cycles / COUNT);
    }
    return 0;
}
