"""sample_frame, on all that one process holds or reads."""

import datetime
import decimal
import gc
import io
import itertools
import signal
import subprocess
import sys
import uuid
import weakref
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.dataset
import pyarrow.parquet
import pytest
from frames import KINDS, REQUESTS, assert_rows, by_definition, make_table, pieces, values
from hypothesis import given
from hypothesis import strategies as st
from support import assert_successive_pairs, raises

from libwrs import sample_frame
from libwrs._keeper import Keeper

TABLE = make_table()
each_kind = pytest.mark.parametrize("kind", KINDS)


def held(kind, table=TABLE):
    return KINDS[kind][0](table)


@cache
def expected(name, k):
    return by_definition(TABLE, k, 7, **REQUESTS[name])


@each_kind
@pytest.mark.parametrize("name", REQUESTS)
def test_rows_and_chances(kind, name):
    for k in (3, 45):
        sample = sample_frame(held(kind), k, seed=7, probs="p", **REQUESTS[name])
        assert type(sample) is KINDS[kind][1]
        assert_rows(sample, *expected(name, k))
        rows = values(sample, "row")
        for column in TABLE.column_names:
            assert [None if value != value else value for value in values(sample, column)] == (
                TABLE[column].take(rows).to_pylist())


@each_kind
def test_orders(kind):
    rows, chances = expected("groups", 3)
    options = dict(seed=7, **REQUESTS["groups"])
    assert values(sample_frame(held(kind), 3, **options), "row") == rows
    assert set(values(sample_frame(held(kind), 3, order="any", **options), "row")) == set(rows)
    assert_rows(sample_frame(held(kind), 3, order="ascending", probs="p", **options),
                *map(list, zip(*sorted(zip(rows, chances)))))


@each_kind
def test_k_by_label(kind):
    k = {"late": 2, None: 3, "north": 10**30, "x": 0, "nowhere": 4}
    sample = sample_frame(held(kind), k, by="region", weight="amount", seed=7)
    everything = TABLE.take(expected("groups", 10**4)[0]).to_pylist()
    ranks = dict.fromkeys(values(TABLE, "region"), 0)
    wanted = []
    for row in everything:
        ranks[row["region"]] += 1
        wanted += [row["row"]] * (ranks[row["region"]] <= k.get(row["region"], 0))
    assert values(sample, "row") == wanted


@each_kind
def test_nothing_to_draw(kind):
    zeros = TABLE.set_column(3, "amount", pa.array(np.zeros(len(TABLE))))
    for table, k in ((TABLE.slice(0, 0), 5), (TABLE, 0), (zeros, 5)):
        for by in (None, "region"):
            data = held(kind, table)
            sample = sample_frame(data, k, weight="amount", by=by, id="name", probs="p")
            assert type(sample) is KINDS[kind][1] and len(sample) == 0
            assert values(sample, "p") == values(sample, "visitor") == []


@each_kind
@pytest.mark.parametrize("column, value, problem", [
    ("amount", None, "weight in row 2345 is missing"),
    ("amount", -1.0, "weight in row 2345 is negative (-1.0)"),
    ("amount", np.inf, "weight in row 2345 is infinite"),
    ("name", "", "id in row 2345 is empty"),
    ("name", None, "id in row 2345 is missing")])
def test_errors_name_the_column_and_row(kind, column, value, problem):
    cells = values(TABLE, column)
    cells[2345] = value
    table = TABLE.set_column(TABLE.column_names.index(column), column, pa.array(cells))
    with raises(ValueError, f"column {column!r}: the {problem}"):
        sample_frame(held(kind, table), 2000, weight="amount", id="name", by="band")


@each_kind
def test_wrong_columns(kind):
    with raises(ValueError, "is 'Amount', but there is no such column; the columns are 'row'"):
        sample_frame(held(kind), 1, weight="Amount")
    with raises(ValueError, "by is 'nope'"):
        sample_frame(held(kind, TABLE.slice(0, 0)), 1, by=["band", "nope"])
    with raises(ValueError, "probs must name a new column"):
        sample_frame(held(kind), 1, probs="band")
    with raises(TypeError, "column 'name': the weight"):
        sample_frame(held(kind), 1, weight="name")
    with raises(ValueError, "column 'amount': the id in row 3 is"):
        sample_frame(held(kind), 1, id="amount")


