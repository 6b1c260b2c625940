"""Other meanings of "sample", and questions about weights."""

from __future__ import annotations

from typing import Literal, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import as_count
from ._arrays import FLOAT64, INT64, Indices, as_double_vector, as_float_vector, as_integer_vector
from ._generator import Seed, as_rng
from ._refusals import refusal

_SCHEMES = {"systematic": _core.resample_systematic, "stratified": _core.resample_stratified,
            "residual": _core.resample_residual}


def pps_sample(weights: ArrayLike, k: SupportsIndex, *, rng: Seed = None) -> Indices:
    """Draws k distinct indices, ascending, each included with the chance that `pps_probs` gives.

    The sample is spread evenly along the array, so some pairs of neighbours never come together.
    Sort the items by a covariate to gain from that, or shuffle them to avoid it.

    >>> libwrs.pps_sample([50, 0, 1, 0], 2)
    array([0, 2])
    """
    array = as_double_vector(weights)
    k = as_count(k, "k")
    if k > len(array) or not _core.pps_sample(as_rng(rng), array, out := np.empty(k, INT64)):
        raise refusal(weights, array, k)
    return out


def pps_probs(weights: ArrayLike, k: SupportsIndex) -> NDArray[np.float64]:
    """Chances of inclusion that add up to k, in proportion to weight but never above 1.

    >>> libwrs.pps_probs([50, 30, 10, 5, 3, 2], 3)
    array([1.  , 1.  , 0.5 , 0.25, 0.15, 0.1 ])
    """
    array = as_double_vector(weights)
    k = as_count(k, "k")
    out = np.empty(len(array), FLOAT64)
    if k > len(array) or not _core.pps_probs(array, k, out):
        raise refusal(weights, array, k)
    return out


def inclusion_probs(weights: ArrayLike, k: SupportsIndex) -> NDArray[np.float64]:
    """The chance that `sample(weights, k)` includes each item, to nine digits.

    These are not in proportion to weight; those of `pps_sample` are.

    >>> libwrs.inclusion_probs([1, 2, 3, 4], 2).round(5)
    array([0.23452, 0.44127, 0.60833, 0.71587])
    """
    array = as_double_vector(weights)
    k = as_count(k, "k")
    out = np.empty(len(array), FLOAT64)
    if k > len(array) or not _core.inclusion_probs(array, k, out):
        raise refusal(weights, array, k)
    return out


def resample(weights: ArrayLike, k: SupportsIndex | None = None, *,
             scheme: Literal["systematic", "stratified", "residual", "multinomial"] = "systematic",
             log: bool = False, rng: Seed = None) -> Indices:
    """Draws k indices with repeats, ascending, as a particle filter needs. By default k is n.

    Each index comes k * weight / total times on average. With `log`, the weights are logarithms.

    >>> libwrs.resample([1, 0, 3, 0])
    array([0, 2, 2, 2])
    """
    if scheme not in _SCHEMES and scheme != "multinomial":
        raise ValueError("scheme must be 'systematic', 'stratified', 'residual' or 'multinomial', "
                         f"not {scheme!r}")
    noun = "log-weight" if log else "weight"
    array = as_float_vector(weights, noun, log)
    out = np.empty(len(array) if k is None else as_count(k, "k"), INT64)
    flags = _core.REPLACE | _core.ASCENDING | (_core.LOG_WEIGHTS if log else 0)
    if scheme == "multinomial" or len(out) == 0:
        done = _core.sample(as_rng(rng), array, out, flags, 1) is None
    else:
        doubles = array.astype(FLOAT64, copy=False)
        plain = np.empty(len(array), FLOAT64) if log else doubles
        done = ((not log or _core.softmax(doubles, plain, np.empty(1), np.empty(1)) is None)
                and _SCHEMES[scheme](as_rng(rng), plain, out))
    if not done:
        raise refusal(weights, array, len(out), flags, noun=noun)
    return out


def log_prob(weights: ArrayLike, sample: ArrayLike) -> float:
    """The logarithm of the probability that `sample` returns these indices, in this order.

    >>> round(float(np.exp(libwrs.log_prob([1, 1, 2], [2, 0]))), 12)
    0.25
    """
    array = as_double_vector(weights)
    items = as_integer_vector(sample, "item", INT64, error=IndexError)
    result = _core.log_prob(array, items)
    if result is None:
        outside = (items < 0) | (items >= len(array))
        if outside.any():
            at = np.argmax(outside)
            raise IndexError(f"item {at} is {items[at]}, but there are {len(array)} weights")
        raise refusal(weights, array)
    return result
