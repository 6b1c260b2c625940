/* A tree of partial sums (Wong and Easton 1980), over weights or the sums of their blocks. A draw
 * takes a point down from the root. Each node has eight children, which share a cache line.
 *
 * A parent is always recomputed from its children, so the tree depends on the present leaves
 * alone and cannot drift. Sums that overflow are stored as scale.h says. */
#ifndef WRS_WEIGHTS_TREE_H
#define WRS_WEIGHTS_TREE_H

#include "base/eight.h"
#include "kernels/kernels.h"
#include "math/scale.h"

#define WRS_FAN_BITS 3
#define WRS_FAN ((size_t)1 << WRS_FAN_BITS)
#define WRS_MOST_LAYERS 23 /* for 2^64 leaves, and the root */
/* Descents whose cache misses overlap. */
#define WRS_DESCENTS 32

struct wrs_tree {
    size_t height;                  /* the layer of the root, at least 1 */
    double *layer[WRS_MOST_LAYERS]; /* layer[0] holds the leaves; each is padded with zeros to whole
                                     strips */
};

/* The doubles that a tree needs, and its place among them. Only the padding gets values. */
size_t wrs_tree_size(size_t leaves);
void wrs_tree_place(struct wrs_tree *tree, size_t leaves, double *memory);

static inline double wrs_tree_root(const struct wrs_tree *tree)
{
    return tree->layer[tree->height][0];
}

/* The nodes of a layer below the root, with its padding. */
static inline size_t wrs_tree_width(const struct wrs_tree *tree, size_t layer)
{
    return (size_t)(tree->layer[layer + 1] - tree->layer[layer]);
}

double wrs_shrunk_parent_of(const double *children);

WRS_INLINE double wrs_parent_of(const double *children)
{
    double sum = wrs_sum_eight(children) + 0.0; /* adding 0 makes -0 into 0 */
    uint64_t signs = 0;
    WRS_UNROLL(8)
    for (size_t j = 0; j < WRS_FAN; j++)
        signs |= wrs_bits(children[j]);
    return WRS_RARELY(signs & WRS_SIGN_BIT || sum > DBL_MAX) ? wrs_shrunk_parent_of(children) : sum;
}

/* Recomputes everything above the leaves first..last. */
void wrs_tree_refresh(struct wrs_tree *tree, size_t first, size_t last);

/* Recomputes everything above some leaves, which may repeat, and are not overflowed sums. */
void wrs_tree_refresh_many(struct wrs_tree *tree, const size_t *leaves, size_t count);

/* Changes a leaf. The new value is carried up in a register, past its siblings, in the order of
 * wrs_sum_eight. */
WRS_INLINE void wrs_tree_set(struct wrs_tree *tree, size_t leaf, double value)
{
    bool plain = wrs_tree_root(tree) >= 0 && value >= 0;
    double sum = (tree->layer[0][leaf] = value) + 0.0;
    for (size_t up = 1, node = leaf; plain && up <= tree->height; up++) {
        const double *below = tree->layer[up - 1];
        const double *pair = below + ((node ^ 2) & ~(size_t)1),
                     *four = below + ((node ^ 4) & ~(size_t)3);
        sum = ((sum + below[node ^ 1]) + (pair[0] + pair[1])) +
              ((four[0] + four[1]) + (four[2] + four[3]));
        node /= WRS_FAN;
        tree->layer[up][node] = sum;
    }
    if (WRS_RARELY(!plain || sum > DBL_MAX))
        wrs_tree_refresh(tree, leaf, leaf);
}

/* Finds the positive leaves on which some points fall. They come as fractions of positive nodes of
 * one layer, and leave as places within their leaves, on the scale of each leaf's stored value. */
void wrs_tree_descend_from(const struct wrs_tree *tree, size_t layer, double *points, size_t count,
                           size_t *nodes);

/* The same from the root. */
static inline void wrs_tree_descend_many(const struct wrs_tree *tree, double *points, size_t count,
                                         size_t *nodes)
{
    for (size_t j = 0; j < count; j++)
        nodes[j] = 0;
    wrs_tree_descend_from(tree, tree->height, points, count, nodes);
}

WRS_INLINE size_t wrs_tree_descend(const struct wrs_tree *tree, double fraction)
{
    if (WRS_RARELY(wrs_tree_root(tree) < 0)) {
        size_t leaf;
        wrs_tree_descend_many(tree, &(double){fraction}, 1, &leaf);
        return leaf;
    }
    double point = wrs_point_of(fraction, wrs_tree_root(tree));
    size_t node = 0;
    for (size_t down = tree->height; down-- > 0;)
        node = node * WRS_FAN + wrs_pick_of_eight(tree->layer[down] + node * WRS_FAN, 1, &point);
    return node;
}

#endif
