"""Numbers the labels in any column or frame.

Every library's column is taken apart in the same way, and never turned into Python objects:

- Numbers and times are read as the machine's numbers that they are.
- The library itself numbers text, bytes and decimals.
- Categories, dictionaries and runs are indices into a column, which is numbered in turn.
- Structs, lists and frames are numbered part by part.
"""

import re
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from typing import Any, TypeVar
from uuid import UUID

import numpy as np

from ._arrays import INT64, Array, as_arrow, as_numpy, belongs_to, require_vector
from ._numbering import (MISSING, Labels, all_missing, as_decimal, combined, listed, number_array,
                         number_objects, renumbered)
from ._values import DURATION, INSTANT, TICKS, TIME_OF_DAY, ZONED, exact

_T = TypeVar("_T")

# A library sorts fewer strings than this in about a tenth of a second.
_WORTH_A_THREAD = 2**19


def number_labels(given: Any) -> Labels:
    if type(given) is not np.ndarray:
        if isinstance(given, Sequence) and not isinstance(given, (str, bytes)):
            return number_objects(given)  # NumPy would make strings of None, NaN and 1 alike
        if isinstance(given, np.ma.MaskedArray) and not given.dtype.names:
            return number_labels(given.data).without(np.ma.getmaskarray(given))
        if (arrow := as_arrow(given)) is not None:
            return _number_arrow(arrow)
        if belongs_to(given, "polars", "Series"):
            return _number_polars(given)
        if belongs_to(given, "pandas", "MultiIndex"):
            return number_columns([number_labels(level).take(codes)
                                   for level, codes in zip(given.levels, given.codes)])
        if belongs_to(given, "pandas", "Series", "Index", "api.extensions.ExtensionArray"):
            return _number_pandas(getattr(given, "array", given))
        if hasattr(type(given), "columns"):
            return number_columns([number_labels(column) for column in _columns(given)])
    array = as_numpy(given, "label")
    require_vector(array, given, "label")
    return number_array(array)


def _columns(frame: Any) -> list[Any]:
    if belongs_to(frame, "pyarrow", "Table", "RecordBatch"):  # Narwhals takes no batch
        return list(frame.columns)
    narwhals = import_module("narwhals.stable.v2")
    return [column.to_native()
            for column in narwhals.from_native(frame, eager_only=True).iter_columns()]


def number_columns(columns: list[Labels]) -> Labels:
    """One column stands for itself, though its keys may be tuples of one, as libraries give."""
    if not columns:
        raise ValueError("the frame of labels has no columns")
    if len(columns) > 1:
        return combined(columns, len(columns[0].codes))
    only, = columns
    is_flat = only.count == 0 or not isinstance(only.names(np.zeros(1, INT64))[0], tuple)
    return replace(only, cast=lambda key: only.cast(
        key[0] if is_flat and isinstance(key, tuple) and len(key) == 1 else key))


def exact_key(key: Any) -> Any:
    """As `exact`, but also for Arrow's scalars, whose Python values would lose nanoseconds."""
    if isinstance(key, tuple):
        return tuple(map(exact_key, key))
    if hasattr(key, "as_py"):
        return number_labels(import_module("pyarrow").repeat(key, 1)).each_name()[0]
    return exact(key)


def _interruptibly(work: Callable[[], _T], n: int) -> _T:
    """A library's call releases the GIL but ignores Ctrl-C, so a long one gets its own thread."""
    if n < _WORTH_A_THREAD or threading.current_thread() is not threading.main_thread():
        return work()
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(work).result()
    finally:
        pool.shutdown(wait=False)


def _number_pandas(array: Any) -> Labels:
    dtype = array.dtype
    if hasattr(dtype, "categories"):
        return number_labels(array.categories).take(array.codes)
    if getattr(dtype, "tz", None) is not None:
        times = np.asarray(array.tz_convert(None))
        ticks = number_array(times.view(INT64)).without(np.isnat(times))
        return ticks.as_times(ZONED, TICKS[dtype.unit])
    if dtype.name[:1].isupper() and hasattr(dtype, "numpy_dtype") or dtype.name == "boolean":
        return number_array(array.to_numpy(dtype.numpy_dtype, na_value=0)).without(array.isna())
    if dtype.name.startswith(("period", "interval")):  # only the distinct ones become objects
        codes, distinct = array.factorize()
        return number_objects(list(distinct)).take(codes)
    return number_array(np.asarray(array))


def _number_polars(column: Any) -> Labels:
    pl, dtype, n = import_module("polars"), column.dtype, len(column)
    if column.null_count() == n:
        return all_missing(n)
    if dtype == pl.Object:
        return number_objects(column.to_list())
    if hasattr(dtype, "ext_storage"):
        return _number_polars(column.ext.storage())
    if dtype in (pl.Categorical, pl.Enum):
        categories = _number_polars(column.to_physical())
        return _number_polars(column.gather(categories.examples()).cast(pl.String)).take(
            categories.codes)
    if dtype.is_temporal():
        kind = (DURATION if dtype == pl.Duration else TIME_OF_DAY if dtype == pl.Time
                else ZONED if getattr(dtype, "time_zone", None) else INSTANT)
        unit = "D" if dtype == pl.Date else getattr(dtype, "time_unit", "ns")
        return _number_polars(column.to_physical()).as_times(kind, TICKS[unit])

    missing = column.null_count() and column.is_null().to_numpy()
    if dtype == pl.Struct:
        fields = [_number_polars(column.struct.field(name)) for name in column.struct.fields]
        return combined(fields, n).without(missing)
    if dtype in (pl.List, pl.Array):
        lists = column.drop_nulls()  # a null may hide elements
        lists = lists.arr.to_list() if dtype == pl.Array else lists
        lengths = lists.list.len()
        stops = np.cumsum(lengths.to_numpy(), dtype=INT64)
        elements = _number_polars(lists.filter(lengths > 0).explode())
        places = np.where(missing, MISSING, np.arange(n) - np.cumsum(missing))
        return listed(elements, stops - lengths.to_numpy(), stops).take(places)
    if dtype.is_float():
        return number_array(column.to_numpy())
    if dtype == pl.Boolean or dtype.is_integer() and not str(dtype).endswith("128"):
        filled = column.fill_null(strategy="zero") if column.null_count() else column
        return number_array(filled.to_numpy()).without(missing)

    def number() -> Labels:
        # Ranking sorts every item. With 4 or more to a label, it is faster to sort only the labels.
        if dtype == pl.String and 4 * len(distinct := column.unique().drop_nulls()) <= n:
            ranks = column.cast(pl.Enum(distinct.sort())).to_physical()
        else:
            ranks = column.rank("dense") - 1
        codes = ranks.cast(pl.Int64).fill_null(MISSING).to_numpy()
        labels: Labels = Labels(codes, int(codes.max()) + 1,
                                lambda which: column.gather(labels.examples()[which]).to_list(),
                                as_decimal if dtype == pl.Decimal else _as_bytes)
        return labels

    return _interruptibly(number, n)


