/* Keyed samples from strata, against keyed reservoirs, and their chances against the definition. */
#include "math/hash.h"
#include "math/logarithm.h"
#include "support/harness.h"

#include <pthread.h>

#define WITH(flag_bits, count)                                                                     \
    (&(wrs_options){.size = sizeof(wrs_options), .flags = (flag_bits), .threads = (count)})

/* Any of the three arrays may be NULL. */
struct data {
    double *weights;
    uint64_t *ids;
    size_t *labels, n;
    const size_t *k;
    size_t strata;
};

struct result {
    size_t *out, places;
    double *probs;
};

static double weight_at(const struct data *data, size_t i)
{
    return data->weights ? data->weights[i] : 1;
}

static uint64_t id_at(const struct data *data, size_t i)
{
    return data->ids ? data->ids[i] : i;
}

static size_t label_at(const struct data *data, size_t i)
{
    return data->labels ? data->labels[i] : 0;
}

static struct result room_for(const struct data *data)
{
    size_t places = 0;
    for (size_t s = 0; s < data->strata; s++)
        places += data->k[s];
    return (struct result){ARRAY(size_t, places), places, ARRAY(double, places)};
}

static wrs_status sample_into(struct result result, uint64_t seed, const struct data *data,
                              const wrs_options *options)
{
    return wrs_sample_keyed(seed, data->weights, data->ids, data->labels, data->n, data->k,
                            data->strata, result.out, result.probs, options);
}

static struct result sample(uint64_t seed, const struct data *data, const wrs_options *options)
{
    struct result result = room_for(data);
    OK(sample_into(result, seed, data, options));
    return result;
}

static bool same(struct result a, struct result b)
{
    return memcmp(a.out, b.out, a.places * sizeof *a.out) == 0 &&
           memcmp(a.probs, b.probs, a.places * sizeof *a.probs) == 0;
}

enum {
    UNWEIGHTED,
    ORDINARY,
    ARBITRARY,
    RISING,     /* each item enters */
    NEIGHBOURS, /* so close that an id's weights often give one key */
    ALL_TINY,
    ALL_HUGE,
    KINDS
};

static double some_weight(int kind, size_t i)
{
    double u = wrs_rng_uniform(rng);
    return kind == ARBITRARY    ? arbitrary_weight()
           : kind == RISING     ? exp2((double)(i % 4000) / 2 - 1000)
           : kind == NEIGHBOURS ? 1.9 + floor(3 * u) * DBL_EPSILON
           : kind == ALL_TINY   ? floor(9 * u) * DBL_TRUE_MIN
           : kind == ALL_HUGE   ? DBL_MAX * u
                                : floor(exp(5 * u)) - 1;
}

/* Ids are drawn from `names` of them, or are NULL if that is 0. With one stratum, so are labels. */
static struct data make_data(int kind, size_t n, uint64_t names, const size_t *k, size_t strata)
{
    struct data data = {kind == UNWEIGHTED ? NULL : ARRAY(double, n),
                        names ? ARRAY(uint64_t, n) : NULL,
                        strata > 1 ? ARRAY(size_t, n) : NULL,
                        n,
                        k,
                        strata};
    for (size_t i = 0; i < n; i++) {
        if (data.ids)
            data.ids[i] = -wrs_rng_below(rng, names);
        if (data.labels)
            data.labels[i] = i % 11 ? (size_t)wrs_rng_below(rng, strata) : WRS_NONE;
        if (data.weights)
            data.weights[i] = label_at(&data, i) == WRS_NONE ? (double)NAN : some_weight(kind, i);
    }
    return data;
}

/* The first position in a stratum that has an id's greatest weight. */
static size_t position_of(const struct data *data, size_t stratum, uint64_t id)
{
    size_t best = data->ids ? WRS_NONE : (size_t)id;
    for (size_t i = 0; data->ids && i < data->n; i++)
        if (data->ids[i] == id && label_at(data, i) == stratum &&
            (best == WRS_NONE || weight_at(data, i) > weight_at(data, best)))
            best = i;
    return best;
}

