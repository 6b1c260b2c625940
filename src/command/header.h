/* Where a table starts, whether its first row is a header, and which columns the options mean. */
#ifndef WRS_COMMAND_HEADER_H
#define WRS_COMMAND_HEADER_H

#include "command/preview.h"

struct table_start {
    size_t row; /* those above it are titles and comments */
    enum {
        NO_HEADER,
        HAS_HEADER,
        MAY_BE_HEADER
    } header;
    bool has_names; /* whether the options give names, and that row has them all */
};

struct table_start find_start(struct reader *reader, const struct preview *preview);

/* Sets the place of each column. */
void place_columns(struct reader *reader, const struct preview *preview, struct table_start start);

/* For a later file: the first row below its copy of the header, if it has one. */
size_t skip_repeated_header(struct reader *reader, const struct preview *preview);

#endif
