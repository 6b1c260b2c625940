"""Makes the report from results/bench.json, with no timing: report.py [DOC].

With the folder DOC, it also renews the charts there, and each table of its benchmarks.md and of the
README beside it that stands between the lines <!-- NAME --> and <!-- end -->.
"""

import re
import sys
from pathlib import Path

import figures
import products
import results
import targets
from cases import PARTS
from model import Case, duration, lead


def all_times(case: Case, saved: results.Results) -> str:
    times = saved.times[case.name]
    lines = [f"    {method:36}" + (f"{value / 1e6:.1f} MB" if case.is_memory
                                   else duration(value))
             for method, value in sorted(times.items(), key=lambda pair: pair[1])]
    lines += [f"    {method:36}{why}" for method, why in saved.gaps[case.name].items()]
    return "\n".join([case.name] + lines)


def against_release(case: Case, saved: results.Results) -> str:
    times = saved.times[case.name]
    ratio = lead(times, case.ours, [case.release])
    figure = f"{ratio:.2f}" if ratio else min(saved.gaps[case.name].values())
    return (f"{figure:>6}  {case.name:48}{duration(times.get(case.ours)):>9} against "
            f"{duration(times.get(case.release))}")


def write(saved: results.Results) -> None:
    folder = results.FOLDER
    (folder / "targets.txt").write_text(targets.of_all(saved))
    (folder / "times.txt").write_text("".join(
        all_times(case, saved) + "\n" for part in PARTS for case, _ in saved.cells(part)))
    (folder / "bench.md").write_text("\n".join(
        f"## {name}\n\n{table}\n" for name, table in figures.tables(saved).items()))
    figures.save_charts(saved, folder)


def renew_manual(saved: results.Results, folder: Path) -> None:
    if missing := [part for part in PARTS if len(saved.cells(part)) < len(PARTS[part][0]())]:
        sys.exit(f"The manual needs every part. First: make bench ONLY='{' '.join(missing)}'")
    for name in products.NAMES:
        if not products.read(name).rows:
            print(f"The manual will lack the figures of make bench-{name}.", file=sys.stderr)
    tables = figures.tables(saved)
    for page in (folder / "benchmarks.md", folder.parent / "README"):
        page.write_text(re.sub(
            r"<!-- (\w+) -->\n.*?<!-- end -->",
            lambda old: f"<!-- {old[1]} -->\n\n{tables[old[1]]}\n\n<!-- end -->",
            page.read_text(), flags=re.S))
    figures.save_charts(saved, folder)


def main() -> None:
    saved = results.load()
    if not saved.processor:
        sys.exit("There are no results yet. First: make bench")
    write(saved)
    if len(sys.argv) > 1:
        renew_manual(saved, Path(sys.argv[1]))
    else:
        print(targets.of_all(saved), end="")


if __name__ == "__main__":
    main()
