/* Distribution sort (Knuth, TAOCP 5.2.5): count the words in narrow bins of their range, join
 * neighbouring bins into buckets of about equal size, deal the words into those, and go on in each
 * until it fits in the cache, where the vector kernel sorts it.
 *
 * Cost: O(n), since a bucket fits in the cache, or is a small part of the words, or is a single
 * bin.
 */
#include "base/sort.h"

#include "base/alloc.h"

/* More streams of writes than this miss the cache at every store. */
#define MOST_BUCKETS 1024
/* Smaller buckets sort no faster. */
#define LEAST_BUCKET 4096
/* Sampling keys crowd into a tenth of their range, so bins must be much finer than buckets. */
#define MOST_BINS 8192
#define MEAN_BIN 64
/* Compute 8 destinations before storing, so that a store cannot stall the next load. */
#define BATCH 8
/* Words to a task. Each such slice has counters of its own, so threads deal without locks. */
#define SLICE ((size_t)1 << 18)
/* Buckets to a task; at most a slice each, that is some tens of milliseconds at worst. */
#define BUCKETS_AT_ONCE 4

struct slice {
    struct wrs_range range;
    uint32_t counts[MOST_BINS];
    size_t place[MOST_BUCKETS]; /* where the next word of each bucket goes */
};

struct round {
    const struct wrs_sorter *sorter;
    const uint64_t *from;
    uint64_t *to;
    size_t n, slice_count, bins, buckets;
    struct wrs_range range;
    int shift;
    uint16_t bucket_of[MOST_BINS];
    struct slice slices[];
};

static wrs_status measure_slice(void *context, size_t start, size_t count)
{
    struct round *round = context;
    round->slices[start / SLICE].range = round->sorter->range(round->from + start, count);
    return WRS_OK;
}

static wrs_status count_slice(void *context, size_t start, size_t count)
{
    struct round *round = context;
    const uint64_t *from = round->from + start, low = round->range.low;
    uint32_t *counts = memset(round->slices[start / SLICE].counts, 0, round->bins * sizeof *counts);
    int shift = round->shift;
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++)
        counts[(from[i] - low) >> shift]++;
    return WRS_OK;
}

static wrs_status deal_slice(void *context, size_t start, size_t count)
{
    struct round *round = context;
    const uint64_t *from = round->from + start, low = round->range.low;
    uint64_t *to = round->to;
    size_t *place = round->slices[start / SLICE].place;
    int shift = round->shift;
    size_t i = 0;
    for (; i + BATCH <= count; i += BATCH) {
        size_t at[BATCH];
        WRS_UNROLL(8)
        for (size_t j = 0; j < BATCH; j++)
            at[j] = place[round->bucket_of[(from[i + j] - low) >> shift]]++;
        WRS_UNROLL(8)
        for (size_t j = 0; j < BATCH; j++) {
            to[at[j]] = from[i + j];
            wrs_prefetch_ahead(to + at[j], WRS_CACHE_LINE);
        }
    }
    for (; i < count; i++)
        to[place[round->bucket_of[(from[i] - low) >> shift]]++] = from[i];
    return WRS_OK;
}

static wrs_status each_slice(struct wrs_job *job, struct round *round, wrs_task *task)
{
    return wrs_run_pass(job, (struct wrs_pass){task, round, round->n, SLICE, true});
}

static wrs_status count_bins(struct wrs_job *job, struct round *round)
{
    wrs_status status = each_slice(job, round, measure_slice);
    if (status != WRS_OK)
        return status;
    struct wrs_range range = round->slices[0].range;
    for (size_t s = 1; s < round->slice_count; s++)
        range = wrs_range_join(range, round->slices[s].range);
    round->range = range;
    round->shift = wrs_shift_below(range.high - range.low, wrs_min(round->n / MEAN_BIN, MOST_BINS));
    round->bins = (size_t)((range.high - range.low) >> round->shift) + 1;
    return each_slice(job, round, count_slice);
}

