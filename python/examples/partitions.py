"""A weighted sample of a Dask data frame that is the same for any partitioning."""

import dask.dataframe as dd
import numpy as np
import pandas as pd

import libwrs


def sample_rows(frame, k, key, weight, seed):
    """k rows in draw order. The column `key` tells the rows apart."""
    return libwrs.sample_frame(frame, k, weight=weight, id=key, seed=seed).compute().set_index(key)


def main():
    rng = np.random.default_rng(1)
    visits = pd.DataFrame({"visit": np.arange(100_000), "seconds": rng.lognormal(3, 1, 100_000)})
    shuffled = visits.sample(frac=1, random_state=rng, ignore_index=True)
    few = sample_rows(dd.from_pandas(visits, npartitions=2), 5, "visit", "seconds", seed=7)
    many = sample_rows(dd.from_pandas(shuffled, npartitions=11), 5, "visit", "seconds", seed=7)
    print(few)
    print("The same from 2 partitions and from 11 shuffled ones:", few.equals(many))


if __name__ == "__main__":
    main()
