"""Other meanings of "sample", and questions about weights."""

from typing import Any, Literal, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import INT64_MAX, UINT64_MAX, as_count, as_word
from ._arrays import (FLOAT64, INT64, UINT64, Indices, as_double_vector, as_float_vector,
                      as_integer_vector, first)
from ._generator import Seed, as_rng
from ._refusals import refusal, too_few

_SCHEMES = {"systematic": _core.resample_systematic, "stratified": _core.resample_stratified,
            "residual": _core.resample_residual}


def pps_sample(weights: ArrayLike, k: SupportsIndex, *, rng: Seed = None) -> Indices:
    """Draws k distinct indices, ascending, each included with the chance that `pps_probs` gives.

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


class Softmax(NamedTuple):
    """What `softmax` returns.

    probs: the weights over their sum.
    log_total: the logarithm of that sum.
    effective: the effective sample size, 1 / sum(probs**2).

    >>> libwrs.softmax([0, 0, 0, 0]).effective
    4.0
    """

    probs: NDArray[np.float64]
    log_total: float
    effective: float


def softmax(logs: ArrayLike) -> Softmax:
    """Turns log-weights into probabilities, however far from zero they are.

    >>> probs, log_total, effective = libwrs.softmax([-2000, -2001])
    >>> probs.round(5), round(log_total, 5)
    (array([0.73106, 0.26894]), -1999.68674)
    """
    array = as_double_vector(logs, "log-weight", True)
    out = np.empty(len(array), FLOAT64)
    summary = _core.softmax(array, out)
    if summary is None:
        if np.all(array == -np.inf):
            raise ValueError(f"none of the {len(array)} log-weights is finite")
        raise refusal(logs, array, 0, _core.LOG_WEIGHTS, noun="log-weight")
    return Softmax(out, *summary)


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
        done = ((not log or _core.softmax(doubles, plain) is not None)
                and _SCHEMES[scheme](as_rng(rng), plain, out))
    if not done:
        raise refusal(weights, array, len(out), flags, noun=noun)
    return out


def counts(weights: ArrayLike, draws: SupportsIndex, *, rng: Seed = None) -> NDArray[Any]:
    """How often each item comes up in so many draws with replacement: a multinomial variate.

    The result is int64, or uint64 for 2**63 draws or more.

    >>> libwrs.counts([0, 0.1, 0], 10**12).tolist()
    [0, 1000000000000, 0]
    """
    array = as_double_vector(weights)
    draws = as_word(draws, "draws")
    out = np.empty(len(array), INT64 if draws <= INT64_MAX else UINT64)
    if not _core.counts(as_rng(rng), array, draws, out):
        raise refusal(weights, array, draws, _core.REPLACE)
    return out


def split(sizes: ArrayLike, k: SupportsIndex, *, rng: Seed = None) -> NDArray[Any]:
    """How many items of a uniform sample of k, without replacement, fall in each shard.

    The result is int64, or uint64 for a k of 2**63 or more.

    >>> libwrs.split([3, 0, 2], 5)
    array([3, 0, 2])
    """
    array = as_integer_vector(sizes, "size", UINT64)
    k = as_count(k, "k")
    out = np.empty(len(array), INT64 if k <= INT64_MAX else UINT64)
    if k > UINT64_MAX or not _core.split(as_rng(rng), array, k, out):
        total = sum(array.tolist())
        if total > UINT64_MAX:
            raise ValueError(f"the sizes must add up to less than 2**64, not {total}")
        raise too_few(k, total, total, noun=None)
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
            at, = first(outside)
            raise IndexError(f"item {at} is {items[at]}, but there are {len(array)} weights")
        raise refusal(weights, array)
    return result
