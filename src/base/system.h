/* All that the library needs of the operating system, beyond C11 and POSIX threads. */
#ifndef WRS_BASE_SYSTEM_H
#define WRS_BASE_SYSTEM_H

#include "base/bits.h"

#include <pthread.h>

/* Fills up to 256 bytes with the system's entropy, and says whether it could. */
bool wrs_system_entropy(void *to, size_t bytes);

/* Only a hint, and only where the system takes one. */
void wrs_system_prefer_huge_pages(void *block, size_t bytes);

/* Starts up to `wanted` threads that leave the program's signals alone. Returns how many. */
size_t wrs_system_start_threads(pthread_t *threads, size_t wanted, void *(*run)(void *),
                                void *argument);

/* Runs the callback in the default floating-point environment, in every unit of the CPU, and
 * undoes whatever it does to that. */
int wrs_system_call_back(int (*callback)(void *user, double done), void *user, double done);

#endif
