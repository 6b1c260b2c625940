/* The k smallest keys of all ranks, by one MPI_Allreduce whose operation merges two sorted lists
 * and keeps the first k. The whole list is one element of its own datatype, so that MPI cannot
 * hand the operation a part of it.
 *
 * Cost: 16k bytes in each of O(log ranks) rounds.
 */
#include "mpi/smallest.h"

#include <stdlib.h>

/* MPI counts in ints, so a long list is described as runs of 1024 entries, and a rest. */
#define RUN 1024

static bool same_entry(struct wrs_keyed a, struct wrs_keyed b)
{
    return a.key == b.key && a.id == b.id && a.key != WRS_NO_KEY;
}

/* An entry that both lists hold, from an earlier merge, counts once. Works in place: finds how
 * far into each list the winners reach, and then merges from the end. */
static void keep_smallest(const struct wrs_keyed *theirs, struct wrs_keyed *ours, size_t k)
{
    size_t t = 0, o = 0;
    for (size_t j = 0; j < k; j++) {
        bool theirs_first = wrs_keyed_before(theirs[t], ours[o]);
        t += theirs_first || same_entry(theirs[t], ours[o]);
        o += !theirs_first;
    }
    while (t > 0) {
        bool ours_last = o > 0 && !wrs_keyed_before(ours[o - 1], theirs[t - 1]);
        struct wrs_keyed last = ours_last ? ours[o - 1] : theirs[t - 1];
        t -= !ours_last || same_entry(last, theirs[t - 1]);
        o -= ours_last;
        ours[--k] = last;
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature. */
static void merge_lists(void *in, void *inout, int *lists, MPI_Datatype *type)
{
    MPI_Aint lower_bound, bytes = 0;
    MPI_Type_get_extent(*type, &lower_bound, &bytes);
    size_t k = (size_t)bytes / sizeof(struct wrs_keyed);
    for (size_t list = 0; list < (size_t)*lists; list++)
        keep_smallest((struct wrs_keyed *)in + list * k, (struct wrs_keyed *)inout + list * k, k);
}

static int make_list_type(size_t k, MPI_Datatype *list)
{
    MPI_Datatype types[2] = {MPI_DATATYPE_NULL, MPI_UINT64_T};
    int code = MPI_Type_contiguous(2 * RUN, MPI_UINT64_T, &types[0]);
    if (code != MPI_SUCCESS)
        return code;
    int lengths[2] = {(int)(k / RUN), (int)(k % RUN * 2)};
    MPI_Aint offsets[2] = {0, (MPI_Aint)((k - k % RUN) * sizeof(struct wrs_keyed))};
    code = MPI_Type_create_struct(2, lengths, offsets, types, list);
    MPI_Type_free(&types[0]);
    return code == MPI_SUCCESS ? MPI_Type_commit(list) : code;
}

wrs_status wrs_team_smallest(const struct wrs_team *team, const struct wrs_keyed *mine,
                             size_t count, size_t wanted, struct wrs_keyed **best)
{
    *best = NULL;
    if (wanted == 0)
        return WRS_OK;
    MPI_Datatype list = MPI_DATATYPE_NULL;
    MPI_Op merge = MPI_OP_NULL;
    *best = wanted / RUN <= INT32_MAX ? calloc(wanted, sizeof **best) : NULL;
    wrs_status status = *best ? wrs_from_mpi(make_list_type(wanted, &list)) : WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_from_mpi(MPI_Op_create(merge_lists, 1, &merge));
    for (size_t j = 0; status == WRS_OK && j < wanted; j++)
        (*best)[j] = j < count ? mine[j] : (struct wrs_keyed){WRS_NO_KEY, 0};

    status = wrs_team_agree(team, status, wanted);
    if (status == WRS_OK)
        status = wrs_from_mpi(MPI_Allreduce(MPI_IN_PLACE, *best, 1, list, merge, team->comm));
    if (merge != MPI_OP_NULL)
        MPI_Op_free(&merge);
    if (list != MPI_DATATYPE_NULL)
        MPI_Type_free(&list);
    return status;
}
