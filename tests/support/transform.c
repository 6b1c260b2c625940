/* Put the items in a fixed order. For a fair draw and a uniform V,
 *     (weight left before the item + V * its weight) / (weight left)
 * is uniform, and independent of earlier draws. The weight left is a tree of long doubles whose
 * parents are always recomputed, so nothing cancels and no sum overflows. */
#include "support/exact.h"

#include "support/shapes.h"

#include <stdlib.h>

/* By index and by weight. */
#define ORDERS 2
/* The first draw and the last get tests of their own, since a fault often lies at an end. */
enum {
    ALL,
    FIRST,
    LAST,
    GROUPS
};

struct transform {
    const double *weights;
    size_t n, k, leaves;
    bool replace, impossible;
    wrs_rng *rng;
    size_t *rank;
    long double *tree[ORDERS];
    struct uniformity values[ORDERS][GROUPS];
};

struct ranked {
    double weight;
    size_t item;
};

static int compare_ranked(const void *a, const void *b)
{
    const struct ranked *x = a, *y = b;
    return x->weight != y->weight ? (x->weight > y->weight) - (x->weight < y->weight)
                                  : (x->item < y->item) - (x->item > y->item);
}

static size_t leaf_of(const struct transform *t, size_t order, size_t item)
{
    return t->leaves + (order ? t->rank[item] : item);
}

struct transform *transform_open(const double *weights, size_t n, size_t k, bool replace)
{
    struct transform *t = must_alloc(1, sizeof *t);
    *t = (struct transform){weights, n, k, 1, replace, .rank = must_alloc(n, sizeof *t->rank)};
    must(wrs_rng_new_stream(&t->rng, n, k + 1));
    while (t->leaves < n)
        t->leaves *= 2;
    struct ranked *ranked = must_alloc(n, sizeof *ranked);
    for (size_t i = 0; i < n; i++)
        ranked[i] = (struct ranked){weights[i], i};
    qsort(ranked, n, sizeof *ranked, compare_ranked);
    for (size_t i = 0; i < n; i++)
        t->rank[ranked[i].item] = i;
    free(ranked);

    for (size_t order = 0; order < ORDERS; order++) {
        long double *tree = t->tree[order] = must_alloc(2 * t->leaves, sizeof *tree);
        for (size_t i = 0; i < n; i++)
            tree[leaf_of(t, order, i)] = weights[i];
        for (size_t node = t->leaves; --node > 0;)
            tree[node] = tree[2 * node] + tree[2 * node + 1];
    }
    return t;
}

/* Returns the weight before the leaf. */
static long double set_leaf(long double *tree, size_t node, long double sum)
{
    long double before = 0;
    for (tree[node] = sum; node > 1; node /= 2) {
        before += tree[node & ~(size_t)1] * (long double)(int)(node & 1);
        tree[node / 2] = sum += tree[node ^ 1];
    }
    return before;
}

static void add_in_order(struct transform *t, size_t order, const size_t *sample)
{
    long double *tree = t->tree[order];
    for (size_t j = 0; j < t->k; j++) {
        size_t leaf = leaf_of(t, order, sample[j]);
        long double weight = tree[leaf], left = tree[1];
        if (weight == 0) {
            t->impossible = true;
            return;
        }
        long double before = set_leaf(tree, leaf, t->replace ? weight : 0);
        double value = (double)((before + weight * wrs_rng_uniform(t->rng)) / left);
        uniformity_add(&t->values[order][ALL], value);
        if (j == 0 || j + 1 == t->k)
            uniformity_add(&t->values[order][j == 0 ? FIRST : LAST], value);
    }
    for (size_t j = 0; !t->replace && j < t->k; j++)
        set_leaf(tree, leaf_of(t, order, sample[j]), t->weights[sample[j]]);
}

void transform_add(struct transform *t, const size_t *sample)
{
    for (size_t j = 0; j < t->k; j++)
        t->impossible |= sample[j] >= t->n;
    for (size_t order = 0; order < ORDERS && !t->impossible; order++)
        add_in_order(t, order, sample);
}

double transform_close(struct transform *t)
{
    double p[ORDERS * GROUPS];
    for (size_t i = 0; i < COUNT(p); i++)
        p[i] = t->impossible ? 0 : uniformity_p(&t->values[i / GROUPS][i % GROUPS]);
    for (size_t order = 0; order < ORDERS; order++)
        free(t->tree[order]);
    wrs_rng_free(t->rng);
    free(t->rank);
    free(t);
    return least_p(p, COUNT(p));
}

double transform_test(sampler *sample, wrs_rng *rng, const double *weights, size_t n, size_t k,
                      size_t repeats)
{
    struct transform *transform = transform_open(weights, n, k, false);
    size_t *out = must_alloc(k, sizeof *out);
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        must(sample(rng, weights, n, k, out));
        transform_add(transform, out);
    }
    free(out);
    return transform_close(transform);
}

double logs_transform_test(wrs_rng *rng, const double *logs, bool floats, size_t n, size_t k,
                           bool replace, size_t repeats)
{
    const wrs_options options = {.size = sizeof options,
                                 .flags = WRS_LOG_WEIGHTS | (replace ? WRS_REPLACE : 0)};
    double *weights = must_alloc(n, sizeof *weights);
    float *narrow = must_alloc(n, sizeof *narrow);
    size_t *out = must_alloc(k, sizeof *out);
    weights_like(logs, n, weights);
    for (size_t i = 0; floats && i < n; i++)
        narrow[i] = (float)logs[i];
    struct transform *transform = transform_open(weights, n, k, replace);
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        must(floats ? wrs_sample_with_float(rng, narrow, n, k, out, &options)
                    : wrs_sample_with(rng, logs, n, k, out, &options));
        transform_add(transform, out);
    }
    double p = transform_close(transform);
    free(weights);
    free(narrow);
    free(out);
    return p;
}
