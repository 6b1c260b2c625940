"""Reads the weights, ids and groups of one batch after another."""

from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._arguments import INT64_MAX
from ._arrays import (INT64, UINT64, Array, Indices, RowNoun, as_arrow, as_double_vector,
                      element_name)
from ._ids import as_ids
from ._labels import exact_key, number_columns, number_labels
from ._numbering import Labels
from ._quotas import as_quota, quotas
from ._refusals import bad_weight
from ._request import Request
from ._rowsets import take
from ._texts import text_chunks
from ._values import describe, kind_of

# Without ids, row r of partition p has the id p * 2**40 + r.
PARTITION_SHIFT = 40
_TASK_ROWS = 2**17
_EMPTY_ID = as_ids("")[0]


@dataclass(frozen=True)
class Rows:
    frame: Any  # of Narwhals
    weights: Array | None
    ids: Array | None  # None for 0, 1, 2 and so on
    groups: Indices | None
    start: int = 0  # the number of the first row in the input


def threads_for(frame: Any) -> int:
    """As many as the frame's own library is set to use, if there is work for them."""
    library = frame.implementation
    if len(frame) < 4 * _TASK_ROWS or not (library.is_polars() or library.is_pyarrow()):
        return 1
    module = library.to_native_namespace()
    allowed: int = module.thread_pool_size() if library.is_polars() else module.cpu_count()
    return min(allowed, len(frame) // _TASK_ROWS)


def first_places(codes: Indices, count: int) -> Indices:
    _core.find_firsts(codes, firsts := np.empty(count, INT64))
    return firsts


def _number(column: Any) -> Labels:
    """As number_labels, but the numbers need no order, which saves text a sort and a pass."""
    if (chunks := text_chunks(column.to_native())) is None:
        return number_labels(column.to_native())
    count = _core.number_texts(chunks, codes := np.empty(len(column), INT64))

    def names(which: Indices) -> list[Any]:
        rows = first_places(codes, count)[which]
        return list(take(column.to_frame(), rows).get_column(column.name).to_list())

    return Labels(codes, count, names, number_labels(column.head(1).to_native()).cast)


class Columns:
    """Gives each group a number that holds for all batches, and its k."""

    def __init__(self, request: Request, partition: int | None) -> None:
        self.request, self.partition, self.start = request, partition, 0
        self.ks: Any = [] if request.by else [request.k]  # a list, if it may grow
        self._numbers: dict[Any, int] = {}
        self._kinds: dict[Hashable, tuple[Any, Any]] = {}  # each column's first dtype and kind
        self._asked: dict[Any, dict[Any, int]] = {}  # a mapping k, for each set of labels' types

    def read(self, frame: Any, is_only: bool) -> Rows:
        request, weights, ids = self.request, None, None
        if request.weight is not None:
            with self._blaming(request.weight, "weight", self.start) as noun:
                weights = _as_weights(frame.get_column(request.weight), noun)
        if request.id is not None:
            ids = self._ids(frame.get_column(request.id), threads_for(frame))
        elif first := ((self.partition or 0) << PARTITION_SHIFT) + self.start:
            ids = np.arange(first, first + len(frame), dtype=UINT64)
        groups = self._groups(frame, is_only) if request.by else None
        rows = Rows(frame, weights, ids, groups, self.start)
        self.start += len(frame)
        return rows

    def _ids(self, column: Any, threads: int) -> Array:
        def of(part: Any, start: int) -> Array:
            with self._blaming(self.request.id, "id", self.start + start) as noun:
                ids = as_ids(part.to_native(), noun)
                # That is how files spell a missing one, and all such rows would count as one.
                if not part.dtype.is_integer() and (is_empty := ids == _EMPTY_ID).any():
                    raise ValueError(f"{element_name(noun, (int(is_empty.argmax()),))} is empty")
                return ids

        def fill(start: int) -> None:
            ids[start:start + _TASK_ROWS] = of(column[start:start + _TASK_ROWS], start)

        if threads == 1 or column.dtype.is_integer():
            return of(column, 0)
        ids = np.empty(len(column), UINT64)
        with ThreadPoolExecutor(threads) as pool:  # an error or Ctrl-C cancels the other tasks
            list(pool.map(fill, range(0, len(column), _TASK_ROWS)))
        return ids

    def check_weights(self, rows: Rows) -> None:
        """The library checks them as it samples. This words its refusal."""
        if rows.weights is not None and (row := _core.find_fault(rows.weights, 0).item) >= 0:
            column = rows.frame.get_column(self.request.weight)
            with self._blaming(self.request.weight, "weight", rows.start) as noun:
                if column[row:row + 1].null_count():
                    raise ValueError(f"{element_name(noun, (row,))} is missing")
                raise bad_weight(None, rows.weights, (row,), noun)

    @contextmanager
    def _blaming(self, column: Hashable, role: str, start: int) -> Iterator[RowNoun]:
        noun = RowNoun(role)
        noun.start = start
        try:
            yield noun
        except (TypeError, ValueError) as error:
            place = "" if self.partition is None else f" of partition {self.partition}"
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"column {column!r}{place}: {error}") from None

    def _groups(self, frame: Any, is_only: bool) -> Indices:
        k, known, parts, types = self.request.k, self._numbers, [], []
        for name in self.request.by:
            column = frame.get_column(name)
            with self._blaming(name, "label", self.start):
                parts.append(part := _number(column))
                if part.count and not is_only:
                    self._check_kind(name, column.dtype, part)
            types.append(str(column.dtype) if part.count else None)
        labels = number_columns(parts).with_missing()
        if is_only:  # the labels need no names
            self.ks = quotas(k, labels, frame.to_native(), at_most=True)
            return labels.codes
        names = labels.names(np.arange(labels.count))
        new = [name for name in names if name not in known]
        known.update(zip(new, range(len(known), len(known) + len(new))))
        if isinstance(k, int):
            self.ks += [k] * len(new)
        else:
            asked = self._mapping(labels, tuple(types))
            self.ks += [asked.get(name, 0) for name in new]
        return np.array([known[name] for name in names], INT64).take(labels.codes)

    def _check_kind(self, name: Hashable, dtype: Any, labels: Labels) -> None:
        """One batch's 7 and another's "7" would be two groups. They may also have been "007"."""
        kind = kind_of(labels.names(np.zeros(1, INT64))[0])
        first_dtype, first_kind = self._kinds.setdefault(name, (dtype, kind))
        if dtype != first_dtype and (kind == "text") != (first_kind == "text"):
            raise TypeError(f"the labels' type is {describe(first_kind)} at first, but "
                            f"{describe(kind)} in the batch from row {self.start}; tell the reader "
                            "the column's type")

    def _mapping(self, labels: Labels, types: Any) -> dict[Any, int]:
        """k may be far longer than a batch, so it is checked and converted only once."""
        if types not in self._asked:
            k = dict(self.request.k.items())
            quotas(k, labels, None, at_most=True)
            asked = {exact_key(key): min(as_quota(count, key), INT64_MAX)
                     for key, count in k.items()}
            # Among objects, a later batch may hold a key as it is, though this one needs it cast.
            self._asked[types] = {labels.cast(key): count for key, count in asked.items()} | asked
        return self._asked[types]


def _as_weights(column: Any, noun: RowNoun) -> Array:
    native = column.to_native()
    if (arrow := as_arrow(native)) is not None and str(arrow.type).startswith("decimal"):
        # By way of text, since Arrow's own cast is not the nearest double.
        native = arrow.cast("large_string").cast("double")
    elif column.implementation.is_polars() and native.dtype.is_decimal():
        native = native.cast(str).cast(float)
    try:
        return as_double_vector(native, noun)
    except TypeError:  # one stray word makes a reader take the whole column for text
        for row, value in enumerate(column.to_list()):
            try:
                isinstance(value, str) and float(value)
            except ValueError:
                raise TypeError(f"{element_name(noun, (row,))} is the text {value!r}") from None
        raise