/* A bucket ends before the bin that would overfill it, so two in a row hold over `full`. */
static void join_bins(struct round *round)
{
    size_t full = wrs_max(LEAST_BUCKET, 2 * round->n / (MOST_BUCKETS - 2) + 1), bucket = 0;
    for (size_t bin = 0, held = 0; bin < round->bins; bin++) {
        size_t count = 0;
        for (size_t s = 0; s < round->slice_count; s++)
            count += round->slices[s].counts[bin];
        if (held > 0 && held + count > full) {
            bucket++;
            held = 0;
        }
        held += count;
        round->bucket_of[bin] = (uint16_t)bucket;
    }
    round->buckets = bucket + 1;
}

static void counts_to_places(struct round *round)
{
    for (size_t bucket = 0, next = 0, first = 0, end = 0; first < round->bins;
         bucket++, first = end) {
        while (end < round->bins && round->bucket_of[end] == bucket)
            end++;
        for (size_t s = 0; s < round->slice_count; s++) {
            round->slices[s].place[bucket] = next;
            for (size_t bin = first; bin < end; bin++)
                next += round->slices[s].counts[bin];
        }
    }
}

/* The buckets of a finished round. */
struct dealt {
    const struct wrs_sorter *sorter;
    uint64_t *words, *spare, *result;
    const size_t *ends;
};

static wrs_status sort_into(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                            uint64_t *spare, size_t n, uint64_t *result);

/* Sorts those of the buckets that are longer than a slice, or those that are not. */
static wrs_status sort_buckets(struct wrs_job *job, const struct dealt *dealt, size_t first,
                               size_t count, bool long_ones)
{
    wrs_status status = WRS_OK;
    for (size_t b = first; b < first + count && status == WRS_OK; b++) {
        size_t start = b ? dealt->ends[b - 1] : 0, n = dealt->ends[b] - start;
        if ((n > SLICE) == long_ones)
            status = sort_into(job, dealt->sorter, dealt->words + start, dealt->spare + start, n,
                               dealt->result + start);
    }
    return status;
}

static wrs_status sort_short_buckets(void *dealt, size_t first, size_t count)
{
    return sort_buckets(NULL, dealt, first, count, false);
}

static wrs_status sort_round(struct wrs_job *job, struct round *round, uint64_t *words,
                             uint64_t *result)
{
    wrs_status status = count_bins(job, round);
    if (status != WRS_OK)
        return status;
    if (round->bins == 1) { /* all are equal */
        memmove(result, words, round->n * sizeof *words);
        return WRS_OK;
    }
    join_bins(round);
    counts_to_places(round);
    status = each_slice(job, round, deal_slice);
    if (status != WRS_OK)
        return status;

    struct dealt dealt = {round->sorter, round->to, words, result,
                          round->slices[round->slice_count - 1].place};
    status = wrs_run_pass(
        job, (struct wrs_pass){sort_short_buckets, &dealt, round->buckets, BUCKETS_AT_ONCE, true});
    return status == WRS_OK ? sort_buckets(job, &dealt, 0, round->buckets, true) : status;
}

int wrs_compare_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

static wrs_status sort_without_memory(uint64_t *words, size_t n)
{
    qsort(words, n, sizeof *words, wrs_compare_words);
    return WRS_OK;
}

static wrs_status sort_into(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                            uint64_t *spare, size_t n, uint64_t *result)
{
    if (n <= WRS_CACHED_WORDS) {
        sorter->sort_in_cache(words, spare, n, result);
        return WRS_OK;
    }
    size_t slice_count = wrs_divide_up(n, SLICE);
    struct round *round = wrs_alloc(1, sizeof *round + slice_count * sizeof(struct slice));
    if (!round)
        return sort_without_memory(memmove(result, words, n * sizeof *words), n);
    round->sorter = sorter;
    round->from = words;
    round->to = spare;
    round->n = n;
    round->slice_count = slice_count;
    wrs_status status = sort_round(job, round, words, result);
    free(round);
    return status;
}

wrs_status wrs_sort(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                    uint64_t *spare, size_t n)
{
    return spare ? sort_into(job, sorter, words, spare, n, words) : sort_without_memory(words, n);
}
