"""What the benchmark times, part by part, and our targets.

A case with no peers is there to be timed against the last release.
"""

from typing import Callable

from model import GENERAL, RELEASE, Case, Target

SAMPLE, READ, PACKED = "wrs:sample", "c:read", "highway:packed-keys"
NAMED = ["wrs:" + name for name in ("exprank", "gumbel", "expj", "sumheap", "reject")]
ARRAY_PEERS = [PACKED, "c:keys", "c:jumps", "c:scan", "rust:sample_weighted", "numpy:keys",
               "numpy:blocks", "numpy:choice", "torch:multinomial", "r:sample.int", "r:order",
               "r:wrswoR-expj", "r:wrswoR-crank"]
SHAPES = ["equal", "linear-up", "linear-down", "linear-shuffled", "geometric-up",
          "geometric-down", "geometric-shuffled", "zipf", "log-normal", "mostly-zero"]
SHUFFLED, USUAL = "linear-shuffled", "log-normal"
LARGE_SHAPES = (SHUFFLED, "geometric-shuffled", "zipf", USUAL)  # peers are too slow to time on all
SIZES = (10**4, 10**6)  # in the cache, and beyond its second level
CHARTED = [(USUAL, 10**6, k) for k in (100, 10**5)]  # a chart shows every peer there
MATRIX = 400000  # weights, in all the rows of a case
TOKEN_ROWS, WORDS = 16, 300000  # as in python/real_weights.py
STRATA_PEERS = ["duckdb:min-by", "duckdb:window", "polars:bottom-k", "polars:sort-groups",
                "polars:sort-all", "polars:rank"]

# Two of the standing targets, over every case that has such rivals. The search for cliffs judges
# the third. A single case is allowed the noise of timing, which is up to 1.3 times.
TENFOLD = Target("10 times the general libraries in the mean, or the speed of reading", mean=10,
                 rivals=GENERAL)
NO_SLOWER = Target("never slower than the last release", each=0.77, mean=1, rivals=RELEASE)


