/* Inversion (Devroye 1986): lay the weights end to end, and see where a uniform point
 * falls. A tree of block sums finds the block, and the caller's own array serves for the rest.
 *
 * Cost: O(log n) for a draw.
 */
#include "weights/inversion.h"

#include "weights/totals.h"

size_t wrs_invert_block(const struct wrs_block_tree *blocks, size_t block, double point)
{
    union wrs_tile tile;
    const struct wrs_weights *view = &blocks->weights;
    size_t start = block * WRS_BLOCK, length = wrs_min(WRS_BLOCK, view->n - start);
    const double *weights = WRS_RARELY(wrs_overflowed(blocks->tree.layer[0][block]))
                                ? wrs_weights_scaled(view, -WRS_SHRINK, start, length, &tile)
                                : wrs_weights_read(view, start, length, &tile);
    return start + wrs_kernels()->pick_in_block(weights, length, point);
}

static void prefetch_block(const struct wrs_weights *weights, size_t block)
{
    const void *first = wrs_weights_address(weights, block * WRS_BLOCK);
    for (size_t bytes = 0; bytes <= WRS_BLOCK * sizeof(double); bytes += WRS_CACHE_LINE)
        wrs_prefetch_ahead(first, bytes);
}

void wrs_invert(wrs_rng *rng, const struct wrs_block_tree *blocks, size_t count, size_t *items)
{
    double points[WRS_DESCENTS];
    for (size_t step; count > 0; count -= step, items += step) {
        step = wrs_min(count, WRS_DESCENTS);
        for (size_t j = 0; j < step; j++)
            points[j] = wrs_uniform(rng);
        wrs_tree_descend_from(&blocks->tree, blocks->tree.height, points, step,
                              memset(items, 0, step * sizeof *items));
        for (size_t j = 0; j < step; j++)
            prefetch_block(&blocks->weights, items[j]);
        for (size_t j = 0; j < step; j++)
            items[j] = wrs_invert_block(blocks, items[j], points[j]);
    }
}

void wrs_invert_totals(wrs_rng *rng, const double *ends, size_t n, size_t count, size_t *items)
{
    double total = ends[n - 1], points[WRS_STRIP];
    uint64_t words[WRS_BLOCK];
    for (size_t step; count >= WRS_STRIP; count -= step) {
        step = wrs_min(count - count % WRS_STRIP, WRS_BLOCK);
        wrs_words(rng, words, step);
        for (size_t i = 0; i < step; i += WRS_STRIP, items += WRS_STRIP) {
            WRS_UNROLL(8)
            for (size_t j = 0; j < WRS_STRIP; j++)
                points[j] = wrs_point_of(wrs_uniform_of(words[i + j]), total);
            wrs_search_eight(ends, n, points, items);
        }
    }
    while (count-- > 0)
        *items++ = wrs_search(ends, n, wrs_point_of(wrs_uniform(rng), total));
}

#define TALLIED_AT_ONCE ((size_t)4 * WRS_BLOCK)

void wrs_tally_totals(wrs_rng *rng, const double *ends, size_t n, uint64_t count, uint64_t *tallies)
{
    for (size_t items[TALLIED_AT_ONCE], step; count > 0; count -= step) {
        step = count < TALLIED_AT_ONCE ? (size_t)count : TALLIED_AT_ONCE;
        wrs_invert_totals(rng, ends, n, step, items);
        WRS_UNROLL(4)
        for (size_t j = 0; j < step; j++)
            tallies[items[j]]++;
    }
}
