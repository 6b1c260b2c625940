#include "bench/search/subjects.h"

#include "support/dynamic.h"
#include "support/stats.h"

#include <stdlib.h>
#include <string.h>

#define BATCH_WEIGHTS 8192 /* in all the short rows of a call */
#define STREAM_BATCH 4096

struct call {
    const struct subject *subject;
    wrs_rng *rng;
    size_t rows, n, k;
    double *weights, *probs;
    float *floats; /* NULL for doubles */
    size_t *out, *items, *quotas;
    uint64_t *ids;
    wrs_group *groups;
    wrs_options options;
    wrs_alias *alias;
    wrs_reservoir *reservoir;
    struct dynamic table;
};

#define SUBJECT(name, expression)                                                                  \
    static wrs_status name(struct call *c)                                                         \
    {                                                                                              \
        return expression;                                                                         \
    }
#define LIKE_SAMPLE(name, function) SUBJECT(name, function(c->rng, c->weights, c->n, c->k, c->out))
#define EITHER_TYPE(function, ...)                                                                 \
    (c->floats ? function##_float(c->rng, c->floats, __VA_ARGS__, c->out, &c->options)             \
               : function(c->rng, c->weights, __VA_ARGS__, c->out, &c->options))

/* clang-format off */
LIKE_SAMPLE(plain, wrs_sample)
LIKE_SAMPLE(exprank, wrs_sample_exprank)
LIKE_SAMPLE(gumbel, wrs_sample_gumbel)
LIKE_SAMPLE(expj, wrs_sample_expj)
LIKE_SAMPLE(sumheap, wrs_sample_sumheap)
LIKE_SAMPLE(reject, wrs_sample_reject)
LIKE_SAMPLE(pps_sample, wrs_pps_sample)
LIKE_SAMPLE(systematic, wrs_resample)
LIKE_SAMPLE(stratified, wrs_resample_stratified)
LIKE_SAMPLE(residual, wrs_resample_residual)
SUBJECT(with, EITHER_TYPE(wrs_sample_with, c->n, c->k))
SUBJECT(rows, EITHER_TYPE(wrs_sample_rows, c->rows, c->n, c->n, c->k))
SUBJECT(repeats, EITHER_TYPE(wrs_sample_rows, 4 + BATCH_WEIGHTS / c->k / 4, c->n, 0, c->k))
SUBJECT(groups, EITHER_TYPE(wrs_sample_groups, c->rows * c->n, c->groups, c->rows))
SUBJECT(strata, wrs_sample_strata(c->rng, c->probs, c->items, c->rows * c->n, c->quotas, c->rows, c->out, &c->options))
SUBJECT(keyed_one, wrs_sample_keyed(wrs_rng_u64(c->rng), c->weights, NULL, NULL, c->n, &c->k, 1, c->out, c->probs, NULL))
SUBJECT(keyed_strata, wrs_sample_keyed(wrs_rng_u64(c->rng), c->probs, NULL, c->items, c->rows * c->n, c->quotas, c->rows, c->out, c->weights, NULL))
SUBJECT(token, wrs_sample_token(c->rng, c->floats, c->n, &c->subject->filter, c->out))
SUBJECT(softmax, wrs_softmax(c->weights, c->n, c->probs, &(double){0}, &(double){0}))
SUBJECT(check, wrs_check_weights(c->weights, c->n, &(size_t){0}, &(size_t){0}))
SUBJECT(pps_probs, wrs_pps_probs(c->weights, c->n, c->k, c->probs))
SUBJECT(inclusion_probs, wrs_inclusion_probs(c->weights, c->n, c->k, c->probs))
SUBJECT(log_prob, wrs_log_prob(c->weights, c->n, c->out, c->k, c->probs))
SUBJECT(counts, wrs_counts(c->rng, c->weights, c->n, c->k, c->ids))
SUBJECT(many_counts, wrs_counts(c->rng, c->weights, c->n, (uint64_t)c->k * c->k * 1000, c->ids))
SUBJECT(alias, (wrs_alias_free(c->alias), wrs_alias_new(&c->alias, c->weights, c->n)))
SUBJECT(alias_fill, wrs_alias_fill(c->rng, c->alias, c->k, c->out))
SUBJECT(rebuild, (ASK(free, c->table), NEW(c->table, c->weights, c->n)))
SUBJECT(heap, NEW(c->table, c->weights, c->n))
SUBJECT(levels, (c->table.is_levels = true, heap(c)))
SUBJECT(fill, DRAW_MANY(fill, c->rng, c->table, c->k, c->out))
SUBJECT(table_sample, DRAW_MANY(sample, c->rng, c->table, c->k, c->out))
/* clang-format on */

/* Takes k items, and gives them their weights back. */
static wrs_status take(struct call *c)
{
    wrs_status status = DRAW_MANY(take, c->rng, c->table, c->k, c->out);
    for (size_t j = 0; j < c->k && status == WRS_OK; j++)
        status = CALL(set, c->table, c->out[j], c->weights[c->out[j]]);
    return status;
}

