"""Docstrings, the manual, the examples and the stubs."""

import importlib.metadata
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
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


@pytest.mark.parametrize("library", ["NumPy", "pandas", "Polars"])
def test_the_manuals_equivalents_give_what_the_other_library_does(library):
    """In type and shape."""
    columns = {"g": [0, 1] * 10, "w": np.linspace(1, 2, 20)}
    names = {**vars(libwrs), "pl": pl, "rng": np.random.default_rng(1), "k": 3, "n": 20,
             "a": np.arange(20), "w": columns["w"], "p": [0.5, 0.5], "draws": 9, "sizes": [4, 5],
             "df": (pl if library == "Polars" else pd).DataFrame(columns)}
    rows = re.findall(rf"^\| {library} `(.*?)` \| (.*) \|$", MANUAL, re.MULTILINE)
    assert rows
    for there, here in rows:
        theirs = eval(there, names)
        for ours in (eval(code, names) for code in re.findall("`(.*?)`", here)):
            assert (type(ours), ours.shape) == (type(theirs), theirs.shape), here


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
