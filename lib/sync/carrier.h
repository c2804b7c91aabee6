/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes each line's carrier from a field's bursts. */
#pragma once

#include "sync/burst.h"

/* Writes each line's carrier, and the size of its burst over the nominal one; a burst that is
 * spoilt or missing has no weight. Returns the flags for Macrovision's colour stripes. */
unsigned cvbs_carriers_lock(const CvbsBursts *bursts, CvbsCarrier *carriers, CvbsSeries *sizes);

/* Writes carriers that take no notice of the bursts. */
void cvbs_carriers_free_run(const CvbsBursts *bursts, CvbsCarrier *carriers);
