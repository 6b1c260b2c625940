"""The tables and charts of doc/benchmarks.md."""

from collections import Counter
from pathlib import Path
from statistics import geometric_mean
from typing import Callable, Iterable, Optional

from cases import NAMED, PARTS, READ, SAMPLE, SHAPES, USUAL
from model import Case, duration, fastest, lead, number
from plot import Bar, markdown_table, save_bars
from results import Cells, Results

# The jobs of the chart: a label, a part, and which of its cases.
JOBS: list[tuple[str, str, Callable[[Case], bool]]] = [
    ("k of n from one array", "grid", lambda case: case.job == "grid" and case.n >= 10**4),
    ("A sample from each row", "rows", lambda case: True),
    ("Many samples from one array", "groups", lambda case: case.job == "repeats"),
    ("Neighbours in a graph", "groups", lambda case: case.items == "graph"),
    ("A sample from each stratum", "groups", lambda case: case.job == "strata"),
    ("A token from logits", "tokens", lambda case: True),
    ("A weighted stream", "streams", lambda case: case.job == "stream"),
    ("Changing weights", "tables", lambda case: case.job.endswith(("-steps", "-replay")))]
# The tables that have a line for each case, and the labels of their jobs.
CALLS = {
    "options": {"words": "Real word frequencies", "sample": "Float logits",
                "replace": "With replacement"},
    "groups": {"repeats": "Many samples from one array", "groups": "Weighted neighbours",
               "uniform-groups": "Unweighted neighbours", "strata": "Strata"},
    "streams": {"stream": "Weighted", "long-stream": "Weighted, from the cache",
                "keyed-stream": "Keyed", "uniform-stream": "Uniform",
                "offers": "Uniform, by `wrs_reservoir_offer`"},
    "python": {"python-small": "`sample`", "python": "`sample`",
               "python-strata": "`sample_strata`"},
    "parallel": {"threads": "One array, two threads", "threads-rows": "100,000 rows, two threads",
                 "mpi": "`wrs_mpi_sample`, two ranks"}}
# The table that has a line for each job.
FUNCTIONS = {
    "pps-probs": "`wrs_pps_probs`", "pps-sample": "`wrs_pps_sample`", "counts": "`wrs_counts`",
    "systematic": "`wrs_resample`", "stratified": "`wrs_resample_stratified`",
    "residual": "`wrs_resample_residual`", "softmax": "`wrs_softmax`",
    "log-prob": "`wrs_log_prob`", "alias-build": "`wrs_alias_new`",
    "alias-draw": "`wrs_alias_draw`", "alias-fill": "`wrs_alias_fill`",
    "sumheap-fill": "`wrs_sumheap_fill`", "sumheap-steps": "Sum heap, a step",
    "sumheap-replay": "Sum heap, a replay step", "levels-fill": "`wrs_levels_fill`",
    "levels-steps": "Levels, a step", "levels-replay": "Levels, a replay step",
    "choose": "`wrs_choose`", "choose-ascending": "`wrs_choose`, ascending",
    "shuffle": "`wrs_shuffle`"}
LIBRARIES = {"c": "C", "gsl": "GSL", "cpp": "C++", "rust": "Rust", "r": "R", "numpy": "NumPy",
             "torch": "PyTorch", "duckdb": "DuckDB", "polars": "Polars", "wrs": "one thread",
             "ranks1": "one rank"}
NAMES = {READ: "reading the array", SAMPLE: "wrs_sample", "c:jumps": "textbook C, jumps",
         "c:keys": "textbook C, keys", "numpy:keys": "NumPy, keys",
         "numpy:blocks": "NumPy, block sums", "numpy:choice": "NumPy, Generator.choice",
         "torch:multinomial": "torch.multinomial", "rust:sample_weighted": "Rust, sample_weighted",
         "r:order": "R, keys"}


def power(n: int) -> str:
    exponent = len(str(n)) - 1
    return f"{n / 10**exponent:g}e{exponent}" if n >= 1000 else str(n)


def ratio(value: Optional[float]) -> str:
    return "–" if value is None else f"{value:.{0 if value >= 9.95 else 1 if value >= 1 else 2}f}"


def leads(cells: Cells, counts: Callable[[str], bool] = bool) -> list[float]:
    return [value for case, times in cells
            if (value := lead(times, case.ours, filter(counts, case.peers)))]


def mean(values: list[float]) -> Optional[float]:
    return geometric_mean(values) if values else None


