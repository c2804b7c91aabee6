/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common/error.h"

/*
 * gst-launch-1.0 quits its main loop from the thread that posts an error (bus_sync_handler in
 * tools/gst-launch.c, 1.22 to 1.28). If that loop has yet to run, the quit is lost and the program
 * hangs, whichever element failed. An EOS event cannot end it, since a pipeline that has had an
 * error never plays. An EOS message does, and leaves the exit status an error's. Any other program
 * would take that message for a true end, so the name is tested.
 */
static void end_gst_launch(GstObject *element)
{
    if (g_strcmp0(g_get_prgname(), "gst-launch-1.0") != 0)
        return;

    g_autoptr(GstObject) top = gst_object_ref(element);
    for (GstObject *parent; (parent = gst_object_get_parent(top)); top = parent)
        gst_object_unref(top);
    gst_element_post_message(GST_ELEMENT(top), gst_message_new_eos(element));
}

GstFlowReturn gst_cvbs_post_error(gpointer element, const GError *error)
{
    const char *text = error->message, *stop = g_str_has_suffix(text, ".") ? "" : ".";

    if (g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_NOSPC))
        GST_ELEMENT_ERROR(element, RESOURCE, NO_SPACE_LEFT, ("%s%s", text, stop), (NULL));
    else if (error->domain == G_FILE_ERROR)
        GST_ELEMENT_ERROR(element, RESOURCE, WRITE, ("%s%s", text, stop), (NULL));
    else if (error->code == CVBS_ERROR_IO)
        GST_ELEMENT_ERROR(element, RESOURCE, READ, ("%s%s", text, stop), (NULL));
    else if (error->code == CVBS_ERROR_NO_SIGNAL)
        GST_ELEMENT_ERROR(element, STREAM, WRONG_TYPE, ("%s%s", text, stop), (NULL));
    else
        GST_ELEMENT_ERROR(element, STREAM, FORMAT, ("%s%s", text, stop), (NULL));
    end_gst_launch(element);
    return GST_FLOW_ERROR;
}

GstFlowReturn gst_cvbs_fail(gpointer element, CvbsError code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autoptr(GError) error = g_error_new_valist(CVBS_ERROR, (int)code, format, arguments);
    va_end(arguments);
    return gst_cvbs_post_error(element, error);
}

GstFlowReturn gst_cvbs_fail_to_map(gpointer element, const char *which)
{
    return gst_cvbs_fail(element, CVBS_ERROR_IO, "An %s buffer cannot be mapped.", which);
}

GstFlowReturn gst_cvbs_fail_without_sample_caps(gpointer element)
{
    return gst_cvbs_fail(element, CVBS_ERROR_INVALID,
                         "The samples' format and rate are unknown. Put cvbsparse before %s.",
                         GST_OBJECT_NAME(gst_element_get_factory(element)));
}

GstFlowReturn gst_cvbs_fail_without_video_caps(gpointer element)
{
    return gst_cvbs_fail(element, CVBS_ERROR_INVALID,
                         "The input has no caps. Put a decoder, or rawvideoparse, before this "
                         "element.");
}

void gst_cvbs_post_flow_error(gpointer element, GstFlowReturn flow)
{
    if (flow == GST_FLOW_NOT_LINKED || (flow < GST_FLOW_EOS && flow != GST_FLOW_ERROR)) {
        GST_ELEMENT_FLOW_ERROR(element, flow);
        end_gst_launch(element);
    }
}
