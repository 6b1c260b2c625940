"""Columns of strings or bytes in Arrow's layouts, which compiled code reads in place."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from . import _core
from ._arrays import as_arrow, belongs_to

_LAYOUTS = ("string", "binary", "large_string", "large_binary", "string_view", "binary_view")


def text_chunks(column: Any) -> list[_core.TextChunk] | None:
    """None unless Polars or Arrow holds the column, also within pandas, and it is plain text."""
    if belongs_to(column, "polars", "Series") and str(column.dtype) in ("String", "Binary"):
        if hasattr(column, "__arrow_c_stream__"):
            return _core.streamed_chunks(column.__arrow_c_stream__())
        column = column.to_arrow() if find_spec("pyarrow") else None  # Polars before 1.3
    if (arrow := as_arrow(column)) is None or str(arrow.type) not in _LAYOUTS:
        return None
    try:
        arrow.validate()  # the interface does not say how long the buffers are
    except import_module("pyarrow").ArrowInvalid:
        raise ValueError("the Arrow array is damaged") from None
    return [_core.exported_chunk(chunk._export_to_c) for chunk in arrow.chunks if len(chunk)]
