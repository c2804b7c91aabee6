/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/intake.h"

#define LARGEST_BATCH (2 << 20) /* bytes */

void cvbs_intake_init(CvbsIntake *intake, CvbsSamples *samples)
{
    *intake = (CvbsIntake){samples, g_byte_array_new(), g_byte_array_new(), .count = 0};
}

void cvbs_intake_clear(CvbsIntake *intake)
{
    g_byte_array_unref(intake->gathered);
    g_byte_array_unref(intake->batch);
}

size_t cvbs_intake_write(CvbsIntake *intake, const uint8_t *data, size_t size, bool later)
{
    CvbsSamples *samples = intake->samples;
    int64_t bytes_per_count =
        (int64_t)samples->layout.channels * cvbs_sample_size(samples->layout.format)
        << samples->halvings;

    if (later) {
        size = MIN(size, (size_t)(samples->span * bytes_per_count));
        g_byte_array_append(intake->gathered, data, size);
    } else {
        size = cvbs_samples_write(samples, data, size);
    }
    intake->bytes += (int64_t)size;
    intake->count = intake->bytes / bytes_per_count;
    return size;
}

int cvbs_intake_admit(CvbsIntake *intake, int count)
{
    count = MIN(count, intake->samples->span);
    intake->samples->count += count;
    intake->count += count;
    return count;
}

bool cvbs_intake_is_full(const CvbsIntake *intake)
{
    return intake->gathered->len >= LARGEST_BATCH;
}

void cvbs_intake_close_batch(CvbsIntake *intake)
{
    GByteArray *empty = intake->batch;

    intake->batch = intake->gathered;
    intake->gathered = empty;
}

bool cvbs_intake_convert_some(CvbsIntake *intake)
{
    GByteArray *batch = intake->batch;

    if (intake->converted == batch->len) {
        g_byte_array_set_size(batch, 0);
        intake->converted = 0;
        return false;
    }
    intake->converted += cvbs_samples_write(intake->samples, batch->data + intake->converted,
                                            batch->len - intake->converted);
    return true;
}
