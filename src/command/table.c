#include "command/table.h"

void check_split(const struct reader *reader, enum split split, const char *start)
{
    if (split == OPEN_QUOTE)
        FAIL_AT(&reader->input, start,
                "a quote opens a field and never closes it; write a quote within a quoted field as "
                "two");
    if (split == AMBIGUOUS_QUOTE)
        FAIL_AT(&reader->input, start,
                "a quote is ambiguous: it may be text, or join the next lines into one field; "
                "quote that field, and double its own quote");
}

/* The scan goes as far as it can, and each record at which it stops is split byte by byte. Gives
 * the reason why the last could not be. */
static enum split mark_records(struct reader *reader, struct text text, bool cuts)
{
    struct marks *marks = &reader->marks;
    for (;;) {
        size_t start = marks->records > 0 ? marks->ends[marks->records - 1] : 0;
        if (reader->dialect.delimiter != ' ')
            reader->scanner->table(text, start, &reader->dialect, cuts, marks);
        start = marks->records > 0 ? marks->ends[marks->records - 1] : 0;
        enum split split = split_record(text, start, reader->input.ended, &reader->dialect, marks);
        if (split != WHOLE_RECORD)
            return split;
    }
}

/* A delimiter that should have been quoted moves the later values into the wrong columns. */
static void check_extra_fields(struct reader *reader, struct fields fields)
{
    for (size_t j = reader->dialect.columns; j < fields.count; j++)
        if (field_value(fields, j, &reader->room).length > 0)
            FAIL_AT(&reader->input, fields.text + fields.start,
                    "the row has %zu fields, but the table has %zu columns; quote a field that "
                    "holds the delimiter, or check --delimiter and --skip",
                    fields.count, reader->dialect.columns);
}

/* A spreadsheet's sum would take half of all the draws. Its value may have been rounded. */
static void check_for_total(struct reader *reader, struct fields fields, double weight)
{
    static const char *const words[] = {"total", "totals", "grand total", "sum",
                                        "summe", "gesamt", "totale",      "totaal"};
    double above = reader->file_weight;
    reader->file_weight += weight;
    if (!(weight > 0.99 * above && weight < 1.01 * above))
        return;
    for (size_t j = 0; j < fields.count; j++) {
        struct text value = field_value(fields, j, &reader->room);
        value.length -= value.length > 0 && value.bytes[value.length - 1] == ':';
        for (size_t w = 0; w < sizeof words / sizeof *words; w++)
            if (same_but_for_case(value, text_of(words[w])))
                FAIL_AT(&reader->input, fields.text + fields.start,
                        "the row '%.*s' holds the sum of the weights above it; take it out",
                        SHOWN(value));
    }
}

static void add_fields(struct reader *reader, struct text record, struct fields fields)
{
    size_t columns = reader->dialect.columns ? reader->dialect.columns : fields.count;
    if (WRS_RARELY(fields.count > columns))
        check_extra_fields(reader, fields);
    for (size_t c = 0; c < reader->options->column_count; c++) {
        struct column *column = reader->columns + c;
        if (column->place != SIZE_MAX)
            column->value = field_value(fields, column->place, &column->room);
    }
    size_t row = reader->rows.count;
    add_record_with_values(reader, record, (int32_t)columns - (int32_t)fields.count);
    if (reader->rows.weights && row < reader->rows.count)
        check_for_total(reader, fields, reader->rows.weights[row]);
}

void read_table(struct reader *reader)
{
    struct text text = reader_start_scan(reader);
    const struct marks *marks = &reader->marks;
    bool has_fields = names_a_column(reader->options) || reader->options->probs;
    if (!reader->input.ended && text.length > 0 && text.bytes[text.length - 1] == '\r')
        text.length--; /* an LF may follow */
    /* In a single column, a value may well equal the name. */
    struct text header = reader->dialect.columns > 1 ? buffer_text(&reader->header) : text_of("");
    enum split split = mark_records(reader, text, has_fields);
    rows_reserve(&reader->rows, reader->options, marks->records);
    for (size_t i = 0, count = marks->records; i < count; i++) {
        struct text record = marked_record(text, marks, i);
        if (is_blank(record, reader->dialect.delimiter))
            continue;
        if (WRS_RARELY(record.bytes[0] == header.bytes[0] && same_text(record, header)))
            FAIL_AT(&reader->input, record.bytes,
                    "the header comes again; name the files instead of joining them, or give "
                    "--no-header if it is data");
        if (has_fields)
            add_fields(reader, record, fields_of(text, marks, i));
        else
            add_record(reader, record);
    }
    reader_finish_scan(reader);
    check_split(reader, split, input_rest(&reader->input).bytes);
}
