/* What the collective calls share: agreement on a status, and a stream for each rank. */
#ifndef WRS_MPI_TEAM_H
#define WRS_MPI_TEAM_H

#include "base/bits.h"

#include <wrs_mpi.h>

struct wrs_team {
    MPI_Comm comm;
    int rank, size;
    MPI_Errhandler callers_handler;
};

/* Makes MPI return its errors until wrs_team_leave, which is needed only after WRS_OK. */
wrs_status wrs_team_join(struct wrs_team *team, MPI_Comm comm);
void wrs_team_leave(struct wrs_team *team);

static inline wrs_status wrs_from_mpi(int code)
{
    return code == MPI_SUCCESS ? WRS_OK : WRS_ESYSTEM;
}

/* Gives every rank the failure with the lowest code; ranks that differ in k get WRS_EINVAL. */
wrs_status wrs_team_agree(const struct wrs_team *team, wrs_status mine, uint64_t k);

/* A generator that is independent of the other ranks', even if all were seeded alike. */
struct wrs_rank_rng {
    wrs_rng *rng;
    wrs_rng *stream, *source;
};

/* Close it whatever this returns. */
wrs_status wrs_rank_rng_open(struct wrs_rank_rng *own, wrs_rng *callers, int rank);
void wrs_rank_rng_close(struct wrs_rank_rng *own);

#endif
