"""Turns results/bench.json into tables and plots."""

import json
import math
import re
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Iterable, Optional

from cases import (COMPILED_PEERS, LEVELS, NAMED, READ, SAMPLE, SHAPES, SHUFFLED, Case,
                   all_cases)
from plot import Plot, markdown_table

Times = dict[str, float]
Results = list[tuple[Case, Times]]


def fastest(times: Times, methods: Iterable[str]) -> Optional[str]:
    timed = [(times[method], method) for method in methods if method in times]
    return min(timed)[1] if timed else None


def lead(times: Times, ours: str, rivals: Iterable[str]) -> float:
    """How many times faster than the fastest rival; NaN if either is missing."""
    rival = fastest(times, rivals)
    return times[rival] / times[ours] if rival and ours in times else math.nan


def number(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def power(n: int) -> str:
    return f"{n:.0e}".replace("e+0", "e").replace("e+", "e") if n >= 1000 and float(
        f"{n:.0e}") == n else f"{n:,}"


def unit_of(case: Case) -> int:
    """What a time is divided by: the weights read, or else the items drawn."""
    reads = ("grid", "alias-build", "logits", "threads", "replace", "stream", "mpi")
    return case.n if case.group.startswith(reads) else case.k


def nanoseconds(case: Case, times: Times, method: Optional[str]) -> str:
    return number(times.get(method or "", math.nan) * 1e9 / unit_of(case))


def one_line(case: Case, times: Times) -> str:
    if case.group == "memory":
        return case.name
    ours, peer = case.ours[0], fastest(times, case.peers)
    line = f"{case.name}: {nanoseconds(case, times, ours)} ns"
    if peer:
        line += f", {number(lead(times, ours, case.peers))} times {peer}"
    if case.group == "grid":
        line += (f", {number(lead(times, ours, NAMED))} times {fastest(times, NAMED)}"
                 f"; reading {nanoseconds(case, times, READ)} ns")
    return line


def summary_row(label: str, target: str, ratios: list[tuple[float, Case]]) -> list[str]:
    known = sorted((pair for pair in ratios if not math.isnan(pair[0])), key=lambda pair: pair[0])
    if not known:
        return [label, target, "–", "–", "–"]
    return [label, target, number(geometric_mean(ratio for ratio, _ in known)),
            number(known[0][0]), known[0][1].name.removeprefix("grid/")]


def grid_summary(grid: Results) -> str:
    large = [(case, times) for case, times in grid if case.n >= 10**4]
    small = [(case, times) for case, times in grid if case.n <= 100]
    sparse = [(case, times) for case, times in large if case.n >= max(10**6, case.k * 10**4)]

    def row(label: str, target: str, cells: Results, ours: str,
            rivals: Optional[list[str]] = None) -> list[str]:
        return summary_row(label, target, [(lead(times, ours, rivals or case.peers), case)
                                           for case, times in cells])

    return markdown_table(["Speed relative to", "Target", "Geometric mean", "Worst", "at"], [
        row("the fastest peer, n ≥ 1e4", "10, none below 5", large, SAMPLE),
        row("the same, with `WRS_ISA=avx2`", "7", large, LEVELS[0]),
        row("the same, with `WRS_ISA=generic`", "none below 1", large, LEVELS[1]),
        row("the fastest compiled peer, n = 10 and 100", "none below 2", small, SAMPLE,
            COMPILED_PEERS),
        row("reading the array, n ≥ 1e6, k ≤ n/1e4", "none below 0.67", sparse, SAMPLE, [READ]),
        row("our best named method", "none below 0.91", grid, SAMPLE, NAMED),
        row("textbook jumps, for `wrs_sample_expj`, n ≥ 1e4", "2", large, "wrs:expj", ["c:jumps"]),
        row("textbook keys, for `wrs_sample_exprank`, n ≥ 1e4", "2", large, "wrs:exprank",
            ["c:keys"])])


def grid_leads(grid: Results) -> str:
    leads = {(case.n, case.k, case.shape): lead(times, SAMPLE, case.peers) for case, times in grid}
    sizes = sorted({(n, k) for n, k, _ in leads if n < 10**7})
    return markdown_table(["n", "k"] + [shape.replace("-", " ") for shape in SHAPES], [
        [power(n), power(k)] + [number(leads.get((n, k, shape), math.nan)) for shape in SHAPES]
        for n, k in sizes])


def grid_times(grid: Results) -> str:
    ours = [READ, SAMPLE] + NAMED
    return markdown_table(["n", "k"] + [name.split(":")[1] for name in ours] + ["Best peer", ""], [
        [power(case.n), power(case.k)]
        + [nanoseconds(case, times, method) for method in ours + [fastest(times, case.peers)]]
        + [fastest(times, case.peers) or ""] for case, times in grid if case.shape == SHUFFLED])


def other_functions(results: Results) -> str:
    rows = []
    for case, times in results:
        peer = fastest(times, case.peers)
        for ours in case.ours:
            ratio = lead(times, ours, case.peers)
            missed = " (missed)" if ratio < case.target else ""
            shape = f"{case.shape} orders" if case.shape.isdigit() else case.shape
            rows.append([ours, shape, power(case.n), power(case.k), nanoseconds(case, times, ours),
                         peer or "", nanoseconds(case, times, peer), number(ratio),
                         f"{case.target:.2g}{missed}" if case.target else ""])
    return markdown_table(["Ours", "Weights", "n", "k", "ns", "Against", "ns", "Ratio", "Target"],
                          rows)


def memory(results: Results) -> str:
    methods = dict.fromkeys(method for _, sizes in results for method in sizes)
    return markdown_table(["Method"] + [f"k = {power(case.k)}" for case, _ in results], [
        [method] + [f"{sizes[method] / 1e6:.1f}" if method in sizes else "–"
                    for _, sizes in results] for method in methods])


def plot_grid(grid: Results, folder: Path) -> None:
    times_plot = Plot("One million shuffled weights 1..n", "k", "ns per weight", True, True)
    cells = [(case, times) for case, times in grid if case.shape == SHUFFLED and case.n == 10**6]
    for method in (READ, SAMPLE, "c:jumps", "c:keys", "numpy:keys", "r:wrswoR-expj", "r:order",
                   "torch:multinomial", "rust:sample_weighted"):
        times_plot.add(method, [(case.k, times[method] * 1e9 / case.n)
                                for case, times in cells if method in times])
    times_plot.save(folder / "times.svg")

    leads_plot = Plot("wrs_sample against the fastest peer, n = 1e6", "k", "times faster",
                      True, True)
    for shape in SHAPES:
        leads_plot.add(shape, [(case.k, lead(times, SAMPLE, case.peers)) for case, times in grid
                               if case.shape == shape and case.n == 10**6])
    leads_plot.save(folder / "leads.svg")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else "unknown"


def write(folder: Path) -> None:
    saved = json.loads((folder / "bench.json").read_text())
    results = [(case, saved["times"][case.name]) for case in all_cases()
               if case.name in saved["times"]]
    grid = [result for result in results if result[0].group == "grid"]
    versions = [version for name, version in saved["versions"].items()
                if name in ("wrs", "cpp", "rust", "numpy", "torch", "r")]
    sections = {
        "Versions": f"{processor()}; " + "; ".join(versions) + ".",
        "wrs_sample and its targets": grid_summary(grid),
        "Times faster than the fastest peer": grid_leads(grid),
        "Nanoseconds per weight, on shuffled weights 1..n": grid_times(grid),
        "Other functions": other_functions(
            [result for result in results if result[0].group not in ("grid", "memory")]),
        "Megabytes beyond the input, output included, n = 1e7": memory(
            [result for result in results if result[0].group == "memory"]),
    }
    (folder / "bench.md").write_text(
        "\n".join(f"## {title}\n\n{body}\n" for title, body in sections.items()))
    plot_grid(grid, folder)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
