"""Says why the library refused some weights. Nothing here runs unless a call has failed."""

import math
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, distinct_rows, element_name, first, nulls, row_name


def invalid(weights: Array, flags: int = 0) -> Array:
    return ~(weights < np.inf) if flags & _core.LOG_WEIGHTS else ~(weights < np.inf) | (weights < 0)


def drawable(weights: Array, flags: int = 0) -> Array:
    return weights > (-np.inf if flags & _core.LOG_WEIGHTS else 0)


def are_short(available: Any, k: Any, flags: int) -> Any:
    """Whether each of these numbers of drawable items is too few."""
    short = (available == 0) & (k > 0) if flags & _core.REPLACE else available < k
    return short & (not flags & _core.AT_MOST)


def fault(value: float) -> str:
    return "NaN" if math.isnan(value) else f"negative ({value})" if value < 0 else "infinite"


def bad_weight(given: Any, weights: Array, at: tuple[int, ...], noun: str = "weight",
               place: str = "") -> ValueError:
    missing = nulls(given)
    is_null = missing is not None and missing.shape == weights.shape and missing[at]
    what = "missing" if is_null else fault(weights[at])
    return ValueError(f"{element_name(noun, at)}{f', in {place},' if place else ''} is {what}")


def too_few(k: int, available: int, n: int, flags: int = 0, *, noun: str | None = "weight",
            place: str = "", remedies: tuple[str, ...] = ()) -> ValueError:
    """`noun` is None where there are no weights; `remedies` are the caller's keywords."""
    if noun is None or n == 0:
        reason = f"there {'is' if n == 1 else 'are'} {f'only {n}' if n else 'none'}"
    else:
        reason = (f"{f'only {available}' if available else 'none'} of the {n} {noun}s "
                  f"{'is' if available <= 1 else 'are'} "
                  f"{'finite' if flags & _core.LOG_WEIGHTS else 'positive'}")
    advice = []
    if "at_most" in remedies:
        advice.append("at_most=True to accept fewer")
    if "replace" in remedies and available:
        advice.append("replace=True to allow repeats")
    return ValueError(f"cannot draw {k} item{'' if k == 1 else 's'}"
                      f"{f' from {place}' if place else ''}: {reason}"
                      f"{'; pass ' if advice else ''}{', or '.join(advice)}")


def refusal(given: Any, weights: Array, k: int = 0, flags: int = 0, *, noun: str = "weight",
            remedies: tuple[str, ...] = ()) -> ValueError:
    """For a sample of k along the last axis of `weights`, which were converted from `given`."""
    rows = distinct_rows(weights)
    bad = invalid(rows, flags)
    if bad.any():
        return bad_weight(given, weights, first(bad), noun)
    available = np.asarray(np.count_nonzero(drawable(rows, flags), axis=-1))
    n = rows.shape[-1]
    short = are_short(available, min(k, n + 1), flags)
    if not short.any():
        return unexplained()
    at = first(short)
    return too_few(k, int(available[at]), n, flags, noun=noun, place=row_name(at) if at else "",
                   remedies=remedies)


def unexplained() -> ValueError:
    return ValueError("the input was refused, but is valid now: did another thread change it?")
