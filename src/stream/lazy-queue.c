/* A priority queue in which only the worst entries are in order, as in a lazy queue (Ronngren,
 * Riboe and Ayani 1993). A scan collects the slots above a floor, about a sixteenth of them, and
 * they are sorted into a run. Most newcomers fall below the floor, and cost nothing; the others go
 * to a small heap. When both are used up, a new scan sets a lower floor.
 *
 * Cost: O(1) amortised for an eviction, on shuffled weights, and O(log k) for the few that pass
 * through the heap; 12k bytes, of which a tenth is touched as a rule.
 */
#include "stream/lazy-queue.h"

#include "base/alloc.h"
#include "base/heap.h"
#include "kernels/kernels.h"
#include "math/key.h"

/* One in so many slots is in the run, unless that would be too short to repay its making. */
#define SHARE 16
#define SHORT_RUN 40
#define MOST_PROBES 256

static uint64_t choose_floor(const struct wrs_slots *slots)
{
    uint64_t probes[2][MOST_PROBES], unused;
    size_t count = wrs_min(slots->size / 4, MOST_PROBES);
    for (size_t j = 0; j < count; j++)
        probes[0][j] = slots->keys[wrs_multiply(j * WRS_GOLDEN, slots->size, &unused)];
    wrs_kernels()->sorter.sort_in_cache(probes[0], probes[1], count, probes[0]);
    size_t run = wrs_max(slots->size / SHARE, wrs_min(slots->size / 2, SHORT_RUN));
    return probes[0][count - 1 - (size_t)((uint64_t)count * run / slots->size)];
}

/* Tags the slots at or above the floor. Keys compare as doubles do. */
static size_t collect(const struct wrs_slots *slots, struct wrs_tagging by, uint64_t *tags)
{
    size_t total = 0;
    for (size_t first = 0; first < slots->size; first += WRS_TILE) {
        uint16_t list[WRS_TILE + WRS_STRIP];
        const uint64_t *tile = slots->keys + first;
        size_t found = wrs_kernels()->list_above(
            tile, false, wrs_min(slots->size - first, WRS_TILE), wrs_double(by.low - 1), 0, list);
        for (size_t j = 0; j < found; j++)
            tags[total++] = wrs_tag(&by, tile[list[j]], first + list[j]);
    }
    return total;
}

static int compare_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

static void make_run(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    uint64_t *run = queue->run, *spare = run + slots->size;
    size_t room = wrs_queue_words(slots->size) - slots->size;
    queue->floor = choose_floor(slots);
    queue->by = wrs_tagging_of((struct wrs_range){queue->floor, queue->threshold}, slots->size);
    size_t count = queue->run_size = collect(slots, queue->by, run);
    /* Only many equal keys make a run so long. */
    uint64_t *borrowed = count > room ? wrs_alloc(count, sizeof *borrowed) : NULL;
    queue->exact =
        (borrowed || count <= room) &&
        wrs_sort_tags(slots, queue->by, run, borrowed ? borrowed : spare, count) == WRS_OK;
    free(borrowed);
    /* Feeding cannot fail halfway, so without memory the same is done more slowly. */
    if (!queue->exact)
        qsort(run, collect(slots, queue->by, run), sizeof *run, compare_words);
    queue->heap = (void *)spare;
    queue->heap_size = 0;
    queue->heap_room = room * sizeof *spare / sizeof *queue->heap;
}

static void make_heap(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    queue->floor = 0;
    queue->run_size = 0;
    queue->heap = (void *)queue->run;
    queue->heap_size = queue->heap_room = slots->size;
    for (size_t slot = 0; slot < slots->size; slot++)
        queue->heap[slot] = wrs_slot_entry(slots, slot);
    wrs_heap_build(queue->heap, slots->size);
}

static size_t worse(const struct wrs_slots *slots, size_t a, size_t b)
{
    if (a == WRS_NONE || b == WRS_NONE)
        return a == WRS_NONE ? b : a;
    return wrs_before_slot(slots->keys[a], slots->ids[a], slots, b) ? b : a;
}

static size_t worst_of_run(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    const struct wrs_tagging *by = &queue->by;
    const uint64_t *run = queue->run;
    size_t worst = WRS_NONE;
    for (size_t j = queue->run_size; j > 0; j--) {
        if (worst != WRS_NONE && (queue->exact || !wrs_tags_tie(by, run[j - 1], run[j])))
            break;
        size_t slot = wrs_tag_slot(by, run[j - 1]);
        uint64_t key = slots->keys[slot];
        if (key >= queue->floor && wrs_tag(by, key, slot) == run[j - 1])
            worst = worse(slots, worst, slot);
        else if (worst == WRS_NONE)
            queue->run_size--;
    }
    if (queue->run_size > WRS_QUEUE_AHEAD) {
        size_t later = wrs_tag_slot(by, run[queue->run_size - WRS_QUEUE_AHEAD]);
        __builtin_prefetch(slots->keys + later, 1);
        __builtin_prefetch(slots->ids + later, 1);
    }
    return worst;
}

static size_t worst_of_heap(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    for (const struct wrs_entry *top = queue->heap; queue->heap_size > 0;) {
        if (slots->keys[top->payload] == top->key && slots->ids[top->payload] == top->minor)
            return top->payload;
        wrs_heap_pop(queue->heap, queue->heap_size--);
    }
    return WRS_NONE;
}

/* Returns false if the notes are used up. */
static bool find_worst(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    queue->worst = worse(slots, worst_of_run(queue, slots), worst_of_heap(queue, slots));
    if (queue->worst == WRS_NONE)
        return false;
    queue->threshold = slots->keys[queue->worst];
    return true;
}

/* No key is above the threshold. */
static void make_notes(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    (slots->size <= WRS_SMALL_RESERVOIR ? make_heap : make_run)(queue, slots);
    find_worst(queue, slots);
}

void wrs_queue_start(struct wrs_queue *queue, const struct wrs_slots *slots)
{
    queue->threshold = WRS_KEY_NEVER;
    make_notes(queue, slots);
}

/* Returns false if there is no room. */
static bool note(struct wrs_queue *queue, struct wrs_entry entry)
{
    if (queue->heap_size > 0 && queue->heap->payload == entry.payload)
        wrs_heap_replace_top(queue->heap, queue->heap_size, entry);
    else if (queue->heap_size < queue->heap_room)
        wrs_heap_push(queue->heap, queue->heap_size++, entry.key, entry.minor, entry.payload);
    else
        return false;
    return true;
}

void wrs_queue_update(struct wrs_queue *queue, const struct wrs_slots *slots, size_t changed)
{
    if (queue->run_size > 0 && wrs_tag_slot(&queue->by, queue->run[queue->run_size - 1]) == changed)
        queue->run_size--;
    else if (changed != queue->worst)
        queue->exact = false;
    bool noted = slots->keys[changed] < queue->floor || note(queue, wrs_slot_entry(slots, changed));
    if (!noted || !find_worst(queue, slots))
        make_notes(queue, slots);
}
