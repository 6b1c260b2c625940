/* Tells from its first lines how a table is written. */
#ifndef WRS_COMMAND_LAYOUT_H
#define WRS_COMMAND_LAYOUT_H

#include "command/reader.h"

/* At the start of a file: passes over its titles and header. The first file sets the layout. */
void read_layout(struct reader *reader);

#endif
