/* The routes behind wrs_sample. Each checks any weights that it reads before it writes `out`. The
 * caller must know that k of them are positive, except for wrs_by_few, wrs_by_exprank and
 * wrs_with_replacement. wrs_by_darts takes no log-weights. */
#ifndef WRS_SAMPLE_ROUTES_H
#define WRS_SAMPLE_ROUTES_H

#include "random/substreams.h"
#include "weights/weights.h"

struct wrs_request {
    wrs_rng *rng;
    struct wrs_weights weights;
    size_t k;
    size_t *out;
    unsigned flags;
    struct wrs_job job;
};

/* Member by member: GCC clears a whole struct with an instruction that takes long to start. */
static inline struct wrs_request wrs_request_for(wrs_rng *rng, const void *data, size_t n, size_t k,
                                                 size_t *out)
{
    struct wrs_request request;
    request.rng = rng;
    request.weights = (struct wrs_weights){.data = data, .n = n};
    request.k = k;
    request.out = out;
    request.flags = 0;
    request.job = (struct wrs_job){0};
    return request;
}

typedef wrs_status wrs_route(struct wrs_request *request);

/* Checks the arguments and the supply of positive weights, and runs the route if k > 0. */
wrs_status wrs_sample_by(wrs_route *route, wrs_rng *rng, const double *weights, size_t n, size_t k,
                         size_t *out);

/* Whether drawing k of a few items beats giving each a key, as measured. */
static inline bool wrs_is_few_of(size_t k, size_t n)
{
    enum {
        KEYS_PER_DRAW = 6
    };
    return k <= 1 + n / KEYS_PER_DRAW;
}

/* How many draws take as long as the threshold route on n weights, as measured. */
static inline size_t wrs_draws_per_screen(size_t n)
{
    enum {
        DRAWS_PER_PILOT = 16,
        SCREENED_PER_DRAW = 400
    };
    return DRAWS_PER_PILOT + n / SCREENED_PER_DRAW;
}

/* The route that wrs_sample takes for k of n weights, and the one if they do not suit darts. */
wrs_route *wrs_route_for(size_t n, size_t k);
wrs_route *wrs_route_for_uneven(size_t n, size_t k);

/* The most items for wrs_by_few. */
#define WRS_FEW 256

wrs_route wrs_by_few;
wrs_route wrs_by_draws;
wrs_route wrs_by_darts;
wrs_route wrs_by_threshold;
wrs_route wrs_by_exprank;
wrs_route wrs_by_gumbel;
wrs_route wrs_with_replacement;

/* Makes up to k draws from at most WRS_FEW valid weights, of which k are positive, if that is a job
 * for keys; and then sets *drawn. */
wrs_status wrs_draw_by_lump(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                            size_t *drawn);

/* Completes a sample of which out[0..drawn-1] is known. */
wrs_status wrs_finish_by_threshold(struct wrs_request *request, size_t drawn);

/* Sorts a finished sample, if the flags ask for that. */
wrs_status wrs_arrange(struct wrs_request *request);

static inline bool wrs_wants_set(const struct wrs_request *request)
{
    return request->flags & (WRS_ASCENDING | WRS_ANY_ORDER);
}

#endif
