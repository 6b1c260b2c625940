"""Docstrings, the manual, the examples and the stubs."""

import importlib.metadata
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from installed import public_objects, run_examples

import libwrs

TOP = Path(__file__).parents[2]
MANUAL = (TOP / "doc/python.md").read_text()
PUBLIC = dict(public_objects())


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    run_examples(name, PUBLIC[name].__doc__)


def test_manual():
    run_examples("python.md", MANUAL.replace("```", ""))
    assert [name for name in libwrs.__all__ if not re.search(rf"\b{name}\b", MANUAL)] == []


def test_one_version():
    assert libwrs.__version__ == importlib.metadata.version("libwrs")


def test_stubs_match_the_module(tmp_path):
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "libwrs._core"],
                   check=True, cwd=tmp_path)


def test_example_by_group():
    printed = subprocess.check_output([sys.executable, TOP / "python/examples/by_group.py"],
                                      text=True)
    assert [printed.count(region) for region in ("east", "north", "south", "west")] == [3] * 4

    example = runpy.run_path(TOP / "python/examples/by_group.py")
    orders = example["make_orders"](1000)
    orders.loc[orders.index % 2 == 0, "amount"] = 0
    rows = example["sample_by_group"](orders, "region", 1000, "amount", rng=1)
    assert sorted(rows.index) == list(range(1, 1000, 2))


def test_example_partitions():
    lines = subprocess.check_output([sys.executable, TOP / "python/examples/partitions.py"],
                                    text=True).splitlines()
    assert len(lines) == 2 + 5 + 1 and lines[-1].endswith(": True")
