/* Brackett-Rozinsky and Lemire, "Batched ranged random integer generation" (2024): a Fisher-Yates
 * shuffle that takes up to six indices from one word. It is exact. */
#include "bench/textbook/common.h"

#define MOST_DICE 6

/* Dice of n, n - 1, ... sides. Returns what is left of the word. */
static inline uint64_t roll(uint64_t n, unsigned dice, uint64_t *faces)
{
    uint64_t rest = word();
    for (unsigned j = 0; j < dice; j++) {
        faces[j] = high_product(rest, n - j);
        rest *= n - j;
    }
    return rest;
}

/* Settles the last `dice` of n items. The product of the sides is at most `bound`, and is worked
 * out only if the rest falls below that. Returns a bound for the next batch. */
static inline uint64_t settle(uint64_t *items, uint64_t n, unsigned dice, uint64_t bound)
{
    uint64_t faces[MOST_DICE], rest = roll(n, dice, faces);
    if (__builtin_expect(rest < bound, 0)) {
        bound = 1;
        for (unsigned j = 0; j < dice; j++)
            bound *= n - j;
        for (uint64_t unfair = -bound % bound; rest < unfair;)
            rest = roll(n, dice, faces);
    }
    for (unsigned j = 0; j < dice; j++) {
        uint64_t last = items[n - 1 - j];
        items[n - 1 - j] = items[faces[j]];
        items[faces[j]] = last;
    }
    return bound;
}

/* Returns how many items are left. */
static inline __attribute__((always_inline)) uint64_t settle_down_to(uint64_t *items, uint64_t n,
                                                                     uint64_t least, unsigned dice)
{
    for (uint64_t bound = UINT64_C(1) << 60; n > least; n -= dice)
        bound = settle(items, n, dice, bound);
    return n;
}

/* For n up to 2^30. The limits are the paper's. */
static void shuffle(struct task *task)
{
    uint64_t *items = task->out, n = task->n;
    n = settle_down_to(items, n, 1 << 19, 2);
    n = settle_down_to(items, n, 1 << 14, 3);
    n = settle_down_to(items, n, 1 << 11, 4);
    n = settle_down_to(items, n, 1 << 9, 5);
    n = settle_down_to(items, n, MOST_DICE, MOST_DICE);
    if (n > 1)
        settle(items, n, (unsigned)n - 1, 720);
}

static void count_up(struct task *task)
{
    for (size_t i = 0; i < N; i++)
        task->out[i] = i;
}

const struct method textbook_shuffle[] = {
    {.name = "batched-shuffle", shuffle, count_up},
    {0},
};
