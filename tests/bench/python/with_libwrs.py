"""Our own package."""

import importlib
from typing import Any

from task import Run, Task

libwrs: Any = importlib.import_module("libwrs")
generator = libwrs.Generator(1)

VERSION = f"libwrs {libwrs.__version__} for Python"


def sample(task: Task, rng: Any = generator) -> Run:
    weights, k = task.weights, task.k
    return lambda: libwrs.sample(weights, k, rng=rng)


def sample_unseeded(task: Task) -> Run:
    return sample(task, None)


def strata(task: Task) -> Run:
    """From the columns of a data frame."""
    polars = importlib.import_module("polars")
    frame = polars.DataFrame({"label": task.labels, "weight": task.weights})
    return lambda: libwrs.sample_strata(frame["label"], task.k, frame["weight"], at_most=True,
                                        rng=generator)
