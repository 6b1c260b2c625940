/* libwrs, as methods of a benchmark worker. */
#ifndef BENCH_OURS_METHODS_H
#define BENCH_OURS_METHODS_H

#include "bench/worker.h"
#include "support/stats.h"

extern const struct method our_arrays[], our_batches[], our_designs[], our_streams[], our_tables[],
    our_uniform[];
extern wrs_rng *rng;

#define N ((size_t)task->n)
#define INDICES ((size_t *)(void *)task->out)
#define REALS ((double *)(void *)task->out)
#define METHOD(name, statement)                                                                    \
    static void name(struct task *task)                                                            \
    {                                                                                              \
        statement;                                                                                 \
    }
#define LIKE_SAMPLE(name, function)                                                                \
    METHOD(name, must(function(rng, task->weights, N, task->k, INDICES)))
#define WITH(flag_bits, count)                                                                     \
    (&(wrs_options){.size = sizeof(wrs_options),                                                   \
                    .flags = (flag_bits) | (task->are_logs ? WRS_LOG_WEIGHTS : 0),                 \
                    .threads = (count)})
/* Calls a function or its twin for floats. */
#define EITHER_TYPE(function, ...)                                                                 \
    must(task->floats ? function##_float(rng, task->floats, __VA_ARGS__)                           \
                      : function(rng, task->weights, __VA_ARGS__))

#endif
