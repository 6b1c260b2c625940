/* The head is the items above the 2k-th largest. A sample of k then always leaves more than k items
 * that are as heavy as any of the tail's, so repeats are rare there. A light head goes back into
 * the tail.
 *
 * Cost: O(n), in a few readings; O(k) memory, n / 8 bytes, the tree and the alias table.
 */
#include "batch/head.h"

#include "sample/plan.h"
#include "weights/largest.h"

/* A log-weight 55 above the tail is always drawn before it. */
#define OUT_OF_REACH 55
/* A head of up to twice the tail's weight costs less in repeats than in keys. */
#define LIGHT_HEAD 2

struct finding {
    const struct wrs_weights *weights;
    double floor;
    struct wrs_head *head;
};

static wrs_status find_items(void *context, size_t start, size_t count)
{
    const struct finding *finding = context;
    struct wrs_head *head = finding->head;
    uint16_t list[WRS_TILE + WRS_STRIP];
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        size_t found =
            wrs_kernels()->list_above(wrs_weights_address(finding->weights, start),
                                      finding->weights->floats, step, finding->floor, 0, list);
        for (size_t j = 0; j < found; j++, head->size++) {
            head->items[head->size] = start + list[j];
            head->values[head->size] = wrs_weights_raw(finding->weights, start + list[j]);
            wrs_bit_add(head->taken, start + list[j]);
        }
    }
    return WRS_OK;
}

/* Returns the sum of the ratios. */
static double compare_with_tail(struct wrs_head *head)
{
    const struct wrs_weights *tail = &head->tail.weights;
    struct wrs_total total = wrs_block_tree_total(&head->tail);
    double sum = 0;
    if (tail->logs)
        wrs_kernels()->exps(head->values, false, head->size, tail->top, head->ratios);
    for (size_t j = 0; j < head->size; j++) {
        double ratio =
            wrs_scaled(tail->logs ? head->ratios[j] : head->values[j], total.shift) / total.scaled;
        sum += head->ratios[j] =
            tail->logs && head->values[j] - tail->top > OUT_OF_REACH ? HUGE_VAL : ratio;
    }
    return sum;
}

static wrs_status split(struct wrs_job *job, const struct wrs_weights *weights, size_t most,
                        struct wrs_head *head)
{
    struct finding finding = {weights, 0, head};
    wrs_status status = wrs_kth_largest(job, weights, NULL, most, &finding.floor);
    if (status == WRS_OK)
        status = wrs_run(job, find_items, &finding, weights->n);
    head->has_tail = finding.floor > wrs_weights_zero(weights);
    if (status != WRS_OK || !head->has_tail)
        return status;
    struct wrs_weights tail = *weights;
    tail.top = finding.floor;
    tail.taken = head->taken;
    status = wrs_block_tree_open(job, &tail, &head->tail);
    if (status != WRS_OK || head->size == 0 || compare_with_tail(head) > LIGHT_HEAD)
        return status;
    head->size = 0;
    wrs_block_tree_close(&head->tail);
    return wrs_block_tree_open(job, weights, &head->tail);
}

wrs_status wrs_head_open(struct wrs_job *job, const struct wrs_weights *weights, size_t k,
                         size_t samples, struct wrs_head *head)
{
    size_t most = 2 * k;
    head->size = 0;
    head->tail.scratch.heap = head->alias = NULL;
    head->items = wrs_alloc(most, sizeof *head->items);
    head->values = wrs_alloc(2 * most + WRS_STRIP, sizeof *head->values);
    head->taken = wrs_alloc_zeros(wrs_divide_up(weights->n, 64), sizeof *head->taken);
    if (!head->items || !head->values || !head->taken)
        return WRS_ENOMEM;
    head->ratios = head->values + most;
    wrs_status status = split(job, weights, most, head);
    if (status == WRS_OK && head->has_tail && wrs_alias_pays(weights->n, samples * k))
        status = wrs_alias_build(job, &head->tail, &head->alias);
    return status;
}

void wrs_head_close(struct wrs_head *head)
{
    wrs_alias_free(head->alias);
    wrs_block_tree_close(&head->tail);
    free(head->taken);
    free(head->values);
    free(head->items);
}
