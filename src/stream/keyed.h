/* Feeding a keyed reservoir. */
#ifndef WRS_STREAM_KEYED_H
#define WRS_STREAM_KEYED_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* For valid items, and a reservoir that has room reserved and whose k is not 0. */
void wrs_feed_keyed(wrs_reservoir *r, const struct wrs_items *items);

#endif
