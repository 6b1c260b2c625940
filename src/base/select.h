/* Selection among 64-bit words. */
#ifndef WRS_BASE_SELECT_H
#define WRS_BASE_SELECT_H

#include "base/sort.h"

/* Finds the word that sorting would put at `rank`, and leaves `words` alone. */
wrs_status wrs_select(struct wrs_job *job, const struct wrs_sorter *sorter, const uint64_t *words,
                      uint64_t *spare, size_t n, size_t rank, uint64_t *found);

#endif
