"""Words the library's record of a refusal. Nothing here runs unless a call has failed."""

import math
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, element_name, nulls, row_name


def is_short(available: int, k: int, flags: int) -> bool:
    short = available == 0 < k if flags & _core.REPLACE else available < k
    return short and not flags & _core.AT_MOST


def position(place: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(place, shape))


def flaw(value: float) -> str:
    return "NaN" if math.isnan(value) else f"negative ({value})" if value < 0 else "infinite"


def bad_weight(given: Any, weights: Array, at: tuple[int, ...], noun: str = "weight",
               place: str = "") -> ValueError:
    missing = nulls(given)
    is_null = missing is not None and missing.shape == weights.shape and missing[at]
    what = "missing" if is_null else flaw(weights[at])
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
            remedies: tuple[str, ...] = (), fault: _core.Fault | int = 0) -> ValueError:
    """For a sample of k along the last axis of `weights`, which were converted from `given`.

    `fault` is the library's record; or, from a call that keeps none, the number of the row.
    """
    row = position(fault if isinstance(fault, int) else fault.group, weights.shape[:-1])
    if isinstance(fault, int):
        fault = _core.find_fault(weights[row], flags)
    if fault.item >= 0:
        return bad_weight(given, weights, (*row, fault.item), noun)
    if not is_short(fault.available, k, flags):
        return unexplained()
    return too_few(k, fault.available, weights.shape[-1], flags, noun=noun,
                   place=row_name(row) if row else "", remedies=remedies)


def unexplained() -> ValueError:
    return ValueError("the input was refused, but is valid now: did another thread change it?")
