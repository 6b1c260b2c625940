"""What the benchmark times, part by part, and our targets."""

from typing import Callable

from model import RELEASE, Case, Target

SAMPLE, READ = "wrs:sample", "c:read"
NAMED = ["wrs:" + name for name in ("exprank", "gumbel", "expj", "sumheap", "reject")]
COMPILED_PEERS = ["c:keys", "c:jumps", "rust:sample_weighted"]
USUAL_PEERS = COMPILED_PEERS + ["numpy:keys", "numpy:choice", "torch:multinomial", "r:sample.int",
                                "r:order", "r:wrswoR-expj", "r:wrswoR-crank"]
SPECIAL_PEERS = ("numpy:blocks", "c:scan")  # written for small k, and no use beyond
SHAPES = ["equal", "linear-up", "linear-down", "linear-shuffled", "geometric-up",
          "geometric-down", "geometric-shuffled", "zipf", "log-normal", "mostly-zero"]
SHUFFLED, USUAL = "linear-shuffled", "log-normal"
SIZES = (10**4, 10**6)  # in the cache, and beyond its second level
STREAM_BATCH = 65536
MATRIX = 400000  # weights, in all the rows of a case
TOKEN_ROWS, WORDS = 16, 300000  # as in python/real_weights.py
STRATA_PEERS = ["duckdb:min-by", "duckdb:window", "polars:bottom-k", "polars:sort-groups",
                "polars:sort-all", "polars:rank"]

# These two stand for every case that the last release is timed in; the second, on ordinary weights.
NO_SLOWER = Target("no slower than the last release, over all cases", mean=1, rivals=RELEASE)
NONE_MUCH_SLOWER = Target("no case on ordinary weights 1.3 times as slow as the last release", 1.3,
                          at_most=True, rivals=RELEASE)


def is_ordinary(shape: str) -> bool:
    return not shape.startswith("geometric-") and shape != "2000-orders"


def faster(what: str) -> Target:
    return Target(f"{what}, faster than the last release", 1, rivals=RELEASE)


