/* Finds the worst slot of a full reservoir, again and again as slots are replaced. */
#ifndef WRS_STREAM_LAZY_QUEUE_H
#define WRS_STREAM_LAZY_QUEUE_H

#include "base/heap.h"
#include "base/order.h"

/* Up to this k, the heap holds every slot. */
#define WRS_SMALL_RESERVOIR 48

/* Every slot whose key is at least the floor is in the run or in the heap. An entry whose slot has
 * changed since is dropped when it comes to the top. */
struct wrs_queue {
    size_t worst;
    uint64_t threshold, floor; /* the first is the worst key */
    uint64_t *run;             /* slots in rising order; the start of the queue's memory */
    size_t run_size;
    uint64_t *changed;      /* a bit for each slot whose place in the run is out of date */
    struct wrs_entry *heap; /* what has come in above the floor since the run was made */
    size_t heap_size, heap_room;
};

/* The words of memory that a queue needs. */
static inline size_t wrs_queue_words(size_t k)
{
    return k <= WRS_SMALL_RESERVOIR ? 3 * k : k + wrs_max(k / 2, wrs_min(k, 512));
}

/* Finds the worst slot of a reservoir that has just filled. */
void wrs_queue_start(struct wrs_queue *queue, const struct wrs_pairs *slots);

/* Finds the worst slot after one has got a lower key, or the same and a lower id. */
void wrs_queue_update(struct wrs_queue *queue, const struct wrs_pairs *slots, size_t slot);

/* Puts newcomers in the worst slots, one after another, for as long as they fall below the floor
 * and the run alone says which slot is next. Returns how many. No slot may have been improved. */
size_t wrs_queue_replace(struct wrs_queue *queue, const struct wrs_pairs *slots,
                         const uint64_t *keys, const uint64_t *ids, size_t count);

#endif
