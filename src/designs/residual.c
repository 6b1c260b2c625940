/* Residual resampling (Liu and Chen 1998): an item of length k w[i] / total gets the whole part of
 * that in copies, and the places left over are drawn independently, in proportion to the fractions.
 * Those draws are first shared among the spans, so that the sample comes out in order.
 *
 * Cost: three readings of the weights, and O(k); n / 5 bytes.
 */
#include "designs/line.h"
#include "weights/inversion.h"

/* The low 12 bits of a fraction are zero. Without them, a span's fractions sum within a word. */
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
            wrs_big_scaled(line->blocks.tree.layer[1][span], line->shift) * line->factor < 0.5)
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
    wrs_scratch for_draws;
    WRS_SCRATCH_OF(double) for_sums;
    uint64_t *draws = wrs_scratch_open(&for_draws, spans);
    double *sums = wrs_scratch_open(&for_sums, spans);
    wrs_status status =
        draws && sums ? wrs_counts(rng, sums, spans, line->k - sum_fractions(line, sums), draws)
                      : WRS_ENOMEM;
    if (status == WRS_OK)
        write_copies(rng, line, draws, out);
    wrs_scratch_close(&for_sums);
    wrs_scratch_close(&for_draws);
    return status;
}

wrs_status wrs_resample_residual(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                 size_t *out)
{
    return wrs_resample_by(residual, rng, weights, n, k, out);
}
