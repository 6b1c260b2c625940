/* wrs_split: thins a vector of counts, or each row of a matrix. */
#include "arguments.h"
#include "entries.h"
#include "results.h"

#include <stdio.h>

struct arguments {
    SEXP counts, size;
};

/* A vector is one row. */
struct matrix {
    const double *values;
    size_t rows, columns;
    bool is_vector;
};

static struct matrix as_matrix(struct call *call, SEXP x)
{
    const double *values = as_numbers(call, x, "counts");
    if (Rf_length(Rf_getAttrib(x, R_DimSymbol)) > 2)
        Rf_error("`counts` must be a vector or a matrix, not an array of more dimensions.");
    if (Rf_isMatrix(x))
        return (struct matrix){values, (size_t)Rf_nrows(x), (size_t)Rf_ncols(x), false};
    return (struct matrix){values, 1, (size_t)XLENGTH(x), true};
}

static void read_row(struct matrix counts, size_t row, uint64_t *parts)
{
    for (size_t j = 0; j < counts.columns; j++) {
        double count = counts.values[row + j * counts.rows];
        if (!is_whole(count)) {
            struct text name;
            if (counts.is_vector)
                snprintf(name.chars, sizeof name.chars, "counts[%.0f]", (double)j + 1);
            else
                snprintf(name.chars, sizeof name.chars, "counts[%d, %d]", (int)row + 1, (int)j + 1);
            refuse_number(count, name.chars);
        }
        parts[j] = (uint64_t)count;
    }
}

static void refuse_row(wrs_status status, struct matrix counts, size_t row, double size)
{
    struct text name = {"counts"};
    if (!counts.is_vector)
        snprintf(name.chars, sizeof name.chars, "counts[%d, ]", (int)row + 1);
    if (status != WRS_ETOOFEW)
        Rf_error("`%s` adds up to 2^64 or more.", name.chars);
    double total = 0;
    for (size_t j = 0; j < counts.columns; j++)
        total += counts.values[row + j * counts.rows];
    Rf_error("`size` is %.0f, but `%s` adds up to only %.0f.", size, name.chars, total);
}

static SEXP split(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    const struct matrix counts = as_matrix(call, given->counts);
    const double *sizes = as_numbers(call, given->size, "size");
    size_t size_count = (size_t)XLENGTH(given->size);
    if (size_count != 1 && size_count != counts.rows)
        Rf_error("`size` must be one number%s, not %.0f.",
                 counts.is_vector ? "" : " or one for each row", (double)size_count);
    uint64_t greatest = 0;
    for (size_t i = 0; i < size_count; i++) {
        uint64_t size = as_whole(sizes[i], "size", size_count == 1 ? WRS_NONE : i);
        greatest = size > greatest ? size : greatest;
    }

    SEXP result = PROTECT(new_whole_numbers(greatest, (size_t)XLENGTH(given->counts)));
    uint64_t *parts = scratch(call, counts.columns, sizeof *parts);
    uint64_t *kept = scratch(call, counts.columns, sizeof *kept);
    wrs_rng *rng = rng_from_r(call);
    for (size_t row = 0; row < counts.rows; row++) {
        double size = sizes[size_count == 1 ? 0 : row];
        read_row(counts, row, parts);
        wrs_status status = wrs_split(rng, parts, counts.columns, (uint64_t)size, kept);
        if (status != WRS_OK)
            refuse_row(status, counts, row, size);
        put_counts(result, row, counts.rows, kept, counts.columns);
        pace(call, counts.columns + 1);
    }
    copy_shape(result, given->counts);
    UNPROTECT(1);
    return result;
}

SEXP r_split(SEXP counts, SEXP size)
{
    return with_call(split, &(struct arguments){counts, size});
}
