/* The denormal and underflow traps are unmasked. The handler looks at the instruction, masks them,
 * and sets the trap flag; one instruction later, a second handler unmasks them again. */
#define _GNU_SOURCE /* NOLINT: for the names of the saved registers */
#include "bench/search/subnormals.h"

#if defined __x86_64__ && defined __linux__
#include <signal.h>
#include <string.h>
#include <ucontext.h>

enum {
    ALL_FLAGS = 0x3f, /* in MXCSR */
    TINY_FLAGS = 0x12,
    TINY_MASKS = TINY_FLAGS << 7,
    SINGLE_STEP = 0x100, /* in RFLAGS */
    SITES = 256
};

extern const char __executable_start[]; /* NOLINT: the linker's name */

static volatile size_t traps_left;
static struct site {
    uintptr_t address;
    size_t hits;
} sites[SITES];

static bool is_slow(const uint8_t *code)
{
    unsigned map = 1, opcode;
    while (*code == 0x66 || *code == 0xf2 || *code == 0xf3 || *code == 0x2e || *code >> 4 == 4)
        code++;
    switch (*code) {
    case 0x0f: /* SSE */
        opcode = code[1];
        break;
    case 0xc5: /* AVX, short and long */
        opcode = code[2];
        break;
    case 0xc4:
        map = code[1] & 31u, opcode = code[3];
        break;
    case 0x62: /* AVX-512 */
        map = code[1] & 7u, opcode = code[4];
        break;
    default:
        return false;
    }
    if (map == 1)
        return opcode == 0x51 || opcode == 0x59 || opcode == 0x5e; /* sqrt, mul, div */
    return map == 2 && opcode >= 0x96 && opcode <= 0xbf;           /* fused, in libm */
}

static void on_trap(int number, siginfo_t *info, void *context)
{
    (void)info;
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;
    if (number == SIGTRAP) {
        saved->gregs[REG_EFL] &= ~(greg_t)SINGLE_STEP;
        saved->fpregs->mxcsr &= ~(unsigned)(TINY_MASKS | ALL_FLAGS);
        return;
    }
    uintptr_t address = (uintptr_t)saved->gregs[REG_RIP];
    if (is_slow((const uint8_t *)address)) {
        sites[address % SITES].address = address;
        sites[address % SITES].hits++;
    }
    saved->fpregs->mxcsr |= TINY_MASKS;
    if (--traps_left > 0)
        saved->gregs[REG_EFL] |= SINGLE_STEP;
}

struct subnormals count_subnormals(void (*run)(void *), void *argument, size_t most_traps)
{
    static struct sigaction action;
    if (!action.sa_sigaction) {
        action = (struct sigaction){.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO};
        sigaction(SIGFPE, &action, NULL);
        sigaction(SIGTRAP, &action, NULL);
    }
    memset(sites, 0, sizeof sites);
    traps_left = most_traps;

    unsigned usual = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(usual & ~(unsigned)(TINY_MASKS | ALL_FLAGS));
    run(argument);
    __builtin_ia32_ldmxcsr(usual);

    struct subnormals found = {.cut_short = traps_left == 0};
    for (size_t i = 0, most = 0; i < SITES; i++) {
        found.slow += sites[i].hits;
        if (sites[i].hits > most) {
            most = sites[i].hits;
            found.where = sites[i].address - (uintptr_t)__executable_start;
        }
    }
    return found;
}
#else
struct subnormals count_subnormals(void (*run)(void *), void *argument, size_t most_traps)
{
    (void)run, (void)argument, (void)most_traps;
    return (struct subnormals){0};
}
#endif
