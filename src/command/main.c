/* The wrs command: reads records in batches, and keeps those that the library takes. */
#include "command/draws.h"
#include "command/format.h"
#include "command/jsonl.h"
#include "command/progress.h"
#include "command/system.h"

#include <stdlib.h>

static void read_file(struct keeper *keeper, struct output *output, struct progress *progress,
                      const char *path)
{
    struct reader *reader = keeper->reader;
    for (start_file(reader, path);; input_read_more(&reader->input)) {
        read_records(reader);
        if (reader->options->fraction >= 0) {
            write_fraction(reader, output);
            input_forget(&reader->input);
        } else if (batch_is_full(reader)) {
            keep_batch(keeper);
            input_forget(&reader->input);
        }
        progress_update(progress, reader);
        if (reader->input.ended)
            break;
    }
    input_close(&reader->input);
}

int main(int argc, char **argv)
{
    system_start(&argc, &argv);
    const struct options options = read_options(argc, argv);
    if (options.output && is_named_as_compressed(options.output))
        fail_usage("the output is not compressed; pipe it through gzip or zstd");
    struct reader reader = reader_for(&options);
    struct keeper keeper = {.reader = &reader};
    struct output output = output_open(&reader);
    struct progress progress = progress_start(&options);
    for (size_t f = 0; f < options.file_count; f++)
        read_file(&keeper, &output, &progress, options.files[f]);
    progress_finish(&progress, &reader);
    if (reader.format == JSONL)
        check_keys_were_seen(&reader);
    if (options.fraction < 0) {
        keep_batch(&keeper);
        write_sample(&keeper, &output);
    }
    output_close(&output);
    keeper_free(&keeper);
    reader_free(&reader);
    free(options.columns);
    return 0;
}
