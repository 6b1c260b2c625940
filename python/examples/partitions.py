"""A weighted sample of a Dask data frame that is the same for any partitioning.

Each partition fills a keyed reservoir, and the reservoirs merge in a tree. A second pass fetches
the rows. A task that is run twice does no harm.
"""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd

import libwrs

FAN_IN = 8


def fill(partition, k, key, weight, seed):
    reservoir = libwrs.Reservoir.keyed(k, seed)
    reservoir.add(partition[weight], ids=partition[key])
    return reservoir


def merge(reservoirs, k, seed):
    merged = libwrs.Reservoir.keyed(k, seed)
    for reservoir in reservoirs:
        merged.merge(reservoir)
    return merged


def sample_rows(frame, k, key, weight, seed):
    """k rows in draw order. The column `key` must tell the rows apart, by integers."""
    level = [dask.delayed(fill)(partition, k, key, weight, seed)
             for partition in frame[[key, weight]].to_delayed()]
    while len(level) > 1:
        level = [dask.delayed(merge)(level[i:i + FAN_IN], k, seed)
                 for i in range(0, len(level), FAN_IN)]
    # In the column's own type: pandas compares integers of mixed sign as floats.
    ids = level[0].compute().ids().astype(frame[key].dtype)
    rows = frame.map_partitions(lambda partition: partition[np.isin(partition[key], ids)])
    return rows.compute().set_index(key).loc[ids]


def main():
    rng = np.random.default_rng(1)
    visits = pd.DataFrame({"visit": np.arange(100_000), "seconds": rng.lognormal(3, 1, 100_000)})
    shuffled = visits.sample(frac=1, random_state=rng, ignore_index=True)
    with dask.config.set(scheduler="processes", num_workers=2):
        few = sample_rows(dd.from_pandas(visits, npartitions=2), 5, "visit", "seconds", seed=7)
        many = sample_rows(dd.from_pandas(shuffled, npartitions=11), 5, "visit", "seconds", seed=7)
    print(few)
    print("The same from 2 partitions and from 11 shuffled ones:", few.equals(many))


if __name__ == "__main__":
    main()
