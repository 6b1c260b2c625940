"""Turns what people have into the arrays that the C library reads, copying only where it must.

`noun` is what one element is called in an error, such as "weight".
"""

import math
import sys
import warnings
from operator import attrgetter, index
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int64]

FLOAT32 = np.dtype(np.float32)
FLOAT64 = np.dtype(np.float64)
INT32 = np.dtype(np.int32)
INT64 = np.dtype(np.int64)
UINT64 = np.dtype(np.uint64)

_OBJECTS_AT_ONCE = 2**16  # a few milliseconds of work


def first(mask: Any) -> tuple[int, ...]:
    """The position of the first element that is true."""
    return tuple(int(i) for i in np.unravel_index(np.argmax(mask), np.shape(mask)))


def row_name(position: tuple[int, ...]) -> str:
    return f"row {position[0] if len(position) == 1 else position}"


class RowNoun(str):
    """The noun for a column of a batch, whose rows are counted from `start`."""

    start = 0


def element_name(noun: str, position: tuple[int, ...]) -> str:
    if isinstance(noun, RowNoun):
        return f"the {noun} in row {noun.start + position[0]}"
    if len(position) > 1:
        return f"{noun} {position[-1]} of {row_name(position[:-1])}"
    return f"{noun} {position[0]}" if position else f"the {noun}"


def is_missing(value: Any) -> bool:
    """None, or pandas' NA."""
    return value is None or type(value).__name__ == "NAType"


def belongs_to(given: Any, library: str, *classes: str) -> bool:
    """Imports nothing: if the library is not loaded, no object is of its classes."""
    module = sys.modules.get(library)
    return module is not None and any(isinstance(given, attrgetter(name)(module))
                                      for name in classes)


def as_arrow(given: Any) -> Any:
    """A chunked array, if Arrow holds the column, also within pandas; or else None."""
    if belongs_to(given, "pandas", "Series", "Index", "api.extensions.ExtensionArray"):
        if not str(getattr(given.dtype, "storage", "")).startswith("pyarrow"):
            return None
        given = getattr(given, "array", given).__arrow_array__()
    if belongs_to(given, "pyarrow", "Array"):
        return sys.modules["pyarrow"].chunked_array([given])
    return given if belongs_to(given, "pyarrow", "ChunkedArray") else None


def as_list(vector: Array) -> list[Any]:
    """In pieces, between which Ctrl-C gets a turn."""
    items = []
    for start in range(0, len(vector), _OBJECTS_AT_ONCE):
        items += vector[start:start + _OBJECTS_AT_ONCE].tolist()
    return items


def nulls(given: Any) -> Array | None:
    """Where a column has nulls, which NumPy shows as NaN; None if it cannot have any."""
    if hasattr(type(given), "is_null"):  # Polars and Arrow
        return np.asarray(given.is_null())
    if hasattr(type(given), "isna") and not isinstance(getattr(given, "dtype", FLOAT64), np.dtype):
        return np.asarray(given.isna())
    return None


def _refuse_masked(given: Any, noun: str, rank: int, row: tuple[int, ...] = ()) -> None:
    """NumPy drops masks, also those of the rows in a list."""
    if isinstance(given, (list, tuple)):
        if rank > 1:
            for i, part in enumerate(given):
                _refuse_masked(part, noun, rank - 1, (*row, i))
    elif isinstance(given, np.ma.MaskedArray) and np.ma.getmask(given).any():
        raise ValueError(f"{element_name(noun, row + first(given.mask))} is masked")


def as_numpy(given: Any, noun: str) -> Array:
    kind = type(given)
    if kind is np.ndarray:
        return np.asarray(given)
    if hasattr(kind, "detach"):  # a tensor
        given = given.detach()
        if given.is_floating_point() and given.element_size() < 4:
            given = given.float()  # NumPy has no bfloat16
    elif hasattr(kind, "__dlpack__") and not hasattr(kind, "__array__"):
        given = np.from_dlpack(given)
    elif hasattr(kind, "dictionary_encode") and hasattr(given.type, "index_type"):
        given = given.cast(given.type.value_type)  # Arrow would lose the nulls of chunks
    elif hasattr(kind, "replace_strict") and str(getattr(given, "dtype", "")).endswith("Int128"):
        given = np.array(given.to_list(), object)  # Polars would refuse
    array = np.asarray(given)
    _refuse_masked(given, noun, array.ndim)
    return array


def _not_an_array(given: Any, noun: str) -> TypeError:
    return TypeError(f"expected an array or a list of {noun}s, not {type(given).__name__}")


def require_vector(array: Array, given: Any, noun: str) -> None:
    if array.ndim == 0:
        raise _not_an_array(given, noun)
    if array.ndim > 1:
        raise ValueError(f"the {noun}s must be one-dimensional, and have shape {array.shape}")


def require_rows(array: Array, given: Any, noun: str) -> None:
    """For a public function that works along the last axis."""
    if array.ndim == 0:
        raise _not_an_array(given, noun)
    if array.shape[1:] == (1,) and hasattr(type(given), "columns"):
        warnings.warn(f"a frame of one column is read as rows of one {noun} each; pass the column, "
                      'as in df["w"] and not df[["w"]]', stacklevel=3)


def by_row(values: Array, name: str, rows: tuple[int, ...]) -> Array:
    """One value for each row, in a contiguous vector. Sums that kept their last axis will do."""
    try:
        return np.broadcast_to(values[..., 0] if values.shape == (*rows, 1) else values,
                               rows).flatten()
    except ValueError:
        raise ValueError(
            f"{name} has shape {values.shape}, but the rows have shape {rows}") from None


