/* Gillespie's direct method on wrs_levels. In each of many cells, molecules are made at a steady
 * rate and each decays on its own, so the mean number settles at the ratio of the two rates. */
#include "check.h"

#include <gsl/gsl_randist.h>

#define CELLS 1000
#define MAKING 20.0
#define DECAY 1.0
#define DURATION 10.0

int main(void)
{
    static unsigned molecules[CELLS];
    wrs_rng *rng;
    wrs_levels *rates; /* reaction 2c makes a molecule in cell c, and 2c + 1 removes one */
    check(wrs_rng_new(&rng, 1));
    check(wrs_levels_new(&rates, NULL, (size_t)2 * CELLS));
    for (size_t cell = 0; cell < CELLS; cell++)
        check(wrs_levels_set(rates, 2 * cell, MAKING));

    double time = 0, all = 0;
    while ((time += gsl_ran_exponential(wrs_rng_gsl(rng), 1 / wrs_levels_total(rates))) <
           DURATION) {
        size_t reaction = wrs_levels_draw(rng, rates), cell = reaction / 2;
        molecules[cell] = reaction % 2 ? molecules[cell] - 1 : molecules[cell] + 1;
        check(wrs_levels_set(rates, 2 * cell + 1, DECAY * molecules[cell]));
    }

    for (size_t cell = 0; cell < CELLS; cell++)
        all += molecules[cell];
    printf("%.0f molecules in a cell; theory says %.0f\n", all / CELLS, MAKING / DECAY);
    wrs_levels_free(rates);
    wrs_rng_free(rng);
    return 0;
}
