/* Other meanings of "sample", and questions about weights. */
#include "bench/ours/methods.h"

/* clang-format off */
LIKE_SAMPLE(pps_sample, wrs_pps_sample)
LIKE_SAMPLE(systematic, wrs_resample)
LIKE_SAMPLE(stratified, wrs_resample_stratified)
LIKE_SAMPLE(residual, wrs_resample_residual)
METHOD(pps_probs, must(wrs_pps_probs(task->weights, N, task->k, REALS)))
METHOD(counts, must(wrs_counts(rng, task->weights, N, task->k, task->out)))
METHOD(log_prob, must(wrs_log_prob(task->weights, N, task->state, task->k, REALS)))
METHOD(softmax, must(wrs_softmax(task->weights, N, REALS, &(double){0}, &(double){0})))
#if SINCE(0, 3)
METHOD(inclusion_probs, must(wrs_inclusion_probs(task->weights, N, task->k, REALS)))
#endif
/* clang-format on */

static void space_evenly(struct task *task)
{
    size_t *sample = task->state = must_alloc(task->k, sizeof *sample);
    for (size_t j = 0; j < task->k; j++)
        sample[j] = j * (N / task->k);
}

const struct method our_designs[] = {
    {.name = "pps-probs", pps_probs},
    {.name = "pps-sample", pps_sample},
    {.name = "systematic", systematic},
    {.name = "stratified", stratified},
    {.name = "residual", residual},
    {.name = "counts", counts},
    {.name = "log-prob", log_prob, space_evenly},
    {.name = "softmax", softmax},
#if SINCE(0, 3)
    {.name = "inclusion-probs", inclusion_probs},
#endif
    {0},
};
