/* Draws with replacement in ascending order, with no sort: draw each item's multinomial count, a
 * span at a time, and write the item that many times.
 *
 * Cost: O(n + k); n / 6 bytes.
 */
#include "designs/counts.h"
#include "sample/routes.h"

struct writer {
    wrs_rng *rng;
    const struct wrs_block_tree *blocks;
    uint64_t *by_span; /* draws that are still to be written */
    size_t *out;
    size_t span, counted; /* `copies` are for the span `counted` */
    uint64_t copies[WRS_SPAN];
};

/* Where a chunk of the output ends within a span. */
static void write_some(uint64_t *copies, size_t first, size_t *out, size_t room)
{
    for (size_t i = 0, at = 0; at < room; i++)
        for (; copies[i] > 0 && at < room; copies[i]--)
            out[at++] = first + i;
}

static wrs_status write_chunk(void *context, size_t start, size_t count)
{
    struct writer *writer = context;
    for (size_t end = start + count, step; start < end; start += step) {
        while (writer->by_span[writer->span] == 0)
            writer->span++;
        size_t span = writer->span, first = span * WRS_SPAN, left = (size_t)writer->by_span[span],
               items = wrs_min(writer->blocks->weights.n - first, WRS_SPAN);
        if (writer->counted != span)
            wrs_count_in_span(writer->rng, writer->blocks, writer->counted = span, left,
                              memset(writer->copies, 0, items * sizeof *writer->copies));
        step = wrs_min(left, end - start);
        if (step == left)
            wrs_kernels()->repeat(writer->copies, items, first, writer->out + start, end - start);
        else
            write_some(writer->copies, first, writer->out + start, step);
        writer->by_span[span] -= step;
    }
    return WRS_OK;
}

wrs_status wrs_by_counts(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_block_tree blocks;
    wrs_scratch scratch;
    struct writer writer = {
        request->rng, &blocks,
        wrs_scratch_open_zeros(&scratch, wrs_divide_up(request->weights.n, WRS_SPAN)), request->out,
        .counted = WRS_NONE};
    wrs_status status = wrs_block_tree_open(request->job, &request->weights, &blocks);
    if (status == WRS_OK && !writer.by_span)
        status = WRS_ENOMEM;
    if (status == WRS_OK) {
        wrs_count_by_span(request->rng, &blocks, turn->drawn, writer.by_span);
        status = wrs_run(request->job, write_chunk, &writer, turn->drawn);
    }
    wrs_block_tree_close(&blocks);
    wrs_scratch_close(&scratch);
    return status;
}
