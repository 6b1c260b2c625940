"""NumPy's own samplers, and others written with it. Scratch arrays are made beforehand."""

import math
from typing import Any, Callable

from task import Run, Task, np, rng

VERSION = f"NumPy {np.__version__}"
STREAM_BATCH = 65536


def choice(task: Task, replace: bool = False) -> Run:
    chances, n, k = task.weights / task.weights.sum(), task.n, task.k
    return lambda: rng.choice(n, k, replace=replace, p=chances)


def replace(task: Task) -> Run:
    return choice(task, True)


def choose(task: Task) -> Run:
    return lambda: rng.choice(task.n, task.k, replace=False)


def choose_set(task: Task) -> Run:
    return lambda: rng.choice(task.n, task.k, replace=False, shuffle=False)


def shuffle(task: Task) -> Run:
    items = np.arange(task.n)
    return lambda: rng.shuffle(items)


def part_sizes(task: Task) -> Any:
    return 1 + np.arange(task.n) * 7919 % 1999  # as in ours/uniform.c


def split(task: Task) -> Run:
    sizes = part_sizes(task)
    return lambda: rng.multivariate_hypergeometric(sizes, task.k)


def split_by_tally(task: Task) -> Run:
    sizes = part_sizes(task)

    def run() -> Any:
        ends = sizes.cumsum()
        items = np.sort(rng.choice(ends[-1], task.k, replace=False, shuffle=False))
        return np.bincount(ends.searchsorted(items, "right"), minlength=task.n)
    return run


def choose_sorted(task: Task) -> Run:
    return lambda: np.sort(rng.choice(task.n, task.k, replace=False, shuffle=False))


# One array, or the rows of a matrix.

def smallest(values: Any, k: int) -> Any:
    """The places of the k smallest along the last axis, in order."""
    if k == 1:
        return values.argmin(-1)
    if k == values.shape[-1]:
        return values.argsort()
    places = values.argpartition(k - 1)[..., :k]
    if values.ndim == 1:
        return places[values[places].argsort()]
    return np.take_along_axis(places, np.take_along_axis(values, places, -1).argsort(), -1)


def keys(task: Task) -> Run:
    weights = task.matrix if task.rows > 1 else task.weights
    room = np.empty_like(weights)

    def run() -> Any:
        rng.standard_exponential(dtype=room.dtype, out=room)
        if task.are_logs:  # Gumbel keys, and several times faster than by Generator.gumbel
            return smallest(np.subtract(np.log(room, out=room), weights, out=room), task.k)
        return smallest(np.divide(room, weights, out=room), task.k)
    return run


def exponentials(logs: Any, axis: int, room: Any) -> Any:
    return np.exp(np.subtract(logs, logs.max(axis, keepdims=True), out=room), out=room)


def totals(task: Task) -> Run:
    """One from each row, by running totals."""
    matrix, room = task.matrix, np.empty_like(task.matrix)

    def run() -> Any:
        np.cumsum(exponentials(matrix, 1, room) if task.are_logs else matrix, 1, out=room)
        return (room > rng.random((task.rows, 1), room.dtype) * room[:, -1:]).argmax(1)
    return run


def columns(task: Task) -> Run:
    """The same for short rows, along which NumPy is slow: it works on the transpose."""
    matrix = task.matrix
    room, sums = np.empty((2, task.n, task.rows), matrix.dtype)
    triangle = np.tri(task.n, dtype=matrix.dtype)

    def run() -> Any:
        weights = matrix.T
        if task.are_logs:
            room[:] = weights
            weights = exponentials(room, 0, room)
        np.matmul(triangle, weights, out=sums)
        return (sums[:-1] <= rng.random(task.rows, sums.dtype) * sums[-1]).sum(0, dtype=np.uint8)
    return run


