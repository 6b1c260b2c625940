#include "bench/worker.h"

#include "support/stats.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double *load(const char *path, size_t n)
{
    double *weights = must_alloc(n, sizeof *weights);
    FILE *file = fopen(path, "rb");
    if (!file || fread(weights, sizeof *weights, n, file) != n) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    fclose(file);
    return weights;
}

static void finish(const struct method *method, struct task *task)
{
    if (method && method->finish)
        method->finish(task);
    free(task->out);
}

static uint64_t next_number(void)
{
    const char *text = strtok(NULL, " \n");
    return text ? strtoull(text, NULL, 10) : 0;
}

static const struct method *select_method(const struct method *method, struct task *task)
{
    const char *name = strtok(NULL, " \n");
    while (name && method->name && strcmp(method->name, name) != 0)
        method++;
    must(name && method->name ? WRS_OK : WRS_EINVAL);
    task->n = next_number();
    task->k = (size_t)next_number();
    task->out = must_alloc(task->k, sizeof *task->out);
    if (method->prepare)
        method->prepare(task);
    return method;
}

int serve(const char *version, const struct method *methods)
{
    const struct method *method = NULL;
    struct task task = {0};
    double *weights = NULL;
    char line[4096];
    for (puts(version); fflush(stdout) == 0 && fgets(line, sizeof line, stdin);) {
        const char *verb = strtok(line, " \n");
        double start = now();
        if (verb && strcmp(verb, "load") == 0) {
            size_t n = (size_t)next_number();
            free(weights);
            task.weights = weights = load(strtok(NULL, "\n"), n);
        } else if (verb && strcmp(verb, "select") == 0) {
            finish(method, &task);
            method = select_method(methods, &task);
        } else {
            for (uint64_t calls = next_number(); method && calls > 0; calls--)
                method->run(&task);
        }
        printf("%.9f\n", now() - start);
    }
    finish(method, &task);
    free(weights);
    return 0;
}
