"""Picks three orders from each region of a data frame, favouring the large ones."""

import numpy as np
import pandas as pd

import libwrs


def sample_by_group(frame, by, k, weight, rng=None):
    """Up to k rows of each group. A Polars frame differs only in the last line: frame[rows]."""
    rows = libwrs.sample_strata(frame[by], k, frame[weight], at_most=True, rng=rng)
    return frame.iloc[rows]


def make_orders(n):
    rng = np.random.default_rng(1)
    return pd.DataFrame({"region": rng.choice(["east", "north", "south", "west"], n),
                         "amount": rng.lognormal(4, 1.5, n).round(2)})


if __name__ == "__main__":
    print(sample_by_group(make_orders(100_000), "region", 3, "amount", rng=2026))
