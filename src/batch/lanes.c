/* A short group costs less than a call does, so eight of them share one, each in a lane of the
 * vector. Groups wait in queues, one for each kernel and each doubling of size, until a strip of
 * them is full. Longer groups, and the rare one that a kernel leaves over, take the ordinary
 * routes.
 *
 * Cost: O(n log^2 n) vector steps for a strip of groups of n up to WRS_SHORT_ROW; no memory but the
 * stack.
 */
#include "batch/lanes.h"

#include "batch/single.h"
#include "batch/whole.h"
#include "sample/arrange.h"

/* Sizes up to 4, 8, ... WRS_SHORT_ROW. */
#define SIZE_CLASSES ((size_t)6)
/* Inversion in lanes compares every running total with every point; so many comparisons cost as
 * much as a call. */
#define MOST_COMPARISONS 1024
/* Taking an item out of the totals costs as much as so many keys. */
#define KEYS_PER_TAKE 4
/* Groups that lie apart are asked for so many ahead, and so many bytes of each. */
#define GROUPS_AHEAD 8
#define BYTES_AHEAD 128

enum method {
    INVERT, /* with replacement, or just once */
    TAKE,
    RANK,
    CHOOSE,
    WHOLE,
    SINGLE
};

struct queue {
    struct wrs_rows rows;
    size_t count;
    size_t groups[WRS_STRIP], ks[WRS_STRIP], *outs[WRS_STRIP];
};

struct run {
    const struct wrs_batch *batch;
    wrs_rng *rng;
    size_t failed; /* the first group known to fail, or WRS_NONE */
    wrs_status status;
    size_t words_left, refill; /* refills double, so that few words are wasted */
    struct queue queues[CHOOSE * SIZE_CLASSES + 1];
    _Alignas(WRS_CACHE_LINE) uint64_t words[WRS_SHORT_ROW * WRS_STRIP];
};

_Static_assert(2 * WRS_MATRIX_ROWS <= WRS_SHORT_ROW * WRS_STRIP, "a row may take two words");

WRS_INLINE enum method method_for(const struct wrs_request *all, wrs_group group)
{
    if (group.n == 0 || group.k == 0 ||
        WRS_RARELY(group.k > group.n && !(all->flags & (WRS_REPLACE | WRS_AT_MOST))))
        return SINGLE;
    if (group.n <= group.k && group.k <= WRS_SHORT_ROW && !(all->flags & WRS_REPLACE) &&
        all->flags & (WRS_ANY_ORDER | WRS_ASCENDING))
        return WHOLE;
    if (!all->weights.data)
        return group.k <= WRS_SHORT_SAMPLE && group.n <= WRS_MOST_EQUAL ? CHOOSE : SINGLE;
    if (group.n > WRS_SHORT_ROW)
        return SINGLE;
    if (group.k == 1 || all->flags & WRS_REPLACE)
        return group.k <= WRS_SHORT_SAMPLE && group.k * group.n <= MOST_COMPARISONS ? INVERT
                                                                                    : SINGLE;
    return group.k <= group.n / KEYS_PER_TAKE ? TAKE : RANK;
}

static void sample_single(struct run *run, size_t index, size_t *out)
{
    if (index > run->failed)
        return;
    wrs_status status = wrs_sample_single(run->batch, wrs_batch_group(run->batch, index), run->rng,
                                          (struct wrs_job){0}, out);
    if (status != WRS_OK) {
        run->failed = index;
        run->status = status;
    }
}

WRS_INLINE uint64_t *take_words(struct run *run, size_t count)
{
    if (WRS_RARELY(run->words_left < count)) {
        run->refill = wrs_min(2 * run->refill + count, (size_t)WRS_SHORT_ROW * WRS_STRIP);
        run->words_left = run->refill - run->refill % count;
        wrs_words(run->rng, run->words, run->words_left);
    }
    return run->words + (run->words_left -= count);
}

/* Runs a kernel on a full bundle. Sets *made to the number of strips, and *left_over as the kernel
 * does. */
