/* Finds the worst slot of a full reservoir, again and again as slots are replaced. */
#ifndef WRS_STREAM_LAZY_QUEUE_H
#define WRS_STREAM_LAZY_QUEUE_H

#include "stream/slots.h"

/* Up to this k, the heap holds every slot. */
#define WRS_SMALL_RESERVOIR 48
/* Slots are asked for so many evictions ahead. */
#define WRS_QUEUE_AHEAD 20

/* Every slot whose key is at least the floor has a note, in the run or in the heap. A note that no
 * longer matches its slot is dropped when it comes to the top. */
struct wrs_queue {
    size_t worst;
    uint64_t threshold, floor; /* the first is the worst key */
    uint64_t *run;             /* tags in rising order; the start of the queue's memory */
    size_t run_size;
    bool exact; /* every tag matches its slot, and ties are in order */
    struct wrs_tagging by;
    struct wrs_entry *heap; /* what has come in above the floor since */
    size_t heap_size, heap_room;
};

/* The words of memory that a queue needs. */
static inline size_t wrs_queue_words(size_t k)
{
    return k <= WRS_SMALL_RESERVOIR ? 3 * k : k + wrs_max(k / 2, wrs_min(k, 512));
}

/* Finds the worst slot of a reservoir that has just filled. */
void wrs_queue_start(struct wrs_queue *queue, const struct wrs_slots *slots);

/* Finds the worst slot after one has got a lower key, or the same and a lower id. */
void wrs_queue_update(struct wrs_queue *queue, const struct wrs_slots *slots, size_t changed);

/* Puts newcomers in the worst slots, one after another, for as long as they fall below the floor
 * and the run alone says which slot is next. Returns how many. */
WRS_INLINE size_t wrs_queue_replace(struct wrs_queue *queue, const struct wrs_slots *slots,
                                    const uint64_t *keys, const uint64_t *ids, size_t count)
{
    const struct wrs_tagging by = queue->by;
    const struct wrs_slots to = *slots;
    const uint64_t *run = queue->run, floor = queue->floor;
    uint64_t above_heap =
        queue->heap_size > 0 ? (wrs_tag(&by, queue->heap->key, 0) | by.slot_mask) + 1 : 0;
    size_t done = 0, left = queue->exact ? queue->run_size : 0;
    for (; done < count && left > 1 && keys[done] < floor && run[left - 2] >= above_heap; done++) {
        size_t slot = wrs_tag_slot(&by, run[--left]),
               later = wrs_tag_slot(&by, run[left - wrs_min(left, WRS_QUEUE_AHEAD)]);
        __builtin_prefetch(to.keys + later, 1);
        __builtin_prefetch(to.ids + later, 1);
        to.keys[slot] = keys[done];
        to.ids[slot] = ids[done];
    }
    if (done > 0) {
        queue->run_size = left;
        queue->worst = wrs_tag_slot(&by, run[left - 1]);
        queue->threshold = to.keys[queue->worst];
    }
    return done;
}

#endif
