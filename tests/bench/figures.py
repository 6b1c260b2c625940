"""The tables and charts of doc/benchmarks.md."""

from pathlib import Path
from statistics import geometric_mean
from typing import Callable, Iterable, Optional

from cases import NAMED, READ, SAMPLE, SHAPES, USUAL
from model import Case, Times, fastest, lead, number
from plot import Bar, markdown_table, save_bars
from results import Cells, Results

# A label, a part, and which of its cases.
JOBS: list[tuple[str, str, Callable[[Case], bool]]] = [
    ("k of n from one array", "grid", lambda case: case.job == "grid" and case.n >= 10**4),
    ("The same, n ≤ 100", "grid", lambda case: case.n <= 100),
    ("A sample from each row", "rows", lambda case: True),
    ("Many samples from one array", "groups", lambda case: case.job == "repeats"),
    ("Neighbours in a graph", "groups", lambda case: case.items == "graph"),
    ("A sample from each stratum", "groups", lambda case: case.job == "strata"),
    ("A token from logits", "tokens", lambda case: True),
    ("A weighted stream", "streams", lambda case: case.job == "stream"),
    ("pps, resampling and counts", "designs", lambda case: case.job not in ("softmax", "log-prob")),
    ("Draws from an alias table", "tables", lambda case: case.job == "alias-fill"),
    ("Changing weights", "tables", lambda case: case.job.endswith(("-steps", "-replay"))),
    ("k of n without weights", "uniform", lambda case: case.job.startswith("choose"))]
NAMES = {READ: "reading the array", SAMPLE: "wrs_sample", "c:jumps": "textbook C, jumps",
         "c:keys": "textbook C, keys", "numpy:keys": "NumPy, keys",
         "numpy:blocks": "NumPy, block sums", "numpy:choice": "NumPy, Generator.choice",
         "torch:multinomial": "torch.multinomial", "rust:sample_weighted": "Rust, sample_weighted",
         "r:order": "R, keys"}


def power(n: int) -> str:
    short = f"{n:.0e}"
    return short.replace("e+0", "e").replace("e+", "e") if n >= 1000 and float(
        short) == n else f"{n:,}"


def ratio(value: Optional[float]) -> str:
    return "–" if value is None else f"{value:.0f}" if value >= 9.95 else f"{value:.1f}"


def leads(cells: Cells, counts: Callable[[str], bool] = bool) -> list[float]:
    return [value for case, times in cells
            if (value := lead(times, case.ours, filter(counts, case.peers)))]


def mean(values: list[float]) -> Optional[float]:
    return geometric_mean(values) if values else None


def span(values: list[float]) -> str:
    return f"{ratio(min(values))} to {ratio(max(values))}" if len(values) > 1 else ""


def timed_jobs(results: Results) -> list[tuple[str, Cells]]:
    jobs = [(label, [cell for cell in results.cells(part) if belongs(cell[0])])
            for label, part, belongs in JOBS]
    return [(label, cells) for label, cells in jobs if leads(cells)]


def machine(results: Results) -> str:
    workers = ("wrs", "numpy", "torch", "duckdb", "polars", "r", "rust", "cpp")
    return "; ".join([results.processor] + [results.versions[name] for name in workers
                                            if name in results.versions]) + "."


def jobs(results: Results) -> str:
    return markdown_table(
        ["Job", "Cases", "Lead over the best peer", "Range", "Over textbook C",
         "Over the other peers"],
        [[label, str(len(leads(cells))), ratio(mean(leads(cells))), span(leads(cells)),
          ratio(mean(leads(cells, lambda peer: peer.startswith("c:")))),
          ratio(mean(leads(cells, lambda peer: not peer.startswith("c:"))))]
         for label, cells in timed_jobs(results)])


def lead_matrix(cells: Cells, head: list[str], row_of: Callable[[Case], tuple[str, ...]],
                column_of: Callable[[Case], str], columns: Iterable[str]) -> str:
    values = {(row_of(case), column_of(case)): lead(times, case.ours, case.peers)
              for case, times in cells}
    return markdown_table(head + [column.replace("-", " ") for column in columns], [
        [*row] + [ratio(values.get((row, column))) for column in columns]
        for row in dict.fromkeys(row for row, _ in values)])


def sizes(case: Case) -> tuple[str, ...]:
    return power(case.n), power(case.k)


