/* The arrivals of items in the cells of their keys: see math/cell.h. */
#ifndef WRS_KEYS_ARRIVALS_H
#define WRS_KEYS_ARRIVALS_H

#include "keys/pilot.h"
#include "math/cell.h"
#include "weights/request.h"

/* An index and a bit must fit in 32 bits, and so must a count of arrivals. */
#define WRS_MOST_ARRIVING ((size_t)1 << 31)

struct wrs_arrival_list {
    uint32_t *arrivals;
    size_t count, room;
    bool outgrown; /* its share of the common block, so that it has an allocation of its own */
};

/* What WRS_PIECE neighbouring items gave. */
struct wrs_piece {
    struct wrs_arrival_list first, later;
    struct wrs_range range;
};

struct wrs_arrivals {
    const struct wrs_request *request;
    uint32_t limit; /* arrivals from here on are not wanted */
    size_t piece_count;
    struct wrs_piece *pieces;
    size_t items, later; /* these three are over all the pieces */
    struct wrs_range range;
    uint32_t *spare; /* enough, as a rule, to deal the arrivals in */
    size_t spare_room;
};

/* Fills `count` halves of a tile with random bits, in the same order on every platform. */
static inline void wrs_half_words(wrs_rng *rng, union wrs_tile *tile, size_t count)
{
    wrs_words(rng, tile->words, wrs_divide_up(count, 2));
    for (size_t i = 0; __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ && 2 * i < count; i++)
        tile->words[i] = wrs_rotate(tile->words[i], 32);
}

/* Finds the arrivals of every item; or, with a threshold, those up to the end of its cell or the
 * next. Close them whatever this returns. */
wrs_status wrs_arrivals_open(struct wrs_arrivals *all, const struct wrs_request *request,
                             const struct wrs_threshold *threshold);
void wrs_arrivals_close(struct wrs_arrivals *all);

#endif
