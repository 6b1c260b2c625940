/* The vector loops that find where records and fields end. */
#ifndef WRS_COMMAND_SCAN_H
#define WRS_COMMAND_SCAN_H

#include "command/text.h"

/* Places in a text. Each array needs room for as many as the text has bytes, and 64 more. */
struct marks {
    uint32_t *ends;     /* of each record: just after its line end */
    uint32_t *cuts;     /* the delimiters, or JSON's marks, and the last byte of each record */
    uint32_t *cut_ends; /* for each record: how many cuts there are up to its end */
    size_t records, cut_count;
    uint64_t newlines; /* in those records, between quotes too */
};

struct dialect {
    char delimiter; /* a space stands for any run of spaces and tabs */
    char newline;   /* NUL; or LF or CR, and then LF, CRLF and CR all end a record */
    size_t columns; /* 0 if it is not known */
};

/* Each adds the whole records from `start` on, and may read 64 bytes beyond the text. */
struct scanner {
    void (*lines)(struct text text, char newline, struct marks *marks);
    /* Stops before a record that has a quote in an unusual place. Finds cuts only if asked to. */
    void (*table)(struct text text, size_t start, const struct dialect *dialect, bool cuts,
                  struct marks *marks);
    /* The cuts are colons and brackets outside strings, and backslashes that start an escape. */
    void (*json)(struct text text, char newline, struct marks *marks);
};

extern const struct scanner scanner_generic, scanner_avx2;

#endif
