/* libwrs, as methods of a benchmark worker. */
#ifndef BENCH_OURS_METHODS_H
#define BENCH_OURS_METHODS_H

#include "bench/worker.h"
#include "support/stats.h"

extern const struct method our_arrays[], our_batches[], our_designs[], our_streams[], our_tables[],
    our_uniform[];
extern wrs_rng *rng;

/* This worker is also built on the last release. Put a method that needs a later one, and its line
 * in the table, under `#if SINCE(0, 3)`: it is then absent there. Today's code has every method,
 * even before its version is raised. */
#ifdef OLD_RELEASE
#define SINCE(major, minor)                                                                        \
    (WRS_VERSION_MAJOR * 1000 + WRS_VERSION_MINOR >= 1000 * (major) + (minor))
#else
#define SINCE(major, minor) 1
#endif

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
