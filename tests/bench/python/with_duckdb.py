"""A weighted sample from each stratum in DuckDB, on one thread, from a table of its own."""

import importlib
from typing import Any

from task import Run, Task, np

duckdb: Any = importlib.import_module("duckdb")

VERSION = f"DuckDB {duckdb.__version__}"


def query(task: Task, sql: str) -> Run:
    database = duckdb.connect(config={"threads": 1})
    database.register("arrays", {"item": np.arange(task.n), "label": task.labels,
                                 "weight": task.weights})
    database.execute("CREATE TABLE items AS FROM arrays")
    return lambda: database.execute(sql).fetchnumpy()


def min_by(task: Task) -> Run:
    return query(task, f"SELECT unnest(min_by(item, -ln(random()) / weight, {task.k})) "
                       "FROM items GROUP BY label")


def window(task: Task) -> Run:
    return query(task, "SELECT item FROM (SELECT *, -ln(random()) / weight AS key FROM items) "
                       f"QUALIFY row_number() OVER (PARTITION BY label ORDER BY key) <= {task.k}")
