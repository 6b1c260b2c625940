/* wrs_sample_int. All its checks are here, since in R they would take longer than a small sample.
 */
#include "sample/sample.h"
#include "arguments.h"
#include "batch/batch.h"
#include "entries.h"
#include "refusals.h"
#include "results.h"
#include "uniform.h"

#include <limits.h>
#include <math.h>

struct arguments {
    SEXP n, size, replace, prob, log, times, method;
};

struct request {
    struct prob prob; /* with no values if the weights are equal */
    size_t size, times;
    unsigned flags;
    const struct wrs_route *route; /* or NULL, for the library's choice */
};

/* sample.int drops a fraction, and calls such as sample(x, 0.7 * n) rely on that. */
static size_t truncated_count(struct call *call, SEXP x, const char *name)
{
    double number = as_number(call, x, name);
    return as_count(number > 0 ? floor(number) : number, name);
}

static const struct wrs_route *route_of(SEXP method, unsigned flags)
{
    static const char *const names[] = {"auto",    "exprank", "gumbel", "expj",
                                        "sumheap", "reject",  NULL};
    static const enum wrs_route_number numbers[] = {WRS_BY_EXPRANK, WRS_BY_GUMBEL, WRS_BY_JUMPS,
                                                    WRS_BY_SUMHEAP, WRS_BY_REJECTION};
    size_t choice = as_choice(method, "method", names);
    if (choice == 0)
        return NULL;
    const struct wrs_route *route = wrs_routes + numbers[choice - 1];
    if (flags & WRS_REPLACE)
        Rf_error("`method` must be \"auto\" with `replace = TRUE`.");
    if (flags & WRS_LOG_WEIGHTS && !(route->traits & WRS_DEEP_LOGS))
        Rf_error("`method` must be \"auto\" or \"gumbel\" with `log = TRUE`.");
    return route;
}

static struct request read_request(struct call *call, const struct arguments *given)
{
    size_t n = truncated_count(call, given->n, "n");
    struct request request = {.prob = {"prob", NULL, n, as_flag(given->log, "log")}, .times = 1};
    request.size = truncated_count(call, given->size, "size");
    bool replace = as_flag(given->replace, "replace");
    request.flags = (replace ? WRS_REPLACE : 0) | (request.prob.logs ? WRS_LOG_WEIGHTS : 0);
    request.route = route_of(given->method, request.flags);
    if (given->times != R_NilValue) {
        request.times = as_count(as_number(call, given->times, "times"), "times");
        if (request.times > INT_MAX || request.size > INT_MAX)
            Rf_error("`size` and `times` must be below 2^31, as the sides of a matrix are.");
    }
    if (given->prob != R_NilValue)
        request.prob = as_prob(call, given->prob, "prob", request.prob.logs);
    if (request.prob.n != n)
        Rf_error("`prob` has %.0f weights, but the population has %.0f items.",
                 (double)request.prob.n, (double)n);
    if (request.size > n && n == 0)
        Rf_error("`size` is %.0f, but the population is empty.", (double)request.size);
    if (request.size > n && !replace)
        Rf_error("`size` is %.0f, but the population has only %.0f and `replace` is FALSE.",
                 (double)request.size, (double)n);
    if (request.route && !request.prob.values) { /* the named methods read weights */
        double *ones = scratch(call, n, sizeof *ones);
        for (size_t i = 0; i < n; i++)
            ones[i] = 1;
        request.prob.values = ones;
    }
    return request;
}

static void draw_in_turn(struct call *call, const struct request *request, size_t *out)
{
    const struct prob prob = request->prob;
    wrs_rng *rng = rng_from_r(call);
    wrs_options options = interruptible(call, request->flags, (double)(prob.n + request->size));
    for (size_t turn = 0; turn < request->times; turn++, out += request->size) {
        struct wrs_fault fault;
        wrs_status status = wrs_sample_any(rng, prob.values, false, prob.n, request->size, out,
                                           &options, request->route, &fault);
        require_drawn(call, status, prob, request->size, &fault);
        pace(call, prob.n + 1);
    }
}

static void draw_as_batch(struct call *call, const struct request *request, size_t *out)
{
    const struct prob prob = request->prob;
    double items = (prob.values ? (double)prob.n : 0) + (double)(request->size * request->times);
    struct wrs_batch batch = {
        wrs_request_for(rng_from_r(call), prob.values, false, prob.n, request->size, out),
        .count = request->times};
    wrs_options options = interruptible(call, request->flags, items);
    struct wrs_fault fault;
    require_drawn(call, wrs_sample_any_batch(batch, &options, &fault), prob, request->size, &fault);
}

static void draw_in_steps(struct call *call, const struct request *request, size_t *out)
{
    wrs_rng *rng = rng_from_r(call);
    for (size_t turn = 0; turn < request->times; turn++, out += request->size)
        choose_in_steps(call, rng, request->prob.n, request->size, request->flags & WRS_REPLACE,
                        out);
}

static SEXP sample_int(struct call *call, const void *arguments)
{
    const struct arguments *given = arguments;
    const struct request request = read_request(call, given);
    size_t places;
    if (__builtin_mul_overflow(request.size, request.times, &places))
        places = SIZE_MAX;
    SEXP result = PROTECT(new_whole_numbers(request.prob.n, places));
    size_t *out = scratch(call, places, sizeof *out);
    if (request.route || (request.prob.values && request.times == 1))
        draw_in_turn(call, &request, out);
    else if (!request.prob.values && request.size >= LONG_SAMPLE)
        draw_in_steps(call, &request, out);
    else
        draw_as_batch(call, &request, out);
    put_indices(call, result, 0, out, places);
    if (given->times != R_NilValue) {
        SEXP dim = PROTECT(Rf_allocVector(INTSXP, 2));
        INTEGER(dim)[0] = (int)request.size;
        INTEGER(dim)[1] = (int)request.times;
        Rf_setAttrib(result, R_DimSymbol, dim);
        UNPROTECT(1);
    }
    UNPROTECT(1);
    return result;
}

SEXP r_sample_int(SEXP n, SEXP size, SEXP replace, SEXP prob, SEXP log, SEXP times, SEXP method)
{
    return with_call(sample_int, &(struct arguments){n, size, replace, prob, log, times, method});
}
