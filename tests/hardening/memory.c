/* Allocations that fail, and how much memory and stack the library takes. */
#include "base/bits.h"
#include "support/dynamic.h"
#include "support/faults.h"
#include "support/harness.h"
#include "support/shapes.h"
#include "support/tour.h"

#include <limits.h>
#include <pthread.h>

/* Past this size most scratch arrays leave the stack, and past these the last two do. */
#define BEYOND_THE_STACK 140000
#define BEYOND_THE_MAXIMA 263000
#define BEYOND_THE_SPANS 525000
/* At that size the levels allocate thousands of times, so beyond this count only some fail in turn.
 */
#define EVERY_ONE 12

static void fail_allocations(const struct stop *stop, size_t n, enum terrain terrain,
                             long every_one)
{
    struct tour tour = tour_open(n, terrain);
    for (int variant = 0; variant < stop->variants; variant++) {
        watch_allocations(0);
        OK(tour_visit(&tour, stop, variant));
        uint64_t right = tour.digest;
        for (long call = 1, calls = faults.calls; call <= calls;
             call += call < every_one ? 1 : 1 + calls / 8) {
            watch_allocations(call);
            wrs_status status = tour_visit(&tour, stop, variant);
            REQUIRE(status == WRS_ENOMEM || (status == WRS_OK && tour.digest == right));
            REQUIRE(faults.blocks == 0);
        }
    }
    faults.watching = false;
    tour_close(&tour);
}

START_TEST(each_allocation_may_fail)
{
    const struct stop *stop = &stops[_i];
    fail_allocations(stop, 1100, WHOLE_RANGE, LONG_MAX);
    fail_allocations(stop, BEYOND_THE_STACK, WHOLE_RANGE, EVERY_ONE);
    if (strstr("options logits tokens repeats designs", stop->name))
        fail_allocations(stop, strcmp(stop->name, "designs") ? BEYOND_THE_MAXIMA : BEYOND_THE_SPANS,
                         FLAT, EVERY_ONE);
}
END_TEST

/* Runs a statement with its first allocation failing, then its second, and so on, until it
 * succeeds. After each failure, `unchanged` must hold. */
#define PERSIST(statement, unchanged)                                                              \
    for (long call = 1;; call++) {                                                                 \
        watch_allocations(call);                                                                   \
        wrs_status status = statement;                                                             \
        faults.watching = false;                                                                   \
        if (status == WRS_OK)                                                                      \
            break;                                                                                 \
        REQUIRE(status == WRS_ENOMEM && (unchanged));                                              \
        failures++;                                                                                \
    }

/* Weights in order make the first pieces outgrow their share, and an outlier the spare room. */
START_TEST(each_allocation_for_cells_may_fail)
{
    const size_t n = 100000, k = n / 4;
    double *weights = ARRAY(double, n);
    size_t *out = ARRAY(size_t, k), failures = 0;
    for (size_t i = 0; i < n; i++)
        weights[i] = i == 1 ? 1e300 : exp(-(double)i / 5000);
    PERSIST(wrs_sample(rng, weights, n, k, out), faults.blocks == 0);
    require_sample(weights, n, k, out);
    ck_assert_uint_ge(failures, 4);
}
END_TEST

static bool holds(const struct dynamic *d, const double *weights, size_t n, double total)
{
    bool same = ASK(size, *d) == n && ASK(total, *d) == total;
    for (size_t i = 0; i < n; i++)
        same &= wrs_bits(CALL(get, *d, i)) == wrs_bits(weights[i]);
    return same;
}

START_TEST(a_failed_update_changes_nothing)
{
    enum {
        N = 2600
    };
    struct dynamic d = {.is_levels = _i};
    double weights[N] = {0}, total = 0;
    size_t failures = 0, out[N];
    PERSIST(NEW(d, NULL, 0), !d.heap && !d.levels);
    for (size_t n = 0; n < N; n++) {
        PERSIST(CALL(resize, d, n + 1), holds(&d, weights, n, total));
        for (size_t i = n / 2, step = 0; step < 2; step++, i = n) {
            double weight = ldexp(1 + wrs_rng_uniform(rng), (int)wrs_rng_below(rng, 200));
            PERSIST(CALL(set, d, i, weight), holds(&d, weights, n + 1, total));
            weights[i] = weight;
            total = ASK(total, d);
        }
    }
    PERSIST(DRAW_MANY(sample, rng, d, N, out), holds(&d, weights, N, total));
    double heavier[N];
    for (size_t j = 0; j < N; j++)
        heavier[j] = ldexp(weights[out[j]], 100 + (int)(j % 3));
    size_t before = failures;
    PERSIST(CALL(set_many, d, out, heavier, N), holds(&d, weights, N, total));
    REQUIRE(failures > before || !d.is_levels);
    for (size_t j = 0; j < N; j++)
        weights[out[j]] = heavier[j];
    PERSIST(CALL(resize, d, 3), false);
    REQUIRE(holds(&d, weights, 3, ASK(total, d)) && failures > 20);
    ASK(free, d);
}
END_TEST

