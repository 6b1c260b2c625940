"""Threads, forks and signals."""

import contextlib
import importlib
import itertools
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from support import raises

import libwrs

LONG = np.random.default_rng(1).lognormal(0, 1, 200_000)


def in_threads(*tasks):
    with ThreadPoolExecutor(len(tasks)) as pool:
        return [future.result() for future in [pool.submit(task) for task in tasks]]


@pytest.mark.parametrize("call", [
    lambda: libwrs.sample(LONG, len(LONG)), lambda: libwrs.sample(LONG.reshape(-1, 10), 5),
    lambda: libwrs.choose(10**9, 10**5), lambda: libwrs.resample(LONG),
    lambda: libwrs.counts(LONG, 10**9), lambda: libwrs.Levels(LONG),
    lambda: libwrs.Reservoir(10**5).add(LONG)])
def test_long_calls_release_the_gil(call):
    # With so long an interval, the other thread gets the GIL only if the call gives it up.
    go, ran, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(500):
            if not ran:
                call()
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_importing_leaves_the_gil_as_it_was():
    subprocess.run([sys.executable, "-W", "error", "-c", """if True:
        import sys
        has_gil = getattr(sys, "_is_gil_enabled", lambda: True)
        before = has_gil()
        import libwrs
        assert has_gil() == before"""], check=True)


SHORT_CALLS = [
    lambda rng: rng.random(), lambda rng: libwrs.choice(2**62, rng=rng),
    lambda rng: libwrs.sample(LONG[:100], 5, rng=rng).tobytes(),
    lambda rng, alias=libwrs.Alias(LONG[:1000]): alias.draw(rng=rng)]


def require_turns(call, shared):
    """`shared` is a fresh Generator(1)."""
    def results(rng, count):
        return [call(rng) for _ in range(count)]

    found = in_threads(*[lambda: results(shared, 10_000)] * 4)
    assert sorted(sum(found, [])) == sorted(results(libwrs.Generator(1), 40_000))


@pytest.mark.parametrize("call", SHORT_CALLS)
def test_short_calls_take_turns(call):
    """These keep the GIL, so they overlap only where there is none."""
    require_turns(call, libwrs.Generator(1))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_of_a_forked_child_share_what_it_inherited():
    child = multiprocessing.get_context("fork").Process(
        target=require_turns, args=(SHORT_CALLS[0], libwrs.Generator(1)))
    child.start()
    child.join()
    assert child.exitcode == 0


def test_threads_take_turns_with_a_generator():
    def samples(rng, count):
        return [libwrs.sample(LONG, 20_000, rng=rng).tobytes() for _ in range(count)]

    shared = libwrs.Generator(1)
    found = in_threads(*[lambda: samples(shared, 10)] * 4)
    assert sorted(sum(found, [])) == sorted(samples(libwrs.Generator(1), 40))


@pytest.mark.parametrize("kind", [libwrs.SumHeap, libwrs.Levels])
def test_threads_share_a_table(kind):
    table, rng = kind(LONG), libwrs.Generator(1)

    def take():
        return [table.take(5000, rng=rng) for _ in range(20)]

    def resize():
        for extra in range(20):
            table.resize(len(LONG) + extra % 2 * 100_000)
        return []

    assert np.array_equal(np.sort(sum(in_threads(take, resize, take), []), axis=None),
                          np.arange(len(LONG)))


def test_threads_share_reservoirs():
    reservoir = libwrs.Reservoir(10**6)
    in_threads(*[lambda: reservoir.add(LONG)] * 3, *[reservoir.ids] * 3)
    assert np.array_equal(np.sort(reservoir.ids()), np.arange(3 * len(LONG)))

    a, b = libwrs.Reservoir.keyed(5000, 1), libwrs.Reservoir.keyed(5000, 1)
    a.add(ids=range(10_000))
    b.add(ids=range(10_000, 20_000))
    in_threads(lambda: [a.merge(b) for _ in range(50)], lambda: [b.merge(a) for _ in range(50)])
    assert np.array_equal(a.ids(), b.ids())


