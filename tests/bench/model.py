"""The terms of the benchmark. A method is written WORKER:NAME."""

from dataclasses import dataclass, field, replace
from typing import Iterable, Optional

Times = dict[str, float]  # each method's seconds for a call; or bytes, in a case about memory
RELEASE = ("release:",)  # as a target's rivals: the case's own method, in the last release
# As a target's rivals: the case's peers in the general libraries. The rest are specialists.
GENERAL = ("numpy:", "torch:", "r:", "rust:", "cpp:", "gsl:", "duckdb:", "polars:")


@dataclass(frozen=True)
class Target:
    """A least lead over the fastest rival; or with `at_most`, a limit on our time over its."""
    text: str
    each: float = 0
    mean: float = 0  # geometric, over all cases that have this target
    at_most: bool = False
    rivals: tuple[str, ...] = ()  # if not all of the case's peers


@dataclass(frozen=True)
class Case:
    job: str
    shape: str  # of the weights: see native.c; "" for none
    n: int
    k: int
    ours: str
    peers: list[str]
    targets: list[Target] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # timed too, but not as peers
    type: str = "doubles"  # or floats, logs (doubles), logits (floats)
    rows: int = 1  # or groups, or strata
    count: int = 0  # of weights, if not n
    outputs: int = 0  # if not k for each row
    items: str = ""  # labels or graph: see native.c
    settings: tuple[float, ...] = (0, 0, 0, 0)
    reading: str = ""  # the method that only reads the weights, if they must all be read
    # A smaller case of the same kind. A method far behind there is left out here.
    pilot: str = ""

    @property
    def name(self) -> str:
        job = self.job if self.type == "doubles" else f"{self.job}-{self.type}"
        return f"{job}/{self.shape or 'none'}/{self.n}/{self.k}"

    @property
    def is_memory(self) -> bool:
        return self.job == "memory"

    @property
    def release(self) -> str:
        """Our method in the last release, if that is timed. It is never one of the peers."""
        worker, _, name = self.ours.partition(":")
        return "release:" + name if worker == "wrs" and not self.is_memory else ""

    def against_release(self) -> "Case":
        """The same, with nothing to time but our method, today and in the last release."""
        return replace(self, peers=[], others=[], reading="", pilot="",
                       targets=[target for target in self.targets if target.rivals == RELEASE])

    @property
    def general_peers(self) -> list[str]:
        return [peer for peer in self.peers if peer.startswith(GENERAL)]

    def rivals(self, target: Target) -> list[str]:
        if target.rivals == RELEASE:
            return [self.release]
        return self.general_peers if target.rivals == GENERAL else list(target.rivals or self.peers)

    @property
    def contests(self) -> list[list[str]]:
        """The lists of methods of which only the fastest matters."""
        return [[self.ours], self.peers, self.general_peers, [self.reading] * bool(self.reading),
                *map(self.rivals, self.targets)]

    @property
    def methods(self) -> list[str]:
        """Those that earn their own turns. The release has one whenever ours does."""
        return [method for method in dict.fromkeys(sum(self.contests, []) + self.others)
                if method != self.release]


def fastest(times: Times, methods: Iterable[str]) -> Optional[str]:
    timed = [(times[method], method) for method in methods if method in times]
    return min(timed)[1] if timed else None


def lead(times: Times, ours: str, rivals: Iterable[str]) -> Optional[float]:
    """How many times as fast as the fastest rival."""
    rival = fastest(times, rivals)
    return times[rival] / times[ours] if rival and ours in times else None


def number(value: Optional[float]) -> str:
    return "–" if value is None else f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return "–"
    scale, unit = next(((scale, unit) for scale, unit in ((1, "s"), (1e3, "ms"), (1e6, "µs"))
                        if seconds * scale >= 1), (1e9, "ns"))
    return f"{number(seconds * scale)} {unit}"
