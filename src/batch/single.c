/* Hands a group to the driver, or to wrs_choose if its weights are equal. */
#include "batch/single.h"

#include "sample/driver.h"

/* wrs_choose writes 64-bit words, which an index need not be. */
static wrs_status choose_indices(wrs_rng *rng, size_t n, size_t k, size_t *out, unsigned flags)
{
    uint64_t *words = wrs_indices_as_words(out);
    if (words || !out) {
        wrs_retype();
        wrs_status status = wrs_choose(rng, n, k, words, flags);
        wrs_retype();
        return status;
    }
    wrs_scratch scratch;
    words = wrs_scratch_open(&scratch, k);
    wrs_status status = words ? wrs_choose(rng, n, k, words, flags) : WRS_ENOMEM;
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        out[j] = (size_t)words[j];
    wrs_scratch_close(&scratch);
    return status;
}

static wrs_status from_equal(const struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k,
           possible = request->flags & WRS_REPLACE && n > 0 ? k : wrs_min(k, n);
    if (possible < k && !(request->flags & WRS_AT_MOST))
        return WRS_ETOOFEW;
    for (size_t j = possible; j < k; j++)
        request->out[j] = WRS_NONE;
    return choose_indices(request->rng, n, possible, request->out,
                          request->flags & (WRS_REPLACE | WRS_ASCENDING | WRS_ANY_ORDER));
}

wrs_status wrs_sample_single(const struct wrs_batch *batch, wrs_group group, wrs_rng *rng,
                             struct wrs_job *job, size_t *out)
{
    struct wrs_request request = {
        rng, wrs_batch_weights(batch, group), group.k, out, batch->all.flags, job};
    wrs_status status = request.weights.data ? wrs_drive(&request, NULL) : from_equal(&request);
    size_t base = wrs_batch_base(batch, group);
    for (size_t j = 0; status == WRS_OK && base > 0 && j < group.k; j++)
        out[j] += out[j] == WRS_NONE ? 0 : base;
    return status;
}
