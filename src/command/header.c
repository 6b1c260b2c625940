#include "command/header.h"

#include <stdlib.h>

/* Titles and comments aside, a header is among this many rows. */
#define MOST_TITLES 30
#define TYPICAL_ROWS 20

static bool is_number(struct number number)
{
    return number.kind != MISSING_VALUE && number.kind != NOT_A_NUMBER;
}

static bool is_year(struct number number)
{
    return number.kind == WEIGHT_VALUE && number.value >= 1900 && number.value <= 2100 &&
           number.value == (int)number.value;
}

/* A header's name, in UTF-8. It uses the room of the weight's column. */
static struct text name_at(struct reader *reader, const struct preview *preview, size_t row,
                           size_t column)
{
    return as_utf8(preview_value(preview, row, column), &reader->columns[WEIGHT].room);
}

/* How many columns of a row have the name, exactly or else loosely; and the last of them. */
static size_t match_name(struct reader *reader, const struct preview *preview, size_t row,
                         struct text wanted, size_t *place)
{
    size_t matches = 0;
    for (int loosely = 0; loosely < 2 && matches == 0; loosely++)
        for (size_t j = 0; j < preview->rows[row].count; j++) {
            struct text name = name_at(reader, preview, row, j);
            bool after_hash = j == 0 && name.length > 0 && name.bytes[0] == '#' &&
                              same_but_for_case(trimmed(text_after(name, 1)), wanted);
            if (loosely ? after_hash || same_but_for_case(name, wanted) : same_text(name, wanted))
                matches++, *place = j;
        }
    return matches;
}

/* The place of a column that is given by number; or SIZE_MAX. A number beyond the last is a name.
 */
static size_t place_by_number(struct text column, size_t columns)
{
    uint64_t number;
    return read_whole_number(column, &number) && number >= 1 && number <= columns
               ? (size_t)number - 1
               : SIZE_MAX;
}

static bool is_named(const struct options *options, size_t c, const struct preview *preview)
{
    return has_column(options, c) &&
           place_by_number(options->columns[c], preview->dialect.columns) == SIZE_MAX;
}

static bool has_names(struct reader *reader, const struct preview *preview, size_t row)
{
    size_t named = 0, place;
    for (size_t c = 0; c < reader->options->column_count; c++)
        if (is_named(reader->options, c, preview) &&
            (named++, !match_name(reader, preview, row, reader->options->columns[c], &place)))
            return false;
    return named > 0;
}

/* Narrower than the table; or one cell, which a spreadsheet pads with delimiters. */
static bool looks_like_title(const struct preview *preview, size_t row)
{
    size_t filled = 0, count = preview->rows[row].count;
    for (size_t j = 1; j < count; j++)
        filled += preview_value(preview, row, j).length > 0;
    return is_comment(preview, row) || count < preview->dialect.columns ||
           (count > 1 && filled == 0);
}

/* Whether a row has text at the top of a column of numbers. */
static bool has_text_over_numbers(const struct preview *preview, size_t row)
{
    for (size_t j = 0; j < preview->rows[row].count; j++) {
        size_t numbers = 0, words = 0;
        if (preview_number(preview, row, j).kind != NOT_A_NUMBER)
            continue;
        for (size_t i = row + 1; i < preview->count && i <= row + TYPICAL_ROWS; i++) {
            numbers += is_number(preview_number(preview, i, j));
            words += preview_number(preview, i, j).kind == NOT_A_NUMBER;
        }
        if (numbers > 0 && words == 0)
            return true;
    }
    return false;
}

/* A row with no number is a header. Years, over other numbers, may be one. */
static struct table_start judge_row(const struct preview *preview, size_t row)
{
    size_t numbers = 0, years = 0;
    for (size_t j = 0; j < preview->rows[row].count; j++) {
        struct number number = preview_number(preview, row, j);
        numbers += is_number(number);
        years += is_year(number) && row + 1 < preview->count &&
                 !is_year(preview_number(preview, row + 1, j));
    }
    bool is_header =
        numbers == 0 || (preview->dialect.delimiter != ' ' && has_text_over_numbers(preview, row));
    return (struct table_start){row,
                                is_header          ? HAS_HEADER
                                : years == numbers ? MAY_BE_HEADER
                                                   : NO_HEADER,
                                false};
}

