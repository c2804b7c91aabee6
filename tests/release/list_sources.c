/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Prints docs/sources.md. */
#include <stdio.h>

#include "core/sync_limits.h"
#include "support/machines.h"

static void print_limits(void)
{
    printf("# Sources\n\n"
           "<!-- Generated from tests/support/machines.c by ./dev reference. -->\n\n"
           "The decoder, the probe and the I/Q search share one idea of sync:\n\n"
           "| | Range |\n|---|---|\n");
    printf("| Line | %g to %g µs |\n", CVBS_SHORTEST_LINE * 1e6, CVBS_LONGEST_LINE * 1e6);
    printf("| Line sync | %g to %g µs |\n", CVBS_NARROWEST_SYNC, CVBS_WIDEST_SYNC);
    printf("| Field sync | %d to %d lines: serrated, plain or inverted |\n",
           CVBS_SHORTEST_FIELD_SYNC, CVBS_LONGEST_FIELD_SYNC);
    printf("| Field | %d to %d lines, which may change from one to the next |\n",
           CVBS_SHORTEST_FIELD, CVBS_LONGEST_FIELD);
}

static void print_machine(const TestMachine *machine)
{
    static const char *const kinds[] = {"standard", "serrated", "plain", "inverted", "broad"};
    double micros = 1e6 / machine->clock;
    bool grey = cvbs_standards[machine->standard].system == CVBS_SYSTEM_MONO;

    printf("| %s | `%s` | %.3f | %d | ", machine->title, cvbs_standard_name(machine->standard),
           machine->line * micros, machine->lines);
    if (machine->sync)
        printf("%.2f", machine->sync * micros);
    printf(" | %s", grey ? "none" : "");
    if (machine->burst_end)
        printf("%.2f to %.2f", machine->burst_start * micros, machine->burst_end * micros);
    printf(" | ");
    if (machine->vsync_lines)
        printf("%g, %s", machine->vsync_lines, kinds[machine->vsync]);
    printf(" | %s | %s |\n", machine->source, machine->assumed ? machine->assumed : "");
}

int main(void)
{
    print_limits();
    printf(
        "\n## Machines\n\n"
        "The tests generate these timings, with standard levels and an exact subcarrier.\n"
        "An empty cell is assumed to be near the standard.\n"
        "The ZX80 and ZX81 send white in place of both porches, and the NES has one short line.\n\n"
        "| Machine | Standard | Line, µs | Lines | Sync, µs | Burst, µs | Field sync, lines "
        "| Source | Also assumed |\n|---|---|---|---|---|---|---|---|---|\n");
    for (int i = 0; i < test_machine_count; i++)
        print_machine(&test_machines[i]);
    return 0;
}
