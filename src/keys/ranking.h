/* Reads the sample out of a pool. */
#ifndef WRS_KEYS_RANKING_H
#define WRS_KEYS_RANKING_H

#include "keys/pool.h"

/* The k first items of a pool that holds at least k: in order, or as bits of a set. */
wrs_status wrs_pool_list(struct wrs_pool *pool, size_t k, size_t *out);
wrs_status wrs_pool_mark(struct wrs_pool *pool, size_t k, uint64_t *set);

#endif
