/* The survey runs at the speed of reading, at any scale of weights. */
#include "weights/block-tree.h"

#include "base/sum.h"

static wrs_status sum_blocks(void *context, size_t start, size_t count)
{
    const struct wrs_block_tree *blocks = context;
    const struct wrs_weights *view = &blocks->weights;
    bool plain_floats = view->floats && !view->logs && !view->taken;
    union wrs_tile tile;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        double *sums = blocks->tree.layer[0] + start / WRS_BLOCK;
        size_t done = plain_floats ? step - step % WRS_BLOCK : 0;
        if (done > 0 && !wrs_kernels()->float_sums(wrs_weights_address(view, start), done, sums))
            done = 0;
        if (done < step &&
            !wrs_kernels()->block_sums(wrs_weights_read(view, start + done, step - done, &tile),
                                       step - done, sums + done / WRS_BLOCK))
            return WRS_EWEIGHT;
    }
    return WRS_OK;
}

wrs_status wrs_block_tree_open(struct wrs_job *job, const struct wrs_weights *weights,
                               struct wrs_block_tree *blocks)
{
    blocks->weights = *weights;
    blocks->count = wrs_max(wrs_divide_up(weights->n, WRS_BLOCK), 1);
    double *memory = wrs_scratch_open(&blocks->scratch, wrs_tree_size(blocks->count));
    if (!memory)
        return WRS_ENOMEM;
    wrs_tree_place(&blocks->tree, blocks->count, memory);
    wrs_status status = wrs_job_run(job, (struct wrs_pass){.task = sum_blocks,
                                                           .context = blocks,
                                                           .n = weights->n,
                                                           .parallel = true,
                                                           .share = 0.3});
    if (status != WRS_OK)
        return status;
    wrs_tree_refresh(&blocks->tree, 0, blocks->count - 1);
    return wrs_tree_root(&blocks->tree) == 0 ? WRS_ETOOFEW : WRS_OK;
}

void wrs_block_tree_resum(struct wrs_block_tree *blocks, size_t block)
{
    sum_blocks(blocks, block * WRS_BLOCK,
               wrs_min(blocks->weights.n - block * WRS_BLOCK, WRS_BLOCK));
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
        wrs_block_tree_resum(blocks, block);
        wrs_tree_set(&blocks->tree, block, blocks->tree.layer[0][block]);
    }
}

struct wrs_total wrs_block_tree_total(const struct wrs_block_tree *blocks)
{
    int shift = -wrs_exponent_of_sum(wrs_tree_root(&blocks->tree));
    struct wrs_sum sum = {0};
    for (size_t span = 0; span * WRS_FAN < blocks->count; span++)
        wrs_sum_add(&sum, wrs_scaled_sum(blocks->tree.layer[1][span], shift));
    return (struct wrs_total){wrs_sum_value(sum), shift};
}
