/* The other designs, counts, and uniform samples. */
#include "support/designs.h"
#include "support/multinomial.h"
#include "support/uniform.h"
#include "validate/sweeps.h"

#include <stdlib.h>

void sweep_design(wrs_rng *rng, int number)
{
    const struct design *design = &designs[number];
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n < HUGE_N; n = next_size(n)) {
            size_t most = supply((enum shape)shape, n), repeats = n <= SMALL_MOST ? 500
                                                                  : n == 1000     ? 10000
                                                                                  : 100;
            const size_t ks[] = {1 + most / 200, 1 + most / 30, 1 + most / 5,
                                 design->capped ? most - most / 4 : 2 * n};
            for (size_t j = 0; j < COUNT(ks); j++) {
                double *weights = weights_for((enum shape)shape, false, n);
                report(design->name, n, ks[j] * repeats,
                       design_test(design, rng, weights, n, ks[j], repeats));
                free(weights);
            }
        }
}

/* Here a count stands for a draw. */
void sweep_counts(wrs_rng *rng, int shape)
{
    for (size_t n = 2; n < HUGE_N; n = next_size(n)) {
        const uint64_t draws[] = {1 + n / 100,       n,
                                  300 + 30 * n,      1000000 * (uint64_t)n,
                                  UINT64_C(1) << 44, UINT64_MAX >> n % 20};
        size_t repeats = n <= SMALL_MOST ? 10 * (size_t)SMALL_DRAWS / n : 1000000 / n;
        for (size_t j = 0; j < COUNT(draws); j++) {
            double *weights = weights_for((enum shape)shape, false, n);
            report("counts", n, n * repeats,
                   multinomial_test(wrs_counts, rng, weights, n, draws[j], repeats));
            free(weights);
        }
    }
}

void sweep_uniform(wrs_rng *rng, int number)
{
    const struct chooser *chooser = &choosers[number];
    for (size_t n = 2; n <= SMALL_MOST; n++) {
        const size_t ks[] = {1, n / 2, n / 2 + 1, n};
        for (size_t j = 0; j < COUNT(ks); j++) {
            size_t repeats = (size_t)5 * SMALL_DRAWS / ks[j];
            report(chooser->name, n, ks[j] * repeats,
                   chooser_transform_test(chooser, rng, n, ks[j], repeats));
        }
        report(chooser->name, n, 2 * n * n * 30,
               chooser_sequence_test(chooser, rng, n, 2, n * n * 30));
    }
    for (size_t k = 1000; k <= 100000; k *= 10)
        report(chooser->name, 1000000, 1000000,
               chooser_transform_test(chooser, rng, k < 100000 ? 1000000 : HUGE_N, k, 1000000 / k));
    for (int bits = 24; bits <= 64; bits++)
        report(chooser->name, UINT64_MAX >> (64 - bits), 100000,
               chooser_bits_test(chooser, rng, UINT64_MAX >> (64 - bits), 100, 1000));
}
