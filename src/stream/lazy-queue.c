/* A priority queue in which only the worst entries are in order, as in a lazy queue (Ronngren,
 * Riboe and Ayani 1993). A scan collects the slots above a floor, about a sixteenth of them, and
 * they are sorted into a run. Most newcomers fall below the floor, and cost nothing; the others go
 * to a small heap. When both are used up, a new scan sets a lower floor.
 *
 * Cost: O(1) amortised for an eviction, on shuffled weights, and O(log k) for the few that pass
 * through the heap; 12k bytes, of which a tenth is touched as a rule.
 */
#include "stream/lazy-queue.h"

#include "kernels/kernels.h"

/* The run has a sixteenth of the slots; but at least 40, or half, to repay its making. */
#define SHARE 16
#define SHORT_RUN 40
#define MOST_PROBES 256
/* How many evictions ahead a slot is prefetched. */
#define AHEAD 20

static uint64_t choose_floor(const struct wrs_pairs *slots)
{
    uint64_t probes[2][MOST_PROBES], unused;
    size_t count = wrs_min(slots->size / 4, MOST_PROBES);
    for (size_t j = 0; j < count; j++)
        probes[0][j] = slots->keys[wrs_multiply(j * WRS_GOLDEN, slots->size, &unused)];
    wrs_kernels()->sorter.sort_in_cache(probes[0], probes[1], count, probes[0]);
    size_t run = wrs_max(slots->size / SHARE, wrs_min(slots->size / 2, SHORT_RUN));
    return probes[0][count - 1 - (size_t)((uint64_t)count * run / slots->size)];
}

/* The memory holds the run, the bits and the heap, which is the sort's spare at first. */
static void make_run(struct wrs_queue *queue, const struct wrs_pairs *slots)
{
    size_t k = slots->size, count = 0, bit_words = wrs_divide_up(k, 64),
           room = wrs_queue_words(k) - k - bit_words;
    queue->floor = choose_floor(slots);
    for (size_t first = 0; first < k; first += WRS_TILE) {
        uint16_t list[WRS_TILE + WRS_STRIP]; /* keys compare as doubles do */
        size_t found =
            wrs_kernels()->list_above(slots->keys + first, false, wrs_min(k - first, WRS_TILE),
                                      wrs_double(queue->floor - 1), 0, list);
        for (size_t j = 0; j < found; j++)
            queue->run[count++] = first + list[j];
    }
    queue->changed = memset(queue->run + k, 0, bit_words * sizeof *queue->changed);
    uint64_t *spare = queue->changed + bit_words;
    /* Only many equal keys make a run longer than the spare room. */
    wrs_order(NULL, &wrs_kernels()->sorter, slots, queue->run, count <= room ? spare : NULL, count);
    queue->run_size = count;
    queue->heap = (void *)spare;
    queue->heap_size = 0;
    queue->heap_room = room * sizeof *spare / sizeof *queue->heap;
}

static void make_heap(struct wrs_queue *queue, const struct wrs_pairs *slots)
{
    queue->floor = queue->run_size = 0;
    queue->heap = (void *)queue->run;
    queue->heap_size = queue->heap_room = slots->size;
    for (size_t slot = 0; slot < slots->size; slot++)
        wrs_heap_push(queue->heap, slot, slots->keys[slot], slots->minors[slot], slot);
}

/* Returns false if the run and the heap are used up. */
WRS_INLINE bool find_worst(struct wrs_queue *queue, const struct wrs_pairs *slots)
{
    const struct wrs_entry *top = queue->heap;
    while (queue->heap_size > 0 && WRS_RARELY(slots->keys[top->payload] != top->key ||
                                              slots->minors[top->payload] != top->minor))
        wrs_heap_pop(queue->heap, queue->heap_size--);
    size_t left = queue->run_size;
    while (left > 0 && WRS_RARELY(wrs_bit_test(queue->changed, queue->run[left - 1])))
        queue->run_size = --left;
    if (left > AHEAD) {
        __builtin_prefetch(slots->keys + queue->run[left - AHEAD], 1);
        __builtin_prefetch(slots->minors + queue->run[left - AHEAD], 1);
    }
    if (left > 0 && (queue->heap_size == 0 ||
                     wrs_before_pair(top->key, top->minor, slots, (size_t)queue->run[left - 1])))
        queue->worst = (size_t)queue->run[left - 1];
    else if (queue->heap_size > 0)
        queue->worst = top->payload;
    else
        return false;
    queue->threshold = slots->keys[queue->worst];
    return true;
}

void wrs_queue_start(struct wrs_queue *queue, const struct wrs_pairs *slots)
{
    (slots->size <= WRS_SMALL_RESERVOIR ? make_heap : make_run)(queue, slots);
    find_worst(queue, slots);
}

/* Returns false if there is no room. */
WRS_INLINE bool enter_heap(struct wrs_queue *queue, uint64_t key, uint64_t id, size_t slot)
{
    if (queue->heap_size > 0 && queue->heap->payload == slot)
        wrs_heap_replace_top(queue->heap, queue->heap_size, key, id, slot);
    else if (queue->heap_size < queue->heap_room)
        wrs_heap_push(queue->heap, queue->heap_size++, key, id, slot);
    else
        return false;
    return true;
}

void wrs_queue_update(struct wrs_queue *queue, const struct wrs_pairs *slots, size_t slot)
{
    if (queue->run_size > 0 && queue->run[queue->run_size - 1] == slot)
        queue->run_size--;
    else if (queue->run_size > 0)
        wrs_bit_add(queue->changed, slot);
    uint64_t key = slots->keys[slot];
    if ((key >= queue->floor && !enter_heap(queue, key, slots->minors[slot], slot)) ||
        !find_worst(queue, slots))
        wrs_queue_start(queue, slots);
}

size_t wrs_queue_replace(struct wrs_queue *queue, const struct wrs_pairs *slots,
                         const uint64_t *keys, const uint64_t *ids, size_t count)
{
    const struct wrs_pairs to = *slots;
    const uint64_t *run = queue->run, floor = queue->floor,
                   heap_top = queue->heap_size ? queue->heap->key : 0;
    size_t done = 0, left = queue->run_size;
    for (; done < count && left > AHEAD && keys[done] < floor && to.keys[run[left - 1]] > heap_top;
         done++, left--) {
        __builtin_prefetch(to.keys + run[left - AHEAD], 1);
        __builtin_prefetch(to.minors + run[left - AHEAD], 1);
        size_t slot = (size_t)run[left - 1];
        to.keys[slot] = keys[done];
        to.minors[slot] = ids[done];
    }
    queue->run_size = left;
    find_worst(queue, slots);
    return done;
}
