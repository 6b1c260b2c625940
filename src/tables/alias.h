/* The alias table, for the routes that build one and the tests that read it. */
#ifndef WRS_TABLES_ALIAS_H
#define WRS_TABLES_ALIAS_H

#include "weights/block-tree.h"

/* The low bits of cell i name its alias. The rest, as a fraction of 2^64, is item i's share. */
struct wrs_alias {
    size_t n;
    uint64_t alias_mask;
    uint64_t cells[];
};

/* Whether so many draws are faster from a new table than by inversion, as measured. */
static inline bool wrs_alias_pays(size_t n, size_t draws)
{
    enum {
        DRAWS_PER_TABLE = 8,
        CELLS_PER_DRAW = 8
    };
    return draws > DRAWS_PER_TABLE + n / CELLS_PER_DRAW;
}

wrs_status wrs_alias_build(struct wrs_job *job, const struct wrs_block_tree *blocks,
                           wrs_alias **alias);

/* A table of at most so many cells can live on the stack. */
#define WRS_SMALL_ALIAS 2048

union wrs_small_alias {
    wrs_alias table;
    uint64_t room[sizeof(wrs_alias) / sizeof(uint64_t) + WRS_SMALL_ALIAS];
};

/* A table for a layer of a tree, whose sums and positive total are stored as scale.h says. */
const wrs_alias *wrs_alias_of_sums(const double *sums, size_t n, double total,
                                   union wrs_small_alias *room);

#endif
