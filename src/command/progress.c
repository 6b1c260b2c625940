#include "command/progress.h"

#include "command/system.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\033[K"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

struct progress progress_start(const struct options *options)
{
    bool on_terminal = system_is_terminal(STDERR_FILENO);
    bool among_records =
        options->fraction >= 0 && !options->output && system_is_terminal(STDOUT_FILENO);
    return (struct progress){options->progress == YES ||
                                 (options->progress == AUTO && on_terminal && !among_records),
                             on_terminal, false, now() + 1};
}

/* On a terminal the cursor goes back to the start, so that a message overwrites the line. */
void progress_update(struct progress *progress, const struct reader *reader)
{
    if (!progress->wanted || now() < progress->due)
        return;
    progress->shown = true;
    progress->due = now() + (progress->on_terminal ? 0.2 : 1);
    double share = source_share_read(reader->input.source);
    fprintf(stderr, "wrs: %" PRIu64 " records", reader->records);
    if (share >= 0)
        fprintf(stderr, ", %.0f%%%s", 100 * share,
                reader->options->file_count > 1 ? " of this file" : "");
    fputs(progress->on_terminal ? ERASE_LINE "\r" : "\n", stderr);
    fflush(stderr); /* Windows buffers it when it is a pipe or a file */
}

void progress_finish(const struct progress *progress, const struct reader *reader)
{
    if (progress->shown && progress->on_terminal)
        fputs(ERASE_LINE, stderr);
    if (reader->options->progress == YES)
        fprintf(stderr, "wrs: %" PRIu64 " records, 100%%\n", reader->records);
}
