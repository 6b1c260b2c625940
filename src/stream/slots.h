/* What a reservoir holds: a key and an id in each slot. Slots are ordered by key, and then by id.
 */
#ifndef WRS_STREAM_SLOTS_H
#define WRS_STREAM_SLOTS_H

#include "base/entries.h"

struct wrs_slots {
    uint64_t *keys, *ids;
    size_t size;
};

WRS_INLINE struct wrs_entry wrs_slot_entry(const struct wrs_slots *slots, size_t slot)
{
    return (struct wrs_entry){slots->keys[slot], slots->ids[slot], slot};
}

/* Whether a key and an id come before those in a slot. */
WRS_INLINE bool wrs_before_slot(uint64_t key, uint64_t id, const struct wrs_slots *slots,
                                size_t slot)
{
    return WRS_RARELY(key == slots->keys[slot]) ? id < slots->ids[slot] : key < slots->keys[slot];
}

/* A tag is a word that sorts as a slot does, but for ties: the slot's number, and above it the
 * leading bits of its key within some range. */
struct wrs_tagging {
    uint64_t low, slot_mask;
    int shift, slot_bits;
};

static inline struct wrs_tagging wrs_tagging_of(struct wrs_range keys, size_t slots)
{
    int bits = wrs_bit_length(slots);
    /* The sorter is fastest on words below 2^62. */
    return (struct wrs_tagging){keys.low, (UINT64_C(1) << bits) - 1,
                                wrs_shift_below(keys.high - keys.low, UINT64_C(1) << (62 - bits)),
                                bits};
}

WRS_INLINE uint64_t wrs_tag(const struct wrs_tagging *by, uint64_t key, size_t slot)
{
    return (key - by->low) >> by->shift << by->slot_bits | slot;
}

WRS_INLINE size_t wrs_tag_slot(const struct wrs_tagging *by, uint64_t tag)
{
    return (size_t)(tag & by->slot_mask);
}

WRS_INLINE bool wrs_tags_tie(const struct wrs_tagging *by, uint64_t a, uint64_t b)
{
    return (a ^ b) <= by->slot_mask;
}

/* Puts n tags in their slots' order, ties too. `spare` has room for n more. */
wrs_status wrs_sort_tags(const struct wrs_slots *slots, struct wrs_tagging by, uint64_t *tags,
                         uint64_t *spare, size_t n);

/* Writes the ids and the slots' numbers in order. Either array may be NULL. */
wrs_status wrs_slots_in_order(const struct wrs_slots *slots, uint64_t *ids, size_t *numbers);

#endif
