/* A short group costs less than a call does, so eight of them share one, each in a lane of the
 * vector. Groups wait in queues, one for each kernel and each doubling of size, until a strip of
 * them is full. Longer groups, and the rare one that a kernel leaves over, take the ordinary
 * routes.
 *
 * Cost: for a strip of groups of n, O(k n) vector steps to invert, or O(n log^2 n) to rank; no
 * memory but the stack.
 */
#include "batch/lanes.h"

#include "batch/plan.h"
#include "batch/single.h"
#include "batch/whole.h"
#include "sample/ascending.h"

/* Sizes up to 4, 8, ... 256. */
#define SIZE_CLASSES ((size_t)7)
#define QUEUES ((WRS_CHOOSE - WRS_INVERT) * SIZE_CLASSES + 1)
#define MOST_WORDS ((size_t)WRS_SHORT_ROW * WRS_STRIP)
/* Groups may lie apart, so the first 128 bytes of the eighth next one are prefetched. */
#define GROUPS_AHEAD 8
#define BYTES_AHEAD 128
/* Rows that are too steep to take from seldom come alone: the next strips are ranked untried. */
#define UNTRIED_STRIPS 7

struct queue {
    struct wrs_rows rows;
    size_t count;
    size_t groups[WRS_STRIP], ks[WRS_STRIP], *outs[WRS_STRIP];
};

struct run {
    const struct wrs_batch *batch;
    wrs_rng *rng;
    struct wrs_outcome outcome;
    size_t words_left, refill; /* refills double, so that few words are wasted */
    size_t untried;            /* strips still to be ranked so */
    struct queue queues[QUEUES];
    _Alignas(WRS_CACHE_LINE) uint64_t words[MOST_WORDS];
};

static void sample_single(struct run *run, size_t index, size_t *out)
{
    if (index > run->outcome.failed)
        return;
    wrs_status status =
        wrs_sample_single(run->batch, wrs_batch_group(run->batch, index), run->rng, NULL, out);
    if (status != WRS_OK)
        run->outcome = (struct wrs_outcome){status, index};
}

WRS_INLINE uint64_t *take_words(struct run *run, size_t count)
{
    if (WRS_RARELY(run->words_left < count)) {
        run->refill = wrs_min(2 * run->refill + count, MOST_WORDS);
        run->words_left = run->refill - run->refill % count;
        wrs_words(run->rng, run->words, run->words_left);
    }
    return run->words + (run->words_left -= count);
}

/* Runs a kernel, which for inversion may take `count` strips of a matrix's rows. Sets *made to the
 * number of draws for a row, and `left_over` as the kernel does. */
WRS_INLINE const uint64_t *draw(struct run *run, const struct wrs_rows *rows,
                                enum wrs_group_method method, size_t count, size_t *made,
                                uint8_t *left_over)
{
    const struct wrs_kernels *kernels = wrs_kernels();
    if (method == WRS_TAKE && WRS_RARELY(run->untried > 0)) {
        run->untried--;
    } else if (method != WRS_RANK) {
        uint64_t *strips = take_words(run, (*made = rows->k) * count * WRS_STRIP);
        if (method == WRS_INVERT)
            kernels->invert_rows(rows, count, WRS_STRIP * run->batch->stride, strips, left_over);
        else
            *left_over = (uint8_t)(method == WRS_TAKE ? kernels->take_rows
                                                      : kernels->choose_rows)(rows, strips);
        if (method != WRS_TAKE || *left_over == 0) /* keys can rank any weights */
            return strips;
        run->untried = UNTRIED_STRIPS;
    }
    uint64_t *strips = take_words(run, rows->width * WRS_STRIP);
    *made = wrs_min(rows->width, rows->k);
    *left_over = (uint8_t)kernels->rank_rows(rows, strips);
    return strips;
}

/* Copies one group's draws out of its lane. */
WRS_INLINE void deliver(struct run *run, unsigned flags, const uint64_t *lane, size_t made,
                        bool left_over, size_t index, size_t k, size_t *out)
{
    size_t drawn = wrs_min(made, k), last = WRS_NONE;
    for (size_t j = 0; j < drawn; j++)
        out[j] = last = (size_t)lane[j * WRS_STRIP];
    for (size_t j = drawn; WRS_RARELY(j < k); j++)
        out[j] = last = WRS_NONE;
    if (WRS_RARELY(left_over || (last == WRS_NONE && !(flags & WRS_AT_MOST))))
        sample_single(run, index, out);
    else if (k > 1 && flags & WRS_ASCENDING)
        wrs_sort_indices(NULL, out, drawn); /* too few to need memory; WRS_NONE stays last */
}

static void flush(struct run *run, struct queue *queue, enum wrs_group_method method)
{
    struct wrs_rows *rows = &queue->rows;
    size_t count = queue->count, made;
    for (size_t lane = count; lane < WRS_STRIP; lane++) {
        rows->values[lane] = rows->values[0];
        rows->sizes[lane] = rows->sizes[0];
        rows->bases[lane] = 0;
    }
    uint8_t left_over;
    const uint64_t *strips = draw(run, rows, method, 1, &made, &left_over);
    for (size_t lane = 0; lane < count; lane++)
        deliver(run, run->batch->all.flags, strips + lane, made, left_over >> lane & 1,
                queue->groups[lane], queue->ks[lane], queue->outs[lane]);
    queue->count = rows->width = rows->k = 0;
    rows->shortest = SIZE_MAX;
}

