/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-cvbsenc
 * @title: cvbsenc
 *
 * Encodes pictures as sampled composite video. Captions, time code, AFD and sliced VBI data in the
 * pictures' metas go into the blanking lines.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=50 ! cvbsenc standard=pal ! filesink location=bars.u8
 * ]|
 *
 * Since: 1.0
 */
#include "encoder/cvbsenc.h"

#include "common/caps.h"
#include "common/enums.h"
#include "common/error.h"
#include "common/members.h"
#include "common/vbigather.h"
#include "encoder/stream.h"
#include "encoder/unpack.h"

GST_DEBUG_CATEGORY_STATIC(gst_cvbs_enc_debug);
#define GST_CAT_DEFAULT gst_cvbs_enc_debug

#define FORMAT_AUTO (-1)
#define USUAL_RATE_N 315000000 /* eight times NTSC's subcarrier, as cxadc cards sample */
#define USUAL_RATE_D 11

#define PICTURE_CAPS(height, rates)                                                                \
    "video/x-raw, format = (string) { I422_10LE, UYVY, YUY2, Y42B, I420 }, width = (int) 720, "    \
    "height = (int) " #height ", framerate = (fraction) " rates ", "                               \
    "colorimetry = (string) { bt601, 2:4:16:3 }; "
#define CAPS_625 PICTURE_CAPS(576, "25/1") PICTURE_CAPS(288, "[ 49/1, 51/1 ]")
#define CAPS_525 PICTURE_CAPS(480, "30000/1001") PICTURE_CAPS(240, "[ 59/1, 61/1 ]")

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(CAPS_625 CAPS_525));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_CVBS_CAPS));

typedef struct {
    CvbsStandard standard;
    double rate;
    int format; /* a CvbsSampleFormat, or FORMAT_AUTO */
} Settings;

struct _GstCvbsEnc {
    GstBaseTransform parent;

    /* Under the object lock. */
    Settings settings;
    char *teletext_location;

    GstVideoInfo video;
    GstCvbsInfo signal;
    CvbsEncoderScan scan;
    CvbsPicture *picture;
    CvbsEncoderStream *stream;
    CvbsT42 *teletext;
    GstClockTime origin; /* the time from which samples are counted, or none */
    guint64 samples;
};

G_DEFINE_TYPE(GstCvbsEnc, gst_cvbs_enc, GST_TYPE_BASE_TRANSFORM)
GST_ELEMENT_REGISTER_DEFINE(cvbsenc, "cvbsenc", GST_RANK_NONE, GST_TYPE_CVBS_ENC);

static GType format_get_type(void)
{
    static gsize type;
    static const GEnumValue values[] = {
        {FORMAT_AUTO, "What downstream asks for, or else u8", "auto"},
        {CVBS_SAMPLE_U8, "Unsigned, 8 bits", "u8"},
        {CVBS_SAMPLE_S8, "Signed, 8 bits", "s8"},
        {CVBS_SAMPLE_U16LE, "Unsigned, 16 bits, little-endian", "u16le"},
        {CVBS_SAMPLE_S16LE, "Signed, 16 bits, little-endian", "s16le"},
        {CVBS_SAMPLE_F32LE, "Floating point, 32 bits, little-endian", "f32le"},
        {0},
    };
    return gst_cvbs_enum_type(&type, "GstCvbsEncFormat", values);
}

static Settings get_settings(GstCvbsEnc *self)
{
    GST_OBJECT_LOCK(self);
    Settings settings = self->settings;
    GST_OBJECT_UNLOCK(self);
    return settings;
}

static GstCaps *picture_caps(const Settings *settings)
{
    const CvbsRaster *raster = cvbs_standards[settings->standard].raster;

    return gst_caps_from_string(!raster                ? CAPS_625 CAPS_525
                                : raster->lines == 625 ? CAPS_625
                                                       : CAPS_525);
}

/* What the properties leave to downstream is left out. */
static GstCaps *signal_caps(const Settings *settings)
{
    GstCvbsInfo info = {.format = MAX(settings->format, 0), .channels = 1};

    gst_cvbs_info_set_rate(&info, settings->rate);
    g_autoptr(GstCaps) wanted = gst_cvbs_info_to_caps(&info);
    g_autoptr(GstCaps) possible = gst_static_pad_template_get_caps(&src_template);
    if (settings->format == FORMAT_AUTO)
        gst_structure_remove_field(gst_caps_get_structure(wanted, 0), "format");
    if (settings->rate == 0)
        gst_structure_remove_field(gst_caps_get_structure(wanted, 0), "rate");
    return gst_caps_intersect(possible, wanted);
}

