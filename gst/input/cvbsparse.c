/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-cvbsparse
 * @title: cvbsparse
 *
 * Reads a capture of analog video, from bytes or from `audio/x-raw`, and gives timestamped
 * samples. It finds the sample format, polarity and rate from the signal, and knows FLAC, WAV,
 * SigMF, oscilloscope CSV, ld-decode TBC and `.composite` files. What it found is posted in an
 * element message, `cvbs-format`.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! cvbsdec ! videoconvert ! autovideosink
 * ]|
 *
 * Since: 1.0
 */
#include "input/cvbsparse.h"

#include "common/enums.h"
#include "common/members.h"
#include "common/preset.h"

#define DEFAULT_CONCEAL TRUE

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_CAPS));

G_DEFINE_TYPE_WITH_CODE(GstCvbsParse, gst_cvbs_parse, GST_TYPE_CVBS_CAPTURE_READER,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_PRESET, gst_cvbs_preset_init))
GST_ELEMENT_REGISTER_DEFINE(cvbsparse, "cvbsparse", GST_RANK_NONE, GST_TYPE_CVBS_PARSE);

static GType format_get_type(void)
{
    static gsize type;

    return GST_CVBS_TABLE_ENUM_TYPE(&type, "GstCvbsParseFormat", cvbs_packings);
}

static GType medium_get_type(void)
{
    static gsize type;

    return GST_CVBS_TABLE_ENUM_TYPE(&type, "GstCvbsMedium", cvbs_media);
}

static GType polarity_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {CVBS_POLARITY_AUTO, "Found from the signal", "auto"},
        {CVBS_POLARITY_NORMAL, "Sync is the lowest level", "normal"},
        {CVBS_POLARITY_INVERTED, "Sync is the highest level", "inverted"},
        {0},
    };

    return gst_cvbs_enum_type(&type, "GstCvbsPolarity", values);
}

static void install_properties(GObjectClass *object_class)
{
    const GParamFlags flags = GST_CVBS_PARAM_READY;

    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsParse, options.capture.hints.packing,
                            g_param_spec_enum("format", "Format",
                                              "How a headerless capture stores its samples",
                                              format_get_type(), CVBS_PACKING_AUTO, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.hints.rate,
        g_param_spec_double("rate", "Rate",
                            "Samples a second in one channel, whatever a header says (0 = find it)",
                            0, CVBS_MAX_RATE, 0, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.hints.medium,
        g_param_spec_enum("medium", "Medium",
                          "Whether the samples are video, or RF from a tape head or a disc pickup",
                          medium_get_type(), CVBS_MEDIUM_AUTO, flags));
    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsParse, options.capture.hints.polarity,
                            g_param_spec_enum("polarity", "Polarity", "Which way sync points",
                                              polarity_get_type(), CVBS_POLARITY_AUTO, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.hints.channels,
        g_param_spec_uint("channels", "Channels",
                          "Interleaved channels in the file, all of which are passed on (0 = as "
                          "the file says, keeping only the one with sync, or a Y/C pair)",
                          0, CVBS_MAX_CHANNELS, 0, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.conceal,
        g_param_spec_boolean(
            "conceal", "Conceal",
            "Mark the dropouts that a TBC's metadata lists, for cvbsdec to conceal",
            DEFAULT_CONCEAL, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.wait,
        g_param_spec_boolean(
            "wait", "Wait", "Wait for a signal in a pipe or device for ever, as with a live source",
            FALSE, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.start_time,
        g_param_spec_uint64("start-time", "Start time",
                            "Begin with the first frame that starts at or after this time, in "
                            "nanoseconds",
                            0, G_MAXINT64, 0, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.stop_time,
        g_param_spec_uint64("stop-time", "Stop time",
                            "End with the last frame that starts before this time, in nanoseconds "
                            "(-1 = at the end)",
                            0, G_MAXUINT64, GST_CLOCK_TIME_NONE, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsParse, options.capture.threads,
        g_param_spec_uint("threads", "Threads",
                          "How many threads decode FLAC (0 = one for each core)", 0, 16, 0, flags));
}

static void gst_cvbs_parse_class_init(GstCvbsParseClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);

    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    install_properties(object_class);
    gst_cvbs_preset_install(object_class, GST_CVBS_PARAM_READY);

    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_element_class_set_static_metadata(
        element_class, "Analog video capture parser", "Codec/Parser/Video",
        "Finds the format, rate and polarity of a capture, and timestamps its samples",
        "The gst-cvbs project");
}

static void gst_cvbs_parse_init(GstCvbsParse *self)
{
    self->options.capture.conceal = DEFAULT_CONCEAL;
}
