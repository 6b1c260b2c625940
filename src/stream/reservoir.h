/* A reservoir: the k items with the smallest exponential keys in a stream. reservoir.c keeps it,
 * feed.c feeds it, and reservoir-save.c turns it into bytes. */
#ifndef WRS_STREAM_RESERVOIR_H
#define WRS_STREAM_RESERVOIR_H

#include "base/sum.h"
#include "math/key.h"
#include "stream/id-table.h"
#include "stream/lazy-queue.h"
#include "stream/tally.h"

/* No memory could hold a larger k. Saved state is held to this bound, so it must not fall. */
#define WRS_RESERVOIR_MOST (PTRDIFF_MAX / sizeof(struct wrs_entry))

struct wrs_reservoir {
    size_t k, capacity;
    struct wrs_pairs slots; /* a key in each, and its id as the minor */
    struct wrs_queue queue; /* once there are k */
    struct wrs_sum jump;    /* weight times threshold still to skip; 0 if not drawn yet */
    struct wrs_tally
        tally; /* which stands for the keys, the queue and the jump, if it has seen any */
    bool keyed;
    uint64_t seed; /* these two only if it is keyed */
    struct wrs_id_table id_table;
};

/* Makes room for `more` items. Memory follows the items offered, not k. */
wrs_status wrs_reservoir_reserve(wrs_reservoir *r, size_t more);
/* Gives a reservoir the keys that its tally stands for, if it has one. */
void wrs_reservoir_give_keys(wrs_reservoir *r);
/* Releases what a reservoir points to. */
void wrs_reservoir_close(wrs_reservoir *r);

WRS_INLINE bool wrs_reservoir_full(const wrs_reservoir *r)
{
    return r->slots.size == r->k;
}

/* No greater key can come in. k is not 0. */
WRS_INLINE uint64_t wrs_reservoir_threshold(const wrs_reservoir *r)
{
    return wrs_reservoir_full(r) ? r->queue.threshold : WRS_KEY_NEVER;
}

/* Gives a slot a lower key. Returns the slot, or WRS_NONE if its key is no higher. */
size_t wrs_reservoir_improve(wrs_reservoir *r, size_t slot, uint64_t key);

/* Lets an item in, if it is among the best k: in place of the worst, if the reservoir is full.
 * Returns its slot, or WRS_NONE. Room has been reserved, and k is not 0. */
WRS_INLINE size_t wrs_reservoir_admit(wrs_reservoir *r, uint64_t key, uint64_t id)
{
    struct wrs_pairs *slots = &r->slots;
    bool was_full = wrs_reservoir_full(r);
    size_t slot = was_full ? r->queue.worst : slots->size;
    if (was_full && !wrs_before_pair(key, id, slots, slot))
        return WRS_NONE;
    if (r->keyed) {
        size_t held = wrs_id_table_find(&r->id_table, slots, id);
        if (held != WRS_NONE)
            return wrs_reservoir_improve(r, held, key);
        wrs_id_table_add(&r->id_table, id, slot);
    }
    slots->keys[slot] = key;
    slots->minors[slot] = id;
    if (was_full)
        wrs_queue_update(&r->queue, slots, slot);
    else if (++slots->size == r->k)
        wrs_queue_start(&r->queue, slots);
    return slot;
}

/* The same for many, in turn. Returns the slot of the last. */
size_t wrs_reservoir_admit_all(wrs_reservoir *r, const uint64_t *keys, const uint64_t *ids,
                               size_t count);

#endif
