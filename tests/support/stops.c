/* The stops of the tour. They do no arithmetic on doubles, since the mode may be an odd one. */
#include "base/bits.h"
#include "random/binomial-batch.h"
#include "support/designs.h"
#include "support/dynamic.h"
#include "support/samplers.h"
#include "support/stats.h"
#include "support/tour.h"

static wrs_status note(struct tour *tour, wrs_status status, size_t words)
{
    for (size_t j = 0; status == WRS_OK && j < words; j++)
        tour->digest = wrs_mix(tour->digest + WRS_GOLDEN) ^ tour->out[j];
    return status;
}

static size_t *indices(const struct tour *tour)
{
    return (void *)tour->out;
}

static wrs_status note_indices(struct tour *tour, wrs_status status, size_t k)
{
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        tour->digest = wrs_mix(tour->digest + WRS_GOLDEN) ^ (uint32_t)indices(tour)[j];
    return status;
}

static wrs_status note_reals(struct tour *tour, wrs_status status, const double *reals,
                             size_t count)
{
    for (size_t j = 0; status == WRS_OK && j < count; j++)
        tour->digest = wrs_mix(tour->digest) ^ wrs_bits(reals[j]);
    return status;
}

enum {
    SIZES = 3
};

static size_t size_for(const struct tour *tour, int variant)
{
    const size_t sizes[SIZES] = {1 + tour->n / 500, tour->n / 20, tour->n / 2};
    return sizes[variant % SIZES];
}

static wrs_status named_methods(struct tour *tour, int variant)
{
    size_t k = size_for(tour, variant);
    return note_indices(
        tour, samplers[variant / SIZES].sample(tour->rng, tour->weights, tour->n, k, indices(tour)),
        k);
}

static wrs_status with_options(struct tour *tour, int variant)
{
    static const unsigned flags[] = {WRS_ASCENDING,
                                     WRS_ANY_ORDER,
                                     WRS_REPLACE | WRS_ASCENDING,
                                     WRS_LOG_WEIGHTS,
                                     0,
                                     WRS_LOG_WEIGHTS | WRS_ASCENDING,
                                     WRS_LOG_WEIGHTS | WRS_REPLACE};
    wrs_options options = {.size = sizeof options, .flags = flags[variant / SIZES], .threads = 2};
    size_t k = size_for(tour, variant), *out = indices(tour);
    return note_indices(
        tour,
        variant / SIZES < 4
            ? wrs_sample_with(tour->rng, tour->weights, tour->n, k, out, &options)
            : wrs_sample_with_float(tour->rng, tour->floats, tour->n, k, out, &options),
        k);
}

/* One draw, a few, and samples that end above the mask and below it. */
static wrs_status masked_logits(struct tour *tour, int variant)
{
    const size_t ks[] = {1, 1 + tour->n / 1024, tour->n / 100, tour->n / 5, tour->n / 2, tour->n};
    const unsigned flags[] = {0, WRS_REPLACE, 0, WRS_ANY_ORDER, 0, WRS_AT_MOST};
    const wrs_options options = {
        .size = sizeof options, .flags = WRS_LOG_WEIGHTS | flags[variant], .threads = 2};
    return note_indices(tour,
                        wrs_sample_with_float(tour->rng, tour->logits, tour->n, ks[variant],
                                              indices(tour), &options),
                        ks[variant]);
}

static const wrs_filter filters[] = {WRS_FILTER_INIT,          {0, 0, 1, 0},
                                     {0.7, 50, 1, 0},          {1.5, 0, 0.6, 0},
                                     {1e-30, 3000, 0.9, 0.05}, {4, 3000, 0.9, 0.05}};

static wrs_status tokens(struct tour *tour, int variant)
{
    enum {
        TOKENS = 4
    };
    wrs_status status = WRS_OK;
    for (size_t j = 0; status == WRS_OK && j < TOKENS; j++)
        status = wrs_sample_token(tour->rng, tour->logits, tour->n, &filters[variant],
                                  indices(tour) + j);
    return note_indices(tour, status, TOKENS);
}

/* A batch's variant is its input, whether it has replacement, and its shape. */
enum {
    DOUBLES,
    FLOATS,
    LOGITS,
    NO_WEIGHTS,
    INPUTS,
    ROW_SHAPES = 5
};

static wrs_options options_for(int variant)
{
    return (wrs_options){.size = sizeof(wrs_options),
                         .flags = WRS_AT_MOST | (variant % INPUTS == LOGITS ? WRS_LOG_WEIGHTS : 0) |
                                  (variant / INPUTS % 2 ? WRS_REPLACE : 0) |
                                  (variant % 3 ? 0 : WRS_ASCENDING),
                         .threads = 2};
}

static const double *doubles_for(const struct tour *tour, int variant)
{
    return variant % INPUTS == NO_WEIGHTS ? NULL : tour->weights;
}

