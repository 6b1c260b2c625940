/* The search for cliffs: valid inputs that take far longer than log-normal weights of the same
 * type, n and k. It times random recipes, keeps the worst of each function and type, times those
 * again with more care, and makes each as plain as it can while the cliff stays. */
#include "bench/search/recipes.h"
#include "bench/search/subjects.h"
#include "bench/search/subnormals.h"
#include "support/stats.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define CLIFF 3.0
#define SUSPECT 2.5
#define SUBNORMAL_SECONDS 50e-9 /* 150 cycles */
#define SEARCH_SHARE 0.6        /* of the time; the rest is for the suspects */
#define INPUTS_PER_CALL 6       /* that share one timing of plain weights */
#define KEPT 3                  /* suspects for each function and type */
#define MOST_SUSPECTS 1024
#define PROBES 1000
#define PATIENCE_SECONDS 60

static const char usage[] =
    "cliffs [seed=N] [seconds=N] [n=N] [k=N] [TRAIT=PATTERN]...   searches\n"
    "cliffs case function=NAME n=N k=N [TRAIT=NAME]...            times one case\n"
    "A pattern is a name, with * and ? as in the shell. The traits and their names:\n";

static const struct effort {
    int batches;
    double batch_seconds;
    size_t traps;
} quick = {2, 20e-6, 1500}, careful = {5, 200e-6, 15000}, thorough = {15, 2e-3, 2000000};

struct finding {
    struct recipe recipe;
    double seconds, plain_seconds; /* as measured */
    struct subnormals subnormals;
    double ratio; /* with the charge for subnormals */
};

static double charge;       /* for each slow operation; 0 if the clock already shows them */
static const char *running; /* what to blame if the program ends early */

/* Time on the processor, which other programs disturb less than they do the clock. */
static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double least_seconds(void (*run)(void *), void *argument, const struct effort *effort)
{
    double least = INFINITY, first = now();
    for (int batch = 0, calls = 1; batch < effort->batches;) {
        double start = now();
        for (int call = 0; call < calls; call++)
            run(argument);
        double end = now();
        least = fmin(least, (end - start) / calls);
        if (end - start < effort->batch_seconds)
            calls *= 3;
        else if (++batch > 1 && end - first > 100 * effort->batch_seconds)
            break;
    }
    return least;
}

static void multiply(void *factor)
{
    for (int i = 0; i < PROBES; i++)
        ((volatile double *)factor)[1] = *(volatile double *)factor * 0.75;
}

static double subnormal_charge(void)
{
    double tiny[] = {1e-310, 0}, normal[] = {1, 0};
    if (least_seconds(multiply, tiny, &careful) > 10 * least_seconds(multiply, normal, &careful))
        return 0;
    if (count_subnormals(multiply, tiny, careful.traps).slow != PROBES)
        puts("Subnormals are not slow here and cannot be counted, so their cliffs will be missed.");
    return SUBNORMAL_SECONDS;
}

/* Returns the seconds with the charge. */
static double time_recipe(struct finding *finding, const struct effort *effort)
{
    running = describe(&finding->recipe);
    alarm(PATIENCE_SECONDS);
    struct call *call = call_new(&finding->recipe);
    finding->seconds = least_seconds(call_run, call, effort);
    finding->subnormals = count_subnormals(call_run, call, effort->traps);
    call_free(call);
    running = NULL;
    return finding->seconds + charge * (double)finding->subnormals.slow;
}

static double time_plain(const struct recipe *recipe, const struct effort *effort)
{
    struct finding plain = {.recipe = plain_input(*recipe)};
    time_recipe(&plain, effort);
    return plain.seconds;
}

static struct finding examine(struct recipe recipe, double plain, const struct effort *effort)
{
    struct finding finding = {.recipe = recipe, .plain_seconds = plain};
    finding.ratio = time_recipe(&finding, effort) / plain;
    return finding;
}

/* Undoes each trait in turn, if the cliff remains without it. */
static struct finding simplify(struct finding finding)
{
    double floor = fmax(CLIFF, 0.6 * finding.ratio);
    for (enum trait trait = TRAITS - 1; trait >= SHAPE; trait--) {
        struct recipe simpler = finding.recipe;
        if (simpler.choice[trait] == 0)
            continue;
        simpler.choice[trait] = 0;
        if (trait == MASK)
            simpler.choice[FILLER] = 0;
        struct finding other = examine(simpler, finding.plain_seconds, &careful);
        if (other.ratio > floor)
            finding = other;
    }
    return finding;
}

static void print(const struct finding *finding)
{
    const struct subnormals *tiny = &finding->subnormals;
    printf("%7.1f %7.1f %10.0f  %s", finding->ratio, finding->seconds / finding->plain_seconds,
           1e9 * finding->plain_seconds, describe(&finding->recipe));
    if (tiny->slow > 0)
        printf("  # %zu%s subnormal, most at %#" PRIxPTR, tiny->slow, tiny->cut_short ? "+" : "",
               tiny->where);
    putchar('\n');
}

