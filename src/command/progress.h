/* One line on standard error that shows how far the reading is. */
#ifndef WRS_COMMAND_PROGRESS_H
#define WRS_COMMAND_PROGRESS_H

#include "command/reader.h"

struct progress {
    bool wanted, on_terminal, shown;
    double due; /* in seconds */
};

struct progress progress_start(const struct options *options);
void progress_update(struct progress *progress, const struct reader *reader);
void progress_finish(const struct progress *progress, const struct reader *reader);

#endif
