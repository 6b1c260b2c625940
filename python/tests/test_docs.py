"""Docstrings, the manual, the examples and the stubs."""

import importlib.metadata
import re
import runpy
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from equivalents import MANUAL, TOP
from installed import public_objects, run_examples
from support import assert_follows

import libwrs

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


@pytest.mark.parametrize("ids", [np.arange(-20, 20),
                                 np.uint64(2**63 - 20) + np.arange(40, dtype=np.uint64)])
def test_example_partitions_on_hashed_ids(ids):
    example = runpy.run_path(TOP / "python/examples/partitions.py")
    frame = example["dd"].from_pandas(pd.DataFrame({"id": ids, "w": 1.0, "row": range(40)}), 3)
    reservoir = libwrs.Reservoir.keyed(15, 7)
    reservoir.add(ids=ids)
    rows = example["sample_rows"](frame, 15, "id", "w", seed=7)
    assert ids[rows["row"]].astype(np.uint64).tolist() == reservoir.ids().tolist()


def test_example_loader_over_ranks():
    sampler = runpy.run_path(TOP / "python/examples/loader.py")["WeightedSampler"]
    ranks = [sampler([1, 0] * 31, 31, replace=False, seed=7, rank=r, ranks=3) for r in range(3)]
    first, second = ([list(rank) for rank in ranks] for _ in range(2))
    for epoch in (first, second):
        drawn = set(sum(epoch, []))
        assert list(map(len, epoch)) == [10] * 3 and len(drawn) == 30
        assert drawn < set(range(0, 62, 2))
    ranks[1].resume(0, 4)
    assert first != second and [list(ranks[1]), list(ranks[1])] == [first[1][4:], second[1]]


def test_example_negatives(capsys):
    example = runpy.run_path(TOP / "python/examples/negatives.py", run_name="__main__")
    assert capsys.readouterr().out.count("and gets") == 3
    table = libwrs.SumHeap([1e300, 1, 2, 5, 3])
    assert_follows(example["negatives"](table, [0, 3, 0], 10_000, rng=1), [0, 1, 2, 0, 3])
    with pytest.raises(ValueError):
        example["negatives"](table, range(5), 1)
    assert list(table) == [1e300, 1, 2, 5, 3]
