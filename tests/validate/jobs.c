/* One job of the validation: jobs NAME NUMBER. Each prints lines of the form
 * "table<TAB>subject<TAB>numbers", which validate.py gathers. With no arguments it lists the jobs.
 */
#include "support/designs.h"
#include "support/uniform.h"
#include "validate/skew.h"
#include "validate/subjects.h"
#include "validate/sweeps.h"

#include <stdlib.h>
#include <string.h>

/* The longest come first, so that the cores finish together. */
static const struct job {
    const char *name;
    void (*run)(wrs_rng *rng, int number);
    int count;
} jobs[] = {
    {"power", measure_power, SKEWS},
    {"fine", fine_test, SUBJECTS + CONTROLS},
    {"small", sweep_small, SUBJECTS},
    {"large", sweep_large, SUBJECTS},
    {"huge", sweep_huge, HUGE_SHAPES},
    {"replacement", sweep_replacement, FILLERS},
    {"uniform", sweep_uniform, CHOOSERS},
    {"proportions", compare_proportions, PUBLIC_SAMPLERS + SKEWS},
    {"calibration", calibrate_fisher, 1},
    {"designs", sweep_design, DESIGNS},
    {"tokens", sweep_tokens, FILTERS},
    {"tiers", sweep_tiers, TIERINGS},
    {"counts", sweep_counts, SHAPES},
    {"estimates", test_estimates, ESTIMATORS},
};

int main(int argc, char **argv)
{
    for (size_t j = 0; j < COUNT(jobs); j++)
        for (int number = 0; number < jobs[j].count; number++)
            if (argc < 3) {
                printf("%s %d\n", jobs[j].name, number);
            } else if (strcmp(argv[1], jobs[j].name) == 0 && strtol(argv[2], NULL, 10) == number) {
                wrs_rng *rng;
                must(wrs_rng_new_stream(&rng, j, (uint64_t)number));
                jobs[j].run(rng, number);
                wrs_rng_free(rng);
            }
    return 0;
}
