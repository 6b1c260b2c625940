/* Reads the sample out of a pool of packed keys.
 *
 * A packed key has lost its low bits to the index, so it names only a cell, and two keys may
 * share one. Within a cell of width d, the key of weight w has a density proportional to
 * exp(-w d u) at the fraction u of the way across. Drawing u afresh settles the tie with
 * exactly the odds that the lost bits had.
 *
 * Cost: O(1) for a key.
 */
#include "keys/ranking.h"

#include "base/select.h"
#include "math/key.h"

#include <math.h>

/* No variate of wrs_exponential_of is larger, so no weight times its key is. */
#define MOST_VARIATE 37

static bool same_cell(uint64_t index_mask, uint64_t a, uint64_t b)
{
    return (a ^ b) <= index_mask;
}

/* The item's weight times the power of two at which its key's binade starts. */
static double rate_in_binade(const struct wrs_pool *pool, uint64_t word)
{
    uint64_t item = word & pool->index_mask;
    double weight[WRS_STRIP];
    wrs_weights_gather(&pool->request->weights, &item, 1, weight);
    return ldexp(weight[0], wrs_key_exponent(word));
}

/* The fraction u as a word, by rejection. Cells are so narrow that the weight rarely matters. */
static uint64_t place_in_cell(const struct wrs_pool *pool, wrs_rng *rng, uint64_t word)
{
    double width = (double)(pool->index_mask + 1) * wrs_power_of_two(-WRS_KEY_FRACTION_BITS);
    for (;;) {
        uint64_t place = wrs_word(rng);
        double across = (double)(place >> 11) * 0x1p-53 * width, variate = wrs_exponential(rng);
        if (variate >= MOST_VARIATE * across || variate >= rate_in_binade(pool, word) * across)
            return place;
    }
}

static int compare_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Orders the items of one cell. `settled` may be `tied`. */
static void settle(const struct wrs_pool *pool, wrs_rng *rng, const uint64_t *tied, size_t count,
                   uint64_t *settled)
{
    for (size_t i = 0; i < count; i++)
        settled[i] =
            (place_in_cell(pool, rng, tied[i]) & ~pool->index_mask) | (tied[i] & pool->index_mask);
    qsort(settled, count, sizeof *settled, compare_words);
}

struct listing {
    const struct wrs_pool *pool;
    size_t k, known; /* words past `known` depend on the threads */
    size_t *out;
};

/* Lists the cell that starts at `start`, and returns where it ends. */
static size_t list_cell(const struct listing *listing, wrs_rng *rng, size_t start)
{
    const struct wrs_pool *pool = listing->pool;
    size_t end = start + 1;
    while (end < listing->known &&
           same_cell(pool->index_mask, pool->words[start], pool->words[end]))
        end++;
    settle(pool, rng, pool->words + start, end - start, pool->spare + start);
    for (size_t i = start; i < wrs_min(end, listing->k); i++)
        listing->out[i] = (size_t)(pool->spare[i] & pool->index_mask);
    return end;
}

/* A cell belongs to the chunk in which it starts. */
static wrs_status list_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct listing listing = *(struct listing *)context;
    const uint64_t *words = listing.pool->words, mask = listing.pool->index_mask;
    size_t i = start, end = start + count;
    while (start > 0 && i < end && same_cell(mask, words[start - 1], words[i]))
        i++;
    while (i < end) {
        /* The last known word has no next one to tie with. */
        size_t compared = wrs_min(end, listing.known - 1);
        if (i < compared)
            i += wrs_kernels()->unpack(words + i, compared - i, mask, listing.out + i);
        if (i < compared) {
            i = list_cell(context, rng, i);
        } else if (i < end) {
            listing.out[i] = (size_t)(words[i] & mask);
            i++;
        }
    }
    return WRS_OK;
}

wrs_status wrs_pool_list(struct wrs_pool *pool, size_t k, size_t *out)
{
    struct wrs_job *job = &pool->request->job;
    size_t count = atomic_load(&pool->count);
    struct listing listing = {pool, k, wrs_min(count, pool->keep), out};
    wrs_status status = wrs_sort(job, &wrs_kernels()->sorter, pool->words, pool->spare, count);
    if (status != WRS_OK)
        return status;
    return wrs_run_random(
        job, pool->request->rng,
        (struct wrs_random_pass){
            .task = list_chunk, .context = &listing, .n = k, .parallel = true, .share = 0.5});
}

struct marking {
    const struct wrs_pool *pool;
    uint64_t last_cell;
    uint64_t *set;
    size_t marked, tied;
};

/* Marks what lies before the last cell, and moves what lies in it to the spare buffer. */
static wrs_status mark_chunk(void *context, size_t start, size_t count)
{
    struct marking marking = *(struct marking *)context;
    const uint64_t *words = marking.pool->words, mask = marking.pool->index_mask;
    for (size_t i = start; i < start + count; i++) {
        uint64_t item = words[i] & mask, before = words[i] < marking.last_cell;
        marking.set[item / 64] |= before << item % 64;
        marking.marked += (size_t)before;
        if (WRS_RARELY(same_cell(mask, words[i], marking.last_cell)))
            marking.pool->spare[marking.tied++] = words[i];
    }
    *(struct marking *)context = marking;
    return WRS_OK;
}

wrs_status wrs_pool_mark(struct wrs_pool *pool, size_t k, uint64_t *set)
{
    struct wrs_job *job = &pool->request->job;
    size_t count = atomic_load(&pool->count);
    struct marking marking = {.pool = pool, .set = set};
    wrs_status status = wrs_select(job, &wrs_kernels()->sorter, pool->words, pool->spare, count,
                                   k - 1, &marking.last_cell);
    marking.last_cell &= ~pool->index_mask;
    if (status == WRS_OK)
        status = wrs_job_run(
            job,
            (struct wrs_pass){.task = mark_chunk, .context = &marking, .n = count, .share = 0.5});
    if (status != WRS_OK)
        return status;

    if (marking.tied > k - marking.marked) {
        qsort(pool->spare, marking.tied, sizeof *pool->spare, compare_words);
        settle(pool, pool->request->rng, pool->spare,
               wrs_min(marking.tied, pool->keep - marking.marked), pool->spare);
    }
    for (size_t i = 0; i < k - marking.marked; i++)
        wrs_bit_add(set, (size_t)(pool->spare[i] & pool->index_mask));
    return WRS_OK;
}
