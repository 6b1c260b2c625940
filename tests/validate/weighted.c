/* Weighted samples, without replacement and with it. */
#include "support/dynamic.h"
#include "support/exact.h"
#include "validate/subjects.h"
#include "validate/sweeps.h"

#include <math.h>
#include <stdlib.h>

double *weights_for(enum shape shape, bool floats, size_t n)
{
    static unsigned calls;
    double *weights = must_alloc(n, sizeof *weights);
    fill_shape(shape, floats, weights, n);
    if (!floats && calls++ % 2)
        rescale((enum scale)(1 + calls / 2 % (SCALES - 1)), weights, n);
    return weights;
}

static void test_one(wrs_rng *rng, int number, enum shape shape, size_t n, size_t k, size_t repeats)
{
    struct subject subject = subject_at(number);
    const struct named_sampler *named = &subject.named;
    double *weights = weights_for(subject.equal ? EQUAL : shape, named->floats, n);
    report(named->name, n, k * repeats, transform_test(named->sample, rng, weights, n, k, repeats));
    if (n <= SMALL_MOST && k <= 2)
        report(named->name, n, k * repeats,
               sequence_test(named->sample, rng, weights, n, k, repeats));
    free(weights);
}

void sweep_small(wrs_rng *rng, int subject)
{
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n <= SMALL_MOST; n++) {
            size_t most = supply((enum shape)shape, n), previous = 0;
            const size_t ks[] = {1, 2, most / 3, most};
            for (size_t j = 0; j < COUNT(ks); j++)
                if (ks[j] > previous && ks[j] <= most) {
                    test_one(rng, subject, (enum shape)shape, n, ks[j], SMALL_DRAWS / (ks[j] + 1));
                    previous = ks[j];
                }
        }
}

void sweep_large(wrs_rng *rng, int subject)
{
    const size_t sizes[] = {125, 1000, 100000};
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t s = 0; s < COUNT(sizes); s++) {
            const size_t n = sizes[s], ks[] = {1 + n / 500, n / 25, supply((enum shape)shape, n)};
            for (size_t j = 0; j < COUNT(ks); j++)
                test_one(rng, subject, (enum shape)shape, n, ks[j],
                         1 + LARGE_DRAWS / (ks[j] + n / 50));
        }
    test_one(rng, subject, (enum shape)(subject % SHAPES), HUGE_N / 10, HUGE_N / 100, 1);
}

/* wrs_sample at ten million, on each of its routes. */
void sweep_huge(wrs_rng *rng, int shape)
{
    const enum shape shapes[HUGE_SHAPES] = {LINEAR_SHUFFLED, GEOMETRIC_UP, LOG_NORMAL, MOSTLY_ZERO};
    test_one(rng, 0, shapes[shape], HUGE_N, 1000, 50);
    test_one(rng, 0, shapes[shape], HUGE_N, shape == 0 ? HUGE_N : HUGE_N / 10, 1);
}

#define REPLACING (&(wrs_options){.size = sizeof(wrs_options), .flags = WRS_REPLACE})

static wrs_status from_alias(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_alias *alias;
    must(wrs_alias_new(&alias, weights, n));
    wrs_status status = wrs_alias_fill(rng, alias, k, out);
    wrs_alias_free(alias);
    return status;
}

static wrs_status fill_and_free(wrs_rng *rng, struct dynamic d, size_t k, size_t *out)
{
    wrs_status status = DRAW_MANY(fill, rng, d, k, out);
    ASK(free, d);
    return status;
}

static struct dynamic built(bool is_levels, const double *weights, size_t n)
{
    struct dynamic d = {.is_levels = is_levels};
    must(NEW(d, weights, n));
    return d;
}

/* Sets the weights in reverse; then each twice in one call, where the second must stand. */
static struct dynamic updated(bool is_levels, const double *weights, size_t n)
{
    size_t *items = must_alloc(2 * n, sizeof *items);
    double *values = must_alloc(2 * n, sizeof *values);
    for (size_t i = 0; i < n; i++) {
        items[n - 1 - i] = items[n + i] = i;
        values[i] = values[n + i] = weights[i];
    }
    struct dynamic d = built(is_levels, NULL, n);
    must(CALL(set_many, d, items, values, n));
    must(CALL(set_many, d, items, values, 2 * n));
    free(items);
    free(values);
    return d;
}

static wrs_status from_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return fill_and_free(rng, built(false, weights, n), k, out);
}

static wrs_status from_levels(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return fill_and_free(rng, built(true, weights, n), k, out);
}

static wrs_status from_updated_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                       size_t *out)
{
    return fill_and_free(rng, updated(false, weights, n), k, out);
}

static wrs_status from_updated_levels(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                      size_t *out)
{
    return fill_and_free(rng, updated(true, weights, n), k, out);
}

static wrs_status in_one_call(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_with(rng, weights, n, k, out, REPLACING);
}

/* Too few at a time for a table. */
static size_t few_for(size_t n)
{
    return n <= SMALL_MOST ? 3 : n / 10;
}

static wrs_status in_many_calls(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                size_t *out)
{
    for (size_t j = 0; j < k; j += few_for(n))
        must(wrs_sample_with(rng, weights, n, few_for(n), out + j, REPLACING));
    return WRS_OK;
}

static wrs_status in_groups(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    size_t count = k / few_for(n);
    wrs_group *groups = must_alloc(count, sizeof *groups);
    for (size_t g = 0; g < count; g++)
        groups[g] = (wrs_group){0, n, few_for(n)};
    wrs_status status = wrs_sample_groups(rng, weights, n, groups, count, out, REPLACING);
    free(groups);
    return status;
}

/* Repeated samples from the probabilities that wrs_softmax makes of the logs. */
static wrs_status by_softmax(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    double *values = must_alloc(n, sizeof *values);
    for (size_t i = 0; i < n; i++)
        values[i] = log(weights[i]);
    must(wrs_softmax(values, n, values, NULL, NULL));
    wrs_status status =
        wrs_sample_rows(rng, values, k / few_for(n), n, 0, few_for(n), out, REPLACING);
    free(values);
    return status;
}

void sweep_replacement(wrs_rng *rng, int filler)
{
    static const struct {
        const char *name;
        sampler *fill;
    } fillers[FILLERS] = {{"alias-fill", from_alias},
                          {"sumheap-fill", from_sumheap},
                          {"levels-fill", from_levels},
                          {"replace", in_one_call},
                          {"replace-few", in_many_calls},
                          {"groups-replace", in_groups},
                          {"softmax-repeats", by_softmax},
                          {"sumheap-set-many", from_updated_sumheap},
                          {"levels-set-many", from_updated_levels}};
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t n = 2; n < HUGE_N || (n == HUGE_N && shape == ZIPF && filler < 4);
             n = next_size(n)) {
            size_t k = n <= SMALL_MOST ? SMALL_DRAWS : n < HUGE_N ? LARGE_DRAWS : HUGE_N / 10;
            double *weights = weights_for((enum shape)shape, false, n);
            size_t *out = must_alloc(k, sizeof *out);
            must(fillers[filler].fill(rng, weights, n, k, out));
            struct transform *transform = transform_open(weights, n, k, true);
            transform_add(transform, out);
            report(fillers[filler].name, n, k, transform_close(transform));
            free(weights);
            free(out);
        }
}
