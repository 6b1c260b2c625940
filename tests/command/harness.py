"""Runs the programs of the build folder, which is the current one, in a folder of each test's."""
import gzip
import os
import pathlib
import shlex
import subprocess
import tempfile
import unittest

UNDER_WINE = "WRS_UNDER_WINE" in os.environ
LAUNCHER = ["wine"] if UNDER_WINE else []
# For Windows, libtool puts a wrapper in each program's place, which loses Unicode arguments.
PLACE = "{}/.libs/{}.exe" if UNDER_WINE else "{}/{}"
WRS = os.path.abspath(PLACE.format(".", "wrs"))
BYTEWISE = os.path.abspath(PLACE.format("tests/command", "bytewise"))
KEYED = os.path.abspath(PLACE.format("tests/command", "keyed"))
# Each program on each instruction set; an empty name is the best one.
VARIANTS = [{"program": p, "isa": isa} for p in (WRS, BYTEWISE) for isa in ("", "generic")]


def as_bytes(text):
    return text if isinstance(text, bytes) else text.encode()


def zstd(data):
    """A frame of raw blocks, since the standard library has no compressor."""
    if UNDER_WINE:  # Debian has no libzstd for Windows, so that build reads only gzip
        return gzip.compress(data)
    blocks = [data[at:at + 65536] for at in range(0, len(data) or 1, 65536)]
    return b"\x28\xb5\x2f\xfd\x00\x38" + b"".join(
        (len(block) << 3 | (j == len(blocks) - 1)).to_bytes(3, "little") + block
        for j, block in enumerate(blocks))


def library_sample(seed, k, weights=None, groups=None, ids=None, n=None):
    """The rows that wrs_sample_keyed draws, each with its chance."""
    n = n or len(weights or groups or ids)
    numbers = {}
    labels = [numbers.setdefault(group, len(numbers)) for group in groups or [0] * n]
    rows = zip(weights or "-" * n, labels, ids or "-" * n)
    printed = subprocess.run([*LAUNCHER, KEYED, str(seed), str(k)], check=True,
                             stdout=subprocess.PIPE,
                             input="".join("%s %s %s\n" % row for row in rows).encode()).stdout
    return [(int(row), float(chance)) for row, chance in map(bytes.split, printed.splitlines())]


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_bytes(as_bytes(text))
        return name

    def start(self, arguments, program=WRS, isa="", **options):
        environment = {name: value for name, value in os.environ.items() if name != "WRS_ISA"}
        environment.update({"WRS_ISA": isa} if isa else {})
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        words = shlex.split(arguments) if isinstance(arguments, str) else arguments
        return subprocess.Popen([*LAUNCHER, program, *words], cwd=self.folder, env=environment,
                                **{**streams, **options})

    def attempt(self, arguments, text=b"", **options):
        """The status, the output and the messages."""
        with self.start(arguments, **options) as process:
            try:
                out, err = process.communicate(as_bytes(text), timeout=300)
            finally:
                process.kill()
        return process.returncode, out, err.decode()

    def wrs(self, arguments, text=b"", **options):
        status, out, err = self.attempt(arguments, text, **options)
        self.assertEqual((status, err), (0, ""))
        return out

    def refuses(self, arguments, text, pattern, status=1, **options):
        """There must be no output, and one line of message."""
        found, out, err = self.attempt(arguments, text, **options)
        self.assertEqual((found, out or b""), (status, b""), err)
        self.assertRegex(err, r"\Awrs: [^\n]*\n" + r"Try 'wrs --help'\.\n" * (status == 2) + r"\Z")
        self.assertRegex(err, pattern)

    def assertSame(self, found, expected):
        """For long sequences, whose whole difference would take minutes to print."""
        for j, (a, b) in enumerate(zip(found, expected) if found != expected else ()):
            self.assertEqual(a, b, f"at {j}")
        self.assertEqual(len(found), len(expected))
