/* Stochastic acceptance (Lipowski and Lipowska 2012): pick an item uniformly, and accept it with
 * the chance w[i] / highest. The first acceptances of distinct items are a sample by successive
 * draws. That takes no logarithm and no sorting, and suits weights of much the same size.
 *
 * Cost: one reading of the weights, and about k highest / mean trials; n / 8 bytes.
 */
#include "sample/routes.h"

/* Trials that are made together, so that their cache misses overlap. */
#define BATCH 256
/* The most weights that the L2 cache is likely to hold. */
#define MOST_CACHED ((size_t)1 << 16)

struct trials {
    const struct wrs_request *request;
    double most_weight;
    _Atomic uint64_t highest; /* the bits of a double */
    uint64_t *taken;
    size_t drawn;
};

static wrs_status find_highest(void *context, size_t start, size_t count)
{
    struct trials *trials = context;
    union wrs_tile tile;
    double highest = 0, here;
    for (size_t step; count > 0 && highest <= trials->most_weight; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        if (!wrs_kernels()->ceiling(wrs_weights_read(&trials->request->weights, start, step, &tile),
                                    step, &here))
            return WRS_EWEIGHT;
        highest = here > highest ? here : highest;
    }
    wrs_atomic_max(&trials->highest, wrs_bits(highest));
    return highest <= trials->most_weight ? WRS_OK : WRS_END_OF_PASS;
}

/* One word is a trial: times n, its whole part is the item and its fraction is the height.
 * Overwrites the words with the items accepted. */
WRS_INLINE size_t keep_accepted(struct wrs_weights weights, bool floats, double highest,
                                uint64_t *words, size_t count)
{
    size_t accepted = 0;
    uint64_t height;
    double unit = highest * 0x1p-63; /* 63 bits of height, since signed words convert fastest */
    weights.floats = floats;         /* now a constant */
    for (size_t j = 0; weights.n > MOST_CACHED && j < count; j++)
        __builtin_prefetch(
            wrs_weights_address(&weights, (size_t)wrs_multiply(words[j], weights.n, &height)));
    WRS_UNROLL(4)
    for (size_t j = 0; j < count; j++) {
        uint64_t item = wrs_multiply(words[j], weights.n, &height);
        words[accepted] = item;
        accepted += (double)(int64_t)(height >> 1) * unit < wrs_weights_raw(&weights, (size_t)item);
    }
    return accepted;
}

static wrs_status run_trials(void *context, size_t start, size_t left)
{
    (void)start;
    struct trials *trials = context;
    const struct wrs_request *request = trials->request;
    size_t k = request->k, *out = request->out, drawn = trials->drawn;
    double highest = wrs_double(atomic_load(&trials->highest));
    double pace = 1; /* trials for each draw, in the last batch */
    uint64_t items[BATCH], *taken = trials->taken;
    for (size_t count; left > 0 && drawn < k; left -= count) {
        count = wrs_min(wrs_min(left, BATCH), (size_t)((double)(k - drawn + WRS_STRIP) * pace));
        wrs_words(request->rng, items, count);
        size_t accepted = request->weights.floats
                              ? keep_accepted(request->weights, true, highest, items, count)
                              : keep_accepted(request->weights, false, highest, items, count);
        pace = (double)(count + 1) / (double)(accepted + 1);
        accepted = wrs_min(accepted, k - drawn);
        WRS_UNROLL(4)
        for (size_t j = 0; j < accepted; j++) {
            out[drawn] = (size_t)items[j];
            drawn += wrs_bit_add(taken, items[j]);
        }
    }
    trials->drawn = drawn;
    return drawn < k ? WRS_OK : WRS_END_OF_PASS;
}

wrs_status wrs_by_acceptance(struct wrs_request *request, struct wrs_turn *turn)
{
    struct trials trials = {request, .most_weight = turn->most_weight};
    wrs_status status = wrs_run_parallel(request->job, find_highest, &trials, request->weights.n);
    double highest = wrs_double(atomic_load(&trials.highest));
    /* Heights below tiny weights would be subnormal. */
    if (status == WRS_OK && highest <= trials.most_weight &&
        highest > wrs_power_of_two(WRS_LEAST_SCALED)) {
        wrs_scratch scratch;
        trials.taken = wrs_scratch_open_zeros(&scratch, wrs_divide_up(request->weights.n, 64));
        status = trials.taken
                     ? wrs_run(request->job, run_trials, &trials, request->k + turn->most_misses)
                     : WRS_ENOMEM;
        wrs_scratch_close(&scratch);
    }
    turn->drawn = trials.drawn;
    return status;
}
