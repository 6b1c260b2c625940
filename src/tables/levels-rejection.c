/* Rejection within levels (Matias, Vitter and Ni 2003; Defazio's sampler). Pick a level by its
 * total. Its members weigh within a factor of two of each other, so pick among them by rejection.
 *
 * Every step is exact, as in Hafner and Meligrana's sampler. Totals are cut into whole units,
 * and each level gets one unit more, which stands for its remainder and is accepted with just
 * that chance.
 *
 * Cost: fewer than two tries for a member. The walk starts at the heaviest level, and is
 * expected to end within log2(n) + 2 of the at most 2098.
 */
#include "random/rng.h"
#include "tables/levels.h"

/* The unit is chosen so that the total is below 2^UNIT_BITS of them. */
#define UNIT_BITS 56
#define LEADING_BITS (64 - WRS_ITEM_BITS)

/* True with chance (sum mod 2^shift) / 2^shift: compares random bits with those until they differ.
 */
static WRS_NOINLINE bool within_remainder(wrs_rng *rng, struct wrs_wide sum, int shift)
{
    for (; shift > 0; shift -= 64) {
        uint64_t word = wrs_word(rng), bits = wrs_wide_window(sum, shift - 64);
        if (word != bits)
            return word < bits;
    }
    return false;
}

/* Returns NULL, very rarely, if the point falls on no level. */
WRS_INLINE const struct wrs_level *try_level(wrs_rng *rng, const wrs_levels *levels)
{
    uint64_t words = levels->occupied_words;
    unsigned top = (unsigned)__builtin_ctzll(words);
    top = 64 * top + (unsigned)__builtin_ctzll(levels->occupied[top]);
    int top_shift = wrs_top_bit(levels->positive | 1u << (UNIT_BITS - WRS_SIGNIFICAND_BITS)) + 1 +
                    WRS_SIGNIFICAND_BITS - UNIT_BITS;
    uint64_t point = wrs_below(
        rng,
        wrs_exact_window(&levels->total, wrs_level_place(top) + (unsigned)top_shift) + WRS_LEVELS);

    for (; words; words &= words - 1) {
        unsigned word = (unsigned)__builtin_ctzll(words);
        for (uint64_t bits = levels->occupied[word]; bits; bits &= bits - 1) {
            unsigned depth = 64 * word + (unsigned)__builtin_ctzll(bits);
            const struct wrs_level *level = &levels->records[levels->record_of[depth]];
            int shift = top_shift + (int)(depth - top);
            uint64_t units = wrs_wide_window(level->sum, shift);
            if (point <= units)
                return !WRS_RARELY(point == units) || within_remainder(rng, level->sum, shift)
                           ? level
                           : NULL;
            point -= units + 1;
        }
    }
    return NULL;
}

/* Picks a member, and accepts it with a chance of its significand over 2^53. One bounded draw gives
 * the position and the chance's leading bits; the others are drawn only if those tie. */
WRS_INLINE bool try_member(wrs_rng *rng, const wrs_levels *levels, const struct wrs_level *level,
                           uint64_t *item)
{
    uint64_t both = wrs_below(rng, (uint64_t)level->count << LEADING_BITS);
    uint64_t member = level->members[both >> LEADING_BITS], leading = both % (1 << LEADING_BITS);
    *item = member & WRS_ITEM_MASK;
    if (WRS_RARELY(leading == member >> WRS_ITEM_BITS))
        return (leading << WRS_ITEM_BITS | wrs_word(rng) >> LEADING_BITS) >>
               (64 - WRS_SIGNIFICAND_BITS) < wrs_significand(levels->items[*item].weight);
    return leading < member >> WRS_ITEM_BITS;
}

/* Some weight must be positive. */
WRS_INLINE size_t draw(wrs_rng *rng, const wrs_levels *levels)
{
    const struct wrs_level *level;
    do
        level = try_level(rng, levels);
    while (WRS_RARELY(!level));
    /* Two tries at a time: their cache misses overlap, and the branch is easier to predict. */
    for (;;) {
        uint64_t first, second;
        bool first_stands = try_member(rng, levels, level, &first);
        bool second_stands = try_member(rng, levels, level, &second);
        if (first_stands | second_stands)
            return (size_t)wrs_either(first_stands, first, second);
    }
}

size_t wrs_levels_draw(wrs_rng *rng, const wrs_levels *levels)
{
    return rng && levels && levels->positive > 0 ? draw(rng, levels) : WRS_NONE;
}

static wrs_status can_draw(const wrs_rng *rng, const wrs_levels *levels, size_t distinct,
                           const size_t *out)
{
    if (!rng || !levels || (!out && distinct))
        return WRS_EINVAL;
    return distinct <= levels->positive ? WRS_OK : WRS_ETOOFEW;
}

wrs_status wrs_levels_fill(wrs_rng *rng, const wrs_levels *levels, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, levels, k > 0, out);
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        out[j] = wrs_levels_draw(rng, levels);
    return status;
}

wrs_status wrs_levels_sample(wrs_rng *rng, wrs_levels *levels, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, levels, k, out);
    if (status != WRS_OK)
        return status;
    for (size_t j = 0; j < k; j++) {
        out[j] = wrs_levels_draw(rng, levels);
        wrs_levels_lift(levels, out[j]);
    }
    for (size_t j = 0; j < k; j++)
        wrs_levels_restore(levels, out[j]);
    return WRS_OK;
}

wrs_status wrs_levels_take(wrs_rng *rng, wrs_levels *levels, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, levels, k, out);
    for (size_t j = 0; status == WRS_OK && j < k; j++) {
        out[j] = wrs_levels_draw(rng, levels);
        wrs_levels_set(levels, out[j], 0); /* needs no memory, so cannot fail */
    }
    return status;
}
