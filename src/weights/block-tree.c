/* The survey runs at the speed of reading, at any scale of weights. */
#include "weights/block-tree.h"

#include "base/sum.h"

static wrs_status sum_blocks(void *context, size_t start, size_t count)
{
    const struct wrs_survey *survey = context;
    const struct wrs_weights *view = &survey->weights;
    bool plain_floats = view->floats && !view->logs && !view->taken;
    union wrs_tile tile;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        double *sums = survey->tree.tier[0] + start / WRS_BLOCK;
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

wrs_status wrs_survey_open(struct wrs_job *job, const struct wrs_weights *weights,
                           struct wrs_survey *survey)
{
    survey->weights = *weights;
    survey->blocks = wrs_max(wrs_divide_up(weights->n, WRS_BLOCK), 1);
    double *memory = wrs_scratch_open(&survey->scratch, wrs_tree_size(survey->blocks));
    if (!memory)
        return WRS_ENOMEM;
    wrs_tree_place(&survey->tree, survey->blocks, memory);
    wrs_status status = wrs_job_run(job, (struct wrs_pass){.task = sum_blocks,
                                                           .context = survey,
                                                           .n = weights->n,
                                                           .parallel = true,
                                                           .share = 0.3});
    if (status != WRS_OK)
        return status;
    wrs_tree_refresh(&survey->tree, 0, survey->blocks - 1);
    return wrs_tree_root(&survey->tree) == 0 ? WRS_ETOOFEW : WRS_OK;
}

void wrs_survey_resum(struct wrs_survey *survey, size_t block)
{
    sum_blocks(survey, block * WRS_BLOCK,
               wrs_min(survey->weights.n - block * WRS_BLOCK, WRS_BLOCK));
}

void wrs_survey_forget(struct wrs_survey *survey, const size_t *items, size_t count)
{
    if (count > survey->blocks / 2) {
        sum_blocks(survey, 0, survey->weights.n);
        wrs_tree_refresh(&survey->tree, 0, survey->blocks - 1);
        return;
    }
    for (size_t j = 0; j < count; j++) {
        size_t block = items[j] / WRS_BLOCK;
        wrs_survey_resum(survey, block);
        wrs_tree_set(&survey->tree, block, survey->tree.tier[0][block]);
    }
}

struct wrs_total wrs_survey_total(const struct wrs_survey *survey)
{
    int shift = -wrs_exponent_of_sum(wrs_tree_root(&survey->tree));
    struct wrs_sum sum = {0};
    for (size_t span = 0; span * WRS_FAN < survey->blocks; span++)
        wrs_sum_add(&sum, wrs_scaled_sum(survey->tree.tier[1][span], shift));
    return (struct wrs_total){wrs_sum_value(sum), shift};
}
