/* Numbers the groups of a data frame's rows from 0, in order of first appearance. */
#ifndef WRS_R_GROUPS_H
#define WRS_R_GROUPS_H

#include "call.h"

struct groups {
    size_t rows, count;
    size_t *labels; /* for each row; NULL if there are no columns, and so all are in group 0 */
};

/* `columns` is a list of logical, integer, double or character vectors, each of `rows` values. */
struct groups find_groups(struct call *call, SEXP columns, size_t rows);

/* For each group. */
size_t *first_rows(struct call *call, struct groups groups);
size_t *group_sizes(struct call *call, struct groups groups);

#endif
