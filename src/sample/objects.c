/* The routes that make a reservoir or a sum heap for a single sample. */
#include "sample/routes.h"
#include "stream/feed.h"

struct feeding {
    const struct wrs_request *request;
    wrs_reservoir *reservoir;
};

static wrs_status feed_chunk(void *context, size_t start, size_t count)
{
    const struct feeding *to = context;
    const double *weights = to->request->weights.data;
    return wrs_feed(to->request->rng, to->reservoir,
                    &(struct wrs_items){weights + start, NULL, start, count, NULL},
                    WRS_FEED_AS_PLANNED);
}

wrs_status wrs_by_jumps(struct wrs_request *request, struct wrs_turn *turn)
{
    wrs_reservoir r = {.k = turn->drawn};
    wrs_status status = wrs_reservoir_reserve(&r, r.k);
    if (status == WRS_OK)
        status =
            wrs_run(request->job, feed_chunk, &(struct feeding){request, &r}, request->weights.n);
    /* The queue has done its work, and lends its memory. */
    uint64_t *ids = r.queue.run;
    if (status == WRS_OK)
        status = wrs_reservoir_get(&r, ids, NULL);
    for (size_t j = 0; status == WRS_OK && j < r.k; j++)
        request->out[j] = (size_t)ids[j];
    wrs_reservoir_close(&r);
    return status;
}

struct taking {
    const struct wrs_request *request;
    wrs_sumheap *heap;
};

static wrs_status take_chunk(void *context, size_t start, size_t count)
{
    const struct taking *from = context;
    return wrs_sumheap_take(from->request->rng, from->heap, count, from->request->out + start);
}

wrs_status wrs_by_sumheap(struct wrs_request *request, struct wrs_turn *turn)
{
    wrs_sumheap *heap;
    wrs_status status = wrs_sumheap_new(&heap, request->weights.data, request->weights.n);
    if (status == WRS_OK)
        status = wrs_run(request->job, take_chunk, &(struct taking){request, heap}, turn->drawn);
    wrs_sumheap_free(heap);
    return status;
}
