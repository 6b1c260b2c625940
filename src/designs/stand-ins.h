/* A few hundred weights that stand in for any number of items, in sums of smooth functions. */
#ifndef WRS_DESIGNS_STAND_INS_H
#define WRS_DESIGNS_STAND_INS_H

#include "base/bits.h"

#include <wrs.h>

/* The Chebyshev nodes of a bin, and the most items that stand for themselves. */
#define WRS_BIN_NODES 16
#define WRS_BIN_ITEMS 64

/* For any f with f(0) = 0 that is smooth across the bin, the sum of f over its items is that of
 * multiplicity times f over its stand-ins. Weights are scaled. */
struct wrs_bin {
    size_t items, size; /* if the two are equal, each item stands for itself */
    double middle, per_radius;
    double weights[WRS_BIN_ITEMS], multiplicities[WRS_BIN_ITEMS];
    double values[WRS_BIN_ITEMS]; /* for the caller to fill */
    double moments[2][WRS_BIN_NODES];
};

/* Weights times 2^shift lie in bins of half a binade, from 2^-11 up; one bin holds all that are
 * lighter, and those from 2^top up are `certain`, and in none. */
struct wrs_stand_ins {
    int shift;
    size_t count, certain;
    struct wrs_bin *bins;
};

/* For valid weights. Free the bins, if this succeeds. */
wrs_status wrs_stand_ins_make(const double *weights, size_t n, int shift, int top,
                              struct wrs_stand_ins *all);

/* Gives each item its scaled weight times the value that it has by interpolation, but at most 1;
 * and 1 if it is certain. Overwrites the moments. */
void wrs_stand_ins_spread(struct wrs_stand_ins *all, const double *weights, size_t n, double *out);

#endif
