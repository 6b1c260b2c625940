"""Tokens from a language model's logits."""

from __future__ import annotations

import math
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import INT64_MAX, as_count
from ._arrays import (FLOAT32, FLOAT64, INT64, UINT64, Array, as_float, as_floats, as_integers,
                      by_row, distinct_rows, first, is_real, require_rows, row_name)
from ._generator import Seed, as_rng
from ._refusals import position, refusal


def sample_token(logits: ArrayLike, *, temperature: SupportsFloat | ArrayLike = 1.0,
                 top_k: SupportsIndex | ArrayLike = 0, top_p: SupportsFloat | ArrayLike = 1.0,
                 min_p: SupportsFloat | ArrayLike = 0.0, rng: Seed = None) -> Any:
    """Draws one index along the last axis: an int for one row, or else an array.

    Item i weighs exp(logits[i] / temperature). Each filter is one number, or one for each row. They
    apply in this order, and equal logits stay or go together:

    temperature: at 0, only the highest stay.
    top_k: how many of the highest stay; 0 is no limit.
    top_p: the highest stay, until they hold this share of the weight that top_k left.
    min_p: those stay that weigh at least this share of the heaviest.

    Half precision makes ties common. With bfloat16 logits and top_p, up to 5% of draws are tokens
    that transformers, which cuts through a tie, would never give. Even at temperature 0, a tie for
    the top is drawn at random; use argmax to get the first.

    The library reads float32. Logits that float32 cannot hold are rounded to it, once the highest
    of their row has been subtracted.

    >>> libwrs.sample_token([1.0, 3.0, 2.0], temperature=0)
    1
    >>> libwrs.sample_token([[9.0, 0.0], [0.0, 9.0]], top_p=0.9)
    array([0, 1])
    >>> libwrs.sample_token([[1.0, 2.0], [2.0, 1.0]], temperature=[0, 1], top_k=[0, 1])
    array([1, 0])
    """
    source = as_rng(rng)
    if (token := _core.try_token(source, logits, temperature, top_k, top_p, min_p)) is not None:
        return token

    array = as_floats(logits, "logit", True)
    require_rows(array, logits, "logit")
    rows = array.shape[:-1]
    temperatures = _settings(temperature, "temperature", math.inf, rows)
    filters = (_limits(top_k, rows), _settings(top_p, "top_p", 1.0, rows),
               _settings(min_p, "min_p", 1.0, rows))
    floats = array if array.itemsize == 4 else _narrowed(array, temperatures)
    out = np.empty(array.shape[:-1], INT64)
    matrix = floats.reshape(out.size, array.shape[-1])
    if (row := _core.sample_tokens(source, matrix, out, temperatures, *filters)) is not None:
        raise refusal(logits, array, 1, _core.LOG_WEIGHTS, noun="logit", fault=row)
    return out if out.ndim else out.item()


def _limits(top_k: Any, rows: tuple[int, ...]) -> Array:
    if type(top_k) is int or not rows or np.ndim(top_k) == 0:
        return np.array([min(as_count(top_k, "top_k"), INT64_MAX)], UINT64)
    return by_row(as_integers(top_k, "top_k", UINT64), "top_k", rows)


def _settings(given: Any, name: str, most: float, rows: tuple[int, ...]) -> Array:
    """One value, or one for each row."""
    if type(given) is float or is_real(given):
        values = np.array([as_float(given, name, ())])
        if 0 <= (value := values.item()) <= most and value < math.inf:
            return values
    elif rows and np.ndim(given) > 0:
        values = by_row(as_floats(given, name), name, rows).astype(FLOAT64, copy=False)
        if not (wrong := ~((values >= 0) & (values <= most) & (values < math.inf))).any():
            return values
        row, = first(wrong)
        name, value = f"{name} of {row_name(position(row, rows))}", values[row]
    else:
        raise TypeError(f"{name} must be a real number, not {type(given).__name__}")
    valid = "from 0 to 1" if most == 1 else "finite, and 0 or more"
    raise ValueError(f"{name} must be {valid}, not {value}")


def _narrowed(logits: Array, temperatures: Array) -> Array:
    rows = distinct_rows(logits)
    with np.errstate(all="ignore"):
        floats = rows.astype(FLOAT32, order="C")
        if not np.array_equal(floats, rows):
            gaps = rows - rows.max(axis=-1, keepdims=True)
            floats = gaps.astype(FLOAT32, order="C")
            # Only at such temperatures do gaps beyond the range of float32 have any effect.
            if (cold := temperatures < 1e-30).any():
                _refuse_lost((gaps < 0) & (gaps > -1e-37), logits, temperatures, cold)
            if (hot := temperatures > 1e30).any():
                _refuse_lost(np.isinf(floats) & np.isfinite(rows), logits, temperatures, hot)
    return floats if rows is logits else np.broadcast_to(floats, logits.shape)


def _refuse_lost(lost: Array, logits: Array, temperatures: Array, matters: Array) -> None:
    spoilt = np.broadcast_to(lost.any(axis=-1), logits.shape[:-1]).reshape(-1) & matters
    if spoilt.any():
        raise ValueError(f"at temperature {temperatures[np.argmax(spoilt) % len(temperatures)]}, "
                         "the gaps between these logits are beyond the range of float32")
