"""Numbered labels: how to get them from arrays and objects, and to build others from them."""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from . import _core
from ._arrays import FLOAT64, INT64, UINT64, Array, Indices, as_list
from ._values import ABSENT, PLAIN_TYPES, Items, Time, evenly_ticking, exact, has_zone

MISSING = -1

# Python's sort cannot be interrupted, and takes about a tenth of a second for this many strings.
_LONGEST_SORT = 2**17
_BUCKET = 2**12


def _unchanged(key: Any) -> Any:
    return key


@dataclass(frozen=True)
class Labels:
    """A column's distinct values, numbered from 0 in ascending order. Each number has an item."""

    codes: Indices  # each item's number, or MISSING
    count: int
    # The labels that have these numbers, as `exact` gives them. Only keys and messages need any.
    names: Callable[[Indices], list[Any]]
    cast: Callable[[Any], Any] = _unchanged  # an exact key, as the column's type would hold it

    def sizes(self) -> Indices:
        return np.bincount(self.codes + 1, minlength=self.count + 1)[1:]

    def examples(self) -> Indices:
        """The position of one item of each label."""
        positions = np.empty(self.count + 1, INT64)
        positions[self.codes] = np.arange(len(self.codes))
        return positions[:-1]

    def each_name(self) -> list[Any]:
        """The label of every item."""
        whole = self.with_missing()
        return whole.names(whole.codes)

    def with_missing(self) -> "Labels":
        """The same, but any missing items have the last label, ABSENT."""
        if self.codes.min(initial=0) != MISSING:
            return self

        def names(which: Indices) -> list[Any]:
            known = iter(self.names(which[which < self.count]))
            return [next(known) if code < self.count else ABSENT for code in which.tolist()]

        return Labels(np.where(self.codes == MISSING, self.count, self.codes), self.count + 1,
                      names, self.cast)

    def take(self, indices: Array) -> "Labels":
        """The labels of a column whose values are these items of this one; -1 is missing."""
        return _without_unused(replace(self, codes=np.append(self.codes, MISSING).take(indices)))

    def without(self, missing: Any) -> "Labels":
        """The same, but missing wherever the mask is true."""
        if not np.any(missing):
            return self
        return _without_unused(replace(self, codes=np.where(missing, MISSING, self.codes)))

    def as_times(self, kind: str, tick: int) -> "Labels":
        """For integers that count ticks of `tick` attoseconds."""
        return replace(self, names=lambda which: [Time(kind, ticks * tick)
                                                  for ticks in self.names(which)])


def renumbered(labels: Labels, kept: Array) -> Labels:
    """Label kept[j] gets the number j, and any other is missing."""
    table = np.full(labels.count + 1, MISSING, INT64)
    table[kept] = np.arange(len(kept))
    return Labels(table.take(labels.codes), len(kept), lambda which: labels.names(kept[which]),
                  labels.cast)


def _without_unused(labels: Labels) -> Labels:
    used = np.zeros(labels.count, bool)
    _core.mark(labels.codes, used)
    return labels if used.all() else renumbered(labels, np.flatnonzero(used))


def all_missing(n: int) -> Labels:
    return Labels(np.full(n, MISSING, INT64), 0, lambda which: [])


def number_array(array: Array) -> Labels:
    kind = array.dtype.kind
    if array.dtype.names:
        return combined([number_array(array[name]) for name in array.dtype.names], len(array))
    if kind in "biu":
        values = array.astype(UINT64 if kind == "u" else INT64, order="C",
                              copy=not array.flags.aligned)
        highest = int(values.view(UINT64).max(initial=0))
        if highest <= len(values):  # small integers serve as their own codes
            return _without_unused(Labels(values.view(INT64), highest + 1, np.ndarray.tolist))
        return _number_words(values)
    if kind == "f" and array.itemsize <= 8:
        labels = _number_words(np.add(array, 0.0, dtype=FLOAT64))  # makes -0.0 into 0.0
        return replace(labels, cast=lambda key: _as_float(key, array.dtype))
    if kind in "mM":
        dtype, meaning, tick = evenly_ticking(array.dtype)
        ticks = number_array(array.astype(dtype, copy=False).view(INT64))
        return ticks.without(np.isnat(array)).as_times(meaning, tick)
    return number_objects(as_list(array))


