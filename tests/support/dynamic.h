/* The sum heap and the levels have the same verbs. This holds either, so one test serves both. */
#ifndef TESTS_DYNAMIC_H
#define TESTS_DYNAMIC_H

#include <stdbool.h>
#include <wrs.h>

struct dynamic {
    bool is_levels;
    wrs_sumheap *heap;
    wrs_levels *levels;
};

#define NEW(d, weights, n)                                                                         \
    ((d).is_levels ? wrs_levels_new(&(d).levels, weights, n)                                       \
                   : wrs_sumheap_new(&(d).heap, weights, n))
#define ASK(verb, d) ((d).is_levels ? wrs_levels_##verb((d).levels) : wrs_sumheap_##verb((d).heap))
#define CALL(verb, d, ...)                                                                         \
    ((d).is_levels ? wrs_levels_##verb((d).levels, __VA_ARGS__)                                    \
                   : wrs_sumheap_##verb((d).heap, __VA_ARGS__))
#define DRAW(source, d)                                                                            \
    ((d).is_levels ? wrs_levels_draw(source, (d).levels) : wrs_sumheap_draw(source, (d).heap))
#define DRAW_MANY(verb, source, d, k, out)                                                         \
    ((d).is_levels ? wrs_levels_##verb(source, (d).levels, k, out)                                 \
                   : wrs_sumheap_##verb(source, (d).heap, k, out))

#endif
