"""What the benchmark times. A method is written WORKER:NAME."""

from dataclasses import dataclass

SAMPLE = "wrs:wrs_sample"
READ = "c:read"
LEVELS = ["avx2:wrs_sample", "generic:wrs_sample"]
NAMED = ["wrs:" + name for name in ("exprank", "gumbel", "expj", "sumheap", "reject")]
COMPILED_PEERS = ["c:keys", "c:jumps", "rust:sample_weighted"]
PEERS = COMPILED_PEERS + ["numpy:keys", "numpy:choice", "torch:multinomial", "r:sample.int",
                          "r:order", "r:wrswoR-expj", "r:wrswoR-crank"]
SHAPES = ["equal", "linear-up", "linear-down", "linear-shuffled", "geometric-up",
          "geometric-down", "geometric-shuffled", "zipf", "log-normal", "mostly-zero"]
SHUFFLED = "linear-shuffled"
STREAM_BATCH = 65536


@dataclass(frozen=True)
class Case:
    group: str
    shape: str  # of the weights; "" for none, or a number of binary orders
    n: int
    k: int
    ours: list[str]
    peers: list[str]
    others: list[str]  # timed too, but not as rivals
    target: float = 0  # for the fastest peer's time over that of our first method

    @property
    def name(self) -> str:
        return f"{self.group}/{self.shape or 'none'}/{self.n}/{self.k}"


def grid_case(shape: str, n: int, k: int) -> Case:
    # These two need minutes here: one is O(nk), the other takes a pass for every few items.
    hopeless = {"r:sample.int": n * k > 10**9,
                "numpy:choice": "geometric" in shape and n * k > 10**9}
    peers = [peer for peer in PEERS if not hopeless.get(peer)]
    return Case("grid", shape, n, k, [SAMPLE], peers, LEVELS + NAMED + [READ])


def grid() -> list[Case]:
    return [grid_case(shape, n, k)
            for n in (10, 100, 10**4, 10**6, 10**7)
            for shape in (SHAPES if n < 10**7 else [SHUFFLED])
            for k in sorted({max(1, n // per) for per in (10**4, 100, 10, 1)})
            if shape != "mostly-zero" or k <= n // 10]


def built_once() -> list[Case]:
    tables = ["gsl:discrete", "cpp:boost", "cpp:abseil", "rust:alias"]
    cases = []
    for n in (10**3, 10**6):
        cases += [
            Case("alias-fill", SHUFFLED, n, 10**5, ["wrs:alias-fill"], tables + ["cpp:std"], [], 3),
            Case("alias-fill-gsl", SHUFFLED, n, 10**5, ["wrs:alias-fill"], tables[:1], [], 6),
            Case("alias-draw", SHUFFLED, n, 10**5, ["wrs:alias-draw"], tables, [], 1),
            Case("alias-build", SHUFFLED, n, 1, ["wrs:alias-build"],
                 [table + "-build" for table in tables], [], 1)]
        for shape in (SHUFFLED, "20", "2000"):
            cases += [
                Case("levels", shape, n, 10**5, ["wrs:levels-steps"], ["c:tree-steps"], [],
                     3 if n == 10**3 else 1.5),
                Case("sumheap", shape, n, 10**5, ["wrs:sumheap-steps"], ["c:tree-steps"], [], 1)]
    return cases


def uniform() -> list[Case]:
    cases = []
    for n, k, target in ((10**9, 10**3, 2.5), (10**9, 10**6, 2.5), (10**6, 5 * 10**5, 2)):
        dense = n == 10**6  # the peers that are O(n) need gigabytes otherwise
        peers = ["numpy:choose", "r:choose", "r:dqrng", "rust:choose"] + ["cpp:choose"] * dense
        ascending = [peer + "-sorted" for peer in peers] + ["gsl:ran_choose"] * dense
        cases += [Case("choose", "", n, k, ["wrs:choose"], peers, [], target),
                  Case("choose-ascending", "", n, k, ["wrs:choose-ascending"], ascending, [], 2)]
    cases += [Case("shuffle", "", n, n, ["wrs:shuffle"], ["cpp:shuffle"], [], 1)
              for n in (10**4, 10**7)]
    named = ["wrs:floyd", "wrs:sparsefy", "wrs:betabinom"]
    return cases + [Case("named-uniform", "", n, 10**4, named, [], []) for n in (10**9, 10**18)]


def options() -> list[Case]:
    logit_peers = ["numpy:gumbel", "torch:softmax"]
    stream = (SHUFFLED, 10**8, 1000, ["wrs:reservoir"])
    return [
        *(Case("logits", "log-normal", 50000, k, ["wrs:logits"], logit_peers, [], 10)
          for k in (1, 50)),
        *(Case("threads", SHUFFLED, 10**7, k, ["wrs:two-threads"], [SAMPLE], [], 1.6)
          for k in (10**6, 10**7)),
        Case("replace", SHUFFLED, 10**6, 10**6, ["wrs:replace"], ["numpy:replace"], [], 5),
        Case("stream", *stream, ["c:jumps-stream"], [], 4),
        Case("stream-read", *stream, ["c:read-stream"], [], 1 / 3),
        Case("mpi", SHUFFLED, 2 * 10**7, 10**5, ["ranks2:sample"], ["ranks1:sample"], [], 1.6),
    ]


def memory() -> list[Case]:
    return [Case("memory", SHUFFLED, 10**7, k, [SAMPLE] + NAMED, grid_case("", 10**7, k).peers, [])
            for k in (10**3, 10**6)]


def all_cases() -> list[Case]:
    return grid() + built_once() + uniform() + options() + memory()
