"""Whatever holds the numbers, the sample is that of a plain array of them."""

import array
import importlib.util
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst
from support import assert_follows, assert_same, raises

import libwrs

VALUES = [3, 0, 1, 7, 0, 2, 5, 1]
DTYPES = [np.dtype(order + code) for order in "<>"
          for code in "? i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 g".split()]


class Tensor:
    """Behaves as a bfloat16 tensor of PyTorch's does that needs gradients."""

    def __init__(self, values, attached=True, size=2):
        self.values, self.attached, self.size = values, attached, size

    def detach(self):
        return Tensor(self.values, False, self.size)

    def float(self):
        return Tensor(self.values, self.attached, 4)

    def is_floating_point(self):
        return True

    def element_size(self):
        return self.size

    def __array__(self, dtype=None, copy=None):
        if self.attached or self.size == 2:
            raise RuntimeError("NumPy cannot have this tensor")
        return np.array(self.values, np.float32)


class OnlyDLPack:
    def __init__(self, values):
        self.array = np.array(values, float)

    def __dlpack__(self, **keywords):
        return self.array.__dlpack__(**keywords)

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()


HOLDERS = {
    "list": list,
    "tuple": tuple,
    "array": lambda v: array.array("d", v),
    "memoryview": lambda v: memoryview(array.array("f", v)),
    "fractions": lambda v: [Fraction(x) for x in v],
    "decimals": lambda v: [Decimal(x) for x in v],
    "unmasked": lambda v: np.ma.array(v, mask=False),
    "field": lambda v: np.array([(0, x) for x in v], "i1, f8")["f1"],
    "pandas": lambda v: pd.Series(v, index=range(len(v), 0, -1)),
    "pandas nullable": lambda v: pd.Series(v, dtype="Float64"),
    "pandas arrow": lambda v: pd.Series(v, dtype="int32[pyarrow]"),
    "polars": pl.Series,
    "polars decimal": lambda v: pl.Series(v).cast(pl.Decimal(10, 2)),
    "arrow dictionary": lambda v: pa.array(v).dictionary_encode(),
    "arrow": lambda v: pa.array([9] + v, pa.float64())[1:],
    "arrow chunks": lambda v: pa.chunked_array([v[:3], v[3:]]),
    "tensor": Tensor,
    "dlpack": OnlyDLPack,
}
if hasattr(pl, "Int128"):
    HOLDERS["polars 128 bits"] = lambda v: pl.Series(v, dtype=pl.Int128)
if importlib.util.find_spec("torch"):
    import torch
    for kind in (torch.float64, torch.float32, torch.float16, torch.bfloat16):
        HOLDERS[str(kind)] = lambda v, kind=kind: torch.tensor(v, dtype=kind, requires_grad=True)
    HOLDERS["torch.int64"] = torch.tensor


def fed(weights):
    reservoir = libwrs.Reservoir(3, rng=1)
    reservoir.add(weights)
    return reservoir.ids()


USES = [
    lambda w: libwrs.sample(w, 4, rng=1),
    lambda w: libwrs.sample(w, 4, repeats=3, rng=1),
    lambda w: libwrs.choice(8, 4, p=w, rng=1),
    lambda w: libwrs.sample_groups([0, 4, 8], 2, w, rng=1)[0],
    lambda w: libwrs.sample_strata([0, 1] * 4, 2, w, rng=1),
    lambda w: libwrs.sample_token(w, temperature=5, rng=1),
    lambda w: libwrs.pps_sample(w, 3, rng=1),
    lambda w: libwrs.pps_probs(w, 3),
    lambda w: libwrs.inclusion_probs(w, 3),
    lambda w: libwrs.resample(w, rng=1),
    lambda w: libwrs.softmax(w).probs,
    lambda w: libwrs.counts(w, 100, rng=1),
    lambda w: libwrs.log_prob(w, [0, 2]),
    lambda w: libwrs.Alias(w).draw(9, rng=1),
    lambda w: libwrs.SumHeap(w)[:],
    lambda w: libwrs.Levels(w)[:],
    fed,
]


@pytest.mark.parametrize("holder", HOLDERS)
def test_holders(holder):
    for use in USES:
        assert_same(use(HOLDERS[holder](VALUES)), use(np.array(VALUES, float)))


@st.composite
def laid_out(draw, values):
    """The values in any dtype, byte order, alignment, order of axes and steps; read-only."""
    dtype, offset = draw(st.sampled_from(DTYPES)), draw(st.sampled_from([0, 0, 1]))
    steps = [draw(st.sampled_from([1, 1, 2, -1, -3])) for _ in values.shape]
    shape = [length * abs(step) for length, step in zip(values.shape, steps)]
    memory = np.full(int(np.prod(shape)) * dtype.itemsize + offset, 255, np.uint8)
    whole = memory[offset:].view(dtype).reshape(shape, order=draw(st.sampled_from("CF")))
    view = whole[tuple(slice(None, None, step) for step in steps)]
    view[...] = values
    view.flags.writeable = False
    return view


@given(laid_out(np.array(VALUES)))
def test_any_layout_of_a_vector(weights):
    for use in USES:
        assert_same(use(weights), use(np.array(weights.tolist(), float)))


@given(st.data(), npst.array_shapes(min_dims=2, max_dims=4, min_side=0, max_side=4),
       st.integers(0, 5), st.none() | st.integers(0, 5))
