/* Merges every rank's reservoir into all of them. The keys are read from the saved form, and the
 * winners from other ranks come back through it, so a rank's own winners keep their slots.
 *
 * Keyed reservoirs may hold one id under several keys, so the k smallest entries may be fewer than
 * k items. Further rounds then bring the next smallest.
 *
 * Cost: O(k log k), and the reduction in smallest.c, for a round; at most a round for each rank.
 */
#include "base/record.h"
#include "mpi/smallest.h"

#include <stdlib.h>

/* A reservoir's entries, sorted. */
struct contents {
    uint64_t k, seed;
    bool keyed;
    size_t size;
    struct wrs_keyed *entries;
};

static int compare_keyed(const void *a, const void *b)
{
    struct wrs_keyed x = *(const struct wrs_keyed *)a, y = *(const struct wrs_keyed *)b;
    return wrs_keyed_before(y, x) - wrs_keyed_before(x, y);
}

static int compare_ids_then_keys(const void *a, const void *b)
{
    uint64_t x = ((const struct wrs_keyed *)a)->id, y = ((const struct wrs_keyed *)b)->id;
    return x != y ? (x > y) - (x < y) : compare_keyed(a, b);
}

static wrs_status read_contents(const wrs_reservoir *r, struct contents *own)
{
    size_t bytes = wrs_reservoir_save(r, NULL, 0);
    void *record = malloc(bytes);
    own->size = wrs_reservoir_size(r);
    own->entries = calloc(own->size + 1, sizeof *own->entries);
    wrs_status status = record && own->entries ? WRS_OK : WRS_ENOMEM;
    if (status == WRS_OK) {
        wrs_reservoir_save(r, record, bytes);
        own->k = wrs_record_get(record, WRS_SAVED_K);
        own->keyed = wrs_record_is(record, bytes, WRS_MAGIC_KEYED);
        own->seed = own->keyed ? wrs_record_get(record, WRS_SAVED_SEED) : 0;
        for (size_t j = 0, word = WRS_SAVED_SLOTS; j < own->size; j++, word += 2)
            own->entries[j] =
                (struct wrs_keyed){wrs_record_get(record, word), wrs_record_get(record, word + 1)};
        qsort(own->entries, own->size, sizeof *own->entries, compare_keyed);
    }
    free(record);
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

/* Keeps the least key of each id, and returns how many are left. */
static size_t without_repeats(struct wrs_keyed *winners, size_t count)
{
    size_t kept = 0;
    if (count > 0)
        qsort(winners, count, sizeof *winners, compare_ids_then_keys);
    for (size_t j = 0; j < count; j++)
        if (kept == 0 || winners[j].id != winners[kept - 1].id)
            winners[kept++] = winners[j];
    return kept;
}

/* Makes a reservoir of the same kind as this rank's. */
static wrs_status load(const struct contents *own, const struct wrs_keyed *entries, size_t count,
                       wrs_reservoir **made)
{
    size_t words = WRS_SAVED_SLOTS + 2 * count;
    void *record = calloc(wrs_record_bytes(words), 1);
    if (!record)
        return WRS_ENOMEM;
    wrs_record_put(record, WRS_SAVED_K, own->k);
    wrs_record_put(record, WRS_SAVED_SIZE, count);
    wrs_record_put(record, WRS_SAVED_SEED, own->seed);
    for (size_t j = 0; j < count; j++) {
        wrs_record_put(record, WRS_SAVED_SLOTS + 2 * j, entries[j].key);
        wrs_record_put(record, WRS_SAVED_SLOTS + 2 * j + 1, entries[j].id);
    }
    wrs_record_seal(record, own->keyed ? WRS_MAGIC_KEYED : WRS_MAGIC_RESERVOIR, words);
    wrs_status status = wrs_reservoir_load(made, record, wrs_record_bytes(words));
    free(record);
    return status;
}

/* Adds entries to *newcomers, which starts as NULL. */
static wrs_status gather(const struct contents *own, const struct wrs_keyed *entries, size_t count,
                         wrs_reservoir **newcomers)
{
    if (!*newcomers)
        return load(own, entries, count, newcomers);
    wrs_reservoir *more = NULL;
    wrs_status status = load(own, entries, count, &more);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(*newcomers, more);
    wrs_reservoir_free(more);
    return status;
}

/* Every rank returns the same status. */
static wrs_status find_newcomers(const struct wrs_team *team, const struct contents *own,
                                 size_t wanted, wrs_reservoir **newcomers)
{
    wrs_status status;
    size_t sent = 0, found;
    do {
        struct wrs_keyed *winners;
        status = wrs_team_smallest(team, own->entries + sent, own->size - sent, wanted, &winners);
        for (found = wanted; status == WRS_OK && found > 0 && winners[found - 1].key == WRS_NO_KEY;)
            found--;
        while (status == WRS_OK && found > 0 && sent < own->size &&
               !wrs_keyed_before(winners[found - 1], own->entries[sent]))
            sent++;
        if (status == WRS_OK)
            status = gather(own, winners,
                            own->keyed ? without_repeats(winners, found)
                                       : without_own(own, winners, found),
                            newcomers);
        free(winners);
        status = wrs_team_agree(team, status, own->k);
    } while (status == WRS_OK && own->keyed && found == wanted &&
             wrs_reservoir_size(*newcomers) < wanted);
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
        find_newcomers(team, own, (size_t)(supply < own->k ? supply : own->k), &newcomers);
    if (status == WRS_OK)
        status = wrs_team_agree(team, make_room(r, wrs_reservoir_size(newcomers)), own->k);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(r, newcomers);
    wrs_reservoir_free(newcomers);
    return status;
}

wrs_status wrs_mpi_merge(MPI_Comm comm, wrs_reservoir *r)
{
    struct wrs_team team;
    wrs_status status = wrs_team_join(&team, comm);
    if (status != WRS_OK)
        return status;
    struct contents own = {0};
    /* A rank that fails here does not know its k, so k is compared afterwards. No k has the top
     * bit. */
    status = wrs_team_agree(&team, r ? read_contents(r, &own) : WRS_EINVAL, 0);
    if (status == WRS_OK)
        status = wrs_team_agree(&team, WRS_OK, own.k | (own.keyed ? WRS_SIGN_BIT : 0));
    if (status == WRS_OK && own.keyed)
        status = wrs_team_agree(&team, WRS_OK, own.seed);
    if (status == WRS_OK)
        status = exchange(&team, &own, r);
    free(own.entries);
    wrs_team_leave(&team);
    return status;
}
