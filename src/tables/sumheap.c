/* A tree of partial sums (Wong and Easton 1980). The weights are the leaves, and a draw takes
 * a uniform point down from the root. Each node has eight children, which share a cache line.
 *
 * A parent is always recomputed from its children, so the tree depends on the present weights
 * alone and cannot drift. A sum that overflows is stored negated and scaled down.
 *
 * Cost: O(n) to build, O(log n) to draw or update; 9.2 bytes for an item, and room to grow.
 */
#include "base/alloc.h"
#include "base/eight.h"
#include "kernels/fpmode.h"
#include "random/rng.h"

#define FAN ((size_t)8)
#define MOST_TIERS 23 /* for 2^64 leaves, and the root */
/* Scales for a descent whose total has overflowed, or is too small to take a fraction of. */
#define SHRINK 0x1p-64
#define STRETCH 0x1p200
#define LEAST_TOTAL 0x1p-900

struct wrs_sumheap {
    size_t n, capacity, positive;
    size_t height;            /* the tier of the root */
    double *tier[MOST_TIERS]; /* tier[0] holds the leaves; all are padded with zeros */
    void *memory;
};

static double root_of(const wrs_sumheap *heap)
{
    return heap->tier[heap->height][0];
}

/* What is positive stays so, or a descent could enter a node whose children all read as zero. */
static void scale_eight(const double *nodes, double scale, double scaled[FAN])
{
    for (size_t j = 0; j < FAN; j++) {
        double size = nodes[j] < 0 ? -nodes[j] : nodes[j] * scale;
        scaled[j] = size == 0 && nodes[j] > 0 ? DBL_TRUE_MIN : size;
    }
}

static double parent_of(const double *children)
{
    double sum = wrs_sum_eight(children), scaled[FAN];
    bool overflows = sum > DBL_MAX;
    for (size_t j = 0; j < FAN; j++)
        overflows |= children[j] < 0;
    if (!overflows)
        return sum + 0.0; /* adding 0 makes -0 into 0 */
    scale_eight(children, SHRINK, scaled);
    return -wrs_sum_eight(scaled);
}

/* Recomputes everything above the leaves first..last. */
static void refresh(wrs_sumheap *heap, size_t first, size_t last)
{
    for (size_t up = 1; up <= heap->height; up++) {
        first /= FAN;
        last /= FAN;
        for (size_t node = first; node <= last; node++)
            heap->tier[up][node] = parent_of(heap->tier[up - 1] + node * FAN);
    }
}

/* The same for one leaf while no sum overflows; says whether that is so. The new value is carried
 * up in a register, past its siblings, in the order of wrs_sum_eight. */
WRS_INLINE bool refresh_plainly(wrs_sumheap *heap, size_t node)
{
    double sum = heap->tier[0][node] + 0.0;
    for (size_t up = 1; up <= heap->height; up++) {
        const double *siblings = heap->tier[up - 1];
        const double *pair = siblings + ((node ^ 2) & ~(size_t)1),
                     *four = siblings + ((node ^ 4) & ~(size_t)3);
        sum = ((sum + siblings[node ^ 1]) + (pair[0] + pair[1])) +
              ((four[0] + four[1]) + (four[2] + four[3]));
        node /= FAN;
        heap->tier[up][node] = sum;
    }
    return sum <= DBL_MAX;
}

WRS_INLINE void put(wrs_sumheap *heap, size_t i, double weight)
{
    heap->positive += (size_t)wrs_is_positive(weight) - wrs_is_positive(heap->tier[0][i]);
    heap->tier[0][i] = weight;
    if (WRS_RARELY(root_of(heap) < 0 || !refresh_plainly(heap, i)))
        refresh(heap, i, i);
}

static WRS_NOINLINE size_t descend_scaled(const wrs_sumheap *heap, double fraction)
{
    double root = root_of(heap), scale = root < 0 ? SHRINK : STRETCH, scaled[FAN];
    double point = fraction * (root < 0 ? -root : root * scale);
    size_t node = 0;
    for (size_t down = heap->height; down-- > 0;) {
        scale_eight(heap->tier[down] + node * FAN, scale, scaled);
        node = node * FAN + wrs_pick_of_eight(scaled, 1, &point);
    }
    return node;
}

/* Some weight must be positive. */
WRS_INLINE size_t descend(const wrs_sumheap *heap, double fraction)
{
    if (WRS_RARELY(root_of(heap) < LEAST_TOTAL))
        return descend_scaled(heap, fraction);
    double point = fraction * root_of(heap);
    size_t node = 0;
    for (size_t down = heap->height; down-- > 0;)
        node = node * FAN + wrs_pick_of_eight(heap->tier[down] + node * FAN, 1, &point);
    return node;
}

static size_t last_positive(const wrs_sumheap *heap)
{
    size_t node = 0;
    for (size_t down = heap->height; down-- > 0;)
        for (node = node * FAN + FAN - 1; heap->tier[down][node] == 0;)
            node--;
    return node;
}

