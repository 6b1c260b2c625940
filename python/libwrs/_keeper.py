"""The keyed sample of a stream of frames.

A sample of samples is the sample. So the kept rows and the new ones go to wrs_sample_keyed
together, and k of each group stay; with one more if chances are wanted, since it sets the others'.
New rows wait until they outnumber the kept ones, which makes the time linear for any batches.
"""

from typing import Any

import numpy as np

from . import _core
from ._arrays import FLOAT64, INT64, UINT64, Array, Indices
from ._columns import Columns, Rows, first_places, threads_for
from ._refusals import unexplained
from ._request import Request
from ._rowsets import column_names, gather, in_library_of, take, unwrap, wrap


def _joined(arrays: list[Any]) -> Any:
    return arrays[0] if len(arrays) == 1 or arrays[0] is None else np.concatenate(arrays)


def _ids(rows: Rows) -> Array:
    return np.arange(len(rows.frame), dtype=UINT64) if rows.ids is None else rows.ids


def _copied(rows: Rows) -> Rows:
    """A generator may fill the same frame again while these rows wait."""
    weights, ids, groups = (None if array is None else array.copy()
                            for array in (rows.weights, rows.ids, rows.groups))
    return Rows(take(rows.frame, np.arange(len(rows.frame))), weights, ids, groups, rows.start)


class Keeper:
    """Takes frames, at least one. The rows that it holds stay in the input's order."""

    def __init__(self, request: Request, partition: int | None = None) -> None:
        self._request, self._columns = request, Columns(request, partition)
        self._model: Any = None  # the first frame, wrapped and without its rows
        self._names: Any = []  # of its columns, as they came
        self._held: list[Rows] = []
        self._kept = self._waiting = 0

    def add(self, native: Any, is_only: bool = False) -> None:
        frame = wrap(native)
        # An empty frame may have come without its true columns and types.
        if not self._held and (len(frame) or not len(self._names)):
            empty = take(frame, np.empty(0, INT64))
            self._model = empty if self._model is None else in_library_of(self._model, empty)
            self._names = column_names(native)
        if len(frame) == 0:
            return
        if not self._held:
            self._request.check_columns(self._names)
        elif set(frame.columns) != set(self._model.columns):
            raise ValueError(f"the batch from row {self._columns.start} has the columns "
                             f"{frame.columns}, but the first has {self._model.columns}")
        self._held.append(self._columns.read(frame, is_only))
        self._waiting += len(frame)
        if is_only:
            return
        if self._waiting > self._kept + len(self._columns.ks):
            self._thin()
        else:
            self._held[-1] = _copied(self._held[-1])

    def survivors(self, id_column: str | None = None) -> Any:
        """The rows that may be in the sample of a larger input, and with them their ids."""
        if self._waiting:
            self._thin()
        frame = self._held[0].frame if self._held else self._empty()
        ids = _ids(self._held[0]) if self._held else np.empty(0, UINT64)
        return unwrap(frame, self._names, id_column, ids.view(INT64))

    def sample(self) -> Any:
        request = self._request
        if not self._held:
            frame, probs = self._empty(), np.empty(0)
        else:
            rows = self._all()
            places, probs = self._choose(rows, 0, request.probs is not None)
            order: Any = slice(None)
            if request.order == "ascending":
                order = np.argsort(places)
            elif request.order == "drawn" and rows.groups is not None:
                firsts = first_places(rows.groups, len(self._columns.ks))
                order = np.argsort(firsts[rows.groups[places]], kind="stable")
            frame, probs = self._gather(places[order]), probs[order] if len(probs) else probs
        return unwrap(frame, self._names, request.probs, probs)

    def _empty(self) -> Any:
        if len(self._names):
            self._request.check_columns(self._names)
        return self._model

    def _all(self) -> Rows:
        held = self._held
        return held[0] if len(held) == 1 else Rows(
            None, _joined([rows.weights for rows in held]), _joined(list(map(_ids, held))),
            _joined([rows.groups for rows in held]))

    def _choose(self, rows: Rows, extra: int, with_probs: bool) -> tuple[Indices, Array]:
        n = self._kept + self._waiting
        ks = np.minimum(self._columns.ks, n)
        ks += extra * (ks > 0)
        if rows.groups is not None and ks.sum(dtype=float) > n:  # a huge k needs no huge array
            ks = np.minimum(ks, np.bincount(rows.groups, minlength=len(ks)))
        places = np.empty(ks.sum(), INT64)
        probs = np.empty(len(places) * with_probs, FLOAT64)
        if not _core.sample_keyed(self._request.seed, rows.weights, rows.ids, rows.groups, n, ks,
                                  places, probs if with_probs else None,
                                  threads_for(self._held[-1].frame)):
            for part in self._held:
                self._columns.check_weights(part)
            raise unexplained()
        filled = places >= 0
        return places[filled], probs[filled] if with_probs else probs

    def _gather(self, places: Indices) -> Any:
        return gather([rows.frame for rows in self._held], places, self._model)

    def _thin(self) -> None:
        rows = self._all()
        places, _ = self._choose(rows, self._request.probs is not None, False)
        stays = np.zeros(self._kept + self._waiting, bool)
        stays[places] = True
        if rows.groups is not None and self._request.order == "drawn":
            # Groups come in the order of their first rows, which therefore stay too.
            ks = np.asarray(self._columns.ks)
            stays[first_places(rows.groups, len(ks))[ks > 0]] = True
        places = np.flatnonzero(stays)
        weights, groups = (None if array is None else array[places]
                           for array in (rows.weights, rows.groups))
        ids = places.view(UINT64) if rows.ids is None else rows.ids[places]
        self._held = [Rows(self._gather(places), weights, ids, groups)]
        self._kept, self._waiting = len(places), 0
