/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "capture/producer.h"

#define FAR_AHEAD (2 << 20) /* bytes that take longer to make than a seek does */

static GBytes *producer_read(CvbsSource *source, uint64_t offset, size_t size, GError **error)
{
    CvbsProducer *self = (CvbsProducer *)source;
    CvbsBacklog *made = self->made;

    if (offset < made->start || (source->seekable && offset > made->end + FAR_AHEAD)) {
        if (!self->seek(self, offset, error))
            return NULL;
        cvbs_source_release(&made->source, offset);
    }
    while (made->end < offset + size && !made->ended)
        if (!self->produce(self, error))
            return NULL;
    return made->source.read(&made->source, offset, size, error);
}

static void producer_release(CvbsSource *source, uint64_t offset)
{
    cvbs_source_release(&((CvbsProducer *)source)->made->source, offset);
}

static void producer_free(CvbsSource *source)
{
    CvbsProducer *self = (CvbsProducer *)source;

    if (self->clear)
        self->clear(self);
    cvbs_source_free(&self->made->source);
}

void *cvbs_producer_new(size_t size, bool seekable)
{
    CvbsProducer *self = g_malloc0(size);

    self->source =
        (CvbsSource){producer_read, producer_release, producer_free, CVBS_UNKNOWN_SIZE, seekable};
    self->made = cvbs_backlog_new();
    return self;
}
