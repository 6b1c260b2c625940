#include "command/preview.h"

/* Comments count only if there is nothing else. Of two numbers as common, the greater wins. */
static size_t most_common_count(const struct preview *preview)
{
    size_t first = 0, best = 0, best_rows = 0;
    while (first + 1 < preview->count && is_comment(preview, first))
        first++;
    for (size_t i = first; i < preview->count; i++) {
        size_t count = preview->rows[i].count, rows = 0;
        for (size_t j = i; count != best && j < preview->count; j++)
            rows += preview->rows[j].count == count;
        if (rows > best_rows || (rows == best_rows && count > best))
            best = count, best_rows = rows;
    }
    return best;
}

static void split_rows(struct reader *reader, struct preview *preview)
{
    struct text text = preview->text;
    bool ended = reader->input.ended && text.length == reader_start_scan(reader).length,
         above = true;
    struct marks *marks = &reader->marks;
    reader_start_scan(reader);
    preview->count = preview->stop_at = 0;
    preview->stop = WHOLE_RECORD;
    while (preview->count < PREVIEW_ROWS) {
        size_t start = preview->stop_at;
        preview->stop = split_record(text, start, ended, &preview->dialect, marks);
        /* A comment above the table may have any quotes. */
        above = above && start < text.length &&
                (text.bytes[start] == '#' || is_space(text.bytes[start]));
        const char *end =
            above && text.bytes[start] == '#'
                ? memchr(text.bytes + start, reader->input.newline, text.length - start)
                : NULL;
        if (end && (preview->stop != WHOLE_RECORD ||
                    text.bytes + marks->ends[marks->records - 1] > end + 1)) {
            marks->records -= preview->stop == WHOLE_RECORD;
            marks->cut_count = marks->records > 0 ? marks->cut_ends[marks->records - 1] : 0;
            marks->cuts[marks->cut_count++] = (uint32_t)(end - text.bytes);
            marks->cut_ends[marks->records] = (uint32_t)marks->cut_count;
            marks->ends[marks->records++] = (uint32_t)(end + 1 - text.bytes);
        } else if (preview->stop != WHOLE_RECORD) {
            return;
        }
        preview->stop_at = marks->ends[marks->records - 1];
        if (!is_blank(marked_record(text, marks, marks->records - 1), preview->dialect.delimiter))
            preview->rows[preview->count++] = fields_of(text, marks, marks->records - 1);
    }
}

void preview_with(struct reader *reader, char delimiter, struct preview *preview)
{
    preview->text = input_look_ahead(&reader->input);
    preview->dialect = (struct dialect){delimiter, reader->input.newline, 0};
    preview->room = &reader->room;
    split_rows(reader, preview);
    preview->dialect.columns = most_common_count(preview);
    if (delimiter == '\t') /* whose quotes are judged by the number of columns */
        split_rows(reader, preview);
}
