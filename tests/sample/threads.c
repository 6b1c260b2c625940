/* Threads and progress: neither changes the sample, and neither does the instruction set. */
#include "kernels/kernels.h"
#include "sample/sample.h"
#include "support/harness.h"
#include "support/samplers.h"
#include "support/shapes.h"

#include <pthread.h>
#include <time.h>
#ifndef _WIN32
#include <signal.h>
#include <sys/mman.h>
#endif

/* Enough chunks for four threads. */
#define N (17 * WRS_CHUNK + 5)

static const struct call {
    enum shape shape;
    unsigned k, flags;
} calls[] = {
    {LINEAR_SHUFFLED, 100, 0},
    {GEOMETRIC_UP, 2500, 0},
    {GEOMETRIC_SHUFFLED, 6000, WRS_ANY_ORDER},
    {LINEAR_DOWN, 4000, WRS_ASCENDING},
    {ZIPF, N / 10, 0},
    {LINEAR_UP, N / 2, WRS_ASCENDING},
    {LINEAR_SHUFFLED, N, 0},
    {LOG_NORMAL, 50, WRS_LOG_WEIGHTS},
    {LINEAR_SHUFFLED, 2000, WRS_LOG_WEIGHTS},
    {MOSTLY_ZERO, N, WRS_REPLACE | WRS_ASCENDING},
};

struct watcher {
    pthread_t caller;
    size_t calls, cancel_at;
    double done;
};

static int watch(void *user, double done)
{
    struct watcher *watcher = user;
    REQUIRE(pthread_equal(pthread_self(), watcher->caller));
    REQUIRE(watcher->calls ? done >= watcher->done && done <= 1 : done == 0);
    REQUIRE(watcher->cancel_at == 0 || watcher->calls < watcher->cancel_at);
    watcher->done = done;
    return ++watcher->calls == watcher->cancel_at;
}

static wrs_status run(const struct call *call, const double *weights, size_t *out, unsigned threads,
                      struct watcher *watcher)
{
    wrs_options options = {sizeof options, call->flags, threads, watcher ? watch : NULL, watcher};
    gsl_rng_set(wrs_rng_gsl(rng), 2);
    return wrs_sample_with(rng, weights, N, call->k, out, &options);
}

START_TEST(one_seed_gives_one_sample)
{
    const struct call *call = &calls[_i];
    double *weights = ARRAY(double, N);
    size_t *alone = ARRAY(size_t, call->k), *shared = ARRAY(size_t, call->k);
    fill_shape(call->shape, false, weights, N);
    const struct wrs_kernels *isa = wrs_kernels();
    wrs_kernels_in_use = &wrs_kernels_generic;
    OK(run(call, weights, alone, 1, NULL));
    uint64_t next_word = wrs_rng_u64(rng);
    wrs_kernels_in_use = isa;

    for (unsigned threads = 1; threads <= 4; threads *= 2) {
        struct watcher watcher = {.caller = pthread_self()};
        OK(run(call, weights, shared, threads, &watcher));
        REQUIRE(memcmp(alone, shared, call->k * sizeof *alone) == 0 &&
                wrs_rng_u64(rng) == next_word);
        REQUIRE(watcher.done == 1 && (threads > 1 || watcher.calls > N / WRS_CHUNK));
    }
}
END_TEST

START_TEST(canceling_stops_the_call)
{
    const struct call *call = &calls[_i];
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, call->k);
    fill_shape(call->shape, false, weights, N);
    for (size_t at = 1;; at += 1 + at / 2) {
        struct watcher watcher = {.caller = pthread_self(), .cancel_at = at};
        wrs_status status = run(call, weights, out, at % 2 + 1, &watcher);
        REQUIRE(status == (watcher.calls == at ? WRS_ECANCELED : WRS_OK));
        if (status == WRS_OK)
            break;
    }
}
END_TEST

static int cancel_once_slowly(void *canceled, double done)
{
    if (done == 0 || *(bool *)canceled)
        return 0;
    nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
    return *(bool *)canceled = true;
}

