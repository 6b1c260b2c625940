"""Turns a column of ids into 64-bit words, so that one id in two types gives one word."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from importlib import import_module
from typing import Any
from uuid import UUID

import numpy as np

from . import _core
from ._arguments import UINT64_MAX
from ._arrays import (INT64, UINT64, Array, are_whole, as_arrow, as_integer, as_list, as_numpy,
                      belongs_to, element_name, first, is_missing, nulls, require_vector)
from ._texts import text_chunks


def as_ids(given: Any, noun: str = "id") -> Array:
    """A vector of uint64, also for one id. Text goes by wrs_id, and integers modulo 2**64."""
    if isinstance(given, (str, bytes)):
        given = [given]
    if isinstance(given, (list, tuple)):
        return _of_objects(given, noun)  # NumPy would round integers, and spell floats out
    if (chunks := text_chunks(texts := _spelt_out(given))) is not None:
        if (null := _core.ids_of_texts(chunks, ids := np.empty(len(texts), UINT64))) >= 0:
            raise ValueError(f"{element_name(noun, (null,))} is missing")
        return ids
    if (missing := nulls(given)) is not None and missing.any():
        raise ValueError(f"{element_name(noun, first(missing))} is missing")

    array = as_numpy(given, noun)
    if array.ndim > 1:
        require_vector(array, given, noun)
    array = array.reshape(-1)
    if array.dtype.kind in "iu" or (
            array.dtype.kind == "f" and are_whole(array, _exact_below(array.dtype))):
        dtype = UINT64 if array.dtype.kind == "u" else INT64
        return array.astype(dtype, order="C", copy=not array.flags.aligned).view(UINT64)
    return _of_objects(as_list(array) if array.dtype.kind in "OSUT" else array, noun)


def _exact_below(dtype: Any) -> int:
    """From here on, a float also stands for a neighbouring integer that was rounded to it."""
    return 1 << min(int(np.finfo(dtype).nmant) + 1, 63)


def _of_objects(items: Sequence[Any] | Array, noun: str) -> Array:
    def convert(item: Any, position: int) -> int:
        name = element_name(noun, (position,))
        is_float = isinstance(item, (float, np.floating))
        if is_missing(item) or (is_float or isinstance(item, (Decimal, date))) and item != item:
            raise ValueError(f"{name} is missing")
        if isinstance(item, (Decimal, UUID, date)) and not isinstance(item, datetime):
            return int(_of_objects([str(item)], noun)[0])
        if np.ndim(item) > 0:
            raise ValueError(f"the {noun}s must be one-dimensional, but {name} is a sequence")
        if not is_float and (isinstance(item, (bool, np.bool_)) or not hasattr(item, "__index__")):
            raise TypeError(
                f"{name} must be an integer, a string or bytes, not {type(item).__name__}")
        number = as_integer(item, name, True)
        if is_float and abs(number) >= _exact_below(type(item)):
            raise ValueError(f"{name} is the float {item}, which is too large to be exact; read "
                             "the column as integers or text")
        if not -2**63 <= number <= UINT64_MAX:
            raise ValueError(f"{name} is {number}, outside {-2**63} to {UINT64_MAX}")
        return number & UINT64_MAX

    _core.ids_of_objects(items, ids := np.empty(len(items), UINT64), convert)
    return ids


def _spelt_out(column: Any) -> Any:
    """Categories, decimals, dates and UUIDs as the text that a file would hold."""
    if belongs_to(column, "polars", "Series"):
        name = str(column.dtype).partition("(")[0]
        is_spelt = name in ("Categorical", "Enum", "Decimal", "Date")
        return column.cast(str) if is_spelt else column
    if (arrow := as_arrow(column)) is None:
        return column
    pa = import_module("pyarrow")
    if pa.types.is_dictionary(arrow.type):
        values = _spelt_out(pa.array([], arrow.type.value_type))
        if text_chunks(values) is None:
            return column
        # Older releases cannot take from views.
        return pa.chunked_array([_spelt_out(chunk.dictionary).cast("large_binary").take(
            chunk.indices).combine_chunks() for chunk in arrow.chunks], "large_binary")
    if getattr(arrow.type, "extension_name", "") == "arrow.uuid":
        return pa.chunked_array([_spelt_uuids(pa, chunk.storage) for chunk in arrow.chunks],
                                "large_binary")
    if pa.types.is_decimal(arrow.type) or pa.types.is_date(arrow.type):
        return arrow.cast("large_string")
    return arrow.cast("large_binary") if pa.types.is_fixed_size_binary(arrow.type) else arrow


def _spelt_uuids(pa: Any, uuids: Any) -> Any:
    """As 8-4-4-4-12 hexadecimal digits, in lower case."""
    n, start = len(uuids), 16 * uuids.offset
    digits = memoryview(uuids.buffers()[1] or b"")[start:start + 16 * n].hex().encode()
    texts = np.insert(np.frombuffer(digits, np.uint8).reshape(n, 32), [8, 12, 16, 20], ord("-"), 1)
    return pa.array(texts.view("S36").reshape(n), pa.binary(36),
                    np.asarray(uuids.is_null())).cast("large_binary")
