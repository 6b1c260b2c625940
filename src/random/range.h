/* Words from a source of any range. */
#ifndef WRS_RANDOM_RANGE_H
#define WRS_RANDOM_RANGE_H

#include "random/rng.h"

/* A uniform word from a struct wrs_range_source. */
uint64_t wrs_word_from_range(void *source);

#endif
