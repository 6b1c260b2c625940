/* Finds the items whose keys may be below a threshold, without making the others' keys. */
#ifndef WRS_KEYS_SCREENING_H
#define WRS_KEYS_SCREENING_H

#include "keys/pilot.h"
#include "weights/request.h"

/* Where the items that pass are sent, up to a tile at a time. Their offsets count from `first`,
 * which is a multiple of `stretch`, and are below `stretch`, which divides WRS_CHUNK. */
struct wrs_sink {
    wrs_status (*enter)(void *context, wrs_rng *rng, size_t first,
                        const struct wrs_entrants *items);
    void *context;
    size_t stretch;
    bool parallel;
};

wrs_status wrs_screen_all(const struct wrs_request *request, struct wrs_threshold threshold,
                          struct wrs_sink sink);

/* The random word of an item that passed with this first byte. */
static inline uint64_t wrs_after_byte(uint8_t byte, uint64_t word)
{
    return (uint64_t)byte << 56 | word >> 8;
}

#endif
