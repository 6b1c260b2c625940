/* The multivariate hypergeometric distribution, one part at a time: of the items still to be
 * drawn, the number in this part rather than a later one is hypergeometric.
 *
 * Cost: one hypergeometric variate for a part.
 */
#include "math/fpmode.h"
#include "random/hypergeometric.h"

wrs_status wrs_split(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t k,
                     uint64_t *counts)
{
    if (!rng || (parts && (!sizes || !counts)))
        return WRS_EINVAL;
    uint64_t later = 0;
    for (size_t i = 0; i < parts; i++)
        if (__builtin_add_overflow(later, sizes[i], &later))
            return WRS_EINVAL;
    if (k > later)
        return WRS_ETOOFEW;
    WRS_IEEE_MODE;
    for (size_t i = 0; i < parts; i++) {
        later -= sizes[i];
        counts[i] = wrs_hypergeometric(rng, sizes[i], later, k);
        k -= counts[i];
    }
    return WRS_OK;
}
