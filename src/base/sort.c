/* Distribution sort (Knuth, TAOCP 5.2.5): cut the range of the words into equal buckets,
 * deal the words into them, and go on in each until it is a piece that the vector kernel
 * takes.
 *
 * Cost: O(n), since every round takes at least four bits off the range.
 */
#include "base/sort.h"

#include "base/alloc.h"

/* More streams of writes than this miss the cache at every store. */
#define MOST_BUCKETS 1024
/* Sampling keys crowd into a tenth of their range; at this mean the fullest bucket is a piece. */
#define MEAN_BUCKET 512
/* Words to a task. Each such slice has counters of its own, so threads deal without locks. */
#define SLICE ((size_t)1 << 18)
/* Buckets to a task; at most a slice each, that is some tens of milliseconds at worst. */
#define BUCKETS_AT_ONCE 4

struct slice {
    struct wrs_range range;
    size_t place[MOST_BUCKETS]; /* first counts, then where the next word of each bucket goes */
};

struct round {
    const struct wrs_sorter *sorter;
    const uint64_t *from;
    uint64_t *to;
    size_t n;
    struct slice *slices;
    size_t slice_count;
    struct wrs_range range;
    int shift;
    size_t buckets;
};

static wrs_status measure_slice(void *context, size_t start, size_t count)
{
    struct round *round = context;
    round->slices[start / SLICE].range = round->sorter->range(round->from + start, count);
    return WRS_OK;
}

static wrs_status count_slice(void *context, size_t start, size_t count)
{
    const struct round round = *(struct round *)context;
    size_t *counts = round.slices[start / SLICE].place;
    memset(counts, 0, round.buckets * sizeof *counts);
    WRS_UNROLL(4)
    for (size_t i = start; i < start + count; i++)
        counts[(round.from[i] - round.range.low) >> round.shift]++;
    return WRS_OK;
}

static wrs_status deal_slice(void *context, size_t start, size_t count)
{
    const struct round round = *(struct round *)context;
    size_t *place = round.slices[start / SLICE].place;
    WRS_UNROLL(4)
    for (size_t i = start; i < start + count; i++) {
        uint64_t word = round.from[i];
        uint64_t *target = &round.to[place[(word - round.range.low) >> round.shift]++];
        *target = word;
        wrs_prefetch_ahead(target, WRS_CACHE_LINE);
    }
    return WRS_OK;
}

static wrs_status each_slice(struct wrs_job *job, struct round *round,
                             wrs_status (*task)(void *, size_t, size_t), double share)
{
    return wrs_job_run(job, (struct wrs_pass){.task = task,
                                              .context = round,
                                              .n = round->n,
                                              .chunk = SLICE,
                                              .parallel = true,
                                              .share = share});
}

/* Lays out the buckets and counts the words of each. */
static wrs_status count_buckets(struct wrs_job *job, struct round *round)
{
    wrs_status status = each_slice(job, round, measure_slice, 0.05);
    if (status != WRS_OK)
        return status;
    struct wrs_range range = round->slices[0].range;
    for (size_t s = 1; s < round->slice_count; s++)
        range = wrs_range_join(range, round->slices[s].range);
    round->range = range;
    round->shift =
        wrs_shift_below(range.high - range.low, wrs_min(round->n / MEAN_BUCKET, MOST_BUCKETS));
    round->buckets = (size_t)((range.high - range.low) >> round->shift) + 1;
    return each_slice(job, round, count_slice, 0.1);
}

static void counts_to_places(struct round *round)
{
    size_t next = 0;
    for (size_t b = 0; b < round->buckets; b++)
        for (size_t s = 0; s < round->slice_count; s++) {
            size_t count = round->slices[s].place[b];
            round->slices[s].place[b] = next;
            next += count;
        }
}

/* The buckets of a finished round. */
struct dealt {
    const struct wrs_sorter *sorter;
    uint64_t *words, *spare, *result;
    const size_t *ends;
    bool all_equal; /* each bucket holds a single value */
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
        if ((n > SLICE) != long_ones)
            continue;
        if (dealt->all_equal)
            memmove(dealt->result + start, dealt->words + start, n * sizeof(uint64_t));
        else
            status = sort_into(job, dealt->sorter, dealt->words + start, dealt->spare + start, n,
                               dealt->result + start);
    }
    return status;
}

static wrs_status sort_short_buckets(void *dealt, size_t first, size_t count)
{
    struct wrs_job alone = {0};
    return sort_buckets(&alone, dealt, first, count, false);
}

static wrs_status sort_round(struct wrs_job *job, struct round *round, uint64_t *words,
                             uint64_t *result)
{
    wrs_status status = count_buckets(job, round);
    if (status != WRS_OK)
        return status;
    counts_to_places(round);
    status = each_slice(job, round, deal_slice, 0.3);
    if (status != WRS_OK)
        return status;

    struct dealt dealt = {
        round->sorter,    round->to, words, result, round->slices[round->slice_count - 1].place,
        round->shift == 0};
    status = wrs_job_run(job, (struct wrs_pass){.task = sort_short_buckets,
                                                .context = &dealt,
                                                .n = round->buckets,
                                                .chunk = BUCKETS_AT_ONCE,
                                                .parallel = true,
                                                .share = 0.7});
    return status == WRS_OK ? sort_buckets(job, &dealt, 0, round->buckets, true) : status;
}

static struct round new_round(const struct wrs_sorter *sorter, const uint64_t *from, uint64_t *to,
                              size_t n)
{
    size_t slice_count = wrs_groups(n, SLICE);
    return (struct round){.sorter = sorter,
                          .from = from,
                          .to = to,
                          .n = n,
                          .slices = wrs_alloc(slice_count, sizeof(struct slice)),
                          .slice_count = slice_count};
}

static wrs_status sort_into(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                            uint64_t *spare, size_t n, uint64_t *result)
{
    if (n <= WRS_SORT_PIECE) {
        sorter->sort_piece(words, spare, n, result);
        return WRS_OK;
    }
    struct round round = new_round(sorter, words, spare, n);
    wrs_status status = round.slices ? sort_round(job, &round, words, result) : WRS_ENOMEM;
    free(round.slices);
    return status;
}

wrs_status wrs_sort(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                    uint64_t *spare, size_t n)
{
    return sort_into(job, sorter, words, spare, n, words);
}
