/* Sorts a batch of binomials by the method that suits each, and tries again those whose try failed,
 * packed together so that the vectors stay full.
 *
 * Cost: O(1) expected for a variate.
 */
#include "random/binomial-batch.h"

#include "random/binomial.h"

/* Below this mean, a success is rarer than the least uniform. */
#define NEGLIGIBLE_MEAN 0x1p-56

struct queue {
    size_t count;
    double trials[WRS_BINOMIAL_BATCH], odds[WRS_BINOMIAL_BATCH];
    uint16_t places[WRS_BINOMIAL_BATCH];
};

/* Writes the entry in any case, so that no branch depends on the data. */
WRS_INLINE void put(struct queue *queue, size_t at, double trials, double odds, size_t place)
{
    queue->trials[at] = trials;
    queue->odds[at] = odds;
    queue->places[at] = (uint16_t)place;
}

static void drain(wrs_rng *rng, struct queue *queue, bool by_rejection, uint64_t *successes)
{
    const struct wrs_kernels *kernels = wrs_kernels();
    uint64_t words[2 * WRS_BINOMIAL_BATCH];
    double tries[WRS_BINOMIAL_BATCH];
    for (size_t count = queue->count, failed; count > 0; count = failed) {
        size_t padded = wrs_divide_up(count, WRS_STRIP) * WRS_STRIP;
        wrs_words(rng, words, by_rejection ? 2 * padded : padded);
        (by_rejection ? kernels->binomials_by_rejection : kernels->binomials_by_inversion)(
            queue->trials, queue->odds, words, count, tries);
        failed = 0;
        for (size_t i = 0; i < count; i++) {
            successes[queue->places[i]] = (uint64_t)(int64_t)tries[i];
            put(queue, failed, queue->trials[i], queue->odds[i], queue->places[i]);
            failed += tries[i] < 0;
        }
    }
}

void wrs_binomials(wrs_rng *rng, const uint64_t *trials, const double *odds, size_t count,
                   uint64_t *successes)
{
    struct queue small, large;
    size_t smalls = 0, larges = 0;
    for (size_t i = 0; i < count; i++) {
        if (WRS_RARELY(trials[i] > WRS_MOST_VECTOR_TRIALS)) {
            successes[i] = wrs_binomial(rng, trials[i], odds[i] / (1 + odds[i]));
            continue;
        }
        double n = (double)(int64_t)trials[i], excess = n * odds[i]; /* the mean, times 1 + odds */
        bool is_large = excess >= WRS_LEAST_REJECTED_MEAN * (1 + odds[i]);
        successes[i] = 0;
        put(&small, smalls, n, odds[i], i);
        put(&large, larges, n, odds[i], i);
        smalls += !is_large & (excess > NEGLIGIBLE_MEAN);
        larges += is_large;
    }
    small.count = smalls;
    large.count = larges;
    drain(rng, &small, false, successes);
    drain(rng, &large, true, successes);
}
