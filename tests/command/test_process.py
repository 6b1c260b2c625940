"""Options, statuses, output that fails, and limits."""
import contextlib
import csv
import io
import json
import os
import pathlib
import re
import resource
import select

import signal
import unittest

from harness import UNDER_WINE, WRS, Case

TABLE = b"name,w,g\na,1,x\nb,0,y\nc,2,x\nd,3,\n"
LINES = b"".join(b"%d\n" % j for j in range(100000))


class Options(Case):
    def test_help_has_the_options_of_the_manual(self):
        manual = (pathlib.Path(__file__).parents[2] / "man/wrs.1").read_text().replace("\\-", "-")
        self.assertEqual(set(re.findall(r"--[a-z-]+", self.wrs("--help").decode())),
                         set(re.findall(r"\\fB(--[a-z-]+)", manual)))
        self.assertRegex(self.wrs("--version"), rb"^wrs \(libwrs\) \d+\.\d+\.\d+")

    def test_bad_usage(self):
        for arguments in ["-x", "--nothing", "-n", "-n -1", "-n 1.5", "-n ''", "-s x",
                          "-s 18446744073709551616", "-p 2", "-p -1", "-p nan", "-p .5 -n 1",
                          "-p .5 -w w", "-p .5 -g g", "-r -p .5", "-r --id name", "-r --probs",
                          "--probs=", "--missing=0", "-f xml", "-d ab", "-d '\"'", "--decimal=x",
                          "--lines 0", "--lines 2 -w w", "-f lines -w w", "-f fastq --probs",
                          "-f fastq --lines 6", "--progress=1", "-w ''", "-g a,,b", "--help=1",
                          "-o out.csv.gz", "-o out.ZST"]:
            with self.subTest(arguments):
                self.refuses(arguments, TABLE, ".", status=2)

    def test_small_cases(self):
        for arguments, text, expected in [
            ("", b"", b""), ("-w w -r -n 3", b"", b""), ("-w w", b"name,w\n", b"name,w\n"),
            ("-k", b"a\n\nb", b"a\n\nb\n"), ("-n 0 -w w", TABLE, b"name,w,g\n"),
            ("--count=9 --keep-order --weight=w", TABLE, TABLE.replace(b"b,0,y\n", b"")),
            ("-k -n 2 --by=g", TABLE, TABLE), ("-k -n 1 -g g,name", TABLE, TABLE),
            ("-k -n 1 -g a,b", b"a,b\nx,yz\nxy,z\n", b"a,b\nx,yz\nxy,z\n"),
            ("-p 1", TABLE, TABLE), ("--fraction=0 --header", TABLE, b"name,w,g\n"),
            ("--replace -n 3", b"a\n", b"a\na\na\n"), ("-r -n 3 -w w", b"w\n0\n", b"w\n"),
            ("-k -z", b"a\nb\0c", b"a\nb\0c\0"), ("-k --skip=2", b"a\nb\nc\n", b"c\n"),
            ("-n 1 --lines=2", b"a\nb\n", b"a\nb\n"), ("-n 0 --format=table", TABLE, TABLE[:9]),
            ("-n 0 --delimiter=, --no-header", TABLE, b""),
            ("-n 0 -d '\\t' --header", b"1\t2\n3\t4\n", b"1\t2\n"),
            ("-k -w w --missing=skip", b"a,w\nb,NA\nc,1\nd\n", b"a,w\nc,1\n"),
            ("-k --id a --missing=skip", b"a,w\n,1\nc,1\n", b"a,w\nc,1\n"),
            ("-n 1 -w w --decimal=.", b"a;w\nb;1,000\nc;1e-9\n", b"a;w\nb;1,000\n"),
            ("-n 1 -w w --decimal=,", b"a;w\nb;1.000\nc;1e-9\n", b"a;w\nb;1.000\n"),
            ("-k --probs", b"a\r\n", b"a\t1\r\n"), ("-f jsonl --probs", b"{}\n", b'{"prob":1}\n'),
            ("-k -d , --probs", b"a,b\n1\n2,3,\n4,5\n", b"a,b,prob\n1,,1\n2,3,1\n4,5,1\n"),
        ]:
            with self.subTest(arguments):
                self.assertEqual(self.wrs(arguments, text), expected)

    def test_seeds(self):
        runs = [self.wrs(f"-n 9 {seed}", LINES) for seed in ("", "", "-s 0", "-s 1", "--seed=1")]
        self.assertEqual(len(set(runs)), 4)
        self.assertEqual(runs[3], runs[4])

    def test_progress(self):
        status, out, err = self.attempt("-k --progress=always", TABLE)
        self.assertEqual((status, out, bool(err)), (0, TABLE, True))
        self.wrs("--progress=never", TABLE)

    def test_progress_of_a_slow_pipe(self):
        with self.start("-n 1 --progress=always") as process:
            for _ in range(600):  # a minute; the first report is due after a second
                process.stdin.write(LINES)
                if select.select([process.stderr], [], [], 0.1)[0]:
                    break
            else:
                self.fail("no report came while the input was open")
            err = process.communicate()[1]
        self.assertRegex(err, rb"\A(wrs: \d+ records\r?\n)+wrs: \d+00000 records, 100%\r?\n\Z")

    def test_name_of_chances_is_quoted(self):
        for name in 'a,b', 'say "p"', "two\nlines", " p", "back\\slash\x01":
            out = self.wrs(["-w", "w", "--probs=" + name], TABLE).decode()
            self.assertEqual(next(csv.reader(io.StringIO(out))), ["name", "w", "g", name])
            out = self.wrs(["-w", "w", "--probs=" + name], '{"w":2}\n')
            self.assertEqual(json.loads(out), {"w": 2, name: 1})
        self.refuses("-w w --probs=g", TABLE, "a column 'g' already")
        self.refuses("-w w --probs", '{"w":1,"prob":1}\n', "a key 'prob' already")


