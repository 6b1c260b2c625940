"""Labels of every type, against each library's own grouping; and the keys of k."""

import pickle
import subprocess
import sys
import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import raises

import libwrs
from libwrs._labels import number_labels

ZONE = "America/New_York"
# 04:00, 05:00 and 06:00 UTC on 2025-11-02. In New York, the last two are both 01:00.
HOURS = [1762056000 + 3600 * i for i in range(3)]
WORDS, BYTES = ["", "a", "a\0"], [b"a", b"a\0", b"\xff"]
DECIMALS = [Decimal("-0.1"), Decimal("0.1"), Decimal("0.2")]
LISTS = [[], [1, 2], [1, None]]
INTEGERS = [np.dtype(f"{sign}{size}") for sign in "iu" for size in (1, 2, 4, 8)]


def extremes(dtype):
    limits = np.iinfo(dtype)
    return [limits.min, limits.max - 1, limits.max]


def arrow_pools():
    """For each type that this release has, an array of distinct values, ascending, and a null."""
    def typed(values, dtype):
        return pa.array(values + [None], dtype)

    pools = [typed(extremes(dtype), pa.from_numpy_dtype(dtype)) for dtype in INTEGERS]
    pools += [pa.array(np.array([-np.inf, 0, 0.1, 0], dtype), mask=np.arange(4) == 3)
              for dtype in ("f2", "f4", "f8")]
    pools += [typed([1, 2, 3], dtype) for dtype in (
        pa.date32(), pa.time32("s"), pa.time32("ms"), pa.time64("us"), pa.time64("ns"),
        *(kind(unit) for kind in (pa.timestamp, pa.duration) for unit in ("s", "ms", "us", "ns")))]
    nanoseconds = typed([1, 2, 3], pa.time64("ns"))
    pools += [typed([False, True], pa.bool_()), typed([], pa.null()),
              typed([0, 86_400_000], pa.date64()), typed(HOURS, pa.timestamp("s", ZONE)),
              typed([1, 2, 3], pa.timestamp("ns", ZONE)), typed([b"a\0", b"ab"], pa.binary(2)),
              typed([(0, 0, 1), (0, 1, 0), (1, 0, 0)], pa.month_day_nano_interval()),
              typed([[1, 2], [1, None]], pa.list_(pa.int8(), 2)),
              typed([[1], [2]], pa.list_(pa.time64("ns"))),
              typed([[], [("a", 1)], [("a", 2)]], pa.map_(pa.string(), pa.int8())),
              typed([(1, "a"), (1, None), (None, None)],
                    pa.struct([("x", pa.time64("ns")), ("y", pa.string())])),
              pa.UnionArray.from_sparse(pa.array([0] * 4, pa.int8()), [nanoseconds]),
              pa.UnionArray.from_dense(pa.array([0] * 4, pa.int8()), pa.array(range(4), pa.int32()),
                                       [nanoseconds])]
    for names, values, arguments in [
            ("string large_string string_view", WORDS, ()),
            ("binary large_binary binary_view", BYTES, ()),
            ("decimal32 decimal64 decimal128 decimal256", DECIMALS, (5, 1)),
            ("list_ large_list list_view large_list_view", LISTS, (pa.int8(),))]:
        pools += [typed(values, getattr(pa, name)(*arguments))
                  for name in names.split() if hasattr(pa, name)]
    if hasattr(pa, "uuid"):
        pools.append(pa.ExtensionArray.from_storage(
            pa.uuid(), typed([bytes(16), b"\1" * 16], pa.binary(16))))
    return pools


def polars_pools():
    def typed(values, dtype):
        return pl.Series(values + [None], dtype=dtype)

    pools = [pl.Series(np.array(extremes(dtype), dtype)).extend_constant(None, 1)
             for dtype in INTEGERS]
    pools += [typed([-np.inf, 0, 0.1], getattr(pl, name))
              for name in ("Float16", "Float32", "Float64") if hasattr(pl, name)]
    pools += [typed([1, 2**63 + 1, 2**63 + 2], getattr(pl, name))
              for name in ("Int128", "UInt128") if hasattr(pl, name)]
    pools += [typed([1, 2, 3], pl.Int64).cast(dtype) for dtype in (
        pl.Date, pl.Time, pl.Datetime("ns", ZONE),
        *(kind(unit) for kind in (pl.Datetime, pl.Duration) for unit in ("ms", "us", "ns")))]
    return pools + [
        typed([1000 * hour for hour in HOURS], pl.Int64).cast(pl.Datetime("ms", ZONE)),
        typed([False, True], pl.Boolean), typed([], pl.Null), typed(WORDS, pl.String),
        typed(BYTES, pl.Binary), typed(DECIMALS, pl.Decimal(5, 1)), typed(WORDS, pl.Categorical),
        typed(WORDS, pl.Enum(["unused"] + WORDS[::-1])), typed(LISTS, pl.List(pl.Int8)),
        typed([["a"], ["a", "b"]], pl.List(pl.String)),
        typed([[1, 2], [2, 1]], pl.Array(pl.Int8, 2))]


