/* The same distribution as wrs_sample, by a method of the caller's choice. */
#include "sample/exprank.h"
#include "sample/gumbel.h"
#include "sample/reject.h"
#include "sample/sample.h"
#include "stream/feed.h"

wrs_status wrs_sample_exprank(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_by_exprank, rng, weights, n, k, out);
}

wrs_status wrs_sample_gumbel(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_by_gumbel, rng, weights, n, k, out);
}

wrs_status wrs_sample_reject(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_by_rejection, rng, weights, n, k, out);
}

static wrs_status by_jumps(struct wrs_request *request)
{
    wrs_reservoir r = {.k = request->k};
    wrs_status status = wrs_reservoir_reserve(&r, r.k);
    if (status == WRS_OK)
        status = wrs_feed(request->rng, &r,
                          &(struct wrs_items){request->weights.data, .count = request->weights.n});
    /* The queue has done its work, and lends its memory. */
    uint64_t *ids = r.queue.run;
    if (status == WRS_OK)
        status = wrs_slots_in_order(&r.slots, ids, NULL);
    for (size_t j = 0; status == WRS_OK && j < r.k; j++)
        request->out[j] = (size_t)ids[j];
    wrs_reservoir_close(&r);
    return status;
}

wrs_status wrs_sample_expj(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(by_jumps, rng, weights, n, k, out);
}

static wrs_status by_sumheap(struct wrs_request *request)
{
    wrs_sumheap *heap;
    wrs_status status = wrs_sumheap_new(&heap, request->weights.data, request->weights.n);
    if (status == WRS_OK)
        status = wrs_sumheap_take(request->rng, heap, request->k, request->out);
    wrs_sumheap_free(heap);
    return status;
}

wrs_status wrs_sample_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(by_sumheap, rng, weights, n, k, out);
}
