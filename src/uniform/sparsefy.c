/* Sparse Fisher-Yates (Ting 2021): shuffle the array 0..n-1 from the front, but store only the
 * positions that hold something other than their own number, and forget each once it is passed.
 *
 * Cost: one bounded draw and O(1) expected time for an item; memory follows the displaced entries.
 */
#include "base/table.h"
#include "random/rng.h"

struct wrs_sparsefy {
    uint64_t n, front;
    struct wrs_map displaced;
};

wrs_status wrs_sparsefy_new(wrs_sparsefy **it, uint64_t n)
{
    if (!it)
        return WRS_EINVAL;
    *it = wrs_alloc(1, sizeof **it);
    if (!*it)
        return WRS_ENOMEM;
    **it = (wrs_sparsefy){.n = n};
    return WRS_OK;
}

wrs_status wrs_sparsefy_next(wrs_rng *rng, wrs_sparsefy *it, uint64_t *out)
{
    if (!rng || !it || !out)
        return WRS_EINVAL;
    if (it->front == it->n)
        return WRS_ETOOFEW;
    if (wrs_map_prepare(&it->displaced) != WRS_OK)
        return WRS_ENOMEM;
    uint64_t position = it->front + wrs_below(rng, it->n - it->front);
    uint64_t at_front = wrs_map_remove(&it->displaced, it->front);
    *out = position == it->front ? at_front : wrs_map_exchange(&it->displaced, position, at_front);
    it->front++;
    return WRS_OK;
}

void wrs_sparsefy_free(wrs_sparsefy *it)
{
    if (it)
        wrs_map_close(&it->displaced);
    free(it);
}
