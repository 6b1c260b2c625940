"""What the methods in Python share."""

import importlib
from dataclasses import dataclass
from typing import Any, Callable

np: Any = importlib.import_module("numpy")
rng = np.random.Generator(np.random.SFC64(1))  # NumPy's fastest generator

Run = Callable[[], Any]


@dataclass
class Task:
    weights: Any
    are_logs: bool
    labels: Any
    n: int
    k: int
    rows: int
    settings: list[float]

    @property
    def matrix(self) -> Any:
        return self.weights.reshape(self.rows, self.n)