static void print_heading(void)
{
    printf("Times as long as log-normal weights, on %s: with %.0f ns more for each subnormal "
           "product, quotient or root; and as measured.\n%7s %7s %10s  case\n",
           wrs_isa(), 1e9 * charge, "charged", "clock", "plain ns");
}

static struct finding suspects[MOST_SUSPECTS];
static size_t suspect_count;

static void keep(struct finding finding)
{
    struct finding *mildest = NULL;
    size_t alike = 0;
    for (struct finding *other = suspects; other < suspects + suspect_count; other++)
        if (other->recipe.choice[FUNCTION] == finding.recipe.choice[FUNCTION] &&
            other->recipe.choice[TYPE] == finding.recipe.choice[TYPE]) {
            alike++;
            mildest = mildest && mildest->ratio < other->ratio ? mildest : other;
        }
    if (alike < KEPT && suspect_count < MOST_SUSPECTS)
        suspects[suspect_count++] = finding;
    else if (mildest && mildest->ratio < finding.ratio)
        *mildest = finding;
}

static int worst_first(const void *a, const void *b)
{
    double x = ((const struct finding *)a)->ratio, y = ((const struct finding *)b)->ratio;
    return (x < y) - (x > y);
}

/* Returns how many cases it timed. */
static size_t find_suspects(wrs_rng *rng, const struct filter *filter, double until)
{
    size_t cases = 0;
    for (struct recipe recipe; now() < until && random_call(rng, filter, &recipe);) {
        double plain = time_plain(&recipe, &quick);
        for (int input = 0; input < INPUTS_PER_CALL; input++) {
            if (!random_input(rng, filter, &recipe))
                continue;
            struct finding finding = examine(recipe, plain, &quick);
            cases++;
            if (finding.ratio > SUSPECT)
                keep(finding);
        }
    }
    return cases;
}

static int search(uint64_t seed, double seconds, const struct filter *filter)
{
    wrs_rng *rng;
    must(wrs_rng_new(&rng, seed));
    size_t cases = find_suspects(rng, filter, SEARCH_SHARE * seconds), cliffs = 0;
    wrs_rng_free(rng);

    /* Each is timed again, however long that takes; the worst are simplified while time lasts. */
    qsort(suspects, suspect_count, sizeof *suspects, worst_first);
    for (struct finding *one = suspects; one < suspects + suspect_count; one++) {
        *one = examine(one->recipe, time_plain(&one->recipe, &careful), &careful);
        if (one->ratio > CLIFF && now() < seconds)
            *one = simplify(*one);
    }
    qsort(suspects, suspect_count, sizeof *suspects, worst_first);
    print_heading();
    for (size_t i = 0; i < suspect_count && suspects[i].ratio > SUSPECT; i++) {
        print(&suspects[i]);
        cliffs += suspects[i].ratio > CLIFF;
    }
    printf("Seed %" PRIu64 ": %zu cases; of the worst %d for each function and type, %zu are "
           "above %g.\n",
           seed, cases, KEPT, cliffs, CLIFF);
    return cases > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* A trait that the filter leaves open is plain. */
static int time_one(struct filter filter)
{
    struct recipe recipe;
    wrs_rng *rng;
    filter.patterns[TYPE] = filter.patterns[TYPE] ? filter.patterns[TYPE] : "double";
    filter.patterns[FLAGS] = filter.patterns[FLAGS] ? filter.patterns[FLAGS] : "none";
    for (enum trait trait = SHAPE; trait < TRAITS; trait++)
        if (!filter.patterns[trait])
            filter.patterns[trait] = input_choice_name(trait, 0);
    must(wrs_rng_new(&rng, 1));
    bool valid = random_call(rng, &filter, &recipe);
    if (valid) {
        random_input(rng, &filter, &recipe);
        struct finding finding = examine(recipe, time_plain(&recipe, &thorough), &thorough);
        print_heading();
        print(&finding);
    } else {
        fputs("No function takes that type, those flags and that k.\n", stderr);
    }
    wrs_rng_free(rng);
    return valid ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void blame(void)
{
    static const char words[] = " failed, crashed or took too long\n";
    if (running && write(STDERR_FILENO, running, strlen(running)) > 0 &&
        write(STDERR_FILENO, words, sizeof words - 1) > 0)
        _exit(EXIT_FAILURE);
}

static void on_signal(int number)
{
    blame();
    raise(number);
}

int main(int argc, char **argv)
{
    struct filter filter = {0};
    uint64_t seed = 1;
    double seconds = 30;
    bool one = argc > 1 && strcmp(argv[1], "case") == 0;
    for (char **word = argv + 1 + one; *word; word++)
        if (strncmp(*word, "seed=", 5) == 0) {
            seed = strtoull(*word + 5, NULL, 10);
        } else if (strncmp(*word, "seconds=", 8) == 0) {
            seconds = strtod(*word + 8, NULL);
        } else if (!filter_add(&filter, *word)) {
            fputs(usage, stdout);
            list_choices();
            return EXIT_FAILURE;
        }
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGALRM, &action, NULL);
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGABRT, &action, NULL);
    atexit(blame);
    charge = subnormal_charge();
    return one ? time_one(filter) : search(seed, seconds, &filter);
}
