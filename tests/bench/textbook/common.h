/* What a careful programmer writes from the papers, with a fast generator. Nothing here checks its
 * input, and scratch memory is allocated beforehand. peers.sh builds it for this processor. */
#ifndef BENCH_TEXTBOOK_COMMON_H
#define BENCH_TEXTBOOK_COMMON_H

#include "bench/worker.h"
#include "support/stats.h"

#include <math.h>
#include <string.h>

extern const struct method textbook_batches[], textbook_designs[], textbook_gsl[],
    textbook_proposals[], textbook_reads[], textbook_shuffle[], textbook_splitting[],
    textbook_streams[], textbook_tables[];

#define N ((size_t)task->n)
#define REALS ((double *)(void *)task->out)

static inline uint64_t word(void)
{
    static uint64_t state[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
    return peer_word(state);
}

static inline double uniform(void)
{
    return (double)(int64_t)(word() >> 12) * 0x1p-52 + 0x1p-53;
}

/* For n below 2^32. */
static inline size_t below(uint64_t n)
{
    return (size_t)((word() >> 32) * n >> 32);
}

static inline uint64_t high_product(uint64_t a, uint64_t b)
{
    return (uint64_t)(__extension__(unsigned __int128) a * b >> 64);
}

/* Lemire's, for any n. */
static inline uint64_t exactly_below(uint64_t n)
{
    uint64_t bits = word();
    while (__builtin_expect(bits * n < n, 0) && bits * n < -n % n)
        bits = word();
    return high_product(bits, n);
}

/* Four sums at once, since one would wait for each addition. */
static inline double total_of(const double *weights, size_t n)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= n; i += 4)
        for (size_t j = 0; j < 4; j++)
            sums[j] += weights[i + j];
    for (; i < n; i++)
        sums[0] += weights[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static inline void running_totals(const double *weights, size_t n, double *totals)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        totals[i] = sum += weights[i];
}

/* Binary search, without branches. */
static inline size_t draw_from_totals(const double *totals, size_t n)
{
    double point = uniform() * totals[n - 1];
    size_t low = 0;
    for (size_t half; (half = n / 2) > 0; n -= half)
        low += half * (totals[low + half - 1] <= point);
    return low;
}

static inline bool holds(const uint64_t *items, size_t count, uint64_t item)
{
    bool found = false;
    for (size_t j = 0; j < count; j++)
        found |= items[j] == item;
    return found;
}

/* Scratch memory of 2n doubles. */
static inline void make_room(struct task *task)
{
    task->state = must_alloc(2 * N, sizeof(double));
}

#endif
