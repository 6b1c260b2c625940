"""Samples of streams."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable
from typing import Any, Self, SupportsFloat, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import PICKLE_VERSION, UINT64_MAX, as_count, as_word, unpickled
from ._arrays import FLOAT64, Array, as_double_vector, as_float, as_floats, require_vector
from ._generator import Generator, Seed, as_rng, new_rng
from ._ids import as_ids
from ._refusals import flaw, refusal

_T = TypeVar("_T")

# More items than any memory holds. A larger k means the same: keep all.
_MOST = 2**56

# A keyed reservoir visits each id of a range. It takes this many between turns for Ctrl-C.
_IDS_AT_ONCE = 2**22


def _new_reservoir(k: int, seed: int | None) -> _core.Reservoir:
    reservoir = _core.new_reservoir(min(k, _MOST), seed)
    assert reservoir is not None
    return reservoir


class Reservoir:
    """A weighted sample of k ids from a stream, in O(k) memory.

    It has the distribution of `sample`, however the stream is cut into batches and shards. It can
    be read, merged or pickled at any moment, and then fed further.

    >>> reservoir = libwrs.Reservoir(2, rng=1)
    >>> reservoir.add([0, 1e-9, 0])
    >>> reservoir.add([1e9, 0])
    >>> len(reservoir), reservoir.ids().tolist()
    (2, [3, 1])
    """

    __slots__ = ("_reservoir", "_k", "_seed", "_rng", "_merged_numbers", "__weakref__")
    _seed: int | None  # None unless it is keyed
    _merged_numbers: bool  # whether it took in items that another reservoir had numbered

    def __init__(self, k: SupportsIndex, *, rng: Seed = None) -> None:
        self._k, self._seed = as_count(k, "k"), None
        # None stays None, so that copies in other processes do not repeat each other.
        self._rng = rng if rng is None or isinstance(rng, Generator) else Generator(rng)
        self._reservoir, self._merged_numbers = _new_reservoir(self._k, None), False

    @classmethod
    def keyed(cls, k: SupportsIndex, seed: SupportsIndex) -> Self:
        """A reservoir whose sample depends only on the seed, the ids and their weights.

        Order, batches, shards and merges make no difference, on any CPU and in any later release.
        An id that comes again counts once, with its greatest weight.

        >>> a, b = libwrs.Reservoir.keyed(3, seed=7), libwrs.Reservoir.keyed(3, seed=7)
        >>> a.add(ids=range(100))
        >>> b.add(ids=range(99, -1, -1))
        >>> np.array_equal(a.ids(), b.ids())
        True
        """
        self = cls.__new__(cls)
        self._k, self._seed, self._rng = as_count(k, "k"), as_word(seed, "seed"), None
        self._reservoir, self._merged_numbers = _new_reservoir(self._k, self._seed), False
        return self

    def __len__(self) -> int:
        return self._reservoir.size()

    def add(self, weights: ArrayLike | None = None, ids: ArrayLike | None = None, *,
            rng: Seed = None) -> None:
        """Feeds a batch, or one item. A batch with a bad weight is refused whole.

        Without weights, each item weighs 1. Without ids, the items are numbered on from the last
        such call, starting at 0. `rng` stands in for the reservoir's own, for this call.

        An id is an integer from -2**63 to 2**64 - 1, a whole float that is small enough to be
        exact, a string or bytes. `ids` gives it back as 64 bits: an integer modulo 2**64, also if
        it was spelt out as "42", and other text as its hash, which is that of wrs_id(3).

        >>> reservoir = libwrs.Reservoir(5)
        >>> reservoir.add([0, 2.5], ids=[10, 20])
        >>> reservoir.ids().tolist()
        [20]
        """
        array = None
        if weights is not None:
            array = _batch(as_floats(weights), weights, "weight").astype(FLOAT64, copy=False)
        source = as_rng(self._rng if rng is None else rng) if self._seed is None else None
        if ids is None:
            if array is None:
                raise TypeError("add needs weights, ids or both")
            done = self._reservoir.add(source, array)
        elif type(ids) is range and ids.step == 1 and 0 <= ids.start < ids.stop <= UINT64_MAX:
            _require_as_many(array, ids.stop - ids.start)
            step = _IDS_AT_ONCE if array is None and source is None else ids.stop - ids.start
            self._reservoir.reserve(ids.stop - ids.start)  # so that no later piece can fail
            done = all(self._reservoir.add_range(source, array, start, min(step, ids.stop - start))
                       for start in range(ids.start, ids.stop, step))
        else:
            numbers = as_ids(ids)
            _require_as_many(array, len(numbers))
            done = self._reservoir.add_ids(source, array, numbers)
        if not done:
            assert array is not None
            raise refusal(weights, array)

    def merge(self, other: Reservoir) -> None:
        """Makes this a sample of both streams, and leaves the other as it is.

        The two need the same k. Keyed ones need the same seed; ordinary ones must have seen
        different items under different ids, and may have been given the same seed. If both
        numbered their own items, the ids clash, and there is a warning.

        >>> a, b = libwrs.Reservoir(2), libwrs.Reservoir(2)
        >>> a.add(ids=[10])
        >>> b.add(ids=[20])
        >>> a.merge(b)
        >>> sorted(a.ids().tolist())
        [10, 20]
        """
        if not isinstance(other, Reservoir):
            raise TypeError(f"can only merge a Reservoir, not {type(other).__name__}")
        if other is self and self._seed is not None:
            return
        if (other is not self and (self._k, self._seed) == (other._k, other._seed)
                and self._holds_numbers() and other._holds_numbers()):
            warnings.warn("both reservoirs numbered their own items from 0, so their ids clash; "
                          "pass ids to add", stacklevel=2)
        if not self._reservoir.merge(other._reservoir):
            partner = "itself" if other is self else other._description()
            raise ValueError(f"cannot merge {self._description()} with {partner}")
        self._merged_numbers |= other._holds_numbers()

    def _holds_numbers(self) -> bool:
        return self._merged_numbers or self._reservoir.next_id > 0

    def _description(self) -> str:
        if self._seed is None:
            return f"an ordinary reservoir of k={self._k}"
        return f"a keyed reservoir of k={self._k} and seed={self._seed}"

    def ids(self) -> NDArray[np.uint64]:
        """The sample in draw order: k ids, or fewer until k items of positive weight have come.

        >>> reservoir = libwrs.Reservoir(3)
        >>> reservoir.add([0, 4])
        >>> reservoir.ids()
        array([1], dtype=uint64)
        """
        return self._reservoir.ids()

    def probs(self, weights: ArrayLike | None = None) -> NDArray[np.float64]:
        """Chances to estimate from, given the weights of `ids()`, in that order; by default 1.

        A full reservoir spends its last item on them, so the result is then one shorter than
        `ids()`. Over the items that have a chance p, the sum of y / p is an unbiased estimate of
        the stream's total of any y, and the sum of y**2 * (1 - p) / p**2 is one of its variance.

        >>> weights = np.arange(1.0, 10_001)
        >>> reservoir = libwrs.Reservoir.keyed(501, seed=7)
        >>> reservoir.add(weights)
        >>> chances = reservoir.probs(weights[reservoir.ids()])
        >>> len(chances), bool(7000 < (1 / chances).sum() < 13_000)
        (500, True)
        """
        array = None if weights is None else as_double_vector(weights)
        while True:  # until no other thread has added items meanwhile
            out = np.empty(len(self))
            _require_as_many(array, len(out))
            if (count := self._reservoir.probs(array, out)) is not None:
                return out[:count]
            if array is not None and len(self) == len(out):
                raise refusal(weights, array)

    def __getstate__(self) -> tuple[Any, ...]:
        # The last part is left out where it is false, so that 0.2.0 can load the rest.
        return (PICKLE_VERSION, self._k, self._seed, self._rng, *self._reservoir.save(),
                *[True] * self._merged_numbers)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        k, seed, rng, saved, next_id, *merged_numbers = unpickled(state)
        reservoir = _core.load_reservoir(saved, next_id)
        if reservoir is None:
            raise ValueError("the saved reservoir is damaged, or needs a later libwrs")
        self._k, self._seed, self._rng, self._reservoir = k, seed, rng, reservoir
        self._merged_numbers = any(merged_numbers)


def _batch(array: Array, given: Any, noun: str) -> Array:
    if array.ndim > 1:
        require_vector(array, given, noun)
    return array.reshape(-1)


def _require_as_many(weights: Array | None, count: int) -> None:
    if weights is not None and len(weights) != count:
        raise ValueError(f"there are {len(weights)} weights, but {count} ids")


def sample_stream(items: Iterable[_T], k: SupportsIndex,
                  weight: Callable[[_T], SupportsFloat] | None = None, *,
                  rng: Seed = None) -> list[_T]:
    """Draws k items from any iterable, in draw order, reading it once and holding only k.

    `weight` is a function of the item; without it, items are equally likely. If fewer than k have
    positive weight, all of those are returned, since a stream cannot be read again.

    >>> libwrs.sample_stream(iter(["", "word", ""]), 1, weight=len)
    ['word']
    """
    if weight is not None and not callable(weight):
        raise TypeError(f"weight must be a function of the item, not {type(weight).__name__}")
    # A generator of its own, because the iterable may use the caller's.
    return _core.sample_stream(new_rng(rng), _new_reservoir(as_count(k, "k"), None), items, weight,
                               _valid_weight)


def _valid_weight(value: Any, position: int) -> float:
    weight = as_float(value, "weight", (position,))
    if not 0 <= weight < math.inf:
        raise ValueError(f"weight {position} is {flaw(weight)}")
    return weight
