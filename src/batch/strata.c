/* A counting sort (Knuth, TAOCP 5.2, algorithm D) lays the items of each stratum side by side, in
 * their order. Then the strata are groups.
 *
 * Cost: O(n + strata) more than the groups; 16 bytes for an item, 8 without weights, and 32 for a
 * stratum.
 */
#include "batch/strata.h"

#include "batch/chunks.h"

/* Items ahead whose place, or weight, the cache is asked for. */
#define AHEAD 24

struct sorting {
    struct wrs_request *all;
    const size_t *labels;
    size_t strata, labelled;
    size_t *next;  /* for each stratum: its size at first, and then the place of its next item */
    size_t *items; /* in the order of their strata */
    double *weights;
};

static wrs_status count_labels(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    for (size_t i = start; i < start + count; i++) {
        size_t label = sorting.labels[i];
        if (WRS_RARELY(label >= sorting.strata && label != WRS_NONE))
            return WRS_EINVAL;
        sorting.next[wrs_min(label, sorting.strata)]++;
    }
    return WRS_OK;
}

/* Items in no stratum go to the end, which costs less than a branch. */
static wrs_status deal_items(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    size_t last = sorting.all->weights.n - 1;
    for (size_t i = start; i < start + count; i++) {
        __builtin_prefetch(
            sorting.items +
                sorting.next[wrs_min(sorting.labels[wrs_min(i + AHEAD, last)], sorting.strata)],
            1);
        sorting.items[sorting.next[wrs_min(sorting.labels[i], sorting.strata)]++] = i;
    }
    return WRS_OK;
}

static wrs_status gather_weights(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    const double *weights = sorting.all->weights.data;
    for (size_t j = start; j < start + count; j++) {
        __builtin_prefetch(weights + sorting.items[wrs_min(j + AHEAD, sorting.labelled - 1)]);
        sorting.weights[j] = weights[sorting.items[j]];
    }
    return WRS_OK;
}

static wrs_status name_items(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    size_t *out = sorting.all->out;
    for (size_t j = start; j < start + count; j++)
        out[j] = out[j] == WRS_NONE ? WRS_NONE : sorting.items[out[j]];
    return WRS_OK;
}

static wrs_status sort_and_sample(struct sorting *sorting, const size_t *k, wrs_group *groups)
{
    struct wrs_request *all = sorting->all;
    size_t n = all->weights.n;
    wrs_status status = wrs_job_run(
        &all->job,
        (struct wrs_pass){.task = count_labels, .context = sorting, .n = n, .share = 0.1});
    for (size_t s = 0; s < sorting->strata; s++) {
        groups[s] = (wrs_group){sorting->labelled, sorting->next[s], k[s]};
        sorting->next[s] = sorting->labelled;
        sorting->labelled += groups[s].n;
    }
    sorting->next[sorting->strata] = sorting->labelled;
    if (status == WRS_OK)
        status = wrs_job_run(
            &all->job,
            (struct wrs_pass){.task = deal_items, .context = sorting, .n = n, .share = 0.4});
    if (status == WRS_OK && sorting->weights)
        status = wrs_job_run(&all->job, (struct wrs_pass){.task = gather_weights,
                                                          .context = sorting,
                                                          .n = sorting->labelled,
                                                          .parallel = true,
                                                          .share = 0.4});
    if (status != WRS_OK)
        return status;
    struct wrs_batch batch = {*all, groups, sorting->strata, 0};
    batch.all.weights.data = sorting->weights;
    status = wrs_sample_batch(&batch);
    all->job = batch.all.job;
    return status == WRS_OK ? wrs_job_run(&all->job, (struct wrs_pass){.task = name_items,
                                                                       .context = sorting,
                                                                       .n = all->k,
                                                                       .parallel = true,
                                                                       .share = 0.5})
                            : status;
}

wrs_status wrs_sample_labelled(struct wrs_request *all, const size_t *labels, const size_t *k,
                               size_t strata)
{
    size_t n = all->weights.n;
    struct sorting sorting = {all,
                              labels,
                              strata,
                              .next = wrs_alloc_zeros(strata + 1, sizeof(size_t)),
                              .items = wrs_alloc(n, sizeof(size_t)),
                              .weights = all->weights.data ? wrs_alloc(n, sizeof(double)) : NULL};
    wrs_group *groups = wrs_alloc(strata, sizeof *groups);
    wrs_status status =
        sorting.next && sorting.items && (sorting.weights || !all->weights.data) && groups
            ? sort_and_sample(&sorting, k, groups)
            : WRS_ENOMEM;
    free(groups);
    free(sorting.weights);
    free(sorting.items);
    free(sorting.next);
    return status;
}