static GstCaps *transform_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
                               GstCaps *filter)
{
    Settings settings = get_settings(GST_CVBS_ENC(base));
    g_autoptr(GstCaps) other =
        direction == GST_PAD_SINK ? signal_caps(&settings) : picture_caps(&settings);

    return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                  : g_steal_pointer(&other);
}

static GstCaps *fixate_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
                            GstCaps *other)
{
    other = gst_caps_make_writable(gst_caps_truncate(other));
    if (direction == GST_PAD_SINK) {
        GstStructure *fields = gst_caps_get_structure(other, 0);
        CvbsStandard standard = get_settings(GST_CVBS_ENC(base)).standard;
        int height = 0;

        gst_structure_get_int(gst_caps_get_structure(caps, 0), "height", &height);
        if (standard == CVBS_STANDARD_AUTO)
            standard =
                cvbs_raster_625.height % height == 0 ? CVBS_STANDARD_PAL : CVBS_STANDARD_NTSC;
        gst_structure_set(fields, "standard", G_TYPE_STRING, cvbs_standard_name(standard), NULL);
        gst_structure_fixate_field_string(fields, "format", "u8");
        gst_structure_fixate_field_nearest_fraction(fields, "rate", USUAL_RATE_N, USUAL_RATE_D);
    }
    return gst_caps_fixate(other);
}

/* The next frame starts a new signal. */
static void reset(GstCvbsEnc *self)
{
    g_clear_pointer(&self->stream, cvbs_encoder_stream_free);
    g_clear_pointer(&self->picture, cvbs_picture_free);
    self->origin = GST_CLOCK_TIME_NONE;
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, GstCaps *out)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);
    GstCvbsInfo before = self->signal;
    int height = self->video.height;

    if (!gst_video_info_from_caps(&self->video, in) || !gst_cvbs_info_from_caps(&self->signal, out))
        return FALSE;
    const CvbsRaster *raster = cvbs_standards[self->signal.standard].raster;
    if (!raster || raster->height % self->video.height != 0)
        return FALSE;
    if (self->teletext && raster->lines != 625) {
        gst_cvbs_fail(
            self, CVBS_ERROR_INVALID,
            "A .t42 file needs 625 lines. Unset teletext-location, or choose such a standard.");
        return FALSE;
    }
    self->scan = cvbs_encoder_scan(raster, self->video.height == raster->height);

    /* A new pixel format or aspect must not make the subcarrier jump. */
    if (height != self->video.height || before.standard != self->signal.standard ||
        before.format != self->signal.format || before.channels != self->signal.channels ||
        before.inverted != self->signal.inverted ||
        gst_cvbs_info_rate(&before) != gst_cvbs_info_rate(&self->signal))
        reset(self);
    GST_DEBUG_OBJECT(self, "encoding to %" GST_PTR_FORMAT, out);
    return TRUE;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *base, gboolean discont, GstBuffer *in)
{
    if (gst_pad_has_current_caps(base->sinkpad))
        return GST_BASE_TRANSFORM_CLASS(gst_cvbs_enc_parent_class)
            ->submit_input_buffer(base, discont, in);
    gst_buffer_unref(in);
    return gst_cvbs_fail_without_video_caps(base);
}

static GstFlowReturn prepare_output_buffer(GstBaseTransform *base, GstBuffer *in, GstBuffer **out)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);
    const GstCvbsInfo *signal = &self->signal;

    if (!self->stream) {
        self->stream = cvbs_encoder_stream_new(signal->standard, self->scan, signal->format,
                                               signal->rate_n, signal->rate_d);
        self->picture = cvbs_picture_new(self->video.width, self->video.height);
    }
    gsize count = cvbs_encoder_stream_count(self->stream);
    *out = gst_buffer_new_allocate(NULL, count * gst_cvbs_info_stride(signal), NULL);

    if (!GST_CLOCK_TIME_IS_VALID(self->origin) ||
        (GST_BUFFER_IS_DISCONT(in) && GST_BUFFER_PTS_IS_VALID(in))) {
        self->origin = GST_BUFFER_PTS_IS_VALID(in) ? GST_BUFFER_PTS(in) : base->segment.start;
        self->samples = 0;
        GST_BUFFER_FLAG_SET(*out, GST_BUFFER_FLAG_DISCONT);
    }
    GST_BUFFER_PTS(*out) = self->origin + gst_cvbs_info_time(signal, self->samples);
    self->samples += count;
    GST_BUFFER_DURATION(*out) =
        self->origin + gst_cvbs_info_time(signal, self->samples) - GST_BUFFER_PTS(*out);
    return GST_FLOW_OK;
}

