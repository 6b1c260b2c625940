/* A libFuzzer target: the whole command, on options that the first two bytes choose and on the rest
 * as standard input. Every scanner must give the same status and output.
 *
 * The command fails by exit(), so the linker wraps that, and what it takes to clean up after it. */
#undef main

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <wrs.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

int command_main(int argc, char **argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The linker's names for the true function and its stand-in. */
#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    type wrap_##name parameters

static _Thread_local bool running;
static bool generic;
static jmp_buf ending;
static int ending_status, opened;
static void *blocks[1 << 16];
static size_t block_count;

WRAP(void, exit, (int status))
{
    if (!running)
        real_exit(status);
    ending_status = status;
    longjmp(ending, 1);
}

static void forget(const void *block)
{
    for (size_t j = running && block ? block_count : 0; j-- > 0;)
        if (blocks[j] == block) {
            blocks[j] = blocks[--block_count];
            return;
        }
}

WRAP(void *, realloc, (void *block, size_t size))
{
    forget(block);
    block = real_realloc(block, size);
    if (running && block_count == COUNT(blocks))
        abort();
    return running ? blocks[block_count++] = block : block;
}

WRAP(void, free, (void *block))
{
    forget(block);
    real_free(block);
}

WRAP(int, dup, (int file))
{
    return opened = real_dup(file);
}

WRAP(const char *, wrs_isa, (void))
{
    return generic ? "generic" : real_wrs_isa();
}

static int status_of(int argc, char **argv)
{
    optind = 0;
    opened = -1;
    running = true;
    if (setjmp(ending) == 0) {
        ending_status = command_main(argc, argv);
        if (block_count > 0)
            abort();
    } else if (opened >= 0) {
        close(opened);
    }
    running = false;
    while (block_count > 0)
        real_free(blocks[--block_count]);
    return ending_status;
}

/* A hash of the status and the output. */
static uint64_t run(const uint8_t *data, size_t size)
{
    static char *const forms[] = {"-s1", "-ftable", "-fjsonl", "-ffastq",
                                  "-d,", "-d\t",    "-d ",     "-d;"};
    static char *const sizes[] = {"-n2", "-k", "-p.5", "-r"};
    static char *const columns[] = {"-s1", "-ww", "-w2", "--id=a", "-ga,1", "-w1", "--id=1", "-g2"};
    static char *const others[] = {"--probs",  "--missing=skip", "--header", "--no-header",
                                   "--skip=1", "--decimal=,",    "-z",       "--lines=4"};
    char *argv[16] = {"wrs",
                      "-s1",
                      "--progress=never",
                      forms[data[0] & 7],
                      sizes[data[0] >> 3 & 3],
                      columns[data[0] >> 5]};
    int argc = 6;
    for (size_t j = 0; j < COUNT(others); j++)
        if (data[1] >> j & 1)
            argv[argc++] = others[j];

    static FILE *in, *out;
    if (!in && (!(in = tmpfile()) || !(out = tmpfile())))
        abort();
    if (dup2(fileno(in), 0) < 0 || dup2(fileno(out), 1) < 0 || ftruncate(0, 0) != 0 ||
        ftruncate(1, 0) != 0 || pwrite(0, data + 2, size - 2, 0) < 0 ||
        lseek(0, 0, SEEK_SET) != 0 || lseek(1, 0, SEEK_SET) != 0)
        abort();
    int status = status_of(argc, argv);
    static char output[1 << 20];
    ssize_t length = pread(fileno(out), output, sizeof output, 0);
    bool streams = (data[0] >> 3 & 3) == 2;
    if (length < 0 || (status != 0 && length > 0 && !streams))
        abort();
    return wrs_id(output, (size_t)length) + (uint64_t)status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    generic = false;
    uint64_t best = run(data, size);
    generic = true;
    if (run(data, size) != best)
        abort();
    return 0;
}
