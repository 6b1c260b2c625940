/* A counting sort (Knuth, TAOCP 5.2, algorithm D) lays the weights of each stratum side by side, in
 * their order. Then the strata are groups. Going through the labels once more finds the items that
 * went to the places drawn, which costs less than sorting their numbers too.
 *
 * Cost: O(n + strata) more than the groups; 8.2 bytes for an item, and 32 for a stratum.
 */
#include "batch/strata.h"

#include "batch/chunks.h"

/* How many items ahead a place is prefetched. */
#define AHEAD 24
#define AT_ONCE 512

struct sorting {
    struct wrs_request *all;
    const size_t *labels;
    size_t strata;
    size_t *next; /* for each stratum: its size at first, and then the place of its next item */
    union place {
        double weight;
        size_t item; /* once the samples are drawn */
    } * places;
    uint64_t *drawn; /* a bit for each place */
};

_Static_assert(sizeof(union place) == sizeof(double), "the places are an array of weights");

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
WRS_INLINE size_t *next_place(const struct sorting *sorting, size_t item)
{
    return sorting->next + wrs_min(sorting->labels[item], sorting->strata);
}

static wrs_status deal_weights(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    const double *weights = sorting.all->weights.data;
    size_t last = sorting.all->weights.n - 1;
    for (size_t i = start; i < start + count; i++) {
        __builtin_prefetch(sorting.places + *next_place(&sorting, wrs_min(i + AHEAD, last)), 1);
        sorting.places[(*next_place(&sorting, i))++].weight = weights[i];
    }
    return WRS_OK;
}

static wrs_status mark_drawn(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    const size_t *out = sorting.all->out;
    for (size_t j = start; j < start + count; j++)
        if (out[j] != WRS_NONE)
            wrs_bit_add(sorting.drawn, out[j]);
    return WRS_OK;
}

/* The finds are listed first, so that neither loop has a branch. */
static wrs_status find_drawn(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    size_t places[AT_ONCE] = {0}, items[AT_ONCE] = {0};
    for (size_t step; count > 0; start += step, count -= step) {
        size_t found = 0;
        step = wrs_min(count, AT_ONCE);
        for (size_t i = start; i < start + step; i++) {
            size_t place = places[found] = (*next_place(&sorting, i))++;
            items[found] = i;
            found += wrs_bit_test(sorting.drawn, place);
        }
        for (size_t j = 0; j < found; j++)
            sorting.places[places[j]].item = items[j];
    }
    return WRS_OK;
}

static wrs_status name_items(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    size_t *out = sorting.all->out;
    for (size_t j = start; j < start + count; j++)
        out[j] = out[j] == WRS_NONE ? WRS_NONE : sorting.places[out[j]].item;
    return WRS_OK;
}

/* The last group is of the items in no stratum. */
static void rewind_strata(struct sorting *sorting, const wrs_group *groups)
{
    for (size_t s = 0; s <= sorting->strata; s++)
        sorting->next[s] = groups[s].first;
}

static wrs_status sort_weights(struct sorting *sorting, const size_t *k, wrs_group *groups)
{
    const struct wrs_weights *weights = &sorting->all->weights;
    wrs_status status = wrs_run(sorting->all->job, count_labels, sorting, weights->n);
    for (size_t s = 0, first = 0; s <= sorting->strata; first += sorting->next[s++])
        groups[s] = (wrs_group){first, sorting->next[s], s < sorting->strata ? k[s] : 0};
    rewind_strata(sorting, groups);
    return status == WRS_OK && weights->data
               ? wrs_run(sorting->all->job, deal_weights, sorting, weights->n)
               : status;
}

static wrs_status sample_places(struct sorting *sorting, const wrs_group *groups,
                                struct wrs_fault *fault)
{
    struct wrs_batch batch = {*sorting->all, groups, .count = sorting->strata};
    batch.all.weights.data = batch.all.weights.data ? sorting->places : NULL;
    wrs_status status = wrs_sample_batch(&batch);
    if (fault && (status == WRS_EWEIGHT || status == WRS_ETOOFEW))
        *fault = wrs_fault_of(&batch);
    if (fault && status == WRS_EWEIGHT) {
        size_t item = 0, place = groups[fault->group].first;
        while (sorting->labels[item] != fault->group || place++ < fault->item)
            item++;
        fault->item = item;
    }
    return status;
}

static wrs_status places_to_items(struct sorting *sorting, const wrs_group *groups)
{
    struct wrs_request *all = sorting->all;
    rewind_strata(sorting, groups);
    wrs_status status = wrs_run(sorting->all->job, mark_drawn, sorting, all->k);
    if (status == WRS_OK)
        status = wrs_run(sorting->all->job, find_drawn, sorting, all->weights.n);
    return status == WRS_OK ? wrs_run(sorting->all->job, name_items, sorting, all->k) : status;
}

wrs_status wrs_sample_labelled(struct wrs_request *all, const size_t *labels, const size_t *k,
                               size_t strata, struct wrs_fault *fault)
{
    size_t n = all->weights.n;
    struct sorting sorting = {all,
                              labels,
                              strata,
                              .next = wrs_alloc_zeros(strata + 1, sizeof(size_t)),
                              .places = wrs_alloc(n, sizeof(union place)),
                              .drawn = wrs_alloc_zeros(wrs_divide_up(n, 64), sizeof(uint64_t))};
    wrs_group *groups = wrs_alloc(strata + 1, sizeof *groups);
    wrs_status status = sorting.next && sorting.places && sorting.drawn && groups
                            ? sort_weights(&sorting, k, groups)
                            : WRS_ENOMEM;
    if (status == WRS_OK)
        status = sample_places(&sorting, groups, fault);
    if (status == WRS_OK)
        status = places_to_items(&sorting, groups);
    free(groups);
    free(sorting.drawn);
    free(sorting.places);
    free(sorting.next);
    return status;
}
