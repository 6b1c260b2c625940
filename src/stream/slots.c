/* Puts slots in order: sorts their tags, and settles the few ties by the whole keys.
 *
 * Cost: O(k), and 16k bytes.
 */
#include "stream/slots.h"

#include "base/alloc.h"
#include "kernels/kernels.h"

/* Ids are asked for so many places ahead. */
#define AHEAD 16

static wrs_status settle_tie(const struct wrs_slots *slots, const struct wrs_tagging *by,
                             uint64_t *tags, size_t count)
{
    struct wrs_entry *entries = wrs_alloc(count, sizeof *entries);
    uint64_t *places = wrs_alloc(count, 2 * sizeof *places);
    wrs_status status = entries && places ? WRS_OK : WRS_ENOMEM;
    for (size_t i = 0; status == WRS_OK && i < count; i++)
        entries[i] = wrs_slot_entry(slots, wrs_tag_slot(by, tags[i]));
    if (status == WRS_OK)
        status = wrs_order_entries(&(struct wrs_job){0}, &wrs_kernels()->sorter, entries, count,
                                   count, places);
    for (size_t i = 0; status == WRS_OK && i < count; i++)
        tags[i] = (tags[i] & ~by->slot_mask) | entries[places[i]].payload;
    free(entries);
    free(places);
    return status;
}

wrs_status wrs_sort_tags(const struct wrs_slots *slots, struct wrs_tagging by, uint64_t *tags,
                         uint64_t *spare, size_t n)
{
    wrs_status status = wrs_sort(&(struct wrs_job){0}, &wrs_kernels()->sorter, tags, spare, n);
    for (size_t i = 0, end; status == WRS_OK && i < n; i = end) {
        for (end = i + 1; end < n && WRS_RARELY(wrs_tags_tie(&by, tags[i], tags[end]));)
            end++;
        if (WRS_RARELY(end > i + 1))
            status = settle_tie(slots, &by, tags + i, end - i);
    }
    return status;
}

wrs_status wrs_slots_in_order(const struct wrs_slots *slots, uint64_t *ids, size_t *numbers)
{
    size_t n = slots->size;
    if (n == 0)
        return WRS_OK;
    struct wrs_tagging by = wrs_tagging_of(wrs_kernels()->sorter.range(slots->keys, n), n);
    struct wrs_scratch scratch;
    uint64_t *tags = wrs_scratch_open(&scratch, 2 * n);
    for (size_t slot = 0; tags && slot < n; slot++)
        tags[slot] = wrs_tag(&by, slots->keys[slot], slot);
    wrs_status status = tags ? wrs_sort_tags(slots, by, tags, tags + n, n) : WRS_ENOMEM;
    for (size_t j = 0; status == WRS_OK && ids && j < n; j++) {
        __builtin_prefetch(slots->ids + wrs_tag_slot(&by, tags[wrs_min(j + AHEAD, n - 1)]));
        ids[j] = slots->ids[wrs_tag_slot(&by, tags[j])];
    }
    for (size_t j = 0; status == WRS_OK && numbers && j < n; j++)
        numbers[j] = wrs_tag_slot(&by, tags[j]);
    wrs_scratch_close(&scratch);
    return status;
}
