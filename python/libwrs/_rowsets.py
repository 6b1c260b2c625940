"""Copies rows out of frames of Narwhals, and puts them together with their types kept.

A copy must not keep its batch's memory alive, as views of text and dictionaries would, nor change
when a generator fills its frame again.
"""

from contextlib import suppress
from importlib import import_module
from itertools import compress
from typing import Any

import numpy as np

from ._arrays import Array, Indices, belongs_to


def column_names(native: Any) -> Any:
    is_arrow = belongs_to(native, "pyarrow", "Table", "RecordBatch")
    return native.schema.names if is_arrow else native.columns


def wrap(native: Any) -> Any:
    """Narwhals takes no batch, nor two columns of one name, as a join gives."""
    if belongs_to(native, "pyarrow", "RecordBatch"):
        native = import_module("pyarrow").Table.from_batches([native])
    names = list(column_names(native))
    if len(set(names)) < len(names):
        native = _renamed(native, [name if names.index(name) == j else f"{name} (column {j})"
                                   for j, name in enumerate(names)])
    return import_module("narwhals.stable.v2").from_native(native, eager_only=True)


def unwrap(frame: Any, names: Any, name: str | None, values: Array) -> Any:
    """With the names that it had before `wrap`, and one more column unless `name` is None."""
    native, library = frame.to_native(), frame.implementation
    if len(set(names)) < len(names):
        native = _renamed(native, names)
    if name is None:
        return native
    if library.is_pyarrow():
        return native.append_column(name, library.to_native_namespace().array(values))
    if library.is_polars():
        return native.hstack([library.to_native_namespace().Series(name, values)])
    native, padding = native.copy(deep=False), [""] * (native.columns.nlevels - 1)
    native.insert(len(names), (name, *padding) if padding else name, values)
    return native


def _renamed(native: Any, names: Any) -> Any:
    is_arrow = belongs_to(native, "pyarrow", "Table")
    return native.rename_columns(names) if is_arrow else native.set_axis(names, axis=1)


def in_library_of(model: Any, frame: Any) -> Any:
    library = model.implementation
    if frame.implementation == library:
        return frame
    return wrap(frame.to_polars() if library.is_polars() else frame.to_arrow()
                if library.is_pyarrow() else frame.to_pandas())