def pandas_pools():
    def typed(values, dtype):
        return pd.Series(pd.array(values + [None], dtype=dtype))

    instants = pd.Series(pd.to_datetime([1, 2, 3, None]))
    zoned = pd.Series(pd.to_datetime(HOURS + [None], unit="s", utc=True)).dt.tz_convert(ZONE)
    words = ["", "a", "b"]  # pandas' own grouping of objects stops at a NUL
    pools = [typed(extremes(dtype), dtype.name.title().replace("Ui", "UI")) for dtype in INTEGERS]
    pools += [typed([-np.inf, 0, 0.1], dtype) for dtype in ("f4", "f8", "Float32", "Float64")]
    pools += [typed(words, dtype) for dtype in (
        object, "string[python]", "string[pyarrow]", pd.CategoricalDtype(["z"] + words[::-1]))]
    return pools + [
        pd.Series(words + [None]), typed([False, True], "boolean"), typed(DECIMALS, object),
        typed([1, 2**62, 2**62 + 1], "int64[pyarrow]"), typed([0.5, 1.5], "Sparse[float]"),
        instants, instants - instants[0], instants.dt.to_period("ns"), zoned,
        zoned.astype("category"), typed([date(2020, 1, 1), date(2020, 1, 2)], object),
        pd.Series(pd.cut([0.5, 1.5, np.nan], [0, 1, 2])),
        pd.Series(pd.arrays.IntervalArray.from_tuples([(0, 1), (0, 2), None]))]


ARROW, POLARS, PANDAS = arrow_pools(), polars_pools(), pandas_pools()
few = settings(max_examples=10)


def each(pools):
    return pytest.mark.parametrize(
        "pool", pools, ids=[str(getattr(pool, "dtype", None) or pool.type) for pool in pools])


def rows_of(pool, length=None):
    return st.lists(st.integers(0, len(pool) - 1), min_size=length or 1, max_size=length or 20)


def strata(labels):
    """The items of each stratum, in the order of the result, through the public interface."""
    seen = []
    found = libwrs.sample_strata(labels, lambda sizes: seen.append(sizes) or sizes,
                                 order="ascending")
    return [part.tolist() for part in np.split(found, np.cumsum(seen[0]))[:-1]]


def grouped(values, skip=None):
    return [[i for i, value in enumerate(values) if value == label]
            for label in sorted(set(values) - {skip})]


def polars_groups(frame):
    """By every column after the index. Older releases cannot group arrays, but can lists."""
    keys = [column.arr.to_list() if column.dtype == pl.Array else column
            for column in frame.get_columns()[1:]]
    return sorted(frame.with_columns(keys).group_by(frame.columns[1:]).agg("index")["index"]
                  .to_list())


def assert_keys_find_their_items(labels, rows, keys):
    for row, key in keys.items():
        found = libwrs.sample_strata(labels, {key: 99}, at_most=True, order="ascending")
        assert found.tolist() == [i for i, other in enumerate(rows) if other == row], key


@each(ARROW)
@few
@given(data=st.data())
def test_every_arrow_type(pool, data):
    rows, null = data.draw(rows_of(pool)), len(pool) - 1
    cut = data.draw(st.integers(0, len(rows)))
    pieces = [pool[row:row + 1] for row in rows]
    whole = pa.concat_arrays([pool] + pieces)[len(pool):]
    indices = pa.array(rows, pa.int8())
    columns = [whole, pa.chunked_array(pieces), pa.chunked_array([whole[:cut], whole[cut:]]),
               pa.chunked_array([pa.DictionaryArray.from_arrays(indices[:cut], pool),
                                 pa.DictionaryArray.from_arrays(
                                     pa.array(range(cut, len(rows)), pa.int8()), whole)])]
    if hasattr(pa, "RunEndEncodedArray"):
        ends = pa.array(range(1, len(rows) + 1), pa.int32())
        runs = pa.RunEndEncodedArray.from_arrays(ends.tolist(), whole)
        columns.append(pa.chunked_array([runs[:cut], runs[cut:]]))
    for column in columns:
        assert strata(column) == grouped(rows, null)


