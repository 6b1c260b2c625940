/* wrs_choose cannot be canceled. So the population is cut into ranges, wrs_split shares the sample
 * between them, and each range's items join the others by the inside-out Fisher-Yates shuffle.
 *
 * Cost: O(k).
 */
#include "uniform.h"

#include "base/job.h"
#include "random/rng.h"

static void with_replacement(struct call *call, wrs_rng *rng, size_t n, size_t k, size_t *out)
{
    for (size_t start = 0; start < k; start += WRS_CHUNK) {
        size_t count = wrs_min(WRS_CHUNK, k - start);
        wrs_options options = interruptible(call, WRS_REPLACE, 0);
        require_ok(call, wrs_sample_rows(rng, NULL, 1, n, 0, count, out + start, &options));
        pace(call, count);
    }
}

static void without_replacement(struct call *call, wrs_rng *rng, size_t n, size_t k, size_t *out)
{
    size_t ranges = wrs_divide_up(k, WRS_CHUNK), most = 0;
    uint64_t *lengths = scratch(call, ranges, sizeof *lengths);
    uint64_t *counts = scratch(call, ranges, sizeof *counts);
    for (size_t range = 0; range < ranges; range++)
        lengths[range] = n / ranges + (range < n % ranges);
    require_ok(call, wrs_split(rng, lengths, ranges, k, counts));
    for (size_t range = 0; range < ranges; range++)
        most = wrs_max(most, (size_t)counts[range]);

    uint64_t *chosen = scratch(call, most, sizeof *chosen), first = 0;
    for (size_t range = 0, placed = 0; range < ranges; first += lengths[range++]) {
        size_t count = (size_t)counts[range];
        require_ok(call, wrs_choose(rng, lengths[range], count, chosen, WRS_ANY_ORDER));
        for (size_t j = 0; j < count; j++, placed++) {
            size_t place = (size_t)wrs_below(rng, placed + 1);
            out[placed] = place < placed ? out[place] : 0;
            out[place] = (size_t)(first + chosen[j]);
        }
        pace(call, count);
    }
}

void choose_in_steps(struct call *call, wrs_rng *rng, size_t n, size_t k, bool replace, size_t *out)
{
    (replace ? with_replacement : without_replacement)(call, rng, n, k, out);
}
