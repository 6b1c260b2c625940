"""Times the wrs command and its peers on files in the page cache, from the build folder.

A time is the least CPU time of a few runs on one thread. The table goes to results/command.md.
"""

import json
import os
import random
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Callable, NamedTuple, Optional

from plot import markdown_table

ROWS, BLOCK = 5 * 10**6, 10**5
RUNS = 7
ENOUGH_SECONDS = 2.0  # a program that has used so much has no more runs
TSV_SAMPLE = shutil.which("tsv-sample") or "peers/conda-tsv/bin/tsv-sample"
MOST_MEGABYTES = 16  # the target
NAMES = ['"Smith, J."', "plain name here", '"say ""hi"""', "Ann Other"]
NOTE = "some text of the usual sort"

# They print their own time, so that importing is not counted. Both rank exponential keys.
POLARS = """
import numpy, polars as pl, time
start = time.process_time()
rows = pl.scan_csv({file!r})
keys = pl.col("revenue").map_batches(
    lambda w: pl.Series(numpy.random.default_rng().standard_exponential(len(w))) / w,
    return_dtype=pl.Float64, is_elementwise=True)
rows = rows.with_columns(key=keys)
rows = (rows.filter(pl.col("key").rank("ordinal").over("country") <= 10) if {grouped}
        else rows.bottom_k(1000, by="key"))
rows.collect(engine="streaming").write_csv()
print(time.process_time() - start)
"""
DUCKDB = """
import duckdb, time
start = time.process_time()
key = "-ln(1 - random()) / revenue"
duckdb.connect(config=dict(threads=1)).sql(
    f"SELECT unnest(arg_min(t, {{key}}, 10)) FROM {file!r} t GROUP BY country" if {grouped}
    else f"SELECT * FROM {file!r} ORDER BY {{key}} LIMIT 1000").fetchall()
print(time.process_time() - start)
"""


class Job(NamedTuple):
    name: str
    ours: list[str]
    peers: dict[str, list[str]]
    lead: float  # the target: the fastest peer's time over ours


