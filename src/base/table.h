/* Hash tables of 64-bit keys below 2^64-1, with linear probing (Knuth, TAOCP 6.4).
 * A slot holds its key plus one, so zeroed memory is an empty table. */
#ifndef WRS_BASE_TABLE_H
#define WRS_BASE_TABLE_H

#include "base/alloc.h"

#include <wrs.h>

struct wrs_set {
    uint64_t *slots;
    size_t mask; /* the number of slots, a power of two, less one */
    int shift;
};

/* A set for up to `most` keys, in `scratch`. Its slots are NULL if memory ran out. */
struct wrs_set wrs_set_open(wrs_scratch *scratch, size_t most);

static inline size_t wrs_set_home(const struct wrs_set *set, uint64_t key)
{
    return (size_t)(key * WRS_GOLDEN >> set->shift);
}

/* The slot that holds the key, or else the empty one where it belongs. */
static inline size_t wrs_set_find(const struct wrs_set *set, uint64_t key)
{
    size_t slot = wrs_set_home(set, key);
    while (WRS_RARELY(set->slots[slot] != 0) && set->slots[slot] != key + 1)
        slot = (slot + 1) & set->mask;
    return slot;
}

/* Says whether the key is new. */
static inline bool wrs_set_add(const struct wrs_set *set, uint64_t key)
{
    uint64_t *slot = &set->slots[wrs_set_find(set, key)];
    bool is_new = *slot == 0;
    *slot = key + 1;
    return is_new;
}

/* A map that grows and shrinks. A key that it does not hold maps to itself. All zero: empty. */
struct wrs_map {
    struct wrs_set keys;
    uint64_t *values;
    size_t count;
};

/* Comes first: makes room for one more key, or gives back room that is not needed. */
wrs_status wrs_map_prepare(struct wrs_map *map);
/* These two return what the key mapped to before. */
uint64_t wrs_map_exchange(struct wrs_map *map, uint64_t key, uint64_t value);
uint64_t wrs_map_remove(struct wrs_map *map, uint64_t key);
void wrs_map_close(struct wrs_map *map);

#endif
