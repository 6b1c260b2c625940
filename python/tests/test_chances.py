"""Chances of inclusion, and estimates from a reservoir."""

import numpy as np
import pytest
from support import raises

import libwrs


@pytest.mark.parametrize("weights, chances", [
    ([1, 2, 3, 4], [0.23452381, 0.44126984, 0.60833333, 0.71587302]),
    ([1e300, 1e-300, 2e-300, 0], [1, 1 / 3, 2 / 3, 0])])
def test_inclusion(weights, chances):
    np.testing.assert_allclose(libwrs.inclusion_probs(weights, 2), chances, rtol=3e-8)


def test_inclusion_refusals():
    for k in (2, 10**30):
        with raises(ValueError, "only 1 of the 2 weights is positive"):
            libwrs.inclusion_probs([0, 1], k)
    with raises(ValueError, "weight 1 is NaN"):
        libwrs.inclusion_probs([1, np.nan], 1)


@pytest.mark.parametrize("new", [lambda k, seed: libwrs.Reservoir(k, rng=seed),
                                 libwrs.Reservoir.keyed])
def test_estimates_have_no_bias_and_their_intervals_cover(new):
    weights, runs = np.random.default_rng(1).lognormal(0, 1, 50_000), 300
    y = np.where(weights > np.quantile(weights, 0.99), weights, 0)
    errors, variances = np.empty(runs), np.empty(runs)
    for seed in range(runs):
        reservoir = new(2501, seed)
        reservoir.add(weights)
        ids = reservoir.ids()
        p = reservoir.probs(weights[ids])
        errors[seed] = (y[ids[:-1]] / p).sum() - y.sum()
        variances[seed] = (y[ids[:-1]] ** 2 * (1 - p) / p**2).sum()
    assert abs(errors.mean()) < 4.5 * np.sqrt(variances.mean() / runs)
    assert 0.89 < np.mean(errors**2 < 1.96**2 * variances) < 0.995


def test_how_many_chances_a_reservoir_gives():
    reservoir = libwrs.Reservoir(3, rng=1)
    assert reservoir.probs().tolist() == libwrs.Reservoir(0).probs([]).tolist() == []
    reservoir.add(ids=[1, 2])
    assert reservoir.probs().tolist() == [1, 1]
    reservoir.add(ids=range(3, 100))
    first, second = reservoir.probs()
    assert 0 < first == second < 1 and reservoir.probs([1, 1, 1]).tolist() == [first, second]
    with raises(ValueError, "there are 2 weights, but 3 ids"):
        reservoir.probs([1, 1])
    with raises(ValueError, "weight 1 is negative"):
        reservoir.probs([1, -1, 1])
