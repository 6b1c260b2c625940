/* A weighted sample of the lines of standard input, in memory for k lines. Each line starts with
 * its weight, as the output of `uniq -c` does. Usage: lines K [SEED] */
#include "check.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static int is_number(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

/* Returns the line's slot, or WRS_NONE. A blank line weighs nothing. */
static size_t offer(wrs_rng *rng, wrs_reservoir *reservoir, const char *line, uint64_t number)
{
    char *end;
    size_t slot;
    double weight = strtod(line, &end);
    int readable =
        end == line ? !line[strspn(line, " \t\r\n")] : !*end || isspace((unsigned char)*end);
    wrs_status status =
        readable ? wrs_reservoir_offer(rng, reservoir, weight, number, &slot) : WRS_EWEIGHT;
    if (status == WRS_EWEIGHT) {
        fprintf(stderr,
                "line %" PRIu64 " does not start with a weight such as 1.5 and a space, in UTF-8\n",
                number);
        exit(EXIT_FAILURE);
    }
    check(status);
    return slot;
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3 || !is_number(argv[1]) || !is_number(argv[argc - 1])) {
        fputs("usage: lines K [SEED]\n", stderr);
        return EXIT_FAILURE;
    }
    size_t k = strtoul(argv[1], NULL, 10), room = 0;
    wrs_rng *rng;
    wrs_reservoir *reservoir;
    check(argc == 3 ? wrs_rng_new(&rng, strtoull(argv[2], NULL, 10)) : wrs_rng_new_entropy(&rng));
    check(wrs_reservoir_new(&reservoir, k));
    char **kept = calloc(k + 1, sizeof *kept), *line = NULL;
    size_t *slots = calloc(k + 1, sizeof *slots);
    check(kept && slots ? WRS_OK : WRS_ENOMEM);

    for (uint64_t number = 1; getline(&line, &room, stdin) > 0; number++) {
        const char *text =
            strncmp(line, "\xef\xbb\xbf", 3) ? line : line + 3; /* a byte-order mark */
        const char *end = text + strcspn(text, "\r\n");
        if (end[strspn(end, "\r\n")]) {
            fputs("lines must end in LF or CR LF, not in CR alone\n", stderr);
            exit(EXIT_FAILURE);
        }
        size_t slot = offer(rng, reservoir, text, number);
        if (slot != WRS_NONE) {
            free(kept[slot]);
            kept[slot] = strndup(text, (size_t)(end - text));
            check(kept[slot] ? WRS_OK : WRS_ENOMEM);
        }
    }
    if (ferror(stdin))
        perror("standard input");

    check(wrs_reservoir_get(reservoir, NULL, slots));
    for (size_t j = 0; j < wrs_reservoir_size(reservoir); j++) {
        puts(kept[slots[j]]);
        free(kept[slots[j]]);
    }
    free(line);
    free(kept);
    free(slots);
    wrs_reservoir_free(reservoir);
    wrs_rng_free(rng);
    return ferror(stdin) ? EXIT_FAILURE : EXIT_SUCCESS;
}
