/* Selection in one pass (after Floyd and Rivest 1975). A sample of the values suggests a floor that
 * a few more than k exceed. Those that do are collected, and whenever there are 2k of them, the
 * floor rises to their k-th largest. Values equal to the floor are never stored, so ties are free.
 *
 * Cost: O(n), mostly at the speed of reading; 32k bytes.
 */
#include "weights/largest.h"

#include "base/select.h"
#include "weights/check.h"

/* Values that are looked at between two checks for room. */
#define STEP (WRS_TILE / 2)
/* Standard deviations by which the sample's floor is too low. */
#define SAFETY 3
/* Blocks are read in interleaved sweeps. In a single one, rising values would all be collected. */
#define SWEEPS 8

struct search {
    struct wrs_job *job;
    const struct wrs_weights *values;
    const double *maxima; /* if not NULL, these show which blocks to read */
    size_t k, count, capacity;
    uint64_t *words; /* the values above the floor, as word_of gives them; and as much spare room */
    double floor;
};

/* The largest values are the smallest words. */
static uint64_t word_of(double value)
{
    return ~wrs_ordered(value);
}

static wrs_status select_largest(struct wrs_job *job, uint64_t *words, size_t count, size_t k,
                                 double *kth)
{
    uint64_t word;
    wrs_status status =
        wrs_select(job, &wrs_kernels()->sorter, words, words + count, count, k - 1, &word);
    *kth = wrs_unordered(~word);
    return status;
}

static wrs_status raise_floor(struct search *search)
{
    uint64_t bound;
    wrs_status status =
        wrs_keep_smallest(search->job, &wrs_kernels()->sorter, search->words, NULL,
                          search->words + search->count, search->count, search->k, &bound);
    search->floor = wrs_unordered(~bound);
    search->count = search->k;
    return status;
}

WRS_INLINE wrs_status collect_step(struct search *search, size_t start, size_t count)
{
    const struct wrs_weights view = *search->values;
    uint16_t list[STEP + WRS_STRIP];
    if (search->count + count > search->capacity && raise_floor(search) != WRS_OK)
        return WRS_ECANCELED;
    size_t found = wrs_kernels()->list_above(wrs_weights_address(&view, start), view.floats, count,
                                             search->floor, 0, list);
    uint64_t *words = search->words + search->count;
    for (size_t i = 0; i < found; i++)
        words[i] = word_of(wrs_weights_raw(&view, start + list[i]));
    search->count += found;
    return WRS_OK;
}

static wrs_status collect(void *context, size_t start, size_t count)
{
    struct search *search = context;
    const double *maxima = search->maxima;
    size_t step = maxima ? WRS_BLOCK : STEP, stride = maxima ? SWEEPS * step : step,
           end = start + count;
    for (size_t first = start; first < start + stride; first += step)
        for (size_t at = first; at < end; at += stride)
            if ((!maxima || maxima[at / WRS_BLOCK] > search->floor) &&
                collect_step(search, at, wrs_min(end - at, step)) != WRS_OK)
                return WRS_ECANCELED;
    return WRS_OK;
}

/* As a floor, this keeps masks out of the selection, which is slow on a few that tie. */
static double lowest_of(const struct wrs_weights *values)
{
    double lowest = HUGE_VAL;
    for (size_t i = 0; i < values->n; i++)
        lowest = wrs_weights_raw(values, i) < lowest ? wrs_weights_raw(values, i) : lowest;
    return lowest + 0.0; /* adding 0 makes -0 into 0 */
}

/* Selecting costs about ten times as much as reading, which sets the sample's size. */
static double guess_floor(const struct wrs_weights *values, size_t k, uint64_t *words)
{
    int bits = (int)wrs_min(1 + (size_t)wrs_bit_length(values->n) / 2, (size_t)wrs_top_bit(STEP));
    size_t size = (size_t)1 << bits;
    double expected = (double)k / (double)values->n * (double)size, floor = -HUGE_VAL, some[STEP];
    size_t rank = (size_t)(expected + SAFETY * sqrt(expected)) + 2;
    if (values->n < 4 * size || size < WRS_STRIP)
        return lowest_of(values);
    wrs_weights_spread(
        &(struct wrs_weights){.data = values->data, .n = values->n, .floats = values->floats}, 0,
        bits, some);
    for (size_t i = 0; i < size; i++)
        words[i] = word_of(some[i]);
    if (rank <= size) {
        select_largest(NULL, words, size, rank, &floor);
        return floor;
    }
    /* Nearly all are wanted. A lowest value that repeats is likely to be a mask, and the k-th. */
    double lowest = lowest_of(&(struct wrs_weights){.data = some, .n = size});
    return wrs_kernels()->count_above(some, false, size, lowest) + 1 < size ? lowest : floor;
}

/* `sure` says that k values are known to reach the floor. */
static wrs_status search_from(struct search *search, double floor, bool sure)
{
    search->floor = floor;
    search->count = 0;
    wrs_status status = wrs_run(search->job, collect, search, search->values->n);
    if (status == WRS_OK && search->count >= search->k)
        return select_largest(search->job, search->words, search->count, search->k, &search->floor);
    if (status != WRS_OK || sure)
        return status;
    return wrs_require_above(search->job, search->values, wrs_just_below(floor), search->k);
}

/* Not inlined, so that the search among the maxima does not add to the stack. */
static WRS_NOINLINE wrs_status find_kth(struct wrs_job *job, const struct wrs_weights *values,
                                        const double *maxima, size_t k, double *kth)
{
    wrs_scratch scratch;
    struct search search = {job, values, maxima, k, .capacity = wrs_min(values->n, 2 * k + STEP)};
    search.words = wrs_scratch_open(&scratch, 2 * search.capacity);
    if (!search.words)
        return WRS_ENOMEM;
    double floor = maxima ? *kth : guess_floor(values, k, search.words);
    wrs_status status = search_from(&search, floor, maxima || isinf(floor));
    if (status == WRS_ETOOFEW)
        status = search_from(&search, -HUGE_VAL, true);
    *kth = search.floor;
    wrs_scratch_close(&scratch);
    return status;
}

/* Keeps the k largest in falling order. */
static double kth_by_insertion(const struct wrs_weights *values, size_t k)
{
    double best[WRS_MOST_INSERTED];
    for (size_t j = 0; j < k; j++)
        best[j] = -HUGE_VAL;
    for (size_t i = 0; i < values->n; i++) {
        double value = wrs_weights_raw(values, i);
        if (value <= best[k - 1])
            continue;
        for (size_t j = 0; j < k; j++) {
            double held = best[j];
            best[j] = held > value ? held : value;
            value = held < value ? held : value;
        }
    }
    return best[k - 1] + 0.0; /* adding 0 makes -0 into 0 */
}

/* k values reach the k-th largest maximum, and few blocks hold any above it. */
wrs_status wrs_kth_largest(struct wrs_job *job, const struct wrs_weights *values,
                           const double *maxima, size_t k, double *kth)
{
    if (k > 0 && k <= WRS_MOST_INSERTED && values->n <= STEP / 2) {
        *kth = kth_by_insertion(values, k);
        return WRS_OK;
    }
    struct wrs_weights blocks = {.data = maxima, .n = values->n / WRS_BLOCK};
    if (!maxima || k > blocks.n / 2)
        return find_kth(job, values, NULL, k, kth);
    wrs_status status = find_kth(job, &blocks, NULL, k, kth);
    return status == WRS_OK ? find_kth(job, values, maxima, k, kth) : status;
}
