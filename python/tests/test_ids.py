"""Ids of every kind, and reservoirs that number their own items."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import assert_same, raises

import libwrs

TEXTS = ["", "a", "42", "042", "-1", "é", "a\0b", "a text that is longer than 32 bytes"]


def ids_of(given):
    """In the order of the input, since each item is far heavier than the next."""
    reservoir = libwrs.Reservoir(20, rng=1)
    reservoir.add(1e-20 ** np.arange(len(given)), given)
    return reservoir.ids().tolist()


def test_one_id_in_two_types():
    assert ids_of(["42", 42, 42.0, b"42", np.int8(42), np.float32(42)]) == [42] * 6
    assert ids_of(["-1", -1, -1.0, 2**64 - 1]) == [2**64 - 1] * 4
    assert ids_of(["042"]) != [42]
    assert ids_of(["", "a"]) == [0xef46db3751d8e999, 0xd24ec4f1a98c6e5b]  # XXH64
    reservoir = libwrs.Reservoir.keyed(5, 1)
    for one in ("42", b"42", 42, 42.0):
        reservoir.add(ids=one)
    assert reservoir.ids().tolist() == [42]


HOLDERS = [np.array, lambda v: np.array(v, object), lambda v: [text.encode() for text in v],
           pd.Series, pd.Index, lambda v: pd.Series(v, dtype="string[pyarrow]"), pl.Series,
           lambda v: pd.Series(v).astype(object), lambda v: pl.Series(v, dtype=pl.Categorical),
           lambda v: pl.Series(v).cast(pl.Binary), lambda v: pa.array(["x"] + v)[1:],
           lambda v: pa.chunked_array([v[:3], [], v[3:]], pa.large_string()),
           lambda v: pa.array(v, pa.binary()), lambda v: pa.array(v).dictionary_encode()]
if hasattr(pa, "string_view"):
    HOLDERS.append(lambda v: pa.array(v, pa.string_view()))


@pytest.mark.parametrize("hold", HOLDERS)
def test_text_in_any_column(hold):
    assert ids_of(hold(TEXTS)) == ids_of(TEXTS)
    assert ids_of(hold(["", "", ""])) == ids_of([""]) * 3


@pytest.mark.parametrize("hold", [list, np.array, pd.Series, pl.Series, pa.array])
def test_numbers_in_any_column(hold):
    assert ids_of(hold([-2**63, -1, 2**63 - 1])) == [2**63, 2**64 - 1, 2**63 - 1]
    assert ids_of(hold([-3.0, 2.0**53 - 1])) == [2**64 - 3, 2**53 - 1]


@pytest.mark.parametrize("ids, kind, message", [
    ([1, 0.5], ValueError, "id 1 is 0.5, which is not a whole number"),
    (np.array([1, 2.0**53]), ValueError, "id 1 is the float 9007199254740992.0, which is too"),
    (np.array([1, -2**24], np.float32), ValueError, "too large to be exact"),
    ([1, np.inf], ValueError, "id 1 is inf"),
    ([1, 2**64], ValueError, "id 1 is 18446744073709551616, outside"),
    ([1, -2**63 - 1], ValueError, "outside"),
    ([1, True], TypeError, "id 1 must be an integer, a string or bytes, not bool"),
    (np.array([1, 2], "M8[ns]"), TypeError, "not datetime64"),
    ([[1], [2]], ValueError, "must be one-dimensional"),
    *((ids, ValueError, "id 1 is missing") for ids in (
        ["a", None], np.array([1, np.nan]), pd.Series(["a", None]), pl.Series(["a", None]),
        pa.chunked_array([["a"], [None]], pa.string()),
        pa.DictionaryArray.from_arrays([0, 1], ["a", None])))])
def test_refusals(ids, kind, message):
    reservoir = libwrs.Reservoir(2)
    with raises(kind, message):
        reservoir.add(ids=ids)
    assert len(reservoir) == 0


def test_a_range_beyond_memory_is_refused_whole():
    reservoir = libwrs.Reservoir.keyed(2**50, 1)
    with pytest.raises(MemoryError):
        reservoir.add(ids=range(2**50))
    assert len(reservoir) == 0


@pytest.mark.parametrize("new", [lambda: libwrs.Reservoir(9), lambda: libwrs.Reservoir.keyed(9, 1)])
def test_merging_shards_that_numbered_their_own_items_warns(new):
    a, b, named, merged = new(), new(), new(), new()
    a.add([1, 0])
    b.add([0, 1])
    named.add(ids=[7])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        merged.merge(a)
        merged.merge(named)
    for into in (a, pickle.loads(pickle.dumps(merged)), merged):
        with pytest.warns(UserWarning, match="both reservoirs numbered their own") as caught:
            into.merge(b)
        assert caught[0].filename == __file__
    assert_same(np.sort(merged.ids()), np.array([0, 1, 7], np.uint64))
