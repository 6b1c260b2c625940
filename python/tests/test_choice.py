"""choice beside NumPy's."""

import numpy as np
import pandas as pd
import pytest
from support import assert_follows, assert_successive_pairs

import libwrs

POPULATIONS = [
    4, 0, -1, True, np.uint8(4), np.array(4), 2**63 - 1, 4.0, "abcd", {1, 2}, None, [],
    [5, 6, 7, 8], range(4), list("abcd"), [None, {}, 1, "a"], np.ones(4, np.float32),
    np.ones((4, 4)), np.ones((2, 4, 3)), np.ones((0, 3)), np.ones((4, 0)), pd.Series([5, 6, 7, 8])]
SIZES = [None, 0, 1, 3, 5, -1, 2.0, True, (), (2, 2), [2, 0], (-1, -1), np.array([1, 2]),
         np.array(2)]
PS = [None, [0.25] * 4, np.array([0.5, 0, 0.5, 0], np.float32), [1.0], [[0.25] * 4], 1.0,
      [np.nan, 1, 0, 0], [-1, 2, 0, 0]]


def outcome(function, *arguments):
    try:
        result = function(*arguments)
    except (TypeError, ValueError, IndexError) as error:
        return type(error)
    return type(result), getattr(result, "dtype", None), getattr(result, "shape", None)


# Older releases stumble over size=() for an array of several dimensions, where it means None.
OLD_NUMPY = outcome(np.random.default_rng(1).choice, np.ones((2, 2)), ()) is ValueError


@pytest.mark.parametrize("a", POPULATIONS, ids=repr)
def test_shapes_types_and_refusals(a):
    numpy_choice = np.random.default_rng(1).choice
    mixed = isinstance(a, list) and None in a
    for arguments in ((a, size, replace, p, axis) for size in SIZES for replace in (True, False)
                      for p in PS for axis in (0, -1, 1)):
        ours, theirs = outcome(libwrs.choice, *arguments), outcome(numpy_choice, *arguments)
        if OLD_NUMPY and np.ndim(a) > 1 and np.shape(arguments[1]) == (0,):
            theirs = outcome(numpy_choice, a, None, *arguments[2:])
        if isinstance(theirs, type) or isinstance(ours, type):
            # With two faults at once, either may be found first.
            assert isinstance(ours, type) and isinstance(theirs, type), arguments
        elif not (mixed and arguments[1] is None):
            assert ours == theirs, arguments


@pytest.mark.parametrize("arguments", [
    (0,), ([],), (4.0,), ("abcd",), (4, -1), (4, 2.0), (4, True), (4, 5, False), (2**63 + 1,),
    (2, 1, True, [1.0]), (2, 1, True, [[0.5, 0.5]]), (2, 1, True, 1.0), (2, 1, True, [np.nan, 1]),
    (2, 1, True, [-1, 2]), (2, 2, False, [0, 1]), (2, 1, True, [0, 0]), ([1], 1, True, None, 1)])
def test_kinds_of_exception(arguments):
    kind = outcome(np.random.default_rng(1).choice, *arguments)
    with pytest.raises(kind):
        libwrs.choice(*arguments)


def test_laws():
    rng, p = libwrs.Generator(1), [1, 2, 0, 3]
    assert_follows(libwrs.choice(4, (100, 100), p=p, rng=rng), p)
    assert_follows(libwrs.choice([3, 2, 1, 0], 10_000, p=p, rng=rng), p[::-1])
    assert_follows(libwrs.choice(4, 10_000, shuffle=False, rng=rng), [1] * 4)
    assert_successive_pairs([libwrs.choice(4, 2, False, p, rng=rng) for _ in range(5000)], p)
    assert_successive_pairs([libwrs.choice(4, 2, False, rng=rng) for _ in range(5000)], [1] * 4)
    sets = [libwrs.choice(4, 2, False, shuffle=False, rng=rng) for _ in range(5000)]
    assert_follows(sets, [1] * 4)


def test_axis():
    assert libwrs.choice([[1, 2], [3, 4]], p=[0, 1], axis=1).tolist() == [2, 4]