/* From a reservoir of one item more. */
static void define_stratum(uint64_t seed, const struct data *data, size_t s, size_t *out,
                           double *probs)
{
    size_t k = data->k[s], count;
    uint64_t *ids = ARRAY(uint64_t, k + 1);
    double *weights = ARRAY(double, k);
    wrs_reservoir *r;
    OK(wrs_reservoir_new_keyed(&r, k + 1, seed));
    for (size_t i = 0; i < data->n; i++)
        if (label_at(data, i) == s)
            OK(wrs_reservoir_offer(NULL, r, weight_at(data, i), id_at(data, i), NULL));
    OK(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < k; j++) {
        out[j] = j < wrs_reservoir_size(r) ? position_of(data, s, ids[j]) : WRS_NONE;
        weights[j] = out[j] == WRS_NONE ? 0 : weight_at(data, out[j]);
    }
    OK(wrs_reservoir_probs(r, weights, probs, &count));
    wrs_reservoir_free(r);
}

static void require_definition(uint64_t seed, const struct data *data)
{
    struct result wanted = room_for(data), bare = room_for(data);
    for (size_t s = 0, placed = 0; s < data->strata; placed += data->k[s++])
        define_stratum(seed, data, s, wanted.out + placed, wanted.probs + placed);
    REQUIRE(same(sample(seed, data, WITH(WRS_AT_MOST, 1)), wanted));
    OK(sample_into((struct result){.out = bare.out}, seed, data, WITH(WRS_AT_MOST, 1)));
    REQUIRE(memcmp(bare.out, wanted.out, bare.places * sizeof *bare.out) == 0);
}

/* Up to 12 are kept by insertion, and the chances need one more than k. */
static const size_t ks[] = {1, 0, 2, 11, 12, 13, 100, 700};

START_TEST(each_stratum_is_a_keyed_reservoir)
{
    const uint64_t names[] = {0, 1, 13, 300, 5000, UINT64_MAX};
    const size_t ns[] = {0, 13, 100, 6007};
    for (size_t a = 0; a < COUNT(names); a++)
        for (size_t b = 0; b < COUNT(ns); b++) {
            struct data all = make_data(_i, ns[b], names[a], ks, COUNT(ks));
            require_definition(wrs_rng_u64(rng), &all);
            struct data one = make_data(_i, ns[b], names[a], ks, 1);
            for (; one.k < ks + COUNT(ks); one.k++)
                require_definition(wrs_rng_u64(rng), &one);
        }
}
END_TEST

/* Each weight is a multiple of its id's variate, so that there are only three keys. */
START_TEST(equal_keys_go_by_id)
{
    struct data data = make_data(ORDINARY, 6007, _i ? UINT64_MAX : 0, ks, 1);
    for (size_t i = 0; i < data.n; i++)
        data.weights[i] =
            ldexp(wrs_exponential_of(wrs_hash(id_at(&data, i), 4)), (i % 7 == 0) + (i % 700 == 0));
    for (; data.k < ks + COUNT(ks); data.k++)
        require_definition(4, &data);
}
END_TEST

START_TEST(the_sample_of_the_format_comes_with_its_chances)
{
    double weights[1000], probs[4];
    size_t out[4];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = (double)i + 1;
    OK(wrs_sample_keyed(2026, weights, NULL, NULL, 1000, &(size_t){4}, 1, out, probs, NULL));
    ck_assert_mem_eq(out, ((size_t[]){476, 740, 657, 906}), sizeof out);
    double t = -log1p(-ldexp((double)wrs_hash(783, 2026), -64)) / 784;
    for (size_t j = 0; j < COUNT(out); j++)
        ck_assert_double_eq_tol(probs[j] / -expm1(-weights[out[j]] * t), 1, 1e-11);
}
END_TEST

