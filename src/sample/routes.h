/* The routes to a sample. Each draws, or hands back to the driver. None calls another, and none
 * decides when it is to run: plan.c does. */
#ifndef WRS_SAMPLE_ROUTES_H
#define WRS_SAMPLE_ROUTES_H

#include "weights/request.h"

/* The most items whose running totals fit on the stack. */
#define WRS_MOST_TOTALS 256
/* At first sight, an item is heavy if it is within this many binary orders of the heaviest. */
#define WRS_HEAVY_ORDERS 15
/* In a deep sample, log-weights up to this far above the k-th largest need no exact keys. */
#define WRS_HEADROOM 1200

/* What the plan and the routes tell each other. */
struct wrs_turn {
    size_t drawn;       /* starts as k; a route that hands back says how many it drew */
    size_t most_misses; /* repeats, failed trials or slow draws at which to hand back */
    double most_weight; /* stochastic acceptance hands back if a weight is higher */
};

/* Writes draws to request->out, in order. It checks the weights before it writes, and may assume
 * that enough are positive, and that log-weights have their top, unless plan.c says otherwise. */
typedef wrs_status wrs_method(struct wrs_request *request, struct wrs_turn *turn);

wrs_method wrs_by_totals, wrs_by_distinct_totals;
wrs_method wrs_by_inversion, wrs_by_alias, wrs_by_envelope;
wrs_method wrs_by_counts;
wrs_method wrs_by_distinct_inversion;
wrs_method wrs_by_acceptance;
wrs_method wrs_by_screened_keys;
wrs_method wrs_by_screened_cells, wrs_by_cells;
wrs_method wrs_by_exprank;
wrs_method wrs_by_pairwise_keys;
wrs_method wrs_by_gumbel, wrs_by_depth;
wrs_method wrs_by_jumps, wrs_by_sumheap;
wrs_method wrs_by_rejection;

#endif