@pytest.mark.parametrize("kind, message, data, k, options", [
    (TypeError, "expected a data frame", "table.csv", 1, {}),
    (TypeError, "expected a data frame", {"a": [1]}, 1, {}),
    (TypeError, "or an iterable of them, not Series", pd.Series([1]), 1, {}),
    (TypeError, "row 2 is the text 'n.a.'", pd.DataFrame({"w": ["1", "2", "n.a."]}), 1,
     dict(weight="w")),
    (TypeError, "batch 1 must be a pandas, Polars or PyArrow frame, not int", [TABLE, 3], 1, {}),
    (ValueError, "there are no batches", [], 1, {}),
    (ValueError, "the batch from row 3000 has the columns", [TABLE, TABLE.select(["row"])], 1, {}),
    (ValueError, "k must not be negative", TABLE, -1, {}),
    (TypeError, "k must be an integer", TABLE, 0.1, {}),
    (TypeError, "`by` names no column", TABLE, {"x": 1}, {}),
    (TypeError, "can match no label", TABLE, {"x": 1}, dict(by="band")),
    (ValueError, "seed must be below", TABLE, 1, dict(seed=2**64)),
    (ValueError, "order must be", TABLE, 1, dict(order="sorted")),
    (TypeError, "probs must be the name", TABLE, 1, dict(probs=True)),
    (TypeError, "weight must be the name of a column", TABLE, 1, dict(weight=np.ones(3000))),
    (TypeError, "by must be the name of a column", TABLE, 1, dict(by=pl.col("band")))])
def test_bad_arguments(kind, message, data, k, options):
    with raises(kind, message):
        sample_frame(data, k, **options)


def test_distribution_and_fresh_seeds():
    frame = pl.DataFrame({"group": np.repeat(np.arange(20_000), 4), "w": [1, 2, 3, 4] * 20_000})
    first, second = (sample_frame(frame, 2, weight="w", by="group") for _ in range(2))
    assert not first.equals(second)
    seeded = sample_frame(frame.iter_slices(9999), 2, weight="w", by="group", seed=1)
    assert_successive_pairs(seeded["w"].to_numpy().reshape(-1, 2) - 1, [1, 2, 3, 4])


@given(st.lists(st.tuples(st.sampled_from([0, 1e-300, 1, 2.5, 1e300]), st.integers(0, 12),
                          st.none() | st.text("a\0é", max_size=2).map(lambda s: s * 9)), min_size=1,
                max_size=40),
       st.lists(st.integers(0, 6), max_size=12), st.integers(1, 4), st.booleans())
def test_any_batches(rows, sizes, k, has_ids):
    weights, ids, labels = zip(*rows)
    table = pa.table({"row": range(len(rows)), "w": pa.array(map(float, weights)), "id": ids,
                      "g": pa.array(labels, pa.string())})
    options = dict(weight="w", by="g", id="id" if has_ids else None)
    wanted = by_definition(table, k, 3, **options)
    for batches in (pieces(table, sizes), map(pl.from_arrow, pieces(table, sizes))):
        assert_rows(sample_frame(batches, k, seed=3, probs="p", **options), *wanted)


@pytest.mark.parametrize("convert", [pl.from_arrow, lambda table: table])
def test_many_texts_that_differ_in_one_byte(convert):
    """Enough for the table of names to grow, with lengths on both sides of 12 and 16."""
    labels = [f"{i:0{length}}"[::step] for length in (5, 12, 13, 16, 17, 40) for step in (1, -1)
              for i in range(1, 10**5, 10)]
    table = pa.table({"g": labels + labels[::-1]}).slice(1)
    sample = sample_frame(convert(table), 1, by="g")
    assert values(sample, "g") == list(dict.fromkeys(values(table, "g")))


IDS = [7, -3, 2**40, 0, 12, 99, 5]
DAYS = [datetime.date(2026, 1, 1) + datetime.timedelta(40 * i) for i in range(7)]
UUIDS = [uuid.UUID(int=3**(74 + i)) for i in range(7)]


