/* Sanders, Lamm, Huebschle-Schneider, Schrade and Dachsbacher, "Efficient parallel random sampling"
 * (2018): halve the range, and share the draws out by a hypergeometric variate, until a part's hash
 * table fits the first cache. */
#include "bench/textbook/common.h"

#define LEAF 512
#define SLOTS_FOR_SET 8 /* for each draw */
#define SLOTS_FOR_ORDER 3
#define EMPTY UINT64_MAX

/* How many of k draws from n items fall among the first `left`, by Stadlober's ratio of uniforms.
 * The density is a product from the mode, since log-factorials of 2^50 have no digits to spare. */
static size_t hypergeometric(double n, double left, double k)
{
    double share = left / n, spare = n - left - k, mode = floor((k + 1) * (left + 1) / (n + 2));
    double variance = k * share * (1 - share) * (n - k) / (n - 1);
    double width = 1.7155277699214135 * sqrt(variance + 0.5) + 0.8989161620588988;
    for (;;) {
        double u = uniform(), x = floor(k * share + 0.5 + width * (uniform() - 0.5) / u);
        if (x < fmax(0, -spare) || x > fmin(k, left))
            continue;
        double density = 1, at = mode;
        for (; at < x && density >= u * u; at++)
            density *= (left - at) * (k - at) / ((at + 1) * (spare + at + 1));
        for (; at > x && density >= u * u; at--)
            density *= at * (spare + at) / ((left - at + 1) * (k - at + 1));
        if (density >= u * u)
            return (size_t)x;
    }
}

/* The hash keeps the order, and probing runs on into k spare slots. */
static inline void draw_leaf(uint64_t first, uint64_t n, size_t k, bool ascending, uint64_t *out)
{
    uint64_t table[(SLOTS_FOR_SET + 1) * LEAF];
    size_t slots = k * (ascending ? SLOTS_FOR_ORDER : SLOTS_FOR_SET);
    slots = slots < n ? slots : (size_t)n - 1;
    uint64_t scale = UINT64_MAX / n * slots;
    memset(table, 0xff, (slots + k) * sizeof *table);
    for (size_t j = 0; j < k;) {
        uint64_t item = exactly_below(n), *slot = table + high_product(item, scale);
        while (ascending ? *slot < item : *slot != EMPTY && *slot != item)
            slot++;
        if (*slot == item)
            continue;
        if (!ascending)
            out[j] = first + item;
        for (uint64_t moved; (moved = *slot, *slot = item, ascending && moved != EMPTY); slot++)
            item = moved;
        j++;
    }
    for (size_t j = 0, slot = 0; ascending && j < k; slot++) {
        out[j] = first + table[slot];
        j += table[slot] != EMPTY;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): as in the paper, and about log2(k / LEAF) deep */
static void split(uint64_t first, uint64_t n, size_t k, bool ascending, uint64_t *out)
{
    if (k > LEAF) {
        uint64_t half = n / 2;
        size_t left = hypergeometric((double)n, (double)half, (double)k);
        split(first, half, left, ascending, out);
        split(first + half, n - half, k - left, ascending, out + left);
    } else if (ascending) {
        draw_leaf(first, n, k, true, out);
    } else {
        draw_leaf(first, n, k, false, out);
    }
}

static void in_any_order(struct task *task)
{
    split(0, task->n, task->k, false, task->out);
}

static void in_ascending_order(struct task *task)
{
    split(0, task->n, task->k, true, task->out);
}

const struct method textbook_splitting[] = {
    {.name = "splitting", in_any_order},
    {.name = "splitting-sorted", in_ascending_order},
    {0},
};
