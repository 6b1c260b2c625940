/* Summing the blocks runs at the speed of reading, at any scale of weights.
 *
 * Cost: O(n); n / 7 bytes.
 */
#include "weights/block-tree.h"

#include "base/sum.h"

static wrs_status sum_blocks(void *context, size_t start, size_t count)
{
    const struct wrs_block_tree *blocks = context;
    const struct wrs_weights *view = &blocks->weights;
    struct wrs_big_sum *sums = blocks->tree.layer[0];
    bool valid = true;
    if (!view->logs && !view->taken)
        return wrs_verdict(wrs_kernels()->block_sums(wrs_weights_address(view, start), view->floats,
                                                     count, sums + start / WRS_BLOCK));
    union wrs_tile tile;
    for (size_t step; valid && count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        valid = wrs_kernels()->block_sums(wrs_weights_read(view, start, step, &tile), false, step,
                                          sums + start / WRS_BLOCK);
    }
    return wrs_verdict(valid);
}

wrs_status wrs_block_tree_open(struct wrs_job *job, const struct wrs_weights *weights,
                               struct wrs_block_tree *blocks)
{
    blocks->weights = *weights;
    blocks->count = wrs_max(wrs_divide_up(weights->n, WRS_BLOCK), 1);
    struct wrs_big_sum *memory = wrs_scratch_open(&blocks->scratch, wrs_tree_size(blocks->count));
    if (!memory)
        return WRS_ENOMEM;
    wrs_tree_place(&blocks->tree, blocks->count, memory);
    wrs_status status = weights->n ? wrs_run_parallel(job, sum_blocks, blocks, weights->n) : WRS_OK;
    if (status != WRS_OK)
        return status;
    wrs_tree_refresh(&blocks->tree, 0, blocks->count - 1);
    return wrs_big_value(wrs_tree_root(&blocks->tree)) == 0 ? WRS_ETOOFEW : WRS_OK;
}

void wrs_block_tree_forget(struct wrs_block_tree *blocks, const size_t *items, size_t count)
{
    if (count > blocks->count / 2) {
        sum_blocks(blocks, 0, blocks->weights.n);
        wrs_tree_refresh(&blocks->tree, 0, blocks->count - 1);
        return;
    }
    for (size_t j = 0; j < count; j++) {
        size_t block = items[j] / WRS_BLOCK;
        sum_blocks(blocks, block * WRS_BLOCK,
                   wrs_min(blocks->weights.n - block * WRS_BLOCK, WRS_BLOCK));
        wrs_tree_refresh(&blocks->tree, block, block);
    }
}

struct wrs_total wrs_block_tree_total(const struct wrs_block_tree *blocks)
{
    int shift = -wrs_big_exponent(wrs_tree_root(&blocks->tree));
    struct wrs_sum sum = {0};
    for (size_t span = 0; span * WRS_FAN < blocks->count; span++)
        wrs_sum_add(&sum, wrs_big_scaled(blocks->tree.layer[1][span], shift));
    return (struct wrs_total){wrs_sum_value(sum), shift};
}