static GstFlowReturn transform(GstBaseTransform *base, GstBuffer *in, GstBuffer *out)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);
    g_autoptr(GArray) records =
        gst_cvbs_vbi_gather(in, cvbs_standards[self->signal.standard].raster, &self->video);
    g_autoptr(GError) error = NULL;
    GstVideoFrame frame;
    GstMapInfo map;

    if (self->teletext && !cvbs_t42_fill(self->teletext, self->scan.lines, records, &error))
        return gst_cvbs_post_error(self, error);
    if (!gst_video_frame_map(&frame, &self->video, in, GST_MAP_READ))
        return gst_cvbs_fail(self, CVBS_ERROR_INVALID, "A frame does not match its caps.");

    bool bottom_first = self->scan.interlaced && GST_VIDEO_FRAME_IS_INTERLACED(&frame) &&
                        !GST_VIDEO_FRAME_IS_TFF(&frame);
    gst_cvbs_unpack_frame(&frame, self->picture);
    gst_video_frame_unmap(&frame);

    gst_buffer_map(out, &map, GST_MAP_WRITE);
    cvbs_encoder_stream_write(self->stream, self->picture, bottom_first, records, map.data);
    gst_buffer_unmap(out, &map);
    return GST_FLOW_OK;
}

static gboolean propose_allocation(GstBaseTransform *base, GstQuery *decided, GstQuery *query)
{
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    return TRUE;
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);

    if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
        reset(self);
    else if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT)
        self->origin = GST_CLOCK_TIME_NONE;
    return GST_BASE_TRANSFORM_CLASS(gst_cvbs_enc_parent_class)->sink_event(base, event);
}

static gboolean start(GstBaseTransform *base)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);
    double rate = get_settings(self).rate;
    g_autofree char *location = NULL;
    g_autoptr(GError) error = NULL;

    if (rate != 0 && rate < CVBS_MIN_RATE) {
        GST_ELEMENT_ERROR(
            self, LIBRARY, SETTINGS,
            ("A rate of %g Hz is too low: set rate to %.0f or more.", rate, CVBS_MIN_RATE), (NULL));
        return FALSE;
    }
    g_object_get(self, "teletext-location", &location, NULL);
    if (location && !(self->teletext = cvbs_t42_open(location, &error))) {
        GST_ELEMENT_ERROR(self, RESOURCE, OPEN_READ, ("%s", error->message), (NULL));
        return FALSE;
    }
    return TRUE;
}

static gboolean stop(GstBaseTransform *base)
{
    GstCvbsEnc *self = GST_CVBS_ENC(base);

    reset(self);
    g_clear_pointer(&self->teletext, cvbs_t42_close);
    return TRUE;
}

static void finalize(GObject *object)
{
    g_free(GST_CVBS_ENC(object)->teletext_location);
    G_OBJECT_CLASS(gst_cvbs_enc_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *object_class)
{
    const GParamFlags flags = GST_CVBS_PARAM_READY;

    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsEnc, settings.standard,
        g_param_spec_enum("standard", "Standard",
                          "Standard to encode; auto is PAL or NTSC, by the picture's height",
                          gst_cvbs_standard_get_type(), CVBS_STANDARD_AUTO, flags));
    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsEnc, settings.rate,
                            g_param_spec_double("rate", "Rate",
                                                "Samples a second, from 2 million (0 = what "
                                                "downstream asks for, or else 28.636 million)",
                                                0, CVBS_MAX_RATE, 0, flags));
    GST_CVBS_INSTALL_MEMBER(object_class, GstCvbsEnc, settings.format,
                            g_param_spec_enum("format", "Format", "Format of the samples",
                                              format_get_type(), FORMAT_AUTO, flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsEnc, teletext_location,
        g_param_spec_string("teletext-location", "Teletext file",
                            "A .t42 file to send, over and over, on the free lines of 7-22 and "
                            "320-335",
                            NULL, flags));
}

static void gst_cvbs_enc_class_init(GstCvbsEncClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
    GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_cvbs_enc_debug, "cvbsenc", 0, "Composite video encoder");
    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    object_class->finalize = finalize;
    install_properties(object_class);

    gst_element_class_set_static_metadata(
        element_class, "Composite video encoder", "Codec/Encoder/Video",
        "Encodes pictures as sampled PAL, NTSC or SECAM", "The gst-cvbs project");
    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);

    transform_class->transform_caps = transform_caps;
    transform_class->fixate_caps = fixate_caps;
    transform_class->set_caps = set_caps;
    transform_class->propose_allocation = propose_allocation;
    transform_class->submit_input_buffer = submit_input_buffer;
    transform_class->prepare_output_buffer = prepare_output_buffer;
    transform_class->transform = transform;
    transform_class->sink_event = sink_event;
    transform_class->start = start;
    transform_class->stop = stop;
}

static void gst_cvbs_enc_init(GstCvbsEnc *self)
{
    self->settings.format = FORMAT_AUTO;
    self->origin = GST_CLOCK_TIME_NONE;
}
