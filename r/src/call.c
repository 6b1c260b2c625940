#include "call.h"

#include "base/alloc.h"
#include "base/job.h"

#include <R_ext/Random.h>
#include <R_ext/Utils.h>
#include <setjmp.h>

struct block {
    struct block *next;
    max_align_t room[];
};

struct call {
    SEXP (*body)(struct call *call, const void *arguments);
    const void *arguments;
    struct block *blocks;
    wrs_rng *rng;
    SEXP unwinding; /* where R was jumping to when it canceled the library */
    PROTECT_INDEX unwinding_index;
    size_t unchecked; /* items since the last look for an interrupt */
};

static SEXP run(void *data)
{
    struct call *call = data;
    return call->body(call, call->arguments);
}

static void release(void *data)
{
    struct call *call = data;
    wrs_rng_free(call->rng);
    for (struct block *block = call->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
}

SEXP with_call(SEXP (*body)(struct call *call, const void *arguments), const void *arguments)
{
    struct call call = {.body = body, .arguments = arguments, .unwinding = R_NilValue};
    PROTECT_WITH_INDEX(call.unwinding, &call.unwinding_index);
    SEXP result = R_ExecWithCleanup(run, &call, release, &call);
    UNPROTECT(1);
    return result;
}

/* Not R_alloc: its blocks wait for the collector, so each call would fault in new pages. */
void *scratch(struct call *call, size_t count, size_t size)
{
    struct block *block =
        count <= PTRDIFF_MAX / size ? wrs_alloc(sizeof *block + count * size, 1) : NULL;
    if (!block)
        Rf_error("Can't allocate %.1f GB of working memory.", (double)count * (double)size / 1e9);
    block->next = call->blocks;
    call->blocks = block;
    return block->room;
}

void *scratch_zeros(struct call *call, size_t count, size_t size)
{
    return memset(scratch(call, count, size), 0, count * size);
}

/* R's generators give 30 to 32 bits at a time. The library's seeding spreads them. */
static uint64_t word_from_r(void)
{
    uint64_t high = (uint64_t)(unif_rand() * 0x1p32);
    return high << 32 | (uint64_t)(unif_rand() * 0x1p32);
}

wrs_rng *rng_from_r(struct call *call)
{
    GetRNGstate();
    uint64_t seed = word_from_r();
    uint64_t stream = word_from_r();
    PutRNGstate();
    require_ok(call, wrs_rng_new_stream(&call->rng, seed, stream));
    return call->rng;
}

wrs_rng *rng_from_seed(struct call *call, uint64_t seed)
{
    require_ok(call, wrs_rng_new(&call->rng, seed));
    return call->rng;
}

static SEXP check_interrupt(void *unused)
{
    (void)unused;
    R_CheckUserInterrupt();
    return R_NilValue;
}

static void come_back(void *place, Rboolean jumping)
{
    if (jumping)
        longjmp(*(jmp_buf *)place, 1);
}

/* A jump through the library would leak its memory. So the jump is caught here, the library is
 * canceled, and require_ok lets the jump go on. */
static int is_interrupted(void *user, double done)
{
    (void)done;
    jmp_buf place;
    if (setjmp(place))
        return 1;
    R_UnwindProtect(check_interrupt, NULL, come_back, &place, ((struct call *)user)->unwinding);
    return 0;
}

wrs_options interruptible(struct call *call, unsigned flags, double items)
{
    wrs_options options = WRS_OPTIONS_INIT;
    options.flags = flags;
    if (items > (double)WRS_CHUNK) {
        REPROTECT(call->unwinding = R_MakeUnwindCont(), call->unwinding_index);
        options.progress = is_interrupted;
        options.user = call;
    }
    return options;
}

void pace(struct call *call, size_t items)
{
    call->unchecked += items;
    if (call->unchecked >= WRS_CHUNK) {
        call->unchecked = 0;
        R_CheckUserInterrupt();
    }
}

void require_ok(struct call *call, wrs_status status)
{
    if (status == WRS_ECANCELED)
        R_ContinueUnwind(call->unwinding);
    if (status != WRS_OK)
        Rf_error("Can't sample: %s.", wrs_strerror(status));
}
