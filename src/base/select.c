/* Radix selection: count the words in equal buckets of their range, and narrow the range to the
 * bucket that holds the rank, until few enough are left to sort.
 *
 * Cost: O(n); three passes over the words as a rule, and none writes them.
 */
#include "base/select.h"

#define MOST_BUCKETS 1024
#define WORDS_PER_BUCKET 4
/* Sorting up to 1024 words costs less than another pass. */
#define FEW 1024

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
    struct search search;
    search.sorter = sorter;
    search.words = words;
    search.range = (struct wrs_range){UINT64_MAX, 0};
    search.gathered = spare;
    size_t buckets = wrs_min(2 + n / WORDS_PER_BUCKET, MOST_BUCKETS);
    wrs_status status = wrs_run(job, measure, &search, n);

    /* The words that are left, and as many again to sort them in, must fit in `spare`. */
    size_t left = n;
    while (status == WRS_OK && search.range.low < search.range.high && left > wrs_min(FEW, n / 2)) {
        search.shift = wrs_shift_below(search.range.high - search.range.low, buckets);
        memset(search.counts, 0, buckets * sizeof *search.counts);
        status = wrs_run(job, count_in_range, &search, n);
        if (status == WRS_OK)
            left = narrow(&search, &rank);
    }
    *found = search.range.low;
    if (status != WRS_OK || search.range.low == search.range.high)
        return status;

    status = wrs_run(job, gather_in_range, &search, n);
    if (status == WRS_OK) {
        sorter->sort_in_cache(spare, spare + left, left, spare);
        *found = spare[rank];
    }
    return status;
}

struct thinning {
    uint64_t *words, *payloads, bound;
    size_t kept, ties_wanted;
};

static wrs_status count_below(void *context, size_t start, size_t count)
{
    struct thinning *t = context;
    size_t below = 0;
    for (size_t i = start; i < start + count; i++)
        below += t->words[i] < t->bound;
    t->ties_wanted -= below;
    return WRS_OK;
}

static wrs_status compact(void *context, size_t start, size_t count)
{
    struct thinning t = *(struct thinning *)context;
    for (size_t i = start; i < start + count; i++) {
        uint64_t word = t.words[t.kept] = t.words[i];
        if (t.payloads)
            t.payloads[t.kept] = t.payloads[i];
        t.kept += word < t.bound;
        if (WRS_RARELY(word == t.bound) && t.ties_wanted > 0) {
            t.kept++;
            t.ties_wanted--;
        }
    }
    *(struct thinning *)context = t;
    return WRS_OK;
}

wrs_status wrs_keep_smallest(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                             uint64_t *payloads, uint64_t *spare, size_t n, size_t k,
                             uint64_t *bound)
{
    wrs_status status = wrs_select(job, sorter, words, spare, n, k - 1, bound);
    struct thinning t = {words, payloads, *bound, .ties_wanted = k};
    if (status == WRS_OK)
        status = wrs_run(job, count_below, &t, n);
    return status == WRS_OK ? wrs_run(job, compact, &t, n) : status;
}