def write_files(folder: Path) -> None:
    rng = random.Random(1)
    rows = [(i, f"c{rng.randrange(1000)}", rng.choice(NAMES), round(rng.lognormvariate(3, 1.5), 2))
            for i in range(BLOCK)]

    def write(name: str, header: str, line: Callable[[int, str, str, float], str], n: int) -> None:
        block = "".join(line(*row) + "\n" for row in rows)
        with open(folder / name, "w") as file:
            file.writelines([header] + [block] * (n // BLOCK))

    for name, tab in (("table.csv", ","), ("table.tsv", "\t")):
        write(name, tab.join(["id", "country", "name", "revenue", "note", "day\n"]),
              lambda *row: tab.join([*map(str, row), NOTE, "2026-01-01"]), ROWS)
    write("rows.jsonl", "", lambda *row: json.dumps(
        dict(zip(["id", "country", "name", "revenue", "note"], [*row, NOTE]))), ROWS // 2)
    write("reads.fq", "", lambda i, *_: f"@read{i}\n{'ACGT' * 25}\n+\n{'@F:I' * 25}", ROWS // 4)
    for count in (BLOCK, 10 * BLOCK):
        (folder / f"{count}.csv").write_text("group,revenue\n" + "".join(
            f"g{rng.randrange(count)},{rows[i % BLOCK][3]}\n" for i in range(3 * count)))
    for program in ("gzip", "zstd"):
        if shutil.which(program):
            subprocess.run([program, "-1", "-k", "-q", folder / "table.csv"], check=True)


def jobs(folder: Path) -> list[Job]:
    csv, tsv, jsonl, fastq = (str(folder / name)
                              for name in ("table.csv", "table.tsv", "rows.jsonl", "reads.fq"))
    uniform = ["./wrs", "-n", "1000"]
    weighted = uniform + ["-w", "revenue"]

    def script(text: str, file: str, grouped: bool = False) -> list[str]:
        return ["venv/bin/python", "-c", text.format(file=file, grouped=grouped)]

    def by_group(count: int) -> list[str]:
        return ["./wrs", "-n", "1", "-w", "revenue", "-g", "group", str(folder / f"{count}.csv")]

    return [
        Job("Uniform lines", uniform + ["-f", "lines", csv], {"wc -l": ["wc", "-l", csv]}, 1 / 1.5),
        Job("Uniform rows", uniform + [csv], {"wc -l": ["wc", "-l", csv]}, 1 / 2.5),
        Job("Weighted rows", weighted + [csv],
            {"tsv-sample": [TSV_SAMPLE, "-H", "-n", "1000", "-w", "revenue", tsv],
             "Polars": script(POLARS, csv), "DuckDB": script(DUCKDB, csv)}, 5),
        Job("10 from each of 1,000 groups", weighted + ["-n", "10", "-g", "country", csv],
            {"Polars": script(POLARS, csv, True), "DuckDB": script(DUCKDB, csv, True)}, 4),
        Job("A million groups", by_group(10 * BLOCK),
            {"wrs on a tenth of the rows and groups": by_group(BLOCK)}, 1 / 10),
        Job("Weighted JSON Lines", weighted + [jsonl], {"DuckDB": script(DUCKDB, jsonl)}, 4),
        *(Job(f"{kind} rows, {program}", ours + [csv + ending],
              {f"{program} -t": [program, "-tq", csv + ending]}, 1 / 1.2)
          for program, ending in (("gzip", ".gz"), ("zstd", ".zst"))
          for kind, ours in (("Uniform", uniform), ("Weighted", weighted))),
        Job("FASTQ", uniform + [fastq], {"seqtk": ["seqtk", "sample", fastq, "1000"]}, 1)]


def cpu_seconds(command: list[str]) -> Optional[float]:
    if not shutil.which(command[0]):
        return None
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output,
                                   env={**os.environ, "POLARS_MAX_THREADS": "1"})
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        output.seek(0)
        if status != 0:
            return None
        if "-c" in command:
            return float(output.read().split()[-1])
        return float(usage.ru_utime + usage.ru_stime)


def time_job(job: Job) -> list[str]:
    commands = {"wrs": job.ours, **job.peers}
    runs: dict[str, list[float]] = {name: [] for name in commands}
    for turn in range(RUNS):
        for name, command in commands.items():
            is_due = turn == 0 or 0 < sum(runs[name]) < ENOUGH_SECONDS
            if is_due and (seconds := cpu_seconds(command)):
                runs[name].append(seconds)
    best = {name: min(times) for name, times in runs.items() if times}
    shown = {name: f"{best[name]:.2f} s" if name in best else "absent" for name in commands}
    row = [job.name, shown["wrs"], ", ".join(f"{name} {shown[name]}" for name in job.peers)]
    if "wrs" not in best or len(best) == 1:
        return row + ["–", "–"]
    lead = min(seconds for name, seconds in best.items() if name != "wrs") / best["wrs"]
    return row + [f"{lead:.2f}", f"{job.lead:.2g}" + ", missed" * (lead < job.lead)]


def peak_megabytes(files: list[Path]) -> float:
    """A child of this process would start with this process's peak, so GNU time starts it."""
    return int(subprocess.run(["time", "-f", "%M", "./wrs", "-n", "1000", "-w", "revenue", *files],
                              capture_output=True, check=True).stderr) * 1024 / 1e6


def main() -> None:
    Path("results").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir="results") as name:
        folder = Path(name)
        write_files(folder)
        report = markdown_table(["Job", "wrs", "Peers", "Lead", "Target"],
                                [time_job(job) for job in jobs(folder)])
        once, tenfold = (peak_megabytes([folder / "table.csv"] * count) for count in (1, 10))
    outcome = "met" if max(once, tenfold) <= MOST_MEGABYTES else "missed"
    report += (f"\n\nA weighted sample of 1,000 takes {once:.1f} MB, and {tenfold:.1f} MB on ten "
               f"times the input; the target of {MOST_MEGABYTES} MB is {outcome}.\n")
    Path("results/command.md").write_text(report)
    print(report, end="")


if __name__ == "__main__":
    main()