static const float *floats_for(const struct tour *tour, int variant)
{
    return variant % INPUTS == FLOATS   ? tour->floats
           : variant % INPUTS == LOGITS ? tour->logits
                                        : NULL;
}

static wrs_status some_rows(struct tour *tour, int variant, size_t rows, size_t n, size_t stride,
                            size_t k)
{
    const wrs_options options = options_for(variant);
    const float *floats = floats_for(tour, variant);
    return note_indices(tour,
                        floats ? wrs_sample_rows_float(tour->rng, floats, rows, n, stride, k,
                                                       indices(tour), &options)
                               : wrs_sample_rows(tour->rng, doubles_for(tour, variant), rows, n,
                                                 stride, k, indices(tour), &options),
                        rows * k);
}

static wrs_status rows(struct tour *tour, int variant)
{
    const size_t shapes[ROW_SHAPES][2] = {
        {4, 1}, {24, 20}, {100, 3}, {tour->n / 30, 2}, {tour->n / 2, tour->n / 9}};
    const size_t *shape = shapes[variant / (2 * INPUTS)];
    return some_rows(tour, variant, tour->n / shape[0], shape[0], shape[0], shape[1]);
}

static wrs_status repeats(struct tour *tour, int variant)
{
    size_t k = variant < 2 * INPUTS ? 5 : tour->n / 40;
    return some_rows(tour, variant, tour->n / k, tour->n, 0, k);
}

static wrs_status groups(struct tour *tour, int variant)
{
    const wrs_options options = options_for(variant);
    const float *floats = floats_for(tour, variant);
    size_t count = tour->n / TOUR_ITEMS_PER_GROUP, places = 0;
    for (size_t g = 0; g < count; g++)
        places += tour->groups[g].k;
    return note_indices(tour,
                        floats ? wrs_sample_groups_float(tour->rng, floats, tour->n, tour->groups,
                                                         count, indices(tour), &options)
                               : wrs_sample_groups(tour->rng, doubles_for(tour, variant), tour->n,
                                                   tour->groups, count, indices(tour), &options),
                        places);
}

static wrs_status strata(struct tour *tour, int variant)
{
    const wrs_options options = options_for(variant);
    size_t k[TOUR_STRATA], places = 0;
    for (size_t s = 0; s < TOUR_STRATA; s++)
        places += k[s] = variant % INPUTS == FLOATS ? tour->n / (2 * (size_t)TOUR_STRATA) : s % 3;
    return note_indices(tour,
                        wrs_sample_strata(tour->rng, doubles_for(tour, variant), tour->labels,
                                          tour->n, k, TOUR_STRATA, indices(tour), &options),
                        places);
}

/* The variant is a size, and whether there are labels, ids and weights. */
static wrs_status keyed_strata(struct tour *tour, int variant)
{
    const wrs_options options = {.size = sizeof options,
                                 .flags = WRS_AT_MOST | (variant % 2 ? WRS_ASCENDING : 0),
                                 .threads = 2};
    int given = variant / SIZES;
    size_t k[TOUR_STRATA], count = given & 1 ? TOUR_STRATA : 1, places = 0;
    for (size_t s = 0; s < count; s++)
        places += k[s] = (size_for(tour, variant) - 1 + s) / count;
    double *probs = (double *)(void *)tour->out + tour->n / 2;
    wrs_status status = wrs_sample_keyed(
        5, given & 4 ? NULL : tour->weights, given & 2 ? tour->ids : NULL,
        given & 1 ? tour->labels : NULL, tour->n, k, count, indices(tour), probs, &options);
    return note_reals(tour, note_indices(tour, status, places), probs, places);
}

static wrs_status alias(struct tour *tour, int variant)
{
    wrs_alias *table;
    wrs_status status = wrs_alias_new(&table, tour->weights, tour->n);
    if (status == WRS_OK) {
        status = wrs_alias_fill(tour->rng, table, tour->n, indices(tour));
        indices(tour)[variant] = wrs_alias_draw(tour->rng, table);
    }
    wrs_alias_free(table);
    return note_indices(tour, status, tour->n);
}

