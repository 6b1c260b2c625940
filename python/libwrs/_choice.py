"""A replacement for numpy.random.Generator.choice."""

from __future__ import annotations

from math import prod
from operator import index
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Size, as_shape
from ._arrays import INT64, as_float_vector
from ._generator import Seed, as_rng
from ._refusals import refusal, too_few


def choice(a: ArrayLike, size: Size | None = None, replace: bool = True,
           p: ArrayLike | None = None, axis: int = 0, shuffle: bool = True, *,
           rng: Seed = None) -> Any:
    """Draws from an array along an axis, or from range(a), as numpy.random.Generator.choice does.

    Shapes, types and refusals are NumPy's, except that p need not add up to 1. The draws for a
    seed are not.

    >>> libwrs.choice(["a", "b", "c"], 2, p=[0, 7, 0]).tolist()
    ['b', 'b']
    >>> libwrs.choice(10, (2, 3), replace=False).shape
    (2, 3)
    """
    population = None
    if type(a) is int:
        n = a
    else:
        array = np.asarray(a)
        if array.ndim > 0:
            population, n = array, array.shape[axis]
        elif hasattr(array.item(), "__index__"):
            n = index(array.item())
        else:
            raise ValueError(f"a must be a sequence or an integer, not {type(a).__name__}")
    shape = () if size is None else (size,) if type(size) is int and size >= 0 else as_shape(size)
    k = prod(shape)
    flags = _core.REPLACE if replace else 0

    if p is not None:
        weights = as_float_vector(p)
        if len(weights) != n:
            raise ValueError(f"a and p must have the same size, and have {n} and {len(weights)}")
        if k > n and not replace:
            raise refusal(p, weights, k, flags, remedies=("replace",))
        if fault := _core.sample(as_rng(rng), weights, out := np.empty(shape, INT64), flags, 1):
            raise refusal(p, weights, k, flags, remedies=("replace",), fault=fault)
    else:
        if n <= 0 < k:
            raise ValueError("a must be positive, or not empty, unless no samples are taken")
        if n > 2**63:
            raise ValueError(f"a is {n}, which is out of bounds for int64; use choose")
        if k > n and not replace:
            raise too_few(k, n, n, noun=None, remedies=("replace",))
        out = np.empty(shape, INT64)
        if k > 0:
            _core.choose(as_rng(rng), n, out, flags if shuffle or replace else _core.ANY_ORDER)

    if population is None:
        return out.item() if size is None else out
    if size is not None and out.ndim == 0 and population.ndim == 1:
        return population[out.reshape(1)].reshape(())
    return population.take(out, axis)