def take(frame: Any, rows: Indices) -> Any:
    if frame.implementation.is_polars():
        return frame[rows] if len(rows) else wrap(frame.to_native().clear())
    if not frame.implementation.is_pyarrow():
        taken = frame.to_native().take(rows)  # given all the rows in order, pandas copies none
        return wrap(taken.copy() if len(rows) == len(frame) else taken)
    pa, table = import_module("pyarrow"), frame.to_native()
    batches = table.to_batches()
    if len(batches) == 1 or len(rows) == 0:
        columns = [_take_arrow(pa, column, rows) for column in table.columns]
        return wrap(pa.Table.from_arrays(columns, schema=table.schema))
    # Arrow itself would first copy all the chunks into one.
    return gather([wrap(batch) for batch in batches], rows, frame)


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
    names = model.columns  # which may be numbers, so they are selected by position
    pieces = [piece if piece.columns == names else piece[:, list(map(piece.columns.index, names))]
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
    """Readers guess types batch by batch, so integers may meet floats or text, and categories
    differ. A column without a value has been given a type too, which says nothing."""
    library, natives = pieces[0].implementation, [piece.to_native() for piece in pieces]
    stack = (_stack_polars if library.is_polars() else _stack_arrow if library.is_pyarrow()
             else _stack_pandas)
    return wrap(stack(library.to_native_namespace(), natives))


def _stack_pandas(pd: Any, frames: list[Any]) -> Any:
    types = zip(*(frame.dtypes.tolist() for frame in frames))
    differs = np.array([any(other != first for other in others) for first, *others in types], bool)
    stacked = pd.concat([frame.iloc[:, ~differs] for frame in frames] if differs.any() else frames)
    for j in np.flatnonzero(differs).tolist():
        joined = _join_pandas(pd, [frame.iloc[:, j] for frame in frames])
        stacked.insert(j, frames[0].columns[j], joined.set_axis(stacked.index))
    if stacked.index.nlevels > 1:  # or the levels of all the batches would pile up
        stacked.index = stacked.index.remove_unused_levels()
    return stacked


def _join_pandas(pd: Any, columns: list[Any]) -> Any:
    is_filled = [column.notna().any() for column in columns]
    filled = list(compress(columns, is_filled)) or columns[:1]
    if {column.dtype.name for column in filled} == {"int64", "uint64"}:  # pandas would make floats
        exact = "uint64" if all(column.min() >= 0 for column in filled) else object
        filled = [column.astype(exact) for column in filled]
    values = pd.concat(filled, ignore_index=True)
    if all(column.dtype.name == "category" for column in filled):
        values = values.astype("category")
    has_values = np.repeat(is_filled, list(map(len, columns)))
    places = np.where(has_values, np.cumsum(has_values) - 1, -1)
    return values.reindex(places)  # which widens the type if it cannot hold a missing value


def _stack_polars(pl: Any, frames: list[Any]) -> Any:
    schemas, enums = [frame.schema for frame in frames], []
    for name, dtype in schemas[0].items():
        if any(schema[name] != dtype for schema in schemas):
            frames = [frame.with_columns(pl.Series(name, dtype=pl.Null).clear(len(frame)))
                      if frame[name].null_count() == len(frame) else frame for frame in frames]
            enums += [name] * all(schema[name] == pl.Enum for schema in schemas)
    if enums:
        frames = [frame.cast(dict.fromkeys(enums, pl.String)) for frame in frames]
    stacked = pl.concat(frames, how="vertical_relaxed", rechunk=True)
    stacked = stacked.cast({name: pl.Enum(stacked[name].drop_nulls().unique(maintain_order=True))
                            for name in enums})
    # Polars' text is views of its batch's buffers. Arrow's older layout holds the text itself.
    viewing = {name: dtype for name, dtype in stacked.schema.items()
               if "String" in str(dtype) or "Binary" in str(dtype)}
    if not viewing or not hasattr(pl, "CompatLevel"):
        return stacked
    copy = stacked[list(viewing)].write_ipc_stream(None, compat_level=pl.CompatLevel.oldest())
    return stacked.with_columns(pl.read_ipc_stream(copy.getvalue()).cast(viewing))


def _stack_arrow(pa: Any, tables: list[Any]) -> Any:
    schema, columns, fields = tables[0].schema, [], []
    for j, field in enumerate(schema):
        column = _join_arrow(pa, [table.column(j) for table in tables], field.name)
        with suppress(pa.ArrowException):  # or chunks would pile up; but one may not hold it all
            column = pa.concat_arrays(column.chunks)
        columns.append(column)
        fields.append(field.with_type(column.type).with_nullable(
            field.nullable or column.null_count > 0))
    return pa.Table.from_arrays(columns, schema=pa.schema(fields, schema.metadata))


def _join_arrow(pa: Any, columns: list[Any], name: str) -> Any:
    first, *others = chunks = [chunk for column in columns for chunk in column.chunks]
    is_encoded = pa.types.is_dictionary(first.type)
    if all(chunk.type == first.type and (not is_encoded or chunk.dictionary.equals(
            first.dictionary)) for chunk in others):
        return pa.chunked_array(chunks)
    joined = _widened(pa, [_decoded(pa, chunk) for chunk in chunks], name)
    if not is_encoded:
        return joined
    encoded = joined.combine_chunks().dictionary_encode()
    indices, dictionary = encoded.indices, encoded.dictionary
    if len(dictionary) <= np.iinfo(str(first.type.index_type)).max:
        indices = indices.cast(first.type.index_type)
    if str(first.type.value_type) == "string_view":
        dictionary = dictionary.cast(first.type.value_type)
    return pa.chunked_array([pa.DictionaryArray.from_arrays(indices, dictionary)])


def _decoded(pa: Any, chunk: Any) -> Any:
    if not pa.types.is_dictionary(chunk.type):
        return chunk
    values = chunk.dictionary  # Arrow cannot take from views
    return (values.cast("large_string") if str(values.type) == "string_view" else values).take(
        chunk.indices)


def _widened(pa: Any, chunks: list[Any], name: str) -> Any:
    """In the first type that holds every value; text, if no other does."""
    filled = next((chunk for chunk in chunks if chunk.null_count < len(chunk)), chunks[0])
    chunks = [chunk if chunk.null_count < len(chunk) else pa.nulls(len(chunk), filled.type)
              for chunk in chunks]
    types = list(dict.fromkeys(chunk.type for chunk in chunks))
    if len(types) == 1:
        return pa.chunked_array(chunks)
    with suppress(pa.ArrowException, TypeError):  # PyArrow 13 has no such option
        return pa.concat_tables([pa.table([chunk], [name]) for chunk in chunks],
                                promote_options="permissive").column(0)
    are_numbers = all(pa.types.is_integer(dtype) or pa.types.is_floating(dtype) for dtype in types)
    for dtype in ["int64", "uint64", "double"] * are_numbers + ["large_string"]:
        with suppress(pa.ArrowException):
            return pa.chunked_array([chunk.cast(dtype) for chunk in chunks])
    raise TypeError(f"column {name!r}: no type holds the values of all batches, which are of "
                    f"{' and '.join(map(str, types))}")