/* Moves the heap to new memory, with the given leaves. */
static wrs_status rebuild(wrs_sumheap *heap, size_t capacity, const double *leaves, size_t count)
{
    if (!wrs_fits_memory(capacity))
        return WRS_ENOMEM;
    size_t starts[MOST_TIERS] = {0}, height = 0, width = wrs_max(capacity, 1);
    do {
        width = wrs_divide_up(width, FAN);
        starts[height + 1] = starts[height] + width * FAN;
        height++;
    } while (width > 1);
    double *memory = wrs_alloc_zeros(starts[height] + FAN, sizeof *memory), *old = heap->memory;
    if (!memory)
        return WRS_ENOMEM;

    double *aligned = memory + -(uintptr_t)memory % WRS_CACHE_LINE / sizeof *memory;
    for (size_t up = 0; up <= height; up++)
        heap->tier[up] = aligned + starts[up];
    heap->memory = memory;
    heap->height = height;
    heap->capacity = starts[1];
    if (count > 0) {
        memcpy(aligned, leaves, count * sizeof *leaves);
        refresh(heap, 0, count - 1);
    }
    free(old);
    return WRS_OK;
}

wrs_status wrs_sumheap_new(wrs_sumheap **heap, const double *weights, size_t n)
{
    if (!heap)
        return WRS_EINVAL;
    *heap = NULL;
    WRS_IEEE_MODE;
    size_t given = weights ? n : 0, positive = 0;
    if (!wrs_kernels()->check(weights, given, &positive))
        return WRS_EWEIGHT;
    wrs_sumheap *fresh = wrs_alloc_zeros(1, sizeof *fresh);
    if (!fresh || rebuild(fresh, n, weights, given) != WRS_OK) {
        free(fresh);
        return WRS_ENOMEM;
    }
    fresh->n = n;
    fresh->positive = positive;
    *heap = fresh;
    return WRS_OK;
}

void wrs_sumheap_free(wrs_sumheap *heap)
{
    if (heap)
        free(heap->memory);
    free(heap);
}

size_t wrs_sumheap_size(const wrs_sumheap *heap)
{
    return heap ? heap->n : 0;
}

double wrs_sumheap_total(const wrs_sumheap *heap)
{
    if (!heap)
        return 0;
    return wrs_bits(root_of(heap)) & WRS_SIGN_BIT ? HUGE_VAL : root_of(heap);
}

double wrs_sumheap_get(const wrs_sumheap *heap, size_t i)
{
    return heap && i < heap->n ? heap->tier[0][i] : (double)NAN;
}

wrs_status wrs_sumheap_set(wrs_sumheap *heap, size_t i, double weight)
{
    if (!heap || i >= heap->n)
        return WRS_EINVAL;
    if (!wrs_is_weight(weight))
        return WRS_EWEIGHT;
    WRS_IEEE_MODE;
    put(heap, i, weight);
    return WRS_OK;
}

wrs_status wrs_sumheap_resize(wrs_sumheap *heap, size_t n)
{
    if (!heap)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    if (n > heap->capacity &&
        rebuild(heap, wrs_max(n, wrs_grown(heap->capacity)), heap->tier[0], heap->n) != WRS_OK)
        return WRS_ENOMEM;
    if (n < heap->n) {
        for (size_t i = n; i < heap->n; i++) {
            heap->positive -= wrs_is_positive(heap->tier[0][i]);
            heap->tier[0][i] = 0;
        }
        refresh(heap, n, heap->n - 1);
        if (n + FAN < wrs_fewest_for(heap->capacity))
            rebuild(heap, wrs_grown(n), heap->tier[0],
                    n); /* if this fails, the old memory serves */
    }
    heap->n = n;
    return WRS_OK;
}

size_t wrs_sumheap_draw(wrs_rng *rng, const wrs_sumheap *heap)
{
    if (!rng || !heap || heap->positive == 0)
        return WRS_NONE;
    WRS_IEEE_MODE;
    return descend(heap, wrs_uniform(rng));
}

size_t wrs_sumheap_find(const wrs_sumheap *heap, double fraction)
{
    WRS_IEEE_MODE;
    if (!heap || heap->positive == 0 || !(fraction >= 0 && fraction <= 1))
        return WRS_NONE;
    return fraction < 1 ? descend(heap, fraction) : last_positive(heap);
}

static wrs_status can_draw(const wrs_rng *rng, const wrs_sumheap *heap, size_t distinct,
                           const size_t *out)
{
    if (!rng || !heap || (!out && distinct))
        return WRS_EINVAL;
    return distinct <= heap->positive ? WRS_OK : WRS_ETOOFEW;
}

wrs_status wrs_sumheap_fill(wrs_rng *rng, const wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, heap, k > 0, out);
    WRS_IEEE_MODE;
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        out[j] = descend(heap, wrs_uniform(rng));
    return status;
}

/* Notes the weights in `removed`, unless that is NULL. */
static void take(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out, double *removed)
{
    for (size_t j = 0; j < k; j++) {
        out[j] = descend(heap, wrs_uniform(rng));
        if (removed)
            removed[j] = heap->tier[0][out[j]];
        put(heap, out[j], 0);
    }
}

wrs_status wrs_sumheap_take(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, heap, k, out);
    WRS_IEEE_MODE;
    if (status == WRS_OK)
        take(rng, heap, k, out, NULL);
    return status;
}

wrs_status wrs_sumheap_sample(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = can_draw(rng, heap, k, out);
    if (status != WRS_OK)
        return status;
    WRS_IEEE_MODE;
    struct wrs_scratch scratch;
    double *removed = wrs_scratch_open(&scratch, k);
    if (!removed)
        return WRS_ENOMEM;
    take(rng, heap, k, out, removed);
    for (size_t j = 0; j < k; j++)
        put(heap, out[j], removed[j]);
    wrs_scratch_close(&scratch);
    return WRS_OK;
}
