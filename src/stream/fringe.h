/* Finds the worst slot of a full reservoir, again and again as slots are replaced. */
#ifndef WRS_STREAM_FRINGE_H
#define WRS_STREAM_FRINGE_H

#include "stream/slots.h"

/* Up to this k, the heap holds every slot. */
#define WRS_SMALL_RESERVOIR 48
/* Slots are asked for so many evictions ahead. */
#define WRS_FRINGE_AHEAD 12

/* Every slot whose key is at least the floor has a note, in the run or in the heap. A note that no
 * longer matches its slot is dropped when it comes to the top. */
struct wrs_fringe {
    size_t worst;
    uint64_t threshold, floor; /* the first is the worst key */
    uint64_t *run;             /* tags in rising order; the start of the fringe's memory */
    size_t run_size;
    bool exact; /* every tag matches its slot, and ties are in order */
    struct wrs_tagging by;
    struct wrs_entry *heap; /* what has come in above the floor since */
    size_t heap_size, heap_room;
};

/* The words of memory that a fringe needs. */
static inline size_t wrs_fringe_words(size_t k)
{
    return k <= WRS_SMALL_RESERVOIR ? 3 * k : k + k / 2;
}

/* Finds the worst slot of a reservoir that has just filled. */
void wrs_fringe_start(struct wrs_fringe *fringe, const struct wrs_slots *slots);

/* Finds the worst slot after one has got a lower key, or the same and a lower id. */
void wrs_fringe_update(struct wrs_fringe *fringe, const struct wrs_slots *slots, size_t changed);

/* The same for the worst slot, and quick where the run's top two are the worst before and after. */
WRS_INLINE void wrs_fringe_follow(struct wrs_fringe *fringe, const struct wrs_slots *slots)
{
    const struct wrs_tagging *by = &fringe->by;
    size_t changed = fringe->worst;
    if (fringe->exact && fringe->run_size > WRS_FRINGE_AHEAD &&
        slots->keys[changed] < fringe->floor) {
        const uint64_t *top = fringe->run + fringe->run_size - 1;
        size_t next = wrs_tag_slot(by, top[-1]), later = wrs_tag_slot(by, top[-WRS_FRINGE_AHEAD]);
        uint64_t key = slots->keys[next];
        __builtin_prefetch(slots->keys + later, 1);
        __builtin_prefetch(slots->ids + later, 1);
        if (wrs_tag_slot(by, *top) == changed &&
            (fringe->heap_size == 0 || fringe->heap->key < key)) {
            fringe->run_size--;
            fringe->worst = next;
            fringe->threshold = key;
            return;
        }
    }
    wrs_fringe_update(fringe, slots, changed);
}

#endif
