"""Samples, tokens and the other designs: their laws, and what they say when they refuse."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_follows, assert_same, assert_successive_pairs, raises

import libwrs

WEIGHTS = [1, 2, 0, 3]


def test_laws():
    rng = libwrs.Generator(1)
    assert_successive_pairs([libwrs.sample(WEIGHTS, 2, rng=rng) for _ in range(5000)], WEIGHTS)
    assert_successive_pairs(libwrs.sample(WEIGHTS, 2, repeats=20_000, rng=rng), WEIGHTS)
    assert_successive_pairs(libwrs.choose(4, 2, repeats=20_000, rng=rng), [1] * 4)
    assert_follows(libwrs.sample([800, 801], 20_000, log=True, replace=True, rng=rng), [1, np.e])


def test_at_most():
    assert libwrs.sample(WEIGHTS, 10**30, at_most=True, order="ascending").tolist() == [0, 1, 3]
    assert len(libwrs.sample([0, 0], 3, at_most=True, replace=True)) == 0
    assert len(libwrs.sample([], 3, at_most=True)) == 0
    assert_same(libwrs.sample([0, 1], 3, at_most=True, repeats=1), np.array([[1, -1, -1]]))


@pytest.mark.parametrize("arguments, keywords, message", [
    (([[1, 1], [1, -2]], 1), {}, "weight 1 of row 1 is negative (-2.0)"),
    (([[[1, 1], [np.nan, 1]]], 0), {}, "weight 0 of row (0, 1) is NaN"),
    (([-1, np.inf], 1), {"log": True}, "log-weight 1 is infinite"),
    (([0, 5, 0, 2], 3), {}, "cannot draw 3 items: only 2 of the 4 weights are positive; "
                            "pass at_most=True to accept fewer, or replace=True to allow repeats"),
    (([0, 5, 0, 2], 10**30), {}, "only 2 of the 4 weights are positive"),
    (([[1, 2, 3], [0, 5, 0]], 2), {"repeats": 9}, "from row 1: only 1 of the 3 weights is"),
    (([0, -np.inf], 2), {"log": True}, "only 1 of the 2 log-weights is finite"),
    (([0, 0], 1), {"replace": True}, "none of the 2 weights is positive"),
    (([], 1), {}, "there are none"),
    (([1], -1), {}, "k must not be negative"),
    (([1], 1), {"order": "sorted"}, "order must be 'drawn', 'ascending' or 'any'"),
    (([1], 1), {"threads": 0}, "threads must be 1 or more"),
    (([1], 1), {"repeats": -1}, "repeats must not be negative"),
    (([1], 1), {"rng": -1}, "a seed must not be negative"),
])
def test_refusals(arguments, keywords, message):
    with raises(ValueError, message):
        libwrs.sample(*arguments, **keywords)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("rows, repeats", [(3, None), (3, 50), (50, 3), (70_000, None)])
def test_the_row_at_fault_is_named(dtype, rows, repeats):
    weights = np.ones((rows, 4), dtype)
    for row, message in (([0, 0, 0, 1], f"from row {rows - 1}: only 1 of the 4 weights"),
                         ([1, 1, -1, np.nan], f"weight 2 of row {rows - 1} is negative")):
        weights[-1] = row
        with raises(ValueError, message):
            libwrs.sample(weights, 2, repeats=repeats, threads=2)
    with raises(ValueError, f"weight 2 of row (0, {rows - 1}) is negative"):
        libwrs.sample(np.broadcast_to(weights, (2, rows, 4)), 2, repeats=repeats)


def test_k_is_never_rounded():
    with raises(TypeError, "k must be an integer, not float"):
        libwrs.sample(WEIGHTS, 2.0)


@pytest.mark.parametrize("repeats", [None, 50])
def test_choose_from_any_n(repeats):
    assert libwrs.choose(2**63, 3, repeats=repeats).dtype == np.int64
    found = libwrs.choose(2**64 - 1, 100, repeats=repeats, rng=1)
    assert found.dtype == np.uint64 and 0.25 < np.mean(found >= 2**63) < 0.75
    with raises(ValueError, "n must be below 2**64"):
        libwrs.choose(2**64, 1, repeats=repeats)
    with raises(ValueError, "cannot draw 4 items: there are only 3; pass replace=True"):
        libwrs.choose(3, 4, repeats=repeats)


@pytest.mark.parametrize("filters, law", [
    ({}, [0.5, 0.3, 0.15, 0.05]), ({"top_p": 0.6}, [5, 3, 0, 0]), ({"top_k": 3}, [10, 6, 3, 0]),
    ({"min_p": 0.5}, [5, 3, 0, 0]), ({"temperature": 0.5}, [100, 36, 9, 1])])
@pytest.mark.parametrize("shift", [0, 1e12])
def test_tokens(filters, law, shift):
    logits = np.broadcast_to(np.log([0.5, 0.3, 0.15, 0.05]) + shift, (10_000, 4))
    assert_follows(libwrs.sample_token(logits, rng=1, **filters), law)


def test_tokens_beyond_float32():
    assert libwrs.sample_token([1, 1 + 1e-12, np.finfo(float).min], temperature=0) == 1
    assert libwrs.sample_token([1e300, 2e300, -np.inf]) == 1
    with raises(ValueError, "beyond the range of float32"):
        libwrs.sample_token([1e300, 2e300], temperature=1e300)
    with raises(ValueError, "beyond the range of float32"):
        libwrs.sample_token([1e-300, 2e-300], temperature=0)


@pytest.mark.parametrize("name, value", [
    ("temperature", -1), ("temperature", np.inf), ("temperature", np.nan), ("top_k", -1),
    ("top_p", 1.5), ("min_p", np.nan), ("temperature", 10**400)])
def test_bad_filters(name, value):
    for logits in ([1, 2], np.ones(2, np.float32)):
        with raises(ValueError, name):
            libwrs.sample_token(logits, **{name: value})


@pytest.mark.parametrize("value", [None, "1", np.complex64(1), np.ones(2)])
def test_a_filter_is_one_real_number(value):
    with raises(TypeError, "temperature must be a real number"):
        libwrs.sample_token([1, 2], temperature=value)


def test_masked_row_of_logits():
    with raises(ValueError, "from row 1: none of the 2 logits is finite"):
        libwrs.sample_token([[0.1, 1], [-np.inf, -np.inf]])


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("scheme", ["systematic", "stratified", "residual", "multinomial"])
def test_resample(scheme, log):
    weights = [-2000, -np.inf, -2000 + np.log(3)] if log else [1, 0, 3]
    found = libwrs.resample(weights, 10_000, scheme=scheme, log=log, rng=1)
    assert len(found) == 10_000 and np.all(np.diff(found) >= 0)
    assert_follows(found, [1, 0, 3])
    assert len(libwrs.resample(weights, scheme=scheme, log=log)) == 3
    with raises(ValueError, "none of the 1"):
        libwrs.resample([-np.inf if log else 0], scheme=scheme, log=log)


def test_counts_and_split_beyond_int64():
    assert libwrs.counts([0, 1], 2**64 - 1).tolist() == [0, 2**64 - 1]
    assert libwrs.split([2**63, 1], 2**63 + 1).tolist() == [2**63, 1]
    with raises(ValueError, "must add up to less than 2**64"):
        libwrs.split([2**63, 2**63], 1)
    with raises(ValueError, "size 1 is -1"):
        libwrs.split([1, -1], 1)
    with raises(ValueError, "there are only 2"):
        libwrs.split([1, 1], 3)


def test_log_prob():
    assert libwrs.log_prob(WEIGHTS, []) == 0
    assert libwrs.log_prob(WEIGHTS, [1, 1]) == -np.inf
    with raises(IndexError, "item 1 is -1, but there are 4 weights"):
        libwrs.log_prob(WEIGHTS, [0, -1])


# No number here is both a size that memory could hold and a long wait.
ODD = st.sampled_from([
    None, True, -1, 0, 1, 2, 2**59, 2**63 - 1, 2**63, 2**64 - 1, 2**64, -2**63, 0.5, np.nan, "any",
    b"a", (), [], [[]], [0], [1, 2], [0, 1, 2], [2, 1], [-1], [2**63], [None], [[1, 2], [3, 0]],
    [[1], []], [1e308, 1e308], {1: 2}, {1: 2**62, 2: 2**62}, range(3), slice(None), np.array(1),
    np.zeros((0, 2)), np.zeros((2, 0)), np.array([0, 2], np.int32), np.ones(2, np.float32), len,
    10**400])
FLAGS = ["replace", "log", "at_most", "order", "threads", "rng"]
CALLS = [
    (libwrs.sample, 2, FLAGS + ["repeats"]), (libwrs.choose, 2, ["replace", "repeats"]),
    (libwrs.choice, 2, ["replace", "p", "axis", "shuffle"]),
    (libwrs.sample_groups, 2, FLAGS + ["weights", "groups"]),
    (libwrs.sample_strata, 2, FLAGS + ["weights"]), (libwrs.sample_stream, 2, ["weight"]),
    (libwrs.sample_token, 1, ["temperature", "top_k", "top_p", "min_p"]),
    (libwrs.pps_sample, 2, []), (libwrs.pps_probs, 2, []), (libwrs.resample, 2, ["log", "scheme"]),
    (libwrs.softmax, 1, []), (libwrs.counts, 2, []), (libwrs.split, 2, []),
    (libwrs.log_prob, 2, []), (libwrs.Generator, 2, []), (libwrs.Reservoir.keyed, 2, []),
    (libwrs.inclusion_probs, 2, []), (lambda n, key: libwrs.Permutation(n, 1)[key], 2, []),
    (lambda w: libwrs.Reservoir(2).probs(w), 1, []),
    (lambda n: libwrs.Generator(1).spawn(n), 1, []),
    (lambda w, size: libwrs.Alias(w).draw(size), 2, []),
    (lambda k, w, ids: libwrs.Reservoir(k).add(w, ids), 3, []),
] + [(lambda *arguments, kind=kind, name=name: getattr(kind([1, 2]), name)(*arguments), count, [])
     for kind in (libwrs.SumHeap, libwrs.Levels)
     for name, count in [("__getitem__", 1), ("__setitem__", 2), ("resize", 1), ("draw", 1),
                         ("sample", 1), ("take", 1)]]


# Later releases of NumPy raise ValueError in place of this warning.
@pytest.mark.filterwarnings("ignore:The truth value of an empty array")
@settings(max_examples=2000)
@given(st.sampled_from(CALLS), st.data())
def test_odd_arguments_get_the_usual_exceptions(call, data):
    function, count, names = call
    arguments = [data.draw(ODD) for _ in range(count)]
    keywords = data.draw(st.dictionaries(st.sampled_from(names), ODD, max_size=2)) if names else {}
    try:
        function(*arguments, **keywords)
    except (TypeError, ValueError, IndexError, MemoryError) as error:
        assert "another thread" not in str(error)
