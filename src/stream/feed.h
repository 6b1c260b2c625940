/* Feeding a reservoir. */
#ifndef WRS_STREAM_FEED_H
#define WRS_STREAM_FEED_H

#include "stream/items.h"
#include "stream/plan.h"

/* Weights that are checked together before any of them is let in. */
#define WRS_FEED_CHUNK WRS_CHUNK

/* Feeds an ordinary reservoir that has room reserved, up to a chunk with a bad weight. */
wrs_status wrs_feed(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items,
                    enum wrs_feeding feeding);

#endif