def grid(results: Results) -> str:
    cells = sorted((cell for cell in results.cells("grid") if cell[0].job == "grid"),
                   key=lambda cell: (cell[0].n, cell[0].k))
    return lead_matrix(cells, ["n", "k"], sizes, lambda case: case.shape, SHAPES)


def rows(results: Results) -> str:
    return lead_matrix(results.cells("rows"), ["n", "k"], sizes, lambda case: case.type,
                       ["doubles", "floats", "logits"])


def named_methods(results: Results) -> str:
    methods = [READ, SAMPLE] + NAMED
    return markdown_table(["n", "k"] + [method.split(":")[1] for method in methods], [
        [*sizes(case)] + [number(times[method] * 1e9 / case.n) if method in times else "–"
                          for method in methods]
        for case, times in results.cells("grid") if case.shape == USUAL])


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return "–"
    scale, unit = next(((scale, unit) for scale, unit in ((1, "s"), (1e3, "ms"), (1e6, "µs"))
                        if seconds * scale >= 1), (1e9, "ns"))
    return f"{number(seconds * scale)} {unit}"


def tokens(results: Results) -> str:
    found: dict[tuple[str, str], list[str]] = {}
    for case, times in results.cells("tokens"):
        seconds = times[case.ours] / case.rows if case.ours in times else None
        found.setdefault((case.shape, f"{case.n:,}"), []).append(
            f"{duration(seconds)} ({ratio(lead(times, case.ours, case.peers))})")
    return markdown_table(["Logits", "n", "Temperature alone", "top_p", "top_k and top_p", "min_p"],
                          [[*row, *figures] for row, figures in found.items() if len(figures) == 4])


def calls(cells: Cells) -> str:
    def row(case: Case, times: Times) -> list[str]:
        peer = fastest(times, case.peers)
        return [case.ours, case.shape, *sizes(case), duration(times.get(case.ours)), peer or "",
                ratio(lead(times, case.ours, case.peers))]
    return markdown_table(["Ours", "Weights", "n", "k", "A call", "Best peer", "Lead"],
                          [row(*cell) for cell in sorted(cells, key=lambda cell: cell[0].job)])


def memory(results: Results) -> str:
    cells = [cell for cell in results.cells("memory") if cell[0].job == "memory"]
    return markdown_table(["Method"] + [f"k = {power(case.k)}" for case, _ in cells], [
        [method] + [f"{peaks[method] / 1e6:.1f}" if method in peaks else "–" for _, peaks in cells]
        for method in dict.fromkeys(method for _, peaks in cells for method in peaks)])


def tables(results: Results) -> dict[str, str]:
    others = [cell for cell in results.cells("grid") + results.cells("options")
              if cell[0].job not in ("grid", "small")]
    return {"machine": machine(results), "jobs": jobs(results), "grid": grid(results),
            "named": named_methods(results), "options": calls(others), "rows": rows(results),
            "tokens": tokens(results), "memory": memory(results)} | {
        part: calls(results.cells(part))
        for part in ("groups", "streams", "designs", "tables", "uniform", "parallel", "python")}


def save_charts(results: Results, folder: Path) -> None:
    isa = results.versions.get("wrs", "").partition(" on ")[2].partition(",")[0].upper()
    core = f"One core of an {results.processor}" if results.processor[:1] in "AEIOU" else (
        f"One core of a {results.processor}")
    core += f" ({isa})"
    bars = [Bar(label, geometric_mean(leads(cells)), ratio(mean(leads(cells))) + "×",
                span(leads(cells))) for label, cells in timed_jobs(results)]
    if bars:
        save_bars(folder / "leads.svg", "How many times as fast as the best peer",
                  f"{core}. Geometric means over each job's cases, and their range.", {"": bars}, 1)
    panels = {f"k = {case.k:,}": [
        Bar(NAMES[method], times[method], duration(times[method]), is_ours=method == SAMPLE)
        for method in sorted(NAMES.keys() & times.keys(), key=times.__getitem__)]
        for case, times in results.cells("grid")
        if (case.shape, case.n) == (USUAL, 10**6) and case.k != 10**5 and times}
    if panels:
        save_bars(folder / "times.svg", "The time to draw k of a million log-normal weights",
                  f"{core}. Each k has its own scale.", panels)
