/* Draws with replacement whose repeats are dropped are a sample by successive draws, and one table
 * serves them all. Heavy items would come back for ever, so they form a head, which each sample
 * puts in order afresh. Seen as exponential clocks, the head and the tail run
 * independently: the next draw is the tail's with the chance of its weight against that of the
 * head's remaining items.
 *
 * Cost: O(n) once, and O(k) expected for a sample, whatever the weights.
 */
#include "batch/repeats.h"

#include "base/table.h"
#include "batch/head.h"
#include "batch/lanes.h"
#include "batch/single.h"
#include "sample/ascending.h"
#include "sample/driver.h"
#include "weights/check.h"
#include "weights/inversion.h"

/* Draws from the tail that are made at once. */
#define DRAWS 256
/* Orders of a short head that are made at once, side by side. */
#define ORDERS ((size_t)4 * WRS_STRIP)

struct repeating {
    const struct wrs_request *all;
    size_t k; /* the draws of a sample, which may have more places */
    struct wrs_head head;
};

/* What one thread needs. */
struct drawing {
    const struct repeating *repeating;
    wrs_rng *rng;
    struct wrs_set seen;
    size_t *orders; /* of the head, for the next few samples */
    double *ratios; /* before each draw from the head: all that is left, over the tail */
    size_t left, wanted;
    size_t draws[DRAWS];
};

static void refill(struct drawing *drawing)
{
    const struct wrs_head *head = &drawing->repeating->head;
    drawing->left = wrs_min(drawing->wanted + WRS_STRIP, DRAWS);
    if (head->alias)
        wrs_alias_fill(drawing->rng, head->alias, drawing->left, drawing->draws);
    else
        wrs_invert(drawing->rng, &head->tail, drawing->left, drawing->draws);
}

WRS_INLINE size_t draw_from_tail(struct drawing *drawing)
{
    if (WRS_RARELY(drawing->left == 0))
        refill(drawing);
    return drawing->draws[--drawing->left];
}

static wrs_status order_heads(const struct drawing *drawing, size_t count)
{
    const struct wrs_head *head = &drawing->repeating->head;
    struct wrs_batch batch = {
        wrs_request_for(drawing->rng, head->values, false, head->size, head->size, NULL),
        .count = count};
    batch.all.weights.logs = drawing->repeating->all->weights.logs;
    /* A long head is ordered once at a time, and its route has no stack to spare for queues. */
    if (head->size > WRS_SHORT_ROW)
        return wrs_sample_single(&batch, wrs_batch_group(&batch, 0), drawing->rng, NULL,
                                 drawing->orders);
    return wrs_sample_run(&batch, drawing->rng, 0, count, drawing->orders).status;
}

static void draw_sample(struct drawing *drawing, const size_t *order, size_t *out)
{
    const struct wrs_head *head = &drawing->repeating->head;
    const struct wrs_set seen = drawing->seen;
    size_t k = drawing->repeating->k, drawn = 0;
    double left = 1;
    for (size_t j = head->size; j-- > 0;)
        drawing->ratios[j] = left += head->has_tail ? head->ratios[order[j]] : HUGE_VAL;
    memset(seen.slots, 0, (seen.mask + 1) * sizeof *seen.slots);
    for (size_t next = 0; next < head->size && drawn < k;)
        if (wrs_uniform(drawing->rng) * drawing->ratios[next] < 1) {
            out[drawn] = draw_from_tail(drawing);
            drawn += wrs_set_add(&seen, out[drawn]);
        } else {
            out[drawn++] = head->items[order[next++]];
        }
    while (drawn < k) {
        size_t item = out[drawn] = draw_from_tail(drawing);
        drawn += wrs_set_add(&seen, item);
    }
}

static wrs_status draw_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct repeating *repeating = context;
    const struct wrs_request *all = repeating->all;
    size_t heavy = repeating->head.size, at_once = heavy <= WRS_SHORT_ROW ? ORDERS : 1;
    wrs_scratch for_set;
    struct drawing drawing;
    drawing.repeating = repeating;
    drawing.rng = rng;
    drawing.seen = wrs_set_open(&for_set, repeating->k);
    drawing.ratios = wrs_alloc(heavy, sizeof *drawing.ratios);
    drawing.orders = wrs_alloc(at_once * heavy, sizeof *drawing.orders);
    drawing.left = 0;
    wrs_status status =
        drawing.seen.slots && drawing.ratios && drawing.orders ? WRS_OK : WRS_ENOMEM;
    for (size_t i = 0, *row = all->out + start * all->k; status == WRS_OK && i < count;
         i++, row += all->k) {
        if (heavy > 0 && i % at_once == 0)
            status = order_heads(&drawing, wrs_min(count - i, at_once));
        if (status != WRS_OK)
            break;
        drawing.wanted = (count - i) * repeating->k;
        draw_sample(&drawing, drawing.orders + i % at_once * heavy, row);
        if (all->flags & WRS_ASCENDING)
            status = wrs_sort_indices(NULL, row, repeating->k);
        for (size_t j = repeating->k; j < all->k; j++)
            row[j] = WRS_NONE;
    }
    free(drawing.orders);
    free(drawing.ratios);
    wrs_scratch_close(&for_set);
    return status;
}

static wrs_status sort_rows(void *context, size_t start, size_t count)
{
    const struct wrs_request *all = context;
    wrs_status status = WRS_OK;
    for (size_t row = start; status == WRS_OK && row < start + count; row++)
        status = wrs_sort_indices(NULL, all->out + row * all->k, all->k);
    return status;
}

/* Independent draws are one long sample with replacement. */
wrs_status wrs_repeat_with_replacement(const struct wrs_request *all, size_t rows)
{
    struct wrs_request one = *all;
    one.k = rows * all->k;
    one.flags = (all->flags | WRS_REPLACE) & ~(WRS_ASCENDING | WRS_ANY_ORDER);
    wrs_status status = wrs_drive(&one, NULL);
    if (status != WRS_OK || all->k == 1 || !(all->flags & WRS_ASCENDING))
        return status;
    one = *all;
    return wrs_run_pass(all->job,
                        (struct wrs_pass){sort_rows, &one, rows, WRS_CHUNK / all->k + 1, true});
}

wrs_status wrs_repeat_without_replacement(struct wrs_request *all, size_t rows)
{
    struct repeating repeating;
    repeating.all = all;
    wrs_status status = wrs_check_all(all->job, &all->weights);
    if (status == WRS_OK)
        status = wrs_count_above(all->job, &all->weights, wrs_weights_zero(&all->weights), all->k,
                                 &repeating.k);
    if (status != WRS_OK || (repeating.k < all->k && !(all->flags & WRS_AT_MOST)))
        return status == WRS_OK ? WRS_ETOOFEW : status;
    repeating.k = wrs_min(repeating.k, all->k);
    status = wrs_head_open(all->job, &all->weights, wrs_max(repeating.k, 1), rows, &repeating.head);
    if (status == WRS_OK)
        status = wrs_run_random(
            all->job, all->rng,
            (struct wrs_random_pass){draw_chunk, &repeating, rows, WRS_CHUNK / all->k + 1, true});
    wrs_head_close(&repeating.head);
    return status;
}
