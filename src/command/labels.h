/* Numbers the groups in the order in which their labels first come. */
#ifndef WRS_COMMAND_LABELS_H
#define WRS_COMMAND_LABELS_H

#include "command/buffer.h"

struct labels {
    size_t count, cell_count;
    struct label_cell *cells;
    struct buffer texts;
    uint64_t secret[2];
};

size_t label_number(struct labels *labels, struct text label);
void labels_free(struct labels *labels);

#endif
