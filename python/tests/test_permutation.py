"""Permutations."""

import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_follows, assert_same, raises

import libwrs


@pytest.mark.parametrize("n", [4, 5])
def test_small_ones_are_equally_likely(n):
    number = {order: i for i, order in enumerate(itertools.permutations(range(n)))}
    assert_follows([number[tuple(libwrs.Permutation(n, seed))] for seed in range(6000)],
                   [1] * len(number))


@given(st.integers(0, 3000), st.data())
def test_it_is_indexed_as_its_list_is(n, data):
    order = libwrs.Permutation(n, 7)
    values, key = list(order), data.draw(st.slices(n + 2))
    assert sorted(values) == list(range(n)) and len(order) == order.n == n
    assert_same(order[key], np.array(values[key], np.int64))
    for place in {0, n // 2, -1, -n} if n else ():
        assert type(order[place]) is int and order[place] == values[place]
    for place in (n, -n - 1):
        with raises(IndexError, f"there is no place {place}"):
            order[place]


def test_the_largest():
    order = libwrs.Permutation(2**64 - 1, 2**64 - 1)
    assert order and order[-2:].dtype == np.uint64 and next(iter(order)) == order[0]
    assert order[::-2**63].tolist() == [order[-1], order[2**63 - 2]]
    assert order[5::2**70].tolist() == [order[5]]
    with pytest.raises(MemoryError):
        order[:]


def test_a_fresh_seed_is_kept():
    order = libwrs.Permutation(50)
    assert order.seed != libwrs.Permutation(50).seed
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert list(pickle.loads(pickle.dumps(order, protocol))) == list(order)
    assert list(eval(repr(order), vars(libwrs))) == list(order)


def test_refusals():
    with raises(ValueError, "n must be below 2**64"):
        libwrs.Permutation(2**64)
    with raises(TypeError, "seed must be an integer"):
        libwrs.Permutation(3, 1.5)
    with pytest.raises(TypeError):
        libwrs.Permutation(3)[1.0]