static wrs_status dynamic(struct tour *tour, int variant)
{
    struct dynamic d = {.is_levels = variant};
    size_t k = tour->n / 20;
    wrs_status status = NEW(d, tour->weights, tour->n / 2);
    if (status == WRS_OK)
        status = CALL(resize, d, tour->n);
    for (size_t i = tour->n - k; status == WRS_OK && i < tour->n; i++)
        status = CALL(set, d, i, tour->weights[i]);
    if (status == WRS_OK)
        status = note_indices(tour, DRAW_MANY(sample, tour->rng, d, k, indices(tour)), k);
    if (status == WRS_OK)
        status = note_indices(tour, DRAW_MANY(take, tour->rng, d, k, indices(tour)), k);
    if (status == WRS_OK)
        status = CALL(set_many, d, indices(tour), tour->weights, k);
    if (status == WRS_OK)
        status = CALL(resize, d, tour->n / 3);
    if (status == WRS_OK)
        status = note_indices(tour, DRAW_MANY(fill, tour->rng, d, k, indices(tour)), k);
    tour->digest ^= wrs_bits(ASK(total, d));
    /* 32-bit x86 returns doubles on the x87, where storing a subnormal would trap here. */
    if (wrs_bits(tour->weights[1]) >= WRS_HIDDEN_BIT)
        tour->digest ^= wrs_bits(CALL(get, d, 1));
    tour->digest += (uint32_t)DRAW(tour->rng, d) + (uint32_t)wrs_sumheap_find(d.heap, 0.25);
    ASK(free, d);
    return status;
}

static wrs_status reservoirs(struct tour *tour, int variant)
{
    wrs_reservoir *first, *second = NULL, *loaded = NULL;
    bool keyed = variant >= SIZES;
    size_t k = size_for(tour, variant) / 4 + 1, half = tour->n / 2,
           bytes = tour->n * sizeof *tour->out;
    wrs_status status =
        keyed ? wrs_reservoir_new_keyed(&first, k, 5) : wrs_reservoir_new(&first, k);
    if (status == WRS_OK)
        status = keyed ? wrs_reservoir_new_keyed(&second, k, 5) : wrs_reservoir_new(&second, k);
    if (status == WRS_OK)
        status = wrs_reservoir_add(tour->rng, first, NULL, 2, tour->n);
    for (size_t i = half; status == WRS_OK && i < tour->n; i++)
        status = wrs_reservoir_offer(tour->rng, second, tour->weights[i], i, NULL);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(first, second);
    if (status == WRS_OK)
        status =
            wrs_reservoir_load(&loaded, tour->out, wrs_reservoir_save(first, tour->out, bytes));
    if (status == WRS_OK)
        status = wrs_reservoir_add(tour->rng, loaded, tour->weights, half, 0);
    if (status == WRS_OK)
        status = wrs_reservoir_add(tour->rng, loaded, NULL, tour->n, 2 * tour->n);
    for (size_t i = 0; i < half; i++)
        tour->out[i] = keyed ? i * 7 % tour->n : wrs_mix(i + 1);
    if (status == WRS_OK)
        status = wrs_reservoir_add_ids(tour->rng, loaded, tour->weights, tour->out, half);
    if (status == WRS_OK)
        status = note(tour, wrs_reservoir_get(loaded, tour->out, NULL), k);
    double *probs = (void *)tour->out;
    if (status == WRS_OK)
        status = wrs_reservoir_probs(loaded, tour->weights, probs, &k);
    note_reals(tour, status, probs, k);
    wrs_reservoir_free(first);
    wrs_reservoir_free(second);
    wrs_reservoir_free(loaded);
    return status;
}

static wrs_status other_designs(struct tour *tour, int variant)
{
    size_t k = size_for(tour, variant);
    return note_indices(
        tour, designs[variant / SIZES].sample(tour->rng, tour->weights, tour->n, k, indices(tour)),
        k);
}

static wrs_status probabilities(struct tour *tour, int variant)
{
    double *probs = (void *)tour->out, effective = 0;
    wrs_status status = variant < SIZES
                            ? wrs_pps_probs(tour->weights, tour->n, size_for(tour, variant), probs)
                            : wrs_softmax(tour->weights, tour->n, probs, NULL, &effective);
    tour->digest ^= wrs_bits(effective);
    return note_reals(tour, status, probs, tour->n);
}

static wrs_status inclusion(struct tour *tour, int variant)
{
    double *probs = (void *)tour->out;
    return note_reals(tour,
                      wrs_inclusion_probs(tour->weights, tour->n, size_for(tour, variant), probs),
                      probs, tour->n);
}

static wrs_status counts(struct tour *tour, int variant)
{
    const uint64_t draws[] = {1, tour->n, 50 * tour->n, WRS_MOST_VECTOR_TRIALS};
    return note(tour, wrs_counts(tour->rng, tour->weights, tour->n, draws[variant], tour->out),
                tour->n);
}

static wrs_status uniform(struct tour *tour, int variant)
{
    size_t k = tour->n / 2;
    uint64_t n = variant % 2 ? tour->n : UINT64_MAX;
    if (variant < 4)
        return note(tour, wrs_choose(tour->rng, n, k, tour->out, variant < 2 ? 0 : WRS_ASCENDING),
                    k);
    if (variant < 6)
        return note(tour,
                    (variant % 2 ? wrs_floyd_shuffled : wrs_floyd)(tour->rng, n, k, tour->out), k);
    wrs_sparsefy *it;
    wrs_status status = wrs_sparsefy_new(&it, tour->n);
    for (size_t j = 0; status == WRS_OK && j < tour->n; j++)
        status = wrs_sparsefy_next(tour->rng, it, &tour->out[j]);
    wrs_sparsefy_free(it);
    return status == WRS_OK ? note(tour, wrs_shuffle(tour->rng, tour->out, k, sizeof *tour->out), k)
                            : status;
}

