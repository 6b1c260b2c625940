"""The steps of promises.sh for the Python package.

    describe FOLDER     with a release's package: note its interface, and pickle each class
    interface FOLDER    with today's: every call that the release took means the same
    show FOLDER         with either: open the pickles, and print what no release may change
    tests FOLDER TESTS  with today's: run the release's docstrings, and its folder of tests
"""

import doctest
import importlib
import inspect
import json
import pickle
import pickletools
import sys
from collections.abc import Iterator
from inspect import Parameter
from pathlib import Path
from typing import Any

libwrs, np, pytest = map(importlib.import_module, ("libwrs", "numpy", "pytest"))

LEFT_OUT = {
    "test_concurrency.py::test_ctrl_c_stops_one_sample_before_its_end": "calls libwrs._core",
    "test_docs.py::test_stubs_match_the_module": "is about libwrs._core",
    "test_objects.py::test_a_long_range_of_keyed_ids": "reads a constant of libwrs._streams",
    "test_objects.py::test_ids": "wants negative and float ids refused, which are now valid",
    "test_objects.py::test_pickles_of_version_1_load": "calls Generator._rng",
    "test_same_as_c.py::test_each_cpu_level": "calls libwrs._core"}
# Pickles are checked by what they hold, whichever methods make them.
PICKLING = ("__getstate__", "__setstate__", "__getnewargs__")
BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
WEIGHTS = [i % 7 / 3 for i in range(3000)]
EXTREMES = [5e-324, 0.0, 1e-300, 1.0, 1e300]
K, SEED = 100, 2**64 - 3


def public_objects() -> Iterator[tuple[str, Any]]:
    yield "libwrs", libwrs
    yield "__version__", libwrs.__version__
    for name in libwrs.__all__:
        thing = getattr(libwrs, name)
        yield name, thing
        for member in dir(thing) if inspect.isclass(thing) else []:
            value = getattr(thing, member)
            is_special = member.endswith("__") and inspect.isfunction(value)
            if not member.startswith("_") or (is_special and member not in PICKLING):
                yield f"{name}.{member}", value


def parameters(name: str, thing: Any) -> list[Parameter]:
    """None for a method like __len__, whose arguments are Python's choice."""
    is_plain = callable(thing) and not name.endswith("__") and not inspect.ismethoddescriptor(thing)
    return list(inspect.signature(thing).parameters.values()) if is_plain else []


def features(name: str, thing: Any) -> Iterator[str]:
    """What a caller may rely on. A later release may add to these."""
    yield f"{name}, which is {'not ' * (not callable(thing))}callable"
    if hasattr(thing, "_fields"):
        yield f"{name} unpacks to {thing._fields}"
    for place, parameter in enumerate(parameters(name, thing)):
        if parameter.kind in BY_POSITION:
            yield f"{name} takes {parameter.name} in place {place}"
        if parameter.kind in BY_NAME:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is not Parameter.empty:
            yield f"{name} has the default {parameter.name}={parameter.default!r}"


def required(name: str, thing: Any) -> list[str]:
    return [parameter.name for parameter in parameters(name, thing)
            if parameter.default is Parameter.empty and parameter.kind in BY_POSITION + BY_NAME]


def fed(reservoir: Any, weights: list[float]) -> Any:
    reservoir.add(weights)
    return reservoir


def specimens() -> dict[str, Any]:
    used = libwrs.Generator(SEED)
    libwrs.sample(WEIGHTS, 1000, rng=used)  # advances the lanes that supply words in bulk
    things = {"new generator": libwrs.Generator(SEED, 5), "used generator": used,
              "softmax": libwrs.softmax([0, 1, -np.inf]), "alias": libwrs.Alias(WEIGHTS)}
    if hasattr(libwrs, "Permutation"):
        things["permutation"] = libwrs.Permutation(10**18, SEED)
    for kind in (libwrs.SumHeap, libwrs.Levels):
        table = things[f"changed {kind.__name__}"] = kind(WEIGHTS)
        table.take(10, rng=1)
        table.resize(len(WEIGHTS) + len(EXTREMES) + 1)
        table[len(WEIGHTS):-1] = EXTREMES
        things[f"empty {kind.__name__}"] = kind([])
    for state, weights in (("empty", WEIGHTS[:0]), ("part", EXTREMES), ("full", WEIGHTS)):
        things |= {f"{state} reservoir": fed(libwrs.Reservoir(K, rng=1), weights),
                   f"{state} unseeded reservoir": fed(libwrs.Reservoir(K), weights),
                   f"{state} keyed reservoir": fed(libwrs.Reservoir.keyed(K, SEED), weights)}
    return things


