/* Finds the slot of an id, so that a keyed reservoir holds none twice. */
#ifndef WRS_STREAM_ID_TABLE_H
#define WRS_STREAM_ID_TABLE_H

#include "stream/slots.h"

struct wrs_roster {
    uint64_t *cells;
    size_t count, used; /* of the cells; none is used until an id is looked for */
    uint64_t slot_mask, highest_id;
};

/* Makes room for so many slots. After a failure the roster is as it was. */
wrs_status wrs_roster_reserve(struct wrs_roster *roster, size_t capacity);

size_t wrs_roster_search(struct wrs_roster *roster, const struct wrs_slots *slots, uint64_t id);
void wrs_roster_insert(struct wrs_roster *roster, uint64_t id, size_t slot);

/* The slot that holds an id, or WRS_NONE. As long as ids rise, no table is made. */
WRS_INLINE size_t wrs_roster_find(struct wrs_roster *roster, const struct wrs_slots *slots,
                                  uint64_t id)
{
    return id > roster->highest_id ? WRS_NONE : wrs_roster_search(roster, slots, id);
}

WRS_INLINE void wrs_roster_add(struct wrs_roster *roster, uint64_t id, size_t slot)
{
    roster->highest_id = id > roster->highest_id ? id : roster->highest_id;
    if (roster->used > 0)
        wrs_roster_insert(roster, id, slot);
}

WRS_INLINE size_t wrs_roster_home(const struct wrs_roster *roster, uint64_t id)
{
    uint64_t unused;
    return (size_t)wrs_multiply(wrs_mix(id), roster->count, &unused);
}

WRS_INLINE void wrs_roster_prefetch(const struct wrs_roster *roster, uint64_t id)
{
    if (roster->used > 0)
        __builtin_prefetch(roster->cells + wrs_roster_home(roster, id), 1);
}

#endif