@pytest.mark.parametrize("column", [
    pa.array(IDS), pa.array(map(float, IDS)), pa.array(map(str, IDS)).dictionary_encode(),
    pa.array(IDS).dictionary_encode(), pa.array([str(i).encode() for i in IDS]),
    pa.array(map(decimal.Decimal, IDS), pa.decimal128(38, 0)), pa.array(DAYS),
    *([pa.array([u.bytes for u in UUIDS], pa.uuid())] if hasattr(pa, "uuid") else []),
    *([pa.array(map(str, UUIDS), pa.string_view())] if hasattr(pa, "uuid") else [])],
    ids=lambda column: str(column.type))
def test_an_id_counts_as_its_text(column):
    table = pa.table({"id": column, "row": range(7)}).slice(1)
    texts = [v.decode() if type(v) is bytes else str(v).removesuffix(".0")
             for v in values(table, "id")]
    rows = by_definition(table, 6, 2, ids=texts)[0]
    frames = [table, pd.DataFrame({"id": values(table, "id"), "row": range(1, 7)})]
    if not str(column.type).startswith(("extension", "dictionary<values=int")):
        frames.append(pl.from_arrow(table))
    for frame in frames:
        assert values(sample_frame(frame, 6, id="id", seed=2), "row") == rows


def test_weights_of_every_type():
    numbers = [3, 0, 1, 2, 100]
    rows, chances = by_definition(pa.table({"row": range(5), "w": numbers}), 3, 1, weight="w")
    for dtype in (pa.int8(), pa.uint64(), pa.float32(), pa.decimal128(22, 2)):
        table = pa.table({"row": range(5), "w": pa.array(numbers).cast(dtype)})
        for frame in (table, table.to_pandas(), pl.from_arrow(table)):
            assert_rows(sample_frame(frame, 3, weight="w", seed=1, probs="p"), rows, chances)


def typed_table():
    n = 50
    columns = {
        "row": range(n), "small": pa.array(range(n), pa.int8()),
        "nullable": [None if i % 3 else i for i in range(n)], "nothing": pa.nulls(n),
        "time": pa.array(range(n), pa.timestamp("ns", "America/New_York")),
        "list": [[i] * (i % 3) for i in range(n)], "struct": [{"a": str(i)} for i in range(n)],
        "money": pa.array(map(decimal.Decimal, range(n)), pa.decimal128(9, 2)),
        "category": pa.DictionaryArray.from_arrays(pa.array([0, 1] * 25, pa.int8()),
                                                   ["z", "a", "unused"], ordered=True)}
    return pa.table(columns, metadata={"source": "test"})


