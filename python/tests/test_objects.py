"""Generators, tables, reservoirs, and their pickles."""

import copy
import pickle
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import assert_follows, assert_same, assert_successive_pairs, raises

import libwrs

WEIGHTS = [1, 2, 0, 3]
changing = pytest.mark.parametrize("kind", [libwrs.SumHeap, libwrs.Levels])


def words(rng):
    return tuple(libwrs.choose(2**64 - 1, 2, rng=rng).tolist())


SEEDS = [lambda s: s, np.uint8, lambda s: 2**100 + s, lambda s: [s, 1], np.random.SeedSequence,
         np.random.MT19937, np.random.default_rng, libwrs.Generator]


@pytest.mark.parametrize("make", SEEDS)
def test_seeds(make):
    assert words(make(1)) == words(make(1)) != words(make(2))
    assert words(libwrs.Generator(make(1))) == words(libwrs.Generator(make(1)))
    assert words(libwrs.Generator(make(1))) != words(libwrs.Generator(make(1), stream=1))


@pytest.mark.parametrize("seed", [1.5, "7", np.random])
def test_not_a_seed(seed):
    with raises(TypeError, "a seed must be None, an integer, a Generator"):
        words(seed)


def test_generators_advance():
    for rng in (None, libwrs.Generator(), libwrs.Generator(1), np.random.default_rng(1)):
        assert words(rng) != words(rng)
    assert words(libwrs.Generator()) != words(libwrs.Generator())


def test_spawn():
    parent = libwrs.Generator(1)
    family = parent.spawn(50) + parent.spawn(50) + [parent]
    assert len({words(rng) for rng in family}) == 101
    assert words(libwrs.Generator(1).spawn(2)[1]) == words(libwrs.Generator(1).spawn(2)[1])


@pytest.mark.parametrize("kind", [libwrs.Alias, libwrs.SumHeap, libwrs.Levels])
def test_draws(kind):
    weights, rng = np.array(WEIGHTS, float), libwrs.Generator(1)
    table = kind(weights)
    weights[:] = 1
    for each in (table, pickle.loads(pickle.dumps(table))):
        assert type(each) is kind and len(each) == 4
        assert type(each.draw()) is int and each.draw((2, 0)).shape == (2, 0)
        assert_follows(each.draw((100, 100), rng=rng), WEIGHTS)
        assert_follows([each.draw(rng=rng) for _ in range(5000)], WEIGHTS)


@changing
def test_sample_and_take(kind):
    table, rng = kind(WEIGHTS), libwrs.Generator(1)
    assert_successive_pairs([table.sample(2, rng=rng) for _ in range(5000)], WEIGHTS)
    for k in (4, 10**30):
        with raises(ValueError, "only 3 of the 4 weights are positive"):
            table.take(k)
    assert list(table) == WEIGHTS
    assert sorted(table.take(3)) == [0, 1, 3] and table.total == 0
    for size in (None, 2):
        with raises(ValueError, "none of the 4 weights is positive"):
            table.draw(size)


@changing
@pytest.mark.parametrize("key", [
    0, -1, np.int32(2), np.int64(-4), [], [3, 0], [-1, 1], np.array([[0, 1], [3, 2]], np.uint8),
    np.array(1), slice(None), slice(None, None, -2)])
def test_indexing_is_numpys(kind, key):
    table, model = kind(WEIGHTS), np.array(WEIGHTS, float)
    assert_same(table[key], model[key])
    for value in (7, np.float32(0.5), np.arange(model[key].size).reshape(model[key].shape) + 9.0):
        table[key] = model[key] = value
        assert_same(table[:], model)


@changing
@pytest.mark.parametrize("key, value, error, message", [
    (4, 1, IndexError, "there is no item 4 in a table of 4"),
    ([0, -5], 1, IndexError, "there is no item -5"),
    (2**64, 1, IndexError, "outside"),
    (np.array([2**64 - 1], np.uint64), 1, IndexError, "outside"),
    (1.0, 1, TypeError, "must be an integer, not float"),
    ([True, False, True, True], 1, TypeError, "must be an integer, not bool"),
    (0, -1, ValueError, "the weight is negative"),
    ([0, 1], [5, np.nan], ValueError, "weight 1 is NaN"),
    ([0, 1], [5], ValueError, "the items have shape (2,), but the weights (1,)"),
    (0, "1", TypeError, "must be real numbers"),
])
def test_a_failed_update_changes_nothing(kind, key, value, error, message):
    table = kind(WEIGHTS)
    with raises(error, message):
        table[key] = value
    assert list(table) == WEIGHTS
    if error is IndexError:
        with raises(error, message):
            table[key]


def test_find():
    heap = libwrs.SumHeap(WEIGHTS)
    assert heap.find(0.3) == 1 and heap.find([[0, 1]]).tolist() == [[0, 3]]
    with raises(ValueError, "fraction 1 is nan, outside 0 to 1"):
        heap.find([0, np.nan])
    with raises(ValueError, "none of the 1 weights"):
        libwrs.SumHeap([0]).find(0.5)


def test_law_of_merged_shards():
    rng, pairs = libwrs.Generator(1), []
    for _ in range(4000):
        a, b = libwrs.Reservoir(2, rng=rng), libwrs.Reservoir(2, rng=rng)
        a.add(1)
        a.add([2, 0])
        b.add([3], ids=[3])
        a.merge(b)
        pairs.append(a.ids())
    assert_successive_pairs(pairs, WEIGHTS)


