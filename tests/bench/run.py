"""Runs the benchmark, from the build folder. The times, targets and charts go to results/.

With --release it times only our methods against the last release's, and keeps only release.txt.
"""

import argparse
import platform
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Optional

import report
import results
import targets
from cases import CLIFF_SECONDS, PARTS
from model import Case, Times, fastest, lead
from worker import Absent, Failed, Worker

HERE = Path(__file__).resolve().parent
EVERY_PART = [*PARTS, "cliffs"]
NATIVE = "tests/bench/native"
RELEASED = "peers/release"  # the same worker, on the last release
CONDA_R = "peers/conda-r/bin/Rscript"
REAL_WEIGHTS = ("distilgpt2", "words")  # peers.sh makes these
TURN_SECONDS = 0.004  # a method's turn in a pass
PASSES = 25  # at most; many short ones, since a busy spell of the machine can outlast a case
SHARE_SECONDS = 0.75  # a method whose best calls add up to this, in two turns or more, has no more
ONCE_SECONDS = 2.0  # one whose call takes so long has a single turn
CLOSE_BEHIND = 2  # a rival more times slower than the best has at most two turns
FAR_BEHIND = 5  # one more times slower has one
LEFT_OUT = 3  # one more times slower in the case's pilot has none
QUICK_SHARE = 0.16  # of each part's seconds, against the release alone
SECOND_LOOKS = 6  # at most, at a case that differs from the release
DIFFERS = 1.15  # by this factor, either way: half the way to the standing target's limit


def make_workers() -> dict[str, Worker]:
    serve, mpirun = str(HERE / "python" / "serve.py"), str(HERE.parent / "mpi" / "mpirun.sh")
    return {
        "wrs": Worker([NATIVE]), "release": Worker([RELEASED], may_lack=True),
        "c": Worker(["peers/c"]), "gsl": Worker(["peers/c"]), "cpp": Worker(["peers/cpp"]),
        "rust": Worker(["peers/rust/target/release/peers"]),
        "highway": Worker(["peers/highway"]), "llama": Worker(["peers/llama"]),
        "r": Worker([CONDA_R if Path(CONDA_R).exists() else "Rscript", str(HERE / "peers.R")]),
        "torch": Worker(["peers/conda-torch/bin/python", serve, "torch"]),
        "particles": Worker(["peers/venv-particles/bin/python", serve, "particles"]),
        **{name: Worker(["venv/bin/python", serve, name])
           for name in ("numpy", "duckdb", "polars", "libwrs")},
        **{f"ranks{count}": Worker(["sh", mpirun, str(count), "tests/bench/ranks"],
                                   program="tests/bench/ranks") for count in (1, 2)}}


