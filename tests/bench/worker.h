/* The loop of a benchmark worker in C or C++. worker.py describes the protocol. */
#ifndef BENCH_WORKER_H
#define BENCH_WORKER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct task {
    const double *weights; /* the last ones loaded, if there are n of them */
    uint64_t n;
    size_t k;
    uint64_t *out; /* room for k */
    void *state;
};

struct method {
    const char *name;
    void (*run)(struct task *task);
    /* Optional, and not timed. */
    void (*prepare)(struct task *task);
    void (*finish)(struct task *task);
};

/* Answers requests until its input ends. `methods` ends with a NULL name. */
int serve(const char *version, const struct method *methods);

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