WRS_INLINE const uint64_t *draw(struct run *run, const struct wrs_rows *rows, enum method method,
                                size_t *made, unsigned *left_over)
{
    const struct wrs_kernels *kernels = wrs_kernels();
    if (method != RANK) {
        uint64_t *strips = take_words(run, (*made = rows->k) * WRS_STRIP);
        *left_over = (method == CHOOSE ? kernels->choose_rows : kernels->invert_rows)(rows, strips);
        if (method != TAKE || *left_over == 0)
            return strips;
    }
    uint64_t *strips = take_words(run, rows->width * WRS_STRIP);
    *made = wrs_min(rows->width, rows->k);
    *left_over = kernels->rank_rows(rows, strips);
    return strips;
}

WRS_INLINE void copy_lane(const uint64_t *lane, size_t made, size_t k, size_t *out)
{
    size_t j = 0;
    for (made = wrs_min(made, k); j < made; j++)
        out[j] = (size_t)lane[j * WRS_STRIP];
    for (; j < k; j++)
        out[j] = WRS_NONE;
}

/* Sees to a lane that has been copied out, unless it needs nothing more. */
WRS_INLINE void finish_lane(struct run *run, bool left_over, size_t index, size_t k, size_t *out)
{
    unsigned flags = run->batch->all.flags;
    if (WRS_RARELY(left_over || (out[k - 1] == WRS_NONE && !(flags & WRS_AT_MOST))))
        sample_single(run, index, out);
    else if (flags & WRS_ASCENDING)
        wrs_sort_few(out, wrs_min(k, WRS_SHORT_ROW));
}

static void flush(struct run *run, struct queue *queue, enum method method)
{
    struct wrs_rows *rows = &queue->rows;
    size_t count = queue->count, made;
    for (size_t lane = count; lane < WRS_STRIP; lane++) {
        rows->values[lane] = rows->values[0];
        rows->sizes[lane] = rows->sizes[0];
        rows->bases[lane] = 0;
    }
    unsigned left_over;
    const uint64_t *strips = draw(run, rows, method, &made, &left_over);
    for (size_t lane = 0; lane < count; lane++) {
        copy_lane(strips + lane, made, queue->ks[lane], queue->outs[lane]);
        finish_lane(run, left_over >> lane & 1, queue->groups[lane], queue->ks[lane],
                    queue->outs[lane]);
    }
    queue->count = rows->width = rows->k = 0;
}

WRS_INLINE struct queue *queue_for(struct run *run, enum method method, size_t n)
{
    return run->queues + (size_t)method * SIZE_CLASSES +
           (method == CHOOSE ? 0 : wrs_top_bit((n - 1) | 3) - 1);
}

WRS_INLINE void enqueue(struct run *run, size_t index, wrs_group group, enum method method,
                        size_t *out)
{
    const struct wrs_weights *all = &run->batch->all.weights;
    struct queue *queue = queue_for(run, method, group.n);
    struct wrs_rows *rows = &queue->rows;
    size_t lane = queue->count++;
    rows->values[lane] = method == CHOOSE ? NULL : wrs_weights_address(all, group.first);
    rows->sizes[lane] = group.n;
    rows->bases[lane] = wrs_batch_base(run->batch, group);
    rows->width = wrs_max(rows->width, group.n);
    rows->k = wrs_max(rows->k, group.k);
    queue->groups[lane] = index;
    queue->ks[lane] = group.k;
    queue->outs[lane] = out;
    if (lane + 1 == WRS_STRIP)
        flush(run, queue, method);
}

WRS_INLINE void prefetch_group(const struct wrs_weights *all, wrs_group group)
{
    WRS_UNROLL(4)
    for (size_t bytes = 0; bytes <= BYTES_AHEAD; bytes += WRS_CACHE_LINE)
        wrs_prefetch_ahead(wrs_weights_address(all, group.first), bytes);
}

/* One draw from each of some whole strips of rows. */
static void draw_once_each(struct run *run, size_t first, size_t count, size_t *out)
{
    const struct wrs_weights *all = &run->batch->all.weights;
    size_t stride = run->batch->stride;
    for (size_t step; count > 0 && run->status == WRS_OK;
         first += step, count -= step, out += step) {
        uint16_t left_over[WRS_MATRIX_ROWS];
        step = wrs_min(count, WRS_MATRIX_ROWS);
        wrs_words(run->rng, run->words, all->logs ? 2 * step : step);
        size_t left =
            wrs_kernels()->draw_rows(&(struct wrs_matrix){wrs_weights_address(all, first * stride),
                                                          all->n, stride, all->floats, all->logs},
                                     step, run->words, left_over);
        WRS_UNROLL(8)
        for (size_t row = 0; row < step; row++)
            out[row] = (size_t)run->words[row];
        for (size_t j = 0; j < left; j++)
            sample_single(run, first + left_over[j], out + left_over[j]);
    }
}

