"""sample_frame on real clusters, on loopback. This needs Java, and `.ci/run clusters` runs it."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.dataset
import pyarrow.json
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster
from frames import KINDS, REQUESTS, assert_rows, by_definition, make_table, values
from pyspark.sql import SparkSession

from libwrs import sample_frame

TABLE = make_table()


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
                      dashboard_address=None) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    session = SparkSession.builder.master("local[2,2]").config(map={
        "spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1",
        "spark.sql.shuffle.partitions": "3", "spark.sql.adaptive.enabled": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "200",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse"))}).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The Parquet files of `shuffled` hold the rows in another order; one of them is empty."""
    folder = tmp_path_factory.mktemp("table")
    pyarrow.csv.write_csv(TABLE, folder / "table.csv")
    pl.from_arrow(TABLE).write_ndjson(folder / "table.jsonl")
    # Not Snappy: Spark's build of it fails wherever musl is installed beside glibc.
    pq.write_table(TABLE, folder / "table.parquet", row_group_size=400, compression="zstd")
    (folder / "shuffled").mkdir()
    order = np.random.default_rng(1).permutation(len(TABLE))
    for j, rows in enumerate(np.split(order, [900, 900, 905, 2000])):
        pq.write_table(TABLE.take(rows), folder / "shuffled" / f"{j}.parquet", compression="zstd")
    return folder


def from_command(path, k, weight=None, by=(), id=None):
    options = {"-w": weight, "-g": by if isinstance(by, str) else ",".join(by), "--id": id}
    printed = subprocess.check_output([
        os.environ["WRS_COMMAND"], "-n", str(k), "-s", "7", "--probs=p", path,
        *(word for option in options.items() if option[1] for word in option)])
    read = pyarrow.csv.read_csv if path.suffix == ".csv" else pyarrow.json.read_json
    sample = read(pa.BufferReader(printed))
    return values(sample, "row"), values(sample, "p")


def readers(path, spark):
    import duckdb
    glob = str(path / "*.parquet" if path.is_dir() else path)
    yield from (pl.scan_parquet(glob), pyarrow.dataset.dataset(path), duckdb.read_parquet(glob),
                dd.read_parquet(path), spark.read.parquet(str(path)))
    table = pq.read_table(path)
    yield from (hold(table) for hold, _ in KINDS.values())


def computed(sample):
    return sample.compute() if hasattr(sample, "compute") else (
        sample.toArrow() if hasattr(sample, "toArrow") else sample)


@pytest.mark.parametrize("name", REQUESTS)
def test_every_tool_gives_the_same_rows(name, files, client, spark):
    request = REQUESTS[name]
    rows, chances = from_command(files / "table.csv", 20, **request)
    assert len(rows) >= 20 and (rows, chances) == from_command(files / "table.jsonl", 20, **request)

    def sample(data):
        return computed(sample_frame(data, 20, seed=7, probs="p", **request))

    for data in (pd.read_csv(files / "table.csv", chunksize=450),
                 pl.scan_csv(files / "table.csv"), pl.scan_ndjson(files / "table.jsonl"),
                 *readers(files / "table.parquet", spark)):
        assert_rows(sample(data), rows, chances)
    if "id" in request:  # which of an id's equal rows stands for it depends on the order
        ids = values(TABLE.take(rows), request["id"])
        for data in readers(files / "shuffled", spark):
            found = sample(data)
            assert sorted(zip(values(found, request["id"]), values(found, "p"))) == sorted(
                zip(ids, chances))


@pytest.mark.parametrize("order", ["drawn", "ascending"])
def test_partitions_in_order_give_the_order_of_one_frame(order, client, spark):
    options = dict(seed=7, probs="p", order=order, **REQUESTS["repeated ids"] | {"by": "region"})
    k = {"late": 2, None: 30, "north": 5, "süd": 1}
    whole = sample_frame(TABLE, k, **options)
    for frame in (dd.from_pandas(TABLE.to_pandas(), npartitions=19),
                  spark.createDataFrame(TABLE).sort("row")):
        sample = sample_frame(frame, k, **options)
        assert type(sample) is type(frame) and list(sample.columns) == whole.column_names
        assert_rows(computed(sample), values(whole, "row"), values(whole, "p"))


