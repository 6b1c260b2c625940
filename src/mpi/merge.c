/* Merges every rank's reservoir into all of them. The keys are read from the saved form, and the
 * winners from other ranks come back through it, so a rank's own winners keep their slots.
 *
 * Cost: O(k log k), and the reduction in smallest.c.
 */
#include "base/record.h"
#include "mpi/smallest.h"

#include <stdlib.h>

/* A reservoir's entries, sorted. */
struct contents {
    uint64_t k;
    size_t size;
    struct wrs_keyed *entries;
};

static int compare_keyed(const void *a, const void *b)
{
    struct wrs_keyed x = *(const struct wrs_keyed *)a, y = *(const struct wrs_keyed *)b;
    return wrs_keyed_before(y, x) - wrs_keyed_before(x, y);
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
        for (size_t j = 0, word = WRS_SAVED_SLOTS; j < own->size; j++, word += 2)
            own->entries[j] =
                (struct wrs_keyed){wrs_record_get(record, word), wrs_record_get(record, word + 1)};
        qsort(own->entries, own->size, sizeof *own->entries, compare_keyed);
    }
    free(record);
    return status;
}

/* Makes a reservoir of the winners that this rank does not hold. */
static wrs_status load_newcomers(const struct contents *own, const struct wrs_keyed *winners,
                                 size_t count, wrs_reservoir **newcomers)
{
    void *record = calloc(wrs_record_bytes(WRS_SAVED_SLOTS + 2 * count), 1);
    if (!record)
        return WRS_ENOMEM;
    size_t words = WRS_SAVED_SLOTS;
    for (size_t j = 0, held = 0; j < count; j++)
        if (held < own->size && compare_keyed(&winners[j], &own->entries[held]) == 0) {
            held++;
        } else {
            wrs_record_put(record, words++, winners[j].key);
            wrs_record_put(record, words++, winners[j].id);
        }
    wrs_record_put(record, WRS_SAVED_K, own->k);
    wrs_record_put(record, WRS_SAVED_SIZE, (words - WRS_SAVED_SLOTS) / 2);
    wrs_record_seal(record, WRS_MAGIC_RESERVOIR, words);
    wrs_status status = wrs_reservoir_load(newcomers, record, wrs_record_bytes(words));
    free(record);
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
    size_t count = (size_t)(supply < own->k ? supply : own->k);
    struct wrs_keyed *winners;
    wrs_reservoir *newcomers = NULL;
    wrs_status status = wrs_team_smallest(team, own->entries, own->size, count, &winners);
    while (status == WRS_OK && count > 0 && winners[count - 1].key == WRS_NO_KEY)
        count--;
    if (status == WRS_OK)
        status = load_newcomers(own, winners, count, &newcomers);
    if (status == WRS_OK)
        status = make_room(r, count - wrs_min(count, own->size));
    status = wrs_team_agree(team, status, own->k);
    if (status == WRS_OK)
        status = wrs_reservoir_merge(r, newcomers);
    wrs_reservoir_free(newcomers);
    free(winners);
    return status;
}

wrs_status wrs_mpi_merge(MPI_Comm comm, wrs_reservoir *r)
{
    struct wrs_team team;
    wrs_status status = wrs_team_join(&team, comm);
    if (status != WRS_OK)
        return status;
    struct contents own = {0};
    /* A rank that fails here does not know its k, so k is compared afterwards. */
    status = wrs_team_agree(&team, r ? read_contents(r, &own) : WRS_EINVAL, 0);
    if (status == WRS_OK)
        status = wrs_team_agree(&team, WRS_OK, own.k);
    if (status == WRS_OK)
        status = exchange(&team, &own, r);
    free(own.entries);
    wrs_team_leave(&team);
    return status;
}
