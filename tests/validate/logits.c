/* Log-weights that lie far apart, and tokens from filtered logits. */
#include "support/exact.h"
#include "validate/sweeps.h"

#include <math.h>
#include <stdlib.h>

void sweep_tiers(wrs_rng *rng, int tiering)
{
    for (size_t n = 4; n < HUGE_N; n = next_size(n)) {
        double *logs = must_alloc(n, sizeof *logs);
        size_t draws = n <= SMALL_MOST ? SMALL_DRAWS : 4 * LARGE_DRAWS;
        const size_t ks[] = {1, 1 + n / 1024, 2 + n / 40, 3 + n / 20, 1 + n / 5, 1 + n / 2};
        for (size_t j = 0; j < 2 * COUNT(ks); j++) {
            size_t k = ks[j / 2], repeats = 1 + draws / (k + 1 + n / 500);
            bool floats = j % 2, replace = j / 2 == 1;
            fill_tiers(tiering, floats, logs, n);
            report("deep-logs", n, k * repeats,
                   logs_transform_test(rng, logs, floats, n, k, replace, repeats));
        }
        free(logs);
    }
}

static int highest_first(const void *a, const void *b)
{
    float x = *(const float *)a, y = *(const float *)b;
    return (x < y) - (x > y);
}

/* The filters of wrs_sample_token(3), by sorting. */
static void filtered_weights(const float *logits, size_t n, const wrs_filter *filter,
                             double *weights)
{
    float *sorted = must_alloc(n, sizeof *sorted);
    for (size_t i = 0; i < n; i++)
        sorted[i] = logits[i];
    qsort(sorted, n, sizeof *sorted, highest_first);
    double top = sorted[0], total = 0, above = 0;
    size_t left = 0, kept = 0;
    for (; left < n &&
           (filter->top_k == 0 || left < filter->top_k || sorted[left] == sorted[left - 1]);
         left++)
        total += exp(((double)sorted[left] - top) / filter->temperature);
    for (; kept < left && (filter->top_p == 1 || above < filter->top_p * total); kept++)
        above += exp(((double)sorted[kept] - top) / filter->temperature);
    for (size_t i = 0; i < n; i++) {
        double weight = exp(((double)logits[i] - top) / filter->temperature);
        weights[i] = logits[i] >= sorted[kept - 1] && weight >= filter->min_p ? weight : 0;
    }
    free(sorted);
}

void sweep_tokens(wrs_rng *rng, int filter)
{
    /* No shape puts a boundary within rounding of these values. */
    static const wrs_filter filters[FILTERS] = {WRS_FILTER_INIT,
                                                {0.7, 40, 1, 0},
                                                {1.3, 0, 0.83179, 0},
                                                {2, 0, 1, 0.10371},
                                                {3, 700, 0.61731, 0.02713}};
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n < HUGE_N; n = next_size(n)) {
            size_t k = n == 1000 ? LARGE_DRAWS : SMALL_DRAWS / 2, *out = must_alloc(k, sizeof *out);
            double *weights = weights_for((enum shape)shape, true, n);
            float *logits = must_alloc(n, sizeof *logits);
            for (size_t i = 0; i < n; i++)
                logits[i] = (float)log(weights[i]);
            filtered_weights(logits, n, &filters[filter], weights);
            for (size_t j = 0; j < k; j++)
                must(wrs_sample_token(rng, logits, n, &filters[filter], out + j));
            struct transform *transform = transform_open(weights, n, k, true);
            transform_add(transform, out);
            report("tokens", n, k, transform_close(transform));
            free(out);
            free(weights);
            free(logits);
        }
}
