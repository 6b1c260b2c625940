/* Orders wide keys with a sort of words, most significant digits first (Knuth, TAOCP 5.2.5). A
 * word's low bits are a pair's index. Its high bits are the leading bits of the pair's key minus
 * the smallest key. Words that tie in those are packed and sorted again, among themselves.
 *
 * Cost: O(n); one sort unless many keys crowd together.
 */
#include "base/order.h"

/* Runs up to this length are sorted by insertion. */
#define SHORT_RUN 12

/* Indices that are to be sorted by `digits`, which are the keys or the minors. */
struct run {
    struct wrs_job *job;
    const struct wrs_sorter *sorter;
    const struct wrs_pairs *pairs;
    const uint64_t *digits;
    uint64_t *words, *spare;
    size_t n, settled;
    struct wrs_range range;
};

static void insertion_sort(const struct wrs_pairs *pairs, uint64_t *indices, size_t n)
{
    for (size_t i = 1, j; i < n; i++) {
        uint64_t own = indices[i], key = pairs->keys[own], minor = pairs->minors[own];
        for (j = i; j > 0 && wrs_before_pair(key, minor, pairs, (size_t)indices[j - 1]); j--)
            indices[j] = indices[j - 1];
        indices[j] = own;
    }
}

static wrs_status measure(void *context, size_t start, size_t count)
{
    struct run run = *(struct run *)context;
    for (size_t i = start; i < start + count; i++) {
        uint64_t digits = run.digits[run.words[i]];
        run.range = wrs_range_join(run.range, (struct wrs_range){digits, digits});
    }
    ((struct run *)context)->range = run.range;
    return WRS_OK;
}

static wrs_status pack(void *context, size_t start, size_t count)
{
    const struct run run = *(struct run *)context;
    int index_bits = wrs_bit_length(run.pairs->size);
    /* The sorter is fastest on words below 2^62. */
    int shift = wrs_shift_below(run.range.high - run.range.low, UINT64_C(1) << (62 - index_bits));
    for (size_t i = start; i < start + count; i++)
        run.words[i] |= (run.digits[run.words[i]] - run.range.low) >> shift << index_bits;
    return WRS_OK;
}

static wrs_status order_run(struct run *run);

/* Strips the sorted words back to indices, and orders each run that tied. */
static wrs_status settle(void *context, size_t start, size_t count)
{
    struct run *run = context;
    uint64_t *words = run->words, mask = (UINT64_C(1) << wrs_bit_length(run->pairs->size)) - 1;
    wrs_status status = WRS_OK;
    size_t i = run->settled, n = run->n;
    for (size_t end; status == WRS_OK && i < start + count; i = end) {
        end = wrs_end_of_tie(words, i, n, mask);
        words[i] &= mask;
        if (WRS_RARELY(end > i + 1)) {
            for (size_t j = i + 1; j < end; j++)
                words[j] &= mask;
            status = order_run(&(struct run){run->job, run->sorter, run->pairs, run->digits,
                                             words + i, run->spare, .n = end - i});
        }
    }
    run->settled = i;
    return status;
}

static wrs_status order_run(struct run *run)
{
    if (run->n <= SHORT_RUN) {
        insertion_sort(run->pairs, run->words, run->n);
        return WRS_OK;
    }
    run->range = (struct wrs_range){UINT64_MAX, 0};
    wrs_status status = wrs_run(run->job, measure, run, run->n);
    if (status == WRS_OK && run->range.low == run->range.high) {
        if (run->digits == run->pairs->minors)
            return WRS_OK;
        run->digits = run->pairs->minors;
        return order_run(run);
    }
    if (status == WRS_OK)
        status = wrs_run(run->job, pack, run, run->n);
    if (status == WRS_OK)
        status = wrs_sort(run->job, run->sorter, run->words, run->spare, run->n);
    return status == WRS_OK ? wrs_run(run->job, settle, run, run->n) : status;
}

wrs_status wrs_order(struct wrs_job *job, const struct wrs_sorter *sorter,
                     const struct wrs_pairs *pairs, uint64_t *indices, uint64_t *spare, size_t n)
{
    return order_run(&(struct run){job, sorter, pairs, pairs->keys, indices, spare, .n = n});
}

static wrs_status count_up(void *indices, size_t start, size_t count)
{
    for (size_t i = start; i < start + count; i++)
        ((uint64_t *)indices)[i] = i;
    return WRS_OK;
}

wrs_status wrs_order_all(struct wrs_job *job, const struct wrs_sorter *sorter,
                         const struct wrs_pairs *pairs, uint64_t *indices)
{
    size_t n = pairs->size;
    wrs_status status = wrs_run(job, count_up, indices, n);
    return status == WRS_OK ? wrs_order(job, sorter, pairs, indices, indices + n, n) : status;
}