def describe(folder: Path) -> None:
    assert folder in Path(str(libwrs.__file__)).parents, "this is not the release's package"
    (folder / "interface.json").write_text(json.dumps({
        "names": libwrs.__all__,
        "features": [line for pair in public_objects() for line in features(*pair)],
        "required": {name: required(name, thing) for name, thing in public_objects()},
        "docstrings": {name: thing.__doc__ for name, thing in public_objects()
                       if ">>>" in (thing.__doc__ or "")}}))
    things = specimens()
    classes = {thing for _, thing in public_objects() if inspect.isclass(thing)}
    assert classes == set(map(type, things.values())), "a class has no specimen"
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        (folder / f"protocol-{protocol}.pickle").write_bytes(pickle.dumps(things, protocol))


def described(folder: Path) -> Any:
    assert folder not in Path(str(libwrs.__file__)).parents, "this is not today's package"
    return json.loads((folder / "interface.json").read_text())


def interface(folder: Path) -> None:
    old, today = described(folder), dict(public_objects())
    kept = {line for pair in today.items() for line in features(*pair)}
    faults = [f"gone: {line}" for line in old["features"] if line not in kept]
    faults += [f"{name} now requires {argument}" for name, before in old["required"].items()
               for argument in required(name, today.get(name)) if argument not in before]
    if faults:
        sys.exit("\n".join(faults))


def records(thing: Any) -> list[str]:
    """The C library's saved state within it, which holds more than the package shows."""
    return [value.hex() for _, value, _ in pickletools.genops(pickle.dumps(thing, 4))
            if isinstance(value, bytes) and value.startswith(b"WRS-")]


def contents(name: str, thing: Any) -> Iterator[object]:
    """Draws may differ between releases, so they are compared with a new object's."""
    yield type(thing).__name__, records(thing)
    if name == "new generator":
        assert np.array_equal(libwrs.sample(WEIGHTS, 1000, rng=thing),
                              libwrs.sample(WEIGHTS, 1000, rng=libwrs.Generator(SEED, 5))), name
    elif name == "permutation":
        yield thing.n, thing.seed, thing[:K].tolist()
    elif isinstance(thing, libwrs.Alias):
        yield len(thing)
        assert np.array_equal(thing.draw(10**5, rng=1),
                              libwrs.Alias(WEIGHTS).draw(10**5, rng=1)), name
    elif isinstance(thing, (libwrs.SumHeap, libwrs.Levels)):
        yield list(thing)
    elif isinstance(thing, libwrs.Softmax):
        yield thing.probs.tolist(), thing.log_total, thing.effective
    elif isinstance(thing, libwrs.Reservoir):
        yield thing.ids().tolist()
        # An item this heavy comes first, and shows where the numbering had got to.
        thing.add([1e308] + WEIGHTS)
        yield len(thing), int(thing.ids()[0])
        if "keyed" in name:
            thing.merge(fed(libwrs.Reservoir.keyed(K, SEED), WEIGHTS[::-1]))
            yield thing.ids().tolist()


def show(folder: Path) -> None:
    for file in sorted(folder.glob("*.pickle")):
        for name, thing in pickle.loads(file.read_bytes()).items():
            for fact in contents(name, thing):
                print(f"{file.stem}, {name}: {fact}")


def tests(folder: Path, suite: Path) -> None:
    old, runner = described(folder), doctest.DocTestRunner(verbose=False)
    for name, text in old["docstrings"].items():
        runner.run(doctest.DocTestParser().get_doctest(text, {"libwrs": libwrs, "np": np}, name,
                                                       None, 0))
    failed, tried = runner.summarize()
    if failed or not tried:
        sys.exit("The release's docstrings no longer hold.")
    # The release's tests look for every public name in its manual, which knows no later ones.
    libwrs.__all__[:] = old["names"]
    for test, reason in LEFT_OUT.items():
        print(f"Left out: {test}, which {reason}")
    sys.exit(pytest.main(["-q", str(suite)]
                         + [f"--deselect=python/tests/{test}" for test in LEFT_OUT]))


if __name__ == "__main__":
    steps: dict[str, Any] = {step.__name__: step for step in (describe, interface, show, tests)}
    steps[sys.argv[1]](*(Path(path).resolve() for path in sys.argv[2:]))
