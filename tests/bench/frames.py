"""Times sample_frame beside the best expression in each library, from the build folder.

A time is the least wall time of a few runs, with the rows in hand, and every library has all the
cores. Arguments pick the parts: memory, files, dask, spark. The table goes to results/frames.md.
"""

import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from plot import markdown_table

np, pd, pl, pa, pc, libwrs = map(import_module, (
    "numpy", "pandas", "polars", "pyarrow", "pyarrow.compute", "libwrs"))

ROWS, FILES, GROUPS = 5 * 10**6, 8, 1000
RUNS, ENOUGH_SECONDS = 7, 6.0
# k, and the keywords beside the weight.
CASES: dict[str, tuple[int, dict[str, str]]] = {
    "plain": (1000, {}), "by group": (10, {"by": "country"}),
    "by string id": (1000, {"id": "user"})}

Work = Callable[[], Any]


class Job(NamedTuple):
    name: str
    ours: dict[str, Work]  # the fastest counts
    peers: dict[str, Work]
    lead: float


def make_table() -> Any:
    rng = np.random.default_rng(1)
    numbers = pa.array(rng.permutation(ROWS) + 10**9).cast("string")
    countries = pa.array([f"c{i}" for i in range(GROUPS)])
    return pa.table({"order": np.arange(ROWS),
                     "user": pc.binary_join_element_wise("u", numbers, ""),
                     "country": countries.take(rng.integers(0, GROUPS, ROWS)),
                     "revenue": rng.lognormal(3, 1.5, ROWS), "items": rng.integers(1, 9, ROWS)})


def ours(data: Any, case: str) -> Any:
    k, keywords = CASES[case]
    return libwrs.sample_frame(data, k, weight="revenue", seed=1, **keywords)


def variates() -> Any:
    return np.random.default_rng().standard_exponential(ROWS)


def hashed_keys(frame: Any, column: str) -> Any:
    hashes = pd.util.hash_pandas_object(frame[column], index=False, categorize=False).to_numpy()
    return -np.log((hashes + 0.5) / 2**64) / frame["revenue"].to_numpy()


def least(keys: Any, k: int) -> Any:
    rows = np.argpartition(keys, k)[:k]
    return rows[np.argsort(keys[rows])]


def in_pandas(frame: Any, case: str) -> dict[str, Work]:
    k = CASES[case][0]

    def keys() -> Any:
        return hashed_keys(frame, "user") if "id" in case else variates() / frame["revenue"].values

    def by_group() -> Any:
        drawn, groups = keys(), frame.groupby("country", sort=False).indices.values()
        return frame.iloc[np.concatenate([rows[least(drawn[rows], k)] for rows in groups])]

    if case == "by group":  # groupby.sample refuses these weights
        return {"argpartition by group": by_group}
    return {"argpartition": lambda: frame.iloc[least(keys(), k)]}


def in_polars(frame: Any, case: str) -> dict[str, Work]:
    k = CASES[case][0]

    def key() -> Any:  # a hash is faster than NumPy's variates, and runs on all the cores
        hashed = pl.col("user" if "id" in case else "order").hash(1)
        return -((hashed + 0.5) / 2.0**64).log() / pl.col("revenue")

    def by_rows() -> Any:
        rows = frame.lazy().with_row_index().with_columns(key=key())
        rows = (rows.group_by("country").agg(pl.col("index").bottom_k_by("key", k)).explode("index")
                if case == "by group" else rows.select("index", "key").bottom_k(k, by="key"))
        return frame[rows.select("index").collect(engine="streaming")["index"]]

    if case == "by group":
        return {"bottom_k_by": by_rows,
                "rank.over": lambda: frame.filter(key().rank("ordinal").over("country") <= k)}
    return {"bottom_k of rows": by_rows,
            "bottom_k": lambda: frame.lazy().bottom_k(k, by=key()).collect(engine="streaming")}


def in_arrow(table: Any, case: str) -> dict[str, Work]:
    """Arrow has no top k by group, and no hash of a string. The last borrows Polars'."""
    k = CASES[case][0]

    def keys() -> Any:
        if "id" not in case:
            return variates() / table["revenue"].to_numpy()
        hashes = pl.from_arrow(table["user"]).hash(1).to_numpy()
        return -np.log((hashes + 0.5) / 2**64) / table["revenue"].to_numpy()

    def by_group() -> Any:
        codes = table["country"].combine_chunks().dictionary_encode().indices.to_numpy()
        drawn, order = keys(), np.argsort(codes.astype(np.uint16), kind="stable")
        return table.take(np.concatenate([rows[least(drawn[rows], k)] for rows in np.split(
            order, np.cumsum(np.bincount(codes))[:-1])]))

    if case == "by group":
        return {"argpartition by group": by_group}
    return {"bottom_k_unstable": lambda: table.take(pc.bottom_k_unstable(keys(), k)),
            "argpartition": lambda: table.take(least(keys(), k))}


