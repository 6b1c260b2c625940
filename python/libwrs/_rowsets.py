"""Copies rows out of frames of Narwhals, and puts them together with their types kept.

A copy must not keep its batch's memory alive, as views of text and dictionaries would.
"""

from importlib import import_module
from typing import Any

import numpy as np

from ._arrays import Array, Indices, belongs_to


def wrap(native: Any) -> Any:
    if belongs_to(native, "pyarrow", "RecordBatch"):  # Narwhals takes no batch
        native = import_module("pyarrow").Table.from_batches([native])
    return import_module("narwhals.stable.v2").from_native(native, eager_only=True)


def with_column(frame: Any, name: str, values: Array) -> Any:
    if frame.implementation.is_pandas_like():  # Narwhals would drop a subclass and its attrs
        native = frame.to_native().copy(deep=False)
        native[name] = values
        return wrap(native)
    narwhals = import_module("narwhals.stable.v2")
    return frame.with_columns(narwhals.new_series(name, values, backend=frame.implementation))


def in_library_of(model: Any, frame: Any) -> Any:
    library = model.implementation
    if frame.implementation == library:
        return frame
    return wrap(frame.to_polars() if library.is_polars() else frame.to_arrow()
                if library.is_pyarrow() else frame.to_pandas())


def take(frame: Any, rows: Indices) -> Any:
    if not frame.implementation.is_pyarrow():
        return frame[rows] if len(rows) else wrap(_no_rows(frame))
    pa, table = import_module("pyarrow"), frame.to_native()
    batches = table.to_batches()
    if len(batches) == 1 or len(rows) == 0:
        columns = [_take_arrow(pa, column, rows) for column in table.columns]
        return wrap(pa.Table.from_arrays(columns, schema=table.schema))
    # Arrow itself would first copy all the chunks into one.
    return gather([wrap(batch) for batch in batches], rows, frame)


def _no_rows(frame: Any) -> Any:
    native = frame.to_native()
    return native.clear() if frame.implementation.is_polars() else native.iloc[:0].copy()


def _take_arrow(pa: Any, column: Any, rows: Indices) -> Any:
    if len(rows) == 0:
        return pa.chunked_array([], column.type)
    if str(column.type) in ("string_view", "binary_view"):
        return column.cast("large_binary").take(rows).cast(column.type)
    try:
        return column.take(rows)
    except pa.ArrowNotImplementedError:  # as for runs
        array = column.combine_chunks()
        return pa.concat_arrays([array.slice(row, 1) for row in rows.tolist()])


def gather(frames: list[Any], rows: Indices, model: Any) -> Any:
    """These rows of the frames laid end to end, in the library and column order of `model`."""
    order = np.argsort(rows, kind="stable")
    starts = np.cumsum([0, *map(len, frames)])
    parts = np.split(rows[order], np.searchsorted(rows[order], starts[1:-1]))
    sources = [source for source in zip(frames, starts, parts) if len(source[2])]
    if len(sources) == 1:
        sources = [(*sources[0][:2], rows)]
    pieces = [in_library_of(model, take(frame, part - start)) for frame, start, part in sources]
    pieces = [piece if piece.columns == model.columns else piece[:, model.columns]
              for piece in pieces]
    if len(pieces) <= 1:
        return pieces[0] if pieces else take(model, rows)
    stacked = _stack(pieces)
    if (np.diff(order) == 1).all():
        return stacked
    inverse = np.empty_like(order)
    inverse[order] = np.arange(len(order))
    if stacked.implementation.is_pyarrow():  # its chunks may be too large to be made one
        pa, table = import_module("pyarrow"), stacked.to_native()
        return wrap(pa.Table.from_arrays([_take_arrow(pa, column, inverse)
                                          for column in table.columns], schema=table.schema))
    return stacked[inverse]


def _stack(pieces: list[Any]) -> Any:
    """Readers guess types batch by batch, so integers may meet floats, and categories differ."""
    library, natives = pieces[0].implementation, [piece.to_native() for piece in pieces]
    stack = (_stack_polars if library.is_polars() else _stack_arrow if library.is_pyarrow()
             else _stack_pandas)
    return wrap(stack(library.to_native_namespace(), natives))


def _stack_pandas(pd: Any, frames: list[Any]) -> Any:
    stacked = pd.concat(frames)
    for j, name in enumerate(stacked.columns):
        if stacked.dtypes.iloc[j] != "category" and all(
                frame.dtypes.iloc[j] == "category" for frame in frames):
            stacked[name] = stacked[name].astype("category")
    return stacked


def _stack_polars(pl: Any, frames: list[Any]) -> Any:
    differing = [name for name, dtype in frames[0].schema.items() if dtype == pl.Enum
                 and any(frame.schema[name] != dtype for frame in frames)]
    stacked = pl.concat([frame.cast(dict.fromkeys(differing, pl.String)) for frame in frames],
                        how="vertical_relaxed", rechunk=True)
    stacked = stacked.cast({name: pl.Enum(stacked[name].drop_nulls().unique(maintain_order=True))
                            for name in differing})
    # Polars' text is views of its batch's buffers. Arrow's older layout holds the text itself.
    viewing = {name: dtype for name, dtype in stacked.schema.items()
               if "String" in str(dtype) or "Binary" in str(dtype)}
    if not viewing or not hasattr(pl, "CompatLevel"):
        return stacked
    copy = stacked[list(viewing)].write_ipc_stream(None, compat_level=pl.CompatLevel.oldest())
    return stacked.with_columns(pl.read_ipc_stream(copy.getvalue()).cast(viewing))


def _stack_arrow(pa: Any, tables: list[Any]) -> Any:
    differing = [j for j, field in enumerate(tables[0].schema) if pa.types.is_dictionary(field.type)
                 and not _share_a_dictionary([table.column(j) for table in tables])]
    fields = tables[0].schema
    for j in differing:
        tables = [table.set_column(j, fields[j].name, _decoded(pa, table.column(j)))
                  for table in tables]
    is_recent = int(pa.__version__.partition(".")[0]) >= 14
    stacked = pa.concat_tables(
        tables, **({"promote_options": "permissive"} if is_recent else {"promote": True}))
    for j in differing:
        column, wanted = stacked.column(j).combine_chunks().dictionary_encode(), fields[j].type
        if len(column.dictionary) <= np.iinfo(str(wanted.index_type)).max:
            column = pa.DictionaryArray.from_arrays(column.indices.cast(wanted.index_type),
                                                    column.dictionary)
        stacked = stacked.set_column(j, fields[j].with_type(column.type), column)
    return stacked


def _share_a_dictionary(columns: list[Any]) -> bool:
    first, *others = (chunk for column in columns for chunk in column.chunks)
    return all(chunk.type == first.type and chunk.dictionary.equals(first.dictionary)
               for chunk in others)


def _decoded(pa: Any, column: Any) -> Any:
    return column.cast(column.type.value_type) if pa.types.is_dictionary(column.type) else column
