/* Many draws from a span of running totals, by inversion: three looks at eight totals each. */
#ifndef WRS_KERNELS_TALLY_H
#define WRS_KERNELS_TALLY_H

#include "kernels/kernels.h"
#include "simd/vector.h"

/* The last of the eight must be beyond the point. */
WRS_INLINE size_t first_of_eight_beyond(const double *ends, reals point)
{
    unsigned beyond = 0;
    UNROLLED
    for (size_t i = 0; i < WRS_STRIP; i += LANES)
        beyond |= less_bits(point, load(ends + i)) << i;
    return (size_t)__builtin_ctz(beyond);
}

static void tally_draws(double *ends, size_t n, const uint64_t *random, size_t count,
                        uint64_t *tallies)
{
    double total = ends[n - 1], of_strips[WRS_BLOCK], of_blocks[WRS_STRIP];
    for (size_t i = n; i % WRS_STRIP != 0; i++)
        ends[i] = total;
    for (size_t strip = 0; strip < WRS_BLOCK; strip++)
        of_strips[strip] = ends[wrs_min(strip * WRS_STRIP + WRS_STRIP, n) - 1];
    for (size_t block = 0; block < WRS_STRIP; block++)
        of_blocks[block] = of_strips[block * WRS_STRIP + WRS_STRIP - 1];

    /* Each look has a loop of its own, so that many draws overlap. */
    double points[WRS_TALLY_BATCH];
    size_t places[WRS_TALLY_BATCH];
    for (size_t j = 0; j < count; j += LANES)
        store(points + j, ((reals)((words)load(random + j) >> 12 | WRS_ONE_BITS) - 1) * total);
    WRS_UNROLL(2)
    for (size_t j = 0; j < count; j++) {
        size_t first = first_of_eight_beyond(of_blocks, every(points[j])) * WRS_STRIP;
        places[j] =
            (first + first_of_eight_beyond(of_strips + first, every(points[j]))) * WRS_STRIP;
    }
    WRS_UNROLL(2)
    for (size_t j = 0; j < count; j++)
        places[j] += first_of_eight_beyond(ends + places[j], every(points[j]));
    WRS_UNROLL(4)
    for (size_t j = 0; j < count; j++)
        tallies[places[j]]++;
}

#endif