@pytest.mark.filterwarnings("ignore:.*fork")
def test_forked_children_differ():
    context = multiprocessing.get_context("fork")
    queue, reservoir = context.SimpleQueue(), libwrs.Reservoir(1)

    def draw():
        reservoir.add(ids=range(2**50))
        queue.put((libwrs.choice(2**62), int(reservoir.ids()[0])))

    libwrs.choice(2**62)
    for _ in range(2):
        child = context.Process(target=draw)
        child.start()
        child.join()
        assert child.exitcode == 0
    draw()
    assert len({number for _ in range(3) for number in queue.get()}) == 6


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_during_another_threads_call_does_not_hang():
    """The child's generator is locked for good if the thread had it, and else as good as ever."""
    rng, stop = libwrs.Generator(1), threading.Event()

    def keep_sampling():
        while not stop.is_set():
            libwrs.sample(LONG, len(LONG), rng=rng)

    def child():
        signal.alarm(20)
        try:
            libwrs.choice(2, rng=rng)
        except RuntimeError as error:
            sys.exit(3 if "when the process forked" in str(error) else 1)

    def outcome():
        process = multiprocessing.get_context("fork").Process(target=child)
        process.start()
        process.join()
        assert process.exitcode in (0, 3)
        return process.exitcode

    thread = threading.Thread(target=keep_sampling)
    thread.start()
    try:
        assert any(outcome() == 3 for _ in range(200))
    finally:
        stop.set()
        thread.join()
    assert outcome() == 0


@contextlib.contextmanager
def signal_soon(handler, seconds=0.1, interval=0):
    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, seconds, interval)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


# A million overlapping rows of a million: far more than a minute's work.
ROWS = sliding_window_view(np.tile(LONG, 10), 10**6)
FLOAT_ROWS = sliding_window_view(np.tile(LONG, 10).astype(np.float32), 10**6)


@pytest.mark.parametrize("call", [
    lambda rng: libwrs.sample(ROWS, 1, rng=rng),
    lambda rng: libwrs.sample(ROWS, 1, threads=2, rng=rng),
    lambda rng: libwrs.sample(ROWS[:1000, :10**5], 1, repeats=1000, rng=rng),
    lambda rng: libwrs.Reservoir.keyed(1, 1).add(ids=range(2**60)),
    lambda rng: libwrs.sample_groups([0, len(LONG)], 1, LONG, groups=np.zeros(4 * 10**6, int),
                                     rng=rng),
    lambda rng: libwrs.sample_token(FLOAT_ROWS, rng=rng),
    lambda rng: libwrs.sample_stream(itertools.repeat(1, 10**11), 1, rng=rng)])
def test_ctrl_c(call):
    rng, start = libwrs.Generator(1), time.monotonic()
    with signal_soon(signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        call(rng)
    assert time.monotonic() - start < 20
    assert libwrs.sample([0, 1], 1, rng=rng) == 1


# Not every library has a build for free-threaded Python.
@pytest.mark.parametrize("holder", [
    name for name in ("builtins.list", "pandas.Series", "polars.Series", "pyarrow.array")
    if find_spec(name.split(".")[0])])
def test_signals_get_turns_while_strings_are_numbered(holder):
    """Counted, not timed: signals that come during one long call get one turn between them."""
    module, name = holder.split(".")
    hold = getattr(importlib.import_module(module), name)
    labels, turns = hold([str(i * 7919 % 600_011) for i in range(600_000)]), []
    with signal_soon(lambda *_: turns.append(None), 0.001, 0.001):
        libwrs._labels.number_labels(labels)
    assert len(turns) > 50


def test_ctrl_c_stops_one_sample_before_its_end():
    """Only the binding shows the output of a call that raised."""
    weights, out = np.tile(LONG, 150), np.full(150 * len(LONG), -1)
    with signal_soon(signal.default_int_handler, 0.02), pytest.raises(KeyboardInterrupt):
        libwrs._core.sample(libwrs._core.fresh_rng(), weights, out, 0, 1)
    assert out.min() == -1


def test_a_handler_that_uses_the_generator_does_not_hang():
    rng = libwrs.Generator(1)
    with signal_soon(lambda *_: libwrs.choice(2, rng=rng)), raises(RuntimeError, "signal handler"):
        libwrs.sample(ROWS, 1, rng=rng)
