"""What the tests share."""

import itertools
import re

import numpy as np
import pytest
from scipy.stats import chi2


def raises(kind, message):
    return pytest.raises(kind, match=re.escape(message))


def assert_same(found, expected):
    np.testing.assert_array_equal(found, expected, strict=True)


def assert_follows(draws, weights):
    """Chi-square test that the draws, which are indices, come in proportion to the weights."""
    weights = np.asarray(weights, float)
    found = np.bincount(np.ravel(draws), minlength=len(weights))
    assert len(found) == len(weights) and not found[weights == 0].any()
    expected = weights[weights > 0] / weights.sum() * found.sum()
    statistic = ((found[weights > 0] - expected) ** 2 / expected).sum()
    assert chi2.sf(statistic, len(expected) - 1) > 1e-6


def assert_successive_pairs(pairs, weights):
    """The same for ordered samples of 2 without replacement."""
    n, total = len(weights), sum(weights)
    chances = [0 if i == j else weights[i] * weights[j] / (total - weights[i])
               for i, j in itertools.product(range(n), repeat=2)]
    assert_follows(np.asarray(pairs, np.int64) @ [n, 1], chances)
