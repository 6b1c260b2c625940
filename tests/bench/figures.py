"""The tables and charts of doc/benchmarks.md and the README."""

import re
from collections import Counter
from pathlib import Path
from statistics import geometric_mean
from typing import Callable, NamedTuple, Optional

import products
from cases import CHARTED, PACKED, PARTS, READ, SAMPLE, USUAL
from model import Case, duration, fastest, lead
from plot import Bar, markdown_table, save_bars
from results import Cells, Results


class Job(NamedTuple):
    label: str
    names: str  # its cases' jobs
    belongs: Callable[[Case], bool] = bool
    in_chart: bool = False


ARRAY = "grid words small sample"
JOBS = [
    Job("k ≤ n/100 from an array", ARRAY, lambda c: c.n > 100 and c.k <= c.n // 100, True),
    Job("k = n/10 from an array", ARRAY, lambda c: c.n > 100 and c.k == c.n // 10, True),
    Job("All of an array, by weight", ARRAY, lambda c: c.n > 100 and c.k == c.n, True),
    Job("An array of 100 or fewer", ARRAY, lambda c: c.n <= 100),
    Job("An array, from Python", "python"),
    Job("Draws with replacement", "replace"),
    Job("Counts of such draws", "counts"),
    Job("Resampling particles", "multinomial systematic stratified residual", in_chart=True),
    Job("Inclusion in proportion to weight", "pps-probs pps-sample"),
    Job("Softmax, and a sample's probability", "softmax log-prob"),
    Job("A sample from each row", "rows", in_chart=True),
    Job("Many samples from one array", "repeats"),
    Job("Neighbours in a graph", "groups uniform-groups", in_chart=True),
    Job("A sample from each stratum", "strata"),
    Job("A token from logits", "token top-p top-k min-p", in_chart=True),
    Job("A weighted stream", "stream keyed-stream", in_chart=True),
    Job("A uniform stream", "uniform-stream", in_chart=True),
    Job("A uniform stream, read out in draw order", "uniform-stream-read"),
    Job("A stream, a call for each item", "offers"),
    Job("An alias table", "alias-build alias-draw alias-fill"),
    Job("Changing weights: `wrs_levels`", "levels-draw levels-fill levels-steps levels-replay",
        in_chart=True),
    Job("Changing weights: `wrs_sumheap`", "sumheap-fill sumheap-steps sumheap-replay"),
    Job("k of n without weights", "choose choose-any-order choose-ascending", in_chart=True),
    Job("A shuffle", "shuffle", in_chart=True),
    Job("Sharing a sample among parts", "split")]
PARALLEL = {"threads": "One array, two threads", "threads-rows": "100,000 rows, two threads",
            "mpi": "`wrs_mpi_sample`, two ranks"}
# The README's jobs: a label and a case; or a label, a product and a row of its report.
EXAMPLES = {
    "10,000 of a million, by weight": f"grid/{USUAL}/1000000/10000",
    "All of a million, in weighted order": f"grid/{USUAL}/1000000/1000000",
    "10 of 100, in each of 4,000 rows": f"rows/{USUAL}/100/10",
    "16 tokens from 128,000 logits each, top-k and top-p": f"top-k-logits/{USUAL}/128000/1",
    "Resampling a million particles": f"multinomial/{USUAL}/1000000/1000000",
    "100,000 from a weighted stream of ten million": f"stream/{USUAL}/10000000/100000",
    "Ten million of 2^50, uniformly": f"choose-any-order/none/{2**50}/10000000"}
PRODUCT_EXAMPLES = [
    ("Shell: 1,000 of 5 million CSV rows, by weight", "command", "Weighted rows"),
    ("Python: 10 from each of 1,000 groups, in 5 million Polars rows", "frames",
     "Polars, by group"),
    ("R: 5 from each of 20,000 groups, in a million rows", "r",
     "data.table, 5 from each of 20000 groups, string")]

# The first prefix that fits a method gives its peer's name, and what that saves by.
PEERS = {
    "c:algorithm-l": ("Algorithm L",
                      "It is given the whole stream at once, with no call for each batch"),
    "c:algorithm-r": ("Algorithm R", "A step of it costs less than a call"),
    "c:batched-shuffle": ("batched shuffle", "Its generator is inlined, and its items are words"),
    "c:splitting": ("Sanders' splitting", "Its variates are right only up to rounding"),
    "c:proposal": ("proposal array", "It rounds, and now and then stops to rebuild"),
    "c:tree": ("sum tree", "It rounds; where few items hold the total, its branches are foreseen"),
    "c:": ("plain C", "It checks nothing, and is given its scratch memory"),
    "highway:": ("Highway", "It has a float's precision and range"),
    **{f"{worker}:": (name, "") for worker, name in dict(
        llama="llama.cpp", particles="particles (Python)", gsl="GSL", cpp="C++", rust="Rust", r="R",
        numpy="NumPy", torch="PyTorch", duckdb="DuckDB", polars="Polars").items()}}
NAMES = {READ: "reading the array", SAMPLE: "wrs_sample", "wrs:reservoir-unread": "a reservoir",
         "wrs:keyed-reservoir-unread": "a keyed reservoir", PACKED: "Highway, float keys",
         "c:jumps": "plain C, jumps", "c:keys": "plain C, keys", "numpy:keys": "NumPy, keys",
         "numpy:blocks": "NumPy, block sums", "numpy:choice": "NumPy, Generator.choice",
         "torch:multinomial": "torch.multinomial", "rust:sample_weighted": "Rust, sample_weighted",
         "r:order": "R, keys"}


def power(n: int) -> str:
    exponent = len(str(n)) - 1
    return f"{n / 10**exponent:.2g}e{exponent}" if n >= 1000 else str(n)


def ratio(value: Optional[float]) -> str:
    return "–" if value is None else f"{value:.{0 if value >= 9.95 else 1 if value >= 1 else 2}f}"


def leads(cells: Cells, general: bool = False) -> list[float]:
    return [value for case, times in cells
            if (value := lead(times, case.ours, case.general_peers if general else case.peers))]


def mean(values: list[float]) -> Optional[float]:
    return geometric_mean(values) if values else None


def span(values: list[float]) -> str:
    return f"{ratio(min(values))} to {ratio(max(values))}" if len(values) > 1 else ""


def best_peer(cell: tuple[Case, dict[str, float]]) -> tuple[str, str]:
    method = fastest(cell[1], cell[0].peers) or ""
    return next(peer for prefix, peer in PEERS.items() if method.startswith(prefix))


def best_peers(cells: Cells, most: Optional[int] = None) -> str:
    """Those that were the fastest in any cell, the most often first."""
    return ", ".join(name for (name, _), _ in Counter(map(best_peer, cells)).most_common(most))


def all_cells(results: Results) -> Cells:
    """Those that have a lead."""
    return [cell for part in PARTS for cell in results.cells(part) if leads([cell])]


def timed_jobs(results: Results) -> list[tuple[Job, Cells]]:
    every = all_cells(results)
    return [(job, cells) for job in JOBS if (cells := [
        cell for cell in every if cell[0].job in job.names.split() and job.belongs(cell[0])])]


def machine(results: Results) -> str:
    workers = ("wrs", "highway", "llama", "particles", "numpy", "torch", "duckdb", "polars", "r",
               "rust", "cpp")
    absent = {method.partition(":")[0] for gaps in results.gaps.values() for method in gaps}
    return "; ".join([results.processor] + [
        results.versions.get(name, f"{name} was absent") for name in workers
        if name in results.versions or name in absent]) + "."


def jobs(results: Results) -> str:
    return markdown_table(
        ["Job", "Cases", "Lead", "Range", "Best peers", "Over general libraries"],
        [[job.label, str(len(cells)), ratio(mean(leads(cells))), span(leads(cells)),
          best_peers(cells), ratio(mean(leads(cells, general=True)))]
         for job, cells in timed_jobs(results)])


def losses(results: Results) -> str:
    rows = []
    for job, cells in timed_jobs(results):
        if lost := [cell for cell in cells if round(leads([cell])[0], 2) < 1]:
            case, times = worst = min(lost, key=lambda cell: leads([cell]))
            rows.append([job.label, f"{len(lost)} of {len(cells)}", f"`{case.name}`",
                         duration(times[case.ours]), f"{leads([worst])[0]:.2f}",
                         ". ".join(filter(None, best_peer(worst)))])
    return markdown_table(["Job", "Cases lost", "The worst", "Time", "Lead", "Lost to"],
                          rows) if rows else "No peer was faster in any case."


def cliffs(results: Results) -> str:
    summary = re.search(r": (\d+) cases;.* (\d+) are above (\d+)", results.cliffs)
    if not summary:
        return "The search has no result."
    text = (f"Of {int(summary[1]):,} inputs, it reported {int(summary[2]) or 'none'} as over "
            f"{summary[3]} times as slow.")
    found = re.findall(r"^ *([\d.]+) +[\d.]+ +\d+ +([^#\n]*)", results.cliffs, re.MULTILINE)
    if summary[2] != "0" and found:
        times, recipe = max(found, key=lambda line: float(line[0]))
        text += f" The worst takes {times} times as long: `{recipe.strip()}`."
    return text


def parallel(results: Results) -> str:
    return markdown_table(["Job", "n", "k", "Time", "Lead over one"], [
        [PARALLEL[case.job], power(case.n), power(case.k), duration(times.get(case.ours)),
         ratio(lead(times, case.ours, case.peers))] for case, times in results.cells("parallel")])


def memory(results: Results) -> str:
    cells = results.cells("memory")
    return markdown_table(["Method"] + [f"k = {power(case.k)}" for case, _ in cells], [
        [name] + [f"{peaks[method] / 1e6:.1f}" if method in peaks else "–" for _, peaks in cells]
        for method, name in NAMES.items() if any(method in peaks for _, peaks in cells)])


def product_example(name: str, job: str) -> list[str]:
    """Our time, the best peer and the lead."""
    row = products.read(name).find(job)
    if not row:
        return []
    if name == "r":
        ours, peer = row["Times"].partition(" against ")[0], job.partition(",")[0]
    else:
        timed = re.findall(r"([^,]+?) ([\d.]+) m?s", row["Peers"])
        ours = list(row.values())[1]
        peer = (min(timed, key=lambda pair: float(pair[1]))[0].strip() if name == "command"
                else job.partition(",")[0])
    return [ours, peer, ratio(float(row["Lead"]))]


def speed(results: Results) -> str:
    cells = {cell[0].name: cell for cell in all_cells(results)}
    rows = [[label, duration(cell[1][cell[0].ours]), best_peers([cell]), ratio(leads([cell])[0])]
            for label, name in EXAMPLES.items() if (cell := cells.get(name))]
    rows += [[label, *figures] for label, name, job in PRODUCT_EXAMPLES
             if (figures := product_example(name, job))]
    return markdown_table(["Job", "Time", "Best peer", "Lead"], rows)


def tables(results: Results) -> dict[str, str]:
    return {make.__name__: make(results) for make in (
        speed, jobs, losses, cliffs, memory, parallel, machine)} | {
        name: products.read(name).for_users() for name in products.NAMES}


def save_charts(results: Results, folder: Path) -> None:
    isa = results.versions.get("wrs", "").partition(" on ")[2].partition(",")[0].upper()
    core = f"{results.processor}, {isa}, one core"
    bars = [Bar(job.label.replace("`", ""), geometric_mean(leads(cells)),
                ratio(mean(leads(cells))) + "×", best_peers(cells, 2))
            for job, cells in timed_jobs(results) if job.in_chart]
    if bars:
        save_bars(folder / "leads.svg", "How many times as fast as the best peer",
                  f"{core}. The geometric mean of each job's cases, and the best peers.",
                  {"": bars}, 1)
    panels = {f"k = {case.k:,}": [
        Bar(NAMES[method], times[method], duration(times[method]), is_ours=method == SAMPLE)
        for method in sorted(NAMES.keys() & times.keys(), key=times.__getitem__)]
        for case, times in results.cells("grid")
        if (case.shape, case.n, case.k) in CHARTED and times}
    if panels:
        save_bars(folder / "times.svg", "The time to draw k of a million log-normal weights",
                  f"{core}. Each k has its own scale.", panels)
