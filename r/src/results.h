/* Makes R's vectors from the library's results. */
#ifndef WRS_R_RESULTS_H
#define WRS_R_RESULTS_H

#include "call.h"

/* An integer vector if `greatest` is within R's integers, and otherwise a double one. */
SEXP new_whole_numbers(uint64_t greatest, size_t length);

/* Stores indices from 0 as indices from 1, at `start` and after. */
void put_indices(struct call *call, SEXP result, size_t start, const size_t *indices, size_t count);
void put_counts(SEXP result, size_t start, size_t stride, const uint64_t *counts, size_t count);

/* Gives the result the names or dimensions of an argument of its length. */
void copy_shape(SEXP result, SEXP from);

#endif
