"""Samples of Dask and Spark frames, which those engines compute.

Each partition is thinned to the rows that may be in the sample. The engine brings those together,
in the order of the input, and they are thinned again. Every step is a function of its input and the
seed alone, so a task that runs twice does no harm.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ._columns import PARTITION_SHIFT
from ._keeper import Keeper
from ._request import Request

_POSITION = "_libwrs_position"
_FAN_IN = 16  # Dask's partitions for each task of the next level


def _merging(request: Request, position: Hashable = _POSITION) -> Request:
    """Rows that were known by their positions carry those along, in their last column."""
    return request if request.id is not None else replace(request, id=position)


def _filled(keeper: Keeper, frame: Any) -> Keeper:
    keeper.add(frame, is_only=True)
    return keeper


def _thin_partition(frame: Any, request: Request, partition_info: Any = None) -> Any:
    keeper = _filled(Keeper(request, partition_info["number"] if partition_info else 0), frame)
    return keeper.survivors(_POSITION if request.id is None else None)


def _thin_merged(frame: Any, request: Request) -> Any:
    return _filled(Keeper(_merging(request, frame.columns[-1])), frame).survivors()


def _finish_merged(frame: Any, request: Request) -> Any:
    last = frame.columns[-1]
    sample = _filled(Keeper(_merging(request, last)), frame).sample()
    return sample.loc[:, [name != last or request.id is not None for name in sample.columns]]


def sample_dask(frame: Any, request: Request) -> Any:
    request.check_columns(frame.columns)

    def apply(step: Any, frame: Any) -> Any:
        # As an argument, the request would be searched for Dask's own objects, key by key.
        step = partial(step, request=request)
        return frame.map_partitions(step, meta=step(frame._meta), enforce_metadata=False)

    level = apply(_thin_partition, frame).clear_divisions()
    while level.npartitions > _FAN_IN:
        level = apply(_thin_merged, level.repartition(npartitions=-(-level.npartitions // _FAN_IN)))
    return apply(_finish_merged, level.repartition(npartitions=1))


def _numbered(count: int) -> list[str]:
    """Spark's mapInArrow fails on a name with a dot, so the columns travel under these."""
    return [f"c{j}" for j in range(count)]


def _spark_batches(table: Any) -> list[Any]:
    return list(table.rename_columns(_numbered(table.num_columns)).to_batches())


def _spark_partition(batches: Iterable[Any], request: Request, names: list[str]) -> Iterator[Any]:
    """Unlike Dask's tree, a shuffle loses the order of the input, so every row has its position."""
    pa, task = import_module("pyarrow"), import_module("pyspark").TaskContext.get()
    keeper = Keeper(_merging(request), task.partitionId())
    first = start = task.partitionId() << PARTITION_SHIFT
    for batch in batches:
        positions = pa.array(np.arange(start, start + len(batch)))
        keeper.add(pa.table([*batch.columns, positions], names))
        start += len(batch)
    if start > first:
        yield from _spark_batches(keeper.survivors())


def _spark_merge(batches: Iterable[Any], request: Request, names: list[str],
                 is_last: bool) -> Iterator[Any]:
    keeper, count = Keeper(_merging(request)), 0
    for batch in batches:
        keeper.add(import_module("pyarrow").table(batch.columns, names))
        count += len(batch)
    if count:
        yield from _spark_batches(
            keeper.sample().remove_column(len(names) - 1) if is_last else keeper.survivors())


def sample_spark(frame: Any, request: Request) -> Any:
    types, names = import_module("pyspark.sql.types"), [*frame.columns, _POSITION]
    request.check_columns(frame.columns)
    *columns, last = _numbered(len(names))  # the last is the position, and in the end the chance
    rows = frame.toDF(*columns)
    fields = rows.schema.fields
    carried = types.StructType([*fields, types.StructField(last, types.LongType())])
    chances = [] if request.probs is None else [types.StructField(last, types.DoubleType())]

    def merge(shuffled: Any, schema: Any, is_last: bool) -> Any:
        step = partial(_spark_merge, request=request, names=names, is_last=is_last)
        return shuffled.sortWithinPartitions(last).mapInArrow(step, schema)

    rows = rows.mapInArrow(partial(_spark_partition, request=request, names=names), carried)
    if request.by:  # spreads the work; the last step is right whichever groups meet here
        rows = merge(rows.repartition(*(columns[names.index(name)] for name in request.by)),
                     carried, False)
    rows = merge(rows.repartition(1), types.StructType([*fields, *chances]), True)
    return rows.toDF(*frame.columns, *[request.probs] * len(chances))