static uint64_t fingerprint(const wrs_reservoir *r)
{
    uint64_t words[1000];
    return words[wrs_reservoir_save(r, words, sizeof words) / sizeof *words - 1]; /* the checksum */
}

START_TEST(a_failed_step_of_a_stream_changes_nothing)
{
    enum {
        K = 400
    };
    wrs_reservoir *r, *other;
    size_t failures = 0;
    PERSIST(_i ? wrs_reservoir_new_keyed(&r, K, 1) : wrs_reservoir_new(&r, K), !r);
    OK(_i ? wrs_reservoir_new_keyed(&other, K, 1) : wrs_reservoir_new(&other, K));
    OK(wrs_reservoir_add(rng, other, NULL, K, 1000));
    uint64_t before = fingerprint(r), seen = 0, item;
    PERSIST(wrs_reservoir_offer(rng, r, 1, 0, NULL), fingerprint(r) == before);
    before = fingerprint(r);
    PERSIST(wrs_reservoir_add(rng, r, NULL, 40, 1), fingerprint(r) == before);
    before = fingerprint(r);
    PERSIST(wrs_reservoir_merge(r, other), fingerprint(r) == before);
    ck_assert_uint_eq(failures, _i ? 7 : 4);
    wrs_reservoir_free(r);
    wrs_reservoir_free(other);

    wrs_sparsefy *it;
    PERSIST(wrs_sparsefy_new(&it, 64), !it);
    for (int j = 0; j < 64; j++) {
        PERSIST(wrs_sparsefy_next(rng, it, &item), true);
        seen |= UINT64_C(1) << item;
    }
    ck_assert_uint_eq(seen, UINT64_MAX);
    wrs_sparsefy_free(it);
}
END_TEST

/* At this k the queue's sort allocates. */
START_TEST(a_large_reservoir_stays_within_its_memory_and_needs_no_more)
{
    const size_t k = 400000, counters = 70000;
    uint64_t *ids = ARRAY(uint64_t, 2 * k);
    for (int failing = 0; failing < 2; failing++) {
        wrs_reservoir *r;
        gsl_rng_set(wrs_rng_gsl(rng), 1);
        watch_allocations(0);
        OK(_i ? wrs_reservoir_new_keyed(&r, k, 1) : wrs_reservoir_new(&r, k));
        long refused = 0;
        OK(wrs_reservoir_offer(rng, r, 2, 0, NULL)); /* so that it has keys, and a queue */
        for (size_t first = 3 * k; first > 0; first -= k / 4) {
            bool full = wrs_reservoir_size(r) == k;
            if (failing && full)
                watch_allocations(1);
            OK(wrs_reservoir_add(rng, r, NULL, k / 4, first));
            refused += failing && full && faults.calls > 0;
        }
        faults.watching = false;
        REQUIRE(failing ? refused > 0 : (size_t)faults.peak_bytes <= (_i ? 50 : 28) * k + counters);
        OK(wrs_reservoir_get(r, ids + (failing ? k : 0), NULL));
        wrs_reservoir_free(r);
    }
    REQUIRE(memcmp(ids, ids + k, k * sizeof *ids) == 0);
}
END_TEST

