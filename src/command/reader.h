/* What the formats share: from a record and the values of its columns, to a row. */
#ifndef WRS_COMMAND_READER_H
#define WRS_COMMAND_READER_H

#include "command/input.h"
#include "command/labels.h"
#include "command/rows.h"
#include "command/scan.h"

/* A column that the options name. */
struct column {
    struct text value;  /* in the current record; the bytes are NULL if it has none */
    struct buffer room; /* for a value that had to be unquoted */
    size_t place;       /* among a table's fields */
    bool seen;          /* whether any JSON record had it */
};

struct reader {
    const struct options *options;
    const struct scanner *scanner;
    enum format format;
    struct input input;
    struct marks marks;
    size_t mark_capacity;
    struct dialect dialect;
    bool has_row_names;   /* a first column that the header leaves out, as R writes it */
    char decimal;         /* 0 until something shows it */
    bool point_in_doubt;  /* every weight so far is like 1.234, where that may be 1234 */
    struct buffer header; /* with its line end; empty if there is none */
    struct buffer names;  /* of the first JSON record's keys, for messages */
    struct column *columns;
    struct buffer room, converted;
    struct labels labels;
    struct rows rows;
    uint64_t records;   /* so far */
    double file_weight; /* of those in this file */
};

struct reader reader_for(const struct options *options);
void reader_free(struct reader *reader);

/* Gives the unread text, and empty marks with room for it. */
struct text reader_start_scan(struct reader *reader);
/* Passes over the records that are marked. */
void reader_finish_scan(struct reader *reader);

static inline struct text marked_record(struct text text, const struct marks *marks, size_t i)
{
    size_t start = i > 0 ? marks->ends[i - 1] : 0;
    return (struct text){text.bytes + start, marks->ends[i] - start};
}

/* Adds a row for a record; the rows must have room. */
static inline void add_record(struct reader *reader, struct text record)
{
    struct rows *rows = &reader->rows;
    size_t row = rows->count;
    rows->records[row] = (struct record){.start = (size_t)(record.bytes - reader->input.text.bytes),
                                         .length = (uint32_t)record.length};
    rows->ids[row] = reader->records++;
    rows->count = row + 1;
}

/* The same, with the values in `columns`. --missing=skip may leave it out. */
void add_record_with_values(struct reader *reader, struct text record, int32_t fields_short);

/* Adds a name to a list for a message. */
void list_name(struct buffer *list, struct text name);

#endif