@each(POLARS)
@few
@given(data=st.data())
def test_every_polars_type(pool, data):
    rows = data.draw(rows_of(pool))
    cut = data.draw(st.integers(0, len(rows)))
    column = pl.concat([pool.gather(rows)[:cut], pool.gather(rows)[cut:]], rechunk=False)
    assert strata(column) == grouped(rows, len(pool) - 1)
    numbered = column.to_frame("x").with_row_index()
    assert sorted(strata(column)) == polars_groups(numbered.drop_nulls())


@each(PANDAS)
@few
@given(data=st.data())
def test_every_pandas_type(pool, data):
    rows = data.draw(rows_of(pool))
    column = pool.iloc[rows]
    codes, _ = pd.factorize(column)
    for held in (column, column.array, pd.Index(column), list(column)):
        assert strata(held) == grouped(rows, len(pool) - 1)
        assert sorted(strata(held)) == sorted(grouped(codes.tolist(), -1))
    assert_keys_find_their_items(column, rows, dict(enumerate(pool[:-1])))
    counts = column.value_counts()
    assert len(libwrs.sample_strata(column, counts[counts > 0])) == column.count()


@given(st.data(), st.sampled_from(["pandas", "polars", "arrow"]), st.integers(1, 20))
def test_several_columns(data, library, n):
    choices = {"pandas": PANDAS, "polars": POLARS, "arrow": ARROW}[library]
    pools = [choices[j] for j in data.draw(
        st.lists(st.integers(0, len(choices) - 1), min_size=2, max_size=3))]
    rows = [data.draw(rows_of(pool, n)) for pool in pools]
    expected, names = grouped(list(zip(*rows))), list("abc"[:len(pools)])
    if library == "pandas":
        frame = pd.DataFrame({name: pool.array[part]
                              for name, pool, part in zip(names, pools, rows)})
        forms = [frame, list(frame.itertuples(index=False))]
        theirs = frame.apply(lambda column: pd.factorize(column)[0]).groupby(names).indices
        assert sorted(expected) == sorted(group.tolist() for group in theirs.values())
    elif library == "polars":
        frame = pl.DataFrame([pool.gather(part).alias(name)
                              for name, pool, part in zip(names, pools, rows)])
        forms = [frame]
        assert sorted(expected) == polars_groups(frame.with_row_index())
    else:
        columns = [pa.concat_arrays([pool[row:row + 1] for row in part])
                   for pool, part in zip(pools, rows)]
        forms = [pa.table(columns, names), pa.record_batch(columns, names),
                 pa.StructArray.from_arrays(columns, names)]
    for form in forms:
        assert strata(form) == expected


@pytest.mark.parametrize("hold", [list, np.array, pd.Series, pl.Series, pa.array])
def test_many_distinct_strings(hold):
    """Enough for the sort in buckets, and for the library's call to get a thread."""
    numbers = np.random.default_rng(1).permutation(2**19 + 5)
    found = libwrs.sample_strata(hold([f"{number:07}" for number in numbers.tolist()]), 1)
    assert np.array_equal(numbers[found], np.arange(len(numbers)))


def test_nan_and_zero_in_any_form():
    values = [0.0, np.nan, -0.0, None, -np.nan]
    for column in (values, pd.Series(values), pl.Series(values), pa.array(values)):
        assert strata(column) == [[0, 2]]


def test_a_missing_part_is_one_value():
    tuples = [(1, float("nan")) for _ in range(1000)] + [(1, None), (1, pd.NA), (1, pd.NaT)]
    for labels in (tuples, pd.Series(tuples), pd.MultiIndex.from_tuples(tuples[:1000]),
                   np.array(tuples[:1000], "i8, f8")):
        assert len(libwrs.sample_strata(labels, 1)) == 1
        for missing in (None, np.nan, pd.NA):
            assert len(libwrs.sample_strata(labels, {(1, missing): 2})) == 2