def test_ids():
    reservoir = libwrs.Reservoir(10**30)
    reservoir.add([1, 1])
    reservoir.add(ids=[2**64 - 1, 7])
    with raises(ValueError, "weight 1 is NaN"):
        reservoir.add([1, np.nan])
    reservoir.add([1])
    reservoir.add([0, 1], range(20, 22))
    assert sorted(reservoir.ids().tolist()) == [0, 1, 2, 7, 21, 2**64 - 1]
    for ids, error, message in [
            ([1, 2**64], ValueError, "outside"), ([1j, 2], TypeError, "id 0 must be an integer"),
            (pd.Series([1, None], dtype="Int64"), ValueError, "id 1 is missing"),
            ([1], ValueError, "2 weights, but 1 ids"), (range(3), ValueError, "2 weights, but 3")]:
        with raises(error, message):
            reservoir.add([1, 1], ids)


def test_a_range_of_ids_is_not_made():
    reservoir = libwrs.Reservoir(100, rng=1)
    reservoir.add(ids=range(2**50))
    assert 25 < np.count_nonzero(reservoir.ids() >= 2**49) < 75


def test_keyed():
    weights = np.random.default_rng(1).random(1000)
    whole, merged = libwrs.Reservoir.keyed(9, 5), libwrs.Reservoir.keyed(9, 5)
    whole.add(weights)
    for ids in np.array_split(np.random.default_rng(2).permutation(1000), 7):
        shard = libwrs.Reservoir.keyed(9, 5)
        shard.add(weights[ids], ids)
        merged.merge(pickle.loads(pickle.dumps(shard)))
        merged.merge(shard)
    merged.merge(merged)
    assert_same(merged.ids(), whole.ids())


def test_a_long_range_of_keyed_ids():
    """It is fed in pieces, none of which may be lost or overrun."""
    step = libwrs._streams._IDS_AT_ONCE
    ranged, listed = libwrs.Reservoir.keyed(1000, 5), libwrs.Reservoir.keyed(1000, 5)
    ranged.add(ids=range(7, step + step // 4))
    listed.add(ids=np.arange(7, step + step // 4))
    assert_same(ranged.ids(), listed.ids())


def test_merge_refusals():
    plain, keyed = libwrs.Reservoir(2), libwrs.Reservoir.keyed(2, 5)
    for into, other, message in [
            (plain, plain, "with itself"), (plain, libwrs.Reservoir(3), "reservoir of k=3"),
            (plain, keyed, "keyed reservoir"), (keyed, libwrs.Reservoir.keyed(2, 6), "seed=6")]:
        with raises(ValueError, message):
            into.merge(other)


def test_stream():
    rng = libwrs.Generator(1)
    for weight, law in ((WEIGHTS.__getitem__, WEIGHTS), (None, [1] * 4)):
        assert_successive_pairs(
            [libwrs.sample_stream(iter(range(4)), 2, weight, rng=rng) for _ in range(5000)], law)
    assert sorted(libwrs.sample_stream(WEIGHTS, 9, np.float32)) == [1, 2, 3]
    assert libwrs.sample_stream(WEIGHTS, 0) == []
    for value, error, message in [(-1.0, ValueError, "is negative"), (np.nan, ValueError, "is NaN"),
                                  (None, ValueError, "is missing"), ("1", TypeError, "must be")]:
        with raises(error, f"weight 1 {message}"):
            libwrs.sample_stream([1, value], 1, lambda item: item)


def test_stream_holds_only_k():
    alive = weakref.WeakSet()

    def items():
        for _ in range(1000):
            alive.add(item := libwrs.Generator(1))
            assert len(alive) <= 3 + 2
            yield item

    assert len(libwrs.sample_stream(items(), 3)) == 3


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing)),
                                   lambda thing: pickle.loads(pickle.dumps(thing, protocol=0))])
def test_a_copy_goes_on_alike(clone):
    rng, reservoir = libwrs.Generator(1), libwrs.Reservoir(5, rng=1)
    libwrs.sample(np.ones(1000), 500, rng=rng)
    reservoir.add(np.ones(100))
    other_rng, other = clone(rng), clone(reservoir)
    assert words(rng) == words(other_rng)
    for each in (reservoir, other):
        each.add(np.ones(1000))
    assert_same(reservoir.ids(), other.ids())
    for table in (libwrs.Alias(WEIGHTS), libwrs.SumHeap(WEIGHTS)):
        assert_same(clone(table).draw(50, rng=1), table.draw(50, rng=1))


def test_pickles_of_version_1_load():
    """The file is never made again: it stands for what users have saved."""
    saved = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert [saved["generator"]._rng.word() for _ in range(3)] == saved["generator words"]
    assert_follows(saved["alias"].draw(10_000, rng=1), WEIGHTS)
    assert type(saved["sumheap"]) is libwrs.SumHeap and list(saved["sumheap"]) == WEIGHTS
    assert type(saved["levels"]) is libwrs.Levels and list(saved["levels"]) == WEIGHTS
    assert saved["reservoir"].ids().tolist() == saved["reservoir ids"]
    saved["reservoir"].add([1e300])
    assert saved["reservoir"].ids()[0] == 4
    assert saved["keyed"].ids().tolist() == [476, 740, 657, 906, 783]  # as in doc/format.md
    saved["keyed"].add(np.arange(1001, 3001))
    keyed = libwrs.Reservoir.keyed(5, 2026)
    keyed.add(np.arange(1, 3001))
    assert_same(saved["keyed"].ids(), keyed.ids())


def test_damaged_pickles():
    for thing, magic in ((libwrs.Generator(1), b"WRS-RNG"), (libwrs.Reservoir(1), b"WRS-RES"),
                         (libwrs.Reservoir.keyed(1, 1), b"WRS-KEY")):
        with raises(ValueError, "is damaged"):
            pickle.loads(pickle.dumps(thing).replace(magic, b"WRS-BAD"))
        with raises(ValueError, "needs a later libwrs"):
            thing.__setstate__((2, b""))
