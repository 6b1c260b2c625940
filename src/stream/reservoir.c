/* Keeps a reservoir's entries, and merges reservoirs: the k smallest keys of two streams are
 * among the k smallest of each.
 *
 * Cost: 16 bytes for a slot, beside the queue and a keyed reservoir's table of ids.
 */
#include "stream/reservoir.h"

#include "base/alloc.h"
#include "kernels/kernels.h"
#include "math/fpmode.h"

/* How many ids ahead a cell of the id table, or an id itself, is prefetched. */
#define AHEAD 16
#define GROWTH 4

/* The keys, the ids and at last the queue share a block, which grows in long strides: so more of
 * it lies on huge pages, and what is not yet used is not touched. */
wrs_status wrs_reservoir_reserve(wrs_reservoir *r, size_t more)
{
    size_t needed = r->slots.size + wrs_min(more, r->k - r->slots.size);
    if (needed <= r->capacity)
        return WRS_OK;
    size_t capacity = needed > r->k / GROWTH / 2 ? r->k : wrs_max(needed, GROWTH * r->capacity);
    if (r->keyed && wrs_id_table_reserve(&r->id_table, capacity) != WRS_OK)
        return WRS_ENOMEM;
    uint64_t *block =
        wrs_realloc(r->slots.keys, 2 * capacity + (capacity == r->k ? wrs_queue_words(r->k) : 0),
                    sizeof *block);
    if (!block)
        return WRS_ENOMEM;
    memmove(block + capacity, block + r->capacity, r->slots.size * sizeof *block);
    r->slots.keys = block;
    r->slots.minors = block + capacity;
    r->queue.run = block + 2 * capacity;
    r->capacity = capacity;
    return WRS_OK;
}

void wrs_reservoir_give_keys(wrs_reservoir *r)
{
    if (r->tally.seen == 0)
        return;
    wrs_tally_keys(&r->tally, r->slots.size, r->slots.keys);
    r->tally = (struct wrs_tally){0};
    if (wrs_reservoir_full(r))
        wrs_queue_start(&r->queue, &r->slots);
}

size_t wrs_reservoir_improve(wrs_reservoir *r, size_t slot, uint64_t key)
{
    if (key >= r->slots.keys[slot])
        return WRS_NONE;
    r->slots.keys[slot] = key;
    if (wrs_reservoir_full(r))
        wrs_queue_update(&r->queue, &r->slots, slot);
    return slot;
}

size_t wrs_reservoir_admit_all(wrs_reservoir *r, const uint64_t *keys, const uint64_t *ids,
                               size_t count)
{
    size_t slot = WRS_NONE;
    for (size_t i = 0; i < count; i++) {
        if (!r->keyed && i + 1 < count && r->queue.run_size > 0)
            i += wrs_queue_replace(&r->queue, &r->slots, keys + i, ids + i, count - i - 1);
        if (i + AHEAD < count)
            wrs_id_table_prefetch(&r->id_table, ids[i + AHEAD]);
        slot = wrs_reservoir_admit(r, keys[i], ids[i]);
    }
    return slot;
}

wrs_status wrs_reservoir_new(wrs_reservoir **r, size_t k)
{
    if (!r)
        return WRS_EINVAL;
    *r = k <= WRS_RESERVOIR_MOST ? wrs_alloc_zeros(1, sizeof **r) : NULL;
    if (!*r)
        return WRS_ENOMEM;
    (*r)->k = k;
    return WRS_OK;
}

wrs_status wrs_reservoir_new_keyed(wrs_reservoir **r, size_t k, uint64_t seed)
{
    wrs_status status = wrs_reservoir_new(r, k);
    if (status == WRS_OK) {
        (*r)->keyed = true;
        (*r)->seed = seed;
    }
    return status;
}

void wrs_reservoir_close(wrs_reservoir *r)
{
    free(r->slots.keys);
    free(r->id_table.cells);
}

void wrs_reservoir_free(wrs_reservoir *r)
{
    if (r)
        wrs_reservoir_close(r);
    free(r);
}

size_t wrs_reservoir_size(const wrs_reservoir *r)
{
    return r ? r->slots.size : 0;
}

static void read_by_keys(const wrs_reservoir *r, uint64_t *order, uint64_t *ids, size_t *slots)
{
    size_t size = r->slots.size;
    wrs_order_all(NULL, &wrs_kernels()->sorter, &r->slots, order);
    for (size_t j = 0; ids && j < size; j++) {
        __builtin_prefetch(r->slots.minors + order[wrs_min(j + AHEAD, size - 1)]);
        ids[j] = r->slots.minors[order[j]];
    }
    for (size_t j = 0; slots && j < size; j++)
        slots[j] = (size_t)order[j];
}

static void read_by_tally(const wrs_reservoir *r, uint64_t *ranks, uint64_t *ids, size_t *slots)
{
    size_t size = r->slots.size;
    wrs_tally_ranks(&r->tally, size, ranks);
    for (size_t slot = 0; ids && slot < size; slot++) {
        __builtin_prefetch(ids + ranks[wrs_min(slot + AHEAD, size - 1)], 1);
        ids[ranks[slot]] = r->slots.minors[slot];
    }
    for (size_t slot = 0; slots && slot < size; slot++)
        slots[ranks[slot]] = slot;
}

wrs_status wrs_reservoir_get(const wrs_reservoir *r, uint64_t *ids, size_t *slots)
{
    if (!r)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_scratch scratch;
    uint64_t *words = wrs_scratch_open(&scratch, (r->tally.seen ? 1 : 2) * r->slots.size);
    if (!words)
        return WRS_ENOMEM;
    (r->tally.seen ? read_by_tally : read_by_keys)(r, words, ids, slots);
    wrs_scratch_close(&scratch);
    return WRS_OK;
}

/* Comes before any newcomer, which could otherwise push such an item out of its slot. */
static void improve_shared_ids(wrs_reservoir *into, const struct wrs_pairs *from)
{
    for (size_t i = 0; i < from->size; i++) {
        wrs_id_table_prefetch(&into->id_table, from->minors[wrs_min(i + AHEAD, from->size - 1)]);
        size_t held = wrs_id_table_find(&into->id_table, &into->slots, from->minors[i]);
        if (held != WRS_NONE)
            wrs_reservoir_improve(into, held, from->keys[i]);
    }
}

wrs_status wrs_reservoir_merge(wrs_reservoir *into, const wrs_reservoir *from)
{
    if (!into || !from || into == from || into->k != from->k || into->keyed != from->keyed ||
        into->seed != from->seed)
        return WRS_EINVAL;
    struct wrs_pairs entries = from->slots;
    wrs_scratch scratch;
    uint64_t *keys = wrs_scratch_open(&scratch, from->tally.seen ? entries.size : 0);
    wrs_status status = keys ? wrs_reservoir_reserve(into, entries.size) : WRS_ENOMEM;
    if (status == WRS_OK) {
        WRS_IEEE_MODE;
        if (from->tally.seen)
            wrs_tally_keys(&from->tally, entries.size, entries.keys = keys);
        wrs_reservoir_give_keys(into);
        if (into->keyed)
            improve_shared_ids(into, &entries);
        wrs_reservoir_admit_all(into, entries.keys, entries.minors, entries.size);
        into->jump = (struct wrs_sum){0}; /* it belonged to the old threshold */
    }
    wrs_scratch_close(&scratch);
    return status;
}
