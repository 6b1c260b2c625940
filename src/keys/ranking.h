/* Reads the sample out of a pool. */
#ifndef WRS_KEYS_RANKING_H
#define WRS_KEYS_RANKING_H

#include "keys/pool.h"

/* The k first items of a pool that holds at least k, in order. */
wrs_status wrs_pool_list(struct wrs_pool *pool, size_t k, size_t *out);

#endif
