/* Keys on the log scale. */
#ifndef WRS_KEYS_GUMBEL_H
#define WRS_KEYS_GUMBEL_H

#include "base/sum.h"
#include "weights/request.h"

/* Gives keys to the items whose log-weight is above `floor`. Those with keys below `limit` start
 * the sample, and *drawn says how many they are. There is room for `most` keys: that must be enough
 * for all such log-weights, while for plain weights 2 (k + WRS_TILE) is. */
wrs_status wrs_draw_by_gumbel(const struct wrs_request *request, double floor, size_t most,
                              struct wrs_sum limit, size_t *drawn);

#endif
