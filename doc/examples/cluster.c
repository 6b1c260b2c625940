/* A weighted sample from items that are spread over MPI ranks.
 * Build it with `pkg-config --cflags --libs wrs-mpi`, and start it with mpirun. */
#include "check.h"

#include <inttypes.h>
#include <wrs_mpi.h>

#define PER_RANK 100000
#define K 5

int main(int argc, char **argv)
{
    static double weights[PER_RANK];
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (size_t i = 0; i < PER_RANK; i++)
        weights[i] = rank + 1;

    wrs_rng *rng;
    uint64_t sample[K];
    check(wrs_rng_new(&rng, 2026)); /* one seed for all ranks will do */
    check(wrs_mpi_sample(rng, MPI_COMM_WORLD, weights, PER_RANK, K, sample));

    /* Every rank has the whole sample, and reports its own part. */
    for (size_t j = 0; j < K; j++)
        if (sample[j] / PER_RANK == (uint64_t)rank)
            printf("draw %zu is item %" PRIu64 " of rank %d\n", j, sample[j] % PER_RANK, rank);
    wrs_rng_free(rng);
    return MPI_Finalize();
}
