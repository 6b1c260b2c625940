"""Each target with its measured figure, and whether that meets it."""

import re
from statistics import geometric_mean
from typing import NamedTuple, Optional

import products
from cases import NO_SLOWER, PARTS, TENFOLD
from model import GENERAL, Case, Target, Times, duration, fastest, lead, number
from results import Results

NEAR_READING = 1.2  # a cell within this factor of reading its weights has met the general target
CELLS_SHOWN = 8


class Cell(NamedTuple):
    figure: float
    is_reading: bool
    place: str

    def credit(self, wanted: float, at_most: bool) -> float:
        """1 or more, if the figure is what was wanted."""
        share = wanted / self.figure if at_most else self.figure / wanted
        return max(share, 1) if self.is_reading else share


def measure(target: Target, case: Case, times: Times) -> Optional[Cell]:
    ours, rivals = case.ours, case.rivals(target)
    ratio, rival = lead(times, ours, rivals), fastest(times, rivals)
    if not ratio or not rival:
        return None
    is_reading = (target.rivals == GENERAL
                  and times[ours] <= NEAR_READING * times.get(case.reading, 0))
    return Cell(1 / ratio if target.at_most else ratio, is_reading,
                f"{case.name}, {duration(times[ours])} against "
                f"{duration(times[rival])} for {rival}")


def judge(target: Target, cells: list[Cell]) -> tuple[bool, list[str]]:
    """Whether the target is met; a line of figures, and one for each cell most to blame."""
    is_met, figures, short = True, [], []
    if target.mean:
        is_met = geometric_mean(cell.credit(target.mean, False) for cell in cells) >= 1
        figures.append(f"mean {number(geometric_mean(cell.figure for cell in cells))}, "
                       f"target {target.mean:g}")
    if target.each:
        cells = sorted(cells, key=lambda cell: cell.credit(target.each, target.at_most))
        short = [cell for cell in cells if cell.credit(target.each, target.at_most) < 1]
        worst = (max if target.at_most else min)(cell.figure for cell in cells)
        figures.append(f"{'worst ' * (len(cells) > 1)}{number(worst)}, "
                       f"target {'at most ' * target.at_most}{target.each:g}")
    if len(cells) > 1:
        figures.append(f"{len(cells)} cells" + f", {len(short)} short" * bool(short))
    if reading := sum(cell.is_reading for cell in cells):
        figures.append(f"{reading} at the speed of reading")
    shown = short[:CELLS_SHOWN] if short or is_met else sorted(cells)[:3]
    return is_met and not short, ["; ".join(figures)] + [
        f"{'':12}{number(cell.figure)} at {cell.place}" for cell in shown]


def verdict(target: Target, cases: list[Case], results: Results) -> str:
    timed = [case for case in cases if case.name in results.times]
    cells = [cell for case in timed if (cell := measure(target, case, results.times[case.name]))]
    gaps = {(method, why) for case in timed for method, why in results.gaps[case.name].items()
            if method in (case.ours, *case.rivals(target))}
    note = "".join(f" [{why}: {', '.join(methods)}]" for why in ("absent", "failed")
                   if (methods := sorted(method for method, reason in gaps if reason == why)))
    if not cells:
        word = "not run" if not timed else "FAILED" if "failed" in note else "absent"
        return f"{word:8}{target.text}{note}"
    is_met, lines = judge(target, cells)
    lines[0] += f" [{len(cases) - len(cells)} not measured]" * (len(cells) < len(cases)) + note
    return f"{'met' if is_met else 'MISSED':8}{target.text}: " + "\n".join(lines)


def verdicts(cases: list[Case], results: Results) -> list[str]:
    having: dict[Target, list[Case]] = {}
    for case in cases:
        for target in case.targets:
            having.setdefault(target, []).append(case)
    return [verdict(*pair, results) for pair in having.items()]


def of_cliffs(output: str) -> str:
    text = "no input over 3 times as slow as its ordinary neighbour"
    summary = re.search(r"Seed (\d+): (\d+) cases;.* (\d+) are above", output)
    if not summary:
        return f"{'FAILED' if output else 'not run':8}{text}\n{output}".rstrip()
    return (f"{'met' if summary[3] == '0' else 'MISSED':8}{text}: {summary[3]} found in "
            f"{summary[2]} cases, with seed {summary[1]}"
            + "".join(f"\n{'':12}{line}" for line in output.splitlines()[:-1]))


def timed_cases(results: Results) -> list[Case]:
    return [case for part in PARTS for case, _ in results.cells(part) if not case.is_memory]


def of_release(results: Results) -> str:
    """Over the cases whose method the release has."""
    return verdict(NO_SLOWER, [case for case in timed_cases(results) if case.release
                               and results.gaps[case.name].get(case.release) != "absent"], results)


def of_all(results: Results) -> str:
    general = [case for case in timed_cases(results) if case.general_peers]
    sections = {
        "standing": [verdict(TENFOLD, general, results), of_release(results),
                     of_cliffs(results.cliffs)],
        "specialists": verdicts([case for make, _ in PARTS.values() for case in make()], results),
        **{name: products.verdicts(name) for name in products.NAMES}}
    body = "\n\n".join("\n".join([title, *lines]) for title, lines in sections.items())
    counts = [f"{count} {word.lower()}" for word in ("met", "MISSED", "absent", "FAILED", "not run")
              if (count := len(re.findall(f"^{word:8}", body, re.MULTILINE)))]
    return ('A figure is how many times as fast as the fastest rival; with "at most", how many '
            "times as slow.\nMeans are geometric. The speed of reading is within "
            f"{NEAR_READING} times of only reading the weights.\n\n"
            f"{body}\n\nTargets: {', '.join(counts)}.\n")
