"""Probabilities and counts, along the last axis."""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import INT64_MAX, UINT64_MAX, as_word
from ._arrays import (FLOAT64, INT64, UINT64, Array, as_floats, as_integer, as_integers, by_row,
                      require_rows, row_name)
from ._generator import Seed, as_rng
from ._refusals import position, refusal, too_few


class Softmax(NamedTuple):
    """What `softmax` returns. The last two are floats for one row, or else arrays.

    probs: the weights over their sum.
    log_total: the logarithm of that sum.
    effective: the effective sample size, 1 / sum(probs**2).

    >>> libwrs.softmax([0, 0, 0, 0]).effective
    4.0
    """

    probs: NDArray[np.float64]
    log_total: Any
    effective: Any


def softmax(logs: ArrayLike) -> Softmax:
    """Turns log-weights into probabilities along the last axis, however far from zero they are.

    >>> probs, log_total, effective = libwrs.softmax([-2000, -2001])
    >>> probs.round(5), round(log_total, 5)
    (array([0.73106, 0.26894]), -1999.68674)
    >>> libwrs.softmax([[5, 5], [0, -np.inf]]).effective
    array([2., 1.])
    """
    array = as_floats(logs, "log-weight", True)
    require_rows(array, logs, "log-weight")
    rows = array.shape[:-1]
    probs, log_total, effective = np.empty(array.shape), np.empty(rows), np.empty(rows)
    row = _core.softmax(np.ascontiguousarray(array, FLOAT64), probs, log_total, effective)
    if row is not None:
        at = position(row, rows)
        if _core.find_fault(array[at], _core.LOG_WEIGHTS).item < 0:
            raise ValueError(f"none of the {array.shape[-1]} log-weights"
                             f"{f' of {row_name(at)}' if at else ''} is finite")
        raise refusal(logs, array, 0, _core.LOG_WEIGHTS, noun="log-weight", fault=row)
    if rows:
        return Softmax(probs, log_total, effective)
    return Softmax(probs, log_total.item(), effective.item())


def _numbers(given: Any, name: str, rows: tuple[int, ...]) -> tuple[Array, np.dtype[Any]]:
    """One number, or one for each row; and the dtype that holds as many."""
    if type(given) is int or not rows or np.ndim(given) == 0:
        largest = as_word(_one_number(given, name), name)
        numbers = np.array([largest], UINT64)
    else:
        numbers = by_row(as_integers(given, name, UINT64, whole=True), name, rows)
        largest = int(numbers.max(initial=0))
    return numbers, INT64 if largest <= INT64_MAX else UINT64


def _one_number(given: Any, name: str) -> Any:
    value = given[()] if isinstance(given, np.ndarray) else given
    return as_integer(value, name, True) if isinstance(value, (float, np.floating)) else given


def counts(weights: ArrayLike, draws: ArrayLike, *, rng: Seed = None) -> NDArray[Any]:
    """How often each item comes up in `draws` draws with replacement: a multinomial variate.

    It works along the last axis. `draws` is one number, or one for each row; a whole float will
    do. The result is int64, or uint64 for 2**63 draws or more.

    >>> libwrs.counts([0, 0.1, 0], 1e12).tolist()
    [0, 1000000000000, 0]
    >>> libwrs.counts([[0, 1], [3, 0]], [5, 7]).tolist()
    [[0, 5], [7, 0]]
    """
    array = as_floats(weights)
    require_rows(array, weights, "weight")
    numbers, dtype = _numbers(draws, "draws", array.shape[:-1])
    out = np.empty(array.shape, dtype)
    row = _core.counts(as_rng(rng), np.ascontiguousarray(array, FLOAT64), prod(array.shape[:-1]),
                       numbers, out)
    if row is not None:
        raise refusal(weights, array, int(numbers[row % len(numbers)]), _core.REPLACE, fault=row)
    return out


def split(sizes: Any, k: ArrayLike, *, rng: Seed = None) -> Any:
    """How many items of a uniform sample of k, without replacement, fall in each part.

    It works along the last axis, and so thins each row of a table of counts; a SciPy CSR matrix
    gives another. k is one number, or one for each row. Whole floats will do for both. The result
    is int64, or uint64 for a k of 2**63 or more.

    >>> libwrs.split([3, 0, 2], 5)
    array([3, 0, 2])
    >>> libwrs.split([[30.0, 10.0, 0.0], [5.0, 5.0, 5.0]], 8).sum(axis=1)
    array([8, 8])
    """
    is_sparse = hasattr(sizes, "tocsr")
    if is_sparse:
        if sizes.format != "csr":
            raise TypeError(f"a sparse matrix must be CSR, not {sizes.format}; pass sizes.tocsr()")
        array = as_integers(sizes.data, "stored size", UINT64, whole=True)
        rows, offsets = sizes.shape[:-1], sizes.indptr.astype(INT64)
    else:
        array = as_integers(sizes, "size", UINT64, whole=True)
        require_rows(array, sizes, "size")
        rows = array.shape[:-1]
        offsets = np.arange(prod(rows) + 1) * array.shape[-1]
    if isinstance(k, int) and k > UINT64_MAX and prod(rows):
        raise _split_refusal(array, offsets, 0, rows, k)
    ks, dtype = _numbers(k, "k", rows)
    out = np.zeros(array.shape, dtype)
    if (row := _core.split(as_rng(rng), array, offsets, ks, out)) is not None:
        raise _split_refusal(array, offsets, row, rows, int(ks[row % len(ks)]))
    if not is_sparse:
        return out
    thinned = type(sizes)((out, sizes.indices.copy(), sizes.indptr.copy()), shape=sizes.shape)
    thinned.eliminate_zeros()
    return thinned


def _split_refusal(sizes: Array, offsets: Array, row: int, rows: tuple[int, ...],
                   k: int) -> ValueError:
    place = row_name(position(row, rows)) if rows else ""
    if not 0 <= offsets[row] <= offsets[row + 1] <= sizes.size:
        return ValueError(f"the matrix's indptr is damaged at row {row}")
    total = sum(sizes.reshape(-1)[offsets[row]:offsets[row + 1]].tolist())
    if total > UINT64_MAX:
        return ValueError(f"the sizes{f' of {place}' if place else ''} must add up to less than "
                          f"2**64, not {total}")
    return too_few(k, total, total, noun=None, place=place)
