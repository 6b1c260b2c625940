/* Selection among 64-bit words. */
#ifndef WRS_BASE_SELECT_H
#define WRS_BASE_SELECT_H

#include "base/sort.h"

/* Finds the word that sorting would put at `rank`, and leaves `words` alone. */
wrs_status wrs_select(struct wrs_job *job, const struct wrs_sorter *sorter, const uint64_t *words,
                      uint64_t *spare, size_t n, size_t rank, uint64_t *found);

/* Moves the k smallest of n words to the front, each with its payload unless `payloads` is NULL,
 * and sets *bound to the largest of them. Done whenever a buffer of about 2k fills, this finds the
 * k smallest of a stream in O(1) amortised time for a word. */
wrs_status wrs_keep_smallest(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                             uint64_t *payloads, uint64_t *spare, size_t n, size_t k,
                             uint64_t *bound);

#endif
