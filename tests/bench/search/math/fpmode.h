/* Stands before src/math/fpmode.h for the copy of the library that the search is built with.
 * The real one masks all traps at each entry, and subnormals.c needs two of them. */
#ifndef BENCH_SEARCH_FPMODE_H
#define BENCH_SEARCH_FPMODE_H

#include "base/bits.h"

#define WRS_IEEE_MODE (void)0

#endif
