/* One job of the validation: jobs NAME NUMBER. Each prints lines of the form
 * "table<TAB>subject<TAB>numbers", which validate.py gathers. With no arguments it lists the jobs.
 */
#include "support/exact.h"
#include "support/shapes.h"
#include "support/uniform.h"
#include "validate/skew.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SMALL_MOST 80
#define SMALL_DRAWS 3000
#define LARGE_DRAWS 60000
#define HUGE_N 10000000

static void print(const char *table, const char *name, size_t draws, double p)
{
    printf("%s\t%s\t%zu %.17g\n", table, name, draws, p);
}

static size_t supply(enum shape shape, size_t n)
{
    return shape == MOSTLY_ZERO ? (n + 9) / 10 : n;
}

static void transform_one(wrs_rng *rng, const char *table, const struct named_sampler *named,
                          enum shape shape, size_t n, size_t k, size_t repeats)
{
    double *weights = must_alloc(n, sizeof *weights);
    fill_shape(shape, named->floats, weights, n);
    print(table, named->name, k * repeats,
          transform_test(named->sample, rng, weights, n, k, repeats));
    if (n <= SMALL_MOST && k <= 2)
        print(table, named->name, k * repeats,
              sequence_test(named->sample, rng, weights, n, k, repeats));
    free(weights);
}

static void small(wrs_rng *rng, int number)
{
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n <= SMALL_MOST; n++) {
            size_t most = supply((enum shape)shape, n), previous = 0;
            const size_t ks[] = {1, 2, most / 3, most};
            for (size_t j = 0; j < COUNT(ks); j++)
                if (ks[j] > previous && ks[j] <= most) {
                    transform_one(rng, "small", &samplers[number], (enum shape)shape, n, ks[j],
                                  SMALL_DRAWS / (ks[j] + 1));
                    previous = ks[j];
                }
        }
}

static void large(wrs_rng *rng, int number)
{
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 1000; n <= 100000; n *= 100) {
            const size_t ks[] = {n / 250, n / 25, supply((enum shape)shape, n)};
            for (size_t j = 0; j < COUNT(ks); j++)
                transform_one(rng, "large", &samplers[number], (enum shape)shape, n, ks[j],
                              1 + LARGE_DRAWS / (ks[j] + n / 50));
        }
    transform_one(rng, "large", &samplers[number], (enum shape)(number % SHAPES), HUGE_N,
                  HUGE_N / 100, 1);
}

/* wrs_sample at ten million, on each of its routes. */
static void huge(wrs_rng *rng, int shape)
{
    transform_one(rng, "large", samplers, (enum shape)shape, HUGE_N, 1000, 50);
    transform_one(rng, "large", samplers, (enum shape)shape, HUGE_N,
                  shape == LINEAR_SHUFFLED ? HUGE_N : HUGE_N / 10, 1);
}

static const char *const fillers[] = {"alias-fill", "sumheap-fill", "levels-fill", "replace"};

static void fill_by(int method, wrs_rng *rng, const double *weights, size_t n, size_t k,
                    size_t *out)
{
    wrs_alias *alias = NULL;
    wrs_sumheap *heap = NULL;
    wrs_levels *levels = NULL;
    must(method == 0   ? wrs_alias_new(&alias, weights, n)
         : method == 1 ? wrs_sumheap_new(&heap, weights, n)
         : method == 2 ? wrs_levels_new(&levels, weights, n)
                       : WRS_OK);
    must(alias  ? wrs_alias_fill(rng, alias, k, out)
         : heap ? wrs_sumheap_fill(rng, heap, k, out)
         : levels
             ? wrs_levels_fill(rng, levels, k, out)
             : wrs_sample_with(rng, weights, n, k, out,
                               &(wrs_options){.size = sizeof(wrs_options), .flags = WRS_REPLACE}));
    wrs_alias_free(alias);
    wrs_sumheap_free(heap);
    wrs_levels_free(levels);
}

static void replacement(wrs_rng *rng, int method)
{
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n < (shape == ZIPF ? HUGE_N + 1 : HUGE_N / 10);
             n = n < SMALL_MOST ? n + 1
                 : n < 1000     ? 1000
                                : n * 100) {
            size_t k = n <= SMALL_MOST ? SMALL_DRAWS : n < HUGE_N ? LARGE_DRAWS : HUGE_N / 10;
            double *weights = must_alloc(n, sizeof *weights);
            size_t *out = must_alloc(k, sizeof *out);
            fill_shape((enum shape)shape, false, weights, n);
            fill_by(method, rng, weights, n, k, out);
            struct transform *transform = transform_open(weights, n, k, true);
            transform_add(transform, out);
            print(n <= SMALL_MOST ? "small" : "large", fillers[method], k,
                  transform_close(transform));
            free(weights);
            free(out);
        }
}

static void uniform(wrs_rng *rng, int number)
{
    const struct chooser *chooser = &choosers[number];
    for (size_t n = 2; n <= SMALL_MOST; n++) {
        const size_t ks[] = {1, n / 2, n / 2 + 1, n};
        for (size_t j = 0; j < COUNT(ks); j++) {
            size_t repeats = (size_t)10 * SMALL_DRAWS / ks[j];
            print("small", chooser->name, ks[j] * repeats,
                  chooser_transform_test(chooser, rng, n, ks[j], repeats));
        }
        print("small", chooser->name, 2 * n * n * 30,
              chooser_sequence_test(chooser, rng, n, 2, n * n * 30));
    }
    for (size_t k = 1000; k <= 100000; k *= 10)
        print("large", chooser->name, 1000000,
              chooser_transform_test(chooser, rng, k < 100000 ? 1000000 : HUGE_N, k, 1000000 / k));
    for (int bits = 24; bits <= 64; bits++)
        print("large", chooser->name, 100000,
              chooser_bits_test(chooser, rng, UINT64_MAX >> (64 - bits), 100, 1000));
}

static const struct job {
    const char *name;
    void (*run)(wrs_rng *rng, int number);
    int count;
} jobs[] = {
    {"power", measure_power, SKEWS},
    {"fine", fine_test, SAMPLERS + 1},
    {"small", small, SAMPLERS},
    {"large", large, SAMPLERS},
    {"huge", huge, SHAPES},
    {"replacement", replacement, COUNT(fillers)},
    {"uniform", uniform, CHOOSERS},
    {"proportions", compare_proportions, PUBLIC_SAMPLERS + SKEWS},
    {"calibration", calibrate_fisher, 1},
};

int main(int argc, char **argv)
{
    for (size_t j = 0; j < COUNT(jobs); j++)
        for (int number = 0; number < jobs[j].count; number++)
            if (argc < 3) {
                printf("%s %d\n", jobs[j].name, number);
            } else if (strcmp(argv[1], jobs[j].name) == 0 && strtol(argv[2], NULL, 10) == number) {
                wrs_rng *rng;
                must(wrs_rng_new_stream(&rng, j, (uint64_t)number));
                jobs[j].run(rng, number);
                wrs_rng_free(rng);
            }
    return 0;
}
