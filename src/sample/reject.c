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

/* Returns how many new items it put in `out`. */
static size_t run_round(wrs_rng *rng, wrs_sumheap *population, uint64_t *seen, size_t n, size_t k,
                        size_t *out)
{
    size_t fresh = 0, draws = round_size(n, k);
    for (size_t made = 0; made < draws && fresh < k && made <= 2 * fresh + PATIENCE; made++) {
        out[fresh] = wrs_sumheap_draw(rng, population);
        fresh += wrs_bit_add(seen, out[fresh]);
    }
    for (size_t j = 0; fresh < k && j < fresh; j++)
        wrs_sumheap_set(population, out[j], 0);
    return fresh;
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
    for (size_t drawn = 0; seen && drawn < k;)
        drawn +=
            run_round(request->rng, population, seen, n - drawn, k - drawn, request->out + drawn);
    status = seen ? WRS_OK : WRS_ENOMEM;
    wrs_scratch_close(&scratch);
    wrs_sumheap_free(population);
    return status;
}
