/* The two steps of a draw from levels: picking a level, and trying a member of it. */
#ifndef WRS_TABLES_LEVELS_STEPS_H
#define WRS_TABLES_LEVELS_STEPS_H

#include "random/rng.h"
#include "tables/levels.h"

/* How many of the heaviest levels a single draw searches with no branch. */
#define WRS_LEADING_LEVELS 8u

_Static_assert(WRS_ITEM_BITS + WRS_LEADING_BITS + WRS_LEADING_LEVELS <= 64,
               "lengths fit in a word");

/* The levels lie end to end, heaviest first. The unit is that of the sum of level number `leading`,
 * so the lengths up to that one are whole. Returns a little more than all the levels take. */
WRS_INLINE uint64_t wrs_length_of_levels(const wrs_levels *levels, unsigned leading)
{
    uint64_t total = wrs_exact_window(&levels->total, wrs_level_place(levels->top) +
                                                          WRS_TRAILING_BITS - (leading - 1));
    /* Room for the rounding of each member, of each level, and of these two terms. */
    return total + (total >> (WRS_LEADING_BITS - 1)) + WRS_LEVELS + 2;
}

/* True with chance (x mod 2^bits) / 2^bits. */
bool wrs_within_remainder(wrs_rng *rng, uint64_t x, int bits);

/* Finds a point that lies past the leading levels, of which `first` is the next. Returns NULL if it
 * falls on no level. */
const struct wrs_level *wrs_walk_levels(wrs_rng *rng, const wrs_levels *levels, unsigned first,
                                        uint64_t point);

/* A level, in proportion to its total; or, rarely, NULL. Some weight must be positive. */
WRS_INLINE const struct wrs_level *wrs_pick_level(wrs_rng *rng, const wrs_levels *levels)
{
    uint64_t point = wrs_below(rng, wrs_length_of_levels(levels, WRS_LEADING_LEVELS)), end = 0;
    size_t top = levels->top, depth = top;
    WRS_UNROLL(8)
    for (size_t j = 0; j < WRS_LEADING_LEVELS; j++) {
        end += wrs_level_at(levels, top + j)->sum << (WRS_LEADING_LEVELS - 1 - j);
        depth += point >= end;
    }
    return WRS_RARELY(point >= end)
               ? wrs_walk_levels(rng, levels, levels->top + WRS_LEADING_LEVELS, point - end)
               : wrs_level_at(levels, depth);
}

/* A proposal. High bits: a uniform member's position. Low 16 bits: a uniform height. */
WRS_INLINE uint64_t wrs_propose_member(wrs_rng *rng, const struct wrs_level *level, uint64_t word)
{
    return wrs_below_from(rng, (uint64_t)level->count << WRS_LEADING_BITS, word);
}

/* A trial. High bits: the leading bits of the member's weight minus the height, so that a rejection
 * is negative. Low 40 bits: the member's item. */
WRS_INLINE int64_t wrs_trial_of(const struct wrs_level *level, uint64_t proposal)
{
    return (int64_t)(level->members[proposal >> WRS_LEADING_BITS] -
                     (proposal % (1 << WRS_LEADING_BITS) << WRS_ITEM_BITS));
}

/* The first of two trials that is not a rejection, if any. Their cache misses overlap, and the
 * caller's branch is easier to predict. */
WRS_INLINE int64_t wrs_try_two_members(wrs_rng *rng, const struct wrs_level *level)
{
    uint64_t a = wrs_word(rng), b = wrs_word(rng);
    int64_t first = wrs_trial_of(level, wrs_propose_member(rng, level, a));
    int64_t second = wrs_trial_of(level, wrs_propose_member(rng, level, b));
    return (int64_t)wrs_either(first >= 0, (uint64_t)first, (uint64_t)second);
}

/* Where the height equals the leading bits, the rest of the weight decides. */
WRS_INLINE bool wrs_trial_stands(wrs_rng *rng, const wrs_levels *levels, int64_t trial)
{
    return !WRS_RARELY((uint64_t)trial <= WRS_ITEM_MASK) ||
           wrs_within_remainder(rng, wrs_significand(levels->items[trial].weight),
                                WRS_TRAILING_BITS);
}

#endif
