/* The reduction that finds the smallest keys of all ranks. */
#ifndef WRS_MPI_SMALLEST_H
#define WRS_MPI_SMALLEST_H

#include "mpi/team.h"

/* Fills a list that is short. */
#define WRS_NO_KEY UINT64_MAX

struct wrs_keyed {
    uint64_t key, id;
};

static inline bool wrs_keyed_before(struct wrs_keyed a, struct wrs_keyed b)
{
    return a.key < b.key || (a.key == b.key && a.id < b.id);
}

/* From each rank's sorted list, finds the `wanted` smallest different entries of all.
 * *best is to be freed, whatever this returns. */
wrs_status wrs_team_smallest(const struct wrs_team *team, const struct wrs_keyed *mine,
                             size_t count, size_t wanted, struct wrs_keyed **best);

#endif
