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

wrs_status wrs_alias_build(struct wrs_job *job, const struct wrs_block_tree *blocks,
                           wrs_alias **alias);

/* The most cells of a table on the stack. */
#define WRS_SMALL_ALIAS 2048

union wrs_small_alias {
    wrs_alias table;
    uint64_t room[sizeof(wrs_alias) / sizeof(uint64_t) + WRS_SMALL_ALIAS];
};

/* A table for a layer of a tree, whose total is positive. */
const wrs_alias *wrs_alias_of_sums(const struct wrs_big_sum *sums, size_t n,
                                   struct wrs_big_sum total, union wrs_small_alias *room);

#endif