def _number_words(values: Array) -> Labels:
    """For values of 8 bytes, which are told apart by their bits."""
    codes, room = np.empty(len(values), INT64), np.empty(len(values), INT64)
    distinct = room[:_core.number(values.view(INT64), codes, room)].view(values.dtype)
    labels = Labels(codes, len(distinct), lambda which: list(distinct[which].tolist()))
    return renumbered(labels, np.argsort(distinct)[:np.count_nonzero(distinct == distinct)])


def _as_float(key: Any, dtype: np.dtype[Any]) -> Any:
    """So the key 0.1 finds the float32 that prints as 0.1. One beyond the range finds nothing."""
    if not isinstance(key, (float, Decimal, Fraction)):
        return key
    with np.errstate(all="ignore"):
        rounded = float(dtype.type(key))
    return rounded if 0 < abs(rounded) < np.inf else key


def as_decimal(key: Any) -> Any:
    return Decimal(repr(key)) if type(key) is float else key


def number_objects(items: Sequence[Any]) -> Labels:
    codes, distinct, types = _told_apart(items)
    if not types <= PLAIN_TYPES:
        values = [exact(value) for value in distinct]
        if any(has_zone(value) for value in values):  # Python may have taken two instants for one
            codes, distinct, types = _told_apart([exact(item) for item in items])
        else:
            merged, distinct, types = _told_apart(values)
            codes = merged.take(codes)
    places = np.arange(len(distinct))
    if type(ABSENT) in types:
        places = np.delete(places, next(i for i, value in enumerate(distinct) if value is ABSENT))
    try:
        places = np.concatenate([_ascending(part, distinct) for part in _buckets(places, distinct)])
    except TypeError:
        pass  # labels that have no order stay as they came
    labels = Labels(codes, len(distinct), lambda which: [distinct[i] for i in which.tolist()])
    if Decimal in types:  # which is how pandas holds a column of decimals
        known = set(distinct)
        labels = replace(labels, cast=lambda key: key if key in known else as_decimal(key))
    return renumbered(labels, places)


def _told_apart(items: Sequence[Any]) -> tuple[Indices, list[Any], set[type]]:
    codes = np.empty(len(items), INT64)
    try:
        return codes, *_core.number_objects(items, codes)
    except TypeError as error:
        raise TypeError(f"labels must be hashable, such as integers or strings: {error}") from None


def _buckets(places: Array, values: list[Any]) -> list[Array]:
    """The first step of a sample sort, so that Ctrl-C gets a turn between the buckets."""
    if len(places) <= _LONGEST_SORT:
        return [places]
    splitters = sorted(values[place] for place in places[::_BUCKET])
    buckets = np.fromiter((bisect(splitters, values[place]) for place in places.data),
                          np.min_scalar_type(len(splitters)), len(places))
    return np.split(places[np.argsort(buckets, kind="stable")], np.cumsum(np.bincount(buckets)))


def _ascending(places: Array, values: list[Any]) -> Array:
    return np.array(sorted(places.tolist(), key=values.__getitem__), INT64)


def combined(columns: list[Labels], n: int) -> Labels:
    """Tuples, with a part from each column. A missing part is a value like any other."""
    parts = [column.with_missing() for column in columns]
    joint = parts[0] if parts else number_array(np.zeros(n, INT64))
    for part in parts[1:]:
        if joint.count * part.count >= 2**63:
            raise MemoryError("there are too many combinations of labels to number")
        joint = number_array(joint.codes * part.count + part.codes)

    def names(which: Indices) -> list[Any]:
        items = joint.examples()[which]
        return list(zip(*(part.names(part.codes[items]) for part in parts))) or [()] * len(which)

    def cast(key: Any) -> Any:
        fits = isinstance(key, tuple) and len(key) == len(parts)
        return tuple(part.cast(value) for part, value in zip(parts, key)) if fits else key

    return Labels(joint.codes, joint.count, names, cast)


def listed(elements: Labels, starts: Array, stops: Array) -> Labels:
    """Lists, of which item i holds the elements from starts[i] up to stops[i]."""
    elements = elements.with_missing()
    codes = elements.codes.tolist()
    lists = number_objects([tuple(codes[a:b]) for a, b in zip(starts.tolist(), stops.tolist())])

    def names(which: Indices) -> list[Any]:
        values = elements.names(np.arange(elements.count))
        return [Items(values[code] for code in row) for row in lists.names(which)]

    return Labels(lists.codes, lists.count, names,
                  lambda key: tuple(map(elements.cast, key)) if isinstance(key, tuple) else key)
