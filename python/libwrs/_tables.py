"""Samplers that are built once, and drawn from many times."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import INT64_MAX, PICKLE_VERSION, Size, as_count, as_shape, unpickled
from ._arrays import (FLOAT64, INT64, Array, Indices, as_double_vector, as_floats, as_integers,
                      element_name, first)
from ._generator import Seed, as_rng
from ._refusals import bad_weight, position, refusal, too_few, unexplained

# Pickles hold the weights as plain bytes, which depend on neither the CPU nor NumPy.
_SAVED = np.dtype("<f8")


def _saved(weights: Array) -> tuple[int, bytes]:
    return PICKLE_VERSION, weights.astype(_SAVED, copy=False).tobytes()


def _loaded(state: tuple[Any, ...]) -> Array:
    data, = unpickled(state)
    return np.frombuffer(data, _SAVED)


class Alias:
    """Draws with replacement from fixed weights, in O(1) time for each.

    It keeps a copy of the weights, so that it can be pickled.

    >>> table = libwrs.Alias([0, 3, 0])
    >>> len(table), table.draw()
    (3, 1)
    """

    __slots__ = ("_alias", "_weights", "__weakref__")

    def __init__(self, weights: ArrayLike) -> None:
        array = as_double_vector(weights).copy()
        alias = _core.new_alias(array)
        if alias is None:
            raise refusal(weights, array, 1)
        self._alias, self._weights = alias, array

    def __len__(self) -> int:
        return len(self._weights)

    @overload
    def draw(self, size: None = None, *, rng: Seed = None) -> int: ...
    @overload
    def draw(self, size: Size, *, rng: Seed = None) -> Indices: ...

    def draw(self, size: Size | None = None, *, rng: Seed = None) -> int | Indices:
        """One index, or an array of them with the shape `size`.

        >>> libwrs.Alias([0, 3, 0]).draw(4)
        array([1, 1, 1, 1])
        """
        if size is None:
            return self._alias.draw(as_rng(rng))
        out = np.empty(as_shape(size), INT64)
        self._alias.fill(as_rng(rng), out)
        return out

    def __getstate__(self) -> tuple[int, bytes]:
        return _saved(self._weights)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Alias.__init__(self, _loaded(state))


class _Changing:
    """What SumHeap and Levels have in common."""

    __slots__ = ("_table", "__weakref__")
    _LEVELS: ClassVar[bool]

    def __init__(self, weights: ArrayLike) -> None:
        array = as_double_vector(weights)
        table = _core.new_table(array, self._LEVELS)
        if table is None:
            raise refusal(weights, array)
        self._table = table

    def __len__(self) -> int:
        return self._table.size()

    def __iter__(self) -> Iterator[float]:
        return map(float, self._weights())

    def _weights(self) -> Array:
        while not self._table.get_all(out := np.empty(len(self), FLOAT64)):
            pass
        return out

    def _items(self, key: Any) -> Indices:
        if isinstance(key, slice):
            return np.arange(*key.indices(len(self)), dtype=INT64)
        if isinstance(key, tuple):
            raise IndexError("a table has one dimension; give several items as a list or an array")
        return as_integers(key, "item", INT64, error=IndexError)

    def _require_inside(self, items: Indices, n: int) -> None:
        if (outside := (items < -n) | (items >= n)).any():
            raise IndexError(f"there is no item {items[first(outside)]} in a table of {n}")

    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> float: ...
    @overload
    def __getitem__(self, key: slice | list[int] | NDArray[Any]) -> NDArray[np.float64]: ...
    @overload
    def __getitem__(self, key: ArrayLike) -> Any: ...

    def __getitem__(self, key: Any) -> Any:
        if _is_item(key) and (weight := self._table.get(key)) >= 0:
            return weight
        items = self._items(key)
        out = np.empty(items.shape, FLOAT64)
        while not self._table.get_many(items, out):
            self._require_inside(items, len(self))
        return out if out.ndim else out.item()

    def __setitem__(self, key: slice | ArrayLike, weights: ArrayLike) -> None:
        if (_is_item(key) and (isinstance(weights, float) or _is_item(weights))
                and self._table.set(key, weights)):  # type: ignore[arg-type]
            return
        items, array = self._items(key), as_floats(weights)
        if array.ndim > 0 and array.shape != items.shape:
            raise ValueError(f"the items have shape {items.shape}, but the weights {array.shape}")
        each = array if array.ndim else np.full(items.shape, array)
        doubles = np.ascontiguousarray(each, FLOAT64)
        if self._table.set_many(items, doubles):
            return
        self._require_inside(items, n := len(self))
        if (bad := _core.find_fault(doubles, 0).item) >= 0:
            raise bad_weight(weights, array, position(bad, array.shape))
        if not self._table.set_many(np.where(items < 0, items + n, items), doubles):
            raise unexplained()

    @property
    def total(self) -> float:
        """The sum of the weights. If it overflows to inf, draws are still right.

        >>> libwrs.SumHeap([1, 2.5]).total
        3.5
        """
        return self._table.total()

    def resize(self, n: SupportsIndex) -> None:
        """Drops items from the end, or adds items of weight zero.

        >>> table = libwrs.Levels([1, 2])
        >>> table.resize(3)
        >>> table[:]
        array([1., 2., 0.])
        """
        if not self._table.resize(min(as_count(n, "n"), INT64_MAX)):
            raise MemoryError(f"no table could hold {n} items")

    @overload
    def draw(self, size: None = None, *, rng: Seed = None) -> int: ...
    @overload
    def draw(self, size: Size, *, rng: Seed = None) -> Indices: ...

    def draw(self, size: Size | None = None, *, rng: Seed = None) -> int | Indices:
        """One index, or an array of them with the shape `size`, drawn with replacement.

        >>> libwrs.SumHeap([0, 3]).draw(2)
        array([1, 1])
        """
        if size is None:
            if (item := self._table.draw(as_rng(rng))) < 0:
                raise too_few(1, 0, len(self))
            return item
        out = np.empty(as_shape(size), INT64)
        if not self._table.fill(as_rng(rng), out):
            raise too_few(out.size, 0, len(self))
        return out

    def sample(self, k: SupportsIndex, *, rng: Seed = None) -> Indices:
        """Draws k distinct indices, as `libwrs.sample` does. The weights stay as they are.

        >>> libwrs.Levels([1e-9, 0, 1e9]).sample(2, rng=1)
        array([2, 0])
        """
        return self._distinct(self._table.sample, as_count(k, "k"), rng)

    def take(self, k: SupportsIndex, *, rng: Seed = None) -> Indices:
        """Draws k distinct indices, and sets their weights to zero.

        >>> table = libwrs.SumHeap([0, 3])
        >>> table.take(1), table.total
        (array([1]), 0.0)
        """
        return self._distinct(self._table.take, as_count(k, "k"), rng)

    def _distinct(self, method: Callable[[_core.Rng, Indices], bool], k: int, rng: Seed) -> Indices:
        if k > len(self) or not method(as_rng(rng), out := np.empty(k, INT64)):
            weights = self._weights()
            raise too_few(k, int(np.count_nonzero(weights)), len(weights))
        return out

    def __getstate__(self) -> tuple[int, bytes]:
        return _saved(self._weights())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        _Changing.__init__(self, _loaded(state))


def _is_item(key: Any) -> bool:
    return type(key) is int and -INT64_MAX <= key <= INT64_MAX or type(key) is np.int64


class SumHeap(_Changing):
    """Draws from weights that change, by a tree of sums: O(log n) for a draw or an update.

    Index it with an integer, a slice or an array of integers to get or set weights. If any of the
    updates in one assignment is invalid, none is made.

    >>> priorities = libwrs.SumHeap(np.zeros(4))
    >>> priorities[[1, 3]] = [2.0, 6.0]
    >>> priorities[3] = 0
    >>> priorities.draw(), priorities[1]
    (1, 2.0)
    """

    __slots__ = ()
    _LEVELS = False

    def find(self, fractions: ArrayLike) -> Any:
        """For each fraction from 0 to 1, the item at which the running total passes that share.

        The result has the shape of `fractions`, and is an int for one number.

        >>> libwrs.SumHeap([1, 0, 3]).find([0.1, 0.5, 1])
        array([0, 2, 2])
        """
        array = as_floats(fractions, "fraction", True).astype(FLOAT64, order="C", copy=False)
        out = np.empty(array.shape, INT64)
        if not self._table.find(array, out):
            if (outside := ~((array >= 0) & (array <= 1))).any():
                at = first(outside)
                raise ValueError(f"{element_name('fraction', at)} is {array[at]}, outside 0 to 1")
            raise too_few(out.size, 0, len(self))
        return out if out.ndim else out.item()


class Levels(_Changing):
    """Draws exactly from weights that change: O(1) expected time for a draw or an update.

    It is indexed as `SumHeap` is. Its draws for a seed depend on the order of past updates, so a
    copy or an unpickled one has the same distribution, but may give other draws.

    >>> rates = libwrs.Levels([1e-300, 1e300])
    >>> rates[1] = 0
    >>> rates.draw(), rates.total
    (0, 1e-300)
    """

    __slots__ = ()
    _LEVELS = True