static wrs_status permutations(struct tour *tour, int variant)
{
    const uint64_t ns[] = {100, 257 + tour->n, UINT64_MAX};
    size_t count = variant ? tour->n : 100;
    return note(tour, wrs_permute(5, ns[variant], ns[variant] - count, count, tour->out), count);
}

static wrs_status names(struct tour *tour, int variant)
{
    static const char text[] = "-9223372036854775808 is the least number that is its own id, "
                               "and what is longer is hashed";
    for (size_t length = 0; length < sizeof text - 1; length++)
        tour->out[length] = wrs_id(text + variant, length);
    return note(tour, WRS_OK, sizeof text - 1);
}

static uint64_t next_of_few(void *rng)
{
    return 1 + wrs_rng_below(rng, 1000);
}

static uint64_t next_word(void *rng)
{
    return wrs_rng_u64(rng);
}

static wrs_status generators(struct tour *tour, int variant)
{
    wrs_rng *made;
    unsigned char saved[512];
    wrs_status status =
        variant == 0   ? wrs_rng_new_stream(&made, 1, 2)
        : variant == 1 ? wrs_rng_wrap_fn(&made, next_word, tour->rng)
        : variant == 2 ? wrs_rng_load(&made, saved, wrs_rng_save(tour->rng, saved, sizeof saved))
        : variant == 3 ? wrs_rng_new(&made, 5)
        : variant == 4 ? wrs_rng_wrap_range(&made, next_of_few, tour->rng, 1, 1000)
                       : wrs_rng_new_entropy(&made);
    if (status == WRS_OK && variant < 5)
        tour->digest ^= wrs_rng_below(made, 1000003);
    wrs_rng_free(made);
    return status;
}

static wrs_status on_gsl_and_libm(struct tour *tour, int variant)
{
    if (variant == 0)
        return note(tour, wrs_counts(tour->rng, tour->weights, tour->n, UINT64_MAX, tour->out),
                    tour->n);
    if (variant == 1)
        return note(tour,
                    wrs_split(tour->rng, (uint64_t[]){UINT64_MAX / 3, 5, UINT64_MAX / 2}, 3,
                              UINT64_MAX / 5, tour->out),
                    3);
    if (variant == 2) {
        double logp = 0, log_total = 0;
        wrs_status status = wrs_log_prob(tour->weights, tour->n, (size_t[]){1, 2}, 2, &logp);
        if (status == WRS_OK)
            status = wrs_softmax(tour->weights, tour->n, NULL, &log_total, NULL);
        tour->digest ^= wrs_bits(logp) + wrs_bits(log_total);
        return status;
    }
    wrs_betabinom *it;
    wrs_rng *wrapper = NULL;
    wrs_status status = wrs_betabinom_new(&it, UINT64_MAX, 9);
    if (status == WRS_OK)
        status = wrs_rng_wrap(&wrapper, wrs_rng_gsl(tour->rng));
    if (status == WRS_OK)
        status = note(tour, wrs_betabinom_next(wrapper, it, tour->out), 1);
    wrs_rng_free(wrapper);
    wrs_betabinom_free(it);
    return status;
}

const struct stop stops[] = {
    {"methods", named_methods, PUBLIC_SAMPLERS *SIZES, true},
    {"options", with_options, 7 * SIZES, true},
    {"logits", masked_logits, 6, true},
    {"tokens", tokens, COUNT(filters), true},
    {"rows", rows, 2 * INPUTS *ROW_SHAPES, true},
    {"repeats", repeats, 4 * INPUTS, true},
    {"groups", groups, 2 * INPUTS, true},
    {"strata", strata, 2 * INPUTS, true},
    {"keyed", keyed_strata, 8 * SIZES, true},
    {"alias", alias, 1, true},
    {"dynamic", dynamic, 2, true},
    {"reservoirs", reservoirs, 2 * SIZES, true},
    {"designs", other_designs, DESIGNS *SIZES, true},
    {"probabilities", probabilities, SIZES + 1, true},
    {"counts", counts, 4, true},
    {"uniform", uniform, 7, true},
    {"permutations", permutations, 3, true},
    {"ids", names, 2, true},
    {"generators", generators, 6, true},
    {"inclusion", inclusion, SIZES, false},
    {"gsl-and-libm", on_gsl_and_libm, 4, false},
};
const size_t stop_count = COUNT(stops);
