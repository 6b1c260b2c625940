/* The alias table, for the routes that build one and the tests that read it. */
#ifndef WRS_TABLES_ALIAS_H
#define WRS_TABLES_ALIAS_H

#include "weights/survey.h"

/* The low bits of cell i name its alias. The rest, as a fraction of 2^64, is item i's share. */
struct wrs_alias {
    size_t n;
    uint64_t alias_mask;
    uint64_t cells[];
};

wrs_status wrs_alias_build(struct wrs_job *job, const struct wrs_survey *survey, wrs_alias **alias);

#endif