/* The row that has the names, or SIZE_MAX. A comment serves only if no other row does. */
static size_t find_names(struct reader *reader, const struct preview *preview)
{
    size_t comment = SIZE_MAX;
    /* A weight's name cannot be a value in its column, so any rows above it are titles; unless it
     * is a number. */
    bool any_title = has_column(reader->options, WEIGHT) &&
                     !is_number(read_number(reader->options->columns[WEIGHT], 0));
    for (size_t row = 0, titles = 0; row < preview->count && titles <= MOST_TITLES; row++) {
        bool found = has_names(reader, preview, row);
        if (is_comment(preview, row)) {
            comment = found ? row : comment;
        } else if (found) {
            return row;
        } else if (titles++,
                   !looks_like_title(preview, row) && (!any_title || comment != SIZE_MAX)) {
            break;
        }
    }
    return comment;
}

static bool names_are_numbers(const struct options *options, const struct preview *preview)
{
    for (size_t c = 0; c < options->column_count; c++)
        if (is_named(options, c, preview) && !is_number(read_number(options->columns[c], 0)))
            return false;
    return true;
}

/* Whether a row may owe its lack of numbers to a missing weight. */
static bool lacks_weight(const struct options *options, const struct preview *preview, size_t row)
{
    size_t place = place_by_number(options->columns[WEIGHT], preview->dialect.columns);
    return place != SIZE_MAX && preview_number(preview, row, place).kind == MISSING_VALUE &&
           !has_text_over_numbers(preview, row);
}

struct table_start find_start(struct reader *reader, const struct preview *preview)
{
    enum choice choice = reader->options->header;
    size_t row = choice == NO ? SIZE_MAX : find_names(reader, preview);
    if (row != SIZE_MAX) {
        /* A column's number that is too great may happen to be a value of the first row. */
        bool in_doubt = choice == AUTO && names_are_numbers(reader->options, preview) &&
                        judge_row(preview, row).header == NO_HEADER;
        return (struct table_start){row, in_doubt ? MAY_BE_HEADER : HAS_HEADER, true};
    }

    /* Comments are left out, but for the last ones that are as wide as the table. */
    size_t top = 0, columns = preview->dialect.columns;
    while (top < preview->count && is_comment(preview, top))
        top++;
    for (row = top;
         row < preview->count && row < top + MOST_TITLES && looks_like_title(preview, row);)
        row++;
    while (top > 0 && preview->rows[top - 1].count == columns &&
           (top == preview->count ||
            (columns > 1 &&
             (preview->dialect.delimiter != ' ' || preview_value(preview, top - 1, 0).length > 1))))
        top--;
    top = wrs_min(top, preview->count - 1);
    if (choice == NO)
        return (struct table_start){top, NO_HEADER, false};

    /* Other rows are titles only if a header follows them. */
    bool below_titles =
        row < preview->count && row > top &&
        (has_text_over_numbers(preview, row) ||
         (preview->rows[top].count == 1 && judge_row(preview, row).header == HAS_HEADER));
    struct table_start start = judge_row(preview, below_titles ? row : top);
    if (choice == YES)
        start.header = HAS_HEADER;
    else if (start.header == HAS_HEADER && lacks_weight(reader->options, preview, start.row))
        start.header = MAY_BE_HEADER;
    return start;
}

