#include "validate/subjects.h"

#include "base/bits.h"
#include "support/stats.h"

#include <math.h>
#include <stdlib.h>

/* The most samples of a batch, and the most weights or draws that it may hold. */
#define MOST_SAMPLES 251
#define MOST_VALUES 400000

enum layout {
    ROWS,
    REPEATS,
    GROUPS,
    STRATA
};

static const struct batcher {
    const char *name;
    enum layout layout;
    bool floats, logs, equal;
} batchers[BATCHERS] = {
    {"rows", ROWS, false, false, false},       {"rows-floats", ROWS, true, false, false},
    {"rows-logits", ROWS, true, true, false},  {"rows-equal", ROWS, false, false, true},
    {"repeats", REPEATS, false, false, false}, {"repeats-logs", REPEATS, false, true, false},
    {"groups", GROUPS, false, false, false},   {"groups-logits", GROUPS, true, true, false},
    {"strata", STRATA, false, false, false},
};

static struct batch {
    const struct batcher *batcher;
    size_t count, used;
    double *values;
    float *floats;
    size_t *labels, *ks, *out;
    wrs_group *groups;
} batch;

/* Each sample has its own copy of the weights. Those of strata are interleaved. Groups come from
 * the last copy to the first, and after each comes one of another size, whose sample is dropped. */
static void lay_out(const double *weights, size_t n, size_t k)
{
    const struct batcher *b = batch.batcher;
    size_t count = wrs_min(MOST_SAMPLES, 1 + MOST_VALUES / (b->layout == REPEATS ? 4 * k : n)),
           size = b->layout == REPEATS ? n : count * n;
    batch = (struct batch){b,
                           count,
                           count,
                           must_alloc(size, sizeof(double)),
                           must_alloc(size, sizeof(float)),
                           must_alloc(size, sizeof(size_t)),
                           must_alloc(count, sizeof(size_t)),
                           must_alloc(count * (k + 1), sizeof(size_t)),
                           must_alloc(2 * count, sizeof(wrs_group))};
    for (size_t i = 0; i < size; i++) {
        double weight = weights[b->layout == STRATA ? i / count : i % n];
        batch.values[i] = b->logs ? log(weight) : weight;
        batch.floats[i] = b->floats ? (float)batch.values[i] : 0;
        batch.labels[i] = i % count;
    }
    for (size_t s = 0; s < count; s++) {
        batch.ks[s] = k;
        batch.groups[2 * s] = (wrs_group){(count - 1 - s) * n, n, k};
        batch.groups[2 * s + 1] = (wrs_group){s, wrs_min(s % 40, n), 1};
    }
}

static wrs_status refill(wrs_rng *rng, size_t n, size_t k)
{
    const struct batcher *b = batch.batcher;
    const wrs_options options = {.size = sizeof options,
                                 .flags = (b->logs ? WRS_LOG_WEIGHTS : 0) |
                                          (b->layout == GROUPS ? WRS_AT_MOST : 0)};
    const double *values = b->equal ? NULL : batch.values;
    size_t count = batch.count, stride = b->layout == REPEATS ? 0 : n, *out = batch.out;
    batch.used = 0;
    if (b->layout == STRATA)
        return wrs_sample_strata(rng, values, batch.labels, count * n, batch.ks, count, out,
                                 &options);
    if (b->layout == GROUPS)
        return b->floats ? wrs_sample_groups_float(rng, batch.floats, count * n, batch.groups,
                                                   2 * count, out, &options)
                         : wrs_sample_groups(rng, values, count * n, batch.groups, 2 * count, out,
                                             &options);
    return b->floats ? wrs_sample_rows_float(rng, batch.floats, count, n, stride, k, out, &options)
                     : wrs_sample_rows(rng, values, count, n, stride, k, out, &options);
}

/* An item of another sample's weights becomes an index that no test accepts. */
static wrs_status from_batch(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    if (batch.count == 0)
        lay_out(weights, n, k);
    wrs_status status = batch.used == batch.count ? refill(rng, n, k) : WRS_OK;
    enum layout layout = batch.batcher->layout;
    size_t s = batch.used++;
    const size_t *sample = batch.out + s * (layout == GROUPS ? k + 1 : k);
    for (size_t j = 0; j < k; j++)
        out[j] = layout == GROUPS               ? sample[j] - batch.groups[2 * s].first
                 : layout != STRATA             ? sample[j]
                 : sample[j] % batch.count == s ? sample[j] / batch.count
                                                : WRS_NONE;
    return status;
}

struct subject subject_at(int number)
{
    if (number < SAMPLERS)
        return (struct subject){samplers[number], false};
    free(batch.values);
    free(batch.floats);
    free(batch.labels);
    free(batch.ks);
    free(batch.out);
    free(batch.groups);
    const struct batcher *b = &batchers[number - SAMPLERS];
    batch = (struct batch){.batcher = b};
    return (struct subject){{b->name, from_batch, b->floats}, b->equal};
}
