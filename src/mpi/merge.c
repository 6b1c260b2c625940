/* Merges every rank's reservoir into all of them. Only the winners from other ranks are merged in,
 * so a rank's own winners keep their slots. This reads libwrs's struct, so the two libraries must
 * be of one version.
 *
 * Keyed reservoirs may hold one id under several keys, so the k smallest entries may be fewer than
 * k items. Further rounds then bring the next smallest.
 *
 * Cost: O(k log k), and the reduction in smallest.c, for a round; at most a round for each rank.
 */
#include "mpi/smallest.h"
#include "stream/reservoir.h"

#include <stdlib.h>

/* A reservoir's entries, sorted. */
struct contents {
    const wrs_reservoir *r;
    size_t size;
    struct wrs_keyed *entries;
};

static int compare_keyed(const void *a, const void *b)
{
    struct wrs_keyed x = *(const struct wrs_keyed *)a, y = *(const struct wrs_keyed *)b;
    return wrs_keyed_before(y, x) - wrs_keyed_before(x, y);
}

static wrs_status sort_entries(const struct wrs_pairs *slots, struct contents *own)
{
    own->size = slots->size;
    own->entries = calloc(own->size + 1, sizeof *own->entries);
    if (!own->entries)
        return WRS_ENOMEM;
    for (size_t j = 0; j < own->size; j++)
        own->entries[j] = (struct wrs_keyed){slots->keys[j], slots->minors[j]};
    qsort(own->entries, own->size, sizeof *own->entries, compare_keyed);
    return WRS_OK;
}

static wrs_status read_contents(const wrs_reservoir *r, struct contents *own)
{
    if (strcmp(wrs_version(), WRS_VERSION_TEXT) != 0)
        return WRS_ESYSTEM;
    own->r = r;
    if (r->tally.seen == 0)
        return sort_entries(&r->slots, own);
    /* It has no keys yet. Every merge gives it the same ones, and so does this one into a copy. */
    wrs_reservoir *copy;
    wrs_status status = wrs_reservoir_new(&copy, r->k);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(copy, r);
    if (status == WRS_OK)
        status = sort_entries(&copy->slots, own);
    wrs_reservoir_free(copy);
    return status;
}

/* Drops the sorted winners that this rank holds, and returns how many are left. */
static size_t without_own(const struct contents *own, struct wrs_keyed *winners, size_t count)
{
    size_t kept = 0;
    for (size_t j = 0, held = 0; j < count; j++)
        if (held < own->size && compare_keyed(&winners[j], &own->entries[held]) == 0)
            held++;
        else
            winners[kept++] = winners[j];
    return kept;
}

/* Merges entries into a reservoir, by way of one that has nothing but slots. */
static wrs_status merge_entries(wrs_reservoir *into, const struct wrs_keyed *entries, size_t count)
{
    uint64_t *words = calloc(2 * count + 1, sizeof *words);
    if (!words)
        return WRS_ENOMEM;
    wrs_reservoir from = {.k = into->k,
                          .slots = {words, words + count, count},
                          .keyed = into->keyed,
                          .seed = into->seed};
    for (size_t j = 0; j < count; j++) {
        from.slots.keys[j] = entries[j].key;
        from.slots.minors[j] = entries[j].id;
    }
    wrs_status status = wrs_reservoir_merge(into, &from);
    free(words);
    return status;
}

/* Every rank returns the same status. */
static wrs_status find_newcomers(const struct wrs_team *team, const struct contents *own,
                                 size_t wanted, wrs_reservoir **newcomers)
{
    const wrs_reservoir *r = own->r;
    wrs_status status = wrs_team_agree(team,
                                       r->keyed ? wrs_reservoir_new_keyed(newcomers, r->k, r->seed)
                                                : wrs_reservoir_new(newcomers, r->k),
                                       0);
    for (size_t sent = 0, found; status == WRS_OK;) {
        struct wrs_keyed *winners;
        status = wrs_team_smallest(team, own->entries + sent, own->size - sent, wanted, &winners);
        for (found = wanted; status == WRS_OK && found > 0 && winners[found - 1].key == WRS_NO_KEY;)
            found--;
        while (status == WRS_OK && found > 0 && sent < own->size &&
               !wrs_keyed_before(winners[found - 1], own->entries[sent]))
            sent++;
        if (status == WRS_OK)
            status = merge_entries(*newcomers, winners,
                                   r->keyed ? found : without_own(own, winners, found));
        free(winners);
        status = wrs_team_agree(team, status, 0);
        if (!r->keyed || found < wanted || wrs_reservoir_size(*newcomers) >= wanted)
            break;
    }
    return status;
}

/* Adding items of weight zero makes room for as many, and changes nothing else. After that the
 * merge cannot fail on one rank and succeed on another. */
static wrs_status make_room(wrs_reservoir *r, size_t more)
{
    wrs_rng *unused = NULL;
    double *zeros = calloc(more + 1, sizeof *zeros);
    wrs_status status = zeros ? wrs_rng_new(&unused, 0) : WRS_ENOMEM;
    if (status == WRS_OK)
        status = wrs_reservoir_add(unused, r, zeros, more, 0);
    wrs_rng_free(unused);
    free(zeros);
    return status;
}

static wrs_status exchange(const struct wrs_team *team, const struct contents *own,
                           wrs_reservoir *r)
{
    uint64_t supply = own->size;
    if (MPI_Allreduce(MPI_IN_PLACE, &supply, 1, MPI_UINT64_T, MPI_SUM, team->comm) != MPI_SUCCESS)
        return WRS_ESYSTEM;
    wrs_reservoir *newcomers = NULL;
    wrs_status status =
        find_newcomers(team, own, (size_t)(supply < r->k ? supply : r->k), &newcomers);
    if (status == WRS_OK)
        status = wrs_team_agree(team, make_room(r, wrs_reservoir_size(newcomers)), 0);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(r, newcomers);
    wrs_reservoir_free(newcomers);
    return status;
}

static wrs_status agree_and_exchange(const struct wrs_team *team, wrs_reservoir *r)
{
    struct contents own = {0};
    /* A rank that fails here does not know its k, so k is compared afterwards. No k has the top
     * bit. */
    wrs_status status = wrs_team_agree(team, read_contents(r, &own), 0);
    if (status == WRS_OK)
        status = wrs_team_agree(team, WRS_OK, r->k | (r->keyed ? WRS_SIGN_BIT : 0));
    if (status == WRS_OK && r->keyed)
        status = wrs_team_agree(team, WRS_OK, r->seed);
    if (status == WRS_OK)
        status = exchange(team, &own, r);
    free(own.entries);
    return status;
}

wrs_status wrs_mpi_merge(MPI_Comm comm, wrs_reservoir *r)
{
    struct wrs_team team;
    wrs_status status = wrs_team_join(&team, comm);
    if (status != WRS_OK)
        return status;
    /* A rank with no reservoir still joins the first agreement, which stops the others. */
    status = r ? agree_and_exchange(&team, r) : wrs_team_agree(&team, WRS_EINVAL, 0);
    wrs_team_leave(&team);
    return status;
}