static _Noreturn void refuse_column(struct reader *reader, const struct preview *preview,
                                    size_t row, struct text wanted)
{
    const char *line = preview_record(preview, row).bytes;
    if (reader->options->header == NO)
        FAIL_AT(&reader->input, line,
                "there is no column '%.*s'; with no header, the columns are 1 to %zu",
                SHOWN(wanted), preview->rows[row].count);
    for (size_t j = 0; j < preview->rows[row].count; j++)
        list_name(&reader->names, name_at(reader, preview, row, j));
    FAIL_AT(&reader->input, line, "there is no column '%.*s'; the columns are %.*s", SHOWN(wanted),
            (int)reader->names.length, reader->names.bytes);
}

void place_columns(struct reader *reader, const struct preview *preview, struct table_start start)
{
    const struct options *options = reader->options;
    const char *line = preview_record(preview, start.row).bytes;
    size_t columns = wrs_max(preview->dialect.columns, preview->rows[start.row].count), place = 0;
    bool has_header = start.header == HAS_HEADER;
    for (size_t c = 0; c < options->column_count; c++) {
        struct text wanted = options->columns[c];
        size_t numbered = reader->columns[c].place =
            wanted.bytes ? place_by_number(wanted, columns) : SIZE_MAX;
        size_t matches =
            wanted.bytes && has_header ? match_name(reader, preview, start.row, wanted, &place) : 0;
        if (wanted.bytes && numbered == SIZE_MAX && matches == 0)
            refuse_column(reader, preview, start.row, wanted);
        if (numbered == SIZE_MAX && matches > 1)
            FAIL_AT(&reader->input, line,
                    "%zu columns are named '%.*s'; give the number of one, such as %zu", matches,
                    SHOWN(wanted), place + 1);
        if (numbered != SIZE_MAX && matches > 0 && place + reader->has_row_names != numbered)
            FAIL_AT(&reader->input, line,
                    "'%.*s' is one column's name and another's number; use --no-header --skip=1 "
                    "and a number",
                    SHOWN(wanted));
        if (matches > 0)
            reader->columns[c].place = place + reader->has_row_names;
    }
    if (options->probs && has_header &&
        match_name(reader, preview, start.row, text_of(options->probs), &place))
        FAIL_AT(&reader->input, line,
                "there is a column '%s' already; give another name with --probs=NAME",
                options->probs);
}

size_t skip_repeated_header(struct reader *reader, const struct preview *preview)
{
    struct text text = buffer_text(&reader->header);
    uint32_t end, cut_end, *cuts = resized(NULL, text.length, sizeof *cuts);
    struct marks marks = {&end, cuts, &cut_end, 0, 0, 0};
    split_record(text, 0, true, &reader->dialect, &marks);
    struct fields header = {text.bytes, cuts, 0, marks.cut_count};
    struct buffer *rooms[] = {&reader->columns[ID].room, &reader->names};

    size_t row = 0, same = 0, same_in_first = 0;
    for (size_t titles = 0; row < preview->count && titles <= MOST_TITLES; row++) {
        same = 0;
        for (size_t j = 0; j < header.count; j++) {
            struct text name = as_utf8(field_value(header, j, rooms[0]), rooms[1]);
            same += same_but_for_case(name, name_at(reader, preview, row, j));
        }
        same_in_first = row == 0 ? same : same_in_first;
        if (same == header.count && preview->rows[row].count == header.count)
            break;
        same = 0;
        if (!looks_like_title(preview, row) && judge_row(preview, row).header == NO_HEADER)
            break;
        titles += !is_comment(preview, row);
    }
    free(cuts);
    if (same > 0)
        return row + 1;
    /* A part of a file that was cut up starts with data. */
    if (same_in_first > 0 || preview->rows[0].count != reader->dialect.columns ||
        judge_row(preview, 0).header == HAS_HEADER)
        FAIL_AT(&reader->input, preview_record(preview, 0).bytes,
                "the header '%.*s' differs from the first file's, '%.*s'; if it is no header, join "
                "the files with cat",
                SHOWN(trimmed(preview_record(preview, 0))), SHOWN(trimmed(text)));
    return 0;
}
