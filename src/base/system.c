/* What differs between operating systems. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* NOLINT: glibc and musl hide getentropy and madvise without it */
#endif
#define _CRT_RAND_S /* NOLINT: Windows hides rand_s without it */
#undef DLL_EXPORT   /* from libtool; winpthreads would take it to rule out static linking */

#include "base/system.h"

#include <fenv.h>
#include <stdlib.h>

static size_t start_threads(pthread_t *threads, size_t wanted, void *(*run)(void *), void *argument)
{
    size_t started = 0;
    while (started < wanted && pthread_create(&threads[started], NULL, run, argument) == 0)
        started++;
    return started;
}

#ifdef _WIN32

/* rand_s reads the system's cryptographic generator. Unlike BCryptGenRandom, it needs no library
 * beyond the C runtime. */
bool wrs_system_entropy(void *to, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += sizeof(unsigned)) {
        unsigned word;
        if (rand_s(&word) != 0)
            return false;
        memcpy((char *)to + at, &word, wrs_min(sizeof word, bytes - at));
    }
    return true;
}

/* Windows sends no signal to a thread but for its own fault. */
size_t wrs_system_start_threads(pthread_t *threads, size_t wanted, void *(*run)(void *),
                                void *argument)
{
    return start_threads(threads, wanted, run, argument);
}

#else

#include <signal.h>
#include <sys/mman.h>
/* POSIX and musl declare getentropy in unistd.h; macOS does so in sys/random.h. */
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#endif

bool wrs_system_entropy(void *to, size_t bytes)
{
    return getentropy(to, bytes) == 0;
}

/* The threads block every signal but those of their own faults, which must reach the program: it
 * may page its weights in from a handler. Those stay as the caller has them. */
size_t wrs_system_start_threads(pthread_t *threads, size_t wanted, void *(*run)(void *),
                                void *argument)
{
    sigset_t all, before;
    sigfillset(&all);
    const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&all, faults[i]);
    if (pthread_sigmask(SIG_BLOCK, &all, &before) != 0)
        return 0;
    size_t started = start_threads(threads, wanted, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

#endif

void wrs_system_prefer_huge_pages(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)block - lead, lead + bytes, MADV_HUGEPAGE);
#else
    (void)block, (void)bytes;
#endif
}

int wrs_system_call_back(int (*callback)(void *user, double done), void *user, double done)
{
    fenv_t ours;
    fegetenv(&ours);
#if defined _WIN32 && defined __SSE2__
    /* MinGW's fesetenv does not restore MXCSR. */
    unsigned mxcsr = __builtin_ia32_stmxcsr();
#endif
    fesetenv(FE_DFL_ENV);
    int answer = callback(user, done);
    fesetenv(&ours);
#if defined _WIN32 && defined __SSE2__
    __builtin_ia32_ldmxcsr(mxcsr);
#endif
    return answer;
}
