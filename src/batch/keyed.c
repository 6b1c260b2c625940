/* Bottom-k sampling with coordinated keys, stratum by stratum, and rank conditioning (Cohen and
 * Kaplan 2007). An item's key is the exponential variate of its id's hash, over its weight. One
 * pass holds each item against its stratum's threshold. The key is at least the hash, as a
 * fraction, over the weight, and that rules out most items without a logarithm.
 *
 * An item's chance is 1 - exp(-w t), where t is the least key left out. So for the chances each
 * stratum keeps one item more than it gives.
 *
 * Cost: O(n), on the vector path, and the memory of bottom-k.c.
 */
#include "batch/keyed.h"

#include "batch/bottom-k.h"
#include "math/chance.h"
#include "math/hash.h"
#include "sample/ascending.h"
#include "stream/ares.h"

#include <pthread.h>

/* How many candidates or strata ahead the cache is asked for their memory. */
#define AHEAD ((size_t)6)

struct pass {
    const struct wrs_keyed_request *request;
    struct wrs_bottom_k best;
    bool shared; /* by threads, which then take the lock */
    pthread_mutex_t lock;
    struct wrs_fault fault; /* the first invalid weight of the first stratum that has one */
    size_t placed;
};

static void lock(struct pass *pass, bool on)
{
    if (pass->shared)
        (on ? pthread_mutex_lock : pthread_mutex_unlock)(&pass->lock);
}

static WRS_NOINLINE void note_invalid(struct pass *pass, size_t stratum, size_t item)
{
    lock(pass, true);
    if (stratum < pass->fault.group || (stratum == pass->fault.group && item < pass->fault.item))
        pass->fault = (struct wrs_fault){stratum, item, 0};
    lock(pass, false);
}

WRS_INLINE struct wrs_rate rate_of(const _Atomic uint64_t *thresholds, size_t stratum)
{
    return wrs_rate_of(atomic_load_explicit(thresholds + stratum, memory_order_relaxed));
}

/* Each weight times the threshold of its stratum; 0 for an item that is in none, or is invalid. */
static wrs_status find_hazards(struct pass *pass, const struct wrs_items *items, double *hazards)
{
    const size_t first = (size_t)items->first_id, *labels = pass->request->labels,
                 strata = pass->request->strata;
    const _Atomic uint64_t *thresholds = pass->best.thresholds;
    const double *weights = items->weights;
    for (size_t i = 0, count = items->count; i < count; i++) {
        size_t label = labels ? labels[first + i] : 0;
        double weight = weights ? weights[i] : 1;
        hazards[i] = 0;
        if (WRS_RARELY(label >= strata) && label != WRS_NONE)
            return WRS_EINVAL;
        if (label < strata && wrs_is_weight(weight))
            hazards[i] = wrs_hazard(rate_of(thresholds, label), (struct wrs_big_sum){weight});
        else if (label < strata)
            note_invalid(pass, label, first + i);
    }
    return WRS_OK;
}

/* Lists the items whose keys may be within their thresholds. */
static wrs_status screen(struct pass *pass, const struct wrs_items *items, uint16_t *list,
                         size_t *found)
{
    const struct wrs_keyed_request *request = pass->request;
    const struct wrs_kernels *kernels = wrs_kernels();
    double room[WRS_SPAN];
    if (!request->labels) { /* then one threshold serves for all */
        struct wrs_rate t = rate_of(pass->best.thresholds, 0);
        if (t.shift == 0 && kernels->screen_ids(request->seed, items->ids, items->first_id,
                                                wrs_item_weights(items, room), items->count,
                                                WRS_SCREEN_MARGIN / t.scaled, list, found))
            return WRS_OK;
    }
    wrs_status status = find_hazards(pass, items, room);
    if (status == WRS_OK) /* an infinite hazard passes, which is right */
        kernels->screen_ids(request->seed, items->ids, items->first_id, room, items->count,
                            WRS_SCREEN_MARGIN, list, found);
    return status;
}

static wrs_status enter(struct pass *pass, const struct wrs_items *items, const uint16_t *list,
                        size_t count)
{
    if (count == 0)
        return WRS_OK;
    const struct wrs_keyed_request *request = pass->request;
    const size_t first = (size_t)items->first_id, *labels = request->labels;
    double weights[WRS_SPAN], variates[WRS_SPAN];
    uint64_t ids[WRS_SPAN], keys[WRS_SPAN];
    size_t strata[WRS_SPAN + 2 * AHEAD];
    wrs_gather_items(*items, list, count, weights, ids);
    for (size_t j = 0; j < count; j++) {
        strata[j] = labels ? labels[first + list[j]] : 0;
        keys[j] = wrs_hash(ids[j], request->seed);
    }
    memset(strata + count, 0, 2 * AHEAD * sizeof *strata);
    wrs_kernels()->exponentials(keys, count, variates);
    for (size_t j = 0; j < count; j++)
        keys[j] = wrs_key(variates[j], weights[j]);
    wrs_status status = WRS_OK;
    lock(pass, true);
    /* Only the caller's thread may report progress. */
    struct wrs_job *job = pass->shared ? NULL : request->all.job;
    for (size_t j = 0; status == WRS_OK && j < count; j++) {
        __builtin_prefetch(pass->best.strata + strata[j + 2 * AHEAD], 1);
        __builtin_prefetch(pass->best.thresholds + strata[j + AHEAD], 1);
        wrs_bottom_k_prefetch(pass->best.strata + strata[j + AHEAD]);
        status = wrs_bottom_k_add(job, &pass->best, strata[j],
                                  (struct wrs_candidate){keys[j], ids[j], first + list[j]});
    }
    lock(pass, false);
    return status;
}