class Output(Case):
    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def test_names_in_any_script(self):
        names = "données.csv", "数据 表.csv", "таблица🎲.csv"
        text = "名前,βάρος\n犬,0\n猫,1\n"
        for name in names:
            self.write(name, text)
            self.assertEqual(self.wrs(["-w", "βάρος", "-o", name, name]), b"")
            self.assertEqual(self.wrs(["-k", "-o", "ü" + name, name]), b"")
            self.refuses(["no " + name], b"", f"no {name}: cannot open")
        self.assertEqual(self.contents(), {start + name: "名前,βάρος\n猫,1\n".encode()
                                           for name in names for start in ("", "ü")})

    def test_bytes_are_unchanged(self):
        text = b"first\n\r\n\x1a ends text on Windows\r\n" + bytes(range(256)) + b"\n"
        self.assertEqual(self.wrs("-k -f lines", text), text)
        self.wrs("-k -f lines -o out " + self.write("in", text))
        self.assertEqual(self.contents(), {"in": text, "out": text})
        self.assertEqual(self.wrs("-o " + ("NUL" if UNDER_WINE else os.devnull), text), b"")

    @unittest.skipIf(UNDER_WINE, "Windows has other links and modes")
    def test_in_place_through_a_link(self):
        path = self.folder / self.write("t.csv", TABLE)
        path.chmod(0o640)
        (self.folder / "link").symlink_to("t.csv")
        expected = self.wrs("-n 2 -s 1 t.csv")
        self.assertEqual(self.wrs("-n 2 -s 1 --output=link t.csv"), b"")
        self.assertEqual(self.contents(), {"t.csv": expected, "link": expected})
        self.assertEqual(path.stat().st_mode & 0o777, 0o640)

    def test_failure_leaves_the_old_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.write("old", "old")
        for name in "old", "new":
            self.refuses(f"-o {name} -w w", TABLE + b"e,x,x\n", "not a number")
            self.refuses(f"-o {name} -p 1 --lines 3", LINES, "ends within a record")
            if not UNDER_WINE:
                self.refuses(f"-o {name}", LINES, "cannot write", preexec_fn=limit)
            with self.start(f"-o {name} -p 1") as process:
                process.stdin.write(LINES)  # more than a pipe holds, so the command has started
                if UNDER_WINE:
                    process.send_signal(signal.SIGINT)  # which becomes Ctrl-C
                    process.wait()
                else:
                    process.send_signal(signal.SIGTERM)
                    self.assertEqual(process.wait(), -signal.SIGTERM)
                with contextlib.suppress(BrokenPipeError):
                    process.stdin.close()
            self.assertEqual(self.contents(), {"old": b"old"})

    def test_paths_that_fail(self):
        self.refuses("-o no/folder", TABLE, "no/folder: cannot write")
        self.refuses("-o .", TABLE, "cannot write")
        self.refuses("- absent", TABLE, "absent: cannot open")
        self.refuses(".", b"", "cannot open" if UNDER_WINE else "cannot read")

    @unittest.skipUnless(os.path.exists("/dev/full"), "no /dev/full")
    def test_full_disk(self):
        with open("/dev/full", "wb") as full:
            for arguments in "", "-p 1", "--help":
                self.refuses(arguments, TABLE, "cannot write", stdout=full)

    def test_closed_pipe(self):
        for restore, status in (True, -signal.SIGPIPE), (False, 0):  # Python ignores the signal
            reading, writing = os.pipe()
            os.close(reading)
            self.assertEqual(self.attempt("", LINES, stdout=writing, restore_signals=restore),
                             (0 if UNDER_WINE else status, None, ""))
            os.close(writing)

    def test_fraction_is_written_as_it_is_read(self):
        with self.start("-p 1", bufsize=0) as process:
            signal.alarm(60)
            for line in b"a\n", b"second\n":
                process.stdin.write(line)
                self.assertEqual(process.stdout.readline(), line)
            signal.alarm(0)


class Limits(Case):
    def test_record_over_256_mib(self):
        with self.start("-n 1 -w w", bufsize=0) as process:
            with self.assertRaises(BrokenPipeError):
                process.stdin.write(b"name,w\n" + b"a,1\n" * 20 + b'"')
                for _ in range(300):
                    process.stdin.write((b"a" * 1021 + b",1\n") * 1024)
            out, err = process.communicate()
        self.assertEqual((process.returncode, out), (1, b""))
        self.assertRegex(err, b":22: the record is longer than 256 MiB")

    def test_long_records(self):
        text = b'name,w\n"' + b'a,""\n' * 200000 + b'",1\nb,2\n'
        self.assertSame(self.wrs("-k -w w", text), text)

    def test_deep_json(self):
        text = b'{"a":' + b'[{"w":' * 300000 + b"0" + b"}]" * 300000 + b',"w":1}\n'
        self.assertSame(self.wrs("-w w", text), text)

    @unittest.skipIf(UNDER_WINE, "Wine's own memory would count")
    @unittest.skipUnless(os.path.exists("/proc/self/status"), "no /proc")
    def test_memory_with_rising_weights(self):
        with self.start("-n 1000 -w 2") as process:
            for power in range(-300, 300):
                process.stdin.write(b"%s,1e%d\n" % (b"x" * 40, power) * 2000)
            status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
            out, _ = process.communicate()
        self.assertEqual((process.returncode, out.count(b"\n")), (0, 1000))
        if not re.search(rb"__[at]san_init", pathlib.Path(WRS).read_bytes()):
            self.assertLess(int(re.search(r"VmHWM:\s*(\d+)", status)[1]), 16000)
