/* Each value becomes a 64-bit key, and a hash table with linear probing numbers the keys. R keeps
 * one copy of each string in each encoding, so a string's key is its address, and only the distinct
 * ones are read. Several columns are numbered one by one, and then as pairs of numbers.
 *
 * Cost: O(rows) expected time for a column.
 */
#include "groups.h"

#include "arguments.h"
#include "base/bits.h"
#include "utf8.h"

#include <math.h>

/* A collision costs a mispredicted branch, so a table that fits the cache is kept sparse. */
#define FIRST_BITS 11
#define CACHED_BITS 17

struct slot {
    uint64_t key;
    size_t number; /* from 1; 0 if the slot is empty */
};

struct numbering {
    struct slot *slots;
    int bits;
    size_t count;
};

static struct numbering new_numbering(struct call *call, int bits)
{
    return (struct numbering){scratch_zeros(call, (size_t)1 << bits, sizeof(struct slot)), bits, 0};
}

WRS_INLINE struct slot *find_slot(struct slot *slots, int bits, uint64_t key)
{
    size_t place = (size_t)((key ^ key >> 32) * WRS_GOLDEN >> (64 - bits));
    while (WRS_RARELY(slots[place].key != key) && slots[place].number != 0)
        place = (place + 1) & (((size_t)1 << bits) - 1);
    return slots + place;
}

static WRS_NOINLINE struct numbering with_key(struct call *call, struct numbering old, uint64_t key)
{
    size_t capacity = (size_t)1 << old.bits;
    *find_slot(old.slots, old.bits, key) = (struct slot){key, ++old.count};
    if (old.count <= capacity / (old.bits < CACHED_BITS ? 8 : 2))
        return old;
    struct numbering grown = new_numbering(call, old.bits + 2);
    grown.count = old.count;
    for (const struct slot *slot = old.slots; slot < old.slots + capacity; slot++)
        if (slot->number != 0)
            *find_slot(grown.slots, grown.bits, slot->key) = *slot;
    return grown;
}

enum kind {
    INTEGERS,
    DOUBLES,
    WORDS,
    STRINGS,
    LABELS
};

WRS_INLINE uint64_t key_at(enum kind kind, const void *values, size_t i)
{
    if (kind == INTEGERS)
        return (uint32_t)((const int *)values)[i];
    if (kind == STRINGS)
        return (uintptr_t)((const SEXP *)values)[i];
    if (kind == LABELS)
        return ((const uint64_t *)values)[i];
    double x = ((const double *)values)[i];
    if (kind == WORDS)
        return wrs_bits(x);
    return isnan(x) ? UINT64_MAX : wrs_bits(x + 0.0); /* NA is NaN here, and -0 is 0 */
}

WRS_INLINE struct groups number(struct call *call, enum kind kind, const void *values, size_t rows)
{
    size_t *labels = scratch(call, rows, sizeof *labels);
    struct numbering table = new_numbering(call, FIRST_BITS);
    for (size_t i = 0; i < rows; pace(call, TILE))
        for (size_t end = wrs_min(i + TILE, rows); i < end; i++) {
            uint64_t key = key_at(kind, values, i);
            size_t found = find_slot(table.slots, table.bits, key)->number;
            if (WRS_RARELY(found == 0)) {
                table = with_key(call, table, key);
                found = table.count;
            }
            labels[i] = found - 1;
        }
    return (struct groups){rows, table.count, labels};
}

static struct groups number_addresses(struct call *call, SEXP strings)
{
    return number(call, STRINGS, STRING_PTR_RO(strings), (size_t)XLENGTH(strings));
}

/* One text may be there in several encodings. */
static struct groups number_strings(struct call *call, SEXP column)
{
    struct groups groups = number_addresses(call, column);
    const size_t *first = first_rows(call, groups);
    SEXP distinct = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)groups.count));
    bool changed = false;
    for (size_t group = 0; group < groups.count; group++) {
        SEXP string = STRING_ELT(column, (R_xlen_t)first[group]);
        SEXP canonical = canonical_string(string);
        SET_STRING_ELT(distinct, (R_xlen_t)group, canonical);
        changed |= canonical != string;
        pace(call, 1);
    }
    struct groups texts = changed ? number_addresses(call, distinct) : groups;
    for (size_t i = 0; texts.count < groups.count && i < groups.rows; i++)
        groups.labels[i] = texts.labels[groups.labels[i]];
    groups.count = texts.count;
    UNPROTECT(1);
    return groups;
}

static struct groups number_column(struct call *call, SEXP column, size_t rows)
{
    if (TYPEOF(column) == STRSXP)
        return number_strings(call, column);
    if (is_integer64(column))
        return number(call, WORDS, REAL_RO(column), rows);
    if (TYPEOF(column) == REALSXP)
        return number(call, DOUBLES, REAL_RO(column), rows);
    return number(call, INTEGERS, INTEGER_RO(column), rows);
}

struct groups find_groups(struct call *call, SEXP columns, size_t rows)
{
    R_xlen_t count = XLENGTH(columns);
    if (count == 0)
        return (struct groups){rows, rows > 0, NULL};
    struct groups groups = number_column(call, VECTOR_ELT(columns, 0), rows);
    uint64_t *pairs = count > 1 ? scratch(call, rows, sizeof *pairs) : NULL;
    for (R_xlen_t j = 1; j < count; j++) {
        struct groups next = number_column(call, VECTOR_ELT(columns, j), rows);
        for (size_t i = 0; i < rows; i++) /* a data frame has fewer than 2^31 rows */
            pairs[i] = (uint64_t)groups.labels[i] * next.count + next.labels[i];
        groups = number(call, LABELS, pairs, rows);
    }
    return groups;
}

size_t *first_rows(struct call *call, struct groups groups)
{
    size_t *first = scratch(call, groups.count, sizeof *first);
    for (size_t i = 0, seen = 0; seen < groups.count; i++)
        if (!groups.labels || groups.labels[i] == seen)
            first[seen++] = i;
    return first;
}

size_t *group_sizes(struct call *call, struct groups groups)
{
    size_t *sizes = scratch_zeros(call, groups.count, sizeof *sizes);
    if (!groups.labels && groups.count > 0)
        sizes[0] = groups.rows;
    for (size_t i = 0; groups.labels && i < groups.rows; i++)
        sizes[groups.labels[i]]++;
    return sizes;
}
