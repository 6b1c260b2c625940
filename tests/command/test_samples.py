"""The sample is the library's; -r and -p have their distributions."""
import collections
import gzip
import itertools
import math
import random

from harness import BYTEWISE, WRS, Case, library_sample, zstd


class Keyed(Case):
    def compare(self, n, cases, **options):
        rng = random.Random(n)
        columns = {"weights": [rng.choice((0, 1, rng.random(), j)) for j in range(n)],
                   "groups": [int(rng.paretovariate(1)) % 50 for _ in range(n)],
                   "ids": [f"u{rng.randrange(n // 2)}" for _ in range(n)]}
        flags = {"weights": "-w w", "groups": "-g g", "ids": "--id id"}
        self.header = b"row,w,g,id\n"
        self.rows = [("%s,%s,%s,%s\n" % row).encode() for row in zip(range(n), *columns.values())]
        self.write("t.csv", self.header + b"".join(self.rows))
        for k, used in cases:
            with self.subTest(k=k, used=used):
                expected = library_sample(5, k, n=n, **{name: columns[name] for name in used})
                arguments = f"-s 5 -n {k} t.csv " + " ".join(flags[name] for name in used)
                lines = self.wrs(arguments + " --probs", **options).splitlines()[1:]
                self.assertSame([(int(line.split(b",")[0]), float(line.split(b",")[-1]))
                                 for line in lines], expected)
                self.assertSame(self.wrs(arguments + " -k", **options).splitlines(True)[1:],
                                [self.rows[row] for row, _ in sorted(expected)])

    def test_every_set_of_columns_in_small_batches(self):
        sets = [used for size in range(4)
                for used in itertools.combinations(("weights", "groups", "ids"), size)]
        self.compare(1000, itertools.product((1, 7, 2000), sets), program=BYTEWISE)

    def test_several_batches_however_they_come(self):
        self.compare(150000, [(100, ()), (30, ("weights", "groups", "ids"))])
        text = self.header + b"".join(self.rows)
        for j, pack in enumerate((bytes, zstd, lambda data: gzip.compress(data, 1))):
            self.write(f"{j}.csv", pack(self.header + b"".join(self.rows[50000 * j:][:50000])))
        for arguments in "-s 5 -n 30 -w w -g g --probs", "-s 5 -p 0.01 -d ,":
            expected = self.wrs(arguments + " t.csv")
            self.assertSame(self.wrs(arguments + " 0.csv 1.csv 2.csv"), expected)
            self.assertSame(self.wrs(arguments, zstd(text), isa="generic"), expected)

    def test_more_groups_than_the_first_table_holds(self):
        groups = [f"group {j * 7919 % 20000}" for j in range(60000)]
        text = "row,g\n" + "".join("%d,%s\n" % row for row in enumerate(groups))
        lines = self.wrs("-s 5 -n 2 -g g", text).splitlines()[1:]
        self.assertSame([int(line.split(b",")[0]) for line in lines],
                        [row for row, _ in library_sample(5, 2, groups=groups)])

    def test_lines(self):
        out = self.wrs(f"-s {2**64 - 1}", "".join(f"{j}\n" for j in range(500)))
        self.assertEqual(list(map(int, out.split())),
                         [row for row, _ in library_sample(2**64 - 1, 500, n=500)])

    def test_skipped_records_keep_their_numbers(self):
        text = "row,w\n" + "".join(f"{j},{j % 3}\n" for j in range(200))
        self.assertEqual(self.wrs("-s 1 -n 9 -w w --missing=skip", text.replace(",0", ",NA")),
                         self.wrs("-s 1 -n 9 -w w", text))


class Distributions(Case):
    def assertBinomial(self, count, trials, chance):
        self.assertLessEqual(abs(count - trials * chance),
                             4.5 * math.sqrt(trials * chance * (1 - chance)))

    def test_pairs_with_replacement(self):
        """Each group is a trial, in which rows are dropped before the draws."""
        groups = 4000
        for flag, weights, scale in [("", (1, 1, 1, 1), 1), ("-w w", (1, 0, 3, 2, 4), 1),
                                     ("-w w", (1, 0, 3, 2, 4), 4e307)]:
            text = "row,w,g\n" + "".join(f"{j},{w * scale},{g}\n" for j, w in enumerate(weights)
                                         for g in range(groups))
            out = self.wrs(f"-s 1 -r -n 2 -g g {flag}", text)
            rows = [int(line[:1]) for line in out.split()[1:]]
            self.assertEqual(len(rows), 2 * groups)
            pairs = collections.Counter(zip(rows[::2], rows[1::2]))
            for (a, u), (b, v) in itertools.product(enumerate(weights), repeat=2):
                self.assertBinomial(pairs[a, b], groups, u * v / sum(weights) ** 2)

    def test_replacement_counts_the_rows_of_earlier_batches(self):
        text = "row,w\n" + "".join(f"{j},1\n" for j in range(3000)) + "heavy,3000\n"
        for program in WRS, BYTEWISE:
            rows = self.wrs("-s 2 -r -n 400 -w w", text, program=program).split()[1:]
            self.assertBinomial(rows.count(b"heavy,3000"), 400, 0.5)

    def test_bootstrap(self):
        text = "".join(f"{j}\n" for j in range(9000))
        rows = list(map(int, self.wrs("-s 3 -r -k", text).split()))
        self.assertSame(rows, sorted(rows))
        self.assertEqual(len(rows), 9000)
        self.assertBinomial(len(set(rows)), 9000, 1 - math.exp(-1))

    def test_fraction(self):
        n, last = 100000, set()
        text = "".join(f"{j}\n" for j in range(n))
        for chance in 0.001, 0.1, 0.5:
            rows = list(map(int, self.wrs(f"-s 4 -p {chance}", text).split()))
            self.assertSame(rows, sorted(rows))
            self.assertBinomial(len(rows), n, chance)
            self.assertLessEqual(last, set(rows))
            last = set(rows)
        self.assertBinomial(sum(j + 1 in last for j in rows if j % 2 == 0), n // 2, 0.25)
        other = map(int, self.wrs("-s 5 -p 0.5", text).split())
        self.assertBinomial(len(last.intersection(other)), n, 0.25)

    def test_fraction_of_ids(self):
        text = "user,event\n" + "".join(f"u{j},{e}\n" for e in range(3) for j in range(2000))
        rows = self.wrs("-s 4 -p 0.25 --id user --probs", text).split()[1:]
        users = collections.Counter(row.split(b",")[0] for row in rows)
        self.assertEqual(set(users.values()), {3})
        self.assertEqual({row.split(b",")[2] for row in rows}, {b"0.25"})
        self.assertBinomial(len(users), 2000, 0.25)

    def test_fraction_is_the_same_in_every_release(self):
        self.assertEqual(self.wrs("-s 7 -p 0.2", "".join(f"{j}\n" for j in range(40))).split(),
                         b"0 1 2 7 9 18 22 25 27 35 37 38".split())