def memory(table: Any, folder: Path) -> Iterator[Job]:
    for name, convert, peers in (("pandas", pa.Table.to_pandas, in_pandas),
                                 ("Polars", pl.from_arrow, in_polars),
                                 ("PyArrow", pa.Table.combine_chunks, in_arrow)):
        frame = convert(table)
        for case in CASES:
            yield Job(f"{name}, {case}", {"": lambda: ours(frame, case)}, peers(frame, case), 4)


def files(table: Any, folder: Path) -> Iterator[Job]:
    duckdb, dataset = import_module("duckdb"), import_module("pyarrow.dataset")
    glob = f"{folder}/*.parquet"
    for case, (k, _) in CASES.items():
        uniform = "((hash(user) + 0.5::DOUBLE) / 2 ** 64)" if "id" in case else "(1 - random())"
        key = f"-ln({uniform}) / revenue"
        query = (f"SELECT unnest(arg_min(t, {key}, {k}), recursive := true) FROM '{glob}' t "
                 "GROUP BY country" if case == "by group"
                 else f"SELECT * FROM '{glob}' ORDER BY {key} LIMIT {k}")
        yield Job(f"Parquet, {case}",
                  {"Polars": lambda: ours(pl.scan_parquet(glob), case),
                   "PyArrow": lambda: ours(dataset.dataset(folder), case),
                   "DuckDB": lambda: ours(duckdb.read_parquet(glob), case)},
                  {"DuckDB": lambda: duckdb.sql(query).to_arrow_table()}, 1)


def dask(table: Any, folder: Path) -> Iterator[Job]:
    dd, distributed = import_module("dask.dataframe"), import_module("distributed")

    def top_k(frame: Any, case: str) -> Any:
        k = CASES[case][0]
        keyed = frame.map_partitions(
            lambda part: part.assign(key=hashed_keys(part, "user" if "id" in case else "order")))
        if case != "by group":
            return keyed.nsmallest(k, "key").compute()

        def heads(part: Any) -> Any:
            return part[part.groupby("country")["key"].rank() <= k]

        merged = keyed.map_partitions(heads).repartition(npartitions=1)
        return merged.map_partitions(heads).compute()

    with distributed.Client(n_workers=os.cpu_count(), threads_per_worker=1, host="127.0.0.1",
                            dashboard_address=None):
        frame = dd.read_parquet(folder)
        for case in CASES:
            yield Job(f"Dask, {case}", {"": lambda: ours(frame, case).compute()},
                      {"top k": lambda: top_k(frame, case)}, 1)


def spark(table: Any, folder: Path) -> Iterator[Job]:
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    session = import_module("pyspark.sql").SparkSession.builder.master("local[*]").config(map={
        "spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}).getOrCreate()
    frame = session.read.parquet(str(folder))
    for case, (k, _) in CASES.items():
        hashed = f"xxhash64({'user' if 'id' in case else '`order`'})"
        keyed = frame.selectExpr("*", f"-ln({hashed} / pow(2, 64) + 0.5) / revenue AS key")
        rank = "row_number() OVER (PARTITION BY country ORDER BY key) AS rank"
        top = (lambda: keyed.selectExpr("*", rank).where(f"rank <= {k}").toArrow()) if (
            case == "by group") else lambda: keyed.orderBy("key").limit(k).toArrow()
        yield Job(f"Spark, {case}", {"": lambda: ours(frame, case).toArrow()}, {"top k": top}, 1)
    session.stop()


def time_job(job: Job) -> list[str]:
    works = {("ours", name): work for name, work in job.ours.items()} | {
        ("peer", name): work for name, work in job.peers.items()}
    runs: dict[tuple[str, str], list[float]] = {name: [] for name in works}
    for turn in range(RUNS):
        for name, work in works.items():
            if turn < 2 or sum(runs[name][1:]) < ENOUGH_SECONDS:  # the first run warms up
                start = time.perf_counter()
                assert len(work()) in (1000, 10 * GROUPS), name
                runs[name].append(time.perf_counter() - start)
    shown = {side: ", ".join(f"{name} {1000 * min(times):.0f} ms".lstrip()
                             for (whose, name), times in runs.items() if whose == side)
             for side in ("ours", "peer")}
    mine, theirs = (min(min(times) for (whose, _), times in runs.items() if whose == side)
                    for side in ("ours", "peer"))
    return [job.name, shown["ours"], shown["peer"], f"{theirs / mine:.2f}",
            f"{job.lead:g}" + ", missed" * (theirs / mine < job.lead)]


def main() -> None:
    warnings.simplefilter("ignore")
    Path("results").mkdir(exist_ok=True)
    table, rows = make_table(), []
    with tempfile.TemporaryDirectory(dir=Path("results").resolve()) as name:
        for j in range(FILES):
            import_module("pyarrow.parquet").write_table(
                table.slice(j * ROWS // FILES, ROWS // FILES), f"{name}/{j}.parquet",
                row_group_size=2**17, compression="zstd")
        for part in (memory, files, dask, spark):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                rows += [time_job(job) for job in part(table, Path(name))]
    report = markdown_table(["Job", "sample_frame", "Peers", "Lead", "Target"], rows) + "\n"
    Path("results/frames.md").write_text(report)
    print(report, end="")


if __name__ == "__main__":
    main()
