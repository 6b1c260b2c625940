/* A prioritised replay buffer on wrs_sumheap. Experiences with a large error are replayed more
 * often, and importance weights undo the bias. Here the learner estimates a mean reward. */
#include "check.h"

#include <math.h>

#define CAPACITY 4096
#define BATCH 32
#define STEPS 20000
#define LEAST_PRIORITY 0.05

int main(void)
{
    static double rewards[CAPACITY];
    wrs_rng *rng;
    wrs_sumheap *priorities;
    check(wrs_rng_new(&rng, 1));
    check(wrs_sumheap_new(&priorities, NULL, CAPACITY));

    double estimate = 0;
    for (size_t step = 0; step < STEPS; step++) {
        /* The newest experience replaces the oldest. One in ten pays 30. */
        rewards[step % CAPACITY] = wrs_rng_below(rng, 10) == 0 ? 30 : 0;
        check(wrs_sumheap_set(priorities, step % CAPACITY, 1));

        size_t batch[BATCH];
        double stored = step < CAPACITY ? (double)step + 1 : CAPACITY, change = 0;
        check(wrs_sumheap_fill(rng, priorities, BATCH, batch));
        for (size_t j = 0; j < BATCH; j++) {
            double chance = wrs_sumheap_get(priorities, batch[j]) / wrs_sumheap_total(priorities);
            change += (rewards[batch[j]] - estimate) / (stored * chance) / BATCH;
        }
        estimate += 0.002 * change;

        double errors[BATCH];
        for (size_t j = 0; j < BATCH; j++)
            errors[j] = fabs(rewards[batch[j]] - estimate) + LEAST_PRIORITY;
        check(wrs_sumheap_set_many(priorities, batch, errors, BATCH));
    }
    printf("mean reward %.0f; the truth is 3\n", estimate);
    wrs_sumheap_free(priorities);
    wrs_rng_free(rng);
    return 0;
}
