/* A table of levels is an external pointer. R saves such a pointer as NULL, but with the objects
 * that hang on it. So a copy of the weights hangs there, and the table is rebuilt from that when it
 * is first used after loading. Saved tables must load in later releases: keep this layout. */
#include "arguments.h"
#include "base/job.h"
#include "entries.h"
#include "refusals.h"
#include "results.h"

/* The list that the pointer protects. After the weights in use come zeros, as room to grow. */
enum {
    WEIGHTS,
    IN_USE,
    NAMES,
    PARTS
};

struct arguments {
    SEXP levels, positions, value, size, replace;
};

static SEXP part(SEXP levels, int which)
{
    return VECTOR_ELT(R_ExternalPtrProtected(levels), which);
}

static bool is_table(SEXP x)
{
    if (TYPEOF(x) != EXTPTRSXP || R_ExternalPtrTag(x) != Rf_install("wrs_levels") ||
        TYPEOF(R_ExternalPtrProtected(x)) != VECSXP || XLENGTH(R_ExternalPtrProtected(x)) != PARTS)
        return false;
    double in_use = Rf_asReal(part(x, IN_USE));
    return TYPEOF(part(x, WEIGHTS)) == REALSXP && is_whole(in_use) &&
           in_use <= (double)XLENGTH(part(x, WEIGHTS));
}

static struct prob weights_of(SEXP levels)
{
    if (!is_table(levels))
        Rf_error("`levels` must be a table from wrs_levels(), not %s.", kind_of(levels).chars);
    return (struct prob){"levels", REAL(part(levels, WEIGHTS)),
                         (size_t)Rf_asReal(part(levels, IN_USE)), false};
}

static void finalize(SEXP levels)
{
    wrs_levels_free(R_ExternalPtrAddr(levels));
    R_ClearExternalPtr(levels);
}

static wrs_levels *build(struct call *call, SEXP levels, struct prob prob)
{
    R_RegisterCFinalizer(levels, finalize);
    wrs_levels *table;
    require_drawn(call, wrs_levels_new(&table, prob.values, prob.n), prob, 0, NULL);
    R_SetExternalPtrAddr(levels, table);
    return table;
}

static wrs_levels *table_of(struct call *call, SEXP levels)
{
    struct prob prob = weights_of(levels);
    return R_ExternalPtrAddr(levels) ? R_ExternalPtrAddr(levels) : build(call, levels, prob);
}

static void keep_copy(SEXP levels, struct prob prob, size_t room)
{
    SEXP copy = Rf_allocVector(REALSXP, (R_xlen_t)room);
    double *weights = REAL(copy);
    for (size_t i = 0; i < room; i++)
        weights[i] = i < prob.n ? prob.values[i] : 0;
    SET_VECTOR_ELT(R_ExternalPtrProtected(levels), WEIGHTS, copy);
}

static SEXP levels_new(struct call *call, const void *arguments)
{
    SEXP given = ((const struct arguments *)arguments)->value;
    struct prob prob = as_prob(call, given, "prob", false);
    SEXP tag = Rf_install("wrs_levels"), parts = PROTECT(Rf_allocVector(VECSXP, PARTS));
    SEXP levels = PROTECT(R_MakeExternalPtr(NULL, tag, parts));
    keep_copy(levels, prob, prob.n);
    SET_VECTOR_ELT(parts, IN_USE, Rf_ScalarReal((double)prob.n));
    SET_VECTOR_ELT(parts, NAMES, Rf_getAttrib(given, R_NamesSymbol));
    Rf_setAttrib(levels, R_ClassSymbol, PROTECT(Rf_mkString("wrs_levels")));
    build(call, levels, prob);
    UNPROTECT(3);
    return levels;
}

SEXP r_levels_new(SEXP prob)
{
    return with_call(levels_new, &(struct arguments){.value = prob});
}

SEXP r_levels_length(SEXP levels)
{
    return Rf_ScalarReal((double)weights_of(levels).n);
}

/* Items that were added later have none. */
SEXP r_levels_names(SEXP levels)
{
    weights_of(levels);
    return part(levels, NAMES);
}

static SEXP levels_total(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    return Rf_ScalarReal(wrs_levels_total(table_of(call, given->levels)));
}

SEXP r_levels_total(SEXP levels)
{
    return with_call(levels_total, &(struct arguments){.levels = levels});
}

/* Indices from 0. Raises *end to the greatest position. */
static size_t *items_at(struct call *call, SEXP positions, size_t *end)
{
    const double *given = as_numbers(call, positions, "i");
    size_t count = (size_t)XLENGTH(positions), *items = scratch(call, count, sizeof *items);
    for (size_t j = 0; j < count; j++) {
        if (!(given[j] >= 1 && given[j] <= (double)R_XLEN_T_MAX))
            Rf_error("`i[%.0f]` is %s, which is no position.", (double)j + 1,
                     number_text(given[j]).chars);
        items[j] = (size_t)given[j] - 1;
        *end = wrs_max(*end, items[j] + 1);
    }
    return items;
}

