/* Rejection within levels (Matias, Vitter and Ni 2003; Defazio's sampler). Pick a level by its
 * total. Its members weigh within a factor of two of each other, so pick among them by rejection.
 *
 * Every step is exact, as in Hafner and Meligrana's sampler. Whatever does not fit in a word is
 * rounded up to whole units. A draw that falls in such a last unit stands with the chance of its
 * true part, and otherwise starts again.
 *
 * Cost: at most two tries for a member, on average. The walk starts at the heaviest level, and is
 * expected to end within log2(n) + 2 of the at most 2098.
 */
#include "random/rng.h"
#include "tables/levels.h"

/* The heaviest levels are searched with no branch: so many for one draw, and WRS_MOST_RUNGS for
 * many, where it pays to keep their running totals. */
#define FEW_RUNGS 8u
/* Draws that are made together, so that their cache misses overlap. */
#define FEWEST_TOGETHER 16
#define TOGETHER 256
/* A bounded draw from fewer bits than this seldom divides. */
#define QUICK_BITS 56

_Static_assert(WRS_ITEM_BITS + WRS_LEADING_BITS + FEW_RUNGS <= 64, "lengths fit in a word");

/* The levels laid end to end, heaviest first. Lengths are in the units of the last rung's sum, so
 * those of the rungs are whole. */
struct ladder {
    unsigned top, rungs;
    uint64_t length; /* a little more than all the levels take */
};

/* Some weight must be positive. */
WRS_INLINE struct ladder ladder_of(const wrs_levels *levels, unsigned rungs)
{
    unsigned top = levels->top;
    uint64_t total =
        wrs_exact_window(&levels->total, wrs_level_place(top) + WRS_TRAILING_BITS - (rungs - 1));
    /* Room for the rounding of each member, of each level, and of these two terms. */
    return (struct ladder){top, rungs, total + (total >> (WRS_LEADING_BITS - 1)) + WRS_LEVELS + 2};
}

/* True with chance (x mod 2^bits) / 2^bits: compares random bits with those until they differ. */
static WRS_NOINLINE bool within_remainder(wrs_rng *rng, uint64_t x, int bits)
{
    for (; bits > 0; bits -= 64) {
        uint64_t word = wrs_word(rng), own = wrs_wide_window((struct wrs_wide){x, 0}, bits - 64);
        if (word != own)
            return word < own;
    }
    return false;
}

/* Walks on to a point that lies so far past the rungs. Returns NULL if it falls on no level. */
static WRS_NOINLINE const struct wrs_level *walk(wrs_rng *rng, const wrs_levels *levels,
                                                 unsigned first, uint64_t point)
{
    uint64_t wanted = UINT64_MAX << first % 64;
    for (unsigned word = first / 64; word < WRS_LEVEL_WORDS; word++, wanted = UINT64_MAX) {
        for (uint64_t bits = levels->occupied[word] & wanted; bits; bits &= bits - 1) {
            unsigned depth = 64 * word + (unsigned)__builtin_ctzll(bits), shift = depth - first + 1;
            const struct wrs_level *level = wrs_level_at(levels, depth);
            uint64_t units = shift < 64 ? level->sum >> shift : 0;
            if (point <= units)
                return point < units || within_remainder(rng, level->sum, (int)shift) ? level
                                                                                      : NULL;
            point -= units + 1;
        }
    }
    return NULL;
}

WRS_INLINE const struct wrs_level *try_level(wrs_rng *rng, const wrs_levels *levels, uint64_t word)
{
    struct ladder ladder = ladder_of(levels, FEW_RUNGS);
    uint64_t point = wrs_below_from(rng, ladder.length, word), end = 0;
    size_t depth = ladder.top;
    WRS_UNROLL(8)
    for (size_t rung = 0; rung < FEW_RUNGS; rung++) {
        end += wrs_level_at(levels, ladder.top + rung)->sum << (FEW_RUNGS - 1 - rung);
        depth += point >= end;
    }
    return WRS_RARELY(point >= end) ? walk(rng, levels, ladder.top + FEW_RUNGS, point - end)
                                    : wrs_level_at(levels, depth);
}

/* A dart is a member's position, above a height in the units of its leading bits. */
WRS_INLINE uint64_t throw_dart(wrs_rng *rng, const struct wrs_level *level, uint64_t word)
{
    return wrs_below_from(rng, (uint64_t)level->count << WRS_LEADING_BITS, word);
}

/* The member's item, below the number of units by which it outreaches the dart. That is negative
 * for a miss, and 0 in the member's last unit. */
WRS_INLINE int64_t outcome_of(uint64_t member, uint64_t dart)
{
    return (int64_t)(member - (dart % (1 << WRS_LEADING_BITS) << WRS_ITEM_BITS));
}

