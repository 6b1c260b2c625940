/* Sorts indices as words, or by way of a bit for each item. */
#include "sample/ascending.h"

#include "base/alloc.h"
#include "kernels/kernels.h"

struct sorting {
    size_t *indices;
    uint64_t *words;
};

static wrs_status to_words(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    for (size_t i = start; i < start + count; i++)
        sorting.words[i] = sorting.indices[i];
    return WRS_OK;
}

static wrs_status to_indices(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    for (size_t i = start; i < start + count; i++)
        sorting.indices[i] = (size_t)sorting.words[i];
    return WRS_OK;
}

wrs_status wrs_sort_indices(struct wrs_job *job, size_t *indices, size_t k)
{
    wrs_scratch scratch;
    struct sorting sorting = {indices, wrs_scratch_open(&scratch, 2 * k)};
    wrs_status status = sorting.words ? wrs_run_parallel(job, to_words, &sorting, k) : WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_sort(job, &wrs_kernels()->sorter, sorting.words, sorting.words + k, k);
    if (status == WRS_OK)
        status = wrs_run_parallel(job, to_indices, &sorting, k);
    wrs_scratch_close(&scratch);
    return status;
}

static wrs_status to_bits(void *context, size_t start, size_t count)
{
    const struct sorting sorting = *(struct sorting *)context;
    for (size_t i = start; i < start + count; i++)
        wrs_bit_add(sorting.words, sorting.indices[i]);
    return WRS_OK;
}

wrs_status wrs_mark(struct wrs_job *job, size_t *indices, size_t k, uint64_t *set)
{
    return wrs_run(job, to_bits, &(struct sorting){indices, set}, k);
}

static wrs_status list_bits(void *context, size_t start, size_t count)
{
    struct sorting sorting = *(struct sorting *)context;
    for (size_t i = start; i < start + count; i += 64)
        for (uint64_t bits = sorting.words[i / 64]; bits; bits &= bits - 1)
            *sorting.indices++ = i + (size_t)__builtin_ctzll(bits);
    *(struct sorting *)context = sorting;
    return WRS_OK;
}

wrs_status wrs_sort_distinct(struct wrs_job *job, size_t *indices, size_t k, size_t n)
{
    wrs_scratch scratch;
    uint64_t *set = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    wrs_status status = set ? wrs_mark(job, indices, k, set) : WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_run(job, list_bits, &(struct sorting){indices, set}, n);
    wrs_scratch_close(&scratch);
    return status;
}
