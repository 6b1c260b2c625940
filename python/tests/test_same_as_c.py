"""A seed gives what it gives from the C library that make built, which LIBWRS_SHARED names."""

import ctypes as c
import os
import subprocess
import sys

import numpy as np
import pytest
from support import assert_same

import libwrs

REPLACE, ASCENDING, ANY_ORDER, LOG_WEIGHTS, AT_MOST = 1, 2, 4, 8, 16
SEED = 7


class Options(c.Structure):
    _fields_ = [("size", c.c_size_t), ("flags", c.c_uint), ("threads", c.c_uint),
                ("progress", c.c_void_p), ("user", c.c_void_p)]


class Filter(c.Structure):
    _fields_ = [("temperature", c.c_double), ("top_k", c.c_size_t), ("top_p", c.c_double),
                ("min_p", c.c_double)]


def options(flags=0):
    return c.byref(Options(c.sizeof(Options), flags))


def as_c(value):
    if isinstance(value, np.ndarray):
        return c.c_void_p(value.ctypes.data)
    return c.c_uint64(value) if isinstance(value, int) else value


@pytest.fixture(scope="module")
def library():
    if "LIBWRS_SHARED" not in os.environ:
        pytest.skip("LIBWRS_SHARED does not name libwrs.so")
    return c.CDLL(os.environ["LIBWRS_SHARED"])


@pytest.fixture
def from_c(library):
    """Calls a function with a new generator, and an array of this shape in place of `...`."""
    def call(name, shape, *arguments, stream=0):
        rng, out = c.c_void_p(), np.empty(shape, np.int64)
        assert library.wrs_rng_new_stream(c.byref(rng), as_c(SEED), as_c(stream)) == 0
        assert getattr(library, name)(rng, *(as_c(out if a is ... else a) for a in arguments)) == 0
        library.wrs_rng_free(rng)
        return out
    return call


def weights(shape):
    return np.random.default_rng(1).lognormal(0, 2, shape)


SIZES = [(10, 3), (1000, 1), (1000, 900), (100_000, 50), (100_000, 100_000), (2_000_000, 30_000)]


@pytest.mark.parametrize("n, k", SIZES)
def test_sample(from_c, n, k):
    w = weights(n)
    assert_same(libwrs.sample(w, k, rng=SEED), from_c("wrs_sample", k, w, n, k, ...))
    assert_same(libwrs.sample(w, k, rng=libwrs.Generator(SEED, 5), threads=2),
                from_c("wrs_sample", k, w, n, k, ..., stream=5))


@pytest.mark.parametrize("dtype, suffix", [(np.float64, ""), (np.float32, "_float")])
@pytest.mark.parametrize("keywords, flags", [
    ({}, 0), ({"replace": True}, REPLACE), ({"order": "ascending"}, ASCENDING),
    ({"order": "any"}, ANY_ORDER), ({"log": True}, LOG_WEIGHTS), ({"at_most": True}, AT_MOST)])
def test_options(from_c, dtype, suffix, keywords, flags):
    w, k, chosen = weights(6000).astype(dtype), 20, options(flags)
    assert_same(libwrs.sample(w, k, rng=SEED, **keywords),
                from_c("wrs_sample_with" + suffix, k, w, 6000, k, ..., chosen))
    assert_same(libwrs.sample(w.reshape(100, 60), k, rng=SEED, **keywords),
                from_c("wrs_sample_rows" + suffix, (100, k), w, 100, 60, 60, k, ..., chosen))
    assert_same(libwrs.sample(w, k, repeats=9, rng=SEED, **keywords),
                from_c("wrs_sample_rows" + suffix, (9, k), w, 9, 6000, 0, k, ..., chosen))
    groups = np.array([[0, 1000, k], [1000, 5000, k]])
    assert_same(libwrs.sample_groups([0, 1000, 6000], k, w, rng=SEED, **keywords)[0],
                from_c("wrs_sample_groups" + suffix, 2 * k, w, 6000, groups, 2, ..., chosen))


def test_other_functions(from_c):
    n, k = 5000, 40
    w, labels = weights(n), np.arange(n) % 4
    assert_same(libwrs.sample_strata(labels, k, w, rng=SEED),
                from_c("wrs_sample_strata", 4 * k, w, labels, n, np.full(4, k), 4, ..., None))
    assert_same(libwrs.choose(10**15, k, rng=SEED), from_c("wrs_choose", k, 10**15, k, ..., 0))
    assert_same(libwrs.pps_sample(w, k, rng=SEED), from_c("wrs_pps_sample", k, w, n, k, ...))
    assert_same(libwrs.counts(w, 10**9, rng=SEED), from_c("wrs_counts", n, w, n, 10**9, ...))
    assert_same(libwrs.split(labels, k, rng=SEED), from_c("wrs_split", n, labels, n, k, ...))
    for scheme, suffix in {"systematic": "", "stratified": "_stratified",
                           "residual": "_residual"}.items():
        assert_same(libwrs.resample(w, scheme=scheme, rng=SEED),
                    from_c("wrs_resample" + suffix, n, w, n, n, ...))
    logits = np.log(w).astype(np.float32)
    assert (libwrs.sample_token(logits, temperature=3, top_k=900, top_p=0.9, min_p=0.01, rng=SEED)
            == from_c("wrs_sample_token", (), logits, n, c.byref(Filter(3, 900, 0.9, 0.01)), ...))


@pytest.mark.parametrize("level", ["generic", "avx2", "avx512"])
def test_each_cpu_level(library, level):
    """Under each cap, both run at one level, and give one sample."""
    code = """if True:
        import ctypes as c, os, libwrs, numpy as np
        library = c.CDLL(os.environ["LIBWRS_SHARED"])
        library.wrs_isa.restype = c.c_char_p
        assert libwrs._core.isa() == library.wrs_isa().decode()
        print(libwrs.sample(np.random.default_rng(1).lognormal(0, 2, 10**5), 5000, rng=7).tolist())
    """
    printed = subprocess.check_output([sys.executable, "-c", code], text=True,
                                      env={**os.environ, "WRS_ISA": level})
    assert printed.strip() == str(libwrs.sample(weights(10**5), 5000, rng=7).tolist())


def test_subnormals_survive_the_import():
    assert sys.float_info.min / 2 > 0
    assert_same(libwrs.sample([0, 5e-324], 1), np.array([1]))
