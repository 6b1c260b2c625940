"""Turns a column of ids into 64-bit words, so that one id in two types gives one word."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from . import _core
from ._arguments import UINT64_MAX
from ._arrays import (INT32, INT64, UINT64, Array, are_whole, as_arrow, as_integer, as_list,
                      as_numpy, belongs_to, element_name, first, is_missing, nulls, require_vector)

# Arrow's types whose values lie end to end, with the type of their offsets.
_TEXT_LAYOUTS: dict[str, np.dtype[Any]] = {"string": INT32, "binary": INT32, "large_string": INT64,
                                           "large_binary": INT64}


def as_ids(given: Any, noun: str = "id") -> Array:
    """A vector of uint64, also for one id. Text goes by wrs_id, and integers modulo 2**64."""
    if isinstance(given, (str, bytes)):
        given = [given]
    if isinstance(given, (list, tuple)):
        return _of_objects(given, noun)  # NumPy would round integers, and spell floats out
    if (missing := nulls(given)) is not None and missing.any():
        raise ValueError(f"{element_name(noun, first(missing))} is missing")
    if belongs_to(given, "polars", "Series") and find_spec("pyarrow") and (
            str(given.dtype).startswith(("String", "Binary", "Categorical", "Enum"))):
        given = given.to_arrow()
    if (arrow := as_arrow(given)) is not None and _is_text(arrow.type):
        chunks = [_of_arrow(chunk, noun) for chunk in arrow.chunks if len(chunk)]
        if arrow.null_count == 0 and all(chunk is not None for chunk in chunks):
            return np.concatenate([np.empty(0, UINT64), *chunks])
        return _of_objects(arrow.to_pylist(), noun)  # which names the null in a dictionary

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
        if is_missing(item) or is_float and item != item:
            raise ValueError(f"{name} is missing")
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


def _is_text(dtype: Any) -> bool:
    if hasattr(dtype, "index_type"):
        return _is_text(dtype.value_type)
    return str(dtype).startswith((*_TEXT_LAYOUTS, "fixed_size_binary"))


def _of_arrow(chunk: Any, noun: str) -> Any:
    """None if a dictionary hides a null, which the column itself does not count."""
    if hasattr(chunk, "dictionary"):
        chunk = _with_offsets(chunk.dictionary).take(chunk.indices)
    if chunk.null_count:
        return None
    chunk = _with_offsets(chunk)
    _, offsets, data = chunk.buffers()
    starts = np.frombuffer(offsets, _TEXT_LAYOUTS[str(chunk.type)], chunk.offset + len(chunk) + 1)
    ids = np.empty(len(chunk), UINT64)
    if not _core.ids_of_texts(np.frombuffer(data or b"", np.uint8), starts[chunk.offset:], ids):
        raise ValueError(f"the Arrow array of {noun}s is damaged")
    return ids


def _with_offsets(array: Any) -> Any:
    return array if str(array.type) in _TEXT_LAYOUTS else array.cast("large_binary")
