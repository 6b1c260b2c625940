/* The collective calls on a communicator from an MPI-4 session: without MPI_Init, and after
 * MPI_Finalize. Where MPI has no sessions, it does nothing. */
#include <stdio.h>
#include <stdlib.h>
#include <wrs_mpi.h>

#if MPI_VERSION >= 4 || defined MPI_SESSION_NULL
#define REQUIRE(condition) require(condition, __LINE__, #condition)

static void require(int holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "line %d: %s\n", line, condition);
        exit(EXIT_FAILURE);
    }
}

/* Each of two ranks holds one item that can be drawn. */
static void test_calls(MPI_Comm comm)
{
    const double weights[] = {0, 1};
    uint64_t out[2];
    size_t count;
    int rank;
    wrs_rng *rng;
    wrs_reservoir *r;
    MPI_Comm_rank(comm, &rank);
    REQUIRE(wrs_rng_new_stream(&rng, 1, (uint64_t)rank) == WRS_OK);
    REQUIRE(wrs_mpi_sample(rng, comm, weights, 2, 2, out) == WRS_OK && out[0] * out[1] == 3);
    REQUIRE(wrs_mpi_choose(rng, comm, 1, 2, out, &count) == WRS_OK && count == 1);
    REQUIRE(wrs_reservoir_new(&r, 2) == WRS_OK);
    REQUIRE(wrs_reservoir_offer(rng, r, 1, (uint64_t)rank, NULL) == WRS_OK);
    REQUIRE(wrs_mpi_merge(comm, r) == WRS_OK && wrs_reservoir_size(r) == 2);
    REQUIRE(wrs_mpi_merge(MPI_COMM_NULL, r) == WRS_EINVAL);
    REQUIRE(wrs_mpi_merge(MPI_COMM_WORLD, r) == WRS_ESYSTEM);
    REQUIRE(wrs_mpi_merge(MPI_COMM_SELF, r) == WRS_ESYSTEM);
    wrs_reservoir_free(r);
    wrs_rng_free(rng);
}

int main(void)
{
    MPI_Session session;
    MPI_Group group;
    MPI_Comm comm;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
    MPI_Comm_create_from_group(group, "libwrs", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    test_calls(comm);
    MPI_Init(NULL, NULL);
    MPI_Finalize();
    test_calls(comm);
    MPI_Comm_free(&comm);
    MPI_Group_free(&group);
    puts("sessions work");
    return MPI_Session_finalize(&session);
}
#else
int main(void)
{
    return puts("this MPI has no sessions") < 0;
}
#endif