def test_positions_are_numbered_by_partition(client, spark):
    table = pa.table({"row": range(300)})
    wanted = by_definition(table, 30, 7, ids=[row // 100 * 2**40 + row % 100 for row in range(300)])
    for frame in (dd.from_pandas(table.to_pandas(), npartitions=3),
                  spark.range(0, 300, 1, 3).toDF("row")):
        assert_rows(computed(sample_frame(frame, 30, seed=7, probs="p")), *wanted)
        fresh = sample_frame(frame, 30)
        assert values(computed(fresh), "row") == values(computed(fresh), "row") != wanted[0]
        assert len(computed(sample_frame(frame[frame["row"] < 0], 30, by="row", probs="p"))) == 0


def test_types_are_kept(client, spark):
    frame = spark.range(0, 40, 1, 3).selectExpr(
        "id AS `a.b`", "cast(id % 2 AS byte) AS `g h`", "cast(id + 1 AS decimal(20, 2)) AS w",
        "timestamp_micros(id) AS t", "array(id, NULL) AS l", "map('k', id) AS m",
        "named_struct('x', cast(id AS string)) AS s", "date_from_unix_date(cast(id AS int)) AS d")
    sample = sample_frame(frame, 4, weight="w", by="g h", id="d", seed=1)
    assert sample.schema == frame.schema
    rows = sample.collect()
    assert len(rows) == 8 and all(row in frame.collect() for row in rows[:2])

    table = TABLE.to_pandas().set_index("name").sort_index()
    categories = dd.from_pandas(table, npartitions=20).astype({"region": "category"})
    sample = sample_frame(categories, 3, by="region", id="number", seed=1)
    whole = sample_frame(table, 3, by="region", id="number", seed=1)
    assert sample.compute().index.tolist() == whole.index.tolist()
    assert sample.compute()["region"].dtype == "category"
    # The optimiser must not move what follows to before the sample.
    assert sample[sample["band"] > 0]["row"].compute().tolist() == (
        whole[whole["band"] > 0]["row"].tolist())
    assert len(sample) == len(whole) and len(sample.head(5)) == 5


def test_odd_names_of_columns(client, spark):
    left = spark.range(0, 6, 1, 2)
    right = spark.range(6).selectExpr("id + 1 AS id", "id % 2 AS g")
    joined = left.join(right, left["id"] == right["id"])
    sample = sample_frame(joined, 9, by="g", probs="p")
    assert sample.columns == ["id", "id", "g", "p"]
    assert sorted(map(tuple, sample.collect())) == [(i, i, 1 - i % 2, 1) for i in range(1, 6)]
    for names in (["id", "id", "w"], [("a", "sum"), ("a", "max"), ("w", "sum")]):
        frame = pd.DataFrame(np.arange(120).reshape(40, 3), columns=pd.Index(names))
        sample = sample_frame(dd.from_pandas(frame, npartitions=20), 40, weight=names[2],
                              order="ascending")
        pd.testing.assert_frame_equal(sample.compute(), frame)


def test_k_is_read_at_the_call(client):
    k = {"north": 1}
    sample = sample_frame(dd.from_pandas(TABLE.to_pandas(), npartitions=3), k, by="region")
    k["north"] = 3
    assert len(sample.compute()) == 1


def test_errors_name_the_partition(client, spark):
    weights = np.ones(300)
    weights[234] = -1
    for frame in (dd.from_pandas(pd.DataFrame({"w": weights}), npartitions=3),
                  spark.range(0, 300, 1, 3).selectExpr("if(id = 234, -1.0d, 1.0d) AS w")):
        with pytest.raises(ValueError, match="no such column"):
            sample_frame(frame, 1, weight="x")
        lazy = sample_frame(frame, 1, weight="w")
        with pytest.raises(Exception, match="'w' of partition 2: the weight in row 34 is negative"):
            computed(lazy)


def test_a_worker_is_killed(client, tmp_path):
    def fatal(partition, partition_info=None):
        number = partition_info["number"]
        Path(tmp_path, f"{number} {time.time_ns()}").touch()
        if len(os.listdir(tmp_path)) >= 25 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return partition

    frame = dd.from_pandas(TABLE.to_pandas(), npartitions=40)
    sample = sample_frame(frame.map_partitions(fatal, meta=frame._meta), 20, seed=7, probs="p",
                          **REQUESTS["names"])
    assert_rows(sample.compute(), *by_definition(TABLE, 20, 7, **REQUESTS["names"]))
    assert (tmp_path / "killed").exists() and len(os.listdir(tmp_path)) > 40 + 1


def test_a_spark_task_runs_twice(spark, files, tmp_path):
    def failing(batches):
        for j, batch in enumerate(batches):
            if j == 2 and not (tmp_path / "failed").exists():
                (tmp_path / "failed").touch()
                raise OSError("as if the machine had gone")
            yield batch

    frame = spark.read.parquet(str(files / "shuffled"))
    sample = sample_frame(frame.mapInArrow(failing, frame.schema), 20, weight="amount", id="name",
                          seed=7, probs="p")
    assert_rows(sample.toArrow(), *by_definition(TABLE, 20, 7, weight="amount", id="name"))
    assert (tmp_path / "failed").exists()
