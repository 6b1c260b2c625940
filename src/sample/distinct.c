/* Inversion without replacement: draw with replacement, and keep first occurrences, which are a
 * sample by successive draws. Once heavy items keep coming back, the tree forgets each item drawn.
 * If repeats prevail even then, as with steep weights, and much is left, the route hands back.
 *
 * Cost: one reading of the weights, and O(k log n); n / 3 bytes.
 */
#include "sample/routes.h"
#include "weights/inversion.h"

struct drawing {
    struct wrs_request *request;
    struct wrs_block_tree *blocks;
    uint64_t *taken;
    size_t drawn, forgotten;
    size_t most_left; /* draws that are worth making while repeats prevail */
    size_t batch;     /* draws to make at once: doubles while under half are repeats */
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
        if (repeats_prevail && drawing->forgotten > 0 &&
            drawing->request->k - drawing->drawn > drawing->most_left)
            return WRS_END_OF_PASS;
        drawing->blocks->weights.taken = drawing->taken;
        wrs_block_tree_forget(drawing->blocks, out + drawing->forgotten,
                              drawing->drawn - drawing->forgotten);
        drawing->forgotten = drawing->drawn;
    }
    return WRS_OK;
}

wrs_status wrs_by_distinct_inversion(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_block_tree blocks;
    wrs_scratch scratch;
    struct drawing drawing = {request, &blocks, .most_left = turn->most_misses, .batch = WRS_STRIP};
    wrs_status status = wrs_block_tree_open(request->job, &request->weights, &blocks);
    drawing.taken = wrs_scratch_open_zeros(&scratch, status == WRS_OK ? blocks.count : 0);
    if (!drawing.taken)
        status = WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_run(request->job, draw_distinct, &drawing, turn->drawn);
    turn->drawn = drawing.drawn;
    wrs_scratch_close(&scratch);
    wrs_block_tree_close(&blocks);
    return status;
}
