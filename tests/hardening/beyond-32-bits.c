/* More than 2^32 float weights, nearly all on zero pages that are never written. */
#include "support/exact.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#define POSITIVE 20000
#define HEAVY 64

int main(void)
{
    const uint64_t border = UINT64_C(1) << 32, first = border - POSITIVE / 4;
    size_t n = (size_t)(first + POSITIVE), *out = must_alloc(POSITIVE, sizeof *out);
    float *all = mmap(NULL, n * sizeof *all, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    must(all == MAP_FAILED || n < border ? WRS_ENOMEM : WRS_OK);
    static double weights[POSITIVE];
    wrs_rng *rng;
    must(wrs_rng_new(&rng, 1));

    /* Draws; draws that give way to the threshold route; and draws with replacement. */
    int failures = 0;
    for (int turn = 0; turn < 3; turn++) {
        for (size_t i = 0; i < POSITIVE; i++)
            weights[i] = all[first + i] = turn == 1 && i % HEAVY == 0 ? 1e30f : (float)(i + 1);
        size_t k = POSITIVE / 2, above = 0;
        wrs_options options = {
            .size = sizeof options, .flags = turn == 2 ? WRS_REPLACE : 0, .threads = 2};
        must(wrs_sample_with_float(rng, all, n, k, out, &options));
        for (size_t j = 0; j < k; j++) {
            above += out[j] >= border;
            out[j] -= (size_t)first;
        }
        struct transform *transform = transform_open(weights, POSITIVE, k, turn == 2);
        transform_add(transform, out);
        double p = transform_close(transform);
        printf("%zu of %zu indices are above 2^32; p = %.2g\n", above, k, p);
        failures += !(p > SIGNIFICANCE);
    }
    free(out);
    return failures;
}
