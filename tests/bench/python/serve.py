"""The worker for a Python library: serve.py LIBRARY. worker.py describes the protocol.

The methods are the functions of with_LIBRARY.py. Each takes a task and returns what to time.
"""

import importlib
import sys
import time
from typing import Callable


def main() -> None:
    library = sys.argv[1]
    try:
        from task import Task, np
        methods = importlib.import_module("with_" + library)
    except ModuleNotFoundError:
        print("absent")
        return
    print(methods.VERSION, flush=True)
    np.seterr(all="ignore")
    weights = items = None
    are_logs = False
    run: Callable[[], object] = object
    for line in sys.stdin:
        verb, *words = line.rstrip("\n").split(" ")
        start = time.perf_counter()
        if verb == "run":
            for _ in range(int(words[0])):
                run()
        elif verb == "load":
            are_logs = words[0] in ("logs", "logits")
            weights = np.fromfile(" ".join(words[2:]))
            weights = np.log(weights) if are_logs else weights
            weights = weights.astype(np.float32) if words[0] in ("floats", "logits") else weights
        elif verb == "items":
            items = np.fromfile(" ".join(words[1:]), np.int64)
        else:
            n, k, rows = map(int, words[1:4])
            task = Task(weights, are_logs, items, n, k, rows, [float(word) for word in words[5:]])
            try:
                run = getattr(methods, words[0].replace("-", "_"))(task)
            except ModuleNotFoundError:
                print("absent", flush=True)
                continue
        print(f"{time.perf_counter() - start:.9f}", flush=True)


if __name__ == "__main__":
    main()