def is_real(value: Any) -> bool:
    """Whether it is one real number. float() alone would also take text and complex numbers."""
    return (hasattr(value, "__float__") and getattr(value, "ndim", 0) == 0
            and not isinstance(value, (str, bytes, np.complexfloating)))


def as_float(value: Any, noun: str, position: tuple[int, ...], log: bool = False) -> float:
    if is_missing(value):
        raise ValueError(f"{element_name(noun, position)} is missing")
    if isinstance(value, np.ma.MaskedArray):
        _refuse_masked(value, noun, 0, position)
    if not is_real(value):
        raise TypeError(
            f"{element_name(noun, position)} must be a real number, not {type(value).__name__}")
    try:
        number = float(value)
        if not (math.isinf(number) or number == 0 and not log) or number == value:
            return number
    except OverflowError:
        pass
    raise ValueError(f"{element_name(noun, position)} is beyond the range of float64")


def _convert(array: Array, noun: str, log: bool) -> Array:
    if array.dtype.kind == "O":
        numbers = [as_float(value, noun, at, log) for at, value in np.ndenumerate(array)]
        return np.array(numbers, FLOAT64).reshape(array.shape)
    if array.dtype.kind == "f" and array.itemsize > 8:
        with np.errstate(all="ignore"):
            doubles = array.astype(FLOAT64, order="C")
        lost = (np.isinf(doubles) | (doubles == 0) & (not log)) & (doubles != array)
        if lost.any():
            raise ValueError(f"{element_name(noun, first(lost))} is beyond the range of float64")
        return doubles
    if not np.can_cast(array.dtype, FLOAT64):
        raise TypeError(f"the {noun}s must be real numbers, not {array.dtype}")
    narrow = array.dtype.kind == "f" and array.itemsize <= 4
    return array.astype(FLOAT32 if narrow else FLOAT64, order="C")


def distinct_rows(array: Array) -> Array:
    """A view in which each broadcast axis, except the last, has length 1."""
    if 0 not in array.strides[:-1]:
        return array
    return array[tuple(slice(None if stride else 1) for stride in array.strides[:-1])]


def as_floats(given: Any, noun: str = "weight", log: bool = False) -> Array:
    """Native float32 or float64, of any rank, with each row contiguous."""
    array: Array = given if type(given) is np.ndarray else as_numpy(given, noun)
    dtype, flags = array.dtype, array.flags
    if flags.aligned and (dtype is FLOAT64 or dtype == FLOAT32 or dtype == FLOAT64) and (
            flags.c_contiguous or array.strides[-1] == array.itemsize and min(array.strides) >= 0):
        return array
    if array.ndim == 0 and dtype.kind == "O" and not is_real(array.item()):
        raise _not_an_array(given, noun)
    rows = distinct_rows(array)
    converted = _convert(rows, noun, log)
    return converted if rows is array else np.broadcast_to(converted, array.shape)


def as_float_vector(given: Any, noun: str = "weight", log: bool = False) -> Array:
    array = as_floats(given, noun, log)
    if array.ndim != 1:
        require_vector(array, given, noun)
    return array


def as_double_vector(given: Any, noun: str = "weight", log: bool = False) -> Array:
    return as_float_vector(given, noun, log).astype(FLOAT64, copy=False)


def _exact_integers(given: Any, array: Array, noun: str, whole: bool) -> Array:
    """Python integers from a column with nulls, or a list that fits no one dtype."""
    missing = nulls(given)
    if missing is not None and missing.any():
        raise ValueError(f"{element_name(noun, first(missing))} is missing")
    array = np.array(array if array.dtype.kind == "O" else given, object)
    for at, value in np.ndenumerate(array):
        array[at] = as_integer(value, element_name(noun, at), whole)
    return array


def as_integer(value: Any, name: str, whole: bool) -> int:
    if is_missing(value):
        raise ValueError(f"{name} is missing")
    if whole and isinstance(value, (float, np.floating)):
        if not (np.isfinite(value) and value == int(value)):
            raise ValueError(f"{name} is {value}, which is not a whole number")
        return int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    return index(value)


def are_whole(floats: Array, limit: int) -> bool:
    """Whether all are integers of a magnitude below the limit."""
    largest = float(np.abs(floats).max(initial=0))
    return largest < limit and bool((floats == np.trunc(floats)).all())


def as_integers(given: Any, noun: str, *dtypes: np.dtype[Any], whole: bool = False,
                error: type[Exception] = ValueError) -> Array:
    """A contiguous array of one of the dtypes; of the first, if it must be converted.

    With `whole`, floats will do if they have no fraction.
    """
    array = as_numpy(given, noun)
    if array.dtype in dtypes and (flags := array.flags).c_contiguous and flags.aligned:
        return array
    # From 2**53, NumPy may have rounded a list's integers.
    if whole and array.dtype.kind == "f" and are_whole(array, 2**53):
        array = array.astype(INT64)
    elif array.dtype.kind not in "iu":
        array = _exact_integers(given, array, noun, whole)
    dtype = array.dtype if array.dtype in dtypes else dtypes[0]
    if array.size and not np.can_cast(array.dtype, dtype):
        limits = np.iinfo(dtype)
        for extreme in (array.min(), array.max()):
            if not limits.min <= int(extreme) <= limits.max:
                name = element_name(noun, first(array == extreme))
                raise error(f"{name} is {extreme}, outside {limits.min} to {limits.max}")
    return array.astype(dtype, order="C", copy=not array.flags.aligned)


def as_integer_vector(given: Any, noun: str, *dtypes: np.dtype[Any],
                      error: type[Exception] = ValueError) -> Array:
    array = as_integers(given, noun, *dtypes, error=error)
    require_vector(array, given, noun)
    return array