START_TEST(a_sample_of_samples_is_the_sample)
{
    const size_t n = 30000, cuts[] = {0, 0, 1, 8, 700, 12345, n};
    size_t more[COUNT(ks)];
    for (size_t s = 0; s < COUNT(ks); s++)
        more[s] = ks[s] + 1;
    struct data all = make_data(_i, n, n / 3, ks, COUNT(ks)),
                kept = make_data(_i, n, 1, ks, COUNT(ks));
    size_t *origins = ARRAY(size_t, n);
    kept.n = 0;
    for (size_t c = 0; c + 1 < COUNT(cuts); c++) {
        struct data part = {all.weights ? all.weights + cuts[c] : NULL,
                            all.ids + cuts[c],
                            all.labels + cuts[c],
                            cuts[c + 1] - cuts[c],
                            more,
                            COUNT(ks)};
        struct result some = sample(5, &part, WITH(WRS_AT_MOST | WRS_ANY_ORDER, 1));
        for (size_t j = 0; j < some.places; j++)
            if (some.out[j] != WRS_NONE) {
                size_t i = origins[kept.n] = cuts[c] + some.out[j];
                if (kept.weights)
                    kept.weights[kept.n] = weight_at(&all, i);
                kept.ids[kept.n] = id_at(&all, i);
                kept.labels[kept.n++] = label_at(&all, i);
            }
    }
    struct result again = sample(5, &kept, NULL);
    for (size_t j = 0; j < again.places; j++)
        again.out[j] = origins[again.out[j]];
    REQUIRE(same(again, sample(5, &all, NULL)));
}
END_TEST

START_TEST(flags_change_only_the_order)
{
    struct data data = make_data(ORDINARY, 4000, 3000, ks, COUNT(ks));
    struct result drawn = sample(1, &data, WITH(WRS_AT_MOST, 1));
    struct result other =
        sample(1, &data, WITH(WRS_AT_MOST | (_i ? WRS_ASCENDING : WRS_ANY_ORDER), 1));
    double *chances = ARRAY(double, data.n);
    REQUIRE(drawn.out[drawn.places - 1] == WRS_NONE);
    for (size_t j = 0; j < drawn.places; j++)
        if (drawn.out[j] != WRS_NONE)
            chances[drawn.out[j]] = drawn.probs[j];
    for (size_t s = 0, j = 0; s < data.strata; s++)
        for (size_t place = 0; place < ks[s]; place++, j++) {
            size_t i = other.out[j];
            if (drawn.out[j] == WRS_NONE) {
                REQUIRE(i == WRS_NONE && other.probs[j] == 0);
                continue;
            }
            REQUIRE(label_at(&data, i) == s && chances[i] > 0 && other.probs[j] == chances[i]);
            REQUIRE(!_i || place == 0 || other.out[j - 1] < i);
            chances[i] = 0;
        }
}
END_TEST

static wrs_status status_of(struct data data, unsigned flags)
{
    size_t out[8];
    return sample_into((struct result){.out = out}, 1, &data, WITH(flags, 1));
}

START_TEST(bad_requests_are_refused)
{
    double weights[] = {0, 5, -0.0, 2};
    const size_t two[] = {2, 0}, three[] = {3}, all[] = {SIZE_MAX, 1};
    const struct data good = {weights, NULL, NULL, 4, two, 2};
    OK(status_of(good, 0));
    OK(wrs_sample_keyed(1, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL));
    OK(wrs_sample_keyed(1, weights, NULL, NULL, 4, two + 1, 1, NULL, NULL, NULL));
    REQUIRE(wrs_sample_keyed(1, NULL, NULL, NULL, 4, two, 1, NULL, NULL, NULL) == WRS_EINVAL);
    const unsigned flags[] = {WRS_REPLACE, WRS_LOG_WEIGHTS, WRS_ASCENDING | WRS_ANY_ORDER,
                              1u << 30};
    for (size_t f = 0; f < COUNT(flags); f++)
        REQUIRE(status_of(good, flags[f]) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.n = 4, NULL, 1}, 0) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.n = 4, two, 0}, 0) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.n = 4, all, 2}, 0) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.n = 4, all, 1}, WRS_AT_MOST) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.labels = (size_t[]){0, 0, 2}, 3, two, 2}, 0) == WRS_EINVAL);
    REQUIRE(status_of((struct data){.n = 4, all, 1}, 0) == WRS_ETOOFEW);
    REQUIRE(status_of((struct data){weights, .n = 4, three, 1}, 0) == WRS_ETOOFEW);
    REQUIRE(status_of((struct data){.ids = (uint64_t[]){7, 8, 7, 8}, .n = 4, three, 1}, 0) ==
            WRS_ETOOFEW);
}
END_TEST

