#include "arguments.h"

#include "base/bits.h"

#include <math.h>
#include <stdio.h>

struct text number_text(double x)
{
    struct text text;
    if (!isfinite(x)) {
        snprintf(text.chars, sizeof text.chars, "%s",
                 R_IsNA(x) ? "NA" : (isnan(x) ? "NaN" : (x > 0 ? "Inf" : "-Inf")));
        return text;
    }
    snprintf(text.chars, sizeof text.chars, "%.15g", x);
    if (x != floor(x) && !strpbrk(text.chars, ".e")) /* it would look whole */
        snprintf(text.chars, sizeof text.chars, "%.17g", x);
    return text;
}

struct text kind_of(SEXP x)
{
    struct text text;
    SEXP classes = Rf_getAttrib(x, R_ClassSymbol);
    snprintf(text.chars, sizeof text.chars, "%s",
             Rf_isString(classes) ? CHAR(STRING_ELT(classes, 0))
                                  : Rf_type2char((SEXPTYPE)TYPEOF(x)));
    return text;
}

bool is_integer64(SEXP x)
{
    return TYPEOF(x) == REALSXP && Rf_inherits(x, "integer64");
}

static void widen_integer64(const double *given, size_t count, double *numbers)
{
    for (size_t i = 0; i < count; i++) {
        int64_t value = (int64_t)wrs_bits(given[i]);
        numbers[i] = value == NA_INTEGER64 ? NA_REAL : (double)value;
    }
}

/* By regions, which leaves a sequence such as 1:n compact. */
static void widen_integers(SEXP x, size_t start, size_t count, double *restrict numbers)
{
    int room[TILE];
    const int *given = DATAPTR_OR_NULL(x);
    if (given) {
        given += start;
    } else {
        (TYPEOF(x) == LGLSXP ? LOGICAL_GET_REGION : INTEGER_GET_REGION)(x, (R_xlen_t)start,
                                                                        (R_xlen_t)count, room);
        given = room;
    }
    /* At -O2, GCC vectorises only a loop with no branch and a known length. NA is negative. */
    int signs = count < TILE ? -1 : 0;
    if (count == TILE)
        for (size_t i = 0; i < TILE; i++) {
            numbers[i] = given[i];
            signs |= given[i];
        }
    for (size_t i = 0; signs < 0 && i < count; i++)
        numbers[i] = given[i] == NA_INTEGER ? NA_REAL : given[i];
}

const double *as_numbers(struct call *call, SEXP x, const char *name)
{
    if (!Rf_isNumeric(x) || Rf_inherits(x, "Date") || Rf_inherits(x, "POSIXct"))
        Rf_error("`%s` must be numeric or logical, not %s.", name, kind_of(x).chars);
    if (TYPEOF(x) == REALSXP && !is_integer64(x))
        return REAL_RO(x);
    size_t n = (size_t)XLENGTH(x);
    double *numbers = scratch(call, n, sizeof *numbers);
    for (size_t start = 0; start < n; start += TILE) {
        size_t count = wrs_min(TILE, n - start);
        if (TYPEOF(x) == REALSXP)
            widen_integer64(REAL_RO(x) + start, count, numbers + start);
        else
            widen_integers(x, start, count, numbers + start);
        pace(call, count);
    }
    return numbers;
}

double as_number(struct call *call, SEXP x, const char *name)
{
    if (!Rf_isNumeric(x) || XLENGTH(x) != 1)
        Rf_error("`%s` must be one number, not %s of length %.0f.", name, kind_of(x).chars,
                 (double)Rf_xlength(x));
    return TYPEOF(x) == REALSXP ? *as_numbers(call, x, name) : Rf_asReal(x);
}

bool is_whole(double x)
{
    return x >= 0 && x <= MOST_EXACT && x == (double)(int64_t)x;
}

void refuse_number(double x, const char *name)
{
    Rf_error("`%s` must be a whole number from 0 to 2^53, not %s.", name, number_text(x).chars);
}

uint64_t as_whole(double x, const char *name, size_t position)
{
    if (is_whole(x))
        return (uint64_t)x;
    struct text element;
    snprintf(element.chars, sizeof element.chars, "%s[%.0f]", name, (double)position + 1);
    refuse_number(x, position == WRS_NONE ? name : element.chars);
}

size_t as_count(double x, const char *name)
{
    uint64_t count = as_whole(x, name, WRS_NONE);
    if (count != (size_t)count)
        Rf_error("`%s` is too large for a 32-bit R.", name);
    return (size_t)count;
}

bool as_flag(SEXP x, const char *name)
{
    int flag = Rf_isNumeric(x) && XLENGTH(x) == 1 ? Rf_asLogical(x) : NA_LOGICAL;
    if (flag == NA_LOGICAL)
        Rf_error("`%s` must be TRUE or FALSE.", name);
    return flag;
}

size_t as_choice(SEXP x, const char *name, const char *const *choices)
{
    const char *given = Rf_isString(x) && XLENGTH(x) == 1 ? CHAR(STRING_ELT(x, 0)) : "";
    for (size_t i = 0; choices[i]; i++)
        if (strcmp(given, choices[i]) == 0)
            return i;
    char list[128] = "";
    for (size_t i = 0; choices[i]; i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s\"%s\"",
                 i == 0 ? "" : (choices[i + 1] ? ", " : " or "), choices[i]);
    Rf_error("`%s` must be %s.", name, list);
}
