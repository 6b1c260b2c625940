/* A reservoir: the k items with the smallest exponential keys in a stream. reservoir.c keeps it,
 * feed.c feeds it, and reservoir-save.c turns it into bytes. */
#ifndef WRS_STREAM_RESERVOIR_H
#define WRS_STREAM_RESERVOIR_H

#include "base/heap.h"
#include "base/sum.h"
#include "random/rng.h"

/* No memory could hold a larger k. */
#define WRS_RESERVOIR_MOST (PTRDIFF_MAX / sizeof(struct wrs_entry))

struct wrs_reservoir {
    size_t k, size, capacity;
    struct wrs_entry *entries; /* key, id and slot; a heap once there are k */
    struct wrs_sum jump;       /* weight times threshold still to skip; 0 if not drawn yet */
};

/* Makes room for `more` items. Memory follows the items offered, not k. */
wrs_status wrs_reservoir_reserve(wrs_reservoir *r, size_t more);

/* Adds an entry, in place of the worst if the reservoir is full. Returns its slot. */
WRS_INLINE size_t wrs_reservoir_put(wrs_reservoir *r, uint64_t key, uint64_t id)
{
    struct wrs_entry entry = {key, id, r->size < r->k ? r->size : r->entries[0].payload};
    if (r->size == r->k) {
        wrs_heap_replace_top(r->entries, r->k, entry);
    } else {
        r->entries[r->size++] = entry;
        if (r->size == r->k)
            wrs_heap_build(r->entries, r->k);
    }
    return entry.payload;
}

/* The entries in draw order, to be freed; NULL if memory ran out. */
struct wrs_entry *wrs_reservoir_sorted(const wrs_reservoir *r);

#endif