def grid_peers(shape: str, n: int, k: int) -> list[str]:
    # Two of these are O(nk), and two draw again until they have k distinct items.
    steep = "geometric" in shape
    hopeless = {"r:sample.int": n * k > 10**9, "numpy:choice": steep and n * k >= 10**8,
                "c:scan": n * k > 10**4, "numpy:blocks": k > 1 and (steep or k > n // 100)}
    return [peer for peer in [*USUAL_PEERS, *SPECIAL_PEERS] if not hopeless.get(peer)]


def grid_targets(shape: str, n: int, k: int) -> list[Target]:
    large, even = n >= 10**4, shape.startswith(("equal", "linear"))
    return [target for applies, target in (
        (large, Target("wrs_sample against the usual peers, n ≥ 1e4", 5, 10,
                       without=SPECIAL_PEERS)),
        (large, Target("the same, with WRS_ISA=avx2", mean=7, ours="avx2:sample",
                       without=SPECIAL_PEERS)),
        (large, Target("the same, with WRS_ISA=generic", 1, ours="generic:sample",
                       without=SPECIAL_PEERS)),
        (large and k == n, Target("k = n ≥ 1e4, against NumPy", 6, rivals=("numpy:",))),
        (large and k == n // 10 and not even, Target("uneven weights, k = n/10, n ≥ 1e4", 10)),
        ((shape, n, k) == (USUAL, 100, 10), faster("10 of 100")),
        (not large, Target("n ≤ 100, against compiled peers", 2, rivals=tuple(COMPILED_PEERS))),
        (n >= max(10**6, k * 10**4),
         Target("n ≥ 1e6 and k ≤ n/1e4, against reading", 1.5, at_most=True, rivals=(READ,))),
        (True, Target("against our best named method", 1.1, at_most=True, rivals=tuple(NAMED))),
        (k >= 100, Target("wrs_sample_expj against textbook jumps, k ≥ 100", 2, ours="wrs:expj",
                          rivals=("c:jumps",))),
        (large and k < 10**7, Target("wrs_sample_exprank against textbook keys, n ≥ 1e4", mean=2,
                                     ours="wrs:exprank", rivals=("c:keys",)))) if applies]


def grid_case(shape: str, n: int, k: int) -> Case:
    step = 10 if n == 10**7 else 100
    in_full = n < 10**6 or (shape, n) == (USUAL, 10**6)  # the report lists every method there
    return Case("grid", shape, n, k, SAMPLE, grid_peers(shape, n, k), grid_targets(shape, n, k),
                reading=READ, pilot="" if in_full else f"grid/{shape}/{n // step}/{k // step}",
                needed=("numpy:keys", "c:jumps"))


def grid() -> list[Case]:
    return [grid_case(shape, n, k)
            for n in (10, 100, 10**4, 10**6, 10**7)
            for shape in (SHAPES if n < 10**7 else [SHUFFLED])
            for k in sorted({max(1, n // per) for per in (10**4, 100, 10, 1)})
            if shape != "mostly-zero" or k <= n // 10] + [
        Case("words", "words", WORDS, k, SAMPLE, ["numpy:keys", "r:order", "c:jumps"], [target])
        for k, target in ((WORDS // 10, Target("real word frequencies, k = n/10", 10)),
                          (WORDS, Target("real word frequencies, k = n", 6)))]


def options() -> list[Case]:
    def like_plain(what: str, ours: str) -> Target:
        return Target(f"{what} against plain doubles, n ≤ 32", 1.5, at_most=True, ours=ours,
                      rivals=(SAMPLE,))

    small = [like_plain("floats", "wrs:with/floats"), like_plain("WRS_REPLACE", "wrs:replace"),
             Target("logits against a scalar softmax and scan, n ≤ 32", 1, ours="wrs:with/logits",
                    rivals=("c:scan/logits",))]
    return [
        *(Case("small", USUAL, n, k, SAMPLE, ["c:scan", "c:keys"], small)
          for n in (4, 10, 32) for k in (1, 3, n)),
        *(Case("sample", USUAL, 50000, k, "wrs:with",
               ["numpy:blocks", "numpy:keys", "torch:multinomial"] + ["torch:totals"] * (k == 1),
               [Target(f"{k} of 50,000 logits", times)], type="logits", reading=READ)
          for k, times in ((1, 4), (50, 10))),
        Case("replace", SHUFFLED, 10**6, 10**6, "wrs:replace",
             ["numpy:replace", "c:replace", "gsl:discrete-replace"],
             [Target("WRS_REPLACE against NumPy, n = k = 1e6", 5, rivals=("numpy:replace",))]),
        *(Case("multinomial", USUAL, n, n, "wrs:replace-ascending", []) for n in SIZES),
        *(Case(job, USUAL, n, n // per, "wrs:" + job, [])
          for job in ("ascending", "any-order") for n in SIZES for per in (100, 10, 2))]


def designs() -> list[Case]:
    together = Target("pps, wrs_resample, wrs_counts and wrs_log_prob together", mean=4)

    def case(job: str, function: str, n: int, k: int, peers: list[str], outputs: int = 0,
             times: float = 2) -> Case:
        return Case(job, USUAL, n, k, "wrs:" + job, peers or ["c:" + job, "numpy:" + job],
                    [Target(function, times), together], outputs=outputs, reading=READ)

    cases = []
    for n in SIZES:
        for k in (10, n // 10):
            cases += [case("pps-probs", "wrs_pps_probs", n, k, [], n),
                      case("pps-sample", "wrs_pps_sample", n, k, [])]
        cases += [case("log-prob", "wrs_log_prob, k = 10: both only read", n, 10, [], times=1.5),
                  case("log-prob", "wrs_log_prob, k = n/10", n, n // 10, [])]
        cases += [case("systematic", "wrs_resample", n, k, []) for k in (100, n)]
        for draws in (1, 100, n // 10, n, 10 * n, 10**12):
            peers = (["numpy:multinomial"] + ["c:tally-in-order"] * (draws <= n)
                     + ["c:tally", "numpy:tally"] * (draws <= 10**6))
            cases.append(case("counts", "wrs_counts, 1 to 1e12 draws", n, draws, peers, n))
        cases += [Case(job, USUAL, n, n, "wrs:" + job, peers,
                       [Target(f"wrs_resample_{job} against the textbook", 2, rivals=(peers[0],))])
                  for job, peers in (("stratified", ["c:stratified", "numpy:stratified"]),
                                     ("residual", ["c:residual"]))]
        cases.append(Case("softmax", USUAL, n, n, "wrs:softmax", ["numpy:softmax", "c:softmax"],
                          [Target("wrs_softmax against NumPy", 2, rivals=("numpy:softmax",))],
                          type="logs"))
        cases += [Case(job, USUAL, n, k, "wrs:" + job, []) for job in ("pps-sample", "systematic")
                  for k in (n // 100, n // 30) if (job, k) != ("systematic", 100)]  # that is above
    like_all = Target("wrs_inclusion_probs against wrs_sample with k = n = 1e6", 5, at_most=True,
                      rivals=("wrs:sample-all",))
    in_time = Target("wrs_inclusion_probs at n = 100, over 10 ms", 1, at_most=True, seconds=0.01)
    cases += [Case("inclusion-probs", USUAL, n, k, "wrs:inclusion-probs", [], [target], outputs=n)
              for n, target in ((100, in_time), (10**6, like_all)) for k in (10, n // 2)]
    return cases + [Case("counts", USUAL, 10**6, 12000, "wrs:counts", [],
                         [faster("wrs_counts, 12,000 draws from 1e6")], outputs=10**6)]


def tables() -> list[Case]:
    aliases = ["gsl:discrete", "cpp:boost", "cpp:abseil", "rust:alias"]
    draws, cases = 10**5, []
    for n in (10**3, 10**6):
        def case(job: str, k: int, peers: list[str], *targets: Target,
                 shape: str = SHUFFLED) -> Case:
            return Case(job, shape, n, k, "wrs:" + job, peers, list(targets))

        faster_fill = Target("wrs_levels_fill against single draws, n = 1e6", 2,
                             rivals=("wrs:levels-draw",))
        cases += [
            case("alias-fill", draws, aliases + ["cpp:std"], Target("wrs_alias_fill", 3),
                 Target("wrs_alias_fill against GSL", 6, rivals=("gsl:discrete",))),
            case("alias-draw", draws, aliases, Target("wrs_alias_draw", 1)),
            case("alias-build", 1, [alias + "-build" for alias in aliases],
                 Target("wrs_alias_new", 1)),
            case("sumheap-fill", draws, ["c:search", "numpy:search"],
                 Target("wrs_sumheap_fill against binary search", 2, 4)),
            case("levels-fill", draws, ["c:search"], *[faster_fill] * (n == 10**6))]
        for shape in (SHUFFLED, "20-orders", "2000-orders"):
            levels = (Target("a step of levels against the proposal array", 1.5,
                             rivals=("c:proposal-steps",)))
            heap = Target("a step of a sum heap against a binary tree", 1, rivals=("c:tree-steps",))
            usual = shape != "2000-orders"  # there is no target for those
            cases += [case(job, draws, ["c:tree-steps", "c:proposal-steps"], *[target] * usual,
                           shape=shape)
                      for job, target in (("levels-steps", levels), ("sumheap-steps", heap))]
    return cases + [
        Case(f"{table}-replay", USUAL, 10**6, 256, f"wrs:{table}-replay", ["c:tree-replay"],
             [Target(f"a replay step with wrs_{table}_set_many against a binary tree", 4)])
        for table in ("sumheap", "levels")]


def uniform() -> list[Case]:
    cases = []
    for n, k in ((10**9, 10**3), (10**9, 10**6), (10**6, 5 * 10**5)):
        dense = n == 10**6  # the peers that are O(n) need gigabytes otherwise
        peers = ["numpy:choose", "r:choose", "r:dqrng", "rust:choose"] + ["cpp:choose"] * dense
        ascending = [peer + "-sorted" for peer in peers] + ["gsl:ran_choose"] * dense
        target = Target("wrs_choose, half", 2) if dense else Target("wrs_choose, few of many", 2.5)
        cases += [Case("choose", "", n, k, "wrs:choose", peers, [target]),
                  Case("choose-ascending", "", n, k, "wrs:choose-ascending", ascending,
                       [Target("wrs_choose with WRS_ASCENDING", 2)])]
    for order, peer in (("any-order", "c:splitting"), ("ascending", "c:splitting-sorted")):
        ours = "wrs:choose-" + order
        targets = [Target("wrs_choose, 1e7 items, against splitting", 1.5),
                   Target("wrs_choose, an item at k = 1e7 against one at 1e4", 2, at_most=True,
                          rivals=(ours + "-by-1e4",))]
        cases += [Case("choose-" + order, "", n, k, ours, [peer], targets * (k == 10**7))
                  for n in (10**9, 2**50) for k in (10**4, 10**7)]
    cases += [Case("shuffle", "", n, n, "wrs:shuffle", ["cpp:shuffle", "c:batched-shuffle"],
                   [Target("wrs_shuffle against the batched shuffle", 1)])
              for n in (100, 10**3, 10**4, 10**5, 10**6, 10**7)]
    fivefold = Target("wrs_split, 100 from 1,000 parts, against 0.2.0", 5, rivals=RELEASE)
    cases += [Case("split", "", 1000, k, "wrs:split", ["numpy:split"], [fivefold] * (k == 100),
                   outputs=1000) for k in (10, 100, 10**3, 10**5)]
    like_words = Target("a place of wrs_permute against a word of wrs_rng_u64", 10, at_most=True,
                        rivals=("wrs:words",))
    cases += [Case("permute", "", n, min(n, 10**4), "wrs:permute", [], [like_words])
              for n in (256, 257, 10**3, 10**6, 10**18)]
    cases.append(Case("ranged-words", "", 2**32, 10**4, "wrs:ranged-words", [],
                      others=["wrs:words"]))
    return cases + [Case(job, "", n, 10**4, "wrs:" + job, [])
                    for job in ("floyd", "sparsefy", "betabinom") for n in (10**9, 10**18)]


def rows_case(type: str, n: int, k: int) -> Case:
    libraries = ["numpy:keys", "torch:multinomial"]
    if k == 1:
        libraries += ["numpy:totals", "torch:totals"] + ["numpy:columns"] * (n <= 100)
        libraries += ["numpy:blocks"] * (n >= 100)
    loops = ["c:keys"] + ["c:jumps"] * (k < n) + ["c:scan"] * (k <= 16)
    targets = [Target("rows against NumPy and PyTorch", mean=8, rivals=("numpy:", "torch:"),
                      without=SPECIAL_PEERS),
               Target("rows against a C loop", 2, rivals=("c:",))]
    if k < n:
        targets.append(Target("rows against NumPy and PyTorch, k < n", 4,
                              rivals=("numpy:", "torch:"), without=SPECIAL_PEERS))
    return Case("rows", USUAL, n, k, "wrs:rows", libraries + loops, targets, type=type,
                rows=MATRIX // n, count=MATRIX, reading=READ)


def rows() -> list[Case]:
    return [rows_case(type, n, k) for type in ("doubles", "floats", "logits")
            for n in (4, 16, 100, 1000, 50000) for k in sorted({1, max(1, round(n / 10)), n})] + [
        Case(job, USUAL, n, k, "wrs:" + job, [], rows=MATRIX // n, count=MATRIX)
        for job, n, k in (("rows-replace", 16, 4), ("rows", 200, 1))]


def strata_case(job: str, ours: str, peers: list[str], text: str, times: float) -> Case:
    return Case(job, USUAL, 2 * 10**6, 5, ours, STRATA_PEERS + peers,
                [Target(text, times, rivals=tuple(STRATA_PEERS))], rows=50000, items="labels")


def groups() -> list[Case]:
    many = 10**5
    like_strata = Target("wrs_sample_keyed against wrs_sample_strata", 1, rivals=("wrs:strata",))
    return [
        Case("repeats", USUAL, many, 10, "wrs:repeats", ["c:repeats", "gsl:discrete-repeats"], [
            Target("repeats against a loop of wrs_sample", 100, rivals=("wrs:repeats-loop",)),
            Target("repeats from 1e5 weights against 1e3", 2, at_most=True,
                   rivals=("wrs:repeats-of-1000",))], rows=many),
        Case("repeats", USUAL, 40, 10, "wrs:repeats", [], [faster("repeats of 10 of 40")],
             rows=many),
        Case("groups", USUAL, 10**7, 10, "wrs:groups",
             ["c:groups-keys", "c:groups-jumps", "c:groups-scan"],
             [Target("weighted neighbours against a C loop", 3)], rows=many, items="graph"),
        Case("uniform-groups", "", 10**7, 10, "wrs:uniform-groups", ["c:uniform-groups"],
             [Target("unweighted neighbours against a C loop", 3)], rows=many, items="graph"),
        strata_case("strata", "wrs:strata", ["c:strata"], "strata against DuckDB and Polars", 5),
        *(Case(f"keyed-{strata}-strata", USUAL, 2 * 10**6, k, "wrs:keyed-strata", [], [like_strata],
               rows=strata, outputs=2 * strata * k, items="labels")
          for strata, k in ((1000, 5), (1000, 100), (50000, 5)))]


def tokens() -> list[Case]:
    filtered = [Target("top_p, top_k with top_p, and min_p, against NumPy", mean=10),
                Target("a filter against temperature alone", 3, at_most=True,
                       rivals=("wrs:token-unfiltered",))]
    jobs = [("token", (0, 1, 0), [Target("temperature alone against NumPy", 4)]),
            ("top-p", (0, 0.9, 0), filtered), ("top-k", (40, 0.95, 0), filtered),
            ("min-p", (0, 1, 0.05), filtered)]
    vocabularies = [(shape, n) for shape in (USUAL, "peaked") for n in (32000, 128000)]
    return [Case(job, shape, n, 1, "wrs:token",
                 ["numpy:token"] + ["numpy:token-by-rejection"] * (job == "top-p"), targets,
                 type="logits", rows=TOKEN_ROWS, count=TOKEN_ROWS * n, settings=(0.8, *filters),
                 reading=READ)
            for shape, n in vocabularies + [("distilgpt2", 50257)]
            for job, filters, targets in jobs]


def streams() -> list[Case]:
    n, numpy, cases = 10**7, "numpy:batches", []
    for k in (10**3, 10**5, 5 * 10**5, 25 * 10**5):
        few = k == 10**3
        weighted = [Target("weighted against NumPy in batches", 2, rivals=(numpy,)),
                    Target("weighted against wrs_sample", 5, at_most=True, rivals=(SAMPLE,))]
        keyed = [Target("keyed against NumPy in batches, k = 1e3", 4) if few
                 else Target("keyed against NumPy in batches, k > 1e3", 1)]
        plain = [Target("uniform against Algorithm L", 1, rivals=("c:algorithm-l",))]
        offer = Target("wrs_reservoir_offer against Algorithm R, k = 1e3", 1.5, at_most=True)
        cases += [
            Case("stream", USUAL, n, k, "wrs:reservoir", [numpy, "c:jumps-stream"], weighted,
                 reading=READ),
            Case("keyed-stream", USUAL, n, k, "wrs:keyed-reservoir", [numpy], keyed, reading=READ),
            Case("uniform-stream", "", n, k, "wrs:uniform-reservoir-unread",
                 ["c:algorithm-l", "c:algorithm-r"], plain, others=["wrs:uniform-reservoir"])]
        cases += [Case("offers", "", n, k, "wrs:offers", ["c:algorithm-r"], [offer])] * few
    for job, shape, ours, kind in (("stream", USUAL, "wrs:reservoir", "weighted"),
                                   ("uniform-stream", "", "wrs:uniform-reservoir", "uniform")):
        cases += [Case(job, shape, length, k, ours, [], [faster(f"{kind}, k = 1 and 10")])
                  for length in (10**3, 10**5, n) for k in (1, 10)]
    like_reservoir = Target("wrs_sample_keyed against a keyed reservoir", 1,
                            rivals=("wrs:keyed-reservoir",))
    cases += [Case("keyed-sample", USUAL, n, k, "wrs:keyed", [], [like_reservoir], outputs=2 * k,
                   reading=READ) for k in (10, 10**3, 10**5)]
    cases.append(Case("reservoir-probs", USUAL, 10**6, 10**4, "wrs:reservoir-probs", []))
    cases += [Case("ids", "", length, 10**4, "wrs:ids", []) for length in (8, 36, 1000)]
    long = [Target("1e3 of 1e8 against textbook jumps", 4),
            Target("1e3 of 1e8 against reading", 3, at_most=True, rivals=("c:read-stream",))]
    return cases + [Case("long-stream", SHUFFLED, 10**8, 1000, "wrs:reservoir", ["c:jumps-stream"],
                         long, count=STREAM_BATCH, reading="c:read-stream")]


def parallel() -> list[Case]:
    return [
        *(Case("threads", SHUFFLED, 10**7, k, "wrs:two-threads", [SAMPLE],
               [Target("one array, two threads against one", 1.6)]) for k in (10**6, 10**7)),
        Case("threads-rows", USUAL, 100, 10, "wrs:rows-two-threads", ["wrs:rows"],
             [Target("rows, two threads against one", 1.7)], rows=10**5, count=10**7),
        Case("mpi", "", 2 * 10**7, 10**5, "ranks2:sample", ["ranks1:sample"],
             [Target("wrs_mpi_sample, two ranks against one", 1.6)])]


def python() -> list[Case]:
    like_c = Target("against the same call from C, n ≥ 1e5", 1.1, at_most=True, rivals=(SAMPLE,))
    return [
        Case("python-small", USUAL, 10, 3, "libwrs:sample", ["numpy:choice", "numpy:keys"], [
            Target("3 of 10 against Generator.choice", 10, rivals=("numpy:choice",)),
            Target("the same with rng=None", 4, ours="libwrs:sample-unseeded",
                   rivals=("numpy:choice",))]),
        *(Case("python", USUAL, n, k, "libwrs:sample",
               [peer for peer in grid_peers(USUAL, n, k) if peer.startswith("numpy:")], [like_c])
          for n in (10**5, 10**6) for k in (n // 1000, n // 10)),
        strata_case("python-strata", "libwrs:strata", [],
                    "sample_strata against DuckDB and Polars", 4),
        *(Case(f"python-{labels}", USUAL, 300000, 1, f"libwrs:strata-of-{labels}", [numbering],
               [Target("strata on 300,000 distinct strings, against pandas.factorize(sort=True)",
                       1.5, at_most=True, rivals=(numbering,))])
          for labels in ("strings", "objects")
          for numbering in [f"libwrs:pandas-factorize-{labels}"])]


def memory() -> list[Case]:
    n, k = 10**7, 25 * 10**5

    def bounded(job: str, k: int, allowed: int, text: str, outputs: int = 0) -> Case:
        return Case("memory-" + job, USUAL, n, k, "wrs:" + job, [], [Target(text, 1, at_most=True)],
                    outputs=outputs, bytes_allowed=allowed + 10**6)  # for code, stack and pages

    return [Case("memory", SHUFFLED, n, k, SAMPLE, grid_peers("", n, k), others=NAMED)
            for k in (10**3, 10**6)] + [
        bounded("reservoir-unread", k, 32 * k, "a reservoir's memory over 32k bytes"),
        bounded("keyed-reservoir-unread", k, 56 * k, "a keyed reservoir's memory over 56k bytes"),
        bounded("pps-sample", 10, n // 8, "wrs_pps_sample's memory over n/8 bytes, none capped"),
        bounded("pps-probs", 10, 8 * n + n // 8,
                "wrs_pps_probs's memory over its output and n/8 bytes, none capped", n)]


# Each part's cases, and the seconds in which to go over them again and again.
PARTS: dict[str, tuple[Callable[[], list[Case]], float]] = {
    "grid": (grid, 270), "options": (options, 12), "designs": (designs, 35), "tables": (tables, 30),
    "uniform": (uniform, 20), "rows": (rows, 55), "groups": (groups, 40), "tokens": (tokens, 15),
    "streams": (streams, 60), "parallel": (parallel, 20), "python": (python, 30),
    "memory": (memory, 0)}
CLIFF_SECONDS = 45
