/* The sum heap: a tree of partial sums (weights/tree.h) whose leaves are the weights.
 *
 * Cost: O(n) to build, O(log n) to draw or update, and less in bulk; 9.2 bytes for an item, and
 * room to grow.
 */
#include "base/alloc.h"
#include "math/fpmode.h"
#include "random/rng.h"
#include "tables/alias.h"
#include "tables/updates.h"
#include "weights/tree.h"

/* Fewer draws do not repay the making of a table. */
#define FEWEST_FOR_ALIAS 32
/* Draws that go down the tree side by side. */
#define TOGETHER 128

struct wrs_sumheap {
    size_t n, capacity, positive;
    struct wrs_tree tree;
    void *memory;
};

WRS_INLINE double *weights_of(const wrs_sumheap *heap)
{
    return wrs_tree_values(&heap->tree, 0, 0);
}

WRS_INLINE void put(wrs_sumheap *heap, size_t i, double weight)
{
    heap->positive += (size_t)wrs_is_positive(weight) - wrs_is_positive(weights_of(heap)[i]);
    wrs_tree_set(&heap->tree, i, weight);
}

static size_t last_positive(const struct wrs_tree *tree)
{
    size_t node = 0;
    for (size_t down = tree->height; down-- > 0;)
        for (node = node * WRS_FAN + WRS_FAN - 1; wrs_big_value(tree->layer[down][node]) == 0;)
            node--;
    return node;
}

/* Moves the heap to new memory, with the given leaves. */
static wrs_status rebuild(wrs_sumheap *heap, size_t capacity, const double *leaves, size_t count)
{
    struct wrs_big_sum *memory =
        wrs_fits_memory(capacity) ? wrs_alloc_zeros(wrs_tree_size(capacity), sizeof *memory) : NULL;
    if (!memory)
        return WRS_ENOMEM;
    wrs_tree_place(&heap->tree, capacity, memory);
    heap->capacity = wrs_tree_width(&heap->tree, 0);
    if (count > 0) {
        memcpy(weights_of(heap), leaves, count * sizeof *leaves);
        wrs_tree_refresh(&heap->tree, 0, count - 1);
    }
    free(heap->memory);
    heap->memory = memory;
    return WRS_OK;
}

wrs_status wrs_sumheap_new(wrs_sumheap **heap, const double *weights, size_t n)
{
    if (!heap)
        return WRS_EINVAL;
    *heap = NULL;
    WRS_IEEE_MODE;
    size_t given = weights ? n : 0, positive = 0;
    if (wrs_check_weights(weights, given, &positive, NULL) != WRS_OK)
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
    return heap ? wrs_big_value(wrs_tree_root(&heap->tree)) : 0;
}

double wrs_sumheap_get(const wrs_sumheap *heap, size_t i)
{
    return heap && i < heap->n ? weights_of(heap)[i] : (double)NAN;
}

wrs_status wrs_sumheap_set(wrs_sumheap *heap, size_t i, double weight)
{
    wrs_status status = heap ? wrs_check_update(heap->n, i, weight) : WRS_EINVAL;
    if (status != WRS_OK)
        return status;
    WRS_IEEE_MODE;
    put(heap, i, weight);
    return WRS_OK;
}

static void put_many(wrs_sumheap *heap, const size_t *items, const double *weights, size_t count)
{
    double *leaves = weights_of(heap);
    size_t positive = heap->positive;
    for (size_t j = 0; j < count; j++) {
        positive += (size_t)wrs_is_positive(weights[j]) - wrs_is_positive(leaves[items[j]]);
        leaves[items[j]] = weights[j];
    }
    heap->positive = positive;
    wrs_tree_refresh_many(&heap->tree, items, count);
}

wrs_status wrs_sumheap_set_many(wrs_sumheap *heap, const size_t *items, const double *weights,
                                size_t count)
{
    wrs_status status = heap ? wrs_check_updates(heap->n, items, weights, count) : WRS_EINVAL;
    if (status != WRS_OK)
        return status;
    WRS_IEEE_MODE;
    put_many(heap, items, weights, count);
    return WRS_OK;
}

