/* Inversion (Devroye 1986): lay the weights end to end, and see where a uniform point
 * falls. A binary search finds the block, and the caller's own array serves for the rest.
 *
 * Cost: O(log n) for a draw.
 */
#include "weighted/inversion.h"

/* For each point, the first block that ends beyond it. The searches go in step, without a branch.
 */
static void find_blocks(const struct wrs_survey *survey, const double *points, size_t count,
                        size_t *blocks)
{
    const double *ends = survey->ends;
    for (size_t left = survey->blocks; left > 1; left -= left / 2)
        for (size_t j = 0, half = left / 2; j < count; j++)
            blocks[j] += half & -(size_t)(ends[blocks[j] + half - 1] <= points[j]);
}

static void prefetch_block(const struct wrs_weights *weights, size_t block)
{
    const void *first = wrs_weights_address(weights, block * WRS_BLOCK);
    for (size_t bytes = 0; bytes <= WRS_BLOCK * sizeof(double); bytes += WRS_CACHE_LINE)
        wrs_prefetch_ahead(first, bytes);
}

void wrs_invert(wrs_rng *rng, const struct wrs_survey *survey, size_t count, size_t *items)
{
    double points[WRS_INVERSION_BATCH];
    size_t blocks[WRS_INVERSION_BATCH];
    for (size_t j = 0; j < count; j++) {
        points[j] = wrs_uniform(rng) * survey->total; /* rounds to less than the total */
        blocks[j] = 0;
    }
    find_blocks(survey, points, count, blocks);
    for (size_t j = 0; j < count; j++)
        prefetch_block(&survey->weights, blocks[j]);

    union wrs_tile tile;
    for (size_t j = 0; j < count; j++) {
        size_t start = blocks[j] * WRS_BLOCK,
               length = wrs_min(WRS_BLOCK, survey->weights.n - start);
        double within = points[j] - (start ? survey->ends[blocks[j] - 1] : 0);
        items[j] =
            start + wrs_kernels()->pick_in_block(
                        wrs_weights_read(&survey->weights, start, length, &tile), length, within);
    }
}
