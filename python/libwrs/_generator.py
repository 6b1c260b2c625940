"""Generators, and the meanings of the keyword `rng`."""

from __future__ import annotations

from typing import Any, SupportsIndex, TypeAlias, Union, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import (INT64_MAX, PICKLE_VERSION, UINT64_MAX, Size, as_count, as_shape, as_word,
                         unpickled)

Seed: TypeAlias = Union[
    None, int, "Generator", ArrayLike, "np.random.SeedSequence", "np.random.BitGenerator",
    "np.random.Generator", "np.random.RandomState"]


class Generator:
    """A source of randomness, to pass as `rng`. Threads may share one, and it pickles.

    A seed below 2**64 gives the generator of `wrs_rng_new_stream`; each `stream` is independent
    of the others. None takes fresh entropy. `seed` may also be another `Generator`, or anything
    that `numpy.random.default_rng` takes.

    >>> rng = libwrs.Generator(7)
    >>> first = libwrs.choose(1000, 5, rng=rng)
    >>> np.array_equal(first, libwrs.choose(1000, 5, rng=7))
    True
    >>> np.array_equal(first, libwrs.choose(1000, 5, rng=rng))
    False
    """

    __slots__ = ("_rng", "__weakref__")

    def __init__(self, seed: Seed = None, stream: SupportsIndex = 0) -> None:
        self._rng = new_rng(seed, as_word(stream, "stream"))

    def spawn(self, n: SupportsIndex) -> list[Generator]:
        """Makes n independent generators, seeded from this one, which advances.

        >>> workers = libwrs.Generator(7).spawn(3)
        >>> len({libwrs.choice(2**62, rng=rng) for rng in workers})
        3
        """
        children = [self] * min(as_count(n, "n"), INT64_MAX)  # fails at once if beyond memory
        return [Generator(parent) for parent in children]

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> NDArray[np.float64]: ...

    def random(self, size: Size | None = None) -> float | NDArray[np.float64]:
        """A uniform multiple of 2**-53 in [0, 1), or an array of them with the shape `size`.

        >>> libwrs.SumHeap([0, 3]).find(libwrs.Generator(7).random(2))
        array([1, 1])
        """
        if size is None:
            return self._rng.fraction()
        self._rng.fill(out := np.empty(as_shape(size)))
        return out

    def __getstate__(self) -> tuple[int, bytes]:
        return PICKLE_VERSION, self._rng.save()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        rng = _core.load_rng(*unpickled(state))
        if rng is None:
            raise ValueError("the saved generator is damaged, or needs a later libwrs")
        self._rng = rng


def new_rng(seed: Any, stream: int = 0) -> _core.Rng:
    if seed is None:
        return _core.fresh_rng()
    if isinstance(seed, Generator):
        return _core.seeded_rng(seed._rng.word(), seed._rng.word() ^ stream)
    if isinstance(seed, (int, np.integer)) and as_count(seed, "a seed") <= UINT64_MAX:
        return _core.seeded_rng(int(seed), stream)
    try:
        source = np.random.default_rng(seed)
    except TypeError as error:
        name = type(seed).__name__
        if name == "Generator":  # another library's, such as PyTorch's
            name = f"{type(seed).__module__.partition('.')[0]}.{name}"
        raise TypeError("a seed must be None, an integer, a Generator, or something else that "
                        f"numpy.random.default_rng takes, not {name}") from error
    # Seeding from NumPy's generator, unlike wrapping it, keeps the vector paths. Some of its kinds
    # give only 32 bits at a time.
    a, b, c, d = source.bit_generator.random_raw(4).tolist()
    return _core.seeded_rng((a << 32 ^ b) & UINT64_MAX, (c << 32 ^ d ^ stream) & UINT64_MAX)


def as_rng(rng: Seed) -> _core.Rng:
    return rng._rng if isinstance(rng, Generator) else new_rng(rng)
