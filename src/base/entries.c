/* Orders wide keys with a sort of words, most significant digits first (Knuth, TAOCP 5.2.5). Each
 * word holds an entry's place, and above it as many of the key's bits as fit, counted from the
 * smallest key. Words that tie in those bits are packed and sorted again, among themselves.
 *
 * Cost: O(n); one sort unless many keys crowd together.
 */
#include "base/entries.h"

/* Runs up to this length are sorted by insertion. */
#define SHORT_RUN 8

struct ordering {
    struct wrs_job *job;
    const struct wrs_sorter *sorter;
    const struct wrs_entry *entries;
    int place_bits;
};

/* The words from `words` on, of which the first `wanted` must end in order. */
struct run {
    const struct ordering *ordering;
    uint64_t *words, *spare;
    size_t n, wanted;
    bool by_minor;
    struct wrs_range range;
    size_t settled;
};

static void insertion_sort(const struct wrs_entry *entries, uint64_t *places, size_t n)
{
    for (size_t i = 1; i < n; i++) {
        uint64_t place = places[i];
        size_t j = i;
        for (; j > 0 && wrs_entry_before(entries + place, entries + places[j - 1]); j--)
            places[j] = places[j - 1];
        places[j] = place;
    }
}

static wrs_status fetch_digits(void *context, size_t start, size_t count)
{
    struct run *run = context;
    const struct wrs_entry *entries = run->ordering->entries;
    const uint64_t *places = run->words + start;
    uint64_t *digits = run->spare + start;
    bool by_minor = run->by_minor;
    for (size_t i = 0; i < count; i++)
        digits[i] = by_minor ? entries[places[i]].minor : entries[places[i]].key;
    run->range = wrs_range_join(run->range, run->ordering->sorter->range(digits, count));
    return WRS_OK;
}

static wrs_status pack(void *context, size_t start, size_t count)
{
    const struct run run = *(struct run *)context;
    int place_bits = run.ordering->place_bits;
    /* The sorter is fastest on words below 2^62. */
    int shift = wrs_shift_below(run.range.high - run.range.low, UINT64_C(1) << (62 - place_bits));
    for (size_t i = start; i < start + count; i++)
        run.words[i] |= (run.spare[i] - run.range.low) >> shift << place_bits;
    return WRS_OK;
}

static wrs_status order_run(struct run run);

/* Strips the sorted words back to places, and orders each group that tied. */
static wrs_status settle(void *context, size_t start, size_t count)
{
    struct run *run = context;
    uint64_t *words = run->words, mask = (UINT64_C(1) << run->ordering->place_bits) - 1;
    wrs_status status = WRS_OK;
    size_t i = run->settled, n = run->n;
    for (size_t end; status == WRS_OK && i < start + count; i = end) {
        uint64_t word = words[i];
        words[i] = word & mask;
        for (end = i + 1; end < n && WRS_RARELY((words[end] ^ word) <= mask); end++)
            words[end] &= mask;
        if (WRS_RARELY(end > i + 1))
            status =
                order_run((struct run){run->ordering, words + i, run->spare + i, end - i,
                                       wrs_min(run->wanted, end) - i, .by_minor = run->by_minor});
    }
    run->settled = i;
    return status;
}

static wrs_status order_run(struct run run)
{
    const struct ordering *ordering = run.ordering;
    if (run.n <= SHORT_RUN) {
        insertion_sort(ordering->entries, run.words, run.n);
        return WRS_OK;
    }
    run.range = (struct wrs_range){UINT64_MAX, 0};
    struct wrs_pass pass = {.task = fetch_digits, .context = &run, .n = run.n, .share = 0.1};
    wrs_status status = wrs_job_run(ordering->job, pass);
    if (status != WRS_OK || (run.range.low == run.range.high && run.by_minor))
        return status;
    if (run.range.low == run.range.high) {
        run.by_minor = true;
        return order_run(run);
    }
    pass.task = pack;
    status = wrs_job_run(ordering->job, pass);
    if (status == WRS_OK)
        status = wrs_sort(ordering->job, ordering->sorter, run.words, run.spare, run.n);
    pass.task = settle;
    pass.n = run.wanted;
    return status == WRS_OK ? wrs_job_run(ordering->job, pass) : status;
}

static wrs_status number(void *context, size_t start, size_t count)
{
    uint64_t *places = context;
    for (size_t i = start; i < start + count; i++)
        places[i] = i;
    return WRS_OK;
}

wrs_status wrs_order_entries(struct wrs_job *job, const struct wrs_sorter *sorter,
                             const struct wrs_entry *entries, size_t n, size_t wanted,
                             uint64_t *places)
{
    struct ordering ordering = {job, sorter, entries, wrs_bit_length(n)};
    wrs_status status = wrs_job_run(
        job, (struct wrs_pass){.task = number, .context = places, .n = n, .share = 0.05});
    return status == WRS_OK
               ? order_run((struct run){&ordering, places, places + n, n, .wanted = wanted})
               : status;
}
