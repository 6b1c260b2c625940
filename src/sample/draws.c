/* The route for small k: draw with replacement, and keep first occurrences, which are a sample
 * by successive draws. Once heavy items keep coming back, the survey forgets each item drawn.
 *
 * Cost: one reading of the weights, and O(k log n); n / 8 bytes and the blocks.
 */
#include "sample/draws.h"

#include "sample/arrange.h"
#include "sample/threshold.h"
#include "weights/inversion.h"

struct drawing {
    struct wrs_request *request;
    struct wrs_block_tree *blocks;
    uint64_t *taken;
    size_t drawn, forgotten;
    size_t
        batch; /* doubles while repeats are few, and shrinks to what came of it when they are not */
};

static wrs_status draw_distinct(void *context, size_t start, size_t count)
{
    struct drawing *drawing = context;
    size_t *out = drawing->request->out, end = start + count, items[WRS_DESCENTS];
    while (drawing->drawn < end) {
        size_t before = drawing->drawn, tries = wrs_min(drawing->batch, end - before);
        wrs_invert(drawing->request->rng, drawing->blocks, tries, items);
        for (size_t j = 0; j < tries; j++) {
            out[drawing->drawn] = items[j];
            drawing->drawn += wrs_bit_add(drawing->taken, items[j]);
        }
        size_t fresh = drawing->drawn - before;
        bool repeats_prevail = 2 * fresh <= tries;
        drawing->batch = repeats_prevail ? fresh + 1 : wrs_min(2 * tries, WRS_DESCENTS);
        /* Once the view hides the taken items, the sums must follow every batch. */
        if (drawing->drawn == drawing->request->k || !(repeats_prevail || drawing->forgotten > 0))
            continue;
        drawing->blocks->weights.taken = drawing->taken;
        wrs_block_tree_forget(drawing->blocks, out + drawing->forgotten,
                              drawing->drawn - drawing->forgotten);
        drawing->forgotten = drawing->drawn;
    }
    return WRS_OK;
}

/* Not inlined, so that its arrays are off the stack when the sample is sorted. */
static WRS_NOINLINE wrs_status sum_and_draw(struct wrs_request *request)
{
    struct wrs_block_tree blocks;
    struct wrs_scratch scratch;
    struct drawing drawing = {request, &blocks, .batch = WRS_STRIP};
    wrs_status status = wrs_block_tree_open(&request->job, &request->weights, &blocks);
    drawing.taken = wrs_scratch_open_zeros(&scratch, status == WRS_OK ? blocks.count : 0);
    if (!drawing.taken)
        status = WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_job_run(&request->job, (struct wrs_pass){.task = draw_distinct,
                                                              .context = &drawing,
                                                              .n = request->k,
                                                              .share = 0.5});
    wrs_scratch_close(&scratch);
    wrs_block_tree_close(&blocks);
    return status;
}

wrs_status wrs_by_draws(struct wrs_request *request)
{
    wrs_status status = sum_and_draw(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}

wrs_route *wrs_route_for_uneven(size_t n, size_t k)
{
    return k <= wrs_draws_per_screen(n) ? wrs_by_draws : wrs_by_threshold;
}
