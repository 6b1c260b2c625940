"""Rows from data frames, and from whatever gives them in batches."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any, SupportsIndex

from ._arguments import Order
from ._arrays import belongs_to
from ._clusters import sample_dask, sample_spark
from ._keeper import Keeper
from ._request import Request, as_request

# Enough to make Python's work for each batch a few percent of the reading.
_BATCH_ROWS = 2**17


def sample_frame(data: Any, k: SupportsIndex | Mapping[Any, SupportsIndex], *,
                 weight: Hashable = None, by: Hashable | Sequence[Hashable] = None,
                 id: Hashable = None, seed: SupportsIndex | None = None, probs: str | None = None,
                 order: Order = "drawn") -> Any:
    """At most k rows from each group, by successive weighted draws, in one pass.

    The sample depends only on the seed and each row's id and weight, so the `wrs` command, R and
    every kind of frame give the same rows.

    data: a pandas, Polars or PyArrow frame, or an iterable of them, which gives a frame of that
        kind; a Polars LazyFrame, which gives a DataFrame; a PyArrow dataset or batch reader, or a
        DuckDB relation, which give a PyArrow table; or a Dask or Spark frame, which stays lazy.
    k: one number; or a mapping from label to number, in which a label that is left out gets 0.
    weight: the column of weights. Without it, rows are equally likely.
    by: one or several columns of labels. A missing label is a group like any other.
    id: the column of ids. An id that comes again in a group counts once. Without it, a row's id is
        its position, and a sample from Dask or Spark repeats only for the same partitions.
    seed: an integer below 2**64, or None for fresh entropy.
    probs: the name of a new column, for chances p such that the sum of y / p estimates the total
        of any y without bias.
    order: "drawn" gives group by group, as they first appear, and each in draw order. "ascending"
        is the order of the input, and "any" whichever is fastest.

    >>> import pandas as pd
    >>> sales = pd.DataFrame({"shop": list("abab"), "amount": [0, 5, 9, 0]})
    >>> libwrs.sample_frame(sales, 1, weight="amount", by="shop", probs="p")
      shop  amount    p
    2    a       9  1.0
    1    b       5  1.0
    """
    request = as_request(k, weight, by, id, seed, probs, order)
    if type(data).__module__.startswith("narwhals") and hasattr(data, "to_native"):
        return import_module("narwhals").from_native(sample_frame(
            data.to_native(), k, weight=weight, by=by, id=id, seed=seed, probs=probs, order=order))
    if belongs_to(data, "dask.dataframe", "DataFrame"):
        return sample_dask(data, request)
    if hasattr(type(data), "mapInArrow"):
        return sample_spark(data, request)
    if _is_frame(data):
        (keeper := Keeper(request)).add(data, is_only=True)
        return _like(data, keeper.sample())
    if belongs_to(data, "duckdb", "DuckDBPyRelation"):
        if hasattr(type(data), "fetchone"):  # before 2.0, a relation that was read stays spent
            data = data.set_alias(data.alias)
        start = getattr(type(data), "to_arrow_reader", None) or type(data).fetch_arrow_reader
        with start(data, _BATCH_ROWS) as reader:  # an open one would block the connection
            return _sample_batches(_arrow_batches(reader), request)
    return _sample_batches(_batches(data), request)


def _is_frame(data: Any) -> bool:
    return belongs_to(data, "pyarrow", "RecordBatch") or bool(
        import_module("narwhals.dependencies").is_into_dataframe(data))


def _like(model: Any, native: Any) -> Any:
    if not belongs_to(model, "pyarrow", "RecordBatch"):
        return native
    pa = import_module("pyarrow")
    columns = [column.combine_chunks() if len(column) else pa.nulls(0, column.type)
               for column in native.columns]
    return pa.RecordBatch.from_arrays(columns, schema=native.schema)


def _sample_batches(batches: Iterable[Any], request: Request) -> Any:
    keeper, model, count = Keeper(request), None, 0
    for batch in batches:
        if not _is_frame(batch):
            raise TypeError(f"batch {count} must be a pandas, Polars or PyArrow frame, not "
                            f"{type(batch).__name__}")
        if count == 0 and belongs_to(batch, "pyarrow", "RecordBatch"):
            model = batch.select([]) if hasattr(batch, "select") else batch
        keeper.add(batch)
        count += 1
        del batch  # or it would live on while the next is read
    if count == 0:
        raise ValueError("there are no batches, not even an empty one to tell the columns")
    return _like(model, keeper.sample())


def _batches(data: Any) -> Iterable[Any]:
    if belongs_to(data, "polars", "LazyFrame"):
        return _polars_batches(data)
    if belongs_to(data, "pyarrow.dataset", "Dataset"):
        return _dataset_batches(data)
    if belongs_to(data, "pyarrow.dataset", "Scanner"):
        return _arrow_batches(data.to_reader())
    if belongs_to(data, "pyarrow", "RecordBatchReader"):
        return _arrow_batches(data)
    if belongs_to(data, "pyspark.pandas", "DataFrame"):  # which would give its columns' names
        raise TypeError("expected a Spark frame, not one of pandas on Spark; pass data.to_spark()")
    is_column = hasattr(type(data), "dtype")
    if is_column or isinstance(data, (str, bytes, Mapping)) or not isinstance(data, Iterable):
        raise TypeError(f"expected a data frame, or an iterable of them, not {type(data).__name__}")
    return data


def _polars_batches(frame: Any) -> Iterator[Any]:
    yield import_module("polars").DataFrame(schema=frame.collect_schema())
    if hasattr(frame, "collect_batches"):
        yield from frame.collect_batches(chunk_size=_BATCH_ROWS, maintain_order=True)
    else:
        yield frame.collect()


def _no_rows(schema: Any) -> Any:
    return import_module("pyarrow").Table.from_batches([], schema)  # empty_table fails on unions


def _arrow_batches(reader: Any) -> Iterator[Any]:
    yield _no_rows(reader.schema)
    yield from reader


def _dataset_batches(dataset: Any) -> Iterator[Any]:
    """Row group by row group, since Arrow reads ahead through whole files, however slow we are."""
    yield _no_rows(dataset.schema)
    try:
        fragments = dataset.get_fragments()
    except ValueError:  # it has a filter
        yield from dataset.to_batches(batch_readahead=2, fragment_readahead=1)
        return
    for fragment in fragments:
        for part in getattr(fragment, "split_by_row_group", lambda: [fragment])():
            yield from part.to_batches(schema=dataset.schema, batch_readahead=2)
