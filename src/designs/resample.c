/* Systematic resampling (Madow 1949; Kitagawa 1996): lay the weights end to end on a line of
 * length k, and take the items under the points u, u + 1, ... for one uniform u.
 *
 * The whole part of each item's length is a sure number of copies, so only the fractions are
 * laid out. Rounding then cannot push a count past its floor or ceiling.
 *
 * Cost: O(n + k), one variate.
 */
#include "kernels/fpmode.h"
#include "random/rng.h"
#include "weights/survey.h"

/* A length within this relative distance of a whole number is off it by rounding alone. */
#define ROUNDING 0x1p-49

struct length {
    size_t whole;
    double fraction;
};

static struct length length_of(double weight, double total, size_t k)
{
    double length = weight / total * (double)k, slack = length * ROUNDING;
    size_t whole = (size_t)(length + slack);
    double fraction = length - (double)whole;
    return (struct length){whole, fraction > slack ? fraction : 0};
}

wrs_status wrs_resample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    if (!rng || (!weights && n) || (!out && k))
        return WRS_EINVAL;
    if (k == 0)
        return wrs_check_weights(weights, n, NULL, NULL);
    WRS_IEEE_MODE;
    double scale, total;
    wrs_status status = wrs_scaled_total(weights, n, &scale, &total);
    if (status != WRS_OK)
        return status;
    if (!wrs_fits_memory(k))
        return WRS_ENOMEM;

    size_t extras = k, fractions = 0;
    for (size_t i = 0; i < n; i++) {
        struct length length = length_of(weights[i] * scale, total, k);
        extras -= length.whole;
        fractions += length.fraction > 0;
    }
    double to_next_point = wrs_uniform(rng);
    for (size_t i = 0; i < n; i++) {
        struct length length = length_of(weights[i] * scale, total, k);
        if (length.fraction > 0) {
            to_next_point -= length.fraction;
            /* The counts keep the total at k where rounding would lose or gain a point. */
            bool extra = extras == fractions-- || (extras > 0 && to_next_point < 0);
            to_next_point += extra;
            length.whole += extra;
            extras -= extra;
        }
        while (length.whole-- > 0)
            *out++ = i;
    }
    return WRS_OK;
}
