"""Work along the last axis: each row gets what it would get alone."""

import inspect
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from installed import public_objects
from support import assert_follows, assert_same, raises

import libwrs

TABLE = np.random.default_rng(1).integers(0, 9, (2, 3, 7))
KS = np.array([[0, 3, 9], [1, 1, 5]])
LAYOUTS = [np.asarray, np.ndarray.tolist, lambda a: a.astype(np.float32),
           lambda a: np.asfortranarray(a, float), lambda a: np.repeat(a * 1.0, 2, 0)[::2]]


def row_by_row(function, *arrays):
    rng = libwrs.Generator(1)
    return np.array([[function(*(array[i, j] for array in arrays), rng=rng) for j in range(3)]
                     for i in range(2)])


@pytest.mark.parametrize("hold", LAYOUTS)
@pytest.mark.parametrize("function", [libwrs.counts, libwrs.split])
def test_counts_and_split(function, hold):
    for k in (KS, 4, 4.0, np.array(4.0), KS[0], KS[:, :1]):
        expected = row_by_row(function, TABLE, np.broadcast_to(k, KS.shape).astype(int))
        assert_same(function(hold(TABLE), k, rng=1), expected)
    for k in (hold(KS), KS[..., None]):
        assert_same(function(TABLE, k, rng=1), row_by_row(function, TABLE, KS))
    assert function(np.zeros((0, 3)), 1).shape == (0, 3)
    assert function(np.zeros((2, 0)), 0).shape == (2, 0)
    assert function([[2**63], [1]], [2**63, 1]).tolist() == [[2**63], [1]]


@pytest.mark.parametrize("hold", LAYOUTS)
def test_softmax(hold):
    for field, found in enumerate(libwrs.softmax(hold(TABLE))):
        assert_same(found, row_by_row(lambda row, rng: libwrs.softmax(row)[field], TABLE))
    assert type(libwrs.softmax([1, 2]).log_total) is float


@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.csr_array])
@pytest.mark.parametrize("dtype", [np.int32, np.float32])
def test_thinning_a_sparse_matrix(kind, dtype):
    dense = np.array([[0, 1, 0, 2, 3], [0] * 5] * 5000, dtype)
    matrix = kind(dense)
    thinned = libwrs.split(matrix, np.minimum(matrix.sum(axis=1), 1), rng=1)
    assert type(thinned) is kind and thinned.dtype == np.int64 and thinned.shape == dense.shape
    assert np.diff(thinned.indptr).tolist() == [1, 0] * 5000 and set(thinned.data) == {1}
    assert_follows(thinned.indices, dense[0])
    assert_same(matrix.toarray(), dense)
    with raises(ValueError, "cannot draw 1 item from row 1: there are none"):
        libwrs.split(matrix, 1)
    with raises(TypeError, "pass sizes.tocsr()"):
        libwrs.split(matrix.tocsc(), 0)
    matrix.indptr[1] = matrix.nnz + 1
    with raises(ValueError, "indptr is damaged at row 0"):
        libwrs.split(matrix, 0)


def test_filters_for_each_row():
    logits = np.random.default_rng(2).normal(size=(2, 3, 50)).astype(np.float32)
    filters = {"temperature": KS / 2, "top_k": KS * 3, "top_p": 1 - KS / 10, "min_p": KS / 20}
    for names in [[name] for name in filters] + [list(filters)]:
        expected = row_by_row(
            lambda row, *values, rng: libwrs.sample_token(row, **dict(zip(names, values)), rng=rng),
            logits, *map(filters.get, names))
        assert_same(libwrs.sample_token(logits, **{name: filters[name] for name in names}, rng=1),
                    expected)
    assert libwrs.sample_token([[1e-300, 2e-300], [1, 2]], temperature=[1, 0])[1] == 1


TWO = [[1, 2], [0, 0]]


@pytest.mark.parametrize("call, message", [
    (lambda: libwrs.counts(TWO, [0, 3]), "3 items from row 1: none of the 2 weights is positive"),
    (lambda: libwrs.counts([[1, 2], [1, -1]], 1), "weight 1 of row 1 is negative"),
    (lambda: libwrs.counts(TWO, [1, 2, 3]), "draws has shape (3,), but the rows have shape (2,)"),
    (lambda: libwrs.counts(TWO, [1, -1]), "draws 1 is -1"),
    (lambda: libwrs.counts([1], 1.5), "draws is 1.5, which is not a whole number"),
    (lambda: libwrs.split([[1, 2], [1, 0.5]], 1), "size 1 of row 1 is 0.5, which is not a whole"),
    (lambda: libwrs.split([1, np.inf], 1), "size 1 is inf"),
    (lambda: libwrs.split(np.array([1e20]), 1), "size 0 is 100000000000000000000, outside"),
    (lambda: libwrs.split(TWO, [4, 0]), "4 items from row 0: there are only 3"),
    (lambda: libwrs.split([1], 2**64), "there is only 1"),
    (lambda: libwrs.split([[1, 1], [2**63, 2**63]], 1), "the sizes of row 1 must add up to less"),
    (lambda: libwrs.softmax([[0], [-np.inf]]), "none of the 1 log-weights of row 1 is finite"),
    (lambda: libwrs.softmax([[0], [np.nan]]), "log-weight 0 of row 1 is NaN"),
    (lambda: libwrs.sample_token(TWO, top_p=[1, 2]), "top_p of row 1 must be from 0 to 1, not 2.0"),
    (lambda: libwrs.sample_token(TWO, temperature=[np.inf, 1]), "temperature of row 0 must be"),
    (lambda: libwrs.sample_token(TWO, top_k=[1, -1]), "top_k 1 is -1"),
    (lambda: libwrs.sample_token(TWO, min_p=[0] * 3), "min_p has shape (3,)"),
])
def test_refusals(call, message):
    with raises(ValueError, message):
        call()


def test_no_integer_is_rounded_beside_a_float():
    assert libwrs.split([2**60 + 1, 1.0], 2**60 + 2).tolist() == [2**60 + 1, 1]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("call", [
    lambda w: libwrs.sample(w, 1), libwrs.sample_token, lambda w: libwrs.softmax(w).probs,
    lambda w: libwrs.counts(w, 1), lambda w: libwrs.split(w, 1)])
def test_a_frame_of_one_column_warns(frame, call):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        expected = call(np.array([[1], [2], [3]]))
        call(frame({"a": [1, 2], "b": [1, 2]}))
    with pytest.warns(UserWarning, match="frame of one column") as caught:
        assert_same(call(frame({"w": [1, 2, 3]})), expected)
    assert [warning.filename for warning in caught] == [__file__]


def test_random():
    one, many = libwrs.Generator(1), libwrs.Generator(1).random((100, 200))
    assert many.shape == (100, 200) and type(one.random()) is float
    assert [one.random() for _ in range(3)] == many[0, 1:4].tolist()
    assert_follows((many * 50).astype(int), [1] * 50)
    assert one.random(0).shape == (0,)


def test_signatures_are_readable():
    for name, thing in public_objects():
        if callable(thing):
            assert len(str(inspect.signature(thing))) < 350, name
