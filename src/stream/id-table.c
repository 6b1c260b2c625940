/* A hash table with linear probing (Knuth, TAOCP 6.4). A cell holds a slot's number plus one, and
 * above it some bits of the id's hash. Nothing is removed: a cell whose slot has gone to another id
 * just never matches, and a table that has filled up is made again from the slots.
 *
 * Cost: O(1) amortised; 22 bytes for a slot.
 */
#include "stream/id-table.h"

#include "base/alloc.h"

/* Cells are asked for so many ids ahead. */
#define AHEAD 16

wrs_status wrs_roster_reserve(struct wrs_roster *roster, size_t capacity)
{
    size_t count = 2 * capacity + capacity / 4 * 3 + 4;
    uint64_t *cells = wrs_realloc(roster->cells, count, sizeof *cells);
    if (!cells)
        return WRS_ENOMEM;
    *roster = (struct wrs_roster){cells, count, 0, (UINT64_C(1) << wrs_bit_length(capacity)) - 1,
                                  roster->highest_id};
    return WRS_OK;
}

/* The hash's low half, since its high half chooses the home. */
static uint64_t mark_of(const struct wrs_roster *roster, uint64_t id)
{
    return wrs_mix(id) << 32 & ~roster->slot_mask;
}

static size_t next_cell(const struct wrs_roster *roster, size_t cell)
{
    return cell + 1 < roster->count ? cell + 1 : 0;
}

void wrs_roster_insert(struct wrs_roster *roster, uint64_t id, size_t slot)
{
    size_t cell = wrs_roster_home(roster, id);
    while (roster->cells[cell] != 0)
        cell = next_cell(roster, cell);
    roster->cells[cell] = mark_of(roster, id) | (slot + 1);
    if (++roster->used > roster->count - roster->count / 3)
        roster->used = 0;
}

size_t wrs_roster_search(struct wrs_roster *roster, const struct wrs_slots *slots, uint64_t id)
{
    if (roster->used == 0) {
        memset(roster->cells, 0, roster->count * sizeof *roster->cells);
        for (size_t slot = 0; slot < slots->size; slot++) {
            wrs_roster_prefetch(roster, slots->ids[wrs_min(slot + AHEAD, slots->size - 1)]);
            wrs_roster_insert(roster, slots->ids[slot], slot);
        }
    }
    uint64_t mark = mark_of(roster, id);
    for (size_t cell = wrs_roster_home(roster, id); roster->cells[cell] != 0;
         cell = next_cell(roster, cell)) {
        uint64_t rest = roster->cells[cell] ^ mark;
        if (rest <= roster->slot_mask && slots->ids[rest - 1] == id)
            return (size_t)rest - 1;
    }
    return WRS_NONE;
}
