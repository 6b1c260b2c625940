"""Groups and strata."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support import assert_same, assert_successive_pairs, raises

import libwrs

INTEGERS = st.sampled_from("i1 i2 i4 i8 u1 u2 u4 u8 >i4 >u8".split())


def assert_sample_of(items, pool, k, replace):
    assert set(items) <= set(pool)
    if replace:
        assert len(items) == (k if len(pool) else 0)
    else:
        assert len(set(items)) == len(items) == min(k, len(pool))


@given(st.data(), st.lists(st.integers(0, 6), min_size=1, max_size=8), st.booleans(), st.booleans())
def test_groups(data, sizes, weighted, replace):
    offsets = np.cumsum([0] + sizes)
    n = int(offsets[-1])
    weights = np.array(data.draw(st.lists(st.integers(0, 2), min_size=n, max_size=n)))
    wanted = data.draw(st.lists(st.integers(0, len(sizes) - 1)))
    ks = [data.draw(st.integers(0, 7)) for _ in wanted]
    items, bounds = libwrs.sample_groups(
        offsets.astype(data.draw(INTEGERS)), np.array(ks, data.draw(INTEGERS)),
        weights if weighted else None, groups=np.array(wanted, data.draw(INTEGERS)),
        replace=replace, at_most=True, rng=1)
    assert len(bounds) == len(wanted) + 1 and bounds[0] == 0 and bounds[-1] == len(items)
    for j, group in enumerate(wanted):
        pool = [i for i in range(offsets[group], offsets[group + 1]) if weights[i] or not weighted]
        assert_sample_of(items[bounds[j]:bounds[j + 1]], pool, ks[j], replace)


def test_neighbours_in_a_sparse_matrix():
    graph = scipy.sparse.csr_matrix([[0, 1, 2, 3], [0, 0, 0, 0], [4, 0, 0, 0]], dtype=np.float32)
    assert graph.indptr.dtype == np.int32
    edges, _ = libwrs.sample_groups(graph.indptr, 2, graph.data, groups=[0] * 10_000, rng=1)
    assert_successive_pairs(graph.indices[edges].reshape(-1, 2), [0, 1, 2, 3])
    edges, bounds = libwrs.sample_groups(graph.indptr, 10**30, graph.data, at_most=True)
    assert bounds.tolist() == [0, 3, 3, 4] and edges[3] == 3


def test_only_the_groups_wanted_are_read():
    assert libwrs.sample_groups([0, 1, 2], 1, [np.nan, 1], groups=[1])[0].tolist() == [1]
    assert libwrs.sample_groups([2**62, 2**62 + 1], 1)[0].tolist() == [2**62]


@pytest.mark.parametrize("arguments, groups, kind, message", [
    (([], 1), None, ValueError, "one entry more"),
    (([0, 2.0], 1), None, TypeError, "offset 1 must be an integer, not float"),
    ((pl.Series([0, None]), 1), None, ValueError, "offset 1 is missing"),
    (([0, 2, 1], 0), None, ValueError, "group 1 runs from 2 to 1, but offsets must not decrease"),
    (([-1, 2], 1), None, ValueError, "offsets must not be negative"),
    (([0, 3], 1, [1, 1]), None, ValueError, "group 0 runs from 0 to 3, but there are 2 weights"),
    (([0, 3], 1), [0, 1], IndexError, "groups[1] is 1, but there are 1 groups"),
    (([0, 3], 1), [-1], IndexError, "groups[0] is -1"),
    (([0, 3], 1), [True], TypeError, "must be an integer, not bool"),
    (([0, 3, 4], [1]), None, ValueError, "k has 1 entries, but 2 groups are wanted"),
    (([0, 3, 4], [1, -1]), None, ValueError, "k[1] is -1"),
    (([0, 3, 4], 2), None, ValueError, "2 items from group 1: there is only 1; pass at_most=True"),
    (([0, 2, 4], 2, [1, 1, 0, 1]), None, ValueError, "group 1: only 1 of the 2 weights is"),
    (([0, 2, 4], 1, [-1, 1, 1, -1]), [1], ValueError, "weight 3, in group 1, is negative"),
])
def test_group_refusals(arguments, groups, kind, message):
    with raises(kind, message):
        libwrs.sample_groups(*arguments, groups=groups)


@given(st.lists(st.tuples(st.integers(0, 3) | st.sampled_from([-1, -2**63, 2**62, 2**62 + 1]),
                          st.integers(0, 2))), st.integers(0, 4), st.booleans())
def test_strata(rows, k, replace):
    labels, weights = np.array(rows, np.int64).reshape(-1, 2).T
    found = libwrs.sample_strata(labels, k, weights, replace=replace, at_most=True, rng=1)
    assert labels[found].tolist() == sorted(labels[found])
    for label in set(labels):
        assert_sample_of(found[labels[found] == label],
                         np.flatnonzero((labels == label) & (weights > 0)), k, replace)


def test_law_in_many_sparse_strata():
    labels = np.tile(np.arange(20_000) * 2**40, 4)
    found = libwrs.sample_strata(labels, 2, np.repeat([1, 2, 0, 3], 20_000), rng=1)
    assert_same(found % 20_000, np.repeat(np.arange(20_000), 2))
    assert_successive_pairs(found.reshape(-1, 2) // 20_000, [1, 2, 0, 3])


CODES = [2, 0, None, 1, 0, 2, 2, None, 1, 1, 0, 2] * 5
WORDS = [None if code is None else "abc"[code] for code in CODES]
HUGE = [None if code is None else 2**62 + code for code in CODES]
COLUMNS = {
    "integers": CODES,
    "words": WORDS,
    "words and NaN": [word or np.nan for word in WORDS],
    "tuples": [word and (1, word) for word in WORDS],
    "objects": np.array(WORDS, object),
    "floats": np.array([-0.0 if c == 0 and i % 2 else c for i, c in enumerate(CODES)], float),
    "times": np.array(CODES, "M8[D]"),
    "masked": np.ma.array([code or 0 for code in CODES], mask=[code is None for code in CODES]),
    "masked words": np.ma.array([word or "z" for word in WORDS], mask=[not word for word in WORDS]),
    "pandas words": pd.Series(WORDS),
    "pandas floats": pd.Series(CODES),
    "pandas nullable": pd.Series(pd.array(HUGE, dtype="Int64")),
    "pandas categories": pd.Series(pd.Categorical(WORDS, ["unused", "c", "b", "a"])),
    "pandas index": pd.Index(WORDS),
    "polars words": pl.Series(WORDS),
    "polars integers": pl.Series(HUGE),
    "polars floats": pl.Series(CODES, dtype=pl.Float32),
    "polars categories": pl.Series(WORDS, dtype=pl.Categorical),
    "polars enum": pl.Series(WORDS, dtype=pl.Enum(["unused", "c", "b", "a"])),
    "polars nanoseconds": pl.Series(CODES).cast(pl.Duration("ns")),
    "polars zoned": pl.Series(CODES).cast(pl.Datetime("ns", "UTC")),
    "polars objects": pl.Series(WORDS, dtype=pl.Object),
    "polars dates": pl.Series(CODES).cast(pl.Date),
    "arrow words": pa.array(WORDS),
    "arrow integers": pa.array(HUGE),
    "arrow dictionary": pa.array(WORDS).dictionary_encode(),
    "arrow chunks": pa.chunked_array([WORDS[:5], WORDS[5:]]),
    "arrow dictionaries": pa.chunked_array(
        [pa.array(part).dictionary_encode() for part in (WORDS[:3], WORDS[3:])]),
}
if hasattr(pl, "Int128"):
    COLUMNS["polars 128 bits"] = pl.Series([c and c << 100 for c in CODES], dtype=pl.Int128)


@pytest.mark.parametrize("column", COLUMNS)
def test_any_column_gives_one_sample(column):
    weights = [np.nan if code is None else i + 1 for i, code in enumerate(CODES)]
    found = libwrs.sample_strata(COLUMNS[column], 3, weights, rng=1)
    assert [CODES[i] for i in found] == [0, 0, 0, 1, 1, 1, 2, 2, 2]
    assert_same(found, libwrs.sample_strata(CODES, 3, weights, rng=1))


@pytest.mark.parametrize("hold", [np.array, list, pd.Series, pl.Series, pa.array])
def test_k_by_label(hold):
    for a, b, c in ((0, 1, 2), (1, 3, 4), (-5, 7, 10**12), "abc", (0.5, 1.5, 2.5)):
        found = libwrs.sample_strata(hold([c, a, b, c, a]), {c: 2, b: 1}, order="ascending")
        assert found.tolist() == [2, 0, 3]
    assert libwrs.sample_strata(hold([True, False]), {True: 1}).tolist() == [0]
    assert libwrs.sample_strata(hold([]), 1).tolist() == []
    assert libwrs.sample_strata(hold([None, None]), 1).tolist() == []


@pytest.mark.parametrize("hold", [np.array, pl.Series, pd.Series])
@pytest.mark.parametrize("unit", ["ms", "ns"])
def test_k_by_time(hold, unit):
    days = hold(np.array(["2020-01-01", "2020-01-02"], f"M8[{unit}]"))
    for key in (datetime(2020, 1, 2), pd.Timestamp(2020, 1, 2), np.datetime64("2020-01-02")):
        assert libwrs.sample_strata(days, {key: 1}).tolist() == [1]
    with raises(ValueError, "there are none"):
        libwrs.sample_strata(days, {datetime(2020, 1, 2, microsecond=1): 1})


def test_k_by_date():
    days = np.array(["2020-01-01", "2020-01-02"], "M8[D]")
    assert libwrs.sample_strata(days, {date(2020, 1, 2): 1}).tolist() == [1]
    assert libwrs.sample_strata(days - days[0], {timedelta(1): 1}).tolist() == [1]


def test_k_from_a_series():
    labels = pd.Series(list("aabbbb"))
    assert labels[libwrs.sample_strata(labels, labels.value_counts() // 2)].tolist() == list("abb")


def test_labels_of_several_columns():
    columns = {"a": [1, 1, 2, 1], "b": list("xyxx")}
    for labels in (pd.MultiIndex.from_frame(pd.DataFrame(columns)),
                   pl.DataFrame(columns).to_struct()):
        found = libwrs.sample_strata(labels, 2, at_most=True, order="ascending")
        assert found.tolist() == [0, 3, 1, 2]


def test_labels_without_an_order():
    found = libwrs.sample_strata(["1", 1, "1"], 2, at_most=True, order="ascending")
    assert found.tolist() == [0, 2, 1]


@pytest.mark.parametrize("arguments, kind, message", [
    ((["a", "b", "a"], 2), ValueError, "2 items from stratum 'b': there is only 1; pass at_most"),
    ((["a"], {"A": 1}), ValueError, "from stratum 'A': there are none"),
    ((["a"], {"a": -1}), ValueError, "k['a'] must not be negative"),
    ((["a"], {"a": 0.5}), TypeError, "k['a'] must be an integer, not float"),
    ((["a"], [1]), TypeError, "k must be an integer, not list"),
    (([5, 5], 2, [0, 1]), ValueError, "stratum 5: only 1 of the 2 weights is positive"),
    (([None, "a"], 1, [-1, -1]), ValueError, "weight 1, in stratum 'a', is negative"),
    (([1, 2], 1, [1]), ValueError, "there are 2 labels, but 1 weights"),
    ((np.zeros((2, 2)), 1), ValueError, "must be one-dimensional"),
    (([[1], [2]], 1), TypeError, "labels must be hashable"),
    (("ab", 1), TypeError, "expected an array or a list of labels"),
])
def test_strata_refusals(arguments, kind, message):
    with raises(kind, message):
        libwrs.sample_strata(*arguments)


def test_rounded_shares_serve_as_sizes():
    frame = pd.DataFrame({"region": list("ab") * 20 + ["b"] * 10})
    rounded, exact = (frame.groupby("region").size() * 0.1).round(), {"a": 2, "b": 3}
    assert_same(libwrs.sample_strata(frame.region, rounded, rng=1),
                libwrs.sample_strata(frame.region, exact, rng=1))
    assert libwrs.sample_frame(frame, rounded, by="region", seed=1).equals(
        libwrs.sample_frame(frame, exact, by="region", seed=1))
