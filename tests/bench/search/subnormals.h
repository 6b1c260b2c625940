/* Counts the arithmetic that Intel's processors are slow at, on any x86-64 processor under Linux:
 * multiplications, divisions and square roots with a subnormal operand, or that underflow.
 * Elsewhere it counts none. */
#ifndef BENCH_SEARCH_SUBNORMALS_H
#define BENCH_SEARCH_SUBNORMALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct subnormals {
    size_t slow;     /* instructions, however many lanes each has */
    bool cut_short;  /* there may be more */
    uintptr_t where; /* the commonest of them, as an address for addr2line */
};

/* Sums and comparisons trap too, and a trap takes microseconds; hence the limit. */
struct subnormals count_subnormals(void (*run)(void *), void *argument, size_t most_traps);

#endif