START_TEST(a_sample_stays_within_its_memory)
{
    enum {
        N = 1000000,
        SMALL = 1024,
        CONSTANT = 150000
    };
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, N);
    fill_shape((enum shape)_i, false, weights, N);
    for (size_t k = 1; k <= (_i == MOSTLY_ZERO ? N / 10 : N); k *= k < 1000 ? 1000 : 10) {
        watch_allocations(0);
        OK(wrs_sample(rng, weights, N, k, out));
        REQUIRE((size_t)faults.peak_bytes <= N / 2 + 32 * k + CONSTANT && faults.blocks == 0);
    }
    faults.watching = false;
    fill_shape((enum shape)_i, false, weights, SMALL);
    watch_allocations(0);
    for (size_t k = 0; k <= (_i == MOSTLY_ZERO ? SMALL / 10 : SMALL); k++)
        OK(wrs_sample(rng, weights, SMALL, k, out));
    double deep[SMALL];
    for (size_t i = 0; i < SMALL; i++)
        deep[i] = i % 64 ? -1e9 - (double)(i % 7) : 0;
    for (size_t k = 0; k <= SMALL; k += 4)
        OK(wrs_sample_with(rng, deep, SMALL, k, out,
                           &(wrs_options){.size = sizeof(wrs_options), .flags = WRS_LOG_WEIGHTS}));
    REQUIRE(faults.calls == 0);

    OK(wrs_sample_with(rng, weights, N, 1, out,
                       &(wrs_options){.size = sizeof(wrs_options), .flags = WRS_REPLACE}));
    REQUIRE(faults.peak_bytes < N);
    faults.watching = false;
}
END_TEST

#define WITHIN(bytes, call)                                                                        \
    (watch_allocations(0), OK(call),                                                               \
     REQUIRE((size_t)faults.peak_bytes <= (bytes) && faults.blocks == 0))
#define WITH(flag_bits) (&(wrs_options){.size = sizeof(wrs_options), .flags = (flag_bits)})

/* The bounds of the man pages. */
START_TEST(options_and_designs_stay_within_their_memory)
{
    const size_t n = 300000, slack = 150000, page = 8192;
    double *weights = ARRAY(double, n), *logs = ARRAY(double, n), logp;
    size_t *out = ARRAY(size_t, n);
    uint64_t *words = ARRAY(uint64_t, n);
    fill_shape(_i == 0 ? EQUAL : _i == 1 ? LOG_NORMAL : GEOMETRIC_SHUFFLED, false, weights, n);
    for (size_t i = 0; i < n; i++)
        logs[i] = _i == 0 ? (i ? -1e9 : 0) : 1e6 * log(weights[i]);
    const size_t ks[] = {1, 1000, n / 8, n / 3, n / 2, n};
    for (size_t j = 0; j < COUNT(ks); j++) {
        size_t k = ks[j], plain = n / 2 + 32 * k + slack, table = k > n / 8 ? 9 * n : n / 6;
        WITHIN(plain + 16 * k, wrs_sample_with(rng, weights, n, k, out, WITH(WRS_ASCENDING)));
        WITHIN(n / 3, wrs_log_prob(weights, n, out, k, &logp));
        WITHIN(table, wrs_sample_with(rng, weights, n, k, out, WITH(WRS_REPLACE)));
        WITHIN(plain + 48 * k, wrs_sample_with(rng, logs, n, k, out, WITH(WRS_LOG_WEIGHTS)));
        WITHIN(_i == 0 ? n / 6 : n / 3 + 33 * k + slack, wrs_pps_sample(rng, weights, n, k, out));
        WITHIN(n / 6, wrs_counts(rng, weights, n, k, words));
        WITHIN(16 * k + page,
               wrs_choose(rng, _i ? UINT64_MAX : 3 * n, k, words, _i == 2 ? WRS_ASCENDING : 0));
    }
    faults.watching = false;
}
END_TEST

START_TEST(keyed_samples_and_inclusion_take_no_memory_for_an_item)
{
    const size_t n = 600000, strata = 50, ks[] = {1, 12, 3000}, sorting = 70000;
    double *weights = ARRAY(double, n), *probs = ARRAY(double, n);
    size_t *out = ARRAY(size_t, n), *labels = ARRAY(size_t, n), *k = ARRAY(size_t, strata);
    uint64_t *ids = ARRAY(uint64_t, n);
    fill_shape(_i ? GEOMETRIC_UP : LOG_NORMAL, false, weights, n);
    for (size_t i = 0; i < n; i++) {
        labels[i] = i % strata;
        ids[i] = i / 100;
    }
    for (size_t j = 0; j < COUNT(ks); j++) {
        for (size_t s = 0; s < strata; s++)
            k[s] = ks[j];
        WITHIN(40 * strata + (48 * strata + 112) * (ks[j] + 1) + (ks[j] > 12 ? sorting : 1000),
               wrs_sample_keyed(1, weights, ids, labels, n, k, strata, out, probs, NULL));
        WITHIN(32 * ks[j] + 500000, wrs_inclusion_probs(weights, n, ks[j], probs));
    }
    faults.watching = false;
}
END_TEST

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined __OPTIMIZE__ && !defined __SANITIZE_ADDRESS__ && !__has_feature(address_sanitizer) &&  \
    !__has_feature(thread_sanitizer)
