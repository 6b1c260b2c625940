/* The sizes of hash tables, and the map's changes. */
#include "base/table.h"

/* A set is at most half full. While it stays in the L2 cache it is made emptier still,
 * because there a collision's mispredicted branch costs more than the room. */
#define CACHED_SLOTS 16384
#define SLOTS_PER_CACHED_KEY 8
#define FEWEST_SLOTS 16

static struct wrs_set shape(size_t least_slots)
{
    int bits = wrs_bit_length(wrs_max(least_slots, FEWEST_SLOTS) - 1);
    return (struct wrs_set){.mask = ((size_t)1 << bits) - 1, .shift = 64 - bits};
}

struct wrs_set wrs_set_open(wrs_scratch *scratch, size_t most)
{
    scratch->heap = NULL;
    if (!wrs_fits_memory(most))
        return (struct wrs_set){0};
    struct wrs_set set =
        shape(wrs_max(2 * most, wrs_min(SLOTS_PER_CACHED_KEY * most, CACHED_SLOTS)));
    set.slots = wrs_scratch_open_zeros(scratch, set.mask + 1);
    return set;
}

static wrs_status rehash(struct wrs_map *map, size_t slots)
{
    struct wrs_map fresh = {.keys = shape(slots)};
    fresh.keys.slots = wrs_alloc_zeros(fresh.keys.mask + 1, 2 * sizeof(uint64_t));
    if (!fresh.keys.slots)
        return WRS_ENOMEM;
    fresh.values = fresh.keys.slots + fresh.keys.mask + 1;
    for (size_t slot = 0; fresh.count < map->count; slot++)
        if (map->keys.slots[slot] != 0)
            wrs_map_exchange(&fresh, map->keys.slots[slot] - 1, map->values[slot]);
    wrs_map_close(map);
    *map = fresh;
    return WRS_OK;
}

wrs_status wrs_map_prepare(struct wrs_map *map)
{
    size_t slots = map->keys.mask + 1;
    if (map->count >= slots / 2)
        return rehash(map, 2 * slots);
    if (map->count < slots / 8 && slots > FEWEST_SLOTS)
        rehash(map, slots / 2); /* if this fails, the larger table still serves */
    return WRS_OK;
}

uint64_t wrs_map_exchange(struct wrs_map *map, uint64_t key, uint64_t value)
{
    size_t slot = wrs_set_find(&map->keys, key);
    bool is_new = map->keys.slots[slot] == 0;
    uint64_t before = is_new ? key : map->values[slot];
    map->keys.slots[slot] = key + 1;
    map->values[slot] = value;
    map->count += is_new;
    return before;
}

/* Later keys move up into the hole where their search would cross it, so no marker stays. */
uint64_t wrs_map_remove(struct wrs_map *map, uint64_t key)
{
    uint64_t *slots = map->keys.slots;
    size_t mask = map->keys.mask, hole = wrs_set_find(&map->keys, key);
    if (slots[hole] == 0)
        return key;
    uint64_t before = map->values[hole];
    for (size_t slot = (hole + 1) & mask; slots[slot] != 0; slot = (slot + 1) & mask) {
        size_t home = wrs_set_home(&map->keys, slots[slot] - 1);
        if (((slot - home) & mask) >= ((slot - hole) & mask)) {
            slots[hole] = slots[slot];
            map->values[hole] = map->values[slot];
            hole = slot;
        }
    }
    slots[hole] = 0;
    map->count--;
    return before;
}

void wrs_map_close(struct wrs_map *map)
{
    free(map->keys.slots);
}