/* While the callback runs, a helper finds the last weight too high for acceptance. */
START_TEST(a_cancel_outlives_a_change_of_route)
{
    double *weights = ARRAY(double, N);
    size_t out[10];
    fill_shape(EQUAL, false, weights, N);
    weights[N - 1] = 1e9;
    bool canceled = false;
    wrs_options options = {sizeof options, 0, 2, cancel_once_slowly, &canceled};
    ck_assert_int_eq(wrs_sample_with(rng, weights, N, COUNT(out), out, &options), WRS_ECANCELED);
}
END_TEST

/* No threshold fits such weights, so the pool fills and has to be thinned. */
static wrs_status rank_watched(const double *weights, size_t k, size_t *out,
                               struct watcher *watcher)
{
    wrs_options options = {.size = sizeof options, .progress = watch, .user = watcher};
    return wrs_sample_any(rng, weights, false, N, k, out, &options, route_named("exprank"), NULL);
}

/* A pool for under half of the keys fills before they are all made. */
START_TEST(thinning_a_pool_reports_and_can_be_canceled)
{
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, N);
    fill_shape(EQUAL, false, weights, N);
    struct watcher whole = {.caller = pthread_self()}, thinned = whole;
    OK(rank_watched(weights, N / 2, out, &whole));
    OK(rank_watched(weights, N / 2 - (size_t)2 * WRS_TILE, out, &thinned));
    REQUIRE(thinned.calls > whole.calls + N / WRS_CHUNK);
    for (size_t at = 2; at < thinned.calls; at += thinned.calls / 24)
        REQUIRE(rank_watched(weights, N / 2 - (size_t)2 * WRS_TILE, out,
                             &(struct watcher){.caller = pthread_self(), .cancel_at = at}) ==
                WRS_ECANCELED);
}
END_TEST

static const size_t overflowing_k[] = {10, 3000, N / 4};

/* With no bound on the keys, the pool fills many times while threads are appending to it. */
START_TEST(threads_thin_a_shared_pool_to_the_same_sample)
{
    size_t k = overflowing_k[_i], *alone = ARRAY(size_t, k), *shared = ARRAY(size_t, k);
    double *weights = ARRAY(double, N);
    fill_shape(LINEAR_UP, false, weights, N);
    for (unsigned threads = 1; threads <= 4; threads *= 2) {
        wrs_options options = {.size = sizeof options, .threads = threads};
        gsl_rng_set(wrs_rng_gsl(rng), 2);
        OK(wrs_sample_any(rng, weights, false, N, k, threads == 1 ? alone : shared, &options,
                          route_named("exprank"), NULL));
        REQUIRE(threads == 1 || memcmp(alone, shared, k * sizeof *alone) == 0);
    }
    require_sample(weights, N, k, alone);
}
END_TEST

static uint64_t next_on_caller(void *caller)
{
    REQUIRE(pthread_equal(pthread_self(), *(pthread_t *)caller));
    return wrs_rng_u64(rng);
}

START_TEST(a_wrapped_source_stays_on_the_calling_thread)
{
    pthread_t caller = pthread_self();
    wrs_rng *wrapper;
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, N);
    fill_shape(LINEAR_UP, false, weights, N);
    OK(wrs_rng_wrap_fn(&wrapper, next_on_caller, &caller));
    OK(wrs_sample_with(wrapper, weights, N, N / 2, out,
                       &(wrs_options){.size = sizeof(wrs_options), .threads = 4}));
    require_sample(weights, N, N / 2, out);
    wrs_rng_free(wrapper);
}
END_TEST

#ifndef _WIN32 /* which has no masks of signals */
/* A whole number of pages on any system. */
#define PIECE ((size_t)1 << 16)

static void page_in(int signal, siginfo_t *fault, void *context)
{
    (void)signal;
    (void)context;
    mprotect((char *)fault->si_addr - (uintptr_t)fault->si_addr % PIECE, PIECE, PROT_READ);
}

