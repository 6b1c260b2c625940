/* A few items of which fewer still are heavy. The light ones are lumped into a single item, and the
 * heavy ones and the lump get exponential keys. Their order is the sample's until the lump comes
 * up, which is seldom; the draw at that point is one of the light items.
 *
 * Cost: two readings of the weights, and a key for each heavy item.
 */
#include "sample/lump.h"

#include "math/scale.h"
#include "sample/exprank.h"

/* Heavy items are those within so many binary orders of the heaviest. */
#define HEAVY_ORDERS 15

static wrs_status sample_of(wrs_route *route, wrs_rng *rng, const double *weights, size_t n,
                            size_t k, size_t *out)
{
    struct wrs_request request = wrs_request_for(rng, weights, n, k, out);
    return route(&request);
}

wrs_status wrs_draw_by_lump(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                            wrs_route *draw_one, size_t *drawn)
{
    uint64_t is_heavy[WRS_FEW / WRS_BLOCK] = {0};
    double cut = wrs_shifted(wrs_kernels()->ceiling(weights, n), -HEAVY_ORDERS);
    double packed[WRS_FEW + 1], light[WRS_FEW / WRS_BLOCK], lump = 0;
    size_t items[WRS_FEW], heavy = wrs_kernels()->split(weights, n, cut, is_heavy, light);
    if (wrs_is_few_of(k, heavy) || heavy == 0)
        return WRS_OK;

    heavy = 0;
    for (size_t word = 0; word < wrs_divide_up(n, 64); lump += light[word++])
        for (uint64_t bits = is_heavy[word]; bits; bits &= bits - 1, heavy++) {
            items[heavy] = 64 * word + (size_t)__builtin_ctzll(bits);
            packed[heavy] = weights[items[heavy]];
        }
    packed[heavy] = lump;
    size_t count = heavy + (lump > 0), j = 0;
    k = wrs_min(k, count);
    wrs_status status = sample_of(wrs_by_exprank, rng, packed, count, k, out);
    for (; status == WRS_OK && j < k && out[j] < heavy; j++)
        out[j] = items[out[j]];
    if (status == WRS_OK && j < k) {
        for (size_t i = 0; i < n; i++)
            packed[i] = weights[i] > cut ? 0 : weights[i];
        status = sample_of(draw_one, rng, packed, n, 1, out + j++);
    }
    *drawn = j;
    return status;
}