def test_a_frame_of_one_column_is_that_column():
    for frame in (pd.DataFrame, pl.DataFrame, pa.table):
        labels = frame({"g": ["b", None, "a"]})
        assert strata(labels) == [[2], [0]]
        assert libwrs.sample_strata(labels, {"a": 1, ("b",): 1}).tolist() == [2, 0]


def test_an_hour_that_a_zone_repeats():
    moments = [datetime.fromtimestamp(hour, ZoneInfo(ZONE)) for hour in HOURS]
    arrow = pa.array([1000 * hour for hour in HOURS], pa.timestamp("ms", ZONE))
    for labels in (moments, arrow, pl.Series(arrow), arrow.to_pandas()):
        assert strata(labels) == [[0], [1], [2]]
        for keys in (moments, [moment.astimezone(timezone.utc) for moment in moments],
                     arrow.to_pandas(), arrow):
            assert_keys_find_their_items(labels, range(3), dict(enumerate(keys)))
    assert strata([(1, moment) for moment in moments]) == [[0], [1], [2]]


DAYS = [date(2020, 1, 1), date(2020, 1, 2)]


@pytest.mark.parametrize("labels", [
    DAYS, np.array(DAYS, "M8[D]"), np.array(DAYS, ">M8[6h]"), pd.Series(DAYS), pd.to_datetime(DAYS),
    pd.Series(DAYS, dtype="category"), pl.Series(DAYS), pl.Series(DAYS).cast(pl.Datetime("ns")),
    pa.array(DAYS), pa.array(DAYS, pa.date64()), pa.array(DAYS).dictionary_encode(),
    pd.Series(pd.arrays.ArrowExtensionArray(pa.array(DAYS)))])
def test_a_day_in_any_type(labels):
    for key in (DAYS[1], datetime(2020, 1, 2), pd.Timestamp(DAYS[1]), np.datetime64(DAYS[1]),
                np.datetime64(DAYS[1], "ns"), pa.scalar(DAYS[1])):
        assert libwrs.sample_strata(labels, {key: 1}).tolist() == [1]
    assert len(libwrs.sample_strata(labels, {datetime(2020, 1, 2, 1): 1}, at_most=True)) == 0
    with raises(ValueError, "from stratum 2020-01-01T00:00:00: there is only 1"):
        libwrs.sample_strata(labels, 2)


PAIRS = [{"x": 1, "y": DAYS[0]}, {"x": 1, "y": DAYS[1]}]
KEYED = [
    (np.array([0.2, 0.1], np.float32), 0.1), (pl.Series([0.2, 0.1], dtype=pl.Float32), 0.1),
    (pa.array([0.2, 0.1]), Decimal("0.1")), (pa.array(DECIMALS[:2]), 0.1),
    (pl.Series(DECIMALS[:2]), 0.1), (np.array([2**62, 2**62 + 1]), 2**62 + 1), ([1, 2], 2.0),
    (pd.Series(DECIMALS[:2]), 0.1), (pd.Series(DECIMALS[:2], dtype="category"), 0.1),
    ([Decimal(0.2), Decimal(0.1)], 0.1), ([Decimal("0.1"), 0.1], 0.1),
    (pa.array([1, 1000], pa.time64("ns")), time(microsecond=1)),
    (pa.array([1, 2], pa.time64("ns")), pa.scalar(2, pa.time64("ns"))),
    (pl.Series([1, 2]).cast(pl.Duration("ns")), pd.Timedelta(2)),
    ([timedelta(0), timedelta(1)], np.timedelta64(24, "h")),
    (np.array(["2020-01", "2020-02"], "M8[M]"), date(2020, 2, 1)),
    (pl.Series(PAIRS), (1, np.datetime64(DAYS[1]))), (pa.array(PAIRS), (1.0, DAYS[1])),
    (pd.DataFrame(PAIRS), (1, pd.Timestamp(DAYS[1]))), (pa.array(LISTS), (1, 2)),
    (pl.Series(LISTS, dtype=pl.List(pl.Int8)), (1, 2)),
    (pa.array([bytes(16), b"\1" * 16], pa.binary(16)), uuid.UUID(bytes=b"\1" * 16))]
if hasattr(pa, "uuid"):
    KEYED.append((pa.ExtensionArray.from_storage(pa.uuid(), KEYED[-1][0]), KEYED[-1][1]))
if hasattr(pa, "RunEndEncodedArray"):
    KEYED.append((pa.RunEndEncodedArray.from_arrays([1, 2, 5], ["a", "b", "a"]), "b"))


