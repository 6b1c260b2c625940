/* A key for every item of a stream. */
#ifndef WRS_STREAM_SIFT_H
#define WRS_STREAM_SIFT_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* The most items that are taken at a time. */
#define WRS_STREAM_SPAN ((size_t)8 * WRS_BLOCK)

/* Feeds at most a span of valid items to a reservoir that has room reserved. A keyed one does not
 * use `source`. */
void wrs_sift(struct wrs_salted *source, wrs_reservoir *r, const struct wrs_items *items);

#endif
