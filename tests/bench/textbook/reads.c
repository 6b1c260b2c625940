/* Reading the weights and no more, which no sampler that checks them can beat. */
#include "bench/textbook/common.h"

#define WIDTH 32

/* Or-ing the bits has no latency to speak of, and the compiler gives it the widest vectors. */
static uint64_t read_all(const void *memory, size_t words)
{
    uint64_t seen[WIDTH] = {0}, bits, all = 0;
    for (size_t i = 0; i + WIDTH <= words; i += WIDTH)
#pragma GCC unroll 32
        for (size_t j = 0; j < WIDTH; j++) {
            memcpy(&bits, (const char *)memory + (i + j) * sizeof bits, sizeof bits);
            seen[j] |= bits;
        }
    for (size_t j = 0; j < WIDTH; j++)
        all |= seen[j];
    return all;
}

static void read_array(struct task *task)
{
    task->out[0] = task->floats ? read_all(task->floats, task->count / 2)
                                : read_all(task->weights, task->count);
}

const struct method textbook_reads[] = {
    {.name = "read", read_array},
    {0},
};