START_TEST(weights_may_be_paged_in_by_a_handler)
{
    size_t bytes = (N * sizeof(double) / PIECE + 1) * PIECE, *out = ARRAY(size_t, N);
    double *weights = aligned_alloc(PIECE, bytes);
    REQUIRE(weights);
    fill_shape(EQUAL, false, weights, N);
    /* macOS raises SIGBUS for a protected page. */
    const struct sigaction action = {.sa_sigaction = page_in, .sa_flags = SA_SIGINFO};
    REQUIRE(sigaction(SIGSEGV, &action, NULL) == 0 && sigaction(SIGBUS, &action, NULL) == 0);
    REQUIRE(mprotect(weights, bytes, PROT_NONE) == 0);
    OK(run(&(struct call){EQUAL, 100, 0}, weights, out, 4, NULL));
    REQUIRE(mprotect(weights, bytes, PROT_READ | PROT_WRITE) == 0);
    free(weights);
}
END_TEST

static wrs_status require_blocked(void *context, size_t start, size_t count)
{
    (void)context, (void)start, (void)count;
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    sigset_t mask;
    REQUIRE(pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0);
    REQUIRE(sigismember(&mask, SIGFPE) && !sigismember(&mask, SIGSEGV));
    return WRS_OK;
}

/* Were it unblocked for a moment, in any thread, the pending signal would end the process. */
START_TEST(blocked_signals_stay_blocked)
{
    sigset_t fault;
    REQUIRE(sigemptyset(&fault) == 0 && sigaddset(&fault, SIGFPE) == 0);
    REQUIRE(pthread_sigmask(SIG_BLOCK, &fault, NULL) == 0);
#ifndef __clang__ /* its thread sanitizer delivers faults whatever the mask */
    REQUIRE(raise(SIGFPE) == 0);
#endif
    OK(wrs_run_parallel(&(struct wrs_job){.threads = 4}, require_blocked, NULL, N));
}
END_TEST
#endif

struct reader {
    const wrs_alias *alias;
    const wrs_sumheap *heap;
    const wrs_levels *levels;
    size_t sum;
};

static void *read_all(void *context)
{
    struct reader *reader = context;
    wrs_rng *own;
    must(wrs_rng_new(&own, 4));
    for (int i = 0; i < 20000; i++) {
        reader->sum += wrs_alias_draw(own, reader->alias);
        reader->sum += wrs_sumheap_draw(own, reader->heap);
        reader->sum += wrs_levels_draw(own, reader->levels);
    }
    wrs_rng_free(own);
    return NULL;
}

START_TEST(const_objects_serve_many_threads)
{
    double weights[500];
    wrs_alias *alias;
    wrs_sumheap *heap;
    wrs_levels *levels;
    fill_shape(ZIPF, false, weights, COUNT(weights));
    OK(wrs_alias_new(&alias, weights, COUNT(weights)));
    OK(wrs_sumheap_new(&heap, weights, COUNT(weights)));
    OK(wrs_levels_new(&levels, weights, COUNT(weights)));
    struct reader mine = {alias, heap, levels, 0}, theirs = mine;
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, read_all, &theirs), 0);
    read_all(&mine);
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    ck_assert_uint_eq(mine.sum, theirs.sum);
    wrs_alias_free(alias);
    wrs_sumheap_free(heap);
    wrs_levels_free(levels);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(one_seed_gives_one_sample, calls);
    ADD_EACH(canceling_stops_the_call, calls);
    ADD(a_cancel_outlives_a_change_of_route);
    ADD(thinning_a_pool_reports_and_can_be_canceled);
    ADD_EACH(threads_thin_a_shared_pool_to_the_same_sample, overflowing_k);
    ADD(a_wrapped_source_stays_on_the_calling_thread);
#ifndef _WIN32
    ADD(weights_may_be_paged_in_by_a_handler);
    ADD(blocked_signals_stay_blocked);
#endif
    ADD(const_objects_serve_many_threads);
}
