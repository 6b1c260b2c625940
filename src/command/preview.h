/* The first records of a table, as one delimiter would split them. */
#ifndef WRS_COMMAND_PREVIEW_H
#define WRS_COMMAND_PREVIEW_H

#include "command/fields.h"
#include "command/number.h"
#include "command/reader.h"

#define PREVIEW_ROWS 1000

struct preview {
    struct text text;
    struct dialect dialect; /* its columns are the most common number of fields */
    size_t count;           /* of rows; blank ones are left out */
    struct fields rows[PREVIEW_ROWS];
    enum split stop; /* why there are no more */
    size_t stop_at;
    struct buffer *room;
};

/* It lasts until the reader's marks are used again. */
void preview_with(struct reader *reader, char delimiter, struct preview *preview);

static inline struct text preview_value(const struct preview *preview, size_t row, size_t column)
{
    struct fields fields = preview->rows[row];
    return column < fields.count ? field_value(fields, column, preview->room) : text_of("");
}

static inline struct number preview_number(const struct preview *preview, size_t row, size_t column)
{
    return read_number(preview_value(preview, row, column), 0);
}

static inline struct text preview_record(const struct preview *preview, size_t row)
{
    struct fields fields = preview->rows[row];
    return (struct text){fields.text + fields.start,
                         fields.cuts[fields.count - 1] + 1 - fields.start};
}

static inline bool is_comment(const struct preview *preview, size_t row)
{
    return preview_record(preview, row).bytes[0] == '#';
}

#endif
