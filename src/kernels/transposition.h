/* Odd-even transposition (Habermann 1972): compare every even pair of neighbours, then every odd
 * pair, and so on. m rounds sort every run of m words that is already in its place as a whole, and
 * a round over two vectors is a shift, a minimum and a maximum.
 */
#include "kernels/kernels.h"
#include "simd/vector.h"

#include <math.h>

/* A multiple of every instruction set's LANES. */
#define ROUNDS ((size_t)8)

/* The words are dealt in turn to four vectors. Each round delays the stream by one place, so all
 * the rounds work in one sweep. */
WRS_INLINE void run_rounds(reals v[4], reals before[ROUNDS])
{
    to_quarters(v);
    UNROLLED
    for (size_t round = 0; round < ROUNDS; round++) {
        reals a = v[0], b = v[1], c = v[2], earlier_d = shift_in(before[round], v[3]);
        before[round] = v[3];
        v[0] = least(earlier_d, a);
        v[1] = greatest(earlier_d, a);
        v[2] = least(b, c);
        v[3] = greatest(b, c);
    }
    from_quarters(v);
}

/* Runs the rounds over n positive normal doubles, and writes their bits plus `offset` to `to`,
 * which may be the same array. */
static void transpose(const uint64_t *from, size_t n, uint64_t offset, uint64_t *to)
{
    const double *values = (const void *)from;
    reals before[ROUNDS], v[4];
    UNROLLED
    for (size_t round = 0; round < ROUNDS; round++)
        before[round] = every(0);
    for (size_t i = 0; i < n + ROUNDS; i += 4 * LANES) {
        for (; i >= ROUNDS && i + 4 * LANES <= n; i += 4 * LANES) {
            UNROLLED
            for (size_t j = 0; j < 4; j++)
                v[j] = load(values + i + j * LANES);
            run_rounds(v, before);
            UNROLLED
            for (size_t j = 0; j < 4; j++)
                store(to + i + j * LANES - ROUNDS, (reals)((words)v[j] + offset));
        }
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            v[j] = load_within(values, i + j * LANES, n, HUGE_VAL);
        run_rounds(v, before);
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            if (i + j * LANES >= ROUNDS)
                store_within(to, i + j * LANES - ROUNDS, n, (words)v[j] + offset);
    }
}
