/* Multinomial counts by conditional binomials (Devroye 1986), down a tree of sums: a binomial
 * shares a node's draws between its two halves. The binomials of one level do not depend on each
 * other, so they run on the vector path. Where few draws are left, they are made one by one.
 *
 * No sum is found by subtraction, and each binomial is asked about the lighter half, so a light
 * item keeps its chance among 2^64 draws.
 *
 * Cost: one reading of the weights, and O(min(n, draws log n)); n / 7 bytes.
 */
#include "designs/counts.h"

#include "math/fpmode.h"
#include "random/binomial-batch.h"
#include "weights/inversion.h"
#include "weights/totals.h"

/* Draws are shared out among 512 parts at a time: the weights of a span, or three layers of the
 * tree. */
#define PARTS WRS_SPAN
#define LAYERS_AT_ONCE 3

_Static_assert(PARTS / 2 <= WRS_BINOMIAL_BATCH, "a level of halves is one batch");

struct counting {
    wrs_rng *rng;
    const struct wrs_block_tree *blocks;
    bool by_span; /* whether there is a count for each span, and not for each item */
    uint64_t *counts;
};

/* Node j of the heap `sums` has the children 2j and 2j + 1, and its leaves start at `width`. */
static WRS_NOINLINE void halve(wrs_rng *rng, const double *parts, size_t count, uint64_t draws,
                               uint64_t *shares)
{
    double sums[2 * PARTS], odds[PARTS / 2];
    uint64_t held[PARTS] = {draws}, lighter[PARTS / 2];
    size_t width = (size_t)1 << wrs_bit_length(count - 1);
    memcpy(sums + width, parts, count * sizeof *parts);
    memset(sums + width + count, 0, (width - count) * sizeof *parts);
    for (size_t j = width; j-- > 1;)
        sums[j] = sums[2 * j] + sums[2 * j + 1];
    for (size_t nodes = 1; nodes < width; nodes *= 2) {
        const double *halves = sums + 2 * nodes;
        for (size_t j = 0; j < nodes; j++) {
            double a = halves[2 * j], b = halves[2 * j + 1], heavy = a > b ? a : b;
            odds[j] = (a < b ? a : b) / (heavy > DBL_MIN ? heavy : DBL_MIN);
        }
        wrs_binomials(rng, held, odds, nodes, lighter);
        for (size_t j = nodes; j-- > 0;) {
            uint64_t all = held[j], first = wrs_either(halves[2 * j] < halves[2 * j + 1],
                                                       lighter[j], all - lighter[j]);
            held[2 * j] = first;
            held[2 * j + 1] = all - first;
        }
    }
    memcpy(shares, held, count * sizeof *shares);
}

/* The parts are scaled to a total of about 1, and get overwritten. The shares start as zeros. */
static void share_out(wrs_rng *rng, double *parts, size_t count, uint64_t draws, uint64_t *shares)
{
    if (draws > 256 + 4 * count) { /* then binomials are faster than single draws */
        halve(rng, parts, count, draws, shares);
    } else {
        wrs_running_totals(parts, false, count, parts);
        wrs_tally_totals(rng, parts, count, draws, shares);
    }
}

WRS_NOINLINE void wrs_count_in_span(wrs_rng *rng, const struct wrs_block_tree *blocks, size_t span,
                                    uint64_t draws, uint64_t *counts)
{
    size_t start = span * WRS_SPAN, count = wrs_min(blocks->weights.n - start, WRS_SPAN);
    union wrs_tile parts;
    wrs_weights_scaled(&blocks->weights, -wrs_big_exponent(blocks->tree.layer[1][span]), start,
                       count, &parts);
    share_out(rng, parts.reals, count, draws, counts);
}

static void count_node(const struct counting *counting, size_t layer, size_t node, uint64_t draws);

/* Shares the draws of a node among its descendants in a lower layer. Not inlined, so that its 8 kB
 * of stack are not taken once more for a span. */
static WRS_NOINLINE void count_descendants(const struct counting *counting, size_t layer,
                                           size_t node, uint64_t draws)
{
    const struct wrs_tree *tree = &counting->blocks->tree;
    size_t lower = layer - 1 - (layer - 2) % LAYERS_AT_ONCE, fan = 1,
           width = counting->blocks->count;
    for (size_t up = 0; up < layer; up++) {
        width = up < lower ? wrs_divide_up(width, WRS_FAN) : width;
        fan *= up < lower ? 1 : WRS_FAN;
    }
    size_t first = node * fan, count = wrs_min(width - first, fan);
    int shift = -wrs_big_exponent(tree->layer[layer][node]);
    double parts[PARTS];
    uint64_t shares[PARTS];
    for (size_t j = 0; j < count; j++) {
        parts[j] = wrs_big_scaled(tree->layer[lower][first + j], shift);
        shares[j] = 0;
    }
    share_out(counting->rng, parts, count, draws, shares);
    for (size_t j = 0; j < count; j++)
        if (shares[j] > 0)
            count_node(counting, lower, first + j, shares[j]);
}

static void count_node(const struct counting *counting, size_t layer, size_t node, uint64_t draws)
{
    if (layer > 1)
        count_descendants(counting, layer, node, draws);
    else if (counting->by_span)
        counting->counts[node] = draws;
    else
        wrs_count_in_span(counting->rng, counting->blocks, node, draws,
                          counting->counts + node * WRS_SPAN);
}

void wrs_count_by_span(wrs_rng *rng, const struct wrs_block_tree *blocks, uint64_t draws,
                       uint64_t *counts)
{
    count_node(&(struct counting){rng, blocks, true, counts}, blocks->tree.height, 0, draws);
}

static void draw_and_tally(const struct counting *counting, size_t draws)
{
    for (size_t items[WRS_DESCENTS], step; draws > 0; draws -= step) {
        step = wrs_min(draws, WRS_DESCENTS);
        wrs_invert(counting->rng, counting->blocks, step, items);
        for (size_t j = 0; j < step; j++)
            counting->counts[items[j]]++;
    }
}

wrs_status wrs_counts_by(bool singly, wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                         uint64_t *counts)
{
    if (!rng || (n && (!weights || !counts)))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_block_tree blocks;
    wrs_status status =
        wrs_block_tree_open(NULL, &(struct wrs_weights){.data = weights, .n = n}, &blocks);
    if (status == WRS_ETOOFEW && draws == 0)
        status = WRS_OK;
    if (status == WRS_OK && n > 0) {
        struct counting counting = {rng, &blocks, false, memset(counts, 0, n * sizeof *counts)};
        if (singly)
            draw_and_tally(&counting, (size_t)draws);
        else
            count_node(&counting, blocks.tree.height, 0, draws);
    }
    wrs_block_tree_close(&blocks);
    return status;
}

wrs_status wrs_counts(wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                      uint64_t *counts)
{
    return wrs_counts_by(wrs_counts_singly(n, draws), rng, weights, n, draws, counts);
}
