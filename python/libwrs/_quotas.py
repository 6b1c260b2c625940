"""How many to draw from each stratum, given k as a number, a mapping or a function."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arguments import INT64_MAX, as_count
from ._arrays import INT64, UINT64, Indices, as_integers, belongs_to
from ._labels import exact_key, number_labels
from ._numbering import MISSING, Labels
from ._refusals import too_few
from ._values import could_match, describe, kind_of


class WrongKind(TypeError, ValueError):
    """Also a ValueError, which is what a key gets if it merely has no items."""


def quotas(k: Any, labels: Labels, given: Any, at_most: bool) -> Indices:
    """`labels` were numbered from `given`. Unless at_most, a key that asks for items needs some."""
    if hasattr(k, "items"):
        if belongs_to(k, "pandas", "Series"):
            _refuse_a_column(k, labels, given)
        return _by_key(k, labels, at_most)
    if not callable(k):
        return np.full(labels.count, min(as_count(k, "k"), INT64_MAX), INT64)
    numbers = as_integers(k(labels.sizes()), "sample size", UINT64, whole=True)
    if numbers.shape not in ((), (labels.count,)):
        raise ValueError(f"there are {labels.count} strata, but the function k gave an array of "
                         f"shape {numbers.shape}")
    return np.broadcast_to(np.minimum(numbers, np.uint64(INT64_MAX)), labels.count).astype(INT64)


def as_quota(value: Any, label: Any) -> int:
    """A whole float will do, since that is what rounding a share of the sizes gives."""
    is_whole = isinstance(value, (float, np.floating)) and float(value).is_integer()
    return as_count(int(value) if is_whole else value, f"k[{label!r}]")


def _entries(k: Any, labels: Labels) -> Iterator[tuple[Any, Any, int]]:
    """Each key as it was given, and in the labels' type, and its number."""
    is_series = belongs_to(k, "pandas", "Series")
    keys = number_labels(k.index).each_name() if is_series else (
        exact_key(name) for name, _ in k.items())
    for key, (name, value) in zip(keys, k.items()):
        count = value if type(value) is int and value >= 0 else as_quota(value, name)
        yield name, labels.cast(key), count


def _strata(labels: Labels) -> dict[Any, int]:
    return {name: stratum for stratum, name in enumerate(labels.names(np.arange(labels.count)))}


def _by_key(k: Any, labels: Labels, at_most: bool) -> Indices:
    strata, kinds = _strata(labels), None
    asked: dict[int, tuple[Any, int]] = {}
    for name, key, count in _entries(k, labels):
        if (stratum := strata.get(key)) is not None:
            other, before = asked.setdefault(stratum, (name, count))
            if before != count:
                raise ValueError(f"k[{other!r}] is {before} and k[{name!r}] is {count}, but they "
                                 "are for the same label")
        elif count > 0:
            kinds = set(map(kind_of, strata)) if kinds is None else kinds
            if not could_match(kind_of(key), kinds):
                found = " or ".join(sorted(map(describe, kinds - {None})))
                raise WrongKind(f"the key {name!r} of k can match no label: its type is "
                                f"{describe(kind_of(key))}, and theirs is {found}")
            if not at_most:
                raise too_few(count, 0, 0, place=f"stratum {name!r}", remedies=("at_most",))
    ks = np.zeros(labels.count, INT64)
    ks[list(asked)] = [min(count, INT64_MAX) for _, count in asked.values()]
    return ks


def _refuse_a_column(k: Any, labels: Labels, given: Any) -> None:
    """A Series maps its index to numbers. But one that lies beside the labels, with one number
    throughout each stratum, is likely meant row by row: refuse it if the two readings differ."""
    if len(k) != len(labels.codes):
        return
    if belongs_to(given, "pandas", "Series", "DataFrame"):
        is_beside = k.index.names == given.index.names and k.index.equals(given.index)
    else:
        is_beside = k.index.name is None and k.index.dtype.kind in "iu"
    if not is_beside:
        return
    values, labelled = np.asarray(k), labels.codes != MISSING
    by_row = values[labels.examples()]
    if k[labelled].isna().any() or (by_row[labels.codes[labelled]] != values[labelled]).any():
        return
    by_key = dict(zip(map(labels.cast, number_labels(k.index).each_name()), values))
    if [by_key.get(name, 0) for name in _strata(labels)] != by_row.tolist():
        raise ValueError("k looks like a column with a number for each row, but a Series maps its "
                         "index to numbers; pass dict(zip(labels, k)) for the first meaning, or "
                         "k.to_dict() for the second")
