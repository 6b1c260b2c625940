/* probs N K: reads N weights, one to a line, and prints their inclusion probabilities. */
#include "support/stats.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    size_t n = strtoul(argv[1], NULL, 10);
    double *weights = must_alloc(2 * n, sizeof *weights), *probs = weights + n;
    char line[100];
    for (size_t i = 0; i < n && fgets(line, sizeof line, stdin); i++)
        weights[i] = strtod(line, NULL);
    must(wrs_pps_probs(weights, n, strtoul(argv[2], NULL, 10), probs));
    for (size_t i = 0; i < n; i++)
        printf("%.17g\n", probs[i]);
    free(weights);
    return 0;
}
