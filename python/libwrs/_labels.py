"""Numbers a column of labels from 0, in ascending order of label, whatever holds the column."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import FLOAT64, INT64, UINT64, Array, Indices, as_numpy, is_missing, require_vector

NO_STRATUM = -1


class Strata(NamedTuple):
    codes: Indices  # each item's stratum, or NO_STRATUM
    names: Array  # each stratum's label

    def sizes(self) -> Indices:
        """How many items each has, which is never 0."""
        return np.bincount(self.codes + 1, minlength=len(self.names) + 1)[1:]


def as_strata(labels: Any) -> Strata:
    codes, names = _encode(labels)
    if names is None:
        values = codes.astype(UINT64 if codes.dtype.kind == "u" else INT64, order="C",
                              copy=not codes.flags.aligned)
        highest = int(values.view(UINT64).max(initial=0))
        if highest <= len(values):  # small integers serve as their own codes
            codes, names = values.view(INT64), np.arange(highest + 1)
            present = _present(codes, names)
            return _keeping(codes, names, np.flatnonzero(present), bool(present.all()))
        codes, names = _number(values)

    codes = np.ascontiguousarray(codes, INT64)
    absent = [_is_no_label(name) for name in names] if names.dtype == object else names != names
    kept = np.flatnonzero(_present(codes, names) & ~np.asarray(absent, bool))
    try:
        # Polars has ordered the times that are equal as Python objects.
        kept = kept[np.argsort(names[kept], kind="stable" if names.dtype == object else None)]
    except TypeError:
        pass  # labels that have no order stay as they came
    return _keeping(codes, names, kept, np.array_equal(kept, np.arange(len(names))))


def _present(codes: Indices, names: Array) -> Array:
    present = np.zeros(len(names), bool)
    _core.mark(codes, present)
    return present


def _keeping(codes: Indices, names: Array, kept: Array, unchanged: bool) -> Strata:
    if unchanged:
        return Strata(codes, names)
    renumbered = np.full(len(names) + 1, NO_STRATUM, INT64)
    renumbered[kept] = np.arange(len(kept))
    return Strata(renumbered.take(codes), names[kept])


def _is_no_label(name: Any) -> bool:
    return is_missing(name) or bool(name != name)


def _encode(labels: Any) -> tuple[Array, Array | None]:
    """Codes and the names that they stand for; or integers, and None."""
    kind = type(labels)
    if kind is np.ndarray:
        return _encode_array(labels)
    if isinstance(labels, Sequence) and not isinstance(labels, (str, bytes)):
        return _number_objects(labels)  # NumPy would make strings of None, NaN and 1 alike
    if isinstance(labels, np.ma.MaskedArray):
        strata = as_strata(labels.data)
        return np.where(np.ma.getmaskarray(labels), NO_STRATUM, strata.codes), strata.names
    if hasattr(kind, "factorize") and not _is_numeric(labels.dtype):  # pandas
        codes, names = labels.factorize()
        return codes, _objects(names.tolist())
    if hasattr(kind, "dictionary_encode") and not _is_plain_arrow(labels):
        return _encode_arrow(labels)
    if hasattr(kind, "null_count") and hasattr(kind, "replace_strict") and not (
            _is_plain_polars(labels)):
        return _encode_polars(labels)
    return _encode_array(labels)


def _encode_array(labels: Any) -> tuple[Array, Array | None]:
    array = as_numpy(labels, "label")
    require_vector(array, labels, "label")
    if array.dtype.kind in "biu":
        return array, None
    if array.dtype.kind == "f" and array.itemsize <= 8:
        return _number(np.add(array, 0.0, dtype=FLOAT64))  # makes -0.0 into 0.0
    if array.dtype.kind in "mM":
        return _number(array.astype(array.dtype.newbyteorder("="), order="C"))
    return _number_objects(array.tolist())


def _is_numeric(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def _is_plain_arrow(labels: Any) -> bool:
    return str(labels.type).startswith(("int", "uint")) and labels.null_count == 0


def _is_plain_polars(labels: Any) -> bool:
    """Whether NumPy holds these exactly. Python's times would lose the nanoseconds."""
    dtype = labels.dtype
    return bool(dtype.is_float() or dtype.is_integer() and labels.null_count() == 0
                or hasattr(dtype, "time_unit") and getattr(dtype, "time_zone", None) is None)


def _encode_arrow(labels: Any) -> tuple[Array, Array]:
    encoded = labels.dictionary_encode()
    if hasattr(encoded, "chunks"):
        encoded = encoded.combine_chunks()
    # A dictionary may hold a value twice.
    merged, names = _number_objects(encoded.dictionary.to_pylist())
    codes = np.asarray(encoded.indices.cast("int64").fill_null(NO_STRATUM))
    return np.append(merged, NO_STRATUM).take(codes), names


def _encode_polars(labels: Any) -> tuple[Array, Array]:
    if labels.dtype.is_object():
        return _number_objects(labels)
    names = labels.drop_nulls().unique().sort()
    if len(names) == 0:
        return np.full(len(labels), NO_STRATUM), _objects([])
    codes = labels.to_physical().replace_strict(names.to_physical(), np.arange(len(names)),
                                                default=NO_STRATUM, return_dtype=int)
    return np.asarray(codes), _objects(names.to_list())


def _number(values: Array) -> tuple[Array, Array]:
    """For values of 8 bytes, which are told apart by their bits."""
    codes, distinct = np.empty(len(values), INT64), np.empty(len(values), INT64)
    found = _core.number(values.view(INT64), codes, distinct)
    return codes, distinct[:found].view(values.dtype)


def _number_objects(labels: Iterable[Any]) -> tuple[Array, Array]:
    seen: dict[Any, int] = {}
    try:
        codes = [seen.setdefault(label, len(seen)) for label in labels]
    except TypeError as error:
        raise TypeError(f"labels must be hashable, such as integers or strings: {error}") from None
    return np.array(codes, INT64), _objects(seen)


def _objects(values: Iterable[Any]) -> Array:
    return np.fromiter(values, object)
