/* Bottom-k sampling with coordinated keys (Cohen and Kaplan 2007): as in sift.c, but an item's
 * random word is the hash of its id.
 *
 * Items that may come in wait until a span of them has gathered. If that never happens, as late in
 * a stream, the weights are checked in the one reading that also hashes their ids.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/keyed.h"

#include "stream/ares.h"

struct waiting {
    size_t count;
    double weights[2 * WRS_STREAM_SPAN];
    uint64_t ids[2 * WRS_STREAM_SPAN];
};

/* Returns false if a weight is invalid. */
static WRS_NOINLINE bool gather(const wrs_reservoir *r, const struct wrs_items *items,
                                struct waiting *waiting)
{
    double room[WRS_STREAM_SPAN];
    uint16_t list[WRS_STREAM_SPAN + WRS_BLOCK];
    struct wrs_bar bar = wrs_bar_for(r, items, room);
    size_t found = wrs_kernels()->screen_ids(r->seed, items->ids, items->first_id, bar.weights,
                                             items->count, bar.unit, list);
    if (found == WRS_NONE)
        return false;
    wrs_gather_items(*items, list, found, waiting->weights + waiting->count,
                     waiting->ids + waiting->count);
    waiting->count += found;
    return true;
}

static void let_in(wrs_reservoir *r, struct waiting *waiting)
{
    for (size_t i = 0, step; i < waiting->count; i += step) {
        uint64_t words[WRS_STREAM_SPAN];
        step = wrs_min(waiting->count - i, WRS_STREAM_SPAN);
        wrs_kernels()->hashes(r->seed, waiting->ids + i, step, words);
        wrs_enter(r, words, waiting->weights + i, waiting->ids + i, step);
    }
    waiting->count = 0;
}

wrs_status wrs_feed_keyed(wrs_reservoir *r, const struct wrs_items *items)
{
    struct waiting waiting;
    bool all_checked = !items->weights;
    waiting.count = 0;
    for (size_t i = 0; i < items->count;) {
        struct wrs_items some = wrs_some_items(
            items, i, wrs_reservoir_full(r) ? WRS_STREAM_SPAN : wrs_keyed_at_once(r));
        if (!gather(r, &some, &waiting))
            return WRS_EWEIGHT;
        i += some.count;
        if (waiting.count < wrs_keyed_at_once(r))
            continue;
        if (!all_checked &&
            wrs_check_weights(items->weights + i, items->count - i, NULL, NULL) != WRS_OK)
            return WRS_EWEIGHT;
        all_checked = true;
        let_in(r, &waiting);
    }
    let_in(r, &waiting);
    return WRS_OK;
}