#define FRAMES_ARE_PLAIN true
#else
#define FRAMES_ARE_PLAIN false
#endif

static void *visit_everywhere(void *index)
{
    const struct stop *stop = &stops[*(int *)index];
    for (int terrain = 0; terrain < TERRAINS; terrain++) {
        struct tour tour = tour_open(terrain == WHOLE_RANGE ? 70000 : 5000, (enum terrain)terrain);
        for (int variant = 0; variant < stop->variants; variant++)
            OK(tour_visit(&tour, stop, variant));
        tour_close(&tour);
    }
    if (strstr("designs counts", stop->name)) { /* their depth grows with the tree of block sums */
        struct tour tour = tour_open(BEYOND_THE_SPANS, ORDINARY);
        OK(tour_visit(&tour, stop, stop->variants - 1));
        tour_close(&tour);
    }
    return NULL;
}

/* The deepest route, exact keys and their sort, under each caller that has frames of its own. */
static void *sample_deep_batches(void *flags)
{
    const size_t n = 32000, rows = 8, ks[] = {100, 2000, 4000, 8000};
    const wrs_options *options = WITH(WRS_LOG_WEIGHTS | *(unsigned *)flags);
    double *logs = ARRAY(double, 2 * n);
    size_t *out = ARRAY(size_t, rows * n), *labels = ARRAY(size_t, n);
    for (size_t i = 0; i < 2 * n; i++) {
        logs[i] = -0.7 * (double)i;
        labels[i / 2] = 0;
    }
    for (const size_t *k = ks; k < ks + COUNT(ks); k++) {
        OK(wrs_sample_rows(rng, logs, rows, n, 0, *k, out, options));
        OK(wrs_sample_rows(rng, logs, rows, n, 1, 2 * *k, out, options));
        OK(wrs_sample_groups(rng, logs, 2 * n, (wrs_group[]){{0, n, 2 * *k}, {n, 2 * *k, 2 * *k}},
                             2, out, options));
        OK(wrs_sample_strata(rng, logs, labels, n, (size_t[]){2 * *k}, 1, out, options));
    }
    return NULL;
}

/* Such as musl gives its threads. The paint on a larger one shows how far the calls went. */
static void require_128_kb_of_stack(void *(*calls)(void *), void *argument)
{
    const size_t size = 1 << 20;
    const char paint = 0x5a;
    char *stack = memset(ARRAY(char, size), paint, size);
    pthread_attr_t attributes;
    pthread_t thread;
    REQUIRE(pthread_attr_init(&attributes) == 0 &&
            pthread_attr_setstack(&attributes, stack, size) == 0);
    REQUIRE(pthread_create(&thread, &attributes, calls, argument) == 0 &&
            pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&attributes);
    size_t untouched = 0;
    while (stack[untouched] == paint)
        untouched++;
    ck_assert_uint_le(size - untouched, 128 << 10);
}

START_TEST(a_stack_of_128_kb_is_enough)
{
    require_128_kb_of_stack(visit_everywhere, &_i);
}
END_TEST

START_TEST(it_is_enough_for_batches_of_deep_log_weights)
{
    require_128_kb_of_stack(sample_deep_batches, &(unsigned){_i ? WRS_ASCENDING : 0});
}
END_TEST

START_TEST(samplers_stay_within_their_memory)
{
    enum {
        N = 200000,
        PER_LEVEL = 160
    };
    struct dynamic d = {.is_levels = _i};
    const long per_item = _i ? 32 : 13, few_kilobytes = 8192;
    watch_allocations(0);
    OK(NEW(d, ((double[]){1, 20, 300}), 3));
    REQUIRE(faults.bytes < few_kilobytes);
    for (size_t n = 4; n <= N; n++)
        OK(CALL(resize, d, n));
    REQUIRE(faults.calls < 200);

    /* The weights move through the levels, and then most of the items go. */
    for (int round = 0; round < 6; round++) {
        for (size_t i = 0; i < N; i++) {
            OK(CALL(set, d, i, wrs_power_of_two(10 * round + (int)wrs_rng_below(rng, 20))));
            REQUIRE(faults.bytes < per_item * N + few_kilobytes);
        }
    }
    OK(CALL(resize, d, 1000));
    for (int step = 0; step < 1000000; step++)
        OK(CALL(set, d, (size_t)step % 1000,
                wrs_power_of_two((int)wrs_rng_below(rng, 1801) - 900)));
    REQUIRE(faults.bytes < (per_item + (_i ? PER_LEVEL : 0)) * 1000 + few_kilobytes);
    ASK(free, d);
    faults.watching = false;
}
END_TEST

