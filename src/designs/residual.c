/* Residual resampling (Liu and Chen 1998): an item of length k w[i] / total gets the whole part of
 * that in copies, and the places left over are drawn independently, in proportion to the fractions.
 * Those draws are first shared among the spans, so that the sample comes out in order.
 *
 * Cost: three readings of the weights, and O(k); n / 32 bytes and the blocks.
 */
#include "designs/line.h"
#include "weights/inversion.h"

/* So many low bits of a fraction are zero. Without them, a span's fractions add up within a word.
 */
#define SPARE_BITS (64 - WRS_FRACTION_BITS)

/* Returns the number of sure copies. */
static WRS_NOINLINE size_t sum_fractions(const struct wrs_line *line, double *sums)
{
    _Alignas(WRS_CACHE_LINE) uint64_t wholes[WRS_SPAN], fractions[WRS_SPAN];
    uint64_t sure = 0;
    for (size_t first = 0, n = line->blocks.weights.n; first < n; first += WRS_SPAN) {
        size_t count = wrs_min(n - first, WRS_SPAN);
        uint64_t sum = 0;
        wrs_line_lengths(line, first, count, wholes, fractions);
        WRS_UNROLL(4)
        for (size_t i = 0; i < count; i++) {
            sure += wholes[i];
            sum += fractions[i] >> SPARE_BITS;
        }
        sums[first / WRS_SPAN] = (double)(int64_t)sum;
    }
    return (size_t)sure;
}

static WRS_NOINLINE void write_copies(wrs_rng *rng, const struct wrs_line *line,
                                      const uint64_t *draws, size_t *out)
{
    _Alignas(WRS_CACHE_LINE) uint64_t copies[WRS_SPAN], fractions[WRS_SPAN];
    _Alignas(WRS_CACHE_LINE) double ends[WRS_SPAN];
    for (size_t first = 0, n = line->blocks.weights.n, written = 0; first < n; first += WRS_SPAN) {
        size_t count = wrs_min(n - first, WRS_SPAN), span = first / WRS_SPAN;
        if (draws[span] == 0 &&
            wrs_scaled_sum(line->blocks.tree.layer[1][span], line->shift) * line->factor < 0.5)
            continue;
        wrs_line_lengths(line, first, count, copies, fractions);
        uint64_t sum = 0;
        WRS_UNROLL(4)
        for (size_t i = 0; i < count; i++)
            ends[i] = (double)(int64_t)(sum += fractions[i] >> SPARE_BITS);
        wrs_tally_totals(rng, ends, count, draws[span], copies);
        written += wrs_kernels()->repeat(copies, count, first, out + written, line->k - written);
    }
}

static wrs_status residual(wrs_rng *rng, const struct wrs_line *line, size_t *out)
{
    size_t spans = wrs_divide_up(line->blocks.weights.n, WRS_SPAN);
    struct wrs_scratch scratch;
    uint64_t *draws = wrs_scratch_open(&scratch, 2 * spans);
    if (!draws)
        return WRS_ENOMEM;
    double *sums = (void *)(draws + spans);
    size_t sure = sum_fractions(line, sums);
    wrs_status status = wrs_counts(rng, sums, spans, line->k - sure, draws);
    if (status == WRS_OK)
        write_copies(rng, line, draws, out);
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_resample_residual(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                 size_t *out)
{
    return wrs_resample_by(residual, rng, weights, n, k, out);
}