def test_each_row_gets_its_own_items(data, shape, k, repeats):
    stored = [data.draw(st.sampled_from([1, length])) for length in shape]
    values = data.draw(npst.arrays(int, stored, elements=st.integers(0, 2), fill=st.nothing()))
    weights = np.broadcast_to(data.draw(laid_out(values)), shape)
    found = libwrs.sample(weights, k, at_most=True, repeats=repeats, rng=1)

    front = () if repeats is None else (repeats,)
    assert found.shape == (*front, *shape[:-1], k)
    assert found.dtype == np.int64 and found.flags.c_contiguous
    for at in np.ndindex(found.shape[:-1]):
        positive = set(np.flatnonzero(weights[at[len(front):]]))
        count = min(k, len(positive))
        assert len(positive & set(found[at][:count])) == count and all(found[at][count:] == -1)


@given(st.data(), npst.array_shapes(min_dims=2, max_dims=3, max_side=4))
def test_tokens_of_any_layout(data, shape):
    best = data.draw(npst.arrays(np.int64, shape[:-1], elements=st.integers(0, shape[-1] - 1)))
    logits = np.broadcast_to(data.draw(laid_out(np.eye(shape[-1])[best])), (2, *shape))
    assert_same(libwrs.sample_token(logits, temperature=0), np.stack([best, best]))


@pytest.mark.parametrize("rows, repeats", [(3, 4000), (4000, 3)])
def test_repeats_of_rows_are_independent(rows, repeats):
    found = libwrs.sample(np.tile([1.0, 3.0], (rows, 1)), 1, repeats=repeats, rng=1)[..., 0]
    triples = found if rows == 3 else found.T
    assert_follows(triples @ [4, 2, 1], np.kron([1, 3], np.kron([1, 3], [1, 3])))


def peak_bytes(call):
    call()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_no_copy(dtype):
    w = np.ones(10**6, dtype)
    w.flags.writeable = False
    matrix = w.reshape(10, -1)
    for held in (w, pd.Series(w), pl.Series(w), pa.array(w), matrix, matrix[::2, 5:],
                 np.broadcast_to(w, (4, 10**6)), np.broadcast_to(matrix, (3, 10, 10**5))):
        assert peak_bytes(lambda: libwrs.sample(held, 2)) < 50_000
    assert peak_bytes(lambda: libwrs.choice(10**6, 2, p=w)) < 50_000
    assert peak_bytes(lambda: libwrs.sample_groups([0, 10**6], 2, w)) < 50_000
    assert peak_bytes(lambda: libwrs.sample(w[::2], 2)) > 10**6


def test_a_broadcast_row_is_converted_once():
    rows = np.broadcast_to(np.arange(10_000), (1000, 10_000))
    assert peak_bytes(lambda: libwrs.sample(rows, 1)) < 200_000


def third(value):
    return [1, 1, value, 1, 1, 1, 1, 1]


@pytest.mark.parametrize("weights, message", [
    (third(np.nan), "is NaN"),
    (third(np.inf), "is infinite"),
    (third(None), "is missing"),
    (third(pd.NA), "is missing"),
    (pd.Series(third(None), dtype="Int64"), "is missing"),
    (pd.Series(third(None), dtype="boolean"), "is missing"),
    (pl.Series(third(None)), "is missing"),
    (pl.Series(third(np.nan), dtype=pl.Float64), "is NaN"),
    (pa.array(third(None)), "is missing"),
    (pa.chunked_array([[], third(None)], pa.float32()), "is missing"),
    (pa.chunked_array([third(None)], pa.float64()).dictionary_encode(), "is missing"),
    (np.ma.masked_equal(third(0), 0), "is masked"),
    (third(10**400), "is beyond the range of float64"),
])
def test_every_function_names_a_bad_weight(weights, message):
    for use in USES:
        with pytest.raises(ValueError, match=rf"(weight|logit) 2(, in \w+ 0,)? {message}"):
            use(weights)


def test_nothing_is_lost_in_conversion():
    with raises(ValueError, "weight 1 is beyond the range"):
        libwrs.sample([1, Fraction(1, 10**400)], 1)
    if np.finfo(np.longdouble).maxexp > 1024:
        for text in ("1e-400", "1e400"):
            with raises(ValueError, "weight 1 is beyond the range"):
                libwrs.sample(np.array(["1", text], np.longdouble), 1)
    with raises(ValueError, "weight 0 of row 1 is masked"):
        libwrs.sample([[1, 2], np.ma.array([1, 2], mask=[1, 0])], 1)
    assert_same(libwrs.sample([1, 10**30], 1, rng=1), np.array([1]))


@pytest.mark.parametrize("weights", [
    "12", ["1", "2"], [1j, 2], np.array([1, "2"], object), np.array([1], "m8[s]"),
    np.zeros(2, "f8, f8"), pd.Series(["1"]), [Decimal(1), np.complex64(1)], pl.Series([[1], [2]])])
def test_not_numbers(weights):
    with pytest.raises(TypeError, match="must be (a )?real number"):
        libwrs.sample(weights, 1)


@pytest.mark.parametrize("weights", [None, 3.0, {1: 2}, {1: 2}.values(), {1, 2}, iter([1])])
def test_not_arrays(weights):
    with raises(TypeError, f"an array or a list of weights, not {type(weights).__name__}"):
        libwrs.sample(weights, 1)
