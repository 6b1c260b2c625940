/* The rows of wrs_slice. R/slice.R has checked that each column has a value for each row. */
#include "arguments.h"
#include "batch/batch.h"
#include "entries.h"
#include "groups.h"
#include "ids.h"
#include "results.h"

#include <limits.h>
#include <math.h>

/* `weight` and `id` are lists of one named column, or of none. `size` is a number, or a function
 * of the groups' first rows and sizes that gives a number for each. */
struct arguments {
    SEXP rows, by, size, weight, id, seed, replace, pps, probs;
};

struct slice {
    struct groups groups;
    const double *weights; /* or NULL */
    const char *weight_name;
    size_t *k, places; /* for each group, and in all */
    size_t *out;
    double *probs; /* or NULL */
};

static const char *column_name(SEXP list)
{
    SEXP name = STRING_ELT(Rf_getAttrib(list, R_NamesSymbol), 0);
    return Rf_getCharCE(name) == CE_BYTES ? CHAR(name) : Rf_translateChar(name);
}

static SEXP ask_for_sizes(struct call *call, SEXP function, struct groups groups,
                          const size_t *sizes)
{
    SEXP first = PROTECT(new_whole_numbers(groups.rows, groups.count));
    SEXP counts = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)groups.count));
    put_indices(call, first, 0, first_rows(call, groups), groups.count);
    for (size_t group = 0; group < groups.count; group++)
        INTEGER(counts)[group] = (int)sizes[group];
    SEXP answer = Rf_eval(PROTECT(Rf_lang3(function, first, counts)), R_BaseEnv);
    UNPROTECT(3);
    return answer;
}

/* Without replacement, a group needs no more places than it has rows. The rows are counted only
 * where that can save much. */
static void plan_places(struct call *call, struct slice *slice, SEXP size, bool replace)
{
    const struct groups groups = slice->groups;
    bool is_function = Rf_isFunction(size);
    const size_t *sizes = NULL;
    if (is_function || Rf_asReal(size) * (double)groups.count > (double)groups.rows)
        sizes = group_sizes(call, groups);
    const double *wanted =
        REAL_RO(PROTECT(is_function ? ask_for_sizes(call, size, groups, sizes) : size));
    slice->k = scratch(call, groups.count, sizeof *slice->k);
    for (size_t group = 0; group < groups.count; group++) {
        double k = wanted[is_function ? group : 0];
        k = sizes && !replace ? fmin(k, (double)sizes[group]) : k;
        if (k + (double)slice->places > INT_MAX)
            Rf_error("`size` asks for more rows than a data frame can have.");
        slice->places += slice->k[group] = (size_t)k;
    }
    UNPROTECT(1);
}

static void require_sliced(struct call *call, wrs_status status, const struct slice *slice,
                           const size_t *bad_row)
{
    if (status == WRS_EWEIGHT && slice->weights)
        Rf_error("Column `%s` is %s in row %.0f, but a weight must be finite and not negative.",
                 slice->weight_name, number_text(slice->weights[*bad_row]).chars,
                 (double)*bad_row + 1);
    require_ok(call, status);
}

static struct wrs_request request_of(wrs_rng *rng, const struct slice *slice)
{
    return wrs_request_for(rng, slice->weights, false, slice->groups.rows, 0, slice->out);
}

static void draw_keyed(struct call *call, const struct slice *slice, uint64_t seed,
                       const uint64_t *ids)
{
    const struct groups groups = slice->groups;
    struct wrs_keyed_request request = {
        request_of(NULL, slice), seed, ids, groups.labels, slice->k, groups.count, slice->probs};
    wrs_options options = interruptible(call, WRS_AT_MOST, (double)groups.rows);
    struct wrs_fault fault;
    require_sliced(call, wrs_sample_any_keyed(request, &options, &fault), slice, &fault.item);
}

static void draw_with_replacement(struct call *call, const struct slice *slice, wrs_rng *rng)
{
    const struct groups groups = slice->groups;
    const size_t *labels =
        groups.labels ? groups.labels : scratch_zeros(call, groups.rows, sizeof *labels);
    wrs_options options =
        interruptible(call, WRS_REPLACE | WRS_AT_MOST, (double)(groups.rows + slice->places));
    struct wrs_fault fault;
    wrs_status status = wrs_sample_any_strata(request_of(rng, slice), labels, slice->k,
                                              groups.count, &options, &fault);
    require_sliced(call, status, slice, &fault.item);
}

