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
#include "tables/levels-steps.h"
#include "tables/updates.h"

size_t wrs_levels_draw(wrs_rng *rng, const wrs_levels *levels)
{
    if (!rng || !levels || levels->positive == 0)
        return WRS_NONE;
    for (;;) {
        const struct wrs_level *level = wrs_pick_level(rng, levels);
        if (WRS_RARELY(!level))
            continue;
        int64_t trial;
        do
            trial = wrs_try_two_members(rng, level);
        while (WRS_RARELY(trial < 0));
        if (wrs_trial_stands(rng, levels, trial))
            return (size_t)((uint64_t)trial & WRS_ITEM_MASK);
    }
}

wrs_status wrs_levels_sample(wrs_rng *rng, wrs_levels *levels, size_t k, size_t *out)
{
    wrs_status status = wrs_check_draws(rng, levels ? &levels->positive : NULL, k, out);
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
    wrs_status status = wrs_check_draws(rng, levels ? &levels->positive : NULL, k, out);
    for (size_t j = 0; status == WRS_OK && j < k; j++) {
        out[j] = wrs_levels_draw(rng, levels);
        wrs_levels_set(levels, out[j], 0); /* needs no memory, so cannot fail */
    }
    return status;
}
