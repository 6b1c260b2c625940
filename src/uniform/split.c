/* The multivariate hypergeometric distribution. Of the items to be drawn, the number in the first
 * part is hypergeometric, and so on with the rest. Where few are to be drawn, or left out, those
 * items themselves are chosen and counted, once halving the parts has made them few enough.
 *
 * Cost: O(parts log parts) additions, and O(min(parts, k)) variates.
 */
#include "math/fpmode.h"
#include "random/hypergeometric.h"

/* wrs_choose allocates nothing for 512 items. A variate costs about as much as choosing 16. */
#define MOST_CHOSEN 512
#define CHOSEN_PER_PART 16

static WRS_NOINLINE void choose_and_count(wrs_rng *rng, const uint64_t *sizes, size_t parts,
                                          uint64_t total, size_t k, bool left_out, uint64_t *counts)
{
    uint64_t items[MOST_CHOSEN + 1], end = 0;
    wrs_choose(rng, total, k, items, WRS_ASCENDING);
    items[k] = UINT64_MAX;
    for (size_t i = 0, j = 0; i < parts; i++) {
        size_t before = j;
        for (end += sizes[i]; items[j] < end;)
            j++;
        counts[i] = left_out ? sizes[i] - (j - before) : j - before;
    }
}

static void share(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t total, uint64_t k,
                  uint64_t *counts)
{
    while (parts > 1) {
        uint64_t fewer = k < total - k ? k : total - k, in_front = 0;
        bool are_few = fewer / CHOSEN_PER_PART + CHOSEN_PER_PART <= parts;
        if (are_few && fewer <= MOST_CHOSEN) {
            choose_and_count(rng, sizes, parts, total, (size_t)fewer, fewer != k, counts);
            return;
        }
        size_t front = are_few ? parts / 2 : 1;
        for (size_t i = 0; i < front; i++)
            in_front += sizes[i];
        uint64_t drawn = wrs_hypergeometric(rng, in_front, total - in_front, k);
        if (front == 1)
            counts[0] = drawn;
        else
            share(rng, sizes, front, in_front, drawn, counts);
        sizes += front;
        counts += front;
        parts -= front;
        total -= in_front;
        k -= drawn;
    }
    counts[0] = k;
}

wrs_status wrs_split(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t k,
                     uint64_t *counts)
{
    if (!rng || (parts && (!sizes || !counts)))
        return WRS_EINVAL;
    uint64_t total = 0;
    for (size_t i = 0; i < parts; i++)
        if (__builtin_add_overflow(total, sizes[i], &total))
            return WRS_EINVAL;
    if (k > total)
        return WRS_ETOOFEW;
    WRS_IEEE_MODE;
    if (parts > 0)
        share(rng, sizes, parts, total, k, counts);
    return WRS_OK;
}
