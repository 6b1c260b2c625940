"""The resampling of Chopin's package particles. Its weights are normalised beforehand."""

import importlib
import importlib.metadata
from typing import Any

from task import Run, Task

resampling: Any = importlib.import_module("particles.resampling")

VERSION = f"particles {importlib.metadata.version('particles')}"


def compiled(scheme: Any, task: Task) -> Run:
    chances, k = task.weights / task.weights.sum(), task.k
    scheme(chances, k)  # Numba compiles on the first call
    return lambda: scheme(chances, k)


def multinomial(task: Task) -> Run:
    return compiled(resampling.multinomial, task)


def systematic(task: Task) -> Run:
    return compiled(resampling.systematic, task)


def stratified(task: Task) -> Run:
    return compiled(resampling.stratified, task)


def residual(task: Task) -> Run:
    return compiled(resampling.residual, task)
