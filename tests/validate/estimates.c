/* Estimates of a total and of their own variance, and how often their 95% intervals cover. */
#include "support/stats.h"
#include "validate/sweeps.h"

#include <math.h>
#include <stdlib.h>

#define STRATA 4
#define SHARDS 3

struct survey {
    size_t n, k;
    double *weights, *held;
    size_t *labels, *out;
    uint64_t *ids;
    double *probs; /* of the items in `out` */
    double *pps;   /* of all */
};

static void keyed(wrs_rng *rng, struct survey *s)
{
    must(wrs_sample_keyed(wrs_rng_u64(rng), s->weights, NULL, NULL, s->n, &s->k, 1, s->out,
                          s->probs, NULL));
}

static void keyed_strata(wrs_rng *rng, struct survey *s)
{
    const size_t k[STRATA] = {s->k / 4, s->k / 4, s->k / 4, s->k / 4};
    must(wrs_sample_keyed(wrs_rng_u64(rng), s->weights, NULL, s->labels, s->n, k, STRATA, s->out,
                          s->probs, NULL));
}

static void reload(wrs_reservoir **r)
{
    size_t bytes = wrs_reservoir_save(*r, NULL, 0);
    void *record = must_alloc(bytes, 1);
    wrs_reservoir_save(*r, record, bytes);
    wrs_reservoir_free(*r);
    must(wrs_reservoir_load(r, record, bytes));
    free(record);
}

/* In parts, the first shard is merged into an empty reservoir and the next into a reloaded one. The
 * last is added to that, after another reload. */
static void from_reservoir(wrs_rng *rng, struct survey *s, bool is_keyed, bool in_parts)
{
    const size_t cuts[SHARDS + 1] = {0, s->n / 30, s->n / 2, s->n};
    uint64_t seed = wrs_rng_u64(rng);
    wrs_reservoir *r, *shard;
    must(is_keyed ? wrs_reservoir_new_keyed(&r, s->k + 1, seed) : wrs_reservoir_new(&r, s->k + 1));
    for (size_t c = 0; c < SHARDS; c++) {
        bool merges = in_parts && c + 1 < SHARDS;
        must(is_keyed ? wrs_reservoir_new_keyed(&shard, s->k + 1, seed)
                      : wrs_reservoir_new(&shard, s->k + 1));
        must(wrs_reservoir_add(rng, merges ? shard : r, s->weights + cuts[c], cuts[c + 1] - cuts[c],
                               cuts[c]));
        if (merges) {
            must(wrs_reservoir_merge(r, shard));
            reload(&r);
        }
        wrs_reservoir_free(shard);
    }
    must(wrs_reservoir_get(r, s->ids, NULL));
    for (size_t j = 0; j < s->k; j++)
        s->held[j] = s->weights[s->out[j] = (size_t)s->ids[j]];
    must(wrs_reservoir_probs(r, s->held, s->probs, &(size_t){0}));
    wrs_reservoir_free(r);
}

/* The mistake that the tests must see. */
static void by_pps_probs(wrs_rng *rng, struct survey *s)
{
    must(wrs_sample(rng, s->weights, s->n, s->k, s->out));
    for (size_t j = 0; j < s->k; j++)
        s->probs[j] = s->pps[s->out[j]];
}

static const struct estimator {
    const char *name;
    void (*draw)(wrs_rng *rng, struct survey *s); /* NULL for a reservoir */
    bool is_keyed, in_parts;
} estimators[ESTIMATORS] = {
    {.name = "keyed", keyed},
    {.name = "keyed-strata", keyed_strata},
    {.name = "reservoir"},
    {.name = "reservoir-merged", .in_parts = true},
    {.name = "reservoir-keyed", .is_keyed = true},
    {.name = "reservoir-keyed-merged", .is_keyed = true, .in_parts = true},
    {.name = "pps-probs", by_pps_probs},
};

/* Values whose mean should be 0. */
struct mean {
    double sum, squares;
};

static void mean_add(struct mean *mean, double value)
{
    mean->sum += value;
    mean->squares += value * value;
}

static double mean_p(struct mean mean, double count)
{
    return normal_p(mean.sum / sqrt(mean.squares - mean.sum * mean.sum / count));
}

static int falling(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

/* The value is the weight, for the heaviest 1%; or else its square root, for all. */
static void test_case(wrs_rng *rng, const struct estimator *estimator, size_t n, size_t k,
                      bool heaviest, size_t samples)
{
    struct survey s = {n,
                       k,
                       must_alloc(n, sizeof(double)),
                       must_alloc(k, sizeof(double)),
                       must_alloc(n, sizeof(size_t)),
                       must_alloc(k, sizeof(size_t)),
                       must_alloc(k + 1, sizeof(uint64_t)),
                       must_alloc(k, sizeof(double)),
                       must_alloc(n, sizeof(double))};
    double *y = must_alloc(n, sizeof *y), truth = 0, variances = 0, covered = 0;
    fill_shape(LOG_NORMAL, false, s.weights, n);
    fill_shape(LOG_NORMAL, false, y, n);
    qsort(y, n, sizeof *y, falling);
    double cut = y[n / 100];
    for (size_t i = 0; i < n; i++) {
        truth += y[i] = !heaviest ? sqrt(s.weights[i]) : s.weights[i] > cut ? s.weights[i] : 0;
        s.labels[i] = i % 5 % STRATA;
    }
    must(wrs_pps_probs(s.weights, n, k, s.pps));

    struct mean error = {0}, excess = {0};
    for (size_t sample = 0; sample < samples; sample++) {
        if (estimator->draw)
            estimator->draw(rng, &s);
        else
            from_reservoir(rng, &s, estimator->is_keyed, estimator->in_parts);
        double off = -truth, variance = 0;
        for (size_t j = 0; j < k; j++) {
            double share = y[s.out[j]] / s.probs[j];
            off += share;
            variance += share * share * (1 - s.probs[j]);
        }
        mean_add(&error, off);
        mean_add(&excess, variance - off * off);
        variances += variance;
        covered += fabs(off) <= 1.96 * sqrt(variance);
    }
    double count = (double)samples;
    printf("estimates\t%s\t%zu %zu %d %zu %.17g %.17g %.17g %.17g %.17g\n", estimator->name, n, k,
           heaviest, samples, error.sum / count / truth, mean_p(error, count),
           variances / error.squares, mean_p(excess, count), covered / count);
    void *arrays[] = {s.weights, s.held, s.labels, s.out, s.ids, s.probs, s.pps, y};
    for (size_t i = 0; i < COUNT(arrays); i++)
        free(arrays[i]);
}

/* In the small case, a threshold that is off by one item would be a bias of 2.5%. */
void test_estimates(wrs_rng *rng, int estimator)
{
    test_case(rng, estimators + estimator, 50000, 2500, true, 1500);
    test_case(rng, estimators + estimator, 200, 40, false, 30000);
}
