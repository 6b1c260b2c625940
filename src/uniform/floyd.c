/* Floyd's algorithm (Bentley and Floyd 1987): for j from n - k to n - 1, draw r in 0..j, and add
 * r to the set, or j if r is there already.
 *
 * Swapping each j that comes in that way with a random earlier entry makes the order fair too
 * (Ting 2021).
 *
 * Cost: k bounded draws for the set; O(k) time and memory.
 */
#include "base/table.h"
#include "random/rng.h"

static wrs_status floyd(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, bool shuffled)
{
    if (!rng || (!out && k))
        return WRS_EINVAL;
    if (k > n)
        return WRS_ETOOFEW;
    wrs_scratch scratch;
    const struct wrs_set chosen = wrs_set_open(&scratch, k);
    if (!chosen.slots)
        return WRS_ENOMEM;

    for (size_t i = 0; i < k; i++) {
        uint64_t j = n - k + i;
        out[i] = wrs_below(rng, j + 1);
        if (wrs_set_add(&chosen, out[i]))
            continue;
        wrs_set_add(&chosen, j);
        size_t place = shuffled ? (size_t)wrs_below(rng, i) : i;
        out[i] = out[place];
        out[place] = j;
    }
    wrs_scratch_close(&scratch);
    return WRS_OK;
}

wrs_status wrs_floyd(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    return floyd(rng, n, k, out, false);
}

wrs_status wrs_floyd_shuffled(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    return floyd(rng, n, k, out, true);
}