static wrs_status read_chunk(void *context, size_t start, size_t count)
{
    struct pass *pass = context;
    const struct wrs_items all = {pass->request->all.weights.data, pass->request->ids, 0,
                                  start + count, NULL};
    wrs_status status = WRS_OK;
    for (size_t i = start, found; status == WRS_OK && i < all.count; i += WRS_SPAN) {
        uint16_t list[WRS_SPAN + WRS_BLOCK];
        struct wrs_items items = wrs_some_items(&all, i, WRS_SPAN);
        status = screen(pass, &items, list, &found);
        if (status == WRS_OK)
            status = enter(pass, &items, list, found);
    }
    return status;
}

static wrs_status write_sample(struct pass *pass, const struct wrs_stratum *stratum, size_t k)
{
    const struct wrs_request *all = &pass->request->all;
    size_t drawn = wrs_min(k, stratum->count), *out = all->out + pass->placed;
    for (size_t j = 0; j < k; j++)
        out[j] = j < drawn ? stratum->candidates[j].position : WRS_NONE;
    wrs_status status =
        all->flags & WRS_ASCENDING ? wrs_sort_indices(all->job, out, drawn) : WRS_OK;
    const double *weights = all->weights.data;
    double *probs = pass->request->probs;
    if (probs && status == WRS_OK) {
        probs += pass->placed;
        /* The weights come in a loop of their own, where the misses of the cache overlap. */
        for (size_t j = 0; j < k; j++)
            probs[j] = weights && stratum->count > k ? weights[out[j]] : j < drawn;
        for (size_t j = 0; stratum->count > k && j < k; j++)
            probs[j] = wrs_chance_below(probs[j], stratum->candidates[k].key);
    }
    pass->placed += k;
    return status;
}

/* A small stratum has too few of its own for their misses to overlap. */
WRS_INLINE void prefetch_weights(const double *weights, const struct wrs_stratum *stratum)
{
    for (size_t j = 0; weights && j < wrs_min(stratum->count, WRS_MOST_INSERTED); j++)
        __builtin_prefetch(weights + stratum->candidates[j].position);
}

static wrs_status finish_strata(void *context, size_t start, size_t count)
{
    struct pass *pass = context;
    const struct wrs_keyed_request *request = pass->request;
    wrs_status status = WRS_OK;
    for (size_t s = start; status == WRS_OK && s < start + count; s++) {
        const struct wrs_stratum *stratum = pass->best.strata + s;
        if (request->probs && s + AHEAD < request->strata)
            prefetch_weights(request->all.weights.data, stratum + AHEAD);
        status = s == pass->fault.group ? WRS_EWEIGHT
                                        : wrs_bottom_k_settle(request->all.job, &pass->best, s);
        if (status == WRS_OK && stratum->count < request->k[s] &&
            !(request->all.flags & WRS_AT_MOST)) {
            pass->fault = (struct wrs_fault){s, WRS_NONE, stratum->count};
            return WRS_ETOOFEW;
        }
        if (status == WRS_OK && request->k[s] > 0)
            status = write_sample(pass, stratum, request->k[s]);
    }
    return status;
}

wrs_status wrs_sample_by_ids(const struct wrs_keyed_request *request, struct wrs_fault *fault)
{
    const struct wrs_request *all = &request->all;
    struct pass pass = {
        request, {all->weights.data, .may_repeat = request->ids}, .fault = {WRS_NONE, WRS_NONE, 0}};
    pass.shared = all->job && all->job->threads > 1 && pthread_mutex_init(&pass.lock, NULL) == 0;
    wrs_status status =
        wrs_bottom_k_open(&pass.best, request->k, request->strata, request->probs != NULL,
                          all->weights.n, !(all->flags & WRS_AT_MOST));
    if (status == WRS_OK)
        status = wrs_run_pass(
            all->job, (struct wrs_pass){read_chunk, &pass, all->weights.n, WRS_CHUNK, pass.shared});
    /* As many strata to a task as have a chunk of places, on average. */
    size_t at_once = 1 + WRS_CHUNK / wrs_max(all->k / wrs_max(request->strata, 1), 1);
    if (status == WRS_OK)
        status = wrs_run_pass(
            all->job, (struct wrs_pass){finish_strata, &pass, request->strata, at_once, false});
    if (fault && (status == WRS_EWEIGHT || status == WRS_ETOOFEW))
        *fault = pass.fault;
    if (pass.shared)
        pthread_mutex_destroy(&pass.lock);
    wrs_bottom_k_close(&pass.best);
    return status;
}
