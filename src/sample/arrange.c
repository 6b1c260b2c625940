/* Puts a finished sample into ascending order. */
#include "sample/arrange.h"

struct copy {
    size_t *indices;
    uint64_t *words;
};

static wrs_status to_words(void *context, size_t start, size_t count)
{
    const struct copy copy = *(struct copy *)context;
    for (size_t i = start; i < start + count; i++)
        copy.words[i] = copy.indices[i];
    return WRS_OK;
}

static wrs_status to_indices(void *context, size_t start, size_t count)
{
    const struct copy copy = *(struct copy *)context;
    for (size_t i = start; i < start + count; i++)
        copy.indices[i] = (size_t)copy.words[i];
    return WRS_OK;
}

void wrs_sort_few(size_t *indices, size_t count)
{
    uint64_t words[2 * WRS_SHORT_ROW];
    struct copy copy = {indices, words};
    while (count > 0 && indices[count - 1] == WRS_NONE)
        count--;
    to_words(&copy, 0, count);
    wrs_kernels()->sorter.sort_in_cache(words, words + WRS_SHORT_ROW, count, words);
    to_indices(&copy, 0, count);
}

wrs_status wrs_arrange(struct wrs_request *request)
{
    if (!(request->flags & WRS_ASCENDING))
        return WRS_OK;
    size_t k = request->k;
    struct wrs_scratch scratch;
    struct copy copy = {request->out, wrs_scratch_open(&scratch, 2 * k)};
    struct wrs_pass pass = {
        .task = to_words, .context = &copy, .n = k, .parallel = true, .share = 0.1};
    wrs_status status = copy.words ? wrs_job_run(&request->job, pass) : WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_sort(&request->job, &wrs_kernels()->sorter, copy.words, copy.words + k, k);
    pass.task = to_indices;
    if (status == WRS_OK)
        status = wrs_job_run(&request->job, pass);
    wrs_scratch_close(&scratch);
    return status;
}