WRS_INLINE void enqueue(struct run *run, const struct wrs_batch *batch, size_t index,
                        wrs_group group, enum wrs_group_method method, size_t *out)
{
    struct queue *queue = run->queues + (size_t)(method - WRS_INVERT) * SIZE_CLASSES +
                          (method == WRS_CHOOSE ? 0 : wrs_top_bit((group.n - 1) | 3) - 1);
    struct wrs_rows *rows = &queue->rows;
    size_t lane = queue->count++;
    rows->values[lane] = wrs_batch_weights(batch, group).data;
    rows->sizes[lane] = group.n;
    rows->bases[lane] = wrs_batch_base(batch, group);
    rows->shortest = wrs_min(rows->shortest, group.n);
    rows->width = wrs_max(rows->width, group.n);
    rows->k = wrs_max(rows->k, group.k);
    queue->groups[lane] = index;
    queue->ks[lane] = group.k;
    queue->outs[lane] = out;
    if (lane + 1 == WRS_STRIP)
        flush(run, queue, method);
}

/* The rows of a matrix are all alike, and need no queue. Takes whole strips of them. */
WRS_INLINE void sample_matrix(struct run *run, enum wrs_group_method method, size_t k, size_t row,
                              size_t end, size_t *out)
{
    const struct wrs_batch *batch = run->batch;
    const struct wrs_weights *all = &batch->all.weights;
    unsigned flags = batch->all.flags;
    struct wrs_rows rows = {
        .shortest = all->n, all->n, k, all->floats, all->logs, flags & WRS_REPLACE};
    for (size_t made; row < end && run->outcome.status == WRS_OK;) {
        uint8_t left_over[WRS_MOST_ROW_STRIPS];
        size_t count =
            method == WRS_INVERT ? wrs_min((end - row) / WRS_STRIP, WRS_MOST_ROW_STRIPS / k) : 1;
        for (size_t lane = 0; lane < WRS_STRIP; lane++) {
            rows.values[lane] = wrs_batch_weights(batch, wrs_batch_group(batch, row + lane)).data;
            rows.sizes[lane] = all->n;
        }
        const uint64_t *strips = draw(run, &rows, method, count, &made, left_over);
        for (size_t s = 0; s < count; s++, strips += k * WRS_STRIP) {
            unsigned lanes = left_over[s];
            WRS_UNROLL(8)
            for (size_t lane = 0; lane < WRS_STRIP; lane++, out += k)
                deliver(run, flags, strips + lane, k == 1 ? 1 : made, lanes >> lane & 1, row++, k,
                        out);
        }
    }
}

struct wrs_outcome wrs_sample_run(const struct wrs_batch *batch, wrs_rng *rng, size_t first,
                                  size_t count, size_t *out)
{
    const struct wrs_request *all = &batch->all;
    struct run run;
    run.batch = batch;
    run.rng = rng;
    run.outcome = (struct wrs_outcome){WRS_OK, WRS_NONE};
    run.words_left = run.refill = run.untried = 0;
    for (struct queue *queue = run.queues; queue < run.queues + QUEUES; queue++) {
        queue->count = queue->rows.width = queue->rows.k = 0;
        queue->rows.shortest = SIZE_MAX;
        queue->rows.floats = all->weights.floats;
        queue->rows.logs = all->weights.logs;
        queue->rows.replace = all->flags & WRS_REPLACE;
    }
    size_t i = first, end = first + count;
    enum wrs_group_method alike =
        batch->groups ? WRS_ALONE : wrs_plan_group(batch, wrs_batch_group(batch, 0));
    if (alike >= WRS_INVERT) {
        i = end - count % WRS_STRIP;
        if (all->k == 1) /* as a constant */
            sample_matrix(&run, alike, 1, first, i, out);
        else
            sample_matrix(&run, alike, all->k, first, i, out);
        out += (i - first) * all->k;
    }
    for (; i < end && run.outcome.status == WRS_OK; i++) {
        wrs_group group = wrs_batch_group(batch, i);
        if (batch->groups && all->weights.data && i + GROUPS_AHEAD < end) {
            WRS_UNROLL(4)
            for (size_t bytes = 0; bytes <= BYTES_AHEAD; bytes += WRS_CACHE_LINE)
                wrs_prefetch_ahead(
                    wrs_weights_address(&all->weights, batch->groups[i + GROUPS_AHEAD].first),
                    bytes);
        }
        enum wrs_group_method method = wrs_plan_group(batch, group);
        if (method >= WRS_INVERT)
            enqueue(&run, batch, i, group, method, out);
        else if (method == WRS_ALONE || !wrs_take_whole(batch, group, out))
            sample_single(&run, i, out);
        if (group.k > 0)
            out += group.k;
    }
    for (size_t q = 0; q < QUEUES; q++)
        if (run.queues[q].count > 0)
            flush(&run, run.queues + q, (enum wrs_group_method)(WRS_INVERT + q / SIZE_CLASSES));
    return run.outcome;
}
