/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-cvbsreport
 * @title: cvbsreport
 *
 * Passes video through, and writes what cvbsdec measured in each frame: as CSV, as JSON, or as an
 * HTML page that says what is wrong with the capture and how to cure it.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.u8 ! cvbsparse ! cvbsdec ! \
 *     cvbsreport location=report.html ! fakesink
 * ]|
 *
 * Since: 1.1
 */
#include "report/cvbsreport.h"

#include "common/error.h"
#include "common/measuremeta.h"
#include "common/members.h"
#include "common/upstream.h"
#include "measure/report.h"

GST_DEBUG_CATEGORY_STATIC(gst_cvbs_report_debug);
#define GST_CAT_DEFAULT gst_cvbs_report_debug

struct _GstCvbsReport {
    GstBaseTransform parent;
    char *location;
    double full_scale;
    CvbsReport *report; /* NULL after an error */
    gboolean has_source;
};

#define CAPS GST_STATIC_CAPS("video/x-raw(ANY)")
static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

G_DEFINE_TYPE(GstCvbsReport, gst_cvbs_report, GST_TYPE_BASE_TRANSFORM)
GST_ELEMENT_REGISTER_DEFINE(cvbsreport, "cvbsreport", GST_RANK_NONE, GST_TYPE_CVBS_REPORT);

static gboolean start(GstBaseTransform *base)
{
    GstCvbsReport *self = GST_CVBS_REPORT(base);
    g_autoptr(GError) error = NULL;

    GST_OBJECT_LOCK(self);
    g_autofree char *location = g_strdup(self->location);
    double full_scale = self->full_scale;
    GST_OBJECT_UNLOCK(self);

    self->has_source = FALSE;
    self->report = location ? cvbs_report_new(location, full_scale, &error) : NULL;
    if (!self->report)
        GST_ELEMENT_ERROR(self, RESOURCE, OPEN_WRITE,
                          ("%s", error ? error->message
                                       : "The report has no file. Set `location` to a name that "
                                         "ends in .csv, .json or .html."),
                          (NULL));
    return self->report != NULL;
}

/* Comes before the first save, which would destroy a capture that has the report's name. */
static gboolean find_source(GstCvbsReport *self, CvbsReport *report, GError **error)
{
    if (self->has_source)
        return TRUE;
    g_autofree char *path = gst_cvbs_upstream_path(GST_BASE_TRANSFORM_SINK_PAD(self));
    GST_INFO_OBJECT(self, "reporting on %s", path ? path : "a stream");
    self->has_source = TRUE;
    return !path || cvbs_report_set_source(report, path, error);
}

static gboolean save(GstCvbsReport *self, CvbsReport *report, GError **error)
{
    return find_source(self, report, error) && cvbs_report_save(report, error);
}

static gboolean stop(GstBaseTransform *base)
{
    GstCvbsReport *self = GST_CVBS_REPORT(base);
    g_autoptr(CvbsReport) report = g_steal_pointer(&self->report);
    g_autoptr(GError) error = NULL;

    if (report && !save(self, report, &error))
        GST_ELEMENT_ERROR(self, RESOURCE, WRITE, ("%s", error->message), (NULL));
    return TRUE;
}

static GstFlowReturn give_up(GstCvbsReport *self, const GError *error)
{
    g_clear_pointer(&self->report, cvbs_report_free);
    return gst_cvbs_post_error(self, error);
}

static double seconds(GstClockTime time)
{
    return GST_CLOCK_TIME_IS_VALID(time) ? (double)time / GST_SECOND : 0;
}

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer)
{
    GstCvbsReport *self = GST_CVBS_REPORT(base);
    GstClockTime time = GST_BUFFER_PTS(buffer);
    g_autoptr(GError) error = NULL;

    if (!self->report)
        return GST_FLOW_ERROR;
    if (base->segment.format == GST_FORMAT_TIME)
        time = gst_segment_to_stream_time(&base->segment, GST_FORMAT_TIME, time);

    CvbsRecord record = {.time = seconds(time), .duration = seconds(GST_BUFFER_DURATION(buffer))};
    if (!gst_cvbs_read_measurements(buffer, &record))
        return gst_cvbs_fail(
            self, CVBS_ERROR_INVALID,
            "The video carries no measurements. Put cvbsreport right after cvbsdec.");
    if (!find_source(self, self->report, &error) || !cvbs_report_add(self->report, &record, &error))
        return give_up(self, error);
    return GST_FLOW_OK;
}

/* The file is whole before the application hears of the end. */
static gboolean sink_event(GstBaseTransform *base, GstEvent *event)
{
    GstCvbsReport *self = GST_CVBS_REPORT(base);
    g_autoptr(GError) error = NULL;

    if (GST_EVENT_TYPE(event) == GST_EVENT_EOS && self->report && !save(self, self->report, &error))
        give_up(self, error);
    return GST_BASE_TRANSFORM_CLASS(gst_cvbs_report_parent_class)->sink_event(base, event);
}

/* A decoder that heard of late video would skip frames, and their faults with them. */
static gboolean src_event(GstBaseTransform *base, GstEvent *event)
{
    if (GST_EVENT_TYPE(event) != GST_EVENT_QOS)
        return GST_BASE_TRANSFORM_CLASS(gst_cvbs_report_parent_class)->src_event(base, event);
    gst_event_unref(event);
    return TRUE;
}

static void finalize(GObject *object)
{
    g_free(GST_CVBS_REPORT(object)->location);
    G_OBJECT_CLASS(gst_cvbs_report_parent_class)->finalize(object);
}

static void gst_cvbs_report_class_init(GstCvbsReportClass *klass)
{
    const GParamFlags flags = GST_CVBS_PARAM_READY;
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
    GstBaseTransformClass *base_class = GST_BASE_TRANSFORM_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(gst_cvbs_report_debug, "cvbsreport", 0, "Capture report");
    object_class->set_property = gst_cvbs_set_member;
    object_class->get_property = gst_cvbs_get_member;
    object_class->finalize = finalize;
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsReport, location,
        g_param_spec_string("location", "Location",
                            "The file to write; its name ends in .csv, .json or .html", NULL,
                            flags));
    GST_CVBS_INSTALL_MEMBER(
        object_class, GstCvbsReport, full_scale,
        g_param_spec_double("full-scale", "Full scale",
                            "Volts across the ADC's range, to judge the termination; 0 if unknown",
                            0, 100, 0, flags));

    gst_element_class_add_static_pad_template(element_class, &sink_template);
    gst_element_class_add_static_pad_template(element_class, &src_template);
    gst_element_class_set_static_metadata(element_class, "Capture report", "Filter/Analyzer/Video",
                                          "Writes what cvbsdec measured, and what is wrong",
                                          "The gst-cvbs project");
    base_class->start = start;
    base_class->stop = stop;
    base_class->transform_ip = transform_ip;
    base_class->sink_event = sink_event;
    base_class->src_event = src_event;
}

static void gst_cvbs_report_init(GstCvbsReport *self)
{
    gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
