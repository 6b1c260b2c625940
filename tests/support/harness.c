#include "support/harness.h"

#include "base/bits.h"
#include "kernels/kernels.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

/* Only there to end a hang; generous enough for an emulator. */
#define TIMEOUT_SECONDS 900

wrs_rng *rng;

static struct block {
    struct block *next;
    void *memory;
} * blocks;

void fail_at(const char *file, int line, const char *condition)
{
    ck_abort_msg("%s:%d: %s", file, line, condition);
    abort();
}

static void *keep(void *memory)
{
    struct block *block = malloc(sizeof *block);
    REQUIRE(block && memory);
    *block = (struct block){blocks, memory};
    blocks = block;
    return memory;
}

void *test_memory(size_t count, size_t size)
{
    return keep(calloc(count ? count : 1, size));
}

static uint64_t next_in_script(void *state)
{
    struct script *script = state;
    size_t at = script->used++;
    return at < script->length ? script->words[wrs_min(at, script->count - 1)] : wrs_rng_u64(rng);
}

wrs_rng *scripted(struct script *script)
{
    wrs_rng *wrapper;
    OK(wrs_rng_wrap_fn(&wrapper, next_in_script, script));
    return keep(wrapper);
}

void require_sample(const double *weights, size_t n, size_t k, const size_t *sample)
{
    uint64_t *seen = calloc(n / 64 + 1, sizeof *seen);
    REQUIRE(seen);
    for (size_t j = 0; j < k; j++)
        REQUIRE(sample[j] < n && wrs_is_positive(weights[sample[j]]) &&
                wrs_bit_add(seen, sample[j]));
    free(seen);
}

double top_of(const void *logs, bool floats, size_t n, double *maxima)
{
    double top;
    REQUIRE(wrs_kernels()->top_log(logs, floats, n, maxima, &top));
    return top;
}

double arbitrary_weight(void)
{
    uint64_t bits = wrs_rng_below(rng, WRS_INFINITY_BITS);
    switch (wrs_rng_below(rng, 12)) {
    case 0:
        return 0.0;
    case 1:
        return -0.0;
    case 2:
        return wrs_double((bits & WRS_FRACTION_MASK) >> wrs_rng_below(rng, 52));
    case 3:
        return wrs_double(WRS_INFINITY_BITS - 1 - (bits & WRS_FRACTION_MASK));
    default:
        return wrs_double(bits);
    }
}

static void set_up(const char *isa)
{
    wrs_kernels_in_use = wrs_kernels_up_to(isa);
    OK(wrs_rng_new(&rng, 1));
}

static void tear_down(void)
{
    wrs_rng_free(rng);
    while (blocks) {
        struct block *block = blocks;
        blocks = block->next;
        free(block->memory);
        free(block);
    }
}

static void set_up_generic(void)
{
    set_up("generic");
}

static void set_up_avx2(void)
{
    set_up("avx2");
}

static void set_up_avx512(void)
{
    set_up("avx512");
}

int main(void)
{
    static const struct {
        const char *name;
        SFun set_up;
    } isas[] = {{"generic", set_up_generic}, {"avx2", set_up_avx2}, {"avx512", set_up_avx512}};

#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY); /* the TAP driver takes no CR */
#endif
    Suite *suite = suite_create("wrs");
    for (size_t i = 0; i < COUNT(isas); i++) {
        if (strcmp(wrs_kernels_up_to(isas[i].name)->name, isas[i].name) != 0)
            continue;
        TCase *tests = tcase_create(isas[i].name);
        tcase_set_timeout(tests, TIMEOUT_SECONDS);
        tcase_add_checked_fixture(tests, isas[i].set_up, tear_down);
        add_tests(tests);
        suite_add_tcase(suite, tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_set_tap(runner, "-");
    srunner_run_all(runner, CK_SILENT);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