/* The next k updates. They move each weight on by one place a round, so the shape stays. */
static void plan_updates(struct call *c)
{
    for (size_t j = 0; j < c->k; j++) {
        uint64_t turn = c->ids[0]++;
        c->items[j] = (size_t)(turn % c->n);
        c->probs[j] = c->weights[(turn + turn / c->n + 1) % c->n];
    }
}

static wrs_status steps(struct call *c)
{
    wrs_status status = WRS_OK;
    plan_updates(c);
    for (size_t j = 0; j < c->k && status == WRS_OK; j++) {
        c->out[j] = DRAW(c->rng, c->table);
        status = CALL(set, c->table, c->items[j], c->probs[j]);
    }
    return status;
}

static wrs_status set_many(struct call *c)
{
    plan_updates(c);
    return CALL(set_many, c->table, c->items, c->probs, c->k);
}

static wrs_status feed(struct call *c, wrs_reservoir *r, size_t batch)
{
    wrs_status status = WRS_OK;
    for (size_t i = 0, slot; i < c->n && status == WRS_OK; i += batch) {
        size_t count = c->n - i < batch ? c->n - i : batch;
        status = batch == 1 ? wrs_reservoir_offer(c->rng, r, c->weights[i], i, &slot)
                            : wrs_reservoir_add(c->rng, r, c->weights + i, count, i);
    }
    if (status == WRS_OK)
        status = wrs_reservoir_get(r, c->ids, NULL);
    wrs_reservoir_free(r);
    return status;
}

static wrs_reservoir *keyed(const struct call *c)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new_keyed(&r, c->k, wrs_rng_u64(c->rng)));
    return r;
}

static wrs_reservoir *ordinary(const struct call *c)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, c->k));
    return r;
}

/* clang-format off */
SUBJECT(add, feed(c, ordinary(c), STREAM_BATCH))
SUBJECT(add_keyed, feed(c, keyed(c), STREAM_BATCH))
SUBJECT(offer, feed(c, ordinary(c), 1))
SUBJECT(reservoir_probs, wrs_reservoir_probs(c->reservoir, c->weights, c->probs, &(size_t){0}))
/* clang-format on */

/* Leaves the weights of its items at the front. */
static wrs_status fill_reservoir(struct call *c)
{
    must(wrs_reservoir_add(c->rng, c->reservoir = ordinary(c), c->weights, c->n, 0));
    must(wrs_reservoir_get(c->reservoir, c->ids, NULL));
    for (size_t j = 0; j < c->k; j++)
        c->probs[j] = c->weights[c->ids[j]];
    memcpy(c->weights, c->probs, c->k * sizeof *c->weights);
    return WRS_OK;
}

/* The rows, from last to first. */
static wrs_status list_groups(struct call *c)
{
    c->groups = must_alloc(c->rows, sizeof *c->groups);
    for (size_t r = 0; r < c->rows; r++)
        c->groups[r] = (wrs_group){(c->rows - 1 - r) * c->n, c->n, c->k};
    return WRS_OK;
}

/* The rows, dealt into each other. */
static wrs_status label_strata(struct call *c)
{
    c->quotas = must_alloc(c->rows, sizeof *c->quotas);
    for (size_t r = 0; r < c->rows; r++) {
        c->quotas[r] = c->k;
        for (size_t i = 0; i < c->n; i++) {
            c->probs[i * c->rows + r] = c->weights[r * c->n + i];
            c->items[i * c->rows + r] = r;
        }
    }
    return WRS_OK;
}

