"""The manual's equivalents give what the other library does, and differ only where it says."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from equivalents import assert_equivalent, equivalents, seeded_names

import libwrs


@pytest.mark.parametrize("there, here", equivalents("NumPy"))
def test_numpy(there, here):
    names = {**seeded_names(), "rng": np.random.default_rng(1), "k": 2, "n": 3, "draws": 2,
             "a": np.array([5, 6, 7, 8]), "w": np.array([1.0, 2, 0, 3]), "p": [0.25, 0, 0.75],
             "sizes": [2, 0, 3]}
    assert_equivalent(there, here, names, lambda array: (array.dtype, *array.tolist()))


@pytest.mark.parametrize("there, here", equivalents("pandas"))
def test_pandas(there, here):
    np.random.seed(1)
    frame = pd.DataFrame({"g": ["b", "a", None, "a", "b"], "w": [1.0, 2, 1, 1, 3]}, list("vwxyz"))
    assert_equivalent(there, here, {**seeded_names(), "df": frame, "k": 1},
                      lambda rows: (*rows.columns, *rows.index))


@pytest.mark.parametrize("there, here", equivalents("Polars"))
def test_polars(there, here):
    pl.set_random_seed(1)
    frame = pl.DataFrame({"g": ["b", None, "a", None, "b"], "row": range(5)})
    assert_equivalent(there, here, {**seeded_names(), "pl": pl, "df": frame, "k": 1},
                      lambda rows: (*rows.columns, *rows["row"]))


def test_pandas_3_refuses_uneven_weights():
    frame = pd.DataFrame({"w": [10, 1, 1]})
    assert len(libwrs.sample(frame["w"], 2)) == 2
    if int(pd.__version__.partition(".")[0]) < 3:
        assert len(frame.sample(2, weights="w")) == 2
    else:
        with pytest.raises(ValueError):
            frame.sample(2, weights="w")


def test_the_order_of_categories():
    frame = pd.DataFrame({"g": pd.Categorical(["high", "low"], ["low", "high"])})
    assert frame.groupby("g", observed=False).sample(1).index.tolist() == [1, 0]
    assert libwrs.sample_strata(frame["g"], 1).tolist() == [0, 1]
    assert libwrs.sample_strata(frame["g"].cat.codes, 1).tolist() == [1, 0]


def test_numpys_multinomial_gives_the_rest_to_the_last():
    assert np.random.default_rng(1).multinomial(1000, [0.5, 0])[1] > 400
    assert libwrs.counts([0.5, 0], 1000).tolist() == [1000, 0]
