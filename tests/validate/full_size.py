"""Runs the trials of tests/validate/full on every core, from the build folder. Writes their table
to results/, and into the page that is named, if one is. With ONLY in the environment, the trials
whose names do not match that regular expression keep their last results. SKEW=0.002 takes a
quarter of the time."""

import math
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from plot import markdown_table

PROGRAM = "tests/validate/full-size"
RESULTS = Path("results")
SIGNIFICANCE = 1e-6
LEAST_SHARE = 0.5
HEAD = ["Method", "k of n", "Own draws", "Million draws", "Skew", "p, true", "p, heavier",
        "p, later", "p, high in strip", "p, odd"]


def run(*arguments: str) -> str:
    return subprocess.check_output([PROGRAM, *arguments], text=True)


def judge(name: str, line: str) -> tuple[list[str], float, list[str]]:
    """A trial's row of the table, its seconds, and its failures."""
    numbers = map(float, line.split())
    skew, n, k, equal, forced, planted, share, samples, seconds, p, *skewed = numbers
    # Planted draws have the heavier half skewed, so it is against those weights that they pass.
    fair, unfair = (skewed[0], [p]) if planted else (p, skewed)
    checks = {"made too few of the draws itself": math.isnan(share) or share >= LEAST_SHARE,
              "does not fit its distribution": fair > SIGNIFICANCE,
              "hides a skew from the test": all(value <= SIGNIFICANCE for value in unfair)}
    p_values = [f"{value:.1g}" for value in [p, *skewed]]
    row = [f"*{name}*" if planted else name + " (forced)" * int(forced),
           f"{k:,.0f} of {n:,.0f}" + " equal" * int(equal),
           "–" if math.isnan(share) else f"{share:.0%}",
           f"{samples * k / 1e6:.0f}", f"{100 * skew:g}%",
           *(p_values[:2] + ["–"] * 3 if planted else p_values)]
    return row, seconds, [f"{name} {fault}" for fault, passed in checks.items() if not passed]


def measure(name: str) -> str:
    """Keeps the trial's line of numbers, for a later run that repeats only some."""
    kept = RESULTS / "full-size" / re.sub(r"\W+", "-", name)
    if re.search(os.environ.get("ONLY", ""), name) or not kept.exists():
        kept.write_text(run(name, *os.environ.get("SKEW", "").split()))
    return kept.read_text()


def main() -> None:
    (RESULTS / "full-size").mkdir(parents=True, exist_ok=True)
    names = run().splitlines()
    rows, total, failures = [], 0.0, []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for done, (name, line) in enumerate(zip(names, pool.map(measure, names)), 1):
            row, seconds, faults = judge(name, line)
            print(f"[{done}/{len(names)}] {name}: {seconds:.0f} s", *faults, sep="; ", flush=True)
            rows.append(row)
            total += seconds
            failures += faults
    rows.sort(key=lambda row: row[0].startswith("*"))
    table = f"{markdown_table(HEAD, rows)}\n\nThese took {total / 60:.1f} minutes of CPU time"
    (RESULTS / "full-size.md").write_text(table + ".\n")
    print(table + ".")
    for page in map(Path, sys.argv[1:]):
        text, found = re.subn(r"(?s)\| Method \| k of n \|.*? minutes of CPU time", table,
                              page.read_text(), count=1)
        if not found:
            sys.exit(f"{page} has no table to replace")
        page.write_text(text)
    if failures:
        sys.exit("FAILED: " + "; ".join(failures))


if __name__ == "__main__":
    main()
