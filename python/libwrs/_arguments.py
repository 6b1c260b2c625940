"""Checks of the arguments that are not arrays."""

from collections.abc import Sequence
from operator import index
from typing import Any, Literal, SupportsIndex, TypeAlias

from . import _core

INT64_MAX = 2**63 - 1
UINT64_MAX = 2**64 - 1

Order: TypeAlias = Literal["drawn", "ascending", "any"]
Size: TypeAlias = SupportsIndex | Sequence[SupportsIndex]

_ORDERS = {"drawn": 0, "ascending": _core.ASCENDING, "any": _core.ANY_ORDER}
_MOST_THREADS = 2**16


def as_count(value: Any, name: str) -> int:
    if type(value) is int and value >= 0:
        return value
    try:
        count = index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if count < 0:
        raise ValueError(f"{name} must not be negative, and is {count}")
    return count


def as_word(value: Any, name: str) -> int:
    word = as_count(value, name)
    if word > UINT64_MAX:
        raise ValueError(f"{name} must be below 2**64, and is {word}")
    return word


def as_threads(value: Any) -> int:
    if type(value) is int and 0 < value < _MOST_THREADS:
        return value
    if as_count(value, "threads") == 0:
        raise ValueError("threads must be 1 or more")
    return min(index(value), _MOST_THREADS)


def as_flags(order: str, replace: bool, log: bool = False, at_most: bool = False) -> int:
    try:
        flags = _ORDERS[order]
    except (KeyError, TypeError):
        raise ValueError(f"order must be 'drawn', 'ascending' or 'any', not {order!r}") from None
    if replace:
        flags |= _core.REPLACE
    if log:
        flags |= _core.LOG_WEIGHTS
    if at_most:
        flags |= _core.AT_MOST
    return flags


def as_shape(size: Any) -> tuple[int, ...]:
    if isinstance(size, bool):
        raise TypeError("size must be an integer or a sequence of integers, not bool")
    if isinstance(size, Sequence) or getattr(size, "ndim", 0) > 0:
        return tuple(as_count(length, "size") for length in size)
    return (as_count(size, "size"),)


PICKLE_VERSION = 1


def unpickled(state: tuple[Any, ...]) -> tuple[Any, ...]:
    """What follows the version in an object's saved state."""
    if state[0] != PICKLE_VERSION:
        raise ValueError(f"this pickle is of version {state[0]!r}, and needs a later libwrs")
    return state[1:]