class Bench:
    """One run of one part."""

    def __init__(self, inputs: Path) -> None:
        self.inputs, self.workers = inputs, make_workers()
        self.times: dict[str, Times] = {}
        self.gaps: dict[str, dict[str, str]] = {}
        self.turns: Counter[tuple[str, str]] = Counter()

    def generated(self, *recipe: object) -> Path:
        words = [str(word) for word in recipe]
        path = self.inputs / "-".join(words)
        if not path.exists():
            subprocess.run([NATIVE, *words, path], check=True)
        return path

    def weights(self, case: Case) -> Optional[Path]:
        if case.shape not in REAL_WEIGHTS:
            return self.generated(case.shape, case.count or case.n) if case.shape else None
        path = Path(f"peers/{case.shape}.weights")
        if not path.exists():
            raise Absent()
        return path

    def measure(self, case: Case, method: str) -> float:
        library, name = method.split(":")
        worker = self.workers[library]
        worker.load("load", self.weights(case), case.type)
        worker.load("items", self.generated(case.items, case.n, case.rows) if case.items else None)
        worker.select(name, case)
        value = worker.peak_bytes() if case.is_memory else worker.time(TURN_SECONDS)
        if case.is_memory or case.job == "mpi":
            worker.stop()  # a used heap would hide what the next call needs, and idle ranks spin
        return value

    def take_turn(self, case: Case, method: str) -> None:
        """The release shares our turns, so that both meet the same spells of the machine."""
        sharing = [method]
        if method == case.ours and case.release and case.release not in self.gaps[case.name]:
            sharing.insert(self.turns[case.name, method] % 2, case.release)  # each goes first
        for each in sharing:
            self.record(case, each)

    def record(self, case: Case, method: str) -> None:
        times = self.times[case.name]
        self.turns[case.name, method] += 1
        try:
            value = self.measure(case, method)
            times[method] = min(value, times.get(method, value))
        except Absent:
            self.gaps[case.name][method] = "absent"
        except (Failed, OSError) as error:
            self.gaps[case.name][method] = "failed"
            print(f"{method} failed at {case.name}: {error}", flush=True)

    def is_hopeless(self, case: Case, method: str) -> bool:
        """Whether it was far behind in the case's pilot, and no target turns on it alone."""
        pilot = self.times.get(case.pilot)
        if not pilot or [method] in case.contests:
            return False
        return not (method in self.gaps[case.pilot]
                    or contends(method, pilot, case.contests, LEFT_OUT))

    def first_pass(self, case: Case) -> None:
        self.times[case.name], self.gaps[case.name] = {}, {}
        for method in case.methods:
            if not self.is_hopeless(case, method):
                self.take_turn(case, method)

    def later_pass(self, case: Case) -> None:
        times = self.times[case.name]
        for method in filter(times.__contains__, case.methods):
            seconds, turns = times[method], self.turns[case.name, method]
            is_due = seconds < ONCE_SECONDS and (turns < 2 or turns * seconds < SHARE_SECONDS)
            if is_due and method not in self.gaps[case.name] and contends(
                    method, times, case.contests, FAR_BEHIND if turns < 2 else CLOSE_BEHIND):
                self.take_turn(case, method)

    def is_in_doubt(self, case: Case, looks: int) -> bool:
        times = self.times[case.name]
        ratio = lead(times, case.ours, [case.release])
        if not ratio or case.ours in self.gaps[case.name]:
            return False
        return looks * times[case.ours] < SHARE_SECONDS and (
            max(ratio, 1 / ratio) > DIFFERS or bool(case.against_release().targets))

    def look_again(self, cases: list[Case]) -> None:
        """More turns against the release, in new processes. The addresses that a process happens
        to get can double the time of a small call, however many turns it has."""
        for looks in range(SECOND_LOOKS):
            self.workers["wrs"].stop()
            self.workers["release"].stop()
            for case in cases:
                if self.is_in_doubt(case, looks):
                    self.take_turn(case, case.ours)

    def run(self, cases: list[Case], seconds: float, passes: int) -> int:
        """The first pass, and as many more as fit into the seconds. Returns how many there were."""
        start = time.monotonic()
        for case in cases:
            self.first_pass(case)
        done, next_takes = 1, (time.monotonic() - start) / 4
        while done < passes and (before := time.monotonic()) + next_takes < start + seconds:
            for case in cases:
                self.later_pass(case)
            done, next_takes = done + 1, time.monotonic() - before
        if passes > 1:
            self.look_again(cases)
        for worker in self.workers.values():
            worker.stop()
        return done


def contends(method: str, times: Times, contests: list[list[str]], within: float) -> bool:
    """Whether it comes so close to the fastest in any of its contests."""
    return method in times and any(times[method] <= within * times[fastest(times, side) or method]
                                   for side in contests if method in side)


def time_part(cases: list[Case], seconds: float, passes: int, saved: results.Results) -> int:
    with tempfile.TemporaryDirectory(dir=results.FOLDER) as inputs:
        bench = Bench(Path(inputs))
        done = bench.run(cases, seconds, passes)
    saved.times |= bench.times
    saved.gaps |= bench.gaps
    saved.versions |= {name: worker.version for name, worker in bench.workers.items()
                       if worker.version not in ("", "absent")}
    return done