def array_peers(shape: str, n: int, k: int) -> list[str]:
    # Two of these are O(nk), and two draw again until they have k distinct items. Steep weights
    # are beyond the range of floats.
    steep = "geometric" in shape
    unfit = {"r:sample.int": n * k > 10**9, "c:scan": n * k > 10**4,
             "numpy:choice": steep and n * k >= 10**8,
             "numpy:blocks": k > 1 and (steep or k > n // 100), PACKED: steep}
    return [peer for peer in ARRAY_PEERS if not unfit.get(peer)]


def grid_case(shape: str, n: int, k: int) -> Case:
    peers = array_peers(shape, n, k) if n < 10**6 or shape in LARGE_SHAPES else []
    targets = [Target(f"{text}, n = 1e4 to 1e7, against packed keys", times, rivals=(PACKED,))
               for text, size, times in (("k = n", n, 2), ("k = n/10", n // 10, 3))
               if k == size and n >= 10**4 and PACKED in peers]
    step = 100 if n == 10**6 else 10
    in_full = n <= 10**4 or (shape, n, k) in CHARTED
    return Case("grid", shape, n, k, SAMPLE, peers, targets, reading=READ,
                pilot="" if in_full else f"grid/{shape}/{n // step}/{k // step}")


def grid() -> list[Case]:
    return [grid_case(shape, n, k)
            for n in (10, 100, 10**4, 10**5, 10**6, 10**7)
            for shape in ([USUAL] if n in (10**5, 10**7) else SHAPES)
            for k in sorted({max(1, n // per) for per in (10**4, 100, 10, 1)})
            if shape != "mostly-zero" or k <= n // 10] + [
        Case("words", "words", WORDS, k, SAMPLE, [PACKED, "numpy:keys", "r:order", "c:jumps"])
        for k in (WORDS // 10, WORDS)]


def options() -> list[Case]:
    twice = Target("multinomial resampling against particles", 2, rivals=("particles:multinomial",))
    return [
        *(Case("small", USUAL, n, k, SAMPLE, ["c:scan", "c:keys"])
          for n in (4, 10, 32) for k in (1, 3, n)),
        *(Case("small", USUAL, n, 3, "wrs:with", [], type=type)
          for n in (4, 32) for type in ("floats", "logits")),
        *(Case("sample", USUAL, 50000, k, "wrs:with",
               ["numpy:blocks", "numpy:keys", "torch:multinomial"] + ["torch:totals"] * (k == 1),
               type="logits", reading=READ) for k in (1, 50)),
        *(Case("replace", SHUFFLED, n, n, "wrs:replace",
               ["numpy:replace", "c:replace", "gsl:discrete-replace"]) for n in (10, *SIZES)),
        *(Case("multinomial", USUAL, n, n, "wrs:replace-ascending", ["particles:multinomial"],
               [twice]) for n in SIZES),
        *(Case(job, USUAL, n, n // per, "wrs:" + job, [])
          for job in ("ascending", "any-order") for n in SIZES for per in (100, 10, 2)),
        *(Case(method.removeprefix("wrs:"), USUAL, n, n // 100, method, [])
          for method in NAMED for n in SIZES)]


def designs() -> list[Case]:
    def case(job: str, n: int, k: int, workers: str, outputs: int = 0) -> Case:
        return Case(job, USUAL, n, k, "wrs:" + job, [f"{name}:{job}" for name in workers.split()],
                    outputs=outputs, reading=READ)

    cases = []
    for n in SIZES:
        for k in (10, n // 10):
            cases += [case("pps-probs", n, k, "c numpy", n), case("pps-sample", n, k, "c numpy"),
                      case("log-prob", n, k, "c numpy")]
        cases += [case("systematic", n, k, "c numpy particles") for k in (100, n)]
        cases += [case("stratified", n, n, "c numpy particles"),
                  case("residual", n, n, "c particles"),
                  Case("softmax", USUAL, n, n, "wrs:softmax", ["numpy:softmax", "c:softmax"],
                       type="logs")]
        for draws in (1, 100, n // 10, n, 10 * n, 10**12):
            peers = (["numpy:multinomial"] + ["c:tally-in-order"] * (draws <= n)
                     + ["c:tally", "numpy:tally"] * (draws <= 10**6))
            cases.append(Case("counts", USUAL, n, draws, "wrs:counts", peers, outputs=n,
                              reading=READ))
        cases += [case(job, n, n // 30, "") for job in ("pps-sample", "systematic")]
    return cases + [case("counts", 10**6, 12000, "", 10**6)] + [
        case("inclusion-probs", n, k, "", n) for n in (100, 10**6) for k in (10, n // 2)]


def tables() -> list[Case]:
    aliases = ["gsl:discrete", "cpp:boost", "cpp:abseil", "rust:alias"]
    ahead = Target("a draw and an update of wrs_levels against the proposal array", 1.5,
                   rivals=("c:proposal-steps",))
    draws, cases = 10**5, []
    for n in (10**3, 10**6):
        cases += [Case(job, SHUFFLED, n, k, "wrs:" + job, peers) for job, k, peers in (
            ("alias-fill", draws, aliases + ["cpp:std"]), ("alias-draw", draws, aliases),
            ("alias-build", 1, [alias + "-build" for alias in aliases]),
            ("sumheap-fill", draws, ["c:proposal-draws", "c:search", "numpy:search"]),
            ("levels-fill", draws, ["c:proposal-draws", "c:search"]),
            ("levels-draw", draws, ["c:proposal-draws", "c:search"]))]
        cases += [Case(job, shape, n, draws, "wrs:" + job, ["c:proposal-steps", "c:tree-steps"],
                       [ahead] * (job == "levels-steps"))
                  for shape in (SHUFFLED, USUAL, "20-orders", "2000-orders")
                  for job in ("levels-steps", "sumheap-steps")]
    return cases + [Case(job, USUAL, 10**6, 256, "wrs:" + job,
                         ["c:proposal-replay", "c:tree-replay"])
                    for job in ("sumheap-replay", "levels-replay")]


def choices() -> list[Case]:
    cases = []
    for n, k in ((10**9, 10**3), (10**9, 10**6), (10**6, 5 * 10**5)):
        dense = n == 10**6  # the peers that are O(n) need gigabytes otherwise
        peers = ["numpy:choose", "r:choose", "r:dqrng", "rust:choose"] + ["cpp:choose"] * dense
        ascending = [peer + "-sorted" for peer in peers] + ["gsl:ran_choose"] * dense
        cases += [Case(job, "", n, k, "wrs:" + job, rivals) for job, rivals in (
            ("choose", peers), ("choose-ascending", ["c:splitting-sorted", *ascending]),
            ("choose-any-order", ["c:splitting", "numpy:choose-set", "r:dqrng", "rust:choose"]))]
    for job, peer in (("choose-any-order", "c:splitting"),
                      ("choose-ascending", "c:splitting-sorted")):
        targets = [Target("wrs_choose, 1e7 of 1e9 and of 2^50, against splitting", 1.5),
                   Target(f"{job}, an item at k = 1e7 against one at k = 1e4", 2, at_most=True,
                          rivals=(f"wrs:{job}-by-1e4",))]
        cases += [Case(job, "", n, k, "wrs:" + job, [peer], targets * (k == 10**7))
                  for n in (10**9, 2**50) for k in (10**4, 10**7)]
    return cases


def uniform() -> list[Case]:
    ahead = Target("wrs_shuffle, n = 100 to 1e7, against the batched shuffle", 1,
                   rivals=("c:batched-shuffle",))
    # This holds only while 0.2.0 is the last release.
    fivefold = Target("wrs_split, 100 from 1,000 parts, against release 0.2.0", 5, rivals=RELEASE)
    return [
        *choices(),
        *(Case("shuffle", "", 10**power, 10**power, "wrs:shuffle",
               ["c:batched-shuffle", "cpp:shuffle", "numpy:shuffle"], [ahead])
          for power in range(2, 8)),
        *(Case("split", "", 1000, k, "wrs:split", ["numpy:split", "numpy:split-by-tally"],
               [fivefold] * (k == 100), outputs=1000) for k in (10, 100, 10**3, 10**5)),
        *(Case("permute", "", n, min(n, 10**4), "wrs:permute", [])
          for n in (256, 257, 10**3, 10**6, 10**18)),
        *(Case(job, "", 2**32, 10**4, "wrs:" + job, []) for job in ("raw-words", "ranged-words")),
        *(Case(job, "", n, 10**4, "wrs:" + job, [])
          for job in ("floyd", "sparsefy", "betabinom") for n in (10**9, 10**18))]


def rows_case(type: str, n: int, k: int) -> Case:
    peers = ["numpy:keys", "torch:multinomial", "c:keys"]
    peers += ["c:jumps"] * (k < n) + ["c:scan"] * (k <= 16)
    if k == 1:
        peers += ["numpy:totals", "torch:totals"] + ["numpy:columns"] * (n <= 100)
        peers += ["numpy:blocks"] * (n >= 100)
    return Case("rows", USUAL, n, k, "wrs:rows", peers, type=type, rows=MATRIX // n, count=MATRIX,
                reading=READ)


def rows() -> list[Case]:
    return [rows_case(type, n, k) for type in ("doubles", "floats", "logits")
            for n in (4, 16, 100, 1000, 50000) for k in sorted({1, max(1, round(n / 10)), n})] + [
        Case(job, USUAL, n, k, "wrs:" + job, [], rows=MATRIX // n, count=MATRIX)
        for job, n, k in (("rows-replace", 16, 4), ("rows", 200, 1))]


def groups() -> list[Case]:
    many = 10**5
    return [
        Case("repeats", USUAL, many, 10, "wrs:repeats", ["c:repeats", "gsl:discrete-repeats"],
             rows=many),
        Case("repeats", USUAL, 40, 10, "wrs:repeats", [], rows=many),
        Case("groups", USUAL, 10**7, 10, "wrs:groups",
             ["c:groups-keys", "c:groups-jumps", "c:groups-scan"], rows=many, items="graph"),
        Case("uniform-groups", "", 10**7, 10, "wrs:uniform-groups", ["c:uniform-groups"],
             rows=many, items="graph"),
        Case("strata", USUAL, 2 * 10**6, 5, "wrs:strata", STRATA_PEERS + ["c:strata"], rows=50000,
             items="labels"),
        *(Case(f"keyed-{strata}-strata", USUAL, 2 * 10**6, k, "wrs:keyed-strata", [], rows=strata,
               outputs=2 * strata * k, items="labels")
          for strata, k in ((1000, 5), (1000, 100), (50000, 5)))]


def tokens() -> list[Case]:
    filters = {"token": (0, 1, 0), "top-p": (0, 0.9, 0), "top-k": (40, 0.95, 0),
               "min-p": (0, 1, 0.05)}
    vocabularies = [(shape, n) for shape in (USUAL, "peaked") for n in (32000, 128000)]
    return [Case(job, shape, n, 1, "wrs:token",
                 ["llama:token", "numpy:token"] + ["numpy:token-by-rejection"] * (job == "top-p"),
                 type="logits", rows=TOKEN_ROWS, count=TOKEN_ROWS * n, settings=(0.8, *settings),
                 reading=READ)
            for shape, n in vocabularies + [("distilgpt2", 50257)]
            for job, settings in filters.items()]


def streams() -> list[Case]:
    n, numpy, l_and_r = 10**7, "numpy:batches", ["c:algorithm-l", "c:algorithm-r"]
    sizes = (10**3, 10**5, 5 * 10**5, 25 * 10**5)
    ahead = Target("a uniform stream, unread, against Algorithm L", 1, rivals=("c:algorithm-l",))
    return [
        *(Case("stream", USUAL, n, k, "wrs:reservoir", [numpy, "c:jumps-stream"], reading=READ)
          for k in sizes),
        *(Case("keyed-stream", USUAL, n, k, "wrs:keyed-reservoir", [numpy], reading=READ)
          for k in sizes),
        *(Case(job, "", n, k, ours, l_and_r, [ahead] * (job == "uniform-stream"))
          for k in (1, 10, *sizes)
          for job, ours in (("uniform-stream", "wrs:uniform-reservoir-unread"),
                            ("uniform-stream-read", "wrs:uniform-reservoir"))),
        Case("offers", "", n, 10**3, "wrs:offers", ["c:algorithm-r"]),
        *(Case(job, shape, length, k, ours, [])
          for job, shape, ours in (("stream", USUAL, "wrs:reservoir"),
                                   ("uniform-stream-read", "", "wrs:uniform-reservoir"))
          for length in (10**3, 10**5) for k in (1, 10)),
        Case("stream", USUAL, n, 10, "wrs:reservoir", []),
        *(Case("keyed-sample", USUAL, n, k, "wrs:keyed", [], outputs=2 * k)
          for k in (10, 10**3, 10**5)),
        Case("reservoir-probs", USUAL, 10**6, 10**4, "wrs:reservoir-probs", []),
        *(Case("ids", "", length, 10**4, "wrs:ids", []) for length in (8, 36, 1000))]


def parallel() -> list[Case]:
    return [
        *(Case("threads", SHUFFLED, 10**7, k, "wrs:two-threads", [SAMPLE]) for k in (10**6, 10**7)),
        Case("threads-rows", USUAL, 100, 10, "wrs:rows-two-threads", ["wrs:rows"], rows=10**5,
             count=10**7),
        Case("mpi", "", 2 * 10**7, 10**5, "ranks2:sample", ["ranks1:sample"])]


def python() -> list[Case]:
    return [Case("python", USUAL, n, k, "libwrs:sample",
                 [peer for peer in array_peers(USUAL, n, k) if peer.startswith("numpy:")])
            for n, k in ((10, 3), (10**5, 100), (10**5, 10**4), (10**6, 10**3), (10**6, 10**5))]


def memory() -> list[Case]:
    peers = [PACKED, "c:jumps", "rust:sample_weighted", "numpy:keys", "numpy:choice",
             "torch:multinomial", "r:order"]
    return [Case("memory", SHUFFLED, 10**7, k, SAMPLE, peers,
                 others=["wrs:reservoir-unread", "wrs:keyed-reservoir-unread"])
            for k in (10**3, 10**6)]


# Each part's cases, and the seconds in which to go over them again and again. With the second
# looks at the last release, memory and the cliffs, they must stay within 7 minutes.
PARTS: dict[str, tuple[Callable[[], list[Case]], float]] = {
    "grid": (grid, 100), "options": (options, 10), "designs": (designs, 20), "tables": (tables, 20),
    "uniform": (uniform, 35), "rows": (rows, 25), "groups": (groups, 20), "tokens": (tokens, 12),
    "streams": (streams, 25), "parallel": (parallel, 12), "python": (python, 4),
    "memory": (memory, 0)}
CLIFF_SECONDS = 35