@pytest.mark.parametrize("labels, key", KEYED)
def test_a_key_is_matched_in_the_columns_type(labels, key):
    assert libwrs.sample_strata(labels, {key: 5}, at_most=True).tolist() == [1]


@pytest.mark.parametrize("labels, key", [
    ([1, 2], "1"), (pl.Series(["1"]), 1), (pa.array(["a"]), b"a"), (pd.Series(DAYS), "2020-01-01"),
    (np.array(DAYS, "M8[D]"), 18262), (pl.Series(DAYS), datetime(2020, 1, 1, tzinfo=timezone.utc)),
    (pa.array([0], pa.timestamp("s", ZONE)), datetime(1970, 1, 1)), (pa.array(PAIRS), 1),
    (pa.array(PAIRS), (1,)), (pd.DataFrame(PAIRS), (DAYS[0], 1)), ([1], (1,))])
def test_a_key_that_can_match_nothing(labels, key):
    with raises(TypeError, "can match no label") as refusal:
        libwrs.sample_strata(labels, {key: 1}, at_most=True)
    assert isinstance(refusal.value, ValueError)


@pytest.mark.parametrize("labels, key", [
    ([1], 1.5), ([1], None), ([None], "a"), ([(1, None)], (1, "a")), (pa.array([[1]]), (1, 2)),
    ([(1,), (1, 2)], (1, 2, 3)), (np.array([np.inf, 0], np.float32), 1e300), ([1, "a"], "b")])
def test_a_key_that_merely_has_no_items(labels, key):
    assert len(libwrs.sample_strata(labels, {key: 1}, at_most=True)) == 0


def test_two_keys_for_one_label():
    with raises(ValueError, "are for the same label"):
        libwrs.sample_strata(DAYS, {DAYS[0]: 1, datetime(2020, 1, 1): 0})


@pytest.mark.parametrize("index", [None, range(8, 0, -1), list("abcdefgh")])
@pytest.mark.parametrize("labels", [[0, 0, 0, 0, 1, 1, 1, 2], list("aaaabbbc")])
def test_a_column_of_sizes_is_not_taken_for_a_mapping(index, labels):
    frame = pd.DataFrame({"g": labels, "k": [3, 3, 3, 3, 2, 2, 2, 1]}, index=index)
    for held in [frame["g"], frame[["g"]]] + [labels] * (frame.index.dtype == np.int64):
        with raises(ValueError, "pass dict(zip(labels, k))"):
            libwrs.sample_strata(held, frame["k"], at_most=True)
    found = libwrs.sample_strata(frame["g"], dict(zip(frame["g"], frame["k"])))
    assert frame["g"].iloc[found].value_counts().tolist() == [3, 2, 1]


def test_a_series_is_still_a_mapping():
    assert libwrs.sample_strata(pd.Series([0, 0, 1]), pd.Series([0, 1, 0])).tolist() == [2]
    labels = pd.Series([2, 0, 1], name="g")
    assert libwrs.sample_strata(labels, labels.value_counts().sort_index()).tolist() == [1, 2, 0]


def test_k_as_a_function():
    labels = np.repeat(["b", "a"], [25, 10])
    assert labels[libwrs.sample_strata(labels, lambda n: np.ceil(n / 10))].tolist() == list("abbb")
    assert len(libwrs.sample_strata(labels, np.min)) == 20
    for k, message in [(lambda n: n / 10, "sample size 1 is 2.5, which is not a whole number"),
                       (lambda n: -n, "sample size 1 is -25"), (lambda n: n[:1], "2 strata, but")]:
        with raises(ValueError, message):
            libwrs.sample_strata(labels, k)


def test_missing_labels_as_a_group_and_names_that_travel():
    labels = number_labels(pa.array([DAYS[1], None, DAYS[0]])).with_missing()
    assert labels.codes.tolist() == [1, 2, 0]
    assert pickle.loads(pickle.dumps(labels.each_name())) == number_labels(
        [DAYS[1], np.nan, DAYS[0]]).each_name()


def test_arrays_and_lists_import_no_frame_library():
    subprocess.run([sys.executable, "-c", """if True:
        import sys, numpy, libwrs
        libwrs.sample_strata(["a", None], {"a": 1}), libwrs.sample_strata(numpy.arange(3), 1)
        assert not {"narwhals", "pandas", "polars", "pyarrow"} & set(sys.modules)"""], check=True)
