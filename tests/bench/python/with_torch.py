"""torch.multinomial, on one thread."""

import importlib
from typing import Any

from task import Run, Task

torch: Any = importlib.import_module("torch")
torch.set_num_threads(1)
torch.set_grad_enabled(False)

VERSION = f"PyTorch {torch.__version__}"


def multinomial(task: Task) -> Run:
    values, k = torch.from_numpy(task.matrix), task.k
    if task.are_logs:
        return lambda: torch.multinomial(torch.softmax(values, 1), k)
    return lambda: torch.multinomial(values, k)


def totals(task: Task) -> Run:
    """For k = 1. With replacement it takes running totals, and not a key for every item."""
    values = torch.from_numpy(task.matrix)
    if task.are_logs:
        return lambda: torch.multinomial(torch.softmax(values, 1), 1, True)
    return lambda: torch.multinomial(values, 1, True)
