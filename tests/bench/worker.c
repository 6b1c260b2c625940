#include "bench/worker.h"

#include "support/stats.h"

#include <math.h>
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

/* These three take the next part of the request. */
static const char *next_word(void)
{
    const char *word = strtok(NULL, " \n");
    return word ? word : "";
}

static uint64_t next_number(void)
{
    return strtoull(next_word(), NULL, 10);
}

static void *load(void *old, size_t count)
{
    free(old);
    void *words = must_alloc(count, 8);
    const char *path = strtok(NULL, "\n");
    FILE *file = path ? fopen(path, "rb") : NULL;
    if (!file || fread(words, 8, count, file) != count || fclose(file) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    return words;
}

static void convert(struct task *task, const char *type)
{
    free(task->floats);
    task->floats = NULL;
    task->are_logs = strcmp(type, "logs") == 0 || strcmp(type, "logits") == 0;
    for (size_t i = 0; task->are_logs && i < task->count; i++)
        task->weights[i] = log(task->weights[i]);
    if (strcmp(type, "floats") == 0 || strcmp(type, "logits") == 0) {
        task->floats = must_alloc(task->count, sizeof *task->floats);
        for (size_t i = 0; i < task->count; i++)
            task->floats[i] = (float)task->weights[i];
    }
}

static void finish(const struct method *method, struct task *task)
{
    if (method && method->finish)
        method->finish(task);
    else
        free(task->state);
    free(task->out);
    task->state = task->out = NULL;
}

static const struct method *find(const struct method *const *topics, const char *name)
{
    for (; *topics; topics++)
        for (const struct method *method = *topics; method->name; method++)
            if (strcmp(method->name, name) == 0)
                return method;
    return NULL;
}

static void prepare(const struct method *method, struct task *task)
{
    task->n = next_number();
    task->k = (size_t)next_number();
    task->rows = (size_t)next_number();
    task->outputs = (size_t)next_number();
    for (size_t i = 0; i < COUNT(task->settings); i++)
        task->settings[i] = strtod(next_word(), NULL);
    task->out = must_alloc(task->outputs, sizeof *task->out);
    if (method->prepare)
        method->prepare(task);
}

int serve(const char *version, const struct method *const *topics)
{
    const struct method *method = NULL;
    struct task task = {0};
    char line[4096];
    for (puts(version); fflush(stdout) == 0 && fgets(line, sizeof line, stdin);) {
        const char *verb = strtok(line, " \n");
        double start = now();
        if (!verb)
            break;
        if (strcmp(verb, "run") == 0) {
            for (uint64_t calls = next_number(); method && calls > 0; calls--)
                method->run(&task);
        } else if (strcmp(verb, "load") == 0) {
            const char *type = next_word();
            task.count = (size_t)next_number();
            task.weights = load(task.weights, task.count);
            convert(&task, type);
        } else if (strcmp(verb, "items") == 0) {
            task.items = load(task.items, (size_t)next_number());
        } else {
            finish(method, &task);
            method = find(topics, next_word());
            if (!method) {
                puts("no such method");
                continue;
            }
            prepare(method, &task);
        }
        printf("%.9f\n", now() - start);
    }
    finish(method, &task);
    free(task.weights);
    free(task.floats);
    free(task.items);
    return 0;
}
