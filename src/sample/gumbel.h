/* The route with keys on the log scale. */
#ifndef WRS_SAMPLE_GUMBEL_H
#define WRS_SAMPLE_GUMBEL_H

#include "base/sum.h"
#include "weights/request.h"

/* On log-weights it keeps every key, so k should not be much less than n. */
wrs_route wrs_by_gumbel;

/* Gives keys to the log-weights above `floor`, of which there are at most `most`. Those with keys
 * below `limit` start the sample, and *drawn says how many they are. */
wrs_status wrs_draw_by_gumbel(struct wrs_request *request, double floor, size_t most,
                              struct wrs_sum limit, size_t *drawn);

#endif