def test_types_are_kept():
    table = typed_table()
    rows = by_definition(table, 9, 4)[0]
    slices = [slice(start, start + 8) for start in range(0, 50, 8)]
    for data in (table, [table[s] for s in slices], pa.concat_tables(table[s] for s in slices)):
        assert sample_frame(data, 9, seed=4).equals(table.take(rows), check_metadata=True)
    frame = pl.from_arrow(table).with_columns(enum=pl.col("category").cast(str).cast(
        pl.Enum(["unused", "z", "a"])))
    for data in (frame, frame.lazy(), [frame[s] for s in slices]):
        sample = sample_frame(data, 9, seed=4)
        assert sample.schema == frame.schema and sample.rows() == frame[rows].rows()
    frame = table.to_pandas().astype({"nullable": "Int16"}).rename(columns={"small": 3})
    frame.index = pd.MultiIndex.from_arrays([["same"] * 50, np.arange(50) // 9], names=["a", "b"])
    before = frame.copy()
    for data in (frame, [frame.iloc[s] for s in slices]):
        pd.testing.assert_frame_equal(sample_frame(data, 9, seed=4, probs="p").drop(columns="p"),
                                      frame.iloc[rows])
    pd.testing.assert_frame_equal(frame, before)


def test_types_that_differ_between_batches():
    """One chunk reads the labels as integers, and the next, which has a gap, as floats."""
    text = "row,g,c\n" + "".join(f"{i},{'' if i == 9 else i % 2},c{i // 3}\n" for i in range(12))
    whole = sample_frame(pd.read_csv(io.StringIO(text)), 4, by="g", seed=1)
    assert len(whole) == 9

    def chunks():
        return pd.read_csv(io.StringIO(text), chunksize=4, dtype={"c": "category"})

    sample = sample_frame(chunks(), 4, by="g", seed=1)
    assert sample["c"].dtype == "category" and sample["c"].tolist() == whole["c"].tolist()
    assert sample.index.tolist() == whole.index.tolist()
    as_enums = (pl.from_pandas(part).cast({"c": str}).cast({"c": pl.Enum(list(part["c"].unique()))})
                for part in chunks())
    for batches in (map(pa.Table.from_pandas, chunks()), map(pl.from_pandas, chunks()), as_enums):
        sample = sample_frame(batches, 4, by="g", seed=1)
        assert values(sample, "c") == whole["c"].tolist()
        assert str(sample.schema).count("Categorical") + str(sample.schema).count("Enum") == 1 or (
            pa.types.is_dictionary(sample["c"].type))


READERS = {
    "pandas": lambda text: pd.read_csv(io.BytesIO(text)),
    "Polars": pl.read_csv,
    "Arrow": lambda text: pyarrow.csv.read_csv(io.BytesIO(text)),
    "Arrow from pandas": lambda text: pa.Table.from_pandas(pd.read_csv(io.BytesIO(text)))}


def guessed(reader, *chunks):
    return [READERS[reader](("r,c\n" + "".join(f"0,{cell}\n" for cell in chunk)).encode())
            for chunk in chunks]


@pytest.mark.parametrize("reader", READERS)
def test_a_chunk_without_values_has_no_say_in_the_type(reader):
    for cells, wanted in ((["1", "2"], [1, 2]), (["a", "1"], ["a", "1"]),
                          (["true", "false"], [True, False])):
        sample = sample_frame(guessed(reader, [""], cells, [""]), 9, by="c", order="ascending")
        assert [None if value != value else value for value in values(sample, "c")] == [
            None, *wanted, None]


@pytest.mark.parametrize("reader", READERS)
def test_numbers_in_one_chunk_and_text_in_another(reader):
    chunks = guessed(reader, [1, 2], [1, "x"])
    assert list(map(str, values(sample_frame(chunks, 9, order="ascending"), "c"))) == list("121x")
    with raises(TypeError, "column 'c': the labels' type is number at first, but text in the batch "
                           "from row 2"):
        sample_frame(chunks, 1, by="c")


@pytest.mark.parametrize("reader", ["pandas", "Arrow from pandas"])
def test_signed_and_unsigned_chunks_stay_exact(reader):
    ids = [2**60 + 1, 2**63 + 1]
    chunks = guessed(reader, ids[:1], ids[1:])
    assert values(sample_frame(chunks, 2, id="c", order="ascending"), "c") == ids


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="these releases have no views")
def test_categories_that_polars_hands_to_arrow():
    batches = [pa.table(pl.DataFrame({"c": pl.Series(list(cells), dtype=pl.Categorical)}))
               for cells in ("ab", "bc")]
    sample = sample_frame(batches, 4, order="ascending")
    assert values(sample, "c") == list("abbc") and sample["c"].type == batches[0]["c"].type


def test_two_columns_of_one_name():
    """As a join gives."""
    import duckdb
    table = pa.table([range(9), range(9, 18), [1, 0, 0] * 3], ["id", "id", "w"])
    frame = pd.DataFrame(np.transpose(table.columns), columns=table.column_names)
    for data in (table, frame, pieces(table, [2, 3]), [frame[:4], frame[4:]],
                 duckdb.sql("SELECT range id, range + 9 id, range % 3 = 0 w FROM range(9)")):
        with raises(ValueError, "id is 'id', but 2 columns have that name"):
            sample_frame(data, 5, id="id")
        sample = sample_frame(data, 5, weight="w", probs="p", order="ascending")
        names, columns = (sample.column_names, sample.columns) if type(sample) is pa.Table else (
            list(sample.columns), sample.values.T)
        assert names == ["id", "id", "w", "p"]
        assert np.array_equal(columns, [[0, 3, 6], [9, 12, 15], [1] * 3, [1] * 3])


@pytest.mark.parametrize("names", [[2, 0, 1], [7, 8, 9], [("a", "x"), ("a", "y"), ("b", "x")]])
def test_names_that_are_not_text(names):
    frame = pd.DataFrame(np.arange(18).reshape(6, 3), columns=pd.Index(names))
    sample = sample_frame([frame[:3], frame.iloc[3:, ::-1]], 1, weight=names[1], by=[names[0]],
                          probs="p")
    assert np.array_equal(sample.iloc[:, :3], frame) and list(sample.columns[:3]) == names
    assert sample["p"].tolist() == [1] * 6


@pytest.mark.parametrize("make", [pa.table, pl.DataFrame, lambda c: pd.DataFrame(c, copy=False)])
@pytest.mark.parametrize("k", [2, 30])
def test_a_generator_may_fill_its_frame_again(make, k):
    whole = {"row": np.arange(24), "w": np.arange(24.0), "g": np.arange(24) // 4 % 3 * 50}

    def batches():
        columns = {name: np.empty(4, column.dtype) for name, column in whole.items()}
        for start in range(0, 24, 4):
            for name, column in columns.items():
                column[:] = whole[name][start:start + 4]
            yield make(columns)

    options = dict(weight="w", by="g", id="row")
    assert_rows(sample_frame(batches(), k, seed=1, probs="p", **options),
                *by_definition(pa.table(whole), k, 1, **options))


def test_nothing_piles_up_with_the_batches():
    tables = [pa.table({"row": range(start, start + 50)}) for start in range(0, 5000, 50)]
    assert sample_frame(tables, 40, order="ascending")["row"].num_chunks == 1
    frames = (table.to_pandas().assign(a=1, b=2).set_index(["row", "a"]) for table in tables)
    assert len(sample_frame(frames, 40, seed=1).index.levels[0]) <= 90


def test_a_mapping_is_not_read_for_each_batch():
    class Size:
        reads = 0

        def __index__(self):
            Size.reads += 1
            return 1

    batches = (pl.DataFrame({"g": [j, j]}) for j in range(50))
    assert len(sample_frame(batches, dict.fromkeys(range(40), Size()), by="g")) == 40
    assert Size.reads < 5 * 40


@pytest.mark.parametrize("tenth", [decimal.Decimal("0.1"), decimal.Decimal(0.1)])
def test_a_float_key_finds_decimal_objects(tenth):
    frame = pd.DataFrame({"g": [decimal.Decimal("0.5"), None, tenth, tenth]})
    for data in (frame, [frame[:2], frame[2:]]):
        assert sample_frame(data, {0.1: 5}, by="g", order="ascending").index.tolist() == [2, 3]


def test_pandas_on_spark_is_told_the_way(monkeypatch):
    class DataFrame:  # the real one does not import with pandas 3.1
        def __iter__(self):
            return iter(["a column's name"])

    monkeypatch.setitem(sys.modules, "pyspark.pandas", SimpleNamespace(DataFrame=DataFrame))
    with raises(TypeError, "pass data.to_spark()"):
        sample_frame(DataFrame(), 1)


def test_an_error_leaves_duckdb_usable():
    import duckdb
    connection = duckdb.connect()
    with pytest.raises(ValueError, match="negative") as kept:  # and with it, the traceback
        sample_frame(connection.sql("SELECT -1 AS w FROM range(5000000)"), 2, weight="w")
    assert kept.traceback and connection.sql("SELECT 1").fetchall() == [(1,)]
    with pytest.raises(Exception, match="too far"):
        sample_frame(connection.sql(
            "SELECT if(range = 900000, error('too far'), 1) AS x FROM range(1000000)"), 2)


def test_polars_needs_neither_arrow_nor_pandas():
    subprocess.run([sys.executable, "-c", """if True:
        import sys
        sys.modules.update(pyarrow=None, pandas=None)
        import libwrs, polars as pl
        frame = pl.DataFrame({"g": list("abab"), "w": [1, 0, 0, 2], "id": list("wxyz")})
        for data in (frame, frame.lazy(), frame.iter_slices(1)):
            sample = libwrs.sample_frame(data, 1, weight="w", by="g", id="id", probs="p")
            assert sample.rows() == [("a", 1, "w", 1), ("b", 2, "z", 1)]"""], check=True)


def test_more_categories_than_a_batch_has_room_for():
    batches = [pa.table({"c": pa.DictionaryArray.from_arrays(
        pa.array(range(100), pa.int8()), [f"{j}-{i}" for i in range(100)])}) for j in range(4)]
    for data in (batches, pa.concat_tables(batches)):
        assert len(set(values(sample_frame(data, 300, by="c"), "c"))) == 400


def test_batches_are_let_go():
    alive = []

    def batches():
        for j in range(60):
            gc.collect(0)
            assert sum(ref() is not None for ref in alive) <= 1
            weights = np.full(1000, 1.1**j)
            alive.append(weakref.ref(weights))
            yield pa.table({"w": weights, "g": np.arange(1000) % 7})
            del weights

    assert len(sample_frame(batches(), 10, weight="w", by="g")) == 70


@pytest.mark.parametrize("dtype", ["dictionary", "string_view", "Polars"])
def test_kept_rows_hold_none_of_their_batch(dtype):
    """Each batch has 2 MB of text, and gives one row."""
    if dtype != "dictionary" and not hasattr(pa, "uuid"):
        dtype = "dictionary"  # these releases have no views
    peaks = []

    def batches():
        for j in range(40):
            texts = pa.array([f"{j} {i:2000}" for i in range(1000)])
            table = pa.table({"g": np.full(1000, j), "text": texts.dictionary_encode()
                              if dtype == "dictionary" else texts.cast(pa.string_view())})
            yield pl.from_arrow(table, rechunk=False) if dtype == "Polars" else table
            peaks.append(pa.total_allocated_bytes())

    sample = sample_frame(batches(), 1, by="g")
    assert len(sample) == 40 and max(peaks) - peaks[0] < 10e6
    assert (pa.table(sample) if dtype == "Polars" else sample).get_total_buffer_size() < 1e6


@pytest.mark.parametrize("convert", [pl.from_arrow, lambda table: table])
def test_threads_change_nothing(convert):
    """Long enough for them to start; pandas has none."""
    n = 700_000
    table = pa.table({"row": np.arange(n), "g": np.arange(n) % 50, "w": np.arange(n) % 7.0,
                      "id": pa.array(np.arange(n) / 4).cast("string")})
    options = dict(weight="w", by="g", id="id", seed=1, probs="p")
    alone = sample_frame(table.to_pandas(), 20, **options)
    assert_rows(sample_frame(convert(table), 20, **options), *alone[["row", "p"]].T.values.tolist())
    gaps = pa.array(np.ones(n), mask=np.isin(np.arange(n), [400_001, 600_000])).cast("string")
    with raises(ValueError, "the id in row 400001 is missing"):
        sample_frame(convert(table.set_column(3, "id", gaps)), 20, **options)


@pytest.mark.parametrize("options", [{}, dict(id="text"), dict(by="text")], ids=str)
def test_ctrl_c(options):
    """The frame is one chunk many times over, which takes little memory and many seconds."""
    chunk = pa.table({"text": [f"{i:4000}" for i in range(1000)]})
    data = pa.concat_tables([chunk] * 20_000) if options else itertools.repeat(chunk)

    def interrupt(number, frame):
        if "by" not in options or frame.f_code.co_name == "_number":
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.3, 0.5)  # again, since a finaliser would swallow it
    try:
        with pytest.raises(KeyboardInterrupt) as stop:
            sample_frame(data, 5, **options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert "by" not in options or "number_texts" in str([entry.name for entry in stop.traceback])


def test_a_dataset_is_not_read_far_ahead(tmp_path, monkeypatch):
    """A file of 40 MB, five times over."""
    rng, path, peaks = np.random.default_rng(1), tmp_path / "0.parquet", []
    pyarrow.parquet.write_table(pa.table({"w": rng.random(5 * 10**6)}), path, row_group_size=50_000,
                                use_dictionary=False, compression="none")
    add = Keeper.add
    monkeypatch.setattr(Keeper, "add", lambda *arguments: (
        add(*arguments), peaks.append(pa.total_allocated_bytes())))
    assert len(sample_frame(pyarrow.dataset.dataset([path] * 5), 10, weight="w")) == 10
    assert max(peaks) - peaks[0] < 30e6


def test_a_partitioned_and_filtered_dataset(tmp_path):
    pyarrow.dataset.write_dataset(TABLE, tmp_path, format="parquet", partitioning=["band"],
                                  partitioning_flavor="hive", max_rows_per_group=300)
    dataset = pyarrow.dataset.dataset(tmp_path, partitioning="hive")
    for data in (dataset, dataset.filter(pyarrow.dataset.field("band") >= 0),
                 dataset.scanner(columns=["band", "amount"])):
        assert sample_frame(data, 4, by="band", weight="amount", seed=1).equals(
            sample_frame(data.to_table(), 4, by="band", weight="amount", seed=1))
