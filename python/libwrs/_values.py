"""One exact form for each label or key, whichever library or type it came in.

Python's own equality will not do: NaN differs from itself, a date from its midnight, and the two
instants of an hour that a zone repeats are equal.
"""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from ._arrays import is_missing

PLAIN_TYPES = frozenset({str, int, bytes, bool})  # these are their own exact form

INSTANT, ZONED, DURATION, TIME_OF_DAY = ("date or time without a zone", "time with a zone",
                                         "duration", "time of day")
SECOND = 10**18  # in attoseconds, NumPy's finest unit
TICKS = {"W": 604800 * SECOND, "D": 86400 * SECOND, "h": 3600 * SECOND, "m": 60 * SECOND,
         "s": SECOND, "ms": 10**15, "us": 10**12, "ns": 10**9, "ps": 10**6, "fs": 1000, "as": 1}


class _Absent:
    """A missing label, or a missing part of one. It sorts last."""

    def __lt__(self, other: object) -> bool:
        return False

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __repr__(self) -> str:
        return "None"

    def __reduce__(self) -> str:
        return "ABSENT"


ABSENT = _Absent()


class Items(tuple[Any, ...]):
    """A label from a column of lists, whose type does not fix its length."""


@dataclass(frozen=True, order=True, slots=True)
class Time:
    kind: str
    attoseconds: int  # since 1970 began, or since midnight

    def __repr__(self) -> str:
        seconds, rest = divmod(abs(self.attoseconds) if self.kind == DURATION else self.attoseconds,
                               SECOND)
        fraction = f".{rest:018}".rstrip("0").rstrip(".")
        if self.kind == DURATION:
            return f"{'-' * (self.attoseconds < 0)}{seconds}{fraction} s"
        text = f"{np.datetime64(seconds, 's')}{fraction}{'Z' * (self.kind == ZONED)}"
        return text.partition("T")[2] if self.kind == TIME_OF_DAY else text


def evenly_ticking(dtype: np.dtype[Any]) -> tuple[np.dtype[Any], str, int]:
    """For NumPy's times: a dtype whose ticks have one length, their kind, and that length."""
    unit, step = np.datetime_data(dtype)
    if unit in TICKS:
        return dtype.newbyteorder("="), INSTANT if dtype.kind == "M" else DURATION, (
            step * TICKS[unit])
    return evenly_ticking(np.dtype("M8[D]" if dtype.kind == "M" else "m8[s]"))


def _attoseconds(span: timedelta) -> int:
    return span // timedelta(microseconds=1) * TICKS["us"]


def _time(value: Any) -> Time:
    if isinstance(value, np.generic):
        dtype, kind, tick = evenly_ticking(value.dtype)
        return Time(kind, int(value.astype(dtype).astype(np.int64)) * tick)
    offset = value.utcoffset() if isinstance(value, datetime) else None
    if hasattr(value, "asm8"):  # pandas has nanoseconds, and gives them in UTC
        exact = _time(value.asm8)
        return exact if offset is None else Time(ZONED, exact.attoseconds)
    if isinstance(value, timedelta):
        return Time(DURATION, _attoseconds(value))
    if isinstance(value, time):
        return Time(TIME_OF_DAY, _attoseconds(datetime.combine(date.min, value) - datetime.min))
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    span = moment.replace(tzinfo=None) - datetime(1970, 1, 1)
    return Time(INSTANT if offset is None else ZONED, _attoseconds(span - (offset or timedelta())))


def exact(value: Any) -> Any:
    """A value that equals, and hashes as, every other form of the same label."""
    if type(value) in PLAIN_TYPES:
        return value
    if isinstance(value, tuple):
        return tuple(map(exact, value))
    if is_missing(value) or value != value:
        return ABSENT
    if isinstance(value, (date, timedelta, np.datetime64, np.timedelta64)) or (
            isinstance(value, time) and value.tzinfo is None):
        return _time(value)
    # A tensor hashes by its address. A long double's item is itself.
    if getattr(value, "ndim", None) == 0 and type(item := value.item()) is not type(value):
        return exact(item)
    return value


def has_zone(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(has_zone, value))
    return isinstance(value, Time) and value.kind == ZONED


# Values of different kinds are never equal. None is the kind of ABSENT.
Kind: TypeAlias = "str | None | tuple[Kind, ...]"


def kind_of(value: Any) -> Kind:
    for types, kind in ((str, "text"), (bytes, "bytes"), ((Number, Decimal), "number"),
                        (Items, "list")):
        if isinstance(value, types):
            return kind
    if isinstance(value, tuple):
        return tuple(map(kind_of, value))
    if isinstance(value, Time):
        return value.kind
    return None if value is ABSENT else "other object"


def could_match(key: Kind, labels: set[Kind]) -> bool:
    """Where all labels are missing, nothing is known of their kind, and any key could."""
    labels = labels - {None}
    if key is None or not labels:
        return True
    if not isinstance(key, tuple) and key != "list":
        return key in labels
    tuples = [label for label in labels if isinstance(label, tuple)]
    if "list" in labels or len(set(map(len, tuples))) > 1:
        return True
    return bool(tuples) and len(tuples[0]) == len(key) and all(
        could_match(part, {label[j] for label in tuples}) for j, part in enumerate(key))


def describe(kind: Kind) -> str:
    return f"({', '.join(map(describe, kind))})" if isinstance(kind, tuple) else kind or "missing"
