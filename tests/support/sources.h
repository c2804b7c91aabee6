/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sources that everything which looks for sync must take: the decoder, the probe and the I/Q
 * search. A spec here describes the source alone; a test adds picture, rate, format and length.
 */
#pragma once

#include "support/generator.h"

typedef struct {
    const char *group, *name;
    TestSignal spec;
} TestSource;

/* Adds a test `prefix`/group/name for each source: broadcasts, the limits of core/sync_limits.h,
 * tape search, and every machine. `test` gets its TestSource. */
void test_add_sources(const char *prefix, GTestDataFunc test);

/* Any source within core/sync_limits.h. */
TestSignal test_random_source(unsigned seed);

/* Puts `count` dropouts into frames `first` to `last`; a third aim at line blanking, and a third
 * at field sync. Each is two lines long at most. */
void test_add_random_dropouts(TestSignal *spec, int count, int first, int last);

/* For the message of a test that fails. */
char *test_source_describe(const TestSignal *spec);