def span(values: list[float]) -> str:
    return f"{ratio(min(values))} to {ratio(max(values))}" if len(values) > 1 else ""


def best_peers(cells: Cells) -> str:
    """Those that were the fastest in any cell, the most often first."""
    wins = Counter(LIBRARIES[peer.split(":")[0]] for case, times in cells
                   if (peer := fastest(times, case.peers)))
    return ", ".join(library for library, _ in wins.most_common())


def cells_of(results: Results, job: str) -> Cells:
    return [cell for part in PARTS for cell in results.cells(part) if cell[0].job == job]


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
        ["Job", "Cases", "Lead", "Range", "Over textbook C", "Over all other peers"],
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
    cells = sorted(cells_of(results, "grid"), key=lambda cell: (cell[0].n, cell[0].k))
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


def tokens(results: Results) -> str:
    found: dict[tuple[str, str], list[str]] = {}
    for case, times in results.cells("tokens"):
        seconds = times[case.ours] / case.rows if case.ours in times else None
        found.setdefault((case.shape, f"{case.n:,}"), []).append(
            f"{duration(seconds)} ({ratio(lead(times, case.ours, case.peers))})")
    return markdown_table(["Logits", "n", "Temperature alone", "top_p", "top_k and top_p", "min_p"],
                          [[*row, *figures] for row, figures in found.items() if len(figures) == 4])


def calls(results: Results, labels: dict[str, str]) -> str:
    return markdown_table(["Job", "n", "k", "Time", "Best peer", "Lead"], [
        [label, *sizes(case), duration(times.get(case.ours)), best_peers([(case, times)]),
         ratio(lead(times, case.ours, case.peers))]
        for job, label in labels.items() for case, times in cells_of(results, job)])


def functions(results: Results) -> str:
    found = {label: cells_of(results, job) for job, label in FUNCTIONS.items()}
    return markdown_table(["Function", "Cases", "Best peers", "Lead", "Range"], [
        [label, str(len(cells)), best_peers(cells), ratio(mean(leads(cells))), span(leads(cells))]
        for label, cells in found.items() if cells])


def losses(results: Results) -> str:
    return markdown_table(["Case", "Time", "Best peer", "Lead"], [
        [f"`{case.name}`", duration(times[case.ours]), best_peers([(case, times)]), ratio(value)]
        for part in PARTS for case, times in results.cells(part) if not case.is_memory
        if (value := lead(times, case.ours, case.peers)) and value < 1])


def memory(results: Results) -> str:
    cells = cells_of(results, "memory")
    return markdown_table(["Method"] + [f"k = {power(case.k)}" for case, _ in cells], [
        [NAMES.get(method, method.replace("wrs:", "wrs_sample_"))]
        + [f"{peaks[method] / 1e6:.1f}" if method in peaks else "–" for _, peaks in cells]
        for method in dict.fromkeys(method for _, peaks in cells for method in peaks)])


def tables(results: Results) -> dict[str, str]:
    results = results.with_peers()
    return {make.__name__: make(results) for make in (
        machine, jobs, losses, grid, named_methods, rows, tokens, functions, memory)} | {
        name: calls(results, labels) for name, labels in CALLS.items()}


def save_charts(results: Results, folder: Path) -> None:
    isa = results.versions.get("wrs", "").partition(" on ")[2].partition(",")[0].upper()
    core = f"{results.processor}, {isa}, one core"
    bars = [Bar(label, geometric_mean(leads(cells)), ratio(mean(leads(cells))) + "×",
                f"{best_peers(cells)} ({span(leads(cells))})".removesuffix(" ()"))
            for label, cells in timed_jobs(results)]
    if bars:
        save_bars(folder / "leads.svg", "How many times as fast as the best peer",
                  f"{core}. Geometric mean, best peers (C is textbook code), and range.",
                  {"": bars}, 1)
    panels = {f"k = {case.k:,}": [
        Bar(NAMES[method], times[method], duration(times[method]), is_ours=method == SAMPLE)
        for method in sorted(NAMES.keys() & times.keys(), key=times.__getitem__)]
        for case, times in results.cells("grid")
        if (case.shape, case.n) == (USUAL, 10**6) and case.k != 10**5 and times}
    if panels:
        save_bars(folder / "times.svg", "The time to draw k of a million log-normal weights",
                  f"{core}. Each k has its own scale.", panels)
