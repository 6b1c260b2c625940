/* Fills a pool without making the keys that are too large for it. */
#ifndef WRS_KEYS_SCREENING_H
#define WRS_KEYS_SCREENING_H

#include "keys/pilot.h"
#include "keys/pool.h"

/* Enters the items whose keys may be below the threshold. */
wrs_status wrs_pool_enter_screened(struct wrs_pool *pool, struct wrs_threshold threshold);

#endif
