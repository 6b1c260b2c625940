/* Many draws from levels. They take the steps of levels-rejection.c together, so that their cache
 * misses overlap, and share the running totals of the leading levels. */
#include "tables/levels-steps.h"
#include "tables/updates.h"

#define FEWEST_TOGETHER 16
#define TOGETHER 256
/* A bounded draw from fewer bits than this seldom divides. */
#define QUICK_BITS 56

/* A draw that has its level, and waits for a member. */
struct pending {
    const struct wrs_level *level;
    size_t *out;
};

/* Makes a trial for each draw, and returns how many were rejected. Those move to the front. */
static size_t try_members(wrs_rng *rng, const wrs_levels *levels, struct pending *draws,
                          size_t count)
{
    uint64_t proposals[TOGETHER];
    wrs_words(rng, proposals, count);
    for (size_t j = 0; j < count; j++) {
        proposals[j] = wrs_propose_member(rng, draws[j].level, proposals[j]);
        __builtin_prefetch(&draws[j].level->members[proposals[j] >> WRS_LEADING_BITS]);
    }
    int64_t trials[TOGETHER];
    for (size_t j = 0; j < count; j++)
        trials[j] = wrs_trial_of(draws[j].level, proposals[j]);
    size_t rejected = 0;
    for (size_t j = 0; j < count; j++) {
        *draws[j].out = wrs_trial_stands(rng, levels, trials[j])
                            ? (size_t)((uint64_t)trials[j] & WRS_ITEM_MASK)
                            : wrs_levels_draw(rng, levels);
        draws[rejected] = draws[j];
        rejected += trials[j] < 0;
    }
    return rejected;
}

static void draw_together(wrs_rng *rng, const wrs_levels *levels, size_t k, size_t *out)
{
    int room = QUICK_BITS - wrs_bit_length(wrs_length_of_levels(levels, WRS_LEADING_LEVELS));
    unsigned top = levels->top,
             leading = (unsigned)wrs_min(WRS_LEADING_LEVELS + (size_t)(room > 0 ? room : 0),
                                         WRS_MOST_LEADING_LEVELS);
    uint64_t ends[WRS_MOST_LEADING_LEVELS], end = 0, points[TOGETHER];
    for (unsigned j = 0; j < WRS_MOST_LEADING_LEVELS; j++)
        ends[j] = end += j < leading ? wrs_level_at(levels, top + j)->sum << (leading - 1 - j) : 0;
    struct pending draws[TOGETHER];
    for (size_t step; k > 0; k -= step, out += step) {
        step = wrs_min(k, TOGETHER);
        wrs_below_many(rng, wrs_length_of_levels(levels, leading), points, step);
        size_t count = 0;
        for (size_t j = 0; j < step; j++) {
            size_t passed = 0;
            WRS_UNROLL(5)
            for (size_t half = WRS_MOST_LEADING_LEVELS / 2; half > 0; half /= 2)
                passed += half & -(size_t)(points[j] >= ends[passed + half - 1]);
            const struct wrs_level *level =
                WRS_RARELY(points[j] >= end)
                    ? wrs_walk_levels(rng, levels, top + leading, points[j] - end)
                    : wrs_level_at(levels, top + passed);
            if (WRS_RARELY(!level))
                out[j] = wrs_levels_draw(rng, levels);
            else
                draws[count++] = (struct pending){level, out + j};
        }
        while (count > 0)
            count = try_members(rng, levels, draws, count);
    }
}

wrs_status wrs_levels_fill(wrs_rng *rng, const wrs_levels *levels, size_t k, size_t *out)
{
    wrs_status status = wrs_check_draws(rng, levels ? &levels->positive : NULL, k > 0, out);
    if (status == WRS_OK && k >= FEWEST_TOGETHER)
        draw_together(rng, levels, k, out);
    for (size_t j = 0; status == WRS_OK && k < FEWEST_TOGETHER && j < k; j++)
        out[j] = wrs_levels_draw(rng, levels);
    return status;
}
