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

#include "math/key.h"

/* No variate of wrs_exponential_of is larger, so no weight times its key is. */
#define MOST_VARIATE 37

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

struct listing {
    const struct wrs_pool *pool;
    size_t k, known; /* words past `known` depend on the threads */
    size_t *out;
};

/* Lists the cell that starts at `start`, and returns where it ends. */
static size_t list_cell(const struct listing *listing, wrs_rng *rng, size_t start)
{
    const struct wrs_pool *pool = listing->pool;
    uint64_t mask = pool->index_mask;
    size_t end = wrs_end_of_tie(pool->words, start, listing->known, mask);
    for (size_t i = start; i < end; i++)
        pool->spare[i] =
            (place_in_cell(pool, rng, pool->words[i]) & ~mask) | (pool->words[i] & mask);
    qsort(pool->spare + start, end - start, sizeof *pool->spare, wrs_compare_words);
    for (size_t i = start; i < wrs_min(end, listing->k); i++)
        listing->out[i] = (size_t)(pool->spare[i] & mask);
    return end;
}

/* A cell belongs to the chunk in which it starts. */
static wrs_status list_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct listing listing = *(struct listing *)context;
    const uint64_t *words = listing.pool->words, mask = listing.pool->index_mask;
    size_t end = start + count, i = start ? wrs_end_of_tie(words, start - 1, end, mask) : 0;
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
    struct wrs_job *job = pool->request->job;
    size_t count = atomic_load(&pool->count);
    struct listing listing = {pool, k, wrs_min(count, pool->keep), out};
    wrs_status status = wrs_sort(job, &wrs_kernels()->sorter, pool->words, pool->spare, count);
    if (status != WRS_OK)
        return status;
    wrs_retype(); /* the spare buffer may be the output */
    return wrs_run_random(job, pool->request->rng,
                          (struct wrs_random_pass){list_chunk, &listing, k, WRS_CHUNK, true});
}
