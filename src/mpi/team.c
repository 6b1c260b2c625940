/* The ranks as a team: every rank must reach every collective, whatever has gone wrong on it. */
#include "mpi/team.h"

/* Whether comm can work only between MPI_Init and MPI_Finalize. Where MPI has sessions, any but
 * the predefined communicators may come from one, and nothing tells whether one is open. */
static bool needs_world(MPI_Comm comm)
{
#if MPI_VERSION >= 4 || defined MPI_SESSION_NULL
    return comm == MPI_COMM_WORLD || comm == MPI_COMM_SELF;
#else
    (void)comm;
    return true;
#endif
}

static bool world_is_running(void)
{
    int started, finished;
    return MPI_Initialized(&started) == MPI_SUCCESS && MPI_Finalized(&finished) == MPI_SUCCESS &&
           started && !finished;
}

wrs_status wrs_team_join(struct wrs_team *team, MPI_Comm comm)
{
    int is_inter;
    if (needs_world(comm) && !world_is_running())
        return WRS_ESYSTEM;
    if (comm == MPI_COMM_NULL)
        return WRS_EINVAL;
    team->comm = comm;
    if (MPI_Comm_test_inter(comm, &is_inter) != MPI_SUCCESS ||
        MPI_Comm_rank(comm, &team->rank) != MPI_SUCCESS ||
        MPI_Comm_size(comm, &team->size) != MPI_SUCCESS)
        return WRS_ESYSTEM;
    if (is_inter)
        return WRS_EINVAL;
    if (MPI_Comm_get_errhandler(comm, &team->callers_handler) != MPI_SUCCESS)
        return WRS_ESYSTEM;
    MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    return WRS_OK;
}

void wrs_team_leave(struct wrs_team *team)
{
    MPI_Comm_set_errhandler(team->comm, team->callers_handler);
    MPI_Errhandler_free(&team->callers_handler);
}

/* One minimum finds the status, and both the least and the greatest k. The words travel in signed
 * halves, because some MPIs compare unsigned 64-bit integers as signed. */
wrs_status wrs_team_agree(const struct wrs_team *team, wrs_status mine, uint64_t k)
{
    int64_t high = (int64_t)(k >> 32), low = (uint32_t)k;
    int64_t least[] = {mine == WRS_OK ? INT64_MAX : mine, high, -high, low, -low};
    if (MPI_Allreduce(MPI_IN_PLACE, least, sizeof least / sizeof *least, MPI_INT64_T, MPI_MIN,
                      team->comm) != MPI_SUCCESS)
        return WRS_ESYSTEM;
    if (least[1] != -least[2] || least[3] != -least[4])
        return WRS_EINVAL;
    return least[0] == INT64_MAX ? mine : (wrs_status)least[0];
}

static uint64_t next_masked(void *state)
{
    const struct wrs_rank_rng *own = state;
    return wrs_rng_u64(own->source) ^ wrs_rng_u64(own->stream);
}

/* A word from the caller's generator seeds the rank's stream. A wrapped source, which cannot be
 * saved, goes on supplying every word, and the stream only masks them. */
wrs_status wrs_rank_rng_open(struct wrs_rank_rng *own, wrs_rng *callers, int rank)
{
    *own = (struct wrs_rank_rng){.source = callers};
    if (!callers)
        return WRS_EINVAL;
    bool wrapped = wrs_rng_save(callers, NULL, 0) == 0;
    wrs_status status = wrs_rng_new_stream(wrapped ? &own->stream : &own->rng, wrs_rng_u64(callers),
                                           (uint64_t)rank);
    return status == WRS_OK && wrapped ? wrs_rng_wrap_fn(&own->rng, next_masked, own) : status;
}

void wrs_rank_rng_close(struct wrs_rank_rng *own)
{
    wrs_rng_free(own->rng);
    wrs_rng_free(own->stream);
}
