#include "ids.h"

#include "arguments.h"
#include "base/bits.h"
#include "utf8.h"

#include <math.h>

static _Noreturn void refuse_id(const char *name, size_t row, double id)
{
    const char *rule = "an id must not be missing";
    if (!isnan(id))
        rule = isinf(id) || id != floor(id)
                   ? "an id must be a whole number or a string"
                   : "a double that large may have been rounded: read it as text or as integer64";
    Rf_error("Column `%s` is %s in row %.0f, but %s.", name, number_text(id).chars, (double)row + 1,
             rule);
}

/* read.csv gives "" for a missing string. Taken as one id, all such rows but one would vanish. */
static void require_present(SEXP string, const char *name, size_t row)
{
    if (string == NA_STRING)
        refuse_id(name, row, NA_REAL);
    if (string == R_BlankString)
        Rf_error("Column `%s` is empty in row %.0f, but an id must not be missing.", name,
                 (double)row + 1);
}

static uint64_t id_of_string(SEXP string)
{
    const void *transient = vmaxget();
    const char *text = utf8_of(string);
    uint64_t id = wrs_id(text, strlen(text));
    vmaxset(transient);
    return id;
}

static void of_strings(struct call *call, SEXP column, const char *name, uint64_t *ids)
{
    const SEXP *strings = STRING_PTR_RO(column);
    for (size_t i = 0, n = (size_t)XLENGTH(column); i < n; i++) {
        require_present(strings[i], name, i);
        ids[i] = id_of_string(strings[i]);
        pace(call, 1);
    }
}

static void of_factor(struct call *call, SEXP column, const char *name, uint64_t *ids)
{
    SEXP levels = Rf_getAttrib(column, R_LevelsSymbol);
    int count = Rf_isString(levels) ? LENGTH(levels) : 0;
    const SEXP *strings = count ? STRING_PTR_RO(levels) : NULL;
    uint64_t *of_level = scratch(call, (size_t)count, sizeof *of_level);
    for (int level = 0; level < count; level++) {
        of_level[level] = id_of_string(strings[level]);
        pace(call, 1);
    }
    const int *codes = INTEGER_RO(column);
    for (size_t i = 0, n = (size_t)XLENGTH(column); i < n; i++) {
        if (codes[i] < 1 || codes[i] > count)
            refuse_id(name, i, NA_REAL);
        require_present(strings[codes[i] - 1], name, i);
        ids[i] = of_level[codes[i] - 1];
    }
}

static void of_integers(SEXP column, const char *name, uint64_t *ids)
{
    const int *values = INTEGER_RO(column);
    for (size_t i = 0, n = (size_t)XLENGTH(column); i < n; i++) {
        if (values[i] == NA_INTEGER)
            refuse_id(name, i, NA_REAL);
        ids[i] = (uint64_t)(int64_t)values[i];
    }
}

static void of_doubles(SEXP column, const char *name, uint64_t *ids)
{
    const double *values = REAL_RO(column);
    bool are_bits = is_integer64(column);
    for (size_t i = 0, n = (size_t)XLENGTH(column); i < n; i++) {
        double value = values[i];
        if (are_bits && (int64_t)wrs_bits(value) == NA_INTEGER64)
            refuse_id(name, i, NA_REAL);
        if (!are_bits && !(fabs(value) < MOST_EXACT && value == (double)(int64_t)value))
            refuse_id(name, i, value);
        ids[i] = are_bits ? wrs_bits(value) : (uint64_t)(int64_t)value;
    }
}

const uint64_t *as_ids(struct call *call, SEXP column, const char *name)
{
    /* A time is a number here, and has many spellings in a file: its id would not be the command's.
     * R/columns.R has spelt the dates. */
    bool is_time = Rf_inherits(column, "POSIXt") || Rf_inherits(column, "difftime") ||
                   Rf_inherits(column, "ITime");
    int type = TYPEOF(column);
    if (is_time || (type != STRSXP && type != INTSXP && type != REALSXP))
        Rf_error("Column `%s` is %s, but ids must be whole numbers, strings, dates or a factor.",
                 name, kind_of(column).chars);
    uint64_t *ids = scratch(call, (size_t)XLENGTH(column), sizeof *ids);
    if (type == STRSXP)
        of_strings(call, column, name, ids);
    else if (Rf_isFactor(column))
        of_factor(call, column, name, ids);
    else if (type == INTSXP)
        of_integers(column, name, ids);
    else
        of_doubles(column, name, ids);
    return ids;
}

static bool read_digits(const char *text, uint64_t *value)
{
    *value = 0;
    for (const char *digit = text; *digit; digit++)
        if (*digit < '0' || *digit > '9' || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, *digit - '0', value))
            return false;
    return *text != '\0';
}

uint64_t as_seed(struct call *call, SEXP seed)
{
    uint64_t value;
    if (Rf_isString(seed)) {
        if (XLENGTH(seed) != 1 || !read_digits(CHAR(STRING_ELT(seed, 0)), &value))
            Rf_error("As a string, `seed` must spell one whole number from 0 to 2^64 - 1.");
        return value;
    }
    double number = as_number(call, seed, "seed");
    if (is_integer64(seed) && number >= 0)
        return wrs_bits(REAL_RO(seed)[0]);
    if (number >= MOST_EXACT)
        Rf_error("`seed` is too large for a double to be exact: give it as a string.");
    return as_whole(number, "seed", WRS_NONE);
}
