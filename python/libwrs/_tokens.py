"""Tokens from a language model's logits."""

import math
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import INT64_MAX, as_count
from ._arrays import (FLOAT32, INT64, Array, as_float, as_floats, distinct_rows, is_real,
                      require_vector)
from ._generator import Seed, as_rng
from ._refusals import refusal


def sample_token(logits: ArrayLike, *, temperature: SupportsFloat = 1.0, top_k: SupportsIndex = 0,
                 top_p: SupportsFloat = 1.0, min_p: SupportsFloat = 0.0, rng: Seed = None) -> Any:
    """Draws one index along the last axis: an int for one row, or else an array.

    Item i weighs exp(logits[i] / temperature). The filters apply in this order, and equal logits
    stay or go together:

    temperature: at 0, only the highest stay.
    top_k: so many of the highest stay; 0 is no limit.
    top_p: the highest stay, until they hold this share of the weight that top_k left.
    min_p: those stay that weigh at least this share of the heaviest.

    The library reads float32. Logits that float32 cannot hold are rounded to it, once the highest
    of their row has been subtracted.

    >>> libwrs.sample_token([1.0, 3.0, 2.0], temperature=0)
    1
    >>> libwrs.sample_token([[9.0, 0.0], [0.0, 9.0]], top_p=0.9)
    array([0, 1])
    """
    source = as_rng(rng)
    if (token := _core.try_token(source, logits, temperature, top_k, top_p, min_p)) is not None:
        return token

    array = as_floats(logits, "logit", True)
    if array.ndim == 0:
        require_vector(array, logits, "logit")
    temperature = _setting(temperature, "temperature", math.inf)
    filters = (min(as_count(top_k, "top_k"), INT64_MAX), _setting(top_p, "top_p", 1.0),
               _setting(min_p, "min_p", 1.0))
    floats = array if array.itemsize == 4 else _narrowed(array, temperature)
    out = np.empty(array.shape[:-1], INT64)
    matrix = floats.reshape(out.size, array.shape[-1])
    if (row := _core.sample_tokens(source, matrix, out, temperature, *filters)) is not None:
        raise refusal(logits, array, 1, _core.LOG_WEIGHTS, noun="logit", fault=row)
    return out if out.ndim else out.item()


def _setting(value: Any, name: str, most: float) -> float:
    if type(value) is not float:
        if not is_real(value):
            raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
        value = as_float(value, name, ())
    if not 0.0 <= value <= most or value == math.inf:
        valid = "from 0 to 1" if most == 1 else "finite, and 0 or more"
        raise ValueError(f"{name} must be {valid}, not {value}")
    number: float = value
    return number


def _narrowed(logits: Array, temperature: float) -> Array:
    rows = distinct_rows(logits)
    with np.errstate(all="ignore"):
        floats = rows.astype(FLOAT32, order="C")
        if not np.array_equal(floats, rows):
            gaps = rows - rows.max(axis=-1, keepdims=True)
            floats = gaps.astype(FLOAT32, order="C")
            # Only at such temperatures do gaps beyond the range of float32 have any effect.
            if (temperature < 1e-30 and np.any((gaps < 0) & (gaps > -1e-37))
                    or temperature > 1e30 and np.any(np.isinf(floats) & np.isfinite(rows))):
                raise ValueError(f"at temperature {temperature}, the gaps between these logits are "
                                 "beyond the range of float32")
    return floats if rows is logits else np.broadcast_to(floats, logits.shape)
