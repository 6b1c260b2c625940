/* The loop of a benchmark worker in C or C++. worker.py describes the protocol. */
#ifndef BENCH_WORKER_H
#define BENCH_WORKER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define STREAM_BATCH 65536

struct task {
    double *weights; /* the last ones loaded */
    float *floats;   /* the same, if the case is about floats; else NULL */
    size_t count;
    bool are_logs;
    uint64_t *items; /* labels, or the first index and size of each group */

    uint64_t n;
    size_t k, rows, outputs;
    double settings[4];
    uint64_t *out; /* room for the outputs, which may be doubles */
    void *state;
};

struct method {
    const char *name;
    void (*run)(struct task *task);
    /* Optional, and not timed. Without `finish`, the state goes to free(). */
    void (*prepare)(struct task *task);
    void (*finish)(struct task *task);
};

/* Answers requests until its input ends. Each topic ends with a NULL name, and the list with NULL.
 */
int serve(const char *version, const struct method *const *topics);

/* The batch of a stream that starts at item `seen`. A uniform one may have no weights. */
static inline const double *next_batch(const struct task *task, uint64_t seen, size_t *length)
{
    *length = task->n - seen < STREAM_BATCH ? (size_t)(task->n - seen) : STREAM_BATCH;
    return task->count ? task->weights + seen : NULL;
}

/* The weights that updates store: the loaded ones in turn. */
static inline double next_weight(const struct task *task)
{
    static size_t turn;
    turn = turn + 1 < task->n ? turn + 1 : 0;
    return task->weights[turn];
}

static inline size_t scattered_item(const struct task *task)
{
    static uint32_t scatter;
    scatter = scatter * 1664525 + 1013904223;
    return (size_t)(scatter * task->n >> 32);
}

/* xoshiro256++, inline, as a fast generator for the peers. */
static inline uint64_t peer_word(uint64_t s[4])
{
    uint64_t sum = s[0] + s[3], word = (sum << 23 | sum >> 41) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return word;
}

#ifdef __cplusplus
}
#endif

#endif
