"""A sample from each group or stratum."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import INT64_MAX, Order, as_count, as_flags, as_threads
from ._arrays import (INT32, INT64, Array, Indices, as_double_vector, as_float_vector,
                      as_integer_vector)
from ._generator import Seed, as_rng
from ._labels import number_labels
from ._quotas import quotas
from ._refusals import bad_weight, is_short, too_few, unexplained

_REMEDIES = ("at_most", "replace")


def _noun(flags: int) -> str:
    return "log-weight" if flags & _core.LOG_WEIGHTS else "weight"


def sample_groups(offsets: ArrayLike, k: ArrayLike, weights: ArrayLike | None = None, *,
                  groups: ArrayLike | None = None, replace: bool = False, log: bool = False,
                  order: Order = "drawn", at_most: bool = False, threads: SupportsIndex = 1,
                  rng: Seed = None) -> tuple[Indices, Indices]:
    """Samples each group of a CSR layout, where group g is items offsets[g] to offsets[g + 1] - 1.

    `groups` lists the groups wanted, by default all; the others are not read. k is one number, or
    one for each group wanted. Without weights, items are equally likely. The other keywords are
    those of `sample`.

    Returns (items, bounds): the sample of the j-th group wanted is items[bounds[j]:bounds[j + 1]].

    >>> libwrs.sample_groups([0, 4, 4, 6], 2, [0, 2, 0, 1, 5, 0], at_most=True, order="ascending")
    (array([1, 3, 4]), array([0, 2, 2, 3]))
    """
    flags = as_flags(order, replace, log, at_most)
    starts = as_integer_vector(offsets, "offset", INT64, INT32)
    if len(starts) == 0:
        raise ValueError("offsets must have one entry more than there are groups, and is empty")
    array = None if weights is None else as_float_vector(weights, _noun(flags), log)
    wanted = None if groups is None else as_integer_vector(
        groups, "group number", INT64, INT32, error=IndexError)
    count = len(starts) - 1 if wanted is None else len(wanted)
    if isinstance(k, int) or np.ndim(k) == 0:
        ks = np.array([min(as_count(k, "k"), INT64_MAX)], INT64)
    else:
        ks = as_integer_vector(k, "sample size", INT64, INT32)
        if len(ks) != count:
            raise ValueError(f"k has {len(ks)} entries, but {count} groups are wanted")
    bounds = np.empty(count + 1, INT64)
    items = _core.sample_groups(as_rng(rng), array, starts, wanted, ks, bounds, flags,
                                as_threads(threads))
    if isinstance(items, np.ndarray):
        return items, bounds
    j = items if isinstance(items, int) else items.group
    group = j if wanted is None else int(wanted[j])
    k = int(ks[j if len(ks) > 1 else 0])
    start, stop = _extent(starts, group, j, INT64_MAX if array is None else len(array))
    if k < 0:
        raise ValueError(f"k must not be negative, and k[{j}] is {k}")
    if not isinstance(items, int):
        item, available = items.item, items.available
    elif array is None:
        item, available = -1, stop - start
    else:  # k is above the group's length, so the library was never asked
        fault = _core.find_fault(array[start:stop], flags)
        item, available = -1 if fault.item < 0 else start + fault.item, fault.available
    raise _refusal(weights, array, f"group {group}", item, available, stop - start, k, flags)


def _extent(offsets: Array, group: int, j: int, n: int) -> tuple[int, int]:
    """Where the j-th group wanted starts and stops, if that is within the n items."""
    if not 0 <= group < len(offsets) - 1:
        raise IndexError(f"groups[{j}] is {group}, but there are {len(offsets) - 1} groups")
    start, stop = offsets[group:group + 2].tolist()
    for wrong, reason in ((start < 0, "offsets must not be negative"),
                          (start > stop, "offsets must not decrease"),
                          (stop > n, f"there are {n} weights")):
        if wrong:
            raise ValueError(f"group {group} runs from {start} to {stop}, but {reason}")
    return start, stop


def _refusal(given: Any, weights: Array | None, place: str, item: int, available: int, size: int,
             k: int, flags: int) -> ValueError:
    if weights is not None and item >= 0:
        return bad_weight(given, weights, (item,), _noun(flags), place)
    if not is_short(available, k, flags):
        return unexplained()
    return too_few(k, available, size, flags, place=place, remedies=_REMEDIES,
                   noun=None if weights is None else _noun(flags))


def sample_strata(labels: Any,
                  k: SupportsIndex | Mapping[Any, SupportsIndex] | Callable[[Indices], ArrayLike],
                  weights: ArrayLike | None = None, *, replace: bool = False, log: bool = False,
                  order: Order = "drawn", at_most: bool = False, threads: SupportsIndex = 1,
                  rng: Seed = None) -> Indices:
    """Samples the items of each label, and returns their positions, in ascending order of label.

    labels: a column of any type, or a frame of several, whose labels are tuples. An item whose
        label is missing is in no stratum; a missing part of a tuple is a value like any other.
    k: one number; or a mapping from label to number, in which a label that is left out gets 0;
        or a function from the array of the strata's sizes to their numbers.

    Without weights, items are equally likely. The other keywords are those of `sample`.

    >>> libwrs.sample_strata(["b", "a", None, "b", "a"], 1, [0, 3, 9, 2, 0])
    array([1, 3])
    >>> libwrs.sample_strata([7, 7, 9], {7: 5}, at_most=True, order="ascending")
    array([0, 1])
    >>> libwrs.sample_strata([7, 7, 7, 7, 9, 9], lambda sizes: sizes // 2).shape
    (3,)
    """
    flags = as_flags(order, replace, log, at_most)
    threads = as_threads(threads)
    array = None if weights is None else as_double_vector(weights, _noun(flags), log)
    strata = number_labels(labels)
    if array is not None and len(array) != len(strata.codes):
        raise ValueError(f"there are {len(strata.codes)} labels, but {len(array)} weights")
    ks = quotas(k, strata, labels, at_most)
    places, total = ks, ks.sum(dtype=float)
    if total > len(strata.codes) and not replace:
        # A huge k must not ask for a huge array. One place too many is enough to be refused.
        places = np.minimum(ks, strata.sizes() + (not at_most))
        total = places.sum()
    if total > 2**53:
        raise MemoryError("no array could hold so large a sample")
    out = np.empty(int(total), INT64)
    if fault := _core.sample_strata(as_rng(rng), array, strata.codes, places, out, flags, threads):
        s = fault.group
        name, = strata.names(np.array([s]))
        raise _refusal(weights, array, f"stratum {name!r}", fault.item, fault.available,
                       int(strata.sizes()[s]), int(ks[s]), flags)
    return out[out >= 0] if at_most and out.min(initial=0) < 0 else out
