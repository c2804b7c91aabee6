/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "output/pack.h"

#include <math.h>

#include "core/codes.h"
#include "core/field.h"
#include "output_orc.h"

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

/* The matrix of ITU-R BT.601. */
#define KR 0.299
#define KB 0.114

/* The fixed point of output_orc.orc. */
#define QUARTERS 4

#define RGB_ONE (1 << CVBS_RGB_BITS)

static int nearest(double value)
{
    return (int)lrint(value);
}

CvbsRgbMatrix cvbs_rgb_matrix_of(const CvbsLevels *levels)
{
    double per_level = 255.0 * RGB_ONE / CVBS_WHITE;
    double blue = per_level * levels->chroma_gain * 2 * (1 - KB) / CVBS_U_PER_CB;
    double red = per_level * levels->chroma_gain * 2 * (1 - KR) / CVBS_V_PER_CR;

    return (CvbsRgbMatrix){
        .y_gain = (int16_t)nearest(per_level * levels->luma_gain),
        .offset = nearest((255 * levels->luma_offset + 0.5) * RGB_ONE),
        .blue_u = (int16_t)nearest(blue),
        .red_v = (int16_t)nearest(red),
        .green_u = (int16_t)nearest(-blue * KB / (1 - KR - KB)),
        .green_v = (int16_t)nearest(-red * KR / (1 - KR - KB)),
    };
}

CvbsPacker cvbs_packer_of(CvbsPixelFormat format, const CvbsLevels *levels)
{
    double per_level = QUARTERS * 32768.0 / CVBS_WHITE;
    int parts = format == CVBS_PIXEL_I422_10LE ? QUARTERS : QUARTERS / 2; /* of a 10-bit code */
    int half = format == CVBS_PIXEL_I422_10LE ? parts / 2 : 2 * parts;

    return (CvbsPacker){
        .format = format,
        .y_gain = nearest(per_level * CVBS_CODE_LUMA_RANGE * levels->luma_gain),
        .y_offset =
            nearest(parts * (CVBS_CODE_BLACK + CVBS_CODE_LUMA_RANGE * levels->luma_offset)) + half,
        .u_gain = nearest(per_level * CVBS_CODE_CHROMA_RANGE * levels->chroma_gain / CVBS_U_PER_CB),
        .v_gain = nearest(per_level * CVBS_CODE_CHROMA_RANGE * levels->chroma_gain / CVBS_V_PER_CR),
        .uv_offset = parts * CVBS_CODE_NEUTRAL + half,
    };
}

void cvbs_pack_row(const CvbsPacker *p, uint8_t *const rows[], const int16_t *y, const int16_t *u,
                   const int16_t *v, int width)
{
    int chroma_width = p->format == CVBS_PIXEL_Y41B ? (width + 3) / 4 : width / 2;
    int uv_gains = p->v_gain * 65536 + (uint16_t)p->u_gain;

    switch (p->format) {
    case CVBS_PIXEL_I422_10LE:
        cvbs_orc_pack_10((uint16_t *)rows[0], y, p->y_gain, p->y_offset, width);
        cvbs_orc_pack_10((uint16_t *)rows[1], u, p->u_gain, p->uv_offset, chroma_width);
        cvbs_orc_pack_10((uint16_t *)rows[2], v, p->v_gain, p->uv_offset, chroma_width);
        break;
    case CVBS_PIXEL_UYVY:
        cvbs_orc_pack_uyvy(rows[0], y, u, v, p->y_gain, p->y_offset, uv_gains, p->uv_offset,
                           chroma_width);
        break;
    case CVBS_PIXEL_YUY2:
        cvbs_orc_pack_yuy2(rows[0], y, u, v, p->y_gain, p->y_offset, uv_gains, p->uv_offset,
                           chroma_width);
        break;
    default:
        cvbs_orc_pack_8(rows[0], y, p->y_gain, p->y_offset, width);
        if (u) {
            cvbs_orc_pack_8(rows[1], u, p->u_gain, p->uv_offset, chroma_width);
            cvbs_orc_pack_8(rows[2], v, p->v_gain, p->uv_offset, chroma_width);
        }
        break;
    }
}
