"""Weighted and uniform samples of indices."""

from __future__ import annotations

from math import prod
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Order, as_count, as_flags, as_threads, as_word
from ._arrays import INT64, UINT64, Array, Indices, as_floats, distinct_rows, require_rows
from ._generator import Seed, as_rng
from ._refusals import refusal, too_few


def sample(weights: ArrayLike, k: SupportsIndex, *, replace: bool = False, log: bool = False,
           order: Order = "drawn", at_most: bool = False, repeats: SupportsIndex | None = None,
           threads: SupportsIndex = 1, rng: Seed = None) -> Indices:
    """Draws k indices, each in proportion to its weight among those not yet drawn.

    It works along the last axis, whose length becomes k.

    replace: an index may come more than once.
    log: the weights are natural logarithms, such as logits; -inf is weight zero.
    order: "drawn", "ascending", or "any" for whichever is fastest.
    at_most: where too few can be drawn, one sample is cut short, and rows are padded with -1.
    repeats: the number of independent samples to make, along a new first axis.
    threads: an upper limit, which does not change the sample.

    >>> libwrs.sample([0, 1e-9, 1e9], 2, rng=1)
    array([2, 1])
    >>> libwrs.sample([[1, 2, 3], [0, 5, 0]], 3, order="ascending", at_most=True)
    array([[ 0,  1,  2],
           [ 1, -1, -1]])
    >>> libwrs.sample([1, 2, 3], 2, repeats=1000).shape
    (1000, 2)
    """
    source = as_rng(rng)
    flags = as_flags(order, replace, log, at_most)
    if repeats is None and not at_most and type(threads) is int and threads == 1:
        if (quick := _core.try_sample(source, weights, k, flags)) is not None:
            return quick

    noun = "log-weight" if log else "weight"
    array = as_floats(weights, noun, log)
    k = as_count(k, "k")
    threads = as_threads(threads)
    require_rows(array, weights, noun)
    front = () if repeats is None else (as_count(repeats, "repeats"),)
    fault: _core.Fault | int | None = 0  # if k is too large for any row, the first is to blame
    if replace or at_most or k <= array.shape[-1] or 0 in front + array.shape[:-1]:
        if array.ndim > 1 or front:
            out, fault = _sample_rows(source, array, front, k, flags, threads)
        else:
            out = np.empty(min(k, len(array)) if at_most and not replace else k, INT64)
            fault = _core.sample(source, array, out, flags, threads)
            out = out[out >= 0] if at_most and len(out) and out[-1] < 0 else out
    if fault is not None:
        raise refusal(weights, distinct_rows(array), k, flags, noun=noun,
                      remedies=("at_most", "replace"), fault=fault)
    return out


def _sample_rows(rng: _core.Rng, array: Array, front: tuple[int, ...], k: int, flags: int,
                 threads: int) -> tuple[Indices, _core.Fault | None]:
    distinct = distinct_rows(array)
    matrix = distinct.reshape(prod(distinct.shape[:-1]), array.shape[-1])
    shape = front + array.shape[:-1]
    copies = prod(shape) // max(len(matrix), 1)
    if copies <= 1 or len(matrix) == 1:
        out = np.empty((*shape, k), INT64)
        return out, _core.sample_rows(rng, matrix, copies, copies > 1, out, flags, threads)

    # Several rows, each wanted several times. The library's loop gets the longer of the two, and
    # the axes are put back in order afterwards.
    by_row = copies > len(matrix)
    lengths = (1,) * len(front) + distinct.shape[:-1]
    axes = sorted(range(len(shape)), key=lambda axis: (lengths[axis] == 1) == by_row)
    out = np.empty([shape[axis] for axis in axes] + [k], INT64)
    fault = _core.sample_rows(rng, matrix, copies, by_row, out, flags, threads)
    return np.ascontiguousarray(np.moveaxis(out, range(len(axes)), axes)), fault


def choose(n: SupportsIndex, k: SupportsIndex, *, replace: bool = False, order: Order = "drawn",
           repeats: SupportsIndex | None = None, rng: Seed = None) -> NDArray[Any]:
    """Draws k of the integers 0 to n - 1, all equally likely, in O(k) time for any n below 2**64.

    The keywords are those of `sample`. The result is int64, or uint64 if n is above 2**63.

    >>> libwrs.choose(4, 4, order="ascending")
    array([0, 1, 2, 3])
    >>> libwrs.choose(10**18, 3, repeats=2).shape
    (2, 3)
    """
    n = as_word(n, "n")
    k = as_count(k, "k")
    flags = as_flags(order, replace)
    if k > n and (n == 0 or not replace):
        raise too_few(k, n, n, noun=None, remedies=("replace",))
    dtype = INT64 if n <= 2**63 else UINT64
    if repeats is None:
        out = np.empty(k, dtype)
        done = _core.choose(as_rng(rng), n, out, flags)
    else:
        out = np.empty((as_count(repeats, "repeats"), k), dtype)
        done = _core.choose_rows(as_rng(rng), n, k, out, flags)
    assert done
    return out