wrs_status wrs_sumheap_resize(wrs_sumheap *heap, size_t n)
{
    if (!heap)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    if (n > heap->capacity &&
        rebuild(heap, wrs_max(n, wrs_grown(heap->capacity)), weights_of(heap), heap->n) != WRS_OK)
        return WRS_ENOMEM;
    if (n < heap->n) {
        for (size_t i = n; i < heap->n; i++) {
            heap->positive -= wrs_is_positive(weights_of(heap)[i]);
            weights_of(heap)[i] = 0;
        }
        wrs_tree_refresh(&heap->tree, n, heap->n - 1);
        /* If this fails, the old memory serves. */
        if (n + WRS_FAN < wrs_fewest_for(heap->capacity))
            rebuild(heap, wrs_grown(n), weights_of(heap), n);
    }
    heap->n = n;
    return WRS_OK;
}

size_t wrs_sumheap_draw(wrs_rng *rng, const wrs_sumheap *heap)
{
    if (!rng || !heap || heap->positive == 0)
        return WRS_NONE;
    WRS_IEEE_MODE;
    return wrs_tree_descend(&heap->tree, wrs_uniform(rng));
}

size_t wrs_sumheap_find(const wrs_sumheap *heap, double fraction)
{
    WRS_IEEE_MODE;
    if (!heap || heap->positive == 0 || !(fraction >= 0 && fraction <= 1))
        return WRS_NONE;
    return fraction < 1 ? wrs_tree_descend(&heap->tree, fraction) : last_positive(&heap->tree);
}

/* An alias table for one layer spares each draw the steps above it. A cell costs about as much as a
 * step, so it is the lowest layer that is no wider than the draws are many. Widths come from n, and
 * not from the tree, whose spare room must not affect the draws. */
static void fill(wrs_rng *rng, const wrs_sumheap *heap, size_t k, size_t *out)
{
    const struct wrs_tree *tree = &heap->tree;
    size_t layer = 0, width = heap->n,
           most = k < FEWEST_FOR_ALIAS ? 1 : wrs_min(k, WRS_SMALL_ALIAS);
    for (; width > most; layer++)
        width = wrs_divide_up(width, WRS_FAN);
    union wrs_small_alias room;
    const wrs_alias *starts =
        width > 1 ? wrs_alias_of_sums(tree->layer[layer], width, wrs_tree_root(tree), &room) : NULL;
    for (size_t step; k > 0; k -= step, out += step) {
        step = wrs_min(k, TOGETHER);
        if (starts)
            wrs_alias_fill(rng, starts, step, out);
        else
            memset(out, 0, step * sizeof *out);
        if (layer == 0)
            continue;
        uint64_t words[TOGETHER];
        double points[TOGETHER];
        wrs_words(rng, words, step);
        for (size_t j = 0; j < step; j++)
            points[j] = wrs_uniform_of(words[j]);
        wrs_tree_descend_from(tree, layer, points, step, out);
    }
}

wrs_status wrs_sumheap_fill(wrs_rng *rng, const wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = wrs_check_draws(rng, heap ? &heap->positive : NULL, k > 0, out);
    WRS_IEEE_MODE;
    if (status == WRS_OK)
        fill(rng, heap, k, out);
    return status;
}

/* Notes the weights in `removed`, unless that is NULL. */
static void take(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out, double *removed)
{
    for (size_t j = 0; j < k; j++) {
        out[j] = wrs_tree_descend(&heap->tree, wrs_uniform(rng));
        if (removed)
            removed[j] = weights_of(heap)[out[j]];
        put(heap, out[j], 0);
    }
}

wrs_status wrs_sumheap_take(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = wrs_check_draws(rng, heap ? &heap->positive : NULL, k, out);
    WRS_IEEE_MODE;
    if (status == WRS_OK)
        take(rng, heap, k, out, NULL);
    return status;
}

wrs_status wrs_sumheap_sample(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out)
{
    wrs_status status = wrs_check_draws(rng, heap ? &heap->positive : NULL, k, out);
    if (status != WRS_OK)
        return status;
    WRS_IEEE_MODE;
    WRS_SCRATCH_OF(double) scratch;
    double *removed = wrs_scratch_open(&scratch, k);
    if (!removed)
        return WRS_ENOMEM;
    take(rng, heap, k, out, removed);
    put_many(heap, out, removed, k);
    wrs_scratch_close(&scratch);
    return WRS_OK;
}
