/* A hash table with linear probing (Knuth, TAOCP 6.4). A cell holds a slot's number plus one, and
 * above it some bits of the id's hash. Nothing is removed: a cell whose slot has gone to another id
 * just never matches, and a table that has filled up is made again from the slots.
 *
 * Cost: O(1) amortised; 22 bytes for a slot.
 */
#include "stream/id-table.h"

#include "base/alloc.h"

/* How many ids ahead a cell is prefetched. */
#define AHEAD 16

wrs_status wrs_id_table_reserve(struct wrs_id_table *table, size_t capacity)
{
    size_t count = 2 * capacity + capacity / 4 * 3 + 4;
    uint64_t *cells = wrs_realloc(table->cells, count, sizeof *cells);
    if (!cells)
        return WRS_ENOMEM;
    *table = (struct wrs_id_table){cells, count, 0, (UINT64_C(1) << wrs_bit_length(capacity)) - 1,
                                   table->highest_id};
    return WRS_OK;
}

/* The hash's low half, since its high half chooses the home. */
static uint64_t mark_of(const struct wrs_id_table *table, uint64_t id)
{
    return wrs_mix(id) << 32 & ~table->slot_mask;
}

static size_t next_cell(const struct wrs_id_table *table, size_t cell)
{
    return cell + 1 < table->count ? cell + 1 : 0;
}

void wrs_id_table_insert(struct wrs_id_table *table, uint64_t id, size_t slot)
{
    size_t cell = wrs_id_table_home(table, id);
    while (table->cells[cell] != 0)
        cell = next_cell(table, cell);
    table->cells[cell] = mark_of(table, id) | (slot + 1);
    if (++table->used > table->count - table->count / 3)
        table->used = 0;
}

size_t wrs_id_table_search(struct wrs_id_table *table, const struct wrs_pairs *slots, uint64_t id)
{
    if (table->used == 0) {
        memset(table->cells, 0, table->count * sizeof *table->cells);
        for (size_t slot = 0; slot < slots->size; slot++) {
            wrs_id_table_prefetch(table, slots->minors[wrs_min(slot + AHEAD, slots->size - 1)]);
            wrs_id_table_insert(table, slots->minors[slot], slot);
        }
    }
    uint64_t mark = mark_of(table, id);
    for (size_t cell = wrs_id_table_home(table, id); table->cells[cell] != 0;
         cell = next_cell(table, cell)) {
        uint64_t rest = table->cells[cell] ^ mark;
        if (rest <= table->slot_mask && slots->minors[rest - 1] == id)
            return (size_t)rest - 1;
    }
    return WRS_NONE;
}
