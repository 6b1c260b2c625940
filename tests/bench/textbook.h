/* What a careful programmer writes from the papers, with a fast generator. */
#ifndef BENCH_TEXTBOOK_H
#define BENCH_TEXTBOOK_H

#include "bench/worker.h"

/* A stream is so many passes over one batch. */
#define STREAM_BATCH 65536

/* The weights that updates store: the loaded ones in turn, to items in scattered order. */
static inline double next_update(const struct task *task, size_t *turn, size_t *item)
{
    *turn = *turn + 1 < task->n ? *turn + 1 : 0;
    static uint32_t scatter;
    scatter = scatter * 1664525 + 1013904223;
    *item = (size_t)(scatter * task->n >> 32);
    return task->weights[*turn];
}

void read_array(struct task *task);
void read_stream(struct task *task);
void textbook_keys(struct task *task);
void textbook_jumps(struct task *task);
void textbook_stream(struct task *task);
void tree_prepare(struct task *task);
void tree_steps(struct task *task);
void free_state(struct task *task);

#endif
