"""One table, in every kind of frame and stream, and the rows that the definition gives."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset

import libwrs


def make_table(n=3000):
    """With zero weights, missing labels, a group that comes late, and ids that repeat."""
    rng = np.random.default_rng(5)
    regions = rng.choice(["north", "süd", "a label of more than sixteen bytes", "x", None], n)
    regions[-40:] = "late"
    weights = rng.lognormal(0, 2, n).round(3) * (rng.random(n) < 0.9)
    weights[:3] = 0
    return pa.table({
        "row": np.arange(n), "region": pa.array(regions, pa.string()),
        "band": rng.integers(-1, 2, n), "amount": weights,
        "number": rng.permutation(n) * 2**50 - 2**61,
        "name": [f"user-{i}" + "é" * (i % 23) if i % 7 else str(i) for i in rng.permutation(n)],
        "visitor": [f"v{i}" for i in rng.integers(0, n // 3, n)]})


def pieces(table, sizes=(0, 1, 700, 0, 5, 40, 1500)):
    starts = np.cumsum([0, *sizes]).tolist()
    starts = [min(start, len(table)) for start in starts] + [len(table)]
    return [table.slice(a, b - a) for a, b in zip(starts, starts[1:])]


def _duckdb(table):
    import duckdb
    return duckdb.from_arrow(table)


# How to hold a table, and the kind of the sample.
KINDS = {
    "pandas": (lambda t: t.to_pandas(), pd.DataFrame),
    "pandas objects": (lambda t: t.to_pandas().astype({"name": object, "region": object}),
                       pd.DataFrame),
    "pandas categories": (lambda t: t.to_pandas(strings_to_categorical=True), pd.DataFrame),
    "Polars": (pl.from_arrow, pl.DataFrame),
    "Polars chunks": (lambda t: pl.concat(map(pl.from_arrow, pieces(t)), rechunk=False),
                      pl.DataFrame),
    "Polars lazy": (lambda t: pl.from_arrow(t).lazy(), pl.DataFrame),
    "table": (lambda t: t, pa.Table),
    "table chunks": (lambda t: pa.concat_tables(pieces(t)), pa.Table),
    "batch": (lambda t: pa.RecordBatch.from_arrays([c.combine_chunks() for c in t.columns],
                                                   schema=t.schema), pa.RecordBatch),
    "reader": (lambda t: t.to_reader(170), pa.Table),
    "dataset": (lambda t: pyarrow.dataset.dataset(pieces(t)), pa.Table),
    "DuckDB": (_duckdb, pa.Table),
    "pandas stream": (lambda t: (p.to_pandas(strings_to_categorical=True) for p in pieces(t)),
                      pd.DataFrame),
    "Polars stream": (lambda t: map(pl.from_arrow, pieces(t)), pl.DataFrame),
    "table stream": (pieces, pa.Table),
    "mixed stream": (lambda t: [convert(p) for p, convert in zip(
        pieces(t), [pl.from_arrow, pa.Table.to_pandas, lambda p: p] * 3)], pl.DataFrame),
}

REQUESTS = {
    "uniform": {},
    "weighted": dict(weight="amount"),
    "groups": dict(weight="amount", by="region"),
    "two labels": dict(by=["band", "region"], id="number"),
    "names": dict(weight="amount", by="region", id="name"),
    "repeated ids": dict(weight="amount", by="band", id="visitor"),
}


def values(frame, name):
    column = frame[name]
    return column.to_pylist() if hasattr(column, "to_pylist") else column.to_list()


def by_definition(table, k, seed, weight=None, by=(), id=None, ids=None):
    """Rows and chances, from a keyed reservoir for each group."""
    n, by = len(table), [by] if isinstance(by, str) else by
    weights = np.array(values(table, weight)) if weight else np.ones(n)
    ids = values(table, id) if id else ids or list(range(n))
    groups = {}
    for row, label in enumerate(zip(*(values(table, name) for name in by)) if by else [()] * n):
        groups.setdefault(label, []).append(row)
    rows, chances = [], []
    for members in groups.values():
        reservoir, best = libwrs.Reservoir.keyed(k + 1, seed), {}
        reservoir.add(weights[members], [ids[row] for row in members])
        for row in sorted(members, key=lambda row: -weights[row]):
            best.setdefault(_word(ids[row]), row)
        drawn = [best[word] for word in reservoir.ids().tolist()]
        rows += drawn[:k]
        chances += reservoir.probs(weights[drawn]).tolist()
    return [values(table, "row")[row] for row in rows] if rows else [], chances


def _word(id):
    reservoir = libwrs.Reservoir.keyed(1, 0)
    reservoir.add(ids=[id])
    return int(reservoir.ids()[0])


def assert_rows(frame, rows, chances):
    assert values(frame, "row") == rows
    assert all(math.isclose(p, q, rel_tol=1e-14) for p, q in zip(values(frame, "p"), chances,
                                                                 strict=True))
