"""Seeded random files, written by Python's csv and json, must be read as Python reads them."""
import csv
import decimal
import io
import json
import math
import os
import random
import struct

from harness import VARIANTS, Case, library_sample

SEEDS = range(int(os.environ.get("WRS_TEST_SEEDS", 2)))
SPACES = " \t\r\n"


def random_text(rng, alphabet):
    return "".join(rng.choices(alphabet, k=rng.choice((0, 1, 2, 3, 8, 70))))


class Readers(Case):
    def compare(self, arguments, text, header, records, weights, labels):
        """The order of all the draws depends on every record's bounds, weight and label."""
        drawn = library_sample(3, len(records), weights, [x.strip(SPACES) for x in labels])
        expected = (header + "".join(records[row] for row, _ in drawn)).encode()
        for variant in VARIANTS:
            with self.subTest(**variant):
                out = self.wrs(f"-s 3 -w w -g g {arguments}", text, **variant)
                self.assertSame(out.splitlines(True), expected.splitlines(True))
                out = self.wrs(f"-s 3 -n 20 {arguments}", text, **variant)
                self.assertEqual(out.decode(), header + "".join(
                    records[row] for row, _ in library_sample(3, 20, n=len(records))))

    def test_csv(self):
        for seed in SEEDS:
            for delimiter in ",;|\t":
                with self.subTest(seed=seed, delimiter=delimiter):
                    self.check_csv(random.Random(f"{seed}{delimiter}"), delimiter)

    def check_csv(self, rng, delimiter):
        end = rng.choice(("\n", "\r\n", "\r"))
        # A quoted field with both tabs and line ends may be ambiguous.
        alphabets = ['ab ,;|""é\r\n', 'ab ,;|""\t\\'] + ['a,;|\t"\n'] * (delimiter != "\t")

        def line(fields):
            out = io.StringIO()
            quoting = rng.choice((csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
            csv.writer(out, delimiter=delimiter, quoting=quoting).writerow(fields)
            return out.getvalue()[:-2].replace("STRAY", '5" disk' if quoting == 0 else "") + end

        def field():
            return "STRAY" if rng.random() < 0.05 else random_text(rng, rng.choice(alphabets))

        labels = [field() for _ in range(8)]
        header = line(["a", "w", "b", "g"])
        records = [line([field(), rng.random(), field(), rng.choice(labels)]) for _ in range(200)]
        text = header + "".join(records)
        rows = list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))
        self.assertEqual(len(rows), len(records))
        self.compare("-f table", text.encode(rng.choice(("utf-8", "utf-8-sig", "utf-16"))), header,
                     records, [float(row["w"]) for row in rows], [row["g"] for row in rows])

    def test_json(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.check_json(random.Random(seed))

    def check_json(self, rng):
        def string():
            return random_text(rng, ['"', "\\", "\\", '"w":', *"wg{}[]:, \n\té😀/"])

        def value(depth):
            kind = rng.randrange(5 if depth < 3 else 3)
            if kind == 3:
                return [value(depth + 1) for _ in range(rng.randrange(3))]
            if kind == 4:
                return {rng.choice(("w", "g", string())): value(depth + 1) for _ in range(2)}
            return (string(), rng.random(), None)[kind]

        def line():
            members = {string(): value(0) for _ in range(rng.randrange(3))}
            members = list({**members, "w": rng.expovariate(1e5), "g": rng.choice(labels)}.items())
            rng.shuffle(members)
            return json.dumps(dict(members), ensure_ascii=rng.random() < 0.5, separators=rng.choice(
                ((",", ":"), (", ", ": "), (" , ", "\t: ")))) + rng.choice(("\n", "\r\n"))

        labels = [string() for _ in range(8)]
        records = [line() for _ in range(300)]
        rows = [json.loads(record) for record in records]
        self.compare("-f jsonl", "".join(records), "", records, [row["w"] for row in rows],
                     [row["g"] for row in rows])

    def test_lines_and_fastq(self):
        rng = random.Random(1)
        for arguments, form in [("", "{0}\n"), ("-z", "ab{0}\n\0"), ("--lines 2", "{0}\r\n\r\n"),
                                ("-f fastq", "@r\n{0}\n+\n{0}\n")]:
            records = [form.format(random_text(rng, '@+"A')) for _ in range(200)]
            expected = "".join(records[row] for row, _ in library_sample(3, 30, n=200)).encode()
            for variant in VARIANTS:
                with self.subTest(arguments, **variant):
                    self.assertEqual(
                        self.wrs(f"-s 3 -n 30 {arguments}", "".join(records), **variant), expected)

    def test_weights_are_those_of_float(self):
        """Of one id's records the first of the heaviest counts, which compares weights exactly."""
        rng = random.Random(1)
        texts = ["5e-324", "2.4703282292062328e-324", "2.2250738585072011e-308", "1e23",
                 "1.7976931348623158e308", "9007199254740993", "18446744073709551616"]
        for _ in range(300 * len(SEEDS)):
            digits = str(rng.randrange(1, 10 ** rng.randrange(1, 23))).zfill(rng.randrange(22))
            point = rng.randrange(len(digits) + 1)
            x = struct.unpack("<d", struct.pack("<Q", rng.randrange(1, 0x7fe << 52)))[0]
            y = rng.choice((x, rng.random(), rng.uniform(2**48, 2**64)))
            with decimal.localcontext(decimal.Context(prec=2000)):
                half = f"{decimal.Decimal(y) + decimal.Decimal(math.ulp(y)) / 2:f}"
            texts += [digits[:point] + "." + digits[point:], f"{digits}e{rng.randrange(-30, 30)}",
                      repr(x), repr(rng.random()), half,
                      half + "." * ("." not in half) + "0" * rng.randrange(900) + "1"]
        rows, expected = ["id;w"], ["id;w"]
        for j, text in enumerate(texts):
            exact, below = (f"{decimal.Decimal(x):.800e}"
                            for x in (float(text), math.nextafter(float(text), 0)))
            rows += [f"a{j};{text}", f"a{j};{exact}", f"b{j};{exact}", f"b{j};{text}",
                     f"c{j};{below}", f"c{j};{text}"]
            expected += [rows[-6], rows[-4], rows[-1]]
        for sign in ".,":
            out = self.wrs(f"-k -w w --id id --decimal={sign}", "\n".join(rows).replace(".", sign))
            self.assertSame(out.decode().replace(sign, ".").split(), expected)
