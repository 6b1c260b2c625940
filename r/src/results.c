#include "results.h"

#include "base/job.h"

#include <limits.h>

SEXP new_whole_numbers(uint64_t greatest, size_t length)
{
    if (length > (size_t)R_XLEN_T_MAX)
        Rf_error("The result would be too long for a vector.");
    return Rf_allocVector(greatest <= INT_MAX ? INTSXP : REALSXP, (R_xlen_t)length);
}

void put_indices(struct call *call, SEXP result, size_t start, const size_t *indices, size_t count)
{
    for (size_t i = 0; i < count;) {
        size_t step = wrs_min(WRS_CHUNK, count - i), end = i + step;
        if (TYPEOF(result) == INTSXP)
            for (int *to = INTEGER(result) + start; i < end; i++)
                to[i] = (int)indices[i] + 1;
        else
            for (double *to = REAL(result) + start; i < end; i++)
                to[i] = (double)indices[i] + 1;
        pace(call, step);
    }
}

void put_counts(SEXP result, size_t start, size_t stride, const uint64_t *counts, size_t count)
{
    int *integers = TYPEOF(result) == INTSXP ? INTEGER(result) : NULL;
    double *doubles = integers ? NULL : REAL(result);
    for (size_t i = 0; i < count; i++)
        if (integers)
            integers[start + i * stride] = (int)counts[i];
        else
            doubles[start + i * stride] = (double)counts[i];
}

void copy_shape(SEXP result, SEXP from)
{
    if (Rf_isArray(from)) {
        Rf_setAttrib(result, R_DimSymbol, Rf_getAttrib(from, R_DimSymbol));
        Rf_setAttrib(result, R_DimNamesSymbol, Rf_getAttrib(from, R_DimNamesSymbol));
    } else {
        Rf_setAttrib(result, R_NamesSymbol, Rf_getAttrib(from, R_NamesSymbol));
    }
}
