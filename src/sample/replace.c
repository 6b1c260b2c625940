/* Draws with replacement: by inversion, from an alias table, or by rejection under an envelope,
 * which spares log-weights most of their exponentials.
 *
 * Cost: O(n + k log n), or O(n + k) with the table.
 */
#include "sample/routes.h"
#include "tables/alias.h"
#include "weights/envelope.h"
#include "weights/inversion.h"

/* One of the three sources is in use. */
struct filling {
    size_t *out;
    const struct wrs_block_tree *blocks;
    wrs_alias *alias;
    const struct wrs_envelope *envelope;
};

static wrs_status fill_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct filling *filling = context;
    if (filling->alias)
        return wrs_alias_fill(rng, filling->alias, count, filling->out + start);
    if (filling->envelope)
        wrs_envelope_draw(rng, filling->envelope, count, filling->out + start);
    else
        wrs_invert(rng, filling->blocks, count, filling->out + start);
    return WRS_OK;
}

static wrs_status from_block_sums(struct wrs_request *request, size_t k, bool by_alias)
{
    struct wrs_block_tree blocks;
    struct filling filling = {request->out, .blocks = &blocks};
    wrs_status status = wrs_block_tree_open(request->job, &request->weights, &blocks);
    if (status == WRS_OK && by_alias)
        status = wrs_alias_build(request->job, &blocks, &filling.alias);
    if (status == WRS_OK)
        status = wrs_run_random(request->job, request->rng,
                                (struct wrs_random_pass){fill_chunk, &filling, k, WRS_CHUNK, true});
    wrs_alias_free(filling.alias);
    wrs_block_tree_close(&blocks);
    return status;
}

wrs_status wrs_by_inversion(struct wrs_request *request, struct wrs_turn *turn)
{
    return from_block_sums(request, turn->drawn, false);
}

wrs_status wrs_by_alias(struct wrs_request *request, struct wrs_turn *turn)
{
    return from_block_sums(request, turn->drawn, true);
}

wrs_status wrs_by_envelope(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_envelope envelope;
    struct filling filling = {request->out, .envelope = &envelope};
    wrs_status status = wrs_envelope_open(request->job, &request->weights, &envelope);
    if (status == WRS_OK) {
        wrs_envelope_weigh(&envelope, 1, -HUGE_VAL);
        status = wrs_run_random(
            request->job, request->rng,
            (struct wrs_random_pass){fill_chunk, &filling, turn->drawn, WRS_TILE, false});
    }
    wrs_envelope_close(&envelope);
    return status;
}