def search_cliffs() -> str:
    seed = f"seed={random.randrange(10**6)}"
    return subprocess.run(["tests/bench/cliffs", seed, f"seconds={CLIFF_SECONDS}"], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout or seed


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else platform.machine()


def run_part(part: str, cases: list[Case], share: float, passes: int,
             saved: results.Results) -> None:
    print(f"Timing {part}:", end=" ", flush=True)
    start = time.monotonic()
    if part == "cliffs":
        saved.cliffs = search_cliffs()
    else:
        done = time_part(cases, share * PARTS[part][1], passes, saved)
        print(f"{len(cases)} cases, {done} passes,", end=" ")
    print(f"{time.monotonic() - start:.0f} s", flush=True)


def against_all(chosen: dict[str, list[Case]], passes: int, lists_cases: bool) -> results.Results:
    saved = results.load()
    saved.processor = processor()
    for part, cases in chosen.items():
        run_part(part, cases, 1, passes, saved)
        saved.save()

    report.write(saved)
    if lists_cases:
        print("\n".join(report.all_times(case, saved) for case in sum(chosen.values(), [])))
    if list(chosen) != EVERY_PART:  # else make goes on, and ends with all the verdicts
        print("\n".join(["", *targets.verdicts(sum(chosen.values(), []), saved),
                         *[targets.of_cliffs(saved.cliffs)] * ("cliffs" in chosen),
                         targets.of_release(saved)]))
    print(f"The targets, times, tables and charts are in {results.FOLDER}/.")
    return saved


def against_release(chosen: dict[str, list[Case]], passes: int,
                    lists_cases: bool) -> results.Results:
    """Its times stay out of bench.json, where they would stand beside older times of the peers."""
    if not Path(RELEASED).exists():
        sys.exit("The last release is absent, so there is nothing to compare with.")
    fresh = results.Results()
    for part, cases in chosen.items():
        run_part(part, cases, QUICK_SHARE, passes, fresh)

    cases, file = sum(chosen.values(), []), results.FOLDER / "release.txt"
    ratios = "How many times as fast as the last release:\n" + "".join(
        report.against_release(case, fresh) + "\n" for case in cases)
    verdicts = "\n".join([targets.of_release(fresh), *targets.verdicts(cases, fresh), ""])
    file.write_text(f"{ratios}\n{verdicts}")
    print(f"{ratios * lists_cases}\n{verdicts}\nEvery case's ratio is in {file}.")
    return fresh


def choose(parts: list[str], pattern: str, release_only: bool) -> dict[str, list[Case]]:
    chosen = {}
    for part in parts:
        cases = [case for case in (PARTS[part][0]() if part in PARTS else [])
                 if re.search(pattern, case.name)]
        if release_only:
            cases = [case.against_release() for case in cases if case.release]
        if cases or (not release_only and re.search(pattern, part)):
            chosen[part] = cases
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=" ".join(EVERY_PART))
    parser.add_argument("--filter", default="", help="for names like grid/zipf/10000/100")
    parser.add_argument("--passes", type=int, default=PASSES)
    parser.add_argument("--release", action="store_true", help="time no other peer")
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(EVERY_PART):
        sys.exit(f"There is no part {min(unknown)}. The parts are: {' '.join(EVERY_PART)}.")
    chosen = choose(asked.parts or EVERY_PART, asked.filter, asked.release)
    if not chosen:
        sys.exit(f"No case {'that the release is timed in ' * asked.release}matches "
                 f"{asked.filter!r}. Names look like grid/zipf/10000/100.")

    results.FOLDER.mkdir(exist_ok=True)
    run = against_release if asked.release else against_all
    saved = run(chosen, asked.passes, bool(asked.filter))
    if any("failed" in saved.gaps[case.name].values() for case in sum(chosen.values(), [])):
        sys.exit("A method failed.")


if __name__ == "__main__":
    main()
