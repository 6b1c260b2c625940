/* The fields of one record of a table, found byte by byte. This defines what the scan finds faster.
 */
#ifndef WRS_COMMAND_FIELDS_H
#define WRS_COMMAND_FIELDS_H

#include "command/buffer.h"
#include "command/scan.h"

enum split {
    WHOLE_RECORD,
    NEEDS_MORE_TEXT,
    OPEN_QUOTE,
    AMBIGUOUS_QUOTE
};

/* Adds the marks of the record at `start`, if it is whole. `ended` says that no text will follow.
 */
enum split split_record(struct text text, size_t start, bool ended, const struct dialect *dialect,
                        struct marks *marks);

/* A marked record's fields. */
struct fields {
    const char *text;
    const uint32_t *cuts;
    size_t start, count;
};

static inline struct fields fields_of(struct text text, const struct marks *marks, size_t i)
{
    size_t first = i > 0 ? marks->cut_ends[i - 1] : 0;
    return (struct fields){text.bytes, marks->cuts + first, i > 0 ? marks->ends[i - 1] : 0,
                           marks->cut_ends[i] - first};
}

struct text unquoted(struct text field, struct buffer *room);

/* Without quotes or the spaces around it; no bytes if the record is too short. It may use `room`.
 */
WRS_INLINE struct text field_value(struct fields fields, size_t j, struct buffer *room)
{
    if (j >= fields.count)
        return (struct text){NULL, 0};
    size_t start = j > 0 ? fields.cuts[j - 1] + 1 : fields.start;
    struct text field = trimmed((struct text){fields.text + start, fields.cuts[j] - start});
    return field.length >= 2 && field.bytes[0] == '"' && field.bytes[field.length - 1] == '"'
               ? unquoted(field, room)
               : field;
}

/* Whether a record has nothing but delimiters and spaces. */
static inline bool is_blank(struct text record, char delimiter)
{
    for (size_t i = 0; i + 1 < record.length; i++)
        if (record.bytes[i] != delimiter && !is_space(record.bytes[i]))
            return false;
    return true;
}

#endif