def _as_bytes(key: Any) -> Any:
    """Columns hold UUIDs as 16 bytes."""
    return key.bytes if isinstance(key, UUID) else key


def _number_arrow(column: Any) -> Labels:
    """`column` is a chunked array. Types go by name, since older releases lack some."""
    pa, dtype, n = import_module("pyarrow"), column.type, len(column)
    name = re.split(r"\W", str(dtype))[0]
    if n == 0 or name == "null":
        return all_missing(n)
    chunks = [chunk for chunk in column.chunks if len(chunk)]
    if name == "extension":
        return _number_arrow(pa.chunked_array([chunk.storage for chunk in chunks]))
    if name in ("dictionary", "run_end_encoded"):
        return _number_encoded(pa, chunks, name == "dictionary")
    if name.endswith("union"):
        return number_objects([exact_key(item.value) for chunk in chunks for item in chunk])
    if name.endswith("interval"):
        return number_objects(column.to_pylist())
    if name.startswith(("date", "time", "duration")):
        kind = (DURATION if name == "duration" else TIME_OF_DAY if name in ("time32", "time64")
                else ZONED if getattr(dtype, "tz", None) else INSTANT)
        unit = {"date32": "D", "date64": "ms"}.get(name) or dtype.unit
        return _number_arrow(column.cast(f"int{dtype.bit_width}")).as_times(kind, TICKS[unit])

    missing = column.null_count and np.asarray(column.is_null())
    if name == "struct":
        return combined([_number_arrow(field) for field in column.flatten()], n).without(missing)
    if "list" in name or name == "map":
        return _number_lists(pa, chunks).without(missing)
    if pa.types.is_floating(dtype):
        return number_array(np.asarray(column)).without(missing)
    if name == "bool" or pa.types.is_integer(dtype):
        filled = column.fill_null(False if name == "bool" else 0) if column.null_count else column
        return number_array(np.asarray(filled)).without(missing)
    if name in ("decimal32", "decimal64"):
        column = column.cast(pa.decimal128(dtype.precision, dtype.scale))
    elif name.endswith("_view") or column.nbytes >= 2**31 and name in ("string", "binary"):
        column = column.cast("large_string" if name.startswith("string") else "large_binary")

    def number() -> Labels:
        encoded = column.dictionary_encode().chunks
        distinct = encoded[-1].dictionary  # which all the chunks share
        codes = np.concatenate([_indices(chunk) for chunk in encoded])
        labels = Labels(codes, len(distinct), lambda which: list(distinct.take(which).to_pylist()),
                        as_decimal if name.startswith("decimal") else _as_bytes)
        order = import_module("pyarrow.compute").array_sort_indices(distinct)
        return renumbered(labels, np.asarray(order).view(INT64))

    return _interruptibly(number, n)


def _indices(encoded: Any) -> Array:
    return np.asarray(encoded.indices.cast("int64").fill_null(MISSING))


def _number_encoded(pa: Any, chunks: list[Any], is_dictionary: bool) -> Labels:
    pools: list[Any] = []
    indices, base = [], 0
    for chunk in chunks:
        pool = chunk.dictionary if is_dictionary else chunk.values
        if not pools or not pool.equals(pools[-1]):  # chunks often share a dictionary
            base += len(pools[-1]) if pools else 0
            pools.append(pool)
        own = _indices(chunk) if is_dictionary else np.searchsorted(
            np.asarray(chunk.run_ends), chunk.offset + np.arange(len(chunk)), "right")
        indices.append(np.where(own == MISSING, MISSING, own + base))
    return _number_arrow(pa.chunked_array(pools)).take(np.concatenate(indices))


def _number_lists(pa: Any, chunks: list[Any]) -> Labels:
    pools, starts, stops, base = [], [], [], 0
    for chunk in chunks:
        if hasattr(chunk.type, "list_size"):
            first = (chunk.offset + np.arange(len(chunk))) * chunk.type.list_size
            last = first + chunk.type.list_size
        else:
            offsets = np.asarray(chunk.offsets).astype(INT64)
            first = offsets[:len(chunk)]
            last = first + np.asarray(chunk.sizes) if hasattr(chunk, "sizes") else offsets[1:]
        low, high = int(first.min()), int(last.max())  # a slice shares all its parent's values
        pools.append(chunk.values[low:high])
        starts.append(first - low + base)
        stops.append(last - low + base)
        base += high - low
    return listed(_number_arrow(pa.chunked_array(pools)), np.concatenate(starts),
                  np.concatenate(stops))