/* Lists the rows and their weights group by group. Returns where each group ends. */
static const size_t *sort_by_group(struct call *call, const struct slice *slice, size_t *rows,
                                   double *weights)
{
    const struct groups groups = slice->groups;
    size_t *next = group_sizes(call, groups);
    for (size_t group = 0, start = 0; group < groups.count; group++) {
        size_t size = next[group];
        next[group] = start;
        start += size;
    }
    for (size_t i = 0; i < groups.rows; pace(call, TILE))
        for (size_t end = wrs_min(i + TILE, groups.rows); i < end; i++) {
            size_t place = next[groups.labels ? groups.labels[i] : 0]++;
            rows[place] = i;
            weights[place] = slice->weights ? slice->weights[i] : 1;
        }
    return next;
}

static void draw_pps(struct call *call, const struct slice *slice, wrs_rng *rng)
{
    size_t *rows = scratch(call, slice->groups.rows, sizeof *rows), *out = slice->out;
    double *weights = scratch(call, slice->groups.rows, sizeof *weights);
    double *chances = slice->probs ? scratch(call, slice->groups.rows, sizeof *chances) : NULL;
    const size_t *ends = sort_by_group(call, slice, rows, weights);
    for (size_t group = 0, start = 0; group < slice->groups.count; start = ends[group++]) {
        size_t n = ends[group] - start, positive, bad;
        if (wrs_check_weights(weights + start, n, &positive, &bad) != WRS_OK)
            require_sliced(call, WRS_EWEIGHT, slice, rows + start + bad);
        size_t k = wrs_min(slice->k[group], positive);
        require_ok(call, wrs_pps_sample(rng, weights + start, n, k, out));
        if (chances)
            require_ok(call, wrs_pps_probs(weights + start, n, k, chances));
        for (size_t j = 0; j < slice->k[group]; j++, out++) {
            if (chances && j < k)
                slice->probs[out - slice->out] = chances[*out];
            *out = j < k ? rows[start + *out] : WRS_NONE;
        }
        pace(call, n);
    }
}

/* Leaves out the places that groups could not fill. */
static SEXP result_of(struct call *call, const struct slice *slice)
{
    size_t count = 0;
    for (size_t j = 0; j < slice->places; j++)
        if (slice->out[j] != WRS_NONE) {
            if (slice->probs)
                slice->probs[count] = slice->probs[j];
            slice->out[count++] = slice->out[j];
        }
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"rows", "probs", ""}));
    SEXP rows = SET_VECTOR_ELT(result, 0, new_whole_numbers(slice->groups.rows, count));
    put_indices(call, rows, 0, slice->out, count);
    if (slice->probs) {
        double *probs = REAL(SET_VECTOR_ELT(result, 1, Rf_allocVector(REALSXP, (R_xlen_t)count)));
        for (size_t j = 0; j < count; j++)
            probs[j] = slice->probs[j];
    }
    UNPROTECT(1);
    return result;
}

static SEXP slice_rows(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    bool replace = as_flag(given->replace, "replace"), pps = as_flag(given->pps, "pps");
    bool is_seeded = given->seed != R_NilValue;
    uint64_t seed = is_seeded ? as_seed(call, given->seed) : 0;
    struct slice slice = {.groups = find_groups(call, given->by, (size_t)Rf_asReal(given->rows))};
    if (XLENGTH(given->weight) > 0) {
        slice.weight_name = column_name(given->weight);
        slice.weights = as_numbers(call, VECTOR_ELT(given->weight, 0), slice.weight_name);
    }
    const uint64_t *ids = XLENGTH(given->id) > 0
                              ? as_ids(call, VECTOR_ELT(given->id, 0), column_name(given->id))
                              : NULL;
    plan_places(call, &slice, given->size, replace);
    slice.out = scratch(call, slice.places, sizeof *slice.out);
    if (as_flag(given->probs, "probs"))
        slice.probs = scratch(call, slice.places, sizeof *slice.probs);

    wrs_rng *rng = is_seeded ? rng_from_seed(call, seed) : rng_from_r(call);
    if (pps)
        draw_pps(call, &slice, rng);
    else if (replace)
        draw_with_replacement(call, &slice, rng);
    else
        draw_keyed(call, &slice, is_seeded ? seed : wrs_rng_u64(rng), ids);
    return result_of(call, &slice);
}

SEXP r_slice(SEXP rows, SEXP by, SEXP size, SEXP weight, SEXP id, SEXP seed, SEXP replace, SEXP pps,
             SEXP probs)
{
    return with_call(slice_rows,
                     &(struct arguments){rows, by, size, weight, id, seed, replace, pps, probs});
}
