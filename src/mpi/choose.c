/* A uniform sample over all ranks. The first rank divides k between them with wrs_split, and each
 * chooses its own share.
 *
 * Cost: one word from and to each rank; no index leaves its rank.
 */
#include "mpi/team.h"

#include <stdlib.h>

#define ROOT 0

/* `table` has two words for each rank, at the root only. */
static wrs_status find_share(const struct wrs_team *team, wrs_rng *rng, uint64_t n, uint64_t k,
                             uint64_t *table, uint64_t *share)
{
    uint64_t *shares = table ? table + team->size : NULL;
    wrs_status status =
        wrs_from_mpi(MPI_Gather(&n, 1, MPI_UINT64_T, table, 1, MPI_UINT64_T, ROOT, team->comm));
    if (status == WRS_OK && team->rank == ROOT)
        status = wrs_split(rng, table, (size_t)team->size, k, shares);
    status = wrs_team_agree(team, status, k);
    if (status != WRS_OK)
        return status;
    return wrs_from_mpi(
        MPI_Scatter(shares, 1, MPI_UINT64_T, share, 1, MPI_UINT64_T, ROOT, team->comm));
}

wrs_status wrs_mpi_choose(wrs_rng *rng, MPI_Comm comm, uint64_t n, uint64_t k, uint64_t *out,
                          size_t *count)
{
    struct wrs_team team;
    wrs_status status = wrs_team_join(&team, comm);
    if (status != WRS_OK)
        return status;
    struct wrs_rank_rng own;
    status = wrs_rank_rng_open(&own, rng, team.rank);
    uint64_t share = 0,
             *table = team.rank == ROOT ? calloc((size_t)team.size, 2 * sizeof *table) : NULL;
    if (!count || (!out && n && k))
        status = WRS_EINVAL;
    if (status == WRS_OK && team.rank == ROOT && !table)
        status = WRS_ENOMEM;

    status = wrs_team_agree(&team, status, k);
    if (status == WRS_OK)
        status = find_share(&team, own.rng, n, k, table, &share);
    if (status == WRS_OK) {
        status = share == (size_t)share ? wrs_choose(own.rng, n, (size_t)share, out, WRS_ASCENDING)
                                        : WRS_ENOMEM;
        status = wrs_team_agree(&team, status, k);
    }
    if (status == WRS_OK && count)
        *count = (size_t)share;
    free(table);
    wrs_rank_rng_close(&own);
    wrs_team_leave(&team);
    return status;
}