def block_width(n: int, draws: int = 1) -> int:
    return next(width for width in range(math.isqrt(n // draws), n + 1) if n % width == 0)


def draw_from_each(weights: Any) -> Any:
    sums = weights.cumsum(1)
    return (sums > rng.random((len(sums), 1), sums.dtype) * sums[:, -1:]).argmax(1)


def blocks(task: Task) -> Run:
    """Block sums and a search: one from each row, or from one array until k are distinct."""
    matrix, room, rows = task.matrix, np.empty_like(task.matrix), np.arange(task.rows)
    width = block_width(task.n, task.k)
    ones, draw = np.ones(width, matrix.dtype), drawer(task.n, matrix.dtype)

    def from_rows(weights: Any) -> Any:
        cut = weights.reshape(-1, width)
        block = draw_from_each((cut @ ones).reshape(task.rows, -1))
        return block * width + draw_from_each(cut[rows * (task.n // width) + block])

    def distinct(weights: Any) -> Any:
        cut = weights.reshape(-1, width)
        sums = (cut @ ones).cumsum()
        drawn: dict[int, None] = {}
        while len(drawn) < task.k:
            block = sums.searchsorted(rng.random(task.k + task.k // 4) * sums[-1])
            drawn.update(dict.fromkeys((block * width + draw_from_each(cut[block])).tolist()))
        return list(drawn)[:task.k]

    sample = from_rows if task.rows > 1 else distinct if task.k > 1 else draw
    return lambda: sample(exponentials(matrix, 1, room) if task.are_logs else matrix)


# Tokens, one call for each row of logits.

def draw_from_few(weights: Any) -> int:
    sums = weights.cumsum()
    return int(sums.searchsorted(sums.dtype.type(rng.random()) * sums[-1]))


def drawer(n: int, dtype: Any) -> Callable[[Any], int]:
    """One draw from n weights, by block sums and a search."""
    ones = np.ones(block_width(n), dtype)

    def draw(weights: Any) -> int:
        cut = weights.reshape(-1, len(ones))
        block = draw_from_few(cut @ ones)
        return block * len(ones) + draw_from_few(cut[block])
    return draw


def tempered(logits: Any, temperature: float, room: Any = None) -> Any:
    room = np.subtract(logits, logits.max(), out=room)
    return np.exp(np.multiply(room, 1 / temperature, out=room), out=room)


def each_row(task: Task, token_of: Callable[[Any], int]) -> Run:
    rows = list(task.matrix)
    return lambda: [token_of(logits) for logits in rows]


def token(task: Task) -> Run:
    """Each filter first cuts the vocabulary down, so that only what is left is sorted."""
    temperature, top_k, top_p, min_p = task.settings
    room, draw = np.empty(task.n, np.float32), drawer(task.n, np.float32)

    def nucleus(weights: Any, total: float) -> int:
        falling = np.sort(weights)[::-1]
        least = falling[min(falling.cumsum().searchsorted(top_p * total), len(falling) - 1)]
        return draw_from_few(weights * (weights >= least))

    def by_top_k(logits: Any) -> int:
        kept = np.flatnonzero(logits >= np.partition(logits, -int(top_k))[-int(top_k)])
        weights = tempered(logits[kept], temperature)
        return int(kept[nucleus(weights, weights.sum())])

    def by_top_p(logits: Any) -> int:
        total = tempered(logits, temperature, room).sum()
        kept = np.flatnonzero(room >= (1 - top_p) * total / task.n)
        return int(kept[nucleus(room[kept], total)])

    def by_min_p(logits: Any) -> int:
        kept = np.flatnonzero(logits >= logits.max() + temperature * math.log(min_p))
        return int(kept[draw_from_few(tempered(logits[kept], temperature))])

    return each_row(task, by_top_k if top_k else by_top_p if top_p < 1 else by_min_p if min_p
                    else lambda logits: draw(tempered(logits, temperature, room)))


def token_by_rejection(task: Task) -> Run:
    """top_p with no sort: draw, and again if the heavier tokens hold top_p already."""
    temperature, _, top_p, _ = task.settings
    room, heavier = np.empty((2, task.n), np.float32)
    draw = drawer(task.n, np.float32)

    def token_of(logits: Any) -> int:
        limit = top_p * tempered(logits, temperature, room).sum()
        while True:
            drawn = draw(room)
            if np.greater(room, room[drawn], out=heavier) @ room < limit:
                return drawn
    return each_row(task, token_of)


# Other designs.

def softmax(task: Task) -> Run:
    logs, probs = task.weights, np.empty(task.n)

    def run() -> Any:
        top = logs.max()
        total = np.exp(np.subtract(logs, top, out=probs), out=probs).sum()
        return np.multiply(probs, 1 / total, out=probs), top + math.log(total), 1 / (probs @ probs)
    return run


def pps_probs(task: Task) -> Run:
    weights, probs = task.weights, np.empty(task.n)

    def run() -> Any:
        total = weights.sum()
        factor, before = task.k / total, 0
        if weights.max() * factor <= 1:
            return np.multiply(weights, factor, out=probs)
        while len(capped := weights.compress(weights >= 1 / factor)) > before:
            factor, before = (task.k - len(capped)) / (total - capped.sum()), len(capped)
        return np.minimum(np.multiply(weights, factor, out=probs), 1, out=probs)
    return run


def pps_sample(task: Task) -> Run:
    probs, room, steps = pps_probs(task), np.empty(task.n), np.arange(task.k, dtype=float)
    return lambda: np.cumsum(probs(), out=room).searchsorted(steps + rng.random())


def systematic(task: Task, stratified: bool = False) -> Run:
    room, steps = np.empty(task.n), np.arange(task.k, dtype=float)

    def run() -> Any:
        points = steps + rng.random(task.k if stratified else None)
        points *= np.cumsum(task.weights, out=room)[-1] / task.k
        return room.searchsorted(points)
    return run


def stratified(task: Task) -> Run:
    return systematic(task, True)


def multinomial(task: Task) -> Run:
    room = np.empty(task.n)
    return lambda: rng.multinomial(task.k, np.divide(task.weights, task.weights.sum(), out=room))


def tally(task: Task) -> Run:
    room = np.empty(task.n)

    def run() -> Any:
        points = np.sort(rng.random(task.k)) * np.cumsum(task.weights, out=room)[-1]
        return np.bincount(room.searchsorted(points), minlength=task.n)
    return run


def log_prob(task: Task) -> Run:
    sample = np.arange(task.k) * (task.n // task.k)

    def run() -> Any:
        drawn = task.weights[sample]
        return np.log(drawn / (task.weights.sum() - drawn.cumsum() + drawn)).sum()
    return run


def search(task: Task) -> Run:
    sums = task.weights.cumsum()
    return lambda: sums.searchsorted(rng.random(task.k) * sums[-1])


def batches(task: Task) -> Run:
    """A stream: it keeps the keys below a threshold, and lowers that when it has 2k of them."""
    room, k = np.empty(STREAM_BATCH), task.k

    def run() -> Any:
        kept, ids, count, threshold = [], [], 0, math.inf
        for first in range(0, task.n, STREAM_BATCH):
            batch = task.weights[first:first + STREAM_BATCH]
            new = rng.standard_exponential(out=room[:len(batch)])
            places = np.flatnonzero(np.divide(new, batch, out=new) < threshold)
            kept.append(new[places])
            ids.append(places + first)
            count += len(places)
            if count >= 2 * k:
                pool = np.concatenate(kept)
                best = pool.argpartition(k - 1)[:k]
                kept, ids = [pool[best]], [np.concatenate(ids)[best]]
                count, threshold = k, pool[best[-1]]
        return np.concatenate(ids)[smallest(np.concatenate(kept), k)]
    return run
