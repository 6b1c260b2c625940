#include "support/uniform.h"

#include "support/exact.h"
#include "support/shapes.h"

#include <stdlib.h>

#define LOW_VALUES 64

static wrs_status in_fair_order(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    return wrs_choose(rng, n, k, out, 0);
}

static wrs_status in_any_order(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    return wrs_choose(rng, n, k, out, WRS_ANY_ORDER);
}

static wrs_status ascending(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    return wrs_choose(rng, n, k, out, WRS_ASCENDING);
}

static wrs_status by_sparsefy(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    wrs_sparsefy *it;
    wrs_status status = wrs_sparsefy_new(&it, n);
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        status = wrs_sparsefy_next(rng, it, &out[j]);
    wrs_sparsefy_free(it);
    return status;
}

static wrs_status by_betabinom(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    wrs_betabinom *it;
    wrs_status status = wrs_betabinom_new(&it, n, k);
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        status = wrs_betabinom_next(rng, it, &out[j]);
    wrs_betabinom_free(it);
    return status;
}

const struct chooser choosers[CHOOSERS] = {
    {"choose", in_fair_order, FAIR},
    {"choose-any-order", in_any_order, ANY},
    {"choose-ascending", ascending, ASCENDING},
    {"floyd", wrs_floyd, ANY},
    {"floyd-shuffled", wrs_floyd_shuffled, FAIR},
    {"sparsefy", by_sparsefy, FAIR},
    {"betabinom", by_betabinom, ASCENDING},
};

static bool choose_fairly(const struct chooser *chooser, wrs_rng *rng, uint64_t n, size_t k,
                          uint64_t *out)
{
    must(chooser->choose(rng, n, k, out));
    for (size_t j = 0; j < k; j++)
        if (out[j] >= n || (chooser->order == ASCENDING && j > 0 && out[j] <= out[j - 1]))
            return false;
    if (chooser->order != FAIR)
        must(wrs_shuffle(rng, out, k, sizeof *out));
    return true;
}

static const struct chooser *under_test;

static wrs_status as_sampler(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    (void)weights;
    uint64_t *wide = must_alloc(k, sizeof *wide);
    bool possible = choose_fairly(under_test, rng, n, k, wide);
    for (size_t j = 0; j < k; j++)
        out[j] = (size_t)wide[j];
    free(wide);
    return possible ? WRS_OK : WRS_EINVAL;
}

static double on_equal_weights(double (*test)(sampler *, wrs_rng *, const double *, size_t, size_t,
                                              size_t),
                               wrs_rng *rng, size_t n, size_t k, size_t repeats)
{
    double *weights = must_alloc(n, sizeof *weights);
    fill_shape(EQUAL, false, weights, n);
    double p = test(as_sampler, rng, weights, n, k, repeats);
    free(weights);
    return p;
}

double chooser_sequence_test(const struct chooser *chooser, wrs_rng *rng, size_t n, size_t k,
                             size_t repeats)
{
    under_test = chooser;
    return on_equal_weights(sequence_test, rng, n, k, repeats);
}

double chooser_transform_test(const struct chooser *chooser, wrs_rng *rng, size_t n, size_t k,
                              size_t repeats)
{
    under_test = chooser;
    return on_equal_weights(transform_test, rng, n, k, repeats);
}

double chooser_bits_test(const struct chooser *chooser, wrs_rng *rng, uint64_t n, size_t k,
                         size_t repeats)
{
    uint64_t *out = must_alloc(k, sizeof *out), low[LOW_VALUES] = {0}, gaps[LOW_VALUES] = {0};
    struct uniformity high = {0};
    bool possible = true;
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        possible &= choose_fairly(chooser, rng, n, k, out);
        for (size_t j = 0; j < k; j++) {
            uniformity_add(&high, (double)out[j] / (double)n);
            low[out[j] % LOW_VALUES]++;
            if (j > 0)
                gaps[(out[j] - out[j - 1]) % LOW_VALUES]++;
        }
    }
    free(out);
    double p[] = {uniformity_p(&high), chi_square_p(low, NULL, LOW_VALUES),
                  k > 1 ? chi_square_p(gaps, NULL, LOW_VALUES) : 1};
    return possible ? least_p(p, COUNT(p)) : 0;
}
