/* Rejection of repeats ("rej" in Müller's wrswoR). Draw with replacement about as many items as
 * would give k distinct ones if the weights were equal, n (H(n) - H(n - k)), and at most 2n. Keep
 * the first occurrences, drop them from the population, and repeat for the rest.
 *
 * On skewed weights nearly every draw is a repeat. So a round also ends once repeats outnumber
 * new items, and the population is a sum heap, from which dropping an item is cheap.
 *
 * Cost: O(n + k log n) for any weights.
 */
#include "sample/routes.h"

/* By how many repeats may lead before a round is given up. */
#define PATIENCE 4

/* H(n) - H(n - k) is close to log((n + 1/2) / (n - k + 1/2)). */
static size_t round_size(size_t n, size_t k)
{
    double expected = (double)n * wrs_log(((double)n + 0.5) / ((double)(n - k) + 0.5));
    return wrs_min((size_t)expected + 1, 2 * n);
}

struct round {
    wrs_rng *rng;
    wrs_sumheap *population;
    uint64_t *seen;
    size_t *out;
    size_t wanted, fresh;
};

static wrs_status draw_chunk(void *context, size_t start, size_t count)
{
    struct round round = *(struct round *)context;
    size_t made = start;
    for (; made < start + count && round.fresh < round.wanted && made <= 2 * round.fresh + PATIENCE;
         made++) {
        round.out[round.fresh] = wrs_sumheap_draw(round.rng, round.population);
        round.fresh += wrs_bit_add(round.seen, round.out[round.fresh]);
    }
    ((struct round *)context)->fresh = round.fresh;
    return made < start + count ? WRS_END_OF_PASS : WRS_OK;
}

static wrs_status remove_chunk(void *context, size_t start, size_t count)
{
    const struct round *round = context;
    for (size_t j = start; j < start + count; j++)
        wrs_sumheap_set(round->population, round->out[j], 0);
    return WRS_OK;
}

wrs_status wrs_by_rejection(struct wrs_request *request, struct wrs_turn *turn)
{
    size_t n = request->weights.n, k = turn->drawn;
    wrs_sumheap *population;
    wrs_status status = wrs_sumheap_new(&population, request->weights.data, n);
    if (status != WRS_OK)
        return status;
    wrs_scratch scratch;
    uint64_t *seen = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    status = seen ? WRS_OK : WRS_ENOMEM;
    for (size_t drawn = 0; status == WRS_OK && drawn < k;) {
        struct round round = {request->rng, population, seen, request->out + drawn, k - drawn, 0};
        status = wrs_run(request->job, draw_chunk, &round, round_size(n - drawn, k - drawn));
        drawn += round.fresh;
        if (status == WRS_OK && drawn < k)
            status = wrs_run(request->job, remove_chunk, &round, round.fresh);
    }
    wrs_scratch_close(&scratch);
    wrs_sumheap_free(population);
    return status;
}
