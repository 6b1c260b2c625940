/* Weights split into a head of the heaviest few and a tail, for many samples of k. */
#ifndef WRS_BATCH_HEAD_H
#define WRS_BATCH_HEAD_H

#include "tables/alias.h"
#include "weights/request.h"

/* However the weights lie, a draw from the tail repeats an item of its sample at most five times in
 * six. */
struct wrs_head {
    size_t size;
    size_t *items;
    double *values; /* as the caller gave them */
    double *ratios; /* their weights over the total of the tail */
    uint64_t *taken;
    wrs_alias *alias; /* of the tail, if it will have enough draws */
    bool has_tail;
    struct wrs_block_tree tail;
};

/* For valid weights, of which k are positive, and 2k at most n; log-weights know their top. Close
 * the head whatever this returns. */
wrs_status wrs_head_open(struct wrs_job *job, const struct wrs_weights *weights, size_t k,
                         size_t samples, struct wrs_head *head);
void wrs_head_close(struct wrs_head *head);

#endif
