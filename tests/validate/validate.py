"""Runs the validation on every core, from the build folder. Tables and plots go to results/."""

import math
import os
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from plot import Plot, markdown_table

JOBS = "tests/validate/jobs"
RESULTS = Path("results")
SIGNIFICANCE = 1e-6

Table = dict[str, list[list[float]]]  # for each subject, its rows of numbers


def run_job(job: str) -> str:
    return subprocess.check_output([JOBS, *job.split()], text=True)


def gather() -> dict[str, Table]:
    jobs = run_job("").splitlines()
    tables: dict[str, Table] = defaultdict(lambda: defaultdict(list))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # a job may need 2 GB
        for done, (job, output) in enumerate(zip(jobs, pool.map(run_job, jobs)), 1):
            print(f"[{done}/{len(jobs)}] {job}", flush=True)
            for line in output.splitlines():
                table, subject, numbers = line.split("\t")
                tables[table][subject].append([float(number) for number in numbers.split()])
    return tables


def overall(p_values: list[float]) -> float:
    """One p-value that sees both a single bad test and many slightly bad ones."""
    count = len(p_values)
    fisher = -2 * sum(math.log(max(p, 1e-300)) for p in p_values)
    # The chi-square tail by Wilson and Hilferty's cube root.
    z = ((fisher / (2 * count)) ** (1 / 3) - 1 + 1 / (9 * count)) * math.sqrt(9 * count)
    return min(1, 2 * count * min(p_values), math.erfc(z / math.sqrt(2)))


def sweep_table(tables: dict[str, Table]) -> tuple[str, list[str]]:
    rows, failures = [], []
    for name, small in tables["small"].items():
        large, fine = tables["large"][name], tables["fine"].get(name, [])
        p_values = [overall([p for _, p in tests]) for tests in (small, large)]
        p_values += [p for _, p in fine]
        if min(p_values) <= SIGNIFICANCE:
            failures.append(f"{name} does not fit its distribution")
        rows.append([name, f"{len(small + large):,}",
                     f"{sum(draws for draws, _ in small + large) / 1e6:.0f}",
                     f"{min(p for _, p in small + large):.1g}",
                     *(f"{p:.2g}" for p in p_values)]
                    + ([f"{fine[0][0]:g}%"] if fine else ["–", "–"]))
    for skew, p in tables["fine"]["skewed"]:
        if p >= SIGNIFICANCE:
            failures.append(f"the skew of {skew:g}% was not seen")
        rows.append([f"*skewed by {skew:g}%*", *["–"] * 5, f"{p:.2g}", f"{skew:g}%"])
    head = ["Sampler", "Tests", "Million draws", "Least p", "p, n ≤ 80", "p, large n", "p, fine",
            "Sees"]
    return markdown_table(head, rows), failures


def power_table(tables: dict[str, Table]) -> str:
    plot = Plot("Power of the exact test at p &lt; 1e-6", "log2 of the number of samples",
                "share of trials rejected", False, False)
    rows = []
    for skew, points in tables["power"].items():
        plot.add(f"skew {skew}", [(bits, rejected / trials) for bits, rejected, trials in points])
        rows.append([skew] + [f"{rejected:.0f} of {trials:.0f} at 2^{bits:.0f}"
                              for bits, rejected, trials in points[-3:]]
                    + [f"{tables['proportions'][skew][0][0]:.2g}"])
    plot.save(RESULTS / "power.svg")
    return markdown_table(["Skew", "Trials rejected", "", "", "The paper's test at 2^22, p"], rows)


def proportions_table(tables: dict[str, Table]) -> str:
    plot = Plot("Schweder plot: 28 cells, 2^22 samples", "1 - p", "p-values above p", False, False)
    real = [name for name in tables["proportions"] if not name.endswith("%")]
    plot.add("no difference", [(0, 0), (1, 28)])
    for name in real + ["0.25%", "1%"]:
        cells = sorted(1 - p for p in tables["proportions"][name][0][1:])
        plot.add(name if name in real else f"skew {name}",
                 [(value, rank) for rank, value in enumerate(cells, 1)])
    plot.save(RESULTS / "schweder.svg")
    return markdown_table(["Sampler", *real], [
        ["Combined p", *(f"{tables['proportions'][name][0][0]:.2g}" for name in real)]])


def calibration_table(tables: dict[str, Table]) -> str:
    runs = [p for p, in tables["calibration"]["reference"]]
    levels = (0.05, 0.01, 0.001)
    return markdown_table(["Nominal level", *map(str, levels)], [
        [f"Share of {len(runs):,} runs below it",
         *(f"{sum(p < level for p in runs) / len(runs):.2g}" for level in levels)]])


def estimates_table(tables: dict[str, Table]) -> tuple[str, list[str]]:
    rows, failures = [], []
    for name, cases in tables["estimates"].items():
        for n, k, heaviest, samples, bias, p, variance, variance_p, covered in cases:
            is_control = name == "pps-probs"
            if (min(p, variance_p) <= SIGNIFICANCE) != is_control:
                failures.append(f"{name}: a bias was {'not ' * is_control}seen at n = {n:.0f}")
            rows.append([f"*{name}*" if is_control else name, f"{k:,.0f} of {n:,.0f}",
                         "heaviest 1%" if heaviest else "all", f"{samples:,.0f}", f"{bias:+.2%}",
                         f"{p:.2g}", f"{variance:.3f}", f"{variance_p:.2g}", f"{covered:.1%}"])
    head = ["Chances", "Sample", "Total of", "Samples", "Bias", "p", "Variance", "p", "Covered"]
    return markdown_table(head, rows), failures


def main() -> None:
    RESULTS.mkdir(exist_ok=True)
    tables = gather()
    sweep, failures = sweep_table(tables)
    estimates, biases = estimates_table(tables)
    failures += biases
    report = "\n\n".join([sweep, estimates, power_table(tables), proportions_table(tables),
                          calibration_table(tables)])
    (RESULTS / "validation.md").write_text(report + "\n")
    print(report, f"The tables and plots are in {RESULTS}/.", sep="\n\n")
    if failures:
        sys.exit("FAILED: " + "; ".join(failures))


if __name__ == "__main__":
    main()
