/* The worker for wrs_mpi_sample, started by mpirun. Each rank holds an equal part of the weights.
 */
#include "bench/worker.h"
#include "support/shapes.h"
#include "support/stats.h"

#include <stdlib.h>
#include <wrs_mpi.h>

static wrs_rng *rng;
static double *weights;

/* The first rank announces each call's n and k; n = 0 ends the others. */
static uint64_t sample_together(uint64_t n, uint64_t k)
{
    static uint64_t held, *out;
    uint64_t call[] = {n, k};
    int ranks;
    MPI_Bcast(call, 2, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    size_t part = (size_t)(call[0] / (uint64_t)ranks);
    if (call[0] != held) {
        held = call[0];
        free(weights);
        free(out);
        weights = must_alloc(part, sizeof *weights);
        out = must_alloc((size_t)call[1], sizeof *out);
        fill_shape(LINEAR_SHUFFLED, false, weights, part);
    }
    must(wrs_mpi_sample(rng, MPI_COMM_WORLD, weights, part, (size_t)call[1], out));
    return call[0];
}

static void sample(struct task *task)
{
    sample_together(task->n, task->k);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    must(wrs_rng_new(&rng, 1));
    static const struct method methods[] = {{.name = "sample", sample, sample}, {0}};
    if (rank == 0)
        serve("MPI", (const struct method *[]){methods, NULL});
    while (sample_together(0, 0) != 0)
        continue;
    return MPI_Finalize();
}
