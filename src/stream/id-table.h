/* Finds the slot of an id, so that a keyed reservoir holds none twice. */
#ifndef WRS_STREAM_ID_TABLE_H
#define WRS_STREAM_ID_TABLE_H

#include "base/order.h"

struct wrs_id_table {
    uint64_t *cells;
    size_t count, used; /* of the cells; none is used until an id is looked for */
    uint64_t slot_mask, highest_id;
};

/* Makes room for `capacity` slots. After a failure the table is as it was. */
wrs_status wrs_id_table_reserve(struct wrs_id_table *table, size_t capacity);

size_t wrs_id_table_search(struct wrs_id_table *table, const struct wrs_pairs *slots, uint64_t id);
void wrs_id_table_insert(struct wrs_id_table *table, uint64_t id, size_t slot);

/* The slot that holds an id, or WRS_NONE. As long as ids rise, no table is made. */
WRS_INLINE size_t wrs_id_table_find(struct wrs_id_table *table, const struct wrs_pairs *slots,
                                    uint64_t id)
{
    return id > table->highest_id ? WRS_NONE : wrs_id_table_search(table, slots, id);
}

WRS_INLINE void wrs_id_table_add(struct wrs_id_table *table, uint64_t id, size_t slot)
{
    table->highest_id = id > table->highest_id ? id : table->highest_id;
    if (table->used > 0)
        wrs_id_table_insert(table, id, slot);
}

WRS_INLINE size_t wrs_id_table_home(const struct wrs_id_table *table, uint64_t id)
{
    uint64_t unused;
    return (size_t)wrs_multiply(wrs_mix(id), table->count, &unused);
}

WRS_INLINE void wrs_id_table_prefetch(const struct wrs_id_table *table, uint64_t id)
{
    if (table->used > 0)
        __builtin_prefetch(table->cells + wrs_id_table_home(table, id), 1);
}

#endif
