#include "command/format.h"

#include "command/jsonl.h"
#include "command/layout.h"
#include "command/plain.h"
#include "command/table.h"

static bool take_ending(struct text *name, const char *ending)
{
    size_t length = strlen(ending);
    bool found = name->length > length &&
                 same_but_for_case(text_after(*name, name->length - length), text_of(ending));
    name->length -= found ? length : 0;
    return found;
}

static bool take_compressed_ending(struct text *name)
{
    return take_ending(name, ".gz") || take_ending(name, ".bgz") || take_ending(name, ".zst") ||
           take_ending(name, ".zstd");
}

bool is_named_as_compressed(const char *path)
{
    struct text name = text_of(path);
    return take_compressed_ending(&name);
}

static enum format format_of_name(const char *path)
{
    static const struct {
        const char *ending;
        enum format format;
    } endings[] = {{".csv", TABLE},   {".tsv", TABLE},    {".tab", TABLE},   {".psv", TABLE},
                   {".jsonl", JSONL}, {".ndjson", JSONL}, {".fastq", FASTQ}, {".fq", FASTQ}};
    struct text name = text_of(path);
    take_compressed_ending(&name);
    for (size_t j = 0; j < sizeof endings / sizeof *endings; j++)
        if (take_ending(&name, endings[j].ending))
            return endings[j].format;
    return UNKNOWN_FORMAT;
}

/* The first name that shows a format decides, so that "-" may stand beside it. */
static enum format choose_format(struct reader *reader)
{
    const struct options *options = reader->options;
    enum format format = UNKNOWN_FORMAT;
    for (size_t f = 0; f < options->file_count; f++) {
        enum format named = format_of_name(options->files[f]);
        if (format && named && named != format)
            fail_in(options->files[f], 0,
                    "its name shows another format than an earlier file's; give --format");
        format = named ? named : format;
    }
    if (options->lines > 1)
        return format == FASTQ ? FASTQ : LINES;
    if (format)
        return format;
    if (options->delimiter || !names_a_column(options))
        return options->delimiter ? TABLE : LINES;
    struct text start = trimmed(input_look_ahead(&reader->input));
    bool is_json = starts_with(start, text_of("{")) ||
                   (starts_with(start, text_of("[")) &&
                    starts_with(trimmed(text_after(start, 1)), text_of("{")));
    return is_json ? JSONL : TABLE;
}

static void check_options_fit(const struct reader *reader)
{
    const struct options *options = reader->options;
    if ((reader->format == LINES || reader->format == FASTQ) && names_a_column(options))
        fail_usage("lines and FASTQ have no columns; --format=table reads a table");
    if (reader->format == FASTQ && options->probs)
        fail_usage("FASTQ has no field for --probs");
    if (reader->format == FASTQ && options->lines % 4 != 0)
        fail_usage("for FASTQ, --lines must be a multiple of 4");
}

void start_file(struct reader *reader, const char *path)
{
    const struct options *options = reader->options;
    struct input *input = &reader->input;
    input_open(input, path, options->nul);
    reader->file_weight = 0;
    for (uint64_t line = 0; line < options->skip && input_take_line(input).length > 0; line++)
        if (reader->rows.count == reader->rows.kept && input->next > input_rest(input).length)
            input_forget(input);
    if (!reader->format && input->ended && input_rest(input).length == 0)
        return;
    if (!reader->format)
        reader->format = choose_format(reader);
    check_options_fit(reader);
    if (reader->format == TABLE)
        read_layout(reader);
    else if (options->header == YES && reader->format == LINES)
        read_header_line(reader);
    else if (reader->format == JSONL && !options->decimal)
        reader->decimal = '.';
}

void read_records(struct reader *reader)
{
    static void (*const readers[])(struct reader *) = {
        [LINES] = read_lines, [TABLE] = read_table, [JSONL] = read_jsonl, [FASTQ] = read_fastq};
    if (input_rest(&reader->input).length > 0)
        readers[reader->format](reader);
}
