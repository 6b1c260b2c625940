"""Times methods in worker processes, one process for each library.

A worker prints its versions on one line. It then answers each of these lines with the seconds
that it took:

    load TYPE COUNT PATH    read doubles, the weights, and convert them to a case's type
    items COUNT PATH        read 64-bit integers: labels, or the groups of a graph
    select NAME N K ROWS OUTPUTS SETTING...     prepare a method
    run CALLS               call it CALLS times

In place of its versions or of any answer, "absent" says that a library is not installed.
"no such method" is a failure, except from a worker that may lack some: the last release.
"""

import os
import select
import shutil
import subprocess
from pathlib import Path
from typing import Optional

from model import Case

BATCH_SECONDS = 0.001  # long for any clock, and short enough to fall between disturbances
# A first call pays for fresh memory, which on a virtual machine can take 0.2 s for 80 MB. So it is
# repeated, unless it took so long that this is a small share.
WARM_UP_SECONDS = 2.0

PATIENCE_SECONDS = 60.0


class Absent(Exception):
    """Something is not installed or built."""


class Failed(Exception):
    """The worker ended, refused or took too long."""


class Worker:
    def __init__(self, command: list[str], program: str = "", may_lack: bool = False) -> None:
        self.command, self.program, self.may_lack = command, program or command[0], may_lack
        self.environment = dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1",
                                MKL_NUM_THREADS="1", POLARS_MAX_THREADS="1")
        self.process: Optional["subprocess.Popen[str]"] = None
        self.loaded: dict[str, str] = {}
        self.version = ""

    def start(self) -> None:
        if self.process:
            return
        if self.version == "absent" or not shutil.which(self.program):
            raise Absent()
        self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        text=True, env=self.environment)
        self.version = self.read_line()
        if self.version == "absent":
            self.stop()
            raise Absent()

    def stop(self) -> None:
        if self.process:
            try:
                self.process.communicate(timeout=2)  # it ends with its input
            except subprocess.TimeoutExpired:
                self.process.terminate()
                self.process.wait()
        self.process, self.loaded = None, {}

    def read_line(self) -> str:
        assert self.process and self.process.stdout
        ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
        line = self.process.stdout.readline() if ready else ""
        if not line:
            self.stop()
            raise Failed("it ended" if ready else "too slow")
        return line.strip()

    def ask(self, request: str) -> float:
        self.start()
        assert self.process and self.process.stdin
        print(request, file=self.process.stdin, flush=True)
        answer = self.read_line()
        if answer == "absent" or (self.may_lack and answer == "no such method"):
            raise Absent()
        if not answer[:1].isdigit():
            raise Failed(answer)
        return float(answer)

    def load(self, verb: str, path: Optional[Path], *type: str) -> None:
        request = path and " ".join([verb, *type, str(path.stat().st_size // 8), str(path)])
        if request and request != self.loaded.get(verb):
            self.ask(request)
            self.loaded[verb] = request

    def select(self, name: str, case: Case) -> None:
        numbers = (case.n, case.k, case.rows, case.outputs or case.rows * case.k, *case.settings)
        self.ask(f"select {name} {' '.join(map(str, numbers))}")

    def time(self, seconds: float) -> float:
        """Seconds for a call of the selected method: its best batch within about that time."""
        best = batch = self.ask("run 1")
        calls, spent = 1, batch if batch > WARM_UP_SECONDS else 0
        while spent < seconds:
            if batch < BATCH_SECONDS:
                calls = int(calls * min(50, 1.2 * BATCH_SECONDS / max(batch, 1e-7))) + 1
            batch = self.ask(f"run {calls}")
            best = min(best, batch / calls)
            spent += batch
        return best

    def resident(self, field: str) -> int:
        assert self.process
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(status.split(field + ":")[1].split()[0])

    def peak_bytes(self) -> int:
        """How far one call raises the resident memory. Linux only."""
        assert self.process
        Path(f"/proc/{self.process.pid}/clear_refs").write_text("5")
        before = self.resident("VmRSS")
        self.ask("run 1")
        return max(0, self.resident("VmHWM") - before)
