/* Copies a uniform sample of a file's fixed-size records to standard output, in one forward pass
 * and constant memory. Usage: records FILE RECORD_BYTES K */
#define _FILE_OFFSET_BITS 64 /* NOLINT(bugprone-reserved-identifier) */

#include "check.h"

#include <sys/stat.h>

static void fail(const char *path, const char *problem)
{
    fprintf(stderr, "%s: %s\n", path, problem);
    exit(EXIT_FAILURE);
}

static uint64_t number(const char *text)
{
    char *end;
    uint64_t value = strtoull(text, &end, 10);
    if (*end || *text < '0')
        fail(text, "not a whole number");
    return value;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        fail("usage", "records FILE RECORD_BYTES K");
    uint64_t size = number(argv[2]), index;
    struct stat about;
    FILE *file = fopen(argv[1], "rb");
    if (!file || fstat(fileno(file), &about) != 0 || !S_ISREG(about.st_mode))
        fail(argv[1], "cannot be read as a file");
    if (size == 0 || (uint64_t)about.st_size % size != 0)
        fail(argv[1], "does not hold a whole number of such records");

    wrs_rng *rng;
    wrs_betabinom *ascending;
    check(wrs_rng_new_entropy(&rng));
    check(wrs_betabinom_new(&ascending, (uint64_t)about.st_size / size, number(argv[3])));
    while (wrs_betabinom_next(rng, ascending, &index) == WRS_OK) {
        if (fseeko(file, (off_t)(index * size), SEEK_SET) != 0)
            fail(argv[1], "cannot seek");
        for (uint64_t i = 0; i < size; i++) {
            int byte = getc(file);
            if (byte == EOF || putchar(byte) == EOF)
                fail(argv[1], "cannot copy a record");
        }
    }
    wrs_betabinom_free(ascending);
    wrs_rng_free(rng);
    fclose(file);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
