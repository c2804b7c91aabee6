/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bt656/bt656enc.h"
#include "bt656/bt656parse.h"
#include "chips/saa711xctl.h"
#include "common/dropoutmeta.h"
#include "common/log.h"
#include "common/measuremeta.h"
#include "common/metas.h"
#include "common/vbimeta.h"
#include "decoder/cvbsdec.h"
#include "demod/cvbsdemod.h"
#include "encoder/cvbsenc.h"
#include "input/cvbsparse.h"
#include "report/cvbsreport.h"
#include "scope/cvbsscope.h"
#include "tbc/tbcsink.h"
#include "vbi/vbislicer.h"

#define PACKAGE "gst-cvbs"

static gboolean plugin_init(GstPlugin *plugin)
{
    gboolean ret = FALSE;

    gst_cvbs_log_init();
    gst_cvbs_register_meta(GST_CVBS_DROPOUT_META);
    gst_cvbs_register_meta(GST_CVBS_MEASUREMENTS_META);
    gst_cvbs_vbi_register_metas();
    ret |= GST_ELEMENT_REGISTER(cvbsparse, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbscaptureparse, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbsdemod, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbsiqdemux, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbsdec, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbsreport, plugin);
    ret |= GST_ELEMENT_REGISTER(cvbsenc, plugin);
    ret |= GST_ELEMENT_REGISTER(vbislicer, plugin);
#ifdef CVBS_WITH_SCOPE
    ret |= GST_ELEMENT_REGISTER(cvbsscope, plugin);
#endif
    ret |= GST_ELEMENT_REGISTER(tbcsink, plugin);
    ret |= GST_ELEMENT_REGISTER(bt656parse, plugin);
    ret |= GST_ELEMENT_REGISTER(bt656enc, plugin);
    ret |= GST_ELEMENT_REGISTER(saa711xctl, plugin);
    ret |= GST_TYPE_FIND_REGISTER(cvbs_capture, plugin);
    ret |= GST_TYPE_FIND_REGISTER(cvbs_capture_in_audio, plugin);
    ret |= GST_TYPE_FIND_REGISTER(bt656, plugin);
    return ret;
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, cvbs,
                  "Analog video: composite, VBI, BT.656 and SAA711x chips", plugin_init,
                  CVBS_VERSION, "LGPL", PACKAGE, "Unknown package origin")
