"""Our own package."""

import importlib
from typing import Any

from task import Run, Task

libwrs: Any = importlib.import_module("libwrs")
generator = libwrs.Generator(1)

VERSION = f"libwrs {libwrs.__version__} for Python"


def sample(task: Task) -> Run:
    weights, k = task.weights, task.k
    return lambda: libwrs.sample(weights, k, rng=generator)
