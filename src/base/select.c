/* Radix selection: count the words in equal buckets of their range, and narrow the range to the
 * bucket that holds the rank, until few enough are left to sort.
 *
 * Cost: O(n); three passes over the words as a rule, and none writes them.
 */
#include "base/select.h"

#define MOST_BUCKETS 1024
#define WORDS_PER_BUCKET 4
/* Sorting so many costs less than another pass. */
#define FEW 1024
/* And so many are sorted at once, on the stack. */
#define VERY_FEW 128

struct search {
    const struct wrs_sorter *sorter;
    const uint64_t *words;
    struct wrs_range range;
    int shift;
    size_t counts[MOST_BUCKETS];
    uint64_t *gathered;
};

static wrs_status measure(void *context, size_t start, size_t count)
{
    struct search *search = context;
    search->range =
        wrs_range_join(search->range, search->sorter->range(search->words + start, count));
    return WRS_OK;
}

static wrs_status count_in_range(void *context, size_t start, size_t count)
{
    struct search *search = context;
    const uint64_t *words = search->words;
    uint64_t low = search->range.low, width = search->range.high - low;
    int shift = search->shift;
    for (size_t i = start; i < start + count; i++)
        if (words[i] - low <= width)
            search->counts[(words[i] - low) >> shift]++;
    return WRS_OK;
}

static wrs_status gather_in_range(void *context, size_t start, size_t count)
{
    struct search *search = context;
    const uint64_t *words = search->words;
    uint64_t low = search->range.low, width = search->range.high - low;
    for (size_t i = start; i < start + count; i++)
        if (words[i] - low <= width)
            *search->gathered++ = words[i];
    return WRS_OK;
}

/* Returns how many words are left in the range, and makes `rank` relative to them. */
static size_t narrow(struct search *search, size_t *rank)
{
    size_t bucket = 0;
    while (*rank >= search->counts[bucket])
        *rank -= search->counts[bucket++];
    uint64_t width = (UINT64_C(1) << search->shift) - 1;
    search->range.low += (uint64_t)bucket << search->shift;
    if (search->range.high - search->range.low > width)
        search->range.high = search->range.low + width;
    return search->counts[bucket];
}

wrs_status wrs_select(struct wrs_job *job, const struct wrs_sorter *sorter, const uint64_t *words,
                      uint64_t *spare, size_t n, size_t rank, uint64_t *found)
{
    if (n <= VERY_FEW) {
        uint64_t sorted[2][VERY_FEW];
        sorter->sort_in_cache(memcpy(sorted[0], words, n * sizeof *words), sorted[1], n, sorted[0]);
        *found = sorted[0][rank];
        return WRS_OK;
    }
    struct search search;
    search.sorter = sorter;
    search.words = words;
    search.range = (struct wrs_range){UINT64_MAX, 0};
    search.gathered = spare;
    size_t buckets = wrs_min(2 + n / WORDS_PER_BUCKET, MOST_BUCKETS);
    struct wrs_pass pass = {.task = measure, .context = &search, .n = n, .share = 0.1};
    wrs_status status = wrs_job_run(job, pass);

    /* The words that are left, and as many again to sort them in, must fit in `spare`. */
    size_t left = n;
    pass.task = count_in_range;
    while (status == WRS_OK && search.range.low < search.range.high && left > wrs_min(FEW, n / 2)) {
        search.shift = wrs_shift_below(search.range.high - search.range.low, buckets);
        memset(search.counts, 0, buckets * sizeof *search.counts);
        status = wrs_job_run(job, pass);
        if (status == WRS_OK)
            left = narrow(&search, &rank);
    }
    *found = search.range.low;
    if (status != WRS_OK || search.range.low == search.range.high)
        return status;

    pass.task = gather_in_range;
    status = wrs_job_run(job, pass);
    if (status == WRS_OK) {
        sorter->sort_in_cache(spare, spare + left, left, spare);
        *found = spare[rank];
    }
    return status;
}
