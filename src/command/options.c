#include "command/options.h"

#include "command/message.h"
#include "command/number.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

static const char help[] =
    "Usage: wrs [OPTION]... [FILE]...\n"
    "Write a random sample of the records of the FILEs, or of standard input.\n"
    "\n"
    "  -n, --count=K          K records, or all if there are fewer (default: all)\n"
    "  -p, --fraction=P       each record with chance P, written as it is read\n"
    "  -w, --weight=COLUMN    draw by weight; a COLUMN is a name, or a number from 1\n"
    "  -g, --by=COLUMN[,...]  K from each group\n"
    "      --id=COLUMN        take a record's luck from this id, not from its place\n"
    "  -s, --seed=N           the same sample every time, as from C, Python and R\n"
    "  -r, --replace          with replacement\n"
    "  -k, --keep-order       in the order of the input, not of the draws\n"
    "      --probs[=NAME]     add each record's chance as a last field (prob)\n"
    "      --missing=WHAT     for a record with no weight or id: error (default), skip\n"
    "  -o, --output=FILE      replace FILE, on success only\n"
    "      --progress=WHEN    auto (default), always, never\n"
    "\n"
    "To override detection:\n"
    "  -f, --format=FORMAT    lines, table, jsonl, fastq\n"
    "  -d, --delimiter=C      between fields; '\\t' is a tab, ' ' any run of spaces\n"
    "      --decimal=C        the decimal sign: . or ,\n"
    "      --header, --no-header\n"
    "      --skip=N           leave out the first N lines of each file\n"
    "      --lines=N          a record is N lines\n"
    "  -z                     lines end in NUL\n"
    "\n"
    "      --help, --version\n"
    "\n"
    "Example: wrs -n 1000 -w revenue --by country --probs -s 7 sales.csv.gz\n"
    "The manual is 'man 1 wrs'.\n";

static const char version[] = "wrs (libwrs) " WRS_VERSION_TEXT "\n"
                              "Copyright (C) 2026 The libwrs authors\n"
                              "This is free software under the GNU GPL, version 3 or later, "
                              "with no warranty.\n";

enum {
    ID_OPTION = 256,
    PROBS,
    MISSING,
    DECIMAL,
    HEADER,
    NO_HEADER,
    SKIP,
    LINES_OPTION,
    PROGRESS,
    HELP,
    SHOW_VERSION
};

static const struct option long_options[] = {{"count", required_argument, NULL, 'n'},
                                             {"fraction", required_argument, NULL, 'p'},
                                             {"weight", required_argument, NULL, 'w'},
                                             {"by", required_argument, NULL, 'g'},
                                             {"id", required_argument, NULL, ID_OPTION},
                                             {"seed", required_argument, NULL, 's'},
                                             {"replace", no_argument, NULL, 'r'},
                                             {"keep-order", no_argument, NULL, 'k'},
                                             {"probs", optional_argument, NULL, PROBS},
                                             {"missing", required_argument, NULL, MISSING},
                                             {"format", required_argument, NULL, 'f'},
                                             {"delimiter", required_argument, NULL, 'd'},
                                             {"decimal", required_argument, NULL, DECIMAL},
                                             {"header", no_argument, NULL, HEADER},
                                             {"no-header", no_argument, NULL, NO_HEADER},
                                             {"skip", required_argument, NULL, SKIP},
                                             {"lines", required_argument, NULL, LINES_OPTION},
                                             {"output", required_argument, NULL, 'o'},
                                             {"progress", required_argument, NULL, PROGRESS},
                                             {"help", no_argument, NULL, HELP},
                                             {"version", no_argument, NULL, SHOW_VERSION},
                                             {0}};

static uint64_t whole_number(const char *option, const char *value, uint64_t least)
{
    uint64_t number;
    if (!read_whole_number(text_of(value), &number) || number < least)
        fail_usage("%s takes a whole number from %d to 2^64 - 1, not '%s'", option, (int)least,
                   value);
    return number;
}

static double fraction(const char *value)
{
    struct number number = read_number(text_of(value), '.');
    if (number.kind != WEIGHT_VALUE || number.value > 1)
        fail_usage("--fraction takes a number from 0 to 1, not '%s'", value);
    return number.value;
}

/* The place of the argument among words that bars separate. */
static int one_of(const char *option, const char *value, const char *words)
{
    const char *word = words;
    for (int place = 0;; place++) {
        size_t length = strcspn(word, "|");
        if (same_text(text_of(value), (struct text){word, length}))
            return place;
        if (!word[length])
            fail_usage("%s takes %s, not '%s'", option, words, value);
        word += length + 1;
    }
}

