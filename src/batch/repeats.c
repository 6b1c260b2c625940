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
#include "batch/chunks.h"
#include "batch/head.h"
#include "batch/lanes.h"
#include "batch/single.h"
#include "sample/arrange.h"
#include "sample/sample.h"
#include "weights/inversion.h"
#include "weights/supply.h"

/* Fewer samples than this do not repay the head's readings. Nor does a k of over one item in so
 * many. */
#define FEWEST_SAMPLES 8
#define ITEMS_PER_DRAW 4
/* Draws from the tail that are made at once. */
#define SUPPLY 256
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
    size_t supply[SUPPLY];
};

static void refill(struct drawing *drawing)
{
    const struct wrs_head *head = &drawing->repeating->head;
    drawing->left = wrs_min(drawing->wanted + WRS_STRIP, SUPPLY);
    if (head->alias)
        wrs_alias_fill(drawing->rng, head->alias, drawing->left, drawing->supply);
    else
        wrs_invert(drawing->rng, &head->tail, drawing->left, drawing->supply);
}

WRS_INLINE size_t draw_from_tail(struct drawing *drawing)
{
    if (WRS_RARELY(drawing->left == 0))
        refill(drawing);
    return drawing->supply[--drawing->left];
}

static wrs_status order_heads(const struct drawing *drawing, size_t count)
{
    const struct wrs_head *head = &drawing->repeating->head;
    struct wrs_batch batch = {
        wrs_request_for(drawing->rng, head->values, head->size, head->size, NULL), NULL, count, 0};
    batch.all.weights.logs = drawing->repeating->all->weights.logs;
    /* A long head is ordered once at a time, and its route has no stack to spare for queues. */
    if (head->size > WRS_SHORT_ROW)
        return wrs_sample_single(&batch, wrs_batch_group(&batch, 0), drawing->rng,
                                 (struct wrs_job){0}, drawing->orders);
    return wrs_sample_run(&batch, drawing->rng, 0, count, drawing->orders);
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

static wrs_status arrange_row(const struct wrs_request *all, size_t count, size_t *row)
{
    struct wrs_request request = wrs_request_for(NULL, NULL, 0, count, row);
    request.flags = all->flags;
    return wrs_arrange(&request);
}

static wrs_status draw_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct repeating *repeating = context;
    const struct wrs_request *all = repeating->all;
    size_t heavy = repeating->head.size, at_once = heavy <= WRS_SHORT_ROW ? ORDERS : 1;
    struct wrs_scratch for_set;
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
            status = arrange_row(all, repeating->k, row);
        for (size_t j = repeating->k; j < all->k; j++)
            row[j] = WRS_NONE;
    }
    free(drawing.orders);
    free(drawing.ratios);
    wrs_scratch_close(&for_set);
    return status;
}

static wrs_status arrange_chunk(void *context, size_t start, size_t count)
{
    const struct wrs_request *all = context;
    wrs_status status = WRS_OK;
    for (size_t row = start; status == WRS_OK && row < start + count; row++)
        status = arrange_row(all, all->k, all->out + row * all->k);
    return status;
}

/* Independent draws are one long sample with replacement. */
static wrs_status with_replacement(struct wrs_request *all, size_t rows)
{
    struct wrs_request one = *all;
    one.k = rows * all->k;
    one.flags = (all->flags | WRS_REPLACE) & ~(WRS_ASCENDING | WRS_ANY_ORDER);
    wrs_status status = wrs_fulfil(&one);
    all->job = one.job;
    if (status != WRS_OK || all->k == 1 || !(all->flags & WRS_ASCENDING))
        return status;
    return wrs_job_run(&all->job, (struct wrs_pass){.task = arrange_chunk,
                                                    .context = all,
                                                    .n = rows,
                                                    .chunk = WRS_CHUNK / all->k + 1,
                                                    .parallel = true,
                                                    .share = 0.9});
}

/* Checks the weights, and counts those that can be drawn, up to k. */
static wrs_status count_draws(struct wrs_request *all, size_t *draws)
{
    wrs_status status = all->weights.logs
                            ? wrs_find_top(&all->job, &all->weights)
                            : wrs_require_positive(&all->job, &all->weights, SIZE_MAX);
    if (status == WRS_OK || status == WRS_ETOOFEW)
        status = wrs_require_above(&all->job, &all->weights, all->weights.logs ? -HUGE_VAL : 0,
                                   *draws = all->k);
    return status == WRS_ETOOFEW && all->flags & WRS_AT_MOST
               ? wrs_count_supply(&all->job, &all->weights, draws)
               : status;
}

static WRS_NOINLINE wrs_status without_replacement(struct wrs_request *all, size_t rows)
{
    struct repeating repeating;
    repeating.all = all;
    wrs_status status = count_draws(all, &repeating.k);
    if (status != WRS_OK)
        return status;
    status =
        wrs_head_open(&all->job, &all->weights, wrs_max(repeating.k, 1), rows, &repeating.head);
    if (status == WRS_OK)
        status = wrs_run_random(&all->job, all->rng,
                                (struct wrs_random_pass){.task = draw_chunk,
                                                         .context = &repeating,
                                                         .n = rows,
                                                         .chunk = WRS_CHUNK / all->k + 1,
                                                         .parallel = true,
                                                         .share = 0.9});
    wrs_head_close(&repeating.head);
    return status;
}

wrs_status wrs_sample_repeats(struct wrs_batch *batch)
{
    struct wrs_request *all = &batch->all;
    size_t n = all->weights.n, k = all->k, rows = batch->count;
    if (rows > 1 && (k == 1 || (k > 1 && all->flags & WRS_REPLACE)))
        return with_replacement(all, rows);
    if (rows < FEWEST_SAMPLES || k == 0 || k > n / ITEMS_PER_DRAW || n <= WRS_PAIRWISE_KEYS)
        return wrs_sample_batch(batch);
    return without_replacement(all, rows);
}
