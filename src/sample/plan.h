/* The table of routes, and the choice between them. */
#ifndef WRS_SAMPLE_PLAN_H
#define WRS_SAMPLE_PLAN_H

#include "sample/routes.h"

enum wrs_traits {
    /* What a route accepts. */
    WRS_DISTINCT = 1,    /* samples without replacement */
    WRS_INDEPENDENT = 2, /* samples with replacement, and so any sample of one */
    WRS_DOUBLES = 4,
    WRS_FLOATS = 8,
    WRS_LOGS = 16,      /* of either type */
    WRS_DEEP_LOGS = 32, /* the sample reaches over WRS_LOG_NEAR below the top */
    /* What it checks itself, so that the driver need not. */
    WRS_COUNTS = 64,     /* that enough weights are positive; log-weights aside */
    WRS_FINDS_TOP = 128, /* log-weights */
    WRS_SORTED = 256     /* it draws in ascending order, and so serves only where that is wanted */
};

struct wrs_route {
    const char *name;
    wrs_method *draw;
    size_t most_n;
    unsigned traits;
};

enum wrs_route_number {
    WRS_BY_TOTALS,
    WRS_BY_ENVELOPE,
    WRS_BY_INVERSION,
    WRS_BY_ALIAS,
    WRS_BY_COUNTS,
    WRS_BY_DISTINCT_TOTALS,
    WRS_BY_DISTINCT_INVERSION,
    WRS_BY_ACCEPTANCE,
    WRS_BY_SCREENED_KEYS,
    WRS_BY_SCREENED_CELLS,
    WRS_BY_CELLS,
    WRS_BY_EXPRANK,
    WRS_BY_PAIRWISE_KEYS,
    WRS_BY_GUMBEL,
    WRS_BY_DEPTH,
    WRS_BY_JUMPS,
    WRS_BY_SUMHEAP,
    WRS_BY_REJECTION,
    WRS_ROUTES
};

extern const struct wrs_route wrs_routes[WRS_ROUTES];

/* What the driver has learnt, beside the request. */
struct wrs_history {
    const struct wrs_route *forced; /* to be run first, if not NULL */
    bool deep;                      /* as WRS_DEEP_LOGS */
    size_t turns, last_drawn;       /* routes that have handed back, and what the last one drew */
};

/* The route for what is left of a request, whose k is not 0. Sets the limits in *turn. */
const struct wrs_route *wrs_plan(const struct wrs_request *request,
                                 const struct wrs_history *history, struct wrs_turn *turn);

bool wrs_route_accepts(const struct wrs_route *route, const struct wrs_request *request, bool deep);

/* Whether draws from a new alias table are faster than inversion. */
bool wrs_alias_pays(size_t n, size_t draws);

#endif