static char delimiter(const char *value)
{
    if (strcmp(value, "\\t") == 0 || strcmp(value, "tab") == 0)
        return '\t';
    if (strlen(value) != 1 || strchr("\"\r\n", value[0]))
        fail_usage("--delimiter takes one byte, other than a quote or a line end, not '%s'", value);
    return value[0];
}

static struct text column(const char *name, size_t length)
{
    struct text text = trimmed((struct text){name, length});
    if (text.length == 0)
        fail_usage("a column needs a name, or a number from 1");
    return text;
}

static void add_labels(struct options *options, const char *value)
{
    for (const char *name = value;; name++) {
        size_t length = strcspn(name, ",");
        options->columns =
            resized(options->columns, options->column_count + 1, sizeof *options->columns);
        options->columns[options->column_count++] = column(name, length);
        if (!*(name += length))
            return;
    }
}

static _Noreturn void print_and_exit(const char *text)
{
    if (fputs(text, stdout) < 0 || fflush(stdout) != 0)
        fail("cannot write to standard output");
    exit(0);
}

static uint64_t fresh_seed(void)
{
    wrs_rng *rng;
    require_ok(wrs_rng_new_entropy(&rng));
    uint64_t seed = wrs_rng_u64(rng);
    wrs_rng_free(rng);
    return seed;
}

static void refuse_conflicts(const struct options *options, bool counted)
{
    bool streams = options->fraction >= 0;
    if (streams && (counted || has_column(options, WEIGHT) || has_column(options, FIRST_LABEL)))
        fail_usage("--fraction gives every record one chance, so it does not go with --count, "
                   "--weight or --by");
    if (options->replace && (streams || has_column(options, ID) || options->probs))
        fail_usage("--replace does not go with --fraction, --id or --probs");
    if (options->probs && !options->probs[0])
        fail_usage("--probs= needs a name");
    if (options->lines > 1 && (names_a_column(options) || options->probs ||
                               options->format == TABLE || options->format == JSONL))
        fail_usage("--lines is for records that have no fields");
}

struct options read_options(int argc, char **argv)
{
    static char *const standard_input[] = {"-"};
    struct options o = {.count = UINT64_MAX, .fraction = -1, .column_count = FIRST_LABEL};
    o.columns = resized(NULL, FIRST_LABEL, sizeof *o.columns);
    o.columns[WEIGHT] = o.columns[ID] = (struct text){NULL, 0};
    bool seeded = false, counted = false;
    for (int c; (c = getopt_long(argc, argv, ":n:p:w:g:s:rkf:d:zo:h", long_options, NULL)) != -1;) {
        const char *value = optarg ? optarg : "";
        /* clang-format off */
        switch (c) {
        case 'n': o.count = whole_number("--count", value, 0), counted = true; break;
        case 'p': o.fraction = fraction(value); break;
        case 'w': o.columns[WEIGHT] = column(value, strlen(value)); break;
        case 'g': add_labels(&o, value); break;
        case ID_OPTION: o.columns[ID] = column(value, strlen(value)); break;
        case 's': o.seed = whole_number("--seed", value, 0), seeded = true; break;
        case 'r': o.replace = true; break;
        case 'k': o.keep_order = true; break;
        case PROBS: o.probs = optarg ? value : "prob"; break;
        case MISSING: o.skip_missing = one_of("--missing", value, "error|skip"); break;
        case 'f':
            o.format = (enum format)(1 + one_of("--format", value, "lines|table|jsonl|fastq"));
            break;
        case 'd': o.delimiter = delimiter(value); break;
        case DECIMAL: o.decimal = ".,"[one_of("--decimal", value, ".|,")]; break;
        case HEADER: o.header = YES; break;
        case NO_HEADER: o.header = NO; break;
        case SKIP: o.skip = whole_number("--skip", value, 0); break;
        case LINES_OPTION: o.lines = whole_number("--lines", value, 1); break;
        case 'z': o.nul = true; break;
        case 'o': o.output = value; break;
        case PROGRESS:
            o.progress = (enum choice)one_of("--progress", value, "auto|always|never");
            break;
        case 'h': case HELP: print_and_exit(help);
        case SHOW_VERSION: print_and_exit(version);
        case ':': fail_usage("%s needs a value", argv[optind - 1]);
        default:
            if (optopt > 0 && optopt < ID_OPTION && strncmp(argv[optind - 1], "--", 2) != 0)
                fail_usage("there is no option -%c", optopt);
            fail_usage("'%s' is not one of the options", argv[optind - 1]);
        }
        /* clang-format on */
    }
    refuse_conflicts(&o, counted);
    o.seed = seeded ? o.seed : fresh_seed();
    o.files = optind < argc ? argv + optind : standard_input;
    o.file_count = optind < argc ? (size_t)(argc - optind) : 1;
    return o;
}