WRS_INLINE bool stands(wrs_rng *rng, const wrs_levels *levels, uint64_t hit)
{
    return !WRS_RARELY(hit <= WRS_ITEM_MASK) ||
           within_remainder(rng, wrs_significand(levels->items[hit].weight), WRS_TRAILING_BITS);
}

/* Two darts at a time: their cache misses overlap, and the branch is easier to predict. */
WRS_INLINE uint64_t hit_member(wrs_rng *rng, const struct wrs_level *level, uint64_t a, uint64_t b)
{
    for (;; a = wrs_word(rng), b = wrs_word(rng)) {
        a = throw_dart(rng, level, a);
        b = throw_dart(rng, level, b);
        int64_t first = outcome_of(level->members[a >> WRS_LEADING_BITS], a);
        int64_t second = outcome_of(level->members[b >> WRS_LEADING_BITS], b);
        if (!WRS_RARELY((first & second) < 0))
            return wrs_either(first >= 0, (uint64_t)first, (uint64_t)second);
    }
}

size_t wrs_levels_draw(wrs_rng *rng, const wrs_levels *levels)
{
    if (!rng || !levels || levels->positive == 0)
        return WRS_NONE;
    for (;;) {
        uint64_t word = wrs_word(rng), a = wrs_word(rng), b = wrs_word(rng);
        const struct wrs_level *level = try_level(rng, levels, word);
        if (WRS_RARELY(!level))
            continue;
        uint64_t hit = hit_member(rng, level, a, b);
        if (stands(rng, levels, hit))
            return (size_t)(hit & WRS_ITEM_MASK);
    }
}

/* A draw that has its level, and waits for a member. */
struct pending {
    const struct wrs_level *level;
    size_t *out;
};

/* Throws a dart for each draw, and returns how many missed. Those move to the front. */
static size_t throw_round(wrs_rng *rng, const wrs_levels *levels, struct pending *draws,
                          size_t count)
{
    uint64_t darts[TOGETHER];
    wrs_words(rng, darts, count);
    for (size_t j = 0; j < count; j++) {
        darts[j] = throw_dart(rng, draws[j].level, darts[j]);
        __builtin_prefetch(&draws[j].level->members[darts[j] >> WRS_LEADING_BITS]);
    }
    int64_t outcomes[TOGETHER];
    for (size_t j = 0; j < count; j++)
        outcomes[j] = outcome_of(draws[j].level->members[darts[j] >> WRS_LEADING_BITS], darts[j]);
    size_t missed = 0;
    for (size_t j = 0; j < count; j++) {
        uint64_t outcome = (uint64_t)outcomes[j];
        *draws[j].out = stands(rng, levels, outcome) ? (size_t)(outcome & WRS_ITEM_MASK)
                                                     : wrs_levels_draw(rng, levels);
        draws[missed] = draws[j];
        missed += outcomes[j] < 0;
    }
    return missed;
}

static void draw_together(wrs_rng *rng, const wrs_levels *levels, size_t k, size_t *out)
{
    int room = QUICK_BITS - wrs_bit_length(ladder_of(levels, FEW_RUNGS).length);
    struct ladder ladder = ladder_of(
        levels, (unsigned)wrs_min(FEW_RUNGS + (size_t)(room > 0 ? room : 0), WRS_MOST_RUNGS));
    uint64_t ends[WRS_MOST_RUNGS], end = 0, points[TOGETHER];
    for (unsigned rung = 0; rung < WRS_MOST_RUNGS; rung++) {
        if (rung < ladder.rungs)
            end += wrs_level_at(levels, ladder.top + rung)->sum << (ladder.rungs - 1 - rung);
        ends[rung] = end;
    }
    struct pending draws[TOGETHER];
    for (size_t step; k > 0; k -= step, out += step) {
        step = wrs_min(k, TOGETHER);
        wrs_below_many(rng, ladder.length, points, step);
        size_t count = 0;
        for (size_t j = 0; j < step; j++) {
            size_t rung = 0;
            WRS_UNROLL(5)
            for (size_t half = WRS_MOST_RUNGS / 2; half > 0; half /= 2)
                rung += half & -(size_t)(points[j] >= ends[rung + half - 1]);
            const struct wrs_level *level =
                WRS_RARELY(points[j] >= end)
                    ? walk(rng, levels, ladder.top + ladder.rungs, points[j] - end)
                    : wrs_level_at(levels, ladder.top + rung);
            if (WRS_RARELY(!level))
                out[j] = wrs_levels_draw(rng, levels);
            else
                draws[count++] = (struct pending){level, out + j};
        }
        while (count > 0)
            count = throw_round(rng, levels, draws, count);
    }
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
    if (status != WRS_OK)
        return status;
    if (k >= FEWEST_TOGETHER)
        draw_together(rng, levels, k, out);
    else
        for (size_t j = 0; j < k; j++)
            out[j] = wrs_levels_draw(rng, levels);
    return WRS_OK;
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
