/* The ordered pivotal method (Deville and Tillé 1998) draws a sample with given inclusion
 * probabilities. The undecided item, with probability a, meets the next, with probability b:
 *
 *   a + b < 1:   One drops out. The other goes on with a + b.
 *                That is the newcomer with chance b / (a + b).
 *   a + b >= 1:  One is selected. The other goes on with a + b - 1.
 *                That is the newcomer with chance (1 - b) / (2 - a - b).
 *
 * These odds leave each item's expected probability as it was. Probabilities are fractions of
 * 2^64, so a + b reaches 1 when it carries, and 1 - x is -x.
 *
 * Cost: O(1) for an item. No branch depends on a duel, for none could be predicted.
 */
#include "designs/pivotal.h"

size_t wrs_duel(struct wrs_pivot *pivot, const double *probs, const uint64_t *words, size_t first,
                size_t count, size_t *selected)
{
    struct wrs_pivot undecided = *pivot;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        size_t newcomer = first + i;
        if (probs[i] == 1) {
            selected[found++] = newcomer;
            continue;
        }
        uint64_t b = wrs_fraction_of(probs[i]), sum = undecided.p + b;
        bool selects = sum < b;
        bool newcomer_goes_on =
            wrs_happens(words[i], wrs_either(selects, -b, b), wrs_either(selects, ~sum, sum));
        selected[found] = (size_t)wrs_either(newcomer_goes_on, undecided.item, newcomer);
        found += selects;
        undecided =
            (struct wrs_pivot){(size_t)wrs_either(newcomer_goes_on, newcomer, undecided.item), sum};
    }
    *pivot = undecided;
    return found;
}
