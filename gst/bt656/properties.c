/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/properties.h"

#include "bt656/bt656.h"
#include "common/enums.h"

GType gst_bt656_packing_get_type(void)
{
    static gsize type;

    return GST_CVBS_TABLE_ENUM_TYPE(&type, "GstBt656Packing", cvbs_bt656_packings);
}

GParamSpec *gst_bt656_recode_pspec(void)
{
    return g_param_spec_boolean(
        "recode", "Recode",
        "In sliced packets 03h and FCh stand for 00h and FFh (the SAA7118's RECODE bit)", FALSE,
        GST_CVBS_PARAM_READY);
}

static GType bus_format_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {CVBS_BT656_BUS_YUV16, "UV in bits 0 to 7, and Y in 8 to 15", "yuv16"},
        {CVBS_BT656_BUS_YUV8, "Cb Y Cr Y in bits 0 to 7, at 27 MHz (SAA7118)", "yuv8"},
        {CVBS_BT656_BUS_RGB565, "RGB in bits 0 to 15 (SAA7111A)", "rgb565"},
        {CVBS_BT656_BUS_RGB888, "RGB in bits 0 to 15 of two cycles, with CREF (SAA7111A)",
         "rgb888"},
        {0},
    };
    return gst_cvbs_enum_type(&type, "GstBt656BusFormat", values);
}

void gst_bt656_install_pin_properties(GObjectClass *object_class, gsize offset)
{
    static const struct {
        const char *name, *nick, *blurb;
        int least, most;
        gsize offset;
    } numbers[] = {
        {"word-size", "Word size", "With packing=pins: bytes in each recorded word", 2, 4,
         offsetof(CvbsBt656Pins, word_size)},
        {"href-bit", "HREF bit", "With packing=pins: the bit of HREF", 0, 31,
         offsetof(CvbsBt656Pins, href)},
        {"vs-bit", "VS bit", "With packing=pins: the bit of VS (-1 = not recorded)", -1, 31,
         offsetof(CvbsBt656Pins, vs)},
        {"odd-bit", "ODD bit", "With packing=pins: the bit of ODD (-1 = not recorded)", -1, 31,
         offsetof(CvbsBt656Pins, odd)},
        {"cref-bit", "CREF bit",
         "With packing=pins: the bit of CREF, if there is a word for each cycle of LLC (-1 = a "
         "word for each pixel)",
         -1, 31, offsetof(CvbsBt656Pins, cref)},
    };
    CvbsBt656Pins usual = CVBS_BT656_DEFAULT_PINS;

    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
        gst_cvbs_install_member(object_class, offset + numbers[i].offset, sizeof(int),
                                g_param_spec_int(numbers[i].name, numbers[i].nick, numbers[i].blurb,
                                                 numbers[i].least, numbers[i].most,
                                                 G_STRUCT_MEMBER(int, &usual, numbers[i].offset),
                                                 GST_CVBS_PARAM_READY));
    gst_cvbs_install_member(
        object_class, offset + offsetof(CvbsBt656Pins, signed_chroma), sizeof usual.signed_chroma,
        g_param_spec_boolean("signed-chroma", "Signed chroma",
                             "With packing=pins: U and V are in two's complement",
                             usual.signed_chroma, GST_CVBS_PARAM_READY));
    gst_cvbs_install_member(
        object_class, offset + offsetof(CvbsBt656Pins, bus), sizeof usual.bus,
        g_param_spec_enum("bus-format", "Bus format", "With packing=pins: what the data bits carry",
                          bus_format_get_type(), usual.bus, GST_CVBS_PARAM_READY));
}
