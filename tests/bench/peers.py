"""The worker for NumPy, or with the argument "torch" for PyTorch.

worker.py describes the protocol.
"""

import importlib
import sys
import time
from typing import Any, Callable

Run = Callable[[], Any]

np: Any = importlib.import_module("numpy")
rng = np.random.Generator(np.random.SFC64(1))  # NumPy's fastest generator


def smallest(keys: Any, k: int) -> Any:
    """The places of the k smallest keys, in order."""
    if k == 1:
        return keys.argmin()
    if k == len(keys):
        return keys.argsort()
    places = np.argpartition(keys, k - 1)[:k]
    return places[keys[places].argsort()]


def select_numpy(name: str, weights: Any, n: int, k: int) -> Run:
    def keys() -> Any:
        variates = rng.standard_exponential(n)
        return smallest(np.divide(variates, weights, out=variates), k)

    if name == "gumbel":
        logits = np.log(weights).astype(np.float32)

        def gumbel() -> Any:
            # Several times faster than Generator.gumbel.
            noise = rng.standard_exponential(n, dtype=np.float32)
            return smallest(np.subtract(np.log(noise, out=noise), logits, out=noise), k)
        return gumbel
    if name in ("choice", "replace"):
        chances = weights / weights.sum()
        return lambda: rng.choice(n, k, replace=name == "replace", p=chances)
    runs: dict[str, Run] = {
        "keys": keys,
        "choose": lambda: rng.choice(n, k, replace=False),
        "choose-sorted": lambda: np.sort(rng.choice(n, k, replace=False, shuffle=False)),
    }
    return runs[name]


def select_torch(name: str, weights: Any, n: int, k: int) -> Run:
    torch: Any = importlib.import_module("torch")
    torch.set_num_threads(1)
    values = torch.from_numpy(weights)
    if name == "multinomial":
        return lambda: torch.multinomial(values, k)
    logits = values.log().float()
    return lambda: torch.multinomial(torch.softmax(logits, 0), k)


def main() -> None:
    library = sys.argv[1]
    select = select_torch if library == "torch" else select_numpy
    print(library, importlib.import_module(library).__version__, flush=True)
    np.seterr(all="ignore")
    weights = None
    for line in sys.stdin:
        verb, *words = line.rstrip("\n").split(" ")
        start = time.perf_counter()
        if verb == "load":
            weights = np.fromfile(" ".join(words[1:]))
        elif verb == "select":
            run = select(words[0], weights, int(words[1]), int(words[2]))
        else:
            for _ in range(int(words[0])):
                run()
        print(f"{time.perf_counter() - start:.9f}", flush=True)


if __name__ == "__main__":
    main()
