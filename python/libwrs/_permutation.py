"""A permutation that is computed place by place."""

from __future__ import annotations

from collections.abc import Iterator
from operator import index
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import INT64_MAX, PICKLE_VERSION, UINT64_MAX, as_word, unpickled
from ._arrays import INT64, UINT64

_PLACES_AT_ONCE = 1024  # when iterating: enough to hide the cost of a call


class Permutation:
    """A pseudo-random order of 0 to n - 1, for any n below 2**64, in O(1) memory.

    It depends on n and the seed alone, in every release; None takes a fresh seed. An index gives
    an int, and a slice an array of int64, or of uint64 if n is above 2**63. As with a range, `len`
    needs an n below 2**63.

    >>> order = libwrs.Permutation(5, seed=7)
    >>> sorted(order), order[3] == order[1::2].tolist()[1]
    ([0, 1, 2, 3, 4], True)
    >>> libwrs.Permutation(10**18)[-3:].shape
    (3,)
    """

    __slots__ = ("_n", "_seed", "__weakref__")

    def __init__(self, n: SupportsIndex, seed: SupportsIndex | None = None) -> None:
        self._n = as_word(n, "n")
        self._seed = _core.fresh_rng().word() if seed is None else as_word(seed, "seed")

    @property
    def n(self) -> int:
        """The number of places.

        >>> libwrs.Permutation(2**63).n
        9223372036854775808
        """
        return self._n

    @property
    def seed(self) -> int:
        """The seed that was given, or the fresh one.

        >>> order = libwrs.Permutation(1000)
        >>> list(libwrs.Permutation(1000, order.seed)) == list(order)
        True
        """
        return self._seed

    def __len__(self) -> int:
        return self._n

    def __bool__(self) -> bool:
        return self._n > 0

    def __repr__(self) -> str:
        return f"Permutation({self._n}, seed={self._seed})"

    @overload
    def __getitem__(self, key: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, key: slice) -> NDArray[Any]: ...

    def __getitem__(self, key: SupportsIndex | slice) -> int | NDArray[Any]:
        if not isinstance(key, slice):
            if not -self._n <= (place := index(key)) < self._n:
                raise IndexError(f"there is no place {place} in a permutation of {self._n}")
            return int(self._values(place % self._n, 1, 1)[0])
        start, stop, step = key.indices(self._n)
        return self._values(start, step, max(0, -((start - stop) // step)))

    def _values(self, start: int, step: int, count: int) -> NDArray[Any]:
        if count > INT64_MAX // 8:
            raise MemoryError(f"no array could hold {count} places")
        out = np.empty(count, INT64 if self._n <= 2**63 else UINT64)
        done = _core.permute(self._seed, self._n, start & UINT64_MAX, step & UINT64_MAX, out)
        assert done
        return out

    def __iter__(self) -> Iterator[int]:
        for start in range(0, self._n, _PLACES_AT_ONCE):
            yield from self[start:start + _PLACES_AT_ONCE].tolist()

    def __getstate__(self) -> tuple[int, int, int]:
        return PICKLE_VERSION, self._n, self._seed

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Permutation.__init__(self, *unpickled(state))
