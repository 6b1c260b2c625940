"""Runs the benchmark, from the build folder. The times, targets and charts go to results/."""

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
from model import Case, Times, fastest
from worker import Absent, Failed, Worker

HERE = Path(__file__).resolve().parent
NATIVE = "tests/bench/native"
REAL_WEIGHTS = ("distilgpt2", "words")  # peers.sh makes these
TURN_SECONDS = 0.004  # a method's turn in a pass
PASSES = 25  # at most; many short ones, since a busy spell of the machine can outlast a case
SHARE_SECONDS = 0.75  # a method whose best calls add up to this, in two turns or more, has no more
ONCE_SECONDS = 2.0  # one whose call takes so long has a single turn
CLOSE_BEHIND = 2  # a rival more times slower than the best has at most two turns
FAR_BEHIND = 5  # one more times slower has one; or none, if that was in the case's pilot


def make_workers() -> dict[str, Worker]:
    serve, mpirun = str(HERE / "python" / "serve.py"), str(HERE.parent / "mpi" / "mpirun.sh")
    return {
        "wrs": Worker([NATIVE]), "avx2": Worker([NATIVE], "avx2"),
        "generic": Worker([NATIVE], "generic"), "c": Worker(["peers/c"]),
        "gsl": Worker(["peers/c"]), "cpp": Worker(["peers/cpp"]),
        "rust": Worker(["peers/rust/target/release/peers"]),
        "r": Worker(["Rscript", str(HERE / "peers.R")]),
        "torch": Worker(["/usr/bin/python3", serve, "torch"]),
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
        library, name, *type = re.split("[:/]", method)
        worker = self.workers[library]
        worker.load("load", self.weights(case), *type or [case.type])
        worker.load("items", self.generated(case.items, case.n, case.rows) if case.items else None)
        worker.select(name, case)
        value = worker.peak_bytes() if case.is_memory else worker.time(TURN_SECONDS)
        if case.is_memory or case.job == "mpi":
            worker.stop()  # a used heap would hide what the next call needs, and idle ranks spin
        return value

    def take_turn(self, case: Case, method: str) -> None:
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
        if not pilot or method in case.needed or [method] in case.contests:
            return False
        sides = case.contests if method in case.peers else [[case.ours, method]]
        return not (method in self.gaps[case.pilot] or contends(method, pilot, sides, FAR_BEHIND))

    def first_pass(self, case: Case) -> None:
        self.times[case.name], self.gaps[case.name] = {}, {}
        for method in case.methods:
            if not self.is_hopeless(case, method):
                self.take_turn(case, method)

    def later_pass(self, case: Case) -> None:
        times = self.times[case.name]
        for method, seconds in list(times.items()):
            turns = self.turns[case.name, method]
            is_due = seconds < ONCE_SECONDS and (turns < 2 or turns * seconds < SHARE_SECONDS)
            if is_due and method not in self.gaps[case.name] and contends(
                    method, times, case.contests, FAR_BEHIND if turns < 2 else CLOSE_BEHIND):
                self.take_turn(case, method)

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


def main() -> None:
    every_part = [*PARTS, "cliffs"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=" ".join(every_part))
    parser.add_argument("--filter", default="", help="for names like grid/zipf/10000/100")
    parser.add_argument("--passes", type=int, default=PASSES)
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(every_part):
        sys.exit(f"There is no part {min(unknown)}. The parts are: {' '.join(every_part)}.")
    chosen = {part: [case for case in PARTS[part][0]() if re.search(asked.filter, case.name)]
              if part in PARTS else [] for part in asked.parts or every_part}
    parts = [part for part in chosen if chosen[part] or re.search(asked.filter, part)]
    if not parts:
        sys.exit(f"No case matches {asked.filter!r}. Names look like grid/zipf/10000/100.")

    results.FOLDER.mkdir(exist_ok=True)
    saved = results.load()
    saved.processor = processor()
    for part in parts:
        print(f"Timing {part}:", end=" ", flush=True)
        start = time.monotonic()
        if part == "cliffs":
            saved.cliffs = search_cliffs()
        else:
            passes = time_part(chosen[part], PARTS[part][1], asked.passes, saved)
            print(f"{len(chosen[part])} cases, {passes} passes,", end=" ")
        print(f"{time.monotonic() - start:.0f} s", flush=True)
        saved.save()

    report.write(saved)
    cases = [case for part in parts for case in chosen[part]]
    if asked.filter:
        print("\n".join(report.all_times(case, saved) for case in cases))
    print("\n" + ("\n".join(targets.of_part(part, saved) for part in parts)
                  if parts != every_part else targets.of_all(saved)))
    print(f"The targets, times, tables and charts are in {results.FOLDER}/.")
    if any("failed" in saved.gaps[case.name].values() for case in cases):
        sys.exit("A method failed.")


if __name__ == "__main__":
    main()
