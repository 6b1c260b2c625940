/* Bottom-k sampling with coordinated keys (Cohen and Kaplan 2007): as in ares.c, but an item's
 * random word is the hash of its id.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/keyed.h"

#include "math/hash.h"
#include "stream/ares.h"
#include "stream/plan.h"

void wrs_feed_keyed(wrs_reservoir *r, const struct wrs_items *items)
{
    for (size_t i = 0, found; i < items->count;) {
        double weights[WRS_SPAN];
        uint64_t ids[WRS_SPAN], words[WRS_SPAN];
        uint16_t list[WRS_SPAN + WRS_BLOCK];
        struct wrs_items some =
            wrs_some_items(items, i, wrs_reservoir_full(r) ? WRS_SPAN : wrs_plan_keys(r));
        struct wrs_screen screen = wrs_screen_for(r, &some, weights);
        wrs_kernels()->screen_ids(r->seed, some.ids, some.first_id, screen.weights, some.count,
                                  screen.unit, list, &found);
        i += some.count;
        if (found == 0)
            continue;
        wrs_gather_items(some, list, found, weights, ids);
        for (size_t j = 0; j < found; j++)
            words[j] = wrs_hash(ids[j], r->seed);
        wrs_enter(r, words, weights, ids, found);
    }
}
