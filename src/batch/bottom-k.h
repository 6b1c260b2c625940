/* The distinct ids with the least keys, for each stratum. */
#ifndef WRS_BATCH_BOTTOM_K_H
#define WRS_BATCH_BOTTOM_K_H

#include "base/job.h"

struct wrs_candidate {
    uint64_t key, id;
    size_t position;
};

/* The first `settled` candidates are distinct. */
struct wrs_stratum {
    struct wrs_candidate *candidates;
    size_t count, settled, keep;
};

struct wrs_bottom_k {
    const double *weights; /* NULL if each is 1 */
    bool may_repeat;       /* whether an id may come again */
    struct wrs_stratum *strata;
    _Atomic uint64_t *thresholds; /* for each stratum: no greater key can be among its least */
    uint64_t *work;
};

/* Stratum s is to keep k[s] + extra candidates; or none if k[s] is 0. There are n items.
 * With `must_fill`, once the k add up to more than n some stratum is short, and later ones keep
 * none. Close it whatever this returns. */
wrs_status wrs_bottom_k_open(struct wrs_bottom_k *best, const size_t *k, size_t strata,
                             size_t extra, size_t n, bool must_fill);
void wrs_bottom_k_close(struct wrs_bottom_k *best);

/* Leaves only the candidates to keep, in order. */
wrs_status wrs_bottom_k_settle(struct wrs_job *job, struct wrs_bottom_k *best, size_t stratum);

/* The same, but in any order. */
wrs_status wrs_bottom_k_thin(struct wrs_job *job, struct wrs_bottom_k *best, size_t stratum);

/* Up to this many are kept in order as they come, which is up to twice as fast. */
#define WRS_MOST_INSERTED 12

void wrs_bottom_k_insert(struct wrs_bottom_k *best, size_t stratum, struct wrs_candidate candidate);

/* Asks the cache for what the next candidate will touch: insertion works back from the end. */
WRS_INLINE void wrs_bottom_k_prefetch(const struct wrs_stratum *stratum)
{
    size_t back = stratum->keep <= WRS_MOST_INSERTED ? stratum->count : 0;
    __builtin_prefetch(stratum->candidates + stratum->count, 1);
    __builtin_prefetch(stratum->candidates + stratum->count - back / 2, 1);
    __builtin_prefetch(stratum->candidates + stratum->count - back, 1);
}

/* One thread at a time. A larger stratum is thinned as soon as it may have a threshold, and then
 * whenever it has twice as many candidates as it keeps. */
WRS_INLINE wrs_status wrs_bottom_k_add(struct wrs_job *job, struct wrs_bottom_k *best, size_t s,
                                       struct wrs_candidate candidate)
{
    struct wrs_stratum *stratum = best->strata + s;
    if (candidate.key > atomic_load_explicit(best->thresholds + s, memory_order_relaxed))
        return WRS_OK;
    if (stratum->keep <= WRS_MOST_INSERTED) {
        wrs_bottom_k_insert(best, s, candidate);
        return WRS_OK;
    }
    stratum->candidates[stratum->count++] = candidate;
    return stratum->count - stratum->settled == stratum->keep ? wrs_bottom_k_thin(job, best, s)
                                                              : WRS_OK;
}

#endif
