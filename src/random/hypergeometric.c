/* Hypergeometric variates by thinning.
 *
 * Think of the sample as the k items with the smallest uniform keys. Two binomials say how many
 * marked and other items have keys below k / n. If that is no more than k, they are all in the
 * sample, and the rest comes from the others; if more, the sample is among them. Either way
 * about sqrt(k) items remain to be taken, or to be left out.
 *
 * Cost: O(log log k) binomials.
 */
#include "random/hypergeometric.h"

static uint64_t one_by_one(wrs_rng *rng, uint64_t marked, uint64_t n, uint64_t k)
{
    uint64_t found = 0;
    for (uint64_t i = 0; i < k; i++)
        found += wrs_below(rng, n - i) < marked - found;
    return found;
}

uint64_t wrs_hypergeometric(wrs_rng *rng, uint64_t marked, uint64_t others, uint64_t k)
{
    uint64_t n = marked + others;
    if (marked == 0 || others == 0)
        return marked ? k : 0;
    if (k > n - k)
        return marked - wrs_hypergeometric(rng, marked, others, n - k);
    /* The marked items and the sample play the same part, so the fewer can be the ones drawn. */
    if (marked < k)
        return wrs_hypergeometric(rng, k, n - k, marked);
    if (k <= WRS_HYPERGEOMETRIC_FEW)
        return one_by_one(rng, marked, n, k);

    double p = (double)k / (double)n;
    uint64_t low_marked = wrs_binomial(rng, marked, p), low_others = wrs_binomial(rng, others, p);
    if (low_marked + low_others > k)
        return wrs_hypergeometric(rng, low_marked, low_others, k);
    return low_marked + wrs_hypergeometric(rng, marked - low_marked, others - low_others,
                                           k - low_marked - low_others);
}
