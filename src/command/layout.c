#include "command/layout.h"

#include "command/header.h"
#include "command/table.h"

#include <stdlib.h>

/* Excel's first line, such as "sep=;". Gives its delimiter, or 0. */
static char take_declared_delimiter(struct input *input)
{
    struct text ahead = input_look_ahead(input);
    size_t quote = ahead.length > 0 && ahead.bytes[0] == '"', length = 5 + 2 * quote;
    if (ahead.length <= length ||
        !same_but_for_case((struct text){ahead.bytes + quote, 4}, text_of("sep=")) ||
        strchr("\"\r\n", ahead.bytes[4 + quote]) ||
        (ahead.bytes[length] != '\r' && ahead.bytes[length] != '\n'))
        return 0;
    input_pass(input, length + 1);
    return ahead.bytes[4 + quote];
}

/* How well a delimiter fits: 4 if it sets the named columns apart, 2 for several columns, and the
 * share of rows that are as wide as the first. Spaces are the last resort. */
static double fit_of(struct reader *reader, const struct preview *preview)
{
    if (preview->count == 0)
        return 0;
    struct table_start start = find_start(reader, preview);
    size_t width = preview->rows[start.row].count, alike = 0;
    for (size_t i = start.row; i < preview->count; i++)
        alike += preview->rows[i].count == width;
    /* A row whose quotes make no sense ends the preview, and counts as unlike. */
    bool broke = preview->stop == OPEN_QUOTE;
    double share = (double)alike / (double)(preview->count - start.row + broke);
    if (preview->dialect.delimiter == ' ')
        return width > 1 && names_a_column(reader->options) &&
                       (start.has_names || start.header != HAS_HEADER || share == 1)
                   ? 4 * start.has_names + 1.5
                   : 0;
    return 4 * start.has_names + 2 * (width > 1) + share;
}

/* As uniq -c writes them: a count that ends in the seventh column, and a space. */
static bool has_counts(struct text ahead)
{
    uint64_t count;
    return ahead.length > 8 && ahead.bytes[0] == ' ' && is_digit(ahead.bytes[6]) &&
           ahead.bytes[7] == ' ' &&
           read_whole_number(trimmed((struct text){ahead.bytes, 7}), &count);
}

static bool commas_may_be_decimal(struct text text)
{
    for (size_t i = 0; i < text.length; i++)
        if (text.bytes[i] == ',' && (i == 0 || !is_digit(text.bytes[i - 1]) ||
                                     (i + 1 < text.length && !is_digit(text.bytes[i + 1]))))
            return false;
    return true;
}

/* Unless names or numbers show columns, "Ann Lee" and "1 234" may each be one value. */
static void check_spaces_separate(struct reader *reader, struct preview *preview)
{
    preview_with(reader, ' ', preview);
    if (find_start(reader, preview).has_names)
        return;
    size_t last = preview->count - 1;
    bool has_number = false, all_are_numbers = true;
    for (size_t j = 0; j < preview->rows[last].count; j++)
        has_number |= preview_number(preview, last, j).kind != NOT_A_NUMBER;
    for (size_t i = 0; i <= last; i++)
        all_are_numbers &= read_number(trimmed(preview_record(preview, i)), 0).kind != NOT_A_NUMBER;
    if (!has_number || all_are_numbers)
        fail_in(reader->input.name, reader->input.line,
                "the delimiter is ambiguous: spaces may separate columns, or be part of one; give "
                "--delimiter=' ', or one that is not in the file");
}

static char choose_delimiter(struct reader *reader, struct preview *preview)
{
    if (has_counts(input_look_ahead(&reader->input)))
        return ' ';
    char best = ',', rival = 0;
    double best_fit = -1;
    for (const char *delimiter = ",\t;| "; *delimiter; delimiter++) {
        preview_with(reader, *delimiter, preview);
        double fit = fit_of(reader, preview);
        bool ties = fit == best_fit && preview->dialect.columns > 1 && best != '\t';
        /* Text seldom holds a tab; and with semicolons, commas are often decimal signs. */
        if (fit > best_fit ||
            (ties && (*delimiter == '\t' || (best == ',' && commas_may_be_decimal(preview->text)))))
            best = *delimiter, best_fit = fit, rival = 0;
        else if (ties)
            rival = *delimiter;
    }
    if (rival && (names_a_column(reader->options) || reader->options->probs))
        fail_in(reader->input.name, reader->input.line,
                "the delimiter is ambiguous: both '%c' and '%c' fit; give --delimiter", best,
                rival);
    if (best == ' ')
        check_spaces_separate(reader, preview);
    return best;
}

/* The decimal sign that the numbers of some columns agree on, or 0. */
static char shown_decimal(const struct preview *preview, size_t first_row, size_t first, size_t end)
{
    char shown = 0;
    for (size_t i = first_row; i < preview->count; i++)
        for (size_t j = first; j < end && j < preview->rows[i].count; j++) {
            char shows = preview_number(preview, i, j).shows;
            if (shown && shows && shows != shown)
                return 0;
            if (shows)
                shown = shows;
        }
    return shown;
}

