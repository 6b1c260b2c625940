/* Reads the sample out of the arrivals in cells. */
#ifndef WRS_KEYS_DEALING_H
#define WRS_KEYS_DEALING_H

#include "keys/arrivals.h"

/* Writes the request's k first items in order, or as many as have arrived, and says how many. */
wrs_status wrs_deal_and_shuffle(const struct wrs_arrivals *arrivals, size_t *drawn);

#endif