/* Room for such samples would be 4.8 TB. */
START_TEST(asking_for_far_too_many_is_not_a_lack_of_memory)
{
    const size_t n = 100000, strata = 1000000;
    size_t *k = ARRAY(size_t, strata);
    for (size_t s = 0; s < strata; s++)
        k[s] = SIZE_MAX > UINT32_MAX ? n : 4000;
    REQUIRE(status_of(make_data(ORDINARY, n, 0, k, strata), 0) == WRS_ETOOFEW);
}
END_TEST

/* Also long after the thresholds have settled, and in a stratum that gives nothing. */
START_TEST(an_invalid_weight_is_seen_anywhere)
{
    const double invalid[] = {(double)NAN, HUGE_VAL, -DBL_TRUE_MIN, -HUGE_VAL};
    struct data data =
        make_data(_i % 2 ? ALL_TINY : ORDINARY, 1603, 0, ks + _i / 4, 1 + (size_t)_i / 2 % 2);
    for (size_t i = 0; i < data.n; i += i < 1530 ? 17 : 1) {
        double weight = data.weights[i];
        data.weights[i] = invalid[i % 4];
        REQUIRE(status_of(data, 0) == (label_at(&data, i) == WRS_NONE ? WRS_OK : WRS_EWEIGHT));
        data.weights[i] = weight;
    }
}
END_TEST

#define LONG_INPUT 600000 /* enough for a second thread */

START_TEST(threads_change_nothing)
{
    const size_t large[] = {70000};
    struct data data = _i == 0   ? make_data(ORDINARY, LONG_INPUT, 0, large, 1)
                       : _i == 1 ? make_data(RISING, LONG_INPUT, 0, ks + 3, 1)
                                 : make_data(NEIGHBOURS, LONG_INPUT, 2000, ks, COUNT(ks));
    struct result result = sample(9, &data, WITH(0, 4));
    REQUIRE(same(result, sample(9, &data, NULL)));
    if (!data.ids)
        require_definition(9, &data);
    data.weights[LONG_INPUT - 1] = -1;
    REQUIRE(sample_into(result, 9, &data, WITH(0, 4)) == WRS_EWEIGHT);
}
END_TEST

struct watch {
    pthread_t caller;
    int calls, cancel_at;
    double done;
};

static int note_progress(void *user, double done)
{
    struct watch *watch = user;
    REQUIRE(pthread_equal(pthread_self(), watch->caller) && done >= watch->done && done <= 1);
    REQUIRE(watch->calls > 0 || done == 0);
    watch->done = done;
    return ++watch->calls == watch->cancel_at;
}

START_TEST(progress_rises_and_any_report_may_cancel)
{
    const size_t k[] = {5, 70000};
    struct data data = make_data(ORDINARY, LONG_INPUT, _i < 2 ? UINT64_MAX : 0, k, 2);
    struct result result = room_for(&data);
    wrs_status status = WRS_ECANCELED;
    for (int turn = 1; status != WRS_OK; turn += 1 + turn / 4) {
        struct watch watch = {pthread_self(), 0, turn, 0};
        const wrs_options options = {sizeof options, WRS_ASCENDING, 1 + (unsigned)_i % 2,
                                     note_progress, &watch};
        status = sample_into(result, 3, &data, &options);
        REQUIRE(status == WRS_ECANCELED
                    ? watch.calls == turn
                    : status == WRS_OK && watch.calls < turn && watch.done == 1);
        REQUIRE(status != WRS_OK || watch.calls > (_i % 2 ? 2 : 9));
    }
    REQUIRE(same(result, sample(3, &data, WITH(WRS_ASCENDING, 1))));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_stratum_is_a_keyed_reservoir, 0, KINDS);
    tcase_add_loop_test(tests, equal_keys_go_by_id, 0, 2);
    ADD(the_sample_of_the_format_comes_with_its_chances);
    tcase_add_loop_test(tests, a_sample_of_samples_is_the_sample, 0, KINDS);
    tcase_add_loop_test(tests, flags_change_only_the_order, 0, 2);
    ADD(bad_requests_are_refused);
    ADD(asking_for_far_too_many_is_not_a_lack_of_memory);
    tcase_add_loop_test(tests, an_invalid_weight_is_seen_anywhere, 0, 8);
    tcase_add_loop_test(tests, threads_change_nothing, 0, 3);
    tcase_add_loop_test(tests, progress_rises_and_any_report_may_cancel, 0, 4);
}
