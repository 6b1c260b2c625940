/* Keeps a reservoir's entries, and merges reservoirs: the k smallest keys of two streams are
 * among the k smallest of each.
 *
 * Cost: O(log k) for an item that comes in; 24 bytes for an entry.
 */
#include "stream/reservoir.h"

#include "base/alloc.h"
#include "kernels/fpmode.h"

wrs_status wrs_reservoir_reserve(wrs_reservoir *r, size_t more)
{
    size_t needed = r->size + wrs_min(more, r->k - r->size);
    if (needed <= r->capacity)
        return WRS_OK;
    size_t capacity = wrs_min(wrs_max(needed, 2 * r->capacity), r->k);
    struct wrs_entry *entries = wrs_realloc(r->entries, capacity, sizeof *entries);
    if (!entries)
        return WRS_ENOMEM;
    r->entries = entries;
    r->capacity = capacity;
    return WRS_OK;
}

static int compare_entries(const void *a, const void *b)
{
    return wrs_entry_before(b, a) - wrs_entry_before(a, b);
}

/* Sorts by the leading bits of the keys, with each entry's position in the rest of the word,
 * and then the few whose leading bits agree by their whole keys. */
static wrs_status sort_entries(const struct wrs_entry *entries, size_t n, uint64_t *words,
                               struct wrs_entry *sorted)
{
    uint64_t mask = (UINT64_C(1) << wrs_bit_length(n)) - 1;
    for (size_t i = 0; i < n; i++)
        words[i] = (entries[i].key & ~mask) | i;
    wrs_status status = wrs_sort(&(struct wrs_job){0}, &wrs_kernels()->sorter, words, words + n, n);
    for (size_t i = 0, start = 0; status == WRS_OK && i < n; i++) {
        sorted[i] = entries[words[i] & mask];
        if (i + 1 < n && (words[i] ^ words[i + 1]) <= mask)
            continue;
        if (i > start)
            qsort(sorted + start, i + 1 - start, sizeof *sorted, compare_entries);
        start = i + 1;
    }
    return status;
}

struct wrs_entry *wrs_reservoir_sorted(const wrs_reservoir *r)
{
    struct wrs_scratch scratch;
    uint64_t *words = wrs_scratch_open(&scratch, 2 * r->size);
    struct wrs_entry *sorted = wrs_alloc(r->size, sizeof *sorted);
    if (!words || !sorted || sort_entries(r->entries, r->size, words, sorted) != WRS_OK) {
        free(sorted);
        sorted = NULL;
    }
    wrs_scratch_close(&scratch);
    return sorted;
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

void wrs_reservoir_free(wrs_reservoir *r)
{
    if (r)
        free(r->entries);
    free(r);
}

size_t wrs_reservoir_size(const wrs_reservoir *r)
{
    return r ? r->size : 0;
}

wrs_status wrs_reservoir_get(const wrs_reservoir *r, uint64_t *ids, size_t *slots)
{
    if (!r)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_entry *sorted = wrs_reservoir_sorted(r);
    if (!sorted)
        return WRS_ENOMEM;
    for (size_t j = 0; ids && j < r->size; j++)
        ids[j] = sorted[j].minor;
    for (size_t j = 0; slots && j < r->size; j++)
        slots[j] = sorted[j].payload;
    free(sorted);
    return WRS_OK;
}

wrs_status wrs_reservoir_merge(wrs_reservoir *into, const wrs_reservoir *from)
{
    if (!into || !from || into == from || into->k != from->k)
        return WRS_EINVAL;
    if (wrs_reservoir_reserve(into, from->size) != WRS_OK)
        return WRS_ENOMEM;
    for (size_t i = 0; i < from->size; i++)
        if (into->size < into->k || wrs_entry_before(&from->entries[i], into->entries))
            wrs_reservoir_put(into, from->entries[i].key, from->entries[i].minor);
    into->jump = (struct wrs_sum){0}; /* it belonged to the old threshold */
    return WRS_OK;
}
