"""Our own package."""

import importlib
from typing import Any

from task import Run, Task, rng

libwrs: Any = importlib.import_module("libwrs")
generator = libwrs.Generator(1)

VERSION = f"libwrs {libwrs.__version__} for Python"


def sample(task: Task, source: Any = generator) -> Run:
    weights, k = task.weights, task.k
    return lambda: libwrs.sample(weights, k, rng=source)


def sample_unseeded(task: Task) -> Run:
    return sample(task, None)


def strata(task: Task) -> Run:
    """From the columns of a data frame."""
    polars = importlib.import_module("polars")
    frame = polars.DataFrame({"label": task.labels, "weight": task.weights})
    return lambda: libwrs.sample_strata(frame["label"], task.k, frame["weight"], at_most=True,
                                        rng=generator)


def distinct_strings(task: Task, dtype: Any) -> Any:
    """A pandas column: in its own type for strings if dtype is None."""
    names = [f"user-{number:09}" for number in rng.permutation(task.n).tolist()]
    return importlib.import_module("pandas").Series(names, dtype=dtype)


def strata_of_strings(task: Task, dtype: Any = None) -> Run:
    labels = distinct_strings(task, dtype)
    return lambda: libwrs.sample_strata(labels, task.k, task.weights, rng=generator)


def strata_of_objects(task: Task) -> Run:
    return strata_of_strings(task, object)


def pandas_factorize_strings(task: Task, dtype: Any = None) -> Run:
    """The yardstick for those two: it only numbers the labels."""
    labels = distinct_strings(task, dtype)
    return lambda: labels.factorize(sort=True)


def pandas_factorize_objects(task: Task) -> Run:
    return pandas_factorize_strings(task, object)
