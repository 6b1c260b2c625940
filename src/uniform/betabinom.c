/* Sequential sampling by beta-binomial gaps (Ting 2021). Give every item a uniform key, and order
 * the items by key. The least of the k chosen keys is B ~ Beta(1, k), and each of the n - k others
 * comes before it with chance B. So the gap to the next chosen item is Binomial(n - k, B).
 *
 * Cost: O(log log n) expected time for an item, O(1) memory.
 */
#include "base/alloc.h"
#include "math/fpmode.h"
#include "random/binomial.h"

struct wrs_betabinom {
    uint64_t position;
    uint64_t to_choose, to_pass; /* k and n - k, of the items from `position` on */
};

wrs_status wrs_betabinom_new(wrs_betabinom **it, uint64_t n, uint64_t k)
{
    if (!it)
        return WRS_EINVAL;
    *it = NULL;
    if (k > n)
        return WRS_ETOOFEW;
    *it = wrs_alloc(1, sizeof **it);
    if (!*it)
        return WRS_ENOMEM;
    **it = (wrs_betabinom){.to_choose = k, .to_pass = n - k};
    return WRS_OK;
}

wrs_status wrs_betabinom_next(wrs_rng *rng, wrs_betabinom *it, uint64_t *out)
{
    if (!rng || !it || !out)
        return WRS_EINVAL;
    if (it->to_choose == 0)
        return WRS_ETOOFEW;
    WRS_IEEE_MODE;
    uint64_t gap = wrs_binomial(rng, it->to_pass, wrs_beta(rng, 1, (double)it->to_choose));
    *out = it->position + gap;
    it->position += gap + 1;
    it->to_pass -= gap;
    it->to_choose--;
    return WRS_OK;
}

void wrs_betabinom_free(wrs_betabinom *it)
{
    free(it);
}
