/* Inversion (Devroye 1986): lay the weights end to end, and see where a uniform point
 * falls. A binary search finds the span of blocks, and the caller's own array serves for the rest.
 *
 * Cost: O(log n) for a draw.
 */
#include "weights/inversion.h"

#include "base/eight.h"

/* For each point, the first span that ends beyond it. The searches go in step, without a branch.
 */
static void find_spans(const struct wrs_survey *survey, const double *points, size_t count,
                       size_t *spans)
{
    const double *ends = survey->ends;
    for (size_t left = survey->spans; left > 1; left -= left / 2)
        for (size_t j = 0, half = left / 2; j < count; j++)
            spans[j] += half & -(size_t)(ends[spans[j] + half - 1] <= points[j]);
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
    for (size_t j = 0; j < count; j++) {
        points[j] = wrs_uniform(rng) * survey->total; /* rounds to less than the total */
        items[j] = 0;
    }
    /* Each item is narrowed down from its span to its block, and then to itself. */
    find_spans(survey, points, count, items);
    for (size_t j = 0; j < count; j++) {
        size_t first = items[j] * WRS_STRIP;
        points[j] -= first ? survey->ends[items[j] - 1] : 0;
        items[j] = first + wrs_pick_of_eight(survey->sums + first, 1, &points[j]);
        prefetch_block(&survey->weights, items[j]);
    }
    union wrs_tile tile;
    for (size_t j = 0; j < count; j++) {
        size_t start = items[j] * WRS_BLOCK, length = wrs_min(WRS_BLOCK, survey->weights.n - start);
        const double *block = wrs_weights_read(&survey->weights, start, length, &tile);
        items[j] = start + wrs_kernels()->pick_in_block(block, length, points[j]);
    }
}
