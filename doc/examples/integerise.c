/* Truncate, replicate, sample: turns real survey weights into whole numbers with the same total.
 * Each respondent keeps the whole part, and the fractions compete for the rest.
 *
 * wrs_pps_sample gives each an extra copy with a chance equal to its fraction, so every weight
 * is right on average. wrs_sample would not: it favours the small fractions. */
#include "check.h"

#include <math.h>

#define N 6

int main(void)
{
    const double weights[N] = {0.333, 0.667, 3.0, 12.45, 1.8, 6.75};
    double whole[N], fractions[N], missing = 0, total = 0;
    for (size_t i = 0; i < N; i++) {
        fractions[i] = modf(weights[i], &whole[i]);
        missing += fractions[i];
    }

    wrs_rng *rng;
    size_t lucky[N], k = (size_t)lround(missing);
    check(wrs_rng_new_entropy(&rng));
    check(wrs_pps_sample(rng, fractions, N, k, lucky));
    for (size_t j = 0; j < k; j++)
        whole[lucky[j]]++;

    for (size_t i = 0; i < N; i++) {
        printf("%6.3f becomes %.0f\n", weights[i], whole[i]);
        total += whole[i];
    }
    printf("total %.0f\n", total);
    wrs_rng_free(rng);
    return 0;
}
