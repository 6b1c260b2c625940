/* The smallest keys seen so far, each packed into one word with its item's index. */
#ifndef WRS_KEYS_POOL_H
#define WRS_KEYS_POOL_H

#include "keys/pilot.h"
#include "weights/request.h"

#include <pthread.h>

struct wrs_pool {
    const struct wrs_request *request;
    uint64_t index_mask;
    _Atomic uint64_t bound; /* words from here on are not wanted */
    uint64_t *words, *spare;
    atomic_size_t count;
    size_t capacity;
    size_t keep; /* how many of the smallest are never dropped */
    bool wants_all, shared;
    pthread_mutex_t lock;
    wrs_scratch scratch;
};

/* A pool for finding the k smallest of the keys below `bound`. Close it whatever this returns. */
wrs_status wrs_pool_open(struct wrs_pool *pool, const struct wrs_request *request, uint64_t bound);
void wrs_pool_close(struct wrs_pool *pool);

/* Enter every item, or those whose keys may be below the threshold. */
wrs_status wrs_pool_enter_all(struct wrs_pool *pool);
wrs_status wrs_pool_enter_screened(struct wrs_pool *pool, struct wrs_threshold threshold);

#endif
