/* Weights grouped by power of two. levels.c keeps the groups, and levels-rejection.c draws. */
#ifndef WRS_WEIGHTED_LEVELS_H
#define WRS_WEIGHTED_LEVELS_H

#include "base/exact.h"

#include <wrs.h>

/* A weight is its 53-bit significand times 2^(WRS_LEVELS - 1 - depth), in units of 2^-1126.
 * Depth 0 holds the largest doubles; subnormals are normalised, and go on below the rest. */
#define WRS_LEVELS 2098u
#define WRS_LEVEL_WORDS (WRS_LEVELS / 64 + 1)

struct wrs_member {
    uint64_t significand;
    size_t item;
};

struct wrs_level {
    struct wrs_wide sum; /* of the significands */
    struct wrs_member *members;
    size_t count, capacity;
    size_t next_idle;
};

struct wrs_levels {
    size_t n, capacity, positive;
    uint64_t *places; /* each item's depth, and its position among that level's members */
    uint64_t occupied_words, occupied[WRS_LEVEL_WORDS]; /* a bit for each level with members */
    struct wrs_exact total;
    /* Only levels in use have a record; record 0 stands for none. Idle ones form a list. */
    struct wrs_level *records;
    size_t record_count, record_capacity, first_idle;
    uint16_t record_of[WRS_LEVELS];
};

static inline unsigned wrs_level_place(unsigned depth)
{
    return WRS_LEVELS - 1 - depth;
}

/* Takes a positive item out of the draw, and keeps its memory. */
void wrs_levels_lift(wrs_levels *levels, size_t item);
/* Undoes the last lift that is not undone yet. */
void wrs_levels_restore(wrs_levels *levels, size_t item);

#endif