const struct subject subjects[] = {
    {.name = "sample", plain},
    {.name = "sample_with", with, ANY_TYPE | TAKES_FLAGS},
    {.name = "exprank", exprank},
    {.name = "gumbel", gumbel},
    {.name = "expj", expj, ENTERS_ALL_RISING},
    {.name = "sumheap", sumheap},
    {.name = "reject", reject},
    {.name = "rows", rows, ANY_TYPE | TAKES_FLAGS | MANY_ROWS},
    {.name = "repeats", repeats, ANY_TYPE | TAKES_FLAGS},
    {.name = "groups", groups, ANY_TYPE | TAKES_FLAGS | MANY_ROWS, list_groups},
    {.name = "strata", strata, OR_LOGS | TAKES_FLAGS | MANY_ROWS, label_strata},
    {.name = "keyed", keyed_one, ENTERS_ALL_RISING},
    {.name = "keyed_strata", keyed_strata, MANY_ROWS | ENTERS_ALL_RISING, label_strata},
    {"token", token, ONLY_LOGITS | NO_K, NULL, WRS_FILTER_INIT},
    {"token_greedy", token, ONLY_LOGITS | NO_K, NULL, {0, 0, 1, 0}},
    {"token_top_k", token, ONLY_LOGITS | NO_K, NULL, {0.7, 1000, 1, 0}},
    {"token_top_p", token, ONLY_LOGITS | NO_K, NULL, {0.7, 0, 0.9, 0}},
    {"token_low_top_p", token, ONLY_LOGITS | NO_K, NULL, {1.5, 0, 0.1, 0}},
    {"token_top_k_p", token, ONLY_LOGITS | NO_K, NULL, {0.7, 40, 0.95, 0}},
    {"token_min_p", token, ONLY_LOGITS | NO_K, NULL, {1, 0, 1, 0.05}},
    {.name = "softmax", softmax, ONLY_LOGS | NO_K},
    {.name = "check_weights", check, NO_K},
    {.name = "log_prob", log_prob, 0, plain},
    {.name = "pps_probs", pps_probs},
    {.name = "inclusion_probs", inclusion_probs},
    {.name = "pps_sample", pps_sample},
    {.name = "resample", systematic},
    {.name = "resample_stratified", stratified},
    {.name = "resample_residual", residual},
    {.name = "counts", counts},
    {.name = "counts_many", many_counts},
    {.name = "alias_new", alias, NO_K},
    {.name = "alias_fill", alias_fill, 0, alias},
    {.name = "sumheap_new", rebuild, NO_K, heap},
    {.name = "sumheap_fill", fill, 0, heap},
    {.name = "sumheap_sample", table_sample, 0, heap},
    {.name = "sumheap_take", take, 0, heap},
    {.name = "sumheap_steps", steps, 0, heap},
    {.name = "sumheap_set_many", set_many, 0, heap},
    {.name = "levels_new", rebuild, NO_K, levels},
    {.name = "levels_fill", fill, 0, levels},
    {.name = "levels_sample", table_sample, 0, levels},
    {.name = "levels_take", take, 0, levels},
    {.name = "levels_steps", steps, 0, levels},
    {.name = "levels_set_many", set_many, 0, levels},
    {.name = "reservoir_add", add, ENTERS_ALL_RISING},
    {.name = "reservoir_keyed", add_keyed, ENTERS_ALL_RISING},
    {.name = "reservoir_offer", offer, ENTERS_ALL_RISING},
    {.name = "reservoir_probs", reservoir_probs, 0, fill_reservoir},
    {0},
};

const struct flag_choice flag_choices[] = {
    {"none", 0},
    {"any", WRS_ANY_ORDER},
    {"ascending", WRS_ASCENDING},
    {"at_most", WRS_AT_MOST},
    {"at_most,any", WRS_AT_MOST | WRS_ANY_ORDER},
    {"replace", WRS_REPLACE},
    {"replace,any", WRS_REPLACE | WRS_ANY_ORDER},
    {"replace,ascending", WRS_REPLACE | WRS_ASCENDING},
    {0},
};

struct call *call_new(const struct recipe *recipe)
{
    struct call *c = must_alloc(1, sizeof *c);
    size_t type = recipe->choice[TYPE];
    c->subject = &subjects[recipe->choice[FUNCTION]];
    c->n = recipe->n, c->k = recipe->k;
    c->rows = c->subject->takes & MANY_ROWS ? 2 + BATCH_WEIGHTS / c->n : 1;
    c->options = (wrs_options)WRS_OPTIONS_INIT;
    c->options.flags = flag_choices[recipe->choice[FLAGS]].flags;
    c->options.flags |= type & LOGS ? WRS_LOG_WEIGHTS : 0;

    size_t total = c->rows * c->n;
    c->weights = must_alloc(total, sizeof *c->weights);
    c->probs = must_alloc(total, sizeof *c->probs);
    c->items = must_alloc(total, sizeof *c->items);
    c->ids = must_alloc(total, sizeof *c->ids);
    c->out = must_alloc((c->rows + 4) * c->k + BATCH_WEIGHTS, sizeof *c->out);
    must(wrs_rng_new(&c->rng, 1));

    /* With WRS_AT_MOST, a mask may leave too few. */
    struct recipe input = *recipe;
    if (c->options.flags & WRS_AT_MOST)
        input.k = (input.k + 1) / 2;
    make_input(&input, c->rows, c->weights);
    if (type & FLOATS) {
        c->floats = must_alloc(total, sizeof *c->floats);
        for (size_t i = 0; i < total; i++)
            c->floats[i] = (float)c->weights[i];
    }
    if (c->subject->prepare)
        must(c->subject->prepare(c));
    return c;
}

void call_run(void *call)
{
    must(((struct call *)call)->subject->run(call));
}

void call_free(struct call *c)
{
    void *arrays[] = {c->weights, c->probs,  c->floats, c->out,
                      c->items,   c->quotas, c->ids,    c->groups};
    for (size_t i = 0; i < COUNT(arrays); i++)
        free(arrays[i]);
    wrs_alias_free(c->alias);
    wrs_reservoir_free(c->reservoir);
    ASK(free, c->table);
    wrs_rng_free(c->rng);
    free(c);
}
