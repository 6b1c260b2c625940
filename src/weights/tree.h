/* A tree of partial sums (Wong and Easton 1980), over weights or the sums of their blocks. A draw
 * takes a point down from the root. Each node has eight children, which share a cache line.
 *
 * A parent is always recomputed from its children, so the tree depends on the present leaves
 * alone and cannot drift. */
#ifndef WRS_WEIGHTS_TREE_H
#define WRS_WEIGHTS_TREE_H

#include "base/eight.h"
#include "kernels/kernels.h"
#include "math/big-sum.h"

#define WRS_FAN_BITS 3
#define WRS_FAN ((size_t)1 << WRS_FAN_BITS)
#define WRS_MOST_LAYERS 23 /* for 2^64 leaves, and the root */
/* Descents whose cache misses overlap. */
#define WRS_DESCENTS 32

struct wrs_tree {
    size_t height; /* the layer of the root, at least 1 */
    /* Layer 0 holds the leaves. Each is padded with zeros to whole strips. */
    struct wrs_big_sum *layer[WRS_MOST_LAYERS];
};

/* The nodes that a tree needs, and its place among them. Only the padding gets values. */
size_t wrs_tree_size(size_t leaves);
void wrs_tree_place(struct wrs_tree *tree, size_t leaves, struct wrs_big_sum *memory);

static inline struct wrs_big_sum wrs_tree_root(const struct wrs_tree *tree)
{
    return tree->layer[tree->height][0];
}

/* The nodes of a layer below the root, with its padding. */
static inline size_t wrs_tree_width(const struct wrs_tree *tree, size_t layer)
{
    return (size_t)(tree->layer[layer + 1] - tree->layer[layer]);
}

/* The values of some nodes, none of which has overflowed. */
static inline double *wrs_tree_values(const struct wrs_tree *tree, size_t layer, size_t first)
{
    return &tree->layer[layer][first].stored;
}

/* Recomputes everything above the leaves first..last. */
void wrs_tree_refresh(struct wrs_tree *tree, size_t first, size_t last);

/* Recomputes everything above some leaves, which may repeat, and are not overflowed sums. */
void wrs_tree_refresh_many(struct wrs_tree *tree, const size_t *leaves, size_t count);

/* Sets a leaf to a weight. The new value is carried up in a register, past its siblings, in the
 * order of wrs_sum_eight. */
WRS_INLINE void wrs_tree_set(struct wrs_tree *tree, size_t leaf, double value)
{
    bool plain = !wrs_overflowed(wrs_tree_root(tree));
    double sum = (*wrs_tree_values(tree, 0, leaf) = value) + 0.0;
    for (size_t up = 1, node = leaf; plain && up <= tree->height; up++) {
        const double *below = wrs_tree_values(tree, up - 1, 0);
        const double *pair = below + ((node ^ 2) & ~(size_t)1),
                     *four = below + ((node ^ 4) & ~(size_t)3);
        sum = ((sum + below[node ^ 1]) + (pair[0] + pair[1])) +
              ((four[0] + four[1]) + (four[2] + four[3]));
        node /= WRS_FAN;
        *wrs_tree_values(tree, up, node) = sum;
    }
    if (WRS_RARELY(!plain || sum > DBL_MAX))
        wrs_tree_refresh(tree, leaf, leaf);
}

/* Finds the positive leaves on which some points fall. They come as fractions of positive nodes of
 * one layer, and leave as places within their leaves, on the scale of wrs_big_finite. */
void wrs_tree_descend_from(const struct wrs_tree *tree, size_t layer, double *points, size_t count,
                           size_t *nodes);

/* The same for one point, from the root. */
WRS_INLINE size_t wrs_tree_descend(const struct wrs_tree *tree, double fraction)
{
    if (WRS_RARELY(wrs_overflowed(wrs_tree_root(tree)))) {
        size_t leaf = 0;
        wrs_tree_descend_from(tree, tree->height, &(double){fraction}, 1, &leaf);
        return leaf;
    }
    double point = wrs_point_of(fraction, wrs_big_finite(wrs_tree_root(tree)));
    size_t node = 0;
    for (size_t down = tree->height; down-- > 0;)
        node = node * WRS_FAN +
               wrs_pick_of_eight(wrs_tree_values(tree, down, node * WRS_FAN), 1, &point);
    return node;
}

#endif