/* If every weight is like 1.234, taking the point for a thousands sign would scale all alike. */
static bool all_have_points(const struct preview *preview, size_t first_row, size_t column)
{
    for (size_t i = first_row; i < preview->count; i++) {
        struct text value = preview_value(preview, i, column);
        if (preview_number(preview, i, column).value != 0 &&
            !memchr(value.bytes, '.', value.length))
            return false;
    }
    return true;
}

/* The weights may show it, or else the other columns, if a weight leaves it open. */
static void find_decimal(struct reader *reader, const struct preview *preview, size_t first_row)
{
    size_t column = reader->columns[WEIGHT].place;
    reader->decimal = shown_decimal(preview, first_row, column, column + 1);
    for (size_t i = first_row; i < preview->count && !reader->decimal; i++)
        if (preview_number(preview, i, column).kind == AMBIGUOUS) {
            reader->decimal = shown_decimal(preview, first_row, 0, SIZE_MAX);
            if (reader->decimal != '.' && all_have_points(preview, first_row, column)) {
                reader->point_in_doubt = reader->decimal || preview->dialect.delimiter == ';';
                reader->decimal = '.';
            }
            return;
        }
}

/* R leaves the column of row names out of the header. Row names are distinct. */
static bool has_row_names(const struct preview *preview, size_t header)
{
    size_t width = preview->rows[header].count + 1;
    for (size_t i = header + 1; i < preview->count; i++)
        if (preview->rows[i].count != width || preview_record(preview, i).bytes[0] != '"' ||
            preview_value(preview, i, width - 1).length == 0)
            return false;
    return header + 1 < preview->count && preview_record(preview, header).bytes[0] == '"';
}

static struct text line_end_of(struct text record)
{
    const char *last = record.bytes + record.length - 1;
    return text_of(*last == '\r' ? "\r" : record.length > 1 && last[-1] == '\r' ? "\r\n" : "\n");
}

/* Excel breaks the lines within a cell by LF, whatever ends its rows. The last row may have been
 * given its end, so it does not count. */
static void take_line_end_of_rows(struct reader *reader, struct preview *preview)
{
    if (preview->count < 2 || reader->options->nul)
        return;
    struct text end = line_end_of(preview_record(preview, 0));
    for (size_t i = 1; i + 1 < preview->count; i++)
        if (!same_text(end, line_end_of(preview_record(preview, i))))
            return;
    if (same_text(end, reader->input.line_end))
        return;
    input_set_line_end(&reader->input, end);
    preview_with(reader, preview->dialect.delimiter, preview);
}

/* Gives the first row of data. */
static size_t set_layout(struct reader *reader, const struct preview *preview)
{
    struct table_start start = find_start(reader, preview);
    struct text first = preview_record(preview, start.row);
    if (start.header == MAY_BE_HEADER)
        FAIL_AT(&reader->input, first.bytes,
                "'%.*s' is ambiguous: it may be a header or data; give --header or --no-header",
                SHOWN(trimmed(first)));
    reader->dialect = preview->dialect;
    if (start.header == HAS_HEADER) {
        buffer_add(&reader->header, first);
        reader->has_row_names = has_row_names(preview, start.row);
        reader->dialect.columns = preview->rows[start.row].count + reader->has_row_names;
    } else if (reader->dialect.delimiter == ' ') {
        reader->dialect.columns = 0; /* as many as a line has words */
    }
    place_columns(reader, preview, start);
    return start.row + (start.header == HAS_HEADER);
}

void read_layout(struct reader *reader)
{
    struct input *input = &reader->input;
    struct preview preview;
    bool is_first = !reader->dialect.delimiter;
    char declared = take_declared_delimiter(input), delimiter = reader->dialect.delimiter;
    if (is_first)
        delimiter = (char)(reader->options->delimiter ? reader->options->delimiter
                           : declared                 ? declared
                                                      : choose_delimiter(reader, &preview));
    preview_with(reader, delimiter, &preview);
    take_line_end_of_rows(reader, &preview);
    while (preview.count == 0) { /* only blank lines so far, or a record longer than the preview */
        check_split(reader, preview.stop, preview.text.bytes + preview.stop_at);
        if (preview.stop_at == 0 && preview.text.length > 0)
            FAIL_AT(input, preview.text.bytes,
                    "the first record does not end within the first 64 kB or 8 lines; a quote may "
                    "be left open");
        if (preview.stop_at == 0)
            return;
        input_pass(input, preview.stop_at);
        preview_with(reader, delimiter, &preview);
    }
    size_t row = is_first                    ? set_layout(reader, &preview)
                 : reader->header.length > 0 ? skip_repeated_header(reader, &preview)
                                             : 0;
    reader->dialect.newline = input->newline;
    if (!reader->decimal && has_column(reader->options, WEIGHT))
        find_decimal(reader, &preview, row);
    input_pass(input, row < preview.count ? preview.rows[row].start : preview.stop_at);
}
