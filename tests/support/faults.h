/* Counts the library's allocations and makes chosen ones fail. The linker's --wrap sends the
 * calls here. */
#ifndef TESTS_FAULTS_H
#define TESTS_FAULTS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct faults {
    bool watching;
    long failing_call; /* counted from 1; 0 for none */
    atomic_long calls, blocks, bytes, peak_bytes;
    bool no_threads, no_entropy;
    long threads_started;
};

extern struct faults faults;

/* Starts the counts from zero. */
void watch_allocations(long failing_call);

#endif
