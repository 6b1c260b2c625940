"""A weighted sample from each stratum in Polars, on one thread, with NumPy's variates."""

import importlib
from typing import Any

from task import Run, Task, np, rng

pl: Any = importlib.import_module("polars")

VERSION = f"Polars {pl.__version__}"


def keyed(task: Task) -> Run:
    frame = pl.DataFrame({"item": np.arange(task.n), "label": task.labels, "weight": task.weights})
    return lambda: frame.lazy().with_columns(
        key=pl.Series(rng.standard_exponential(task.n)) / pl.col("weight"))


def bottom_k(task: Task) -> Run:
    frame, best = keyed(task), pl.col("item").bottom_k_by("key", task.k)
    return lambda: frame().group_by("label").agg(best).collect()


def sort_groups(task: Task) -> Run:
    frame, best = keyed(task), pl.col("item").sort_by("key").head(task.k)
    return lambda: frame().group_by("label").agg(best).collect()


def sort_all(task: Task) -> Run:
    frame, first = keyed(task), pl.col("item").head(task.k)
    return lambda: frame().sort("key").group_by("label").agg(first).collect()


def rank(task: Task) -> Run:
    frame, is_drawn = keyed(task), pl.col("key").rank("ordinal").over("label") <= task.k
    return lambda: frame().filter(is_drawn).select("item").collect()
