/* Other meanings of "sample": inclusion proportional to size, resampling, and counts. */
#include "arguments.h"
#include "entries.h"
#include "refusals.h"
#include "results.h"

typedef wrs_status sampler(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out);
typedef wrs_status chances(const double *weights, size_t n, size_t k, double *probs);

struct arguments {
    SEXP prob, size, scheme, log;
    chances *find;
};

static size_t size_of(struct call *call, const struct arguments *given)
{
    return as_count(as_number(call, given->size, "size"), "size");
}

static SEXP indices_by(struct call *call, sampler *draw, struct prob prob, size_t size)
{
    SEXP result = PROTECT(new_whole_numbers(prob.n, size));
    size_t *out = scratch(call, size, sizeof *out);
    require_drawn(call, draw(rng_from_r(call), prob.values, prob.n, size, out), prob, size, NULL);
    put_indices(call, result, 0, out, size);
    UNPROTECT(1);
    return result;
}

static SEXP pps(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    struct prob prob = as_prob(call, given->prob, "prob", false);
    size_t size = size_of(call, given);
    if (size > prob.n) /* before the result is allocated */
        require_drawn(call, WRS_ETOOFEW, prob, size, NULL);
    return indices_by(call, wrs_pps_sample, prob, size);
}

SEXP r_pps(SEXP prob, SEXP size)
{
    return with_call(pps, &(struct arguments){.prob = prob, .size = size});
}

static SEXP probs(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    struct prob prob = as_prob(call, given->prob, "prob", false);
    size_t size = size_of(call, given);
    SEXP result = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)prob.n));
    require_drawn(call, given->find(prob.values, prob.n, size, REAL(result)), prob, size, NULL);
    copy_shape(result, given->prob);
    UNPROTECT(1);
    return result;
}

SEXP r_pps_probs(SEXP prob, SEXP size)
{
    return with_call(probs, &(struct arguments){prob, size, .find = wrs_pps_probs});
}

SEXP r_inclusion_probs(SEXP prob, SEXP size)
{
    return with_call(probs, &(struct arguments){prob, size, .find = wrs_inclusion_probs});
}

static SEXP resample(struct call *call, const void *arguments)
{
    static const char *const names[] = {"systematic", "stratified", "residual", NULL};
    static sampler *const schemes[] = {wrs_resample, wrs_resample_stratified,
                                       wrs_resample_residual};
    const struct arguments *given = arguments;
    sampler *scheme = schemes[as_choice(given->scheme, "scheme", names)];
    struct prob prob = as_prob(call, given->prob, "prob", as_flag(given->log, "log"));
    size_t size = size_of(call, given);
    if (prob.logs) {
        double *weights = scratch_zeros(call, prob.n, sizeof *weights);
        wrs_status status = wrs_softmax(prob.values, prob.n, weights, NULL, NULL);
        if (status != WRS_ETOOFEW || size > 0)
            require_drawn(call, status, prob, size, NULL);
        prob = (struct prob){prob.name, weights, prob.n, false};
    }
    return indices_by(call, scheme, prob, size);
}

SEXP r_resample(SEXP prob, SEXP size, SEXP scheme, SEXP log)
{
    return with_call(resample, &(struct arguments){prob, size, scheme, log, NULL});
}

static SEXP multinomial_counts(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    struct prob prob = as_prob(call, given->prob, "prob", false);
    uint64_t size = as_whole(as_number(call, given->size, "size"), "size", WRS_NONE);
    SEXP result = PROTECT(new_whole_numbers(size, prob.n));
    uint64_t *counts = scratch(call, prob.n, sizeof *counts);
    wrs_status status = wrs_counts(rng_from_r(call), prob.values, prob.n, size, counts);
    require_drawn(call, status, prob, size, NULL);
    put_counts(result, 0, 1, counts, prob.n);
    copy_shape(result, given->prob);
    UNPROTECT(1);
    return result;
}

SEXP r_counts(SEXP prob, SEXP size)
{
    return with_call(multinomial_counts, &(struct arguments){.prob = prob, .size = size});
}
