/* The worker for libwrs itself. With arguments, it writes a file of inputs instead:
 *
 *     native SHAPE COUNT PATH      weights, of a shape in shapes.c; "peaked" is log-normal with
 *                                  sigma 4, and "20-orders" spans a factor of 2^20
 *
 *     native labels N ROWS PATH    N labels below ROWS
 *
 *     native graph N ROWS PATH     the first edge and degree of ROWS nodes, in a graph of N edges
 */
#include <gsl/gsl_randist.h> /* first, since it has parameters named N */

#include "bench/ours/methods.h"
#include "support/shapes.h"

#include <gsl/gsl_version.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Degrees follow a power law of exponent 2.2, and average about 25. */
#define LEAST_DEGREE 5
#define MOST_DEGREE 100000
#define DEGREE_TAIL 1.2

wrs_rng *rng;

static int save(void *words, size_t count, const char *path)
{
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(words, 8, count, file) == count;
    free(words);
    return file && fclose(file) == 0 && written ? EXIT_SUCCESS : EXIT_FAILURE;
}

static double *make_weights(const char *name, size_t n)
{
    double *weights = must_alloc(n, sizeof *weights), orders = strtod(name, NULL);
    for (int shape = 0; shape < SHAPES; shape++)
        if (strcmp(name, shape_names[shape]) == 0) {
            fill_shape((enum shape)shape, false, weights, n);
            return weights;
        }
    must(orders > 0 || strcmp(name, "peaked") == 0 ? WRS_OK : WRS_EINVAL);
    for (size_t i = 0; i < n; i++)
        weights[i] = orders > 0 ? exp2(orders * (wrs_rng_uniform(rng) - 0.5))
                                : exp(gsl_ran_gaussian_ziggurat(wrs_rng_gsl(rng), 4));
    return weights;
}

static uint64_t *make_labels(size_t n, size_t strata)
{
    uint64_t *labels = must_alloc(n, sizeof *labels);
    for (size_t i = 0; i < n; i++)
        labels[i] = wrs_rng_below(rng, strata);
    return labels;
}

static uint64_t *make_nodes(size_t edges, size_t wanted)
{
    uint64_t *nodes = must_alloc(edges / LEAST_DEGREE + 1, 2 * sizeof *nodes);
    size_t count = 0;
    for (size_t first = 0, degree; first < edges; first += degree, count++) {
        double drawn = gsl_ran_pareto(wrs_rng_gsl(rng), DEGREE_TAIL, LEAST_DEGREE);
        degree = (size_t)fmin(fmin(drawn, MOST_DEGREE), (double)(edges - first));
        nodes[2 * count] = first;
        nodes[2 * count + 1] = degree;
    }
    must(count >= wanted ? wrs_shuffle(rng, nodes, count, 2 * sizeof *nodes) : WRS_ETOOFEW);
    return nodes;
}

int main(int argc, char **argv)
{
    must(wrs_rng_new(&rng, 1));
    size_t n = argc > 2 ? strtoul(argv[2], NULL, 10) : 0;
    if (argc == 4)
        return save(make_weights(argv[1], n), n, argv[3]);
    if (argc == 5) {
        size_t rows = strtoul(argv[3], NULL, 10);
        return strcmp(argv[1], "graph") == 0 ? save(make_nodes(n, rows), 2 * rows, argv[4])
                                             : save(make_labels(n, rows), n, argv[4]);
    }
    char version[200];
    snprintf(version, sizeof version, "libwrs %s on %s, GSL %s, compiler %s", wrs_version(),
             wrs_isa(), gsl_version, __VERSION__);
    const struct method *topics[] = {our_arrays, our_batches, our_designs, our_streams,
                                     our_tables, our_uniform, NULL};
    return serve(version, topics);
}
