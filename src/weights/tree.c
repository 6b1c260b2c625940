/* Builds and descends trees of partial sums.
 *
 * Cost: O(n) to build, O(log n) to descend or update; 9.2 bytes for a leaf.
 */
#include "weights/tree.h"

#include "base/alloc.h"

size_t wrs_tree_size(size_t leaves)
{
    size_t size = WRS_FAN, width = wrs_max(leaves, 1); /* the root, and room to align */
    do {
        width = wrs_divide_up(width, WRS_FAN);
        size += width * WRS_FAN;
    } while (width > 1);
    return size;
}

void wrs_tree_place(struct wrs_tree *tree, size_t leaves, struct wrs_big_sum *memory)
{
    size_t height = 0, width = wrs_max(leaves, 1);
    tree->layer[0] = memory + -(uintptr_t)memory % WRS_CACHE_LINE / sizeof *memory;
    do {
        width = wrs_divide_up(width, WRS_FAN);
        tree->layer[height + 1] = tree->layer[height] + width * WRS_FAN;
        memset(tree->layer[++height] - WRS_FAN, 0, WRS_FAN * sizeof *memory);
    } while (width > 1);
    tree->height = height;
}

/* Written out as vectors, since compilers make unpredictable branches of the scalar form. */
typedef double two_nodes __attribute__((vector_size(2 * sizeof(double))));
typedef uint64_t two_words __attribute__((vector_size(sizeof(two_nodes))));

/* Nodes on the scale of a parent that has overflowed. Those up to 1 are nothing beside it on either
 * scale. They are left as they are, so that what is positive stays so. Returns whether any node
 * has itself overflowed. */
WRS_INLINE bool shrink_eight(const double *nodes, double shrunk[WRS_FAN])
{
    two_words negative = {0};
    WRS_UNROLL(4)
    for (size_t j = 0; j < WRS_FAN; j += 2) {
        two_nodes two;
        memcpy(&two, nodes + j, sizeof two);
        negative |= (two_words)(two < 0);
        two_words step = (two_words)(two > 1) & WRS_SHRINK * WRS_HIDDEN_BIT;
        two = (two_nodes)(((two_words)two & ~WRS_SIGN_BIT) - step);
        memcpy(shrunk + j, &two, sizeof two);
    }
    return negative[0] | negative[1];
}

static WRS_NOINLINE double shrunk_parent_of(const double *children)
{
    double shrunk[WRS_FAN];
    bool overflows = shrink_eight(children, shrunk);
    double sum = wrs_sum_eight(shrunk);
    overflows |= sum >= wrs_power_of_two(DBL_MAX_EXP - WRS_SHRINK);
    return overflows ? -sum : wrs_sum_eight(children) + 0.0;
}

WRS_INLINE double parent_of(const double *children)
{
    double sum = wrs_sum_eight(children) + 0.0; /* adding 0 makes -0 into 0 */
    uint64_t signs = 0;
    WRS_UNROLL(8)
    for (size_t j = 0; j < WRS_FAN; j++)
        signs |= wrs_bits(children[j]);
    return WRS_RARELY(signs & WRS_SIGN_BIT || sum > DBL_MAX) ? shrunk_parent_of(children) : sum;
}

void wrs_tree_refresh(struct wrs_tree *tree, size_t first, size_t last)
{
    for (size_t up = 1; up <= tree->height; up++) {
        first /= WRS_FAN;
        last /= WRS_FAN;
        for (size_t node = first; node <= last; node++)
            tree->layer[up][node].stored = parent_of(&tree->layer[up - 1][node * WRS_FAN].stored);
    }
}

/* Goes up a layer at a time, so that no sum waits for the one before. Once the paths outnumber the
 * nodes of a layer, it is cheaper to sum them all. */
void wrs_tree_refresh_many(struct wrs_tree *tree, const size_t *leaves, size_t count)
{
    for (size_t up = 1; up <= tree->height; up++) {
        const double *below = &tree->layer[up - 1]->stored;
        struct wrs_big_sum *layer = tree->layer[up];
        size_t width = wrs_tree_width(tree, up - 1) / WRS_FAN;
        for (size_t j = 0; j < wrs_min(count, width); j++) {
            size_t node = count < width ? leaves[j] >> WRS_FAN_BITS * up : j;
            layer[node].stored = parent_of(below + node * WRS_FAN);
        }
    }
}

/* A step down from a node that has overflowed. */
static size_t pick_shrunk(const double *children, double *point)
{
    double shrunk[WRS_FAN];
    shrink_eight(children, shrunk);
    size_t child = wrs_pick_of_eight(shrunk, 1, point);
    *point *= children[child] < 0 ? 1 : wrs_power_of_two(WRS_SHRINK);
    return child;
}

void wrs_tree_descend_from(const struct wrs_tree *tree, size_t layer, double *points, size_t count,
                           size_t *nodes)
{
    bool overflows = wrs_overflowed(wrs_tree_root(tree));
    for (size_t j = 0; j < count; j++)
        points[j] = wrs_point_of(points[j], wrs_big_finite(tree->layer[layer][nodes[j]]));
    for (size_t down = layer; down-- > 0;) {
        const double *here = &tree->layer[down]->stored,
                     *below = &tree->layer[down - (down > 0)]->stored;
        for (size_t j = 0; j < count; j++) {
            const double *children = here + nodes[j] * WRS_FAN;
            bool shrunk = WRS_RARELY(overflows) && wrs_overflowed(tree->layer[down + 1][nodes[j]]);
            nodes[j] = nodes[j] * WRS_FAN + (shrunk ? pick_shrunk(children, points + j)
                                                    : wrs_pick_of_eight(children, 1, points + j));
            wrs_prefetch_ahead(below, down ? nodes[j] * WRS_CACHE_LINE : 0);
        }
    }
}