static SEXP levels_get(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    size_t end = 0, *items = items_at(call, given->positions, &end);
    SEXP result = PROTECT(Rf_allocVector(REALSXP, XLENGTH(given->positions)));
    struct prob prob = weights_of(given->levels);
    if (end > prob.n)
        Rf_error("`i` asks for item %.0f, but the table has %.0f.", (double)end, (double)prob.n);
    double *weights = REAL(result);
    for (R_xlen_t j = 0, count = XLENGTH(result); j < count; j++)
        weights[j] = prob.values[items[j]];
    UNPROTECT(1);
    return result;
}

SEXP r_levels_get(SEXP levels, SEXP positions)
{
    return with_call(levels_get, &(struct arguments){.levels = levels, .positions = positions});
}

/* One weight for each of `count` items. */
static const double *recycled(struct call *call, struct prob value, size_t count)
{
    if (value.n == count)
        return value.values;
    if (value.n != 1)
        Rf_error("`value` must have 1 or %.0f weights, not %.0f.", (double)count, (double)value.n);
    double *weights = scratch(call, count, sizeof *weights);
    for (size_t j = 0; j < count; j++)
        weights[j] = value.values[0];
    return weights;
}

/* Whatever can fail comes before the copy changes, and a failure leaves the table as it was. */
static SEXP levels_set(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    struct prob value = as_prob(call, given->value, "value", false);
    size_t end = 0, *items = items_at(call, given->positions, &end);
    size_t count = (size_t)XLENGTH(given->positions);
    const double *weights = recycled(call, value, count);
    wrs_levels *table = table_of(call, given->levels);
    struct prob before = weights_of(given->levels);
    end = wrs_max(end, before.n);
    if (end > (size_t)XLENGTH(part(given->levels, WEIGHTS)))
        keep_copy(given->levels, before, wrs_max(end, wrs_grown(before.n)));

    wrs_status status = end > before.n ? wrs_levels_resize(table, end) : WRS_OK;
    if (status == WRS_OK)
        status = wrs_levels_set_many(table, items, weights, count);
    if (status != WRS_OK && end > before.n)
        finalize(given->levels); /* the next use rebuilds it, at its old length */
    require_drawn(call, status, value, 0, NULL);

    double *copy = REAL(part(given->levels, WEIGHTS));
    for (size_t j = 0; j < count; j++)
        copy[items[j]] = weights[j];
    REAL(part(given->levels, IN_USE))[0] = (double)end;
    return given->levels;
}

SEXP r_levels_set(SEXP levels, SEXP positions, SEXP value)
{
    return with_call(levels_set, &(struct arguments){levels, positions, .value = value});
}

/* For many distinct items, reading all the weights is faster than the table, and can be canceled.
 */
static wrs_status draw_distinct(struct call *call, wrs_rng *rng, SEXP levels, size_t size,
                                size_t *out)
{
    struct prob prob = weights_of(levels);
    if (size <= WRS_CHUNK || size <= prob.n / 256)
        return wrs_levels_sample(rng, table_of(call, levels), size, out);
    PROTECT(part(levels, WEIGHTS)); /* a handler of R's may replace it meanwhile */
    wrs_options options = interruptible(call, 0, (double)prob.n);
    wrs_status status = wrs_sample_with(rng, prob.values, prob.n, size, out, &options);
    UNPROTECT(1);
    return status;
}

static SEXP levels_draw(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    size_t size = as_count(as_number(call, given->size, "size"), "size");
    bool replace = as_flag(given->replace, "replace");
    struct prob prob = weights_of(given->levels);
    if (size > prob.n && !replace) /* before the result is allocated */
        require_drawn(call, WRS_ETOOFEW, prob, size, NULL);
    SEXP result = PROTECT(new_whole_numbers(prob.n, size));
    size_t at_once = replace ? wrs_min(size, WRS_CHUNK) : size;
    size_t *out = scratch(call, at_once, sizeof *out);
    wrs_rng *rng = rng_from_r(call);
    for (size_t start = 0; start < size; start += at_once) {
        size_t count = wrs_min(at_once, size - start);
        wrs_status status = replace
                                ? wrs_levels_fill(rng, table_of(call, given->levels), count, out)
                                : draw_distinct(call, rng, given->levels, count, out);
        require_drawn(call, status, weights_of(given->levels), size, NULL);
        put_indices(call, result, start, out, count);
    }
    UNPROTECT(1);
    return result;
}

SEXP r_levels_draw(SEXP levels, SEXP size, SEXP replace)
{
    return with_call(levels_draw, &(struct arguments){levels, .size = size, .replace = replace});
}
