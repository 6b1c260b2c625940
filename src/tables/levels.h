/* Weights grouped by power of two. levels.c keeps the groups, and levels-rejection.c draws. */
#ifndef WRS_TABLES_LEVELS_H
#define WRS_TABLES_LEVELS_H

#include "base/exact.h"

#include <wrs.h>

/* A weight is its 53-bit significand times 2^(WRS_LEVELS - 1 - depth), in units of 2^-1126.
 * Depth 0 holds the largest doubles; subnormals are normalised, and go on below the rest. */
#define WRS_LEVELS 2098u
#define WRS_LEVEL_WORDS (WRS_LEVELS / 64 + 1)

/* A draw may read 32 levels from the heaviest down, even past the last. */
#define WRS_MOST_LEADING_LEVELS 32u

/* A member of a level is one word: the leading bits of its significand, which nearly always
 * settle a draw, above its item's index. */
#define WRS_LEADING_BITS 16
#define WRS_TRAILING_BITS (DBL_MANT_DIG - WRS_LEADING_BITS)
#define WRS_ITEM_BITS 40
#define WRS_ITEM_MASK ((UINT64_C(1) << WRS_ITEM_BITS) - 1)

/* A level keeps up to 3 members in its own record, with no allocation. */
#define WRS_FEW_MEMBERS 3

struct wrs_item {
    double weight;
    size_t position; /* among the members of its level */
};

struct wrs_level {
    uint64_t sum; /* of the members' leading bits, each rounded up by adding 1 */
    uint64_t *members;
    size_t count, capacity;
    size_t fewest; /* members that justify that capacity */
    union {
        uint64_t few[WRS_FEW_MEMBERS];
        size_t next_idle;
    };
};

struct wrs_levels {
    size_t n, capacity, positive;
    struct wrs_item *items;
    uint64_t occupied[WRS_LEVEL_WORDS]; /* a bit for each level with members */
    unsigned top;                       /* the first of those, or WRS_LEVELS */
    struct wrs_exact total;
    /* Only levels in use have a record; record 0 stands for none. Idle ones form a list. */
    struct wrs_level *records;
    size_t record_count, record_capacity, first_idle;
    uint16_t record_of[WRS_LEVELS + WRS_MOST_LEADING_LEVELS];
};

static inline struct wrs_level *wrs_level_at(const wrs_levels *levels, size_t depth)
{
    return &levels->records[levels->record_of[depth]];
}

static inline unsigned wrs_level_place(unsigned depth)
{
    return WRS_LEVELS - 1 - depth;
}

static inline uint64_t wrs_significand(double weight)
{
    return ((uint64_t)wrs_normal_bits(weight) & WRS_FRACTION_MASK) | WRS_HIDDEN_BIT;
}

/* Takes a positive item out of the draw, and keeps its memory. */
void wrs_levels_lift(wrs_levels *levels, size_t item);
/* Puts a lifted item back. */
void wrs_levels_restore(wrs_levels *levels, size_t item);

#endif