/* Rows are all alike, and need no queue. Returns how many it did: whole strips of them. */
static size_t sample_rows(struct run *run, size_t first, size_t count, size_t *out)
{
    const struct wrs_request *all = &run->batch->all;
    wrs_group row = wrs_batch_group(run->batch, first);
    if (row.k == 1 && all->weights.data && row.n > 0 && row.n <= WRS_MATRIX_ROW) {
        draw_once_each(run, first, count - count % WRS_STRIP, out);
        return count - count % WRS_STRIP;
    }
    enum method method = method_for(all, row);
    if (method == SINGLE || method == WHOLE)
        return 0;
    struct wrs_rows rows = queue_for(run, method, row.n)->rows;
    size_t done = 0, stride = run->batch->stride, k = rows.k = row.k, made;
    rows.width = row.n;
    for (size_t lane = 0; lane < WRS_STRIP; lane++) {
        rows.sizes[lane] = row.n;
        rows.bases[lane] = 0;
    }
    for (; done + WRS_STRIP <= count && run->status == WRS_OK;
         done += WRS_STRIP, out += WRS_STRIP * k) {
        WRS_UNROLL(8)
        for (size_t lane = 0; lane < WRS_STRIP; lane++)
            rows.values[lane] =
                method == CHOOSE
                    ? NULL
                    : wrs_weights_address(&all->weights, (first + done + lane) * stride);
        unsigned left_over;
        const uint64_t *strips = draw(run, &rows, method, &made, &left_over);
        uint64_t any = 0;
        for (size_t j = 0; j < k; j++) {
            WRS_UNROLL(8)
            for (size_t lane = 0; lane < WRS_STRIP; lane++) {
                uint64_t item = j < made ? strips[j * WRS_STRIP + lane] : UINT64_MAX;
                out[lane * k + j] = (size_t)item;
                any |= item;
            }
        }
        for (size_t lane = 0;
             (left_over || any == UINT64_MAX || all->flags & WRS_ASCENDING) && lane < WRS_STRIP;
             lane++)
            finish_lane(run, left_over >> lane & 1, first + done + lane, k, out + lane * k);
    }
    return done;
}

wrs_status wrs_sample_run(const struct wrs_batch *batch, wrs_rng *rng, size_t first, size_t count,
                          size_t *out)
{
    const struct wrs_request *all = &batch->all;
    struct run run;
    run.batch = batch;
    run.rng = rng;
    run.failed = WRS_NONE;
    run.status = WRS_OK;
    run.words_left = run.refill = 0;
    size_t queues = sizeof run.queues / sizeof *run.queues, end = first + count;
    for (struct queue *queue = run.queues; queue < run.queues + queues; queue++) {
        queue->count = queue->rows.width = queue->rows.k = 0;
        queue->rows.floats = all->weights.floats;
        queue->rows.logs = all->weights.logs;
        queue->rows.replace = all->flags & WRS_REPLACE || queue < run.queues + TAKE * SIZE_CLASSES;
    }
    size_t done = batch->groups ? 0 : sample_rows(&run, first, count, out);
    if (done > 0)
        out += done * all->k;
    for (size_t i = first + done; i < end && run.status == WRS_OK; i++) {
        wrs_group group = wrs_batch_group(batch, i);
        if (batch->groups && all->weights.data && i + GROUPS_AHEAD < end)
            prefetch_group(&all->weights, batch->groups[i + GROUPS_AHEAD]);
        enum method method = method_for(all, group);
        if (method == SINGLE || (method == WHOLE && !wrs_take_whole(batch, group, out)))
            sample_single(&run, i, out);
        else if (method != WHOLE)
            enqueue(&run, i, group, method, out);
        if (group.k > 0)
            out += group.k;
    }
    for (size_t q = 0; q < queues; q++)
        if (run.queues[q].count > 0)
            flush(&run, run.queues + q, (enum method)(q / SIZE_CLASSES));
    return run.status;
}
