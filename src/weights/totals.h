/* Running totals of a few weights, and where a point falls among them. */
#ifndef WRS_WEIGHTS_TOTALS_H
#define WRS_WEIGHTS_TOTALS_H

#include "base/bits.h"

/* Returns the total. Four weights to a step keep the chain of additions short. `ends` may be the
 * weights themselves. */
WRS_INLINE double wrs_running_totals(const void *weights, bool floats, size_t n, double *ends)
{
    double total = 0, w[4];
    size_t i = 0;
    for (; i + 4 <= n; i += 4) {
        WRS_UNROLL(4)
        for (size_t j = 0; j < 4; j++)
            w[j] = wrs_value_at(weights, floats, i + j);
        double two = w[0] + w[1], three = two + w[2];
        ends[i] = total + w[0];
        ends[i + 1] = total + two;
        ends[i + 2] = total + three;
        ends[i + 3] = total += three + w[3];
    }
    for (; i < n; i++)
        ends[i] = total += wrs_value_at(weights, floats, i);
    return total;
}

/* The first item that ends beyond a point short of the total, which therefore has a positive
 * weight. */
WRS_INLINE size_t wrs_search(const double *ends, size_t n, double point)
{
    size_t item = 0;
    for (; n > 1; n -= n / 2)
        item += n / 2 & -(size_t)(ends[item + n / 2 - 1] <= point);
    return item;
}

/* Eight searches in step, so that none waits for its own loads. Bits order as such values do. */
WRS_INLINE void wrs_search_eight(const double *ends, size_t n, const double points[8],
                                 size_t items[8])
{
    const char *at[8];
    WRS_UNROLL(8)
    for (size_t j = 0; j < 8; j++)
        at[j] = (const char *)ends;
    for (; n > 1; n -= n / 2) {
        size_t half = n / 2 * sizeof *ends;
        WRS_UNROLL(8)
        for (size_t j = 0; j < 8; j++)
            at[j] += half & -(size_t)(wrs_bits(((const double *)(at[j] + half))[-1]) <
                                      wrs_bits(points[j]) + 1);
    }
    WRS_UNROLL(8)
    for (size_t j = 0; j < 8; j++)
        items[j] = (size_t)((const double *)at[j] - ends);
}

#endif
