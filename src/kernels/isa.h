/* The table of kernels for one instruction set. Each isa-NAME.c includes this once. */
#include "kernels/binomial-tries.h"
#include "kernels/block-sums.h"
#include "kernels/counting-sort.h"
#include "kernels/exp-sums.h"
#include "kernels/exponential-keys.h"
#include "kernels/exps.h"
#include "kernels/id-screen.h"
#include "kernels/integers.h"
#include "kernels/key-cells.h"
#include "kernels/maxima.h"
#include "kernels/rows-choose.h"
#include "kernels/rows-invert.h"
#include "kernels/rows-rank.h"
#include "kernels/rows-take.h"
#include "kernels/screen.h"
#include "kernels/shares.h"
#include "kernels/xoshiro.h"

const struct wrs_kernels FOR_ISA(kernels) = {
    .name = ISA_NAME,
    .random_words = random_words,
    .partners = partners,
    .count_ones = count_ones,
    .check = check,
    .ceiling = ceiling,
    .block_sums = block_sums,
    .count_above = count_above,
    .pick_in_block = pick_in_block,
    .split = split,
    .scale = scale,
    .shares = shares,
    .lengths = lengths,
    .repeat = repeat,
    .screen = screen,
    .exponentials = exponentials,
    .keys = keys,
    .cells = cells,
    .range_of_halves = range_of_halves,
    .screen_ids = screen_ids,
    .rank = rank,
    .unpack = unpack,
    .widen = widen,
    .logs = logs,
    .top_log = top_log,
    .list_above = list_above,
    .exps = exps,
    .tempered = tempered,
    .exp_bounds = exp_bounds,
    .chances = chances,
    .binomials_by_inversion = binomials_by_inversion,
    .binomials_by_rejection = binomials_by_rejection,
    .take_rows = take_rows,
    .invert_rows = invert_rows,
    .rank_rows = rank_rows,
    .choose_rows = choose_rows,
    .rough_mass = rough_mass,
    .moments = moments,
    .sorter = {range, sort_in_cache},
};