START_TEST(memory_follows_the_contents)
{
    wrs_sparsefy *it;
    wrs_reservoir *r;
    uint64_t item;
    unsigned char saved[200];
    watch_allocations(0);
    OK(wrs_sparsefy_new(&it, 100000));
    while (wrs_sparsefy_next(rng, it, &item) == WRS_OK)
        continue;
    REQUIRE(faults.bytes < 1000);
    wrs_sparsefy_free(it);

    watch_allocations(0);
    OK(wrs_reservoir_new(&r, 50000000));
    size_t length = wrs_reservoir_save(r, saved, sizeof saved);
    wrs_reservoir_free(r);
    OK(wrs_reservoir_load(&r, saved, length));
    REQUIRE(faults.peak_bytes < 1000);
    wrs_reservoir_free(r);
    faults.watching = false;
}
END_TEST

static int cancel_in_turn(void *calls_left, double done)
{
    (void)done;
    return --*(int *)calls_left == 0;
}

START_TEST(threads_are_optional_and_canceling_frees_everything)
{
    enum {
        N = 600000,
        K = N / 10
    };
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, K), *without = ARRAY(size_t, K);
    wrs_options options = {.size = sizeof options, .threads = 2};
    fill_shape(ZIPF, false, weights, N);
    OK(wrs_sample_with(rng, weights, N / 10, 10, out, &options));
    OK(wrs_sample(rng, weights, N, K, out));
    REQUIRE(faults.threads_started == 0);
    for (int refuse = 0; refuse < 2; refuse++) {
        faults.no_threads = refuse;
        gsl_rng_set(wrs_rng_gsl(rng), 1);
        OK(wrs_sample_with(rng, weights, N, K, refuse ? without : out, &options));
    }
    REQUIRE(faults.threads_started > 0 && memcmp(out, without, K * sizeof *out) == 0);

    wrs_status status = WRS_ECANCELED;
    for (int turn = 1, calls_left; status != WRS_OK; turn++) {
        calls_left = turn;
        options = (wrs_options){sizeof options, turn % 2 ? WRS_ASCENDING : 0, 1, cancel_in_turn,
                                &calls_left};
        watch_allocations(0);
        status = wrs_sample_with(rng, weights, N, K, out, &options);
        REQUIRE(faults.blocks == 0 && status == (calls_left == 0 ? WRS_ECANCELED : WRS_OK));
    }
    faults.watching = false;
}
END_TEST

START_TEST(missing_entropy_is_reported)
{
    wrs_rng *made = rng;
    faults.no_entropy = true;
    REQUIRE(wrs_rng_new_entropy(&made) == WRS_ESYSTEM && !made);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(each_allocation_for_cells_may_fail);
    tcase_add_loop_test(tests, each_allocation_may_fail, 0, (int)stop_count);
    tcase_add_loop_test(tests, a_failed_update_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, a_failed_step_of_a_stream_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, a_large_reservoir_stays_within_its_memory_and_needs_no_more, 0, 2);
    ADD_EACH(a_sample_stays_within_its_memory, shape_names);
    tcase_add_loop_test(tests, samplers_stay_within_their_memory, 0, 2);
    tcase_add_loop_test(tests, options_and_designs_stay_within_their_memory, 0, 3);
    tcase_add_loop_test(tests, keyed_samples_and_inclusion_take_no_memory_for_an_item, 0, 2);
    tcase_add_loop_test(tests, a_stack_of_128_kb_is_enough, 0,
                        FRAMES_ARE_PLAIN ? (int)stop_count : 0);
    tcase_add_loop_test(tests, it_is_enough_for_batches_of_deep_log_weights, 0,
                        FRAMES_ARE_PLAIN ? 2 : 0);
    ADD(memory_follows_the_contents);
    ADD(threads_are_optional_and_canceling_frees_everything);
    ADD(missing_entropy_is_reported);
}
